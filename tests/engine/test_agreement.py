"""One company, a list, columns and the by-hand calculation all give the same figures."""

from itertools import permutations

import numpy as np
import pandas as pd
import polars as pl
import pytest

import rbcrules
from tests.support.by_hand import by_hand
from tests.support.by_hand_companies import invented_company

SPECS = [
    *map(str, range(2019, 2027)),
    "2026@thin=replace",
    "2025@scope=treaty",
    "2025~2025-10-L~2025-01-L",
    "2020+2021-11-L",
    "2023+2025-13-L@credit_equity=0.75@credit_interest=0@equity_interest=0.25",
    "2026+2025-13-L+2025-longevity-reinsurance",
    "2021+2025-longevity-reinsurance@bands=floor",
    "2025+sketch-longevity-tar",
    "2025+sketch-longevity-pv-benefits",
    "2025+sketch-longevity-pv-benefits@offset=base",
    "2019+2019-academy-longevity@correlation=-0.33@guardrail=0.9",
    *(
        f"2021+2022-mortality-option-{option}@tiering={tiering}"
        for option in (1, 2)
        for tiering in ("category", "pro-rata", "highest-first")
    ),
    "2026+2026-ba-residential",
    "2025~2021-06-L~2023-09-IRE~2025-05-L",
    "2025~2025-04-L+2025-16-L@adjustment=0.8@debt=0.02",
]
# The sources do not say where each half dollar is rounded, and LR002 has sixty lines.
ROUNDING = 6
ENOUGH_FOR_ARRAYS = 9


def companies(seeds, year, **options):
    return [invented_company(seed, year, **options) for seed in seeds]


def differences(result, expected):
    level = expected.pop("action_level")
    apart = {
        name: (result[name], figure)
        for name, figure in expected.items()
        if abs(result[name] - figure) > (0 if figure in (0, 1) else ROUNDING)
    }
    return apart | ({} if result.action_level == level else {"level": (result.action_level, level)})


@pytest.mark.parametrize("spec", SPECS)
def test_one_company_a_list_and_the_by_hand_calculation_agree(spec):
    at = SPECS.index(spec)
    listed = companies(range(100 * at, 100 * at + ENOUGH_FOR_ARRAYS), 2019 + at * 3 % 8)
    results = rbcrules.calculate(listed, spec)
    for company, result in zip(listed, results, strict=True):
        assert differences(result, by_hand(company, spec)) == {}, company["company"]
    alone = rbcrules.calculate(listed[0], spec)
    assert dict(alone) == dict(results[0])
    assert [n for n in alone.notices if n not in alone.company.notices] == [
        n for n in results[0].notices if n not in results[0].company.notices
    ]


@pytest.mark.parametrize("frame", [dict, pd.DataFrame, pl.DataFrame])
@pytest.mark.parametrize("spec", ["2020", "2022", "2026+2025-13-L+2025-longevity-reinsurance"])
def test_columns_agree_with_a_list_and_the_by_hand_calculation(frame, spec):
    listed = [c for year in (2021, 2024) for c in companies(range(2), year, schedules=False)]
    listed.append({"year": 2024, "c1o": 3e8, "c2": 8e7, "tac": 4e8})
    names = {name for company in listed for name in company} - {"company"}
    columns = {name: np.array([c.get(name, np.nan) for c in listed], float) for name in names}
    outputs = ["acl", "tac", "c1o", "c2", "rbc_after_covariance"]
    found = rbcrules.calculate_many(frame(columns), spec, outputs)
    for row, company in enumerate(listed):
        expected = by_hand(company, spec)
        assert [found[name][row] for name in outputs] == pytest.approx(
            [expected[name] for name in outputs], abs=ROUNDING
        )
    alone = rbcrules.calculate(listed[0], spec)
    assert [found[name][0] for name in outputs] == [alone[name] for name in outputs]


def test_attribution_is_the_shapley_value_and_sums_exactly_in_any_order():
    proposals = ["2025-10-L", "2025-13-L", "2025-longevity-reinsurance"]
    listed = companies(range(ENOUGH_FOR_ARRAYS), 2024)
    specs = ["".join(f"+{name}" for name in order) for order in (proposals, proposals[::-1])]
    for comparison in rbcrules.compare(listed, "2024", *specs):
        forwards, backwards = comparison.alternatives
        assert forwards.attribution == backwards.attribution
        assert sum(forwards.attribution.values()) == forwards["acl"] - comparison.base["acl"]
    assert forwards.attribution == pytest.approx(shapley(listed[-1], proposals), abs=ROUNDING)


def shapley(company, proposals):
    orders, shares = list(permutations(proposals)), dict.fromkeys(proposals, 0.0)
    for order in orders:
        acls = [by_hand(company, "+".join(["2024", *order[:n]]))["acl"] for n in range(4)]
        for at, name in enumerate(order):
            shares[name] += (acls[at + 1] - acls[at]) / len(orders)
    return shares


@pytest.mark.parametrize(("old", "new"), [("2020", "2021"), ("2026", "2024"), ("2019", "2026")])
def test_attribution_between_years_sums_exactly(old, new):
    company = invented_company(7, 2024)
    (alternative,) = rbcrules.compare(company, old, new).alternatives
    change = by_hand(company, new)["acl"] - by_hand(company, old)["acl"]
    assert sum(alternative.attribution.values()) == alternative.change["acl"]
    assert alternative.change["acl"] == pytest.approx(change, abs=ROUNDING)
