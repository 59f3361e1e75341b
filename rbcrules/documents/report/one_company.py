"""The sections of a report on one company."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from attrs import evolve

from rbcrules.analysis import diversification
from rbcrules.analysis.comparison import Alternative, Comparison
from rbcrules.analysis.impact import MovedLine, moved_lines, relative
from rbcrules.common import display
from rbcrules.common.display import percent_change
from rbcrules.documents.blocks import Block, Row, Section, Table
from rbcrules.documents.figure_tables import (
    breakable,
    notice_paragraph,
    our_number_note,
    paragraph,
    percent,
    row,
    section,
    table,
)
from rbcrules.documents.report.first_page import certainty, first_page, titles_of, waterfall
from rbcrules.documents.views.calc import marks_key
from rbcrules.documents.views.estimates import what_to_ask
from rbcrules.documents.views.notices import without_opening
from rbcrules.engine.marks import NOT_GIVEN
from rbcrules.engine.result import Result
from rbcrules.engine.slopes import marginal_weights
from rbcrules.rules.model.index import Spot, index_of
from rbcrules.rules.model.notice import Notice, by_severity, has_notice
from rbcrules.rules.model.printed import caption_of

_COVARIANCE = "rbc_after_covariance"
_SIDE_BY_SIDE = 2  # alternatives in one table: more would not fit a page


def company_sections(comparison: Comparison) -> list[Section]:
    others = comparison.alternatives
    sides = [others[at : at + _SIDE_BY_SIDE] for at in range(0, len(others), _SIDE_BY_SIDE)]
    # A lone alternative's chart is on the first page.
    by_proposal = (b for other in others for b in _by_proposal(other, with_chart=len(others) > 1))
    estimated = []
    if last := next((r for r in reversed(comparison.results) if r.estimated), None):
        blocks = [*what_to_ask(last), paragraph(" ".join(certainty(comparison.results)))]
        estimated = [evolve(section("What is estimated", blocks), new_page=True)]
    return [
        section("Summary", first_page(comparison)),
        *estimated,
        section("Change by proposal", by_proposal),
        section("Risk components", [paragraph("Risks are after tax."), *map(_components, sides)]),
        section("Diversification", _diversification(comparison)),
        section("Lines that moved", (b for o in others for b in _lines(o)), landscape=True),
        section("Notices", _notices(comparison.results)),
    ]


def _by_proposal(other: Alternative, *, with_chart: bool) -> Iterator[Block]:
    base, shares, change = other.base, other.shares, other.change_figure("acl")
    yield paragraph(other.rules.heading, "heading")
    if not shares:
        yield paragraph(f"No modelled proposal sets it apart from {base.rules.heading}.")
        return
    if with_chart and any(share.share for share in shares):
        yield waterfall(other)
    rows = [
        row(
            breakable(share.proposal),
            titles_of(share.proposal, other),
            *(change._replace(value=amount).marked for amount in (share.alone, share.share)),
        )
        for share in shares
    ]
    if len(shares) > 1:
        rows.append(row("Together", "", "", other.marked_change("acl"), style="total"))
    yield table(("Proposal", "Title", "Alone", "Share"), rows, {0: 1.4, 1: 3})
    yield from marks_key([base, other])
    if len(shares) > 1:
        yield paragraph(
            "Alone is the change in ACL from that proposal by itself. The square root makes "
            "effects interact, so these need not add up; the shares do. "
            f"{other.attribution_method}",
            "note",
        )


def _components(others: Sequence[Alternative]) -> Table:
    results = [others[0].base, *others]

    def figures(label: str, cell: str, values: list[float | None], is_total: bool = False) -> Row:
        """Each value is rounded and marked as `cell` is."""
        before, *afters = values
        cells = [label, results[0].figure(cell)._replace(value=before).marked]
        for other, after in zip(others, afters, strict=True):
            change = None if before is None or after is None else after - before
            like = zip(
                (other.figure(cell), other.change_figure(cell)), (after, change), strict=True
            )
            cells += [each._replace(value=value).marked for each, value in like]
        return row(*cells, style="total" if is_total else "plain")

    names = results[0].rules.formula.risk_names
    lacking = dict.fromkeys(results[0].not_given(names), NOT_GIVEN)
    rows = [
        figures(name + lacking.get(id_, ""), id_, [result[id_] for result in results])
        for id_, name in names.items()
    ]
    benefits = map(diversification.diversification_benefit, results)
    rows += [
        figures(
            "Sum before covariance",
            _COVARIANCE,
            [*map(diversification.before_covariance, results)],
            True,
        ),
        figures(
            "Diversification benefit", _COVARIANCE, [benefit and -benefit for benefit in benefits]
        ),
        figures("RBC after covariance", _COVARIANCE, [r[_COVARIANCE] for r in results], True),
    ]
    acls = (shown for o in others for shown in (o.marked("acl"), o.marked_change("acl")))
    rows.append(row("ACL", results[0].marked("acl"), *acls, style="total"))
    headings = [heading for other in others for heading in (other.rules.heading, "Change")]
    return table(("Risk", results[0].rules.heading, *headings), rows, {0: 2.2})


def _diversification(comparison: Comparison) -> Iterator[Block]:
    results = comparison.results
    yield paragraph(
        "Covariance counts less than the sum of the risks, since they are not expected to strike "
        "at once. The difference is the diversification benefit."
    )
    before, rows = diversification.share_after_covariance(comparison.base), list[Row]()
    for result in results:
        share = diversification.share_after_covariance(result)
        points = None if share is None or before is None else share - before
        change = (display.change(points, "ratio"), percent_change(relative(before, share)))
        amount = diversification.diversification_benefit(result)
        benefit = result.figure(_COVARIANCE)._replace(value=amount).marked
        rows.append(row(result.rules.heading, benefit, percent(share), *(change if rows else ())))
    headings = ("Rules", "Diversification benefit", "RBC after covariance, as a share of the sum")
    yield table((*headings, "Change in that share", "Relative change"), rows, {0: 1.6})
    yield paragraph("Marginal weights", "heading")
    yield paragraph("The rise in RBC after covariance for one more dollar of each risk.")
    names = comparison.base.rules.formula.risk_names
    found = [marginal_weights(result) for result in results]
    yield table(
        ("Risk", *(result.rules.heading for result in results)),
        (row(name, *(percent(each[id_]) for each in found)) for id_, name in names.items()),
        {0: 1.6},
    )


def _lines(other: Alternative) -> Iterator[Block]:
    yield paragraph(other.rules.heading, "heading")
    if not (moved := moved_lines(other)):
        is_masked = has_notice(other.notices, "masked")
        hidden = " The file gives a total where these rules differ." if is_masked else ""
        yield paragraph(f"No line moves.{hidden}")
        return
    rows = []
    for title, lines in groupby(moved, lambda ln: f"{_spot(ln).page.id} {_spot(ln).page.title}"):
        rows += [row(title, style="heading"), *(_line(line, other) for line in lines)]
    headings = ("Line", "Col.", "Caption", "Before", "After", "Change")
    yield table(headings, rows, {0: 0.6, 1: 0.35, 2: 5})
    yield from our_number_note(_spot(line).printed_address for line in moved)


def _spot(line: MovedLine) -> Spot:
    spot = index_of(line.rules).spot(line.cell)
    assert spot
    return spot


def _line(line: MovedLine, other: Alternative) -> Row:
    cell, spot = line.cell, _spot(line)
    values = [r.marked(cell) if cell in r else "no such line" for r in (other.base, other)]
    unit, change = index_of(line.rules).cells[cell].unit, other.change_in(cell)
    return row(
        f"{'' if cell in other else 'was '}({spot.line.printed_number})",
        f"({spot.column.number})",
        caption_of(line.rules, cell),
        *values,
        "" if change is None or unit in ("flag", "level") else other.marked_change(cell),
    )


def _notices(results: Sequence[Result]) -> Iterator[Block]:
    """Each once, with the rulesets that it is true of."""
    specs: dict[Notice, list[str]] = defaultdict(list)
    for result in results:
        for notice in result.notices:
            specs[without_opening(notice)].append(result.rules.heading)
    if not specs:
        yield paragraph("There are none.")
    for notice in sorted(specs, key=by_severity):
        is_general = len(specs[notice]) == len(results)
        yield notice_paragraph(notice, "" if is_general else display.listed(specs[notice]))
