"""A workspace beside a later release, which ships what was recorded in it."""

import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest

import rbcrules
from rbcrules.catalog import shipped
from rbcrules.catalog.local import opened
from rbcrules.catalog.release import Release
from rbcrules.catalog.workspace import Workspace
from tests.support.commands import ROOT, words
from tests.support.recording import adopt, charge, note, premium_factor

EVENTS = """
[[event]]
kind = "exposed"
body = "Life RBC (E) Working Group"
date = {exposed}
[[event]]
kind = "{vote}"
body = "Capital Adequacy (E) Task Force"
date = {voted}
"""


@contextmanager
def later(folder, factor="0.03", year=2027, **events):
    """The register after an upgrade to a release that has the proposal `mine`, and its year."""
    note(premium_factor("0.03"), "exposed", "2027-01-10")
    adopt("mine")
    root = Path("later").absolute()
    for name in ("proposals", "rbcrules/life", "rbcrules/catalog"):
        shutil.copytree(ROOT / name, root / name, ignore=shutil.ignore_patterns("*.py*", "*.zip"))
    with (root / "rbcrules/catalog/versions.toml").open("a") as file:
        file.write('\n[[2027]]\nversion = "2027.0.0"\n')
    text = Path(premium_factor(factor, record=f"year = {year}")).read_text("utf-8")
    stated = {"exposed": "2027-01-10", "vote": "adopted", "voted": "2027-04-30", **events}
    (root / "proposals/mine.toml").write_text(text + EVENTS.format(**stated))
    with shipped.using(release := opened(Release(root), Workspace(folder))):
        yield release


def test_what_both_have_is_counted_once_and_the_year_is_the_shipped_one(folder):
    with later(folder) as release:
        assert [e.kind for e in rbcrules.proposal("mine").events] == ["exposed", "adopted"]
        assert (charge(2027), rbcrules.select(2027).version) == (30_000, "2027.0.0")
        assert release.disagreements == []


@pytest.mark.parametrize(
    ("shipping", "expected", "said"),
    [
        ({"factor": "0.04"}, 40_000, "version 1 has other edits"),
        ({"year": 2028}, 25_300, "adopted for 2027, where rbcrules has 2028"),
        ({"voted": "2027-05-01"}, 30_000, "Task Force on 2027-05-01"),
        ({"vote": "rejected"}, 25_300, "adopted after it was rejected"),
    ],
)
def test_where_they_differ_the_release_counts_and_the_rules_say_so(
    folder, shipping, expected, said
):
    with later(folder, **shipping):
        rules = rbcrules.select(2027)
        [notice] = [n for n in rules.notices if n.code == "workspace-differs"]
        assert (charge(rules), rules.version, said in notice.message) == (
            expected,
            "2027.0.0",
            True,
        )
        assert len(rbcrules.proposal("mine").events) == 2


@pytest.mark.parametrize(("day", "events"), [("2027-01-17", 2), ("2027-01-18", 3)])
def test_exposures_within_a_week_are_one_whose_date_is_in_dispute(folder, day, events):
    with later(folder, exposed=day):
        assert len(rbcrules.proposal("mine").events) == events
        assert ("counted once" in words("proposals", "mine")) == (events == 2)


def test_events_follow_a_proposal_whose_id_has_since_changed(folder):
    note("2025-14-L", note="One")
    old = folder / "events/2025-scenario-generator.toml"
    (folder / "events/2025-14-L.toml").rename(old)
    old.write_text(old.read_text().replace("2025-14-L", old.stem))
    note("2025-14-L", note="Two")
    assert [e.note for e in rbcrules.proposal("2025-14-L").events if e.recorded] == ["One", "Two"]
