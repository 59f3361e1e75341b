"""How the names in a company file are matched to cells."""

import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import NamedTuple
from zlib import crc32

from attrs import field, frozen

from rbcrules.common.regex import regex

_LONGEST_SHEET_NAME = 31
# Excel keeps History for itself.
_OUR_SHEETS = "summary|inputs|factors|checks|workings|company|read me|history"
_NOT_ALPHANUMERIC = regex(r"[\W_]+")


@lru_cache(maxsize=8192)
def squash(name: str) -> str:
    """The form in which names are compared, so that `C-1o`, `C1O` and `c1o` are one name."""
    return _NOT_ALPHANUMERIC.sub("", name.casefold())


def sheet_name(schedule: str, suffix: str = "") -> str:
    """The name of a schedule's sheet, which must fit Excel and differ from our other sheets'."""
    name = schedule.replace("_", " ").capitalize()
    is_taken = re.fullmatch(rf"{_OUR_SHEETS}|(?:[a-z] )?lr\d+", name, re.IGNORECASE)
    name, room = f"{name}{' rows' if is_taken else ''}", _LONGEST_SHEET_NAME - len(suffix)
    if len(name) > room:
        # Long ids may begin alike, so the name ends in a code for the whole.
        name = f"{name[: room - 7].rstrip()} {crc32(schedule.encode()) % 16**6:06x}"
    return name + suffix


class Address(NamedTuple):
    """A printed cell: `LR025-A`, line `46b` without brackets or leading zeros, and column.

    An empty column means the line's first.
    """

    page: str
    line: str
    column: str

    def __str__(self) -> str:
        return ":".join(self).rstrip(":")


class FieldType(NamedTuple):
    """A schedule's field: its type, its choices and its other headings, best first.

    The types are `text`, `amount`, `number`, `flag`, `choice`, `cusip` and `designation`.
    """

    kind: str
    choices: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()


@frozen
class Vocabulary:
    """Every name that a company file may use.

    `units` maps a cell id to `dollars`, `thousands`, `count`, `factor`, `ratio`, `flag` or `level`.
    `locate` gives the id at an address for a file of that year (or of none). It raises
    `CompanyError`, with an empty place, where nothing is printed there, and gives None where the
    file's filing year is not known yet. `captioned` gives the id that a caption typed for a name
    probably means. The `large` schedules are exports, whose other columns are ignored.
    """

    units: Mapping[str, str]
    schedules: Mapping[str, Mapping[str, FieldType]]
    locate: Callable[[Address, int | None], str | None]
    captioned: Callable[[str], str | None] = lambda _: None
    large: frozenset[str] = frozenset()
    _by_squashed: Mapping[str, str] = field(init=False)

    _schedules_by_name: Mapping[str, str] = field(init=False)

    @_schedules_by_name.default
    def _index_schedules(self) -> Mapping[str, str]:
        # Templates from earlier releases have long names cut short.
        cut = [squash(id_[:_LONGEST_SHEET_NAME]) for id_ in self.schedules]
        pairs = zip(cut, self.schedules, strict=True)
        names = {name: id_ for name, id_ in pairs if cut.count(name) == 1}
        return names | {squash(f(id_)): id_ for f in (sheet_name, str) for id_ in self.schedules}

    @_by_squashed.default
    def _index(self) -> Mapping[str, str]:
        return {squash(cell): cell for cell in self.units}

    def cell_named(self, typed: str) -> str | None:
        return self._by_squashed.get(squash(typed))

    def schedule_named(self, typed: str) -> str | None:
        """The schedule with this id, or whose sheet has this name."""
        return self._schedules_by_name.get(squash(typed))
