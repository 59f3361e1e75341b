"""Plays recorded operations on arrays, keeping only those that some outputs need."""

import operator
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from rbcrules.rules.formula.arithmetic import Value
from rbcrules.rules.formula.array_arithmetic import ARRAYS, part_within, round_positive
from rbcrules.rules.formula.recording import Placeholder

# The form of each function that writes over its first argument.
_IN_PLACE: dict[Callable[..., Any], Callable[..., Any]] = {
    operator.add: operator.iadd,
    operator.sub: operator.isub,
    operator.mul: operator.imul,
    round_positive: partial(round_positive, in_place=True),
}
# These may hand back an array that they were given, where the rest make a new one.
_PASSING_ON = (ARRAYS.where, ARRAYS.round_entered)
_MAKING_FLOATS = (*_IN_PLACE, part_within, ARRAYS.power, ARRAYS.sqrt, ARRAYS.divide, ARRAYS.maximum)


class _Step(NamedTuple):
    """Each number is a place in the list of values. `spent` are those that no later step needs."""

    function: Callable[..., Any]
    args: list[int]
    outcome: int
    spent: list[int]


class Recording:
    """The operations that lead from `inputs` to `outputs`, which may be plain values too."""

    def __init__(self, inputs: Sequence[Placeholder], outputs: Sequence[Value]) -> None:
        self._values: list[Value] = [None] * len(inputs)
        places, steps = {id(each): at for at, each in enumerate(inputs)}, []
        for each in _depth_first(outputs, set(places)):
            places[id(each)] = len(self._values)
            self._values.append(None if isinstance(each, Placeholder) else each)
            if isinstance(each, Placeholder) and each.function:
                args = [places[id(arg)] for arg in each.args]
                steps.append(_Step(each.function, args, places[id(each)], []))
        self._outputs = [places[id(each)] for each in outputs]
        last_use = {arg: step for step in steps for arg in step.args}
        for place in last_use.keys() - set(self._outputs):
            last_use[place].spent.append(place)
        scratch = {step.outcome for step in steps if step.function in _MAKING_FLOATS}
        scratch -= {arg for step in steps if step.function in _PASSING_ON for arg in step.args}
        self._steps = [_in_place(step, scratch.intersection(step.spent)) for step in steps]

    def play(self, inputs: Sequence[Value]) -> list[Value]:
        """Use inside `numpy.errstate(all="ignore")`. The inputs are left as they are."""
        values = [*inputs, *self._values[len(inputs) :]]
        for function, args, outcome, spent in self._steps:
            values[outcome] = function(*[values[at] for at in args])
            # Letting arrays go keeps the working set within the processor's cache.
            for at in spent:
                values[at] = None
        return [values[at] for at in self._outputs]


def _in_place(step: _Step, free: set[int]) -> _Step:
    """The step writing over an argument that is `free`, if it can."""
    if step.function in (operator.add, operator.mul) and step.args[0] not in free:
        step = step._replace(args=step.args[::-1])
    if step.function in _IN_PLACE and step.args[0] in free:
        return step._replace(function=_IN_PLACE[step.function])
    return step


def _depth_first(outputs: Sequence[Value], seen: set[int]) -> Iterator[Value]:
    """Each value once, after those that go into it."""
    pending = [(each, False) for each in reversed(outputs)]
    while pending:
        value, is_ready = pending.pop()
        if is_ready:
            yield value
        elif id(value) not in seen:
            seen.add(id(value))
            args = value.args if isinstance(value, Placeholder) else ()
            pending += [(value, True), *((arg, False) for arg in reversed(args))]
