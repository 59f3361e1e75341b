"""A what-if, a goal seek or marginal capital as plain tables. A CSV holds the first of each."""

from collections.abc import Sequence
from typing import Any

from rbcrules.analysis.planning.marginal import Marginal
from rbcrules.analysis.planning.plan import Answer, Plan
from rbcrules.analysis.planning.solve import Solution
from rbcrules.analysis.planning.whatif import WhatIf
from rbcrules.common.grid import Figure, Grid, GridValue, grid_of
from rbcrules.documents.views.calc import TO_ACL
from rbcrules.documents.views.planning import (
    allocated_to,
    amount_now,
    ranked_inputs,
    results_of,
)

_WHO = ("company", "ruleset", "year")


def whatif_grids(plans: Sequence[Plan[WhatIf]]) -> list[Grid]:
    return [_figures(plans), _made(plans), _notices(plans)]


def solve_grids(plans: Sequence[Plan[Solution]]) -> list[Grid]:
    answers = grid_of("Answer", (record for plan in plans for record in plan.table_rows()))
    return [answers, _figures(plans), _notices(plans)]


def marginal_grids(plans: Sequence[Plan[Marginal]]) -> list[Grid]:
    """The rulesets are side by side, so that the sheet can be sorted by any of them."""
    costs: list[list[GridValue]] = []
    shares: list[list[GridValue]] = []
    for plan in plans:
        assets, others = ranked_inputs(plan)
        year = plan.company.year
        marks = [case.result.marks["acl"] for case in plan.cases]
        mark = " ".join(dict.fromkeys(each.strip() for each in marks)).strip()
        for id_, caption in {**assets, **others}.items():
            each = (case.cost_of(id_) for case in plan.cases)
            costs.append(
                [
                    plan.company_name,
                    id_,
                    caption,
                    id_ in assets,
                    amount_now(plan, id_),
                    *each,
                    mark,
                    year,
                ]
            )
        for id_, label in allocated_to(plan).items():
            allocated = (
                Figure(c.allocation.get(id_, 0.0), mark=m)
                for c, m in zip(plan.cases, marks, strict=True)
            )
            weights = (Figure(case.weights.get(id_), "rate") for case in plan.cases)
            shares.append([plan.company_name, id_, label, *allocated, *weights, year])
    is_alike = len({tuple(case.rules.spec for case in plan.cases) for plan in plans}) == 1
    specs = [case.rules.spec if is_alike else "its year" for case in plans[0].cases]
    per_dollar = (f"ACL per dollar under {spec}" for spec in specs)
    by_risk = (f"{what} under {spec}" for what in ("ACL", "Weight") for spec in specs)
    return [
        Grid(
            "Marginal",
            ("company", "id", "caption", "asset", "amount", *per_dollar, "mark", "year"),
            costs,
        ),
        Grid("Allocation", ("company", "id", "caption", *by_risk, "year"), shares),
        _notices(plans),
    ]


def _who(case: Answer) -> list[GridValue]:
    return [case.before.name, case.before.rules.spec, case.before.year]


def _figures(plans: Sequence[Plan[Any]]) -> Grid:
    formula = plans[0].cases[0].rules.formula
    captions = {**formula.headlines, **formula.risk_names, **TO_ACL, **formula.headlines}
    cases = (case for plan in plans for case in plan.cases)
    return grid_of("Figures", (record for case in cases for record in case.figure_rows(captions)))


def _made(plans: Sequence[Plan[WhatIf]]) -> Grid:
    rows: list[list[GridValue]] = [
        [
            *_who(case),
            step.name,
            step.caption,
            *(v if isinstance(v, str) else Figure(v, step.unit) for v in step[3:]),
        ]
        for plan in plans
        for case in plan.cases
        for step in case.made
    ]
    return Grid("Changes", (*_WHO, "name", "caption", "from", "to", "by"), rows).with_last("year")


def _notices(plans: Sequence[Plan[Any]]) -> Grid:
    cases = (case for plan in plans for case in plan.cases)
    rows = [
        [*_who(case), *notice]
        for case, result in zip(cases, results_of(plans), strict=True)
        for notice in (*case.notices, *result.notices)
    ]
    return Grid("Notices", (*_WHO, "code", "message"), rows).with_last("year")
