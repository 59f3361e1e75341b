"""A result's values in the order of the printed report, for Python and for JSON."""

from collections.abc import Container, Iterable, Mapping
from functools import lru_cache
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple

from rbcrules.engine.json_numbers import JsonNumber, json_number
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.parts import bare_number
from rbcrules.rules.model.ruleset import Ruleset


class LineValue(NamedTuple):
    """A printed cell. `line` has no brackets or leading zeros."""

    page: str
    line: str
    column: str
    id: str
    value: float | None

    @property
    def part(self) -> str:
        """The cell, or for a row's `SCHEDULE.2.FIELD` the field `SCHEDULE.FIELD`."""
        schedule, *rest = self.id.split(".")
        return ".".join([schedule, *rest[1:]])


def printed_lines(
    rules: Ruleset, values: Mapping[str, float | None], repeated: Iterable[LineValue]
) -> list[LineValue]:
    """A page's `repeated` lines, which are its rows, come before its totals."""
    lines = (line._replace(value=values[line.id]) for line in _blank_lines(rules))
    return sorted([*repeated, *lines], key=attrgetter("page"))


def lines_to_json(
    rules: Ruleset, values: Mapping[str, JsonNumber], repeated: Iterable[LineValue]
) -> list[dict[str, Any]]:
    """As `printed_lines`. Copying a blank line is several times as quick as building one."""
    blanks, ids = _blank_json(rules)
    lines = list(map(dict.copy, blanks))
    for line, id_ in zip(lines, ids, strict=True):
        line["value"] = values[id_]
    ours = index_of(rules).our_numbers
    return sorted([*(_to_json(line, ours) for line in repeated), *lines], key=itemgetter("page"))


def _to_json(line: LineValue, ours: Container[tuple[str, str]]) -> dict[str, Any]:
    found = {**line._asdict(), "value": json_number(line.value)}
    return {**found, "our_number": True} if line[:2] in ours else found


@lru_cache(maxsize=64)
def _blank_lines(rules: Ruleset) -> list[LineValue]:
    return [
        LineValue(spot.page.id, bare_number(spot.line.number), spot.column.number, cell, None)
        for cell, spot in index_of(rules).printed
    ]


@lru_cache(maxsize=64)
def _blank_json(rules: Ruleset) -> tuple[list[dict[str, Any]], list[str]]:
    lines, ours = _blank_lines(rules), index_of(rules).our_numbers
    return [_to_json(line, ours) for line in lines], [line.id for line in lines]
