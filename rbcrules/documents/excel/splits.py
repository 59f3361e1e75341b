"""Carries an amount that the filing year works out into the category that other rules give it."""

from math import isfinite

from rbcrules.documents.excel import terms
from rbcrules.documents.excel.factors import Factors
from rbcrules.documents.excel.formulas import Formulas, Places
from rbcrules.documents.excel.sheets import saved_value
from rbcrules.documents.excel.terms import Condition
from rbcrules.documents.excel.totals import Totals
from rbcrules.engine.batch import batch_of_one
from rbcrules.engine.result import Result
from rbcrules.engine.run import Run
from rbcrules.engine.splits import new_splits, only_beneath


def follow_splits(
    result: Result, totals: Totals, filing_year: Formulas | None, factors: Factors
) -> None:
    """As `with_known_categories`, filling in `totals.split_off`.

    `filing_year` are the formulas of the filing year's pages, if those are shown.
    """
    in_filing_year = totals.in_filing_year
    splits = [split for split in new_splits(totals.rules, in_filing_year.rules) if split.source]
    if not splits:
        return
    run = Run(
        batch_of_one(result.company, in_filing_year.rules),
        in_filing_year.rules,
        prefer=result.prefer,
    )
    filing_year = filing_year or _in_workings(
        [split.source for split in splits], in_filing_year, run, factors
    )
    for split in splits:
        amount, value = filing_year.cite(split.source), run.values[split.source]
        has_amount = Condition(f"N({amount.text})<>0", isfinite(value) and value != 0)
        typed = totals.inputs.any_given(
            only_beneath(split.into, totals.rules, in_filing_year.rules)
        )
        is_due = totals.named(
            terms.all_of([has_amount, terms.not_(typed)]),
            f"{split.into[0]} is taken from the filing year's {split.source}",
        )
        totals.split_off[split.into[0]] = is_due, terms.Term(amount.text)


def _in_workings(cells: list[str], in_filing_year: Totals, run: Run, factors: Factors) -> Formulas:
    """Works these cells of the filing year's rules, and all that they need, a row each."""
    graph, workings = in_filing_year.graph, in_filing_year.workings
    needed = graph.beneath(*cells)
    needed |= graph.beneath(*(t.pretax for id_, t in graph.index.taxes.items() if id_ in needed))
    places = {
        id_: [workings.reserve(f"{id_} under the {in_filing_year.rules.spec} rules")]
        for id_ in graph.order
        if id_ in needed
    }
    formulas = Formulas(in_filing_year, run, factors, Places(places, {}), None)
    for id_, (place,) in places.items():
        workings.put(place, formulas.at(id_, place), saved_value(run.values[id_]))
    return formulas
