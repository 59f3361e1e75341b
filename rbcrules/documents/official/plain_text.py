"""Finds the paragraphs, headings and tables in a text or PDF copy, which has only lines."""

import re
import unicodedata
from io import BytesIO
from itertools import groupby, pairwise
from typing import NamedTuple

from rbcrules.common.decoding import decode
from rbcrules.common.prose import numbers_in
from rbcrules.common.regex import regex
from rbcrules.errors import CompanyError, DocumentError, Fault
from rbcrules.inputs.statement.pdf import opened
from rbcrules.rules.authoring import recognising as known
from rbcrules.rules.model.ruleset import Ruleset

MOST_CHARACTERS = 5_000_000
_BULLET = regex(r"(?:[•·▪◦\uf0b7\uf0a7]\s*|[-*o]\s+)(?=\S)")
_PAGE_FOOT = regex(r"\s*(\d{1,4}|Page \d+( of \d+)?|©.*National Association of Insurance.*)\s*")
_WIDEST_WRAPPED = 250
_FULL_LINE = 0.85
_WORDS_IN_A_HEADING = 10


class Item(NamedTuple):
    """A paragraph, or with the style `table` a row."""

    style: str
    cells: tuple[str, ...]


def tabbed(line: str) -> Item:
    return Item("table", tuple(" ".join(cell.split()) for cell in line.split("\t")))


def plain_text(data: bytes, name: str) -> str:
    try:
        text = decode(data).text
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        remedy = "Give the instructions as a .docx, .txt or .pdf file."
        raise DocumentError(Fault(name, "it is neither a Word document, text nor a PDF", remedy))
    return _within_limit(text, name)


def pdf_text(data: bytes, name: str) -> str:
    """The text of every page, less its number and its copyright line."""
    lines: list[str] = []
    size = 0
    try:
        with opened(BytesIO(data)) as pdf:
            for index in range(pdf.page_count):
                with pdf.page(index) as page:
                    # PDFium marks a hyphen at the end of a line, and joins the two lines.
                    found = re.sub("[\x02\ufffe]", "-", page.text).splitlines()
                inner = range(2, len(found) - 2)
                lines += (
                    s for n, s in enumerate(found) if n in inner or not _PAGE_FOOT.fullmatch(s)
                )
                if (size := size + sum(map(len, found))) > MOST_CHARACTERS:
                    break
    except CompanyError as error:
        remedy = "Get another copy, with no password, or use the Word file."
        raise DocumentError(Fault(name, error.faults[0].cause, remedy)) from None
    if not any(line.strip() for line in lines):
        remedy = "Use a copy whose text can be selected, or the Word file."
        raise DocumentError(Fault(name, "it has pictures of pages, and no text", remedy))
    return _within_limit("\n".join(lines), name, size)


def _within_limit(text: str, name: str, size: int = 0) -> str:
    if max(len(text), size) > MOST_CHARACTERS:
        cause = f"it has more than {MOST_CHARACTERS:,} characters"
        raise DocumentError(Fault(name, cause, "Save the pages that you need as a file."))
    return unicodedata.normalize("NFC", text)


def items_in(text: str, rules: Ruleset) -> list[Item]:
    """Lines are joined where the copy wraps its paragraphs."""
    lines = _with_cells_joined(text.splitlines())
    lengths = sorted(len(line) for line in lines if line.strip() and "\t" not in line) or [0]
    width = lengths[len(lengths) * 9 // 10]
    broken = (a[-1:].isalpha() and b[:1].islower() for a, b in pairwise(map(str.strip, lines)))
    if width > _WIDEST_WRAPPED or not any(broken):
        width = MOST_CHARACTERS  # Each paragraph has a line to itself, so that none is full.
    found: list[tuple[str, list[str]]] = []
    last = ""
    for line in lines:
        words = " ".join(line.split())
        words = "" if words in ("•", "·") else words
        bullet = _BULLET.match(words)
        if row := _row(line):
            found.append(row)
            words = ""
        elif words and known.page_headed(words, rules) and not _runs_on(last, words, width):
            found.append(("text", [words]))
            words = ""
        elif not bullet and _continues(last, words, width):
            found[-1][1].append(words)
        elif words:
            found.append(("bullet", [words[bullet.end() :]]) if bullet else ("text", [words]))
        last = words
    return [
        Item(style, tuple(parts)) if style == "table" else _paragraph(style, " ".join(parts))
        for style, parts in found
    ]


def _with_cells_joined(lines: list[str]) -> list[str]:
    """Some programs save each cell of a table on a line of its own, after a tab."""
    joined = []
    for is_cell, group in groupby(lines, lambda line: line.startswith("\t")):
        held = list(group)
        is_row = is_cell and len(held) > 1 and not any("\t" in line.strip() for line in held)
        joined += ["\t".join(["", *map(str.strip, held), ""])] if is_row else held
    return joined


def _row(line: str) -> tuple[str, list[str]] | None:
    words = " ".join(line.split())
    if known.is_tabbed_row(line) or (words and line.startswith("\t") and line.endswith("\t")):
        return "table", list(tabbed(line).cells)
    rates = [number for number in numbers_in(words) if number.is_rate]
    if known.BAND.match(words) and len(rates) == 1 and not words.endswith("."):
        label, rest = words[: rates[0].start], words[rates[0].end :]
        if not any(character.isalnum() for character in rest):
            cut = re.search(r"( _+)?( [Xx×])? ?$", label)
            assert cut
            factor = f"{cut[2] or ''} {rates[0].words} {'=' * ('=' in rest)}".strip()
            return "table", [label[: cut.start()], (cut[1] or "").strip(), factor, rest.strip(" =")]
    return None


def _runs_on(last: str, words: str, width: int) -> bool:
    return _continues(last, words, width) and not last.endswith((".", ":", ";"))


def _continues(last: str, words: str, width: int) -> bool:
    """Whether a line goes on with the last: that had no room for its first word."""
    if not (last and words):
        return False
    is_full = len(last) + len(words.partition(" ")[0]) >= _FULL_LINE * width
    ends = last.endswith((".", ":", ";"))
    return (is_full and not (ends and _is_heading(words))) or (words[0].islower() and not ends)


def _is_heading(text: str) -> bool:
    words = text.split()
    is_capitalized = all(not word[0].islower() for word in words if len(word) > 4)
    is_short = 1 < len(words) <= _WORDS_IN_A_HEADING
    return is_short and is_capitalized and text[0].isupper() and text[-1].isalpha()


def _paragraph(style: str, text: str) -> Item:
    return Item("heading" if style == "text" and _is_heading(text) else style, (text,))
