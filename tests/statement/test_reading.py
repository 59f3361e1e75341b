"""Invented statements, printed in several ways, give the figures that were put in them."""

from functools import cache
from io import BytesIO

import pytest
from pypdf import PdfWriter

from rbcrules.inputs.statement.reading import read_pdf
from tests.support.statement_pdf import Row, Sheet, Style, pdf_bytes
from tests.support.statements import EXAMPLE, NAME, investment_schedule, line, page, statement

M = 1_000_000


def read(sheets, style=Style()):  # noqa: B008
    return read_pdf(BytesIO(pdf_bytes(sheets, style)))


def amounts(read):
    return {name: origin.amount for name, origin in read.origins.items()}


@cache
def plain(year=2025, further=True):
    return read(statement(year, further=further))


def test_each_table_gives_its_amounts():
    assert plain()[:3] == (NAME, "00123", 2025)
    assert not plain().notices
    expected = {
        "bonds_long_2b": 688_123_456,
        "bonds_long_5c": 950,
        "bonds_long_1b": 0,
        "bonds_short_1a": 30 * M,
        "mortgages_commercial_cm2_value": 333_000_111,
        "mortgages_residential_other_value": 150 * M,
        "mortgages_overdue_residential_other_value": 3 * M,
        "mortgages_foreclosure_residential_other_value": 2 * M,
        "real_estate_investment_value": 40 * M,
        "real_estate_investment_encumbrances": 15 * M,
        "ba_real_estate_value": 17 * M,
        "residual_tranches_value": 12 * M,
        "rated_surplus_notes_1_value": 14 * M,
        "ba_other_value": 19 * M,
        "cash_value": -1_500_000,
        "premium_notes_value": 25_000,
        "capital_and_surplus": 500 * M,
        "dividends_apportioned": 8 * M,
        "dividends_not_apportioned": 2 * M,
        "industrial_reserves": 10 * M,
        "ordinary_reserves": 1200 * M,
        "credit_reserves": 0,
        "group_reserves": 80 * M,
        "ordinary_in_force_thousands": 19_000_000,
        "group_fegli_in_force_thousands": 200_000,
        "individual_modco_ceded": 15 * M,
        "individual_term_nar": 8900 * M,
        "group_flexible_nar": 240 * M,
        "annuity_considerations": (410 - 30) * M,
        "deferred_tax_assets_11a_value": 2 * M,
        "deferred_tax_assets_11b_value": 29 * M,
        "filed_acl": 55 * M,
        "tac_prior_1": 540 * M,
        "tac_prior_2": 525 * M,
        "acl_prior_3": 48 * M,
        "acl_prior_4": 46 * M,
    }
    assert {name: amounts(plain())[name] for name in expected} == expected


@pytest.mark.parametrize(
    ("name", "amount", "reason"),
    [
        ("common_stock_beta", 1.2, "0.1896"),
        ("short_term_investments_value", (32 - 30) * M, "30,000,000"),
        ("cash_equivalents_value", (64 - 50) * M, "exempt money market"),
        ("collateral_loans_partnerships_value", 21 * M, "residual tranches"),
        ("mortgage_collateral_loans_value", 0, "13,000,000 there is already among"),
        ("derivative_collateral_pledged_value", (2 + 4) * M, "speaks of derivatives"),
        ("non_controlled_assets_value", (12 + 4 + 3 + 9 - 6) * M, "Less 6,000,000"),
        ("ba_mortgages_cm2_value", 15 * M, "covenants"),
        ("ba_mortgages_cm3_value", 5 * M, "covenants"),
        ("annuity_considerations", 380 * M, "30,000,000 of separate account premiums"),
    ],
)
def test_a_judgement_is_said_beside_its_amount(name, amount, reason):
    assert plain().origins[name].amount == amount
    assert reason in plain().origins[name].judgement


def test_an_amount_records_its_page_line_and_column():
    assert plain().origins["bonds_long_2b"] == (
        "Asset Valuation Reserve, Default Component, page 30 (PDF page 12), line 3.2, column 1",
        688_123_456,
        "",
    )


@pytest.mark.parametrize(("year", "number"), [(2021, 83), (2023, 96), (2025, 102)])
def test_each_numbering_of_the_equity_component(year, number):
    origin = plain(year).origins["ba_other_value"]
    assert origin.amount == 19 * M
    assert f"line {number}, column 1" in origin.place


def test_before_2021_bonds_are_in_six_classes():
    found = amounts(plain(2019))
    assert found["bonds_long_2"] == 515 * M + 688_123_456 + 240 * M
    assert "bonds_long_2b" not in found
    assert "no statement for 2019" in plain(2019).notices[0].message


def test_an_earlier_question_10_is_not_taken_for_the_mortality_categories():
    assert not [name for name in amounts(plain(2023)) if name.endswith(("_nar", "modco_ceded"))]


