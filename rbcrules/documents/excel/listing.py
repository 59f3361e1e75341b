"""Lists the cells and schedule fields of several rulesets for a person to fill in."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from rbcrules.common.display import LEVEL_NAMES
from rbcrules.common.grid import Grid
from rbcrules.documents.excel.sheets import YES_NO, Box, Style
from rbcrules.engine.rbc_amounts import rbc_amounts
from rbcrules.rules.model import parts
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.printed import caption_of, printed_page, source_of
from rbcrules.rules.model.ruleset import Ruleset

HEADINGS = ("Page", "Line", "Column", "Caption", "Source", "Unit")
WIDTHS = (8, 8, 7, 46, 32, 14)
CHOICES = {"flag": YES_NO, "level": tuple(LEVEL_NAMES.values())}
RBC_ADVICE = "Enter the RBC requirement that the Source gives, not the amount of the holding."
_UNITS = {"flag": "Yes or No", "thousands": "Thousands", "count": "Number"}


class Item(NamedTuple):
    """A cell, as the first ruleset that lists it prints it. Off the blank it has no line."""

    id: str
    page: str = ""
    line: str = ""
    column: str = ""
    caption: str = ""
    source: str = ""
    unit: str = "dollars"
    is_rbc: bool = False
    has_detail: bool = False

    @property
    def unit_words(self) -> str:
        return "Dollars of RBC" if self.is_rbc else _UNITS.get(self.unit, self.unit.capitalize())

    def boxes(self) -> list[Box]:
        """Under `HEADINGS`."""
        address = (Box(text, unit="text") for text in (self.page, self.line, self.column))
        return [
            *address,
            Box(self.caption),
            Box(self.source, "faint"),
            Box(self.unit_words, "faint"),
        ]

    def entry(self, value: str | float | None = None, style: Style = "input") -> Box:
        return Box(value, style, self.unit, choices=CHOICES.get(self.unit, ()))


def items_by_page(
    rulesets: Sequence[Ruleset], is_wanted: Callable[[Ruleset, parts.Cell], bool]
) -> dict[str, list[Item]]:
    """Each wanted cell once, in the order of the report. A page's unprinted cells come last."""
    found: dict[str, Item] = {}
    for rules in rulesets:
        index = index_of(rules)
        at_home = [id_ for id_, spot in index.printed if index.spot(id_) == spot]
        for id_ in (*at_home, *index.cells):
            if id_ not in found and is_wanted(rules, index.cells[id_]):
                found[id_] = item_of(rules, id_)
    return by_page(found.values())


def by_page(items: Iterable[Item]) -> dict[str, list[Item]]:
    pages: dict[str, list[Item]] = {}
    for item in sorted(items, key=_printed_order):
        pages.setdefault(item.page, []).append(item)
    return pages


def _printed_order(item: Item) -> tuple[object, ...]:
    return item.page, not item.line, item.line and parts.number_order(item.line)


@lru_cache(maxsize=8192)
def item_of(rules: Ruleset, id_: str) -> Item:
    index = index_of(rules)
    spot = index.spot(id_)
    address = spot.printed_address.split(":") if spot else (index.owners[id_].id, "", "")
    page, line, column = address
    words = caption_of(rules, id_), source_of(rules, id_)
    cell, is_rbc = index.cells[id_], id_ in rbc_amounts(rules)
    return Item(id_, page, line, column, *words, cell.unit, is_rbc, bool(cell.formula))


def caption(rulesets: Sequence[Ruleset], id_: str) -> str:
    """A part's caption in the first of the rulesets that has it."""
    return caption_of(next(rules for rules in rulesets if id_ in index_of(rules).owners), id_)


def as_filed(rulesets: Sequence[Ruleset], item: Item) -> Item:
    """An RBC amount that has detail, as the tax page prints it: a filing lists them all there."""
    rules = next(rules for rules in rulesets if item.id in index_of(rules).cells)
    spots = index_of(rules).spots.get(item.id, ()) if item.is_rbc and item.has_detail else ()
    spot = next((spot for spot in spots if spot.page.taxes), None)
    if spot is None or spot.page.id == item.page:
        return item
    line = next(ln for ln in printed_page(rules, spot.page.id).lines if ln.id == spot.line.id)
    page, number, column = spot.printed_address.split(":")
    return item._replace(
        page=page, line=number, column=column, caption=line.caption, source=line.source
    )


def page_title(rulesets: Sequence[Ruleset], page: str) -> str:
    return next(f"{page} {rules.pages[page].title}" for rules in rulesets if page in rules.pages)


def entered_fields(rulesets: Sequence[Ruleset]) -> dict[str, list[parts.Field]]:
    """By schedule, the fields that any of the rulesets asks for."""
    schedules: dict[str, dict[str, parts.Field]] = {}
    for field in (field for rules in rulesets for field in index_of(rules).entered_fields()):
        known = schedules.setdefault(field.schedule, {}).setdefault(field.id, field)
        choices = tuple(dict.fromkeys((*known.choices, *field.choices)))
        schedules[field.schedule][field.id] = known._replace(choices=choices)
    return {name: list(fields.values()) for name, fields in schedules.items()}


def field_entry(field: parts.Field, value: str | float | bool | None = None) -> Box:
    if field.type == "flag":
        return Box(value if value is None else YES_NO[not value], "input", "text", choices=YES_NO)
    return Box(value, "input", field_unit(field) or "text", choices=field.choices)


def field_unit(field: parts.Field) -> str:
    """How a field's figure is shown. Text has no unit."""
    return {"amount": "dollars", "number": "number", "flag": "flag"}.get(field.type, "")


def large_schedules(rulesets: Sequence[Ruleset]) -> set[str]:
    return {id_ for rules in rulesets for id_, s in index_of(rules).schedules.items() if s.large}


def field_width(field: parts.Field) -> float:
    return (
        30 if field.type == "text" else max(15, *(len(n) + 3 for n in (field.name, *field.choices)))
    )


def identity_rows(header: Sequence[str], name: str, code: str, year: str) -> list[list[Box]]:
    """The rows, under `header`, in which a company's name, NAIC code and year are typed."""
    rows = []
    for id_, caption, value in (
        ("company", "Company name", name),
        ("naic_code", "NAIC company code", code),
        ("year", "Year-end of the figures", year),
    ):
        row = [Box("")] * header.index("Name")
        row[header.index("Caption")] = Box(caption)
        rows.append([*row, Box(id_, "faint"), Box(value or None, "input", "text")])
    return rows


def as_grid(header: Sequence[str], rows: Iterable[Sequence[Box]]) -> Grid:
    """The rows' values for a CSV file. A row of one cell, a heading, goes in the Caption column."""
    margin = [Box()] * header.index("Caption")
    placed = (row if len(row) > 1 else [*margin, *row] for row in rows)
    values = ([box.value for box in row] + [None] * (len(header) - len(row)) for row in placed)
    return Grid("Company", header, list(values))


def is_asked(cell: parts.Cell) -> bool:
    return cell.is_entered or bool(cell.needs)
