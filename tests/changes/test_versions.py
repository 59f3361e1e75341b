import pytest

import rbcrules
from rbcrules.catalog.shipped import version_record
from rbcrules.rules.changes.versions import release_due, version_after
from tests.support.proposal_files import write


@pytest.mark.parametrize("year", range(2019, 2027))
def test_the_rules_have_not_changed_without_their_bump(year):
    *earlier, last = releases = version_record()[year]
    due = release_due(rbcrules.select(year), last if "digest" in last else None)
    assert due == last, f"Add this to rbcrules/catalog/versions.toml as [[{year}]]: {due}"
    for before, release in zip([None, *earlier], releases, strict=True):
        assert release["version"] == version_after(before, release, year)


@pytest.mark.parametrize(
    ("edit", "version"),
    [
        (
            'change = "factor"\nid = "life_premiums_factor"\nold = "0.0253"\nnew = "0.03"',
            "2025.3.0",
        ),
        ('renumber = "line"\nid = "life_premiums"\nold = "12"\nnew = "13"', "2025.3.0"),
        ('change = "line"\nid = "life_premiums"\nfind = "Net"\nreplace = "All"', "2025.2.2"),
    ],
    ids=["factor", "address", "words"],
)
def test_a_change_calls_for_a_minor_bump_only_if_a_result_can_move(tmp_path, edit, version):
    path = write(f"[[edit]]\n{edit}", "fix", page="LR029", path=tmp_path / "fix.toml")
    last = {**release_due(rbcrules.select("2025"), None), "version": "2025.2.1"}
    assert release_due(rbcrules.select(f"2025+{path}"), last)["version"] == version


def test_layered_proposals_are_build_metadata():
    release = rbcrules.select("2025").version
    assert rbcrules.select(f"{release}+2025-13-L").version == f"{release}+2025-13-L"
    assert rbcrules.select("2025~2025-10-L").version == f"{release}+without-2025-10-L"
