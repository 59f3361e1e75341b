"""Tells the remarks around a table, which are skipped, from amounts, which must not be."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise

from rbcrules.common.regex import regex
from rbcrules.inputs.company.amounts import is_blank, looks_like_amount
from rbcrules.inputs.company.faults import Faults, quoted
from rbcrules.inputs.company.headings import role_of
from rbcrules.inputs.company.sheets import Row, Sheet

_REMARK = regex(r"[#*†]|(?:sources?|notes?)\b", re.IGNORECASE)
_SPLIT_START = regex(r"[-($ ]*\d{1,3}")
_SPLIT_REST = regex(r"\d{3}(?:\.\d+)?\)? *")


def split_off_remarks(header: Row, body: Sequence[Row]) -> tuple[list[Row], list[Row]]:
    """Text alone on its row is a remark if it reads as one, or stands apart under the table."""
    margin = header.filled()[0]
    end = len(body)
    while end and _text_alone(body[end - 1], margin):
        end -= 1
    numbers = [header.number, *(row.number for row in body)]
    apart = next((i for i in range(end, len(body)) if numbers[i + 1] > numbers[i] + 1), len(body))
    data: list[Row] = []
    remarks = list(body[apart:])
    for row in body[:apart]:
        (remarks if _REMARK.match(_text_alone(row, margin)) else data).append(row)
    return data, remarks


def counts_rows(body: Sequence[Row], column: int) -> bool:
    """Whether a column only numbers the rows, as the index that pandas writes does."""
    return any(
        all(row.text(column) == str(number) for number, row in enumerate(body, first))
        for first in (0, 1)
    )


def refuse_strays(body: Sheet, header: Row, used: Collection[int], faults: Faults) -> None:
    """Text outside the columns in use is a remark, but an amount there would be lost."""
    width = max((len(row.cells) for row in body.rows), default=0)
    first = min(used, default=0)
    for column in sorted(set(range(width)) - set(used)):
        if column < first and counts_rows(body.rows, column):
            continue
        heading = header.text(column)
        for row in (row for row in body.rows if not is_blank(row.cell(column))):
            is_value = role_of(heading) == "value" or looks_like_amount(row.cells[column])
            is_pushed_out = column >= len(header.cells) or (is_value and column > first)
            if is_pushed_out and body.delimiter == "," and _has_split_amount(row):
                cause = "The row has too many cells, as if commas had split an amount"
                remedy = "Put amounts in quotes, or remove their commas."
                faults.add(body.locator.row(row.number), cause, remedy)
            elif is_value and role_of(heading) not in ("notes", "unit"):
                under = f"under {quoted(heading)}" if heading else "in a column with no heading"
                cause = f"{quoted(row.cells[column])} stands {under}, which is not read"
                place = body.locator.cell(row.number, column)
                faults.add(place, cause, "Remove the column, or head it Notes.")
                break


def _text_alone(row: Row, margin: int) -> str:
    """A row's one cell, if that is text and stands at or before the table's first column."""
    filled = (column for column, cell in enumerate(row.cells) if not is_blank(cell))
    first = next(filled, None)
    if first is None or first > margin or next(filled, None) is not None:
        return ""
    return "" if looks_like_amount(row.cells[first]) else row.text(first)


def _has_split_amount(row: Row) -> bool:
    return any(
        _SPLIT_START.fullmatch(str(left)) and _SPLIT_REST.fullmatch(str(right))
        for left, right in pairwise(row.cells)
    )
