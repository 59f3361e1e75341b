"""Sorts a page's words into rows, and finds its heading, page number and column numbers."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from math import dist, inf
from operator import attrgetter
from statistics import median
from typing import NamedTuple

from rbcrules.common.regex import regex
from rbcrules.inputs.statement.stamps import span_of_form
from rbcrules.inputs.statement.words import Face, Word

Row = list[Word]
TITLE_ROWS = 7
_NOT_ALPHANUMERIC = regex(r"[^a-z0-9]+")
_PAGE_NUMBER = regex(r"(?:SI|E)?\d{1,2}(?:\.\d+)?")
_THOUSANDS = regex(r"\d,\d{3}")
_COLUMN_NUMBER = regex(r"\(?(\d{1,2})\)?")
# In heights of a line of text.
_SAME_ROW, _APART, _HEADER_DEPTH, _STAMP = 0.4, 0.9, 7, 3
# In points, from the start of one word to that of the next.
_NEAR = 150


def squashed(text: str) -> str:
    """The form in which titles and captions are compared: lower case letters and digits."""
    return _NOT_ALPHANUMERIC.sub("", text.casefold())


def text_of(words: Sequence[Word]) -> str:
    return " ".join(word.text for word in words)


class Page(NamedTuple):
    """`number` is as printed, if it is. `height` is that of a line of its usual text.

    `rows` are the form's. The rows `apart` are drawn before or after it in other type, as titles
    and stamps are. Headings are looked for in both, but lines and amounts only in the first.
    """

    pdf_page: int
    number: str
    rows: list[Row]
    apart: list[Row]
    height: float

    @property
    def place(self) -> str:
        in_file = f"PDF page {self.pdf_page}"
        return f"page {self.number} ({in_file})" if self.number else in_file

    @property
    def has_commas(self) -> bool:
        return any(_THOUSANDS.search(word.text) for row in self.rows for word in row)

    @property
    def titles(self) -> list[str]:
        top = self.rows[:TITLE_ROWS]
        bottom = top[-1][0].y if len(top) == TITLE_ROWS else inf
        return [text_of(row) for row in (*self.apart, *top) if row[0].y <= bottom]


class Header(NamedTuple):
    """The number over each of a table's columns, or else a word of its heading."""

    numbers: list[Word]

    def column_of(self, word: Word) -> int:
        """An amount ends after the middle of its own column, and before that of the next."""
        return bisect_left(self.numbers, word.right, key=lambda number: number.middle)


def page_of(index: int, words: Sequence[Word], tables: Collection[Face]) -> Page:
    """A page of rows, given the faces in which the statement prints its `tables`.

    Leaves out the page number and any NONE stamp, both of which may land among the rows.
    """
    own = span_of_form(words, tables)
    body: list[Word] = []
    others: dict[Face, list[Word]] = defaultdict(list)
    for at, word in enumerate(words):
        (body if at in own and not word.is_sideways else others[word.face]).append(word)
    height = median(word.height for word in body) if body else 1.0
    rows = _rows(body, height)
    apart = [row for each in others.values() for row in _rows(each, height)]
    foot = [row for row in (*rows[-1:], *apart) if rows and row[0].y >= rows[-1][0].y]
    number = _page_number([word for word in words if word.is_sideways], foot)
    rows = [row for row in rows if row != [number]]
    return Page(index + 1, number.text if number else "", rows, apart, height)


def _page_number(sideways: Sequence[Word], foot: Sequence[Row]) -> Word | None:
    """A number that is alone at the side or the foot. One in a stamp has words beside it."""

    def is_alone(word: Word) -> bool:
        near = (o for o in sideways if dist((o.left, o.y), (word.left, word.y)) < _NEAR)
        return sum(other.face == word.face for other in near) <= 1

    words = (*sideways, *(row[0] for row in foot if len(row) == 1))
    return next((w for w in words if _PAGE_NUMBER.fullmatch(w.text) and is_alone(w)), None)


def _rows(words: Sequence[Word], height: float) -> list[Row]:
    rows: list[Row] = []
    for word in sorted(words, key=attrgetter("y")):
        if word.is_sideways or word.text == "NONE" or word.height > _STAMP * height:
            continue
        if not rows or word.y - rows[-1][0].y > _SAME_ROW * height:
            rows.append([])
        rows[-1].append(word)
    return [_joined(sorted(row, key=attrgetter("left")), height) for row in rows]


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
