"""How far a figure moves for one more dollar of an input or a risk, with nothing rounded."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

from rbcrules.common.grid import Figure, Range
from rbcrules.engine.changed_inputs import filed_taxes
from rbcrules.engine.figures import range_around
from rbcrules.engine.marks import ESTIMATE
from rbcrules.engine.masks import pick
from rbcrules.engine.outcome import Outcome
from rbcrules.engine.rbc_amounts import rbc_amounts
from rbcrules.engine.result import Result, known
from rbcrules.engine.run import Run
from rbcrules.inputs.case import Set
from rbcrules.rules.formula.arithmetic import UNKNOWN, Value

# Of the ACL: large enough to stand clear of float error, and too small for curvature to show.
_STEP = 1e-7
_PLACES = 7
_SAMPLES_FOR_SLOPES = 500
_SECANT_STEPS = 12


def input_slopes(result: Result, dollar: Mapping[str, float]) -> dict[str, float]:
    """The rise in ACL for one more dollar of each input. `dollar` is a dollar in its own unit.

    One array run has the company as it is, then with a dollar more of each input, and then with a
    longer step of each. The longer step is the more exact, unless it passes the edge of a tier.
    """
    import numpy as np

    run, count = result.outcome.run, len(dollar)
    step = max(abs(result.acl) * _STEP, 1.0)
    # A filed total beside its detail would no longer tie, once that detail has moved.
    ties = run.in_filing_year.ties
    changes = [
        Set(id_, None) for id_ in ties if pick(run.in_filing_year.sources.reconciled(id_), 0)
    ]
    added: dict[str, Any] = {}
    for at, (id_, size) in enumerate(dollar.items(), 1):
        added[id_] = np.zeros(2 * count + 1)
        added[id_][[at, at + count]] = size, size * step
        if id_ not in run.amounts and not pick(run.sources.fed(id_), result.row):
            amount = pick(run.values[id_], result.row)
            changes.append(Set(id_, np.where(added[id_] != 0, amount, UNKNOWN)))
    batch = run.batch.in_arrays(rounds=False).changed(changes)
    filing_year, taxes = run.in_filing_year.rules, filed_taxes(result)
    verdicts = None
    if run.filing_year:
        verdicts = Run(batch, filing_year, prefer=run.prefer, wanted=(), taxes=taxes).verdicts
    acl = Run(batch, run.rules, verdicts, run.prefer, ["acl"], taxes, added).values["acl"]
    rises = np.broadcast_to(acl, 2 * count + 1) - np.ravel(acl)[0]
    near, far = rises[1 : count + 1], rises[count + 1 :] / step
    is_straight = abs(near - far) <= 64 * np.spacing(abs(result.acl)) + 1e-6
    slopes = np.where(is_straight, far, near).round(_PLACES) + 0.0
    return dict(zip(dollar, slopes.tolist(), strict=True))


def slope_ranges(result: Result, moves: Mapping[str, Mapping[str, float]]) -> dict[str, Range]:
    """The range of the rise in ACL for each of some `moves`, which add amounts to cells.

    Each range is of the samples alone. There are none unless the ACL is an estimate.
    """
    if "acl" not in result.estimated:
        return {}
    from rbcrules.engine.estimates.sampling import range_of

    level = result.outcome.run_of_samples(["acl"], rounds=False, most=_SAMPLES_FOR_SLOPES)
    step, found = max(abs(result.acl) * _STEP, 1.0), {}
    for name, move in moves.items():
        varied = level.varied(added={id_: by * step for id_, by in move.items()})
        found[name] = range_of((varied.values["acl"] - level.values["acl"]) / step)
    return found


def amounts_needed(
    result: Result, cell: str, target: Value, rates: Mapping[str, float], step: float
) -> Value:
    """For each sample, the further change in an input that brings a cell to its `target`.

    `rates` has what one unit of the input adds to cells, and `step` is a first change to try. It is
    NaN for a sample that does not get there.
    """
    import numpy as np

    run = result.outcome.run_of_samples([cell], rounds=False)

    def gap(by: Value) -> Value:
        added = {id_: rate * by for id_, rate in rates.items()}
        return np.asarray(run.varied(added=added).values[cell] - target, dtype=float)

    with np.errstate(all="ignore"):
        before, now = np.zeros(()), np.full((), step)
        was, found = gap(before), gap(now)
        for _ in range(_SECANT_STEPS):
            then = np.where(found == was, now, now - found * (now - before) / (found - was))
            before, was, now, found = now, found, then, gap(then)
        return np.where(abs(found) <= 1e-6 * np.maximum(abs(target), 1), now, UNKNOWN)


@lru_cache(maxsize=16)
def _risk_slopes(outcome: Outcome, figure: str, risks: Sequence[str]) -> dict[str, Value]:
    """For all the companies of a run, the rise in a figure for one more dollar of each risk."""
    run = outcome.run
    step = run.arithmetic.maximum(abs(run.values["acl"]), 1.0) * _STEP * 10
    unmoved = dict.fromkeys(risks, 0.0)
    level = run.varied(added=unmoved, rounds=False)

    def rise(risk: str, by: Value) -> Value:
        return level.varied(added=unmoved | {risk: by}).values[figure] - level.values[figure]

    # Two steps cancel the curvature, so that an allocation is right to the dollar.
    return {id_: (4 * rise(id_, step) - rise(id_, 2 * step)) / (2 * step) for id_ in risks}


def risk_slopes(result: Result, figure: str, risks: Iterable[str]) -> dict[str, float]:
    """The rise in a figure for one more dollar of each risk."""
    slopes = _risk_slopes(result.outcome, figure, tuple(risks))
    return {id_: pick(slope, result.row) for id_, slope in slopes.items()}


def amount_and_point(result: Result, cells: Iterable[str]) -> tuple[Figure, Figure]:
    """The sum of some amounts, and the rise in ACL when they bear one more point of factor.

    A point on an amount of RBC is 1% more of it. The rise is unknown if one is never charged.
    """
    ids, outcome = tuple(cells), result.outcome
    values = [pick(value, result.row) for value in _amount_and_point(outcome.run, ids)]
    is_estimate = any(id_ in result.estimated for id_ in ids)
    marks = ESTIMATE * is_estimate, result.marks["acl"] * bool(values[0] or is_estimate)
    ranges: Sequence[Range | None] = None, None
    if result.estimated and ESTIMATE in marks[1]:
        samples = _amount_and_point(_few_samples(outcome), ids)
        ranges = list(map(range_around, samples, values))
    amount, rise = (
        Figure(known(value), "dollars", mark, ESTIMATE in mark, found)
        for value, mark, found in zip(values, marks, ranges, strict=True)
    )
    return amount, rise


@lru_cache(maxsize=2)
def _few_samples(outcome: Outcome) -> Run:
    return outcome.run_of_samples(None, most=_SAMPLES_FOR_SLOPES)


@lru_cache(maxsize=16)
def _amount_and_point(run: Run, cells: Sequence[str]) -> tuple[Value, Value]:
    graph, charges = run.graph, rbc_amounts(run.rules)
    total, added, pending = sum(run.values[id_] for id_ in cells), dict[str, Value](), list(cells)
    for cell in pending:
        citing = (id_ for id_ in charges if cell in graph.cites[id_] and graph.factors_in(id_))
        if not (bearing := [cell] if cell in charges else list(citing)):
            if not graph.cites[cell]:
                return total, UNKNOWN
            pending += graph.cites[cell]
        for id_ in bearing:
            added[id_] = added.get(id_, 0.0) + run.values[cell] / 100
    return total, run.varied(added=added).values["acl"] - run.values["acl"]


def marginal_weights(result: Result) -> dict[str, float | None]:
    """The rise in RBC after covariance for one more dollar of each risk."""
    risks = tuple(result.rules.formula.risks)
    if None in map(result.__getitem__, risks):
        return dict.fromkeys(risks)
    slopes = risk_slopes(result, "rbc_after_covariance", risks)
    return {id_: known(round(slope, 6)) for id_, slope in slopes.items()}
