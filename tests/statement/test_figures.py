"""The further tables give figures for estimates. One that cannot be read costs only itself."""

import pytest

from tests.statement.test_reading import M, amounts, none_page, plain, read
from tests.support.statement_figures import NOTE_32, NOTES
from tests.support.statement_pdf import Row, Sheet
from tests.support.statements import line, page, statement


def millions(found):
    return {name: origin.amount / M for name, origin in found.figures.items() if origin.amount}


def without(*numbers):
    return [sheet for sheet in statement() if sheet.number not in numbers]


def test_each_table_gives_its_figures():
    assert not plain().unread
    assert millions(plain()) == {
        "invested_assets": 5332.624534, "policy_loans": 70, "admitted_assets": 5754,
        "derivatives_and_receivables": 7 + 5,
        "annuities": 2810, "indexed_annuities": 800, "payout_annuities": 260, "other_annuities": 10,
        "health_claim_reserves": 6, "health_premiums_earned": 11, "fhlb_advances": 60,
        "collateral_loans_real_estate": 6, "collateral_loans_mortgages": 13,
        "collateral_loans_partnerships": 21, "collateral_loans_total": 40,
        "individual_low": 1200 + 210, "individual_medium": 900, "individual_high": 800,
        "individual_net": 2510, "group_low": 160, "group_high": 140, "group_net": 300,
        "deposit_low": 60, "deposit_high": 20, "deposit_net": 80,
        "guaranteed_separate_net": 50, "nonguaranteed_separate_mva": 20, "separate_premiums": 30,
        "modco_assumed_life": 40, "modco_assumed_separate": 10, "modco_ceded_life": 15,
        "modco_ceded_separate": 30, "withheld_schedule_s": 645, "reserve_credit": 910 + 3,
        "authorized_credit_life": 290, "authorized_withheld_life": 45, "reciprocal_credit_life": 20,
        "authorized_credit_health": 3,
        "ceded_bonds_long_1a": 150 + 15, "ceded_bonds_long_1g": 130, "ceded_bonds_long_2a": 90,
        "ceded_bonds_long_2b": 110, "ceded_bonds_long_3b": 10,
        "ceded_mortgages_residential_other_value": 25, "ceded_mortgages_commercial_cm1_value": 60,
        "ceded_mortgages_commercial_cm2_value": 55, "ceded_residual_tranches_value": 3,
        "ceded_ba_other_value": 7, "ceded_cash_value": 5, "ceded_total": 660,
        "assumed_bonds_long_1g": 25, "assumed_bonds_long_2b": 15, "assumed_total": 40,
        "clo_naic_1": 180 + 20, "clo_naic_2": 40, "clo_naic_3": 9, "c3_phase_1": 1 / M,
    }  # fmt: skip
    for name in ("c3_phase_2", "modco_assumed_health", "ceded_bonds_long_6"):
        assert plain().figures[name].amount == 0
    assert plain().figures["group_high"].place.startswith("Note 32B, page 19.21 (PDF page")


def test_an_earlier_year_gives_a_ceiling_for_clos():
    assert not plain(2023).unread
    assert millions(plain(2023))["structured_total"] == 520
    assert not {"clo_naic_1", "ceded_total", "collateral_loans_total"} & set(plain(2023).figures)


def test_part_8_is_named_by_the_inputs_that_it_mirrors():
    ceded = {name[6:] for name in plain().figures if name.startswith("ceded_")}
    assert ceded - set(plain().origins) == {"total"}


def test_the_memos_are_of_the_general_account():
    sheets = statement()
    for number in ("4599999", "9999999"):
        line(sheets, "45", number).cells[12] = 2 * M
    found = amounts(read(sheets))
    assert found["modco_reserves_ceded"] == (15 + 2) * M
    assert (found["funds_withheld_assets"], found["modco_assets"]) == (645 * M, 15 * M)


@pytest.mark.parametrize(("separate", "life"), [(410, 215), (500, 125), (700, 0)])
def test_separate_account_premiums_come_off_annuities_and_then_life(separate, life):
    sheets = statement()
    line(sheets, "19.24", "(1)").cells = [0, 0, 0, separate * M, separate * M]
    found = amounts(read(sheets))
    assert (found["annuity_considerations"], found["life_premiums"]) == (0, life * M)


def test_a_table_that_does_not_add_up_or_is_not_recognised_gives_nothing():
    sheets = statement()
    spoilt = {
        "Assets": ("2", "14", 2),
        "Analysis of Increase in Reserves": ("7.4", "15", 5),
        "Exhibit 6": ("14", "15", 0),
        "Note 5L(2)": ("19.4", "", 0),
        "Note 5S": ("19.5", "a.", 1),
        "Note 32": ("19.22", "e.", 0),
        "Note 35B": ("19.24", "(1)", 1),
        "Schedule H Part 1": ("38", "2", 0),
        "Schedule S Part 1 Section 1": ("41", "1199999", 11),
        "Schedule S Part 3 Section 1": ("44", "1099999", 8),
        "Schedule S Part 8": ("50", "2.7", 7),
        "Schedule D Part 1A": ("SI11", "37.1", 6),
    }
    for *where, column in spoilt.values():
        line(sheets, *where).cells[column] += 20 * M
    line(sheets, "15", "5").caption += "0"
    page(sheets, "45").columns.reverse()
    found = read([sheet for sheet in sheets if sheet.number != "59"])
    assert found.unread == dict.fromkeys([*spoilt, "Exhibit 7"], "it does not add up") | {
        "Schedule S Part 3 Section 2": "its layout is not recognised",
        "Supplemental Interrogatories": "it was not found in the PDF",
    }
    assert set(found.figures) == {"modco_assumed_health"}
    assert not found.notices
    assert found.origins["annuity_considerations"].amount == 410 * M
    assert "All direct premiums" in found.origins["annuity_considerations"].judgement


