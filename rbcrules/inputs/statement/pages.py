"""Sorts a page's words into rows, and finds its heading, page number and column numbers."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from rbcrules.common.regex import regex
from rbcrules.inputs.statement.pdf import Word

Row = list[Word]
TITLE_ROWS = 7
_NOT_ALPHANUMERIC = regex(r"[^a-z0-9]+")
_PAGE_NUMBER = regex(r"(?:SI|E)?\d{1,2}(?:\.\d+)?")
_COLUMN_NUMBER = regex(r"\(?(\d{1,2})\)?")
# In heights of a line of text.
_SAME_ROW, _APART, _HEADER_DEPTH, _STAMP = 0.4, 0.9, 7, 3


def squashed(text: str) -> str:
    """The form in which titles and captions are compared: lower case letters and digits."""
    return _NOT_ALPHANUMERIC.sub("", text.casefold())


def text_of(words: Sequence[Word]) -> str:
    return " ".join(word.text for word in words)


class Page(NamedTuple):
    """`number` is as printed, if it is. `height` is that of a line of its usual text."""

    pdf_page: int
    number: str
    rows: list[Row]
    height: float

    @property
    def place(self) -> str:
        in_file = f"PDF page {self.pdf_page}"
        return f"page {self.number} ({in_file})" if self.number else in_file

    @property
    def titles(self) -> list[str]:
        return [text_of(row) for row in self.rows[:TITLE_ROWS]]


class Header(NamedTuple):
    """The number over each of a table's columns, or else a word of its heading."""

    numbers: list[Word]

    def column_of(self, word: Word) -> int:
        """An amount ends after the middle of its own column, and before that of the next."""
        return bisect_left(self.numbers, word.right, key=lambda number: number.middle)


def page_of(index: int, words: Sequence[Word]) -> Page:
    """Leaves out the page number and any NONE stamp, both of which may land among the rows."""
    upright = [word for word in words if not word.is_sideways]
    height = median(word.height for word in upright) if upright else 1.0
    rows: list[Row] = []
    for word in sorted(upright, key=lambda word: word.y):
        if word.text == "NONE" or word.height > _STAMP * height:
            continue
        if not rows or word.y - rows[-1][0].y > _SAME_ROW * height:
            rows.append([])
        rows[-1].append(word)
    rows = [_joined(sorted(row, key=lambda word: word.left), height) for row in rows]
    numbers = [w.text for w in words if w.is_sideways and _PAGE_NUMBER.fullmatch(w.text)]
    if not numbers and rows and len(rows[-1]) == 1 and _PAGE_NUMBER.fullmatch(rows[-1][0].text):
        numbers = [rows.pop()[0].text]
    return Page(index + 1, numbers[0] if numbers else "", rows, height)


def _joined(row: Row, height: float) -> Row:
    """Mends a number or a word that was printed in pieces."""
    joined = row[:1]
    for word in row[1:]:
        last = joined[-1]
        is_close = -0.3 * height < word.left - last.right < 0.12 * height
        if is_close and re.fullmatch(r"[-(]?[\d,.]*\)?|[A-Za-z]+", last.text + word.text):
            joined[-1] = last._replace(text=last.text + word.text, right=word.right)
        else:
            joined.append(word)
    return [word for word in joined if word.text != "."] or joined


def headers(page: Page, rows: Sequence[Row], fewest: int) -> Iterator[Header]:
    """Each run of lone numbers 1, 2, 3... across `rows`, of at least `fewest` columns."""
    marks = [(number, word) for row in rows for number, word in _lone_numbers(row, page.height)]
    return _runs(page, marks, fewest)


def worded_headers(page: Page, rows: Sequence[Row], headings: Sequence[str]) -> Iterator[Header]:
    """Each run of `headings` across `rows`, for a table whose columns have no numbers."""
    numbered = list(enumerate(map(squashed, headings), 1))
    words = [(squashed(word.text), word) for row in rows for word in row]
    marks = [(number, word) for text, word in words for number, name in numbered if text == name]
    return _runs(page, marks, len(headings))


def _runs(page: Page, marks: Sequence[tuple[int, Word]], fewest: int) -> Iterator[Header]:
    for first in (word for number, word in marks if number == 1):
        found = [first]
        while following := [
            word
            for number, word in marks
            if number == len(found) + 1
            and word.left > found[-1].right
            and abs(word.y - first.y) < _HEADER_DEPTH * page.height
        ]:
            found.append(min(following, key=lambda w: (round(abs(w.y - first.y)), w.left)))
        if len(found) >= fewest:
            yield Header(found)


def _lone_numbers(row: Row, height: float) -> Iterator[tuple[int, Word]]:
    """Not the 1 of "Cols. 1 + 2"."""
    for at, word in enumerate(row):
        gaps = [b.left - a.right for a, b in pairwise(row[max(at - 1, 0) : at + 2])]
        match = _COLUMN_NUMBER.fullmatch(word.text)
        if match and all(gap > _APART * height for gap in gaps):
            yield int(match[1]), word
