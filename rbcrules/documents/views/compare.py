"""The short view that `compare` prints."""

from collections.abc import Iterator, Sequence
from itertools import islice

from rbcrules.analysis import diversification
from rbcrules.analysis.comparison import Alternative, Comparison
from rbcrules.analysis.impact import (
    blank_lines_changed,
    is_unknown,
    moved_lines,
    not_modelled_between,
    relative_figure,
)
from rbcrules.common import display
from rbcrules.documents.blocks import Block, Document, Paragraph, Section
from rbcrules.documents.figure_tables import our_number_note, paragraph, section, simple_table
from rbcrules.documents.views.calc import (
    STANDING,
    TO_ACL,
    caveats,
    marks_key,
    shown,
    standing,
    summary,
    title_of,
)
from rbcrules.documents.views.estimates import answer_in_words
from rbcrules.documents.views.group import group_sections
from rbcrules.documents.views.notices import Detail, brief_notices
from rbcrules.engine.marks import CAUTION, RATIOS
from rbcrules.engine.slopes import marginal_weights
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.printed import caption_of, label_of

# With more alternatives, the risks of each are left to the report.
MOST_BY_RISK = 3
TERMINAL_WIDTH = 80


def compare_summary(
    comparisons: Sequence[Comparison], detail: Detail = "routine", *, lines: bool = False
) -> Document:
    first = comparisons[0]
    alerts = [
        paragraph(f"{other.dated_name}: {alert}" if len(comparisons) > 1 else alert, "alert")
        for comparison in comparisons
        for other in comparison.alternatives
        for alert in other.alerts
    ]
    if len(comparisons) == 1:
        sections = _one_comparison(first, alerts)
    else:
        columns = zip(*(comparison.alternatives for comparison in comparisons), strict=True)
        sections = [*map(_impacts, columns), section("Alerts", alerts)]
    sections += group_sections([other for each in comparisons for other in each.alternatives])
    for other in (o for c in comparisons for o in c.alternatives) if lines else ():
        sections.append(
            section(f"Lines moved: {other.dated_name}, {other.rules.spec}", _moved(other))
        )
    results = [result for comparison in comparisons for result in comparison.results]
    title = title_of([comparison.base for comparison in comparisons])
    notices = section("Notices", brief_notices(results, detail))
    return summary(title, f"Base rules {first.base.rules.spec}", *sections, notices)


def _labels(others: Sequence[Alternative]) -> list[str]:
    """`+2025-13-L` for short, but not beneath another year, to which it would seem to be added."""
    specs = [other.rules.spec for other in others]
    rests = [spec.removeprefix(others[0].base.rules.spec) for spec in specs]
    return rests if all(rest[:1] in ("+", "~", "@") for rest in rests) else specs


def _one_comparison(comparison: Comparison, alerts: list[Paragraph]) -> list[Section]:
    others = comparison.alternatives
    words = answer_in_words(comparison.base, others)
    answer = [paragraph(" ".join(words))] if words else []
    sections = [
        section("", [*answer, *_headline(comparison), *caveats(comparison.results), *alerts])
    ]
    for other in others:
        by_risk = _by_risk(other) if len(others) <= MOST_BY_RISK else ()
        sections.append(section(other.rules.spec, [*_by_proposal(other), *by_risk]))
    return sections


def _headline(comparison: Comparison) -> Iterator[Block]:
    """Capital goes beneath the table where that would otherwise be too wide for a terminal."""
    base, others = comparison.base, comparison.alternatives
    rows = [[base.rules.spec, base.marked("acl"), "", *standing(base)]]
    for other, label in zip(others, _labels(others), strict=True):
        rows.append([label, other.marked("acl"), _percent(other), *standing(other)])
    headings, capital = ["Rules", "ACL", "Change", *STANDING], list[str]()
    width = sum(max(6, *map(len, column)) + 2 for column in zip(*rows, strict=True)) - 2
    if width > TERMINAL_WIDTH:
        at = headings.index("Capital")
        _, *capital = (cells.pop(at) for cells in (headings, *rows))
    filed = (result.filed_acl for result in comparison.results if result.filed_acl is not None)
    rows[:0] = [["As filed", display.figure(amount)] for amount in islice(filed, 1)]
    yield simple_table(headings, rows)
    if len(set(capital)) == 1:
        yield paragraph(f"Capital is {capital[0]} under each.", "note")
    elif capital:
        yield paragraph(f"Capital is, in turn, {display.listed(capital)}.", "note")


