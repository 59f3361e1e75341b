"""Takes a schedule from a list of mappings or a data frame."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from rbcrules.errors import refusal
from rbcrules.inputs.company import limits
from rbcrules.inputs.company.faults import Faults, quoted
from rbcrules.inputs.company.frames import collected, is_frame, rows_of
from rbcrules.inputs.company.names import Vocabulary, squash
from rbcrules.inputs.company.schedules.columns import match_columns
from rbcrules.inputs.company.schedules.table import ScheduleTable
from rbcrules.inputs.company.sheets import Row


class Pairs(tuple[tuple[str, Any], ...]):
    """A JSON object with all its keys, so that one given twice can be refused."""


def pairs_of(value: Any) -> Sequence[tuple[str, Any]] | None:
    """The items of anything that has them, such as a dict or a pandas row."""
    if isinstance(value, Pairs):
        return value
    return [(str(key), item) for key, item in value.items()] if hasattr(value, "items") else None


def by_name(sources: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """The schedules that were given, by name. One that is given twice is refused."""
    given: dict[str, Any] = {}
    for name, source in sources:
        if source is not None:
            if squash(name) in map(squash, given):
                raise refusal(
                    f"The schedule {quoted(name)} is given twice", "Put its rows in one file."
                )
            given[name] = source
    return given


def table_from_list(
    schedule: str, items: Any, place: str, vocabulary: Vocabulary, faults: Faults
) -> ScheduleTable:
    """`items` is a list of mappings, or a pandas or polars frame, in which NaN is a blank."""
    types, large = vocabulary.schedules[schedule], schedule in vocabulary.large
    table = ScheduleTable(schedule, types, large, [], {}, [], place)
    if not is_frame(items) and (not isinstance(items, list | tuple) or isinstance(items, Pairs)):
        faults.add(place, f"{schedule} is not a list of rows", _how_to_write(schedule))
        return table
    with faults.at(place):
        items = collected(items) if is_frame(items) else items
        limits.enforce(len(items), limits.EXPORT_ROWS if large else limits.ROWS, "rows")
        table.headings, table.rows = (
            rows_of(items) if is_frame(items) else _of_list(items, table, faults)
        )
        table.columns = match_columns(table.headings, table.rows, types, large=large)
        table.is_export = is_frame(items) or not set(table.headings) <= set(types)
    return table


def _of_list(
    items: Sequence[Any], table: ScheduleTable, faults: Faults
) -> tuple[list[str], list[Row]]:
    # A key that a row has twice gets two columns.
    columns: dict[tuple[str, int], int] = {}
    positions: dict[tuple[str, ...], list[int]] = {}
    rows = []
    for number, item in enumerate(items, 1):
        if (pairs := pairs_of(item)) is None:
            remedy = _how_to_write(table.schedule)
            faults.add(table.row_at(number), "The row has no field names", remedy)
            continue
        if (keys := tuple(key for key, _ in pairs)) not in positions:
            seen: Counter[str] = Counter()
            positions[keys] = []
            for key in keys:
                seen[key] += 1
                positions[keys].append(columns.setdefault((key, seen[key]), len(columns)))
            with limits.for_export():
                limits.enforce(len(columns) * len(items), limits.CELLS, "cells")
        cells: list[object] = [None] * len(columns)
        for column, (_, value) in zip(positions[keys], pairs, strict=True):
            cells[column] = value
        rows.append(Row(number, cells))
    return [key for key, _ in columns], rows


def _how_to_write(schedule: str) -> str:
    return f"Write each row as [[{schedule}]] in TOML, or as {{...}} in a list."
