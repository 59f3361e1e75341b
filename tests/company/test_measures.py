"""Amounts that a file labels as another currency, an uncommon unit, or before tax."""

import openpyxl
import pytest

from rbcrules.inputs.company.reading import read_file
from tests.support.company_files import VOCABULARY, read, refused, write

LIST = "name,value\nc1o,5000\ntac,90000\n"


def noticed(folder, content, name="company.csv"):
    companies = read_file(write(folder, content, name), VOCABULARY)
    return [{notice.code: notice.severity for notice in each.notices} for each in companies]


@pytest.mark.parametrize(
    "label",
    ["EUR", "in euros", "(in thousands of euros)", "£m", "C$", "Currency: CAD", "TEUR", "GBP 000"],
)
def test_another_currency_is_prominent(tmp_path, label):
    for content in (f"{label}\n{LIST}", f"{label}\ncompany,c1o,tac\nAlder,5000,90000\n"):
        assert noticed(tmp_path, content) == [{"currency": "prominent"}]


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("name,Amount (EUR)\nc1o,5000\n", "company.csv"),
        ("name,Amount CHF\nc1o,5000\n", "company.csv"),
        ("name,value,unit\nc1o,5000,JPY\n", "company.csv"),
        ("name,value,currency\nc1o,5000,CAD\n", "company.csv"),
        ("# Amounts in Canadian dollars\nc1o = 5000\n", "company.toml"),
        ({"Inputs": [["c1o", 5000]], "Notes": [["All amounts in EUR"]]}, "company.xlsx"),
    ],
)
def test_a_currency_is_found_wherever_it_is_stated(tmp_path, content, name):
    assert noticed(tmp_path, content, name) == [{"currency": "prominent"}]


@pytest.mark.parametrize(
    "title",
    ["Sterling Life", "EUR bonds are hedged", "US$", "in USD", "Miles Mutual", "Hundreds of lives"],
)
def test_words_that_only_look_like_a_currency_or_unit(tmp_path, title):
    assert noticed(tmp_path, f"{title}\n{LIST}") == [{}]


def test_a_company_is_not_a_currency(tmp_path):
    assert noticed(tmp_path, "name,Sterling,Euro Life\nc1o,5000,6000\n") == [{}, {}]


@pytest.mark.parametrize(
    ("code", "is_other"),
    [("[$€-407]#,##0", True), ('#,##0 "CHF"', True), ("£#,##0", True), ("[$$-409]#,##0", False)],
)
def test_a_number_format_in_another_currency_warns(tmp_path, code, is_other):
    book = openpyxl.Workbook()
    book.active.append(["c1o", 5000])
    book.active["B1"].number_format = code
    book.save(tmp_path / "company.xlsx")
    (company,) = read_file(tmp_path / "company.xlsx", VOCABULARY)
    assert company["c1o"] == 5000
    assert [(n.code, n.severity) for n in company.notices] == [("currency", "warning")] * is_other


@pytest.mark.parametrize(
    ("title", "units", "scale"),
    [
        ("En miles de dólares", "thousands", 10**3),
        ("en milliers de dollars", "thousands", 10**3),
        ("in Tausend USD", "thousands", 10**3),
        ("тыс. долл.", "thousands", 10**3),
        ("单位:千美元", "thousands", 10**3),
        ("Em milhões de dólares", "millions", 10**6),
        ("en millions de dollars", "millions", 10**6),
        ("百万ドル", "millions", 10**6),
    ],
)
def test_a_unit_in_another_language(tmp_path, title, units, scale):
    assert f"Give --units {units}" in refused(tmp_path, f"{title}\n{LIST}")[0]
    assert read(tmp_path, f"{title}\n{LIST}", units=units)[0]["c1o"] == 5000 * scale


@pytest.mark.parametrize(
    ("title", "scale"),
    [
        ("in 100s", "hundreds"),
        ("($00s)", "hundreds"),
        ("Dollars in hundreds", "hundreds"),
        ("万美元", "ten thousands"),
        ("in lakhs", "lakhs"),
        ("en miles de millones", "billions"),
    ],
)
def test_a_unit_that_has_to_be_restated(tmp_path, title, scale):
    for units in (None, "thousands"):
        (fault,) = refused(tmp_path, f"{title}\n{LIST}", units=units)
        assert f"are in {scale}," in fault
        assert "Restate them in dollars" in fault


@pytest.mark.parametrize(
    ("row", "is_unknown"),
    [
        ("c1o,5000,grand", True),
        ("c1o,5000,%", True),
        ("LR025:1:1,5000,grand", True),
        ("c1o,5000,USD", False),
        ("c1o,5000,Dollars of RBC", False),
        ("c1o,5000,amount", False),
        ("issuers,50,names", False),
    ],
)
def test_an_unknown_unit_beside_dollars(tmp_path, row, is_unknown):
    expected = {"unit-unknown": "prominent"} if is_unknown else {}
    assert noticed(tmp_path, f"name,value,unit\n{row}\n") == [expected]


def test_risks_that_are_said_to_be_before_tax(tmp_path):
    marked = {"pre-tax": "prominent"}
    assert noticed(tmp_path, f"RBC by risk before tax\n{LIST}") == [marked]
    three = "Pre-tax and post-tax RBC\nname,Pre-tax,Tax effect,Post-tax\nc1o,5000,1000,4000\n"
    assert noticed(tmp_path, three) == [marked, marked, {}]
    assert noticed(tmp_path, "name,Pre-tax amount\nc1o_pretax,5000\n") == [{}]


def holdings_notices(folder, rows, heading=""):
    lines = "".join(f"{row}\n" for row in (f"cusip,designation,value,{heading}", *rows))
    schedules = {"holdings": write(folder, lines, "bonds.csv")}
    (company,) = read_file(write(folder, LIST), VOCABULARY, schedules=schedules)
    return {n.code: n.message for n in company.notices if n.severity != "background"}


def bonds(count, entry=""):
    return [f"ZZA{number:03}AA1,2.B,{1000 + number},{entry}" for number in range(count)]


def test_holdings_pasted_twice_are_told_from_equal_lots(tmp_path):
    assert "2 rows of holdings" in holdings_notices(tmp_path, bonds(18) + bonds(2))["rows-repeated"]
    assert not holdings_notices(tmp_path, bonds(19) + bonds(2))
    assert not holdings_notices(tmp_path, bonds(2) + bonds(1))
    assert not holdings_notices(tmp_path, bonds(5, "1") + bonds(5, "2"), "Lot")


def test_one_repeated_row_of_a_small_schedule(tmp_path):
    captive = '[[captives]]\ncaptive = "{}"\ntac = 5\n'
    for second, expected in (("A", {"rows-repeated": "warning"}), ("B", {})):
        content = "c1o = 1\n" + captive.format("A") + captive.format(second)
        assert noticed(tmp_path, content, "company.toml") == [expected]


@pytest.mark.parametrize(
    ("heading", "usual", "other"),
    [
        ("As Of Date", "2025-12-31", "2024-12-31"),
        ("Legal Entity", "Alder Life", "Birch Life"),
        ("Account", "General", "Separate Account B"),
        ("Currency", "USD", "JPY"),
        ("Asset Class", "Mortgage-backed", "Preferred Stock"),
    ],
)
def test_holdings_that_belong_elsewhere(tmp_path, heading, usual, other):
    said = holdings_notices(tmp_path, bonds(4, usual) + bonds(1, other), heading)
    assert other in said["column-ignored"]
    assert not holdings_notices(tmp_path, bonds(4, usual), heading)
