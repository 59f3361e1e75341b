"""What Excel would call a damaged file is never written."""

from io import BytesIO
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

import pytest

from rbcrules.documents.excel import terms
from rbcrules.documents.excel.sheets import Box, Sheet
from rbcrules.errors import OutputError
from rbcrules.inputs.company.names import sheet_name
from renderers.spreadsheet.sheets import workbook_bytes


@pytest.mark.parametrize(
    ("formula", "limit"),
    [
        (lambda n: f"MAX({','.join(['1'] * (n - 1))},MIN(1,2))", 255),
        (lambda n: "ABS((" * n + '"(,"' + "))" * n, 64),
        (lambda n: "1" * (n - 1), 8192),
    ],
)
def test_a_formula_beyond_excels_limits_is_refused(formula, limit):
    sheet = Sheet("LR002", [])
    assert sheet.formula(formula(limit))
    with pytest.raises(OutputError, match=f"{limit:,}"):
        sheet.formula(formula(limit + 1))


def test_many_conditions_are_joined_within_the_limit_on_arguments():
    joined = terms.any_of(terms.Condition(f"A{n}", n == 600) for n in range(1, 601))
    assert joined.holds and Sheet("Workings", []).formula(joined.text).count("OR(") == 4


def test_a_schedules_sheet_has_a_name_that_excel_allows():
    names = map(sheet_name, ["capital_notes", "inputs", "x" * 31])
    assert list(names) == ["Capital notes", "Inputs rows", "X" + "x" * 30]
    longer = {sheet_name("x" * 32), sheet_name("x" * 33), sheet_name("x" * 31, " 2")}
    assert [len(name) for name in longer] == [31, 31, 31]


def test_a_character_that_xml_cannot_hold_is_escaped_in_a_formula_and_its_value():
    sheet = Sheet("Rows", [9], [[Box("Acme\ufffe", formula='="Acme\ufffe"')]])
    xml = ZipFile(BytesIO(workbook_bytes([sheet]))).read("xl/worksheets/sheet1.xml")
    cell = fromstring(xml).find(".//{*}c")
    assert [part.text for part in cell] == ['"Acme_xFFFE_"', "Acme_xFFFE_"]


def test_long_text_in_a_formula_is_joined_from_pieces():
    assert terms.quoted("x" * 255) == f'"{"x" * 255}"'
    assert terms.quoted("x" * 256) == f'"{"x" * 255}"&"x"'
