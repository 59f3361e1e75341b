"""Recognises our pages, lines and factors in a document that someone else wrote.

Each function answers only where one answer fits.
"""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from rbcrules.common.prose import Number, as_number, key_words, likeness, numbers_in, words_in
from rbcrules.common.regex import regex
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.parts import Line, bare_number
from rbcrules.rules.model.printed import band_labels, caption_of
from rbcrules.rules.model.question import Setting
from rbcrules.rules.model.ruleset import Ruleset, page_key
from rbcrules.rules.model.wording import REFERENCE, Wording

# The P/C and health formulas' pages are headed PR and XR, and must not be taken for ours.
PAGE_ID = regex(r"\b[LPX]R ?\d{3}(?:[-–]?[A-Z](?![A-Za-z]))?(?!\d)")
BAND = regex(
    r"(?:[A-Za-z]+ ){0,2}?(first|next|over) \$? ?(\d[\d,]{0,18}(?:\.\d+)?)(?: (million|billion))?",
    re.IGNORECASE,
)
_LINE_NUMBER = regex(r"\(? ?(\d{1,7}(?:\.\d{1,3})?[a-z]?) ?\)?")
_LONG_WORD = regex(r"[A-Za-z]{5,}")
_ILLUSTRATION = regex(r"\b(example|e\.g|suppose|illustrat\w+|previous\w*|former\w*)\b", re.I)
_IN_HEADINGS = key_words("page instructions blank continued cont draft and through to")
_SCALES = {"": 1, "million": 10**6, "billion": 10**9}
_LONGEST_HEADING = 200
_WORDS_THAT_NAME = 6
_LEAST_OF_A_CAPTION = 0.8


class Figure(NamedTuple):
    """A number in a table, by its row and column from 0."""

    row: int
    column: int
    number: Number


def page_id_in(words: str, rules: Ruleset) -> str:
    """A page's id as the rules spell it, or as it stands if they have no such page."""
    typed = words.replace(" ", "").replace("–", "-")
    return next((id_ for id_ in rules.pages if page_key(id_) == page_key(typed)), typed)


def page_headed(text: str, rules: Ruleset, *, looks_like_heading: bool = False) -> str:
    """The page that a line of text heads by its id, with or without a title."""
    if not 0 < len(text) <= _LONGEST_HEADING:
        return ""
    ids = [page_id_in(found, rules) for found in PAGE_ID.findall(text)]
    rest = PAGE_ID.sub("", text)
    words = key_words(rest) - _IN_HEADINGS
    if not ids:
        return ""
    # Pages that share their instructions are headed together.
    page = next((id_ for id_ in ids if id_ in rules.pages and rules.pages[id_].paragraphs), ids[0])
    is_titled = likeness(words, _titles(rules).get(page, frozenset())) >= _LEAST_OF_A_CAPTION
    is_sentence = rest.rstrip().endswith(".") or bool(re.search(r"(?i)\b(lines?|column)\b", rest))
    is_set_off = looks_like_heading or rest.isupper()
    is_set_off |= page not in rules.pages and all(w[0].isupper() for w in _LONG_WORD.findall(rest))
    return page if not words or (not is_sentence and (is_titled or is_set_off)) else ""


def page_titled(text: str, rules: Ruleset) -> str:
    """The page whose title a line of text is, in capitals. BONDS may head a part of another."""
    if not (len(text) <= _LONGEST_HEADING and text.isupper()):
        return ""
    words = key_words(text) - _IN_HEADINGS
    return next((page for page, title in _titles(rules).items() if title == words), "")


@lru_cache(maxsize=8)
def _titles(rules: Ruleset) -> dict[str, frozenset[str]]:
    return {page.id: key_words(page.title) - _IN_HEADINGS for page in rules.pages.values()}


def setting_of(rules: Ruleset, id_: str, band: int = 0) -> Setting:
    """A factor, or one band of a tier table, with its present value."""
    index = index_of(rules)
    if band:
        value = index.tiers[id_].bands[band - 1].factor
        return Setting("tiers", index.owners[id_].id, id_, "bands", value, band)
    return Setting("factor", index.owners[id_].id, id_, "value", index.factors[id_].value)


def is_tabbed_row(text: str) -> bool:
    """Whether a line of text is set out with tabs as the row of a table."""
    tabs = text.strip().count("\t")
    return tabs > 1 or bool(tabs and BAND.match(text.strip()))


def line_number_in(cells: Sequence[str]) -> str:
    """The number that a row of a blank begins with, if it does."""
    match = _LINE_NUMBER.fullmatch(next(filter(None, cells), ""))
    return bare_number(match[1]) if match and any(c[:1].isalpha() for c in cells) else ""


