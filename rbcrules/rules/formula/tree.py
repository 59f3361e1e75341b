"""The syntax tree that a formula is held as."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")


class Node(NamedTuple):
    """One step of a formula.

    As parsed, `kind` is one of:

    - `number`, `text`, `name`: a leaf, spelt in `value`
    - `+` (any number of terms), `negate`, `*`, `/`, `**`
    - a comparison, `and`, `or`, `not`, `if` (condition, then, otherwise)
    - `call`, of the function named in `value`

    Linking to a ruleset replaces `name` with `cell`, `factor`, `tiers` or `field`, expands shared
    functions, and replaces `call` with the built-in's own name. A `+` that came from `lines(a, b)`
    has the value `lines`; `sum` has its schedule as value, and (amount, condition) as args;
    `lookup` has its table as value, and as args the field, then each choice and its factor. An `if`
    that came from a cell's second formula has the value `otherwise`.
    """

    kind: str
    value: str = ""
    args: "tuple[Node, ...]" = ()

    def walk(self) -> "Iterator[Node]":
        """This node and all below it, left to right."""
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending.extend(reversed(node.args))

    # Rulesets share most of their formulas, so the answers about one are kept.
    @lru_cache(maxsize=8192)  # noqa: B019
    def height(self) -> int:
        """1 for a leaf, and one more for each level of nesting."""
        return 1 + max(map(Node.height, self.args), default=0)

    @lru_cache(maxsize=8192)  # noqa: B019
    def names(self, *kinds: str) -> tuple[str, ...]:
        """The distinct values of the nodes of these kinds, in order of appearance."""
        return tuple(dict.fromkeys([value for kind, value in self._steps() if kind in kinds]))

    @lru_cache(maxsize=8192)  # noqa: B019
    def _steps(self) -> list[tuple[str, str]]:
        return [node[:2] for node in self.walk()]

    def conditions(self) -> "Iterator[Node]":
        """The parts that must all hold for this one to: those of an `and`, or else itself."""
        if self.kind != "and":
            yield self
        for part in self.args if self.kind == "and" else ():
            yield from part.conditions()


TRUE = Node("number", "1")

# The least and the most arguments that each built-in takes.
BUILT_INS = {
    "min": (2, 50),
    "max": (2, 50),
    "abs": (1, 1),
    "sqrt": (1, 1),
    "tiered": (2, 2),
    "lines": (2, 2),
    "given": (1, 1),
    "known": (1, 1),
    "sum": (2, 3),
    "any_with_same": (2, 2),
    "rank": (1, 1),
    "lookup": (2, 2),
    "left": (2, 2),
}
# These are built-ins only where they are called, so a part may have one as its id.
UNRESERVED = ("rank", "lookup", "left")
