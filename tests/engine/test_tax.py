"""A tax effect that is given as a total follows its pre-tax amount."""

import pytest

import rbcrules
from rbcrules.rules.model.graph import graph_of
from tests.support.proposal_files import edit, write

M = 10**6
TOTALS = {"year": 2024, "c1o_pretax": 100 * M, "c1o_tax": 15_750_000, "tac": 400 * M}
FILED_LR031 = {
    "year": 2025,
    "c1o": 173_187_669,
    "c1cs": 138_803_000,
    "individual_life_rbc": 60_094_369,
    "group_life_rbc": 9_438_674,
    "health_rbc": 11_500_000,
    "c2_tax": 16_616_147,
    "annuity_reserves": 2_350_000_000,
    "longevity_reinsurance_reserves": 12_000_000,
    "longevity_reinsurance_benefits": 310_000_000,
    "tac": 950 * M,
}
EXPOSURE = "+2025-longevity-reinsurance"


def test_in_a_sweep_it_moves_at_the_filed_effective_rate():
    swept = rbcrules.sweep(TOTALS, "2024", "c1o_pretax", "100e6,200e6")
    # 200 million x (1 - 0.1575) x 1.03 / 2
    assert [point.result["acl"] for point in swept.points] == [43_388_750, 86_777_500]
    assert swept.points[1].result["c1o_tax"] == 31_500_000
    (notice,) = (notice for notice in swept.notices if notice.code == "tax-follows")
    assert "15.75%" in notice.message


def test_it_follows_a_line_of_the_pre_tax_total_too():
    lines = {"mortgages_total": 60 * M, "real_estate_total": 40 * M, "c1o_tax": 20 * M}
    every_line = graph_of(rbcrules.select("2026")).cites["c1o_pretax"]
    company = dict.fromkeys(every_line, 0) | lines | {"c1cs": 0}
    (point,) = rbcrules.sweep(company, "2026", "mortgages_total", [110 * M]).points
    assert (point.result["c1o_pretax"], point.result["c1o_tax"]) == (150 * M, 30 * M)


def test_under_a_proposal_it_moves_by_the_rules_where_the_file_has_the_detail():
    (other,) = rbcrules.compare(FILED_LR031, "2025", EXPOSURE).alternatives
    assert other["acl"] == 120_093_302
    assert other.change["c2_tax"] == pytest.approx(0.21 * other.change["c2_pretax"], abs=1)
    assert [notice.code for notice in other.notices if notice.severity == "prominent"] == []
    assert "by the rules" in next(n.message for n in other.notices if n.code == "tax-follows")


def test_many_companies_and_columns_follow_as_one_does():
    companies = [FILED_LR031 | {"company": f"No. {n}"} for n in range(10)]
    assert {r["acl"] for r in rbcrules.calculate(companies, f"2025{EXPOSURE}")} == {120_093_302}
    columns = {name: [amount] * 3 for name, amount in FILED_LR031.items()}
    assert set(rbcrules.calculate_many(columns, f"2025{EXPOSURE}")["acl"]) == {120_093_302}


def test_with_no_filed_rate_a_change_is_refused():
    with pytest.raises(rbcrules.RbcError, match="c1o_tax cannot follow c1o_pretax"):
        rbcrules.sweep(TOTALS | {"c1o_pretax": 0, "c1o_tax": 0, "c0": M}, "2024", "c1o_pretax", [M])


def test_a_proposal_can_say_that_it_does_not_follow(tmp_path):
    body = edit("change", "tax", "c1o_tax", "old.follows = true", "new.follows = false")
    spec = f"2024+{write(body, base='2024', page='LR030', path=tmp_path / 'still.toml')}"
    company = {name: amount for name, amount in TOTALS.items() if name != "year"}
    (point,) = rbcrules.sweep(company, spec, "c1o_pretax", [200 * M]).points
    assert point.result["c1o_tax"] == 15_750_000
    assert [change.kind for change in rbcrules.diff("2024", spec)] == ["tax"]
