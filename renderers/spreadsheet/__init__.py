"""Writes grids as CSV or XLSX. The same grids always give the same bytes."""

import csv
import math
from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from functools import cache
from io import BytesIO, StringIO
from typing import Any

from rbcrules.common.display import figure
from rbcrules.common.grid import Figure, Grid, GridValue
from rbcrules.common.regex import regex
from rbcrules.errors import Fault, OutputError

NUMBER_FORMATS = {
    "dollars": "#,##0_);(#,##0)",
    "thousands": "#,##0_);(#,##0)",
    "count": "#,##0_);(#,##0)",
    "ratio": "#,##0.0%_)",
    "rate": "0.000%_)",
    "share": "0.00%_)",
    "factor": "0.0000##_)",
    "plain": "General",
}
HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F3A5F", "text_wrap": True}
_STARTS_A_FORMULA = regex(r"\s*[=+\-@]")
_NOT_IN_A_SHEET_NAME = regex(r"[\[\]:*?/\\\x00-\x1f]")
_LONGEST_SHEET_NAME = 31
_MOST_ROWS, _MOST_COLUMNS = 1_048_576, 16_384
_LONGEST_TEXT = 32_767
_ROWS_MEASURED = 2000
_WIDEST_COLUMN = 70
_LINE_HEIGHT, _TALLEST_ROW = 15, 409


def csv_bytes(grid: Grid) -> bytes:
    """With the byte-order mark that Excel needs to see UTF-8. Numbers keep all their digits."""
    text, grid = StringIO(), grid.with_ranges()
    csv.writer(text).writerows(map(_csv_text, row) for row in (grid.header, *grid.rows))
    return text.getvalue().encode("utf-8-sig", errors="replace")


def xlsx_bytes(grids: Iterable[Grid]) -> bytes:
    """A sheet for each grid."""
    file = BytesIO()
    with new_workbook(file) as book:
        header = book.add_format({**HEADER, "valign": "bottom"})
        wrapped = book.add_format({"text_wrap": True})
        formats = cache(lambda *look: book.add_format({"num_format": number_format(*look)}))
        for grid in map(Grid.with_ranges, grids):
            _refuse_too_large(grid)
            sheet = book.add_worksheet(_sheet_name(grid.title, book.sheetnames))
            for column, heading in enumerate(grid.header):
                write_text(sheet, 0, column, heading, header)
            for number, row in enumerate(grid.rows, 1):
                for column, entry in enumerate(map(_plain, row)):
                    if isinstance(entry, Figure):
                        shown = formats(entry.unit, entry.mark)
                        sheet.write_number(number, column, entry.value, shown)
                    elif entry:
                        is_long = len(entry) + 3 > _WIDEST_COLUMN
                        write_text(sheet, number, column, entry, wrapped if is_long else None)
                if (lines := _lines_in(row)) > 1:
                    sheet.set_row(number, min(lines * _LINE_HEIGHT, _TALLEST_ROW))
            for column, width in enumerate(_widths(grid)):
                sheet.set_column(column, column, width)
            sheet.freeze_panes(1, 0)
            sheet.repeat_rows(0)
            sheet.set_landscape()
            sheet.set_margins(0.4, 0.4)
            sheet.fit_to_pages(1, 0)
            sheet.autofilter(0, 0, len(grid.rows), max(len(grid.header) - 1, 0))
            sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    return file.getvalue()


def number_format(unit: str, mark: str = "") -> str:
    return with_mark(NUMBER_FORMATS.get(unit, NUMBER_FORMATS["plain"]), mark)


def with_mark(format: str, mark: str) -> str:
    return ";".join(f'{section}"{mark}"' if mark else section for section in format.split(";"))


def new_workbook(file: BytesIO) -> Any:
    """An XlsxWriter workbook that bears no time of writing."""
    from xlsxwriter import Workbook

    book = Workbook(file, {"in_memory": True})
    book.set_properties({"author": "rbcrules", "created": datetime(2000, 1, 1)})
    return book


def write_text(sheet: Any, row: int, column: int, text: str, look: Any = None) -> None:
    # XlsxWriter would take text of this one shape for its own markup.
    is_like_markup = text.startswith("<r>") and text.endswith("</r>")
    text = f"{text} " if is_like_markup else text
    sheet.write_string(row, column, _cut(text) if len(text) > _LONGEST_TEXT // 2 else text, look)


def _cut(text: str) -> str:
    """As much as a cell holds. XlsxWriter would find that a character at a time, on every row."""
    units = text[:_LONGEST_TEXT].encode("utf-16-le", "surrogatepass")
    return units[: 2 * _LONGEST_TEXT].decode("utf-16-le", "ignore")


def _sheet_name(title: str, taken: Iterable[str]) -> str:
    """The nearest name to `title` that Excel allows beside those `taken`."""
    stem = _NOT_IN_A_SHEET_NAME.sub(" ", title)[:_LONGEST_SHEET_NAME].strip("' ") or "Sheet"
    used = {"history", *(name.casefold() for name in taken)}
    name, copy = stem, 1
    while name.casefold() in used:
        copy += 1
        name = f"{stem[: _LONGEST_SHEET_NAME - len(f' ({copy})')]} ({copy})"
    return name


def _plain(entry: GridValue) -> Figure | str:
    """Text, or a figure that has a value. Flags and action levels are put in words."""
    if entry is None or isinstance(entry, str):
        return entry or ""
    if not isinstance(entry, Figure):
        entry = Figure(entry, {bool: "flag", int: "plain"}.get(type(entry), "dollars"))
    if entry.value is None or not math.isfinite(entry.value):
        return ""
    return figure(entry.value, entry.unit) if entry.unit in ("flag", "level") else entry


def _csv_text(entry: GridValue) -> str:
    plain = _plain(entry)
    if isinstance(plain, str):
        return f"'{plain}" if _STARTS_A_FORMULA.match(plain) else plain
    assert plain.value is not None
    return f"{Decimal(repr(plain.value + 0.0)):f}".removesuffix(".0")


def _lines_in(row: Sequence[GridValue]) -> int:
    """Not every program fits a row to its wrapped text."""
    longest = max((len(entry) for entry in row if isinstance(entry, str)), default=0)
    return math.ceil((longest + 3) / _WIDEST_COLUMN)


def _widths(grid: Grid) -> Sequence[int]:
    """Wide enough for the values, and for a heading that is wrapped between its words."""
    widths = [min(len(name), max(map(len, name.split()), default=0) + 8) for name in grid.header]
    for row in grid.rows[:_ROWS_MEASURED]:
        for column, entry in enumerate(map(_plain, row[: len(widths)])):
            if isinstance(entry, str):
                length = len(entry)
            else:
                length = max(len(figure(entry.value, entry.unit) + entry.mark) + 4, 12)
            widths[column] = max(widths[column], length)
    return [min(width + 3, _WIDEST_COLUMN) for width in widths]


def _refuse_too_large(grid: Grid) -> None:
    if len(grid.rows) >= _MOST_ROWS or len(grid.header) > _MOST_COLUMNS:
        cause = "the table has more rows or columns than a sheet can hold"
        raise OutputError(Fault(grid.title, cause, "Write it as CSV."))
