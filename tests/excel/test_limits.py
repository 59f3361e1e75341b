"""What Excel would call a damaged file is never written."""

import pytest

from rbcrules.documents.excel import terms
from rbcrules.documents.excel.sheets import Sheet
from rbcrules.errors import OutputError
from rbcrules.inputs.company.names import sheet_name


@pytest.mark.parametrize(
    ("formula", "limit"),
    [
        (lambda n: f"MAX({','.join(['1'] * (n - 1))},MIN(1,2))", 255),
        (lambda n: "ABS((" * n + '"(,"' + "))" * n, 64),
        (lambda n: "1" * (n - 1), 8192),
    ],
)
def test_a_formula_beyond_excels_limits_is_refused(formula, limit):
    sheet = Sheet("LR002", [])
    assert sheet.formula(formula(limit))
    with pytest.raises(OutputError, match=f"{limit:,}"):
        sheet.formula(formula(limit + 1))


def test_many_conditions_are_joined_within_the_limit_on_arguments():
    joined = terms.any_of(terms.Condition(f"A{n}", n == 600) for n in range(1, 601))
    assert joined.holds and Sheet("Workings", []).formula(joined.text).count("OR(") == 4


def test_a_schedules_sheet_has_a_name_that_excel_allows():
    names = map(sheet_name, ["capital_notes", "inputs", "x" * 40])
    assert list(names) == ["Capital notes", "Inputs rows", "X" + "x" * 30]


def test_long_text_in_a_formula_is_joined_from_pieces():
    assert terms.quoted("x" * 255) == f'"{"x" * 255}"'
    assert terms.quoted("x" * 256) == f'"{"x" * 255}"&"x"'
