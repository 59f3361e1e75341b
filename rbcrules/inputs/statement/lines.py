"""Reads a page's rows as numbered lines, each with its caption and its amounts by column."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile
from math import inf
from string import ascii_lowercase
from typing import NamedTuple

from attrs import Factory, define

from rbcrules.common.regex import regex
from rbcrules.errors import Advice, refusal
from rbcrules.inputs.statement.layout import Expected, Layout
from rbcrules.inputs.statement.pages import (
    Header,
    Page,
    Row,
    headers,
    squashed,
    text_of,
    worded_headers,
)
from rbcrules.inputs.statement.words import Word

BY_HAND = "this company by hand, in " + Advice("a file from `rbcrules template`", "a-template")
UNRECOGNISED = "Enter " + BY_HAND + "."
_LINE_NUMBER = regex(r"(\d+(?:\.\d+)?)(\.?)((?<=\.)[A-Za-z]{3}.*)?")
_LETTER = regex(r"\(([a-z])\)|([a-z])\.")
_ITEM = regex(r"\((\d{1,2})\)")
_NOTE_PART = regex(r"[A-Z]\.")
_DATE = regex(r"\d\d/\d\d/\d{4}")
_QUESTION_NUMBER = regex(r"\d{1,2}\.\d\d")
_DIGITS = r"(?:\d{1,3}(?:,\d{3})+|\d+)"
# A footnote's mark may come first.
_AMOUNT = regex(rf"(?:\([a-z]\))?\.?(?:([-−–]?){_DIGITS}|(\() ?{_DIGITS} ?\))\.?")
_UNGROUPED = regex(r"\d{5}")
_FACTOR = regex(r"0?\.\d{4}")
_CUSIP = regex(r"[0-9A-Z#@*]{6}-[0-9A-Z#@*]{2}-\d|\d{3}[0-9A-Z#@*]{5}\d")
# An answer to an interrogatory ends in this last part of the page's width.
_ANSWERS = 0.25
_WRAP_DEPTH = 3
_LONG_NUMBER = len("0199999")


@define(eq=False)
class Line:
    """`cells` has the words in each column, and `insets` the amounts inside the caption."""

    page: Page
    number: str
    words: list[Word] = Factory(list)
    cells: dict[int, list[str]] = Factory(dict)
    headings: Sequence[str] = ()

    @property
    def caption(self) -> str:
        """Without the NAIC designation that stands before some."""
        return re.sub(r"^(?:[1-6]|-) ", "", text_of(self.words))

    @property
    def place(self) -> str:
        return f"{self.page.place}, line {self.number}"

    @property
    def has_amounts(self) -> bool:
        return any(amount_of(text) for texts in self.cells.values() for text in texts)

    @property
    def last_factor(self) -> float | None:
        texts = [text for column in sorted(self.cells) for text in self.cells[column]]
        return next((float(text) for text in reversed(texts) if _FACTOR.fullmatch(text)), None)

    def value(self, column: str) -> float | None:
        """What a layout's column names. None for a question that is not answered YES or NO."""
        if column == "factor":
            return self.last_factor or 0.0
        if column == "answer":
            answers = {word.text.upper() for word in self.words} & {"YES", "NO"}
            return float("YES" in answers) if len(answers) == 1 else None
        return self.amount(column)

    def amount(self, column: str) -> float:
        """The amount in a column, or for `$1` inside the caption. Zero where none is printed."""
        if column.startswith("$"):
            return self._inset(int(column[1:]))
        texts = self.cells.get(int(column), [])
        amounts = {amount_of(text) for text in texts} or {0.0}
        # Where amounts have commas, a long number that has none is a date or a reference.
        is_stray = any(map(_UNGROUPED.search, texts)) and self.page.has_commas
        if is_stray or len(amounts) > 1 or (amount := amounts.pop()) is None:
            cause = f'"{" ".join(texts)[:60]}" is not an amount'
            raise refusal(cause, UNRECOGNISED, f"{self.place}, column {column}")
        return amount

    def _inset(self, position: int) -> float:
        """The amount after the caption's first, second or later dollar sign."""
        signs = [at for at, word in enumerate(self.words) if word.text == "$"]
        if len(signs) < position:
            cause = "The amounts inside this caption are not where we expect them"
            raise refusal(cause, UNRECOGNISED, self.place)
        after = self.words[signs[position - 1] + 1 :]
        text = after[0].text.rstrip(",;") if after else ""
        return amount_of(text) or amount_of(text.removesuffix(")")) or 0.0


class _Start(NamedTuple):
    """The row that begins a line, after its number."""

    number: str
    words: Row


