"""A ruleset linked for calculation: every formula resolved, and the order to work them in."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cache, cached_property, lru_cache
from itertools import chain
from typing import NamedTuple

from rbcrules.errors import Fault, RuleError
from rbcrules.rules.formula.tree import TRUE, Node
from rbcrules.rules.model import limits
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.linking import RECENT, Link, Linker
from rbcrules.rules.model.parts import Cell, Check, Field, Tiers
from rbcrules.rules.model.ruleset import Ruleset

# The most terms of a formula that is printed in place of its cell.
_MOST_WRITTEN_OUT = 40


class RuleFault(NamedTuple):
    """A fault in a ruleset. `parts` are the ids involved, most telling first.

    Where two lines or columns have one number, `numbered` is their kind.
    """

    parts: tuple[str, ...]
    fault: Fault
    numbered: str = ""


class Graph:
    """`formulas` holds each calculated cell, calculated field and check; `required` each field's
    condition; `figures` those of each check; `cites` the cells or fields that each refers to.
    `order` has those before these.

    A ruleset with `faults` cannot be calculated, and is never handed to a user.
    """

    def __init__(self, rules: Ruleset) -> None:
        self.index = index = index_of(rules)
        self.faults: list[RuleFault] = []
        self.formulas: dict[str, Node] = {}
        self.required: dict[str, Node] = {}
        self.figures: dict[str, dict[str, Node]] = {}
        self.factors = {id_: float(factor.value) for id_, factor in index.factors.items()}
        self.tiers = {id_: _bands(tiers) for id_, tiers in index.tiers.items()}
        self.needing = [id_ for id_, cell in index.cells.items() if cell.needs]
        self.all_detail = cache(self._all_detail)
        self.all_beneath = cache(self.beneath)
        self.all_within = cache(self.within)
        self.thousands_within = cache(self._thousands_within)
        self.above = lru_cache(maxsize=16)(self._above)
        self._needed_by = lru_cache(maxsize=1024)(self._fields_needed_by)
        self.factors_within = lru_cache(maxsize=1024)(self._factors_within)
        self.fed_by = lru_cache(maxsize=16)(self._fed_by)
        self.cites: dict[str, tuple[str, ...]] = dict.fromkeys(index.cells, ())
        self.sums: dict[str, list[Node]] = {}
        self._factors: dict[str, tuple[str, ...]] = {}
        self._linker, self._terms = Linker(index), 0
        for cell in index.cells.values():
            if cell.formula:
                self._link_cell(cell)
        for check in index.checks.values():
            self._link_check(check)
        for field in index.fields.values():
            self._link_field(field)
        self.links = self._linker.links
        RECENT.append(self.links)
        # What each part cites, and for a tax effect also the amount that it follows.
        self._after = dict.fromkeys(index.fields, ()) | self.cites
        for tax in (tax for tax in index.taxes.values() if tax.follows):
            self._after[tax.id] = (*self.cites.get(tax.id, ()), tax.pretax)
        self.order = self._sorted(index.cells)
        self.field_order = self._sorted(index.fields)
        cause = f"ends a chain of more than {limits.CHAIN} cells, each citing the next"
        self._limit_chains(dict.fromkeys(self.order, 1), limits.CHAIN, cause)
        cause = f"is nested more than {limits.FIELD_DEPTH} deep, with the fields that it cites"
        heights = {id_: self.formulas.get(id_, TRUE).height() for id_ in self.field_order}
        self._limit_chains(heights, limits.FIELD_DEPTH, cause)

    def _link_cell(self, cell: Cell) -> None:
        if not (link := self._linked(cell.id, cell.formula)):
            return
        formula, cites, sums = link.node, link.cells, list(link.sums)
        self._factors[cell.id] = link.factors
        if cell.otherwise and (second := self._linked(cell.id, cell.otherwise)):
            formula = Node("if", "otherwise", (Node("known", "", (formula,)), formula, second.node))
            cites, sums = tuple(dict.fromkeys(cites + second.cells)), [*sums, *second.sums]
            self._factors[cell.id] = tuple(dict.fromkeys(link.factors + second.factors))
        self.formulas[cell.id], self.cites[cell.id] = formula, cites
        if sums:
            self.sums[cell.id] = sums

    def _link_check(self, check: Check) -> None:
        holds = self._linked(check.id, check.holds)
        links = {name: self._linked(check.id, formula) for name, formula in check.figures.items()}
        self.figures[check.id] = {name: link.node for name, link in links.items() if link}
        if holds:
            cited = (cell for link in (holds, *links.values()) if link for cell in link.cells)
            self.formulas[check.id], self.cites[check.id] = holds.node, tuple(dict.fromkeys(cited))

    def _link_field(self, field: Field) -> None:
        if link := self._linked(field.id, field.formula, field.schedule, field.is_text):
            self.formulas[field.id], self.cites[field.id] = link.node, link.fields
            self._factors[field.id] = link.factors
        if link := self._linked(field.id, field.required, field.schedule):
            self.required[field.id] = link.node
        if keys := self.index.schedules[field.schedule].group:
            self.cites[field.id] = (*self.cites.get(field.id, ()), *keys)

    def _linked(
        self, id_: str, formula: str, schedule: str = "", as_text: bool = False
    ) -> Link | None:
        """One of a part's formulas, unless it is empty or faulty."""
        page = self.index.owners[id_].id
        if not formula or len(self.faults) >= limits.FAULTS or self._terms > limits.TERMS:
            return None
        try:
            link = self._linker.link(formula, page, schedule, as_text)
        except RuleError as error:
            fault = error.faults[0]._replace(place=f"{page} {id_}")
            # The fault may lie in a function that the formula calls, or in a part that is gone.
            functions = [name for name in self.index.functions if f"{name}(" in formula]
            self.faults.append(RuleFault((id_, *functions, *fault.ids), fault))
            return None
        self._terms += link.size
        if self._terms > limits.TERMS:
            cause = f"the formulas have more than {limits.TERMS:,} terms in all"
            fault = Fault("", cause, "Work out a long sum once, on its own line, and cite that.")
            self.faults.append(RuleFault((), fault))
        return link

    def _sorted(self, ids: Iterable[str]) -> tuple[str, ...]:
        """Depth first, so that each total is finished before the next is begun."""
        after = self._after
        done: dict[str, None] = {}
        for root in ids:
            if root in done or not after[root]:
                done[root] = None
                continue
            path = {root: iter(after[root])}
            while path:
                id_ = next(reversed(path))
                for cited in path[id_]:
                    if cited in path:
                        self._refuse_cycle([*list(path)[list(path).index(cited) :], cited])
                        return ()
                    if cited not in done:
                        if after.get(cited):
                            path[cited] = iter(after[cited])
                            break
                        done[cited] = None
                else:
                    done[path.popitem()[0]] = None
        return tuple(done)

    def _limit_chains(self, sizes: Mapping[str, int], most: int, cause: str) -> None:
        """Refuses the first part whose size, with that of a chain beneath it, is over the limit."""
        totals = dict(sizes)
        for id_ in sizes:
            if cited := self._after.get(id_):
                totals[id_] += max(map(totals.__getitem__, cited))
            if totals[id_] > most:
                longest = [id_]
                while cited := self._after.get(longest[-1]):
                    longest.append(max(cited, key=totals.__getitem__))
                fault = Fault("", f"{id_} {cause}", "Work it out in fewer steps.")
                self.faults.append(RuleFault(tuple(longest), fault))
                return

    @cached_property
    def written_out(self) -> Collection[str]:
        """The cells with no line or caption whose formula is short enough to print in their place.

        Without a limit, cells that each cite the last twice would double in length at every step.
        """
        sizes: dict[str, int] = {}
        for cell in map(self.index.cells.__getitem__, self.order):
            if cell.formula and not (cell.caption or cell.source or self.index.home(cell.id)):
                nodes = list(self.formulas[cell.id].walk())
                added = sum(sizes.get(node.value, 0) for node in nodes if node.kind == "cell")
                if len(nodes) + added <= _MOST_WRITTEN_OUT:
                    sizes[cell.id] = len(nodes) + added
        return sizes

    def _refuse_cycle(self, cycle: list[str]) -> None:
        cause = f"the formulas form a cycle: {' needs '.join(cycle)}"
        fault = Fault("", cause, "Remove one of these references.")
        self.faults.append(RuleFault(tuple(cycle), fault))

    @cached_property
    def detail(self) -> Mapping[str, tuple[str, ...]]:
        """The cells that each cell is directly a total of."""
        detail = {id_: self.cites[id_] for id_ in self.index.cells}
        for cell in self.index.cells.values():
            if cell.not_detail:
                detail[cell.id] = tuple(c for c in detail[cell.id] if c not in cell.not_detail)
        return detail

    @cached_property
    def shared_detail(self) -> Mapping[str, tuple[str, ...]]:
        """Each cell that some total names as `not_detail`, with the cells of the ACL that cite it.

        The cells that cite another come before it.
        """
        named = {id_ for cell in self.index.cells.values() for id_ in cell.not_detail}
        citing = [
            t for t in self.order if t in self.feeds_acl and not named.isdisjoint(self.cites[t])
        ]
        return {
            id_: tuple(total for total in citing if id_ in self.cites[total])
            for id_ in reversed(self.order)
            if id_ in named
        }

    @cached_property
    def complete_sums(self) -> Mapping[str, list[Node]]:
        """By cell, its sums over a schedule whose rows are its whole detail."""
        schedules = self.index.schedules
        found = {
            id_: [n for n in sums if schedules[n.value].complete] for id_, sums in self.sums.items()
        }
        return {id_: sums for id_, sums in found.items() if sums}

    @cached_property
    def whole(self) -> frozenset[str]:
        """The cells that only add and subtract whole dollars, and so need no rounding."""

        def is_whole(node: Node) -> bool:
            if node.kind in ("+", "negate"):
                return all(map(is_whole, node.args))
            return node.kind == "cell" and self.index.cells[node.value].is_rounded

        return frozenset(id_ for id_, formula in self.formulas.items() if is_whole(formula))

    def needed_for(self, cells: Iterable[str], standing: Collection[str]) -> list[str]:
        """These cells and all that they need, in working order. One `standing` needs none."""
        needed = reach(cells, lambda id_: () if id_ in standing else self.cites[id_])
        return [id_ for id_ in self.order if id_ in needed]

    def _above(self, cells: frozenset[str]) -> list[str]:
        """The totals that any of these cells is detail of, however deep, in working order."""
        found, above = set(cells), []
        for id_ in self.order:
            if not found.isdisjoint(self.detail[id_]):
                found.add(id_)
                above.append(id_)
        return above

    def _fed_by(self, cells: frozenset[str]) -> list[str]:
        """These cells, and all that must be worked again when they change, in working order."""
        found = set(cells)
        for id_ in self.order:
            if not found.isdisjoint(self._after[id_]):
                found.add(id_)
        return [id_ for id_ in self.order if id_ in found]

    def _all_detail(self, total: str) -> set[str]:
        """A total's detail, and the detail of that."""
        return reach(self.detail[total], self.detail.__getitem__)

    def within(self, *totals: str) -> set[str]:
        """Totals and what they are made of: all beneath them, but for their `conditions`."""
        return reach(totals, self._made_of.__getitem__)

    @cached_property
    def _made_of(self) -> Mapping[str, Collection[str]]:
        fewer = {id_: set(self.cites[id_]) - out for id_, out in self.conditions.items()}
        return {**self.cites, **fewer}

    @cached_property
    def conditions(self) -> Mapping[str, set[str]]:
        """By cell, those of its `not_detail` that it does not add up: a limit, a rate or a flag."""

        def terms(node: Node) -> set[str]:
            if node.kind in ("+", "negate"):
                return set().union(*map(terms, node.args))
            return {node.value} if node.kind == "cell" else set()

        return {
            id_: set(cell.not_detail) - terms(self.formulas[id_])
            for id_, cell in self.index.cells.items()
            if cell.not_detail and id_ in self.formulas
        }

    def _thousands_within(self, cell: str) -> frozenset[str]:
        """The inputs in thousands that reach a cell with no factor to shrink their rounding."""
        within = reach([cell], lambda id_: () if self._factors.get(id_) else self.cites[id_])
        return frozenset(id_ for id_ in within if self.index.cells[id_].unit == "thousands")

    def beneath(self, *cells: str) -> set[str]:
        """These cells and all that they need."""
        return reach(cells, self.cites.__getitem__)

    def fields_within(self, formula: Node | None) -> list[str]:
        """The schedule fields that a formula needs, in the order of their schedule."""
        return self._needed_by(formula.names("field") if formula else ())

    def _fields_needed_by(self, fields: tuple[str, ...]) -> list[str]:
        needed = reach(fields, lambda field: self.cites.get(field, ()))
        return [*filter(needed.__contains__, self.index.fields)] if needed else []

    def _factors_within(self, formula: Node) -> frozenset[str]:
        """The factors in a formula, and in those of the fields that it rests on."""
        fields = (self.formulas.get(field) for field in self.fields_within(formula))
        return frozenset(id_ for node in (formula, *fields) if node for id_ in node.names("factor"))

    def factors_in(self, cell: str) -> list[str]:
        """The factors and tier tables in a cell's own formula, and in the fields that it sums."""
        found = list(self._factors.get(cell, ()))
        for field in self.fields_within(self.formulas[cell]) if cell in self.sums else ():
            found += self._factors.get(field, ())
        return found

    @cached_property
    def part_of(self) -> Mapping[str, tuple[str, ...]]:
        """Each amount that a check holds within others, as CLOs are within bonds, with those."""
        conditions = (c for id_ in self.index.checks for c in self.formulas[id_].conditions())
        limits = (c.args for c in conditions if c.kind == "<=" and c.args[0].kind == "cell")
        return {part.value: cells for part, whole in limits if (cells := whole.names("cell"))}

    @cached_property
    def feeds_acl(self) -> frozenset[str]:
        return frozenset(self.beneath("acl"))


def reach(starts: Iterable[str], next_to: Callable[[str], Iterable[str]]) -> set[str]:
    """The starts, and everything that any number of steps leads to."""
    found = newest = set(starts)
    while newest := set(chain.from_iterable(map(next_to, newest))) - found:
        found |= newest
    return found


def _bands(tiers: Tiers) -> tuple[tuple[float, float, float], ...]:
    ceilings = [math.inf if band.up_to is None else band.up_to for band in tiers.bands]
    factors = [float(band.factor) for band in tiers.bands]
    return tuple(zip([0.0, *ceilings], ceilings, factors, strict=False))


# Each graph is a few megabytes, and the workbench sees new rulesets for as long as it runs.
@lru_cache(maxsize=64)
def graph_of(rules: Ruleset) -> Graph:
    return Graph(rules)
