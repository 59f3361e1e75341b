"""The cache of built rules never gives stale or damaged ones."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support.commands import ROOT

SCRIPT = """
import rbcrules
result = rbcrules.calculate({"life_premiums": 1e6}, "2019")
print(result["c4a_pretax"], result.rules.digest)
"""


@pytest.fixture
def copy(tmp_path):
    for name in ("rbcrules", "proposals"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("*.rules"))
    return tmp_path


def worked(folder, **settings):
    environment = {k: v for k, v in os.environ.items() if k != "RBCRULES_CACHE"} | settings
    command = [sys.executable, "-c", SCRIPT]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True).split()


def kept(folder):
    return sorted(folder.rglob("*.rules"))


def test_it_follows_an_edit_that_keeps_a_files_size_and_time(copy):
    first = worked(copy)
    files = kept(copy)
    assert (first[0], len(files) > 2, worked(copy)) == ("25300.0", True, first)

    for file in files:
        file.write_bytes(file.read_bytes().replace(b"0.0253", b"0.0999"))
    assert worked(copy) == first

    page = copy / "rbcrules" / "life" / "pages" / "LR029.toml"
    stamp = page.stat()
    page.write_bytes(page.read_bytes().replace(b"0.0253", b"0.0254"))
    os.utime(page, ns=(stamp.st_atime_ns, stamp.st_mtime_ns))
    amount, digest = worked(copy)
    assert (amount, digest != first[1], len(kept(copy))) == ("25400.0", True, len(files))


@pytest.mark.parametrize("setting", ["", "proposals/2021-11-L.toml/cache"])
def test_it_can_be_turned_off_and_a_folder_that_cannot_be_made_is_passed_over(copy, setting):
    assert (worked(copy, RBCRULES_CACHE=setting)[0], kept(copy)) == ("25300.0", [])