def amount_of(text: str) -> float | None:
    """A whole number as statements print it, in brackets if negative. None for anything else."""
    if not (match := _AMOUNT.fullmatch(text)):
        return None
    size = float(re.sub(r"\D", "", text))
    return -size if size and (match[1] or match[2]) else size


def lines_of(pages: Sequence[Page], table: Layout) -> list[Line]:
    """The numbered lines of a table's pages."""
    if table.entries:
        return [line for page in pages for line in _entries(page, table)]
    lines: list[Line] = []
    for page in _part_of_note(pages, table) if table.begins else pages:
        lines += _lines_on(page, table, lines[-1].number if lines else "")
    return lines


def _entries(page: Page, table: Layout) -> list[Line]:
    """A note's list of entries, each added to the first line of the layout whose caption it has.

    The layout's first line is the total, which ends the list.
    """
    begun = [row for row in (*page.rows, *page.apart) if table.is_begun_by(text_of(row))]
    rows = [row for row in page.rows if begun and row[0].y > begun[0][0].y]
    rows = list(takewhile(lambda row: not _is_item(row), rows))
    top = next((at for at, row in enumerate(rows) if row[0].text == table.entries), len(rows))
    if not (header := next(headers(page, rows[:top], len(table.columns)), None)):
        return []
    headings = _headings(page, header, header.numbers[0].y, rows[top - 1][0].y + 2 * page.height)
    entries, left = [Line(page, "", headings=headings)], inf
    for row in rows[top + 1 :]:
        is_wrapped = row[0].left > left + 1 and header.column_of(row[-1]) < table.first_amount
        if entries[-1].cells and not is_wrapped:
            entries.append(Line(page, "", headings=headings))
        left = left if entries[-1].words else row[0].left
        _add(entries[-1], row, header, table)
    lines: dict[Expected, Line] = {}
    for entry in entries:
        kind = next(kind for kind in table.lines if kind.matches(squashed(entry.caption)))
        entry.number = kind.number
        for column in table.checked if kind in lines else ():
            entry.cells[int(column)] = [f"{entry.amount(column) + lines[kind].amount(column):,.0f}"]
        lines[kind] = entry
        if kind == table.lines[0]:
            break
    return [lines[kind] for kind in table.lines if kind in lines]


def _is_item(row: Row) -> bool:
    return bool(_ITEM.fullmatch(row[0].text)) and _has_words(row)


def _part_of_note(pages: Sequence[Page], table: Layout) -> Iterator[Page]:
    """The pages, cut down to the rows between the table's heading and the note's next part."""
    apart = [row for page in pages for row in page.apart]
    faces = {row[0].face for row in apart if table.is_begun_by(text_of(row))}
    is_inside = False
    for page in pages:
        rows = []
        headings = [row for row in page.apart if row[0].face in faces and _is_part(row)]
        for row in sorted([*headings, *page.rows], key=lambda row: row[0].y):
            if _is_part(row):
                is_inside = table.is_begun_by(text_of(row))
            elif is_inside:
                rows.append(row)
        if rows:
            yield page._replace(rows=rows)


def _is_part(row: Row) -> bool:
    return bool(_NOTE_PART.match(row[0].text))


def _lines_on(page: Page, table: Layout, before: str) -> Iterator[Line]:
    """The lines of a page, down to its details of write-ins. They follow line `before`."""
    rows = _questions_apart(page.rows) if table.questions else page.rows
    if table.outline:
        starts = list(_outline_starts(rows, before))
    else:
        starts = list(_starts(rows, is_lettered=table.is_lettered))
    plain = [row for row, start in zip(rows, starts, strict=True) if not start] + page.apart
    if table.outline:
        found = list(worded_headers(page, plain, table.columns))
    else:
        found = [] if table.questions else list(headers(page, plain, len(table.columns)))
    headings: dict[float, list[str]] = {}
    line, header, last = None, None, 0.0
    for row, start in zip(rows, starts, strict=True):
        if squashed(text_of(row)).startswith("detailsofwritein"):
            return
        y = row[0].y
        if start:
            header = _answers(page) if table.questions else _header_above(y, found)
            line = Line(page, start.number)
            if header and table.outline:
                line.headings = [squashed(word.text) for word in header.numbers]
            elif header and not table.questions:
                top = min(number.y for number in header.numbers)
                if top not in headings:
                    headings[top] = _headings(page, header, top, y)
                line.headings = headings[top]
            _add(line, start.words, header, table)
            yield line
        elif line and y - last < _WRAP_DEPTH * page.height and _continues(line, row, found):
            # Once a line has its amounts, a row of words can only be more of its caption.
            is_caption = line.cells and _has_words(row)
            _add(line, row, None if is_caption else header, table)
        else:
            line = None
        last = y


