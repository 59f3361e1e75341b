"""What is typed, pasted or dropped goes where it was meant to, or is refused at its field."""

import pytest

from rbcrules.workbench.typed import in_full, values_to_sweep
from tests.support.workbench import BONDS, COMPANY, TOTALS, Tab, faults_of, opened, tiles

RISKS = "c0,c1cs,c1o,c2"


@pytest.fixture
def tab():
    return opened(Tab(), TOTALS)


@pytest.mark.parametrize(
    ("typed", "full"),
    [
        *(("$3.5m", "$3,500,000"), ("3.5 million", "3,500,000"), ("350K", "350,000")),
        *(("(1.2bn)", "(1,200,000,000)"), ("-1,250 MM", "-1,250,000,000"), (".0015k", "1.5")),
        *(("3,5m", "3,5m"), ("m", "m"), ("5 months", "5 months"), ("1e3m", "1e3m")),
    ],
)
def test_a_short_amount_is_put_in_full_and_other_text_is_left(typed, full):
    assert in_full(typed) == full


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        *(("1,500,250", "1500250"), ("1,500,250, 2m", "1500250,2000000"), ("1,2,30", "1,2,30")),
        *(("0.25,0.5", "0.25,0.5"), ("10% 20%; 0.3", "0.1,0.2,0.3"), ("100 200", "100,200")),
        *(("0 to 2 million by 1m", "0:2000000:1000000"), ("yes, no", "yes,no")),
    ],
)
def test_a_comma_between_thousands_does_not_part_values(typed, values):
    assert values_to_sweep(typed) == values


@pytest.mark.parametrize(
    "pasted",
    ["125\r\n350\r\n\r\n $800 \r\n", "125\t350\t\t800", "C-0\t125\nC-1cs\t350\nC-1o\t\nC-2\t.8k"],
)
def test_a_pasted_column_fills_the_fields_in_one_step(tab, pasted):
    tab.do("input", RISKS, pasted)
    company = tab.company()
    assert [company.get(name) for name in RISKS.split(",")] == [125, 350, None, 800]
    tab.do("undo")
    assert tab.company() == TOTALS


@pytest.mark.parametrize(
    ("pasted", "said"), [("1\n2\n3\n4\n5", "room for 4"), ("1\t2\n3\t4", "more than one column")]
)
def test_a_paste_that_does_not_fit_changes_nothing(tab, pasted, said):
    assert said in faults_of(tab.send("input", RISKS, pasted)) and tab.company() == TOTALS


def test_a_pasted_block_adds_rows_and_a_typo_is_marked_in_its_cell(tab):
    tab.do("row", "holdings.0.cusip", "037833AK6\t2.B\t1.5m\n594918AB0\t1.A\t2oo\n")
    screen = tab.screen("company?view=holdings")
    assert screen.xpath("//*[@aria-invalid]/@name") == ["holdings.1.value"]
    assert ", row 2, " in screen.find_class("faults")[0].text_content()
    tab.do("row", "holdings.1.value", "200")
    assert [row["value"] for row in tab.company()["holdings"]] == [1_500_000, 200]


@pytest.mark.parametrize(
    ("name", "wrong", "right"),
    [("bond_issuers", "1.5", "1.5k"), ("naic_code", "12x", "123"), ("c2", "(1)", "0")],
)
def test_a_slip_is_marked_at_its_field(name, wrong, right):
    (tab := Tab()).do("totals")
    view = "company?find=issuers" if name == "bond_issuers" else "company"
    tab.do("input", name, wrong)
    assert tab.screen(view).xpath("//input[@aria-invalid]/@name") == [name]
    tab.do("input", name, right)
    assert not tab.screen(view).xpath("//input[@aria-invalid]")


def test_rows_that_name_another_company_open_it_and_others_join_this_one(tab):
    rows = [{"cusip": "037833AK6", "designation": "2.B", "value": 5}]
    assert opened(tab, {"company": "TOTALS", "holdings": rows}).company()["tac"] == 2e9
    assert "tac" not in opened(tab, {"company": "Other", "year": 2025, "holdings": rows}).company()


def test_a_file_of_holdings_is_named_with_its_total_and_the_acl_before_and_after():
    tab = opened(Tab(), {"year": 2025, "c1cs": 100_000})
    said = tab.words(tab.upload("d.csv", BONDS).json["go"])
    # With 3% for operational risk, half of 100,000 is 51,500.
    after = tiles(tab.screen("company"))["Authorized Control Level RBC"]
    assert f"d.csv gave 1 row, of 1,000,000 in all. The ACL was 51,500 and is {after}." in said


def test_a_company_that_is_dropped_on_a_schedule_opens(tab):
    answer = tab.upload("b.csv", "name,value\ncompany,B\nc1o,5\n", name="treaties")
    assert answer.json["go"] == "#/company" and tab.company()["company"] == "B"


def test_the_choice_of_total_or_detail_and_the_year_do_not_follow_a_switch_of_company(tab):
    opened(tab, COMPANY).do("prefer", value="totals")
    assert tab.company()["prefer"] == "totals"
    assert tab.screen("compare").findtext(".//h1") == "2025 rules"
    tab.do("company", value=0)
    assert "prefer" not in tab.company()
    assert tab.screen("compare").findtext(".//h1") == "2025 rules"


def test_the_units_that_were_chosen_hold_for_every_file_of_one_drop_and_no_later_one():
    (tab := Tab()).do("units", value="thousands")
    read = []
    for name, more in {"a.csv": {"more": ""}, "b.csv": {}, "c.csv": {}}.items():
        tab.upload(name, "name,value\nc1o,5\n", **more)
        read.append(tab.company()["c1o"])
    assert read == [5000, 5000, 5]


def test_the_caution_on_modco_goes_once_a_reduction_is_typed():
    company = {"year": 2025, "bonds_long_2b": 1e9, "filed_acl": 1e6, "modco_reserves_ceded": 5e8}
    tab = opened(Tab(), company)
    assert "charged in full" in tab.words("company")
    tab.do("input", "bond_reduction", "1m")
    assert "1,000,000 filed" in tab.words("company") and "charged in full" not in tab.words(
        "company"
    )
