"""One company's RBC under a base ruleset and its alternatives."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cached_property, partial
from typing import Any

from rbcrules.analysis import diversification
from rbcrules.analysis.attribution import METHODS, Attribution, Share
from rbcrules.common.grid import Figure, Range, Record
from rbcrules.common.tabular import Tabular
from rbcrules.engine.engine import Group, groups
from rbcrules.engine.frames import with_change
from rbcrules.engine.json_numbers import ranges_to_json
from rbcrules.engine.marks import marks_of
from rbcrules.engine.result import Result, json_number, results_as_html
from rbcrules.engine.run import Prefer
from rbcrules.engine.slopes import marginal_weights
from rbcrules.inputs.company.record import Company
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

    def change_figure(self, cell: str) -> Figure:
        """The change in a cell, with its unit, mark and range."""
        return self.change_from(self.base, cell)

    @property
    def answer(self) -> Figure:
        return self.change_figure("acl")

    @cached_property
    def subsidiaries(self) -> Sequence["Alternative"]:
        """Each subsidiary's own alternative, against its result under the base."""
        given, found = self.outcome.run.batch.subsidiaries, []
        for each, base in zip(given.each if given else (), self.base.subsidiaries, strict=True):
            result = each.result(self.rules, self.base.rules)
            attribute = cache(partial(Attribution, each.group.filing, base, result))
            found.append(Alternative(result, base, attribute))
        return found

    @cached_property
    def _without_inheriting(self) -> Result:
        held = self.outcome.with_subsidiaries_at(self.base.rules)
        return Result(self.company, self.rules, held, self.row)

    @property
    def own_change(self) -> Figure:
        """The change in ACL, had its subsidiaries stayed as they are under the base."""
        return self._without_inheriting.change_from(self.base, "acl")

    @property
    def inherited_change(self) -> Figure:
        """The rest of the change in ACL, which comes from its subsidiaries."""
        return self.change_from(self._without_inheriting, "acl")

    @property
    def inherited(self) -> float:
        """The part of the change in ACL that comes from the subsidiaries that were given."""
        return self.acl - self._without_inheriting.acl if self.subsidiaries else 0.0

    def inherited_to_json(self) -> dict[str, Any]:
        found = self.inherited_change.range if self.subsidiaries else None
        ranges = found and ranges_to_json({"acl": found})
        return {
            "inherited": json_number(self.inherited),
            "inherited_range": ranges and ranges["acl"],
        }

    def marked_change(self, cell: str) -> str:
        """A change as people read it, with its mark: +1,234* or -16.0 pts est."""
        return self.change_figure(cell).marked

    @cached_property
    def change_range(self) -> dict[str, Range] | None:
        """The range of the change in each headline figure and risk. None without estimates."""
        return self.change_ranges(self.base)

    def shares_of_doubt(self) -> Sequence[float]:
        """Here the answer is the change in ACL, unless no estimate moves that."""
        shares = self.shares_of_doubt_since(self.base)
        return shares if any(shares) else super().shares_of_doubt()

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
        return {
            **_with_weights(self, super().to_json()),
            "change": self.changes_to_json(self.base),
            "change_range": ranges_to_json(self.change_range),
            **self.inherited_to_json(),
            "attribution": {s.proposal: json_number(s.share) for s in self.shares},
            "alone": {s.proposal: json_number(s.alone) for s in self.shares},
            "attribution_method": self._attribute().method,
            "alerts": self.alerts,
        }

    def table_rows(self, cells: Sequence[str] = ()) -> Iterator[Record]:
        return (with_change(row, self.change_figure("acl")) for row in super().table_rows(cells))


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
            "year": self.base.year,
            "base": _with_weights(self.base, self.base.to_json()),
            "alternatives": [alternative.to_json() for alternative in self.alternatives],
        }

    def table_rows(self, cells: Sequence[str] = ()) -> Iterator[Record]:
        # A cell that only some of the rulesets have is unknown under the others.
        held = [{cell for cell in cells if r.get(cell, "") != ""} for r in self.results]
        lacking = set(cells).difference(*held)
        for result, own in zip(self.results, held, strict=True):
            yield from result.table_rows([cell for cell in cells if cell in own | lacking])

    def __repr__(self) -> str:
        figures = "; ".join(f"{r.rules.spec}: {r.marked('acl')}" for r in self.results)
        return f"<Comparison {self.base.name or 'company'}, ACL under {figures}>"

    def _repr_html_(self) -> str:
        alerts = [alert for other in self.alternatives for alert in other.alerts]
        return results_as_html(self, self.results, alerts)


def compare_all(
    companies: Sequence[Company],
    base: Ruleset,
    others: Sequence[Ruleset],
    prefer: Prefer = None,
    progress: Callable[[int], object] = lambda _: None,
) -> list[Comparison]:
    """`progress` is told of each number of company results finished."""
    worked = ((group, group.results(base)) for group in groups(companies, [base], prefer))
    return compare_groups(worked, others, progress)


def compare_groups(
    worked: Iterable[tuple[Group, Sequence[Result]]],
    others: Sequence[Ruleset],
    progress: Callable[[int], object] = lambda _: None,
) -> list[Comparison]:
    """As `compare_all`, for groups whose results under the base are already worked."""
    comparisons: dict[int, Comparison] = {}
    for group, bases in worked:
        base, columns = bases[0].rules, []
        progress(len(bases))
        for other in others:
            results = group.results(other, base)
            attribute = cache(partial(Attribution, group.filing, bases[0], results[0]))
            columns.append(
                [Alternative(*pair, attribute) for pair in zip(results, bases, strict=True)]
            )
            progress(len(results))
        for position, first, *alternatives in zip(group.positions, bases, *columns, strict=True):
            comparisons[position] = Comparison(first, alternatives)
    return [comparisons[position] for position in range(len(comparisons))]
