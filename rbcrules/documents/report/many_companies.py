"""The sections of a report on many companies. Rows are never added up: they may overlap."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rbcrules.analysis.comparison import Alternative, Comparison
from rbcrules.analysis.impact import relative_change
from rbcrules.analysis.spread import QUARTILES, quartiles
from rbcrules.common import display
from rbcrules.common.display import percent_change
from rbcrules.documents.blocks import Block, Chart, Row, Section, Table
from rbcrules.documents.figure_tables import notice_paragraph, paragraph, row, section, table
from rbcrules.documents.views.calc import marks_key
from rbcrules.engine.marks import RATIOS, marks_of
from rbcrules.engine.result import Result
from rbcrules.engine.shared_notices import NoticeCount, count_notices
from rbcrules.rules.model.notice import is_prominent
from rbcrules.rules.model.parts import ACTION_LEVELS
from rbcrules.rules.model.ruleset import Ruleset

MOST_LISTED_IN_FULL = 25
MOST_AFFECTED = 10
_SAID_APART = ("masked", "unreconciled", "estimated", "missing-input", "trend-test")
_EDGES = (0.01, 0.02, 0.05, 0.10)
_SIZES = ("under 1%", "1% to 2%", "2% to 5%", "5% to 10%", "10% or more")


class Changes(NamedTuple):
    """One alternative, across the companies. `relative` has each change in ACL as a share."""

    rules: Ruleset
    results: Sequence[Alternative]
    relative: list[float | None]
    notices: dict[str, NoticeCount]
    crossing: list[Alternative]
    testing: list[Alternative]
    spans_years: bool

    @property
    def sides(self) -> list[Result]:
        """Every company's results, before and after."""
        return [side for result in self.results for side in (result.base, result)]

    def name(self, result: Alternative) -> str:
        """With its year, where one entity may have a row for each."""
        return result.dated_name if self.spans_years else result.name


def many_sections(comparisons: Sequence[Comparison]) -> list[Section]:
    by_rules = zip(*(comparison.alternatives for comparison in comparisons), strict=True)
    columns = list(map(changes_of, by_rules))
    is_short = len(comparisons) <= MOST_LISTED_IN_FULL
    return [
        section("Summary", _summary(columns)),
        section("Action levels and testing", (b for i in columns for b in _crossings(i))),
        section(
            "Each company" if is_short else "Spread and most affected",
            (
                b
                for c in columns
                for b in (paragraph(c.rules.heading, "heading"), *each_or_extremes(c))
            ),
        ),
        section("Notices", _notices(comparisons, columns)),
    ]


def changes_of(results: Sequence[Alternative]) -> Changes:
    return Changes(
        results[0].rules,
        results,
        list(map(relative_change, results)),
        count_notices(results),
        [result for result in results if result.change_in("level_of_action")],
        [result for result in results if result.change_in("cash_flow_testing_required")],
        len({result.company.year for result in results}) > 1,
    )


def company_count(count: int) -> str:
    return display.counted(count, "company")


def _alerts(column: Changes) -> Iterator[str]:
    title, effects = column.rules.heading, []
    if column.crossing:
        effects.append(f"changes the action level of {company_count(len(column.crossing))}")
    if needing := sum(bool(result["cash_flow_testing_required"]) for result in column.testing):
        effects.append(f"makes C-3 cash flow testing mandatory for {company_count(needing)}")
    if effects:
        yield f"{title} {display.listed(effects)}."
    if count := column.notices.get("masked"):
        yield (
            f"Under {title}, the file cannot show the whole effect for "
            f"{company_count(count.companies)}. For {count.first.name}: {count.notice.in_words}"
        )
    if count := column.notices.get("unreconciled"):
        yield (
            f"For {company_count(count.companies)}, the calculated ACL is not the one that was "
            "filed, so the figures are estimates."
        )
    if count := column.notices.get("estimated"):
        yield f"For {company_count(count.companies)}, the figures rest on estimated inputs."
    if count := column.notices.get("missing-input"):
        yield (
            f"For {company_count(count.companies)}, the file has none of the inputs that a "
            f"proposal in {title} adds, so they count as blank."
        )
    for code, count in column.notices.items():
        if is_prominent(count.kind) and code not in _SAID_APART:
            others = f", one of {company_count(count.companies)}" if count.companies > 1 else ""
            yield f"For {count.first.name}{others}: {count.notice.in_words}"
    yield from (notice.in_words for notice in column.rules.notices if is_prominent(notice))


def _summary(columns: Sequence[Changes]) -> Iterator[Block]:
    alerts = dict.fromkeys(alert for column in columns for alert in _alerts(column))
    yield from (paragraph(alert, "alert") for alert in alerts)
    base, rows = columns[0].results[0].base.rules.heading, []
    yield paragraph(
        f"The number of companies whose ACL moves from {base}, and the spread of the change."
    )
    for column in columns:
        moves = [result.acl - result.base.acl for result in column.results]
        counts = (sum(m > 0 for m in moves), sum(m < 0 for m in moves), moves.count(0))
        mark = marks_of(*column.sides)["acl"]
        shares = quartiles([share for share in column.relative if share is not None])
        spread = (percent_change(share) + mark for share in shares)
        rows.append(row(column.rules.heading, *(f"{n:,}" for n in counts), *spread))
    yield table(("Rules", "Rises", "Falls", "Same", *QUARTILES), rows, {0: 2.4})
    yield from marks_key([side for column in columns for side in column.sides])
    yield paragraph(
        "Each row of the file counts as one company, whatever its size. Rows are not added up, "
        "since they may be different years of one entity, or sums already. A row that sums "
        "several companies shows the formula on that sum, which is not their total ACL.",
        "note",
    )
    if unmeasured := columns[0].relative.count(None):
        yield paragraph(
            f"The spread leaves out {company_count(unmeasured)} with no ACL before.", "note"
        )


