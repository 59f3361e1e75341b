"""A workspace's files stay whole, whoever writes to them and whatever goes wrong."""

import errno
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import rbcrules
from rbcrules.catalog.workspace import ChangedError, Workspace, WorkspaceError
from rbcrules.errors import RbcError
from tests.support.commands import ROOT, refusal
from tests.support.recording import GROUP, adopt, charge, files_in, note, premium_factor

RECORD = f"rbcrules.record('2025-13-L', 'discussed', body={GROUP!r}, date='2027-02-18', note=%s)"


def start(script):
    command = [sys.executable, "-c", f"import os, rbcrules\n{script}"]
    return subprocess.Popen(command, env=os.environ | {"PYTHONPATH": str(ROOT)})


def notes():
    return sorted(e.note for e in rbcrules.proposal("2025-13-L").events if e.recorded)


def test_processes_and_threads_that_write_at_once_lose_no_entry():
    others = [start(f"for n in range(5): {RECORD % f'{who!r} + str(n)'}") for who in "abc"]
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda n: note("2025-13-L", note=f"d{n}"), range(5)))
    assert [other.wait() for other in others] == [0, 0, 0]
    assert notes() == [f"{who}{n}" for who in "abcd" for n in range(5)]


def test_a_process_that_dies_as_it_writes_leaves_the_file_whole_and_unlocked():
    note("2025-13-L", note="before")
    assert start(f"os.fsync = lambda _: os._exit(9)\n{RECORD % repr('lost')}").wait() == 9
    note("2025-13-L", note="after")
    assert notes() == ["after", "before"]


@pytest.mark.parametrize("writes", [0, 1])
def test_a_full_disk_records_nothing(folder, monkeypatch, writes):
    note(premium_factor("0.03"))
    events, left = files_in(folder / "events"), iter(range(writes))

    def full(_):
        if next(left, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        with pytest.raises(RbcError, match="No space"):
            adopt(premium_factor("0.04"))
    assert (files_in(folder / "events"), charge("2026+mine")) == (events, 30_000)
    assert adopt("mine.toml").entry.version == 2


@pytest.mark.parametrize(
    ("file", "old", "new", "said"),
    [
        ("events/mine.toml", "kind =", "<<<<<<< HEAD\nkind =", "line 5"),
        ("events/mine.toml", "2027-02-18", '"last week"', "line 7"),
        ("events/mine.toml", f'discussed"\nbody = "{GROUP}', 'adopted"\nbody = "WG', "line 6"),
        ("events/mine.toml", "version = 1", "verison = 1", "line 8"),
        ("events/mine.toml", "version = 1", "version = 3", "line 4"),
        ("events/mine.toml", "format = 1", "format = 2", "line 1, format: format 2 is newer"),
        ("events/mine.toml", '"mine"', '"other"', "line 2"),
        ("proposals/mine/v1.toml", 'new = "0.03"', 'new = "0.03', "line 11"),
    ],
)
def test_a_damaged_file_is_named_with_its_line_and_left_alone(folder, file, old, new, said):
    note(premium_factor("0.03"))
    path = folder / file
    path.write_text(path.read_text().replace(old, new))
    before = files_in(folder)
    again = ("record", "mine", "discussed", "--body", GROUP, "--date", "2027-03-01")
    for command in (["rulesets"], again):
        assert f"{path}, {said}" in refusal(*command)
    assert files_in(folder) == before


def test_a_file_as_notepad_saves_it_or_git_merges_it_reads_the_same(folder):
    typed = 'She said "no" \\ [[event]] — é'
    note("2025-13-L", note=typed)
    path = folder / "events/2025-13-L.toml"
    text = path.read_text(encoding="utf-8")
    twice = text + text[text.index("\n[[event]]") :]
    path.write_bytes(twice.replace("\n", "\r\n").encode("utf-8-sig"))
    note("2025-13-L", note="Then")
    assert notes() == [typed, "Then"]


def test_a_named_file_is_not_written_over_another_persons_change(folder):
    workspace = Workspace(folder)
    assert (workspace.read("drafts/a.toml"), workspace.names("drafts")) == (None, [])
    workspace.write("drafts/a.toml", "mine", replacing=None)
    workspace.write("drafts/a.toml", "theirs", replacing="mine")
    for seen in ("mine", None):
        with pytest.raises(ChangedError):
            workspace.write("drafts/a.toml", "mine again", replacing=seen)
    assert [workspace.read(name) for name in workspace.names("drafts")] == ["theirs"]


@pytest.mark.parametrize("name", ["../a", "/a", "a/../../b", "a\\b", "C:a", ".lock", "a/", ""])
def test_a_name_cannot_lead_out_of_the_folder(folder, name):
    with pytest.raises(WorkspaceError, match="cannot have this name"):
        Workspace(folder).write(name, "text", replacing=None)


@pytest.mark.parametrize("name", ["events/aux.toml", "proposals/CON/v1.toml", "a/Com1 .b.toml"])
def test_a_name_that_windows_keeps_for_a_device_is_refused(folder, name):
    with pytest.raises(WorkspaceError, match="Windows allows no file"):
        Workspace(folder).write(name, "text", replacing=None)


@pytest.mark.parametrize("name", ["a/aux 2025.toml", "a/faux.toml", "a/com10.toml", "a/b.con"])
def test_a_name_that_is_only_like_a_device_is_allowed(folder, name):
    assert Workspace(folder).path(name) == folder / name


def test_a_folder_that_windows_marks_read_only_does_not_make_its_files_so(folder):
    Workspace(folder).write("drafts/a.toml", "text", replacing=None)
    folder.chmod(0o555)
    Workspace(folder).write("drafts/b.toml", "text", replacing=None)
    folder.chmod(0o755)
    assert (folder / "drafts/b.toml").stat().st_mode & 0o200


@pytest.mark.skipif(os.name == "nt", reason="Windows has no file modes")
def test_colleagues_who_may_write_to_the_folder_may_write_to_what_is_made_in_it(folder):
    folder.mkdir()
    folder.chmod(0o770)
    note("2025-13-L")
    made = (folder / "events", folder / "events/2025-13-L.toml")
    assert [path.stat().st_mode & 0o777 for path in made] == [0o770, 0o660]
