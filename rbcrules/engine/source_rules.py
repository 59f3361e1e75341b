"""The rules for totals and blanks, which decide where each cell's value comes from.

They are written once, over any kind of condition. For the engine a condition is a bool, or an
array of them for many companies. For the live workbook it is a formula on the input cells.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Generic, Self, TypeVar

from rbcrules.rules.model import parts
from rbcrules.rules.model.graph import Graph, reach
from rbcrules.rules.model.proposal import Carry

C = TypeVar("C")


class SourceRules(ABC, Generic[C]):
    """One ruleset's view of a file. `filing_year` is that year's view, unless this is it."""

    no: C

    def __init__(self, graph: Graph, carries: Sequence[Carry], filing_year: Self | None) -> None:
        self.graph, self.filing_year = graph, filing_year
        self._carried: dict[str, list[str]] = {}
        for source, to in carries:
            self._carried.setdefault(to, []).append(source)
        self._overrides: dict[str, C] = {}

    @abstractmethod
    def any_of(self, conditions: Iterable[C]) -> C: ...

    @abstractmethod
    def all_of(self, conditions: Iterable[C]) -> C: ...

    @abstractmethod
    def not_(self, condition: C) -> C: ...

    @abstractmethod
    def given(self, *ids: str) -> C:
        """The file has an amount for any of these cells."""

    @abstractmethod
    def present(self, *ids: str) -> C:
        """It has any of these cells or of their detail, or complete rows that feed one."""

    @abstractmethod
    def fed(self, id_: str) -> C:
        """Schedule rows feed the cell directly."""

    @abstractmethod
    def reconciled(self, id_: str) -> C:
        """A given total was tied out, and its detail is used."""

    @abstractmethod
    def kept(self, id_: str) -> C:
        """A given total is used beside its detail, which is incomplete or was not preferred."""

    @abstractmethod
    def possible_totals(self) -> Iterable[str]:
        """Every cell that may be given."""

    def named(self, condition: C, caption: str) -> C:
        """The condition itself. A back end may store a long one under its caption."""
        return condition

    def with_carried(self, id_: str) -> list[str]:
        """A cell, and the cells of another layout whose amounts are carried to it."""
        return [id_, *self._carried.get(id_, ())]

    def has_detail(self, id_: str) -> C:
        if id_ not in self.graph.formulas:
            return self.no
        return self.any_of([self.present(*self.graph.detail[id_]), self.fed(id_)])

    def lacks_needs(self, id_: str) -> C:
        """The file has none of what the cell `needs`, which makes it an input."""
        if id_ not in self.graph.needing:
            return self.no
        lacking = self.not_(self.present(*self.graph.index.cells[id_].needs))
        return self.any_of(
            [lacking, self.filing_year.lacks_needs(id_) if self.filing_year else self.no]
        )

    def gives_way(self, id_: str) -> C:
        """A total, if given, is worked out afresh. One used in its filing year is used in all."""
        if not self.filing_year:
            return self.has_detail(id_)
        is_worked = self.any_of([self.has_detail(id_), self.filing_year.reconciled(id_)])
        return self.all_of([is_worked, self.not_(self.filing_year.uses_total(id_))])

    def is_override(self, id_: str) -> C:
        """A given total stands in for detail that the file lacks."""
        if id_ not in self._overrides:
            found = self.given(id_) if id_ in self.graph.formulas else self.no
            if found is not self.no:
                bars = self.any_of([self.gives_way(id_), self.lacks_needs(id_)])
                found = self.all_of([found, self.not_(bars)])
            self._overrides[id_] = self.named(found, f"{id_} stands in for its detail")
        return self._overrides[id_]

    def uses_total(self, id_: str) -> C:
        """The given amount is used in place of the cell's formula."""
        return self.any_of([self.is_override(id_), self.kept(id_)])

    def covering(self, id_: str) -> dict[str, C]:
        """The totals that leave a cell unknown if it is blank, each with its condition."""
        each = [self._covers.get(id_), self._jointly_covers.get(id_)]
        if self.filing_year:
            each += map(self.filing_year._covers.get, self.with_carried(id_))
        found: dict[str, C] = {}
        for total, condition in (item for totals in each if totals for item in totals.items()):
            found[total] = self.any_of([found.get(total, self.no), condition])
        return found

    def covered(self, id_: str) -> C:
        return self.any_of(self.covering(id_).values())

    def blank_is_unknown(self, cell: parts.Cell) -> C:
        return self.not_(self.no) if cell.optional else self.covered(cell.id)

    def formula_is_unknown(self, cell: parts.Cell) -> C:
        """An optional cell has nothing to go on, or a total hides the rows that a sum would add."""
        found = self.not_(self.present(cell.id)) if cell.optional else self.no
        if cell.id in self.graph.sums:
            unfed = self.all_of([self.covered(cell.id), self.not_(self.fed(cell.id))])
            found = self.any_of([found, unfed])
        return found

    def _unshared_detail(self, id_: str) -> list[str]:
        return [cell for cell in self.graph.detail[id_] if cell not in self.graph.shared_detail]

    @cached_property
    def _alone(self) -> dict[str, C]:
        """The totals that may be given without any of their detail."""
        alone = {}
        for total in self.possible_totals():
            if (condition := self.is_override(total)) is self.no:
                continue
            if self.filing_year:
                # A total that was kept beside part of its detail left the blanks there as zeros.
                condition = self.all_of([condition, self.not_(self.filing_year.gives_way(total))])
            alone[total] = self.named(condition, f"{total} is given without any detail")
        return alone

    @cached_property
    def _covers(self) -> dict[str, dict[str, C]]:
        covers: dict[str, dict[str, C]] = {}
        for total, condition in self._alone.items():
            for id_ in self.graph.all_detail(total):
                covers.setdefault(id_, {})[total] = condition
        return covers

    @cached_property
    def _jointly_covers(self) -> dict[str, dict[str, C]]:
        """A cell that several totals share is covered once each of them is given or covered."""
        covers: dict[str, dict[str, C]] = {}

        def at_or_above(total: str) -> dict[str, C]:
            itself = {total: self._alone[total]} if total in self._alone else {}
            return {**self._covers.get(total, {}), **covers.get(total, {}), **itself}

        for shared, totals in self.graph.shared_detail.items():
            if (above := list(map(at_or_above, totals))) and all(above):
                condition = self.all_of(self.any_of(each.values()) for each in above)
                for id_ in reach([shared], self._unshared_detail):
                    covers[id_] = dict.fromkeys((t for each in above for t in each), condition)
        return covers
