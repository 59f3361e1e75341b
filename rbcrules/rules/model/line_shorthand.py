"""Writes out the formulas that a line leaves to its columns, or gives as a `subtotal`."""

import re
from collections.abc import Iterator, Mapping, Sequence

from rbcrules.common.regex import regex
from rbcrules.errors import Fault, RuleError, suggest
from rbcrules.rules.model import parts

_NAME = regex(r'"[^"]*"|\b[a-z]\w*\b(?!\()')
_ABSENT = "\0"
_STRETCH = regex(r"(\w+) to (\w+)")
_SUM = regex(r"\w+( [-+] \w+)*")


def column_formula(
    template: str, columns: Sequence[str], cells: Mapping[str, str], factors: Mapping[str, str]
) -> str:
    """A column's formula on one line, or nothing where the line lacks what it is about.

    In `template`, a column's id stands for the line's cell there, `COLUMN_factor` for the factor
    beside that cell, and `factor` for the line's first. A cell that the line lacks is zero.
    """
    first = next((factors[column] for column in columns if column in factors), "")
    amounts = {column: cells.get(column, "") for column in columns}
    rates = {"factor": first, **{f"{c}_factor": factors.get(c, "") for c in columns}}
    named = set(_NAME.findall(template))
    if not any(map(amounts.get, named)) or ("factor" in named and not first):
        return ""
    names = {**rates, **amounts}
    filled = _NAME.sub(lambda name: names.get(name[0], name[0]) or _ABSENT, template)
    # A term that is only added or taken away goes unprinted.
    filled = re.sub(rf" [-+] {_ABSENT}( \* {_ABSENT})?(?! ?[*/])", "", filled)
    return filled.replace(_ABSENT, "0")


def subtotal_formulas(
    subtotal: str, columns: Sequence[str], lines: Mapping[str, parts.Line]
) -> Iterator[tuple[str, str]]:
    """Each column's formula for `first to last` or `a + b - c`, which name earlier lines."""
    stretch = _STRETCH.fullmatch(subtotal)
    if not stretch and not _SUM.fullmatch(subtotal):
        remedy = "Write FIRST to LAST, or A + B - C, with the ids of lines."
        raise RuleError(Fault("subtotal", f"{subtotal[:60]!r} is not a subtotal", remedy))
    words = ["+", *subtotal.split()]
    signs, ids = words[::2], words[1::2]
    if missing := [id_ for id_ in ids if id_ not in lines]:
        remedy = suggest(missing[0], lines, "Name lines that are written above it.")
        raise RuleError(Fault("subtotal", f"the page has no line {missing[0]} yet", remedy))
    for column in columns:
        terms = [(s, lines[id_].cells.get(column)) for s, id_ in zip(signs, ids, strict=True)]
        if stretch and all(cell for _, cell in terms):
            yield column, f"lines({terms[0][1]}, {terms[1][1]})"
        elif not stretch and (added := [f"{sign} {cell}" for sign, cell in terms if cell]):
            yield column, " ".join(added).removeprefix("+ ")
