"""How much of a result's pre-tax RBC rests on factors that are graded `assumed`."""

from collections import ChainMap
from functools import lru_cache

from rbcrules.engine.run import Run
from rbcrules.rules.formula.arithmetic import Value, not_, or_
from rbcrules.rules.formula.evaluator import Evaluator
from rbcrules.rules.formula.tree import Node
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.ruleset import Ruleset

# A power of two, so that the step itself adds no floating-point error.
STEP = 2.0**-16


def assumed_amounts(run: Run) -> dict[str, Value]:
    """By cell, the dollars of it that move in proportion to the assumed factors.

    That is all of a value times an assumed factor, and none of a line whose assumed cap is not
    reached. It is found by raising those factors a little, with the dollars beneath held still.
    """
    graph, arithmetic = run.graph, run.arithmetic
    cells = [cell for cell in assumed_factors(run.rules) if run.has_data_for(cell) is not False]
    if not cells:
        return {}
    level, raised = _evaluator(run, 1.0, {}), _evaluator(run, 1 + STEP, rates := {})
    amounts = {}
    with run.batch.ignoring_float_errors():
        for cell in cells:
            formula, value = graph.formulas[cell], run.values[cell]
            is_fixed = or_(not_(run.is_calculated(cell)), arithmetic.is_unknown(value))
            if graph.index.cells[cell].unit != "dollars":
                rates[cell] = arithmetic.where(is_fixed, value, raised(formula))
                continue
            share = arithmetic.minimum(abs(raised(formula) - level(formula)) / STEP, abs(value))
            amounts[cell] = arithmetic.where(
                or_(is_fixed, arithmetic.is_unknown(share)), 0.0, share
            )
    return amounts


def _evaluator(run: Run, scale: float, rates: dict[str, Value]) -> Evaluator:
    """Works a formula with the assumed factors scaled, and these rates in place of the run's."""
    graph, ids = run.graph, {id_ for ids in assumed_factors(run.rules).values() for id_ in ids}
    factors = {id_: graph.factors[id_] * scale for id_ in ids & graph.factors.keys()}
    tiers = {
        id_: [(floor, ceiling, factor * scale) for floor, ceiling, factor in graph.tiers[id_]]
        for id_ in ids & graph.tiers.keys()
    }
    rows = run.rows.unrounded_with(factors)

    def look_up(node: Node) -> Value:
        return rows.total(node)[0] if node.kind == "sum" else run.evaluate(node)

    values = ChainMap(rates, run.values)
    return Evaluator(
        run.arithmetic, graph.factors | factors, {**graph.tiers, **tiers}, values, look_up
    )


@lru_cache(maxsize=64)
def assumed_factors(rules: Ruleset) -> dict[str, list[str]]:
    """The assumed factors in each cell of pre-tax RBC, or in a rate it uses. In working order."""
    graph, found = graph_of(rules), dict[str, list[str]]()
    index = graph.index
    charged = graph.beneath(*(tax.pretax for tax in index.taxes.values()))
    for cell in (cell for cell in graph.order if cell in charged and cell in graph.formulas):
        own = graph.factors_in(cell)
        ids = [id_ for id_ in own if index.factor_or_tiers(id_).evidence.grade == "assumed"]
        for rate in (c for c in graph.cites[cell] if index.cells[c].unit != "dollars"):
            ids += found.get(rate, ())
        if ids:
            found[cell] = list(dict.fromkeys(ids))
    return found
