"""One company's RBC under one ruleset."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from rbcrules.common.grid import Record, grid_of
from rbcrules.common.tabular import Tabular
from rbcrules.engine.batch import rows_under
from rbcrules.engine.figures import Figures
from rbcrules.engine.figures import resolve_cell as resolve_cell
from rbcrules.engine.frames import as_html
from rbcrules.engine.json_numbers import json_number as json_number
from rbcrules.engine.json_numbers import known as known
from rbcrules.engine.marks import (
    MARKED,
    NOT_GIVEN,
    RATIOS,
    marks_in_words,
    marks_to_json,
)
from rbcrules.engine.masks import pick
from rbcrules.engine.printed_lines import LineValue as LineValue
from rbcrules.engine.printed_lines import lines_to_json, printed_lines
from rbcrules.engine.reconciliation import NOT_ESTIMATED
from rbcrules.engine.refusals import first_apart
from rbcrules.engine.repeated_lines import repeated_lines
from rbcrules.engine.row_table import RowTable
from rbcrules.engine.rows import Rows
from rbcrules.engine.run import Prefer
from rbcrules.engine.sources import Source
from rbcrules.rules.formula.arithmetic import Value
from rbcrules.rules.formula.tree import Node
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.notice import (
    has_notice,
)
from rbcrules.rules.model.parts import ACTION_LEVELS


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


class Result(Figures, Tabular):
    """A company's figures, with where each came from, its printed lines and its tie-out.

    It reads as a mapping from cell id, or printed address, to value. The manual's page on Python
    lists the attributes that are promised; the others are internal.
    """

    @property
    def name(self) -> str:
        """The company's name, or failing that its code or file."""
        return self.company.name or self.company.naic_code or self.company.source

    @property
    def year(self) -> int | None:
        """The year-end of the company's amounts, whatever the rules."""
        return self.company.year

    @property
    def dated_name(self) -> str:
        """The name with its year, for a row among other companies."""
        year = str(self.year or "")
        return self.name if year in self.name else f"{self.name} ({year})"

    @property
    def prefer(self) -> Prefer:
        return self.outcome.run.prefer

    @property
    def acl(self) -> float:
        """Always known: a company whose ACL is not is refused."""
        return float(pick(self.outcome.run.values["acl"], self.row))

    @property
    def group_acl(self) -> Value:
        """The ACL of every company that was run with this one."""
        return self.outcome.run.values["acl"]

    @property
    def filed_acl(self) -> float | None:
        """What the company filed, if it says and this is its result under that year's rules."""
        is_as_filed = not self.outcome.run.filing_year and not self.company.unchanged
        return self.company.amounts.get("filed_acl") if is_as_filed else None

    @property
    def filed_ratio(self) -> float | None:
        """The filed capital over `filed_acl`, where there are both."""
        capital = self.company.amounts.get("filed_tac")
        return capital / self.filed_acl if capital is not None and self.filed_acl else None

    @property
    def unchanged_acl(self) -> float | None:
        """Its ACL under the filing year's rules and before any change, if it gives a filed one."""
        found = self.outcome.run.reconciled.get("acl")
        return known(pick(found.calculated, self.row)) if found else None

    @property
    def action_level(self) -> str | None:
        """`none`, `company-trend`, `company`, `regulatory`, `authorized` or `mandatory`."""
        level = self["level_of_action"]
        if level is None:
            return None
        return ACTION_LEVELS[min(max(int(level), 0), len(ACTION_LEVELS) - 1)]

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

    def has_data(self, cell: str) -> bool:
        """Whether the file has the cell, or something that it is worked from."""
        return bool(pick(self.outcome.run.has_data_for(cell), self.row))

    def is_in_file(self, cell: str) -> bool:
        """Whether the file has an amount, or an estimate that counts, under this very id."""
        return cell in self.outcome.run.batch.amounts

    def is_worked_out(self, cell: str) -> bool:
        """Whether the file has detail or rows for a cell, so that an amount is only tied out."""
        return self.outcome.run.sources.is_worked_out(cell, self.row)

    def is_covered(self, cell: str) -> bool:
        """Whether the cell lies beneath a total that is given in place of its detail."""
        return bool(pick(self.outcome.run.sources.covered(cell), self.row))

    def has_rows(self, cell: str) -> bool:
        """Whether rows of a schedule feed the cell directly."""
        return bool(pick(self.outcome.run.sources.fed(cell), self.row))

    def carried_into(self, cell: str) -> float:
        """How much of a cell's amount comes from lines of another year's layout."""
        run = self.outcome.run
        if not (sources := [c.source for c in run.carries if c.to == cell]):
            return 0.0
        amounts = (known(pick(run.batch.amounts.get(id_, 0.0), self.row)) for id_ in sources)
        return sum(filter(None, amounts), 0.0)

    @property
    def estimated_parts(self) -> Mapping[str, str]:
        """The inputs that are estimated as part of a given line, each with that line."""
        return self.outcome.run.batch.parts

    def undivided(self, cell: str) -> float | None:
        """A cell's value as the file has it, with any estimated part of a line left in the line."""
        if cell in self.estimated_parts:
            return 0.0
        is_divided = cell in self.estimated_parts.values()
        return self.outcome.run.batch.amounts[cell] if is_divided else self[cell]

    def not_given(self, cells: Iterable[str]) -> list[str]:
        """Those that are zero because neither an annual statement nor its user gives them."""
        if not has_notice(self.company.notices, "not-in-statement"):
            return []
        return [id_ for id_ in cells if self[id_] == 0 and not self.has_data(id_)]

    def shown(self, cell: str) -> str:
        """A value as people read it: 1,234 or 868% or Yes. An estimate is rounded."""
        return self.figure(cell).shown

    def marked(self, cell: str) -> str:
        """As `shown`, with its mark: 1,234 est. or 868%*."""
        id_ = resolve_cell(cell, self.rules)
        if id_ in self.rules.formula.risks and self.not_given([id_]):
            return self.shown(id_) + NOT_GIVEN
        return self.figure(id_).marked

    def to_json(self) -> dict[str, Any]:
        values = dict(zip(self, self.outcome.numbers.of(self.row), strict=True))
        values |= {id_: json_number(self[id_]) for id_ in NOT_ESTIMATED if id_ in self.estimated}
        return {
            "company": self.name,
            "naic_code": self.company.naic_code or None,
            "year": self.year,
            "ruleset": self.rules.to_json(),
            "values": values,
            "lines": lines_to_json(self.rules, values, self._repeated_lines()),
            "action_level": self.action_level,
            "filed_acl": json_number(self.filed_acl),
            "marks": marks_to_json(self.marks),
            "notices": [notice.to_json() for notice in self.notices],
            "tie_out": [tie._asdict() for tie in self.tie_out],
            "estimate": self.estimate and self.estimate.to_json(),
            "subsidiaries": [each.to_json() for each in self.subsidiaries],
        }

    def table_rows(self, cells: Sequence[str] = ()) -> Iterator[Record]:
        amounts = (*self.rules.formula.risks, "rbc_after_covariance")
        shown = (*MARKED, *amounts, *(resolve_cell(cell, self.rules) for cell in cells))
        yield {
            "company": self.name,
            "naic_code": self.company.naic_code,
            "ruleset": self.rules.spec,
            **{id_: self.figure(id_) if id_ in self else None for id_ in ("acl", "tac", *RATIOS)},
            "action_level": self.action_level,
            **{cell: self.figure(cell) for cell in (*amounts, *cells)},
            "notices": " ".join(dict.fromkeys(notice.code for notice in self.notices)),
            "marks": marks_in_words(self.marks, shown),
            **({} if self.filed_acl is None else {"filed_acl": self.filed_acl}),
            "year": self.year,
        }

    def __repr__(self) -> str:
        figures = f"ACL {self.marked('acl')}, ratio {self.marked('rbc_ratio')}"
        return f"<Result {self.name or 'company'} under {self.rules.spec}: {figures}>"

    def _repr_html_(self) -> str:
        return results_as_html(self, [self])


def results_as_html(answer: Tabular, results: Sequence[Result], alerts: Sequence[str] = ()) -> str:
    """For a notebook: one company's headline figures and risks, with a column for each result."""
    formula = results[0].rules.formula
    change = {"acl": "", "acl_change": "Change in ACL"} if len(results) > 1 else {}
    captions = {"ruleset": results[0].name, **change, **formula.headlines, **formula.risks}
    grid = grid_of("", answer.table_rows(["level_of_action"]), captions)
    notices = (f"{notice.code}: {notice.message}" for each in results for notice in each.notices)
    return as_html(grid, [*alerts, *notices], sideways=True)
