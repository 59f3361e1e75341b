"""Finds the parts of a workbook's zip file, and parses them as they are unpacked."""

import posixpath
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser
from zipfile import ZipFile

from rbcrules.inputs.company import limits

# How the XML writes a yes and a no.
TRUE, FALSE = ("1", "true"), ("0", "false")
_CHUNK_BYTES = 65_536


class Link(NamedTuple):
    """A reference from one part to another. `kind` is a word such as `worksheet` or `styles`."""

    kind: str
    part: str


def local_name(tag: str) -> str:
    """A tag without its namespace, which is all that Strict Open XML spells differently."""
    return tag.rpartition("}")[2]


class _Builder(TreeBuilder):
    def doctype(self, *_: object) -> None:
        raise ValueError("No workbook declares entities, which could fill the memory.")


class Archive:
    """Part names are compared as Excel compares them, without regard to case or kind of slash."""

    def __init__(self, file: ZipFile) -> None:
        self._file = file
        self._parts = {_normal(part.filename): part for part in file.infolist()}
        self._unpacked = 0

    def __contains__(self, part: str) -> bool:
        return part in self._parts

    def links(self, part: str) -> dict[str, Link]:
        """The parts that `part` refers to, by id. The empty name stands for the file itself."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        return {
            link.get("Id", ""): Link(
                link.get("Type", "").rpartition("/")[2].casefold(),
                _normal(posixpath.join(folder, link.get("Target", "").replace("\\", "/"))),
            )
            for link in (self.tree(listing) if listing in self else ())
        }

    def tree(self, part: str) -> Element:
        """A small part, whole."""
        size = self._parts[part].file_size
        limits.enforce(size, limits.WORKBOOK_INDEX_BYTES, "bytes in a list of parts")
        *_, root = self._growing(part)
        return root

    def stream(self, part: str, container: str) -> Iterator[Element]:
        """Each child of the element `container`, and last the root with all the rest.

        A child is dropped once it has been given, so that a large part takes little memory.
        """
        holder = None
        for root in self._growing(part):
            if holder is None:
                holder = next((e for e in (root, *root) if local_name(e.tag) == container), None)
            if holder is not None:
                # The last child may be only half parsed.
                yield from holder[:-1]
                del holder[:-1]
        if holder is not None:
            yield from holder
            holder.clear()
        yield root

    def _growing(self, part: str) -> Iterator[Element]:
        """The root element after each chunk. This is twice as fast as `iterparse`'s events."""
        self._unpacked += self._parts[part].file_size
        limits.enforce(self._unpacked, limits.UNPACKED_BYTES, "bytes unpacked")
        builder = _Builder()
        document = builder.start("document", {})
        parser = XMLParser(target=builder)
        with self._file.open(self._parts[part]) as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                parser.feed(chunk)
                yield from document
        parser.close()
        yield from document


def _normal(name: str) -> str:
    return posixpath.normpath(unquote(name).replace("\\", "/")).lstrip("/").casefold()
