"""The keys that each kind of part takes in a rule or proposal file, and how each is read."""

import math
import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from keyword import iskeyword
from typing import Any

from rbcrules.common.regex import regex
from rbcrules.errors import Fault, RuleError, suggest
from rbcrules.rules.formula.parser import LARGEST_NUMBER
from rbcrules.rules.model import limits, parts
from rbcrules.rules.model.frozen_map import FrozenMap
from rbcrules.rules.model.notice import SEVERITIES

Reader = Callable[[Any], Any]
_ID = regex(r"[a-z][a-z0-9_]{0,79}")
DECIMAL = regex(r"-?[0-9]{1,18}(\.[0-9]{1,20})?")


def wrong(value: Any, wanted: str) -> RuleError:
    shown = str(value) if isinstance(value, Decimal) else repr(value)
    return RuleError(Fault("", f"{shown[:60]} cannot be used here", f"Give {wanted}."))


def text(value: Any) -> str:
    """Line breaks in a file only wrap the text."""
    if not isinstance(value, str):
        raise wrong(value, "text in quotes")
    return " ".join(value.split())


def flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise wrong(value, "true or false")
    return value


def whole(value: Any) -> int:
    if type(value) is not int:
        raise wrong(value, "a whole number")
    return value


def number(value: Any) -> float:
    if type(value) not in (int, float, Decimal) or not math.isfinite(Decimal(value)):
        raise wrong(value, "a number")
    if abs(value) > LARGEST_NUMBER:
        raise wrong(value, "a number under 1e18")
    return float(value)


def digits(value: Any) -> str:
    """A factor, with the digits as written."""
    if type(value) in (int, float, Decimal):
        number(value)
        exact = Decimal(str(value))
        value = format(exact, "f") if exact.adjusted() > -30 else value
    # Word turns a minus into a dash, and a PDF may have its own sign for one.
    value = re.sub("^[‐‑‒–—−]", "-", value) if isinstance(value, str) else value
    if not isinstance(value, str) or not DECIMAL.fullmatch(value):
        raise wrong(value, 'a decimal number such as "0.00220"')
    return value


def identifier(value: Any) -> str:
    if not isinstance(value, str) or not _ID.fullmatch(value) or iskeyword(value):
        raise wrong(value, "an id of small letters, digits and _ that starts with a letter")
    return value


def matching(pattern: str, wanted: str) -> Reader:
    def read(value: Any) -> str:
        if type(value) not in (str, int, Decimal) or not re.fullmatch(pattern, str(value)):
            raise wrong(value, wanted)
        return str(value)

    return read


def one_of(*choices: str) -> Reader:
    def read(value: Any) -> str:
        if not isinstance(value, str) or value not in choices:
            raise wrong(value, "one of " + ", ".join(repr(choice) for choice in choices))
        return value

    return read


def list_of(each: Reader) -> Reader:
    def read(value: Any) -> tuple[Any, ...]:
        if not isinstance(value, list):
            raise wrong(value, "a list in [square brackets]")
        return tuple(map(each, value))

    return read


