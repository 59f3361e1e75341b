"""The fewest amounts and schedules from which the changes among some rulesets can be worked.

Whatever they all work out alike is asked for as the total that a filed report prints. Only where
they differ is the detail needed.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from rbcrules.rules.model.fingerprint import fingerprints_of
from rbcrules.rules.model.graph import Graph, graph_of, reach
from rbcrules.rules.model.ruleset import Ruleset


class Needed(NamedTuple):
    """The ids of the `cells` to ask for, and the names of the `schedules`.

    Some cells are `alternatives`: their detail or rows are asked for too, and serve better.
    """

    cells: set[str]
    alternatives: set[str]
    schedules: set[str]


def needed_among(rulesets: Sequence[Ruleset]) -> Needed:
    """What a company must give for its headline figures and risks to be exact under each."""
    graphs, formula = [graph_of(rules) for rules in rulesets], rulesets[0].formula
    calculated = {id_ for graph in graphs for id_ in graph.index.cells if id_ in graph.formulas}
    opened = {id_ for id_ in calculated if _differs(id_, rulesets) or not _is_filed(id_, graphs)}

    def beneath(id_: str) -> list[str]:
        having = (graph for graph in graphs if id_ in opened and id_ in graph.index.cells)
        return [cell for g in having for cell in (*g.cites[id_], *g.index.cells[id_].needs)]

    while True:
        reached = reach((*formula.headlines, *formula.risks), beneath)
        alternatives = {id_ for id_ in reached & opened if _may_be_entered(id_, graphs)}
        needed = Needed(
            reached - opened | alternatives, alternatives, _summed_by(reached & opened, graphs)
        )
        # A total beside a part of its detail would not tie, so the rest of that is needed too.
        mixed = {
            id_ for id_ in reached - opened if any(_has_detail(id_, needed, g) for g in graphs)
        }
        # A total that is left blank would be unknown, not zero, if another covered its detail.
        mixed = mixed or _overlapping(reached - opened, graphs)
        if not mixed:
            return needed
        opened |= mixed


def _differs(id_: str, rulesets: Sequence[Ruleset]) -> bool:
    if any(id_ not in graph_of(rules).index.cells for rules in rulesets):
        return True
    return len({fingerprints_of(rules).of(id_) for rules in rulesets}) > 1


def _is_filed(id_: str, graphs: Sequence[Graph]) -> bool:
    """Whether to copy it from a report, where a factor or ratio has been rounded.

    One that is worked from only an input or two is as easily had from those.
    """
    graph = graphs[0]
    cell, cited = graph.index.cells[id_], graph.cites[id_]
    is_simple = len(cited) <= 2 and graph.formulas.keys().isdisjoint(cited)
    is_printed = cell.unit == "dollars" and id_ in graph.index.spots
    return cell.is_entered or (is_printed and not is_simple)


def _may_be_entered(id_: str, graphs: Sequence[Graph]) -> bool:
    cells = filter(None, (graph.index.cells.get(id_) for graph in graphs))
    return any(cell.is_entered or cell.needs for cell in cells)


def _summed_by(cells: Collection[str], graphs: Iterable[Graph]) -> set[str]:
    """The entered schedules that these cells sum."""
    schedules = (
        graph.index.schedules[node.value]
        for graph in graphs
        for id_ in cells
        for node in graph.sums.get(id_, ())
    )
    return {key.partition(".")[0] for each in schedules for key in each.group or [each.id]}


def _is_total(id_: str, graph: Graph) -> bool:
    """Whether an amount for it stands in for its detail."""
    cell = graph.index.cells.get(id_)
    return bool(cell and cell.formula and cell.entry != "preferred" and not cell.needs)


def _overlapping(totals: set[str], graphs: Iterable[Graph]) -> set[str]:
    """Those of the totals that share any detail with another."""
    found = set()
    for graph in graphs:
        details = {id_: graph.all_detail(id_) for id_ in totals if _is_total(id_, graph)}
        uses = Counter(cell for detail in details.values() for cell in detail)
        found |= {id_ for id_, detail in details.items() if any(uses[c] > 1 for c in detail)}
    return found


def _has_detail(total: str, needed: Needed, graph: Graph) -> bool:
    cell = graph.index.cells.get(total)
    if cell and cell.needs:
        detail = reach(cell.needs, graph.detail.__getitem__)
    else:
        detail = graph.all_detail(total) if _is_total(total, graph) else set()
    summed = _summed_by(detail & graph.complete_sums.keys(), [graph])
    return not detail.isdisjoint(needed.cells) or not summed.isdisjoint(needed.schedules)
