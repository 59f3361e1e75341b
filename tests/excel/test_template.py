"""The template, filled in, reads straight back."""

import csv
import shutil
from pathlib import Path

import openpyxl
import pytest

import rbcrules
from rbcrules.rules.model.index import index_of
from tests.excel.companies import BONDHOLDER
from tests.support.commands import INSURER, run
from tests.support.notices import codes
from tests.support.workbooks import fill_template, insurer, typed

RELEASED = Path(__file__).parents[1] / "released" / "1.0" / "filled-template.xlsx"
RULES = ["--rules=2024", "--rules=2026", "--rules=2025+2025-longevity-reinsurance"]
RULES += ["--rules=2025+sketch-longevity-tar", "--rules=2025+sketch-longevity-pv-benefits"]
RULES += ["--rules=2021+2022-mortality-option-1"]


@pytest.fixture(scope="module")
def blank(tmp_path_factory):
    path = tmp_path_factory.mktemp("template") / "blank.xlsx"
    assert run("template", *RULES, "-o", path).exit_code == 0
    return path


@pytest.fixture(scope="module")
def rows(blank):
    """By name: the cells from Page to Value."""
    sheets = (sheet for sheet in openpyxl.load_workbook(blank) if sheet["H3"].value == "Name")
    listed = [row for sheet in sheets for row in sheet.iter_rows(min_row=4) if row[7].value]
    assert len(listed) == len({row[7].value for row in listed})
    return {row[7].value: row for row in listed}


def test_a_filled_workbook_is_the_same_company(blank, tmp_path):
    assert fill_template(blank, tmp_path / "filled.xlsx", insurer()) == []
    (company,) = rbcrules.read_companies(tmp_path / "filled.xlsx")
    assert dict(company) == insurer()
    assert dict(rbcrules.calculate(company)) == dict(rbcrules.calculate(insurer()))


def test_statement_values_filed_amounts_and_every_schedule_read_back(blank, tmp_path):
    assert fill_template(blank, tmp_path / "mixed.xlsx", BONDHOLDER) == []
    (company,) = rbcrules.read_companies(tmp_path / "mixed.xlsx")
    assert dict(company) == BONDHOLDER
    assert codes(company) == ["schedule-read"]
    asked = {field.schedule for field in index_of(rbcrules.select("latest")).entered_fields()}
    assert set(company.schedules) == asked


def test_statement_values_and_filed_amounts_are_on_different_sheets(rows):
    def place(name):
        return rows[name][0].parent.title, rows[name][1].value, rows[name][5].value

    assert place("mortgages_residential_other_value") == ("LR004", "2", "Dollars")
    assert place("mortgages_residential_other") == ("LR030", "20", "Dollars of RBC")
    assert place("primary_security_shortfall")[2] == "Dollars"
    assert place("common_stock_public_value")[1] == "~16"


def test_a_long_list_of_choices_is_offered_from_a_hidden_sheet(blank):
    book = openpyxl.load_workbook(blank)
    rules = book["Concentrations"].data_validations.dataValidation
    (source,) = (rule.formula1 for rule in rules if "B4" in rule)
    sheet, cells = source.split("!")
    offered = [cell.value for (cell,) in book[sheet.strip("'")][cells.replace("$", "")]]
    field = index_of(rbcrules.select("2024")).fields["concentrations.asset_class"]
    assert offered == list(field.choices) and book[sheet.strip("'")].sheet_state == "hidden"


def test_a_filled_csv_is_the_same_company_less_its_schedules(tmp_path):
    path, company = tmp_path / "company.csv", insurer()
    run("template", *RULES, "-o", path)
    with path.open(encoding="utf-8-sig", newline="") as file:
        header, *table = csv.reader(file)
    assert any("--schedule treaties=FILE" in row[3] for row in table)
    with path.open("w", encoding="utf-8", newline="") as file:
        filled = ([*row[:-1], typed(company.get(row[-2]))] for row in table)
        csv.writer(file).writerows([header, *filled])
    amounts = {name: value for name, value in company.items() if not isinstance(value, list)}
    assert dict(rbcrules.read_companies(path)[0]) == amounts


