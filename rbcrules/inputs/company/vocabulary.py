"""The names that company data may use: those of every shipped ruleset, and of any others named."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from rbcrules.catalog import shipped
from rbcrules.catalog.selection import year_rules
from rbcrules.errors import Advice, CompanyError, Fault, RbcError, suggest
from rbcrules.inputs.company.memos import MEMO_UNITS
from rbcrules.inputs.company.names import Address, FieldType, Vocabulary, squash
from rbcrules.inputs.company.subsidiaries import AFFILIATES, FILE
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.proposal import Edit
from rbcrules.rules.model.ruleset import Ruleset

# Building every shipped ruleset to learn its names would take a fifth of a short run.
SHIPPED_NAMES = Path(__file__).with_name("shipped_names.json")
_SPOKEN = {
    "Authorized Control Level": "acl",
    "Authorized Control Level RBC": "acl",
    "Capital": "tac",
    "Total Adjusted Capital": "tac",
    "Surplus": "capital_and_surplus",
}


def names_in(rulesets: Iterable[Ruleset]) -> dict[str, Any]:
    """The cells' units, the entered fields and the large schedules, as in `SHIPPED_NAMES`."""
    indexes = list(map(index_of, rulesets))
    fields = [field for index in indexes for field in index.entered_fields()]
    return {
        "cells": {id_: cell.unit for index in indexes for id_, cell in index.cells.items()},
        "fields": {field.id: [field.type, field.choices, field.aliases] for field in fields},
        "large": sorted({id_ for i in indexes for id_, each in i.schedules.items() if each.large}),
    }


def vocabulary(*rulesets: Ruleset) -> Vocabulary:
    """A file with no year has its addresses read against the first of `rulesets`."""
    names = tuple((rules.spec, rules.release) for rules in rulesets)
    return _vocabulary(rulesets, (names, shipped.current()))


def _local_years() -> Iterator[Ruleset]:
    """The years in which a proposal that was entered in the workspace can add a name."""
    release = shipped.current()
    entered = (release.in_full(p) for p in release.records if p.is_local and p.version)
    for year in {p.due for p in entered if any(map(_can_name, p.edits))}:
        # A year that cannot be made is refused when it is asked for, and holds up no other.
        with suppress(RbcError):
            yield year_rules(year)


def _can_name(edit: Edit) -> bool:
    return edit.kind in ("line", "cell", "column", "field", "schedule")


@lru_cache(maxsize=16)
def _vocabulary(rulesets: tuple[Ruleset, ...], _names: object) -> Vocabulary:
    """`_names` is in the cache's key since errors name a ruleset, and equal ones differ in name."""
    known = json.loads(SHIPPED_NAMES.read_text(encoding="utf-8"))
    named = names_in([*_local_years(), *rulesets])
    schedules: dict[str, dict[str, FieldType]] = {}
    for id_, (kind, choices, aliases) in (known["fields"] | named["fields"]).items():
        schedule, name = id_.split(".")
        schedules.setdefault(schedule, {})[name] = FieldType(kind, tuple(choices), tuple(aliases))
    schedules[AFFILIATES][FILE] = FieldType("text")

    def locate(address: Address, year: int | None) -> str | None:
        is_known = rulesets or year in shipped.years()
        return cell_at(address, filing_rules(year, rulesets)) if is_known else None

    large = frozenset([*known["large"], *named["large"]])
    units = MEMO_UNITS | known["cells"] | named["cells"]
    return Vocabulary(units, schedules, locate, _captioned, large)


def _captioned(typed: str) -> str | None:
    return _by_caption().get(squash(typed))


@cache
def _by_caption() -> dict[str, str]:
    """The captions that belong to one cell alone, and the names that people use for totals."""
    cells = defaultdict(set)
    for page in year_rules(shipped.INSTALLED.years[-1], None, shipped.INSTALLED).pages.values():
        for line in (line for line in page.lines.values() if line.cells):
            cells[squash(line.caption)].add(next(iter(line.cells.values())))
    unique = {caption: ids.pop() for caption, ids in cells.items() if len(ids) == 1}
    return unique | {squash(name): id_ for name, id_ in _SPOKEN.items()}


def filing_rules(year: int | None, named: Sequence[Ruleset], place: str = "") -> Ruleset:
    """The rules that a file was filled in under: its year's, or else the first named."""
    release = named[0].release if named else shipped.current()
    years = release.years
    if year in years:
        return year_rules(year, None, release)
    if year is not None and not named:
        remedy = f"The years are {years[0]} to {years[-1]}. "
        remedy += Advice("Correct `year`, or choose with --rules.", "correct-year")
        raise CompanyError(Fault(place, f"there are no rules for year-end {year}", remedy))
    return named[0] if named else year_rules(years[-1])


def cell_at(address: Address, rules: Ruleset) -> str:
    """The id of the cell that is printed at an address. A refusal's place is left empty."""

    def refusal(cause: str, remedy: str) -> CompanyError:
        return CompanyError(Fault("", f"under the {rules.spec} rules, {cause}", remedy))

    pages = index_of(rules).pages
    if not (page := pages.get(address.page)):
        remedy = "A page that is not modelled is entered through its amounts on LR030 Column (1)."
        raise refusal(
            f"there is no page {address.page}", f"{remedy} The pages are {', '.join(pages)}."
        )
    lines = page.lines_by_number
    see = Advice(f"`rbcrules show {rules.year} --page {page.id}`", "rulebook") + " lists its lines."
    if not (line := lines.get(address.line)):
        raise refusal(f"{page.id} has no line ({address.line})", suggest(address.line, lines, see))
    cells = {c.number: line.cells[c.id] for c in page.columns.values() if c.id in line.cells}
    if cell := cells.get(address.column or next(iter(cells), "")):
        return cell
    if line.field:
        schedule = line.field.partition(".")[0]
        raise refusal(f"{address} belongs to a schedule", f"Give it as a row of `{schedule}`.")
    cause = f"{page.id} line ({line.printed_number}) has nothing in column ({address.column})"
    raise refusal(cause, f"Its columns are {', '.join(cells)}.")
