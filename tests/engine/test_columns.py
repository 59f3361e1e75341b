"""What `calculate_many` refuses."""

import warnings

import numpy as np
import pytest

import rbcrules
from rbcrules.inputs.company.vocabulary import vocabulary

FLAG = min(name for name, unit in vocabulary().units.items() if unit == "flag")


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ([1, 2], "a list is not a table of companies"),
        ({"c1o": [1, 2], "c2": [1]}, r"c2: its shape is \(1,\), where the table has 2 rows"),
        ({"c1o": [1], "C-1o": [2]}, "c1o is given twice"),
        ({"treaties": [1]}, "a schedule cannot be a column"),
        ({"company": ["A", "B"], "c1o": [1, np.inf]}, r"row 1 \(B\), c1o: inf is not an amount"),
        ({FLAG: [0, 1, np.nan, 2]}, f"row 3, {FLAG}: 2 is not a yes or no"),
        ({"year": [2024.5], "c1o": [1]}, "2024.5 is not a year"),
    ],
)
def test_a_faulty_table_is_refused_with_its_place(table, words):
    with pytest.raises(rbcrules.RbcError, match=words):
        rbcrules.calculate_many(table)


def warnings_from(*arguments, **keys):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        rbcrules.calculate_many(*arguments, **keys)
    assert {(each.category, each.filename) for each in caught} <= {(rbcrules.RbcWarning, __file__)}
    return [str(each.message) for each in caught]


def test_one_warning_lists_every_prominent_notice_with_its_rows(monkeypatch):
    monkeypatch.setattr("rbcrules.engine.columns.ROWS_AT_A_TIME", 2)
    table = {"c1o": [1e6] * 5, "c2": [np.nan, np.nan, np.nan, 5e6, 6e6]}
    (warning,) = warnings_from(table, "2025+2025-longevity-reinsurance+2025-c3-alignment")
    assert "masked, row 3 and 1 more: " in warning
    assert "missing-input, row 0 and 4 more: " in warning
    assert "2025-c3-alignment is tracked but not modelled" in warning


def test_an_ordinary_table_gives_no_warning():
    assert warnings_from({"c1o": [1e6, 2e6], "tac": [9e6, 9e6]}, "2025") == []


def test_a_fault_in_a_later_block_is_refused_by_its_row(monkeypatch):
    monkeypatch.setattr("rbcrules.engine.columns.ROWS_AT_A_TIME", 2)
    table = {"common_stock": [100, 100, 100, 100], "c1cs": [79, 79, 79, 500]}
    with pytest.raises(rbcrules.RbcError, match="row 3, c1cs"):
        rbcrules.calculate_many(table, "2025")


@pytest.mark.filterwarnings("ignore::rbcrules.RbcWarning")
@pytest.mark.parametrize(
    ("year", "spec"), [(2020, "2020"), (2022, "2026"), (2025, "2025+2025-13-L")]
)
def test_blocks_that_gain_blanks_cents_and_minus_signs_agree_with_one_at_a_time(
    year, spec, monkeypatch
):
    monkeypatch.setattr("rbcrules.engine.columns.ROWS_AT_A_TIME", 8)
    names = "bonds_long_2b common_stock_public_value individual_nar annuity_reserves c3a tac"
    chance = np.random.default_rng(year)
    amounts = chance.integers(1, 3 * 10**9, (6, 32)).astype(float)
    amounts[:, 8:] += chance.choice([0, 0.5, 0.25], (6, 24))
    amounts[:, 16:] *= chance.choice([1, 1, 1, -0.01], (6, 16))
    amounts[:, 24:] *= chance.choice([1, 1, np.nan], (6, 8))
    table = dict(zip(names.split(), amounts, strict=True))
    before, cells = amounts.copy(), list(rbcrules.calculate({}, spec))
    found = rbcrules.calculate_many({**table, "year": [year] * 32}, spec, cells)
    np.testing.assert_array_equal(amounts, before)
    for row in range(32):
        given = {name: c[row] for name, c in table.items() if not np.isnan(c[row])}
        result = rbcrules.calculate({"year": year, **given}, spec)
        values = (found[id_][row] for id_ in cells)
        assert [None if np.isnan(v) else v for v in values] == [result[id_] for id_ in cells], row
