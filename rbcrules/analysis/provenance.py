"""What a formula rests on, and which proposal last changed each part of a ruleset."""

from typing import NamedTuple

from rbcrules.rules.formula.parser import parse
from rbcrules.rules.model.graph import Graph, graph_of
from rbcrules.rules.model.parts import Function
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.rules.model.sources import Citation, citation_of
from rbcrules.rules.patching.bridge import stages_of


class Source(NamedTuple):
    """`changed_by` is None for a part that is as in the base year.

    `place` is where in the document, and `address` its public address. Either may be unknown.
    """

    citation: str
    grade: str
    changed_by: str | None
    place: str | None = None
    address: str | None = None

    @property
    def title(self) -> str:
        """The document, and then the place in it."""
        return Citation(self.citation, self.grade, self.place, self.address).title


def functions_within(graph: Graph, id_: str) -> list[Function]:
    """The shared functions that the formula of a cell or field itself calls."""
    index = graph.index
    formula = (index.cells.get(id_) or index.fields[id_]).formula
    called = parse(formula).names("call") if formula else ()
    return [index.functions[name] for name in called if name in index.functions]


def _substance(graph: Graph, id_: str) -> object:
    """What decides a part's value. A new number or caption leaves it the same."""
    index = graph.index
    if id_ in index.factors:
        return graph.factors[id_]
    if id_ in index.tiers:
        return graph.tiers[id_]
    if id_ in index.fields:
        return [graph.formulas.get(id_)]
    if cell := index.cells.get(id_):
        # A linked formula has its shared functions written out, so a change to one shows here.
        formula = graph.formulas.get(id_)
        fields = {field: graph.formulas.get(field) for field in graph.fields_within(formula)}
        return formula, fields, cell.is_rounded, cell.entry == "preferred"
    return None


class Provenance:
    def __init__(self, rules: Ruleset) -> None:
        self.stages = [(stage.author, graph_of(stage.rules)) for stage in stages_of(rules)]
        self.graph = graph_of(rules)

    def source(self, id_: str) -> Source:
        """Of a cell, factor, tier table, field or shared function."""
        index = self.graph.index
        holders = (index.cells, index.factors, index.tiers, index.fields, index.functions)
        evidence = next(held[id_].evidence for held in holders if id_ in held)
        cited = citation_of(evidence, id_, index.owners[id_].id)
        return Source(*evidence, self._last_change(id_), cited.place, cited.address)

    def _last_change(self, id_: str) -> str | None:
        now, author = _substance(self.graph, id_), ""
        for earlier_author, graph in reversed(self.stages):
            if _substance(graph, id_) != now:
                break
            author = earlier_author
        return author or None
