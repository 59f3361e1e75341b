"""Lays a company out as a file that reads straight back, with where each amount came from."""

from collections.abc import Iterator
from typing import Any

from rbcrules.catalog.selection import select
from rbcrules.common.display import listed
from rbcrules.common.grid import Grid
from rbcrules.documents.excel import listing
from rbcrules.documents.excel.listing import Item
from rbcrules.documents.excel.schedules.form import schedule_form
from rbcrules.documents.excel.sheets import YES_NO, Box, Sheet
from rbcrules.engine.result import json_number
from rbcrules.errors import Fault, OutputError
from rbcrules.inputs.company.estimates import ESTIMATES, PARTS, RANGE
from rbcrules.inputs.company.gaps import Gap, gaps
from rbcrules.inputs.company.memos import CEDED_MULTIPLE, MEMO_UNITS, MEMOS
from rbcrules.inputs.company.names import sheet_name
from rbcrules.inputs.company.record import Company
from rbcrules.inputs.company.statements import AS_READ, JUDGEMENT, READ_FROM
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.parts import ACTION_LEVELS
from rbcrules.rules.model.ruleset import Ruleset

_ORIGIN = tuple(key.replace("_", " ").capitalize() for key in (READ_FROM, AS_READ, JUDGEMENT))
HEADER = ("Page", "Line", "Column", "Caption", "Unit", "Name", "Value", *_ORIGIN)
_WIDTHS = (8, 8, 7, 42, 13, 30, 17, 52, 15, 48)
_BLANK_HEADER = (*listing.HEADINGS, "Name", "Value")
_BLANK_WIDTHS = (*listing.WIDTHS, 30, 17)
_FROM_STATEMENT = (
    "Read from the annual statement. Page, Line and Column are those of the RBC blank. Type over "
    "any value that the RBC filing has otherwise."
)
_ESTIMATE = tuple(part.capitalize() for part in PARTS)
_ESTIMATE_WIDTHS = (17, 17, 17, 24, 15, 18, 13, 14, 70, 40, 30, 20)
_ESTIMATED = "An estimate counts only while its Value is blank, so type the amount to replace it."
_SETTINGS = {
    "prefer": "Which to use where totals and detail disagree",
    "rounded_to": "Dollars that the amounts are rounded to",
}
_TO_COMPLETE = (
    "The annual statement does not give these, most important first. Take them from the RBC "
    "filing, and type 0 where there is none. Each is named in a notice until it is filled in."
)


