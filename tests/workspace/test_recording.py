"""What is recorded in a workspace, and the years that follow from it."""

from pathlib import Path

import pytest

import rbcrules
from rbcrules.errors import ConflictError, RbcError
from tests.support.commands import refusal, run, run_json, words
from tests.support.proposal_files import edit, write
from tests.support.recording import (
    GROUP,
    TASK_FORCE,
    adopt,
    charge,
    files_in,
    note,
    premium_factor,
)


def codes(done):
    return [notice.code for notice in done.notices]


def test_reading_makes_nothing_and_without_a_workspace_nothing_is_recorded(folder, monkeypatch):
    assert "does not exist yet" in run("rulesets").stderr
    refusal("record", "2099-01-L", "discussed", "--body", GROUP, "--date", "2027-01-01")
    assert not folder.exists()
    monkeypatch.delenv("RBCRULES_WORKSPACE")
    with pytest.raises(RbcError, match="no workspace"):
        note("2025-13-L")


def test_an_event_moves_the_status_from_its_day_and_only_in_that_workspace(folder, monkeypatch):
    monkeypatch.delenv("RBCRULES_WORKSPACE")
    event = ("adopted", "--body", GROUP, "--date", "2027-02-18", "--workspace", folder)
    assert run_json("record", "2025-13-l", *event)["status"] == "passed"

    def status(*more):
        return run_json("proposals", "2025-13-L", *more)["proposal"]["status"]

    assert status("--workspace", folder, "--as-of", "2027-02-18") == "passed"
    assert status("--workspace", folder, "--as-of", "2027-02-17") == status() == "exposed"
    form = words("redline", "2025-13-L", "--form", "--workspace", folder)
    assert "Working Group: February 18, 2027" in form
    with rbcrules.workspace(folder):
        assert "recorded in the workspace" in str(rbcrules.proposal("2025-13-L").status())
        with pytest.raises(RbcError, match="no rules for year-end 2027"):
            rbcrules.select(2027)


def test_an_adoption_makes_the_next_year_and_leaves_the_shipped_ones(monkeypatch):
    shipped = rbcrules.select(2026)
    adopt(premium_factor("0.03"))
    Path("mine.toml").unlink()
    rules = rbcrules.select(2027)
    assert (charge(rules), charge("latest"), charge("2027~mine")) == (30_000, 30_000, 25_300)
    assert (rules.version, rules.digest != shipped.digest) == ("2027.0.0+local.mine", True)
    assert "local" in codes(rules)
    assert charge(rbcrules.select(2027, as_of="2027-04-29")) == 25_300
    assert rbcrules.select(2026).to_json() == shipped.to_json()
    with pytest.raises(RbcError, match="no released version"):
        rbcrules.select("2027.0.0")


def test_an_adoption_for_a_shipped_year_never_changes_an_exact_version():
    shipped = rbcrules.select(2026)
    rival = note(premium_factor("0.04", "rival"), "exposed", "2026-02-01")
    adopt(premium_factor("0.03"), 2026, "2026-04-30")
    assert (charge(2026), charge(shipped.version), charge("2026.1.0")) == (30_000, 25_300, 25_300)
    assert rbcrules.select(2026).version == f"{shipped.version}+local.mine"
    assert rbcrules.select(shipped.version).digest == shipped.digest
    [other] = rbcrules.compare({"life_premiums": 1e6}, shipped.version, 2026).alternatives
    assert list(other.attribution) == ["mine"]
    # Each is still shown against the rules that it was written for.
    for name, new in (("mine", "0.03"), (rival.id, "0.04")):
        assert rbcrules.diff(name)[0][4:6] == ("0.0253", new)


def test_the_years_between_come_into_being_too():
    adopt(premium_factor("0.03"), 2028)
    assert [charge(year) for year in (2027, 2028)] == [25_300, 30_000]
    assert rbcrules.select(2027).version == "2027.0.0+local"


def test_a_company_of_a_local_year_may_give_an_input_that_it_adds(tmp_path):
    line = edit("add", "line", "crypto", number="58", caption="Crypto")
    adopt(write(line, base="2026", page="LR029"))
    (tmp_path / "co.toml").write_text("year = 2027\nc1o = 100\ncrypto = 5\n")
    assert run_json("calc", "co.toml")["results"][0]["values"]["crypto"] == 5


def test_each_new_text_is_a_version_and_the_latest_is_the_one_adopted(folder):
    note(premium_factor("0.03"), "exposed", "2027-01-10")
    assert note("mine.toml", "discussed", "2027-01-20").entry.version == 1
    assert note(premium_factor("0.04"), "re-exposed", "2027-02-10").entry.version == 2
    adopt("mine")
    assert charge(2027) == 40_000
    assert charge(f"2026+{folder / 'proposals/mine/v1.toml'}") == 30_000
    with pytest.raises(RbcError, match="already adopted for 2027"):
        note(premium_factor("0.05"), date="2027-06-01")


def test_a_file_of_factors_keeps_the_id_that_its_name_gave_it():
    text = 'format = 1\nbase = "2026"\n[factors.LR029]\nlife_premiums_factor = 0.03\n'
    Path("short.toml").write_text(text, "utf-8")
    adopt("short.toml")
    assert charge(2027) - charge("2027~short") == 4_700


