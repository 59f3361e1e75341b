"""What a page calculates with, and neither its blank nor its instructions print."""

from collections.abc import Iterator

from rbcrules.documents.pages.items import Head, Items, KeyedRow, KeyedTable, Passage
from rbcrules.rules.formula.parser import parse
from rbcrules.rules.formula.tree import Node
from rbcrules.rules.model import parts
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.index import Spot
from rbcrules.rules.model.line_shorthand import column_formula
from rbcrules.rules.model.printed import (
    bands_in_words,
    caption_of,
    correlations_in_words,
    formula_in_words,
    lookup_in_words,
    printed_page,
    schedule_in_words,
    tax_in_words,
)
from rbcrules.rules.model.ruleset import Page, Ruleset
from rbcrules.rules.model.wording import Wording

HEADING = "Behind the blank: inputs, formulas and checks that it does not print"
HEADS = {"item": Head("Item", 3.4), "kind": Head("Kind", 1.3), "rule": Head("Source or rule", 6)}
_TYPES = {
    "amount": "An amount",
    "flag": "Yes or No",
    "text": "Text",
    "number": "A number",
    "cusip": "A CUSIP",
}

# The part, what to call it, its kind and its rule.
Working = tuple[parts.Part, str, str, str]


def workings(rules: Ruleset, page: Page) -> Items:
    reader = _Reader(rules, page)
    entries = {
        f"{type(part).__name__} {part.id}": KeyedRow(
            dict(zip(HEADS, cells, strict=True)),
            evidence=(part.evidence,),
            id=part.id,
            anchor=f"{page.id}-{part.id}",
        )
        for found in reader.in_order
        for part, *cells in found()
    }
    heading = Passage(HEADING, "heading")
    return {"heading": heading, "workings": KeyedTable(HEADS, entries)} if entries else {}


class _ExactWording(Wording):
    """Calls an amount off the blank by its caption, since many share one source.

    It names the column wherever there is a choice, and another page by its id alone.
    """

    def locate(self, node: Node) -> tuple[str, str] | None:
        if node.kind != "cell":
            return super().locate(node)
        if not (spot := self.index.spot_on(node.value, self.page) or self.index.home(node.value)):
            return None
        page = "" if spot.page.id == self.page else f"{spot.page.id} "
        column = f"Column ({spot.column.number}) " if len(spot.page.columns) > 1 else ""
        return page + column, spot.line.printed_number

    def spell_out(self, node: Node) -> Node | str:
        caption = self.index.cells[node.value].caption if node.kind == "cell" else ""
        return f"“{self.text(caption)}”" if caption else super().spell_out(node)


