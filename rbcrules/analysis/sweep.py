"""RBC at each of several values of one option, factor or input."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

from rbcrules.analysis import sweep_target
from rbcrules.analysis.impact import STANDING
from rbcrules.analysis.input_cautions import part_cautions, unit_cautions
from rbcrules.analysis.sweep_target import Swept
from rbcrules.analysis.sweep_values import read_values
from rbcrules.common import display
from rbcrules.common.grid import Figure, Record, grid_of
from rbcrules.common.tabular import Tabular
from rbcrules.engine.changed_inputs import filed_taxes, with_inputs
from rbcrules.engine.engine import calculate_all, groups
from rbcrules.engine.frames import as_html, with_change
from rbcrules.engine.json_numbers import ranges_to_json
from rbcrules.engine.marks import MARKED, RATIOS, marks_to_json
from rbcrules.engine.refusals import refuse
from rbcrules.engine.result import Result, json_number, resolve_cell
from rbcrules.engine.run import Prefer
from rbcrules.errors import Fault
from rbcrules.inputs.company.record import Company
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.notice import Notice, Severity
from rbcrules.rules.model.printed import tax_factor_in_words
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.rules.patching.lint import FACTORS_ARE_FRACTIONS, as_percentage

HEADINGS = ("ACL", "Change", "Capital", "RBC ratio", "CAL ratio", "Action level")


class Point(NamedTuple):
    """`change` is in ACL, from the base."""

    value: str
    result: Result
    change: float


class Sweep(Tabular):
    """One company's `points`. `base` is its result with nothing varied; `cells` are extras."""

    def __init__(
        self,
        target: Swept,
        base: Result,
        values: Sequence[str],
        results: Sequence[Result],
        cells: Sequence[str],
    ) -> None:
        self.target, self.base, self.cells = target, base, tuple(cells)
        self.points = tuple(
            Point(value, result, result.acl - base.acl)
            for value, result in zip(values, results, strict=True)
        )

    @property
    def is_numeric(self) -> bool:
        """A choice such as `2021-11` has no letter, and is still not a number."""
        return all(re.fullmatch(r"-?\d+(\.\d+)?", point.value) for point in self.points)

    def moves(self, cell: str) -> bool:
        """Whether it differs between the points, or between a lone point and the base."""
        results = [point.result for point in self.points]
        if len(results) == 1:
            results.append(self.base)
        return len({result.get(cell) for result in results}) > 1

    @cached_property
    def warnings(self) -> list[Notice]:
        """Where the figures cannot show the effect: a `masked` notice, or else a `flat` one."""
        # Any two numbers reach the same lines, where each choice of an option may reach others.
        tried = self.points[:1] + self.points[-1:] if self.is_numeric else self.points
        for point in tried if self.target.kind != "input" else ():
            masked = [n for n in point.result.notices_coded("masked") if n not in self.base.notices]
            if masked:
                return masked
        if any(map(self.moves, ("acl", *STANDING))):
            return []
        words = f"ACL, capital and action level are the same at every value: {self._why_flat()}."
        return [Notice("flat", words)]

    def _why_flat(self) -> str:
        base, name = self.base, self.target.name
        if len(self.points) == 1:
            return "a single value shows no more than the base does"
        graph, last = base.graph, self.points[-1].result
        moved = [cell for cell in graph.index.cells if self.moves(cell) and cell != name]
        for cell in graph.order if self.target.kind == "input" else ():
            is_entered = cell in graph.formulas and last.status(cell) in ("entered", "stand-in")
            if is_entered and {name, *moved}.intersection(graph.cites[cell]):
                return f"the file gives {cell}, which is used in place of what {name} feeds"
        if self.target.kind == "input" and name not in graph.beneath("acl", *STANDING):
            return f"under {base.rules.spec}, {name} feeds none of them"
        if moved:
            return f"{name} moves only {display.listed(moved, 3)}"
        return f"{name} moves no line, so what it applies to is blank, zero or not reached"

    @property
    def columns(self) -> dict[str, str]:
        """The figures that are shown for each value, by their keys in `table_rows`."""
        shown = zip(("acl", "acl_change", *STANDING), HEADINGS, strict=True)
        return {**dict(shown), **{cell: cell for cell in self.cells}}

    def label(self, value: str) -> str:
        is_whole = self.target.kind == "input" and value.removeprefix("-").isdecimal()
        return f"{int(value):,}" if is_whole else value

    @property
    def notices(self) -> list[Notice]:
        points = self.points if filed_taxes(self.base) else ()
        moved = (n for point in points for n in point.result.notices_coded("tax-follows"))
        typed = (n for p in self.points for n in p.result.notices_coded("subsidiary-typed"))
        last = [*[*moved][-1:], *typed]
        return list(dict.fromkeys([*self._mistakable(), *self.warnings, *last, *self.base.notices]))

    def _mistakable(self) -> Iterator[Notice]:
        """A name may read like another's, and a factor may have been typed as a percentage."""
        rules, target = self.base.rules, self.target
        cautions = []
        if target.kind == "input":
            moved = (part_cautions(self.base, point.result, target.id) for point in self.points)
            cautions = [*unit_cautions(rules, target.id), *dict.fromkeys(chain(*moved))]
        elif target.kind != "option":
            # A range that starts near the factor is in the right unit.
            least = min(float(point.value) for point in self.points)
            if words := as_percentage(target.name, float(target.current), least):
                cautions = [("caution", f"{words}. {FACTORS_ARE_FRACTIONS}")]
        yield from (Notice(*each, "prominent", ruleset=rules.spec) for each in cautions)
        if target.kind == "factor" and target.id in index_of(rules).tax_factors:
            words = tax_factor_in_words(rules, target.id)
            severity: Severity = "background" if target.is_named_as_tax else "prominent"
            yield Notice("tax-factor", words, severity, ruleset=rules.spec)

    def to_json(self) -> dict[str, Any]:
        wanted = dict.fromkeys(("acl", "tac", *RATIOS, *self.cells))
        return {
            "company": self.base.name,
            "year": self.base.year,
            "ruleset": self.base.rules.to_json(),
            "name": self.target.name,
            "kind": self.target.kind,
            "base": {cell: json_number(self.base[cell]) for cell in wanted},
            "estimate": self.base.estimate and self.base.estimate.to_json(),
            "points": [
                {
                    "value": value,
                    "values": {cell: json_number(result.get(cell)) for cell in wanted},
                    "change": json_number(change),
                    "ranges": result.estimate and ranges_to_json(result.estimate.ranges),
                    "change_range": ranges_to_json(result.change_ranges(self.base)),
                    "action_level": result.action_level,
                    "marks": marks_to_json(result.marks, (*MARKED, *wanted)),
                }
                for value, result, change in self.points
            ],
            "notices": [notice.to_json() for notice in self.notices],
        }

    def table_rows(self, cells: Sequence[str] = ()) -> Iterator[Record]:
        is_numeric = self.is_numeric
        own = [notice for notice in self.notices if notice not in self.base.notices]
        for value, result, _ in self.points:
            wanted = [cell for cell in (*self.cells, *cells) if cell in result or cell in cells]
            (record,) = result.table_rows(wanted)
            codes = dict.fromkeys(notice.code for notice in (*own, *result.notices))
            setting = Figure(float(value), "plain") if is_numeric else value
            point: Record = {"varied": self.target.name, "value": setting}
            change = result.change_from(self.base, "acl")
            yield with_change(record, change, point) | {"notices": " ".join(codes)}

    def shown_rows(self) -> Iterator[Record]:
        """The rows for people: with the action level in words, and each value as a `label`."""
        for point, record in zip(self.points, self.table_rows(["level_of_action"]), strict=True):
            unknown = dict.fromkeys(self.columns, Figure(None))
            yield unknown | record | {"label": self.label(point.value)}

    def __repr__(self) -> str:
        figures = "; ".join(f"{point.value}: {point.result.marked('acl')}" for point in self.points)
        warned = "".join(f", {notice.code}" for notice in self.warnings)
        return f"<Sweep of {self.target.name}, ACL at {figures}{warned}>"

    def _repr_html_(self) -> str:
        notes = (f"{notice.code}: {notice.message}" for notice in self.notices)
        return as_html(
            grid_of("", self.shown_rows(), {"label": self.target.name, **self.columns}), notes
        )


