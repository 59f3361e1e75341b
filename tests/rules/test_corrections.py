"""The corrections since release 1.1.0, each with a figure that was worked apart from the engine."""

import re
import tomllib
from pathlib import Path

import pytest

import rbcrules
from rbcrules.rules.model.printed import printed_page
from tests.support.notices import codes, messages

M = 10**6
EXAMPLE = tomllib.loads(
    (Path(__file__).parents[1] / "released" / "1.1" / "company.toml").read_text(encoding="utf-8")
)
CEDED = {"treaty": "A", "direction": "ceded", "risk_transferred": True, "pledged": False}
# For each treaty class, an amount of RBC that it bears, and the start of its inputs' ids.
CLASSES = {
    "bonds": ({"bonds_long_6": 1000}, "bond"),
    "mortgages": ({"mortgages_farm": 300}, "mortgage"),
    "preferred_stock": ({"preferred_stock_6_value": 1000}, "preferred_stock"),
    "common_stock": ({"common_stock_private_value": 1000}, "common_stock"),
    "separate_accounts": ({"separate_accounts_book": 300}, "separate_account"),
    "real_estate": ({"real_estate_investment": 300}, "real_estate"),
    "ba_real_estate": ({"ba_real_estate": 300}, "ba_real_estate"),
    "ba_bonds": ({"ba_bonds_6_value": 1000}, "ba_bond"),
    "ba_preferred_stock": ({"ba_preferred_stock_6": 300}, "ba_preferred_stock"),
    "surplus_notes": ({"rated_surplus_notes_6_value": 1000}, "surplus_notes"),
    "capital_notes": ({"rated_capital_notes_6_value": 1000}, "capital_notes"),
    "ba_common_stock": ({"ba_common_stock_private_value": 1000}, "ba_common_stock"),
    "ba_affiliated_stock": ({"ba_common_stock_affiliated_c1cs": 300}, "ba_affiliated_stock"),
    "residual_tranches": ({"residual_tranches": 300}, "residual_tranches"),
    "ba_other": ({"ba_other": 300}, "ba_other_assets"),
    "ba_mortgages": ({"ba_mortgages_overdue": 300}, "ba_mortgage"),
    "miscellaneous": ({"miscellaneous_assets": 300}, "miscellaneous"),
    "off_balance_sheet": ({"off_balance_sheet": 300}, "off_balance_sheet"),
}


def calculate(company, spec="2025"):
    return rbcrules.calculate(company, spec)


def warnings(company, spec="2025"):
    return messages(calculate(company, spec), "cross-check")


def with_rows(schedule, issuer, **changes):
    rows = [row | changes if row["issuer"] == issuer else row for row in EXAMPLE[schedule]]
    return EXAMPLE | {schedule: rows}


def test_ceded_residuals_lower_c1o_until_2025_and_then_c1cs():
    row = CEDED | {"asset_class": "residual_tranches", "rbc": 11_250_000}
    company = EXAMPLE | {"treaties": [*EXAMPLE["treaties"], row]}
    assert calculate(company, "2025~2025-04-L")["acl"] == 176_783_684
    assert calculate(company)["acl"] == 178_445_172


@pytest.mark.parametrize(("spec", "c1o", "c1cs"), [("2024", 237, 237), ("2025", 316, 158)])
def test_a_typed_credit_on_affiliated_stock_moves_too(spec, c1o, c1cs):
    company = {"ba_other": 400, "ba_common_stock_affiliated_c1cs": 300, "year": 2024}
    result = calculate(company | {"ba_affiliated_stock_reduction": 100}, spec)
    assert (result["c1o"], result["c1cs"], result["other_assets_reduction"]) == (c1o, c1cs, 100)


def test_every_treaty_class_is_listed_here():
    field = rbcrules.select("2025").page("LR045").fields["treaties.asset_class"]
    assert set(field.choices) == CLASSES.keys()


@pytest.mark.parametrize("spec", ["2022", "2025"])
@pytest.mark.parametrize("name", CLASSES)
def test_a_class_that_cedes_more_than_it_bears_has_a_notice(name, spec):
    held, prefix = CLASSES[name]
    for rbc, is_too_much in ((300, False), (301, True)):
        row = {"treaties": [CEDED | {"asset_class": name, "rbc": rbc}]}
        for cession in (row, {f"{prefix}_reduction": rbc}):
            assert ("More RBC is ceded" in warnings(held | cession, spec)) == is_too_much
    assumed = {f"{prefix}_reduction": 301, f"{prefix}_increase": 1}
    assert "More RBC is ceded" not in warnings(held | assumed, spec)


