"""The value of one input at which a figure reaches a target."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from rbcrules.analysis.planning import applying, rows
from rbcrules.analysis.planning.changes import TypedChange, cell_named
from rbcrules.analysis.planning.plan import Plan, plans, row_of
from rbcrules.analysis.planning.search import Crossings, crossings
from rbcrules.analysis.planning.whatif import WhatIf
from rbcrules.common.display import figure
from rbcrules.common.grid import Figure, Record
from rbcrules.engine.changed_inputs import obstacles, reworked
from rbcrules.engine.figures import range_around
from rbcrules.engine.json_numbers import ranges_to_json
from rbcrules.engine.refusals import refuse
from rbcrules.engine.result import Result, json_number
from rbcrules.engine.run import Prefer
from rbcrules.engine.slopes import amounts_needed
from rbcrules.errors import Advice, CompanyError, Fault, RbcError, SelectionError
from rbcrules.inputs.company.amounts import parse_amount
from rbcrules.inputs.company.record import Company
from rbcrules.rules.formula.arithmetic import UNKNOWN
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.notice import Notice
from rbcrules.rules.model.printed import label_of
from rbcrules.rules.model.ruleset import Ruleset

EXAMPLES = "cal_ratio=400%, rbc_ratio=8 or acl=250e6"
_WRITE_IT = Advice(f"Write it as in {EXAMPLES}.", "write-target")
# By unit: the steps in a whole one, and the most that is tried.
_RANGES = {"dollars": (1, 10**13), "thousands": (1, 10**10), "count": (1, 10**6)}
_OTHER_RANGE = (10**4, 100)
# A bare ratio above this is far more likely a percentage that has lost its sign.
MOST_BARE_RATIO = 50
# As a target's value: the figure, unrounded, that the company has under the first ruleset.
BASE = "base"


class Target(NamedTuple):
    """`sign` is 1 where more than the `value` is the safe side, and -1 where less is.

    `restores` has the result that the value was taken from, if none was given.
    """

    cell: str
    caption: str
    unit: str
    value: float
    sign: int
    restores: Result | None = None

    def __str__(self) -> str:
        if self.unit != "ratio":
            return f"{self.caption} of {figure(self.value, self.unit)}"
        digits = ",.10g" if self.restores is None else ",.2f"
        return f"{self.caption} of {self.value * 100:{digits}}%"


class Solution(WhatIf):
    """The input `name` goes from `start` `to` the answer. `other` is a second answer, if any."""

    def __init__(
        self, before: Result, target: Target, name: str, to: float, other: float | None
    ) -> None:
        self.target, self.name, self.to, self.other = target, name, to, other
        start = applying.present_value(before, name)
        assert start is not None
        self.start = start
        super().__init__(before, applying.apply(before, [TypedChange(name, "+=", to - start)]))

    @cached_property
    def needed(self) -> Figure:
        """The change in the input that reaches the target, with its range if that is estimated."""
        before, cell, unit = self.before, self.target.cell, self.made[0].unit
        by, mark = self.to - self.start, before.marks.get(cell, "") or self.marks["acl"]
        if not self.after.estimated:
            return Figure(by, unit, self.marks["acl"], is_change=True)
        base = self.target.restores
        aim = self.target.value if base is None else base.samples_of(cell)
        rates = applying.moved_amounts(before, self.name, 1.0)
        rates = {id_: rate for id_, rate in rates.items() if id_ in self.after}
        further = amounts_needed(self.after, cell, aim, rates, max(abs(self.to) / 1000, 1.0))
        found = range_around(by + further, by)
        return Figure(by, unit, mark, found.low != found.high, found, is_change=True)

    @cached_property
    def notices(self) -> list[Notice]:
        """Of a second answer, of a target that a jump passes, and of how the change was made."""
        spec = self.rules.spec
        found = (Notice(*each, ruleset=spec, names_ruleset=True) for each in self._remarks())
        return [*found, *self._notices]

    def _remarks(self) -> Iterator[tuple[str, str]]:
        step, target = self.made[0], self.target
        if self.other is not None:
            other = figure(self.other, step.unit)
            yield "two-answers", f"{other} reaches the target too. The nearer answer is shown."
        reached = self.after[target.cell]
        rounding = 0.001 * abs(target.value) + (0 if target.unit == "ratio" else 5)
        if reached is not None and abs(reached - target.value) > rounding:
            shown = self.after.shown(target.cell)
            yield (
                "jump",
                f"no value meets the target exactly: the figure jumps past it, to {shown}.",
            )

    def table_rows(self, cells: Sequence[str] = ()) -> Iterator[Record]:
        step, target, mark = self.made[0], self.target, self.marks["acl"]
        answer: Record = {
            "target": target.caption,
            "value": Figure(target.value, target.unit),
            "id": self.name,
            "caption": step.caption,
            "from": Figure(self.start, step.unit),
            "to": Figure(self.to, step.unit, mark),
            "change": self.needed,
            "reached": Figure(self.after[target.cell], target.unit, mark),
        }
        yield row_of(self, answer | {cell: self.after.figure(cell) for cell in cells}, mark)

    def to_json(self) -> dict[str, Any]:
        found = self.needed.range
        return {
            "ruleset": self.rules.to_json(),
            "name": self.name,
            "from": json_number(self.start),
            "to": json_number(self.to),
            "to_range": found and {"low": self.start + found.low, "high": self.start + found.high},
            "change_range": ranges_to_json(self.change_range),
            "after": self.after.to_json(),
            "target": {"cell": self.target.cell, "value": json_number(self.target.value)},
            "other": json_number(self.other),
            "notices": [notice.to_json() for notice in self.notices],
        }

    def __repr__(self) -> str:
        start, to = (figure(value, self.made[0].unit) for value in (self.start, self.to))
        return f"under {self.rules.spec}, {self.name} from {start} to {to}"


def read_target(text: str) -> tuple[str, str]:
    """The cell and the value in a text such as `cal_ratio=400%`."""
    cell, _, value = (part.strip() for part in text.partition("="))
    if not cell or not value:
        raise SelectionError(Fault(text, "a target is CELL=VALUE", _WRITE_IT))
    return cell, value


def solve_all(
    companies: Sequence[Company],
    target: str,
    value: object,
    vary: str | None,
    rulesets: Sequence[Ruleset],
    prefer: Prefer = None,
) -> list[Plan[Solution]]:
    """For each company under each ruleset, the value needed of `vary`, or else of capital.

    A `value` of `BASE` restores the figure that the company has under the first ruleset.
    """
    is_restoring = str(value).strip().casefold() == BASE
    if is_restoring and len(rulesets) < 2:
        cause = "it restores the figure under the first rules, and there are no others"
        remedy = "Name the base rules and then the others, such as 2025 and +2025-13-L."
        raise SelectionError(Fault(f"{target}={value}", cause, remedy))

    def answer(results: Sequence[Result]) -> list[Solution]:
        cell = cell_named(target, results)
        base = results[0] if is_restoring else None
        goals = [_target(result, cell, value, base) for result in results]
        name = cell_named(vary, results) if vary else ""
        return [
            _solve(result, goal, name or applying.capital_input(result))
            for result, goal in zip(results, goals, strict=True)
        ]

    return plans(companies, rulesets, prefer, answer)


def _target(result: Result, cell: str, typed: object, base: Result | None) -> Target:
    def refused(cause: str, remedy: str = _WRITE_IT) -> SelectionError:
        return SelectionError(Fault(f"{cell}={typed}", cause, remedy))

    if cell not in result:
        raise refused(f"{result.rules.spec} has no such figure", "Leave those rules out.")
    graph = result.graph
    if (unit := graph.index.cells[cell].unit) in ("flag", "level"):
        raise refused(f"{cell} is not a number to aim at")
    try:
        value = parse_amount(typed, percent=unit == "ratio") if base is None else base[cell]
    except CompanyError as error:
        raise refused(error.faults[0].cause) from None
    if result[cell] is None:
        remedy = "Enter total adjusted capital as tac." if result["tac"] is None else ""
        cause = f"{cell} is unknown under {result.rules.spec}, so it cannot be aimed at"
        raise CompanyError(Fault(result.company.place(), cause, remedy or "Give its detail."))
    if value is None:
        raise refused("the target has no value")
    if unit == "ratio" and base is None and "%" not in str(typed) and value > MOST_BARE_RATIO:
        remedy = f"Write {value:g}% or {value / 100:g}."
        raise refused(f"with no percent sign, this is {value:,.0%}", remedy)
    is_capital = unit == "ratio" or cell in graph.all_beneath("tac") - graph.feeds_acl
    return Target(cell, label_of(result.rules, cell), unit, value, 1 if is_capital else -1, base)


def _solve(result: Result, target: Target, name: str) -> Solution:
    place = result.company.place()
    if not applying.has_cell(result, name):
        cause = f"{result.rules.spec} has no {name}, so it cannot move {target.cell}"
        raise SelectionError(Fault(name, cause, "Vary another input, or leave those rules out."))
    rule = index_of(applying.rules_with(result, name)).cells[name]
    if rule.unit in ("flag", "level"):
        raise SelectionError(Fault(name, "it is not an amount to vary", "Try it with `whatif`."))
    if (start := applying.present_value(result, name)) is None:
        refuse(obstacles(result, name))
        raise CompanyError(Fault(place, f"the file does not give {name}", "Add it to the file."))
    if target.restores is result:
        return Solution(result, target, name, start, None)
    per_unit, most = _RANGES.get(rule.unit, _OTHER_RANGE)
    origin = round(start * per_unit)
    ends = min(-most * per_unit * rule.signed, origin), max(most * per_unit, origin)

    def in_full(point: int) -> float:
        try:
            after = applying.apply(
                result, [TypedChange(name, "+=", point / per_unit - start)]
            ).result
        except RbcError:
            return UNKNOWN
        return UNKNOWN if (value := after[target.cell]) is None else target.sign * value

    def search(function: Callable[[int], float]) -> Crossings:
        return crossings(function, target.sign * target.value, origin, ends)

    unchanged = applying.apply(result, [TypedChange(name, "+=", 0)]).result
    found = None
    if not rows.summed_field(result, name):
        rates = applying.moved_amounts(result, name, 1.0)
        quickly = _reworking(unchanged, target, rates, start, per_unit)
        found = search(quickly)
        # Another year's layout, or a tax effect that follows, can make the full working differ.
        checked = found.answers[:1] or [found.least[0], found.most[0]]
        found = found if all(in_full(point) == quickly(point) for point in checked) else None
    found = found or search(in_full)
    if not found.answers:
        raise CompanyError(_out_of_reach(result, target, name, found, per_unit))
    to, *other = (point / per_unit for point in found.answers)
    return Solution(result, target, name, to, next(iter(other), None))


def _reworking(
    unchanged: Result, target: Target, rates: Mapping[str, float], start: float, per_unit: int
) -> Callable[[int], float]:
    """The target's figure at any value of the input, working only the cells that it feeds."""

    def figure_at(point: int) -> float:
        moves = {id_: rate * (point / per_unit - start) for id_, rate in rates.items()}
        return target.sign * reworked(unchanged, target.cell, moves)

    return figure_at


def _out_of_reach(
    result: Result, target: Target, name: str, found: Crossings, per_unit: int
) -> Fault:
    unit = index_of(applying.rules_with(result, name)).cells[name].unit
    ends = sorted((target.sign * value, point / per_unit) for point, value in found[1:])
    low, high = (f"{figure(value, target.unit)} (at {figure(at, unit)})" for value, at in ends)
    reach = (
        f"it stays at {result.shown(target.cell)}"
        if ends[0][0] == ends[1][0]
        else f"the range that can be reached is {low} to {high}"
    )
    cause = f"under {result.rules.spec}, no value of {name} gives {target}: {reach}"
    remedy = "Aim within that range, or vary another input" + Advice(" with --for.", "vary-another")
    return Fault(result.company.place(), cause, remedy)
