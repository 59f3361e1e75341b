"""Ordinary files and requests that could get a plausible wrong number, each with the right one."""

import re
from pathlib import Path

import pytest

import rbcrules
from rbcrules.analysis.sweep_target import find_target
from tests.support.commands import refusal, run_json, words
from tests.support.proposal_files import edit, write

M = 10**6


def prominent(result):
    return {
        notice.code: notice.message for notice in result.notices if notice.severity == "prominent"
    }


@pytest.fixture
def crypto(tmp_path):
    """A new line of LR030 that no total of LR031 includes."""
    body = edit("add", "line", "crypto", number="103.1", caption="Digital Assets", factor="0.2100")
    return write(body, "crypto", base="2026", page="LR030", path=tmp_path / "crypto.toml")


def test_a_line_that_earns_a_tax_credit_and_bears_no_charge_is_refused(crypto):
    company = {"year": 2026, "c1cs": 50 * M, "mortgages_commercial_other": 200 * M}
    with pytest.raises(rbcrules.RbcError, match=r"bears no charge.*c1o_pretax \(LR031 line 42\)"):
        rbcrules.compare(company | {"crypto": 100 * M}, "2026", f"+{crypto}")
    assert rbcrules.compare(company, "2026", f"+{crypto}").alternatives[0].change["acl"] == 0
    assert "line 7: crypto earns a tax credit" in refusal("check", crypto)


def test_once_it_joins_a_total_it_is_charged(crypto):
    joined = edit(
        "change",
        "cell",
        "c1o_pretax",
        page="LR031",
        find="reinsurance)",
        replace="reinsurance) + crypto",
    )
    with Path(crypto).open("a", encoding="utf-8") as file:
        file.write(joined)
    company = {"crypto": 100 * M, "c1cs": 50 * M, "mortgages_commercial_other": 200 * M}
    # C-1o is 168.5 + 79 million, and 1.03 / 2 of its root sum of squares with 50 is the ACL.
    assert rbcrules.calculate(company, f"2026+{crypto}")["acl"] == 130_037_500


def test_a_tax_factor_is_shown_as_one_and_answers_to_a_plain_name(tmp_path):
    company = {"year": 2024, "common_stock": 30 * M, "tac": 100 * M}
    swept = rbcrules.sweep(company, "2024", "common_stock_factor", "0.30,0.45")
    assert swept.target.caption.startswith("Tax factor: ")
    assert (swept.notices[0].code, swept.notices[0].severity) == ("tax-factor", "prominent")
    plain = rbcrules.sweep(company, "2024", "common_stock_tax_factor", "0.30,0.45")
    assert [point.result["c1cs"] for point in plain.points] == [21 * M, 16_500_000]
    assert not prominent(plain)
    for id_, is_doubted in (("common_stock_factor", True), ("common_stock_tax_factor", False)):
        body = edit("change", "factor", id_, old="0.2100", new="0.30")
        path = write(body, page="LR030", path=tmp_path / "tax.toml")
        assert rbcrules.calculate(company, f"2025+{path}")["c1cs"] == 21 * M
        assert bool(run_json("check", path)["cautions"]) == is_doubted


def test_varying_a_tax_factor_names_the_factor_of_the_charge():
    swept = rbcrules.sweep({"common_stock": 30 * M}, "2024", "common_stock_factor", "0.30,0.45")
    assert "common_stock_public_value_factor" in swept.notices[0].message


def test_an_amount_that_hides_a_new_factor_marks_the_change_and_names_the_value(tmp_path):
    path = tmp_path / "property.toml"
    path.write_text("year = 2020\nreal_estate_investment = 15_000_000\ntac = 60_000_000", "utf-8")
    said = words("compare", path, "2020", "2021")
    assert "2021 6,102,750* 0*" in said
    assert "including real_estate_investment_value" in said.partition("Notices")[0]
    (other,) = run_json("compare", path, "2020", "2021")["results"][0]["alternatives"]
    assert (other["marks"]["acl"], other["notices"][0]["code"]) == ("*", "masked")
    assert "real_estate_investment_value" in words(
        "compare", path, "2020", "2021", "--format", "html"
    )


@pytest.mark.parametrize(
    ("amount", "old", "new", "value"),
    [
        ("ba_other", 2022, 2023, "residual_tranches_value"),
        ("ba_common_stock_affiliated_c1cs", 2023, 2024, "residual_tranches_value"),
        ("ba_common_stock_affiliated_c1cs", 2024, 2022, "residual_tranches_value"),
        ("ba_collateral_loans", 2023, 2024, "mortgage_collateral_loans_value"),
        ("miscellaneous_assets", 2023, 2024, "receivables_for_securities_value"),
        ("mortgages_overdue_farm", 2022, 2023, "mortgages_overdue_farm_value"),
    ],
)
def test_the_value_named_first_is_one_that_shows_the_change(amount, old, new, value):
    (other,) = rbcrules.compare({"year": old, amount: M}, old, new).alternatives
    assert f"including {value}" in prominent(other)["masked"]
    (other,) = rbcrules.compare({"year": old, value: M}, old, new).alternatives
    assert other.change["c1o"] or other.change["c1cs"]
    assert "masked" not in prominent(other)


