"""The words that head columns."""

import re
from functools import lru_cache

from rbcrules.common.regex import regex
from rbcrules.inputs.company.addresses import parse_address
from rbcrules.inputs.company.amounts import plain_text
from rbcrules.inputs.company.names import Vocabulary, squash
from rbcrules.inputs.company.scales import split_unit

IDENTITY = ("company", "naic_code", "year")

_WORDS = {
    "company": "company companyname insurer entity",
    "naic_code": "naiccode naic cocode naiccocode naiccompanycode companycode",
    "year": "year yearend reportingyear statementyear fiscalyear fy filingyear",
    "name": "name id item field cell address input key variable",
    "value": "value values amount amounts",
    "page": "page",
    "line": "line lineno linenumber",
    "column": "column col columnno columnnumber",
    "unit": "unit units scale unitofmeasure uom denomination amountsin valuesin figuresin",
    "notes": "note notes comment comments remark remarks memo about description caption label "
    "source reference neededby readfrom asread judgement",
}
_ROLES = {word: role for role, words in _WORDS.items() for word in words.split()}
# Surplus notes and notes payable are amounts, so `notes` counts only by itself.
_NOTES = regex(r"notes? ?(?:\d+|\(.*\))$|.*\b(?:comments?|remarks?)\b")
_VALUE_WITH_UNIT = regex(r"(?:value|amount)s?[ _,]*(?:[($]|in[ _]|usd|000)")
DATED = regex(r"(?:reporting|statement|valuation|filing)?(?:period|date|asof(?:date)?)")
OWNED = regex(r"(?:legal|reporting)?(?:entity|insurer|carrier|subsidiary|legal)(?:name)?")


@lru_cache(maxsize=8192)
def role_of(heading: str) -> str:
    """What a heading such as `NAIC Code` or `Amount ($)` stands for. Empty for any other."""
    text = plain_text(heading[:200]).casefold()
    if role := _ROLES.get(squash(text)):
        return role
    if _VALUE_WITH_UNIT.match(text):
        return "value"
    if squash(text).startswith(tuple(_ROLES)) and (role := _ROLES.get(squash(split_unit(text)[0]))):
        return role
    return "notes" if _NOTES.match(text) else ""


def is_currency_heading(heading: str) -> bool:
    return bool(re.fullmatch(r"(?:reporting|base)?(?:currency|ccy|curr)(?:code)?", squash(heading)))


def cell_headed(text: str, vocabulary: Vocabulary) -> str | None:
    """The id or address that a heading names, with or without a unit after it."""
    if cell := vocabulary.cell_named(text) or parse_address(text):
        return str(cell)
    name, unit = split_unit(text)
    cell = (vocabulary.cell_named(name) or parse_address(name)) if unit else None
    return str(cell) if cell else None


def names_a_cell(text: str, vocabulary: Vocabulary) -> bool:
    return cell_headed(text, vocabulary) is not None


def resembles_a_name(text: str, vocabulary: Vocabulary) -> bool:
    """A name, or a slip away from one. `Page` and `Printed` are neither."""
    if names_a_cell(text, vocabulary):
        return True
    from difflib import get_close_matches

    names = map(squash, (*IDENTITY, *vocabulary.units))
    return bool(get_close_matches(squash(text[:200]), names, n=1, cutoff=0.75))
