"""Moves a tax effect that a file gives as a total, when its pre-tax amount departs from the filed.

The part of the change that has detail in the file is taxed by the rules, and the rest at the filed
effective rate.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from rbcrules.rules.formula.arithmetic import Arithmetic, Mask, Value, and_, not_
from rbcrules.rules.formula.evaluator import Evaluator
from rbcrules.rules.formula.tree import Node
from rbcrules.rules.model import parts
from rbcrules.rules.model.graph import Graph


class TaxBasis(NamedTuple):
    """A pre-tax amount, the part of it that has detail, and the tax on that part by the rules."""

    pretax: Value
    detailed_pretax: Value
    detailed_tax: Value


class TaxMove(NamedTuple):
    """Where a tax effect `moved`, and the change in pre-tax amount that had no detail."""

    moved: Mask
    tax: Value
    undetailed: Value
    rate: Value


def tax_basis(
    tax: parts.Tax,
    graph: Graph,
    arithmetic: Arithmetic,
    values: Mapping[str, Value],
    look_up: Callable[[Node], Value],
) -> TaxBasis:
    """The basis of a tax effect, from a run's `values`."""
    detailed = detailed_values(tax, graph, arithmetic, values, look_up)
    return TaxBasis(values[tax.pretax], detailed[tax.pretax], detailed[tax.id])


def detailed_values(
    tax: parts.Tax,
    graph: Graph,
    arithmetic: Arithmetic,
    values: Mapping[str, Value],
    look_up: Callable[[Node], Value],
) -> Mapping[str, Value]:
    """Works cells again on demand, with every unknown as zero and no total that the tax lacks."""
    taxed = graph.all_beneath(tax.id) - {tax.id}

    class Detailed(dict[str, Value]):
        def __missing__(self, id_: str) -> Value:
            cell, value = graph.index.cells[id_], values.get(id_)
            unknown = arithmetic.is_unknown(value) if id_ in taxed or not cell.formula else True
            if unknown is not False:
                worked = evaluate(graph.formulas[id_]) if cell.formula else 0.0
                worked = arithmetic.where(arithmetic.is_unknown(worked), 0.0, worked)
                worked = arithmetic.round(worked) if cell.is_rounded else worked
                value = arithmetic.where(unknown, worked, value)
            self[id_] = value
            return value

    detailed = Detailed()
    evaluate = Evaluator(arithmetic, graph.factors, graph.tiers, detailed, look_up)
    return detailed


def tax_move(
    amount: Value, filing_year: TaxBasis, now: TaxBasis, arithmetic: Arithmetic
) -> TaxMove:
    """The tax effect now, from the `amount` that was filed. It is unknown without a filed rate."""
    change = now.pretax - filing_year.pretax
    moved = arithmetic.collapse(and_(not_(arithmetic.is_unknown(change)), change != 0))
    undetailed = change - (now.detailed_pretax - filing_year.detailed_pretax)
    rate = arithmetic.divide(amount, filing_year.pretax)
    at_rate = arithmetic.where(undetailed == 0, 0.0, undetailed * rate)
    tax = arithmetic.round(amount + (now.detailed_tax - filing_year.detailed_tax) + at_rate)
    return TaxMove(moved, arithmetic.where(moved, tax, amount), undetailed, rate)
