"""Writes a file whole or not at all."""

import os
import signal
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from rbcrules.errors import Fault, OutputError

_ENDING = [each for each in signal.Signals if each.name in ("SIGTERM", "SIGHUP", "SIGBREAK")]
_UNLOCK = (
    "If it is open in Excel, Word or a PDF viewer, close it and try again. "
    "Otherwise choose a name and folder that you may write to."
)


def write_atomically(path: str | os.PathLike[str], data: bytes | Iterable[bytes]) -> None:
    """Puts `data` at `path`. On failure an existing file is untouched and nothing is left over."""
    target, chunks = Path(path), [data] if isinstance(data, bytes) else data

    def refusal(cause: str, remedy: str) -> OutputError:
        return OutputError(Fault(str(path), cause, remedy))

    try:
        if target.is_dir():
            raise refusal("this is a folder", "Give the name of a file.")
        if not target.parent.is_dir():
            raise refusal(f"there is no folder {target.parent}", "Create it, or choose another.")
        if target.exists() and not target.is_file():
            with target.open("wb") as file:  # a pipe or device is written to, never replaced
                file.writelines(chunks)
        elif target.exists() and not os.access(target, os.W_OK):
            raise refusal("the file is read-only", "Make it writable, or choose another name.")
        else:
            _replace(Path(os.path.realpath(target)), chunks)
    except PermissionError as error:
        raise refusal("permission to write the file was denied", _UNLOCK) from error
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        remedy = "Check the name and the free space, or choose another place."
        raise refusal(f"the file cannot be written ({reason})", remedy) from error


def _replace(target: Path, chunks: Iterable[bytes]) -> None:
    # Not tempfile: its files are private to their owner, and a report is there to be shared.
    draft = target.with_name(f".rbcrules-{os.urandom(6).hex()}.tmp")
    with _removed_in_the_end(draft):
        with draft.open("xb") as file:
            _copy_access(target, draft)
            file.writelines(chunks)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)


def _copy_access(earlier: Path, draft: Path) -> None:
    """Gives the draft as much of the earlier file's group, owner and mode as this user may."""
    with suppress(OSError):  # no earlier file, or a drive that keeps no permissions
        was = earlier.stat()
        for owner, group in ((-1, was.st_gid), (was.st_uid, -1)) if hasattr(os, "chown") else ():
            with suppress(OSError):
                os.chown(draft, owner, group)
        draft.chmod(was.st_mode)


@contextmanager
def _removed_in_the_end(draft: Path) -> Iterator[None]:
    """Removes the draft on leaving, and before a signal ends the program without leaving."""

    def remove() -> None:
        with suppress(OSError):
            draft.unlink()

    def end(number: int, _: object) -> None:
        remove()
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    # A program that handles a signal, or ignores it as under nohup, is left to do so.
    fatal = [number for number in _ENDING if signal.getsignal(number) == signal.SIG_DFL]
    caught = fatal if threading.current_thread() is threading.main_thread() else []
    for number in caught:
        signal.signal(number, end)
    try:
        yield
    finally:
        remove()
        for number in caught:
            signal.signal(number, signal.SIG_DFL)
