"""What happens to blanks, totals and strange names: for one company, and for many at once."""

import numpy as np
import pytest

import rbcrules
from tests.support.notices import codes, messages

M = 10**6
MORTGAGES = {"LR030:22:1": 200 * M}  # 168,500,000 after tax
STATEMENT = {"ordinary_in_force": 1_000 * M, "ordinary_reserves": 600 * M}
PLEDGED = {
    "treaty": "A",
    "direction": "ceded",
    "asset_class": "mortgages",
    "rbc": 30 * M,
    "risk_transferred": True,
    "pledged": True,
}
EXPOSURE = "2025+2025-longevity-reinsurance"


def among_others(company):
    """Enough companies of the same year to be worked as arrays. Ours is fourth."""
    year = {"year": company["year"]} if "year" in company else {}
    others = [{"company": f"Other {n}", "c0": M, "mortgages_farm": M, **year} for n in range(9)]
    return [*others[:3], {"company": "Ours", **company}, *others[3:]]


def as_columns(companies):
    names = dict.fromkeys(name for company in companies for name in company)
    return {name: [company.get(name, np.nan) for company in companies] for name in names}


def calculate(company, spec="2025", **options):
    """One company's result, having checked that a list and columns give the same."""
    alone = rbcrules.calculate(company, spec, **options)
    listed = rbcrules.calculate(among_others(company), spec, **options)[3]
    assert (dict(listed), listed.notices) == (dict(alone), alone.notices)
    if not company.keys() & {"treaties", "captives"}:
        outputs = ["acl", "c1o", "c1o_tax", "c2", "individual_nar", "group_nar", "tac"]
        many = rbcrules.calculate_many(as_columns(among_others(company)), spec, outputs, **options)
        found = [None if np.isnan(many[name][3]) else many[name][3] for name in outputs]
        assert found == [alone[name] for name in outputs]
    return alone


def refusal(company, spec="2025"):
    """The message for one company, having checked that a list and columns name its row."""
    with pytest.raises(rbcrules.RbcError, match=r"Ours|row 3") as listed:
        rbcrules.calculate(among_others(company), spec)
    assert "Other" not in str(listed.value)
    if "treaties" not in company:
        with pytest.raises(rbcrules.RbcError, match=r"row 3 \(Ours\)"):
            rbcrules.calculate_many(as_columns(among_others(company)), spec)
    with pytest.raises(rbcrules.RbcError) as alone:
        rbcrules.calculate(company, spec)
    return str(alone.value)


def test_a_blank_is_zero_and_blank_sections_are_named_in_one_notice():
    result = calculate(MORTGAGES)
    assert (result["c1o"], result["LR030:23:1"], result["c2"]) == (168_500_000, 0, 0)
    assert codes(result).count("assumed-zero") == 1
    assert "LR025" in messages(result, "assumed-zero")


@pytest.mark.parametrize(
    ("total", "unknown"),
    [
        ("c1o", ["c1o_pretax", "LR030:22:1", "tax_sensitivity_acl"]),
        ("c2", ["individual_nar", "longevity_rbc"]),
        ("individual_nar", ["ordinary_in_force"]),
        ("long_term_bonds_1", ["bonds_long_1a"]),
    ],
)
def test_a_total_alone_stands_in_and_its_detail_is_unknown(total, unknown):
    result = calculate({total: 80 * M})
    assert result[total] == 80 * M
    assert total in messages(result, "stand-in")
    assert [result[name] for name in unknown] == [None] * len(unknown)


def test_a_total_whose_detail_the_acl_needs_is_refused_with_what_to_add():
    assert "Add c1o_tax" in refusal({"c1o_pretax": 80 * M})
    assert calculate({"c1o_pretax": 80 * M, "c1o_tax": 15 * M})["c1o"] == 65 * M


def test_a_total_that_ties_within_rounding_gives_way_to_its_detail():
    result = calculate(MORTGAGES | {"c1o": 168_500_002})
    assert (result["c1o"], messages(result, "tie-out")) == (168_500_000, "")


