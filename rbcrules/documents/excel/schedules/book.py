"""Every schedule of a workbook, each on the kind of sheet that suits it."""

from collections.abc import Sequence
from functools import cache

from rbcrules.documents.excel import listing, terms
from rbcrules.documents.excel.factors import Factors
from rbcrules.documents.excel.schedules.entered import EnteredRows
from rbcrules.documents.excel.schedules.grouped import GroupedRows
from rbcrules.documents.excel.schedules.row_sheet import RowSheet, spelt
from rbcrules.documents.excel.schedules.sums import Sums
from rbcrules.documents.excel.sheets import Sheet, saved_value
from rbcrules.documents.excel.terms import NO, YES, Condition, Term
from rbcrules.engine.batch import Batch
from rbcrules.engine.repeated_lines import printed_rows
from rbcrules.inputs.company.names import sheet_name
from rbcrules.rules.formula.tree import Node
from rbcrules.rules.model import parts
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.ruleset import Ruleset


class Schedules:
    """A large schedule with no rows has no sheet, and its sums are zero."""

    def __init__(self, rulesets: Sequence[Ruleset], batch: Batch, factors: Factors) -> None:
        self._factors, self._table = factors, batch.table
        self._rows_under = cache(lambda rules: batch.rows_under(graph_of(rules)))
        self._sheet_of = cache(self._find_sheet)
        self._printed_rows = cache(printed_rows)
        self._spelt = cache(spelt)
        self._entered: dict[str, EnteredRows] = {}
        self._sums: dict[str, Sums] = {}
        self._grouped: dict[tuple[object, ...], GroupedRows] = {}
        large = listing.large_schedules(rulesets)
        for name, fields in listing.entered_fields(rulesets).items():
            rows = batch.table.rows.get(name, [])
            if name not in large:
                self._entered[name] = EnteredRows(name, fields, rows, factors, self._rows_under)
            elif rows:
                self._sums[name] = Sums(name, len(rows), factors, self._rows_under)
        for rules in dict.fromkeys(rulesets):
            self._include(rules)

    def total(self, rules: Ruleset, node: Node, owner: str) -> Term:
        """A `sum` in the formula of the cell or check `owner`."""
        sheet = self._sheet_of(rules, node.value)
        return sheet.total(rules, node, owner) if sheet else terms.ZERO

    def feeds(self, rules: Ruleset, node: Node, owner: str) -> Condition:
        """Whether any row falls under a `sum`."""
        sheet = self._sheet_of(rules, node.value)
        return sheet.feeds(rules, node, owner) if sheet else NO

    def answers(self, rules: Ruleset, node: Node) -> Condition:
        """As `rows_answer`: whether a complete schedule settles a `sum`, if only at zero."""
        graph = graph_of(rules)
        fields = map(graph.index.fields.__getitem__, graph.fields_within(node))
        flags = (self._has(f.schedule, f.name) for f in fields if f.optional and f.type == "flag")
        sources = _sources(rules, node.value) or [node.value]
        return terms.all_of([terms.any_of(map(self._has, sources)), *flags])

    def printed(
        self, rules: Ruleset, field: parts.Field, position: int
    ) -> tuple[float | str, Term | None]:
        """A field in one column of a repeated page, and its formula if the rows are on a sheet."""
        sheet = self._sheet_of(rules, field.schedule)
        value = self._printed_value(rules, field, position)
        return value, sheet.printed(rules, field, position) if isinstance(sheet, RowSheet) else None

    def _printed_value(self, rules: Ruleset, field: parts.Field, position: int) -> float | str:
        rows, node = self._rows_under(rules), Node("field", field.id)
        if not rows.owners(field.schedule):
            return ""
        labelled = list(self._printed_rows(rows, rows.index.schedules[field.schedule]).items())
        if position >= len(labelled):
            return ""
        label, members = labelled[position]
        if field.is_text:
            return "" if label == "rest" else self._spelt(rows, field.schedule, node)[members[0]]
        values = rows.values(field.schedule, node)
        return saved_value(sum(values[at] for at in members))

    def fill(self) -> list[tuple[Sheet, Condition]]:
        """Draws the sheets, once every formula is made. Each comes with its problem condition."""
        sheets: list[RowSheet | Sums] = [
            *self._sums.values(),
            *self._entered.values(),
            *self._grouped.values(),
        ]
        return [(each.sheet, each.fill()) for each in sheets]

    def warnings(self) -> list[tuple[Condition, str]]:
        return [
            (each.is_stale(), f"A sum on {each.sheet.name} has not followed a changed factor.")
            for each in self._sums.values()
        ]

    def remarks(self) -> list[str]:
        return [
            f"The {name} are not listed here: their sums by line are on {each.sheet.name}."
            for name, each in self._sums.items()
        ]

    def _include(self, rules: Ruleset) -> None:
        for name in index_of(rules).schedules:
            sheet = self._sheet_of(rules, name)
            if isinstance(sheet, RowSheet):
                sheet.include(rules)
            for source in filter(None, map(self._entered.get, _sources(rules, name))):
                source.advice = "For more, add them to the file and write the workbook again."
                if isinstance(sheet, Sums):
                    source.summed_on = sheet.sheet.name
        for sums in self._sums.values():
            names = index_of(rules).schedules
            sums.include(rules, {name for name in names if self._sheet_of(rules, name) is sums})

    def _find_sheet(self, rules: Ruleset, name: str) -> RowSheet | Sums | None:
        if not (keys := index_of(rules).schedules[name].group):
            return self._entered.get(name) or self._sums.get(name)
        sources = []
        for key, source in zip(keys, _sources(rules, name), strict=True):
            sheet = self._sheet_of(rules, source)
            if isinstance(sheet, Sums):
                return sheet
            if sheet:
                sources.append((sheet, sheet.column(rules, Node("field", key), "")))
        if not sources:
            return None
        # Rulesets that group by the same columns share a sheet.
        grouping = name, *((sheet, column.number) for sheet, column in sources)
        if grouping not in self._grouped:
            twins = sum(other.name == name for other in self._grouped.values())
            title = sheet_name(name, f" {twins + 1}" if twins else "")
            self._grouped[grouping] = GroupedRows(
                name, title, rules, sources, self._factors, self._rows_under
            )
        return self._grouped[grouping]

    def _has(self, schedule: str, field: str = "") -> Condition:
        if sheet := self._entered.get(schedule):
            return sheet.has(field)
        holds = f"{schedule}.{field}" in self._table.fields if field else schedule in self._sums
        return YES if holds else NO


def _sources(rules: Ruleset, schedule: str) -> list[str]:
    return [key.partition(".")[0] for key in index_of(rules).schedules[schedule].group]