def test_the_company_sheet_is_enough_for_a_first_answer(blank, rows, tmp_path):
    first = [name for name, row in rows.items() if row[6].value == "First answer"]
    totals = {**dict.fromkeys(first, 0), "c1o": 300, "c2": 400, "tac": 1030}
    assert len(totals) == 10
    fill_template(blank, tmp_path / "totals.xlsx", totals)
    result = rbcrules.calculate(rbcrules.read_companies(tmp_path / "totals.xlsx")[0])
    assert result["acl"] == 258  # half of 500 after covariance and 3% for operational risk


def test_the_holdings_sheet_reads_straight_back(blank, tmp_path):
    bonds = [
        {"cusip": "012345AA1", "designation": "2.B", "value": 70, "short_term": True},
        {"designation": "6", "value": 30, "issuer": "Invented Co"},
    ]
    assert fill_template(blank, tmp_path / "bonds.xlsx", {"holdings": bonds}) == []
    (company,) = rbcrules.read_companies(tmp_path / "bonds.xlsx")
    assert company["holdings"] == bonds
    book = openpyxl.load_workbook(blank)
    assert book["Holdings"]["A4"].number_format == "@" and "Issuers" not in book
    linked = {row[0].value for row in book["Read me"].iter_rows() if row[0].hyperlink}
    assert linked == {
        sheet.title for sheet in book.worksheets[1:] if sheet.sheet_state == "visible"
    }


@pytest.mark.parametrize(
    ("option", "sheets"), [("--totals", []), ("--page=lr002", ["LR002", "Holdings", "Treaties"])]
)
def test_a_smaller_template(tmp_path, option, sheets):
    for _ in range(2):
        assert run("template", option, "-o", tmp_path / "small.xlsx").exit_code == 0
    assert openpyxl.load_workbook(tmp_path / "small.xlsx").sheetnames == [
        "Read me",
        "Company",
        *sheets,
    ]


def test_filed_totals_are_tied_out(blank, tmp_path):
    fill_template(blank, tmp_path / "tied.xlsx", {**insurer(), "c1o_pretax": 1})
    with pytest.raises(rbcrules.RbcError, match=r"cell I\d+: c1o_pretax .* is given as 1,"):
        rbcrules.calculate(rbcrules.read_companies(tmp_path / "tied.xlsx")[0])


@pytest.mark.parametrize(
    ("name", "needed_by"),
    [
        ("ordinary_reserves", "All"),
        ("ordinary_reserves", "All"),
        ("clo_1a", "Only 2026 (or its detail)"),
        ("longevity_reinsurance_benefits", "Only 2025-longevity-reinsurance"),
        ("group_flexible_nar", "All but 2021+2022-mortality-option-1"),
        ("acl", "Optional"),
    ],
)
def test_each_input_says_who_needs_it(rows, name, needed_by):
    assert rows[name][6].value == needed_by


def test_codes_and_line_numbers_are_text_and_flags_have_a_list(rows):
    assert rows["naic_code"][8].number_format == rows["bonds_long_1a"][1].number_format == "@"
    assert rows["bonds_long_1a"][1].value == "2.1"
    cell = rows["fraternal"][8]
    rules = cell.parent.data_validations.dataValidation
    assert [rule.formula1 for rule in rules if cell.coordinate in rule] == ['"Yes,No"']


def test_a_filled_template_is_never_written_over(blank, tmp_path):
    filled, empty = (shutil.copy(source, tmp_path) for source in (RELEASED, blank))
    refused = run("template", "-o", filled, exit_code=2)
    assert refused.exit_code == 2 and "already holds a company's figures" in refused.stderr
    assert Path(filled).read_bytes() == RELEASED.read_bytes()
    assert run("template", *RULES, "-o", empty).exit_code == 0
    assert Path(empty).read_bytes() == blank.read_bytes()


def test_the_workbook_command_saves_formulas_with_their_values(tmp_path):
    path = tmp_path / "rbc.xlsx"
    assert run("workbook", INSURER, "2025", "+2025-13-L", "-o", path).exit_code == 0
    formulas, values = (
        openpyxl.load_workbook(path, read_only=True, data_only=saved) for saved in (False, True)
    )
    assert formulas.sheetnames[:3] == ["Summary", "Inputs", "Factors"]
    assert "'B LR031'!" in formulas["Summary"]["C5"].value
    assert values["Summary"]["C5"].value == rbcrules.calculate(insurer(), "2025+2025-13-L")["acl"]
    formulas.close()
    values.close()