def _percent(other: Alternative) -> str:
    return unless_unknown(other, relative_figure(other).marked)


def unless_unknown(other: Alternative, change: str) -> str:
    """No change is no answer where inputs are blank. One that a total hides keeps its mark."""
    if not is_unknown(other, other.base) or other.notices_coded("masked"):
        return change
    return "unknown" + CAUTION * (CAUTION in other.change_marks["acl"])


def _by_proposal(other: Alternative) -> Iterator[Block]:
    change = other.change_figure("acl")
    rows = [
        (
            share.proposal.replace("+", " + "),
            change.words(share.alone)
            + change.mark * change.is_estimate * (share.alone is not None),
            unless_unknown(other, change.words(share.share) + change.mark),
        )
        for share in other.shares
    ]
    if len(rows) == 1:
        yield simple_table(("Proposal", "Change in ACL"), [rows[0][::2]])
    elif rows:
        total = ("Total", "", unless_unknown(other, other.marked_change("acl")))
        yield simple_table(("Change in ACL", "Alone", "Share"), [*rows, total], totals=1)
        yield paragraph(other.attribution_method, "note")
    if why := why_no_change(other):
        yield paragraph(why, "note")
    if tracked := not_modelled_between(other):
        yield paragraph(f"Not modelled, so not in the change: {display.listed(tracked)}.", "note")


def why_no_change(other: Alternative) -> str:
    """A sentence where the ACL stays put only for want of inputs. Else empty."""
    if not (cells := blank_lines_changed(other)):
        is_hidden = is_unknown(other, other.base)
        return "The effect is unknown: the file lacks what would show it." if is_hidden else ""
    labels = display.listed([label_of(other.rules, cell) for cell in cells], 2)
    return f"The lines whose factors change are blank in the file: {labels}."


def _by_risk(other: Alternative) -> Iterator[Block]:
    base, covariance = other.base, "rbc_after_covariance"
    if not any(other.change_in(id_) for id_ in (*base.rules.formula.risks, covariance)):
        return
    before, after = map(marginal_weights, (base, other))

    def weight(id_: str) -> str:
        pair = (before[id_], after[id_])
        return " -> ".join(display.UNKNOWN if w is None else f"{w:.0%}" for w in pair)

    rows: list[tuple[str, ...]] = [
        (label, base.marked(id_), other.marked_change(id_), weight(id_))
        for id_, label in base.rules.formula.risks.items()
    ]
    benefits = [diversification.diversification_benefit(result) for result in (base, other)]
    if benefits[0] is not None and benefits[1] is not None:
        like = base.figure(covariance), other.change_figure(covariance)
        amounts = -benefits[0], benefits[0] - benefits[1]
        less = (each._replace(value=new).marked for each, new in zip(like, amounts, strict=True))
        rows.append(("Less diversification", *less, ""))
    rows.append(
        (
            TO_ACL[covariance],
            base.marked(covariance),
            other.marked_change(covariance),
            "",
        )
    )
    yield simple_table(("Risk, post-tax", "Base", "Change", "Marginal weight"), rows, totals=1)


def _impacts(others: Sequence[Alternative]) -> Section:
    rows = [
        (
            other.dated_name,
            other.base.marked("acl"),
            unless_unknown(other, other.change_figure("acl").in_full.replace(" (", "\n(")),
            _percent(other),
            *(f"{other.base.marked(id_)}→{other.marked(id_)}" for id_ in RATIOS),
        )
        for other in others
    ]
    table = simple_table(("Company", "Base ACL", "Change", "%", "RBC ratio", "CAL ratio"), rows)
    sides = [side for other in others for side in (other.base, other)]
    return section(others[0].rules.spec, [table, *marks_key(sides)])


def _moved(other: Alternative) -> Iterator[Block]:
    rows = [
        (spot.printed_address, caption_of(rules, cell), shown(other.base, cell), shown(other, cell))
        for cell, rules in moved_lines(other)
        if (spot := index_of(rules).spot(cell))
    ]
    if rows:
        yield simple_table(("Line", "Caption", "Base", "Alternative"), rows, text=2)
        yield from our_number_note(row[0] for row in rows)
