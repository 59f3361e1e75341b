"""Says whose each row of a schedule is."""

from collections.abc import Sequence
from contextlib import suppress

from rbcrules.errors import CompanyError
from rbcrules.inputs.company.amounts import as_text
from rbcrules.inputs.company.blocks import Entry
from rbcrules.inputs.company.headings import IDENTITY, role_of
from rbcrules.inputs.company.schedules.rows import unread_columns
from rbcrules.inputs.company.schedules.table import ScheduleTable
from rbcrules.inputs.company.values import Identity, ValueParser, identity_text


def owner_columns(table: ScheduleTable, companies: Sequence[Identity]) -> list[int]:
    """The columns that say whose a row is.

    In an export, Company may be the issuer and Year the maturity. There a column counts only if it
    names one of `companies`, or if it holds nothing but their different years.
    """
    columns = [at for at in unread_columns(table) if role_of(table.headings[at]) in IDENTITY]
    if not table.large:
        return columns

    def tells_apart(column: int) -> bool:
        role = role_of(table.headings[column])
        theirs = {_plain(role, getattr(each, role)) for each in companies} - {""}
        found = distinct(table, column)
        return len(theirs) > 1 and found <= theirs if role == "year" else bool(found & theirs)

    return list(filter(tells_apart, columns))


def distinct(table: ScheduleTable, column: int) -> set[str]:
    role = role_of(table.headings[column])
    return {_plain(role, text) for text in set(map(as_text, table.cells(column)))} - {""}


def rows_by_owner(
    table: ScheduleTable, columns: Sequence[int], parser: ValueParser
) -> dict[Identity, list[int]]:
    """The positions of each owner's rows. With no `columns`, all have one nameless owner."""
    if not columns:
        return {Identity(): list(range(len(table.rows)))} if table.rows else {}
    owners: dict[tuple[str, ...], Identity] = {}
    positions: dict[Identity, list[int]] = {}
    for at, row in enumerate(table.rows):
        if (key := tuple(map(row.text, columns))) not in owners:
            owners[key] = parser.identity(
                [
                    Entry(role_of(table.headings[c]), row.cell(c), table.cell_at(row.number, c))
                    for c in columns
                ]
            )
        positions.setdefault(owners[key], []).append(at)
    return positions


def _plain(role: str, value: object) -> str:
    text = as_text(value)
    with suppress(CompanyError):
        text = identity_text(role, text) if text else ""
    return " ".join(text.casefold().split())