def test_the_factor_for_residuals_is_attributed_and_redlined():
    company = {"year": 2023, "residual_tranches_value": 100 * M}
    (other,) = rbcrules.compare(company, "2023", "2024").alternatives
    assert other.change["c1cs_pretax"] == 15 * M
    # 15 million x (1 - 0.21) x 1.03 / 2
    assert {id_: n for id_, n in other.attribution.items() if n} == {"2023-09-IRE": 6_102_750}
    marked = words("redline", "2023-09-IRE", "--format", "html")
    assert re.search(r"<del[^>]*>0\.3000</del><wbr><ins[^>]*>0\.4500</ins>", marked)


def test_notes_as_filed_are_not_marked_for_the_cession_that_they_allow_for():
    ceded = {"direction": "ceded", "asset_class": "surplus_notes", "rbc": 400_000}
    ceded |= {"risk_transferred": True, "pledged": False}
    result = rbcrules.calculate({"year": 2025, "rated_surplus_notes": 600_000, "treaties": [ceded]})
    assert (result["c1o_pretax"], prominent(result)) == (600_000, {})
    assert "already allowing for the treaties rows" in result.notices[0].message


def test_a_flag_beside_the_amounts_that_were_filed_with_it_marks_nothing():
    classes = ("tested", "low_risk", "medium_risk", "high_risk")
    company = {f"{name}_reserves_rbc": M for name in classes} | {"unqualified_opinion": True}
    result = rbcrules.calculate(company, 2025)
    assert (result["c3a_pretax"], prominent(result)) == (4 * M, {})
    assert any("unqualified_opinion" in n.cells for n in result.notices if n.code == "unused-input")


def test_every_factor_of_lr030_answers_to_a_name_that_says_tax():
    rules = rbcrules.select("2026")
    for id_ in rules.page("LR030").factors:
        name = id_ if "_tax_" in id_ else id_.removesuffix("_factor") + "_tax_factor"
        assert find_target(rules, name).id == id_


def test_a_little_detail_does_not_replace_a_large_total():
    company = {"year": 2024, "individual_nar": 20_000 * M, "individual_modco_ceded": 300 * M}
    with pytest.raises(rbcrules.RbcError, match="ordinary_in_force"):
        rbcrules.compare(company, "2024", "+2025-01-L")
    assert rbcrules.calculate(company, "2025", prefer="detail")["individual_nar"] == 300 * M


def test_detail_replaces_an_entered_total_from_half_of_it_up():
    company = {"year": 2024, "individual_nar": 1_000 * M}
    assert (
        rbcrules.calculate(company | {"ordinary_in_force": 500 * M}, "2025")["individual_nar"]
        == 500 * M
    )
    with pytest.raises(rbcrules.RbcError, match="only enough of that to make 499,999,999"):
        rbcrules.calculate(company | {"ordinary_in_force": 500 * M - 1}, "2025")


@pytest.mark.parametrize("spec", ["2023", "2026"])
def test_group_life_over_36_months_stays_term_life(spec):
    company = {"year": 2022, "group_in_force": 10_000 * M, "tac": 40 * M}
    (other,) = rbcrules.compare(company, "2022", spec).alternatives
    assert (other["acl"], other.change["acl"], other["group_permanent_nar"]) == (3_478_568, 0, 0)
    columns = {name: [amount] for name, amount in company.items()}
    assert rbcrules.calculate_many(columns, spec)["acl"][0] == 3_478_568
    stated = rbcrules.calculate(company | {"group_long_term_nar": 4_000 * M}, spec)
    assert stated["group_permanent_nar"] == 6_000 * M


def test_an_unknown_split_shows_the_range():
    company = {"year": 2021, "individual_nar": 20_000 * M, "tac": 100 * M}
    for listed in ([company], [company] * 10):
        (other,) = rbcrules.compare(listed, "2021", "2022")[0].alternatives
        assert other.notices[0].code == "unknown-split"
        assert "from 8,777,789 to 14,697,457" in prominent(other)["unknown-split"]
    split = rbcrules.calculate(company | {"individual_term_nar": 0}, "2022")
    assert "unknown-split" not in prominent(split)


def test_addresses_with_no_year_say_which_blank_was_assumed_and_what_else_they_mean():
    company = {"LR030:121:1": 100 * M, "LR030:22:1": 50 * M}
    early, late = (prominent(rbcrules.calculate(company, y))["filing-year"] for y in (2021, 2025))
    assert "2021 blank" in early
    assert "Unaffiliated Common Stock in 2022" in late
    assert "LR030:22:1" not in early + late
    assert "filing-year" not in prominent(rbcrules.calculate(company | {"year": 2021}, 2025))


def test_a_year_with_six_bond_factors_takes_six_classes():
    company = {
        "year": 2020,
        "bonds_long_1": 800 * M,
        "bonds_long_2": 400 * M,
        "bonds_long_3": 50 * M,
        "bond_issuers": 400,
    }
    assert rbcrules.calculate(company)["acl"] == 5_522_412
    with pytest.raises(rbcrules.RbcError, match="give the detail: bonds_long_1a, bonds_long_1b"):
        rbcrules.calculate(company, "2021")


def test_a_year_that_is_not_shipped_works_with_rules_named(tmp_path):
    path = tmp_path / "later.toml"
    path.write_text("year = 2031\nc0 = 200_000_000\n", encoding="utf-8")
    assert "--rules" in refusal("calc", path)
    said = words("calc", path, "--rules", "2026")
    assert "103,000,000" in said
    assert "year-end 2031" in said


def test_cal_ratio_is_half_the_rbc_ratio():
    for spec in ("2026", "2026.0.0"):
        result = rbcrules.calculate({"c0": 100 * M, "tac": 206 * M}, spec)
        assert (result["rbc_ratio"], result["cal_ratio"]) == (4, 2)
