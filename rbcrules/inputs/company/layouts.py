"""Finds a sheet's header, and tells from it how the sheet is laid out."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from rbcrules.inputs.company.amounts import is_flag_word, looks_like_amount, starts_as_amount
from rbcrules.inputs.company.headings import IDENTITY, cell_headed, role_of
from rbcrules.inputs.company.names import Vocabulary
from rbcrules.inputs.company.scales import scale_stated
from rbcrules.inputs.company.sheets import Row
from rbcrules.inputs.company.years import year_named

HEADER_WITHIN = 100
_NO_HEADER = Row(0, ())


class Layout(NamedTuple):
    """`wide` has a company a row, `long` a value a row, and `columns` a company a column.

    `roles` gives the column of each heading such as `name` or `value`. A list of names and values
    may have no header, and then an empty row stands for it.
    """

    kind: str
    titles: Sequence[Row]
    header: Row
    body: Sequence[Row]
    roles: Mapping[str, int]


def find_layout(rows: Sequence[Row], vocabulary: Vocabulary) -> Layout | None:
    top = rows[:HEADER_WITHIN]

    def known(row: Row, column: int) -> str:
        text = row.text(column)
        if role_of(text) in IDENTITY:
            return role_of(text)
        return cell_headed(text, vocabulary) or ""

    for index, row in enumerate(top):
        roles = _roles(row)
        if "value" in roles and _has_names(roles):
            return _split("long", rows, index)
        names = {known(row, column) for column in row.filled()} - {""}
        if len(names) > 1 and not any(map(looks_like_amount, row.cells)):
            return _split("wide", rows, index)
    for index, row in enumerate(top):
        roles = _roles(row)
        if {"page", "line"} <= roles.keys() or (
            "name" in roles and any(known(below, roles["name"]) for below in top[index + 1 :])
        ):
            return _split("columns", rows, index)
    for index, row in enumerate(top):
        column = next((column for column in row.filled() if known(row, column)), None)
        if column is None:
            continue
        beside = row.cells[column + 1 :]
        has_value = any(looks_like_amount(cell) or is_flag_word(cell) for cell in beside)
        if has_value or any(known(below, column) for below in top[index + 1 :]):
            return _without_headings(rows, index, column)
        if any(
            looks_like_amount(cell) for below in top[index + 1 : index + 2] for cell in below.cells
        ):
            return _split("wide", rows, index)
    # A lone amount that is mistyped is to be refused, and not passed over with its sheet.
    for index, row in enumerate(top):
        for column, after in pairwise(row.filled()):
            if known(row, column) and starts_as_amount(row.cells[after]):
                return _without_headings(rows, index, column)
    return None


def _roles(row: Row) -> dict[str, int]:
    """Of `Item` and `Name` together, `Name` has the names."""
    columns = sorted(row.filled(), key=lambda column: row.text(column).casefold() != "name")
    return {role_of(row.text(column)): column for column in reversed(columns)}


def _has_names(roles: Mapping[str, int]) -> bool:
    return "name" in roles or {"page", "line"} <= roles.keys()


def _split(kind: str, rows: Sequence[Row], index: int) -> Layout:
    header = rows[index]
    # A report that is printed on several pages repeats its header.
    body = [row for row in rows[index + 1 :] if row.cells != header.cells]
    return Layout(kind, rows[:index], header, body, _roles(header))


def _without_headings(rows: Sequence[Row], first: int, column: int) -> Layout:
    """Names run down `column`. Any row with an amount above the first known name is data too."""

    def is_data(row: Row) -> bool:
        beside = [at for at in row.filled() if at > column]
        if row.text(column) and len(beside) == 1 and not scale_stated(row.text(column)):
            return looks_like_amount(row.cells[beside[0]])
        return any(
            looks_like_amount(row.cells[at]) and not year_named(row.cells[at]) for at in beside
        )

    start = next((index for index, row in enumerate(rows[:first]) if is_data(row)), first)
    if start and any(at > column for at in rows[start - 1].filled()):
        return _split("columns", rows, start - 1)._replace(roles={"name": column})
    return Layout("columns", rows[:start], _NO_HEADER, rows[start:], {"name": column})
