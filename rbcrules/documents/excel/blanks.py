"""One ruleset's pages, a sheet each, laid out as the blanks."""

from collections.abc import Iterator
from typing import NamedTuple

from rbcrules.common.display import UNKNOWN
from rbcrules.documents.excel import listing
from rbcrules.documents.excel.factors import Factors
from rbcrules.documents.excel.formulas import Formulas, Places
from rbcrules.documents.excel.sheets import Box, Place, Sheet, Style, figure_heading
from rbcrules.documents.excel.totals import Totals
from rbcrules.engine.reconciliation import NOT_ESTIMATED
from rbcrules.engine.repeated_lines import column_number
from rbcrules.engine.result import Result
from rbcrules.engine.run import Run
from rbcrules.rules.model import parts
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.printed import (
    PrintedLine,
    caption_of,
    field_column,
    formula_in_words,
    printed_page,
    source_of,
)
from rbcrules.rules.model.ruleset import Page

_LEADING = ("Line", "Caption", "Source")
_ALARM_ROW = 2
_WIDEST_NAMES = 70


class _Slot(NamedTuple):
    """A place kept for a `cell`, a `factor`, or a `field` of the row in that `position`."""

    kind: str
    id: str
    position: int = 0


class _Column(NamedTuple):
    id: str
    heading: str
    kind: str = "cell"
    position: int = 0