def test_a_total_that_does_not_tie_is_refused_with_both_figures():
    message = refusal(MORTGAGES | {"c1o": 170 * M})
    assert "170,000,000" in message
    assert "168,500,000" in message


@pytest.mark.parametrize(("prefer", "c1o"), [("detail", 168_500_000), ("totals", 170 * M)])
def test_prefer_goes_on_with_a_notice(prefer, c1o):
    result = calculate(MORTGAGES | {"c1o": 170 * M}, prefer=prefer)
    assert result["c1o"] == c1o
    assert "168,500,000" in messages(result, "tie-out")


def test_under_other_rules_a_total_may_differ_from_its_detail():
    filed = STATEMENT | {"year": 2021, "individual_life_rbc": 892_000}
    result = calculate(filed)
    assert result["individual_life_rbc"] == 1_600_000
    assert "892,000" in messages(result, "tie-out")


def test_a_total_that_stands_in_is_not_replaced_by_a_proposals_new_inputs():
    result = calculate({"year": 2025, "c2": 80 * M, "longevity_reinsurance_benefits": M}, EXPOSURE)
    assert result["c2"] == 80 * M
    assert "c2" in messages(result, "masked")


@pytest.mark.parametrize("year", [2023, 2024])
def test_nar_totals_are_entered_cells_with_a_fallback_in_2023_and_2024(year):
    statement = STATEMENT | {"year": year, "group_in_force": 90 * M}
    entered = calculate(statement | {"individual_nar": 300 * M, "group_nar": 70 * M}, str(year))
    assert (entered["individual_nar"], entered["group_nar"]) == (300 * M, 70 * M)
    assert messages(entered, "tie-out") == ""
    derived = calculate(statement, str(year))
    assert (derived["individual_nar"], derived["group_nar"]) == (400 * M, 90 * M)


def test_reserves_alone_do_not_replace_a_nar_from_company_records():
    company = {"year": 2024, "individual_nar": 9_000 * M, "ordinary_reserves": 400 * M}
    assert calculate(company, "2024")["individual_nar"] == 9_000 * M
    assert "Add ordinary_in_force" in refusal(company)


@pytest.mark.parametrize(("year", "charge"), [("2021", 255_000), ("2025", 440_000)])
def test_fegli_is_not_detail_of_the_group_total(year, charge):
    result = calculate({"group_nar": 100 * M, "fegli_sgli_in_force": 100 * M}, year)
    assert (result["group_nar"], result["group_life_rbc"]) == (100 * M, charge)


def test_schedule_rows_are_the_detail_of_the_lines_that_they_feed():
    company = MORTGAGES | {"year": 2024, "treaties": [PLEDGED]}
    assert calculate(company, "2024")["LR030:36:1"] == 30 * M
    assert "30,000,000" in refusal(company | {"LR030:36:1": 25 * M}, "2024")
    later = calculate(company | {"LR030:36:1": 30 * M})
    assert later["LR030:36:1"] == 0
    assert "mortgage_reduction" in messages(later, "tie-out")


@pytest.mark.parametrize(
    ("total", "schedule"),
    [("c1o", {"treaties": [PLEDGED]}), ("tac", {"captives": [{"c2": M, "tac": 0}]})],
)
def test_a_higher_total_masks_schedule_rows(total, schedule):
    result = calculate({total: 80 * M} | schedule, "2024")
    assert result[total] == 80 * M
    assert "rows were not used" in messages(result, "masked")


def test_a_ceded_row_must_say_whether_it_is_pledged_only_where_that_matters():
    row = {name: value for name, value in PLEDGED.items() if name != "pledged"}
    company = MORTGAGES | {"year": 2024, "treaties": [row]}
    assert calculate(company, "2024")["c1o_pretax"] == 170 * M
    assert "pledged is blank" in refusal(company)


