"""Column widths for a printed page, where a figure must never break across lines."""

import re
from collections.abc import Iterator

from rbcrules.common.regex import regex
from rbcrules.documents.blocks import Row, Table, Text
from renderers.normalize import with_gaps
from renderers.type_width import widest

# In points, on US Letter with the margins that Word and PDF output share.
TEXT_WIDTH = {False: 482.4, True: 705.6}  # by whether the page is landscape
LONGEST_WHOLE_WORD = 30
_PADDING = 9.0
_FIGURE = regex(r"^[^a-z]*\d[^a-z]*[a-z]{0,2}\W*$")  # 0.4500, (138b) or $955m, but no id
_GAP = "\u00a0"  # stands for the room between a struck figure and its replacement


def type_size(table: Table, landscape: bool) -> float:
    return 8.5 if landscape or len(table.columns) > 6 else 9.5


def may_split(row: Row) -> bool:
    """A row stays on one page, unless it could outgrow the page and be cut off."""
    return _bulk(row) > 1000


def is_short(table: Table, landscape: bool) -> bool:
    """Whether the table is small enough to be kept on one page."""
    is_small = len(table.rows) < (7 if landscape else 12) and sum(map(_bulk, table.rows)) < 1000
    return is_small and table.style == "grid"


def _bulk(row: Row) -> int:
    return sum(len(span.text) + 40 * span.text.count("\n") for cell in row.cells for span in cell)


def column_widths(table: Table, landscape: bool) -> list[float]:
    """The widths asked for, in points, with any column too narrow for its longest word widened.

    Where the page cannot hold every word whole, figures keep their room and other words give way.
    """
    room, size = TEXT_WIDTH[landscape], type_size(table, landscape)
    figures, least = [], []
    for at in range(len(table.columns)):
        words = {word: widest(word[0], size, bold=word[1]) for word in set(_words(table, at))}
        numbers = (width for (word, _), width in words.items() if _FIGURE.search(word))
        figures.append(_PADDING + max(numbers, default=size))
        least.append(max(figures[-1], _PADDING + max(words.values(), default=0)))
    if sum(figures) >= room:
        return [width * room / sum(figures) for width in figures]
    if sum(least) >= room:
        share = (room - sum(figures)) / (sum(least) - sum(figures))
        return [low + share * (high - low) for low, high in zip(figures, least, strict=True)]
    free = {i: max(column.width, 0.01) for i, column in enumerate(table.columns)}
    while True:
        unit = (room - sum(w for i, w in enumerate(least) if i not in free)) / sum(free.values())
        roomy = {i: share for i, share in free.items() if share * unit >= least[i]}
        if roomy == free:
            return [free[i] * unit if i in free else width for i, width in enumerate(least)]
        free = roomy


def _words(table: Table, at: int) -> Iterator[tuple[str, bool]]:
    """Each word of a column, and whether it is bold."""
    is_label = table.style == "form" and at == 0
    cells = [(r.cells[at], is_label or r.style == "total") for r in table.rows if not r.spans]
    for text, bold in ((table.columns[at].heading, True), *cells):
        is_bold = bold or any(span.strong for span in text)
        yield from ((word[:LONGEST_WHOLE_WORD], is_bold) for word in _unbroken(text))


def _unbroken(text: Text) -> list[str]:
    """A struck figure and its replacement count as one, since Word cannot break between them."""
    return re.split(r"[ \n]", "".join(span.text + _GAP * gap for span, gap in with_gaps(text)))
