"""Statement values, schedule rows and filed amounts in one file, and across the years."""

import pytest

import rbcrules
from rbcrules.rules.model.index import index_of
from tests.support.notices import messages
from tests.support.proposal_files import edit, write

M = 10**6
CEDED = {"direction": "ceded", "risk_transferred": True, "pledged": False, "rbc": 400_000}
BOND = {"issuer": "A", "designation": "2.B", "value": 10 * M}


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_filed_amount_stands_in_for_its_own_line_only():
    result = rbcrules.calculate({"mortgages_farm": M, "mortgages_commercial_cm2_value": 100 * M})
    assert (result["LR004:31:6"], result["LR004:10:1"]) == (2_750_000, None)


@pytest.mark.parametrize(
    ("shared", "amount", "value", "total", "expected"),
    [
        ({"common_stock_beta": 1.2}, "ba_common_stock", "common_stock_public_value", "c1cs", 37),
        (
            {"unqualified_opinion": True},
            "tested_reserves_rbc",
            "high_risk_reserves_value",
            "c3a",
            3.53,
        ),
        ({"surplus_notes_issued": M}, "capital_notes_credit", "ba_other_value", "c1o", 30),
    ],
)
def test_an_input_that_several_lines_use_is_the_detail_of_none(
    shared, amount, value, total, expected
):
    result = rbcrules.calculate({**shared, amount: M, value: 100 * M})
    assert (result[amount], result[f"{total}_pretax"]) == (M, round(expected * M))


@pytest.mark.parametrize("filed", [2022, 2023, 2025])
def test_amounts_serve_every_year_though_assets_move_between_their_lines(filed):
    lines = [
        "ba_other",
        "ba_common_stock_affiliated_c1cs",
        "ba_collateral_loans",
        "ba_mortgages_good_standing",
    ]
    for line in lines:
        for year in (2019, 2023, 2026):
            result = rbcrules.calculate({"year": filed, line: M}, year)
            assert result["c1o_pretax"] + result["c1cs_pretax"] == M


def test_residuals_beside_the_filed_line_that_holds_them_are_called_out():
    company = {"ba_common_stock_affiliated_c1cs": 50 * M, "residual_tranches_value": 100 * M}
    result = rbcrules.calculate(company, 2024)
    assert result["c1cs_pretax"] == 50 * M
    assert "residual_tranches was not used" in messages(result, "masked")


def test_an_amount_is_marked_only_where_its_own_charge_changes():
    def masked(company, filed, year):
        return messages(rbcrules.calculate({"year": filed, **company}, year), "masked")

    assert "real_estate_investment_value" in masked({"real_estate_investment": M}, 2020, 2021)
    assert not masked({"real_estate_investment": M}, 2021, 2026)
    assert not masked({"premium_stabilization_credit": -1, "disability_rbc": M}, 2021, 2025)
    assert not masked({"rated_surplus_notes": M, "ba_common_stock": M}, 2024, 2025)
    treaties = [CEDED | {"asset_class": "surplus_notes"}]
    assert "differently" in masked({"rated_surplus_notes": M, "treaties": treaties}, 2024, 2025)


def test_a_filed_net_amount_leaves_the_total_of_treaties_known():
    company = {"rated_surplus_notes": M, "treaties": [CEDED | {"asset_class": "mortgages"}]}
    assert rbcrules.calculate(company | {"mortgages_farm": M})["LR047:9999999:4"] == 400_000


def test_a_factor_is_not_relied_on_for_want_of_anything_to_apply_it_to():
    company = {"common_stock_beta": 1, "common_stock_public_value": M, "group_nar": 100 * M}
    relied = messages(rbcrules.calculate(company, 2024), "evidence")
    assert "common_stock_public_value_factor" in relied
    assert "collateral" not in relied and "stabilization" not in relied


def test_an_entered_concentration_is_used_in_place_of_the_holdings():
    assert rbcrules.calculate({"holdings": [BOND]}, 2025)["asset_concentration"] == 152_300
    entered = {"holdings": [BOND], "asset_concentration": 7}
    assert rbcrules.calculate(entered, 2025)["asset_concentration"] == 7


