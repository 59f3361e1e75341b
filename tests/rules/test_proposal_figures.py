"""Each shipped proposal: a figure worked on paper, and every year that it claims to apply to."""

import pytest

import rbcrules

M = 10**6
LIFE = {"individual_nar": 1_000 * M, "individual_term_nar": 500 * M}
REINSURANCE = {"annuity_reserves": 110 * M, "longevity_reinsurance_reserves": 10 * M}
BENEFITS = REINSURANCE | {
    "longevity_reinsurance_pv_benefits": 200 * M,
    "longevity_reinsurance_offset": M,
}
FLOOR = {"annuity_reserves": 490 * M, "longevity_reinsurance_benefits": 500 * M}
THIN = {"bonds_long_2c": 100 * M, "clo_2c": 40 * M, "clo_thin_2c": 10 * M}
CEDED = {"treaty": "A", "direction": "ceded", "asset_class": "mortgages", "risk_transferred": True}
TREATY = {"treaties": [CEDED | {"rbc": 3, "pledged": True}, CEDED | {"rbc": 4, "pledged": False}]}
# Mortality of 892,000 under the 2021 factors, and longevity of 1,710,000.
BOTH = {"individual_nar": 400 * M, "annuity_reserves": 100 * M}
LIFE_RBC = "individual_life_rbc"
PROPERTY = {"real_estate_investment_value": 100 * M, "real_estate_investment_encumbrances": 20 * M}
RECEIVABLES = {"receivables_for_securities_value": 10 * M}
TROUBLED = {"mortgages_overdue_farm_value": 10 * M, "mortgages_foreclosure_farm_value": M}
RESIDUALS = {"residual_tranches_value": 100 * M}
FUNDS = {
    "ba_mortgages_affiliated_residential_value": 100 * M,
    "ba_mortgages_unaffiliated_residential_value": 10 * M,
}
LOANS = {
    "collateral_loans_partnerships_value": 100 * M,
    "collateral_loans_residuals_value": 10 * M,
    "collateral_loans_debt_value": 50 * M,
}
DEBT = {"issuer": "A", "asset_class": "non_bond_debt", "designation": "2.B", "value": 100 * M}

