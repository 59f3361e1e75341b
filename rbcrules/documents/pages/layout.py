"""Lays a page out as the NAIC does: the instructions, and then the blank."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import cast

from attrs import evolve

from rbcrules.catalog import shipped
from rbcrules.common.display import listed
from rbcrules.common.regex import regex
from rbcrules.documents.blocks import ParagraphStyle
from rbcrules.documents.pages.blank_notes import blank_notes
from rbcrules.documents.pages.items import (
    Half,
    Head,
    Items,
    KeyedRow,
    KeyedTable,
    Passage,
    line_anchor,
)
from rbcrules.documents.pages.unprinted import workings
from rbcrules.rules.model.frozen_map import FrozenMap
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.parts import Evidence, Line, number_order
from rbcrules.rules.model.printed import TIERED_MARK, PrintedLine, PrintedTable, printed_page
from rbcrules.rules.model.ruleset import Page, Ruleset
from rbcrules.rules.model.wording import Wording

CELL_KEY = (
    "Where a blank has an amount, its column says how the amount gets there: entered (■), "
    "calculated, or taken from the annual statement or another page."
)
GRADE_MEANINGS = {
    "primary": "read in an NAIC or Academy document",
    "secondary": "reported by someone who read the NAIC's or Academy's document",
    "inferred": "follows from the sources",
    "assumed": "our own reading or recollection",
}
GRADES_MEAN = f"Grades: {'; '.join(map(', '.join, GRADE_MEANINGS.items()))}."
_TOTAL_LINE = 9_999_999
ENTERED = "■\u00a0entered"
_STATEMENT = regex(
    r"(Analysis of|AVR|Exhibit|General Interrogatories|Page|Schedule|Separate Accounts) "
)
_BY_HAND = regex(r"in part|company records", re.IGNORECASE)


def wording_statement(*rulesets: Ruleset, official: str = "") -> str:
    """Whose words the instructions are. `official` says which pages have the NAIC's."""
    own = dict.fromkeys(
        step.proposal.in_words
        for rules in rulesets
        for step in rules.steps
        if not shipped.is_shipped(step.proposal)
        and any(edit.kind == "paragraph" for edit in step.proposal.edits)
    )
    supplied = f"Apart from the wording supplied by the author of {listed(list(own))}, instruction"
    subject = supplied if own else "Instruction"
    ours = f"{subject} text is rbcrules' own restatement, not the NAIC's wording."
    if official:
        return f"{official} Elsewhere, {ours[0].lower()}{ours[1:]}"
    if any(step.proposal.rewordings for rules in rulesets for step in rules.steps):
        return f"{ours} Changes that are made to the NAIC's wording are therefore not shown."
    return ours


def named_pages(names: Sequence[str], *rulesets: Ruleset) -> list[str]:
    """The ids of the pages named, in printed order, or of them all. Any ruleset may have one."""
    every = FrozenMap({id_: page for rules in rulesets for id_, page in rules.pages.items()})
    together = evolve(rulesets[-1], pages=every)
    return sorted({together.page(name).id for name in names} or every)


@lru_cache(maxsize=256)
def page_layout(rules: Ruleset, page_id: str) -> tuple[Half, Half]:
    """The printed halves, with our readings and workings beside them."""
    instructions, blank = printed_halves(rules, page_id)
    if page_id not in rules.pages:
        return instructions, blank
    readings, unprinted = (f(rules, rules.pages[page_id]) for f in (_readings, workings))
    if not instructions.main:
        return instructions, blank._replace(aside=readings | unprinted)
    return instructions._replace(aside=readings), blank._replace(aside=unprinted)


def unprinted_rows(rules: Ruleset, page_id: str) -> dict[str, KeyedRow]:
    """By key, the inputs, formulas, factors and checks that a page has and does not print."""
    table = page_layout(rules, page_id)[1].aside.get("workings")
    return table.entries if isinstance(table, KeyedTable) else {}


# A redline across the years lays out each page after each proposal.
@lru_cache(maxsize=1024)
def printed_halves(rules: Ruleset, page_id: str) -> tuple[Half, Half]:
    """The instructions and the blank alone. Both are empty where the ruleset has no such page."""
    anchors = f"{page_id}-instructions", f"{page_id}-blank"
    if page_id not in rules.pages:
        return Half("", anchors[0], False, {}, {}), Half("", anchors[1], True, {}, {})
    page = rules.pages[page_id]
    instructions = _instructions(rules, page)
    name = f"{page.id} {page.title}"
    titles = (p.text for p in printed_page(rules, page_id).instructions if p.style == "title")
    title = f"{next(titles, name)}: Instructions" if instructions else ""
    return (
        Half(title, anchors[0], False, instructions, {}),
        Half(f"{name}: Blank", anchors[1], True, _blank(rules, page), {}),
    )


def _instructions(rules: Ruleset, page: Page) -> Items:
    items: Items = {}
    for printed in printed_page(rules, page.id).instructions:
        if printed.style == "title":
            continue
        stated = page.paragraphs[printed.id]
        style = cast(ParagraphStyle, printed.style)
        evidence = (stated.evidence, *_table_evidence(rules, stated.table))
        items[f"{style} {printed.id}"] = Passage(printed.text, style, evidence)
        if printed.table:
            items[f"table {printed.id}"] = _factor_table(printed.table)
    return items


def _table_evidence(rules: Ruleset, table: str) -> list[Evidence]:
    index = index_of(rules)
    if matrix := index.matrices.get(table):
        return [matrix.evidence, *(index.factors[pair[2]].evidence for pair in matrix.pairs)]
    return [index.tiers[table].evidence] if table else []


