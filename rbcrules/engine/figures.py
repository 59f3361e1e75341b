"""One company's figures under one ruleset, with the notices, marks and ranges that qualify them."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from rbcrules.common.grid import Figure, Range
from rbcrules.engine.json_numbers import json_number, known
from rbcrules.engine.marks import (
    CAUTION,
    ESTIMATE,
    mark_for,
    marks_of,
)
from rbcrules.engine.masks import pick
from rbcrules.engine.notices.subsidiaries import group_notices
from rbcrules.engine.outcome import Outcome, changes_between
from rbcrules.engine.reconciliation import NOT_ESTIMATED
from rbcrules.errors import CompanyError, Fault, UnknownCellError, suggest
from rbcrules.inputs.company.addresses import parse_address
from rbcrules.inputs.company.memos import FILED
from rbcrules.inputs.company.names import squash
from rbcrules.inputs.company.record import Company
from rbcrules.inputs.company.vocabulary import cell_at
from rbcrules.rules.formula.arithmetic import Value
from rbcrules.rules.model.graph import Graph
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.notice import (
    Notice,
    by_severity,
    has_notice,
    is_prominent,
    usual_severity,
)
from rbcrules.rules.model.ruleset import Ruleset

if TYPE_CHECKING:
    from rbcrules.engine.estimates.report import Estimated, Question
    from rbcrules.engine.result import Result


def range_around(samples: Value, value: float) -> Range:
    """The range of a figure's samples, which takes in the figure itself."""
    from rbcrules.engine.estimates.sampling import range_of

    found = range_of(samples, value)
    # Samples are tied only to within the rounding of a few lines.
    return Range(value, value) if found.high - found.low <= min(abs(value) * 1e-6, 5) else found


def resolve_cell(name: str, rules: Ruleset) -> str:
    """The id for an id in any spelling, or for a printed address."""
    cells = index_of(rules).cells
    if name in cells:
        return name
    if address := parse_address(name):
        try:
            return cell_at(address, rules)
        except CompanyError as error:
            raise UnknownCellError(error.faults[0]._replace(place=name)) from None
    if found := next((id_ for id_ in cells if squash(id_) == squash(name)), None):
        return found
    remedy = suggest(name, cells, "Name a cell by its id, or by an address such as LR031:75:1.")
    raise UnknownCellError(Fault(rules.spec, f"these rules have no cell {name}", remedy))


