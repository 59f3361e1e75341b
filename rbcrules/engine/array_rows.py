"""Works the rows of a long schedule, or of many companies, with numpy."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rbcrules.engine.row_table import RowTable, comparable
from rbcrules.engine.rows import Column, Rows
from rbcrules.rules.formula.array_arithmetic import ArrayArithmetic
from rbcrules.rules.formula.tree import Node
from rbcrules.rules.model.graph import Graph


class ArrayRows(Rows):
    """Each column is an array."""

    arithmetic = ArrayArithmetic()

    def __init__(self, graph: Graph, table: RowTable) -> None:
        super().__init__(graph, table)
        self._positions: dict[int, tuple[Sequence[int], Column]] = {}

    def values(self, schedule: str, formula: Node) -> list[Any]:
        return list(self.column(schedule, formula).tolist())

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
