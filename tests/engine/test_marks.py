"""A figure that a prominent notice qualifies is marked wherever it is shown."""

import attrs
import pytest

import rbcrules
from rbcrules.documents.views.result_grids import summary_grid
from rbcrules.inputs.company.record import Company
from rbcrules.rules.model.notice import Notice
from tests.support.commands import INDUSTRY, words

# 100,000,000 and 3% for operational risk, halved, is an ACL of 51,500,000.
PLAIN = Company("Plain", year=2024, amounts={"c1o": 100e6, "tac": 206e6})


def having(code, severity="prominent", cells=()):
    notice = Notice(code, "Mind this.", severity, cells=cells)
    return attrs.evolve(PLAIN, notices=(notice,))


@pytest.mark.parametrize(
    ("company", "expected"),
    [
        (PLAIN, ["51,500,000", "206,000,000", "400%", "200%"]),
        (having("odd", "warning"), ["51,500,000", "206,000,000", "400%", "200%"]),
        (having("odd"), ["51,500,000*", "206,000,000", "400%*", "200%*"]),
        (having("odd", cells=["tac"]), ["51,500,000", "206,000,000*", "400%*", "200%*"]),
        (having("unreconciled"), ["51,500,000 est.", "206,000,000", "400% est.", "200% est."]),
    ],
)
def test_a_prominent_notice_marks_the_figures_that_its_cells_feed(company, expected):
    result = rbcrules.calculate(company)
    assert [result.marked(id_) for id_ in ("acl", "tac", "rbc_ratio", "cal_ratio")] == expected
    assert result.shown("acl") == "51,500,000"


def test_an_estimate_is_marked_in_changes_json_and_tables():
    comparison = rbcrules.compare(having("unreconciled"), 2024, 2024)
    assert comparison.alternatives[0].marked_change("acl") == "0 est."
    assert comparison.base.cautions == ["est. Mind this."]
    marks = comparison.base.to_json()["marks"]
    assert marks == dict.fromkeys(("acl", "rbc_ratio", "cal_ratio"), "est.")
    grid = summary_grid([comparison.base])
    row = dict(zip(grid.header, grid.rows[0], strict=True))
    assert row["acl"][:3] == (51_500_000, "dollars", " est.")
    assert row["marks"] == "acl est.; rbc_ratio est.; cal_ratio est."


def test_a_hidden_change_is_no_clean_zero_for_many_companies():
    shown = words("compare", INDUSTRY, 2024, 2026)
    assert shown.count(" 0* 0* ") == 6
    assert "* Read with the masked" in shown
