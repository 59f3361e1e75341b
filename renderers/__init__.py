"""Draws an rbcrules document as HTML, Markdown, Word, PDF or plain text.

Workbooks and grids are drawn by `spreadsheet`, and the site by `site`.
"""

from importlib import import_module
from os import PathLike
from pathlib import Path

from rbcrules.common.output_files import write_atomically
from rbcrules.documents.blocks import Document
from rbcrules.errors import Fault, OutputError

__all__ = ["FORMATS", "format_of", "render", "save"]

# Each module is imported on first use, because most bring in a heavy library.
_MODULES = {
    "html": "html",
    "markdown": "markdown",
    "docx": "word",
    "pdf": "pdf",
    "text": "terminal",
}
EXTENSIONS = {
    ".html": "html",
    ".htm": "html",
    ".md": "markdown",
    ".docx": "docx",
    ".pdf": "pdf",
    ".txt": "text",
}
FORMATS = tuple(_MODULES)


def render(document: Document, format: str) -> bytes:
    """The document in one of `FORMATS`. The same document always gives the same bytes."""
    if not isinstance(document, Document):
        remedy = "Pass what rbcrules.redline, rulebook or report gives."
        raise OutputError(Fault("", f"A {type(document).__name__} is not a document", remedy))
    name = EXTENSIONS.get(f".{format.lower()}", format.lower())
    if name not in _MODULES:
        remedy = f"Choose one of {', '.join(FORMATS)}."
        raise OutputError(Fault("", f"A document cannot be written as {format!r}", remedy))
    drawn: bytes = import_module(f"renderers.{_MODULES[name]}").render(document)
    return drawn


def format_of(path: str | PathLike[str]) -> str:
    """The format that a file's extension stands for."""
    extension = Path(path).suffix.lower()
    if extension not in EXTENSIONS:
        cause = (
            f"a document cannot be written as {extension}"
            if extension
            else "the name has no extension to tell the format by"
        )
        remedy = f"End the name with one of {', '.join(EXTENSIONS)}."
        raise OutputError(Fault(str(path), cause, remedy))
    return EXTENSIONS[extension]


def save(document: Document, path: str | PathLike[str], format: str | None = None) -> None:
    """Writes the document in `format`, or else in the format of the path's extension.

    If the write fails, a file already at `path` is left as it was. A company or proposal file is
    never replaced.
    """
    from rbcrules.documents.overwriting import refuse_to_replace

    refuse_to_replace(Path(path))
    write_atomically(path, render(document, format or format_of(path)))
