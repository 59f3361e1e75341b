"""Where each cell's value comes from, as conditions on what is typed in the workbook."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from rbcrules.common.display import listed
from rbcrules.documents.excel.inputs import Inputs
from rbcrules.documents.excel.schedules.book import Schedules
from rbcrules.documents.excel.terms import NO, YES, Condition, Term, all_of, any_of, not_, when
from rbcrules.documents.excel.workings import Workings
from rbcrules.engine.run import Verdicts
from rbcrules.engine.source_rules import SourceRules
from rbcrules.rules.model import parts
from rbcrules.rules.model.proposal import Carry


class Totals(SourceRules[Condition]):
    """The rules for totals and blanks as live conditions. `filing_year` is for its rules.

    Under those a total beside its detail has to be tied out, which a sheet cannot do for rules
    that it may not show. Typing both is therefore a `clash`, which stops the workbook. A total
    that the file already has beside its detail keeps the part that the engine gave it.
    """

    no = NO

    def __init__(
        self,
        verdicts: Verdicts,
        carries: Sequence[Carry],
        filing_year: "Totals | None",
        inputs: Inputs,
        schedules: Schedules,
        workings: Workings,
    ) -> None:
        super().__init__(verdicts.sources.graph, carries, filing_year)
        self.rules, self.carries = verdicts.rules, carries
        self.inputs, self.schedules, self.workings = inputs, schedules, workings
        # By category, when it takes an amount that the filing year works out, and that amount.
        self.split_off: dict[str, tuple[Condition, Term]] = {}
        # By line, what subsidiaries bring under these rules beyond what the shared sheets hold.
        self.fixed: dict[str, float] = {}
        self._engine = verdicts.sources
        self._answered = cache(self._is_answered)

    @property
    def in_filing_year(self) -> "Totals":
        return self.filing_year or self

    def any_of(self, conditions: Iterable[Condition]) -> Condition:
        return any_of(conditions)

    def all_of(self, conditions: Iterable[Condition]) -> Condition:
        return all_of(conditions)

    def not_(self, condition: Condition) -> Condition:
        return not_(condition)

    def named(self, condition: Condition, caption: str) -> Condition:
        return self.workings.hold(condition, caption)

    def given(self, *ids: str) -> Condition:
        typed = self.inputs.any_given(source for id_ in ids for source in self.with_carried(id_))
        return any_of([typed, *(due for id_, (due, _) in self.split_off.items() if id_ in ids)])

    def amount(self, cell: parts.Cell) -> Term:
        """What is given for a cell. A blank comes to zero."""
        typed = self.inputs.amount(cell, self.with_carried(cell.id))
        return when(*self.split_off[cell.id], typed) if cell.id in self.split_off else typed

    def present(self, *ids: str) -> Condition:
        cells = {*ids, *(cell for id_ in ids for cell in self.graph.all_detail(id_))}
        answered = map(self._answered, sorted(cells & self.graph.complete_sums.keys()))
        condition = any_of([*answered, self.given(*cells)])
        return self.named(condition, f"Something is entered for {listed(ids, 4)}")

    def fed(self, id_: str) -> Condition:
        if (answered := self._answered(id_)) == YES:
            return YES
        sums = self.graph.sums.get(id_, ())
        return any_of([answered, *(self.schedules.feeds(self.rules, n, id_) for n in sums)])

    def _is_answered(self, id_: str) -> Condition:
        sums = self.graph.complete_sums.get(id_, ())
        return any_of(self.schedules.answers(self.rules, node) for node in sums)

    def reconciled(self, id_: str) -> Condition:
        return YES if self._engine.reconciled(id_) else NO

    def kept(self, id_: str) -> Condition:
        return self.given(id_) if self.is_pinned(id_) else NO

    def possible_totals(self) -> Iterable[str]:
        return [*filter(self.is_offered, self.graph.index.cells), *self.split_off]

    def gives_way(self, id_: str) -> Condition:
        if self.in_filing_year.reconciled(id_) == YES:
            return YES
        return NO if self.is_exclusive(id_) else super().gives_way(id_)

    def is_offered(self, id_: str) -> bool:
        return any(source in self.inputs.places for source in self.with_carried(id_))

    def is_pinned(self, id_: str) -> bool:
        """The file's total is used in spite of its detail, as with `--prefer totals`."""
        return bool(self.in_filing_year._engine.kept(id_))

    def is_exclusive(self, id_: str) -> bool:
        """Under the filing year's rules, either this total or its detail is entered, not both."""
        filing_year = self.in_filing_year
        cell = filing_year.graph.index.cells.get(id_)
        if (
            not cell
            or not cell.formula
            or cell.entry == "preferred"
            or not filing_year.is_offered(id_)
        ):
            return False
        return filing_year.reconciled(id_) == NO and not self.is_pinned(id_)

    def clashes(self) -> Iterator[tuple[str, Condition]]:
        for id_ in filter(self.is_exclusive, self.inputs.places):
            yield id_, all_of([self.is_override(id_), self.has_detail(id_)])
