"""Draws samples of the unknowns, and says what the samples show.

An unknown's position runs from -1 at one end of its range, through 0 at its central value, to 1.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from rbcrules.common.grid import Range
from rbcrules.inputs.company.estimates import Estimate

Floats = NDArray[np.float64]
SAMPLES = 20_000
# One company's habits lie behind all its unknowns, so they lean the same way. This is judgement.
CORRELATION = 0.25
PERCENTILES = (5, 95)
_BINS = 10
_MOST_STEPS = 40


def unknowns_of(estimates: Mapping[str, Estimate]) -> list[tuple[str, ...]]:
    """The estimates that have a range, in the groups that move as one, whatever a file's order."""
    groups: dict[tuple[str, str], list[str]] = {}
    for id_, estimate in sorted(estimates.items()):
        if estimate.low != estimate.high:
            groups.setdefault((estimate.group, "" if estimate.group else id_), []).append(id_)
    return list(map(tuple, groups.values()))


def draw(unknowns: Sequence[tuple[str, ...]], is_correlated: Any = True) -> Floats:
    """A row for each sample and a column for each unknown, each even from -1 to 1.

    Each unknown has a seed of its own, so that answering one leaves the others' draws as they were.
    `is_correlated` may have a flag for each.
    """

    def normal(name: str) -> Floats:
        # Unlike the newer generators, this one gives the same numbers in every release of numpy.
        return np.random.RandomState(crc32(name.encode())).standard_normal(SAMPLES)

    own = np.array([normal(ids[0]) for ids in unknowns]).reshape(len(unknowns), SAMPLES)
    shared = CORRELATION * np.reshape(is_correlated, (-1, 1))
    scores = np.sqrt(shared) * normal("") + np.sqrt(1 - shared) * own
    # The normal distribution is read from a table of hundredths, from -6 to 6.
    table = np.array([math.erf((at / 100 - 6) / math.sqrt(2)) for at in range(1202)])
    places = (scores.clip(-6, 6) + 6) * 100
    at = places.astype(int)
    return np.asarray(table[at] + (places - at) * np.diff(table)[at]).T


def amounts_at(
    positions: Floats, unknowns: Sequence[tuple[str, ...]], estimates: Mapping[str, Estimate]
) -> dict[str, Floats]:
    """The amount of each estimate that has a range, for each row of positions."""
    found = {}
    for position, ids in zip(positions.T, unknowns, strict=True):
        below, above = np.maximum(-position, 0), np.maximum(position, 0)
        for id_ in ids:
            each = estimates[id_]
            spans = each.high - each.central, each.central - each.low
            first, last = (end * spans[end < 0] for end in each.ends)
            found[id_] = (each.central + below * first + above * last).clip(each.low, each.high)
    return found


def typical_of(
    positions: Floats, unknowns: Sequence[tuple[str, ...]], estimates: Mapping[str, Estimate]
) -> Floats:
    """The position of each unknown at which its amounts are nearest to their mean over the rows."""
    tried = np.array(sorted(np.linspace(-1, 1, 201), key=abs))
    along = amounts_at(np.outer(tried, np.ones(len(unknowns))), unknowns, estimates)
    means = {id_: each.mean() for id_, each in amounts_at(positions, unknowns, estimates).items()}
    apart = (np.sum([abs(along[id_] - means[id_]) for id_ in ids], axis=0) for ids in unknowns)
    return np.array([tried[each.argmin()] for each in apart])


def zero_of(gap: Callable[[Floats], Floats], rows: int) -> Floats:
    """For each row, the point from -1 to 1 at which a rising `gap` is nearest to zero."""
    low, high = np.full(rows, -1.0), np.full(rows, 1.0)
    below, above = gap(low), gap(high)
    best, least = np.where(abs(below) < abs(above), low, high), np.fmin(abs(below), abs(above))
    is_open, was_below = (below < 0) & (above > 0), np.zeros(rows, dtype=bool)
    for _ in range(_MOST_STEPS):
        if not (is_open := is_open & (least >= 0.5) & (high - low > 1e-12)).any():
            break
        point = np.where(is_open, low - below * (high - low) / (above - below), best)
        found = gap(point)
        best, least = np.where(abs(found) < least, point, best), np.fmin(abs(found), least)
        # The Illinois rule: an end that stays put twice has its weight halved.
        is_below = found < 0
        weight = np.where(is_below == was_below, 0.5, 1.0)
        low, high = np.where(is_below, point, low), np.where(is_below, high, point)
        below = np.where(is_below, found, below * weight)
        above, was_below = np.where(is_below, above * weight, found), is_below
    return best


def range_of(samples: Any, value: float = math.nan) -> Range:
    """The range of a figure's samples, which may be one plain number, widened to any `value`."""
    known = np.ravel(samples)[np.isfinite(np.ravel(samples))]
    low, high = np.percentile(known, PERCENTILES).tolist() if known.size else (value, value)
    return Range(min(low, value), max(high, value))


def shares_of_doubt(positions: Floats, values: Any) -> list[float]:
    """For each unknown, the share of the variance of `values` that would go if it were told."""
    is_known = np.isfinite(values := np.broadcast_to(values, len(positions)))
    values, positions = values[is_known], positions[is_known]
    # A dollar or two is rounding, not doubt.
    if not values.size or values.var() < 4:
        return [0.0] * positions.shape[1]
    shares = []
    for column in positions.T:
        bins = np.minimum(((column + 1) / 2 * _BINS).astype(int), _BINS - 1)
        counts, sums = np.bincount(bins), np.bincount(bins, values - values.mean())
        between = (sums**2 / np.maximum(counts, 1)).sum() / values.size / values.var()
        # So much would be explained by chance alone.
        shares.append(max(float(between) - (_BINS - 1) / values.size, 0.0))
    return shares
