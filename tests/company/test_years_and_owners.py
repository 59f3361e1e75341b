"""Whose and which year's each amount is, where the file says it only once or in a heading."""

from datetime import date

import openpyxl
import pytest

from rbcrules.inputs.company.reading import read_file
from rbcrules.inputs.company.years import year_named
from tests.support.company_files import VOCABULARY, refused, write


def companies(folder, content, *merged):
    path = write(folder, content)
    if merged:
        book = openpyxl.load_workbook(path)
        for cells in merged:
            book.active.merge_cells(cells)
        book.save(path)
    return read_file(path, VOCABULARY)


def summary(found):
    return [(each.name, each.year, *each.amounts.values()) for each in found]


def codes(found):
    return [[notice.code for notice in each.notices] for each in found]


def test_years_as_people_write_them():
    texts = "FY2024|FY 24|YE2024|2024A|2024 Actual|12/31/2024|31-Dec-24|Dec-24|2024-12-31|2024.0|"
    texts += "December 31, 2024|Year-end 2024|Q4 2024|31.12.2024"
    for value in (*texts.split("|"), date(2024, 12, 31)):
        assert year_named(value) == 2024, value
    for value in ("2,024", "$2024", "24", "Alder 2024", "6/30/2024", 2024.5, date(2024, 6, 30)):
        assert year_named(value) is None, value


FOUR = [("A", 2023, 1), ("A", 2024, 2), ("B", 2023, 3), ("B", 2024, 4)]
BY_YEAR = [("A", 2023, 1), ("B", 2023, 2), ("A", 2024, 3), ("B", 2024, 4)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("company,year,c0\nA,2023,1\n,2024,2\nB,2023,3\n,2024,4\n", FOUR),
        ("year,company,c0\n2023,A,1\n,B,2\n2024,A,3\n,B,4\n", BY_YEAR),
        ("company,year,c0\nA,2023,1\nB,,2\nA,2024,3\nB,,4\n", BY_YEAR),
        ("company,A,,B,\nyear,2023,2024,2023,2024\nc0,1,2,3,4\n", FOUR),
        ("name,A,,B,\n,2023,2024,2023,2024\nc0,1,2,3,4\n", FOUR),
        (",A,,B,\nname,2023,2024,2023,2024\nc0,1,2,3,4\n", FOUR),
        (",2023,,2024,\nname,A,B,A,B\nc0,1,2,3,4\n", BY_YEAR),
        ("Year:,2023,,2024,\nname,A,B,A,B\nc0,1,2,3,4\n", BY_YEAR),
        (
            "company,year,name,value\nA,2023,c0,1\n,,c2,2\n,2024,c0,3\n,,c2,4\nB,2024,c0,5\n,,c2,6\n",
            [("A", 2023, 1, 2), ("A", 2024, 3, 4), ("B", 2024, 5, 6)],
        ),
    ],
)
def test_what_is_typed_once_holds_until_the_next_with_a_notice(tmp_path, text, expected):
    found = companies(tmp_path, text)
    assert summary(found) == expected
    assert "filled-down" in codes(found)[-1]


def test_a_blank_that_is_no_pattern_is_not_filled(tmp_path):
    found = companies(tmp_path, "company,year,c0\nA,2023,1\nB,,2\nC,2024,3\nD,2024,4\n")
    assert summary(found) == [("A", 2023, 1), ("B", None, 2), ("C", 2024, 3), ("D", 2024, 4)]
    assert codes(found) == [[], ["year-missing"], [], []]
    text = "company,year,name,value\nA,2023,c0,1\nA,2023,c2,1\nA,,tac,1\nA,2024,c0,1\n"
    assert "fit several companies" in refused(tmp_path, text)[0]


def test_a_page_typed_once(tmp_path):
    (found,) = companies(tmp_path, "page,line,value\nLR025,1,5\n,2,6\n")
    assert found.amounts == {"LR025:1": 5, "LR025:2": 6}


def test_merged_headings_need_no_notice(tmp_path):
    rows = [["name", "A", None, "B"], [None, 2023, 2024, 2023, 2024], ["c0", 1, 2, 3, 4]]
    found = companies(tmp_path, {"RBC": rows}, "A1:A2", "B1:C1", "D1:E1")
    assert summary(found) == FOUR and not any(codes(found))


def test_an_amount_merged_over_two_companies_is_refused(tmp_path):
    rows = [["company", "c0", "c2"], ["A", 1, 2], ["B", 3]]
    with pytest.raises(Exception, match="cell C2: The amount is in merged cells"):
        companies(tmp_path, {"RBC": rows}, "C2:C3")


