"""Finds rows that a schedule probably should not have: repeats, and those of another book."""

import re
from collections import Counter

from rbcrules.common.regex import regex
from rbcrules.inputs.company.amounts import as_text
from rbcrules.inputs.company.currencies import currency_named
from rbcrules.inputs.company.faults import quoted
from rbcrules.inputs.company.headings import DATED, OWNED, is_currency_heading
from rbcrules.inputs.company.names import squash
from rbcrules.inputs.company.schedules.rows import ReadTable
from rbcrules.inputs.company.schedules.table import ScheduleTable

# An export may have a few equal lots of a bond, but not one row in this many.
_ONE_IN = 10
# More different dates or names than this are those of trades or issuers.
_MOST_BOOKS = 12
_BOOK = regex(r"(?:account|portfolio|fund|book|segment)(?:type|name)?|gasa")
_SEPARATE = regex(r"\bsep(?:arate)?\b|^sa$", re.IGNORECASE)
_KIND = regex(r"(?:asset|security|investment|instrument|sec)(?:class|type|category|group)")
_NO_BOND = regex(
    r"^(?:(?:(?:common|preferred) )?(?:stocks?|shares|equity|equities)|preferred|real estate|"
    r"(?:(?:commercial|residential) )?mortgage loans?|derivatives?)$",
    re.IGNORECASE,
)
_NOT_HELD = "They were charged as bonds that are owned. Remove any that are not."
# A heading, an entry under it that does not belong, and what to do.
_OUT_OF_PLACE = (
    (_BOOK, _SEPARATE, "Keep only the general account's, which LR002 is for."),
    (_KIND, _NO_BOND, "They were charged as bonds. Remove any that are not."),
    (
        regex(r".*(?:longshort|longorshort|shortlong|side|direction)(?:ind.*|flag)?|ls|position.*"),
        regex(r"^(?:s|sell|short(?! ?-?term).*)$", re.IGNORECASE),
        _NOT_HELD,
    ),
    (
        regex(r".*(?:status|state|disposition)|(?:transaction|trade)type"),
        regex(r"^(?:short$|sale|sell|sold|matured|called|redeemed|disposed|closed|inactive)", re.I),
        _NOT_HELD,
    ),
    (
        regex(r"(?:is)?(?:sold|disposed|short(?:sale|position))(?:flag)?"),
        regex(r"^(?:y|yes|true|1|x)$", re.IGNORECASE),
        _NOT_HELD,
    ),
    (
        regex(r"(?:sale|sold|disposal)date|date(?:of)?(?:sale|sold|disposal)"),
        regex("[1-9]"),
        _NOT_HELD,
    ),
)


def repeated_rows(read: ReadTable) -> list[int]:
    """The numbers of the rows that equal an earlier one. None, if they may be lots of one bond."""
    table = read.table
    keys = [tuple(row.fields.values()) for row in read.rows]
    counts, cusips = Counter(keys), table.of_kind("cusip")
    first: dict[tuple[str, ...], int] = {}
    repeats = [
        row.number
        for row, key, values in zip(table.rows, keys, read.rows, strict=True)
        if counts[key] > 1
        and (not table.large or any(name in values.fields for name in cusips))
        and first.setdefault(tuple(map(str, row.cells)), row.number) != row.number
    ]
    are_few = len(repeats) < 2 or len(repeats) * _ONE_IN < len(keys)
    return [] if table.large and are_few else repeats


def mixed_rows(table: ScheduleTable, column: int) -> str:
    """What a column that was not read shows of rows that do not belong, or else nothing."""
    heading = table.headings[column]
    name, is_currency = squash(heading), is_currency_heading(heading)
    is_book = DATED.fullmatch(name) or OWNED.fullmatch(name)
    tests = [(wrong, remedy) for headed, wrong, remedy in _OUT_OF_PLACE if headed.fullmatch(name)]
    if not (is_currency or is_book or tests):
        return ""
    entries = sorted(set(map(as_text, table.cells(column))) - {""})

    def said(entry: str, remedy: str) -> str:
        return f"Rows with {quoted(entry)} under {quoted(heading)} were counted. {remedy}"

    if is_book and 1 < len(entries) <= min(_MOST_BOOKS, len(table.rows) // 2):
        return said(entries[0], f"So were those with {quoted(entries[1])}. Keep only one set.")
    for entry in entries:
        if is_currency and currency_named(entry):
            return said(entry, "Their values were read as US dollars. Convert any that are not.")
        for wrong, remedy in tests:
            if wrong.search(entry):
                return said(entry, remedy)
    return ""