class Blanks:
    """The pages are laid out first, since a formula needs the place of all that it cites.

    `filing_year` are the formulas of the filing year's rules, if those are shown and are not these.
    """

    def __init__(
        self,
        result: Result,
        run: Run,
        letter: str,
        totals: Totals,
        factors: Factors,
        alarm: Place,
        filing_year: Formulas | None,
    ) -> None:
        self.result, self.rules, self.index = result, result.rules, index_of(result.rules)
        self.letter, self.totals, self.factors, self.alarm = letter, totals, factors, alarm
        self._slots: dict[Place, _Slot] = {}
        self.sheets = {page.id: self._lay_out(page) for page in self.rules.pages.values()}
        plan, self.run = Places(*map(self._places, ("cell", "factor"))), run
        unknown = [id_ for id_ in NOT_ESTIMATED if id_ in result.estimated and result[id_] is None]
        self.formulas = Formulas(totals, run, factors, plan, filing_year, unknown)
        by_name = {sheet.name: sheet for sheet in self.sheets.values()}
        for place, slot in self._slots.items():
            sheet = by_name[place.sheet]
            box = self._box(slot, place)
            formula = box.formula and sheet.formula(box.formula)
            sheet.rows[place.row][place.column] = box._replace(formula=formula)

    def cached(self, id_: str) -> float | str:
        """A cell's value, as its sheet holds it."""
        value = self.result[id_]
        if self.index.cells[id_].unit == "level":
            return self.result.shown(id_)
        return UNKNOWN if value is None else value

    def _places(self, kind: str) -> dict[str, list[Place]]:
        places: dict[str, list[Place]] = {}
        for place, slot in self._slots.items():
            if slot.kind == kind:
                places.setdefault(slot.id, []).append(place)
        for id_, found in places.items():
            owner = self.sheets[self.index.owners[id_].id].name
            found.sort(key=lambda place: place.sheet != owner)
        return places

    def _box(self, slot: _Slot, place: Place) -> Box:
        if slot.kind == "factor":
            value = float(self.index.factors[slot.id].value)
            return Box(value, "figure", "factor", self.factors.factor(self.rules, slot.id).text)
        if slot.kind == "field":
            return self._repeated(slot)
        cell, is_home = self.index.cells[slot.id], place == self.formulas.plan.cells[slot.id][0]
        is_entered = self.result.status(slot.id) in ("entered", "stand-in", "blank")
        style: Style = "entered" if is_home and (is_entered or not cell.formula) else "figure"
        mark = self.result.marks[slot.id] if slot.id in self.result.estimated else ""
        formula = self.formulas.at(slot.id, place)
        return Box(self.cached(slot.id), style, cell.unit, formula, mark=mark)

    def _repeated(self, slot: _Slot) -> Box:
        field = self.index.fields[slot.id]
        value, term = self.totals.schedules.printed(self.rules, field, slot.position)
        style: Style = "entered" if field.is_entered else "figure"
        return Box(value, style, listing.field_unit(field) or "plain", term.text if term else "")

    def _lay_out(self, page: Page) -> Sheet:
        columns, printed = list(self._columns(page)), printed_page(self.rules, page.id)
        widths = [11 if column.kind == "factor" else 17 for column in columns]
        narrow = len(columns) > 5
        sheet = Sheet(
            f"{self.letter} {page.id}".strip(), [9, 52, 34 if narrow else 46, *widths, 36]
        )
        sheet.group = self.factors.rulesets.index(self.rules)
        sheet.alarm = Place(sheet.name, _ALARM_ROW, 0)
        sheet.add_across(f"{page.id} {page.title}", "title")
        sheet.add_across(f"{self.result.name} under the {self.rules.spec} rules")
        sheet.add(sheet.problem(self.alarm.cited(), span=len(sheet.widths)))
        sheet.add_header(*_LEADING, *(figure_heading(c.heading) for c in columns), "Name")
        for line in printed.lines:
            if line.heading:
                sheet.add_across(line.heading, "section")
            self._add_line(sheet, page.lines[line.id], line, columns)
        if unprinted := [id_ for id_ in page.cells if id_ not in self.index.spots]:
            sheet.add_across("Amounts that the blank has no line for", "section")
        for id_ in unprinted:
            self._slots[sheet.next_place(len(_LEADING))] = _Slot("cell", id_)
            source = formula_in_words(self.rules, id_) or source_of(self.rules, id_)
            caption = caption_of(self.rules, id_)
            sheet.add("", caption, Box(source, "faint"), *[""] * len(columns), Box(id_, "faint"))
        for mark, note in printed.footnotes.items():
            sheet.add_across(f"{mark} {note}")
        return sheet

    def _columns(self, page: Page) -> Iterator[_Column]:
        shown = (self.index.fields[line.field] for line in page.lines.values() if line.field)
        repeated = next((self.index.schedules[field.schedule] for field in shown), None)
        for column in page.columns.values():
            if repeated and repeated.repeat and column == field_column(page):
                label = next(iter(self.index.schedule(repeated.id).values())).caption
                for position in range(repeated.printed):
                    is_rest = position == repeated.printed - 1 and not repeated.order
                    number = column_number(page, repeated, position)
                    heading = f"({number})\n{label} {position + 1}{' and Later' * is_rest}"
                    yield _Column(column.id, heading, "field", position)
                continue
            yield _Column(column.id, f"({column.number})\n{column.heading}")
            if column.factor_heading:
                yield _Column(column.id, column.factor_heading, "factor")
        if not page.columns:
            yield _Column("", "Amount")

    def _add_line(
        self, sheet: Sheet, line: parts.Line, printed: PrintedLine, columns: list[_Column]
    ) -> None:
        boxes = [Box()] * len(columns)
        for at, column in enumerate(columns):
            place, factor = sheet.next_place(len(_LEADING) + at), line.factors.get(column.id)
            if column.kind == "factor":
                if factor in self.index.factors:
                    self._slots[place] = _Slot("factor", str(factor))
                elif factor:
                    boxes[at] = Box("Tiered", "faint", "plain")
            elif column.id in line.cells and not column.position:
                self._slots[place] = _Slot("cell", line.cells[column.id])
            elif column.kind == "field" and line.field:
                self._slots[place] = _Slot("field", line.field, column.position)
        ids = [line.field, *map(line.cells.get, printed.cells)]
        names = ", ".join(filter(None, ids))
        caption = f"{printed.caption} {printed.mark}".strip()
        sheet.widths[-1] = max(sheet.widths[-1], min(len(names), _WIDEST_NAMES))
        number = Box(f"({printed.number})", unit="text")
        sheet.add(number, caption, Box(printed.source, "faint"), *boxes, Box(names, "faint"))
