"""Holdings as an investment system exports them."""

import csv
import io

import pytest

from rbcrules.errors import CompanyError
from rbcrules.inputs.company import limits
from rbcrules.inputs.company.mapping import company_from_mapping
from rbcrules.inputs.company.reading import read_file
from tests.support.company_files import VOCABULARY, read, refused, write

HEADER = ["cusip", "designation", "value"]
ROWS = [["11111AAA1", "1.A", 100], ["22222BAB2", "2.B", 250]]
EXPECTED = [dict(zip(HEADER, row, strict=True)) for row in ROWS]

SCHEDULE_D = """\
Invented Life Insurance Company,,,,,,,
Schedule D - Part 1,,,,,,Page 1,
CUSIP Identification,Name,NAIC Designation,Par,Fair Value,Cost,Book/Adjusted Carrying Value,Year
1,2,3,4,5,6,7,8
U.S. Governments,,,,,,,
912828-ZZ-1,TREASURY NOTE,1.A,900,910,920,"1,000",2031
0019999999,Subtotal - U.S. Governments,XXX,900,910,920,"1,000",

Schedule D - Part 1,,,,,,Page 2,
CUSIP Identification,Name,NAIC Designation,Par,Fair Value,Cost,Book/Adjusted Carrying Value,Year
1,2,3,4,5,6,7,8
37833100,"PEAR, INC",2.B FE,1,2,3,200,2040
3.78E+103,PEAR REIT,NAIC 1.F,1,2,3,30,2041
000000-00-0,TOTAL CAPITAL SA,3c,1,2,3,4,2042
12345#-AA-1,PRIVATE CO,6.*,1,2,3,,2043
12345@-AB-2,PRIVATE TWO,6.None,1,2,3,(5),2044
89999999,Corporate bonds,XXX,5,10,15,230,
,Total bonds,,905,920,935,"1,229",
(a) A footnote,,,,,,,
"""
SCHEDULE_D_ROWS = [
    {"cusip": "912828ZZ1", "designation": "1.A", "value": 1000},
    {"cusip": "037833100", "designation": "2.B", "value": 200},
    {"designation": "1.F", "value": 30},
    {"designation": "3.C", "value": 4},
    {"cusip": "12345#AA1", "designation": "6"},
    {"cusip": "12345@AB2", "designation": "6", "value": -5},
]


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def given(folder, content, name="bonds.csv"):
    return {
        "holdings": write(folder, as_csv(content) if isinstance(content, list) else content, name)
    }


def company(folder, content, main="year,2025\n", **options):
    schedules = given(folder, content)
    (found,) = read_file(write(folder, main), VOCABULARY, schedules=schedules, **options)
    return found


def faults(folder, content):
    return refused(folder, "year,2025\n", schedules=given(folder, content))


def notices(found):
    return {notice.code: notice for notice in found.notices}


@pytest.mark.parametrize("as_workbook", [False, True])
def test_an_extract_with_every_trap(tmp_path, as_workbook):
    sheets = {"Cover": [["Prepared by Finance"]], "D1": list(csv.reader(io.StringIO(SCHEDULE_D)))}
    found = company(tmp_path, sheets if as_workbook else SCHEDULE_D)
    assert (found.year, found["holdings"]) == (2025, SCHEDULE_D_ROWS)
    assert found.schedules["holdings"][1].place.endswith("row 12")
    said = notices(found)
    assert "6 rows of holdings" in said["schedule-read"].message
    assert '"Book/Adjusted Carrying Value", and adds up to 1,229' in said["schedule-read"].message
    assert "rows 4, 5, 9, 11, 19." in said["schedule-read"].message
    assert "3 total or subtotal rows left out (rows 7, 17, 18)" in said["subtotal-rows"].message
    assert said["subtotal-rows"].severity == "background"
    assert "row 13" in said["cusip-lost"].message
    assert ("sheet-ignored" in said) == as_workbook


