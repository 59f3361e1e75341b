"""The impact of the open and newly adopted proposals, on one company or on many."""

from collections import Counter
from collections.abc import Iterator, Sequence

from rbcrules.analysis.comparison import Alternative
from rbcrules.analysis.impact import relative_figure
from rbcrules.analysis.pending import Pending
from rbcrules.analysis.proposal_impact import Effect, Impact
from rbcrules.analysis.spread import Spread, quartiles, spreads_of
from rbcrules.catalog import completeness, shipped
from rbcrules.common import display
from rbcrules.common.display import percent_change
from rbcrules.common.grid import Figure
from rbcrules.documents.blocks import Block, Document, Paragraph, Row, Section, Span, Text
from rbcrules.documents.figure_tables import chart_of, paragraph, row, section, table
from rbcrules.documents.report import NOT_FOR_FILING, Report, basis
from rbcrules.documents.report.first_page import capital_in_words, certainty
from rbcrules.documents.report.many_companies import (
    changes_of,
    company_count,
    crossing_table,
    each_or_extremes,
)
from rbcrules.documents.views.calc import RATIO_KEY, marks_key, title_of
from rbcrules.documents.views.estimates import (
    RANGE_KEY,
    acl_in_words,
    narrowing,
    one_caution,
    standing_in_words,
)
from rbcrules.documents.views.group import group_sections, typed_rbc_noted
from rbcrules.documents.views.notices import Detail, brief_notices
from rbcrules.engine.marks import ESTIMATE, RATIOS, marks_of
from rbcrules.inputs.company.memos import IN_PLACE_OF
from rbcrules.rules.model.history import Status
from rbcrules.rules.model.notice import is_prominent
from rbcrules.rules.model.proposal import Proposal

MOST_IN_WORDS = 3
_NO_FIGURE = {
    "needs-input": "needs input",
    "not-modelled": "not modelled",
    "no-effect": "no effect",
    "refused": "not worked",
}
_ALONE = (
    "Each proposal is taken alone, with any options at their defaults. Effects do not add up: "
    "the compare command shows several together."
)


def impact_document(impacts: Sequence[Impact], detail: Detail = "document") -> Document:
    """Any `detail` but `document` is for a terminal, and leaves out charts and explanations."""
    bases, is_full = [impact.base for impact in impacts], detail == "document"
    if len(impacts) == 1:
        sections = _one_company(impacts[0], detail)
    else:
        sections = _many_companies(impacts, detail)
    # One company's summary has its prominent notices.
    is_said = is_full and len(impacts) == 1
    notices = brief_notices(bases, detail, said=lambda notice: is_said and is_prominent(notice))
    effects = (effect.result for impact in impacts for effect in impact.effects)
    results = [result for result in effects if result is not None]
    sections[1:1] = group_sections([result for result in results if result.inherited])
    sections.append(section("Notices", (*typed_rbc_noted(results), *notices)))
    sections += [basis([bases[0].rules])] if is_full else []
    return Report(
        f"Impact of proposals: {title_of(bases)}".removesuffix(": "),
        tuple(part for part in sections if part.blocks),
        f"Open and newly adopted proposals, against {bases[0].rules.heading}",
        NOT_FOR_FILING if is_full else "",
    )


def _one_company(impact: Impact, detail: Detail) -> list[Section]:
    is_full, base = detail == "document", impact.base
    bearing = [effect for effect in impact.effects if effect.bears]
    worked = [(e, e.result) for e in bearing if e.result is not None]
    blocks: list[Block] = [paragraph(alert, "alert") for _, r in worked for alert in r.alerts]
    blocks.append(paragraph(standing_in_words(base) if base.estimated else capital_in_words(base)))
    largest = [(e, r) for e, r in worked if r.change_in("acl")][:MOST_IN_WORDS]
    blocks += (paragraph(_in_words(*each), "bullet") for each in largest)
    if is_full and base.estimated:
        blocks.append(paragraph(one_caution([base]) or RANGE_KEY, "alert"))
    elif is_full:
        blocks.append(paragraph(" ".join(certainty([base]))))
        blocks += (paragraph(words, "alert") for words in base.cautions)
    if is_full and (moving := [(e, r) for e, r in worked if r.change_in("acl")]):
        changes = [result.change_figure("acl") for _, result in moving]
        # A range shows that a figure is an estimate.
        marks = (each.mark.replace(ESTIMATE, "") if each.between else each.mark for each in changes)
        names = (e.pending.proposal.title + m for (e, _), m in zip(moving, marks, strict=True))
        blocks.append(chart_of("bars", "Change in ACL", tuple(names), [("Change", changes)]))
    if priced := [_effect_row(e, is_full) for e in bearing if not e.exposure]:
        headings = ("Proposal", "Status, next date", "Change in ACL", "Ratio, points")
        blocks.append(table(headings, priced, {0: 3, 1: 1.4}))
    blocks += (
        _about(e.pending, words, is_full)
        for e in bearing
        if not e.exposure
        and (words := " ".join([*filter(None, [_reason(e, detail)]), *_cautions(e, largest)]))
    )
    blocks += _exposures(bearing, is_full)
    if rest := impact.the_rest(lambda proposal: _name(proposal, is_full)):
        blocks.append(paragraph(rest))
    blocks += marks_key([base, *(side for _, r in worked for side in (r.base, r))])
    blocks += _notes(impact, [(e.pending, r.base.rules.heading) for e, r in worked], is_full)
    standing = (_about(e.pending, _standing(e), is_full) for e in impact.bearing_first)
    return [
        section("Summary" if is_full else "", blocks),
        section("Where each proposal stands", standing if detail != "routine" else ()),
    ]


