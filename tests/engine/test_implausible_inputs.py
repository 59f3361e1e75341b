"""Inputs in the wrong unit, sign or place are used as given, and are warned of."""

import warnings

import pytest

import rbcrules
from tests.support.commands import INSURER, refusal, run_json, words
from tests.support.proposal_files import edit, write

M = 10**6
RISKS = dict.fromkeys(("c0", "c1cs", "c1o", "c2", "c3a", "c3b", "c3c", "c4a", "c4b"), M)
# The ACL is 1.03 / 2 of this C-0: 103 million.
SMALL = {"year": 2024, "c0": 200 * M}
IN_TREND_BAND = SMALL | {"tac": 280 * M, "tac_prior_3": 280 * M, "acl_prior_3": 103 * M}


def said(company):
    notices = rbcrules.calculate(company).notices
    return " ".join(f"{n.severity} {n.code}: {n.message}" for n in notices)


def ceded(asset_class, rbc):
    row = {"direction": "ceded", "asset_class": asset_class, "rbc": rbc, "risk_transferred": True}
    return {"treaties": [row]}


@pytest.mark.parametrize(
    ("company", "name", "sound", "doubtful", "words_"),
    [
        (SMALL, "tac", 5_150_000, 5_149_999, "under 5% of the ACL"),
        (SMALL, "tac", 206_000 * M, 206_000 * M + 1, "over 2,000 times"),
        (
            IN_TREND_BAND | {"acl_prior_1": 103 * M},
            "tac_prior_1",
            2_800_000,
            2_799_999,
            "prominent trend-test: Capital or the ACL of the first prior year",
        ),
        (
            IN_TREND_BAND | {"tac_prior_1": 280 * M, "acl_prior_1": 103 * M},
            "acl_prior_3",
            1_030_000,
            1_029_999,
            "third prior year",
        ),
        (SMALL | {"ordinary_in_force": 500 * M}, "individual_nar", M, M - 1, "a 500th"),
        (SMALL | {"group_in_force": 500 * M}, "group_nar", M, M - 1, "a 500th"),
        (SMALL | {"individual_nar": 1000 * M}, "individual_term_nar", M + 1, M, "a thousandth"),
        (SMALL | {"tac": 500 * M}, "common_stock", 500 * M, 500 * M + 1, "rbc-amount"),
        (SMALL | {"tac": 500 * M}, "low_risk_reserves_rbc", 500 * M, 500 * M + 1, "rbc-amount"),
        # NAIC 6 bonds bear 30%.
        (SMALL | ceded("bonds", 3 * M), "bonds_long_6", 10 * M, 10 * M - 10, "ceded on bonds"),
        (SMALL | ceded("mortgages", M), "mortgages_farm", M, M - 1, "ceded on mortgages"),
        (SMALL | ceded("preferred_stock", M), "preferred_stock_2", M, M - 1, "ceded on preferred"),
        (
            SMALL | ceded("common_stock", 3 * M),
            "common_stock_private_value",
            10 * M,
            10 * M - 10,
            "ceded on common",
        ),
    ],
)
def test_each_side_of_a_limit(company, name, sound, doubtful, words_):
    assert words_ not in said(company | {name: sound})
    assert words_ in said(company | {name: doubtful})


def test_a_whole_risk_may_exceed_capital():
    assert "rbc-amount" not in said({"c1o": 9 * M, "c3c_pretax": 9 * M, "tac": M})


def test_a_cession_with_a_minus_sign():
    assert "A treaty has negative RBC" in said(SMALL | ceded("bonds", -1))
    assert "A treaty has negative RBC" not in said(SMALL | ceded("bonds", 0))


def test_one_of_the_nine_risks_left_out():
    def without(*names):
        return {name: amount for name, amount in RISKS.items() if name not in names}

    assert "prominent blank-total" in said(without("c1o", "c0", "c3b", "c3c"))
    assert "blank-total" not in said(without("c1o", "c0", "c3b", "c3c", "c4b"))
    assert "warning blank-total" in said(without("c2", "c3b", "c3c"))
    assert "blank-total" not in said(without("c2", "c3b", "c3c", "c4b"))
    assert "blank-total" not in said(RISKS | {"c1o": 0})
    assert "blank-total" not in said(without("c1o") | {"bonds_long_6": M})
    columns = {name: [M, M] for name in RISKS} | {"c1o": [M, float("nan")]}
    with pytest.warns(rbcrules.RbcWarning, match="blank-total, row 1"):
        rbcrules.calculate_many(columns)


def test_columns_of_another_year_under_rules_that_were_not_named():
    with pytest.warns(rbcrules.RbcWarning, match="other-year"):
        rbcrules.calculate_many({"year": [2020], "c0": [M]})
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        rbcrules.calculate_many({"year": [2020], "c0": [M]}, "2020")
        rbcrules.calculate_many({"year": [rbcrules.select().year, None], "c0": [M, M]})


@pytest.mark.parametrize(
    ("changes", "codes"),
    [
        (["separate_account_surplus+=1e8"], ["rbc-amount"]),
        (["separate_account_surplus*=0.8", "bonds_long_2b+=1e8", "tac-=1e6"], []),
        (["ordinary_in_force_thousands+=1e6"], ["in-thousands"]),
        (["individual_term_nar+=1e9"], ["reclassified"]),
        (["individual_term_nar+=1e9", "ordinary_reserves-=1e9"], []),
        (["clo_2c+=1e8"], ["reclassified"]),
        (["clo_2c+=1e8", "bonds_long_2c+=1e8"], []),
    ],
)
def test_a_change_that_is_not_the_trade_that_it_reads_as(changes, codes):
    (company,) = rbcrules.read_companies(INSURER)
    assert [notice.code for notice in rbcrules.whatif(company, changes, "2026").notices] == codes


def test_solve_and_sweep_say_that_an_input_is_rbc(tmp_path):
    path = tmp_path / "company.toml"
    path.write_text("common_stock = 30_000_000\ntac = 100_000_000", encoding="utf-8")
    for command in (
        ("solve", path, "--target", "cal_ratio=250%", "--for", "common_stock"),
        ("sweep", path, "--vary", "common_stock=1e8,2e8"),
    ):
        assert "common_stock is an amount of RBC, not the amount held" in words(*command)


def test_a_factor_typed_as_a_percentage(tmp_path):
    for new, is_doubted in (("0.38", False), ("0.39", True)):  # 25 times 0.01523 is 0.38075
        body = edit("change", "factor", "bond_factor_2b", old="0.01523", new=new)
        path = write(body, page="LR002", path=tmp_path / "mine.toml")
        assert bool(run_json("check", path)["cautions"]) == is_doubted
        swept = words("sweep", INSURER, "--vary", f"bond_factor_2b={new},2")
        assert ("A factor is a fraction" in swept) == is_doubted
    assert "is 150%" in words("sweep", INSURER, "--vary", "longevity_tiers.1=1.5,2")


def test_a_toml_file_in_the_way_is_not_called_a_broken_csv(tmp_path):
    path = tmp_path / "company.toml"
    path.write_text('company = "Alder"\nnote = """\nkept\n"""\n', encoding="utf-8")
    assert "not a blank template" in refusal("template", "-o", path, "--format", "csv")