LAYOUTS = {
    "three columns": [
        ["CUSIP", "NAIC Designation", "NAIC Designation Modifier", "SVO Symbol", "BACV"],
        ["11111AAA1", 1, "A", "FE", 100],
        ["22222BAB2", 2, "B", "E", 250],
    ],
    "one heading over three": [
        ["CUSIP", "NAIC Designation", "", "", "BACV ($)"],
        ["11111AAA1", 1, "A", "FE", 100],
        ["22222BAB2", 2, "B", "", 250],
    ],
    "class, category and company code": [
        ["NAIC", "CUSIP", "NAIC Designation", "NAIC Category", "BACV"],
        [60001, "11111AAA1", 1, "1.A", 100],
        [60001, "22222BAB2", 2, "2.B", 250],
    ],
    "a header on two lines": [
        ["CUSIP", "NAIC", "Fair", "Par", "Carrying"],
        ["", "Designation", "Value", "Value", "Value"],
        ["11111AAA1", "1.A", 7, 8, 100],
        ["22222BAB2", "2.B", 7, 8, 250],
    ],
    "the better of two values": [
        ["CUSIP", "NAIC", "Book Value", "BACV", "Company"],
        ["11111AAA1", "1.A", 7, 100, "Issuer One"],
        ["22222BAB2", "2.B", 7, 250, "Issuer Two"],
    ],
    "a total on top": [HEADER, ["Total", "", 350], *ROWS],
    "a total with no label": [HEADER, *ROWS, ["", "", 350]],
    "Excel's subtotals": [HEADER, ROWS[0], ["", "1.A Total", 100], ROWS[1], ["", "2.B Total", 250]],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(tmp_path, layout):
    found = company(tmp_path, LAYOUTS[layout])
    assert found["holdings"] == EXPECTED
    assert {notice.severity for notice in found.notices} == {"background"}


@pytest.mark.parametrize(
    ("total", "severity"),
    [(352, "background"), (353, "prominent"), (348, "background"), (347, "warning")],
)
def test_a_total_is_tied_out_to_within_rounding(tmp_path, total, severity):
    found = company(tmp_path, [HEADER, *ROWS, ["Total", "", total]])
    assert found["holdings"] == EXPECTED
    assert notices(found)["subtotal-rows"].severity == severity


def test_a_row_with_an_amount_and_no_designation_is_kept_for_the_rules_to_refuse(tmp_path):
    assert company(tmp_path, [HEADER, *ROWS, ["", "", 77]])["holdings"][2] == {"value": 77}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ([HEADER, ROWS[0], ["22222BAB2", "2", 5]], 'row 3, column B (designation): "2" is NAIC 2'),
        ([HEADER, ["22222BAB2", "2.B", "n/a"]], 'row 2, column C (value): "n/a" is not an amount'),
        ([HEADER, ["Acme", "2.B", 5]], 'row 2, column A (cusip): "Acme" is not a CUSIP'),
        ([HEADER, ["1234567890", "2.B", 5]], "row 2, column A (cusip)"),
        ([HEADER, *ROWS, ["", "BBB", ""]], "row 4, column B (designation)"),
        ([HEADER, *ROWS, ["", "", "#REF!"]], "row 4, column C (value)"),
        (
            [["cusip", "designation", "Par Value", "Fair Value"], [*ROWS[0], 1]],
            "No column gives the value",
        ),
        ([["cusip", "rating", "value"], *ROWS], "No column gives the designation"),
        ([["Bond", "", "Fair"], HEADER, *ROWS], "No column gives"),
        ([[*HEADER, "BACV"], [*ROWS[0], 101]], "row 2, column D (BACV): value is given twice"),
        ("cusip,designation,value\n11111AAA1,1.A,1,000\n", "row 2: The row has 4 cells"),
        ([["cusip", "designation", "BACV ($000)"], *ROWS], "in thousands"),
        ([HEADER], "There are no rows of holdings"),
        ({"2024": [HEADER, *ROWS], "2025": [HEADER, *ROWS]}, "could each be the holdings"),
    ],
)
def test_refusals(tmp_path, content, message):
    (fault,) = faults(tmp_path, content)
    assert fault.startswith("bonds.") and message in fault


def test_a_fault_on_every_row_is_counted_not_listed(tmp_path):
    found = faults(tmp_path, [HEADER, *[["11111AAA1", 1, 5]] * 2000])
    assert len(found) == 5 and "1,995 more" in found[-1]


