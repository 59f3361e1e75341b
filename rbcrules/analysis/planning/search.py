"""Finds the whole numbers at which a function with steps and bends crosses a level."""

import math
from collections.abc import Callable
from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple

# Each point tried is this many times as far from the start as the one before.
_WIDER = 3


class Crossings(NamedTuple):
    """`answers` are nearest first. `least` and `most` are each a point and the value there."""

    answers: list[int]
    least: tuple[int, float]
    most: tuple[int, float]


def crossings(
    function: Callable[[int], float], level: float, start: int, ends: tuple[int, int]
) -> Crossings:
    """Each last point at which the function is at least `level`, on the way to where it is not.

    The function is NaN where it has no value, and must have one at `start`.
    """
    value = cache(function)
    points = _points(value, start, ends)
    for sign in (1, -1):
        at = max(range(len(points)), key=lambda at: sign * value(points[at]))
        if 0 < at < len(points) - 1:
            peak = _peak(value, sign, points[at - 1], points[at + 1])
            points = sorted({*points, peak})

    def is_met(point: int) -> bool:
        return value(point) >= level

    answers = [
        _edge(is_met, *(pair if is_met(pair[0]) else pair[::-1]))
        for pair in pairwise(points)
        if is_met(pair[0]) != is_met(pair[1])
    ]
    exact = [point for point in points if value(point) == level]
    answers = [start] if start in exact else answers or exact
    answers.sort(key=lambda point: abs(point - start))
    least, most = min(points, key=value), max(points, key=value)
    return Crossings(answers[:2], (least, value(least)), (most, value(most)))


def _points(value: Callable[[int], float], start: int, ends: tuple[int, int]) -> list[int]:
    """Points ever wider apart each side of the start, as far as the function has a value."""
    # Nearer than this, rounding would pass for a change of direction.
    nearest = max(abs(start) // 1000, (ends[1] - ends[0]) // 10**9, 1)
    steps = math.ceil(math.log(max(ends[1] - ends[0], 2) / nearest, _WIDER)) + 1
    points = {start}
    for sign, end in zip((-1, 1), ends, strict=True):
        last = start
        away = (min(nearest * _WIDER**power, abs(end - start)) for power in range(steps))
        for distance, _ in groupby(away):
            if math.isnan(value(point := start + sign * distance)):
                points.add(_edge(lambda at: not math.isnan(value(at)), last, point))
                break
            points.add(last := point)
    return sorted(points)


def _edge(holds: Callable[[int], bool], inside: int, outside: int) -> int:
    """A point where something holds, next to one where it does not."""
    while abs(outside - inside) > 1:
        middle = (inside + outside) // 2
        inside, outside = (middle, outside) if holds(middle) else (inside, middle)
    return inside


def _peak(value: Callable[[int], float], sign: int, low: int, high: int) -> int:
    """Where the function is highest between two points, or with a `sign` of -1 lowest."""
    close_enough = max((high - low) // 10**5, 2)
    while high - low > close_enough:
        left, right = low + (high - low) // 3, high - (high - low) // 3
        low, high = (left, high) if sign * value(left) < sign * value(right) else (low, right)
    return (low + high) // 2
