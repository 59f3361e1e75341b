"""Figures that were published before this project calculated anything."""

from pathlib import Path

import pytest

import rbcrules
from rbcrules.analysis.diversification import share_after_covariance
from rbcrules.catalog.industry import industry_years
from tests.support.by_hand import RISKS

EXAMPLES = Path(__file__).parents[2] / "examples"
PROPOSED = "2025+2025-13-L"


@pytest.fixture(scope="module")
def industry_2023():
    companies = rbcrules.read_companies(EXAMPLES / "industry.csv")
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


@pytest.fixture(scope="module")
def mixes():
    """By the risk that each raises."""
    companies = rbcrules.read_companies(EXAMPLES / "sensitivity-mixes.csv")
    return dict(zip(("c1o", "c1cs", "c2", "c3a"), companies, strict=True))


def shares(company):
    result = rbcrules.calculate(company, "2025")
    return {risk: result[risk] / sum(result[each] for each in RISKS) for risk in RISKS}


def test_each_mix_raises_one_risk_by_half_and_the_others_give_way(mixes, industry_2023):
    usual = shares(industry_2023)
    for raised, company in mixes.items():
        scale = 1 - 0.5 * usual[raised] / (1 - usual["c0"] - usual[raised])
        expected = {risk: share * scale for risk, share in usual.items()}
        expected |= {"c0": usual["c0"], raised: 1.5 * usual[raised]}
        # The slide rounds each share to a tenth of a percent.
        assert shares(company) == pytest.approx(expected, abs=0.001)


def test_each_sensitivity_raises_rbc_and_equity_most(mixes):
    rises = {}
    for raised, company in mixes.items():
        old, new = rbcrules.compare(company, "2025", PROPOSED).results
        rises[raised] = new["rbc_after_covariance"] / old["rbc_after_covariance"] - 1
    assert min(rises.values()) > 0
    assert max(rises, key=rises.get) == "c1cs"


@pytest.mark.parametrize(
    ("year", "companies", "ratio"),
    [
        (2019, 772, "866%"),
        (2020, 760, "856%"),
        (2021, 750, "886%"),
        (2022, 742, "853%"),
        (2023, 735, "872%"),
        (2024, 725, "868%"),
    ],
)
def test_the_industrys_reported_figures(year, companies, ratio):
    reported = industry_years()[year]
    result = rbcrules.calculate({"tac": reported.tac, "acl": reported.acl}, year)
    assert result.shown("rbc_ratio") == f"{reported.aggregate_ratio:.0%}" == ratio
    assert sum(band.companies for band in reported.bands) == reported.companies == companies
    assert [band.high for band in reported.bands] == [b.low for b in reported.bands[1:]] + [None]
    middle = reported.band_of(reported.median_ratio)
    below = sum(band.companies for band in reported.bands[: reported.bands.index(middle)])
    assert below < companies / 2 < below + middle.companies


@pytest.mark.parametrize(
    ("year", "ratio", "band"),
    [
        (2024, -0.5, (None, 2, 6)),
        (2024, 2.999, (2.5, 3, 4)),
        (2024, 3, (3, 5, 52)),
        (2020, 3, (2.5, 5, 78)),
        (2024, 250, (100, None, 41)),
    ],
)
def test_a_ratio_falls_in_its_published_band(year, ratio, band):
    assert industry_years()[year].band_of(ratio) == band


def test_the_formula_on_the_industrys_sums_gives_less_than_was_reported():
    companies = rbcrules.read_companies(EXAMPLES / "industry.csv")
    for company, reported in zip(companies, industry_years().values(), strict=True):
        result = rbcrules.calculate(company, reported.year)
        assert result["tac"] == reported.tac
        assert result["acl"] / reported.acl == pytest.approx(0.91, abs=0.02)