def test_the_options_that_were_adopted_are_those_of_the_year():
    adopt("2025-13-L@credit_equity=0.75")
    assert (
        rbcrules.select(2027).digest == rbcrules.select("2026+2025-13-L@credit_equity=0.75").digest
    )


@pytest.mark.parametrize(
    ("edits", "date", "is_late"),
    [
        ("factor", "2027-06-30", False),
        ("factor", "2027-07-01", True),
        ("lines", "2027-05-15", False),
        ("lines", "2027-05-16", True),
    ],
)
def test_an_adoption_after_the_deadline_is_recorded_with_a_warning(edits, date, is_late):
    done = adopt(premium_factor("0.03") if edits == "factor" else "2025-13-L", date=date)
    assert (done.rules.year, "deadline" in codes(done)) == (2027, is_late)


def test_the_second_of_two_adoptions_that_conflict_is_refused(folder):
    adopt(premium_factor("0.03"))
    before = files_in(folder)
    with pytest.raises(ConflictError, match="mine and other both change"):
        adopt(premium_factor("0.04", "other"))
    assert files_in(folder) == before
    adopt(premium_factor("0.04", "other", old="0.03", base="2027", record='builds_on = ["mine"]'))
    assert charge(2027) == 40_000
    with pytest.raises(RbcError, match="builds on mine"):
        rbcrules.record("mine", withdraw=1)


@pytest.mark.parametrize(
    ("proposal", "kind", "more", "cause"),
    [
        ("2024-17-L", "exposed", {}, "exposed after it was finally adopted"),
        ("2024-17-L", "adopted", {"body": "Task Force", "year": 2027}, "finally adopted"),
        ("2025-13-L", "submitted", {}, "submitted after it was exposed"),
        ("2025-13-L", "discussed", {"comments_due": "2027-03-01"}, "only an exposure"),
        ("2025-13-L", "re-exposed", {"comments_due": "2027-01-01"}, "due before"),
        ("2025-13-L", "adopted", {"body": "LRBC WG", "year": 2027}, "not clear whether a vote"),
        ("2025-13-L", "adopted", {"body": TASK_FORCE}, "adopted for is not given"),
        ("2025-13-L", "adopted", {"body": TASK_FORCE, "year": 2072}, "cannot be for"),
        ("2025-13-L", "adopted", {"body": TASK_FORCE, "year": 2020}, "applies to 2023 and later"),
        ("2025-13-L@nothing=1", "discussed", {}, "no option nothing"),
        ("2025-13-L", "approved", {}, "approved"),
        ("2025-13-L", "discussed", {"date": "18/2/27"}, "not a date"),
        ("sketch-longevity-tar", "exposed", {}, "illustration"),
    ],
)
def test_what_cannot_be_so_is_refused_and_nothing_is_written(folder, proposal, kind, more, cause):
    with pytest.raises(RbcError, match=cause):
        rbcrules.record(proposal, kind, **{"body": GROUP, "date": "2027-02-18", **more})
    assert not folder.exists()


def test_a_file_that_does_not_fit_its_base_is_refused():
    with pytest.raises(RbcError, match="expects"):
        note(premium_factor("0.03", old="0.5"))


def test_an_entry_can_be_corrected_or_withdrawn_and_comments_stay(folder):
    adopt(premium_factor("0.03"), 2028)
    file = folder / "events" / "mine.toml"
    file.write_text(f"# From the minutes.\n{file.read_text()}")
    assert adopt("mine", 2027, correct=1).entry.event.entry == 2
    assert (charge(2027), rbcrules.rulesets()[-1].year) == (30_000, 2027)
    assert "no longer in the register" in words("record", "mine", "--withdraw", 2)
    assert rbcrules.rulesets()[-1].year == 2026
    assert "no entry 2" in refusal("record", "mine", "--withdraw", 2)
    assert file.read_text().startswith("# From the minutes.")


def test_an_exposure_that_a_later_entry_rests_on_cannot_be_withdrawn():
    note(premium_factor("0.03"), "submitted", "2027-01-01")
    note("mine", "exposed", "2027-01-10")
    note("mine", "re-exposed", "2027-03-10")
    with pytest.raises(RbcError, match="without having been exposed"):
        rbcrules.record("mine", withdraw=2)


def test_the_same_entry_twice_is_written_once(folder):
    note("2025-13-L", note="One")
    before = files_in(folder)
    assert codes(note("2025-13-L", note="One")) == ["repeated"]
    assert files_in(folder) == before


def test_a_day_can_be_given_to_an_adoption_that_we_could_not_date():
    def held(day):
        return "2024-21-L" in [step.id for step in rbcrules.select(2025, as_of=day).steps]

    shipped = rbcrules.select(2025)
    assert not held("2025-05-15")
    adopt("2024-21-L", 2025, "2025-05-15")
    assert (held("2025-05-14"), held("2025-05-15")) == (False, True)
    assert rbcrules.select(2025).to_json() == shipped.to_json()


@pytest.mark.parametrize(("day", "expected"), [("2027-12-31", 25_300), ("2028-01-01", 30_000)])
def test_a_proposal_superseded_after_its_year_end_stays_in_that_year(day, expected):
    adopt("2025-13-L")
    adopt(premium_factor("0.03"))
    rbcrules.record("mine", "superseded", body=TASK_FORCE, date=day)
    assert charge(2027) == expected
