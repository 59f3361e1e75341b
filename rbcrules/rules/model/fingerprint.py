"""Tells whether two rulesets work a cell out in the same way."""

from collections.abc import Callable, Hashable, Iterable
from copy import copy
from functools import lru_cache
from typing import Any

from rbcrules.rules.formula.tree import Node
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.identity import hash_of
from rbcrules.rules.model.ruleset import Ruleset

# A sum, as the signed count of each term's hash. Regrouping its subtotals leaves it the same.
Terms = dict[Any, int]


class Fingerprints:
    """Any sum over an `empty` schedule counts as zero. `hash_of` names any content."""

    def __init__(
        self,
        rules: Ruleset,
        hash_of: Callable[[Any], Hashable],
        empty: frozenset[str] = frozenset(),
    ) -> None:
        self.graph, self.empty, self._hash_of = graph_of(rules), empty, hash_of
        self._known: dict[str, Terms] = {}

    def of(self, cell: str) -> Hashable:
        """A hash of the cell's formula, and of every formula and factor beneath it."""
        if cell not in self._known:
            needed = self.graph.all_beneath(cell) - self._known.keys()
            for id_ in filter(needed.__contains__, self.graph.order):
                self._known[id_] = self._part(id_)
        return self._hash(self._known[cell])

    def apart_from(self, cell: str, fixed: Iterable[str]) -> Hashable:
        """As `of`, but with some of the cells that it cites taken as inputs."""
        self.of(cell)
        held = copy(self)
        held._known = self._known | {id_: {id_: 1} for id_ in fixed}
        return self._hash(held._part(cell))

    def _part(self, id_: str) -> Terms:
        if id_ not in self.graph.formulas:
            return {id_: 1}
        terms = self._terms(self.graph.formulas[id_])
        cell = self.graph.index.cells.get(id_)
        if cell and cell.entry == "preferred":
            return {self._hash_of((id_, self._hash(terms))): 1}
        return terms

    def _hash(self, terms: Terms) -> Hashable:
        return self._hash_of({term: count for term, count in terms.items() if count})

    def _terms(self, node: Node) -> Terms:
        if node.kind == "field" and node.value not in self._known:
            self._known[node.value] = self._part(node.value)
        if node.kind in ("cell", "field"):
            return self._known[node.value]
        terms: Terms = {}
        if node.kind == "sum" and node.value in self.empty:
            return terms
        if node.kind in ("+", "negate"):
            sign = 1 if node.kind == "+" else -1
            for arg in node.args:
                for term, count in self._terms(arg).items():
                    terms[term] = terms.get(term, 0) + sign * count
        elif node.kind == "factor":
            terms[repr(self.graph.factors[node.value] or 0.0)] = 1  # minus zero is zero
        elif node.kind == "number":
            terms[repr(float(node.value))] = 1
        else:
            stated = self.graph.tiers[node.value] if node.kind == "tiers" else node.value
            args = tuple([self._hash(self._terms(arg)) for arg in node.args])
            terms[self._hash_of((node.kind, stated, args))] = 1
        return terms


@lru_cache(maxsize=64)
def fingerprints_of(rules: Ruleset, empty: frozenset[str] = frozenset()) -> Fingerprints:
    """Fingerprints that are quick to take, and can be compared only within one process."""
    return Fingerprints(rules, _quick_hash, empty)


def differs(cell: str, rules: Ruleset, other: Ruleset, empty: frozenset[str] = frozenset()) -> bool:
    """Whether two rulesets work a cell out differently, or the other lacks it."""
    if cell not in graph_of(other).index.cells:
        return True
    return cell in _after_edits(rules, other) and (
        fingerprints_of(rules, empty).of(cell) != fingerprints_of(other, empty).of(cell)
    )


@lru_cache(maxsize=64)
def _after_edits(rules: Ruleset, other: Ruleset) -> frozenset[str]:
    """The cells that rest on any formula or factor that is not the very same in both."""
    new, old = graph_of(rules), graph_of(other)
    before = {**old.factors, **old.tiers}
    factors = {
        id_ for id_, now in (*new.factors.items(), *new.tiers.items()) if before.get(id_) != now
    }
    named = new.formulas.keys() | old.formulas.keys()
    edited = {id_ for id_ in named if new.formulas.get(id_) != old.formulas.get(id_)}
    if not edited.isdisjoint(new.index.fields):
        edited.update(new.sums)
    cells, earlier = new.index.cells.keys(), old.index.cells
    edited.update(c for c in cells & earlier.keys() if new.index.cells[c].entry != earlier[c].entry)
    if factors:
        edited.update(c for c in cells & new.formulas.keys() if factors & {*new.factors_in(c)})
    return frozenset(new.fed_by(frozenset(edited & cells)))


def _quick_hash(content: Any) -> int:
    """The counts are hashed as text, since Python gives -1 and -2 one hash."""
    if isinstance(content, dict):
        return hash(frozenset(zip(content, map(str, content.values()), strict=True)))
    return hash(content)


def calculation_digest(rules: Ruleset) -> str:
    """Changes whenever a result can: with a formula, a factor, a refusal or a cell's address."""
    graph, prints = graph_of(rules), Fingerprints(rules, hash_of)
    index = graph.index
    cells = {
        id_: [prints.of(id_), cell.is_rounded, cell.optional, cell.needs, cell.not_detail]
        for id_, cell in index.cells.items()
        if ("cell", id_) not in index.owners[id_].undigested
    }
    refusals = {id_: graph.formulas[id_] for id_, check in index.checks.items() if check.refuse}
    addresses = {spot.address: cell for cell, spot in index.printed if cell in cells}
    content = [cells, refusals, graph.required, addresses]
    declared = [
        *((s.id, s.complete, s.group) for s in index.schedules.values() if s.complete or s.group),
        *((tax.id, tax.pretax) for tax in index.taxes.values() if tax.follows),
        *((f.id, f.type, f.entry) for f in index.fields.values() if f.optional or f.entry),
    ]
    return hash_of([*content, declared] if declared else content)
