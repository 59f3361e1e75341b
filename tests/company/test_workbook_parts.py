"""Workbooks as other programs write them, and digits that are not the amount."""

from datetime import datetime
from io import BytesIO
from zipfile import ZipFile

import pytest

from rbcrules.errors import CompanyError
from rbcrules.inputs.company.amounts import UnsavedFormula
from rbcrules.inputs.company.reading import read_file
from rbcrules.inputs.company.workbook import read_workbook
from tests.support.company_files import VOCABULARY, read, refused, write
from tests.support.notices import codes

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
NAME = '<c t="inlineStr"><is><t>c0</t></is></c>'


def book(rows, state="visible", before="", after="", maker="", **parts):
    """The least that is a workbook, with a prefix on the sheet's tags as .NET writes them."""
    rows = rows.replace("</", "\0").replace("<", "<x:").replace("\0", "</x:")
    parts = {
        "xl/workbook.xml": f'<workbook xmlns="{MAIN}" xmlns:r="{LINKS}"><sheets>'
        f'<sheet name="A" state="{state}" r:id="a"/><sheet name="B" r:id="b"/></sheets></workbook>',
        "xl/_rels/workbook.xml.rels": "<Relationships>"
        f'<Relationship Id="a" Type="{LINKS}/worksheet" Target="/xl/A%20b.xml"/>'
        f'<Relationship Id="b" Type="{LINKS}/chartsheet" Target="lost.xml"/></Relationships>',
        "xl\\a b.xml": f'<x:worksheet xmlns:x="{MAIN}">{before}<x:sheetData>{rows}</x:sheetData>'
        f"{after}</x:worksheet>",
        "docProps/app.xml": f"<Properties><Application>{maker}</Application></Properties>",
        "docProps/core.xml": "not XML",
        **{f"xl/{name}.xml": text for name, text in parts.items()},
    }
    data = BytesIO()
    with ZipFile(data, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return data.getvalue()


def test_every_kind_of_cell():
    cells = (
        '<c><v>-1.5E3</v></c><c t="b"><v>1</v></c><c t="e"><v>#FIELD!</v></c><c/>'
        '<c t="d"><v>2024-12-31</v></c><c><f>A1</f></c><c t="str"><f>""</f><v/></c>'
        '<c t="inlineStr"><is><r><t>a_x000A_</t></r><r><t>b</t></r><rPh><t>c</t></rPh></is></c>'
    )
    (sheet,) = read_workbook(book(f"<row>{cells}</row>", styles="<broken"))
    day, unsaved = datetime(2024, 12, 31), UnsavedFormula()
    assert sheet.rows[0].cells == [-1500, True, "#FIELD!", None, day, unsaved, None, "a\nb"]


ZERO = "<c><f>2+2</f><v>0</v></c>"
ASKS = '<x:sheetCalcPr fullCalcOnLoad="true"/>'


@pytest.mark.parametrize(
    ("cell", "options"),
    [
        ('<c t="str"><f>2+2</f></c>', {}),
        ('<c t="s"><f>2+2</f></c>', {}),
        ('<c t="inlineStr"><f>2+2</f></c>', {}),
        ('<c t="n"><f t="shared" si="0"/><v/></c>', {}),
        (ZERO, {"after": ASKS}),
        ('<c t="str"><f>2+2</f><v/></c>', {"after": ASKS}),
        (ZERO, {"maker": "Microsoft Excel"}),
        (ZERO, {"maker": "Apache POI"}),
    ],
)
def test_a_formula_whose_value_was_never_saved(tmp_path, cell, options):
    (fault,) = refused(tmp_path, book(f"<row>{NAME}{cell}</row>", **options), "a.xlsx")
    assert "no saved value" in fault


@pytest.mark.parametrize(
    ("more", "options"),
    [
        ("", {}),
        ("", {"maker": "Microsoft Excel", "calcChain": "<calcChain/>"}),
        ("", {"maker": "LibreOffice/7.4"}),
        ("<c><f>2+2</f><v>4</v></c>", {"maker": "Apache POI"}),
    ],
)
def test_a_formula_that_was_calculated_as_zero(more, options):
    (sheet,) = read_workbook(book(f"<row>{ZERO}{more}</row>", **options))
    assert sheet.rows[0].cells[0] == 0


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        ('min="2" max="16384" hidden="1"', ["hidden-columns"]),
        ('min="2" max="2" width="0"', ["hidden-columns"]),
        ('min="3" max="16384" hidden="1"', []),
        ('min="2" max="2" width="9"', []),
    ],
)
def test_a_hidden_column_of_amounts_has_a_notice(tmp_path, column, expected):
    data = book(f"<row>{NAME}<c><v>5</v></c></row>", before=f"<x:cols><x:col {column}/></x:cols>")
    (found,) = read_file(write(tmp_path, data, "a.xlsx"), VOCABULARY)
    assert [notice.code for notice in found.notices] == expected


def test_a_character_that_is_escaped_in_two_halves():
    (sheet,) = read_workbook(book('<row><c t="str"><v>_xD842__xDFB7_ _xD842_</v></c></row>'))
    assert sheet.rows[0].cells == ["\U00020bb7 \ufffd"]


def test_rows_and_cells_in_any_order_and_across_chunks():
    row = '<row r="{0}"><c r="B{0}"><v>{0}</v></c></row><row r="{0}"><c r="A{0}"><v>7</v></c></row>'
    (sheet,) = read_workbook(book("".join(map(row.format, range(3000, 0, -1)))))
    assert sheet.rows == [(number, [7, number]) for number in range(1, 3001)]


