"""Gives results as a pandas or polars frame. Neither library is imported until it is wanted."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from rbcrules.errors import Fault, OutputError
from rbcrules.inputs.company.frames import index_names

if TYPE_CHECKING:
    from rbcrules.engine.columns import Floats

Library = Literal["pandas", "polars"] | None
_LIBRARIES = ("pandas", "polars")
_TEXT = ("company", "naic_code", "ruleset", "action_level", "notices")


class Tabular(ABC):
    """A result that can be set out in rows."""

    _library = ""

    @abstractmethod
    def records(self, cells: Sequence[str] = ()) -> Iterator[dict[str, Any]]:
        """Each row, by heading, with a column for each of `cells` too."""

    def to_frame(self, library: Library = None, *, cells: Sequence[str] = ()) -> Any:
        """The headline figures and any other `cells`, as a pandas or polars frame."""
        import numpy as np

        records = list(self.records([cells] if isinstance(cells, str) else cells))
        columns: dict[str, Any] = {}
        for heading in dict.fromkeys(heading for record in records for heading in record):
            values = [record.get(heading) for record in records]
            is_text = heading in _TEXT or isinstance(values[0], str)
            columns[heading] = values if is_text else np.array(values, dtype=float)
        return _frame(columns, library or self._library)


Item = TypeVar("Item", bound=Tabular)


class Results(list[Item], Tabular):
    """A result, comparison or sweep for each of the `companies` that were given."""

    def __init__(self, items: Iterable[Item] = (), companies: object = None) -> None:
        super().__init__(items)
        self._library = _library_of(companies)

    def records(self, cells: Sequence[str] = ()) -> Iterator[dict[str, Any]]:
        return (record for item in self for record in item.records(cells))


class Columns(dict[str, "Floats"]):
    """An array for each output, with a value for each row of the `table` that was given."""

    def __init__(self, arrays: Mapping[str, "Floats"], table: Any = None) -> None:
        super().__init__(arrays)
        self._library = _library_of(table)
        self._index = table.index if index_names(table) else None

    def to_frame(self, library: Library = None) -> Any:
        """A pandas frame keeps the index of the one that was given, so that the two join."""
        return _frame(self, library or self._library, self._index)


def with_change(
    record: Mapping[str, Any],
    change: float | None,
    mark: str,
    leading: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    """The record with `leading` before its ACL, and the change, which has `mark`, after it."""
    items = list(record.items())
    at = list(record).index("acl")
    around = {**(leading or {}), "acl": record["acl"], "acl_change": change}
    marks = filter(None, (record["marks"], mark and f"acl_change{mark}"))
    return dict(items[:at]) | around | dict(items[at:]) | {"marks": "; ".join(marks)}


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