# The proposal, the rules that have it, a company, a cell, and that cell worked on paper.
FIGURES = [
    ("2019-13-L", "2019+2019-13-L", BOTH, "c2_pretax", 892_000),
    # The square root of 892² + 1,710² - 0.5 x 892 x 1,710, in thousands
    ("2021-13-L", "2020+2021-13-L", BOTH, "c2_pretax", 1_719_623),
    # 100M x 0.01523 x 1.965 x (1 - 0.168)
    (
        "2021-11-L",
        "2020+2021-11-L",
        {"bonds_long_2b": 100 * M, "bond_issuers": 100},
        "c1o",
        2_489_922,
    ),
    # Half of 500M x (0.00280 + 0.00120), and half of 500M x (0.00400 + 0.00175)
    ("2022-mortality", "2021+2022-mortality", LIFE, LIFE_RBC, 2_437_500),
    # 30M x 0.00220 + 70M x 0.00400
    (
        "2023-mortality",
        "2022+2023-mortality",
        {"group_nar": 100 * M, "group_flexible_nar": 30 * M},
        "group_life_rbc",
        346_000,
    ),
    # A Canadian insurer loses its 21% tax effect
    ("2023-affiliates", "2022+2023-affiliates", {"year": 2022, "LR030:118:1": M}, "c0", M),
    # The statement's 450M, not the records' 400M, at 0.00400
    (
        "2025-01-L",
        "2024+2025-01-L",
        {"year": 2024, "individual_nar": 400 * M, "ordinary_in_force": 450 * M},
        LIFE_RBC,
        1_800_000,
    ),
    ("2025-10-L", "2024+2025-10-L", TREATY, "LR030:36:1", 4),
    ("2025-10-L", "2024+2025-10-L@scope=treaty", TREATY, "LR030:36:1", 0),
    # 3² + 5² + 2 x 0.5 x 3 x 5 is 7², and 7² + 24² is 25²
    (
        "2025-13-L",
        "2025+2025-13-L",
        {"c0": M, "c1o": 3 * M, "c1cs": 5 * M, "c4a": 24 * M},
        "rbc_after_covariance",
        26 * M,
    ),
    # The same root for a captive, halved and tripled
    (
        "2025-13-L",
        "2025+2025-13-L",
        {"captives": [{"c1o": 3 * M, "c1cs": 5 * M, "c4a": 24 * M, "tac": 0}]},
        "LR033:12:2",
        37_500_000,
    ),
    # 250M x 0.0171 + 240M x 0.0108, and the floor of 10M at the average of 9.607 and 6.067
    (
        "2025-longevity-reinsurance",
        "2025+2025-longevity-reinsurance",
        FLOOR,
        "longevity_rbc",
        85_237_000,
    ),
    (
        "2025-longevity-reinsurance",
        "2025+2025-longevity-reinsurance@bands=floor",
        FLOOR,
        "longevity_rbc",
        6_867_000 + 96_070_000,
    ),
    # 60M x 0.02168 + 40M x 0.0328 + 10M x 0.1177; then with 10M less at 0.0328
    ("2026-12-IRE", "2026", THIN, "LR030:2:1", 3_789_800),
    ("2026-12-IRE", "2026@thin=replace", THIN, "LR030:2:1", 3_461_800),
    # 0.8 x (100M x 0.30 + 10M x 0.45) + 50M x 0.068
    ("2025-16-L", "2025+2025-16-L@adjustment=0.8", LOANS, "ba_collateral_loans", 31_000_000),
    # Perfectly opposed, they leave 818,000, which the guardrail lifts to half of 1,710,000
    (
        "2019-academy-longevity",
        "2019+2019-academy-longevity@correlation=-1@guardrail=0.5",
        BOTH,
        "c2_pretax",
        855_000,
    ),
    # 500M x 0.00270 + 500M x 0.00190
    ("2022-mortality-option-1", "2021+2022-mortality-option-1", LIFE, LIFE_RBC, 2_300_000),
    # Term fills the first band at 0.00270, and the rest bears 0.00075
    (
        "2022-mortality-option-1",
        "2021+2022-mortality-option-1@tiering=highest-first",
        LIFE,
        LIFE_RBC,
        1_725_000,
    ),
    # 200M that can be repriced at 0.00190, the other 300M at 0.00390, and term as before
    (
        "2022-mortality-option-1",
        "2021+2022-mortality-option-1@unassigned=highest",
        {**LIFE, "individual_flexible_nar": 200 * M},
        LIFE_RBC,
        380_000 + 1_170_000 + 1_350_000,
    ),
    # 300M x 0.00390; term has 200M x 0.00270 + 300M x 0.00110; then 200M x 0.00075
    (
        "2022-mortality-option-1",
        "2021+2022-mortality-option-1@unassigned=highest@tiering=highest-first",
        {**LIFE, "individual_flexible_nar": 200 * M},
        LIFE_RBC,
        1_170_000 + 870_000 + 150_000,
    ),
    # 250M x (0.00270 + 0.00110 + 0.00390 + 0.00165)
    (
        "2022-mortality-option-2",
        "2021+2022-mortality-option-2@tiering=pro-rata",
        LIFE,
        LIFE_RBC,
        2_337_500,
    ),
    # 100M x 0.0171, and 200M x 0.0171 - 1M; then 199M x 0.0171
    (
        "sketch-longevity-pv-benefits",
        "2025+sketch-longevity-pv-benefits",
        BENEFITS,
        "longevity_rbc",
        4_130_000,
    ),
    (
        "sketch-longevity-pv-benefits",
        "2025+sketch-longevity-pv-benefits@offset=base",
        BENEFITS,
        "longevity_rbc",
        5_112_900,
    ),
    # 100M x 0.0171, and 14M less 10M
    (
        "sketch-longevity-tar",
        "2025+sketch-longevity-tar",
        REINSURANCE | {"longevity_reinsurance_tar": 14 * M},
        "longevity_rbc",
        5_710_000,
    ),
    # 100M x 0.11, and 20M of encumbrances x 0.0925
    ("2021-06-L", "2020+2021-06-L", PROPERTY, "real_estate_investment", 12_850_000),
    ("2021-receivables", "2020+2021-receivables", RECEIVABLES, "miscellaneous_assets", 150_000),
    ("2024-13-CA", "2023+2024-13-CA", RECEIVABLES, "miscellaneous_assets", 160_000),
    # 10M x 0.11 + 1M x 0.13
    ("2023-mortgages", "2022+2023-mortgages", TROUBLED, "mortgages_total", 1_230_000),
    ("2023-residuals", "2022+2023-residuals", RESIDUALS, "c1cs_pretax", 30 * M),
    ("2023-residuals", "2022+2023-residuals", RESIDUALS, "c1o_pretax", 0),
    ("2023-09-IRE", "2023+2023-09-IRE", RESIDUALS, "c1cs_pretax", 45 * M),
    # 100M x 0.03 in place of 0.068
    (
        "2024-15-L",
        "2023+2024-15-L",
        {"mortgage_collateral_loans_value": 100 * M},
        "c1o_pretax",
        3 * M,
    ),
    # 100M x 0.0068 + 10M x 0.0175; then both at 0.0068
    ("2024-17-L", "2023+2024-17-L", FUNDS, "LR009:12:6", 855_000),
    ("2026-ba-residential", "2026+2026-ba-residential", FUNDS, "ba_mortgages_total", 748_000),
    # It renames the classes, and leaves 100M x 0.026
    (
        "2024-21-L",
        "2024+2024-21-L",
        {"housing_credits_state_other_value": 100 * M},
        "c1o",
        2_600_000,
    ),
    # Its one total for C-1cs: 100M x 0.45 + 10M x 0.30 - 5M
    (
        "2025-04-L",
        "2024+2025-04-L",
        RESIDUALS | {"ba_common_stock_private_value": 10 * M, "ba_common_stock_reduction": 5 * M},
        "LR008:49:5",
        43 * M,
    ),
    # 100M at the bond factor for 2.B, in place of 0.0126
    ("2025-05-L", "2024+2025-05-L", {"concentrations": [DEBT]}, "asset_concentration", 1_523_000),
]
NOT_MODELLED = {"2021-02-CA": 2021, "2024-09-CA": 2024, "2024-24-L": 2025, "2025-07-CA": 2025}
MODELLED = sorted({proposal for proposal, *_ in FIGURES})


