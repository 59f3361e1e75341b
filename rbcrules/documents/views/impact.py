"""The impact of the open and newly adopted proposals, on one company or on many."""

from collections import Counter
from collections.abc import Iterator, Sequence

from rbcrules.analysis.impact import relative_figure
from rbcrules.analysis.pending import Pending
from rbcrules.analysis.proposal_impact import Effect, Impact
from rbcrules.analysis.spread import Spread, quartiles, spreads_of
from rbcrules.catalog import completeness, shipped
from rbcrules.common import display
from rbcrules.common.display import percent_change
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
    effect_in_words,
    narrowing,
    one_caution,
    standing_in_words,
)
from rbcrules.documents.views.notices import Detail, brief_notices
from rbcrules.engine.marks import RATIOS, marks_of
from rbcrules.rules.model.history import Status

_NO_FIGURE = {
    "needs-input": "needs input",
    "not-modelled": "not modelled",
    "no-effect": "no effect",
    "refused": "not worked",
}
_ALONE = (
    "Each proposal is taken alone, with any options at their defaults. Effects do not add up: "
    "the compare command shows several together. A next date is shown where one is known."
)


def impact_document(impacts: Sequence[Impact], detail: Detail = "document") -> Document:
    """Any `detail` but `document` is for a terminal, and leaves out charts and explanations."""
    bases, is_full = [impact.base for impact in impacts], detail == "document"
    if len(impacts) == 1:
        sections = _one_company(impacts[0], detail)
    else:
        sections = _many_companies(impacts, detail)
    sections.append(section("Notices", brief_notices(bases, detail)))
    sections += [basis([bases[0].rules])] if is_full else []
    return Report(
        f"Impact of proposals: {title_of(bases)}".removesuffix(": "),
        tuple(part for part in sections if part.blocks),
        f"Open and newly adopted proposals, against {bases[0].rules.heading}",
        NOT_FOR_FILING if is_full else "",
    )


def _one_company(impact: Impact, detail: Detail) -> list[Section]:
    effects, is_full = impact.effects, detail == "document"
    worked = [(e, e.result) for e in effects if e.result is not None]
    blocks: list[Block] = [
        paragraph(alert, "alert") for _, result in worked for alert in result.alerts
    ]
    is_estimate = any(result.estimated for result in (impact.base, *(r for _, r in worked)))
    blocks.append(paragraph(_answer(impact) if is_estimate else capital_in_words(impact.base)))
    if is_full and is_estimate:
        blocks.append(paragraph(one_caution([impact.base]) or RANGE_KEY, "alert"))
    elif is_full:
        blocks.append(paragraph(" ".join(certainty([impact.base]))))
        blocks += (paragraph(words, "alert") for words in impact.base.cautions)
    headings = ("Proposal", "Status, next date", "Change in ACL", "Ratio, points")
    blocks.append(table(headings, map(_effect_row, effects), {0: 3, 1: 1.4}))
    blocks += marks_key([impact.base, *(side for _, r in worked for side in (r.base, r))])
    blocks += _notes(impact, [(e.pending, r.base.rules.heading) for e, r in worked])
    if is_full and (moving := [(e, r) for e, r in worked if r.change_in("acl")]):
        names = tuple(e.pending.proposal.title + r.change_marks["acl"] for e, r in moving)
        changes = [result.change_figure("acl") for _, result in moving]
        blocks.append(chart_of("bars", "Change in ACL", names, [("Change", changes)]))
    reasons = [
        _about(effect.pending, _reason(effect, with_ids=not is_full))
        for effect in effects
        if effect.reason and (detail != "routine" or effect.pending.proposal.is_modelled)
    ]
    standing = [_about(e.pending, _standing(e.pending)) for e in effects] if is_full else []
    return [
        section("Summary" if is_full else "", blocks),
        section("Where a figure is missing", reasons),
        section("Where each proposal stands", standing),
    ]


def _answer(impact: Impact) -> str:
    """What was filed, and the effect of the proposal that moves the ACL most."""
    words = [standing_in_words(impact.base)]
    if (
        impact.effects
        and (first := impact.effects[0].result) is not None
        and first.change_in("acl")
    ):
        proposal = impact.effects[0].pending.proposal
        subject = proposal.id if proposal.numbered else f"“{proposal.title}”"
        words += [effect_in_words(subject, first, first.base), narrowing(first)]
    return " ".join(filter(None, words))


def _named(pending: Pending) -> Text:
    return Span(pending.proposal.id, strong=True), Span(f"\n{pending.proposal.title}")


def _status(pending: Pending) -> str:
    """In words, with the next date if one is known."""
    day, what = pending.next_date or ("", "")
    return f"{Status(pending.status.name)}\n{what} {day}".strip()