def _crossings(column: Changes) -> Iterator[Block]:
    yield paragraph(column.rules.heading, "heading")
    unknown = sum(result.change_in("level_of_action") is None for result in column.results)
    if column.crossing:
        yield crossing_table(column)
    elif unknown < len(column.results):
        which = " whose action level is known" if unknown else ""
        yield paragraph(f"No company{which} changes level.")
    if unknown:
        yield paragraph(f"The file does not show the action level of {company_count(unknown)}.")
    for required, now in ((1, "becomes mandatory"), (0, "is no longer mandatory")):
        if names := [
            column.name(r) for r in column.testing if r["cash_flow_testing_required"] == required
        ]:
            yield paragraph(f"C-3 cash flow testing {now} for {display.listed(names)}.")
    untold = sum(r.change_in("cash_flow_testing_required") is None for r in column.results)
    if untold:
        yield paragraph(
            f"The file does not show if cash flow testing changes for {company_count(untold)}."
        )
    elif not column.testing:
        yield paragraph("No company's need for C-3 cash flow testing changes.")


def crossing_table(column: Changes) -> Table:
    """Those whose action level changes, worst first."""
    worst_first = sorted(column.crossing, key=lambda r: -ACTION_LEVELS.index(r.action_level))
    return table(
        ("Company", "RBC ratio", "CAL ratio", "Level before", "Level after"),
        (
            row(column.name(r), *_ratios(r), *(s.marked("level_of_action") for s in (r.base, r)))
            for r in worst_first
        ),
        {0: 1.2, 3: 1.2, 4: 1.2},
    )


def _ratios(result: Alternative) -> Iterator[str]:
    return (f"{result.base.marked(id_)} to {result.marked(id_)}" for id_ in RATIOS)


def _company_row(column: Changes, result: Alternative) -> Row:
    share = percent_change(relative_change(result)) + result.change_marks["acl"]
    acls = result.base.marked("acl"), result.marked("acl"), result.marked_change("acl")
    return row(column.name(result), *acls, share, *_ratios(result))


def each_or_extremes(column: Changes) -> Iterator[Block]:
    """A chart and a table: of every company if they are few, and else of the most affected."""
    mark = marks_of(*column.sides)["acl"]
    if len(column.results) <= MOST_LISTED_IN_FULL:
        if any(column.relative):
            names, series = tuple(map(column.name, column.results)), tuple(column.relative)
            yield Chart("bars", f"Change in ACL{mark}", names, (("Change", series),), "ratio")
        rows = [_company_row(column, result) for result in column.results]
    elif any(column.relative):
        yield _histogram([share for share in column.relative if share is not None], mark)
        rows = list(_most_affected(column))
    else:
        yield paragraph(f"No change in ACL shows for any company{mark.rstrip('.')}.")
        rows = []
    if rows:
        headings = ("ACL before", "ACL after", "Change", "Change, %", "RBC ratio", "CAL ratio")
        yield table(("Company", *headings), rows, {0: 1.6})
    yield from marks_key(column.sides)


def _most_affected(column: Changes) -> Iterator[Row]:
    pairs = zip(column.relative, column.results, strict=True)
    moved = [(share, result) for share, result in pairs if share]
    for title, sign in (("Largest rises", 1), ("Largest falls", -1)):
        largest = sorted((p for p in moved if sign * p[0] > 0), key=lambda pair: -abs(pair[0]))
        if largest:
            yield row(f"{title}, as a share of ACL", style="heading")
            yield from (_company_row(column, result) for _, result in largest[:MOST_AFFECTED])


def _histogram(changes: list[float], mark: str) -> Chart:
    """Bins are numbered outward from zero, which is no change."""
    bins: Counter[int] = Counter()
    for change in changes:
        size = bisect_right(_EDGES, abs(change)) + 1 if change else 0
        bins[-size if change < 0 else size] += 1
    shown = range(min(0, *bins), max(0, *bins) + 1)
    labels = tuple(
        f"{'Up' if at > 0 else 'Down'} {_SIZES[abs(at) - 1]}" if at else "No change" for at in shown
    )
    counts = tuple(float(bins[at]) for at in shown)
    return Chart(
        "bars", f"Companies, by change in ACL{mark}", labels, (("Companies", counts),), "count"
    )


def _notices(comparisons: Sequence[Comparison], columns: Sequence[Changes]) -> Iterator[Block]:
    rulesets = [result.rules for result in comparisons[0].results]
    counts = [count_notices([c.base for c in comparisons]), *(i.notices for i in columns)]
    examples: dict[str, tuple[Ruleset, NoticeCount]] = {}
    for rules, counted in zip(rulesets, counts, strict=True):
        for code, count in counted.items():
            examples.setdefault(code, (rules, count))
    if examples:
        yield paragraph(
            "The number of companies with each notice. A company's own report has them all."
        )
        yield table(
            ("Notice", *(rules.heading for rules in rulesets)),
            (
                row(code, *(f"{c[code].companies:,}" if code in c else "0" for c in counts))
                for code in examples
            ),
            {0: 1},
        )
        yield paragraph("An example of each", "heading")
        for rules, count in examples.values():
            yield notice_paragraph(count.notice, f"{count.first.name}, under {rules.heading}")
    yield paragraph("On the rules", "heading")
    for notice in dict.fromkeys(notice for rules in rulesets for notice in rules.notices):
        titles = [rules.heading for rules in rulesets if notice in rules.notices]
        yield notice_paragraph(notice, display.listed(titles))
