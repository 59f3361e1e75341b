"""Carries an amount that the filing year works out into the category that other rules give it."""

from math import isfinite

from rbcrules.documents.excel import terms
from rbcrules.documents.excel.factors import Factors
from rbcrules.documents.excel.formulas import Formulas, Plan
from rbcrules.documents.excel.sheets import saved_value
from rbcrules.documents.excel.terms import Condition
from rbcrules.documents.excel.totals import Totals
from rbcrules.engine.batch import batch_of_one
from rbcrules.engine.result import Result
from rbcrules.engine.run import Run
from rbcrules.engine.splits import new_splits, only_beneath


def follow_splits(result: Result, totals: Totals, filed: Formulas | None, factors: Factors) -> None:
    """As `with_known_categories`, filling in `totals.split_off`.

    `filed` are the formulas of the filing year's pages, if those are shown.
    """
    as_filed = totals.as_filed
    splits = [split for split in new_splits(totals.rules, as_filed.rules) if split.source]
    if not splits:
        return
    run = Run(
        batch_of_one(result.company, as_filed.rules),
        as_filed.rules,
        prefer=result.outcome.run.prefer,
    )
    filed = filed or _in_workings([split.source for split in splits], as_filed, run, factors)
    for split in splits:
        amount, value = filed.cite(split.source), run.values[split.source]
        has_amount = Condition(f"N({amount.text})<>0", isfinite(value) and value != 0)
        typed = totals.inputs.any_given(only_beneath(split.into, totals.rules, as_filed.rules))
        is_due = totals.named(
            terms.all_of([has_amount, terms.not_(typed)]),
            f"{split.into[0]} is taken from the filing year's {split.source}",
        )
        totals.split_off[split.into[0]] = is_due, terms.Term(amount.text)


def _in_workings(cells: list[str], as_filed: Totals, run: Run, factors: Factors) -> Formulas:
    """Works these cells of the filing year's rules, and all that they need, a row each."""
    graph, workings = as_filed.graph, as_filed.workings
    needed = graph.beneath(*cells)
    needed |= graph.beneath(*(t.pretax for id_, t in graph.index.taxes.items() if id_ in needed))
    places = {
        id_: [workings.reserve(f"{id_} under the {as_filed.rules.spec} rules")]
        for id_ in graph.order
        if id_ in needed
    }
    formulas = Formulas(as_filed, run, factors, Plan(places, {}), None)
    for id_, (place,) in places.items():
        workings.put(place, formulas.at(id_, place), saved_value(run.values[id_]))
    return formulas
