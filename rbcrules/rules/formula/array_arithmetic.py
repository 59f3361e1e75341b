"""The operations of the formula language on numpy arrays.

A value that is the same for every company stays a plain float, so blank pages cost nothing.
"""

import math
import operator
from collections.abc import Sequence
from functools import reduce

import numpy as np

from rbcrules.rules.formula.arithmetic import COMPARE, NUDGE, UNKNOWN, Arithmetic, Mask, Value


def collapsed(mask: Mask) -> Mask:
    if not isinstance(mask, np.ndarray):
        return bool(mask)
    count = np.count_nonzero(mask)
    return bool(count) and (bool(count == mask.size) or mask)


def _is_floats(value: Value) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind == "f"


def _plain(*values: Value) -> bool:
    return np.ndarray not in map(type, values)


class ArrayArithmetic(Arithmetic):
    """Use inside `numpy.errstate(all="ignore")`: an unchosen branch may divide by zero."""

    def is_unknown(self, value: Value) -> Mask:
        # The minimum is NaN if any value is, and is found without building a mask.
        if _is_floats(value) and not math.isnan(value.min(initial=0)):
            return False
        return collapsed(value != value)

    def collapse(self, mask: Mask) -> Mask:
        return collapsed(mask)

    def where(self, mask: Mask, chosen: Value, otherwise: Value) -> Value:
        mask = collapsed(mask)
        if isinstance(mask, bool):
            return chosen if mask else otherwise
        return np.where(mask, chosen, otherwise)

    def divide(self, top: Value, bottom: Value) -> Value:
        if _plain(top, bottom):
            return super().divide(top, bottom)
        return self.where(bottom == 0, UNKNOWN, np.divide(top, bottom))

    def compare(self, comparison: str, left: Value, right: Value) -> Value:
        if self.is_unknown(left) is False and self.is_unknown(right) is False:
            return compare_known(comparison, left, right)
        return super().compare(comparison, left, right)

    def power(self, base: Value, exponent: float) -> Value:
        if _plain(base):
            return super().power(base, exponent)
        return base * base if exponent == 2 else base**exponent

    def sqrt(self, value: Value) -> Value:
        return super().sqrt(value) if _plain(value) else np.sqrt(value)

    def minimum(self, first: Value, second: Value) -> Value:
        if _plain(first, second):
            return super().minimum(first, second)
        return np.minimum(first, second)

    def maximum(self, first: Value, second: Value) -> Value:
        if _plain(first, second):
            return super().maximum(first, second)
        return np.maximum(first, second)

    def tiered(self, amount: Value, bands: Sequence[tuple[float, float, float]]) -> Value:
        if _plain(amount):
            return super().tiered(amount, bands)
        return reduce(operator.iadd, (part_within(amount, *band[:2]) * band[2] for band in bands))

    def round_entered(self, value: Value) -> Value:
        is_whole = not _plain(value) and (np.rint(value) == value).all()
        return value if is_whole else self.round(value)

    def round(self, value: Value) -> Value:
        if _plain(value):
            return super().round(value)
        if not self.rounds:
            return value
        if value.min(initial=0) == 0:
            return round_positive(value)
        return np.trunc(value * NUDGE + np.copysign(0.5, value))


ARRAYS = ArrayArithmetic()


def compare_known(comparison: str, left: Value, right: Value) -> Value:
    """As `compare`, where neither side has an unknown."""
    return collapsed(COMPARE[comparison](left, right)) * 1.0


def part_within(amount: Value, floor: float, ceiling: float) -> Value:
    """How much of each amount falls in a band."""
    if _plain(amount):
        return ARRAYS.minimum(ARRAYS.maximum(amount, floor), ceiling) - floor
    part = amount.clip(floor, ceiling)
    if floor:
        part -= floor
    return part


def round_positive(value: Value, *, in_place: bool = False) -> Value:
    """As `round`, where no value is negative."""
    if _plain(value):
        return ARRAYS.round(value)
    rounded = np.multiply(value, NUDGE, out=value if in_place else None)
    rounded += 0.5
    return np.trunc(rounded, out=rounded)
