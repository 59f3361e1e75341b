"""Where each cell's value comes from, for every company in a batch."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, reduce
from typing import Literal

from rbcrules.engine.masks import Masks, pick
from rbcrules.engine.rows import Rows
from rbcrules.engine.source_rules import SourceRules
from rbcrules.rules.formula.arithmetic import Arithmetic, Mask, Value, and_, not_, or_
from rbcrules.rules.formula.tree import Node
from rbcrules.rules.model.proposal import Carry

Source = Literal["entered", "blank", "derived", "override", "reconciled", "kept"]


class Sources(SourceRules[Mask]):
    """The rules for totals and blanks, applied to a batch's amounts and rows.

    All is settled before any cell is worked, except whether a total beside its detail is
    reconciled or kept, which `record_tie` is told once that detail has a value.
    """

    no = False

    def __init__(
        self,
        amounts: Mapping[str, Value],
        rows: Rows,
        arithmetic: Arithmetic,
        carries: Sequence[Carry],
        filing_year: "Sources | None",
    ) -> None:
        super().__init__(graph := rows.graph, carries, filing_year)
        self._given = Masks.of((id_, not_(arithmetic.is_unknown(a))) for id_, a in amounts.items())
        self._kept, self._reconciled = Masks(), Masks()
        sums = graph.sums if rows.table.rows else {}
        self._matched = Masks.of((id_, rows.total(n)[1]) for id_ in sums for n in sums[id_])
        complete = graph.complete_sums if rows.table.rows else {}
        whole = Masks.of((id_, rows_answer(rows, n)) for id_ in complete for n in complete[id_])
        self._fed = Masks.of([*self._matched.items(), *whole.items()])
        self._present = Masks.of([*self._given.items(), *whole.items()])
        for id_ in graph.above(frozenset(self._present)):
            self._present.add(id_, self._present.any_of(graph.detail[id_]))

    def of(self, id_: str, row: int) -> Source:
        """One company's source for a cell."""
        cell, is_given = self.graph.index.cells[id_], pick(self.given(id_), row)
        if not cell.formula or pick(self.lacks_needs(id_), row):
            return "entered" if is_given else "blank"
        if not is_given:
            # An amount that may be entered or calculated is a blank if the file does neither.
            is_input = cell.entry == "either" or (cell.entry and id_ in self.graph.sums)
            return "blank" if is_input and not pick(self.has_data(id_), row) else "derived"
        if pick(self.is_override(id_), row):
            return "override"
        if cell.entry == "preferred":
            return "entered"
        return "kept" if pick(self.kept(id_), row) else "reconciled"

    def is_worked_out(self, id_: str, row: int = 0) -> bool:
        """Whether the file has detail or rows for a cell, so that an amount is only tied out."""
        if self.graph.index.cells[id_].entry == "preferred" or pick(self.lacks_needs(id_), row):
            return False
        return bool(pick(self.has_detail(id_), row))

    def record_tie(self, id_: str, *, kept: Mask, reconciled: Mask) -> None:
        self._kept.add(id_, kept)
        self._reconciled.add(id_, reconciled)

    def totals_used(self) -> Masks:
        """Each total that is used in place of its formula, in the order of the report."""
        given = (id_ for id_ in self.graph.index.cells if id_ in self._given)
        return Masks.of((id_, self.uses_total(id_)) for id_ in given)

    def has_rows(self, *ids: str) -> Mask:
        """Some row counts toward one of these cells."""
        return self._matched.any_of(ids)

    def has_data(self, id_: str) -> Mask:
        """The cell or anything that it is made of is given, or has rows that count toward it."""
        beneath = self.graph.all_within(id_)
        given, matched = self._given.keys() & beneath, self._matched.keys() & beneath
        return or_(self.given(*given), self.has_rows(*matched))

    def covered(self, id_: str) -> Mask:
        return id_ in self._coverable and super().covered(id_)

    @cached_property
    def _coverable(self) -> set[str]:
        """The few cells that a total may cover."""
        filed = self.filing_year._covers if self.filing_year else ()
        return {*self._covers, *self._jointly_covers, *filed, *self._carried}

    def any_of(self, conditions: Iterable[Mask]) -> Mask:
        return reduce(or_, conditions, False)

    def all_of(self, conditions: Iterable[Mask]) -> Mask:
        return reduce(and_, conditions, True)

    def not_(self, condition: Mask) -> Mask:
        return not_(condition)

    def given(self, *ids: str) -> Mask:
        return self._given.any_of(ids)

    def present(self, *ids: str) -> Mask:
        return self._present.any_of(ids)

    def fed(self, id_: str) -> Mask:
        return self._fed[id_]

    def reconciled(self, id_: str) -> Mask:
        return self._reconciled[id_]

    def kept(self, id_: str) -> Mask:
        return self._kept[id_]

    def possible_totals(self) -> Iterable[str]:
        return self._given


def rows_answer(rows: Rows, node: Node) -> Mask:
    """Complete rows answer a sum even with zero, unless it asks of a flag that none of them has."""
    index, schedule = rows.index, node.value
    sources = [index.fields[key].schedule for key in index.schedules[schedule].group] or [schedule]
    found = reduce(or_, map(rows.has, sources))
    fields = () if found is False else rows.graph.fields_within(node)
    for field in map(index.fields.__getitem__, fields):
        if field.optional and field.type == "flag":
            found = and_(found, rows.has(field.schedule, field.name))
    return found
