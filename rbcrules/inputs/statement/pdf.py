"""Opens a PDF, and gives a page's text or its words with their positions."""

import ctypes
import math
import re
import threading
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from typing import Any, BinaryIO, NamedTuple

from rbcrules.common.regex import regex
from rbcrules.errors import refusal

MOST_PAGES = 20_000
MOST_BYTES = 500_000_000
GET_ANOTHER = "Download it again, or ask the insurer or the NAIC for the PDF as it was filed."
_LEAVE_OUT = "Save a copy without the investment schedules."
_TAIL_BYTES = 1_000_000
# A bracketed amount, or anything up to a space or a run of leader dots.
_WORD = regex(r"\( ?\d[\d,]* ?\)|(?:[^\s.$…_]|(?<!\.)\.(?!\.))+|\$")
_COMPRESSED = re.compile(rb"/Filter ?\[? ?/FlateDecode[^>]{0,200}>>\s{0,2}stream\r?\n(?=\x78)")
# In heights of a character.
_LEVEL, _WIDEST = 0.2, 1.1
# PDFium is not safe to call from two threads, even on different files.
_PDFIUM = threading.Lock()


class Word(NamedTuple):
    """A word in points, as the page is held to read it. `y` is its baseline, and runs downwards."""

    text: str
    left: float
    right: float
    y: float
    height: float
    is_sideways: bool = False

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2


class PageText:
    """One open page. `text` is cheap, and `words` is not."""

    def __init__(self, textpage: Any) -> None:
        import pypdfium2.raw as raw

        self._page, self._raw = textpage, raw
        self.text: str = textpage.get_text_range()

    def words(self) -> list[Word]:
        raw, page, text = self._raw, self._page.raw, self.text
        if len(text) != (count := self._page.count_chars()):
            # Positions are by character, and the text has dropped or merged some.
            codes = (raw.FPDFText_GetUnicode(page, at) for at in range(count))
            text = "".join(chr(code) if 0 < code < 0xD800 else " " for code in codes)
        spans = [match.span() for match in _WORD.finditer(text) if not _is_leader(match)]
        turns = [round(raw.FPDFText_GetCharAngle(page, at) / (math.pi / 4)) % 8 for at, _ in spans]
        if not spans:
            return []
        usual = Counter(turns).most_common(1)[0][0]
        cos, sin = math.cos(usual * math.pi / 4), math.sin(usual * math.pi / 4)
        box, x, y = raw.FS_RECTF(), ctypes.c_double(), ctypes.c_double()

        def character(at: int) -> Word:
            raw.FPDFText_GetLooseCharBox(page, at, box)
            raw.FPDFText_GetCharOrigin(page, at, x, y)
            ends = box.left * cos - box.bottom * sin, box.right * cos - box.top * sin
            height = abs((box.right - box.left) * sin + (box.top - box.bottom) * cos)
            return Word(text[at], min(ends), max(ends), -(x.value * sin + y.value * cos), height)

        words = []
        for (start, end), turn in zip(spans, turns, strict=True):
            first, last = character(start), character(end - 1)
            if turn != usual:
                words.append(first._replace(text=text[start:end], is_sideways=True))
            elif _follows(last, first, end - start):
                words.append(first._replace(text=text[start:end], right=last.right))
            else:
                words += _runs(map(character, range(start, end)))
        return words


def _is_leader(match: re.Match[str]) -> bool:
    """A lone dot, unless it is the point of a number that is drawn a character at a time."""
    if match[0] != ".":
        return False
    text, at = match.string, match.start()
    before, after = text[max(at - 3, 0) : at].strip(), text[at + 1 : at + 4].strip()
    return not (before[-1:].isdigit() and after[:1].isdigit())


def _follows(last: Word, first: Word, length: int) -> bool:
    """Whether two characters could be the ends of a word of that length."""
    is_level = abs(last.y - first.y) < _LEVEL * first.height
    return is_level and 0 <= last.left - first.left <= (length - 1) * _WIDEST * first.height


def _runs(characters: Iterable[Word]) -> list[Word]:
    """PDFium may put no space between two pieces of text that are in different places."""
    runs: list[Word] = []
    last = None
    for character in characters:
        if last and _follows(character, last, 2):
            runs[-1] = runs[-1]._replace(text=runs[-1].text + character.text, right=character.right)
        else:
            runs.append(character)
        last = character
    return runs


class Pdf:
    def __init__(self, document: Any) -> None:
        self._document = document
        self.page_count = len(document)

    @contextmanager
    def page(self, index: int) -> Iterator[PageText]:
        from pypdfium2 import PdfiumError

        try:
            with closing(self._document[index]) as page, closing(page.get_textpage()) as text:
                yield PageText(text)
        except PdfiumError:
            raise refusal("The PDF is damaged", GET_ANOTHER, f"PDF page {index + 1}") from None

    def bookmarks(self) -> dict[int, str]:
        """The titles of the bookmarks on each page that has any, by page index."""
        titles: dict[int, str] = {}
        for bookmark in self._document.get_toc():
            if (target := bookmark.get_dest()) and (index := target.get_index()) is not None:
                titles[index] = f"{titles.get(index, '')} {bookmark.get_title()}".strip()
        return titles


@contextmanager
def opened(file: BinaryIO) -> Iterator[Pdf]:
    """Refuses a file that is too large, cut off, damaged or encrypted."""
    import pypdfium2

    _check_whole(file)
    with _PDFIUM:
        try:
            document = pypdfium2.PdfDocument(file)
        except pypdfium2.PdfiumError as error:
            if re.search("password|security", str(error), re.IGNORECASE):
                remedy = "Open it with its password, and save a copy that has none."
                raise refusal("The PDF is encrypted", remedy) from None
            raise refusal("The PDF is damaged", GET_ANOTHER) from None
        with closing(document):
            if len(document) > MOST_PAGES:
                raise refusal(f"The PDF is over the limit of {MOST_PAGES:,} pages", _LEAVE_OUT)
            yield Pdf(document)


def refuse_if_damaged(file: BinaryIO) -> None:
    """PDFium shows what it can of a page whose data is spoilt, and does not say so.

    Sound files have such flaws too, so this is asked only once something could not be read.
    """
    file.seek(0)
    data = file.read()
    if b"/Encrypt" in data:
        return
    for match in _COMPRESSED.finditer(data):
        stream, at = zlib.decompressobj(), match.end()
        try:
            # A small piece at a time, since it may expand a thousandfold.
            while not stream.eof and (piece := data[at : (at := at + 4096)]):
                stream.decompress(piece)
        except zlib.error:
            raise refusal("The PDF is damaged", GET_ANOTHER) from None


def _check_whole(file: BinaryIO) -> None:
    """PDFium would repair a file that is cut off, and leave out pages without saying so."""
    size = file.seek(0, 2)
    if size > MOST_BYTES:
        raise refusal(f"The PDF is over the limit of {MOST_BYTES:,} bytes", _LEAVE_OUT)
    file.seek(0)
    if not size:
        raise refusal("The file is empty", GET_ANOTHER)
    if b"%PDF-" not in file.read(1024):
        raise refusal("This is not a PDF", "Name the PDF of an annual statement.")
    file.seek(max(size - _TAIL_BYTES, 0))
    _, end, after = file.read().rpartition(b"%%EOF")
    if not end or b" obj" in after:
        raise refusal("The PDF is cut off before its end", GET_ANOTHER)
    file.seek(0)