@pytest.mark.parametrize(
    "data",
    [
        book("<row><c><v>1</v></c>"),
        book('<row><c t="s"><v>0</v></c></row>'),
        book("<row/>", sharedStrings='<!DOCTYPE sst [<!ENTITY a "b">]><sst/>'),
    ],
    ids=["cut short", "no shared text", "entities"],
)
def test_damage_to_a_part_that_is_needed_is_refused(data):
    with pytest.raises(CompanyError, match="damaged"):
        read_workbook(data)


def notices(folder, content, name="a.csv"):
    (company,) = read_file(write(folder, content, name), VOCABULARY)
    return codes(company)


def test_a_hidden_sheet_and_a_link_to_another_workbook(tmp_path):
    formula = f"<row>{NAME}<c><f>{{}}</f><v>5</v></c></row>".format
    assert notices(tmp_path, book(formula("Table1[2]")), "a.xlsx") == []
    assert notices(tmp_path, book(formula("[1]Ledger!A1")), "a.xlsx") == ["stale-formulas"]
    assert notices(tmp_path, book(formula("2+3"), "hidden"), "a.xlsx") == ["hidden-sheet"]


@pytest.mark.parametrize(
    ("runs", "cause"),
    [
        ("<r><rPr><strike/></rPr><t>300</t></r><r><t> 310</t></r>", "struck out"),
        ("<t>300\n310</t>", "on two lines"),
        ("<t>310,000 (1)</t>", "footnote mark"),
    ],
)
def test_digits_that_are_not_the_amount(tmp_path, runs, cause):
    data = book(f'<row>{NAME}<c t="inlineStr"><is>{runs}</is></c></row>')
    assert cause in refused(tmp_path, data, "a.xlsx")[0]


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("3.1E+08", ["digits-lost"]),
        ("1.2345E+05", ["digits-lost"]),
        ("1.23456E+05", []),
        ("3e8", []),
    ],
)
def test_a_shortened_number_has_a_notice(tmp_path, value, expected):
    assert notices(tmp_path, f"c0,{value}\n") == expected


def test_commas_that_may_have_split_an_amount(tmp_path):
    assert notices(tmp_path, "c0,c2,tac\n310000000,42,500\n") == ["split-amount"]
    assert notices(tmp_path, "c0,c2,tac\n42,500\n") == ["split-amount"]
    assert notices(tmp_path, "c0,c2,tac\n310,42,500\n") == []
    assert "commas have split" in refused(tmp_path, "name,A,B\nc0,42,050\n")[0]


def test_three_decimals_are_read_where_the_file_or_the_unit_explains_them(tmp_path):
    assert read(tmp_path, "c0,c2\n310.125,0.5\n") == [{"c0": 310.125, "c2": 0.5}]
    assert read(tmp_path, "c0,310.125\n", units="millions") == [{"c0": 310_125_000}]
    assert read(tmp_path, "c0,size_factor\n5,1.125\n") == [{"c0": 5, "size_factor": 1.125}]


def test_odd_spaces_between_values_go_and_those_in_text_stay(tmp_path):
    text = '{"company":\xa0"A\u200bB",\u200b "c0":\u202f1}'
    assert read(tmp_path, text, "a.json") == [{"company": "A\u200bB", "c0": 1}]


def test_hidden_rows_and_cells_that_are_struck_through(tmp_path):
    styles = (
        '<styleSheet><fonts><font><strike val="0"/></font><font><strike/></font></fonts>'
        '<cellXfs><xf fontId="0"/><xf fontId="1"/></cellXfs></styleSheet>'
    )

    def codes(hidden, style):
        row = f'<row hidden="{hidden}">{NAME}<c r="B1" s="{style}"><v>5</v></c></row>'
        return notices(tmp_path, book(row, styles=styles), "a.xlsx")

    assert (codes(0, 0), codes(1, 0), codes(0, 1)) == ([], ["hidden-rows"], ["struck-out"])


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.csv", "name,value\nc0,1\n#c2,2\n", "marked as a comment"),
        ("a.csv", "company,year,value\nA,2024,1\n", "no column of names"),
        ("a.toml", "c0 = 310,000\n", "a number has commas"),
        ("a.toml", "company = “A”\n", "curly"),
        ("a.toml", 'notes = "C:\\Users"\n', "backslash"),
        ("a.json", '{"notes": "C:\\Users"}', "backslash"),
        ("a.json", '{"c0": 1,\n}', "comma or a colon has nothing after it"),
        ("a.json", '// ours\n{"c0": 1}', "no comments"),
        ("a.json", '{"c0": 1}\n{"c0": 2}', "several objects"),
    ],
)
def test_a_slip_is_named(tmp_path, name, text, cause):
    assert cause in refused(tmp_path, text, name)[0]


def test_split_zeros_are_not_taken_for_a_unit(tmp_path):
    faults = refused(tmp_path, "name,value,notes\nc0,310,000,ledger\n")
    assert "--units" not in " ".join(faults)


@pytest.mark.parametrize(
    "text",
    ["company,c0\n,-\nA,1\n", "company,c0\n---,---\nA,1\n", "```csv\ncompany,c0\nA,1\n```\n"],
)
def test_rules_and_fences_are_skipped(tmp_path, text):
    assert read(tmp_path, text) == [{"company": "A", "c0": 1}]
