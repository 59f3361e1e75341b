"""Matches the headings of a schedule to its fields."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from itertools import islice

from rbcrules.common.regex import regex
from rbcrules.inputs.company.amounts import is_blank, plain_text
from rbcrules.inputs.company.names import FieldType, squash
from rbcrules.inputs.company.scales import scale_stated
from rbcrules.inputs.company.schedules.securities import designation_or_blank, is_modifier
from rbcrules.inputs.company.sheets import Row

_SAMPLE = 200
# What a report adds to a heading: its column's number, a currency or unit, or the kind of answer.
_TRIMMINGS = regex(
    r"^\(?\d{1,2}[.)]? |[ _]*[(\[](?:\$|usd|us\$|in |'?000|thousand|million|y/n|yes/no)[^()]*[)\]]$"
    r"|[ _,]+(?:usd|flag|indicator|in[ _](?:dollars|thousands|millions)|\$? ?000s?)$"
)


@lru_cache(maxsize=8192)
def _spellings(heading: str) -> tuple[str, str]:
    text = plain_text(heading[:200]).casefold()
    return squash(text), squash(_TRIMMINGS.sub("", _without_unit(text)))


def _without_unit(heading: str) -> str:
    """A heading less the words, at its end or its start, that say thousands or millions."""
    if scale_stated(heading):
        cuts = [gap.start() for gap in re.finditer(r"[ _,(\[$]", heading[:60])]
        parts = [(heading[:cut], heading[cut:]) for cut in cuts]
        for name, unit in (*parts, *(part[::-1] for part in parts)):
            is_unit = scale_stated(unit.strip(" _,")) and not re.search(r"value|bacv|amount", unit)
            if is_unit and squash(name) and not scale_stated(name):
                return name
    return heading


@lru_cache(maxsize=256)
def _names(fields: tuple[tuple[str, FieldType], ...]) -> dict[str, tuple[str, int]]:
    aliases = {
        squash(alias): (name, rank)
        for name, field in fields
        for rank, alias in reversed(list(enumerate(field.aliases, 1)))
    }
    return aliases | {squash(name): (name, 0) for name, _ in fields}


def fields_named(headings: Sequence[str], types: Mapping[str, FieldType]) -> list[tuple[str, int]]:
    """Each heading's field, or "", and its rank: 0 for the field's name, 1 for its first alias."""
    names = _names(tuple(types.items()))
    return [
        names.get(whole) or names.get(trimmed, ("", 0))
        for whole, trimmed in map(_spellings, headings)
    ]


def field_named(heading: str, types: Mapping[str, FieldType]) -> str:
    return fields_named([heading], types)[0][0]


def match_columns(
    headings: Sequence[str], rows: Sequence[Row], types: Mapping[str, FieldType], *, large: bool
) -> dict[str, list[int]]:
    """The columns of each field that has any.

    Of an export's columns under different aliases of one field, only the earliest alias is read.
    """
    named = fields_named(headings, types)
    columns: dict[str, list[int]] = {}
    for column, (name, _) in enumerate(named):
        if name:
            columns.setdefault(name, []).append(column)
    for name, found in columns.items():
        if types[name].kind == "designation":
            columns[name] = _designation_columns(found, headings, rows)
        elif large and len(found) > 1 and _overlap(found, rows):
            best = min((named[at][1] for at in found if named[at][1]), default=0)
            columns[name] = [at for at in found if named[at][1] in (0, best)]
    return columns


def _overlap(columns: Sequence[int], rows: Sequence[Row]) -> bool:
    return any(sum(not is_blank(row.cell(at)) for at in columns) > 1 for row in rows)


def _designation_columns(
    named: list[int], headings: Sequence[str], rows: Sequence[Row]
) -> list[int]:
    """The columns that hold the class, then the one that holds the modifier, if it stands apart."""

    def mostly(test: Callable[[object], object], column: int) -> bool:
        filled = (cell for row in rows if not is_blank(cell := row.cell(column)))
        sample = list(islice(filled, _SAMPLE))
        return 2 * sum(map(bool, map(test, sample))) > len(sample)

    # A column headed NAIC may hold the company's code instead.
    doubtful = [at for at in named if len(named) > 1 and not mostly(designation_or_blank, at)]
    classes = [at for at in named if at not in doubtful] or named[:1]
    headed = [
        at
        for at, heading in enumerate(headings)
        if at not in named
        and re.fullmatch(r"(?:naic|svo|desig).*mod(?:ifier)?|modifier", squash(heading))
    ]
    # One heading may span the columns of the class, the modifier and the symbol.
    beside = classes[0] + 1
    spanned = [beside] if beside < len(headings) and not headings[beside] else []
    others = (at for at in (*doubtful, *spanned) if at not in classes and mostly(is_modifier, at))
    return [*classes, *(headed or list(others))[:1]]
