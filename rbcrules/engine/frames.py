"""The answers for many companies as one table, and a result's table as HTML for a notebook."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from rbcrules.common.display import html_table
from rbcrules.common.grid import Figure, Grid, GridValue, Record
from rbcrules.common.tabular import LIBRARIES, Library, Tabular, frame_of
from rbcrules.inputs.company.frames import index_names

Item = TypeVar("Item", bound=Tabular)


class Results(list[Item], Tabular):
    """A result, comparison or sweep for each of the `companies` that were given."""

    def __init__(self, items: Iterable[Item] = (), companies: object = None) -> None:
        super().__init__(items)
        self._library = _library_of(companies)

    def table_rows(self, cells: Sequence[str] = ()) -> Iterator[Record]:
        return (record for item in self for record in item.table_rows(cells))


class Columns(dict[str, Any]):
    """An array for each output, with a value for each row of the `table` that was given."""

    def __init__(self, arrays: Mapping[str, Any], table: Any = None) -> None:
        super().__init__(arrays)
        self._library = _library_of(table)
        self._index = table.index if index_names(table) else None

    def to_frame(self, library: Library = None) -> Any:
        """A pandas frame keeps the index of the one that was given, so that the two join."""
        return frame_of(self, library or self._library, self._index)


def with_change(record: Record, change: Figure, leading: Record | None = None) -> Record:
    """The record with `leading` before its ACL, and the change in ACL after it."""
    items = list(record.items())
    at = list(record).index("acl")
    around = {**(leading or {}), "acl": record["acl"], "acl_change": change}
    marks = filter(None, (str(record["marks"]), change.mark and f"acl_change{change.mark}"))
    return dict(items[:at]) | around | dict(items[at:]) | {"marks": "; ".join(marks)}


def as_html(grid: Grid, notes: Iterable[str], *, sideways: bool = False) -> str:
    """A table for a notebook. `sideways` makes a row of each column."""

    def words(entry: GridValue) -> str:
        return entry.in_full if isinstance(entry, Figure) else str(entry or "")

    rows: list[Sequence[str]] = [grid.header, *([*map(words, row)] for row in grid.rows)]
    header, *body = zip(*rows, strict=True) if sideways else rows
    return html_table(header, body, dict.fromkeys(notes))


def _library_of(data: object) -> str:
    library = type(data).__module__.partition(".")[0]
    return library if library in LIBRARIES else ""
