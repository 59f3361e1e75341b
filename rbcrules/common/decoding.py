"""Decodes a text file, whichever way an editor or spreadsheet saved it."""

import codecs
import re
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from rbcrules.common.regex import regex

_NOT_UTF8 = regex(r"[\udc80-\udcff]+")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The likeliest first. Each has the letters that its languages mostly use.
_LEGACY = {
    "windows-1252": "a-zà-öø-ýßœšž",
    "mac-roman": "a-zà-öø-ýßœ",
    "windows-1250": "a-záâäçéëíîóôöúüýăąćčďęěłńňőřśşšţťůűźżž",
    "windows-1251": "а-яёієї",
    "gbk": "\u4e00-\u9fff",
    "shift-jis": "\u3040-\u30ff\u4e00-\u9fff",
}
_SAMPLE_LINES = 200
_WORD = regex(r"[A-Za-z0-9]*[^\x00-\x7f](?:[A-Za-z0-9]|[^\x00-\x7f])*")
_PUNCTUATION = "\xa0\u202f\u3000’‘“”„«»–—−…•·°§®™©€£¥†×½¹²³（）、，。・\ufeff"
_STRING_OR_ODD_SPACE = regex(
    r'''("""(?:\\.|.)*?"{3,5}|'{3}.*?'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*)'''
    r"|([\xa0\u2000-\u200a\u202f\u3000])|[\u200b-\u200f\u2060\ufeff]",
    re.DOTALL,
)
_FENCED = regex(r"(\s*)```\w*([\r\n].*[\r\n])```\s*", re.DOTALL)


class Decoded(NamedTuple):
    """`guess` names the encoding if the file does not show it, and some letter depends on it."""

    text: str
    guess: str = ""


def decode(data: bytes, encoding: str | None = None) -> Decoded:
    """Raises `UnicodeError` for what is not text, and `LookupError` for an unknown `encoding`.

    A byte-order mark is believed over `encoding`.
    """
    guess = ""
    if encoding:
        b"?".decode(encoding, "ignore")
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if marked or (encoding and not data.startswith(codecs.BOM_UTF8)):
        text = data.decode(marked or encoding or "")
    elif wide := _unmarked_utf16(data):
        text = data.decode(wide)
    else:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            text, guess = _guessed(data.removeprefix(codecs.BOM_UTF8))
    # Old Windows tools end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    # Text that was copied from a web page may still be in Markdown's fence.
    fenced = _FENCED.fullmatch(text)
    return Decoded(fenced[1] + fenced[2] if fenced else text, guess)


def with_plain_spaces(source: str) -> str:
    """TOML or JSON without the odd spaces that pasting from Word leaves between values."""
    if source.isascii():
        return source
    return _STRING_OR_ODD_SPACE.sub(lambda found: found[1] or " " * bool(found[2]), source)


def first_foreign_word(text: str) -> str:
    """The first word with a letter outside ASCII, by which a reader can judge a guess."""
    words = (found[0] for line in _foreign_lines(text) for found in _WORD.finditer(line))
    return next((w for w in words if any(c.isalpha() and not c.isascii() for c in w)), "")


def _unmarked_utf16(data: bytes) -> str | None:
    """It shows as a zero in every other byte."""
    even, odd = data[:200:2].count(0), data[1:200:2].count(0)
    if max(even, odd) > len(data[:200]) // 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _guessed(data: bytes) -> Decoded:
    """The reading whose words look most like words."""
    # Only an old Mac ends lines with a carriage return alone.
    is_mac = b"\r" in data and b"\n" not in data
    readings: list[tuple[int, int, str, str]] = []
    for encoding in sorted(_LEGACY, key=lambda name: not (is_mac and name == "mac-roman")):
        with suppress(UnicodeDecodeError):
            text = _mixed(data) if encoding == "windows-1252" else data.decode(encoding)
            oddities = _oddities(text, encoding)
            readings.append((oddities, len(readings), text, encoding))
            if not oddities:
                break
    *_, text, encoding = min(readings)
    return Decoded(text, encoding if first_foreign_word(text) else "")


def _mixed(data: bytes) -> str:
    """A file that was edited in two programs may hold both UTF-8 and Windows-1252."""
    return _NOT_UTF8.sub(
        lambda run: run[0].encode("utf-8", "surrogateescape").decode("cp1252"),
        data.decode("utf-8", "surrogateescape"),
    )


def _foreign_lines(text: str) -> list[str]:
    return [line[:2000] for line in re.split("[\r\n]", text) if not line.isascii()][:_SAMPLE_LINES]


def _oddities(text: str, encoding: str) -> int:
    """How much of the text no language that uses the encoding would write."""
    usual = _LEGACY[encoding]
    strange = re.compile(f"[^{usual}0-9]")
    count = 0
    for word in _WORD.findall("\n".join(_foreign_lines(text))):
        count += len(re.findall(r"[^\W\d][“”„«»•°§©€£¥†×½¹²³…‘][^\W\d]", word))
        count += len(re.findall(r"[£¥€§©×][^\x00-\x7f]", word))
        if encoding == "gbk":
            # Almost any bytes are valid GBK, whose everyday characters are those of GB 2312.
            count += word.encode("gb2312", "replace").count(b"?")
        for part in re.split(f"[{_PUNCTUATION}]", word):
            if part.isascii():
                continue
            count += len(strange.findall(part.lower()))
            count += sum(a.islower() and b.isupper() for a, b in pairwise(part))
            count += sum(a.isdigit() != b.isdigit() for a, b in pairwise(part) if max(a, b) > "z")
            count += len(re.findall(r"^[A-Z][^\x00-\x7f][a-z]", part)) * part[1:2].isupper()
            if usual.startswith("a-z"):
                count += sum(len(run) - 2 for run in re.findall(r"[^\x00-\x7f]{3,}", part))
    return count
