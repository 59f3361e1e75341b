"""The report of a comparison. Expected figures are worked here, apart from the engine."""

import re
from math import hypot
from statistics import quantiles

import attrs
import pytest

import rbcrules
import renderers
from rbcrules.documents.blocks import Chart, Paragraph, Table, reading
from rbcrules.documents.report import report
from rbcrules.errors import SelectionError
from rbcrules.rules.model.notice import Notice
from tests.support.commands import INDUSTRY, INSURER, run

# Business risk is large enough to cancel operational risk, so ACL is half of covariance.
SMALL = {"company": "Small Life", "c1o": 3e6, "c1cs": 4e6, "c4a": 1e6, "tac": 6.1e6}
ACL_2025 = (1e6 + 5e6) / 2


def acl_13l(c1o, c1cs, c4a):
    return round(round((c1o**2 + c1cs**2 + c1o * c1cs + c4a**2) ** 0.5) / 2 + 1e-6)


def blocks(document, title, kind):
    found = next(s for s in document.sections if reading(s.title, "new") == title)
    return [block for block in found.blocks if isinstance(block, kind)]


def rows(document, title, at=0):
    table = blocks(document, title, Table)[at]
    return [[reading(cell, "new") for cell in row.cells] for row in table.rows]


def words(document, title, style=None):
    found = blocks(document, title, Paragraph)
    return " ".join(reading(p.text, "new") for p in found if style in (None, p.style))


@pytest.fixture(scope="module")
def small():
    return report(rbcrules.compare(SMALL, "2025", "+2025-13-L"))


def test_the_summary_has_each_ruleset_and_leads_with_a_new_action_level(small):
    after = acl_13l(3e6, 4e6, 1e6)
    change = after - ACL_2025
    assert rows(small, "Summary") == [
        ["Authorized Control Level RBC", "3,000,000", f"{after:,}"],
        ["Change in ACL", "", f"{change:+,.0f}"],
        ["Change, %", "", f"{change / ACL_2025:+.2%}"],
        ["Total adjusted capital", "6,100,000", "6,100,000"],
        ["RBC ratio (capital / ACL)", "203%", "198%"],
        ["CAL ratio (capital / Company Action Level)", "102%", "99%"],
        ["Action level", "None*", "Company Action Level"],
    ]
    first = small.sections[0].blocks[0]
    assert first.style == "alert"
    assert "from None to Company Action Level" in reading(first.text, "new")


def test_the_first_page_says_how_much_which_way_why_and_how_sure(small):
    said = words(small, "Summary", "text")
    assert "ACL) is $3.00 million, and total adjusted capital is $6.10 million: 203%" in said
    assert f"ACL rises by ${acl_13l(3e6, 4e6, 1e6) - ACL_2025:,.0f}" in said
    assert f"“{rbcrules.proposal('2025-13-L').title}” adds" in said
    assert "not been checked against a filed ACL" in said
    assert "Proposal 2025-13-L is not adopted" in said


def test_a_report_that_is_not_the_filed_acl_says_so_on_every_figure():
    company = {**SMALL, "year": 2025, "filed_acl": 2e6}
    document = report(rbcrules.compare(company, "2025", "+2025-13-L"))
    figures = {row[0]: row[1:] for row in rows(document, "Summary")}
    assert figures["ACL as filed"] == ["2,000,000", ""]
    for label in ("Authorized Control Level RBC", "Change in ACL", "RBC ratio (capital / ACL)"):
        assert figures[label][1].endswith(" est.")
    assert "50.0% above the $2.00 million that was filed" in words(document, "Summary")


def test_the_report_on_the_example_insurer_has_at_most_five_ids():
    text = run("compare", INSURER, 2024, 2026, "--format", "md").stdout.replace("\\", "")
    assert len(re.findall(r"\b[a-z]\w*_\w+|\bc[0-4][a-z]*\b", text)) <= 5