class CompanyFile:
    """`rules` give the captions, and the inputs that are left blank to fill in."""

    def __init__(self, company: Company, rules: Ruleset) -> None:
        self.company, self.rules = company, rules
        self.cells = index_of(rules).cells
        self.gaps = gaps(company, company.year) if company.origins else []

    def data(self) -> dict[str, Any]:
        """For JSON and TOML: flat amounts, then schedules, estimates and origins."""
        amounts: dict[str, Any] = {
            name: value if isinstance(value, bool) else json_number(float(value))
            for name, value in self.company.amounts.items()
        }
        origins = {
            name: {"place": origin.place, AS_READ: json_number(origin.amount)}
            | ({JUDGEMENT: origin.judgement} if origin.judgement else {})
            for name, origin in self.company.origins.items()
        }
        estimates = {name: self._parts(name) for name in self.company.estimates}
        amounts |= {ESTIMATES: estimates} if estimates else {}
        amounts |= self._settings
        return {**self.company, **amounts, **({READ_FROM: origins} if origins else {})}

    @property
    def _settings(self) -> dict[str, str | int]:
        unit = int(self.company.rounded_to)
        settings: dict[str, str | int] = {"rounded_to": unit} if unit > 1 else {}
        return settings | ({"prefer": self.company.prefer} if self.company.prefer else {})

    def _parts(self, name: str) -> dict[str, Any]:
        parts = self.company.estimates[name].parts().items()
        return {part: json_number(v) if isinstance(v, float) else v for part, v in parts}

    def remarks(self) -> list[str]:
        """What the reader of the statement had to say, other than what it lacks."""
        return [notice.message for notice in self.company.notices if notice.code == "statement"]

    def to_fill(self, gap: Gap) -> list[Item]:
        known = (name for name in gap.names if name in self.cells or name in MEMOS)
        return [self._item(name) for name in known]

    def _to_complete(self) -> Iterator[tuple[str, list[Item]]]:
        """Each gap's heading and inputs, with the estimates of its method; then any others."""
        estimates, given = self.company.estimates, self.company.amounts
        named = {name for gap in self.gaps for name in gap.names}
        left = [name for name in estimates if name not in named and name not in given]
        for number, gap in enumerate(self.gaps, 1):
            methods = {estimates[name].method for name in gap.names if name in estimates} - {""}
            beside = [name for name in left if estimates[name].method in methods]
            left = [name for name in left if name not in beside]
            yield self.heading(number, gap), [*self.to_fill(gap), *map(self._item, beside)]
        if left:
            yield "Other estimates" if self.gaps else "Estimates", list(map(self._item, left))

    def _estimate(self, item: Item) -> list[Box]:
        """The boxes under `_ESTIMATE`, which are there only if the company has estimates."""
        parts = self._parts(item.id) if item.id in self.company.estimates else {}
        amounts = [parts.get(part) for part in RANGE]
        if item.id == CEDED_MULTIPLE and all(a is not None and a == round(a, 2) for a in amounts):
            # A whole percentage reads the same whichever decimal mark the file is saved with.
            amounts = [f"{amount:.0%}" for amount in amounts]
        typed = [item.entry(YES_NO[not a] if isinstance(a, bool) else a) for a in amounts]
        rest = [
            Box(parts.get(part), "faint", unit.replace("text", ""))
            for part, unit in PARTS.items()
            if unit
        ]
        return [*typed, *rest] if self.company.estimates else []

    def sheets(self) -> list[Sheet]:
        lists = [self._amounts(), *self._gaps(), self._others()]
        return [*lists, *self._schedules()]

    def grid(self) -> Grid:
        """One table, which has no place for a schedule."""
        if held := [name for name, rows in self.company.schedules.items() if rows]:
            cause = f"a CSV file cannot hold the company's {listed(held)} too"
            raise OutputError(Fault("", cause, "Write it as XLSX, TOML or JSON."))
        amounts = self._amounts()
        rows = amounts.rows[amounts.frozen :]
        for heading, items in self._to_complete():
            rows += [[Box(heading)], *map(self._row, items)]
        return listing.as_grid(self._header, rows)

    @property
    def _header(self) -> tuple[str, ...]:
        return (*HEADER, *_ESTIMATE) if self.company.estimates else HEADER

    def _item(self, name: str) -> Item:
        if name in self.cells:
            return listing.item_of(self.rules, name)
        if name in index_of(latest := select("latest")).cells and name in self.company.estimates:
            return listing.item_of(latest, name)
        return Item(name, caption=MEMOS.get(name, ""), unit=MEMO_UNITS.get(name, "plain"))

    def _row(self, item: Item) -> list[Box]:
        value = self.company.amounts.get(item.id)
        entry = item.entry(value)
        if value is not None and (isinstance(value, bool) or item.unit == "flag"):
            entry = item.entry(YES_NO[not value])
        elif value is not None and item.unit == "level":
            entry = item.entry(ACTION_LEVELS[int(value)])
        page, line, column, caption, _, unit = item.boxes()
        row = [page, line, column, caption, unit, Box(item.id, "faint"), entry]
        if origin := self.company.origins.get(item.id):
            as_read = Box(origin.amount, "faint", item.unit)
            row += [Box(origin.place, "faint"), as_read, Box(origin.judgement, "faint")]
        if item.id in self.company.estimates:
            row += [*[Box()] * (len(HEADER) - len(row)), *self._estimate(item)]
        return row

    def _amounts(self) -> Sheet:
        company = self.company
        # An estimate that an amount has replaced stays beside it, in case that is deleted.
        has_both = not company.estimates.keys().isdisjoint(company.amounts)
        sheet = Sheet("Company", [*_WIDTHS, *_ESTIMATE_WIDTHS * has_both])
        sheet.add_across("Company inputs", "title")
        sheet.add_across(_FROM_STATEMENT if company.origins else "A blank is zero.")
        sheet.add_header(*HEADER, *_ESTIMATE * has_both)
        year = str(company.year or "")
        sheet.rows += listing.identity_rows(HEADER, company.name, company.naic_code, year)
        for name, value in self._settings.items():
            sheet.add("", "", "", _SETTINGS[name], "", Box(name, "faint"), Box(value))
        for remark in self.remarks():
            sheet.add("", "", "", Box(remark, "alarm"))
        names = [*MEMOS, *company.amounts]
        off_blank = [
            n for n in dict.fromkeys(names) if n in company.amounts and n not in self.cells
        ]
        sheet.rows += [self._row(self._item(name)) for name in off_blank]
        pages = listing.items_by_page([self.rules], lambda _, cell: cell.id in company.amounts)
        for page, items in pages.items():
            sheet.add_across(listing.page_title([self.rules], page), "section")
            sheet.rows += map(self._row, items)
        return sheet

    def heading(self, number: int, gap: Gap) -> str:
        schedules = [name for name in gap.names if index_of(self.rules).schedule(name)]
        is_estimated = not self.company.estimates.keys().isdisjoint(gap.names)
        meanwhile = "It is estimated." if is_estimated else gap.meanwhile
        words = [f"{number}. {gap.what}: {gap.where}. While blank: {meanwhile}", gap.advice]
        if schedules:
            words.append(f"List them, one a row, under {listed(list(map(sheet_name, schedules)))}.")
        return " ".join(filter(None, words))

    def _blank_sheet(self, name: str, remark: str, *, has_estimates: bool = False) -> Sheet:
        sheet = Sheet(name, [*_BLANK_WIDTHS, *_ESTIMATE_WIDTHS * has_estimates])
        sheet.add_across(name, "title")
        sheet.add_across(f'{remark} Where the unit is "Dollars of RBC": {listing.RBC_ADVICE}')
        sheet.add_header(*_BLANK_HEADER, *_ESTIMATE * has_estimates)
        return sheet

    def _add_blanks(self, sheet: Sheet, heading: str, items: list[Item]) -> None:
        sheet.add_across(heading, "section")
        for item in items:
            estimate = self._estimate(item) if len(sheet.widths) > len(_BLANK_WIDTHS) else []
            sheet.add(*item.boxes(), Box(item.id, "faint"), item.entry(), *estimate)

    def _gaps(self) -> Iterator[Sheet]:
        has_estimates = bool(self.company.estimates)
        remarks = [_TO_COMPLETE] * bool(self.gaps) + [_ESTIMATED] * has_estimates
        sheet = self._blank_sheet("To complete", " ".join(remarks), has_estimates=has_estimates)
        groups = list(self._to_complete())
        for heading, items in groups:
            self._add_blanks(sheet, heading, items)
        if groups:
            yield sheet

    def _others(self) -> Sheet:
        sheet = self._blank_sheet(
            "Other inputs", "The rest of the formula's inputs. A blank is zero."
        )
        named = (name for gap in self.gaps for name in gap.names)
        taken = {*self.company.amounts, *self.company.estimates, *named}
        pages = listing.items_by_page(
            [self.rules], lambda _, cell: listing.is_asked(cell) and cell.id not in taken
        )
        for page, items in pages.items():
            self._add_blanks(sheet, listing.page_title([self.rules], page), items)
        return sheet

    def _schedules(self) -> Iterator[Sheet]:
        """With the latest rules' columns too, since last year's figures are run under those."""
        given, rulesets = self.company.schedules, [self.rules, select("latest")]
        for name in dict.fromkeys([*listing.entered_fields([self.rules]), *given]):
            yield schedule_form(name, rulesets, given.get(name, ()))
