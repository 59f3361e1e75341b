"""The one typed table, which data frames, CSV, XLSX and notebooks are all drawn from."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from rbcrules.common import display


class Range(NamedTuple):
    """The 5th and 95th percentiles of a figure's samples, widened to take in the figure."""

    low: float
    high: float

    @property
    def spans_zero(self) -> bool:
        return self.low <= 0 <= self.high and self.low != self.high


class Figure(NamedTuple):
    """A number in a cell's unit, such as `dollars`, `ratio` (8.68 is 868%), `factor` or `flag`.

    A workbook shows `mark` after the number, which stays a number. One that `is_estimate` is put in
    words with only the digits that it supports, and may have a `range`.
    """

    value: float | None
    unit: str = "dollars"
    mark: str = ""
    is_estimate: bool = False
    range: Range | None = None
    is_change: bool = False

    def rounded(self, value: float | None) -> float | None:
        """An amount to the digits that this figure supports."""
        is_rough = self.is_estimate and self.unit == "dollars"
        return display.rounded(value, self.width) if value and is_rough else value

    def words(self, value: float | None) -> str:
        """Its own value, or an end of its range, as people read it: 1,234 or -16.0 pts."""
        value = self.rounded(value)
        if value is not None and self.unit == "rate":
            return f"{value:z,.{2 if self.is_estimate else 3}%}"
        if self.unit == "share":
            return display.percent_change(value, 1 if self.is_estimate else 2)
        if value and self.unit == "ratio" and self.is_change and self.width >= 0.03:
            return f"{value * 100:+z,.0f} pts"
        return (display.change if self.is_change else display.figure)(value, self.unit)

    @property
    def width(self) -> float:
        return self.range.high - self.range.low if self.range else 0.0

    @property
    def shown(self) -> str:
        return self.words(self.value)

    @property
    def marked(self) -> str:
        """With its mark: 1,234 est. or 868%*."""
        return self.shown + ("" if self.value is None else self.mark)

    @property
    def between(self) -> str:
        """Its range, as in 608,000,000 to 624,000,000. Empty if it has none that shows."""
        low, high = map(self.words, self.range or (None, None))
        return "" if low == high else f"{low.removesuffix(' pts')} to {high}"

    @property
    def in_full(self) -> str:
        """With its mark, and with any range in brackets."""
        return f"{self.marked} ({self.between})" if self.between else self.marked


# A bare float is in dollars, and an int, such as a year, is shown as it is. None is left blank.
GridValue = Figure | str | float | int | bool | None
Record = dict[str, GridValue]


class Grid(NamedTuple):
    """`title` names the sheet. A CSV holds only the header and the rows."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[GridValue]]

    def with_last(self, heading: str) -> "Grid":
        """The same with a column moved to the end, so that released ones keep their places."""
        at = self.header.index(heading)
        header = (*self.header[:at], *self.header[at + 1 :], heading)
        return Grid(self.title, header, [[*r[:at], *r[at + 1 :], r[at]] for r in self.rows])

    def with_ranges(self) -> "Grid":
        """The same, with a low and a high column at the end for each column that has a range."""
        columns = enumerate(zip(*self.rows, strict=False))
        ranged = [at for at, column in columns if any(map(_range_of, column))]
        joints = {at: "_" if self.header[at].islower() else " " for at in ranged}
        added = [self.header[at] + joints[at] + end for at in ranged for end in Range._fields]
        rows = ([*row, *(end for at in ranged for end in _ends(row[at]))] for row in self.rows)
        return Grid(self.title, (*self.header, *added), list(rows)) if ranged else self


def grid_of(
    title: str, records: Iterable[Record], columns: Mapping[str, str] | None = None
) -> Grid:
    """A row for each record. `columns` chooses some, and gives the heading of each."""
    rows = list(records)
    if columns is None:
        columns = {key: key for key in _in_order(dict.fromkeys(map(tuple, rows)))}
    return Grid(title, tuple(columns.values()), [[*map(row.get, columns)] for row in rows])


def _in_order(orders: Iterable[Sequence[str]]) -> list[str]:
    """Every key, each after the one that it follows where it is first met."""
    found: list[str] = []
    for keys in orders:
        at = 0
        for key in keys:
            if key not in found:
                found.insert(at, key)
            at = found.index(key) + 1
    return found


def _range_of(entry: GridValue) -> Range | None:
    return entry.range if isinstance(entry, Figure) else None


def _ends(entry: GridValue) -> list[GridValue]:
    if not isinstance(entry, Figure) or not entry.range:
        return [None, None]
    return [Figure(end, entry.unit) for end in entry.range]
