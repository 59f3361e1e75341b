"""Standard output that cannot take what is written to it. These need a process of their own."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from rbcrules.common.output_files import write_atomically
from tests.support.commands import INSURER, ROOT


def program(*arguments, stdout, **variables):
    command = [sys.executable, "-m", "rbcrules", *map(str, arguments)]
    environment = {**os.environ, "PYTHONUNBUFFERED": "", **variables}
    return subprocess.run(
        command, stdout=stdout, stderr=subprocess.PIPE, cwd=ROOT, env=environment, check=False
    )


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("arguments", [("calc", INSURER), ("--help",)], ids=["calc", "help"])
def test_a_full_disk_is_one_line(arguments):
    with Path("/dev/full").open("wb") as full:
        done = program(*arguments, stdout=full)
    (line,) = done.stderr.decode().splitlines()
    assert line.startswith("Error: the output was not written (No space left")
    assert done.returncode == 2


def test_a_name_that_the_encoding_of_redirected_output_lacks(tmp_path):
    folder = tmp_path / "Łódź"
    done = program("examples", "-o", folder, stdout=subprocess.PIPE, PYTHONIOENCODING="cp1252")
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"insurer.toml" in done.stdout
    assert (folder / "insurer.toml").read_bytes() == INSURER.read_bytes()


@pytest.mark.parametrize("format", ["csv", "text"])
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_output_that_is_cut_off_is_a_failure(format, unbuffered, tmp_path):
    pytest.importorskip("resource")
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1024, 1024))"
    script = f"{limit}; from rbcrules.cli import main; main()"
    command = [sys.executable, "-B", "-c", script, "calc", INSURER, "--lines", "--format", format]
    environment = {**os.environ, "PYTHONUNBUFFERED": unbuffered}
    with (tmp_path / "out").open("wb") as file:
        done = subprocess.run(
            command, stdout=file, stderr=subprocess.PIPE, cwd=ROOT, env=environment, check=False
        )
    assert done.returncode == 2 and b"the output was not written" in done.stderr


SIGNALLED = """
import signal, sys
from rbcrules.common.output_files import write_atomically
path, number, handling = sys.argv[1:]
signal.signal(int(number), getattr(signal, handling))

def chunks():
    yield b"new "
    signal.raise_signal(int(number))
    yield b"figures"

write_atomically(path, chunks())
"""


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.parametrize(
    ("name", "handling", "left"),
    [
        ("SIGTERM", "SIG_DFL", "old"),
        ("SIGHUP", "SIG_DFL", "old"),
        ("SIGHUP", "SIG_IGN", "new figures"),
    ],
)
def test_a_signal_during_a_write_leaves_one_whole_file(name, handling, left, tmp_path):
    (path := tmp_path / "out.csv").write_text("old")
    number = getattr(signal, name)
    command = [sys.executable, "-c", SIGNALLED, path, str(int(number)), handling]
    assert subprocess.call(command, cwd=ROOT) == (-number if left == "old" else 0)
    assert [each.read_text() for each in tmp_path.iterdir()] == [left]


@pytest.mark.skipif(os.name != "posix", reason="needs owners and groups")
@pytest.mark.parametrize("may_give_away", [True, False])
def test_a_replaced_file_keeps_its_group_and_where_it_may_its_owner(
    may_give_away, tmp_path, monkeypatch
):
    (path := tmp_path / "out.csv").write_text("old")
    was, given = path.stat(), {}

    def chown(_, owner, group):
        if owner != -1 and not may_give_away:
            raise PermissionError
        given.update({"owner": owner} if group == -1 else {"group": group})

    monkeypatch.setattr(os, "chown", chown)
    write_atomically(path, b"new")
    assert given == {"group": was.st_gid} | ({"owner": was.st_uid} if may_give_away else {})
    assert path.read_bytes() == b"new"
