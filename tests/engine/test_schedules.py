"""Schedules that a rule file declares: numbers, lookups, groups, ranks and repeated pages."""

from pathlib import Path

import pytest

import rbcrules
from tests.support.commands import words
from tests.support.proposal_files import edit, write

M = 10**6
PROPOSAL = Path(__file__).with_name("every-construct.toml")
SPEC = f"2026+{PROPOSAL}"
LOANS = [
    {"borrower": "Acme", "quality": "good", "owed": 300_000, "beta": 1.45},
    {"borrower": "Small", "quality": "poor", "owed": 100_000, "beta": 1},
    {"borrower": " ACME", "quality": "poor", "owed": 200_000, "beta": 0.5},
    {"borrower": "Birch", "quality": "poor", "owed": 400_000, "beta": 1},
]
# Acme: 300,000 x 0.01 x 1.45 + 200,000 x 0.20 x 0.5. Birch: 400,000 x 0.20.
CHARGE = 4_350 + 20_000 + 80_000
PADDING = [{"borrower": f"No. {n}", "quality": "good", "owed": 1, "beta": 1} for n in range(300)]


def each_way(company, spec=SPEC):
    """The result for a short schedule, having checked a long one and a list of companies."""
    alone = rbcrules.calculate(company, spec)
    long = rbcrules.calculate(company | {"loans": company["loans"] + PADDING}, spec)
    others = [{"loans": [{**LOANS[0], "owed": 9 * M}]}] * 5
    listed = rbcrules.calculate([*others, company, *others], spec)[5]
    assert dict(alone) == dict(long) == dict(listed)
    return alone


def layered(tmp_path, *edits):
    path = write(
        "\n".join(edits),
        record='builds_on = ["loans"]',
        base="2026",
        page="LR099",
        path=tmp_path / "more.toml",
    )
    return f"{SPEC}+{path}"


def test_rows_are_grouped_ranked_and_charged_by_a_lookup():
    result = each_way({"loans": LOANS})
    assert (result["large_borrowers"], result["c0"]) == (CHARGE, CHARGE)
    assert result.schedule("loans")[0]["beta"] == 1.45
    assert [(row["borrower"], row["owed"]) for row in result.schedule("borrowers")] == [
        ("Acme", 500_000),
        ("Birch", 400_000),
        ("Small", 100_000),
    ]


def test_the_order_of_the_rows_does_not_settle_a_tie_in_rank():
    tied = [
        {**LOANS[0], "borrower": name, "beta": beta}
        for name, beta in zip("ABC", (1, 2, 3), strict=True)
    ]
    assert {each_way({"loans": rows})["large_borrowers"] for rows in (tied, tied[::-1])} == {9_000}


def test_rows_with_no_key_are_not_one_group():
    nameless = [{"quality": "poor", "owed": 100_000, "beta": 1}] * 3
    assert each_way({"loans": nameless})["large_borrowers"] == 40_000


def test_a_blank_optional_number_is_unknown_and_so_is_a_sum_that_asks_about_it():
    result = each_way({"loans": [{"borrower": "A", "quality": "poor", "owed": 1_000}]})
    assert (result["large_borrowers"], result["volatile_loans"]) == (400, None)
    assert each_way({"loans": LOANS})["volatile_loans"] == 300_000


def test_a_page_is_printed_for_each_of_the_largest_rows():
    lines = [
        line for line in rbcrules.calculate({"loans": LOANS}, SPEC).lines if line.page == "LR099"
    ]
    assert [(line.line, line.id, line.value) for line in lines[:5]] == [
        ("1", "borrowers.1.owed", 500_000),
        ("2", "borrowers.1.charge", 24_350),
        ("1", "borrowers.2.owed", 400_000),
        ("2", "borrowers.2.charge", 80_000),
        ("3", "large_borrowers", CHARGE),
    ]


def test_a_column_formula_is_worked_on_every_line_with_a_factor():
    liens = {"first_lien": 1_000, "first_lien_reserve": 200, "second_lien": 100}
    result = rbcrules.calculate(liens, SPEC)
    assert (result["first_lien_rbc"], result["all_liens"], result["all_liens_rbc"]) == (
        16,
        1_100,
        21,
    )
    assert rbcrules.calculate({"second_lien": -100}, SPEC)["second_lien_rbc"] == 0


def test_a_proposal_edits_a_lookup_a_schedule_and_a_column_formula(tmp_path):
    spec = layered(
        tmp_path,
        edit(
            "change",
            "lookup",
            "loan_factors",
            'old.entries.good = "0.01"',
            'new.entries.good = "0.03"',
        ),
        edit("change", "schedule", "borrowers", "old.printed = 2", "new.printed = 1"),
        edit("change", "column", "rbc", 'in = "formula"', find="- reserve", replace="+ reserve"),
    )
    result = rbcrules.calculate(
        {"loans": LOANS, "first_lien": 1_000, "first_lien_reserve": 200}, spec
    )
    assert (result["large_borrowers"], result["first_lien_rbc"]) == (CHARGE + 8_700, 24)
    changes = {(change.kind, change.id) for change in rbcrules.diff(SPEC, spec)}
    assert changes >= {
        ("lookup", "loan_factors"),
        ("schedule", "borrowers"),
        ("formula", "first_lien_rbc"),
    }


def test_explain_and_the_redline_show_them():
    step = rbcrules.explain(rbcrules.calculate({"loans": LOANS}, SPEC), "large_borrowers").root
    (rows,) = step.working.sums
    assert ([(row.name, row.amount) for row in rows.rows], rows.rows_left_out) == (
        [("Acme", 24_350), ("Birch", 80_000)],
        1,
    )
    assert [factor.id for factor in step.working.factors] == ["poor_loan_factor"]
    shown = words("redline", PROPOSAL, "--format", "md")
    assert [
        w for w in ("Rank by", "Loan Factor", "A row for each Borrower") if w not in shown
    ] == []


@pytest.mark.parametrize(
    ("faulty", "said"),
    [
        (
            edit(
                "change",
                "lookup",
                "loan_factors",
                'old.entries.good = "0.01"',
                'new.entries.good = ""',
            ),
            "no entry for good",
        ),
        (edit("add", "field", "leases.owed", caption="Owed"), "schedule leases"),
        (
            edit("add", "field", "loans.all", caption="All", formula="sum(loans, owed)"),
            "grouped from",
        ),
        (edit("add", "field", "borrowers.note", caption="Note", type="text"), "one text field"),
        (edit("change", "schedule", "borrowers", "old.printed = 2", "new.printed = 51"), "1 to 50"),
        ('[[edit]]\nadd = "factor"\nrows = """\nid | value\na | 1 | 2\n"""', "3 places, not 2"),
    ],
)
def test_a_faulty_declaration_is_refused_with_its_cause(tmp_path, faulty, said):
    with pytest.raises(rbcrules.RbcError, match=said):
        rbcrules.select(layered(tmp_path, faulty))


def test_a_cell_may_be_called_rank(tmp_path):
    spec = layered(tmp_path, edit("add", "cell", "rank", caption="Rank", formula="first_lien + 1"))
    assert rbcrules.calculate({"first_lien": 5}, spec)["rank"] == 6
