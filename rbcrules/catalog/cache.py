"""Keeps what is built from the shipped rule files on disk, as Python keeps bytecode.

Each file is named by a hash of those rule files and of the code that reads them, so none can be
stale. Nothing of a user's is kept. A cache that cannot be read or written is passed over.
"""

import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.util import source_hash
from io import BytesIO
from pathlib import Path
from typing import Any, TypeVar

import attrs

T = TypeVar("T")
PACKAGE = Path(__file__).resolve().parent.parent
FOLDER_SETTING = "RBCRULES_CACHE"
_BUILT_FROM = (
    "",
    "common",
    "life",
    "life/pages",
    "catalog",
    "rules/formula",
    "rules/model",
    "rules/patching",
    "../proposals",
)
_CHECK = 8  # bytes of hash before the content, which tell a damaged file


def cached(name: str, build: Callable[[], T]) -> T:
    """What `build` gives, from the cache if it has been built from these very files before."""
    if not (folder := _folder()):
        return build()
    path = folder / f"{name}.{_key()}.rules"
    with suppress(OSError):
        data = path.read_bytes()
        if source_hash(data[_CHECK:]) == data[:_CHECK]:
            found: T = pickle.loads(data[_CHECK:])
            return found
    built = build()
    with suppress(OSError):
        _write(path, built)
    return built


@cache
def _folder() -> Path | None:
    """The one named in the environment, where empty means none; or one beside the package."""
    if FOLDER_SETTING in os.environ:
        return Path(os.environ[FOLDER_SETTING]) if os.environ[FOLDER_SETTING] else None
    if os.access(PACKAGE, os.W_OK):
        return PACKAGE / "__pycache__"
    with suppress(RuntimeError):
        home = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_CACHE_HOME")
        return Path(home or Path.home() / ".cache") / "rbcrules"
    return None


@cache
def _key() -> str:
    content = [str(PACKAGE).encode(errors="replace"), sys.version.encode()]
    for folder in _BUILT_FROM:
        for entry in sorted(os.scandir(PACKAGE / folder), key=lambda entry: entry.name):
            if entry.name.endswith((".toml", ".py")):
                with open(entry, "rb") as file:  # noqa: PTH123 - a Path costs more than the read
                    content += [os.fsencode(entry.name), file.read()]
    return source_hash(b"\0".join(content)).hex()


def _write(path: Path, built: object) -> None:
    """Under another name first, so that a second process never reads half a file."""
    pickler = _Pickler(packed := BytesIO(), pickle.HIGHEST_PROTOCOL)
    pickler.dump(built)
    path.parent.mkdir(mode=0o755, parents=True, exist_ok=True)
    for outdated in path.parent.glob(f"{path.stem.rpartition('.')[0]}.{'?' * len(_key())}.rules"):
        outdated.unlink(missing_ok=True)
    partial = path.with_suffix(f".{os.urandom(8).hex()}")
    try:
        partial.write_bytes(source_hash(packed.getvalue()) + packed.getvalue())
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
        return NotImplemented
