"""A workspace: a folder of text files that several people read and write, on a drive or in git."""

import os
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from attrs import frozen

from rbcrules.common.decoding import decode
from rbcrules.common.output_files import write_atomically
from rbcrules.errors import Fault, FileLine, OutputError, RbcError

if TYPE_CHECKING:
    from filelock import BaseFileLock

T = TypeVar("T")
SETTING = "RBCRULES_WORKSPACE"
LOCK = ".lock"
LONGEST_WAIT = 60  # seconds, for another person's write
_PART = r"\w(?:[\w .()&',-]{0,118}[\w)])?"
# Windows takes these for devices, whatever the extension, and reading one may never end.
_DEVICE = re.compile(r"(?i)(?<![^/])(?:con|prn|aux|nul|com\d|lpt\d)(?= *(?:[./]|$))")
_CHOSEN: ContextVar[Path | None] = ContextVar("workspace", default=None)


class WorkspaceError(RbcError):
    """A workspace cannot be read or written, or what it records cannot be so."""


class ChangedError(WorkspaceError):
    """Someone else changed a file of the workspace after it was read."""


@frozen
class Workspace:
    """Files go by names such as `events/2025-13-L.toml`. The folder is made when first written to.

    A writer holds a lock and replaces each file whole, so a reader needs no lock.
    """

    root: Path

    def path(self, name: str) -> Path:
        """Where a file is. A name that could lead out of the folder is refused."""
        if not re.fullmatch(rf"{_PART}(?:/{_PART})*", name):
            remedy = "Use letters, digits, spaces and hyphens."
            raise WorkspaceError(Fault(name, "a workspace's file cannot have this name", remedy))
        if device := _DEVICE.search(name):
            cause = f"Windows allows no file to be called {device[0]}"
            raise WorkspaceError(Fault(name, cause, "Choose another name or id."))
        return self.root / name

    def names(self, folder: str) -> list[str]:
        """The names of the files in one of its folders, less hidden ones."""
        with self._reading(self.path(folder)), suppress(FileNotFoundError):
            found = (entry.name for entry in os.scandir(self.path(folder)) if entry.is_file())
            return sorted(f"{folder}/{name}" for name in found if name[0] not in ".~")
        return []

    def read(self, name: str) -> str | None:
        """A file's text, however an editor saved it, or None if there is no such file."""
        path = self.path(name)
        with self._reading(path), suppress(FileNotFoundError):
            return re.sub(r"\r\n?", "\n", decode(_patiently(path.read_bytes)).text)
        return None

    def write(self, name: str, text: str, *, replacing: str | None) -> None:
        """Saves a file whole or not at all, in place of the text that `read` gave for it.

        Raises `ChangedError` if the file is no longer that. None stands for no file.
        """
        path = self.path(name)
        with self.locked():
            if self.read(name) != replacing:
                remedy = "Read it again, and make your change to that."
                raise ChangedError(Fault(str(path), "someone else has changed it", remedy))
            with self._writing():
                for folder in reversed(Path(name).parents[:-1]):
                    self._make(self.root / folder)
            _patiently(lambda: write_atomically(path, text.encode("utf-8", "replace")))
            if replacing is None:
                self._share(path, 0o666)

    def remove(self, name: str, *, holding: str) -> None:
        """Deletes a file, unless someone has changed it from that text."""
        with self.locked():
            if self.read(name) == holding:
                with self._writing():
                    _patiently(self.path(name).unlink)

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keeps every other writer out, within a `with` block. It may be nested."""
        from filelock import FileLock, Timeout

        with self._writing():
            self.root.mkdir(parents=True, exist_ok=True)
            # Whoever may write to the folder must be able to take its lock.
            mode = self._mode() & 0o666
            lock = _LOCKS.setdefault(self.root, FileLock(self.root / LOCK, mode=mode))
            try:
                lock.acquire(LONGEST_WAIT)
            except Timeout:
                cause = f"someone else has been writing to it for {LONGEST_WAIT} seconds"
                raise WorkspaceError(Fault(str(self.root), cause, "Try again.")) from None
        try:
            if not (ignored := self.root / ".gitignore").exists():
                write_atomically(ignored, f"{LOCK}\n.rbcrules-*.tmp\n".encode())
            yield
        finally:
            lock.release()

    def _make(self, folder: Path) -> None:
        if not folder.is_dir():
            folder.mkdir()
            self._share(folder, 0o7777)

    def _share(self, path: Path, bits: int) -> None:
        """Lets colleagues write to it if they may to the workspace, whatever this user's umask."""
        with suppress(OSError):
            path.chmod(self._mode() & bits)

    def _mode(self) -> int:
        # On Windows a folder that is marked read-only can be written to, but such a file cannot.
        return self.root.stat().st_mode | 0o200

    @contextmanager
    def _reading(self, path: Path) -> Iterator[None]:
        try:
            yield
        except UnicodeDecodeError as error:
            line = error.object.count(b"\n", 0, error.start) + 1
            fault = Fault(FileLine(str(path), line), "this is not text", "Restore the file.")
            raise WorkspaceError(fault) from None
        except OSError as error:
            cause = f"the workspace cannot be read ({error.strerror})"
            remedy = "Check that it is a folder, and that you may read it."
            raise WorkspaceError(Fault(str(path), cause, remedy)) from None

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            cause = f"the workspace cannot be written ({error.strerror})"
            remedy = "Check the free space, and that you may write to the folder."
            raise WorkspaceError(Fault(str(self.root), cause, remedy)) from None


# One lock for each folder, so that a thread which holds it can take it again.
_LOCKS: dict[Path, "BaseFileLock"] = {}


def _patiently(attempt: Callable[[], T]) -> T:
    """What `attempt` gives. Windows refuses a file for the moment that another process has it."""
    for _ in range(20 if os.name == "nt" else 0):
        with suppress(PermissionError, OutputError):
            return attempt()
        time.sleep(0.05)
    return attempt()


def not_a_device(name: str) -> str:
    """The name, with `_` added if Windows keeps it for a device, as it does `aux`."""
    return _DEVICE.sub(r"\g<0>_", name)


def in_use() -> Workspace | None:
    """The workspace that was chosen, or else the one that the environment names, if any."""
    folder = _CHOSEN.get() or os.environ.get(SETTING)
    return Workspace(Path(os.path.expanduser(folder)).absolute()) if folder else None  # noqa: PTH111


@contextmanager
def choosing(folder: str | os.PathLike[str] | None) -> Iterator[None]:
    """Makes a folder the workspace in use, within a `with` block. With none, nothing changes."""
    token = _CHOSEN.set(Path(folder).expanduser().absolute() if folder else _CHOSEN.get())
    try:
        yield
    finally:
        _CHOSEN.reset(token)