@pytest.mark.parametrize(("year", "further"), [(2023, False), (2025, True)])
@pytest.mark.parametrize(
    "style",
    [
        Style(nil="0", font="Courier", size=6, margin=20, wrap=45),
        Style(font="Times-Roman", size=7.5, margin=30, leaders=False, sideways_number=False),
        Style(size=6, wrap=30, turned=True),
        Style(by_column=True, nil="0", margin=70),
        Style(nil="—", brackets=False, full_stops=False, ligatures=True, leaders=False),
        Style(font="Courier", size=6, wrap=28, nil="0", amounts_first=True, full_stops=False),
    ],
)
def test_other_software_gives_the_same(year, further, style):
    assert read(statement(year, further=further), style) == plain(year, further)


def test_text_that_is_drawn_a_letter_at_a_time():
    style = Style(font="Courier", size=6, by_letter=True, leaders=False)
    assert read(statement(further=False), style) == plain(further=False)


def test_extra_pages_and_a_stamp_change_nothing():
    sheets = statement()
    page(sheets, "34").stamp = "NONE"
    accounts = Sheet("2", ["ASSETS"], [], [Row("9", "Receivables for securities", [7])])
    accounts.heading = f"ANNUAL STATEMENT FOR THE YEAR 2025 OF THE SEPARATE ACCOUNTS OF {NAME}"
    extra = [None, investment_schedule(), *sheets, page(sheets, "30"), accounts]
    assert amounts(read(extra)) == amounts(plain())


def test_lines_that_have_moved_are_followed_by_their_captions():
    sheets = statement()
    for row in page(sheets, "35").rows:
        row.number = row.number and str(int(row.number) + 2)
    moved = read(sheets)
    assert amounts(moved) == amounts(plain())
    assert "line 104," in moved.origins["ba_other_value"].place


def test_a_component_that_is_stamped_none_is_zero_and_is_held_against_the_assets():
    sheets = [sheet for sheet in statement() if sheet.number not in ("33", "34", "35")]
    sheets.append(Sheet("33", ["Asset Valuation Reserve - Equity Component", "N O N E"], [], []))
    found = read(sheets)
    assert amounts(found)["common_stock_public_value"] == 0
    assert found.notices[0].severity == "prominent"
    assert "59,000,000 of common stock" in found.notices[0].message


def none_page(*names):
    return Sheet("36, 37", [row for name in names for row in (name, "N O N E")], [], [])


def test_none_stands_only_for_the_table_that_it_names():
    others = none_page("Replications (Synthetic) Assets", "Schedule T - Part 2", "Exhibit 5A")
    sheets = [sheet for sheet in statement() if sheet.number not in ("2", "12", "49")]
    assert not {"cash_value", "life_premiums", "group_reserves"} & {
        *read([*sheets, others]).origins
    }
    named = none_page("Schedule T - Premiums and Annuity Considerations")
    assert amounts(read([*sheets, named]))["life_premiums"] == 0


def test_a_section_of_exhibit_5_that_is_left_out_is_zero():
    sheets = statement()
    page(sheets, "12").rows[4:6] = []
    total = line(sheets, "12", "9999999").cells
    total[1], total[3] = total[1] - 30 * M, total[3] - 30 * M
    assert amounts(read(sheets))["supplemental_contract_reserves"] == 0


def test_a_note_that_is_in_thousands_is_not_taken():
    sheets = statement()
    for row in page(sheets, "19.9").rows:
        row.cells = [cell // 1000 for cell in row.cells]
    assert "deferred_tax_assets_11b_value" not in read(sheets).origins


def test_short_term_mortgages_are_in_no_category():
    sheets = statement(2023)
    for number in ("59", "60"):
        line(sheets, "32", number).cells[0] += 2 * M
    found = read(sheets).origins
    assert found["mortgages_commercial_cm2_value"].amount == 333_000_111
    assert "mortgages of 2,000,000" in found["short_term_investments_value"].judgement


def test_what_an_absent_page_holds_is_not_zero():
    found = amounts(read([sheet for sheet in statement() if sheet.number not in ("12", "49")]))
    assert not {"life_premiums", "ordinary_reserves", "ordinary_in_force_thousands"} & set(found)


def test_a_year_with_no_filed_acl_is_left_out():
    sheets = statement()
    line(sheets, "22", "31").cells[3] = 0
    assert {"tac_prior_3", "acl_prior_3"} == set(amounts(plain())) - set(amounts(read(sheets)))


def test_a_minor_table_that_is_not_recognised_is_left_out_with_a_notice():
    sheets = statement()
    line(sheets, "20", "26.25").caption = "Lent to friends"
    found = read(sheets)
    assert "non_controlled_assets_value" not in found.origins
    assert "General Interrogatories Part 1" in found.notices[0].message


def test_wrong_bookmarks_and_a_password_for_editing_only_change_nothing():
    writer, file = PdfWriter(clone_from=EXAMPLE), BytesIO()
    writer.add_outline_item(title="Assets", page_number=1)
    writer.add_outline_item(title="Notes to Financial Statements", page_number=2)
    writer.add_outline_item(title="Asset Valuation Reserve", page_number=10)
    writer.encrypt("", "owner", algorithm="RC4-128")
    writer.write(file)
    assert read_pdf(file) == plain()
