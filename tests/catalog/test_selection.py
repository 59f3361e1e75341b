import pytest

import rbcrules
from rbcrules.catalog.shipped import records
from rbcrules.errors import SelectionError
from tests.support.notices import messages


def ids(rules):
    return [step.id for step in rules.steps]


def test_spellings_of_one_ruleset():
    assert rbcrules.select("latest") == rbcrules.select(2026) == rbcrules.select(" 2026 ")
    assert rbcrules.select("2025+2025-13-l MOD") == rbcrules.select(
        "2025+2025-13-L@credit_equity=.5"
    )
    assert rbcrules.proposal("2025-13-L").apply(rbcrules.select("2025")) == rbcrules.select(
        "2025+2025-13-L"
    )


def test_leaving_out_is_the_reverse_of_layering():
    layered = rbcrules.select("2024+2024-21-L+2025-01-L+2025-04-L+2025-05-L")
    assert rbcrules.select("2025~2025-10-L").digest == layered.digest


def test_what_another_builds_on_cannot_be_left_out_alone():
    with pytest.raises(SelectionError, match=r"2026-12-IRE builds on 2021-11-L.*~2026-12-IRE"):
        rbcrules.select("2026~2021-11-L")


def test_an_option_of_an_adopted_proposal():
    replaced = rbcrules.select("2026@thin=replace")
    assert replaced.digest == rbcrules.select("2025+2026-12-IRE@thin=replace").digest
    assert replaced.digest != rbcrules.select("2026").digest


def test_selecting_a_tracked_proposal_says_that_it_changes_nothing():
    rules = rbcrules.select("2024+2024-24-L")
    assert rules.digest == rbcrules.select("2024").digest
    assert "2024-24-L is tracked but not modelled" in messages(rules, "not-modelled")


def test_a_year_waits_for_the_task_force():
    assert "2025-01-L" not in ids(rbcrules.select("2025", as_of="2025-05-14"))
    assert ids(rbcrules.select("2025", as_of="2025-05-15"))[-1] == "2025-01-L"
    assert "2025-01-L" in ids(rbcrules.select("2025+2025-01-L", as_of="2025-05-10"))


def test_an_undated_adoption_is_reported():
    rules = rbcrules.select("2022", as_of="2022-08-01")
    assert "2022-mortality" not in ids(rules)
    assert "left out as of 2022-08-01: 2022-mortality" in messages(rules, "undated")


@pytest.mark.parametrize(
    "spec",
    [
        "",
        "+",
        "2025+",
        "2025@",
        "2025@x",
        "2025~",
        "25",
        "2025-13-L",
        "2025+no such.toml",
        "2025++",
    ],
)
def test_a_malformed_spec_gets_one_of_our_errors(spec):
    with pytest.raises(rbcrules.RbcError) as caught:
        rbcrules.select(spec)
    assert caught.value.faults[0].remedy


def test_a_record_read_without_its_edits_has_all_its_events_and_carries():
    for record, proposal in zip(records(), rbcrules.proposals(), strict=True):
        assert (record.events, record.carries) == (proposal.events, proposal.carries)


def test_a_proposal_is_refused_from_the_year_after_the_last_that_it_applies_to():
    name = "2022-mortality-option-1"  # for the mortality page that the 2022 rules replaced
    assert rbcrules.select(f"2021+{name}") != rbcrules.select("2021")
    with pytest.raises(SelectionError, match=f"replaced after 2021. Try 2021\\+{name}"):
        rbcrules.select(f"2022+{name}")