@pytest.mark.parametrize(("more", "is_read"), [(80_000, True), (80_001, False)])
def test_a_note_may_be_out_by_a_thousandth(more, is_read):
    sheets = statement()
    line(sheets, "19.22", "e.").cells[0] += more
    assert ("deposit_net" in read(sheets).figures) == is_read


def test_none_and_not_applicable_are_zero():
    headings = [
        "B. Group Annuities - Not Applicable",
        "35. Separate Accounts - None",
        "S. Aggregate Collateral Loans by Qualifying Investment Collateral",
        "Not applicable.",
    ]
    sheets = without("7.4", "14", "19.5", "19.21", "19.24", "45", *map(str, range(50, 55)))
    sheets += [
        Sheet("19.30", [NOTES, NOTE_32], [], [Row("", heading) for heading in headings]),
        none_page(
            "Analysis of Increase in Reserves - Group Annuities",
            "Exhibit 6 - Aggregate Reserves for A&H Contracts",
            "Schedule S - Part 3 - Section 2",
            "Schedule S - Part 8",
        ),
    ]
    found = read(sheets)
    assert not found.unread
    assert found.figures.keys() == plain().figures.keys()
    assert millions(found)["annuities"] == 2510
    gone = {"group_net", "separate_premiums", "ceded_total", "collateral_loans_total"}
    assert gone.isdisjoint(millions(found))


def test_an_answer_that_is_neither_yes_nor_no_is_unknown():
    sheets = statement()
    line(sheets, "59", "24").cells = ["SEE EXPLANATION"]
    assert set(plain().figures) - set(read(sheets).figures) == {"c3_phase_2"}


def test_note_32_in_thousands_is_not_taken():
    sheets = statement()
    for row in (row for number in ("19.20", "19.21", "19.22") for row in page(sheets, number).rows):
        row.cells = [cell // 1000 for cell in row.cells]
    assert read(sheets).unread == {"Note 32": "it is not in dollars"}


@pytest.mark.parametrize(
    ("outside", "expected"),
    [
        (27 * M + 50, (0, 21, 0)),
        (27 * M - 50, (0, 21, 0)),
        (40 * M, (0, 21, 13)),
        (30 * M, (3, 21, None)),
        (27 * M - 51, (26.999949, None, None)),
    ],
)
def test_collateral_loans_by_kind_are_those_that_the_avr_leaves_out(outside, expected):
    sheets = statement()
    for number in ("8", "12"):
        cells = line(sheets, "2", number).cells
        cells[0] = cells[2] = cells[0] + outside - 27 * M
    found = {name: amount / M for name, amount in amounts(read(sheets)).items()}
    names = "ba_collateral_loans", "collateral_loans_partnerships", "mortgage_collateral_loans"
    assert tuple(found.get(f"{name}_value") for name in names) == expected


def test_before_note_5s_collateral_loans_have_no_kind():
    origin = plain(2023).origins["ba_collateral_loans_value"]
    assert origin.amount == 27 * M
    assert "no line for collateral loans" in origin.judgement


def test_schedule_ba_stock_has_a_beta_of_its_own():
    sheets = statement()
    public, private = line(sheets, "35", "65").cells, line(sheets, "35", "66").cells
    public[0], private[0], public[8] = private[0], 0, "0.1264"
    found = amounts(read(sheets))
    assert (found["common_stock_beta"], found["ba_common_stock_beta"]) == (1.2, 0.8)


@pytest.mark.parametrize(("term", "raised"), [(12_290, 0), (12_300, 10), (12_400, 110)])
def test_categories_that_leave_out_modco_raise_the_total_to_their_sum(term, raised):
    """The total is 19,025 in force, less 1,210 of reserves and 25 of modco. 5,500 is flexible."""
    sheets = statement()
    line(sheets, "21", "10.09").cells = [(term + 100) * M]
    line(sheets, "21", "10.14").cells = [term * M]
    origin = read(sheets).origins["individual_modco_ceded"]
    assert origin.amount == (15 + raised) * M
    assert ("The statement has 15,000,000" in origin.judgement) == bool(raised)


def test_categories_that_count_modco_leave_the_total_alone():
    sheets = statement(further=False)
    for number, amount in ("10.09", 12_525), ("10.12", 25), ("10.13", 125), ("10.14", 12_400):
        line(sheets, "21", number).cells = [amount * M]
    assert amounts(read(sheets))["individual_modco_ceded"] == 15 * M
