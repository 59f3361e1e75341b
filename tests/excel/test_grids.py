"""Plain tables as CSV and XLSX."""

from io import BytesIO

import openpyxl
import pytest

import rbcrules
from rbcrules.common.grid import Figure, Grid
from renderers.spreadsheet import csv_bytes, xlsx_bytes
from tests.support.commands import INSURER, run

NAMES = ["=1+1", "+Life", "-Life", "@SUM(A1)", "{=A1}", "<r>&</r>", 'Société "Vie", S.A.']
COMPANIES = Grid("Companies", ["company", "c0"], [[name, -1234.5] for name in NAMES])


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_names_and_negative_amounts_read_back(tmp_path, suffix):
    path = tmp_path / f"companies.{suffix}"
    path.write_bytes(csv_bytes(COMPANIES) if suffix == "csv" else xlsx_bytes([COMPANIES]))
    found = [(company.name, company["c0"]) for company in rbcrules.read_companies(path)]
    assert found == [(name, -1234.5) for name in NAMES]


def test_a_csv_guards_text_and_spells_out_numbers():
    row = ["=A1", -5.0, 1e16, Figure(0.00001, "factor"), 2025, True, None, Figure(2, "level")]
    assert csv_bytes(Grid("", ["-x"], [row])) == (
        b"\xef\xbb\xbf'-x\r\n'=A1,-5,10000000000000000,0.00001,2025,Yes,,Company Action Level\r\n"
    )


def test_a_marked_figure_stays_a_number_and_a_sheet_prints_on_one_page_across():
    grid = Grid("Sweep", ["ACL"], [[Figure(-5.0, "dollars", " *")]])
    sheet = openpyxl.load_workbook(BytesIO(xlsx_bytes([grid]))).active
    assert (sheet["A2"].value, sheet["A2"].number_format) == (-5, '#,##0_)" *";(#,##0)" *"')
    assert sheet.sheet_properties.pageSetUpPr.fitToPage
    assert (sheet.page_setup.orientation, sheet.page_setup.fitToHeight) == ("landscape", 0)


def test_a_sheet_holds_no_formula_and_formats_each_unit():
    figures = Grid("Companies", ["a", "b", "c"], [[Figure(8.68, "ratio"), 5.0, 2025]])
    grids = [COMPANIES, figures, Grid("2025+drafts/a very long name of a file", ["a"], [])]
    book = openpyxl.load_workbook(BytesIO(xlsx_bytes(grids)))
    assert book.sheetnames == ["Companies", "Companies (2)", "2025+drafts a very long name of"]
    names, second, _ = book
    assert {(name.data_type, amount.data_type) for name, amount in list(names)[1:]} == {("s", "n")}
    assert [c.number_format for c in second[2]] == ["#,##0.0%_)", "#,##0_);(#,##0)", "General"]
    assert names.freeze_panes == "A2"
    assert xlsx_bytes(grids) == xlsx_bytes(grids)


def test_a_sweeps_workbook_prints_one_page_across_with_room_for_its_notices(tmp_path):
    run("sweep", INSURER, "--vary", "acl_factor=0.4,0.5", "-o", tmp_path / "sweep.xlsx")
    book = openpyxl.load_workbook(tmp_path / "sweep.xlsx")
    for sheet in book:
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert (sheet.page_setup.fitToWidth or 1, sheet.page_setup.fitToHeight) == (1, 0)
    longest = max(book["Notices"]["E"], key=lambda cell: len(cell.value))
    assert book["Notices"].row_dimensions[longest.row].height >= 30
