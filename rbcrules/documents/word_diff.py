"""Compares two texts word by word, the way a careful person marks up a draft."""

import re
from difflib import SequenceMatcher
from typing import NamedTuple

from rbcrules.common.regex import regex
from rbcrules.documents.blocks import Span, Text, plain

_WORD = r"""
    (?: (?:(?<![\w)%]) [-−+])? \$? (?:(?<![\w.]) \.)? (?=\d) )?  # what can lead a number
    \w+ (?: (?: [-'’] | (?<=\d)\. | (?<=\d)[,/:](?=\d) ) \w+ )* %?
"""
_TOKEN = regex(rf"\$?\( {_WORD} \) | {_WORD} | \S", re.VERBOSE)

LONGEST_ABSORBED = 3  # characters, spaces aside, left standing between two changes
FEWEST_WORDS_TO_REWRITE = 6  # a shorter text cannot turn to confetti
LEAST_SHARE_KEPT = 0.4
MOST_CROWDED_CHANGES = 3
SHORTEST_REST = 25  # characters kept between changes, on average, below which they crowd


class _Stretch(NamedTuple):
    old: str
    new: str

    @property
    def kept(self) -> bool:
        return self.old == self.new


def diff_words(old: str, new: str, author: str) -> Text:
    """Spans that read as `old` when rejected and `new` when accepted. No number is split."""
    if old == new:
        return plain(old)
    stretches = _compare(old, new)
    if _is_rewrite(old, new, stretches):
        stretches = [_Stretch(old, new)]
    spans: list[Span] = []
    for stretch in stretches:
        if stretch.kept:
            spans.append(Span(stretch.old))
        else:
            spans += [Span(stretch.old, "deleted", author), Span(stretch.new, "inserted", author)]
    return tuple(span for span in spans if span.text)


def mostly_rewritten(old: str, new: str) -> bool:
    """Whether so little survives that the texts read better whole, one after the other."""
    return old != new and _is_rewrite(old, new, _compare(old, new))


def _is_rewrite(old: str, new: str, stretches: list[_Stretch]) -> bool:
    if not old or not new:
        return False
    kept = "".join(stretch.old for stretch in stretches if stretch.kept)
    if not any(character.isalnum() or character in "×=" for character in kept):
        return True
    if _is_crowded(stretches):
        return True
    # Measured against the shorter text, since adding a sentence rewrites nothing.
    shorter = min(old, new, key=len)
    long_enough = len(shorter.split()) >= FEWEST_WORDS_TO_REWRITE
    return long_enough and len(kept) < LEAST_SHARE_KEPT * len(shorter)


def _is_crowded(stretches: list[_Stretch]) -> bool:
    """Many changes close together, as in a recast formula. Figure for figure does not count."""
    recast = [
        at
        for at, (old, new) in enumerate(stretches)
        if old != new and not (_TOKEN.fullmatch(old) and _TOKEN.fullmatch(new))
    ]
    if len(recast) <= MOST_CROWDED_CHANGES:
        return False
    rests = sum(len(s.old) for s in stretches[recast[0] : recast[-1]] if s.kept)
    return rests < SHORTEST_REST * (len(recast) - 1)


def _compare(old: str, new: str) -> list[_Stretch]:
    """Kept and changed stretches in turn. Only words are matched: spaces match anywhere."""
    old_words, new_words = list(_TOKEN.finditer(old)), list(_TOKEN.finditer(new))
    matcher = SequenceMatcher(
        None, [word[0] for word in old_words], [word[0] for word in new_words], autojunk=False
    )
    stretches: list[_Stretch] = []
    old_at = new_at = 0
    for old_first, new_first, count in matcher.get_matching_blocks():
        for offset in range(count):
            before, after = old_words[old_first + offset], new_words[new_first + offset]
            _add_gap(stretches, old[old_at : before.start()], new[new_at : after.start()])
            _add(stretches, _Stretch(before[0], after[0]))
            old_at, new_at = before.end(), after.end()
    _add_gap(stretches, old[old_at:], new[new_at:])
    return stretches


def _add_gap(stretches: list[_Stretch], old: str, new: str) -> None:
    """Adds what lies between two matched words, keeping the spaces at its ends unmarked."""
    lead = old[0] if old[:1].isspace() and old[:1] == new[:1] else ""
    old, new = old.removeprefix(lead), new.removeprefix(lead)
    tail = old[-1] if old[-1:].isspace() and old[-1:] == new[-1:] else ""
    _add(stretches, _Stretch(lead, lead))
    _add(stretches, _Stretch(old.removesuffix(tail), new.removesuffix(tail)))
    _add(stretches, _Stretch(tail, tail))


def _add(stretches: list[_Stretch], stretch: _Stretch) -> None:
    if not stretch.old and not stretch.new:
        return
    joined = [stretch]
    if stretches and stretches[-1].kept == stretch.kept:
        joined.insert(0, stretches.pop())
    elif not stretch.kept and len(stretches) > 1 and _is_slight(stretches[-1].old):
        joined = [stretches.pop(-2), stretches.pop(), stretch]
    old, new = zip(*joined, strict=True)
    stretches.append(_Stretch("".join(old), "".join(new)))


def _is_slight(kept: str) -> bool:
    """A figure that stays is never struck, however short: a reader would look for its change."""
    letters = "".join(kept.split())
    return len(letters) <= LONGEST_ABSORBED and not any(map(str.isdigit, letters))
