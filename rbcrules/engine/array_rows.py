"""Works the rows of a long schedule, or of many companies, with numpy."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np

from rbcrules.engine.row_table import RowTable, comparable
from rbcrules.engine.rows import Column, Grouping, Rows
from rbcrules.rules.formula.arithmetic import Mask, Value
from rbcrules.rules.formula.array_arithmetic import ArrayArithmetic
from rbcrules.rules.formula.tree import Node
from rbcrules.rules.model.graph import Graph

T = TypeVar("T")


class ArrayRows(Rows):
    """Each column is an array.

    Attributing a change takes dozens of rulesets that differ in a few factors, so whatever comes
    out the same under two of them is worked once.
    """

    arithmetic = ArrayArithmetic()

    def __init__(self, graph: Graph, table: RowTable) -> None:
        super().__init__(graph, table)
        self._positions: dict[int, tuple[Sequence[int], Column]] = {}
        self._meanings: dict[Node, object] = {}

    def column(self, schedule: str, formula: Node) -> Column:
        if (key := (schedule, formula)) not in self._columns:
            meaning = "column", self._rows_of(schedule), self._meaning(formula)
            self._columns[key] = self._shared(meaning, partial(super().column, *key))
        return self._columns[key]

    def total(self, node: Node) -> tuple[Value, Mask]:
        return self._shared(("total", self._meaning(node)), partial(super().total, node))

    def has(self, schedule: str, field: str = "") -> Mask:
        return self._shared(("has", schedule, field), partial(super().has, schedule, field))

    def grouping(self, schedule: str) -> Grouping:
        if schedule not in self._groupings:
            meaning = "grouping", self._rows_of(schedule)
            self._groupings[schedule] = self._shared(meaning, partial(super().grouping, schedule))
        return self._groupings[schedule]

    def values(self, schedule: str, formula: Node) -> list[Any]:
        return list(self.column(schedule, formula).tolist())

    def _shared(self, meaning: object, work: Callable[[], T]) -> T:
        if not self._is_rounded:
            return work()
        if meaning not in self.table.worked:
            self.table.worked[meaning] = work()
        found: T = self.table.worked[meaning]
        return found

    def _meaning(self, node: Node) -> object:
        """A token that two rulesets share where the formula, and all that it needs, is the same."""
        if node not in self._meanings:
            needs: object = None
            if node.kind == "field":
                field, formula = self.index.fields[node.value], self.graph.formulas.get(node.value)
                how = field.type, field.optional, field.entry, formula and self._meaning(formula)
                needs = how, self._rows_of(field.schedule)
            elif node.kind == "sum":
                needs = self._rows_of(node.value)
            elif node.kind in ("factor", "tiers"):
                needs = (self._factors if node.kind == "factor" else self.graph.tiers)[node.value]
            whole = "meaning", node.kind, node.value, needs, *map(self._meaning, node.args)
            self._meanings[node] = self.table.worked.setdefault(whole, object())
        return self._meanings[node]

    def _rows_of(self, schedule: str) -> object:
        keys = self.index.schedules[schedule].group
        return schedule, *(self._meaning(Node("field", key)) for key in keys)

    def _evaluate(self, schedule: str, formula: Node) -> Column:
        def look_up(node: Node) -> Column:
            return comparable(node.value) if node.kind == "text" else self.column(schedule, node)

        with np.errstate(all="ignore"):
            value = self._evaluator(look_up)(formula)
        return np.broadcast_to(value, len(self.owners(schedule)))

    def _as_column(self, values: Column) -> Column:
        # Text of fixed width would give every row the room of the longest.
        is_long = len(values) and isinstance(values[0], str) and max(map(len, values)) > 32
        return np.asarray(values, dtype=object if is_long else None)

    def _rounded(self, values: Column) -> Column:
        with np.errstate(all="ignore"):
            return self.arithmetic.round(np.asarray(values, dtype=float))

    def _add_up(self, values: Column, positions: Sequence[int], size: int) -> Column:
        if id(positions) not in self._positions:
            self._positions[id(positions)] = positions, np.asarray(positions, dtype=int)
        return np.bincount(self._positions[id(positions)][1], values, size).astype(float)