def test_a_stand_in_that_a_compared_proposal_would_change_is_never_a_quiet_no_change():
    listed = among_others({"c2": 80 * M})
    for compared in (
        rbcrules.compare(listed, "2025", EXPOSURE)[3],
        rbcrules.compare(listed[3], "2025", EXPOSURE),
    ):
        (alternative,) = compared.alternatives
        assert alternative.change["acl"] == 0
        assert alternative.notices[0].code == "masked"


def test_the_missing_inputs_of_a_proposal_are_named():
    result = calculate({"year": 2025, "annuity_reserves": 100 * M}, EXPOSURE)
    assert "longevity_reinsurance_benefits" in messages(result, "missing-input")


def test_a_value_that_only_other_rules_use_is_named():
    result = calculate({"bonds_long_1a": 100 * M, "clo_1a": 10 * M})
    assert "clo_1a" in messages(result, "unused-input")


@pytest.mark.parametrize(
    ("year", "lines", "spec", "carried"),
    [
        (2021, (115, 118, 119), "2024", {"LR031:1:1": M, "LR031:7:1": 2 * M}),
        (2024, (114, 117, 120, 121), "2021", {"LR031:3:1": 2 * M, "LR031:7:1": 2 * M}),
        (2024, (106, 108), "2021", {"LR031:27:1": 2 * M}),
    ],
)
def test_affiliate_amounts_are_carried_across_the_2023_change(year, lines, spec, carried):
    result = calculate({"year": year} | {f"LR030:{line}:1": M for line in lines}, spec)
    assert {address: result[address] for address in carried} == carried


def test_an_amount_that_cannot_be_carried_is_refused():
    assert "would drop out of the ACL" in refusal({"year": 2021, "LR025:20:2": 8 * M})


def test_a_typed_in_lr031_with_its_zeros_left_out_calculates_under_a_proposal():
    page = {23: 200 * M, 38: 20 * M, 42: 220 * M, 43: 40 * M, 44: 180 * M, 21: 100 * M}
    company = {"year": 2024} | {f"LR031:{line}:1": amount for line, amount in page.items()}
    # The square root of 180² + 100² + 2 x 0.5 x 180 x 100, in millions
    assert calculate(company, "2024+2025-13-L")["rbc_after_covariance"] == 245_764_115


def test_an_unknown_name_is_refused_with_the_nearest():
    for call, amount in (rbcrules.calculate, 1), (rbcrules.calculate_many, [1]):
        with pytest.raises(rbcrules.RbcError, match=r"(?s)anuity_reserves.*annuity_reserves"):
            call({"anuity_reserves": amount})


def test_a_cell_given_twice_is_refused():
    assert "twice" in refusal(MORTGAGES | {"mortgages_commercial_other": M})


def test_a_non_number_is_refused():
    assert "c1o" in refusal({"c1o": "plenty"})


def test_a_positive_stabilization_credit_is_refused():
    assert "zero or a negative" in refusal({"premium_stabilization_credit": M})


def test_a_bond_treaty_leaves_an_entered_size_adjustment_with_a_notice():
    treaty = PLEDGED | {"asset_class": "bonds"}
    result = calculate({"LR030:1:1": 90 * M, "LR030:18:1": 5 * M, "treaties": [treaty]}, "2024")
    assert (result["LR030:18:1"], result["c1o_pretax"]) == (5 * M, 65 * M)
    assert "stays as entered" in messages(result, "masked")


@pytest.mark.parametrize(
    ("company", "code", "words"),
    [
        ({"LR002:2.8:2": M, "bond_issuers": 40}, "masked", "no size factor is applied"),
        ({"LR030:36:1": M}, "cross-check", "is negative"),
        ({"fraternal": True, "group_nar": M}, "cross-check", "fraternal"),
        ({"individual_nar": M, "individual_term_nar": 2 * M}, "negative-input", "LR025"),
        ({"individual_nar": M}, "evidence", "individual_permanent_tiers"),
        ({"c0": M}, "not-modelled", "2024-24-L"),
    ],
)
def test_a_doubtful_figure_has_a_notice(company, code, words):
    assert words in messages(calculate(company), code)