def test_the_share_after_covariance_changes_in_points_and_relatively(small):
    before, after = 6 / 8, 38**0.5 / 8
    assert [row[2:] for row in rows(small, "Diversification")] == [
        ["75.0%"],
        [f"{after:.1%}", f"{100 * (after - before):+.1f} pts", f"{after / before - 1:+.2%}"],
    ]
    weights = {row[0]: row[1:] for row in rows(small, "Diversification", 1)}
    assert weights["C-1o other assets"] == ["60.0%", f"{(3 + 4 / 2) / 38**0.5:.1%}"]
    assert weights["C-4a business"] == ["100.0%", f"{1 / 38**0.5:.1%}"]


def test_the_lines_that_moved_are_listed_and_no_others(small):
    lines = [row for row in rows(small, "Lines that moved") if len(row) > 1]
    acl = next(row for row in lines if row[0] == "(75)")
    assert acl[3:5] == ["3,000,000", f"{acl_13l(3e6, 4e6, 1e6):,}"]
    assert all(before != after for *_, before, after, _ in lines)


def test_the_waterfall_runs_from_one_acl_to_the_other():
    ids = ("2025-01-L", "2025-10-L", "sketch-longevity-tar")
    [insurer] = rbcrules.read_companies(INSURER)
    document = report([rbcrules.compare(insurer, "2024", "+" + "+".join(ids))])
    [chart] = blocks(document, "Summary", Chart)
    start, *steps, end = chart.series[0][1]
    assert all(map(str.startswith, chart.labels[1:-1], (rbcrules.proposal(i).title for i in ids)))
    assert len(steps) == len(ids)
    assert start + sum(steps) == end
    assert "Shapley" in words(document, "Change by proposal")
    assert "illustration by rbcrules" in words(document, "Summary", "alert")


def test_an_effect_that_a_total_hides_is_never_a_quiet_no_change():
    document = report(rbcrules.compare(SMALL, "2025", "2026"))
    assert "the file gives only the total" in words(document, "Summary", "alert")
    assert "may be missing" in words(document, "Summary", "text")
    assert ["Change in ACL", "", "0*"] in rows(document, "Summary")


@pytest.mark.parametrize("format", ["html", "markdown", "text"])
def test_it_names_its_rules_and_disclaims_being_a_filing(small, format):
    text = " ".join(renderers.render(small, format).decode().split())
    assert rbcrules.select("2025+2025-13-L").digest in text
    assert "filing software" in text


def test_a_notebook_shows_the_summary_with_names_as_text():
    shown = report(
        rbcrules.compare([{**SMALL, "company": "<b>"}] * 2, "2025", "2026")
    )._repr_html_()
    assert "<th>Median</th>" in shown
    assert "&lt;b&gt;" in shown


def test_a_handful_of_rows_are_all_listed_and_never_added_up():
    companies = rbcrules.read_companies(INDUSTRY)
    document = report(rbcrules.compare(companies, "2025", "+2025-13-L"))
    assert [row[0] for row in rows(document, "Each company")] == [c.name for c in companies]
    assert "not their total ACL" in words(document, "Summary")


@pytest.fixture(scope="module")
def forty():
    """All but every fourth give C-1o as a total, which hides what 2026 does to bonds."""
    companies = [
        {**SMALL, "company": f"Life {n}", "c1o": n * 1e5 if n % 4 else None} for n in range(1, 41)
    ]
    comparisons = rbcrules.compare(companies, "2025", "+2025-13-L", "2026")
    acls = {
        c["company"]: ((1e6 + round(hypot(c1o, 4e6))) / 2, acl_13l(c1o, 4e6, 1e6))
        for c in companies
        for c1o in [c["c1o"] or 0]
    }
    return comparisons, report(comparisons), acls