def _in_words(effect: Effect, result: Alternative) -> str:
    """Its effect, with what qualifies that and what would narrow it."""
    words = acl_in_words(_name(effect.pending.proposal, True), result, result.base)
    asked = narrowing(result) if result.change_figure("acl").between else ""
    return " ".join(filter(None, [words, *effect.cautions, asked]))


def _cautions(effect: Effect, in_words: Sequence[tuple[Effect, Alternative]]) -> list[str]:
    """Its cautions, unless they were said with its effect."""
    return [] if any(effect is said for said, _ in in_words) else effect.cautions


def _exposures(effects: Sequence[Effect], is_full: bool) -> Iterator[Block]:
    exposed = [(effect.pending, effect.exposure) for effect in effects if effect.exposure]
    rows = []
    for pending, found in exposed:
        where = f"{'RBC ' * found.is_rbc}on {', '.join(found.pages)}"
        amount, cost = (_in_lines(each, is_full) for each in (found.amount, found.acl_per_point))
        figures = f"{amount}\n{where}", cost
        rows.append(Row((_named(pending, is_full), *row(_status(pending), *figures).cells)))
    if rows:
        headings = ("Not modelled", "Status, next date", "Exposure", "ACL for a point")
        yield table(headings, rows, {0: 3, 1: 1.4})
        of_rbc = ", or 1% more where the exposure is RBC" * any(e.is_rbc for _, e in exposed)
        yield paragraph(f"A point is one more percentage point of factor{of_rbc}.", "note")


def _name(proposal: Proposal, is_full: bool) -> str:
    """An id of our own is shown only in a terminal, where other commands take it."""
    return f"“{proposal.title}”" if is_full and not proposal.numbered else proposal.id


def _named(pending: Pending, is_full: bool) -> Text:
    proposal = pending.proposal
    if is_full and not proposal.numbered:
        return (Span(proposal.title, strong=True),)
    return Span(proposal.id, strong=True), Span(f"\n{proposal.title}")


def _status(pending: Pending) -> str:
    """In words, with the next date if one is known."""
    day, what = pending.next_date or ("", "")
    local = " (workspace)" * pending.proposal.is_recorded
    return f"{Status(pending.status.name)}{local}\n{what} {day}".strip()


def _in_lines(figure: Figure, is_full: bool) -> str:
    """With any range beneath it, on two lines in a terminal."""
    words = figure.in_full.replace(" (", "\n(")
    return words if is_full else words.replace(" to ", " to\n")


def _effect_row(effect: Effect, is_full: bool) -> Row:
    if (result := effect.result) is None:
        figures = _NO_FIGURE[effect.state], ""
    else:
        change, share = result.change_figure("acl"), relative_figure(result).shown
        doubt = "direction unknown" if change.range and change.range.spans_zero else share
        points = (result.marked_change(id_).replace(" pts", "") for id_ in RATIOS)
        figures = (
            f"{_in_lines(change, is_full)}\n{doubt}",
            "RBC {}\nCAL {}".format(*points),
        )
    pending = effect.pending
    return Row((_named(pending, is_full), *row(_status(pending), *figures).cells))


def _about(pending: Pending, words: str, is_full: bool) -> Paragraph:
    name = Span(_name(pending.proposal, is_full), strong=True)
    return Paragraph((name, Span(f": {words}")), "bullet")


def _reason(effect: Effect, detail: Detail) -> str:
    """A terminal names the one figure that will do, or when asked for all, what it needs."""
    shorter = [IN_PLACE_OF[id_] for id_ in effect.needs if id_ in IN_PLACE_OF]
    ids = {"routine": shorter, "all": [*shorter, *effect.needs], "document": []}[detail]
    return effect.reason + f" In a file: {display.listed(ids, 4)}." * bool(ids)


def _standing(effect: Effect) -> str:
    pending, proposal = effect.pending, effect.pending.proposal
    aim = "is for" if pending.status.name == "adopted" else "aims at"
    year = f" It {aim} year-end {proposal.year}." if proposal.year else ""
    why = "" if proposal.is_modelled else f" {effect.reason}"
    lines = f" It touches {effect.exposure.caption}." if effect.exposure else ""
    return f"{pending.status}.{year}{why}{lines}"