def test_a_company_column_counts_only_where_it_names_the_files_companies(tmp_path):
    group = [["Company", *HEADER], ["beta life", *ROWS[0]], ["Alpha Life", *ROWS[1]]]
    two = "company,tac\nAlpha Life,1\nBeta Life,2\n"
    alpha, beta = read(tmp_path, two, schedules=given(tmp_path, group))
    assert (beta["holdings"], alpha["holdings"]) == (EXPECTED[:1], EXPECTED[1:])
    (fault,) = refused(tmp_path, "company,tac\nAlpha Life,1\n", schedules=given(tmp_path, group))
    assert 'row 2: There is no company "beta life"' in fault
    assert "fits several" in refused(tmp_path, two, schedules=given(tmp_path, [HEADER, *ROWS]))[0]
    pooled = company(tmp_path, [*group, *group[1:]])
    assert len(pooled["holdings"]) == 4
    assert notices(pooled)["column-ignored"].severity == "warning"


def test_a_misspelt_flag_is_not_ignored_in_silence(tmp_path):
    found = company(tmp_path, [[*HEADER, "exmpt"], [*ROWS[0], "yes"]])
    assert "the field exempt" in notices(found)["column-ignored"].message


def test_units_scale_amounts_and_not_numbers(tmp_path):
    found = company(tmp_path, [HEADER, *ROWS], units="thousands")
    assert [row["value"] for row in found["holdings"]] == [100_000, 250_000]
    assert notices(found)["schedule-read"].severity == "warning"
    captives = {"captives": [{"c0": 2, "share": "45%"}, {"share": 1.45}]}
    (found,) = read(tmp_path, "c0,1\n", schedules=captives, units="thousands")
    assert found["captives"] == [{"c0": 2000, "share": 0.45}, {"share": 1.45}]


def test_a_total_row_of_a_small_schedule_is_not_counted_twice(tmp_path):
    captives = write(tmp_path, "captive,c0,tac\nA,1,20\nB,2,30\nTotal,3,50\n", "c.csv")
    (found,) = read(tmp_path, "c0,1\n", schedules={"captives": captives})
    assert [row["captive"] for row in found["captives"]] == ["A", "B"]


def test_holdings_alone_are_a_company(tmp_path):
    assert read(tmp_path, SCHEDULE_D) == [{"holdings": SCHEDULE_D_ROWS}]
    assert read(tmp_path, "NAIC,name,value\n60001,c0,5\n") == [{"naic_code": "60001", "c0": 5}]


def test_holdings_inside_a_company_file(tmp_path):
    book = {"Company": [["tac", 5]], "Holdings": [HEADER], "Schedule D": [HEADER, *ROWS]}
    assert read(tmp_path, book) == [{"tac": 5, "holdings": EXPECTED}]
    assert (
        "holdings on sheet Holdings too"
        in refused(tmp_path, book | {"Holdings": [HEADER, *ROWS]})[0]
    )
    text = 'holdings = [{designation = "1A", bacv = 1}, {NAIC = 6, value = 2, name = "B"}]'
    expected = [{"designation": "1.A", "value": 1}, {"designation": "6", "value": 2}]
    assert read(tmp_path, text, "a.toml") == [{"holdings": expected}]


def test_lists_and_data_frames(tmp_path):
    import pandas as pd

    frame = pd.DataFrame([*ROWS, [None, "6", float("nan")]], columns=HEADER)
    expected = [*EXPECTED, {"designation": "6"}]
    for rows in (expected, frame, frame.set_index("cusip"), frame.convert_dtypes()):
        assert company_from_mapping({"holdings": rows}, VOCABULARY)["holdings"] == expected
        assert read(tmp_path, "tac,1\n", schedules={"Holdings": rows})[0]["holdings"] == expected
    with pytest.raises(CompanyError, match="holdings row 2, designation"):
        company_from_mapping({"holdings": [EXPECTED[0], {"designation": "9"}]}, VOCABULARY)


def test_an_unknown_schedule(tmp_path):
    assert (
        "Did you mean holdings" in refused(tmp_path, "tac,1\n", schedules={"holding": EXPECTED})[0]
    )


def test_the_row_limit_comes_before_a_company_files_limit_on_cells(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "EXPORT_ROWS", 20)
    monkeypatch.setattr(limits, "CELLS", 20)
    assert len(company(tmp_path, [HEADER, *ROWS * 10])["holdings"]) == 20
    assert "limit of 20 rows" in faults(tmp_path, [HEADER, *ROWS * 10, ROWS[0]])[0]
    assert "limit of 20 rows" in faults(tmp_path, [HEADER, *ROWS * 1000])[0]
