"""Opens a Word file's zip package, within the limits on its size."""

import posixpath
import zlib
from io import BytesIO
from itertools import islice
from pathlib import Path
from urllib.parse import unquote
from zipfile import BadZipFile, ZipFile

from lxml import etree

from rbcrules.common.user_files import open_file, with_home
from rbcrules.errors import DocumentError, Fault

MOST_BYTES = 50_000_000
MOST_UNPACKED_BYTES = 100_000_000
MOST_ELEMENTS = 3_000_000
MOST_BLOCKS = 400_000  # paragraphs, rows and cells
MOST_PARTS = 10_000
MOST_NESTING = 100
SAVE_AS_DOCX = "Open it in Word, and save it as a Word Document (.docx)."
_SPLIT = "Save the pages that you need as a document of their own."
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_TOO_DEEP = etree.XPath(f"boolean({'/*' * (MOST_NESTING + 1)})")

Element = etree._Element


def unreadable(name: str, cause: str, remedy: str) -> DocumentError:
    return DocumentError(Fault(name, cause, remedy))


def read_bytes(path: Path) -> bytes:
    """A document's content. Raises `DocumentError` if it is missing, empty or too large."""
    try:
        with open_file(with_home(path)) as file:
            data = file.read(MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = f"it cannot be opened ({getattr(error, 'strerror', error)})"
        raise unreadable(str(path), cause, "Check its name and folder.") from None
    if len(data) > MOST_BYTES:
        cause = f"a document is at most {MOST_BYTES // 10**6} MB"
        raise unreadable(str(path), cause, f"Take out its pictures. Or: {_SPLIT}")
    if not data:
        raise unreadable(str(path), "the file is empty", "Save or download it again.")
    return data


def is_office_file(data: bytes) -> bool:
    """Whether a word processor wrote it, in any of its own formats."""
    return data.startswith((b"PK", _OLD_OFFICE, b"{\\rtf"))


class Package:
    """The XML parts of a Word file. Pictures and the like are never unpacked."""

    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        self._bytes = self._elements = self._blocks = 0
        if data.startswith(_OLD_OFFICE):
            if "EncryptedPackage".encode("utf-16-le") in data:
                remedy = "Open it in Word, remove its password or protection, and save a copy."
                raise unreadable(name, "it is encrypted", remedy)
            raise unreadable(name, "it is in Word's old .doc format, or encrypted", SAVE_AS_DOCX)
        if not data.startswith(b"PK"):
            if data.startswith(b"%PDF"):
                cause = "it is a PDF, which keeps no tracked changes"
                raise unreadable(name, cause, "Ask for the Word file (.docx).")
            raise unreadable(name, "it is not a .docx file", SAVE_AS_DOCX)
        if data.count(b"PK\x01\x02") > MOST_PARTS:
            raise unreadable(name, f"it has more than {MOST_PARTS:,} parts", _SPLIT)
        try:
            self._zip = ZipFile(BytesIO(data))
        except (BadZipFile, ValueError, OSError, NotImplementedError):
            raise self._damaged() from None
        self._parts = {_normal(part.filename): part for part in self._zip.infolist()}

    def links(self, part: str) -> list[tuple[str, str]]:
        """The kind and name of each part that `part` uses. The empty name is the file itself."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        found = (
            (link.get("Type", ""), _normal(posixpath.join(folder, link.get("Target", ""))))
            for link in (self.tree(listing) if listing in self._parts else ())
        )
        return list(dict.fromkeys((kind.rpartition("/")[2], target) for kind, target in found))

    def __contains__(self, part: str) -> bool:
        return part in self._parts

    def tree(self, part: str) -> Element:
        xml = self._unpacked(part)
        self._elements += xml.count(b"<") - xml.count(b"</")
        if self._elements > MOST_ELEMENTS:
            raise unreadable(self.name, f"it has more than {MOST_ELEMENTS:,} XML elements", _SPLIT)
        # Strict Open XML differs, for our purposes, in this name alone.
        xml = xml.replace(
            b'"http://purl.oclc.org/ooxml/wordprocessingml/main"',
            b'"http://schemas.openxmlformats.org/wordprocessingml/2006/main"',
        )
        parser = etree.XMLParser(
            resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
        )
        try:
            root = etree.fromstring(xml, parser)
        except etree.XMLSyntaxError as error:
            raise (self._too_deep() if "depth" in str(error) else self._damaged()) from None
        if root.getroottree().docinfo.doctype:  # type: ignore[union-attr]
            raise self._damaged()
        self._blocks += sum(1 for _ in islice(root.iter("{*}p", "{*}tr", "{*}tc"), MOST_BLOCKS + 1))
        if self._blocks > MOST_BLOCKS:
            cause = f"it has more than {MOST_BLOCKS:,} paragraphs, rows and cells"
            raise unreadable(self.name, cause, _SPLIT)
        if _TOO_DEEP(root):
            raise self._too_deep()
        return root

    def _unpacked(self, part: str) -> bytes:
        if part not in self._parts:
            raise self._damaged()
        entry = self._parts[part]
        self._bytes += entry.file_size
        if self._bytes > MOST_UNPACKED_BYTES:
            cause = f"its text unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB"
            raise unreadable(self.name, cause, _SPLIT)
        try:
            with self._zip.open(entry) as stream:
                # With a size, no more is unpacked than the package owned up to.
                return stream.read(entry.file_size + 1)
        except (BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
            raise self._damaged() from None

    def _damaged(self) -> DocumentError:
        remedy = "Ask for it again, or have Word open and repair it, and save a copy."
        return unreadable(self.name, "it is damaged", remedy)

    def _too_deep(self) -> DocumentError:
        cause = f"its XML is nested more than {MOST_NESTING} deep"
        return unreadable(self.name, cause, "Take out the tables that lie within tables.")


def _normal(name: str) -> str:
    return posixpath.normpath(unquote(name).replace("\\", "/")).lstrip("/").casefold()