def table(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise wrong(value, "a table of keys and values")
    return value


def _by_column(value: Any) -> FrozenMap[str]:
    return FrozenMap({column: id_ and identifier(id_) for column, id_ in table(value).items()})


def _entries(value: Any) -> FrozenMap[str]:
    """An empty entry is how an edit says that there is none."""

    def entry(given: Any) -> str:
        is_id = isinstance(given, str) and given[:1].isalpha()
        return "" if given == "" else identifier(given) if is_id else digits(given)

    return FrozenMap({_choice(key): entry(given) for key, given in table(value).items()})


def _figures(value: Any) -> FrozenMap[str]:
    return FrozenMap({identifier(name): text(formula) for name, formula in table(value).items()})


def _parameters(value: Any) -> tuple[tuple[str, str], ...]:
    return tuple((identifier(name), text(label)) for name, label in table(value).items())


def _band(value: Any) -> parts.Band:
    read = read_keys(table(value), {"up_to": number, "factor": digits}, required=("factor",))
    return parts.Band(read.get("up_to"), read["factor"])


def read_keys(
    given: Mapping[str, Any], readers: Mapping[str, Reader], required: tuple[str, ...] = ()
) -> dict[str, Any]:
    """Reads every key. The place of each fault is the key, for the caller to make fuller."""
    read, faults = {}, list[Fault]()
    for key, value in given.items():
        if len(faults) >= limits.FAULTS:
            break
        if key not in readers:
            remedy = suggest(key, readers, f"The keys here are {', '.join(readers)}.")
            faults.append(Fault(key, "there is no such key", remedy))
            continue
        try:
            read[key] = readers[key](value)
        except RuleError as error:
            faults += [f._replace(place=f"{key}.{f.place}".rstrip(".")) for f in error.faults]
    for key in required:
        if key not in given:
            faults.append(Fault(key, "this key is missing", "Add it."))
    if faults:
        raise RuleError(*faults)
    return read


line_number = matching(
    parts.LINE_NUMBER.pattern, 'a number as printed, such as "5", "2.8" or "46b"'
)
page_id = matching(r"[A-Z]{2}[0-9]{3}(-[A-Z])?", 'a page id such as "LR025" or "LR025-A"')
_ids = list_of(identifier)
_field_id = matching(rf"{_ID.pattern}\.{_ID.pattern}", "the id of a schedule, a dot and a name")
_choice = matching(r"[A-Za-z0-9][\w.]{0,79}", 'a word such as "ceded" or "2.B"')

CELL_KEYS: dict[str, Reader] = {
    "formula": text,
    "unit": one_of(*parts.UNITS),
    "round": flag,
    "entry": one_of("", "either", "preferred"),
    "optional": flag,
    "signed": flag,
    "needs": _ids,
    "not_detail": _ids,
    "otherwise": text,
}

# The first key of each kind is the one that an edit's bare `old` and `new` refer to.
KEYS: dict[str, dict[str, Reader]] = {
    "page": {"title": text},
    "column": {
        "heading": text,
        "number": line_number,
        "factor_heading": text,
        "suffix": text,
        "formula": text,
        "default": flag,
        "within": text,
    },
    "factor": {"value": digits, "caption": text, "label": text, "least": number, "most": number},
    "tiers": {
        "bands": list_of(_band),
        "caption": text,
        "unit": one_of("dollars", "count"),
        "first_band_of": text,
    },
    "matrix": {"pairs": list_of(list_of(text)), "risks": list_of(text), "caption": text},
    "function": {"formula": text, "caption": text, "parameters": _parameters},
    "field": {
        "formula": text,
        "caption": text,
        "type": one_of(*parts.FIELD_TYPES),
        "choices": list_of(_choice),
        "aliases": list_of(text),
        "required": text,
        "remedy": text,
        "signed": flag,
        "entry": one_of("", "preferred"),
        "optional": flag,
    },
    "lookup": {"entries": _entries, "caption": text},
    "schedule": {
        "caption": text,
        "complete": flag,
        "large": flag,
        "rare": flag,
        "group": list_of(_field_id),
        "repeat": one_of("", "column", "page"),
        "printed": whole,
        "order": text,
    },
    "tax": {"pretax": identifier, "follows": flag},
    "cell": {**CELL_KEYS, "caption": text, "source": text},
    "line": {
        "caption": text,
        "number": line_number,
        "heading": text,
        "source": text,
        "cells": _by_column,
        "factors": _by_column,
        "deducted": flag,
        "field": text,
        "our_number": flag,
    },
    "footnote": {"text": text},
    "paragraph": {
        "text": text,
        "style": one_of("text", "heading", "bullet", "formula", "title"),
        "table": text,
    },
    "check": {
        "holds": text,
        "message": text,
        "remedy": text,
        "code": text,
        "refuse": flag,
        "severity": one_of("", *SEVERITIES),
        "figures": _figures,
    },
    "reading": {"text": text},
}

ID_READERS: dict[str, Reader] = {
    **dict.fromkeys(KEYS, identifier),
    "page": page_id,
    "field": _field_id,
    "footnote": matching(r"\S{1,3}", 'the mark, such as "*"'),
}