def sweep_all(
    companies: Sequence[Company],
    rules: Ruleset,
    name: str,
    values: str | Iterable[object],
    cells: Sequence[str] = (),
    prefer: Prefer = None,
) -> list[Sweep]:
    """A sweep for each company. `values` is a list, or text such as `1,2` or `0:1:0.25`."""
    target, typed = sweep_target.find_target(rules, name), read_values(values)
    extra = list(dict.fromkeys(resolve_cell(cell, rules) for cell in cells))
    if target.kind == "input":
        bases = calculate_all(companies, rules, prefer)
        amounts = [sweep_target.input_amount(rules, target.id, value) for value in typed]
        rows = _with_input(bases, target.id, amounts, prefer)
        # An amount may be typed as a file would have it, such as $5 or (5).
        typed = read_values(
            display.figure(a, "flag") if isinstance(a, bool) else json_number(float(a))
            for a in amounts
        )
    else:
        varied = [target.set_in(rules, value) for value in typed]
        bases, rows = _with_rules(companies, rules, varied, prefer)
    return [Sweep(target, b, typed, row, extra) for b, row in zip(bases, rows, strict=True)]


def _with_rules(
    companies: Sequence[Company], rules: Ruleset, varied: Sequence[Ruleset], prefer: Prefer
) -> tuple[list[Result], list[list[Result]]]:
    found: dict[int, tuple[Result, ...]] = {}
    for group in groups(companies, [rules], prefer):
        columns = [group.results(rules), *(group.results(each, rules) for each in varied)]
        found.update(zip(group.positions, zip(*columns, strict=True), strict=True))
    rows = [found[position] for position in range(len(companies))]
    return [row[0] for row in rows], [list(row[1:]) for row in rows]


def _with_input(
    bases: Sequence[Result], cell: str, amounts: Sequence[float | bool], prefer: Prefer
) -> list[list[Result]]:
    if not bases:
        return []
    rules = bases[0].rules
    varied = [with_inputs(base, {cell: amount}) for base in bases for amount in amounts]
    results = calculate_all(varied, rules, prefer)
    refuse(fault for result in results for fault in _merged(result, cell))
    return [results[at : at + len(amounts)] for at in range(0, len(results), len(amounts))]


def _merged(result: Result, cell: str) -> Iterator[Fault]:
    """An amount carried from another layout would be added to the value that was asked for."""
    if result.carried_into(cell):
        cause = f"under {result.rules.spec}, other amounts in the file are carried into {cell}"
        remedy = "Sweep it under the rules of the file's year."
        yield Fault(result.company.place(), cause, remedy)
