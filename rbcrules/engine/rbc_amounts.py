"""Tells the inputs that are amounts of RBC from those that are statement values."""

from functools import lru_cache

from rbcrules.rules.formula.tree import Node
from rbcrules.rules.model.graph import graph_of, reach
from rbcrules.rules.model.ruleset import Ruleset


@lru_cache(maxsize=64)
def rbc_amounts(rules: Ruleset) -> set[str]:
    """The charges, as against holdings: the dollars that are added into RBC with no factor."""
    graph = graph_of(rules)
    cells = graph.index.cells

    added = {
        id_: [term for term in terms if cells[term].unit == "dollars"]
        for id_, formula in graph.formulas.items()
        if (terms := _added_in(formula))
    }
    starts = [*rules.formula.risks, *graph.cites["acl"], *graph.index.tax_factors.values()]
    found = reach(starts, lambda id_: added.get(id_, ()))
    for id_ in graph.order:
        if added.get(id_) and found.issuperset(added[id_]):
            found.add(id_)
    return found


@lru_cache(maxsize=8192)
def _added_in(node: Node) -> tuple[str, ...]:
    """The cells that a formula takes with no factor."""
    if node.kind not in ("+", "negate", "min", "max", "if"):
        return (node.value,) if node.kind == "cell" else ()
    return tuple(id_ for arg in node.args[node.kind == "if" :] for id_ in _added_in(arg))


def is_mistakable(rules: Ruleset, id_: str) -> bool:
    """Whether it is one line's RBC, in whose place the line's assets or reserves may be typed."""
    index = graph_of(rules).index
    is_total = id_.removesuffix("_pretax") in rules.formula.risks or id_ in index.taxes
    cell = index.cells.get(id_)
    return bool(cell and cell.is_entered and not is_total and id_ in rbc_amounts(rules))


def values_beneath(rules: Ruleset, id_: str) -> list[str]:
    """The statement values that an amount of RBC can be worked from, in the report's order."""
    graph = graph_of(rules)
    beneath = graph.all_beneath(id_) - {id_}
    return [cell for cell in graph.index.cells if cell in beneath and cell.endswith("_value")]
