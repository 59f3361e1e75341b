"""Writes a site's files to a folder, and touches nothing there that it did not write."""

from collections.abc import Collection, Mapping
from pathlib import Path

from rbcrules.common.output_files import write_atomically
from rbcrules.common.regex import regex
from rbcrules.errors import Fault, OutputError

LIST_OF_FILES = ".rbcrules-site"
_OUR_PATH = regex(r"([a-z]+/)?\w[\w.-]*\.(html|css|js)")


def write_site(folder: Path, files: Mapping[str, bytes]) -> None:
    """The folder must be new, empty or an earlier site, whose outdated pages are removed."""
    try:
        earlier = _earlier_files(folder, files)
        for parent in sorted({(folder / path).parent for path in files}):
            parent.mkdir(parents=True, exist_ok=True)
        # Listed first, so that a run that is cut short can be run again.
        _write_list(folder, {*earlier, *files})
        for path, data in files.items():
            write_atomically(folder / path, data)
        for path in earlier - files.keys():
            (folder / path).unlink(missing_ok=True)
        _write_list(folder, files)
    except OSError as error:
        cause = f"the site cannot be written ({error.strerror})"
        remedy = "Choose a folder that you may write to."
        raise OutputError(Fault(str(folder), cause, remedy)) from error


def _earlier_files(folder: Path, wanted: Collection[str]) -> set[str]:
    if not folder.exists():
        return set()
    if not folder.is_dir():
        raise OutputError(Fault(str(folder), "this is a file", "Give the name of a folder."))
    earlier: set[str] = set()
    if (listing := folder / LIST_OF_FILES).exists():
        names = listing.read_text(encoding="utf-8", errors="replace").splitlines()
        earlier = set(filter(_OUR_PATH.fullmatch, names))
        foreign = [path for path in wanted if path not in earlier and (folder / path).exists()]
    else:
        foreign = [path.name for path in folder.iterdir() if not path.name.startswith(".")]
    if foreign:
        cause = f"it holds files that `rbcrules site` did not write, such as {min(foreign)}"
        raise OutputError(Fault(str(folder), cause, "Name a new or empty folder."))
    return earlier


def _write_list(folder: Path, paths: Collection[str]) -> None:
    write_atomically(folder / LIST_OF_FILES, "".join(f"{p}\n" for p in sorted(paths)).encode())
