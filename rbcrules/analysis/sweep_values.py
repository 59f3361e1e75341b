"""Reads the values of a sweep: a list, or a range in exact decimals."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

from rbcrules.common.regex import regex
from rbcrules.errors import Advice, Fault, SelectionError

MOST_VALUES = 201
_NUMBER = regex(r"[-+]?(?:\d[\d_]{0,24}(?:\.\d{0,20})?|\.\d{1,20})(?:e[-+]?\d\d?)?", re.I)
_SYNTAX = "Write a list such as 0.25,0.5,0.75, or a range such as 0:1:0.25 (from:to:step)."


def read_variation(given: Sequence[str]) -> tuple[str, list[str]]:
    """The name and the values in the one text given, such as `credit_equity=0.25,0.75`."""
    name, equals, typed = (part.strip() for part in given[0].partition("="))
    if len(given) > 1 or not (name and equals):
        remedy = Advice("Give it once, as in --vary credit_equity=0.25,0.5,0.75.", "vary-once")
        raise SelectionError(Fault("--vary", "it takes one NAME=VALUES", remedy))
    return name, read_values(typed)


def read_values(values: str | Iterable[object]) -> list[str]:
    """Each as text, with a number in plain digits."""
    if isinstance(values, str) and ":" in values:
        return _range(values)
    place = values if isinstance(values, str) else "values"
    listed = values.split(",") if isinstance(values, str) else values
    typed = [str(value).strip() for value in listed]
    if not typed or "" in typed:
        raise SelectionError(Fault(place, "a value is missing", _SYNTAX))
    if any(re.fullmatch(r"0\d\d", value) for value in typed[1:]):
        remedy = "Leave the commas out of a number, as in 1000000, 1_000_000 or 1e6."
        raise SelectionError(Fault(place, "a comma parts one value from the next", remedy))
    _refuse_too_many(len(typed), place[:60])
    return [value if (number := _number(value)) is None else f"{number:f}" for value in typed]


def _number(typed: str) -> Decimal | None:
    return Decimal(typed.replace("_", "")) if _NUMBER.fullmatch(typed) else None


def _range(typed: str) -> list[str]:
    """It includes its end, if a step lands on it."""
    parts = [_number(part.strip()) for part in typed.split(":")]
    if len(parts) != 3 or None in parts:
        raise SelectionError(Fault(typed, "a range is three numbers", _SYNTAX))
    start, stop, step = (part for part in parts if part is not None)
    if not step or (stop - start) * step < 0:
        cause = f"steps of {step:f} do not lead from {start:f} to {stop:f}"
        raise SelectionError(Fault(typed, cause, _SYNTAX))
    count = int((stop - start) / step) + 1
    _refuse_too_many(count, typed)
    return [f"{start + at * step:f}" for at in range(count)]


def _refuse_too_many(count: int, place: str) -> None:
    if count > MOST_VALUES:
        cause = f"these are {count:,} values, and a sweep takes at most {MOST_VALUES}"
        raise SelectionError(Fault(place, cause, "Use a larger step or fewer values."))