class Figures(Mapping[str, float | None]):
    """Reads as a mapping from cell id, or printed address, to value. An unknown value is None."""

    def __init__(self, company: Company, rules: Ruleset, outcome: Outcome, row: int = 0) -> None:
        self.company, self.rules = company, rules
        self.outcome, self.row = outcome, row

    def __getitem__(self, cell: str) -> float | None:
        values = self.outcome.run.values
        id_ = cell if cell in values else resolve_cell(cell, self.rules)
        if id_ in NOT_ESTIMATED and id_ in self.estimated:
            # A regulatory finding is given only where it is the same throughout the range.
            found = range_around(self.outcome.samples[id_], values[id_])
            return known(values[id_]) if found.low == found.high else None
        return known(pick(values[id_], self.row))

    def __contains__(self, cell: object) -> bool:
        is_address = isinstance(cell, str) and cell[:2].upper() == self.rules.formula.page_prefix
        return super().__contains__(cell) if is_address else cell in self.outcome.run.values

    def __iter__(self) -> Iterator[str]:
        return iter(self.outcome.run.graph.index.cells)

    def __len__(self) -> int:
        return len(self.outcome.run.values)

    @property
    def graph(self) -> Graph:
        return self.outcome.run.graph

    @property
    def filing_rules(self) -> Ruleset:
        """The rules that the company's file was filled in under."""
        return self.outcome.run.in_filing_year.rules

    @property
    def reference(self) -> Ruleset:
        """The rules that its notices hold these against."""
        return self.outcome.reference

    @cached_property
    def subsidiaries(self) -> Sequence["Result"]:
        """The result, under the same rules, of each subsidiary whose own figures were given."""
        given, reference = self.outcome.run.batch.subsidiaries, self.reference
        # Where nothing else is being compared, each is held against its own filing year.
        against = None if reference in (self.rules, self.filing_rules) else reference
        return [each.result(self.rules, against) for each in given.each] if given else []

    @cached_property
    def notices(self) -> tuple[Notice, ...]:
        found = filter(None, (each.notice(self.row) for each in self.outcome.notices))
        return tuple(sorted(dict.fromkeys([*found, *self.own_notices]), key=by_severity))

    def notices_coded(self, code: str) -> list[Notice]:
        """Its notices of one code, which is quicker than wording them all."""
        is_background = usual_severity(code) == "background"
        found = self.outcome.notices if is_background else self.outcome.foreground
        shared = (each.notice(self.row) for each in found if each.code == code)
        return [*filter(None, shared), *(n for n in self.own_notices if n.code == code)]

    @cached_property
    def own_notices(self) -> tuple[Notice, ...]:
        """The notices that it does not share with its group: its file's, estimates' and rules'."""
        found = list(self.company.notices)
        if self.estimated and (settled := self.company.settled):
            from rbcrules.engine.estimates.report import estimate_notices

            filed = self.company.amounts.get("filed_acl")
            found += estimate_notices(settled, self._estimated_inputs, filed, self.filing_rules)
        elif has_notice(found, "estimated") and pick(self.outcome.run.is_estimate, self.row):
            # The notice that it differs from the filing says more.
            found = [notice for notice in found if notice.code != "estimated"]
        if given := self.outcome.run.batch.subsidiaries:
            found += group_notices(self.outcome.run, given, self.subsidiaries)
        return (*found, *self.rules.notices)

    @cached_property
    def prominent(self) -> tuple[tuple[str, tuple[str, ...]], ...]:
        """The code and cells of each prominent notice, which is quicker than wording them."""
        shared = ((each, each.items.true_of(self.row)) for each in self.outcome.prominent)
        return (
            *((each.code, each.cells or tuple(items)) for each, items in shared if items),
            *((each.code, each.cells) for each in filter(is_prominent, self.own_notices)),
        )

    @property
    def estimated(self) -> Collection[str]:
        """The cells that rest on an estimate of the file's."""
        return self.outcome.estimated

    @property
    def _estimated_inputs(self) -> list[str]:
        used = self.company.settled.used if self.company.settled else ()
        run = self.outcome.run
        others = {carry.source for carry in run.carries}
        others |= {each.multiple for each in run.following.values()}
        return [id_ for id_ in used if id_ in self.estimated or id_ in others]

    @cached_property
    def estimate(self) -> "Estimated | None":
        """The tie, ranges, inputs and questions of its estimates. None if it rests on none."""
        if not self.estimated or not (settled := self.company.settled):
            return None
        from rbcrules.engine.estimates.report import Estimated, EstimatedInput, questions_for

        inputs = []
        for id_ in self._estimated_inputs:
            each, used = settled.estimates[id_], self.get(id_) or settled.used[id_]
            used = self.outcome.run.batch.rest.get(id_, used)
            low, central, high = float(each.low), float(each.central), float(each.high)
            inputs.append(EstimatedInput(id_, low, central, high, used, each.method or None))
        ranges = {id_: r for id_ in self.outcome.ranged if (r := self.figure(id_).range)}
        questions = questions_for(settled, shares := self.shares_of_doubt(), self.rules)
        if self.subsidiaries and (theirs := self._subsidiarys_question()):
            questions.insert(0 if sum(shares) < 0.5 else len(questions), theirs)
        return Estimated(settled.state, settled.before_tie, ranges, inputs, questions)

    def _subsidiarys_question(self) -> "Question | None":
        """The first question of the subsidiary whose answer is most in doubt, if any is."""
        widest = max(self.subsidiaries, key=lambda each: each.answer.width)
        if not widest.answer.width or not widest.estimate or not widest.estimate.questions:
            return None
        first = widest.estimate.questions[0]
        return first._replace(ids=(), caption=f"{first.caption} of {widest.name}")

    @property
    def answer(self) -> Figure:
        """The figure that its questions would narrow."""
        return self.figure("acl")

    def shares_of_doubt(self) -> Sequence[float]:
        """For each unknown, how much of the doubt in the answer it accounts for."""
        return self.company.settled.acl_shares if self.company.settled else ()

    def shares_of_doubt_since(self, before: "Figures") -> Sequence[float]:
        """As `shares_of_doubt`, for the change in ACL since another result of this company."""
        from rbcrules.engine.estimates.sampling import shares_of_doubt

        change = self.outcome.samples["acl"] - before.outcome.samples["acl"]
        return (
            shares_of_doubt(self.company.settled.positions, change) if self.company.settled else ()
        )

    @cached_property
    def marks(self) -> dict[str, str]:
        """By cell, what follows its figure where it is shown: ` est.`, `*`, both or nothing."""
        return marks_of(self)

    @property
    def cautions(self) -> list[str]:
        """What the marks mean: each prominent notice in the blank's words, after its mark."""
        found = filter(is_prominent, self.notices)
        return [f"{mark_for(notice.code).strip()} {notice.in_words}" for notice in found]

    def figure(self, cell: str) -> Figure:
        """A cell's value with its unit, its mark and, for a headline or a risk, its range."""
        id_ = resolve_cell(cell, self.rules)
        value, unit, mark = self[id_], self.graph.index.cells[id_].unit, self.marks.get(id_, "")
        if value is None or not self.estimated or id_ not in self.outcome.ranged:
            return Figure(value, unit, mark, id_ in self.estimated)
        found = range_around(self.outcome.samples[id_], value)
        # A figure that is tied to the filing keeps every digit that was filed.
        is_filed = found.low == found.high == self.company.amounts.get(FILED.get(id_, ""))
        return Figure(value, unit, mark, id_ in self.estimated and not is_filed, found)

    def change_from(self, before: "Figures", cell: str) -> Figure:
        """The change in a cell since another result of this company, with its range.

        It is unknown where either value is, or where either ruleset lacks the cell.
        """
        old, new = before.get(cell), self.get(cell)
        if old is None or new is None:
            return Figure(None, is_change=True)
        id_, found = resolve_cell(cell, self.rules), None
        marks = before.marks.get(id_, "") + self.marks.get(id_, "")
        is_estimate = id_ in self.estimated or id_ in before.estimated
        if (self.estimated or before.estimated) and id_ in self.outcome.ranged:
            found = range_around(self.outcome.samples[id_] - before.outcome.samples[id_], new - old)
        if is_estimate and found == (0, 0):
            # No value of the estimates would make it move.
            marks, is_estimate = marks.replace(ESTIMATE, ""), False
        mark = "".join(each for each in (ESTIMATE, CAUTION) if each in marks)
        unit = self.graph.index.cells[id_].unit
        return Figure(new - old, unit, mark, is_estimate, found, is_change=True)

    def change_ranges(self, before: "Figures") -> dict[str, Range] | None:
        """The range of each headline figure's and risk's change. None if neither is estimated."""
        if not self.estimated and not before.estimated:
            return None
        changes = {id_: self.change_from(before, id_) for id_ in self.outcome.ranged}
        return {id_: change.range for id_, change in changes.items() if change.range}

    def changes_to_json(self, before: "Figures") -> dict[str, Any]:
        """The change in every cell that is known both here and in a result of the same group."""
        cells, changes = changes_between(before.outcome, self.outcome)
        found = dict(zip(cells, changes.of(self.row), strict=True))
        for id_ in (id_ for id_ in NOT_ESTIMATED if id_ in self.estimated):
            found[id_] = json_number(self.change_from(before, id_).value)
        return {id_: change for id_, change in found.items() if change is not None}

    def samples_of(self, cell: str) -> Value:
        """A cell's value in each sample of the estimates, or its one value if there are none."""
        samples = self.outcome.samples
        return (
            samples[cell] if cell in samples else self.outcome.run_of_samples([cell]).values[cell]
        )
