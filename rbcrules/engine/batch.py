"""The amounts of one company, or of many that share a filing year, keyed by cell id."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, nullcontext
from functools import lru_cache, partial
from typing import Any

from attrs import evolve, field, frozen

from rbcrules.engine.masks import pick, rows_of
from rbcrules.engine.row_table import RowTable
from rbcrules.engine.rows import Rows
from rbcrules.engine.subsidiaries import Subsidiaries
from rbcrules.errors import CompanyError, Fault
from rbcrules.inputs.case import Set
from rbcrules.inputs.company.addresses import parse_address
from rbcrules.inputs.company.estimates import parts_among
from rbcrules.inputs.company.memos import MEMOS
from rbcrules.inputs.company.record import Company
from rbcrules.inputs.company.settled import Following
from rbcrules.inputs.company.subsidiaries import rows_with_files
from rbcrules.inputs.company.vocabulary import cell_at
from rbcrules.rules.formula.arithmetic import Arithmetic, Value, and_, not_
from rbcrules.rules.model.graph import Graph
from rbcrules.rules.model.ruleset import Ruleset

# Past this many rows, importing numpy costs less than it saves.
MOST_ROWS_IN_LISTS = 200


@frozen(eq=False)
class Batch:
    """A blank amount is NaN. `where` names a company's place, or that of one of its keys.

    `following` has the amounts that are shares of other cells, and `parts` those that are estimated
    parts of a given line, each with that line.
    """

    filing_rules: Ruleset
    arithmetic: Arithmetic
    where: Callable[[int, str], str]
    table: RowTable
    year: int | None = None
    rounded_to: Value = 1.0
    ignoring_float_errors: Callable[[], AbstractContextManager[object]] = nullcontext
    amounts: dict[str, Value] = field(factory=dict)
    keys: dict[str, str] = field(factory=dict)
    memos: dict[str, Value] = field(factory=dict)
    unchanged: Mapping[str, Value] = field(factory=dict)
    following: Mapping[str, Following] = field(factory=dict)
    parts: Mapping[str, str] = field(factory=dict)
    subsidiaries: Subsidiaries | None = None
    # By line, the estimate for other subsidiaries, which adds to what those that are given bring.
    rest: Mapping[str, Value] = field(factory=dict)
    # Where the amounts are samples, which of the subsidiaries' samples each takes.
    draws: Any = None

    def changed(self, changes: Iterable[Set]) -> "Batch":
        """The batch with other amounts for some cells, which are named by id."""
        values = {change.name: change.value for change in changes}
        if not values:
            return self
        others = self.subsidiaries.rest if self.subsidiaries else ()
        rest = {**self.rest, **{id_: values.pop(id_) for id_ in others if id_ in values}}
        amounts = {**self.amounts, **values}
        return evolve(self, amounts={k: v for k, v in amounts.items() if v is not None}, rest=rest)

    def under(self, rules: Ruleset) -> "Batch":
        """The batch, with the rows of any subsidiaries filled in as these rules work them."""
        return evolve(self, table=self.subsidiaries.table(rules)) if self.subsidiaries else self

    def in_arrays(self, *, rounds: bool = True) -> "Batch":
        """The same batch, ready for amounts that are arrays of samples or steps."""
        import numpy as np

        from rbcrules.rules.formula.array_arithmetic import ArrayArithmetic

        quietly = partial(np.errstate, all="ignore")
        return evolve(
            self, arithmetic=ArrayArithmetic(rounds=rounds), ignoring_float_errors=quietly
        )

    def rows_under(self, graph: Graph) -> Rows:
        """The batch's schedule rows, ready to be worked under a ruleset."""
        return rows_under(graph, self.table)

    def place(self, row: int, cell: str = "") -> str:
        return self.where(row, self.keys.get(cell, ""))

    def take(self, columns: Mapping[str, Value]) -> "Batch":
        """Fills in `amounts` from columns that are keyed by id or by address."""
        faults = []
        for key, value in columns.items():
            if key in MEMOS:
                self.memos[key] = value
                continue
            address = parse_address(key) if ":" in key else None
            try:
                cell = cell_at(address, self.filing_rules) if address else key
            except CompanyError as error:
                rows = rows_of(not_(self.arithmetic.is_unknown(value)))
                faults += [error.faults[0]._replace(place=self.where(row, key)) for row in rows]
                continue
            if cell in self.amounts:
                faults += self._repeats(cell, key, value)
                value = self.arithmetic.where(
                    self.arithmetic.is_unknown(value), self.amounts[cell], value
                )
            self.amounts[cell] = value
            self.keys.setdefault(cell, key)
        if faults:
            raise CompanyError(*faults)
        return self

    def _repeats(self, cell: str, key: str, value: Value) -> Iterator[Fault]:
        """A filing prints some amounts on two pages, so two lines may give one if they agree."""
        first, earlier, is_unknown = self.keys[cell], self.amounts[cell], self.arithmetic.is_unknown
        twice = and_(not_(is_unknown(earlier)), not_(is_unknown(value)))
        if ":" in key and ":" in first and key.split(":")[:2] != first.split(":")[:2]:
            twice = and_(twice, earlier != value)
        for row in rows_of(twice):
            cause = (
                f"{first} and {key} are one cell, given twice: "
                f"as {pick(earlier, row):,.0f} and {pick(value, row):,.0f}"
            )
            yield Fault(self.where(row, key), cause, "Keep one of them.")


# A company's samples run again on the same rows.
@lru_cache(maxsize=2)
def rows_under(graph: Graph, table: RowTable) -> Rows:
    """A table's rows under a ruleset, in lists if they are few and else in arrays."""
    if table.size == 1 and sum(map(len, table.rows.values())) <= MOST_ROWS_IN_LISTS:
        return Rows(graph, table)
    from rbcrules.engine.array_rows import ArrayRows

    return ArrayRows(graph, table)


def batch_of_one(company: Company, filing_rules: Ruleset, like: RowTable | None = None) -> Batch:
    """A company's amounts, with the one that is used for each estimate once they are settled."""
    used = company.settled.used if company.settled else {}
    batch = Batch(
        filing_rules,
        Arithmetic(),
        where=lambda _, key: company.place(key),
        table=RowTable([company.schedules], like),
        year=company.year,
        rounded_to=float(company.rounded_to),
        unchanged=company.unchanged,
        following=company.settled.following if company.settled else {},
        parts=parts_among(company.settled.estimates) if company.settled else {},
    ).take({key: float(value) for key, value in {**used, **company.amounts}.items()})
    if not rows_with_files(company):
        return batch
    given = Subsidiaries(company, filing_rules, batch.amounts.keys() - used.keys())
    rest = {id_: batch.amounts.pop(id_) for id_ in given.rest if id_ in used}
    return evolve(batch, amounts=batch.amounts | given.passed, subsidiaries=given, rest=rest)