def _starts(rows: Sequence[Row], *, is_lettered: bool) -> Iterator[_Start | None]:
    """For each row, the line that it begins, if any."""
    caption_left = None
    for first, *rest in rows:
        if is_lettered and (match := _LETTER.fullmatch(first.text)):
            yield _Start(match[1] or match[2], rest)
            continue
        if not (match := _LINE_NUMBER.fullmatch(first.text)):
            yield None
            continue
        if match[3]:
            rest = [first._replace(text=match[3]), *rest]
        is_start = _is_line_number(first, rest, caption_left)
        if is_start and rest:
            caption_left = rest[0].left
        yield _Start(match[1], rest) if is_start else None


def _outline_starts(rows: Sequence[Row], before: str) -> Iterator[_Start | None]:
    """For each row of a note, the line that it begins, if any. Item a. under (1) is line 1a."""
    item = before.rstrip(ascii_lowercase)
    for first, *rest in rows:
        if match := _ITEM.fullmatch(first.text):
            yield _Start(item := match[1], rest)
        elif match := _LETTER.fullmatch(first.text):
            yield _Start(item + (match[1] or match[2]), rest)
        else:
            yield None


def _is_line_number(first: Word, rest: Row, caption_left: float | None) -> bool:
    """A wrapped caption or a row of column numbers may begin with a number too."""
    has_words = any(word.text[0].isalpha() for word in rest)
    if caption_left is not None and first.right <= caption_left:
        return has_words or "." in first.text
    if "." in first.text:
        return not _FACTOR.fullmatch(first.text) and not (rest and rest[0].text[0] == "(")
    if caption_left is None and len(first.text) < _LONG_NUMBER:
        numbers = [int(word.text) for word in rest if word.text.isdecimal()]
        is_header = any(0 < one == other - 1 for one, other in pairwise(numbers))
        return has_words and not is_header and not any(w.text in ("2", "3", "4") for w in rest[:8])
    return has_words and len(first.text) >= _LONG_NUMBER


def _questions_apart(rows: Sequence[Row]) -> list[Row]:
    """A part of a question, such as 26.21, may begin halfway along the question's own row."""
    apart = []
    for row in rows:
        at = next(
            (
                at
                for at in range(1, len(row) - 1)
                if _QUESTION_NUMBER.fullmatch(row[at].text) and row[at + 1].text[0].isupper()
            ),
            0,
        )
        apart += [row[:at], row[at:]] if at else [row]
    return apart


def _answers(page: Page) -> Header:
    left, right = min(row[0].left for row in page.rows), max(row[-1].right for row in page.rows)
    edge = right - _ANSWERS * (right - left)
    return Header([Word("1", edge, edge, 0, 0)])


def _header_above(y: float, found: Sequence[Header]) -> Header | None:
    above = [header for header in found if header.numbers[0].y < y]
    return max(above, key=lambda h: (round(h.numbers[0].y), len(h.numbers)), default=None)


def _headings(page: Page, header: Header, top: float, bottom: float) -> list[str]:
    """The words about each column's number, down to the table's first line."""
    middles = [number.middle for number in header.numbers]
    headings = [""] * len(middles)
    for row in (*page.rows, *page.apart):
        for word in row if top - 3 * page.height < row[0].y < bottom - page.height / 2 else ():
            nearest = min(range(len(middles)), key=lambda at: abs(middles[at] - word.middle))
            headings[nearest] += squashed(word.text)
    return headings


def _continues(line: Line, row: Row, found: Sequence[Header]) -> bool:
    """Whether a row with no number is more of the line, and not another entry or another table."""
    if _CUSIP.fullmatch(row[0].text) or any(row[0] in header.numbers for header in found):
        return False
    if len(line.number) >= _LONG_NUMBER and any(_DATE.fullmatch(word.text) for word in row):
        return False  # A treaty, below a total that is empty.
    return not line.cells or not _has_words(row) or amount_of(row[-1].text) is None


def _has_words(row: Row) -> bool:
    return any(re.search("[A-Za-z]{2}", word.text.strip("X")) for word in row)


def _add(line: Line, words: Row, header: Header | None, table: Layout) -> None:
    for at, word in enumerate(words):
        column = header.column_of(word) if header else 0
        if table.questions and at + 1 < len(words):
            column = 0
        if column < table.first_amount or (table.questions and amount_of(word.text) is None):
            line.words.append(word)
        elif any(map(str.isdigit, word.text)):
            line.cells.setdefault(column, []).append(word.text)
