"""What each command can write, by format. The command line and the workbench share these.

Each function imports what it needs, since a command runs only one.
"""

from collections.abc import Callable, Iterable, Mapping

import renderers
from rbcrules.common.envelope import Json
from rbcrules.documents.blocks import Document
from renderers.json_text import json_chunks

# Each format's maker gives a document to draw, data for JSON, or finished bytes.
Makers = Mapping[str, Callable[[], Document | Json | bytes]]
# Is told what a format has no room for, such as the notices of a CSV.
Warn = Callable[[str], object]

DOCUMENT_FORMATS = ("text", "markdown", "html", "docx", "pdf")
SUFFIXES = {"text": "txt", "markdown": "md"}


def unheard(_: str) -> None:
    """For a front end that shows the notices itself."""


def as_document(make: Callable[[], Document]) -> Makers:
    """The makers for every format that a document can be drawn in."""
    return dict.fromkeys(DOCUMENT_FORMATS, make)


def chunks_of(
    made: Document | Json | bytes, format: str, *, indent: bool = True
) -> Iterable[bytes]:
    """What a maker gave, as the bytes of a file in that format."""
    if isinstance(made, Document):
        return [renderers.render(made, format)]
    return json_chunks(made, indent=indent) if isinstance(made, dict) else [made]
