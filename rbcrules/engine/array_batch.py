"""Gathers many companies into arrays."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np

from rbcrules.engine.batch import Batch
from rbcrules.engine.row_table import RowTable
from rbcrules.inputs.company.record import Company
from rbcrules.rules.formula.arithmetic import UNKNOWN, Value
from rbcrules.rules.formula.array_arithmetic import ArrayArithmetic
from rbcrules.rules.model.ruleset import Ruleset


def batch_of_columns(
    columns: Mapping[str, Value],
    filing_rules: Ruleset,
    where: Callable[[int, str], str],
    companies: Sequence[Company] = (),
    year: int | None = None,
    arithmetic: ArrayArithmetic | None = None,
) -> Batch:
    """`companies` supply the schedules, where there are any."""
    table = RowTable([company.schedules for company in companies])
    return Batch(
        filing_rules,
        arithmetic or ArrayArithmetic(),
        where,
        table=table,
        year=companies[0].year if companies else year,
        rounded_to=np.array([c.rounded_to for c in companies], dtype=float) if companies else 1.0,
        ignoring_float_errors=partial(np.errstate, all="ignore"),
        unchanged={
            cell: np.array([company.unchanged.get(cell, UNKNOWN) for company in companies])
            for cell in {cell for company in companies for cell in company.unchanged}
        },
    ).take(columns)


def batch_of_many(companies: Sequence[Company], filing_rules: Ruleset) -> Batch:
    keys: dict[str, object] = {}
    for company in companies:
        keys.update(company.amounts)
    table = np.empty((len(keys), len(companies)))
    for row, company in enumerate(companies):
        amounts = company.amounts
        table[:, row] = [amounts.get(key, UNKNOWN) for key in keys]
    columns = dict(zip(keys, table, strict=True))
    return batch_of_columns(
        columns, filing_rules, lambda row, key: companies[row].place(key), companies
    )
