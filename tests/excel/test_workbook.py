"""LibreOffice works every formula afresh, and has to agree with the engine."""

from io import BytesIO

import pytest
from openpyxl import load_workbook

import rbcrules
from rbcrules.documents.excel.workbook import workbook_sheets
from renderers.spreadsheet.sheets import workbook_bytes
from tests.excel.cases import AGREEING, BOND_YEARS, OTHERS, SHIPPED, STOPPED, shipped_cases
from tests.excel.companies import BONDHOLDER, BONDS, TOTALS
from tests.support.workbook_cases import expected, recalculated
from tests.support.workbooks import address_of, differences, results_of, rows_of, stale_values


@pytest.fixture(scope="module")
def agreeing():
    return AGREEING | shipped_cases()


@pytest.fixture(scope="module")
def worked(agreeing, tmp_path_factory):
    folder = tmp_path_factory.mktemp("workbooks")
    return recalculated(agreeing | STOPPED | OTHERS, folder, styled=["a trend test"])


@pytest.mark.parametrize("name", [*SHIPPED, *AGREEING])
def test_every_line_agrees_with_the_engine(worked, agreeing, name):
    book = worked[name][1]
    summary = rows_of(book["Summary"])
    assert 3 not in summary, summary[3]
    for (column, label), result in zip(summary[4].items(), expected(agreeing[name]), strict=True):
        assert differences(book, label.rpartition("\n")[0], result) == []
        assert summary[5][column] == pytest.approx(result["acl"], abs=1)


@pytest.mark.parametrize(
    "name", [*SHIPPED[:3], *(name for name, case in AGREEING.items() if case.is_as_written)]
)
def test_every_saved_value_is_what_its_formula_comes_to(worked, name):
    assert stale_values(*worked[name]) == []


@pytest.mark.parametrize("name", STOPPED)
def test_what_the_engine_refuses_stops_the_workbook(worked, name):
    with pytest.raises(rbcrules.RbcError):
        expected(STOPPED[name])
    book = worked[name][1]
    assert book["Summary"]["A3"].startswith("No figures can be shown")
    assert (
        next(cells["A3"] for sheet, cells in book.items() if sheet.endswith("LR031"))
        == book["Summary"]["A3"]
    )
    assert book["Summary"]["B5"] == "n/a"


def test_a_name_that_looks_like_a_formula_stays_text(worked):
    assert worked["a trend test"][1]["Summary"]["A1"] == TOTALS["company"]


def test_the_summary_shows_each_change_from_the_first_ruleset(worked):
    name = "a treaty added"
    rows, (base, other) = rows_of(worked[name][1]["Summary"]), expected(AGREEING[name])
    assert rows[6]["C"] == other["acl"] - base["acl"] != 0
    assert rows[11]["C"] == pytest.approx(100 * (other["rbc_ratio"] - base["rbc_ratio"]))
    assert rows[14] == {"A": "Action level", "B": "None", "C": "None"}


def test_a_hidden_input_says_which_total_to_clear(worked):
    inputs = worked["detail beneath a total"][1]["Inputs"]
    assert "first clear c1o" in inputs[address_of(inputs, "bonds_long_2a", "Note")]
    assert inputs[address_of(inputs, "c1o", "Problem")] == "Enter this or its detail, not both"


def test_rulesets_with_the_same_content_are_each_headed_as_asked_for():
    specs = ("2024", "2024+2024-24-L")
    sheets = workbook_sheets([rbcrules.calculate(TOTALS, spec) for spec in specs])
    summary = load_workbook(BytesIO(workbook_bytes(sheets))).worksheets[0]
    assert ("A\n2024", "B\n2024+2024-24-L") in [row[1:3] for row in summary.values]


def test_a_repeated_page_names_the_largest_first(worked):
    page = rows_of(worked["a row added"][1]["LR029-Z"])
    assert [page[5]["D"], page[6]["D"]] == ["alder", 13_000_000]
    assert [page[5]["E"], page[6]["E"]] == ["1234*A", 5_000_001]


def test_tax_follows_at_the_filed_rate(worked):
    # Half of 1.03 times the covariance of 168,500,000 (200,000,000 less 15.75%) and 50,000,000.
    acl = 0.515 * (168.5e6**2 + 50e6**2) ** 0.5
    assert worked["tax follows an input"][1]["Summary"]["B5"] == pytest.approx(acl, abs=1)


def test_holdings_are_sums_that_can_be_typed_over(worked):
    saved, book = worked["a sum typed over"]
    assert "sums of the file's 4 rows" in saved["Holdings"]["A2"] and "Issuers" not in saved
    assert any("sums by line are on Holdings" in str(text) for text in saved["Summary"].values())
    more = {**BONDHOLDER, "holdings": [BONDS[0] | {"value": 8e7}, *BONDS[1:]]}
    for letter, result in zip("AB", results_of(more, BOND_YEARS, None), strict=True):
        assert [d for d in differences(book, letter, result) if d[1][0] == "LR002"] == []


def test_a_sum_that_has_not_followed_its_factor_says_so(worked):
    words = "A sum on Holdings has not followed a changed factor."
    assert words in worked["a factor in a sum"][1]["Summary"].values()
    assert words not in worked["holdings and loans"][1]["Summary"].values()


def test_a_row_that_a_fixed_sum_cannot_follow_stops_the_workbook(worked):
    book = worked["a row in a sum"][1]
    assert "marked on Odd loans" in book["Summary"]["A3"]
    assert "Undo the change to this row" in rows_of(book["Odd loans"])[5].values()


def test_a_split_amount_follows_the_lines_of_its_filing_year(worked):
    # 20,000,000 in force, less 2,000,000 with short rate terms.
    page = worked["a split of rules not shown follows"][1]["LR025"]
    assert page[address_of(page, "group_long_term_nar, group_long_term_nar_rbc", "(1)")] == 18e6


def test_an_estimate_is_marked_beside_the_filed_figure():
    sheets = workbook_sheets(results_of({**TOTALS, "filed_acl": 5e7}, ["2024", "2025"], None))
    summary = load_workbook(BytesIO(workbook_bytes(sheets[:1])), data_only=True).worksheets[0]
    rows = {row[0].value.strip(): row for row in reversed(list(summary.rows)) if row[0].value}
    for cell in (rows["Authorized Control Level RBC"][1], rows["Change"][2]):
        assert "est." in cell.number_format
    assert "est." not in rows["Total adjusted capital"][1].number_format
    assert rows["Action level"][1].value == "n/a"
    assert rows["Authorized Control Level RBC, as filed"][1].value == 5e7
