"""The operations of the formula language on one company's numbers.

NaN is an unknown amount, and whatever needs it is unknown too. Yes and no are 1 and 0.
"""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

# A float or a bool for one company; for many, that or a numpy array.
Value = Any
Mask = Any

UNKNOWN = math.nan
# 1000 * 0.1575 comes out a hair under 157.5. A spreadsheet still rounds it up, and so must we.
NUDGE = 1 + 2.0**-50
COMPARE: dict[str, Callable[[Value, Value], Mask]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


def or_(first: Mask, second: Mask) -> Mask:
    """`first | second`, staying a plain bool where one side settles it."""
    if first is True or second is False:
        return first
    return second if second is True or first is False else first | second


def and_(first: Mask, second: Mask) -> Mask:
    if first is False or second is True:
        return first
    return second if second is False or first is True else first & second


def not_(mask: Mask) -> Mask:
    return (not mask) if isinstance(mask, bool) else ~mask


class Arithmetic:
    """Plain floats. `ArrayArithmetic` overrides the few steps that arrays do differently.

    Without `rounds`, nothing is rounded to whole dollars, so that small changes show.
    """

    def __init__(self, *, rounds: bool = True) -> None:
        self.rounds = rounds

    def is_unknown(self, value: Value) -> Mask:
        return value != value

    def collapse(self, mask: Mask) -> Mask:
        """A plain bool where every company agrees."""
        return mask

    def where(self, mask: Mask, chosen: Value, otherwise: Value) -> Value:
        return chosen if mask else otherwise

    def divide(self, top: Value, bottom: Value) -> Value:
        return top / bottom if bottom else UNKNOWN

    def power(self, base: Value, exponent: float) -> Value:
        try:
            return math.pow(base, exponent)
        except (OverflowError, ValueError):
            return UNKNOWN

    def sqrt(self, value: Value) -> Value:
        return math.sqrt(value) if value >= 0 else UNKNOWN

    def minimum(self, first: Value, second: Value) -> Value:
        return first if first <= second or first != first else second

    def maximum(self, first: Value, second: Value) -> Value:
        return first if first >= second or first != first else second

    def round(self, value: Value) -> Value:
        """To whole dollars, half away from zero."""
        if not math.isfinite(value):
            return UNKNOWN
        if not self.rounds:
            return value
        return float(math.trunc(value * NUDGE + math.copysign(0.5, value)))

    def round_entered(self, value: Value) -> Value:
        """As `round`, for amounts that are usually whole already."""
        return self.round(value)

    def tiered(self, amount: Value, bands: Sequence[tuple[float, float, float]]) -> Value:
        """As in a tax table. Each band is its floor, ceiling and factor."""
        total: Value = 0.0
        for floor, ceiling, factor in bands:
            total += (self.minimum(self.maximum(amount, floor), ceiling) - floor) * factor
        return total

    def compare(self, comparison: str, left: Value, right: Value) -> Value:
        if type(left) is float is type(right) and left == left and right == right:
            return COMPARE[comparison](left, right) * 1.0
        unknown = or_(self.is_unknown(left), self.is_unknown(right))
        return self.where(unknown, UNKNOWN, COMPARE[comparison](left, right) * 1.0)

    def choose(self, condition: Value, chosen: Value, otherwise: Value) -> Value:
        value = self.where(condition != 0, chosen, otherwise)
        return self.where(self.is_unknown(condition), UNKNOWN, value)

    def conjoin(self, first: Value, second: Value) -> Value:
        """One no settles it, even beside an unknown."""
        if type(first) is float and first == 1:
            return self.compare("!=", second, 0.0)
        collapsed = or_(first == 0, second == 0)
        return self.where(collapsed, 0.0, self.compare("!=", first * second, 0.0))

    def deny(self, value: Value) -> Value:
        return self.compare("==", value, 0.0)

    def disjoin(self, first: Value, second: Value) -> Value:
        if type(first) is float and first == 0:
            return self.compare("!=", second, 0.0)
        return self.deny(self.conjoin(self.deny(first), self.deny(second)))
