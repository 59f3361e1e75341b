"""Diffs, the register and plans as data frames, and the register as a workbook."""

import csv
import io

import openpyxl
import pytest

import rbcrules
from tests.support.commands import run

# Its ACL is half of 500 + 40 million.
TOTALS = {"company": "A", "year": 2025, "c1o": 300e6, "c1cs": 400e6, "c4a": 40e6, "tac": 2.7e9}


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_diff_has_a_row_for_each_change(library):
    diff = rbcrules.diff("2024-13-CA")
    frame = diff.to_frame(library)
    assert list(frame["id"]) == [change.id for change in diff]
    rows = zip(frame["old"], frame["new"], frame["proposals"], strict=True)
    assert ("0.0150", "0.0160", "2024-13-CA") in rows


def test_what_is_empty_still_has_columns():
    assert "page" in rbcrules.diff("2025", "2025").to_frame()
    assert "proposal" in rbcrules.proposals(since="2999-01-01").to_frame()


def test_the_register_is_a_tuple_with_a_frame():
    register = rbcrules.proposals()
    frame = register.to_frame().set_index("proposal")
    assert isinstance(register, tuple) and list(frame.index) == [each.id for each in register]
    assert list(frame.loc["2024-13-CA", ["year", "status", "open"]]) == [2024, "adopted", False]


def test_the_register_as_a_workbook_follows_its_filters(tmp_path):
    for _ in range(2):
        run("proposals", "--year=2025", "--as-of=2025-05-10", "-o", tmp_path / "register.xlsx")
    book = openpyxl.load_workbook(tmp_path / "register.xlsx")
    assert book.sheetnames == ["Proposals", "Events", "Notes"]
    rows = list(book["Proposals"].iter_rows(min_row=2, values_only=True))
    assert {row[2] for row in rows} == {2025} and "2025-01-L" in {row[0] for row in rows}
    dates = [row[3] for row in book["Events"].iter_rows(min_row=2, values_only=True) if row[3]]
    assert dates and min(dates) < "2025-05-10"
    text = run("proposals", "2025-13-L", "--format=csv").stdout.lstrip("\ufeff")
    assert [row["proposal"] for row in csv.DictReader(io.StringIO(text))] == ["2025-13-L"]


def test_a_what_if_has_a_row_for_each_figure_and_ruleset():
    plan = rbcrules.whatif(TOTALS, ["c4a+=20e6"], ["2025", "+2025-13-L"])
    frame = plan.to_frame(cells=["total_rbc"]).set_index(["ruleset", "id"])
    assert list(frame.loc[("2025", "acl"), ["before", "after", "change"]]) == [270e6, 280e6, 10e6]
    assert frame.loc[("2025", "total_rbc"), "change"] == 20e6
    assert frame["after"].dtype == float and ("2025+2025-13-L", "acl") in frame.index


def test_a_goal_seek_has_its_answer():
    (row,) = rbcrules.solve(TOTALS, "rbc_ratio", "800%").to_frame().to_dict("records")
    assert (row["id"], row["to"], row["change"]) == ("tac", 2.16e9, -540e6)


def test_marginal_capital_has_the_cost_of_each_input():
    costs = rbcrules.marginal(TOTALS).to_frame().set_index("id")["acl_per_dollar"]
    assert (costs["c1o"], costs["c4a"]) == pytest.approx((0.6 / 2, 1 / 2))