def test_indexed_annuities_keep_their_charge_after_cash_flow_testing():
    assert calculate(EXAMPLE | {"cash_flow_testing_rbc": 20 * M})["acl"] == 170_260_317


def test_indexed_annuities_count_with_the_other_reserves_in_the_exemption_test():
    result = calculate({"tested_reserves_rbc": 1000, "equity_indexed_rbc": 400})
    assert (result["LR049:5:1"], result["LR049:6:1"], result["LR049:12:1"]) == (474, 316, 790)


def test_schedule_ba_stock_has_its_own_beta_or_else_borrows_with_a_notice():
    company = EXAMPLE | {"ba_common_stock_public_value": 100 * M}
    own = company | {"ba_common_stock_beta": 0.75}
    assert (calculate(company)["acl"], calculate(own)["acl"]) == (186_947_292, 185_043_340)
    assert "no beta" in warnings(company)
    assert "no beta" not in warnings(own)


def test_a_blank_opinion_has_a_notice():
    blank = {name: value for name, value in EXAMPLE.items() if name != "unqualified_opinion"}
    assert calculate(blank)["acl"] == 197_748_647
    assert "actuarial opinion" in warnings(blank)
    assert "actuarial opinion" not in warnings(blank | {"unqualified_opinion": False})
    assert "actuarial opinion" not in warnings({"low_risk_reserves_rbc": M})


def test_a_life_subsidiarys_c4a_offsets_operational_risk():
    row = {"kind": "life_direct", "value": 400 * M, "share": 1, "rbc": 100 * M}
    blank, given = ({"affiliates": [row | more]} for more in ({}, {"c4a": 10 * M}))
    assert (calculate(blank)["acl"], calculate(given)["acl"]) == (51_500_000, 50 * M)
    for company in (blank, {"affiliates_life_direct": M}):
        assert "no C-4a" in warnings(company)
        assert "no C-4a" not in warnings(company | {"subsidiary_c4a": 0})
    assert "no C-4a" not in warnings({"affiliates": [row | {"c4a": 0}]})


def test_a_blank_limit_on_the_stabilization_credit_has_a_notice_where_it_binds():
    company = {"premium_stabilization_credit_value": 10 * M, "other_health_rbc": 20 * M}
    given = company | {"group_health_rbc": 20 * M}
    assert (calculate(company)["acl"], calculate(given)["acl"]) == (10_300_000, 7_725_000)
    assert "cuts $5,000,000" in warnings(company)
    assert "cuts" not in warnings(given) + warnings(company | {"group_life_rbc": 5 * M})


def test_the_2025_sources_cite_only_lines_that_the_2025_pages_have():
    rules = rbcrules.select("2025")
    for page in ("LR030", "LR031"):
        for line in printed_page(rules, page).lines:
            cited, _, rest = line.source.partition(" ")
            if cited in ("LR007", "LR008"):
                numbers = re.findall(r"\((~?[\d.]+)\)", rest.split("LR0")[0].split("Line", 1)[1])
                assert {n.number for n in printed_page(rules, cited).lines} >= set(numbers), line.id
    sources = {line.id: line.source for line in printed_page(rules, "LR031").lines}
    assert sources["ba_common_stock"].endswith("(~44) - (47) + (48)")


@pytest.mark.parametrize(
    ("company", "spec", "acl"),
    [
        (EXAMPLE | {"ba_common_stock_certain_other_value": 100 * M}, "2025", 190_747_507),
        (EXAMPLE | {"ba_common_stock_affiliated_c1cs_value": 100 * M}, "2025", 186_625_971),
        (EXAMPLE, "2022", 179_372_512),
        (
            EXAMPLE
            | {"residual_tranches_value": 0, "ba_common_stock_affiliated_c1cs_value": 25 * M},
            "2022",
            178_221_899,
        ),
        (
            with_rows("concentrations", "Birch Energy", passed_to_reinsurer=True),
            "2025",
            180_545_573 - 517_777,
        ),
        (
            with_rows("concentrations", "Alder Tower", encumbrances=25 * M),
            "2025",
            180_545_573 + 829_604,
        ),
    ],
)
def test_what_we_only_recall_can_be_tried(company, spec, acl):
    assert calculate(company, spec)["acl"] == acl


def test_an_affiliate_is_limited_to_its_value_unless_its_row_says_otherwise():
    row = {"kind": "pc_direct", "value": 5 * M, "share": 1, "rbc": 8 * M}
    rows = (row, row | {"unlimited": True})
    assert [calculate({"affiliates": [each]}, "2022")["c0"] for each in rows] == [5 * M, 8 * M]


