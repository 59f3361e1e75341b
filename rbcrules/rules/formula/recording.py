"""Records the array operations that a calculation makes, so that they can be played on any rows.

The engine runs once on placeholders. Whatever it can settle without the figures, such as every
blank page, is settled then.
"""

import math
import operator
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, NamedTuple, NoReturn

from rbcrules.rules.formula.arithmetic import UNKNOWN, Mask, Value, and_, not_, or_
from rbcrules.rules.formula.array_arithmetic import (
    ARRAYS,
    ArrayArithmetic,
    compare_known,
    part_within,
    round_positive,
)


class FiguresNeededError(Exception):
    """The calculation looked at a company's own figure, so it cannot be recorded."""


class Traits(NamedTuple):
    """What is sure of every row: it is `known`, and where it is, not negative, or whole."""

    known: bool = True
    positive: bool = True
    whole: bool = True


def traits_of(*values: Value) -> Traits:
    """Those that all of these placeholders and plain values have."""
    each = (
        v.traits if isinstance(v, Placeholder) else Traits(v == v, not v < 0, not v % 1 > 0)
        for v in values
    )
    return Traits(*map(all, zip(*each, strict=True)))


def _operator(function: Callable[..., Any], *, reflected: bool = False, **lost: bool) -> Any:
    def apply(*args: Any) -> Value:
        ordered = args[::-1] if reflected else args
        return args[0].recorder.strict(function, *ordered, **lost)

    return apply


def _test(function: Callable[..., Any]) -> Any:
    def apply(*args: Any) -> Mask:
        return args[0].recorder.record(function, args, Traits())

    return apply


class Placeholder:
    """An input column, or the outcome of `function` on `args`."""

    def __init__(
        self,
        recorder: "Recorder",
        traits: Traits,
        function: Callable[..., Any] | None = None,
        args: tuple[Any, ...] = (),
    ) -> None:
        self.recorder, self.traits, self.function, self.args = recorder, traits, function, args

    __add__, __radd__ = _operator(operator.add), _operator(operator.add, reflected=True)
    __mul__, __rmul__ = _operator(operator.mul), _operator(operator.mul, reflected=True)
    __sub__ = _operator(operator.sub, positive=False)
    __rsub__ = _operator(operator.sub, reflected=True, positive=False)
    __abs__ = _operator(abs, positive=True)
    __lt__, __le__, __eq__ = _test(operator.lt), _test(operator.le), _test(operator.eq)
    __gt__, __ge__, __ne__ = _test(operator.gt), _test(operator.ge), _test(operator.ne)
    __and__, __or__, __invert__ = _test(and_), _test(or_), _test(not_)

    def nonzero(self) -> tuple[tuple[()]]:
        """The engine asks which rows a mask is true of only to refuse them."""
        self.recorder.faults.append(self)
        return ((),)

    def _needs_figures(self, *_: object) -> NoReturn:
        raise FiguresNeededError

    __bool__ = __getitem__ = _needs_figures


class Recorder(ArrayArithmetic):
    """Arithmetic on placeholders. `faults` are the masks of rows that would be refused."""

    def __init__(self) -> None:
        super().__init__()
        self.faults: list[Placeholder] = []
        self._recorded: dict[tuple[Any, ...], Placeholder] = {}

    def record(self, function: Callable[..., Any], args: tuple[Any, ...], traits: Traits) -> Any:
        """The outcome itself if no placeholder goes into it. One asked for twice is worked once."""
        if not any(isinstance(arg, Placeholder) for arg in args):
            return function(*args)
        key = (function, *(id(arg) if isinstance(arg, Placeholder) else repr(arg) for arg in args))
        return self._recorded.setdefault(key, Placeholder(self, traits, function, args))

    def strict(self, function: Callable[..., Any], *args: Value, **traits: bool) -> Value:
        """Records a function that is unknown if any argument is. It has their traits, or these."""
        if any(isinstance(arg, float) and math.isnan(arg) for arg in args):
            return UNKNOWN
        return self.record(function, args, traits_of(*args)._replace(**traits))

    def is_unknown(self, value: Value) -> Mask:
        is_known = traits_of(value).known
        return False if is_known else self.record(ARRAYS.is_unknown, (value,), Traits())

    def collapse(self, mask: Mask) -> Mask:
        return mask

    def where(self, mask: Mask, chosen: Value, otherwise: Value) -> Value:
        if isinstance(mask, bool) or chosen is otherwise:
            return chosen if mask is True else otherwise
        return self.record(ARRAYS.where, (mask, chosen, otherwise), traits_of(chosen, otherwise))

    def compare(self, comparison: str, left: Value, right: Value) -> Value:
        test = compare_known if traits_of(left, right).known else ARRAYS.compare
        if any(isinstance(side, float) and math.isnan(side) for side in (left, right)):
            return UNKNOWN
        return self.record(test, (comparison, left, right), Traits(traits_of(left, right).known))

    def conjoin(self, first: Value, second: Value) -> Value:
        if any(isinstance(side, float) and side == 0 for side in (first, second)):
            return 0.0
        return self.record(ARRAYS.conjoin, (first, second), Traits(traits_of(first, second).known))

    def divide(self, top: Value, bottom: Value) -> Value:
        return self.strict(ARRAYS.divide, top, bottom, known=False, whole=False)

    def power(self, base: Value, exponent: float) -> Value:
        if exponent == 2:
            return self.strict(ARRAYS.power, base, exponent, positive=True)
        return self.record(ARRAYS.power, (base, exponent), Traits(False, False, False))

    def sqrt(self, value: Value) -> Value:
        known, positive, _ = traits_of(value)
        return self.strict(ARRAYS.sqrt, value, known=known and positive, positive=True, whole=False)

    def minimum(self, first: Value, second: Value) -> Value:
        return self.strict(ARRAYS.minimum, first, second)

    def maximum(self, first: Value, second: Value) -> Value:
        floors = [traits_of(side).positive for side in (first, second)]
        is_floored = any(isinstance(side, float) and side == 0 for side in (first, second))
        if is_floored and all(floors) and isinstance(first, Placeholder):
            return first
        return self.strict(ARRAYS.maximum, first, second, positive=any(floors))

    def tiered(self, amount: Value, bands: Sequence[tuple[float, float, float]]) -> Value:
        if not isinstance(amount, Placeholder):
            return ARRAYS.tiered(amount, bands)
        traits = Traits(amount.traits.known, whole=False)
        parts = (self.record(part_within, (amount, *band[:2]), traits) * band[2] for band in bands)
        return reduce(operator.add, parts)

    def round(self, value: Value) -> Value:
        if not isinstance(value, Placeholder):
            return ARRAYS.round(value)
        function = round_positive if value.traits.positive else ARRAYS.round
        return value if value.traits.whole else self.strict(function, value, whole=True)

    def round_entered(self, value: Value) -> Value:
        is_whole = traits_of(value).whole
        return value if is_whole else self.strict(ARRAYS.round_entered, value, whole=True)