def _factor_table(table: PrintedTable) -> KeyedTable:
    first, *others = table.header
    heads = {"": Head(first, 3 if len(others) == 1 else 1.3)}
    heads |= {name: Head(name, 1, "right") for name in others}
    rows = {key: KeyedRow(dict(zip(heads, row, strict=True))) for key, row in table.rows.items()}
    return KeyedTable(heads, rows)


def _readings(rules: Ruleset, page: Page) -> Items:
    wording = Wording(rules, page.id)
    notes: Items = {
        f"reading {id_}": Passage(wording.text(note.text), "note", (note.evidence,))
        for id_, note in page.readings.items()
    }
    heading = Passage("Notes: how we read the sources", "heading")
    return {"readings": heading, **notes} if notes else {}


def _blank(rules: Ruleset, page: Page) -> Items:
    printed = printed_page(rules, page.id)
    heads = {
        "number": Head("Line", 0.6),
        "caption": Head("Caption", 4),
        "source": Head("Source", 4.4),
    }
    for column in printed.columns:
        heads[f"cell {column.id}"] = Head(f"({column.number})\n{column.heading}", 1.3, "center")
        if column.factor_heading or any(column.id in line.factors for line in printed.lines):
            heads[f"factor {column.id}"] = Head(column.factor_heading or "Factor", 0.95, "right")
    entries: dict[str, KeyedRow] = {}
    headings: Counter[str] = Counter()
    gaps = _gaps(rules, page)
    for line in printed.lines:
        if line.id in gaps:
            entries[f"gap {line.id}"] = KeyedRow({"number": gaps[line.id]}, "gap")
        # Keyed by its words, so that it stays put when a line is inserted beneath it.
        if line.heading:
            headings[line.heading] += 1
            key = f"heading {headings[line.heading]} {line.heading}"
            entries[key] = KeyedRow({"number": line.heading}, "heading")
        entries[line.id] = KeyedRow(
            _line_cells(rules, page.lines[line.id], line),
            evidence=tuple(_line_evidence(rules, page, page.lines[line.id])),
            anchor=line_anchor(page.id, line.id),
        )
    items: Items = {"lines": KeyedTable(heads, entries)} if entries else {}
    items |= blank_notes(rules, page)
    for mark, text in printed.footnotes.items():
        evidence = (page.footnotes[mark].evidence,) if mark in page.footnotes else ()
        items[f"footnote {mark}"] = Passage(f"{mark} {text}", "note", evidence)
    return items


def _gaps(rules: Ruleset, page: Page) -> dict[str, str]:
    """By the id of the line after them, the NAIC's lines that our page has never had."""

    def skipped(of: Page) -> dict[str, range]:
        numbers = [("", 0), *((n.id, number_order(n.number)[0]) for n in of.lines.values())]
        return {id_: range(last + 1, number) for (_, last), (id_, number) in pairwise(numbers)}

    at_first = skipped(rules.origin[page.id]) if page.id in rules.origin else {}
    gaps = {}
    pairs = pairwise(page.lines.values())
    unsure = {line.id for last, line in pairs if last.our_number or line.our_number}
    for id_, missing in skipped(page).items():
        if missing and at_first.get(id_):
            lines = f"Lines ({missing[0]}) to ({missing[-1]}) are"
            lines = f"Line ({missing[0]}) is" if len(missing) == 1 else lines
            lines = "The lines of detail are" if missing.stop == _TOTAL_LINE else lines
            lines = "Any other lines here are" if id_ in unsure else lines
            gaps[id_] = f"{lines} left out of this copy"
    return gaps


def _cell_marks(rules: Ruleset, stated: Line, line: PrintedLine) -> dict[str, str]:
    """How each amount reaches the NAIC's blank, which fills in many that are inputs to us."""
    marks = {}
    for at, (column, kind) in enumerate(line.cells.items()):
        cell = index_of(rules).cells.get(stated.cells.get(column, ""))
        # The Source speaks of the line's first amount.
        source = (cell.source if cell else "") if at else line.source
        page = re.match(rules.formula.page_pattern, source)
        if kind != "entered":
            marks[column] = kind
        elif _BY_HAND.search(source):
            marks[column] = ENTERED
        elif page or _STATEMENT.match(source):
            marks[column] = f"from {page[0] if page else 'statement'}"
        elif (cell and cell.entry == "either") or re.match(r"Lines? \(", source):
            marks[column] = "calculated"
        else:
            marks[column] = ENTERED
    return marks


def _line_cells(rules: Ruleset, stated: Line, line: PrintedLine) -> dict[str, str]:
    return {
        "number": f"({line.number})",
        "caption": f"{line.caption} {line.mark}".strip(),
        "source": line.source,
        **{f"cell {column}": mark for column, mark in _cell_marks(rules, stated, line).items()},
        # A dagger struck through would look like a double dagger, so it never stands alone.
        **{
            f"factor {column}": f"tiered {factor}" if factor == TIERED_MARK else factor
            for column, factor in line.factors.items()
        },
    }


def _line_evidence(rules: Ruleset, page: Page, line: Line) -> Iterable[Evidence]:
    index = index_of(rules)
    yield line.evidence
    yield from (page.cells[id_].evidence for id_ in line.cells.values() if id_ in page.cells)
    for id_ in line.factors.values():
        yield index.factor_or_tiers(id_).evidence
    if line.field:
        yield index.fields[line.field].evidence
