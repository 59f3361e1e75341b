"""Works the methods on an annual statement, to estimate the inputs that it lacks."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from attrs import evolve

from rbcrules.engine.batch import batch_of_one
from rbcrules.engine.estimates.methods import Rule, methods, recipe
from rbcrules.engine.run import Run
from rbcrules.inputs.case import settings
from rbcrules.inputs.company.estimates import LOW_TO_HIGH, Estimate, weights_in
from rbcrules.inputs.company.memos import MEMO_UNITS, MEMOS
from rbcrules.inputs.company.record import Company
from rbcrules.inputs.company.vocabulary import filing_rules, vocabulary
from rbcrules.inputs.statement.record import Statement
from rbcrules.rules.formula.arithmetic import UNKNOWN, Arithmetic
from rbcrules.rules.formula.evaluator import Evaluator
from rbcrules.rules.formula.parser import parse
from rbcrules.rules.formula.tree import Node

_LOW, _CENTRAL, _HIGH = range(3)


def estimates_for(statement: Statement) -> dict[str, Estimate]:
    """An estimate of each input that the statement lacks, by id."""
    amounts = {
        name: origin.amount
        for name, origin in statement.origins.items()
        if not re.match("filed_acl|acl_prior", name)
    }
    rules = filing_rules(statement.year, ())
    plain = Run(batch_of_one(Company(amounts=amounts), rules), rules)
    return worked_estimates(statement, plain, recipe().rules)


def worked_estimates(
    statement: Statement, plain: Run, rules: Sequence[Rule]
) -> dict[str, Estimate]:
    """The estimates that some of the methods' rules give. `plain` is the run without any."""
    central = _Sheet(statement, plain, {})
    worked = dict(central.worked(rules))
    # Where a table was not read, each of its ends is tried alone, and then with the others'.
    unread = {table for *_, tables in worked.values() for table in tables}
    choices = [{table: end} for table in unread for end in (_LOW, _HIGH)]
    choices += [dict.fromkeys(unread, end) for end in (_LOW, _HIGH) if len(unread) > 1]
    others = [dict(_Sheet(statement, plain, ends).worked(rules)) for ends in choices]
    found = {}
    for id_ in dict.fromkeys(id_ for each in (worked, *others) for id_ in each):
        rule, _, tables = next(each[id_] for each in (worked, *others) if id_ in each)
        own, *rest = (each[id_][1] if id_ in each else (0.0,) * 3 for each in (worked, *others))
        reached = [amount for amounts in (own, *rest) for amount in amounts]
        if any(reached) or rule.always:
            remarks = (_widened(table, statement) for table in sorted(tables))
            found[id_] = evolve(
                _estimate(rule, own, min(reached), max(reached), central),
                caution=" ".join(filter(None, [rule.caution, *remarks])),
            )
    return _with_bases(found, plain)


def _estimate(
    rule: Rule, amounts: tuple[float, ...], low: float, high: float, sheet: "_Sheet"
) -> Estimate:
    first, central, last = amounts
    if vocabulary().units[rule.input] == "flag":
        low = central = high = bool(central)

    def position(end: float) -> float:
        reach = max(last, first, central) - central if end > central else central - min(amounts)
        return round((end - central) / reach, 6) if reach else 0.0

    # Ends that are not in rising order belong to a group, whose members move different ways.
    ends = LOW_TO_HIGH if first <= central <= last else (position(first), position(last))
    working = re.sub(r"\{(\w+)\}", lambda name: _in_words(sheet[name[1]]), rule.working)
    group = rule.group.replace("_", " ")
    found = Estimate(low, central, high, rule.follows, None, group, ends, rule.method, working)
    return evolve(found, within=rule.within, multiple=rule.multiple)


def _in_words(value: float) -> str:
    if not math.isfinite(value):
        return "an unknown amount"
    return f"{value:z,.0f}" if abs(value) >= 10 or not value else f"{value:.2%}"


def _widened(table: str, statement: Statement) -> str:
    if table not in statement.unread:
        return ""
    return f"{table} was not used, as {statement.unread[table]}, so the range is wider."


def _with_bases(estimates: Mapping[str, Estimate], plain: Run) -> dict[str, Estimate]:
    """Each estimate that is a share, with what it is a share of when all are central."""
    central = {id_: float(each.central) for id_, each in estimates.items() if not each.within}
    run = Run(plain.batch.changed(settings(central)), plain.rules, prefer=plain.prefer)
    values, found = {**run.amounts, **run.values}, dict(estimates)
    for id_, estimate in (each for each in estimates.items() if each[1].follows):
        weights = weights_in(estimate.follows).items()
        basis = sum(weight * values.get(cell, UNKNOWN) for cell, weight in weights)
        found[id_] = evolve(estimate, basis=basis) if basis > 0 else evolve(estimate, follows="")
    return found


