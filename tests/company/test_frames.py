"""Data frames of companies going in, and of results coming out."""

import sys
from io import StringIO
from math import hypot, nan

import pandas as pd
import polars as pl
import pytest

import rbcrules
from rbcrules.errors import CompanyError, OutputError, UnknownCellError
from tests.support.commands import run

COMPANIES = {
    "Company Name": ["Alder", "Alder"],
    "naic_code": [1234, None],
    "year": [2024.0, nan],
    "C-1o": [300e6, 100e6],
    "c2": [40e6, nan],
    "tac": [900e6, None],
}
# Half of the risks after covariance, with 3% for operational risk.
ACLS = [0.515 * hypot(300e6, 40e6), 0.515 * 100e6]
both = pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])


@both
def test_a_row_is_a_company_and_nan_a_blank(frame):
    results = rbcrules.calculate(frame(COMPANIES), "2025")
    assert [result["acl"] for result in results] == pytest.approx(ACLS)
    assert [result.company.year for result in results] == [2024, None]
    table = results.to_frame(cells=["operational_risk"])
    assert isinstance(table, frame)
    assert list(table["naic_code"]) == ["01234", ""]
    assert list(table["acl"]) == pytest.approx(ACLS)
    assert table["operational_risk"][1] == pytest.approx(3e6)
    assert table["rbc_ratio"][0] == pytest.approx(900e6 / ACLS[0])
    assert table["cal_ratio"][0] == pytest.approx(450e6 / ACLS[0])
    assert pd.isna(table["rbc_ratio"][1])
    assert results.to_frame("polars")["rbc_ratio"][1] is None


@both
def test_a_comparison_has_a_row_for_each_ruleset(frame):
    comparisons = rbcrules.compare(
        frame({"c1o": [300e6, 1e6], "c1cs": [150e6, 0]}), "2025", "+2025-13-L"
    )
    table = comparisons.to_frame()
    assert list(table["ruleset"]) == ["2025", "2025+2025-13-L"] * 2
    assert pd.isna(table["acl_change"][0])
    # The proposal correlates credit and equity at a half.
    change = 0.515e6 * ((300**2 + 150**2 + 300 * 150) ** 0.5 - hypot(300, 150))
    assert table["acl_change"][1] == pytest.approx(change, abs=2)
    assert len(comparisons[0].to_frame()) == 2


def test_a_cell_that_one_ruleset_lacks_is_unknown_and_one_that_all_lack_is_refused():
    comparison = rbcrules.compare({"c1o": 1e6}, "2019", "2021")
    table = comparison.to_frame(cells="longevity_reserves")
    assert list(table["longevity_reserves"].isna()) == [True, False]
    with pytest.raises(UnknownCellError):
        comparison.to_frame(cells=["longevity_reserve"])


@both
def test_a_sweep_has_a_row_for_each_value(frame):
    table = rbcrules.sweep(frame(COMPANIES), "2025", "c1o", [0, 30e6]).to_frame()
    assert list(table["value"]) == [0, 30e6] * 2
    acls = [0.515 * amount for amount in (40e6, 50e6, 0, 30e6)]
    assert list(table["acl"]) == pytest.approx(acls)
    assert table["acl_change"][3] == pytest.approx(acls[3] - ACLS[1])


def test_a_sweep_that_moves_nothing_says_so():
    table = rbcrules.sweep({"c1o": 1e6}, "2025", "longevity_correlation", [0, 0.5]).to_frame()
    assert all("flat" in codes.split() for codes in table["notices"])


def test_an_index_names_companies_and_years():
    by_name = pd.DataFrame({"Alder": {"c1o": 1e6}, "Birch": {"c1o": 2e6}}).T
    assert [result.name for result in rbcrules.calculate(by_name)] == ["Alder", "Birch"]
    indexed = pd.DataFrame(COMPANIES).convert_dtypes().set_index(["Company Name", "year"])
    assert [result.company.year for result in rbcrules.calculate(indexed)] == [2024, None]


def test_columns_keep_their_index_and_its_year():
    # Line 121 of LR030 is in C-1cs in 2021, and in C-0 in 2025.
    frame = pd.DataFrame({"year": [2021], "LR030:121:1": [1e6], "c1o": [1e6]})
    flat = rbcrules.calculate_many(frame, "2025")
    table = rbcrules.calculate_many(frame.set_index("year"), "2025").to_frame()
    assert table.to_dict() == {"acl": {2021: flat["acl"][0]}}
    assert flat["acl"] != rbcrules.calculate_many(frame.drop(columns="year"), "2025")["acl"]
    assert isinstance(rbcrules.calculate_many(pl.DataFrame(COMPANIES)).to_frame(), pl.DataFrame)


def test_a_lazy_frame_and_one_with_no_rows():
    assert len(rbcrules.calculate(pl.LazyFrame(COMPANIES))) == 2
    assert rbcrules.calculate(pd.DataFrame(COMPANIES)[:0]).to_frame().empty


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (pd.DataFrame({"c1o": [1, "n/a"]}), 'row 1, c1o: "n/a" is not an amount'),
        (pd.DataFrame([[1, 2]], columns=["c1o", "c1o"]), "c1o is given twice"),
        (pl.DataFrame({"c1oo": [1]}), "not a known name"),
        (pl.DataFrame({"c1o": [float("inf")]}), "infinite"),
        ([pd.DataFrame(COMPANIES)], "Pass the frame by itself"),
    ],
)
def test_a_faulty_frame_is_refused(frame, message):
    with pytest.raises(CompanyError, match=message):
        rbcrules.calculate(frame)


def test_either_library_will_do_and_neither_is_needed(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    result = rbcrules.calculate({"c1o": 1e6})
    assert isinstance(result.to_frame(), pl.DataFrame)
    monkeypatch.setitem(sys.modules, "polars", None)
    with pytest.raises(OutputError, match="needs pandas or polars"):
        result.to_frame()


def test_a_frame_has_the_columns_and_the_marks_of_the_csv(tmp_path):
    path = tmp_path / "company.csv"
    path.write_text("year,c1o,tac,individual_nar\n2021,1000000,9000000,5000000000\n")
    saved = pd.read_csv(StringIO(run("compare", path, "2021", "2022", "--format", "csv").stdout))
    table = rbcrules.compare(rbcrules.read_companies(path), "2021", "2022").to_frame()
    assert list(table.columns) == list(saved.columns)
    assert table["marks"][1] == saved["marks"][1] and "; acl_change" in saved["marks"][1]
