"""Opens the files that a user names: from disk, or from memory where a front end holds them."""

import errno
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from io import BytesIO
from pathlib import Path
from typing import BinaryIO

_held: ContextVar[Mapping[Path, bytes] | None] = ContextVar("held", default=None)


@contextmanager
def only_files(files: Mapping[str, bytes]) -> Iterator[None]:
    """Within it, in this thread, these are the only files there are: no name reaches the disk."""
    token = _held.set({Path(name): data for name, data in files.items()})
    try:
        yield
    finally:
        _held.reset(token)


def open_file(path: Path) -> BinaryIO:
    """The file, open for reading. Raises `OSError` as `open` does."""
    if (held := _held.get()) is None:
        return path.open("rb")
    if path not in held:
        raise FileNotFoundError(errno.ENOENT, "no file of that name was sent")
    return BytesIO(held[path])


def is_on_disk() -> bool:
    return _held.get() is None


def held_bytes(path: Path) -> bytes | None:
    """The file's bytes where files are in memory, with none for one that was not sent."""
    held = _held.get()
    return None if held is None else held.get(path, b"")


def is_file(path: Path) -> bool:
    held = _held.get()
    return path.is_file() if held is None else path in held


def with_home(path: Path) -> Path:
    """A leading ~ stands for the home folder, where files are on disk."""
    return path.expanduser() if is_on_disk() else path
