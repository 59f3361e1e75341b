"""Opens a PDF and its pages, and refuses one that is not whole."""

import atexit
import re
import threading
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import cache
from typing import Any, BinaryIO

from rbcrules.errors import refusal
from rbcrules.inputs.statement.words import PageText

MOST_PAGES = 20_000
MOST_BYTES = 500_000_000
GET_ANOTHER = "Download it again, or ask the insurer or the NAIC for the PDF as it was filed."
_LEAVE_OUT = "Save a copy without the investment schedules."
_TAIL_BYTES = 1_000_000
_OBJECT = re.compile(rb"\d\s+\d{1,5}\s+obj\b")
_COMPRESSED = re.compile(rb"/Filter ?\[? ?/FlateDecode[^>]{0,200}>>\s{0,2}stream\r?\n(?=\x78)")
# PDFium is not safe to call from two threads, even on different files.
_PDFIUM = threading.Lock()
_EXITING = threading.Event()
_EXIT_SECONDS = 30


class Pdf:
    def __init__(self, document: Any, data: bytes) -> None:
        self._document, self._data = document, data
        self.page_count = len(document)

    @contextmanager
    def page(self, index: int) -> Iterator[PageText]:
        _stop_if_exiting()
        try:
            with closing(self._document[index]) as page, closing(page.get_textpage()) as text:
                yield PageText(text)
        except _library().PdfiumError:
            raise refusal("The PDF is damaged", GET_ANOTHER, f"PDF page {index + 1}") from None

    def bookmarks(self) -> dict[int, str]:
        """The titles of the bookmarks on each page that has any, by page index."""
        titles: dict[int, str] = {}
        for bookmark in self._document.get_toc():
            if (target := bookmark.get_dest()) and (index := target.get_index()) is not None:
                with suppress(UnicodeError):
                    titles[index] = f"{titles.get(index, '')}\n{bookmark.get_title()}"
        return titles

    def refuse_if_damaged(self) -> None:
        """PDFium shows what it can of a page whose data is spoilt, and does not say so.

        Sound files have such flaws too, so this is asked only once something could not be read.
        """
        if b"/Encrypt" in (data := self._data):
            return
        for match in _COMPRESSED.finditer(data):
            stream, at = zlib.decompressobj(), match.end()
            try:
                # A small piece at a time, since it may expand a thousandfold.
                while not stream.eof and (piece := data[at : (at := at + 4096)]):
                    stream.decompress(piece)
            except zlib.error:
                raise refusal("The PDF is damaged", GET_ANOTHER) from None


@contextmanager
def opened(file: BinaryIO) -> Iterator[Pdf]:
    """The PDF in a file. Refuses one that is too large, cut off, damaged or encrypted."""
    # Given a stream, PDFium would take a failed or interrupted read for an empty page.
    data = _whole(file)
    with _PDFIUM:
        _stop_if_exiting()
        raw = _library().raw
        if not (handle := raw.FPDF_LoadMemDocument64(data, len(data), None)):
            if raw.FPDF_GetLastError() in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
                remedy = "Open it with its password, and save a copy that has none."
                raise refusal("The PDF is encrypted", remedy)
            raise refusal("The PDF is damaged", GET_ANOTHER)
        with closing(_library().PdfDocument(handle)) as document:
            if not len(document):
                raise refusal("The PDF has no pages", GET_ANOTHER)
            if len(document) > MOST_PAGES:
                raise refusal(f"The PDF is over the limit of {MOST_PAGES:,} pages", _LEAVE_OUT)
            yield Pdf(document, data)


@cache
def _library() -> Any:
    """pypdfium2, which at exit is not torn down under a thread that is still reading."""
    import pypdfium2

    # Exit handlers run last first. The library has all of its own once it has made a document.
    pypdfium2.PdfDocument.new().close()
    atexit.register(_wait_for_readers)
    return pypdfium2


def _wait_for_readers() -> None:
    _EXITING.set()
    _PDFIUM.acquire(timeout=_EXIT_SECONDS)


def _stop_if_exiting() -> None:
    if _EXITING.is_set():
        raise SystemExit


def _whole(file: BinaryIO) -> bytes:
    """The file's bytes. PDFium would repair one that is cut off, and silently leave out pages."""
    if file.seek(0, 2) > MOST_BYTES:
        raise refusal(f"The PDF is over the limit of {MOST_BYTES:,} bytes", _LEAVE_OUT)
    file.seek(0)
    if not (data := file.read()):
        raise refusal("The file is empty", GET_ANOTHER)
    if b"%PDF-" not in data[:1024]:
        raise refusal("This is not a PDF", "Name the PDF of an annual statement.")
    _, end, after = data[-_TAIL_BYTES:].rpartition(b"%%EOF")
    if not end or _OBJECT.search(after):
        raise refusal("The PDF is cut off before its end", GET_ANOTHER)
    return data
