"""A field test's return, filled in from a filed report, prices its proposal as the report does."""

import openpyxl
import pytest

import rbcrules
from tests.support.by_hand_companies import invented_company
from tests.support.commands import refusal, run
from tests.support.workbooks import fill_template, insurer

FIGURES = ("acl", "tac", "level_of_action", "c0", "c1cs", "c1o", "c2", "c3a", "c4a")


def asked_in(path):
    book = openpyxl.load_workbook(path)
    rows = book["Company"].iter_rows(min_row=4, values_only=True)
    return {row[7]: row[6] for row in rows if row[7]}, book.sheetnames


def copied(company, filed, asked, sheets):
    """What its actuary would type: the report's amounts, and the proposal's from the books."""
    schedules = {name.lower().replace(" ", "_") for name in sheets}
    typed = {name: company[name] for name in company if name in asked or name in schedules}
    for name in asked.keys() - typed.keys():
        if filed.get(name) and (asked[name] != "Or its detail" or filed.source(name) != "derived"):
            typed[name] = filed[name]
    return typed


@pytest.mark.parametrize(
    ("proposal", "year", "most"),
    [
        ("2025-13-L", 2025, 25),
        ("2025-13-L", 2024, 25),
        ("2025-longevity-reinsurance", 2025, 30),
        ("2022-mortality", 2021, 45),
        ("2024-13-CA", 2023, 150),
        ("2025-16-L", 2025, 150),
        ("2026-12-IRE", 2025, 215),
    ],
)
def test_a_filled_return_gives_the_figures_of_the_whole_report(tmp_path, proposal, year, most):
    blank = tmp_path / "blank.xlsx"
    run("template", "--for", proposal, "--rules", year, "-o", blank)
    asked, sheets = asked_in(blank)
    assert len(asked) <= most
    moved = 0
    companies = [invented_company(seed, year, schedules=seed != 1) for seed in range(3)]
    for company in [*companies, *[insurer()] * (year == 2024)]:
        whole = rbcrules.compare(company, year, f"+{proposal}")
        typed = copied(company, whole.base, asked, sheets)
        assert fill_template(blank, tmp_path / "filled.xlsx", typed) == []
        (short,) = rbcrules.compare([tmp_path / "filled.xlsx"], year, f"+{proposal}")
        for ours, theirs in zip(short.results, whole.results, strict=True):
            assert [ours[id_] for id_ in FIGURES] == [theirs[id_] for id_ in FIGURES]
            assert dict(ours.prominent).keys() <= dict(theirs.prominent).keys()
        moved += bool(whole.alternatives[0].change["acl"])
    assert moved


def test_it_is_for_the_year_that_the_proposal_was_written_on_and_marks_what_is_new(tmp_path):
    (path := tmp_path / "return.csv").write_bytes(
        rbcrules.template(proposal="2025-longevity-reinsurance", format="csv")
    )
    text = path.read_text(encoding="utf-8-sig")
    filed, new = text.split("that your report does not have")
    assert "year,2025" in filed and "c2_tax" not in new and "longevity_reinsurance_floor" in new
    assert "bonds" not in text


@pytest.mark.parametrize("name", ["return.xlsx", "return.csv"])
def test_a_blank_return_may_be_written_over(tmp_path, name):
    for proposal in ("2025-13-L", "2025-longevity-reinsurance"):
        assert run("template", "--for", proposal, "-o", tmp_path / name).exit_code == 0


def test_a_proposal_that_is_not_modelled_is_refused(tmp_path):
    assert "not modelled" in refusal("template", "--for", "2025-14-L", "-o", tmp_path / "r.xlsx")
