"""How a change to an input carries into the totals that a file gives in place of their detail."""

import math
from functools import cache

from rbcrules.engine.changed_inputs import hiding_totals
from rbcrules.engine.result import Result
from rbcrules.rules.formula.arithmetic import UNKNOWN
from rbcrules.rules.formula.tree import Node


def carried_rates(result: Result, cell: str) -> dict[str, float]:
    """By each total that hides a cell, its change for one dollar of that cell.

    A total is left out where that depends on figures that the file lacks, such as a size factor.
    """
    totals = hiding_totals(result).get(cell, ())
    rates = {total: _rate(result, total, cell) for total in totals if result.is_in_file(total)}
    return {total: rate for total, rate in rates.items() if math.isfinite(rate)}


def _rate(result: Result, total: str, cell: str) -> float:
    graph = result.graph

    def moves(node: Node) -> bool:
        return any(cell in graph.all_beneath(cited) for cited in node.names("cell"))

    def fixed(node: Node) -> float:
        is_hidden = any(map(result.is_covered, node.names("cell")))
        return UNKNOWN if is_hidden else result.evaluate(node)

    @cache
    def rate(node: Node) -> float:
        kind, value, args = node
        if kind == "cell":
            if value == cell or cell not in graph.all_beneath(value):
                return float(value == cell)
            return rate(graph.formulas[value])
        if kind in ("+", "negate"):
            return sum(map(rate, args)) * (1 if kind == "+" else -1)
        moving = list(filter(moves, args))
        others = [arg for arg in args if arg not in moving]
        if not moving:
            return 0.0
        if kind == "*" and others:
            return rate(moving[0]) * fixed(others[0])
        if kind == "/" and args[1] in others:
            return rate(args[0]) / (fixed(args[1]) or UNKNOWN)
        # A floor at zero only keeps a negative amount from earning a credit.
        if kind == "max" and len(args) == 2 and others and fixed(others[0]) == 0:
            return rate(moving[0])
        if kind == "if" and args[0] in others and not math.isnan(holds := fixed(args[0])):
            return rate(args[1] if holds else args[2])
        return UNKNOWN

    return rate(graph.formulas[total])
