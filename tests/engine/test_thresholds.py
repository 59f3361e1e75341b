"""Just below, exactly at and just above every boundary in the formula."""

import numpy as np
import pytest

import rbcrules
from tests.support.by_hand import by_hand

M = 10**6
# A step this large moves every charge by more than its rounding.
STEP = M
OLD_BANDS, NEW_BANDS = (0, 500 * M, 5_000 * M, 25_000 * M), (0, 500 * M, 25_000 * M)
RESERVE_BANDS = (0, 250 * M, 500 * M, 1_000 * M)
INDIVIDUAL, GROUP = "individual_life_rbc", "group_life_rbc"
EXPOSURE = "2025+2025-longevity-reinsurance"
DRAFTS = ("2021+2022-mortality-option-1", "2021+2022-mortality-option-2")
TIERED = [
    ("2021", "individual_nar", INDIVIDUAL, OLD_BANDS),
    ("2021", "group_nar", GROUP, OLD_BANDS),
    ("2025", "individual_nar individual_flexible_nar", INDIVIDUAL, NEW_BANDS),
    ("2025", "group_nar group_long_term_nar", GROUP, NEW_BANDS),
    ("2025", "group_nar group_flexible_nar", GROUP, NEW_BANDS),
    (DRAFTS[0], "individual_nar individual_ulsg_nar", INDIVIDUAL, NEW_BANDS),
    (DRAFTS[1], "individual_nar individual_flexible_nar", INDIVIDUAL, NEW_BANDS),
    *(
        (spec, inputs, output, NEW_BANDS)
        for spec in ("2022", "2025", *DRAFTS)
        for inputs, output in [
            ("individual_nar", INDIVIDUAL),
            ("individual_nar individual_term_nar", INDIVIDUAL),
            ("group_nar", GROUP),
            ("group_nar group_short_term_nar", GROUP),
        ]
    ),
    ("2025", "annuity_reserves", "longevity_rbc", RESERVE_BANDS),
    (EXPOSURE, "longevity_reinsurance_benefits", "longevity_rbc", [50 * n for n in RESERVE_BANDS]),
]
# C-0 alone passes through covariance, and the subsidiaries' offset removes operational risk.
ACL_OF_100M = {"c0": 200 * M, "subsidiary_c4a": 6 * M}


@pytest.mark.parametrize(("spec", "inputs", "output", "edges"), TIERED)
def test_tier_boundaries(spec, inputs, output, edges):
    amounts = [edge + step for edge in edges for step in (-STEP, 0, STEP)] + [900_000 * M]
    columns = dict.fromkeys(inputs.split(), np.array(amounts, float))
    expected = [by_hand(dict.fromkeys(columns, amount), spec)[output] for amount in amounts]
    assert rbcrules.calculate_many(columns, spec, [output])[output].tolist() == expected
    assert expected[:2] == [0, 0]


@pytest.mark.parametrize(
    ("year", "weighted"),
    [
        ("2020", {1: 2.5, 49: 122.5, 50: 125, 51: 126.3, 99: 188.7, 100: 190, 101: 191}),
        ("2020", {399: 489, 400: 490, 401: 490.9}),
        ("2021", {1: 2.4, 49: 117.6, 50: 120, 51: 121.53, 99: 194.97, 100: 196.5, 101: 197.35}),
        ("2021", {199: 280.65, 200: 281.5, 201: 282.35, 499: 535.65, 500: 536.5, 501: 537.32}),
    ],
)
def test_issuer_boundaries(year, weighted):
    for issuers, count in weighted.items():
        result = rbcrules.calculate({"bonds_long_1a": M, "bond_issuers": issuers}, year)
        assert result["bond_size_factor"] == pytest.approx(count / issuers, rel=1e-12)


def test_a_blank_issuer_count_takes_the_first_weight_with_a_notice():
    result = rbcrules.calculate({"bonds_long_1a": M}, "2025")
    assert result["bond_size_factor"] == 2.4
    assert any("bond_issuers" in notice.message for notice in result.notices)


@pytest.mark.parametrize(
    ("trigger", "below", "from_there"),
    [
        (70 * M, "mandatory", "authorized"),
        (100 * M, "authorized", "regulatory"),
        (150 * M, "regulatory", "company"),
        (200 * M, "company", "none"),
    ],
)
def test_action_levels(trigger, below, from_there):
    results = rbcrules.calculate([ACL_OF_100M | {"tac": trigger + n} for n in (-1, 0, 1)])
    assert [result.action_level for result in results] == [below, from_there, from_there]
    assert results[1]["rbc_ratio"] == trigger / (100 * M)


def trend(tac, fall_1=0, fall_3=0):
    priors = {"tac_prior_1": tac + fall_1, "tac_prior_3": tac + fall_3}
    priors |= {"acl_prior_1": 100 * M, "acl_prior_3": 100 * M}
    return rbcrules.calculate(ACL_OF_100M | priors | {"tac": tac}).action_level


