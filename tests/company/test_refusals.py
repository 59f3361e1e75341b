import contextlib
from datetime import date

import pytest
import xlsxwriter
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from rbcrules.errors import CompanyError
from rbcrules.inputs.company import limits
from rbcrules.inputs.company.reading import read_file
from tests.support.company_files import VOCABULARY, read, refused, write

COMPOUND = bytes.fromhex("d0cf11e0a1b11ae1")


def test_all_faults_come_in_one_go_by_sheet_and_cell(tmp_path):
    first = [["name", "value"], ["c0", "#REF!"], ["c2", "=B2*2"], ["c3a", "tbd"], ["c10", 1]]
    second = [["tac", 1], ["c3b", date(2024, 1, 2)], ["fraternal", "maybe"]]
    messages = refused(tmp_path, {"One": [*first, ["tac", 2]], "Two": second})
    expected = [
        ("One, cell B2", "#REF!"),
        ("One, cell B3", "no saved value"),
        ("One, cell B4", '"tbd" is not an amount'),
        ("One, cell A5", "Did you mean c"),
        ("Two, cell B2", "a date"),
        ("Two, cell B3", "not a yes or no"),
        ("Two, cell B1", "tac is given twice, first at sheet One, cell B6"),
    ]
    for message, (place, cause) in zip(messages, expected, strict=True):
        assert message.startswith(f"company.xlsx, sheet {place}") and cause in message


REFUSED = {
    "empty.csv": (b"\xef\xbb\xbf \n", "is empty"),
    "empty.xlsx": (b"", "is empty"),
    "header.csv": ("company,c0\n", "holds no amounts"),
    "old.xls": (COMPOUND, "legacy .xls"),
    "locked.xlsx": (COMPOUND + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
    "cut.xlsx": (b"PK\x03\x04 cut short", "damaged"),
    "report.pdf": ("%PDF", "This is not a PDF"),
    "report.docm": ("a", "A .docm file cannot be read"),
    "prose.csv": ("Dear Sir\n", "No header"),
    "quote.csv": ('name,value,notes\nc0,1,"open\nc2,2,\n', "row 2: A quotation mark"),
    "split.csv": ("name,value\nc0,1,234\n", "row 2: The row has too many cells"),
    "into-notes.csv": ("company,c0,c2,notes\nA,1,234,5000\n", "too many cells"),
    "split-list.csv": ("company,A\nc0,1,234\n", "column C: The column has amounts and no"),
    "stray.csv": ("name,value,prior\nc0,1,2\n", 'cell C2: "2" stands under "prior"'),
    "nameless.csv": ("name,value\nc0,1\n,2\n", "cell A3: A value has no name"),
    "first-typo.csv": ("c1o_pretx,1\nc0,2\n", "Did you mean c1o_pretax?"),
    "not-a-remark.csv": ("c0,c2,Surplus notes\n1,2,3\n", '"Surplus notes" is not a known name'),
    "twice.csv": ("c0,c2,C-0\n1,2,3\n4,5,6\n", "cell C1: c0 is given twice, first at cell A1"),
    "address-twice.csv": ("LR030:20:1,1\nLR030 (020) (1),1\n", "given twice"),
    "no-line.csv": ("year,LR025:99\n2024,1\n", "cell B1: Nothing is printed at LR025:99"),
    "lost-zero.csv": ("year,page,line,value\n2024,LR030,2.1,1\n", "may be line 2.10"),
    "printed.csv": ("page,line,(1)\nLR030,20,1\n", "is a column of the blank"),
    "company-twice.csv": ("company,c0\nA,1\nA,2\n", 'row 3: The company "A" is given twice'),
    "sum-row.csv": ("company,c0\nA,1\n,1\n", "row 3: These amounts belong to none"),
    "total.csv": ("company,c0\nA,1\nTotal,1\n", 'row 3: "Total" is a total'),
    "no-amounts.csv": ("company,c0\nA,\nB,1\n", '"A" has no amounts'),
    "whose.csv": ("company,name,value\nA,c0,1\nB,c0,1\n,c2,1\n", "fit several companies"),
    "sheet.xlsx": ({"RBC": [["c0", 1]], "Work": [["x", 2]]}, "sheet Work: No header"),
    "nan.json": ('{"c0": NaN}', "line 1, c0: NaN"),
    "twice.json": ('{"c0": 1, "c0": 2}', "given twice"),
    "deep.json": ("[" * 100_000, "nested too deeply"),
    "comma.json": ('{\n"c0": 1,234}', "line 2, column 9: This is not valid JSON"),
    "twice.toml": ("c0 = 1\nc0 = 2\n", "given twice"),
    "group.toml": ("[LR025]\n1 = 2\n", "A group of names"),
    "outside.toml": ("c0 = 1\n[[companies]]\nc2 = 1\n", "outside the list"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_one_fault_is_named_with_its_place(tmp_path, name):
    content, expected = REFUSED[name]
    (message,) = refused(tmp_path, content, name)
    assert message.startswith(name) and expected in message


def test_a_missing_file_and_a_folder(tmp_path):
    for path, cause in ((tmp_path / "none.csv", "no such file"), (tmp_path, "a folder")):
        with pytest.raises(CompanyError, match=cause):
            read_file(path, VOCABULARY)


def test_saved_formula_values_are_read_but_not_a_placeholder_zero(tmp_path):
    def workbook(saved):
        path = tmp_path / "formulas.xlsx"
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet()
            sheet.write(0, 0, "c0")
            sheet.write_formula(0, 1, "=2+3", None, saved)
        return path

    assert read_file(workbook(5), VOCABULARY)[0].amounts == {"c0": 5}
    with pytest.raises(CompanyError, match="no saved value"):
        read_file(workbook(0), VOCABULARY)


@pytest.mark.parametrize(
    ("limit", "content"),
    [
        ("FILE_BYTES", "c0\n" + "1\n" * 30),
        ("ROWS", "c0\n" + "1\n" * 30),
        ("CELLS", "c0,c2\n" + "1,2\n" * 15),
        ("LINE_CHARACTERS", "c0,1" + "," * 30),
        ("UNPACKED_BYTES", {"RBC": [["c0", 1]]}),
        ("WORKBOOK_INDEX_BYTES", {"RBC": [["c0", 1]]}),
        ("ROWS", {"RBC": [["c0"], *[[1]] * 30]}),
        ("CELLS", {"RBC": [["c0", 1, *[None] * 30, "far away"]]}),
    ],
)
def test_limits(tmp_path, monkeypatch, limit, content):
    assert read(tmp_path, content)
    monkeypatch.setattr(limits, limit, 25)
    assert "over the limit of 25" in refused(tmp_path, content)[0]


def test_a_file_that_is_wrong_throughout_stops_early(tmp_path):
    messages = refused(tmp_path, "c0,c2\n" + "x,1\n" * (2 * limits.FAULTS))
    assert len(messages) == limits.FAULTS + 1
    assert "Reading stopped" in messages[-1]


CELLS = "company year name value page line column notes c0 c2 LR025:1 LR030 2.1 2024 1 A Yes #REF!"


@settings(
    derandomize=True,
    max_examples=400,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.lists(st.lists(st.sampled_from(["", '"', *CELLS.split()]), max_size=5), max_size=5))
def test_any_table_gives_companies_or_our_own_error(tmp_path, rows):
    path = write(tmp_path, "\n".join(map(",".join, rows)))
    with contextlib.suppress(CompanyError):
        companies = read_file(path, VOCABULARY)
        assert companies
        assert all(each.amounts and set(each.places) == set(each.amounts) for each in companies)
