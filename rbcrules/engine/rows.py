"""Works out formulas on the rows of schedules, a whole column at a time."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple, Self, TypeVar, cast

from rbcrules.engine.row_table import RowTable, comparable
from rbcrules.errors import MOST_FAULTS_SHOWN, Fault
from rbcrules.rules.formula.arithmetic import UNKNOWN, Arithmetic, Mask, Value
from rbcrules.rules.formula.evaluator import Evaluator
from rbcrules.rules.formula.tree import Node
from rbcrules.rules.model.graph import Graph

# A value for each row of a schedule: a list, or in `ArrayRows` an array.
Column = Any
T = TypeVar("T")
_ANSWERS = {"flag": "yes or no", "amount": "an amount", "number": "a number", "text": "a name"}
_ZERO = Node("number", "0")
_ONE = Node("number", "1")


class Grouping(NamedTuple):
    """The rows of a grouped schedule. `members` gives, by source, the group of each row there."""

    owners: list[int]
    keys: list[str]
    members: dict[str, list[int]]


class Rows:
    """A table's rows under one ruleset, in plain lists. `ArrayRows` does the same with numpy.

    Pricing proposals takes dozens of rulesets that differ in a few factors, so whatever comes out
    the same under two of them is worked once.
    """

    arithmetic = Arithmetic()

    def __init__(self, graph: Graph, table: RowTable) -> None:
        self.graph, self.table, self.index = graph, table, graph.index
        self._factors: Mapping[str, float] = graph.factors
        self._is_rounded = True
        self._columns: dict[tuple[str, Node], Column] = {}
        self._totals: dict[Node, tuple[Value, Mask]] = {}
        self._groupings: dict[str, Grouping] = {}
        self._meanings: dict[str, object] = {}

    def unrounded_with(self, changed: Mapping[str, float]) -> Self:
        """These rows under other values of some factors, with no rounding where those reach."""
        other, within = type(self)(self.graph, self.table), self.graph.factors_within
        other._factors, other._groupings = {**self._factors, **changed}, self._groupings
        other._columns = {
            (schedule, node): column
            for (schedule, node), column in self._columns.items()
            if node.kind == "field" and within(node).isdisjoint(changed)
        }
        other._is_rounded = False
        return other

    def owners(self, schedule: str) -> Sequence[int]:
        """The position of the company that each row belongs to."""
        if self.index.schedules[schedule].group:
            return self.grouping(schedule).owners
        return self.table.owners.get(schedule, ())

    def column(self, schedule: str, formula: Node) -> Column:
        """A linked formula's value on each row."""
        if (found := self._columns.get((schedule, formula))) is None:
            meaning = "column", self._rows_of(schedule), self._meaning(formula)
            found = self._shared(meaning, partial(self._column, schedule, formula))
            self._columns[schedule, formula] = found
        return found

    def _column(self, schedule: str, formula: Node) -> Column:
        read = getattr(self, f"_read_{formula.kind}", self._evaluate)
        return self._as_column(read(schedule, formula))

    def values(self, schedule: str, formula: Node) -> list[Any]:
        """As `column`, but always a list."""
        return list(self.column(schedule, formula))

    def total(self, node: Node) -> tuple[Value, Mask]:
        """A `sum` for each company, and whether any row of that company falls under it."""
        if not self.owners(node.value):
            return 0.0, False
        if (found := self._totals.get(node)) is None:
            meaning = "total", self._meaning(node)
            found = self._totals[node] = self._shared(meaning, partial(self._total, node))
        return found

    def _total(self, node: Node) -> tuple[Value, Mask]:
        schedule = node.value
        counted = self._by_company(schedule, self.column(schedule, _counted(node)))
        if (has_rows := self.arithmetic.collapse(counted != 0)) is False:
            return 0.0, False
        return self._by_company(schedule, self.column(schedule, _term(node))), has_rows

    def terms(self, node: Node) -> dict[int, float]:
        """What each row that falls under a `sum` adds to it, by the row's position."""
        counted, terms = (self.values(node.value, part(node)) for part in (_counted, _term))
        return {at: term for at, term in enumerate(terms) if counted[at] != 0}

    def has(self, schedule: str, field: str = "") -> Mask:
        """Whether each company has any row, or any with that field filled in."""
        return self._shared(("has", schedule, field), partial(self._has, schedule, field))

    def _has(self, schedule: str, field: str) -> Mask:
        if not (owners := self.table.owners.get(schedule)):
            return False
        filled = self.table.filled(f"{schedule}.{field}") if field else [1.0] * len(owners)
        return self.arithmetic.collapse(self._by_company(schedule, filled, owners) > 0)

    def faults(self) -> Iterator[Fault]:
        """Each of the first few rows that leaves blank a field that these rules need of it."""
        for id_, condition in self.graph.required.items():
            field = self.index.fields[id_]
            filled = self.table.filled(id_)
            needed = () if all(filled) else self.values(field.schedule, condition)
            blank = [at for at, is_needed in enumerate(needed) if is_needed and not filled[at]]
            which = "this row" if condition.names("field") else "every row"
            cause = f"{field.name} is blank, and these rules need it on {which} of {field.schedule}"
            answer = _ANSWERS.get(field.type) or f"one of {', '.join(field.choices)}"
            where = "" if id_ in self.table.fields else f", in a column named {field.name}"
            remedy = f"Give {answer}{where}. {field.remedy}".rstrip()
            for at in blank[: MOST_FAULTS_SHOWN + 1]:
                yield Fault(self.table.rows[field.schedule][at].place, cause, remedy)

    def grouping(self, schedule: str) -> Grouping:
        """Groups are in the order of their keys. A row with a blank key is a group by itself."""
        if schedule not in self._groupings:
            meaning = "grouping", self._rows_of(schedule)
            self._groupings[schedule] = self._shared(meaning, partial(self._grouping, schedule))
        return self._groupings[schedule]

    def _grouping(self, schedule: str) -> Grouping:
        keyed: dict[str, list[tuple[int, str, int, int]]] = {}
        for count, id_ in enumerate(self.index.schedules[schedule].group):
            source = self.index.fields[id_].schedule
            rows = zip(self.owners(source), self.values(source, Node("field", id_)), strict=True)
            keyed[source] = [
                (owner, key, 0, 0) if key else (owner, "", count, at)
                for at, (owner, key) in enumerate(rows)
            ]
        groups = sorted(set().union(*keyed.values()))
        position = {group: at for at, group in enumerate(groups)}
        members = {source: [position[key] for key in keys] for source, keys in keyed.items()}
        owners, names = [group[0] for group in groups], [group[1] for group in groups]
        return Grouping(owners, names, members)

    def group_names(self, schedule: str) -> list[str]:
        """Each group's key, spelt as on the first of its rows that gives it."""
        grouping, spelt = self.grouping(schedule), dict[int, str]()
        for field in map(self.index.fields.__getitem__, self.index.schedules[schedule].group):
            rows = self.table.rows.get(field.schedule, ())
            for at, row in zip(grouping.members[field.schedule], rows, strict=True):
                if field.name in row.fields:
                    spelt.setdefault(at, str(row.fields[field.name]))
        return [spelt.get(at, key.upper()) for at, key in enumerate(grouping.keys)]

    def _shared(self, meaning: object, work: Callable[[], T]) -> T:
        if not self._is_rounded:
            return work()
        if (found := self.table.worked.get(meaning)) is None:
            found = self.table.worked[meaning] = work()
        return cast(T, found)

    def _meaning(self, node: Node) -> object:
        """A token that two rulesets share where the formula, and all that it needs, is the same."""
        whole = (
            node,
            *map(self._field_meaning, node.names("field")),
            *map(self._rows_of, node.names("sum")),
            *map(self._factors.__getitem__, node.names("factor")),
            *map(self.graph.tiers.__getitem__, node.names("tiers")),
        )
        return self.table.worked.setdefault(("meaning", whole), object())

    def _field_meaning(self, id_: str) -> object:
        if id_ not in self._meanings:
            field, formula = self.index.fields[id_], self.graph.formulas.get(id_)
            how = field.type, field.optional, field.entry, formula and self._meaning(formula)
            self._meanings[id_] = how, self._rows_of(field.schedule), self.table.revisions.get(id_)
        return self._meanings[id_]

    def _rows_of(self, schedule: str) -> object:
        return schedule, *(
            (key, self._field_meaning(key)) for key in self.index.schedules[schedule].group
        )

    def _read_field(self, schedule: str, node: Node) -> Column:
        field = self.index.fields[node.value]
        if not field.formula:
            is_key = self.index.schedules[schedule].group
            found = self.grouping(schedule).keys if is_key else self.table.column(field)
        elif field.entry:
            defaults = self.values(schedule, self.graph.formulas[field.id])
            given = zip(
                self.table.filled(field.id), self.table.column(field), defaults, strict=True
            )
            found = [value if is_given else default for is_given, value, default in given]
        else:
            found = self.column(schedule, self.graph.formulas[field.id])
        return self._rounded(found) if field.type == "amount" and self._is_rounded else found

    def _read_text(self, schedule: str, node: Node) -> Column:
        return [comparable(node.value)] * len(self.owners(schedule))

    def _read_given(self, schedule: str, node: Node) -> Column:
        if self.index.schedules[schedule].group:
            return [float(bool(key)) for key in self.grouping(schedule).keys]
        return self.table.filled(node.args[0].value)

    def _read_left(self, schedule: str, node: Node) -> Column:
        length = int(node.args[1].value)
        return [text[:length] for text in self.values(schedule, node.args[0])]

    def _read_lookup(self, schedule: str, node: Node) -> Column:
        key, *entries = node.args
        evaluate = self._evaluator(lambda _: UNKNOWN)
        pairs = zip(entries[::2], entries[1::2], strict=True)
        factors = {comparable(choice.value): evaluate(factor) for choice, factor in pairs}
        return [factors.get(choice, UNKNOWN) for choice in self.values(schedule, key)]

    def _read_sum(self, schedule: str, node: Node) -> Column:
        grouping = self.grouping(schedule)
        terms = self.column(node.value, _term(node))
        return self._add_up(terms, grouping.members[node.value], len(grouping.owners))

    def _read_any_with_same(self, schedule: str, node: Node) -> Column:
        groups = list(zip(self.owners(schedule), self.values(schedule, node.args[0]), strict=True))
        found: dict[object, float] = {}
        for group, holds in zip(groups, self.values(schedule, node.args[1]), strict=True):
            found[group] = Rows.arithmetic.disjoin(found.get(group, 0.0), holds)
        return [found.get(group, UNKNOWN) for group in groups]

    def _read_rank(self, schedule: str, node: Node) -> Column:
        """1 for a company's largest. Equals rank in row order, and one unknown unsettles all."""
        sizes = self.values(schedule, node.args[0])
        ranks = [UNKNOWN] * len(sizes)
        for _, rows in groupby(range(len(sizes)), self.owners(schedule).__getitem__):
            largest_first = sorted(rows, key=lambda at: -sizes[at])
            if all(sizes[at] == sizes[at] for at in largest_first):
                for rank, at in enumerate(largest_first, 1):
                    ranks[at] = float(rank)
        return ranks

    def _evaluator(self, look_up: Any) -> Evaluator:
        return Evaluator(self.arithmetic, self._factors, self.graph.tiers, {}, look_up)

    def _evaluate(self, schedule: str, formula: Node) -> Column:
        at, found = 0, []
        evaluate = self._evaluator(lambda node: self.column(schedule, node)[at])
        for at in range(len(self.owners(schedule))):  # noqa: B007 - the look-up reads it
            found.append(evaluate(formula))
        return found

    def _as_column(self, values: Column) -> Column:
        return values

    def _rounded(self, values: Column) -> Column:
        return list(map(self.arithmetic.round, values))

    def _add_up(self, values: Column, positions: Sequence[int], size: int) -> Column:
        totals = [0.0] * size
        for value, at in zip(values, positions, strict=True):
            totals[at] += value
        return totals

    def _by_company(self, schedule: str, values: Column, owners: Sequence[int] = ()) -> Value:
        totals = self._add_up(values, owners or self.owners(schedule), self.table.size)
        return float(totals[0]) if self.table.size == 1 else totals


def _counted(node: Node) -> Node:
    """1 on each row that a sum counts, and unknown where its condition is."""
    return Node("if", "", (node.args[1], _ONE, _ZERO))


def _term(node: Node) -> Node:
    return Node("if", "", (node.args[1], node.args[0], _ZERO))