def _effect_row(effect: Effect) -> Row:
    if (result := effect.result) is None:
        figures = _NO_FIGURE[effect.state], ""
    else:
        change, share = result.change_figure("acl"), relative_figure(result).shown
        between = change.between.replace(" to ", " to\n")
        doubt = "direction unknown" if change.range and change.range.spans_zero else share
        points = (result.marked_change(id_).replace(" pts", "") for id_ in RATIOS)
        figures = (
            "\n".join(filter(None, [change.marked, between and f"({between})", doubt])),
            "RBC {}\nCAL {}".format(*points),
        )
    pending = effect.pending
    return Row((_named(pending), *row(_status(pending), *figures).cells))


def _about(pending: Pending, words: str) -> Paragraph:
    return Paragraph((Span(pending.proposal.id, strong=True), Span(f": {words}")), "bullet")


def _reason(effect: Effect, *, with_ids: bool) -> str:
    ids = f" In a file: {display.listed(effect.needs, 4)}." if with_ids and effect.needs else ""
    return effect.reason + ids


def _standing(pending: Pending) -> str:
    aim = "is for" if pending.status.name == "adopted" else "aims at"
    year = f" It {aim} year-end {pending.proposal.year}." if pending.proposal.year else ""
    return f"{pending.status}.{year}"


def _notes(impact: Impact, measured: Sequence[tuple[Pending, str]]) -> Iterator[Block]:
    """`measured` has each proposal with a figure, and the title of the rules that it is from."""
    notes, base = [RATIO_KEY, _ALONE], impact.base.rules.heading
    if held := [pending.proposal.id for pending, _ in measured if pending.is_in_base]:
        notes.append(f"Already in the base figures: {display.listed(held)}.")
    notes += [
        f"{pending.proposal.id} does not fit these rules alone, so it is measured from {title}."
        for pending, title in measured
        if title != base and not pending.is_in_base
    ]
    if impact.left_out:
        notes.append(f"Left out, as no recent news is known: {display.listed(impact.left_out)}.")
    notes.append(f"{shipped.NOT_A_FULL_LIST} It was last checked on {completeness.CHECKED}.")
    return (paragraph(note, "note") for note in notes)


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
    headings = ("Proposal", "Status, next date", "Worked", "Median change in ACL", "Range")
    blocks.append(table((*headings, "Cross a level"), map(_spread_row, spreads), {0: 3, 1: 1}))
    counted = (
        "Worked is the number of companies with a figure. Each counts once, whatever its size."
    )
    blocks.append(paragraph(counted, "note"))
    blocks += marks_key([side for s in worked for r in s.results for side in (r.base, r)])
    blocks += _notes(impacts[0], [(s.pending, s.results[0].base.rules.heading) for s in worked])
    reasons = [
        _about(spread.pending, words)
        for spread in spreads
        if detail != "routine" or spread.pending.proposal.is_modelled
        for words in _commonest_reason(spread, with_ids=not is_full)
    ]
    return [
        section("Summary" if is_full else "", blocks),
        section("Action levels", (block for spread in worked for block in _crossings(spread))),
        section("Spread", (b for spread in worked if is_full for b in _in_detail(spread))),
        section("Where a figure is missing", reasons),
    ]


def _spread_row(spread: Spread) -> Row:
    pending, figures = spread.pending, ["0", _NO_FIGURE.get(spread.effects[0].state, ""), "", ""]
    if spread.results:
        lowest, _, median, _, highest = map(percent_change, quartiles(spread.changes))
        mark = marks_of(*(side for r in spread.results for side in (r.base, r)))["acl"]
        is_known = spread.levels_unknown < len(spread.effects)
        crossing = f"{len(spread.crossing):,}" if is_known else display.UNKNOWN
        figures = [f"{len(spread.results):,}", median + mark, f"{lowest} to\n{highest}", crossing]
    return Row(
        (
            _named(pending),
            *row(_status(pending), *(f.replace("not ", "not\n") for f in figures)).cells,
        )
    )


def _commonest_reason(spread: Spread, *, with_ids: bool) -> Iterator[str]:
    reasons = Counter(_reason(e, with_ids=with_ids) for e in spread.effects if e.reason)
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
        yield _about(spread.pending, f"changes the action level of those below.{untold}")
        yield crossing_table(changes_of(spread.results))
    elif unknown < len(spread.effects):
        yield paragraph(f"{name}: no company is seen to change level.{untold}", "bullet")
    else:
        yield paragraph(f"{name}: the file does not show any company's level.", "bullet")


def _in_detail(spread: Spread) -> Iterator[Block]:
    proposal = spread.pending.proposal
    yield paragraph(f"{proposal.title} ({proposal.id})", "heading")
    yield from each_or_extremes(changes_of(spread.results))