class _Sheet(dict[str, float]):
    """The value of each name in the methods' formulas, worked when it is first asked for.

    `ends` says which stand-in to take for each table that was not read, where not the central one.
    """

    def __init__(self, statement: Statement, plain: Run, ends: Mapping[str, int]) -> None:
        super().__init__({c.id: c.value for each in methods().values() for c in each.constants})
        self.statement, self.plain, self.ends = statement, plain, ends
        self._evaluate = Evaluator(Arithmetic(), {}, {}, self, self._look_up)
        # The unread tables that each name rests on, and those met by the formula being worked.
        self.tables: dict[str, frozenset[str]] = {}
        self.met: set[str] = set()
        self._runs: dict[str, Run] = {}

    def worked(
        self, rules: Sequence[Rule]
    ) -> Iterator[tuple[str, tuple[Rule, tuple[float, ...], set[str]]]]:
        """Each input that a rule applies to, with the rule, its amounts and any unread tables."""
        for rule in rules:
            self.met, is_blank = set(), rule.input not in self.statement.origins
            is_wanted = rule.input in self.plain.values or rule.later
            if is_wanted and is_blank and self.value(rule.when) == 1:
                places = 2 if MEMO_UNITS.get(rule.input) == "factor" else 0
                amounts = tuple(round(self.value(each), places) + 0.0 for each in rule.range)
                if all(map(math.isfinite, amounts)):
                    yield rule.input, (rule, amounts, {*self.met})

    def value(self, formula: str) -> float:
        return float(self._evaluate(_linked(formula)))

    def __getitem__(self, name: str) -> float:
        value = super().__getitem__(name)
        self.met.update(self.tables.get(name, ()))
        return value

    def __missing__(self, name: str) -> float:
        outer, self.met = self.met, set()
        self[name] = self._worked(name)
        self.tables[name], self.met = frozenset(self.met), outer
        return self[name]

    def _worked(self, name: str) -> float:
        plain, (steps, _, stand_ins, runs) = self.plain, recipe()
        if name in steps:
            return self.value(steps[name])
        if name in self.statement.figures:
            return self.statement.figures[name].amount
        if name in stand_ins:
            table, formulas = stand_ins[name]
            self.met.add(table)
            return self.value(formulas[self.ends.get(table, _CENTRAL)])
        if found := re.fullmatch(rf"on_({'|'.join(runs)})_(\w+)", name):
            return float(self._run(found[1]).values.get(found[2], UNKNOWN))
        if name == "year":
            return float(self.statement.year)
        if name in MEMOS:
            return float(plain.batch.memos.get(name, 0.0))
        # A line that this year's blank lacks holds nothing.
        return float(plain.values.get(name, plain.graph.factors.get(name, 0.0)))

    def _run(self, prefix: str) -> Run:
        if prefix not in self._runs:
            rules, figures = self.plain.rules, self.statement.figures.items()
            amounts = {
                name.removeprefix(f"{prefix}_"): each.amount
                for name, each in figures
                if name.startswith(prefix)
            }
            amounts |= {id_: self.value(formula) for id_, formula in recipe().runs[prefix].items()}
            held = {id_: a for id_, a in amounts.items() if a > 0 and id_ in self.plain.values}
            self._runs[prefix] = Run(batch_of_one(Company(amounts=held), rules), rules)
        return self._runs[prefix]

    def _look_up(self, node: Node) -> float:
        name = node.args[0].value
        if node.kind == "given":
            return float(name in self.statement.origins)
        if name in recipe().stand_ins:
            is_read = name in self.statement.figures
            self.met.update(() if is_read else recipe().stand_ins[name][:1])
            return float(is_read)
        if name in MEMOS:
            return float(name in self.plain.batch.memos)
        return float(math.isfinite(self[name]))


@cache
def _linked(formula: str) -> Node:
    """The formula's tree, with every name as a cell of the sheet."""

    def linked(node: Node) -> Node:
        args = tuple(map(linked, node.args))
        if node.kind == "call":
            return Node("was_read" if node.value == "known" else node.value, "", args)
        return Node("cell" if node.kind == "name" else node.kind, node.value, args)

    return linked(parse(formula))