def _notes(
    impact: Impact, measured: Sequence[tuple[Pending, str]], is_full: bool
) -> Iterator[Block]:
    """`measured` has each proposal with a figure, and the title of the rules that it is from."""
    notes, base = [RATIO_KEY, _ALONE], impact.base.rules.heading
    if held := [_name(each.proposal, is_full) for each, _ in measured if each.is_in_base]:
        notes.append(f"Already in the base figures: {display.listed(held)}.")
    notes += [
        f"{_name(pending.proposal, is_full)} does not fit these rules alone, so it is measured "
        f"from {title}."
        for pending, title in measured
        if title != base and not pending.is_in_base
    ]
    register = f"{shipped.NOT_A_FULL_LIST} It was last checked on {completeness.CHECKED}."
    if stale := [_name(shipped.find_proposal(id_), is_full) for id_ in impact.left_out]:
        register += f" Left out, as no recent news is known: {display.listed(stale)}."
    return (paragraph(note, "note") for note in (*notes, register))


def _many_companies(impacts: Sequence[Impact], detail: Detail) -> list[Section]:
    spreads, is_full = spreads_of(impacts), detail == "document"
    worked = [spread for spread in spreads if spread.results]
    blocks: list[Block] = [
        paragraph(
            f"{spread.pending.proposal.id} changes the action level of "
            f"{company_count(len(spread.crossing))}.",
            "alert",
        )
        for spread in worked
        if spread.crossing
    ]
    rows = (_spread_row(spread, is_full) for spread in spreads)
    headings = ("Proposal", "Status, next date", "Worked", "Median change in ACL")
    blocks.append(table((*headings, "Cross a level"), rows, {0: 3, 1: 1}))
    counted = (
        "Worked is the number of companies with a figure. Each counts once, whatever its size. "
        "The least and greatest of their changes are in brackets."
    )
    blocks.append(paragraph(counted, "note"))
    blocks += marks_key([side for s in worked for r in s.results for side in (r.base, r)])
    measured = [(s.pending, s.results[0].base.rules.heading) for s in worked]
    blocks += _notes(impacts[0], measured, is_full)
    reasons = [
        _about(spread.pending, words, is_full)
        for spread in spreads
        if detail != "routine" or spread.pending.proposal.is_modelled
        for words in _commonest_reason(spread, detail)
    ]
    return [
        section("Summary" if is_full else "", blocks),
        section("Action levels", (block for spread in worked for block in _crossings(spread))),
        section("Spread", (b for spread in worked if is_full for b in _in_detail(spread))),
        section("Where a figure is missing", reasons),
    ]


def _spread_row(spread: Spread, is_full: bool) -> Row:
    pending, figures = spread.pending, ["0", _NO_FIGURE.get(spread.effects[0].state, ""), ""]
    if spread.results:
        lowest, _, median, _, highest = map(percent_change, quartiles(spread.changes))
        mark = marks_of(*(side for r in spread.results for side in (r.base, r)))["acl"]
        is_known = spread.levels_unknown < len(spread.effects)
        crossing = f"{len(spread.crossing):,}" if is_known else display.UNKNOWN
        change = f"{median}{mark}\n({lowest} to\n{highest})"
        figures = [f"{len(spread.results):,}", change, crossing]
    return Row(
        (
            _named(pending, is_full),
            *row(_status(pending), *(f.replace("not ", "not\n") for f in figures)).cells,
        )
    )


def _commonest_reason(spread: Spread, detail: Detail) -> Iterator[str]:
    reasons = Counter(_reason(e, detail) for e in spread.effects if e.reason)
    for words, count in reasons.most_common(1):
        if count == len(spread.effects):
            yield words
        else:
            others = reasons.total() - count
            more = f" The JSON and Excel formats have the reasons for {others:,} more."
            yield f"For {company_count(count)}: {words}{more * bool(others)}"


def _crossings(spread: Spread) -> Iterator[Block]:
    unknown, name = spread.levels_unknown, spread.pending.proposal.id
    untold = f" It cannot be told for {company_count(unknown)}." if unknown else ""
    if spread.crossing:
        yield _about(spread.pending, f"changes the action level of those below.{untold}", False)
        yield crossing_table(changes_of(spread.results))
    elif unknown < len(spread.effects):
        yield paragraph(f"{name}: no company is seen to change level.{untold}", "bullet")
    else:
        yield paragraph(f"{name}: the file does not show any company's level.", "bullet")


def _in_detail(spread: Spread) -> Iterator[Block]:
    proposal = spread.pending.proposal
    yield paragraph(f"{proposal.title} ({proposal.id})", "heading")
    yield from each_or_extremes(changes_of(spread.results))
