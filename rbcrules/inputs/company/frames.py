"""Takes the rows out of a pandas or polars frame, and imports neither library."""

from typing import Any, Protocol

from rbcrules.errors import refusal
from rbcrules.inputs.company.sheets import Row


class Frame(Protocol):
    @property
    def columns(self) -> Any: ...


def is_frame(data: object) -> bool:
    # The type is asked, since a lazy frame works its columns out when they are looked at.
    return hasattr(type(data), "columns")


def collected(frame: Any) -> Any:
    """The frame with its rows in memory. Any other library's is refused."""
    if hasattr(type(frame), "fill_nan"):
        return frame.lazy().collect()
    if not hasattr(type(frame), "notna"):
        cause = f"A {type(frame).__name__} is not a pandas or polars frame"
        raise refusal(cause, "Convert it to one, or pass a list of its rows.")
    return frame


def index_names(frame: Any) -> list[Any]:
    """The names in a pandas frame's index. Nothing else has one."""
    return list(frame.index.names) if hasattr(type(frame), "notna") else []


def row_labels(frame: Any) -> list[str]:
    """A pandas index of text that has no name, as a frame made from a dict of companies has."""
    labels = list(frame.index) if index_names(frame) == [None] else []
    return labels if all(isinstance(label, str) for label in labels) else []


def rows_of(frame: Any) -> tuple[list[str], list[Row]]:
    """The headings and the rows, with None for NaN. An index that has a name is a column."""
    if names := index_names(frame):
        # set_index(drop=False) leaves the same values in a column too.
        if named := [name for name in names if name is not None and name not in frame.columns]:
            frame = frame.reset_index(named)
        cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    else:
        cells = frame.fill_nan(None).rows()
    return list(map(str, frame.columns)), [Row(*each) for each in enumerate(cells, 1)]