@pytest.mark.parametrize(
    ("spec", "company", "cell", "figure"), [pytest.param(*row[1:], id=row[1]) for row in FIGURES]
)
def test_figure_worked_on_paper(spec, company, cell, figure):
    assert rbcrules.calculate(company, spec)[cell] == figure


def test_every_shipped_proposal_has_a_figure_or_is_not_modelled():
    assert {p.id for p in rbcrules.proposals() if p.is_modelled} == set(MODELLED)


@pytest.mark.parametrize(("proposal", "year"), NOT_MODELLED.items())
def test_a_result_names_the_proposals_of_its_year_that_are_not_modelled(proposal, year):
    notices = rbcrules.calculate({"c0": M}, str(year)).notices
    assert any(proposal in notice.message for notice in notices if notice.code == "not-modelled")


@pytest.mark.parametrize("name", MODELLED)
def test_a_proposal_applies_to_every_year_that_it_claims(name):
    proposal = rbcrules.proposal(name)
    options = "@correlation=-0.25" if name == "2019-academy-longevity" else ""
    applied = 0
    for year in range(proposal.applies_from, (proposal.applies_until or 2026) + 1):
        base = rbcrules.select(str(year))
        if name not in {step.id for step in base.steps}:
            patched = rbcrules.select(f"{year}+{name}{options}")
            assert patched != base
            assert rbcrules.calculate({"c0": 200 * M}, patched)["acl"] == 103 * M
            applied += 1
    assert applied


# The Academy's report of April 4, 2022: large size, per $1,000, for 20, 10 and 5 years.
SENSITIVITIES = {
    "none": (1.10, 0.75, 0.50),
    "no-improvement": (1.20, 0.80, 0.50),
    "sustained-probability": (1.25, 0.85, 0.55),
    "sustained-impact": (1.40, 1.05, 0.60),
    "sustained-both": (1.65, 1.25, 0.75),
    "pandemic-probability": (1.30, 1.00, 0.75),
    "pandemic-impact": (1.50, 1.10, 0.90),
    "pandemic-both": (2.00, 1.75, 1.55),
}


@pytest.mark.parametrize(
    ("option", "categories"),
    [(1, ("ulsg", "term", "other")), (2, ("permanent", "term", "flexible"))],
)
def test_the_mortality_sensitivities_give_the_academys_factors(option, categories):
    for name, published in SENSITIVITIES.items():
        rules = rbcrules.select(f"2021+2022-mortality-option-{option}@sensitivity={name}")
        tiers = [rules.pages["LR025"].tiers[f"individual_{each}_tiers"] for each in categories]
        assert [float(t.bands[-1].factor) * 1000 for t in tiers] == pytest.approx(published)