def line_in(cells: Sequence[str], rules: Ruleset, page: str) -> Line | None:
    """The line whose number and caption a row has. A number that is ours proves nothing."""
    line = rules.pages[page].lines_by_number.get(line_number_in(cells))
    if not line or line.our_number:
        return None
    theirs = key_words([*filter(None, cells)][1])
    ours = key_words(Wording(rules, page).text(line.caption))
    # NAIC 1 and NAIC 2, or 1.A and 1.B, differ in one short word.
    is_near = all(len(word) > 3 and word.isalpha() for word in theirs ^ ours)
    rivals = (key_words(other.caption) for other in rules.pages[page].lines.values())
    fit = likeness(theirs, ours)
    if fit == 1 or (is_near and fit >= _LEAST_OF_A_CAPTION and theirs not in rivals):
        return line
    return None


def factors_of(line: Line, rules: Ruleset, page: str) -> list[Setting]:
    """Those that a line prints, from left to right."""
    ids = (line.factors.get(column, "") for column in rules.pages[page].columns)
    return [setting_of(rules, id_) for id_ in ids if id_ in index_of(rules).factors]


def rates_in(cells: Sequence[str], row: int = 0) -> list[Figure]:
    """The decimals and percentages that have a cell to themselves, after a row's first cell."""
    first = next((at for at, cell in enumerate(cells) if cell), 0)
    found = ((at, numbers_in(c)) for at, c in enumerate(cells) if at > first and as_number(c))
    return [Figure(row, at, each[0]) for at, each in found if each and each[0].is_rate]


class TierTable(NamedTuple):
    """The `figures` of a table's size bands. `id` is that of the one table with these bands and
    these factors, and `alike` are all with these bands."""

    figures: list[Figure]
    id: str
    alike: list[str]


def tier_tables(rows: Sequence[Sequence[str]], rules: Ruleset, page: str) -> Iterator[TierTable]:
    """Each run of rows from a First band to an Over band, with one factor in each."""
    index, own = index_of(rules), rules.pages[page]
    printed = {*own.tiers, *(paragraph.table for paragraph in own.paragraphs.values())}
    ours = {id_: index.tiers[id_] for id_ in sorted(printed) if id_ in index.tiers}
    bands: list[tuple[str, Decimal] | None] = []
    figures: list[Figure] = []
    for at, cells in enumerate(rows):
        band, rates = next(filter(None, map(_band, cells)), None), rates_in(cells, at)
        if not band:
            continue
        if band[0] == "first":
            bands, figures = [], []
        bands.append(band if len(rates) == 1 else None)
        figures += rates
        if band[0] == "over":
            alike = [id_ for id_, t in ours.items() if [*map(_band, band_labels(t))] == bands]
            values = [figure.number.value for figure in figures]
            same = [i for i in alike if [Decimal(b.factor) for b in ours[i].bands] == values]
            yield TierTable(figures, same[0] if len(same) == 1 else "", alike)
            bands, figures = [], []


def _band(text: str) -> tuple[str, Decimal] | None:
    if not (match := BAND.match(text)):
        return None
    return match[1].lower(), Decimal(match[2].replace(",", "")) * _SCALES[(match[3] or "").lower()]


@lru_cache(maxsize=64)
def page_factors(rules: Ruleset, page: str) -> dict[str, Decimal]:
    """The value of each factor that a page defines, prints or speaks of."""
    own, factors = rules.pages[page], index_of(rules).factors
    printed = (id_ for line in own.lines.values() for id_ in line.factors.values())
    ids = (*_spoken_of(rules, page), *own.factors, *printed)
    return {id_: Decimal(factors[id_].value) for id_ in ids if id_ in factors}


@lru_cache(maxsize=64)
def _spoken_of(rules: Ruleset, page: str) -> dict[str, frozenset[str]]:
    """The factors that a page's instructions give, each with the words that would name it."""
    own = rules.pages[page]
    found = (each for p in own.paragraphs.values() for each in REFERENCE.findall(p.text))
    usual = key_words(f"{own.title} factor rbc")
    return {
        id_: key_words(caption_of(rules, id_)) - usual
        for form, id_ in found
        if form in ("factor", "percent")
    }


def factor_named(sentence: str, number: Number, rules: Ruleset, page: str) -> str:
    """The one factor that the words leading up to a number name, whatever its value."""
    if _ILLUSTRATION.search(sentence):
        return ""
    start = max((n.end for n in numbers_in(sentence) if n.end <= number.start), default=0)
    near = key_words(" ".join(words_in(sentence[start : number.start])[-_WORDS_THAT_NAME:]))
    whole = key_words(sentence)
    scores = {
        id_: len(words & near)
        for id_, words in _spoken_of(rules, page).items()
        if words & near and 2 * len(words & whole) >= len(words)
    }
    best = [id_ for id_, score in scores.items() if score == max(scores.values())]
    return best[0] if len(best) == 1 else ""


def factor_in(sentence: str, number: Number, rules: Ruleset, page: str) -> str:
    """The factor that a number in a sentence is: the only one of that value, and named there."""
    same = [id_ for id_, value in page_factors(rules, page).items() if value == number.value]
    is_once = len(same) == 1 == sum(n.value == number.value for n in numbers_in(sentence))
    return same[0] if is_once and factor_named(sentence, number, rules, page) == same[0] else ""
