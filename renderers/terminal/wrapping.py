"""Wraps and measures styled text in character cells, for the terminal."""

from typing import NamedTuple
from unicodedata import combining, east_asian_width

from rbcrules.common.regex import regex

_SPACE_OR_WORD = regex(r"\n| +|[^ \n]+")


class StyledText(NamedTuple):
    """Text with the rich style that it takes at a terminal."""

    text: str
    style: str = ""


Line = list[StyledText]


def measure(line: Line) -> int:
    text = "".join(span.text for span in line)
    if text.isascii():
        return len(text)
    return sum(map(_cells, text))


def _cells(character: str) -> int:
    return 0 if combining(character) else 2 if east_asian_width(character) in "WF" else 1


def pad(line: Line, width: int, align: str = "left") -> Line:
    spare = max(0, width - measure(line))
    before = {"left": 0, "center": spare // 2, "right": spare}[align]
    return [StyledText(" " * before), *line, StyledText(" " * (spare - before))]


def words(text: Line) -> list[Line]:
    """Words, stretches of spaces and line breaks. A struck word may part from its replacement."""
    found: list[Line] = []
    for span in text:
        for piece in _SPACE_OR_WORD.findall(span.text):
            last = found[-1][-1].text if found else " "
            parts = last.endswith("-]") and piece.startswith("{+")
            if parts or piece[0] in " \n" or last[0] in " \n":
                found.append([])
            found[-1].append(StyledText(piece, span.style))
    return found


def wrap(text: Line, width: int) -> list[Line]:
    """Breaks between words. Only a word wider than a whole line is itself broken."""
    if measure(text) <= width and not any("\n" in span.text for span in text):
        return [text]
    lines: list[Line] = [[]]
    spaces: Line = []
    used = 0
    for word in words(text):
        if word[0].text == "\n":
            lines.append([])
            spaces, used = [], 0
        elif word[0].text[0] == " ":
            spaces += word
        else:
            if used + measure(spaces + word) > width:
                if used:
                    lines.append([])
                spaces, used = [], 0
            if measure(word) > width:
                *full, word = _chop(word, width)
                lines[-1:] = [*full, []]
            lines[-1] += spaces + word
            spaces, used = [], used + measure(spaces + word)
    return lines


def hang(lead: Line, text: Line, width: int) -> list[Line]:
    """Wrapped text whose later lines are indented to clear the lead."""
    indent = measure(lead)
    first, *rest = wrap(text, width - indent)
    return [lead + first, *([StyledText(" " * indent), *line] for line in rest)]


def _chop(word: Line, width: int) -> list[Line]:
    lines: list[Line] = [[]]
    used = 0
    for span in word:
        for character in span.text:
            if (used := used + (cells := _cells(character))) > width:
                lines.append([])
                used = cells
            lines[-1].append(StyledText(character, span.style))
    return lines
