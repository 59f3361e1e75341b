"""Opens a file and tells what kind it is."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from rbcrules.common.decoding import Decoded, decode
from rbcrules.common.user_files import open_file
from rbcrules.errors import Advice, refusal
from rbcrules.inputs.company import limits
from rbcrules.inputs.company.faults import quoted

TEXT_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".json", ".toml")
SAVE_AS_WORKBOOK = "Open it in Excel and save it as an Excel Workbook (.xlsx) or as CSV."

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def load(path: Path) -> bytes | str:
    """A workbook's bytes, or any other file's text."""
    data = load_decoded(path)
    return data if isinstance(data, bytes) else data.text


def load_decoded(path: Path, encoding: str | None = None) -> bytes | Decoded:
    """As `load`, but text is in `encoding` if one is given, and comes with any guess at it."""
    data = _read(path)
    suffix = path.suffix.casefold()
    if data.startswith(_ZIP):
        return data
    if data.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise refusal(
                "The workbook is encrypted", "Save a copy with no password or sensitivity label."
            )
        raise refusal("This is a legacy .xls workbook", SAVE_AS_WORKBOOK)
    if data and suffix in (".xlsx", ".xlsm", ".xls"):
        raise refusal("The workbook is damaged, or is not a workbook", SAVE_AS_WORKBOOK)
    if data and suffix not in TEXT_SUFFIXES:
        cause = f"A {suffix} file cannot be read" if suffix else "The file has no extension"
        raise refusal(cause, "Give an .xlsx, .csv, .tsv, .toml or .json file, or a statement PDF.")
    try:
        text, guess = decode(data, encoding)
    except UnicodeError:
        cause = f"The text is not valid {encoding or 'UTF-8 or UTF-16'}"
        save = Advice("Check --encoding, or save", "check-encoding")
        raise refusal(cause, save + " it as CSV UTF-8 or as .xlsx.") from None
    except (LookupError, ValueError):
        remedy = "Give one such as utf-8, windows-1252, mac-roman, windows-1251 or gbk."
        raise refusal(f"{quoted(encoding)} is not an encoding", remedy) from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        cause = f"This is not a text file: line {line} has a NUL character"
        raise refusal(cause, "Save it as CSV UTF-8 or as .xlsx.")
    if not text or text.isspace():
        remedy = Advice("`rbcrules template` writes one to fill in.", "write-a-template")
        raise refusal("The file is empty", remedy)
    return Decoded(text, guess)


def _read(path: Path) -> bytes:
    with opened(path) as file:
        data = file.read(limits.allowed(limits.FILE_BYTES) + 1)
    limits.enforce(len(data), limits.FILE_BYTES, "bytes")
    return data


@contextmanager
def opened(path: Path) -> Iterator[BinaryIO]:
    """The file, open for reading, or a refusal that says why it cannot be read."""
    try:
        with open_file(path) as file:
            yield file
    except FileNotFoundError:
        raise refusal("There is no such file", "Check its name and folder.") from None
    except (OSError, ValueError) as error:
        if isinstance(error, OSError) and path.is_dir():
            raise refusal("This is a folder", "Name a file in it.") from None
        cause = f"The file cannot be opened ({getattr(error, 'strerror', error)})"
        raise refusal(cause, "Check that you may read it, and close it in Excel.") from None