def test_headings_with_a_year_among_other_words(tmp_path):
    found = companies(tmp_path, "name,Alder 2023,Alder FY24\nc0,1,2\n")
    assert summary(found) == [("Alder 2023", 2023, 1), ("Alder FY24", 2024, 2)]


@pytest.mark.parametrize(
    "header", ["2023,2024,Prior", "A,B,Variance", "A,B,% Change", "2023,2024,2024 vs 2023"]
)
def test_a_column_that_is_no_company_is_named(tmp_path, header):
    (message,) = refused(tmp_path, f"name,{header}\nc0,1,2,3\n")
    assert f'column D: The column "{header.split(",")[-1]}"' in message


ALDER = [["company", "Alder Life"], ["c0", 1]]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Life Insurance", []),
        ("LR025", []),
        ("Sheet2", []),
        ("Alder Life (2)", []),
        ("Notes payable", []),
        ("Birch", ["sheets-joined"]),
    ],
)
def test_a_sheet_that_names_no_company_is_joined(tmp_path, name, expected):
    found = companies(tmp_path, {"Inputs": ALDER, name: [["c2", 2]]})
    assert summary(found) == [("Alder Life", None, 1, 2)] and codes(found) == [expected]


def test_sheets_named_for_companies_or_years_are_not_added_together(tmp_path):
    tabs = {"Alder Life": [["c0", 1]], "Birch Mutual": [["c2", 2]]}
    assert "looks like another's" in refused(tmp_path, tabs)[0]
    tabs = {"FY2023": [["c0", 1]], "Inputs 2024": [["c2", 2]]}
    assert summary(companies(tmp_path, tabs)) == [("", 2023, 1), ("", 2024, 2)]


@pytest.mark.parametrize("name", ["Notes", "Notes - old", "Read me"])
def test_a_skipped_sheet_with_amounts_is_pointed_out(tmp_path, name):
    (found,) = companies(tmp_path, {"Inputs": ALDER, name: [["c2", 2]]})
    assert found.amounts == {"c0": 1}
    assert [(n.code, n.severity) for n in found.notices] == [("sheet-ignored", "prominent")]


@pytest.mark.parametrize("name", ["Prior year", "Stress"])
def test_a_sheet_named_for_another_case_is_marked(tmp_path, name):
    (found,) = companies(tmp_path, {"Inputs": ALDER, name: [["c2", 2]]})
    assert [(n.code, n.severity) for n in found.notices] == [("sheets-joined", "prominent")]


def test_lists_that_stand_under_each_other(tmp_path):
    stacked = "{}\nname,value\nc0,1\n\n{}\nname,value\nc2,2\n".format
    assert "sections for 2023 and 2024" in refused(tmp_path, stacked(2023, "FY2024"))[0]
    assert codes(companies(tmp_path, stacked("Alder Life", "Birch Mutual"))) == [
        ["sections-joined"]
    ]
    assert codes(companies(tmp_path, stacked("Alder Life", "Individual Life"))) == [[]]


def test_other_columns_that_say_whose_an_amount_is(tmp_path):
    listed = "name,value,{}\nc0,1,{}\nc2,2,{}\n".format
    found = companies(tmp_path, listed("As of", "12/31/2023", "12/31/2024"))
    assert summary(found) == [("", 2023, 1), ("", 2024, 2)]
    found = companies(tmp_path, listed("Legal Entity", "Alder", "Birch"))
    assert summary(found) == [("Alder", None, 1), ("Birch", None, 2)]
    assert '"base" and "stress"' in refused(tmp_path, listed("Scenario", "base", "stress"))[0]
    for same in (listed("Scenario", "base", "Base"), listed("Date", "3/1/2025", "3/2/2025")):
        assert summary(companies(tmp_path, same)) == [("", None, 1, 2)]


def test_a_year_that_only_a_title_gives_is_pointed_out(tmp_path):
    title = "RBC at year-end 2021\nname,value\nc0,1\n"
    assert codes(companies(tmp_path, title)) == [["year-missing"]]
    assert codes(companies(tmp_path, f"{title}year,2021\n")) == [[]]
    assert codes(companies(tmp_path, "Printed 3 March 2022\nname,value\nc0,1\n")) == [[]]


def test_an_accent_saved_apart_from_its_letter_is_the_same_name(tmp_path):
    found = companies(tmp_path, "company,name,value\nVi\u00e9,c0,1\nVie\u0301,c2,2\n")
    assert summary(found) == [("Vi\u00e9", None, 1, 2)]
