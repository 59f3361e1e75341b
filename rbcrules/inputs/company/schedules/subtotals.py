"""Tells the totals and headings among a schedule's rows from the rows themselves."""

import re
from bisect import bisect_left, insort
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rbcrules.common.regex import regex
from rbcrules.inputs.company.amounts import is_blank, looks_like_amount
from rbcrules.inputs.company.schedules.securities import is_cusip, resembles_designation
from rbcrules.inputs.company.schedules.table import ScheduleTable
from rbcrules.inputs.company.sheets import Row

# The annual statement numbers its totals 0109999999, or 0599999 in earlier years.
_LINE_NUMBER = regex(r"\d{1,5}9{5}(?!\w)|\d{10}(?![\w.])")
_MENTIONS_TOTAL = regex(r"\b(?:sub|grand)?totals?\b", re.IGNORECASE)
_ONLY_TOTAL = regex(r"\W*(?:(?:grand\W*)?totals?\W*$|sub\W?totals?\b)", re.IGNORECASE)
_LONGEST_DESIGNATION = len("2.B PLGI")
_FIGURE = regex(r"\d")


class Subtotal(NamedTuple):
    """A total that was left out: its row's number, its amount, and whether rows add up to it."""

    number: int
    amount: float
    ties: bool


class RowKinds(NamedTuple):
    """Positions of rows that are not, or may not be, entries. Entries are left unnamed.

    A `possible` total is one only if the rows above add up to it.
    """

    totals: set[int]
    possible: set[int]
    text: set[int]


def classify_rows(table: ScheduleTable) -> RowKinds:
    found = RowKinds(set(), set(), set())
    if not table.large:
        if table.locator:
            rows = enumerate(table.rows)
            found.possible.update(at for at, row in rows if _says(_ONLY_TOTAL, row.cells))
        return found
    cusip, designation, figures = (
        [column for name in table.of_kind(*kinds) for column in table.columns[name]]
        for kinds in (["cusip"], ["designation"], ["amount", "number"])
    )
    designated = _designated(table, designation)
    for at in _unusual(table, cusip, designated):
        row = table.rows[at]
        keys = [row.cell(column) for column in (*cusip, *designation)]
        numbered = any(_LINE_NUMBER.match(row.text(column)) for column in cusip)
        has_figure = any(_FIGURE.search(row.text(column)) for column in figures)
        if numbered and (not designated[at] or not is_cusip(keys[0])):
            # Beside a designation, ten digits that do not end in nines are a mistyped CUSIP.
            if not designated[at] or "99999" in row.text(cusip[0]):
                found.totals.add(at)
        elif any(is_cusip(row.cell(column)) for column in cusip):
            continue
        elif _says(_MENTIONS_TOTAL, keys) or _says(_ONLY_TOTAL, row.cells):
            found.totals.add(at)
        elif _says(_MENTIONS_TOTAL, row.cells):
            # It may be a bond of an issuer such as Total Capital.
            (found.possible if designated[at] or not designation else found.totals).add(at)
        elif designation and not designated[at]:
            if has_figure:
                found.possible.add(at)
            elif table.locator and _is_text(row, figures, designation):
                found.text.add(at)
    return found


def _designated(table: ScheduleTable, columns: Sequence[int]) -> list[bool]:
    designated = [False] * len(table.rows)
    for column in columns:
        texts = list(map(str, table.cells(column)))
        good = set(filter(resembles_designation, set(texts)))
        designated = [known or text in good for known, text in zip(designated, texts, strict=True)]
    return designated


def _unusual(table: ScheduleTable, cusip: Sequence[int], designated: list[bool]) -> Iterator[int]:
    """Passes quickly over the rows that have a designation and what is plainly a CUSIP."""
    plain = re.compile(r"(?!0{6})[0-9][0-9A-Z*@#]{5}-?[0-9A-Z*@#]{2}-?[0-9]").fullmatch
    cells = table.cells(cusip[0]) if cusip else [None] * len(designated)
    return (at for at, cell in enumerate(cells) if not (designated[at] and plain(str(cell))))


def _says(pattern: re.Pattern[str], cells: Sequence[object]) -> bool:
    find = pattern.match if pattern is _ONLY_TOTAL else pattern.search
    return any(find(cell) for cell in cells if isinstance(cell, str) and "otal" in cell.lower())


def _is_text(row: Row, figures: Sequence[int], designation: Sequence[int]) -> bool:
    """A heading, a footnote or a rule. An error or a word where an amount belongs is none."""
    wanted = (row.cell(column) for column in figures)
    if not all(is_blank(cell) or not str(cell).strip("-=_ ") for cell in wanted):
        return False
    if any(0 < len(row.text(at).strip("-=_")) <= _LONGEST_DESIGNATION for at in designation):
        return False
    return sum(map(looks_like_amount, row.cells)) < 2


def tie_out(
    table: ScheduleTable, kinds: RowKinds, amounts: Sequence[float], unit: float
) -> list[Subtotal]:
    """The totals, each held against the rows since an earlier total, or else those beneath it.

    `amounts` has an entry a row. Each row may be out by half of `unit`, through rounding. A
    possible total that ties is moved into `kinds.totals`.
    """
    starts = [(0.0, 0)]
    running, count = 0.0, 0
    marks: list[tuple[int, float, int, bool]] = []

    def ties(amount: float, rows_sum: float, rows: int) -> bool:
        return abs(amount - rows_sum) <= unit * (1 + rows / 2)

    for at, amount in enumerate(amounts):
        if at in kinds.totals or at in kinds.possible:
            near = bisect_left(starts, (running - amount, 0))
            tied = any(
                count > before and ties(amount, running - start, count - before)
                for start, before in starts[max(near - 1, 0) : near + 1]
            )
            # In a short list, a row may well equal the one above it.
            if at in kinds.totals or (tied and amount and (count > 1 or not table.large)):
                kinds.totals.add(at)
                marks.append((at, running, count, tied))
                insort(starts, (running, count))
                continue
        if at in kinds.text:
            insort(starts, (running, count))
        else:
            running, count = running + amount, count + 1
    ends = [*((total, rows) for _, total, rows, _ in marks[1:]), (running, count)]
    return [
        Subtotal(
            table.rows[at].number,
            amounts[at],
            tied
            or not amounts[at]
            or ties(amounts[at], end - start, rows - before)
            or ties(amounts[at], running, count),
        )
        for (at, start, before, tied), (end, rows) in zip(marks, ends, strict=False)
    ]
