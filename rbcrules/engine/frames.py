"""Gives a result's table as a pandas or polars frame, or as HTML for a notebook."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import Any, Literal, TypeVar

from rbcrules.common.display import html_table
from rbcrules.common.grid import Figure, Grid, GridValue, Record, grid_of
from rbcrules.errors import Fault, OutputError
from rbcrules.inputs.company.frames import index_names

Library = Literal["pandas", "polars"] | None
_LIBRARIES = ("pandas", "polars")
_TEXT = ("company", "naic_code", "ruleset", "action_level", "notices")


class Tabular(ABC):
    """An answer that can be set out in rows. Each kind lists its figures once, in `table_rows`."""

    _library = ""

    @abstractmethod
    def table_rows(self, cells: Sequence[str] = ()) -> Iterator[Record]:
        """Each row's typed figures, by heading, with one for each of `cells` too."""

    def records(self, cells: Sequence[str] = ()) -> Iterator[dict[str, Any]]:
        """Each row as plain numbers and text. A figure's range has columns of its own."""
        _, header, rows = grid_of("", self.table_rows(cells)).with_ranges()
        for row in rows:
            values = (each.value if isinstance(each, Figure) else each for each in row)
            yield dict(zip(header, values, strict=True))

    def to_frame(self, library: Library = None, *, cells: Sequence[str] = ()) -> Any:
        """The headline figures and any other `cells`, as a pandas or polars frame."""
        import numpy as np

        records = list(self.records([cells] if isinstance(cells, str) else cells))
        columns: dict[str, Any] = {}
        for heading in records[0] if records else ():
            values = [record[heading] for record in records]
            is_text = heading in _TEXT or any(isinstance(value, str) for value in values)
            is_whole = heading == "year" and None not in values
            columns[heading] = values if is_text or is_whole else np.array(values, dtype=float)
        return _frame(columns, library or self._library)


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
        return _frame(self, library or self._library, self._index)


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
    return library if library in _LIBRARIES else ""


def _frame(columns: Mapping[str, Any], library: str, index: Any = None) -> Any:
    if library and library not in _LIBRARIES:
        raise OutputError(Fault("", f"there are no {library} frames", "Give pandas or polars."))
    wanted = [library] if library else _LIBRARIES
    if not (found := next(filter(find_spec, wanted), None)):
        cause = f"to_frame needs {' or '.join(wanted)}"
        raise OutputError(Fault("", cause, f"Install it: pip install {wanted[0]}."))
    options = {"index": index} if found == "pandas" else {"nan_to_null": True}
    return import_module(found).DataFrame(dict(columns), **options)
