"""One company's RBC under a base ruleset and its alternatives."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property, lru_cache, partial
from typing import Any

from rbcrules.analysis import diversification
from rbcrules.analysis.attribution import METHODS, Attribution, Share
from rbcrules.analysis.planning.slopes import marginal_weights
from rbcrules.common import display
from rbcrules.engine.engine import groups
from rbcrules.engine.frames import Tabular, with_change
from rbcrules.engine.json_numbers import NumbersByCompany
from rbcrules.engine.marks import marks_of
from rbcrules.engine.result import Outcome, Result, json_number
from rbcrules.engine.run import Prefer
from rbcrules.inputs.company.record import Company
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.ruleset import Ruleset


class Alternative(Result):
    """A result, with how it differs from the base."""

    def __init__(self, result: Result, base: Result, attribute: Callable[[], Attribution]) -> None:
        super().__init__(result.company, result.rules, result.outcome, result.row)
        self.base, self._attribute = base, attribute

    def change_in(self, cell: str) -> float | None:
        """None where either value is unknown, or either ruleset lacks the cell."""
        if cell not in self or cell not in self.base:
            return None
        before, after = self.base[cell], self[cell]
        return None if before is None or after is None else after - before

    @cached_property
    def change(self) -> dict[str, float]:
        """The change in every cell that is known under both."""
        return {id_: change for id_ in self if (change := self.change_in(id_)) is not None}

    @cached_property
    def change_marks(self) -> dict[str, str]:
        """As `marks`, for the changes: those of this result and of its base."""
        return marks_of(self.base, self)

    def marked_change(self, cell: str) -> str:
        """A change as people read it, with its mark: +1,234* or -16.0 pts est."""
        if (change := self.change_in(cell)) is None:
            return display.UNKNOWN
        unit = index_of(self.rules).cells[cell].unit
        return display.change(change, unit) + self.change_marks.get(cell, "")

    @cached_property
    def shares(self) -> list[Share]:
        return self._attribute().shares(self.row)

    @property
    def attribution(self) -> dict[str, float]:
        """Each proposal's share of the change in ACL. The shares add up to it exactly."""
        return {share.proposal: share.share for share in self.shares}

    @property
    def attribution_method(self) -> str:
        """How the shares were worked out, in a sentence."""
        return METHODS[self._attribute().method]

    @property
    def alerts(self) -> list[str]:
        """What a capital officer must not miss: a new action level, or mandatory testing."""
        return self.alerts_naming(self.rules.spec)

    def alerts_naming(self, spec: str) -> list[str]:
        """The alerts, with these words for the ruleset."""
        alerts = []
        levels = {self.base.action_level, self.action_level}
        if len(levels) > 1 and None not in levels:
            before, after = (result.shown("level_of_action") for result in (self.base, self))
            alerts.append(f"{spec} changes the action level from {before} to {after}.")
        if testing := self.change_in("cash_flow_testing_required"):
            now = "mandatory" if testing > 0 else "no longer mandatory"
            alerts.append(f"{spec} makes C-3 cash flow testing {now}.")
        return alerts

    def to_json(self) -> dict[str, Any]:
        cells, changes = _changes(self.base.outcome, self.outcome)
        pairs = zip(cells, changes.of(self.row), strict=True)
        return {
            **_with_weights(self, super().to_json()),
            "change": {id_: change for id_, change in pairs if change is not None},
            "attribution": {s.proposal: json_number(s.share) for s in self.shares},
            "alone": {s.proposal: json_number(s.alone) for s in self.shares},
            "attribution_method": self._attribute().method,
            "alerts": self.alerts,
        }


@lru_cache(maxsize=8)
def _changes(before: Outcome, after: Outcome) -> tuple[list[str], NumbersByCompany]:
    """The cells that two runs of the same companies share, and the change in each."""
    old, new = before.run.values, after.run.values
    shared = [id_ for id_ in after.run.graph.index.cells if id_ in old]
    with after.run.batch.ignoring_float_errors():
        changes = [new[id_] - old[id_] for id_ in shared]
    return shared, NumbersByCompany(changes, after.run.batch.table.size)


def _with_weights(result: Result, document: dict[str, Any]) -> dict[str, Any]:
    return {
        **document,
        "marginal_weights": marginal_weights(result),
        "diversification_benefit": json_number(diversification.diversification_benefit(result)),
    }


class Comparison(Tabular):
    """`base` is a result. So is each of `alternatives`, with its `change` and `attribution`."""

    def __init__(self, base: Result, alternatives: Sequence[Alternative]) -> None:
        self.company, self.base, self.alternatives = base.company, base, tuple(alternatives)

    @property
    def results(self) -> tuple[Result, ...]:
        return (self.base, *self.alternatives)

    def to_json(self) -> dict[str, Any]:
        return {
            "company": self.base.name,
            "base": _with_weights(self.base, self.base.to_json()),
            "alternatives": [alternative.to_json() for alternative in self.alternatives],
        }

    def records(self, cells: Sequence[str] = ()) -> Iterator[dict[str, Any]]:
        # A cell that only some of the rulesets have is unknown under the others.
        held = [{cell for cell in cells if r.get(cell, "") != ""} for r in self.results]
        lacking = set(cells).difference(*held)
        changes = [None, *(other.change_in("acl") for other in self.alternatives)]
        for result, own, change in zip(self.results, held, changes, strict=True):
            mark = result.change_marks["acl"] if isinstance(result, Alternative) else ""
            (record,) = result.records([cell for cell in cells if cell in own | lacking])
            yield with_change(record, change, mark)

    def __repr__(self) -> str:
        figures = "; ".join(f"{r.rules.spec}: {r.marked('acl')}" for r in self.results)
        return f"<Comparison {self.base.name or 'company'}, ACL under {figures}>"

    def _repr_html_(self) -> str:
        labels = {**self.base.rules.formula.headlines, **self.base.rules.formula.risks}
        rows = [(label, *(r.marked(id_) for r in self.results)) for id_, label in labels.items()]
        changes = (other.marked_change("acl") for other in self.alternatives)
        rows.insert(1, ("Change in ACL", "", *changes))
        notes = [alert for other in self.alternatives for alert in other.alerts]
        notes += [f"{n.code}: {n.message}" for result in self.results for n in result.notices]
        header = (self.base.name, *(result.rules.spec for result in self.results))
        return display.html_table(header, rows, dict.fromkeys(notes))


def compare_all(
    companies: Sequence[Company],
    base: Ruleset,
    others: Sequence[Ruleset],
    prefer: Prefer = None,
    progress: Callable[[int], object] = lambda _: None,
) -> list[Comparison]:
    """`progress` is told of each number of company results finished."""
    comparisons: dict[int, Comparison] = {}
    for group in groups(companies, [base], prefer):
        bases, columns = group.results(base), []
        progress(len(bases))
        for other in others:
            results = group.results(other, base)
            ends = tuple(found[0].outcome.run.values["acl"] for found in (bases, results))
            attribute = cache(partial(Attribution, group.filing, base, other, ends))
            columns.append(
                [Alternative(*pair, attribute) for pair in zip(results, bases, strict=True)]
            )
            progress(len(results))
        for position, first, *alternatives in zip(group.positions, bases, *columns, strict=True):
            comparisons[position] = Comparison(first, alternatives)
    return [comparisons[position] for position in range(len(companies))]
