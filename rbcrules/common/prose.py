"""Finds the words, sentences and numbers in running text."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from rbcrules.common.regex import regex

# Not a part of VM-21, 95th, 1.2.3 or 0.5², nor the end of a range such as 6-11.
_NUMBER = (
    r"(?<![^\W_]|[.,/-])(?P<sign>[-−–](?=[\d.]))?"
    r"(?P<digits>[0-9]{1,3}(?:,[0-9]{3})+(?:\.[0-9]+)?|[0-9]*\.[0-9]+|[0-9]+)"
    r"(?P<percent> ?%| percent\b)?(?![^\W_]|[.,/][0-9])"
)
NUMBER = regex(_NUMBER)
_TOKEN = regex(rf"{_NUMBER}|[^\W_]+|\S")
_WORD = regex(r"[^\W_]+")
_SENTENCE_END = regex(r"(?<=[.?!;]) +(?=[A-Z(“\"])")
_SMALL_WORD = regex("a[nst]?|an[dy]|are|b[ey]|for|from|i[nst]|its|may|o[fnr]|that|the|this|to|with")
_MOST_DIGITS = 18


class Number(NamedTuple):
    """A number as it is written, and where in its text."""

    words: str
    start: int
    end: int
    value: Decimal
    is_percent: bool

    @property
    def digits(self) -> str:
        """As a proposal file spells a factor: 1.25% is 0.0125."""
        return f"{self.value:f}"

    @property
    def is_rate(self) -> bool:
        return self.is_percent or "." in self.words


def numbers_in(text: str) -> list[Number]:
    found = (match for match in NUMBER.finditer(text) if len(match["digits"]) <= _MOST_DIGITS)
    return list(map(_number, found))


def as_number(text: str) -> Number | None:
    """The number that a text is, with nothing else but the signs of `X 0.0171 =` around it."""
    numbers = numbers_in(bare := re.sub(r"^[Xx×] ?(?=[-−–\d.])| ?=$", "", text.strip()))
    return numbers[0] if numbers and numbers[0].words == bare else None


def _number(match: re.Match[str]) -> Number:
    value = Decimal(f"{'-' if match['sign'] else ''}{match['digits'].replace(',', '')}")
    is_percent = bool(match["percent"])
    return Number(match[0], *match.span(), value.scaleb(-2) if is_percent else value, is_percent)


def tokens_in(text: str) -> list[re.Match[str]]:
    """Each number, word and mark of punctuation."""
    return list(_TOKEN.finditer(text))


def words_in(text: str) -> list[str]:
    return _WORD.findall(text.casefold())


def key_words(text: str) -> frozenset[str]:
    """The words that carry its meaning, each in the singular."""
    words = (word for word in set(words_in(text)) if not _SMALL_WORD.fullmatch(word))
    return frozenset(word.removesuffix("s") or word for word in words)


def likeness(first: frozenset[str], second: frozenset[str]) -> float:
    """The share of two sets of words that they have in common, from 0 to 1."""
    return 2 * len(first & second) / (len(first) + len(second) or 1)


def sentences_in(text: str) -> Iterator[tuple[int, str]]:
    """Each sentence, after the position at which it starts."""
    start = 0
    for gap in _SENTENCE_END.finditer(text):
        yield start, text[start : gap.start()]
        start = gap.end()
    yield start, text[start:]


def shortened(text: str, most: int = 400) -> str:
    return text if len(text) <= most else f"{text[:most].rsplit(' ', 1)[0]} …"


def differing(old: str, new: str, context: int = 0) -> tuple[str, str]:
    """Two texts less the words that both begin and end with, but for `context` at each end."""
    before, after = old.split(), new.split()
    shortest = min(len(before), len(after))
    same_start = next((at for at in range(shortest) if before[at] != after[at]), shortest)
    rest = shortest - same_start
    same_end = next((at for at in range(rest) if before[-1 - at] != after[-1 - at]), rest)
    start, end = max(same_start - context, 0), max(same_end - context, 0)
    return " ".join(before[start : len(before) - end]), " ".join(after[start : len(after) - end])
