"""Gives any answer that can be set out in rows as a pandas or polars frame."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import Any, Literal

from rbcrules.common.grid import Figure, Record, grid_of
from rbcrules.errors import Fault, OutputError

Library = Literal["pandas", "polars"] | None
LIBRARIES = ("pandas", "polars")
_TEXT = ("company", "naic_code", "ruleset", "action_level", "notices", "line", "old", "new")


class Tabular(ABC):
    """An answer that can be set out in rows. Each kind lists its figures once, in `table_rows`."""

    _library = ""
    # The columns of a kind that may have no rows.
    _headings: Sequence[str] = ()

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
        columns: dict[str, Any] = {heading: [] for heading in self._headings}
        for heading in records[0] if records else ():
            values = [record[heading] for record in records]
            is_text = heading in _TEXT or any(isinstance(value, str) for value in values)
            # A year or a flag stays one, unless a row lacks it.
            is_exact = {type(value) for value in values} in ({int}, {bool})
            columns[heading] = values if is_text or is_exact else np.array(values, dtype=float)
        return frame_of(columns, library or self._library)


def frame_of(columns: Mapping[str, Any], library: str, index: Any = None) -> Any:
    """The columns as a frame of that library, or else of the first that is installed."""
    if library and library not in LIBRARIES:
        raise OutputError(Fault("", f"there are no {library} frames", "Give pandas or polars."))
    wanted = [library] if library else LIBRARIES
    if not (found := next(filter(find_spec, wanted), None)):
        cause = f"to_frame needs {' or '.join(wanted)}"
        raise OutputError(Fault("", cause, f"Install it: pip install {wanted[0]}."))
    options = {"index": index} if found == "pandas" else {"nan_to_null": True}
    return import_module(found).DataFrame(dict(columns), **options)