@pytest.mark.parametrize(("spec", "c0"), [("2022", 790_000), ("2025", M)])
def test_an_alien_insurer_comes_off_capital_and_a_canadian_one_is_charged(spec, c0):
    rows = [
        {"kind": "alien_indirect", "value": 30 * M},
        {"kind": "canadian_life_direct", "value": 9 * M, "share": 0.5, "rbc": 2 * M},
    ]
    company = {"affiliates": rows, "capital_and_surplus": 100 * M}
    assert (calculate(company, spec)["c0"], calculate(company, spec)["tac"]) == (c0, 70 * M)
    assert "reduced by both" in warnings(company | {"non_tabular_discount": M}, spec)
    assert "reduced by both" not in warnings(company, spec)


def test_lr037_adjusts_a_captive_for_concentration_and_shows_the_ceding_company():
    row = {"c1o_unadjusted": 12 * M, "c1o_concentration": 3 * M, "c1o_adjustment": -2 * M}
    company = {"captives": [row | {"tac": 11 * M}], "capital_and_surplus": 50 * M, "c2": 20 * M}
    result = calculate(company)
    ceding = [result[f"LR037:{line}:1"] for line in (4, 7, 8, 11)]
    assert ceding == [20 * M, 50 * M, 10_300_000, 46 * M]
    assert "net C-1o" not in warnings(company)
    assert "net C-1o" in warnings({"captives": [row | {"tac": 0, "c1o": 12 * M}]})


def test_clos_are_outside_the_size_factor():
    clos = {"bonds_long_2b": 1000 * M, "clo_2b": 1000 * M, "bond_issuers": 1000}
    found = [calculate(clos, spec)["bonds_after_size_factor"] for spec in ("2026.1.0", "2026")]
    assert found == [30_666_600, 32_400_000]
    assert calculate(clos, "2026")["bond_rbc"] == 32_400_000
    assert calculate(clos | {"bond_reduction": 32_400_000}, "2026")["c1o_pretax"] == 0


def test_lr016_charges_what_reinsurers_owe_less_credits_and_never_less_than_nothing():
    owed = {
        "reinsurance_reserve_credit_value": 900 * M,
        "reinsurance_paid_recoverable_value": 100 * M,
    }
    held = (400 * M, 2000 * M)
    found = [calculate(owed | {"reinsurance_funds_held_value": n})["reinsurance"] for n in held]
    assert found == [4_680_000, 0]
    assert calculate({"reinsurance": M})["c1o"] == 790_000


def test_lr017_charges_only_required_collateral_and_less_on_that_for_derivatives():
    pledged = {"fhlb_collateral_value": 500 * M, "fhlb_collateral_tested_value": 100 * M}
    required = pledged | {"fhlb_collateral_required_value": 200 * M}
    assert [calculate(c)["off_balance_sheet"] for c in (pledged, required)] == [1_560_000, 390_000]
    assert "how much collateral" in warnings(pledged)
    assert warnings(required) == ""
    assert calculate({"derivative_collateral_pledged_value": 100 * M})["c0_pretax"] == 390_000


def test_collateral_loans_of_every_kind_bear_one_factor_beside_those_of_none():
    kinds = ("partnerships", "residuals", "debt", "real_estate", "other")
    loans = {f"collateral_loans_{kind}_value": 10 * M for kind in kinds}
    loans |= {"ba_collateral_loans_value": 30 * M, "mortgage_collateral_loans_value": 20 * M}
    assert calculate(loans, "2023")["ba_collateral_loans"] == 6_800_000
    assert calculate(loans)["ba_collateral_loans"] == 5_440_000


@pytest.mark.parametrize(
    ("loans", "is_unknown"),
    [
        ({}, True),
        ({"ba_collateral_loans_value": M}, True),
        ({"ba_collateral_loans_value": M, "collateral_loans_debt_value": M}, True),
        ({"ba_collateral_loans": M}, True),
        ({"ba_collateral_loans_value": 0}, False),
        ({"collateral_loans_debt_value": M}, False),
    ],
)
def test_the_effect_of_2025_16_l_is_unknown_without_loans_by_kind(loans, is_unknown):
    company = {"year": 2025, "c2": M, **loans}
    assert ("missing-input" in codes(calculate(company, "2025+2025-16-L"))) == is_unknown
    effect = rbcrules.impact(company)["2025-16-L"]
    assert effect.state == ("needs-input" if is_unknown else "worked")
    assert ("collateral_loans_partnerships_value" in effect.needs) == is_unknown
