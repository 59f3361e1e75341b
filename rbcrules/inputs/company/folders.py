"""Finds the company files that some names of files and folders stand for."""

import os
from collections.abc import Iterable
from pathlib import Path

from rbcrules.common.user_files import is_on_disk

SUFFIXES = (".pdf", ".xlsx", ".xlsm", ".xls", ".csv", ".tsv", ".tab", ".json", ".toml")


def files_in(paths: Iterable[Path]) -> tuple[list[Path], list[Path]]:
    """The files, each once, and what else the folders hold, which is passed over.

    A folder stands for the files directly in it, by name. So does a pattern such as `*.pdf`, which
    Windows leaves for the program to expand. One that stands for none is kept, to be refused.
    """
    files: dict[str, Path] = {}
    others: list[Path] = []
    for path in paths:
        held = [each for each in _held(path) if not each.name.startswith((".", "~$"))]
        found = [each for each in held if each.suffix.casefold() in SUFFIXES and each.is_file()]
        others += sorted(set(held) - set(found))
        for file in found or [path]:
            files.setdefault(identity(file), file)
    return list(files.values()), others


def identity(path: Path) -> str:
    """Text that is the same for any two names of one file."""
    try:
        return os.path.normcase(os.path.realpath(path)) if is_on_disk() else str(path)
    except (OSError, ValueError):
        return str(path)


def _held(path: Path) -> list[Path]:
    try:
        if is_on_disk() and path.is_dir():
            return sorted(path.iterdir())
        if is_on_disk() and set("*?") & set(path.name) and not os.path.lexists(path):
            return sorted(path.parent.glob(path.name))
    except (OSError, ValueError):
        pass
    return []
