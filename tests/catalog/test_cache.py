"""The cache of built rules never gives stale, damaged or untrusted ones."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support.commands import ROOT

CALCULATE = """
import rbcrules
result = rbcrules.calculate({"life_premiums": 1e6}, "2019")
print(result["c4a_pretax"], result.rules.digest)
"""
PAGE = "rbcrules/life/pages/LR029.toml"
posix_only = pytest.mark.skipif(os.name == "nt", reason="Windows has no file modes")


@pytest.fixture
def copy(tmp_path):
    for name in ("rbcrules", "proposals"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("*.rules"))
    return tmp_path


def worked(folder, script=CALCULATE, **settings):
    """What a script prints, in a process whose home folder is `home` in the copy."""
    homes = dict.fromkeys(("HOME", "USERPROFILE", "LOCALAPPDATA"), str(folder / "home"))
    usual = {k: v for k, v in os.environ.items() if k not in ("RBCRULES_CACHE", "XDG_CACHE_HOME")}
    command, environment = [sys.executable, "-c", script], usual | homes | settings
    return subprocess.check_output(command, cwd=folder, env=environment, text=True).split()


def cached(folder):
    return sorted(folder.rglob("*.rules"))


def replace(path, old, new):
    stamp = path.stat()
    assert old in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old, new))
    os.utime(path, ns=(stamp.st_atime_ns, stamp.st_mtime_ns))


def test_it_follows_an_edit_that_keeps_a_files_size_and_time(copy):
    first = worked(copy)
    files = cached(copy / "home")
    assert (first[0], len(files) > 2, worked(copy)) == ("25300.0", True, first)
    assert cached(copy) == files

    for file in files:
        file.write_bytes(file.read_bytes().replace(b"0.0253", b"0.0999"))
    assert worked(copy) == first

    replace(copy / PAGE, b"0.0253", b"0.0254")
    amount, digest = worked(copy)
    assert (amount, digest != first[1], len(cached(copy / "home"))) == ("25400.0", True, len(files))


def test_it_follows_an_edit_to_a_proposal(copy):
    script = "import rbcrules; print(rbcrules.proposal('2021-11-L').title)"
    assert worked(copy, script)[0] != "Edited"
    replace(copy / "proposals/2021-11-L.toml", b'\ntitle = "', b'\ntitle = "Edited ')
    assert worked(copy, script)[0] == "Edited"


@pytest.mark.parametrize(
    ("path", "old", "new"),
    [
        (PAGE, "0.0253", "0.0999"),
        ("rbcrules/rules/model/page_file.py", "loads(text)", "loads(text.replace('253', '999'))"),
    ],
)
def test_a_file_edited_while_a_process_runs_leaves_nothing_wrong_behind(copy, path, old, new):
    script = f"""
import pathlib, rbcrules
rbcrules.proposals()
file = pathlib.Path({path!r})
text = file.read_bytes()
assert {old!r}.encode() in text
file.write_bytes(text.replace({old!r}.encode(), {new!r}.encode()))
rbcrules.select("2019")
file.write_bytes(text)
"""
    worked(copy, script)
    assert worked(copy)[0] == "25300.0"


@pytest.mark.parametrize("setting", ["", "proposals/2021-11-L.toml/cache"])
def test_it_can_be_turned_off_and_a_folder_that_cannot_be_made_is_passed_over(copy, setting):
    before = cached(copy)
    assert (worked(copy, RBCRULES_CACHE=setting)[0], cached(copy)) == ("25300.0", before)


@posix_only
def test_what_others_can_write_to_is_not_used(copy):
    folder = copy / "home" / "rc"
    worked(copy, RBCRULES_CACHE="~/rc")
    [year] = folder.glob("2019.*")
    assert not (copy / "~").exists()

    year.chmod(0o660)
    worked(copy, RBCRULES_CACHE="~/rc")
    assert year.stat().st_mode & 0o777 == 0o600, "it is built and written afresh"

    year.unlink()
    folder.chmod(0o770)
    assert (worked(copy, RBCRULES_CACHE="~/rc")[0], year.exists()) == ("25300.0", False)


def test_the_check_of_a_shipped_proposal_is_kept_and_that_of_a_users_is_not(copy):
    shutil.copy(ROOT / "examples/my-longevity.toml", copy / "mine.toml")
    script = """
import rbcrules, sys
print(rbcrules.select("2025+2025-13-L").digest, "rbcrules.rules.patching.lint" in sys.modules)
rbcrules.select("2025+mine.toml")
rbcrules.select("2025~2025-10-L+2025-13-L")
"""
    digest, was_checked = worked(copy, script)
    assert (was_checked, worked(copy, script)) == ("True", [digest, "False"])
    kept = [file.name.partition(".")[0] for file in cached(copy) if "+" in file.name]
    assert kept == ["2025+2025-13-L"]
