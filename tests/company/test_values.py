from decimal import Decimal

import numpy as np
import pytest

from rbcrules.errors import CompanyError
from rbcrules.inputs.company.mapping import company_from_mapping
from rbcrules.inputs.company.reading import read_file
from tests.support.company_files import VOCABULARY, read, refused, write

TREATY = {"treaty": "7", "direction": "ceded", "asset_class": "real_estate", "rbc": 30}


@pytest.mark.parametrize(
    ("text", "c0", "c2"),
    [
        ("c0;c2\n1.234;5,5\n", 1234, 5.5),
        ("c0;c2\n1,234;1.000.000\n", 1.234, 1_000_000),
        ("c0;c2\n1,234;1,000,000\n", 1234, 1_000_000),
        ('c0,c2\n1.234,"1.000,50"\n', 1234, 1000.5),
        ("c0\tc2\n1234,5\t7\n", 1234.5, 7),
        ('c0,c2\n"1,234",7\n', 1234, 7),
    ],
)
def test_the_decimal_mark_that_the_file_makes_plain(tmp_path, text, c0, c2):
    assert read(tmp_path, text) == [{"c0": c0, "c2": c2}]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("c0;c2\n1.234;5\n", "does not show which"),
        ("c0;c2\n1,5;2.5\n", "decimal comma"),
        ('c0,c2\n"1,23","500,000"\n', "decimal comma"),
        ('c0,c2\n"1.234,567","500,000"\n', "decimal comma"),
    ],
)
def test_an_unclear_decimal_mark_is_not_guessed(tmp_path, text, cause):
    (message,) = refused(tmp_path, text)
    assert "cell A2" in message and cause in message


def test_units_scale_only_dollars(tmp_path):
    book = {
        "RBC": [
            ["($000s)"],
            ["year", "c0", "LR025:1:1", "LR025:2:1", "issuers", "size_factor", "action_level"],
            [2024, 1.1, "2", 3, 4, "90%", "Regulatory"],
        ],
        "Captives": [["Name", "C-0"], ["Re", 5]],
    }
    (company,) = read_file(write(tmp_path, book), VOCABULARY, units="thousands")
    unscaled = {"LR025:2:1": 3, "issuers": 4, "size_factor": 0.9, "action_level": 3}
    assert company.amounts == {"c0": 1100, "LR025:1:1": 2000, **unscaled}
    assert company["captives"] == [{"captive": "Re", "c0": 5000}]
    assert company.rounded_to == 1000


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("title.csv", "In thousands\nc0,c2\n1,2\n"),
        ("foot.csv", "company,c0\nA,1\n\nAll amounts in thousands\n"),
        ("list-foot.csv", "name,value\nc0,1\nAmounts in thousands\n"),
        ("heading.csv", "name,Value ($000)\nc0,1\n"),
        ("comment.toml", "# In thousands of dollars\nc0 = 1\n"),
        ("cover.xlsx", {"Cover": [["$ in thousands"]], "RBC": [["c0", 1]]}),
    ],
)
def test_a_title_in_thousands_needs_units(tmp_path, name, text):
    assert "Give --units thousands" in refused(tmp_path, text, name)[0]
    assert "--units is millions" in refused(tmp_path, text, name, units="millions")[0]
    assert read(tmp_path, text, name, units="thousands")[0]["c0"] == 1000
    assert read(tmp_path, text, name, units="dollars")[0]["c0"] == 1


def test_an_unknown_name_may_be_an_input_of_the_users_own_proposal(tmp_path):
    assert "needs that proposal named" in refused(tmp_path, "c0,my_input\n1,2\n")[0]


def test_a_misspelt_name_above_the_header_is_not_taken_for_a_title(tmp_path):
    table = "name,value\nc0,1\n"
    assert "Did you mean year?" in refused(tmp_path, f"Yaer,2024\n{table}")[0]
    assert "Did you mean individual_nar?" in refused(tmp_path, f"indvidual_nar,5\n{table}")[0]
    assert read(tmp_path, f"Version,3\nQuarter,4\n{table}") == [{"c0": 1}]


def test_an_amount_of_unknown_unit_is_not_scaled_on_a_guess(tmp_path):
    assert "Add the year" in refused(tmp_path, "c0,LR025:2\n1,3\n", units="millions")[0]


def test_a_python_mapping():
    mapping = {
        "year": np.int64(2024),
        "C-0": np.float32(1.5),
        "c2": Decimal("2.25"),
        "tac": None,
        "fraternal": np.True_,
        "treaties": [{**TREATY, "treaty": 7, "asset_class": "Real Estate", "pledged": None}],
    }
    company = company_from_mapping(mapping, VOCABULARY)
    expected = {"year": 2024, "c0": 1.5, "c2": 2.25, "fraternal": True, "treaties": [TREATY]}
    assert dict(company) == expected
    assert [type(value) for value in company.amounts.values()] == [float, float, bool]
    assert dict(company_from_mapping({}, VOCABULARY)) == {}


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        ({"c0": np.nan}, "c0: NaN"),
        ({"company": np.nan}, "company: NaN"),
        ({"c0": np.True_}, "not an amount"),
        ({"c0": np.array([1, 2])}, "not an amount"),
        ({"c0": 1, "C-0": 1}, "given twice"),
        ({"year": 24}, "not a year"),
        ({"treaties": {"rbc": 1}}, "not a list of rows"),
        ({"treaties": [{"rcb": 1}]}, "treaties row 1, rcb: .* Did you mean rbc"),
        ({"treaties": [{"direction": "out"}]}, "one of ceded, assumed"),
        ("company.csv", "is a mapping"),
    ],
)
def test_a_wrong_mapping(mapping, message):
    with pytest.raises(CompanyError, match=message):
        company_from_mapping(mapping, VOCABULARY)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("t.csv", "Modco\nNAIC,Treaty,Direction,Asset class,RBC\n22,7,Ceded,Real estate,$30\n"),
        ("t.json", f'[{{"company": "b", {str(TREATY)[1:]}]'.replace("'", '"')),
        ("t.xlsx", {"Other": [[1]], "Treaties": [["company", *TREATY], ["B", *TREATY.values()]]}),
    ],
)
def test_a_schedule_file_gives_rows_to_their_company(tmp_path, name, content):
    companies = "company,naic_code,c0\nA,11,1\nB,00022,2\n"
    first, second = read(
        tmp_path, companies, schedules={"treaties": write(tmp_path, content, name)}
    )
    assert "treaties" not in first
    assert second["treaties"] == [TREATY]


def test_schedule_rows_must_find_one_company(tmp_path):
    rows = write(tmp_path, "company,treaty,rbc\n,1,5\nAcme Lfie,2,5\n", "t.csv")
    first, second = refused(
        tmp_path, "company,c0\nAcme Life,1\nB,2\n", schedules={"treaties": rows}
    )
    assert first.startswith("t.csv, row 2: The row fits several companies")
    assert second.startswith("t.csv, row 3") and "Did you mean Acme Life?" in second


def test_a_schedule_comes_from_one_place(tmp_path):
    text = 'c0 = 1\n[[captives]]\nname = "Re"\n'
    captives = write(tmp_path, '[[captives]]\nname = "Two"\n', "c.toml")
    assert (
        "has captives too" in refused(tmp_path, text, "a.toml", schedules={"captives": captives})[0]
    )
    assert read(tmp_path, "c0,1\n", schedules={"captives": captives})[0]["captives"] == [
        {"captive": "Two"}
    ]
