"""The invented insurer in examples/ answers under every year and shows off each main proposal."""

import tomllib

import pytest

import rbcrules
from tests.support.by_hand import by_hand
from tests.support.commands import INSURER, words


@pytest.fixture(scope="module")
def insurer():
    (company,) = rbcrules.read_companies(INSURER)
    return company


def test_it_has_bonds_clos_a_captive_and_prior_years():
    stated = tomllib.loads(INSURER.read_text(encoding="utf-8"))
    assert "invented" in stated["company"]
    assert stated.keys() >= {"bonds_long_1a", "clo_1a", "captives", "tac_prior_1", "acl_prior_3"}


@pytest.mark.parametrize("year", [str(year) for year in range(2019, 2027)])
def test_it_calculates_under_every_year(insurer, year):
    result = rbcrules.calculate(insurer, year)
    expected = by_hand(tomllib.loads(INSURER.read_text(encoding="utf-8")), year)
    for name in ("c0", "c1cs", "c1o", "c2", "c3a", "c4a", "tac", "acl"):
        assert result[name] == pytest.approx(expected[name], abs=3)
    assert 3 < result["rbc_ratio"] < 10
    assert result.action_level == "none"


@pytest.mark.parametrize(
    "proposal",
    ["2025-01-L", "2025-10-L", "2025-13-L", "2025-longevity-reinsurance", "2026-ba-residential"],
)
def test_each_main_proposal_moves_it(insurer, proposal):
    (alternative,) = rbcrules.compare(insurer, "2024", f"+{proposal}").alternatives
    assert abs(alternative.change["acl"]) > 10_000
    assert "masked" not in {notice.code for notice in alternative.notices}


def test_it_hides_no_change_between_years(insurer):
    for result in rbcrules.compare(insurer, "2024", "2019", "2021", "2023", "2026").results:
        assert [n.message for n in result.notices if n.severity == "prominent"] == []


def test_its_largest_issuers_are_named_and_explained_by_their_own_factors():
    listed = words("calc", INSURER, "--page", "LR010")
    assert "Birch Energy: Additional RBC 1,445,750" in listed  # 85M x 0.01523 + 12M x 0.0126
    explained = words("explain", INSURER, "asset_concentration")
    assert "bond_factor_2b" in explained
    assert "bond_factor_5a" not in explained
