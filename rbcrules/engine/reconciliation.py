"""Holds the calculated ACL and capital against those that a company says it filed."""

from collections.abc import Mapping
from typing import NamedTuple

from rbcrules.engine.batch import Batch
from rbcrules.inputs.company.memos import FILED
from rbcrules.rules.formula.arithmetic import UNKNOWN, Mask, Value, and_, not_

MOST_PERCENT_APART = 1
# Regulatory findings, which are unknown where the ACL is only an estimate.
NOT_ESTIMATED = ("level_of_action", "cash_flow_testing_required")


class Reconciliation(NamedTuple):
    """`calculated` is under the filing year's rules, and before any change to the inputs."""

    filed: Value
    calculated: Value
    apart: Mask


def filed_cells(batch: Batch) -> list[str]:
    """The cells that some company of the batch gives a filed figure for."""
    return [cell for cell, memo in FILED.items() if memo in batch.memos]


def reconcile(batch: Batch, values: Mapping[str, Value]) -> dict[str, Reconciliation]:
    """By cell. `values` are those of the run under the filing year's rules."""
    arithmetic, found = batch.arithmetic, {}
    for cell in filed_cells(batch):
        filed, unchanged = batch.memos[FILED[cell]], batch.unchanged.get(cell, UNKNOWN)
        calculated = arithmetic.where(arithmetic.is_unknown(unchanged), values[cell], unchanged)
        is_near = abs(calculated - filed) * 100 <= MOST_PERCENT_APART * abs(filed)
        is_known = not_(arithmetic.is_unknown(calculated - filed))
        apart = arithmetic.collapse(and_(is_known, not_(is_near)))
        found[cell] = Reconciliation(filed, calculated, apart)
    return found
