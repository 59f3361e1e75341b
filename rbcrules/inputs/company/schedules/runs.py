"""Finds the run of rows, just above or just beneath a row, that adds up to its amount."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from math import gcd
from typing import NamedTuple


class Stretch(NamedTuple):
    """The rows `among[start:end]`, which add up to the row `at`. All are positions in a table."""

    at: int
    among: Sequence[int]
    start: int
    end: int

    @property
    def size(self) -> int:
        return self.end - self.start

    @property
    def is_above(self) -> bool:
        return self.among[self.start] < self.at

    def rows(self) -> Iterator[int]:
        return map(self.among.__getitem__, range(self.start, self.end))

    def edge(self) -> tuple[int, int | None]:
        """The run's farthest row from `at`, and the row beyond that, if there is one."""
        last, beyond = (self.start, self.start - 1) if self.is_above else (self.end - 1, self.end)
        return self.among[last], self.among[beyond] if 0 <= beyond < len(self.among) else None


def runs_adding_up(
    wanted: Iterable[int], among: Sequence[int], amounts: Sequence[float], unit: float
) -> Iterator[Stretch]:
    """For each row `wanted`, the runs of `among` beside it that add up to it.

    Each row may be out by half of `unit`, through rounding.
    """
    sums = [0.0, *accumulate(map(amounts.__getitem__, among))]
    ranked = sorted(range(len(sums)), key=sums.__getitem__)
    ascending = sorted(sums)
    for at in wanted:
        top = bisect_left(among, at)
        bottom = top + (top < len(among) and among[top] == at)
        for near, sign in ((top, -1), (bottom, 1)):
            target = sums[near] + sign * amounts[at]
            found = bisect_left(ascending, target)
            # The end of the list is tried too, since rows of nothing may lie before it.
            for far in {*ranked[found and found - 1 : found + 2], 0 if sign < 0 else len(among)}:
                size = (far - near) * sign
                if size > 0 and abs(sums[far] - target) <= unit * (1 + size / 2):
                    yield Stretch(at, among, min(near, far), max(near, far))


def odds_against(run: Stretch, amounts: Sequence[float], unit: float) -> float:
    """About how many rows could be tried before one matched so closely by chance.

    Round amounts, and multiples of one amount, match often.
    """
    amount = round(amounts[run.at])
    parts = [amounts[at] for at in run.among[run.start : min(run.end, run.start + 50)]]
    step = gcd(amount, *map(round, parts)) if run.size > 1 else gcd(amount, 10**12)
    return abs(amount) / max(step, unit * (2 + run.size))
