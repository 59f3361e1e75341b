"""What a ruleset says of each name that a formula can use."""

from functools import lru_cache
from itertools import chain
from typing import Any, NamedTuple

from rbcrules.rules.formula.parser import parse
from rbcrules.rules.model.index import Index
from rbcrules.rules.model.ruleset import Page


class FieldType(NamedTuple):
    is_text: bool
    choices: tuple[str, ...]


class Definition(NamedTuple):
    """A shared function, without its words."""

    parameters: tuple[tuple[str, str], ...]
    formula: str


class Names(dict[Any, Any]):
    """A bare id gives `cell`, `factor` or `tiers`. Other keys are tuples that begin with a kind.

    What the ruleset lacks is None. Answers are plain values, so two rulesets' can be compared.
    """

    def __init__(self, index: Index) -> None:
        self.index = index
        for kind, ids in (("tiers", index.tiers), ("factor", index.factors), ("cell", index.cells)):
            self.update(dict.fromkeys(ids, kind))
        for id_, field in index.fields.items():
            self["field", id_] = FieldType(field.is_text, field.choices)
        for id_, function in index.functions.items():
            self["function", id_] = Definition(function.parameters, function.formula)
        for id_, schedule in index.schedules.items():
            self["group", id_] = schedule.group
        for id_, lookup in index.lookups.items():
            self["lookup", id_] = lookup.entries
        # An unrounded cell that is exactly one call is cited, not repeated, where a function
        # on its page makes that call: LR031 line (69) then reads from the credit and equity lines.
        for cell in index.cells.values():
            if not cell.round and cell.formula and (call := parse(cell.formula)).kind == "call":
                names = tuple(arg.value if arg.kind == "name" else "" for arg in call.args)
                self["call", call.value, names, index.owners[cell.id].id] = cell.id

    def __missing__(self, key: Any) -> Any:
        self[key] = self._lines(*key[1:]) if key[0] == "lines" else None
        return self[key]

    def _lines(self, first: str, last: str, page: str) -> tuple[tuple[str, bool], ...]:
        """Each cell of a column from one to another, and whether its line is deducted.

        The stretch is on the formula's page, or else the nearest before it that prints both ends,
        or else the page that defines the first.
        """
        pages = self.index.pages
        earlier = (pages[id_] for id_ in reversed(pages) if id_ < page)
        tried = chain([pages.get(page)], earlier, [self.index.owners.get(first)])
        found = (_stretch(each, first, last) for each in tried if each and first in each.places)
        return next(filter(None, found), ())


@lru_cache(maxsize=2048)
def _stretch(page: Page, first: str, last: str) -> tuple[tuple[str, bool], ...]:
    start, end = page.places.get(first), page.places.get(last)
    if not start or not end or start[1] != end[1]:
        return ()
    column, lines = start[1], list(page.lines.values())[start[0] : end[0] + 1]
    return tuple((line.cells[column], line.deducted) for line in lines if column in line.cells)
