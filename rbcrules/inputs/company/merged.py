"""Merged cells: a name or year belongs to every cell that it covers, and an amount to one."""

from collections.abc import Callable, Collection, Iterable, Sequence

from rbcrules.inputs.company.amounts import looks_like_amount
from rbcrules.inputs.company.faults import Faults
from rbcrules.inputs.company.sheets import MergedCells, Row, Sheet


def copy_merged(
    rows: Sequence[Row],
    ranges: Iterable[MergedCells],
    is_wanted: Callable[[object], bool] = lambda _: True,
    *,
    across: bool = True,
) -> list[Row]:
    """The rows, with each range's value copied down it and, with `across`, along it."""
    ranges = list(ranges)
    if not ranges:
        return list(rows)
    by_number = {row.number: row for row in rows}
    last = max(by_number, default=0)
    for top, bottom, left, right in ranges:
        value = by_number[top].cell(left) if top in by_number else None
        if value is None or not is_wanted(value):
            continue
        end = right + 1 if across else left + 1
        for number in filter(by_number.__contains__, range(top, min(bottom, last) + 1)):
            cells = list(by_number[number].cells)
            cells += [None] * (left - len(cells))
            cells[left:end] = [value] * (end - left)
            by_number[number] = Row(number, cells)
    return list(by_number.values())


def refuse_merged_amounts(body: Sheet, columns: Collection[int], faults: Faults) -> None:
    """An amount that covers two rows or two of `columns` could be each one's, or their sum."""
    ranges = [each for each in body.merged if each.left in columns]
    rows = {row.number: row for row in body.rows} if ranges else {}
    for top, bottom, left, right in ranges:
        if top in rows and looks_like_amount(rows[top].cell(left)):
            below = range(top + 1, min(bottom, body.rows[-1].number) + 1)
            if any(left < at <= right for at in columns) or any(n in rows for n in below):
                cause = "The amount is in merged cells, so it is not clear what it belongs to"
                remedy = "Unmerge them, and give each its own amount."
                faults.add(body.locator.cell(top, left), cause, remedy)
