"""`import` writes a company file that reads back the same, and says what it lacks."""

import csv
import json
import sys
from functools import cache

import attrs
import openpyxl
import pytest

import rbcrules
from rbcrules.commands.shared.progress import reading_progress
from rbcrules.errors import OutputError
from rbcrules.inputs.company.gaps import gaps
from rbcrules.inputs.company.vocabulary import vocabulary
from rbcrules.inputs.statement.layout import YEARS, tables
from renderers.company_files import COMPANY_FORMATS, company_bytes
from tests.support.commands import refusal, run, run_json, words
from tests.support.statement_pdf import pdf_bytes
from tests.support.statements import EXAMPLE, FILED_TAC, statement

PLACE = "Default Component, page 30 (PDF page 12), line 3.2, column 1"


@cache
def example():
    return rbcrules.read_statement(EXAMPLE)


@cache
def as_read():
    return rbcrules.read_statement(EXAMPLE, estimates=False)


def lacking(company):
    return next(notice for notice in company.notices if notice.code == "not-in-statement")


@pytest.mark.parametrize("format", COMPANY_FORMATS)
def test_a_written_file_reads_back_with_its_origins(tmp_path, format):
    path = tmp_path / f"company.{format}"
    said = words("import", EXAMPLE, "-o", path)
    assert "Filed 1,038% (CAL 519%)" in said
    assert "1. The RBC on modco and funds withheld assets, by treaty: LR045 to LR048" in said
    (company,) = rbcrules.read_companies(path)
    assert dict(company) == dict(example())
    assert company.origins == example().origins
    assert company.notices == example().notices
    assert PLACE in words("explain", path, "bonds_long_2b")
    assert "Our judgement: Less 30,000,000" in words("explain", path, "annuity_considerations")


@pytest.mark.parametrize("beta", ["1.2", "1,2"])
def test_a_csv_that_is_saved_with_semicolons_keeps_its_origins(tmp_path, beta):
    rows = csv.reader(company_bytes(example(), "csv").decode("utf-8-sig").splitlines())
    with (path := tmp_path / "company.csv").open("w", encoding="utf-8", newline="") as file:
        for row in rows:
            is_beta = "common_stock_beta" in row
            cells = [beta if is_beta and cell == "1.2" else cell for cell in row]
            csv.writer(file, delimiter=";").writerow(cells)
    assert rbcrules.read_companies(path)[0].origins == example().origins


def test_amounts_are_flat_keys():
    written = json.loads(run("import", EXAMPLE, "--format", "json").stdout)
    assert (written["bonds_long_2b"], written["filed_tac"]) == (688_123_456, FILED_TAC)
    assert rbcrules.calculate(written).company.origins == example().origins


@pytest.mark.parametrize("year", range(2019, 2027))
def test_each_years_statement_calculates_and_gives_the_filed_capital(tmp_path, year):
    (path := tmp_path / "statement").write_bytes(pdf_bytes(statement(year, further=False)))
    (result,) = run_json("calc", path)["results"]
    assert result["values"]["tac"] == 500e6 + 66e6 + (8e6 + 2e6) / 2 == FILED_TAC


def test_a_statement_is_in_dollars_and_takes_schedules_beside_it():
    treaty = {"direction": "ceded", "asset_class": "bonds", "rbc": 2000}
    (company,) = rbcrules.read_companies(EXAMPLE, units="thousands", treaties=[treaty])
    assert company["bonds_long_2b"] == 688_123_456
    assert company["treaties"][0]["rbc"] == 2_000_000
    assert "treaties" not in lacking(company).cells


def test_the_workbook_has_cells_for_what_is_lacking_and_notes_an_edit(tmp_path):
    path = tmp_path / "company.xlsx"
    run("import", EXAMPLE, "--no-estimates", "-o", path)
    book = openpyxl.load_workbook(path)
    for sheet, name, value in (
        ("To complete", "bond_issuers", 400),
        ("Company", "bonds_long_2b", 7),
    ):
        row = next(row for row in book[sheet].iter_rows() if name in [c.value for c in row])
        row[[cell.value for cell in row].index(name) + 1].value = value
    book.save(path)
    (company,) = rbcrules.read_companies(path)
    assert "bond_issuers" in lacking(as_read()).cells
    assert "bond_issuers" not in example()
    assert company["bond_issuers"] == 400
    assert "bond_issuers" not in lacking(company).cells
    assert "Entered in place of 688,123,456" in words("explain", path, "bonds_long_2b")


def test_a_gap_that_the_company_shows_no_sign_of_goes_last():
    def place(company):
        return [gap.where for gap in gaps(company, 2025)].index("LR042 and LR033")

    assert place({**example(), "affiliated_life_stock": 1}) == 2 < place(example())


