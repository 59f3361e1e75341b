"""How far a figure moves for one more dollar of an input or a risk, with nothing rounded."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

from attrs import evolve

from rbcrules.engine.changed_inputs import filed_taxes
from rbcrules.engine.masks import pick
from rbcrules.engine.result import Outcome, Result, known
from rbcrules.engine.run import Run
from rbcrules.rules.formula.arithmetic import UNKNOWN, Value

# Of the ACL: large enough to stand clear of float error, and too small for curvature to show.
_STEP = 1e-7
_PLACES = 7


def input_slopes(result: Result, dollar: Mapping[str, float]) -> dict[str, float]:
    """The rise in ACL for one more dollar of each input. `dollar` is a dollar in its own unit.

    One array run has the company as it is, then with a dollar more of each input, and then with a
    longer step of each. The longer step is the more exact, unless it passes the edge of a tier.
    """
    import numpy as np

    from rbcrules.rules.formula.array_arithmetic import ArrayArithmetic

    run, count = result.outcome.run, len(dollar)
    step = max(abs(result.acl) * _STEP, 1.0)
    amounts, added = dict(_amounts_without_ties(result)), dict[str, Any]()
    for at, (id_, size) in enumerate(dollar.items(), 1):
        added[id_] = np.zeros(2 * count + 1)
        added[id_][[at, at + count]] = size, size * step
        if id_ not in run.amounts and not pick(run.sources.fed(id_), result.row):
            amounts[id_] = np.where(added[id_] != 0, pick(run.values[id_], result.row), UNKNOWN)
    batch = evolve(
        run.batch,
        arithmetic=ArrayArithmetic(rounds=False),
        amounts=amounts,
        ignoring_float_errors=lambda: np.errstate(all="ignore"),
    )
    filed, taxes = run.as_filed.rules, filed_taxes(result)
    verdicts = None
    if run.filed:
        verdicts = Run(batch, filed, prefer=run.prefer, wanted=(), taxes=taxes).verdicts
    acl = Run(batch, run.rules, verdicts, run.prefer, ["acl"], taxes, added).values["acl"]
    rises = np.broadcast_to(acl, 2 * count + 1) - np.ravel(acl)[0]
    near, far = rises[1 : count + 1], rises[count + 1 :] / step
    is_straight = abs(near - far) <= 64 * np.spacing(abs(result.acl)) + 1e-6
    slopes = np.where(is_straight, far, near).round(_PLACES) + 0.0
    return dict(zip(dollar, slopes.tolist(), strict=True))


def _amounts_without_ties(result: Result) -> Mapping[str, Value]:
    """A filed total beside its detail would no longer tie, once that detail has moved."""
    run = result.outcome.run
    tied = {id_ for id_ in run.as_filed.ties if pick(run.as_filed.sources.reconciled(id_), 0)}
    return {id_: amount for id_, amount in run.batch.amounts.items() if id_ not in tied}


@lru_cache(maxsize=16)
def risk_slopes(outcome: Outcome, figure: str, risks: Sequence[str]) -> dict[str, Value]:
    """For all the companies of a run, the rise in a figure for one more dollar of each risk."""
    run = outcome.run
    batch = evolve(run.batch, arithmetic=type(run.arithmetic)(rounds=False))
    step = batch.arithmetic.maximum(abs(run.values["acl"]), 1.0) * _STEP * 10
    unmoved = dict.fromkeys(risks, 0.0)
    level = run.varied(batch, unmoved)

    def rise(risk: str, by: Value) -> Value:
        return level.varied(batch, unmoved | {risk: by}).values[figure] - level.values[figure]

    # Two steps cancel the curvature, so that an allocation is right to the dollar.
    return {id_: (4 * rise(id_, step) - rise(id_, 2 * step)) / (2 * step) for id_ in risks}


def marginal_weights(result: Result) -> dict[str, float | None]:
    """The rise in RBC after covariance for one more dollar of each risk."""
    risks = tuple(result.rules.formula.risks)
    if None in map(result.__getitem__, risks):
        return dict.fromkeys(risks)
    slopes = risk_slopes(result.outcome, "rbc_after_covariance", risks)
    return {id_: known(round(pick(slope, result.row), 6)) for id_, slope in slopes.items()}
