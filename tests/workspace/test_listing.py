"""What is live, what has changed since a day, and the comment deadlines ahead."""

import pytest

import rbcrules
from tests.support.commands import run, run_json, words
from tests.support.recording import adopt, note, premium_factor


@pytest.fixture(autouse=True)
def exposed(folder):
    remark = "See A; B, and \\ " + "é" * 80
    note(premium_factor("0.03"), "exposed", "2127-02-18", comments_due="2127-03-20", note=remark)


def ids(key, *options):
    return [each["id"] for each in run_json("proposals", *options)[key]]


def test_the_list_opens_with_open_business_and_marks_what_was_recorded():
    text = words("proposals", "--format", "markdown")
    places = [text.index(part) for part in ("Open business", "mine†", "2025-13-L", "2019-13-L")]
    assert places == sorted(places)
    listed = run_json("proposals")["proposals"]
    assert [each["id"] for each in listed if each["recorded"]] == ["mine"]


def test_since_counts_the_day_itself():
    assert ids("changes", "--since", "2127-02-18") == ["mine"]
    assert ids("changes", "--since", "2127-02-19") == []
    assert [p.id for p in rbcrules.proposals(since="2127-02-18")] == ["mine"]
    assert "Recorded in the workspace" in words(
        "proposals", "--since", "2127-01-01", "--format", "md"
    )


def test_a_deadline_is_ahead_until_its_day_is_over_or_there_is_a_vote():
    assert ids("deadlines", "--deadlines", "--as-of", "2127-03-20") == ["mine"]
    assert ids("deadlines", "--deadlines", "--as-of", "2127-03-21") == []
    adopt("mine", 2027, "2127-03-01")
    assert "mine" not in ids("deadlines")


def test_the_calendar_is_escaped_and_folded_as_its_standard_asks(tmp_path):
    run("proposals", "--deadlines", "--as-of", "2127-03-01", "-o", "due.ics")
    data = (tmp_path / "due.ics").read_bytes()
    assert data == rbcrules.deadlines(as_of="2127-03-01").to_ics()
    lines = data.split(b"\r\n")
    assert max(len(line.decode().encode()) for line in lines) in (74, 75)
    text = data.decode().replace("\r\n ", "")
    assert "DTSTART;VALUE=DATE:21270320\r\n" in text
    assert "See A\\; B\\, and \\\\ " + "é" * 80 + "\r\n" in text
