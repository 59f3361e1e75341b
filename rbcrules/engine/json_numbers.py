"""A run's values as JSON has them: whole numbers without a point, and None where unknown."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from rbcrules.common.grid import Range
from rbcrules.rules.formula.arithmetic import Value

JsonNumber = float | int | None
_COMPANIES_AT_ONCE = 128
_LARGEST_EXACT = 2.0**53


def known(value: float) -> float | None:
    """None for an unknown amount, and no negative zero."""
    return value + 0.0 if math.isfinite(value) else None


def json_number(value: float | None) -> JsonNumber:
    return int(value) if value is not None and value.is_integer() else value


class NumbersByCompany:
    """Turns a value for each cell, which may be an array of companies, into a list a company.

    It holds one block of companies at a time, so it is quick when they are read in order.
    """

    def __init__(self, values: Sequence[Value], companies: int) -> None:
        self._values, self._companies = values, companies
        self._start = -1
        self._block: Any = None

    def of(self, row: int) -> list[JsonNumber]:
        if self._companies == 1:
            return [json_number(known(float(value))) for value in self._values]
        if (start := row - row % _COMPANIES_AT_ONCE) != self._start:
            self._start, self._block = start, self._block_from(start)
        numbers: list[JsonNumber] = self._block[row - start].tolist()
        return numbers

    def _block_from(self, start: int) -> Any:
        import numpy as np

        end = min(start + _COMPANIES_AT_ONCE, self._companies)
        floats = np.empty((len(self._values), end - start))
        for at, value in enumerate(self._values):
            floats[at] = value[start:end] if isinstance(value, np.ndarray) else value
        floats = np.ascontiguousarray(floats.T)
        is_whole = (np.trunc(floats) == floats) & (abs(floats) < _LARGEST_EXACT)
        block = np.where(is_whole, floats, 0).astype(np.int64).astype(object)
        block[~is_whole] = floats[~is_whole]
        block[~np.isfinite(floats)] = None
        return block


def ranges_to_json(ranges: Mapping[str, Range] | None) -> dict[str, Any] | None:
    if ranges is None:
        return None
    return {
        id_: dict(zip(r._fields, map(json_number, r), strict=True)) for id_, r in ranges.items()
    }