def test_many_companies_show_the_spread_and_the_most_affected(forty):
    _, document, acls = forty
    changes = {name: after / before - 1 for name, (before, after) in acls.items()}
    ordered = sorted(changes.values())
    spread = [ordered[0], *quantiles(ordered, method="inclusive"), ordered[-1]]
    rises = sum(change > 0 for change in ordered)
    assert rows(document, "Summary")[0][1:] == [
        *(str(rises), str(40 - rises), "0"),
        *(f"{change:+.2%}" for change in spread),
    ]
    assert rows(document, "Spread and most affected")[1][0] == max(changes, key=changes.get)
    [histogram] = blocks(document, "Spread and most affected", Chart)
    counts = dict(zip(histogram.labels, histogram.series[0][1], strict=True))
    assert counts["Down 10% or more"] == sum(change <= -0.1 for change in ordered)
    assert sum(counts.values()) == 40


def test_those_who_cross_an_action_level_are_named(forty):
    _, document, acls = forty
    crossing = {n for n, (old, new) in acls.items() if (2 * old > 6.1e6) != (2 * new > 6.1e6)}
    assert crossing
    assert {row[0] for row in rows(document, "Action levels and testing")} == crossing


def test_notices_are_counted_for_the_companies_reported_on(forty):
    comparisons, document, _ = forty
    assert ["masked", "0", "0", "30"] in rows(document, "Notices")
    assert ["masked", "0", "0", "3"] in rows(report(comparisons[3:8]), "Notices")
    assert "whole effect for 30 companies" in words(document, "Summary", "alert")


def test_comparisons_of_different_rules_are_refused():
    mixed = [rbcrules.compare(SMALL, "2025", other) for other in ("2026", "2024")]
    with pytest.raises(SelectionError, match="different rulesets"):
        report(mixed)
    with pytest.raises(SelectionError, match="no comparison"):
        report([])


def test_what_a_reader_said_of_some_companies_is_counted_and_leads_if_prominent():
    [insurer] = rbcrules.read_companies(INSURER)
    doubtful = attrs.evolve(insurer, name="Odd", notices=(Notice("odd", "Mind it.", "prominent"),))
    document = report(rbcrules.compare([insurer, doubtful], "2024", "+2025-13-L"))
    assert ["odd", "1", "1"] in rows(document, "Notices")
    assert "For Odd: Mind it." in words(document, "Summary", "alert")


def test_under_another_years_rules_it_names_the_year_of_the_figures_and_the_filed_acl():
    company = {**SMALL, "year": 2023, "filed_acl": 2e6, "filed_tac": 6.1e6}
    said = words(report(rbcrules.compare(company, "2025", "+2025-13-L")), "Summary", "text")
    assert "On year-end 2023 figures and the 2025 rules" in said
    assert "filed an ACL of $2.00 million. The RBC ratio as filed is 305%." in said
    assert "Under the 2023 rules, the calculated ACL is 50.0% above the $2.00 million" in said
    assert "not been checked" not in said
    same = report(rbcrules.compare({**SMALL, "year": 2025}, "2025", "+2025-13-L"))
    assert "figures and the" not in words(same, "Summary", "text")


def test_a_change_in_covariance_names_the_risk_that_is_weighed_most_differently(small):
    # The slopes of each square root in C-1o: 3/5 now, and (3 + 4/2)/sqrt(38) = 0.81 after.
    # That adds 0.63 million, where C-1cs, from 4/5 to (4 + 3/2)/sqrt(38), adds 0.37 million.
    assert "C-1o other assets risk counts for 81 cents, not 60." in words(small, "Summary", "text")


@pytest.mark.parametrize("held", [None, 0, 1e6])
def test_no_change_says_so_where_the_changed_line_is_blank(held, tmp_path):
    mine = tmp_path / "mine.toml"
    text = 'format = 1\nbase = "2025"\nfactors.LR008.ba_other_value_factor = 0.2\n'
    mine.write_text(text, encoding="utf-8")
    company = {"year": 2025, "bonds_long_2b": 1e8, "bond_issuers": 500}
    company |= {} if held is None else {"ba_other_value": held}
    said = words(report(rbcrules.compare(company, "2025", f"+{mine}")), "Summary", "text")
    assert ("The lines whose factors change are blank in the file" in said) == (held is None)
