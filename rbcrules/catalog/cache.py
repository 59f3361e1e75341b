"""Keeps what is built from the installed rule files on disk, as Python keeps bytecode.

Each file is named by a hash of the very bytes that it was built from, and of the code that read
them. Nothing of a user's is cached. A cache that cannot be read, written or trusted is passed over.
"""

import os
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from importlib.util import source_hash
from io import BytesIO
from pathlib import Path
from typing import Any, TypeVar

import attrs

from rbcrules.rules import IMPORTED_AT

T = TypeVar("T")
PACKAGE = Path(__file__).resolve().parent.parent
FOLDER_SETTING = "RBCRULES_CACHE"
# `life` is here for its list of sources, which is read on import as code is.
_CODE = ("", "common", "life", "catalog", "rules/formula", "rules/model", "rules/patching")
_CHECK = 8  # bytes of hash before the content, which tell a damaged file
_LIFETIME = 30 * 24 * 3600  # seconds, so that an installation that is gone leaves nothing for long


def cached(name: str, source: bytes, build: Callable[[], T]) -> T:
    """What `build` gives, from the cache if it was built before from rule files of this hash."""
    if not (folder := _folder()):
        return build()
    installation = source_hash(os.fsencode(PACKAGE) + sys.version.encode()).hex()
    path = folder / f"{name}.{installation}.{source_hash(source + _code_hash()).hex()}.rules"
    with suppress(OSError), path.open("rb") as file:
        data = file.read() if _is_private(folder, os.fstat(file.fileno())) else b""
        if _checksum(path, data[_CHECK:]) == data[:_CHECK]:
            found: T = pickle.loads(data[_CHECK:])
            return found
    built = build()
    with suppress(OSError):
        if not _code_has_changed():
            _write(path, built)
    return built


@cache
def _folder() -> Path | None:
    """The one named in the environment, where empty means none; or else the user's cache folder.

    It is never inside the package, where `pip uninstall` would leave it behind.
    """
    try:
        if (named := os.environ.get(FOLDER_SETTING)) is None:
            usual = os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME")
            folder = Path(usual or "~/.cache").expanduser() / "rbcrules"
        elif named:
            folder = Path(named).expanduser().absolute()
        else:
            return None
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        return folder if _is_private(folder, folder.stat()) else None
    except (OSError, RuntimeError):
        return None


def _is_private(folder: Path, status: os.stat_result) -> bool:
    """Whether only this user can write to the folder, or a file in it. Loading one can run code."""
    if sys.platform == "win32":
        # A file's mode says nothing there, but a user's profile is closed to others.
        profile = (Path.home(), os.environ.get("LOCALAPPDATA") or Path.home())
        return any(folder.resolve().is_relative_to(Path(each).resolve()) for each in profile)
    return status.st_uid in (os.geteuid(), 0) and not status.st_mode & 0o022


def _checksum(path: Path, content: bytes) -> bytes:
    return source_hash(os.fsencode(path.name) + content)


def _code_files() -> Iterator[os.DirEntry[str]]:
    for folder in _CODE:
        entries = sorted(os.scandir(PACKAGE / folder), key=lambda entry: entry.name)
        yield from (entry for entry in entries if entry.name.endswith((".py", "sources.toml")))


@cache
def _code_hash() -> bytes:
    content = []
    for entry in _code_files():
        with open(entry, "rb") as file:  # noqa: PTH123 - a Path costs more than the read
            content += [os.fsencode(entry.name), file.read()]
    return source_hash(b"\0".join(content))


def _code_has_changed() -> bool:
    """Whether the code that is running may not be the code that was hashed."""
    stamps = (entry.stat() for entry in _code_files())
    return any((s.st_mtime if os.name == "nt" else s.st_ctime) >= IMPORTED_AT for s in stamps)


def _write(path: Path, built: object) -> None:
    """Writes under another name first, so that a second process never reads half a file."""
    _Pickler(packed := BytesIO(), pickle.HIGHEST_PROTOCOL).dump(built)
    same_name = path.stem.rpartition(".")[0]
    for other in path.parent.glob(f"*.{'?' * 16}.{'?' * 16}.rules"):
        with suppress(OSError):
            if other.name.startswith(same_name) or other.stat().st_mtime < IMPORTED_AT - _LIFETIME:
                other.unlink()
    partial = path.with_suffix(f".{os.urandom(8).hex()}")
    try:
        partial.touch(mode=0o600)
        partial.write_bytes(_checksum(path, packed.getvalue()) + packed.getvalue())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


class _Pickler(pickle.Pickler):
    """Has each object made again by its constructor, which is several times as quick to load."""

    def reducer_override(self, value: Any) -> Any:
        kind = type(value)
        if attrs.has(kind):
            return kind, attrs.astuple(value, recurse=False)
        if isinstance(value, tuple) and not hasattr(value, "__dict__"):
            return tuple.__new__, (kind, tuple(value))
        if isinstance(value, str):
            return str.__new__, (kind, str(value)), getattr(value, "__dict__", None)
        return NotImplemented
