"""The short view that `calc` prints."""

from collections.abc import Iterator, Sequence

from rbcrules.common import display
from rbcrules.documents.blocks import Block, Document, Section
from rbcrules.documents.figure_tables import our_number_note, paragraph, section, simple_table
from rbcrules.documents.views.estimates import answer_in_words
from rbcrules.documents.views.group import group_sections
from rbcrules.documents.views.notices import Detail, brief_notices
from rbcrules.engine.marks import RATIOS, key_to_marks
from rbcrules.engine.result import Result
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.notice import has_notice
from rbcrules.rules.model.printed import caption_of

_TESTING = {"cash_flow_testing_required": "C-3 cash flow testing mandatory"}
RATIO_KEY = (
    "The RBC ratio is capital over ACL. The CAL ratio is capital over Company Action Level RBC, "
    "which is twice the ACL; it is the one that companies quote."
)
STANDING = ("Capital", "RBC ratio", "CAL ratio", "Action")
TO_ACL = {
    "rbc_after_covariance": "RBC after covariance",
    "operational_risk": "Operational risk, net",
    "doubled_shortfall": "AG 48 shortfall, doubled",
    "acl": "Authorized Control Level RBC",
}


def summary(title: str, subtitle: str, *sections: Section) -> Document:
    return Document(title, tuple(part for part in sections if part.blocks), subtitle)


def shown(result: Result, cell: str) -> str:
    return result.marked(cell) if cell in result else display.UNKNOWN


def title_of(results: Sequence[Result]) -> str:
    """The company's name, or how many companies there are."""
    return results[0].name if len(results) == 1 else f"{len(results):,} companies"


def calc_summary(
    results: Sequence[Result], pages: Sequence[str] | None, detail: Detail = "routine"
) -> Document:
    """`pages` are those whose lines are listed, an empty list for all. `detail` is of notices."""
    used = {result.rules.spec: result.rules for result in results}
    rulesets = [f"{spec} (version {rules.version})" for spec, rules in used.items()]
    if len(results) == 1:
        sections = _one_company(results[0])
    else:
        sections = [_companies(results, name_rules=len(used) > 1)]
    sections += group_sections(results)
    for result in results:
        prefix = f"{result.dated_name}: " if len(results) > 1 else ""
        if len(results) == 1 or pages is not None:
            sections.append(section(f"{prefix}Tie-out", _tie_out(result)))
        if pages is not None:
            sections += _pages(result, pages, prefix)
    notices = section("Notices", brief_notices(results, detail))
    return summary(title_of(results), f"Rules {', '.join(rulesets)}", *sections, notices)


def _one_company(result: Result) -> list[Section]:
    formula = result.rules.formula
    headline: list[tuple[str, ...]] = [
        (label, shown(result, id_)) for id_, label in {**formula.headlines, **_TESTING}.items()
    ]
    headline[1:1] = filed_rows([result])
    risks = [
        (label, *(shown(result, id_ + part) for part in ("_pretax", "_tax", "")))
        for id_, label in formula.risks.items()
    ]
    steps = [(label, "", "", shown(result, id_)) for id_, label in TO_ACL.items()]
    header = ("Risk", "Pre-tax", "Tax effect", "Post-tax")
    answer = [paragraph(" ".join(words)) for words in [answer_in_words(result, [])] if words]
    ranged = [
        (label, each.between)
        for id_, label in result.rules.formula.risks.items()
        if (each := result.figure(id_)).between
    ]
    ranges = [simple_table(("Risk", "Range, post-tax"), ranged)] if ranged else []
    return [
        section("", [*answer, simple_table(("", ""), headline), *caveats([result])]),
        section("", [simple_table(header, risks + steps, totals=1), *ranges]),
    ]


def filed_rows(results: Sequence[Result]) -> list[tuple[str, ...]]:
    """The ACL that was filed, in the column of the result that it can be held against, if any."""
    filed = [result.filed_acl for result in results]
    cells = ("" if amount is None else display.figure(amount) for amount in filed)
    return [("ACL as filed", *cells)] if any(amount is not None for amount in filed) else []


def marks_key(results: Sequence[Result]) -> list[Block]:
    """What goes beneath any table of marked figures."""
    return [paragraph(line, "note") for line in key_to_marks(results)]


def caveats(results: Sequence[Result]) -> Iterator[Block]:
    """What must be read with one company's headline figures, and so cannot wait for the notices."""
    yield from marks_key(results)
    year = results[0].company.year
    if year and all(result.rules.year != year for result in results):
        yield paragraph(f"The company's figures are those of year-end {year}.", "note")
    if all(result["tac"] is None for result in results):
        yield paragraph(
            "For the ratio and action level, enter total adjusted capital as tac.", "note"
        )
    if any(has_notice(result.notices, "trend-test") for result in results):
        yield paragraph(
            "The action level is without the trend test, which needs prior years.", "note"
        )


def standing(result: Result) -> tuple[str, ...]:
    """The figures for the columns headed `STANDING`."""
    level = result.action_level
    action = level + result.marks["level_of_action"] if level else display.UNKNOWN
    return *map(result.marked, ("tac", *RATIOS)), action


def _companies(results: Sequence[Result], *, name_rules: bool) -> Section:
    filed = filed_rows(results)
    rows = [
        (
            f"{result.name} (rules {result.rules.spec})"
            if name_rules and not result.year
            else result.dated_name,
            result.marked("acl"),
            *(column[at] for column in filed),
            *standing(result),
        )
        for at, result in enumerate(results, 1)
    ]
    headings = ("Company", "ACL", *(column[0] for column in filed), *STANDING)
    return section("", [simple_table(headings, rows), *marks_key(results)])


def _tie_out(result: Result) -> Iterator[Block]:
    if not (ties := result.tie_out):
        return
    index = index_of(result.rules)
    rows = [
        (
            index.printed_address(tie.id) or tie.id,
            display.figure(tie.filed, unit),
            display.figure(tie.recomputed, unit),
            display.change(tie.recomputed - tie.filed, unit),
            tie.verdict,
        )
        for tie in ties
        if (unit := index.cells[tie.id].unit)
    ]
    yield simple_table(("Line", "Filed", "Recomputed", "Difference", ""), rows)
    yield from our_number_note(row[0] for row in rows)
    year, spec = result.company.year, result.rules.spec
    if year and str(year) != spec and not all(tie.ties for tie in ties):
        yield paragraph(
            f"Filed for {year} and recomputed under {spec}, so they may differ.", "note"
        )
    for tie in (tie for tie in ties if tie.first):
        caption = caption_of(result.rules, tie.id)
        yield paragraph(f"They first part at {tie.id}: {caption}.", "note")


def _line_value(result: Result, cell: str) -> str:
    return result.marked(cell) if cell in result.estimated else result.shown(cell)


def _pages(result: Result, chosen: Sequence[str], prefix: str) -> Iterator[Section]:
    from rbcrules.documents.views.result_grids import line_caption, row_names

    rules, lines = result.rules, result.lines
    index, names = index_of(rules), row_names(result)
    for page in [rules.page(name) for name in chosen] or rules.pages.values():
        rows = []
        for line in (line for line in lines if line.page == page.id):
            is_cell = line.id in index.cells
            caption = line_caption(result, line, names)
            value = _line_value(result, line.id) if is_cell else display.figure(line.value)
            rows.append((index.printed_number(page.id, line.line), line.column, caption, value))
        table = simple_table(("Line", "Col", "Caption", "Value"), rows, text=3)
        yield section(
            f"{prefix}{page.id} {page.title}", [table, *our_number_note(row[0] for row in rows)]
        )
