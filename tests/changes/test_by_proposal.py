"""Each change names the proposal that made it, and a year's changes read as a newsletter."""

import re

import pytest

import rbcrules
from renderers import render
from tests.support.commands import run, run_json, words
from tests.support.recording import premium_factor


def test_each_change_of_a_year_names_its_proposal():
    changes = run_json("diff", 2023, 2024)["changes"]
    factors = {(c["old"], c["new"]): c["proposals"] for c in changes if c["kind"] == "factor"}
    assert factors["0.0175", "0.0068"] == ["2024-17-L"]
    assert factors["0.3000", "0.4500"] == ["2023-09-IRE"]
    assert all(change["proposals"] for change in changes)
    assert "factor changed, by 2024-17-L" in words("diff", 2023, 2024)


def test_a_change_that_two_proposals_make_in_turn_names_both(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    first = premium_factor("0.03", "first")
    second = premium_factor("0.04", "second", old="0.03", record='builds_on = ["first"]')
    diff = rbcrules.diff("2026", f"+{first}+{second}")
    assert (diff[0].new, diff.proposals_behind(diff[0])) == ("0.04", ["first", "second"])


def test_the_summary_of_a_long_redline_keeps_its_factors_under_their_proposal():
    text = words("redline", 2023, 2025, "--page", "LR009", "--no-notes", "--format", "md")
    under = text.partition("Mortgages · Proposal 2024-17-L")[2].partition("· Proposal")[0]
    assert "| 0.0175 | 0.0068 |" in under


def test_the_newsletter_gives_each_proposals_reason_and_factors():
    text = run("diff", 2023, 2024, "--format", "markdown").stdout
    [part] = [part for part in text.split("\n## ") if "2024-17-L: " in part.partition("\n")[0]]
    assert "affiliated residential mortgages" in part and "June 28, 2024" in part
    assert "| 0.0175 | 0.0068 |" in part
    assert "0.0160 (assumed)" in text and "2024-09-CA" in text


@pytest.mark.parametrize("year", [2020, 2023, 2026])
def test_the_newsletter_names_no_id_of_ours(year):
    text = render(rbcrules.newsletter(year - 1, year), "text").decode()
    ours = [proposal.id for proposal in rbcrules.proposals() if not proposal.numbered]
    assert re.findall(r"\w+_\w+", text) + [id_ for id_ in ours if id_ in text] == []
