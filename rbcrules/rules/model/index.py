"""Finds a ruleset's parts by id, and where each is printed."""

from collections import defaultdict
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from rbcrules.rules.model import parts
from rbcrules.rules.model.frozen_map import FrozenMap
from rbcrules.rules.model.ruleset import Page, Ruleset


class Spot(NamedTuple):
    """A place on a blank where a cell is printed."""

    page: Page
    line: parts.Line
    column: parts.Column

    @property
    def address(self) -> str:
        return f"{self.page.id}:{parts.bare_number(self.line.number)}:{self.column.number}"

    @property
    def printed_address(self) -> str:
        """As `address`, with the mark on a line number that is ours. It reads back the same."""
        return f"{self.page.id}:{self.line.short_number}:{self.column.number}"

    @property
    def leads_its_line(self) -> bool:
        """Whether it is the line's first cell: the one that its caption and Source are about."""
        return next(id_ for id_ in self.page.columns if id_ in self.line.cells) == self.column.id


class Index:
    """The parts whose ids are unique across a ruleset. `owners` has the page that defines each."""

    def __init__(self, pages: FrozenMap[Page]) -> None:
        self.pages = pages
        self.owners: dict[str, Page] = {}
        self.cells: dict[str, parts.Cell] = self._gather("cell")
        self.factors: dict[str, parts.Factor] = self._gather("factor")
        self.tiers: dict[str, parts.Tiers] = self._gather("tiers")
        self.matrices: dict[str, parts.Matrix] = self._gather("matrix")
        self.functions: dict[str, parts.Function] = self._gather("function")
        self.fields: dict[str, parts.Field] = self._gather("field")
        self.lookups: dict[str, parts.Lookup] = self._gather("lookup")
        self.schedules: dict[str, parts.Schedule] = self._gather("schedule")
        self.taxes = {tax.id: tax for page in self.pages.values() for tax in page.taxes.values()}
        self.checks: dict[str, parts.Check] = self._gather("check")

    def _gather(self, kind: str) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for page in self.pages.values():
            held = page.parts_of(kind)
            found.update(held.items())
            self.owners.update(dict.fromkeys(held, page))
        return found

    @cached_property
    def printed(self) -> list[tuple[str, Spot]]:
        """Every printed cell, in the order of the report."""
        return [printed for page in self.pages.values() for printed in _printed_on(page)]

    @cached_property
    def spots(self) -> dict[str, list[Spot]]:
        """Where each cell is printed. One that is only copied from page to page has several."""
        spots = defaultdict(list)
        for cell, spot in self.printed:
            spots[cell].append(spot)
        return dict(spots)

    @cached_property
    def field_lines(self) -> dict[str, tuple[Page, parts.Line]]:
        pages = self.pages.values()
        return {ln.field: (page, ln) for page in pages for ln in page.lines.values() if ln.field}

    @cached_property
    def our_numbers(self) -> frozenset[tuple[str, str]]:
        """The page and bare number of each line whose number is ours."""
        return frozenset(
            (page.id, parts.bare_number(line.number))
            for page in self.pages.values()
            for line in page.lines.values()
            if line.our_number
        )

    def printed_number(self, page: str, number: str) -> str:
        """A bare line number, with its mark if it is ours."""
        return parts.OUR_NUMBER_MARK * ((page, number) in self.our_numbers) + number

    def printed_address(self, cell: str) -> str:
        """Where a cell is printed, as people read it. Empty for one that is off the blank."""
        return spot.printed_address if (spot := self.spot(cell)) else ""

    def spot_on(self, cell: str, page: str) -> Spot | None:
        for spot in self.spots.get(cell, ()):
            if spot.page.id == page:
                return spot
        return None

    def home(self, cell: str) -> Spot | None:
        """Where a cell is printed on the page that defines it."""
        return self.spot_on(cell, self.owners[cell].id)

    def spot(self, cell: str) -> Spot | None:
        """A cell's home, or else the first place where it is printed."""
        return self.home(cell) or next(iter(self.spots.get(cell, ())), None)

    def line_of(self, part: str) -> parts.Line | None:
        """The line of its own page that shows this cell or field, or that alone has this factor."""
        if part in self.cells:
            home = self.home(part)
            return home.line if home else None
        if part in self.field_lines:
            return self.field_lines[part][1]
        lines = [ln for ln in self.owners[part].lines.values() if part in ln.factors.values()]
        return lines[0] if len(lines) == 1 else None

    @cached_property
    def tax_factors(self) -> dict[str, str]:
        """Each factor that turns one line's amount into a tax effect, with that amount's cell."""
        found = {}
        for page in (page for page in self.pages.values() if page.taxes):
            for line in page.lines.values():
                for column, factor in line.factors.items():
                    if factor == f"{line.id}_factor" and column in line.cells:
                        found[factor] = line.cells[column]
        return found

    def factor_named(self, name: str) -> str:
        """The id of the tax factor that `LINE_tax_factor` stands for. Any other name is itself."""
        stem = name.removesuffix("_tax_factor")
        ids = (f"{stem}_factor", f"{stem}_pretax_factor") if stem != name else ()
        return (
            name if name in self.factors else next((i for i in ids if i in self.tax_factors), name)
        )

    def factor_or_tiers(self, id_: str) -> parts.Factor | parts.Tiers:
        return self.factors.get(id_) or self.tiers[id_]

    def entered_fields(self) -> list[parts.Field]:
        """The fields that a file may give: none that is calculated, or of a grouped schedule."""
        fields = self.fields.values()
        return [f for f in fields if f.is_entered and not self.schedules[f.schedule].group]

    def schedule(self, name: str) -> dict[str, parts.Field]:
        """A schedule's fields, by name."""
        return {field.name: field for field in self.fields.values() if field.schedule == name}


@lru_cache(maxsize=256)
def _printed_on(page: Page) -> list[tuple[str, Spot]]:
    return [
        (line.cells[column.id], Spot(page, line, column))
        for line in page.lines.values()
        for column in page.columns.values()
        if column.id in line.cells
    ]


@lru_cache(maxsize=64)
def index_of(rules: Ruleset) -> Index:
    return Index(rules.pages)