@pytest.mark.parametrize(
    ("doubtful", "sound", "words"),
    [
        ({"common_stock_public_value": M}, {"common_stock_beta": 1}, "no beta"),
        ({"fhlb_collateral_tested_value": M}, {"fhlb_collateral_value": M}, "more than all"),
        ({"holdings": [BOND]}, {"asset_concentration": M}, "bond holdings alone"),
        (
            {"holdings": [BOND], "concentrations": [BOND | {"asset_class": "bonds"}]},
            {"concentrations": [BOND | {"asset_class": "bonds", "issuer": "B"}]},
            "added together",
        ),
        ({"housing_credits_federal_guaranteed_value": M}, {"year": 2024}, "no class"),
    ],
)
def test_a_doubtful_input_has_a_notice(doubtful, sound, words):
    assert words in messages(rbcrules.calculate(doubtful), "cross-check")
    assert words not in messages(rbcrules.calculate(doubtful | sound), "cross-check")


@pytest.mark.parametrize(
    ("schedule", "row", "field", "most", "words"),
    [
        ("affiliates", {"kind": "life_direct", "value": M, "rbc": M}, "share", 1, "80% as 0.8"),
        (
            "capital_notes",
            {"original_principal": M, "current_principal": M, "term": 10},
            "years_left",
            10,
            "not as dates",
        ),
    ],
)
def test_a_row_past_its_limit_is_refused(schedule, row, field, most, words):
    rbcrules.calculate({schedule: [row | {field: most}]})
    with pytest.raises(rbcrules.RbcError, match=words):
        rbcrules.calculate({schedule: [row | {field: most + 0.01}]})


def test_bonds_and_their_clos_by_address_may_be_net_and_are_called_out():
    def notice(company):
        return messages(rbcrules.calculate({"year": 2026, **company}), "cross-check")

    both = {"LR002:4.2:1": 600_000, "LR002:4.2:2": 400_000}
    assert "LR002:4.2:1 as including LR002:4.2:2" in notice(both)
    assert "including" not in notice(both | {"LR002:4.2:2": 0})
    assert "including" not in notice({"bonds_long_3b": 600_000, "clo_3b": 400_000})


def test_a_line_added_to_lr027_goes_in_its_rbc_column():
    added = edit("add", "line", "extra_c3", number="38", caption="Extra")
    rules = rbcrules.select(f"2025+{write(added, page='LR027')}")
    assert index_of(rules).spot("extra_c3").address == "LR027:38:3"


@pytest.mark.parametrize(
    ("formula", "expected"), [({}, M), ({"formula": "2 * mortgages_farm_cm2_value"}, 2 * M)]
)
def test_an_lr030_line_can_be_removed_and_added_again(formula, expected):
    keys = {"number": "023", "caption": "Farms", "factor": "0.5", **formula}
    body = edit("remove", "line", "mortgages_farm") + edit("add", "line", "mortgages_farm", **keys)
    company = {"mortgages_farm_cm2_value": M} if formula else {"mortgages_farm": M}
    result = rbcrules.calculate(company, f"2025+{write(body, page='LR030')}")
    assert (result["c1o_pretax"], result["c1o_tax"]) == (expected, expected / 2)


def test_an_amount_on_a_removed_lr030_line_cannot_drop_out_unseen():
    path = write(edit("remove", "line", "mortgages_farm"), page="LR030")
    with pytest.raises(rbcrules.RbcError, match="removes mortgages_farm"):
        rbcrules.calculate({"year": 2025, "mortgages_farm": M}, f"2025+{path}")


@pytest.mark.parametrize(
    "line", ["housing_credits_other", "derivatives_collateral", "common_stock_hedging"]
)
def test_an_lr030_line_that_an_asset_page_cites_can_be_changed_or_removed(line):
    changed = write(edit("change", "cell", line, old="", new="7"), "changed", page="LR030")
    assert rbcrules.calculate({"c0": M}, f"2025+{changed}")[line] == 7
    removed = write(edit("remove", "line", line), "removed", page="LR030")
    assert line not in rbcrules.select(f"2025+{removed}").pages["LR030"].lines
