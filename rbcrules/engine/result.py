"""One company's RBC under one ruleset."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from rbcrules.common import display
from rbcrules.engine.batch import rows_under
from rbcrules.engine.frames import Tabular
from rbcrules.engine.json_numbers import NumbersByCompany
from rbcrules.engine.json_numbers import json_number as json_number
from rbcrules.engine.json_numbers import known as known
from rbcrules.engine.marks import (
    NOT_GIVEN,
    mark_for,
    marks_in_words,
    marks_of,
    marks_to_json,
    not_given,
    prominent_in,
)
from rbcrules.engine.masks import pick
from rbcrules.engine.notices import notices_of
from rbcrules.engine.notices.batch_notice import BatchNotice
from rbcrules.engine.printed_lines import LineValue as LineValue
from rbcrules.engine.printed_lines import lines_to_json, printed_lines
from rbcrules.engine.refusals import first_apart
from rbcrules.engine.repeated_lines import repeated_lines
from rbcrules.engine.row_table import RowTable
from rbcrules.engine.rows import Rows
from rbcrules.engine.run import Run
from rbcrules.engine.sources import Source
from rbcrules.errors import CompanyError, Fault, UnknownCellError, suggest
from rbcrules.inputs.company.addresses import parse_address
from rbcrules.inputs.company.names import squash
from rbcrules.inputs.company.record import Company
from rbcrules.inputs.company.vocabulary import cell_at
from rbcrules.rules.formula.tree import Node
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.notice import Notice, by_severity, is_prominent, usual_severity
from rbcrules.rules.model.parts import ACTION_LEVELS
from rbcrules.rules.model.ruleset import Ruleset


class TieOut(NamedTuple):
    """A filed total beside what its detail comes to. `first` marks where the two first part."""

    id: str
    address: str
    filed: float
    recomputed: float
    ties: bool
    first: bool

    @property
    def verdict(self) -> str:
        return "first to differ" if self.first else "ties" if self.ties else "differs"


class Outcome:
    """A finished run, shared by the results of all its companies."""

    def __init__(self, run: Run, reference: Ruleset) -> None:
        self.run, self.reference = run, reference

    @cached_property
    def notices(self) -> list[BatchNotice]:
        return notices_of(self.run, self.reference)

    @cached_property
    def tied(self) -> list[str]:
        """The totals that any company gives beside their detail, in the order of the report."""
        return [id_ for id_ in self.run.graph.index.cells if id_ in self.run.ties]

    @cached_property
    def numbers(self) -> NumbersByCompany:
        """Every cell's value, in the order of the rules' cells."""
        run = self.run
        values = [run.values[id_] for id_ in run.graph.index.cells]
        return NumbersByCompany(values, run.batch.table.size)

    @cached_property
    def prominent(self) -> list[BatchNotice]:
        return [n for n in self.notices if (n.severity or usual_severity(n.code)) == "prominent"]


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


class Result(Mapping[str, float | None], Tabular):
    """Reads as a mapping from cell id, or printed address, to value. An unknown value is None."""

    def __init__(self, company: Company, rules: Ruleset, outcome: Outcome, row: int = 0) -> None:
        self.company, self.rules = company, rules
        self.outcome, self.row = outcome, row

    def __getitem__(self, cell: str) -> float | None:
        values = self.outcome.run.values
        id_ = cell if cell in values else resolve_cell(cell, self.rules)
        return known(pick(values[id_], self.row))

    def __contains__(self, cell: object) -> bool:
        is_address = isinstance(cell, str) and cell[:2].upper() == self.rules.formula.page_prefix
        return super().__contains__(cell) if is_address else cell in self.outcome.run.values

    def __iter__(self) -> Iterator[str]:
        return iter(self.outcome.run.graph.index.cells)

    def __len__(self) -> int:
        return len(self.outcome.run.values)

    @property
    def name(self) -> str:
        """The company's name, or failing that its code or file."""
        return self.company.name or self.company.naic_code or self.company.source

    @property
    def acl(self) -> float:
        """Always known: a company whose ACL is not is refused."""
        return float(pick(self.outcome.run.values["acl"], self.row))

    @property
    def filed_acl(self) -> float | None:
        """What the company filed, if it says and this is its result under that year's rules."""
        is_as_filed = not self.outcome.run.filed and not self.company.unchanged
        return self.company.amounts.get("filed_acl") if is_as_filed else None

    @property
    def filed_ratio(self) -> float | None:
        """The filed capital over `filed_acl`, where there are both."""
        capital = self.company.amounts.get("filed_tac")
        return capital / self.filed_acl if capital is not None and self.filed_acl else None

    @property
    def action_level(self) -> str | None:
        """`none`, `company-trend`, `company`, `regulatory`, `authorized` or `mandatory`."""
        level = self["level_of_action"]
        if level is None:
            return None
        return ACTION_LEVELS[min(max(int(level), 0), len(ACTION_LEVELS) - 1)]

    @cached_property
    def notices(self) -> tuple[Notice, ...]:
        found = filter(None, (each.notice(self.row) for each in self.outcome.notices))
        every = dict.fromkeys([*found, *self.company.notices, *self.rules.notices])
        return tuple(sorted(every, key=by_severity))

    @cached_property
    def prominent(self) -> tuple[tuple[str, tuple[str, ...]], ...]:
        """The code and cells of each prominent notice."""
        return tuple(prominent_in(self))

    @cached_property
    def marks(self) -> dict[str, str]:
        """What follows each headline figure where it is shown: ` est.`, `*`, both or nothing."""
        return marks_of(self)

    @property
    def cautions(self) -> list[str]:
        """What the marks mean: each prominent notice in the blank's words, after its mark."""
        found = filter(is_prominent, self.notices)
        return [f"{mark_for(notice.code).strip()} {notice.in_words}" for notice in found]

    def source(self, cell: str) -> Source:
        """Where a cell's value comes from, under the rules for totals and blanks."""
        return self.outcome.run.sources.of(resolve_cell(cell, self.rules), self.row)

    def status(self, cell: str) -> str:
        """How a cell got its value: `entered`, `stand-in`, `calculated`, `blank` or `unknown`."""
        id_ = resolve_cell(cell, self.rules)
        if self[id_] is None:
            return "unknown"
        source = self.source(id_)
        if source in ("override", "kept"):
            return "entered" if index_of(self.rules).cells[id_].entry else "stand-in"
        return source if source in ("entered", "blank") else "calculated"

    def evaluate(self, formula: Node) -> float:
        """Any linked formula, or part of one, on this company's values. NaN if unknown."""
        with self.outcome.run.batch.ignoring_float_errors():
            return float(pick(self.outcome.run.evaluate(formula), self.row))

    @cached_property
    def rows(self) -> Rows:
        """This company's schedule rows alone, worked under these rules."""
        run = self.outcome.run
        is_alone = run.batch.table.size == 1
        return run.rows if is_alone else rows_under(run.graph, RowTable([self.company.schedules]))

    def schedule(self, name: str) -> list[dict[str, Any]]:
        """The rows of a schedule, with their calculated fields. Text is as it was entered."""
        index, entered = index_of(self.rules), self.company.schedules.get(name, ())
        if name not in index.schedules:
            return [{} for _ in entered]
        columns = {}
        for key, field in index.schedule(name).items():
            values = self.rows.values(name, Node("field", field.id))
            if field.is_text and entered:
                values = [
                    row.fields.get(key, text) for row, text in zip(entered, values, strict=True)
                ]
            elif field.is_text and field.is_entered:
                values = self.rows.group_names(name)
            columns[key] = values if field.is_text else list(map(known, values))
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    @property
    def lines(self) -> list[LineValue]:
        """Every printed cell, in the order of the report. A page's rows come before its totals."""
        return printed_lines(self.rules, self, self._repeated_lines())

    def _repeated_lines(self) -> list[LineValue]:
        found = repeated_lines(self.outcome.run.rows, self.row) if self.company.schedules else ()
        return [LineValue(*line[:4], known(line[4])) for line in found]

    @property
    def tie_out(self) -> list[TieOut]:
        """Each total that the file gives beside its detail, in the order of the report."""
        run, row = self.outcome.run, self.row
        index, first = run.graph.index, first_apart(run.verdicts, row)[:1]
        return [
            TieOut(
                id_,
                spot.address if (spot := index.spot(id_)) else "",
                pick(tie.given, row),
                pick(tie.recomputed, row),
                not pick(tie.apart, row),
                id_ in first,
            )
            for id_ in self.outcome.tied
            if pick((tie := run.ties[id_]).tested, row)
        ]

    def shown(self, cell: str) -> str:
        """A value as people read it: 1,234 or 868% or Yes."""
        id_ = resolve_cell(cell, self.rules)
        return display.figure(self[id_], index_of(self.rules).cells[id_].unit)

    def marked(self, cell: str) -> str:
        """As `shown`, with its mark: 1,234 est. or 868%*."""
        id_ = resolve_cell(cell, self.rules)
        if id_ in self.rules.formula.risks and not_given(self, [id_]):
            return self.shown(id_) + NOT_GIVEN
        return self.shown(id_) + ("" if self[id_] is None else self.marks.get(id_, ""))

    def to_json(self) -> dict[str, Any]:
        values = dict(zip(self, self.outcome.numbers.of(self.row), strict=True))
        return {
            "company": self.name,
            "naic_code": self.company.naic_code or None,
            "ruleset": self.rules.to_json(),
            "values": values,
            "lines": lines_to_json(self.rules, values, self._repeated_lines()),
            "action_level": self.action_level,
            "filed_acl": json_number(self.filed_acl),
            "marks": marks_to_json(self.marks),
            "notices": [notice.to_json() for notice in self.notices],
            "tie_out": [tie._asdict() for tie in self.tie_out],
        }

    def records(self, cells: Sequence[str] = ()) -> Iterator[dict[str, Any]]:
        codes = dict.fromkeys(notice.code for notice in self.notices)
        yield {
            "company": self.name,
            "naic_code": self.company.naic_code,
            "ruleset": self.rules.spec,
            **{id_: self[id_] for id_ in ("acl", "tac", "rbc_ratio")},
            "cal_ratio": self.get("cal_ratio"),
            "action_level": self.action_level,
            **{id_: self[id_] for id_ in (*self.rules.formula.risks, "rbc_after_covariance")},
            **{cell: self[cell] for cell in cells},
            "notices": " ".join(codes),
            "marks": marks_in_words(self.marks),
            **({} if self.filed_acl is None else {"filed_acl": self.filed_acl}),
        }

    def __repr__(self) -> str:
        figures = f"ACL {self.marked('acl')}, ratio {self.marked('rbc_ratio')}"
        return f"<Result {self.name or 'company'} under {self.rules.spec}: {figures}>"

    def _repr_html_(self) -> str:
        labels = {**self.rules.formula.headlines, **self.rules.formula.risks}
        rows = [(label, self.marked(id_)) for id_, label in labels.items()]
        notes = (f"{notice.code}: {notice.message}" for notice in self.notices)
        return display.html_table((self.name, self.rules.spec), rows, notes)
