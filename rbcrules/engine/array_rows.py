"""Works the rows of a long schedule, or of many companies, with numpy."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rbcrules.engine.row_table import comparable
from rbcrules.engine.rows import Column, Rows
from rbcrules.rules.formula.array_arithmetic import ArrayArithmetic
from rbcrules.rules.formula.tree import Node


class ArrayRows(Rows):
    """Each column is an array."""

    arithmetic = ArrayArithmetic()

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
        # The list is kept beside its array, so that no other can take its id.
        if (key := ("positions", id(positions))) not in self.table.worked:
            self.table.worked[key] = positions, np.asarray(positions, dtype=int)
        return np.bincount(self.table.worked[key][1], values, size).astype(float)