def test_mortgage_backed_loans_are_not_asked_for_where_the_avr_has_them():
    assert "mortgage_collateral_loans_value" not in {
        n for g in gaps(example(), 2025) for n in g.names
    }
    (gap,) = (gap for gap in gaps({}, 2024) if "mortgage_collateral_loans_value" in gap.names)
    assert "charged already" in gap.advice


def test_every_gap_is_filled_by_known_names():
    known = {*vocabulary().units, *vocabulary().schedules}
    assert {name for gap in gaps({}, None) for name in gap.names} <= known


@pytest.mark.parametrize("format", COMPANY_FORMATS)
def test_a_filled_file_is_never_overwritten(tmp_path, format):
    (path := tmp_path / f"company.{format}").write_bytes(filled := company_bytes(example(), format))
    assert "Write to another name" in refusal("import", EXAMPLE, "-o", path)
    assert path.read_bytes() == filled


def test_any_company_can_be_written(tmp_path):
    (company,) = rbcrules.read_companies(EXAMPLE.with_name("insurer.toml"))
    for format in ("xlsx", "toml", "json"):
        (path := tmp_path / f"company.{format}").write_bytes(company_bytes(company, format))
        assert dict(rbcrules.read_companies(path)[0]) == dict(company)
    with pytest.raises(OutputError, match=r"cannot hold the company's .*treaties"):
        company_bytes(company, "csv")


def test_a_terminal_gets_a_progress_bar(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    with reading_progress("pages", is_wanted=True) as progress:
        rbcrules.read_statement(EXAMPLE, progress=progress)
    assert "Reading pages" in (shown := capsys.readouterr().err)
    assert "100%" in shown


def test_a_report_says_what_is_estimated_and_which_risks_are_not_given():
    report = words("compare", EXAMPLE, "2025", "+2025-13-L", "--no-estimates", "--format=markdown")
    assert "The RBC ratio as filed is 1,038%." in report
    assert "bonds bear the highest size factor" in report
    assert "The statement gives nothing for C-3a interest rate" in report
    assert "funds withheld of 600,000,000 and 45,000,000" in report
    assert "15,000,000. Such assets are charged in full" in words("calc", EXAMPLE, "--no-estimates")
    assert rbcrules.calculate(as_read()).marked("c3a") == "0 (not given)"
    for name in ("low_risk_reserves_value", "c3a"):
        data = json.loads(company_bytes(as_read(), "json")) | {name: 0}
        assert rbcrules.calculate(data).marked("c3a") == "0"


def test_every_amount_that_is_read_is_an_input():
    found = (table for year in YEARS for table in tables(year).values() if not table.figures)
    rows = (row for table in found for row in table.lines)
    names = {feed.name for row in rows for feed in row.feeds if not feed.name.startswith("_")}
    assert names <= vocabulary().units.keys()


@pytest.mark.parametrize("year", [2019, 2023, 2026])
def test_zeros_fill_every_gap_and_move_nothing(tmp_path, year):
    (path := tmp_path / "statement.pdf").write_bytes(pdf_bytes(statement(year)))
    company = rbcrules.read_statement(path)
    before = rbcrules.calculate(company)
    zeros = {name: 0 for name in lacking(company).cells if name in before}
    after = rbcrules.calculate(json.loads(company_bytes(company, "json")) | zeros)
    assert (after["acl"], after["tac"]) == (before["acl"], before["tac"])
    assert "not-in-statement" not in dict(after.notices)


def test_an_earlier_years_workbook_has_the_columns_that_later_rules_need(tmp_path):
    path = tmp_path / "company.xlsx"
    path.write_bytes(company_bytes(attrs.evolve(example(), year=2023), "xlsx"))
    book = openpyxl.load_workbook(path)
    header = next(row for row in book["Treaties"].iter_rows() if row[1].value)
    treaty = {"direction": "ceded", "asset_class": "bonds", "rbc": 1000}
    treaty |= {"risk_transferred": "Yes", "pledged": "No"}
    columns = {cell.value: cell.column for cell in header}
    for name, value in treaty.items():
        book["Treaties"].cell(header[0].row + 1, columns[name], value)
    name = next(
        c for row in book["To complete"].iter_rows() for c in row if c.value == "bond_issuers"
    )
    name.offset(column=1).value = 800
    book.save(path)
    (company,) = rbcrules.read_companies(path)
    for rules in ("2023", "2025"):
        result = rbcrules.calculate(company, rules)
        assert result["bond_reduction"] == 1000
        assert "sheets-joined" not in {notice.code for notice in result.notices}
