"""A result is held against the ACL and capital that the company says it filed."""

import numpy as np
import pytest

import rbcrules
from rbcrules.engine.changed_inputs import with_inputs
from tests.support.commands import run_json, words
from tests.support.notices import notice_of

# One risk alone, so the ACL is half of it with 3% for operational risk: 99 * 101 * 515.
COMPANY = {"year": 2025, "c1o": 9_999_000, "tac": 50_000_000}
ACL = 5_149_485
# The ACL is exactly 101% of the first, and 99% of the second.
LOWEST, HIGHEST = 99 * 100 * 515, 100 * 101 * 515


@pytest.mark.parametrize(
    ("filed", "is_estimate"),
    [(LOWEST, False), (LOWEST - 1, True), (HIGHEST, False), (HIGHEST + 1, True), (0, True)],
)
def test_more_than_one_percent_apart_is_an_estimate(filed, is_estimate):
    result = rbcrules.calculate({**COMPANY, "filed_acl": filed})
    assert (result["acl"], result.filed_acl) == (ACL, filed)
    assert bool(notice_of(result, "unreconciled")) == is_estimate
    assert result.action_level == (None if is_estimate else "none")
    assert (result["cash_flow_testing_required"] is None) == is_estimate
    assert result.marked("acl") == "5,149,485" + " est." * is_estimate


def test_the_notice_gives_both_figures_and_what_is_held_for_reinsurers():
    held = {"funds_withheld_unauthorized": 700, "funds_withheld_coinsurance": 50}
    company = {**COMPANY, **held, "modco_reserves_ceded": 9000, "filed_acl": 1_000_000}
    found = notice_of(rbcrules.calculate(company), "unreconciled")
    assert (found.severity, found.dollars) == ("prominent", ACL - 1_000_000)
    assert "5,149,485 under the 2025 rules, against 1,000,000 filed (5.1 times" in found.message
    assert "funds withheld of 700 and 50; modco reserves ceded of 9,000" in found.message
    plain = notice_of(rbcrules.calculate({**COMPANY, "filed_acl": 2 * ACL}), "unreconciled")
    assert "(50.0% less)" in plain.message
    assert "reinsurers" not in plain.message


@pytest.mark.parametrize("is_estimate", [False, True])
def test_other_rules_and_changed_inputs_keep_the_filing_years_verdict(is_estimate):
    # Covariance gives 5,000,000.
    company = {"year": 2025, "c1o": 3e6, "c1cs": 4e6, "tac": 9e7}
    company["filed_acl"] = 2_575_000 * (2 if is_estimate else 1)
    comparison = rbcrules.compare(company, "2025", "+2025-13-L")
    changed = rbcrules.calculate(with_inputs(comparison.base, {"c1o": 9e6}))
    again = rbcrules.calculate([with_inputs(changed, {"c1o": 8e6})] * 9)[8]
    for result in (*comparison.alternatives, changed, again):
        assert result["acl"] > 1.02 * 2_575_000
        assert result.filed_acl is None
        assert (result.action_level is None) == is_estimate
        assert (result.marks["acl"] == " est.") == is_estimate
    assert comparison.alternatives[0].marked_change("acl").endswith("est.") == is_estimate


def test_each_of_many_companies_has_its_own_verdict():
    filed = [ACL, 1, None] * 3
    results = rbcrules.calculate([{**COMPANY, "filed_acl": each} for each in filed])
    assert [result.action_level for result in results] == ["none", None, "none"] * 3
    table = {name: [value] * 9 for name, value in COMPANY.items()} | {"filed_acl": filed}
    levels = rbcrules.calculate_many(table, "2026", outputs=["level_of_action"])["level_of_action"]
    assert np.isnan(levels).tolist() == [False, True, False] * 3


@pytest.mark.parametrize(("tac", "differs"), [(99_000, False), (98_999, True)])
def test_capital_that_is_not_as_filed_is_marked(tac, differs):
    result = rbcrules.calculate({"year": 2025, "c1o": 1000, "tac": tac, "filed_tac": 100_000})
    assert bool(notice_of(result, "capital-differs")) == differs
    assert (result.marks["tac"], result.marks["acl"]) == ("*" * differs, "")


def test_a_file_of_any_kind_may_give_the_filed_acl(tmp_path):
    (path := tmp_path / "a.csv").write_text("year,c1o,tac,Filed ACL\n2025,9999,50000,4000\n")
    (result,) = run_json("calc", path, "--units", "thousands")["results"]
    assert (result["filed_acl"], result["action_level"]) == (4_000_000, None)
    assert result["values"]["level_of_action"] is None
    assert "not the one that the company filed" in words("explain", path, "level_of_action")


@pytest.mark.parametrize("year", [2022, 2025])
@pytest.mark.parametrize(
    ("total", "category", "figures"),
    [
        # 1.5 x 400m x 0.0022 - 0.5 x 400m x 0.004, and 400m x 0.0022
        ("individual_nar", "individual_flexible_nar", ("520,000", "880,000")),
        # 1.5 x 400m x 0.0014 - 0.5 x 400m x 0.0019 (from 2023, 0.004), and 400m x 0.0014
        ("group_nar", "group_short_term_nar", ({2022: "460,000", 2025: "40,000"}, "560,000")),
    ],
)
def test_a_negative_residual_category_gets_both_charges(year, total, category, figures):
    def found(over):
        result = rbcrules.calculate({"year": year, total: 400e6, category: 400e6 + over})
        return notice_of(result, "negative-residual")

    charged, cheapest = (f[year] if isinstance(f, dict) else f for f in figures)
    assert found(200e6).severity == "prominent"
    for part in ("is -200,000,000.", f"charge of {charged} before", f"give {cheapest}."):
        assert part in found(200e6).message
    assert found(5001)
    assert not found(5000)


def test_the_notice_blames_only_what_is_still_missing():
    company = {"year": 2024, "bonds_long_2b": 1e9, "modco_reserves_ceded": 9000, "filed_acl": 1e6}
    treaty = {"direction": "ceded", "asset_class": "bonds", "rbc": 1000, "risk_transferred": True}

    def said(**more):
        return notice_of(rbcrules.calculate(company | more), "unreconciled").message

    assert "no count of bond issuers" in said()
    assert "no count of bond issuers" not in said(bond_issuers=800)
    assert "charged in full" in said(bond_issuers=800)
    assert "charged in full" not in said(treaties=[treaty])
