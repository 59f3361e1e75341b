"""The ACL that one more dollar of each input costs, and the ACL allocated to the risks."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from rbcrules.analysis.planning import rows
from rbcrules.analysis.planning.plan import Plan, plans, row_of
from rbcrules.analysis.planning.totals import carried_rates
from rbcrules.common.display import listed
from rbcrules.common.grid import Figure, Range, Record
from rbcrules.engine.changed_inputs import hiding_totals
from rbcrules.engine.json_numbers import ranges_to_json
from rbcrules.engine.rbc_amounts import rbc_amounts
from rbcrules.engine.result import Result, json_number
from rbcrules.engine.run import Prefer
from rbcrules.engine.slopes import input_slopes, marginal_weights, risk_slopes, slope_ranges
from rbcrules.errors import CompanyError, Fault
from rbcrules.inputs.company.record import Company
from rbcrules.rules.model.notice import Notice
from rbcrules.rules.model.printed import label_of, label_with_page
from rbcrules.rules.model.ruleset import Ruleset

_DOLLAR_IN = {"dollars": 1.0, "thousands": 0.001}
# No dollar is charged several times over, so a steeper slope is a switch to other rules.
STEEPEST = 3


class Asset(NamedTuple):
    """`held` is None where a total hides it. `cost` includes that of any line it is part of."""

    id: str
    held: float | None
    cost: float


class Marginal:
    """`marginal` is by input id, and lacks any input whose cost the file cannot support."""

    def __init__(self, result: Result) -> None:
        self.before = self.result = result
        self.rules, self._graph = result.rules, result.graph
        if unknown := [id_ for id_ in self.rules.formula.risks if result[id_] is None]:
            cause = f"the file gives a total above {listed(unknown, 3)}, so the risks are unknown"
            remedy = "Give the nine post-tax risks, or their detail, in its place."
            raise CompanyError(Fault(result.company.place(), cause, remedy))
        hiding, inputs = hiding_totals(result), self._inputs()
        cells = self._graph.index.cells
        seen = [id_ for id_ in inputs if id_ not in hiding and result[id_] is not None]
        slopes = input_slopes(result, {id_: _DOLLAR_IN[cells[id_].unit] for id_ in seen})
        self.jumps = [id_ for id_, slope in slopes.items() if abs(slope) > STEEPEST]
        self.hidden = [id_ for id_ in inputs if id_ in hiding]
        for id_ in self.hidden:
            # A total beneath another given total counts only through that one.
            rates = carried_rates(result, id_)
            if rates.keys() == set(hiding[id_]):
                cost = sum(rate * slopes[t] for t, rate in rates.items() if t in seen)
                slopes[id_] = round(cost * _DOLLAR_IN[cells[id_].unit], 7) + 0.0
        self.marginal = {
            id_: slopes[id_] for id_ in inputs if abs(slopes.get(id_, math.nan)) <= STEEPEST
        }

    def _inputs(self) -> list[str]:
        """The amounts that feed the ACL and that this file gives, could give or has rows for."""
        result, graph = self.result, self._graph

        def is_input(id_: str) -> bool:
            if result.source(id_) in ("entered", "override", "kept"):
                return True
            if rows.summed_field(result, id_):
                return True
            return graph.index.cells[id_].is_entered and not result.is_worked_out(id_)

        amounts = (c.id for c in graph.index.cells.values() if c.unit in _DOLLAR_IN)
        return [id_ for id_ in amounts if id_ in graph.feeds_acl and is_input(id_)]

    @cached_property
    def ranges(self) -> dict[str, Range] | None:
        """The range of each figure of `marginal`. None unless the ACL is an estimate."""
        if "acl" not in self.result.estimated:
            return None
        cells = self._graph.index.cells
        moves = {
            id_: {
                cell: rate * _DOLLAR_IN[cells[id_].unit]
                for cell, rate in (carried_rates(self.result, id_) or {id_: 1.0}).items()
            }
            for id_ in self.marginal
        }
        return {
            id_: Range(
                min(round(low, 7), self.marginal[id_]), max(round(high, 7), self.marginal[id_])
            )
            for id_, (low, high) in slope_ranges(self.result, moves).items()
        }

    def cost_of(self, id_: str) -> Figure:
        """The ACL for one more dollar of an input. An asset's includes any line it is part of."""
        costs, ranges = self._costs, self.ranges or {}
        if id_ not in costs:
            return Figure(None, "rate")
        beside = costs[id_] - self.marginal[id_]
        found = Range(*(end + beside for end in ranges[id_])) if id_ in ranges else None
        return Figure(costs[id_], "rate", self.result.marks["acl"], bool(found), found)

    @cached_property
    def _costs(self) -> dict[str, float]:
        return self.marginal | {asset.id: asset.cost for asset in self.assets}

    @cached_property
    def weights(self) -> dict[str, float | None]:
        """The rise in RBC after covariance for one more dollar of each risk."""
        return marginal_weights(self.result)

    @cached_property
    def allocation(self) -> dict[str, float]:
        """Each risk times its slope, in whole dollars that add up to the ACL.

        Operational risk is shared among the risks. An amount that is added after them has its own.
        """
        result, graph, risks = self.result, self._graph, self.rules.formula.risks
        above = set(graph.fed_by(frozenset(risks))) & graph.feeds_acl - risks.keys()
        beside = (c for id_ in graph.order if id_ in above for c in graph.cites[id_])
        others = [c for c in beside if c not in above and c not in risks and result[c]]
        amounts = tuple(dict.fromkeys([*risks, *others]))
        slopes = risk_slopes(result, "acl", amounts)
        shares = {id_: slopes[id_] * (result[id_] or 0.0) for id_ in amounts}
        # Where operational risk is just at zero, the next dollar's slopes do not quite add up.
        scale = result.acl / total if (total := sum(shares.values())) else 0.0
        whole = {id_: round(share * scale) + 0.0 for id_, share in shares.items()}
        whole[max(whole, key=lambda id_: abs(whole[id_]))] += result.acl - sum(whole.values())
        return {id_: share for id_, share in whole.items() if share or id_ in risks}

    @cached_property
    def assets(self) -> list[Asset]:
        """The statement values that bear asset risk, dearest first."""
        graph = self._graph
        charged = graph.beneath(*self.rules.formula.asset_risks)
        found = [
            Asset(id_, self.result[id_], cost)
            for id_ in self.marginal
            if id_ in charged and self._is_statement_value(id_) and (cost := self._cost(id_)) >= 0
        ]
        return sorted(found, key=lambda asset: -asset.cost)

    def _is_statement_value(self, id_: str) -> bool:
        """An amount of RBC has only a tax factor beside it, where a value has the charge's."""
        index = self._graph.index
        line = index.line_of(id_)
        factors = line.factors.values() if line else ()
        is_charged = any(factor not in index.tax_factors for factor in factors)
        return id_.endswith("_value") or (is_charged and id_ not in rbc_amounts(self.rules))

    def _cost(self, id_: str) -> float:
        """A dollar of CLOs is a dollar of bonds too. With no one such line, the cost is unknown."""
        wholes = self._graph.part_of.get(id_, ())
        if len(wholes) > 1:
            return math.nan
        return round(self.marginal.get(id_, math.nan) + sum(map(self._cost, wholes)), 7)

    @cached_property
    def notices(self) -> list[Notice]:
        """Which inputs have no figure, and why."""
        unknown = [id_ for id_ in self.hidden if id_ not in self.marginal]
        reasons = {
            "stand-in": (unknown, "the file's totals leave unknown the cost of {}."),
            "jump": (self.jumps, "the first dollar of {} changes how the ACL is worked."),
        }
        return [
            Notice(
                code,
                words.format(listed(ids, 3)),
                "background",
                ruleset=self.rules.spec,
                cells=ids,
                names_ruleset=True,
                in_words=words.format(listed([label_of(self.rules, id_) for id_ in ids], 2)),
            )
            for code, (ids, words) in reasons.items()
            if ids
        ]

    def table_rows(self, cells: Sequence[str] = ()) -> Iterator[Record]:
        assets = {asset.id for asset in self.assets}
        for id_ in sorted(self._costs, key=self._costs.__getitem__, reverse=True):
            row: Record = {"id": id_, "caption": label_with_page(self.rules, id_)}
            row |= {"asset": id_ in assets, "amount": self.result[id_]}
            row["acl_per_dollar"] = self.cost_of(id_)
            yield row_of(self, row, self.result.marks["acl"])

    def to_json(self) -> dict[str, Any]:
        return {
            "ruleset": self.rules.to_json(),
            "marginal": self.marginal,
            "marginal_range": ranges_to_json(self.ranges),
            "estimate": self.result.estimate and self.result.estimate.to_json(),
            "allocation": {id_: json_number(share) for id_, share in self.allocation.items()},
            "acl": json_number(self.result.acl),
            "weights": self.weights,
            "assets": [asset._asdict() for asset in self.assets],
            "marks": {id_: mark.strip() for id_, mark in self.result.marks.items() if mark},
            "notices": [notice.to_json() for notice in (*self.notices, *self.result.notices)],
        }

    def __repr__(self) -> str:
        return f"under {self.rules.spec}, the cost of {len(self.marginal)} inputs"


def marginal_all(
    companies: Sequence[Company], rulesets: Sequence[Ruleset], prefer: Prefer = None
) -> list[Plan[Marginal]]:
    """For each company, its marginal costs and its allocation under each ruleset."""
    return plans(companies, rulesets, prefer, lambda results: list(map(Marginal, results)))
