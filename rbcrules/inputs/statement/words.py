"""Gives an open page's text, or its words with their positions and type."""

import ctypes
import math
import re
from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

from rbcrules.common.regex import regex

# A bracketed amount, or anything up to a space or a run of leader dots.
_WORD = regex(r"\( ?\d[\d,]* ?\)|(?:[^\s.$…_]|(?<!\.)\.(?!\.))+|\$")
# In heights of a character.
_LEVEL, _WIDEST = 0.2, 1.1


class Face(NamedTuple):
    """The type that a word is set in. `angle` is in degrees."""

    font: bytes = b""
    size: float = 0
    colour: tuple[int, ...] = ()
    angle: int = 0

    @property
    def turn(self) -> int:
        """The angle to the nearest eighth of a circle, since slanted type has one of its own."""
        return round(self.angle / 45) % 8


class Word(NamedTuple):
    """A word in points, as the page is held to read it. `y` is its baseline, and runs downwards."""

    text: str
    left: float
    right: float
    y: float
    height: float
    face: Face = Face()
    is_sideways: bool = False

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2


class PageText:
    """One open page. `text` is cheap, and `words` is not."""

    def __init__(self, textpage: Any) -> None:
        import pypdfium2.raw as raw

        self._page, self._raw = textpage.raw, raw
        self._faces: dict[int, Face] = {}
        self.text: str = textpage.get_text_range()

    def words(self) -> list[Word]:
        """The page's words, in the order in which they are drawn."""
        raw, page, text = self._raw, self._page, self.text
        if len(text) != (count := raw.FPDFText_CountChars(page)):
            # Positions are by character, and the text has dropped or merged some.
            codes = (raw.FPDFText_GetUnicode(page, at) for at in range(count))
            text = "".join(chr(code) if 0 < code < 0xD800 else " " for code in codes)
        spans = [match.span() for match in _WORD.finditer(text) if not _is_leader(match)]
        if not spans:
            return []
        faces = [self._face(start) for start, _ in spans]
        # Each word counts once, so that a watermark that is tiled cannot outnumber the rest.
        distinct = {(face, text[slice(*span)]) for face, span in zip(faces, spans, strict=True)}
        usual = Counter(sorted(face.turn for face, _ in distinct)).most_common(1)[0][0]
        sideways = {face for face in set(faces) if face.turn != usual}
        cos, sin = math.cos(usual * math.pi / 4), math.sin(usual * math.pi / 4)
        box, x, y = raw.FS_RECTF(), ctypes.c_double(), ctypes.c_double()

        def character(at: int, face: Face) -> Word:
            raw.FPDFText_GetLooseCharBox(page, at, box)
            raw.FPDFText_GetCharOrigin(page, at, x, y)
            left, right, top, bottom = box.left, box.right, box.top, box.bottom
            start, end = left * cos - bottom * sin, right * cos - top * sin
            if end < start:
                start, end = end, start
            height = abs((right - left) * sin + (top - bottom) * cos)
            return Word(text[at], start, end, -(x.value * sin + y.value * cos), height, face)

        words = []
        for (start, end), face in zip(spans, faces, strict=True):
            first = character(start, face)
            last = first if end - start == 1 else character(end - 1, face)
            if face in sideways:
                words.append(Word(text[start:end], *first[1:6], is_sideways=True))
            elif _follows(last, first, end - start):
                words.append(Word(text[start:end], first.left, last.right, *first[3:6]))
            else:
                words += _runs(character(at, self._face(at)) for at in range(start, end))
        return words

    def _face(self, at: int) -> Face:
        raw, page = self._raw, self._page
        piece = raw.FPDFText_GetTextObject(page, at)
        key = ctypes.addressof(piece.contents) if piece else 0
        if key not in self._faces:
            name, colour = ctypes.create_string_buffer(128), [ctypes.c_uint() for _ in "rgba"]
            raw.FPDFText_GetFontInfo(page, at, name, len(name), None)
            raw.FPDFText_GetFillColor(page, at, *colour)
            self._faces[key] = Face(
                name.value.rpartition(b"+")[2],
                raw.FPDFText_GetFontSize(page, at),
                tuple([part.value for part in colour]),
                round(math.degrees(raw.FPDFText_GetCharAngle(page, at))) % 360,
            )
        return self._faces[key]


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
