"""The rules for totals and blanks, put plainly, for one company without schedules.

It borrows the parsed formulas and their arithmetic from the package, and nothing of the engine.
"""

import math

from rbcrules.rules.formula.arithmetic import Arithmetic
from rbcrules.rules.formula.evaluator import Evaluator
from rbcrules.rules.model.graph import graph_of

ARITHMETIC = Arithmetic()


def detail_of(graph, total):
    """Every cell beneath a total, leaving out what is declared not to be its detail."""
    found, pending = set(), [total]
    while pending:
        above = graph.index.cells[pending.pop()]
        below = set(graph.cites[above.id]) - set(above.not_detail) - found
        found |= below
        pending += below
    return found


def covered_cells(graph, overrides):
    covered = set().union(*(detail_of(graph, total) for total in overrides))
    shared = {id_ for cell in graph.index.cells.values() for id_ in cell.not_detail}
    for id_ in (id_ for id_ in reversed(graph.order) if id_ in shared):
        totals = [total for total in graph.feeds_acl if id_ in graph.cites[total]]
        if totals and all(total in covered or total in overrides for total in totals):
            covered |= {id_} | (
                detail_of(graph, id_) if not shared & detail_of(graph, id_) else set()
            )
    return covered


def calculate(given, rules, filed=None):
    """Each cell's source and value. `filed` is what this gave under the filing year's rules."""
    graph = graph_of(rules)
    cells, sources, values = graph.index.cells, {}, {}
    filed_sources, _, filed_covered, filed_inputs = filed or ({}, {}, set(), set())

    def has_any(ids):
        return any(id_ in given or given.keys() & detail_of(graph, id_) for id_ in ids)

    inputs = {id_ for id_, c in cells.items() if c.needs and not has_any(c.needs)} | filed_inputs
    for id_, cell in cells.items():
        if not cell.formula or id_ in inputs:
            sources[id_] = "entered" if id_ in given else "blank"
        elif id_ not in given:
            sources[id_] = "derived"
        elif filed_sources.get(id_) in ("override", "kept"):
            sources[id_] = "override"
        elif given.keys() & detail_of(graph, id_) or filed_sources.get(id_) == "reconciled":
            sources[id_] = "entered" if cell.entry == "preferred" else "reconciled"
        else:
            sources[id_] = "override"
    alone = {c for c, s in sources.items() if s == "override" and filed_sources.get(c) != "kept"}
    covered = covered_cells(graph, alone) | filed_covered

    def look_up(node):
        return 0.0 if node.kind == "sum" else float(node.args[0].value in given)

    evaluate = Evaluator(ARITHMETIC, graph.factors, graph.tiers, values, look_up)
    for id_ in graph.order:
        cell, source = cells[id_], sources[id_]
        if source == "blank":
            value = math.nan if cell.optional or id_ in covered else 0.0
        elif source in ("entered", "override"):
            value = float(given[id_])
        elif (cell.optional and not has_any([id_])) or (id_ in graph.sums and id_ in covered):
            value = math.nan
        else:
            value = evaluate(graph.formulas[id_])
        if source == "reconciled" and math.isnan(value) and filed_sources.get(id_) != "reconciled":
            sources[id_], value = "kept", float(given[id_])
        values[id_] = ARITHMETIC.round(value) if cell.is_rounded else value
    beneath = set().union(*(detail_of(graph, total) for total in alone))
    return sources, values, beneath, inputs & cells.keys()
