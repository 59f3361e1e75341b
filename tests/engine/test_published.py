"""Figures that were published before this project calculated anything."""

from pathlib import Path

import pytest

import rbcrules
from rbcrules.analysis.diversification import share_after_covariance
from tests.support.by_hand import RISKS

HERE = Path(__file__).parent
PROPOSED = "2025+2025-13-L"
# The Academy's slide "Impact Sensitivities", in percent, in the order of RISKS.
MIXES = {
    "c1o": (15.5, 18.9, 45.0, 10.5, 5.3, 0.0, 0.8, 3.9, 0.2),
    "c1cs": (15.5, 39.2, 23.3, 11.2, 5.6, 0.0, 0.8, 4.1, 0.2),
    "c2": (15.5, 23.4, 26.9, 21.7, 6.5, 0.0, 1.0, 4.8, 0.2),
    "c3a": (15.5, 24.9, 28.6, 13.8, 10.9, 0.0, 1.0, 5.1, 0.2),
}


@pytest.fixture(scope="module")
def industry_2023():
    companies = rbcrules.read_companies(HERE.parents[1] / "examples" / "industry.csv")
    return next(company for company in companies if "2023" in company.name)


def size_factors(issuers):
    company = {"bonds_long_1a": 1e9, "bond_issuers": issuers}
    return [rbcrules.calculate(company, year)["bond_size_factor"] for year in ("2020", "2021")]


def test_size_factors_for_a_hundred_issuers():
    assert size_factors(100) == pytest.approx([1.900, 1.965])


@pytest.mark.parametrize(
    ("issuers", "is_lower"), [(70, True), (73, False), (142, False), (145, True)]
)
def test_the_new_size_factor_is_lower_outside_about_71_to_143_issuers(issuers, is_lower):
    old, new = size_factors(issuers)
    assert (new < old) == is_lower


@pytest.mark.parametrize(("spec", "percent"), [("2025", 69.2), (PROPOSED, 70.7)])
def test_share_of_rbc_left_after_covariance(industry_2023, spec, percent):
    share = share_after_covariance(rbcrules.calculate(industry_2023, spec))
    assert round(100 * share, 1) == percent


def test_the_relative_rise_under_the_covariance_proposal(industry_2023):
    old, new = rbcrules.compare(industry_2023, "2025", PROPOSED).results
    assert round(new["rbc_after_covariance"] / old["rbc_after_covariance"] - 1, 4) == 0.0226


@pytest.mark.parametrize(
    ("spec", "percents"),
    [
        ("2025", {"c1cs": 56, "c1o": 77, "c2": 30, "c3a": 77, "c4a": 100}),
        (PROPOSED, {"c1cs": 83, "c1o": 82, "c2": 26, "c3a": 51, "c4a": 10}),
    ],
)
def test_marginal_weights(industry_2023, spec, percents):
    weights = rbcrules.marginal(industry_2023, spec).weights
    assert {risk: round(100 * weights[risk]) for risk in percents} == percents


def test_each_sensitivity_raises_rbc_and_equity_most():
    rises = {}
    for raised, mix in MIXES.items():
        company = {risk: share * 1e9 for risk, share in zip(RISKS, mix, strict=True)}
        old, new = rbcrules.compare(company, "2025", PROPOSED).results
        rises[raised] = new["rbc_after_covariance"] / old["rbc_after_covariance"] - 1
    assert min(rises.values()) > 0
    assert max(rises, key=rises.get) == "c1cs"


def test_the_industry_ratio_for_2024():
    result = rbcrules.calculate({"tac": 752_566_690_699, "acl": 86_652_329_484}, "2024")
    assert (result["acl"], result.shown("rbc_ratio")) == (86_652_329_484, "868%")
