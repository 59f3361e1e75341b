"""Commercial and farm mortgages, one a row."""

from decimal import Decimal
from itertools import product

import pytest

import rbcrules
from rbcrules.errors import CompanyError
from tests.support.by_hand_mortgages import GRIDS, category
from tests.support.notices import codes

M = 10**6
OFFICE = {"property": "office", "value": M}


def calculate(*loans, **others):
    return rbcrules.calculate({"mortgages": list(loans), **others}, "2025")


def categories(*loans):
    return [row["cm"] for row in calculate(*loans).schedule("mortgages")]


def test_both_sides_of_every_boundary_of_both_grids():
    loans = []
    for kind in ("office", "hotel"):
        edges = [Decimal(edge) for edge in GRIDS[kind] if edge != "-inf"]
        percents = {edge for bands in GRIDS[kind].values() for edge in bands if edge}
        coverages = [edge - Decimal(less) for edge in edges for less in ("0", "0.001")]
        ratios = [(edge - Decimal(less)) / 100 for edge in percents for less in ("0.5", "0.51")]
        loans += [
            {"property": kind, "value": M, "dsc": float(dsc), "ltv": float(ltv), "subordinate": sub}
            for dsc, ltv, sub in product(coverages, ratios, (False, True))
        ]
    assert categories(*loans) == list(map(category, loans))
    assert set(categories(*loans)) == {1, 2, 3, 4, 5}


@pytest.mark.parametrize(
    ("loan", "expected"),
    [
        ({"dsc": 1.50, "ltv": 0.844}, 1),
        ({"dsc": 1.499, "ltv": 0.844}, 2),
        ({"dsc": 1.50, "ltv": 0.845}, 2),
        ({"dsc": 1.50, "ltv": 0.60, "property": "specialty"}, 2),
        ({"dsc": 0.5, "ltv": 1.2, "subordinate": True}, 5),
        ({"dsc": 2, "ltv": 0.5, "subordinate": True, "category": "CM4"}, 4),
        # A million at 6% costs 6,443.01 a month over 25 years, and 18 months of that is 115,974.25.
        ({"noi": 115_975, "rate": 0.06, "property_value": 2 * M}, 1),
        ({"noi": 115_974, "rate": 0.06, "property_value": 2 * M}, 2),
        ({"noi": 60_000, "rate": 0, "property_value": 2 * M}, 1),
        ({"dsc": 2, "balance": 1_700_000, "property_value": 2 * M}, 2),
    ],
)
def test_a_loans_category(loan, expected):
    assert categories(OFFICE | loan) == [expected]


def test_loans_fill_the_lines_of_their_categories():
    result = calculate(
        OFFICE | {"dsc": 2, "ltv": 0.6, "value": 10 * M},
        {"value": 10 * M, "category": "CM1", "reserve": M},
        {"value": 20 * M, "property": "farm", "category": "CM3", "dsc": 2, "ltv": 0.3},
        {"value": M, "category": "CM7"},
        mortgages_residential_other_value=10 * M,
        mortgages_farm_cm1_value=10 * M,
    )
    assert result["mortgages_commercial_other"] == 171_000
    assert result["mortgages_farm"] == 600_000 + 90_000
    assert result["mortgages_total"] == 171_000 + 690_000 + 130_000 + 68_000


def test_a_category_total_must_tie_to_its_loans():
    loan = {"value": M, "category": "CM2"}
    assert calculate(loan, mortgages_commercial_cm2_value=M)["mortgages_total"] == 17_500
    with pytest.raises(CompanyError, match="2,000,000"):
        calculate(loan, mortgages_commercial_cm2_value=2 * M)


@pytest.mark.parametrize(
    ("row", "blank"),
    [
        ("office,500,,", "category"),
        ("office,500,1.5,", "category"),
        ("farm,500,1.5,60%", "category"),
        (",500,1.5,60%", "property"),
        ("office,,1.5,60%", "value"),
    ],
)
def test_a_loan_that_cannot_be_placed_is_refused_at_its_row(row, blank, tmp_path):
    company, path = tmp_path / "company.toml", tmp_path / "loans.csv"
    company.write_text("year = 2025", encoding="utf-8")
    path.write_text(f"Property Type,BACV,DSCR,LTV\nRetail,900,1.2,65%\n{row}\n", encoding="utf-8")
    with pytest.raises(CompanyError, match=f"loans.csv, row 3: {blank} is blank") as refusal:
        rbcrules.calculate(rbcrules.read_companies(company, schedules={"mortgages": path}))
    assert ("give dsc" in str(refusal.value)) == (blank == "category")


@pytest.mark.parametrize(("name", "most"), [("ltv", 5), ("rate", 0.5)])
def test_a_percentage_without_its_sign_is_refused(name, most):
    loan = OFFICE | {"dsc": 2, "ltv": 0.5}
    assert categories(loan | {name: most}) in ([1], [2])
    with pytest.raises(CompanyError, match=r"Write 65% as 0\.65"):
        calculate(loan | {name: most + 0.01})


def test_a_negative_loan_has_a_notice():
    loan = {"category": "CM1", "value": M}
    assert "negative-input" not in codes(calculate(loan))
    assert "negative-input" in codes(calculate(loan, loan | {"value": -1}))