@pytest.mark.parametrize(
    ("tac", "falls", "level"),
    [
        (200 * M - 1, (500 * M, 0), "company"),
        (200 * M, (500 * M, 0), "company-trend"),
        (200 * M + 1, (500 * M, 0), "company-trend"),
        (300 * M - 1, (500 * M, 0), "company-trend"),
        (300 * M, (500 * M, 0), "none"),
        (300 * M + 1, (500 * M, 0), "none"),
        (250 * M, (60 * M - 1, 0), "none"),
        (250 * M, (60 * M, 0), "none"),
        (250 * M, (60 * M + 1, 0), "company-trend"),
        (250 * M, (0, 180 * M - 3), "none"),
        (250 * M, (0, 180 * M), "none"),
        (250 * M, (0, 180 * M + 3), "company-trend"),
        (200 * M, (-50 * M, -50 * M), "none"),
    ],
)
def test_trend_test(tac, falls, level):
    assert trend(tac, *falls) == level


@pytest.mark.parametrize(("tac", "is_said"), [(200 * M, True), (300 * M, False)])
def test_the_trend_band_without_prior_years_says_that_the_test_was_not_run(tac, is_said):
    result = rbcrules.calculate(ACL_OF_100M | {"tac": tac})
    assert ("trend-test" in {notice.code for notice in result.notices}) == is_said


@pytest.mark.parametrize(("nudge", "answer"), [(-1, 1), (0, 0), (1, 0)])
def test_c3_significance_is_above_40_percent(nudge, answer):
    # C-3a of 79,000,000 after tax is exactly 40% of 197,500,000.
    company = {"low_risk_reserves_rbc": 100 * M, "c0": 118_500_000 + nudge, "tac": 900 * M}
    result = rbcrules.calculate(company)
    assert (result["LR049:14:2"], result["cash_flow_testing_required"]) == (answer, answer)


@pytest.mark.parametrize(
    ("tac", "answer"), [(259_249_999, 1), (259_250_000, 0), (259_250_001, 0), (0, 0), (-1, 1)]
)
def test_c3_stress_test_is_below_100_percent_and_not_zero(tac, answer):
    # 200,000,000 + 10,000,000 x (1 + 6.5) x 0.79
    result = rbcrules.calculate({"c0": 200 * M, "tested_reserves_rbc": 10 * M, "tac": tac})
    assert (result["LR049:20:1"], result["LR049:22:2"]) == (259_250_000, answer)


@pytest.mark.parametrize(
    ("tested", "c3a"),
    [(0, 100 * M), (10 * M - 1, 50 * M), (10 * M, 50 * M), (10 * M + 1, 50 * M + 1)],
)
def test_cash_flow_testing_cannot_take_c3a_under_half(tested, c3a):
    company = {"tested_reserves_rbc": 60 * M, "low_risk_reserves_rbc": 40 * M}
    assert rbcrules.calculate(company | {"cash_flow_testing_rbc": tested})["c3a_pretax"] == c3a


@pytest.mark.parametrize(("tac", "shortfall"), [(15 * M - 1, 1), (15 * M, 0), (15 * M + 1, 0)])
def test_a_captive_falls_short_below_three_times_its_acl(tac, shortfall):
    captives = [{"c1o": 6 * M, "c2": 8 * M, "tac": tac}, {"c2": M, "tac": 90 * M}]
    result = rbcrules.calculate({"capital_and_surplus": 100 * M, "captives": captives})
    assert result["tac"] == 100 * M - shortfall


@pytest.mark.parametrize(("tac", "level"), [(5, "none"), (0, "none"), (-5, "mandatory")])
def test_zero_acl_has_no_ratio(tac, level):
    result = rbcrules.calculate({"tac": tac})
    assert (result["acl"], result["rbc_ratio"], result.action_level) == (0, None, level)


def test_negative_capital_is_mandatory_control():
    result = rbcrules.calculate(ACL_OF_100M | {"capital_and_surplus": -30 * M, "avr": 5 * M})
    assert (result["rbc_ratio"], result.action_level) == (-0.25, "mandatory")


def test_without_capital_there_is_no_ratio_or_level():
    result = rbcrules.calculate(ACL_OF_100M)
    assert (result["tac"], result["rbc_ratio"], result.action_level) == (None, None, None)


def test_amounts_above_100_billion_keep_every_dollar():
    company = {"c0": 250_000_000_002, "c1o": 3e11, "c2": 4e11, "subsidiary_c4a": 3e10}
    assert rbcrules.calculate(company)["acl"] == 375_000_000_001
    columns = {name: np.array([amount]) for name, amount in company.items()}
    assert rbcrules.calculate_many(columns)["acl"].tolist() == [375_000_000_001]


@pytest.mark.parametrize(("amount", "tax"), [(1000, 158), (-1000, -158), (200, 32), (600, 95)])
def test_half_a_dollar_rounds_away_from_zero(amount, tax):
    assert rbcrules.calculate({"LR030:22:1": amount})["LR030:22:2"] == tax
    many = rbcrules.calculate_many({"LR030:22:1": [amount]}, outputs=["LR030:22:2"])
    assert many["LR030:22:2"].tolist() == [tax]
