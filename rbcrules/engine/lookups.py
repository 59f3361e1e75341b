"""Which factors of a lookup table a company's rows actually pick."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property, lru_cache

from rbcrules.engine.row_table import comparable
from rbcrules.engine.rows import Rows
from rbcrules.rules.formula.tree import Node
from rbcrules.rules.model.graph import Graph

# A field, and one of its choices.
Choice = tuple[str, str]


class Picks:
    def __init__(self, rows: Rows) -> None:
        self._rows = rows

    def has(self, factor: str, company: int = 0) -> bool:
        """Whether a row of that company has a choice that looks the factor up."""
        choices = choices_by_factor(self._rows.graph).get(factor, ())
        return not self._made[company].isdisjoint(choices)

    @cached_property
    def _made(self) -> defaultdict[int, set[Choice]]:
        rows, made = self._rows, defaultdict[int, set[Choice]](set)
        for field in {
            field for each in choices_by_factor(rows.graph).values() for field, _ in each
        }:
            schedule = rows.index.fields[field].schedule
            chosen = rows.values(schedule, Node("field", field))
            for owner, choice in set(zip(rows.owners(schedule), chosen, strict=True)):
                made[owner].add((field, choice))
        return made


@lru_cache(maxsize=64)
def choices_by_factor(graph: Graph) -> dict[str, set[Choice]]:
    """For each factor in a lookup table, the choices that look it up."""
    found = defaultdict(set)
    on_rows = (*graph.sums, *graph.index.fields, *graph.index.checks)
    for formula in (f for f in map(graph.formulas.get, on_rows) if f and f.names("lookup")):
        for key, *entries in (node.args for node in formula.walk() if node.kind == "lookup"):
            for choice, entry in zip(entries[::2], entries[1::2], strict=True):
                for id_ in entry.names("factor"):
                    found[id_].add((key.value, comparable(choice.value)))
    return dict(found)


def factors_outside_lookups(formula: Node) -> Iterator[str]:
    if formula.kind == "factor":
        yield formula.value
    elif formula.kind != "lookup":
        for arg in formula.args:
            yield from factors_outside_lookups(arg)