class _Reader:
    def __init__(self, rules: Ruleset, page: Page) -> None:
        self.rules, self.page, self.graph = rules, page, graph_of(rules)
        self.wording = Wording(rules, page.id)
        self.sources = {line.id: line.source for line in printed_page(rules, page.id).lines}
        self.in_order = (
            self.formulas,
            self.cells,
            self.fields,
            self.figures,
            self.functions,
            self.checks,
        )
        self.instructions = " ".join(paragraph.text for paragraph in page.paragraphs.values())

    def words(self, formula: Node | None) -> str:
        return _ExactWording(self.rules, self.page.id).formula(formula) if formula else ""

    def name(self, part: parts.Cell | parts.Factor) -> str:
        return self.wording.text(part.caption) or part.id.replace("_", " ").capitalize()

    def is_printed(self, id_: str, line: parts.Line | None) -> bool:
        """Whether the line's Source gives this formula."""
        return bool(line and formula_in_words(self.rules, id_) in self.sources.get(line.id, ""))

    def formulas(self) -> Iterator[Working]:
        for id_, spot in self.graph.index.printed:
            cell = self.page.cells.get(id_)
            if not cell or not cell.formula or spot != self.graph.index.home(id_):
                continue
            if not _follows_from_column(cell, spot) and not self.is_printed(id_, spot.line):
                place = f"Column ({spot.column.number}) Line ({spot.line.printed_number})"
                yield cell, place, _kind(cell), self.words(self.graph.formulas[id_])

    def cells(self) -> Iterator[Working]:
        for cell in self.page.cells.values():
            if cell.id not in self.graph.written_out and not self.graph.index.home(cell.id):
                source = self.wording.text(cell.source) or _TYPES.get(cell.unit, "")
                formula = self.words(self.graph.formulas.get(cell.id))
                rule = "; calculated as ".join(filter(None, [source, formula]))
                yield cell, self.name(cell), _kind(cell), rule

    def fields(self) -> Iterator[Working]:
        for field in self.page.fields.values():
            if not field.required and self.is_printed(field.id, self.graph.index.line_of(field.id)):
                continue
            words = self.words(self.graph.formulas.get(field.id))
            rule = words or _TYPES.get(field.type) or f"One of {', '.join(field.choices)}"
            if condition := self.graph.required.get(field.id):
                is_always = condition.kind == "number"
                rule += "; required" if is_always else f"; required if {self.words(condition)}"
            kind = "Calculated" if words else "Entered"
            schedule = self.graph.index.schedules[field.schedule]
            if schedule.group and not words:
                kind, rule = "Calculated", "What the rows are grouped by"
            yield field, f"{field.caption}, on each row of {schedule.caption}", kind, rule

    def figures(self) -> Iterator[Working]:
        page = self.page
        tabled = {paragraph.table for paragraph in page.paragraphs.values()}
        printed = {factor for line in page.lines.values() for factor in line.factors.values()}
        entries = {entry for lookup in page.lookups.values() for entry in lookup.entries.values()}
        printed |= {id_ for id_ in entries & page.factors.keys() if not page.factors[id_].caption}
        for matrix in page.matrices.values():
            printed |= {pair[2] for pair in matrix.pairs}
            if matrix.id not in tabled:
                pairs = correlations_in_words(matrix, self.graph.index)
                yield matrix, matrix.caption, "Correlations", pairs
        for factor in page.factors.values():
            if factor.id not in printed:
                yield factor, self.name(factor), "Factor", factor.value
        for lookup in page.lookups.values():
            yield lookup, lookup.caption, "Factor table", lookup_in_words(lookup, self.graph.index)
        for schedule in page.schedules.values():
            words = schedule_in_words(schedule, self.graph.index)
            yield schedule, schedule.caption, "Schedule", words
        for tax in page.taxes.values():
            yield tax, caption_of(self.rules, tax.id), "Tax effect", tax_in_words(self.rules, tax)
        for tiers in page.tiers.values():
            if tiers.id not in tabled:
                yield tiers, tiers.caption, "Factor table", bands_in_words(tiers)

    def functions(self) -> Iterator[Working]:
        for function in self.page.functions.values():
            if (quoted := f"{{formula:{function.id}}}") not in self.instructions:
                words = Wording(self.rules, self.page.id).text(quoted)
                yield function, function.caption, "Shared formula", words

    def checks(self) -> Iterator[Working]:
        for check in self.page.checks.values():
            outcome = "Required" if check.refuse else "Expected"
            rule = f"{outcome}: {self.words(self.graph.formulas[check.id])}"
            yield check, self.wording.text(check.message), "Check", rule


def _kind(cell: parts.Cell) -> str:
    if not cell.formula:
        return "Entered"
    return "Entered or calculated" if cell.entry else "Calculated"


def _follows_from_column(cell: parts.Cell, spot: Spot) -> bool:
    """Whether it is just its column's formula, or else the line's amount times its factor."""
    line, columns = spot.line, list(spot.page.columns)
    if spot.column.formula:
        usual = [column_formula(spot.column.formula, columns, line.cells, line.factors)]
    else:
        usual = [f"{line.cells[c]} * {id_}" for c, id_ in line.factors.items() if c in line.cells]
    return any(parse(cell.formula) == parse(formula) for formula in usual if formula)
