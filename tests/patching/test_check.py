"""What `check` says of a valid file, and the edits that would give a plausible wrong number."""

import pytest

import rbcrules
from rbcrules.rules.patching.bridge import stages_of
from rbcrules.rules.patching.conflicts import edits_of
from rbcrules.rules.patching.lint import lint
from tests.support.commands import run_json, words
from tests.support.proposal_files import charge, correlation, edit, write

TIERED = "tiered(longevity_reserves, longevity_tiers)"


@pytest.mark.parametrize(
    ("body", "classification", "deadline", "moves_acl"),
    [
        ("", "none", None, False),
        (edit("remove", "paragraph", "basis"), "editorial", None, False),
        (correlation("0"), "non-structural", "30 June", True),
        (
            edit("renumber", "line", "longevity_reserves", old=5, new=6),
            "structural",
            "15 May",
            False,
        ),
    ],
)
def test_classification(body, classification, deadline, moves_acl):
    report = run_json("check", write(body))
    assert (report["valid"], report["faults"], report["cautions"]) == (True, [], [])
    assert (report["classification"], report["deadline"]) == (classification, deadline)
    assert ("acl" in report["moves"]) == moves_acl


def test_the_classification_covers_every_choice():
    body = '[option.way]\nchoices = ["a", "b"]\ndefault = "a"\n'
    body += edit("renumber", "line", "longevity_reserves", 'when.way = "b"', old=5, new=6)
    report = run_json("check", write(body))
    assert report["choices_tried"] == [{"way": "a"}, {"way": "b"}]
    assert report["classification"] == "structural"
    assert {("LR030", "138b"), ("LR031", "46b")} <= {
        (change["page"], change["line"]) for change in report["consequential"]
    }
    assert "tried with every choice of way" in words("check", "mine.toml")


def test_a_conflict_that_shows_only_when_both_are_applied():
    body = edit("add", "factor", "reserve_floor_rate", page="LR025", value="0.5")
    (conflict,) = run_json("check", write(body))["conflicts"]
    assert conflict["id"] == "2025-longevity-reinsurance"
    assert conflict["reason"].startswith("together, this id clashes with")


DOUBTFUL = {
    "the new input swaps reaches neither": edit("add", "line", "swaps", number="4b", caption="S"),
    "no longer depend on annuity_reserves": edit(
        "change",
        "cell",
        "longevity_reserves",
        old="annuity...",
        new="supplemental_contract_reserves",
    ),
    "no formula uses spare": edit("add", "factor", "spare", value="0.5"),
    "line 5 prints longevity_tiers but does not use it": charge("0.01 * longevity_reserves"),
    "still prints its old Source": edit(
        "change", "cell", "annuity_reserves", old="", new="separate_account_annuity_reserves"
    ),
    "share looks like a rate": edit(
        "add", "cell", "share", formula="annuity_reserves / longevity_reserves"
    ),
    "multiplies dollars by dollars": edit("add", "cell", "load") + charge(f"load * {TIERED}"),
    "adds up asset_concentration twice": edit(
        "add",
        "line",
        "again",
        page="LR031",
        number="23b",
        caption="Again",
        shows="asset_concentration",
    ),
    "adds up both subtotal": edit(
        *("add", "line", "subtotal"),
        page="LR031",
        number="23b",
        caption="Subtotal",
        formula="bonds_after_size_factor + mortgages_total",
    ),
}


@pytest.mark.parametrize(("caution", "body"), DOUBTFUL.items(), ids=DOUBTFUL)
def test_a_doubtful_edit_is_a_notice_on_every_result(caution, body):
    result = rbcrules.calculate({"c1o": 1e6}, f"2025+{write(body)}")
    found = [notice.message for notice in result.notices if notice.code == "caution"]
    assert any(caution in message and message.startswith("mine.toml, line ") for message in found)


def test_check_gives_cautions_and_names_that_do_nothing():
    body = DOUBTFUL["no formula uses spare"] + '[[carry]]\nfrom = "anuity_reserves"\nto = ""'
    text = words("check", write(body, record='replaces = ["2025-31-L"]'))
    assert "mine.toml, line 7: no formula uses spare, so its value moves no figure." in text
    assert "line 6: it replaces 2025-31-L, which is neither shipped nor in its base." in text
    assert "line 11: the carry names anuity_reserves" in text


def test_no_shipped_proposal_draws_a_caution():
    latest = rbcrules.select()
    stages = [stage.rules for stage in stages_of(latest)]
    for step, old, new in zip(latest.steps, stages, stages[1:], strict=False):
        assert lint(old, new, edits_of(step)) == []
    for proposal in rbcrules.proposals():
        if proposal.status().name != "adopted":
            rules = proposal.apply(rbcrules.select(proposal.base), **proposal.examples)
            assert "caution" not in dict(rules.notices)
