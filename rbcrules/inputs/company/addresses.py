"""Reads the address of a printed cell, however it is typed."""

import re

from rbcrules.catalog import shipped
from rbcrules.inputs.company.amounts import plain_text
from rbcrules.inputs.company.names import Address

_LONGEST = 80
# A lone letter after the page is its suffix, except in `LR031 L5` and `LR031 C1 L5`.
_SUFFIX = r"(?:-|[ _]?(?![lc]\.? ?\(?\d))(?P<suffix>[a-z])(?![a-z])"
_PAGE = rf"(?:page\W*)?(?P<prefix>[a-z]{{2}})[ -]?(?P<page>\d{{1,3}})(?!\d)(?:{_SUFFIX})?"
_LINE = r"\(? ?~?(?P<line>\d{1,7}(?:\.\d{1,3})?[a-z]?) ?\)?"
_COLUMN = r"\(? ?(?P<column>\d{1,2}) ?\)?"
_GAP = r"[ :,;/_]*"
_BREAK = r"(?:[ :,;/_]+|(?<=\))|(?=\())"
_LINE_WORD = r"(?:line|ln|l)\.? ?"
_COLUMN_WORD = r"(?:column|col|c)\.? ?"
_FORMS = tuple(
    _PAGE + form
    for form in (
        f"{_GAP}{_COLUMN_WORD}{_COLUMN}{_GAP}{_LINE_WORD}{_LINE}",
        f"{_GAP}(?:{_LINE_WORD})?{_LINE}{_GAP}{_COLUMN_WORD}{_COLUMN}",
        f"{_GAP}(?:{_LINE_WORD})?{_LINE}(?:{_BREAK}{_COLUMN})?",
    )
)


def parse_address(text: str) -> Address | None:
    """`LR025:2:1`, `LR025 Column (1) Line (2)` or `LR030 / (020)`. None for anything else."""
    typed, prefix = plain_text(text).casefold(), shipped.current().formula.page_prefix
    if len(typed) > _LONGEST or not typed.startswith((prefix.lower(), "page")):
        return None
    for form in _FORMS:
        if (match := re.fullmatch(form, typed, re.ASCII)) and match["prefix"] == prefix.lower():
            suffix = f"-{match['suffix'].upper()}" if match["suffix"] else ""
            line = re.sub(r"^0+(?=\d)", "", match["line"])
            column = str(int(match["column"])) if match["column"] else ""
            return Address(f"{prefix}{match['page']:0>3}{suffix}", line, column)
    return None


def joined_address(page: str, line: str, column: str) -> str:
    """One name from three cells. Excel turns a typed `(2)` into -2, so a sign is dropped."""
    line = line.removeprefix("-")
    column = column.removeprefix("-").removesuffix(".0")
    return f"{page}:{line}:{column}" if column else f"{page}:{line}"
