"""A grid of cells from a workbook or a delimited file, and how its places are named."""

from collections.abc import Sequence
from typing import NamedTuple

from rbcrules.inputs.company.amounts import as_text, is_blank
from rbcrules.inputs.company.faults import within


class Row(NamedTuple):
    """A row that is not empty, numbered as Excel numbers it. It may be shorter than others."""

    number: int
    cells: Sequence[object]

    def cell(self, column: int | None) -> object:
        return self.cells[column] if column is not None and column < len(self.cells) else None

    def text(self, column: int | None) -> str:
        cell = self.cells[column] if column is not None and column < len(self.cells) else None
        return cell.strip() if type(cell) is str else as_text(cell)

    def filled(self) -> list[int]:
        return [column for column, cell in enumerate(self.cells) if not is_blank(cell)]


class Locator(NamedTuple):
    """Names places. `keys` are the column names of a table that was a JSON or TOML list."""

    name: str = ""
    keys: tuple[str, ...] = ()

    @property
    def place(self) -> str:
        return f"sheet {self.name}" if self.name else ""

    def row(self, number: int) -> str:
        return within(self.place, f"{'item' if self.keys else 'row'} {number}")

    def column(self, column: int) -> str:
        return within(self.place, f"column {letters(column)}")

    def cell(self, row: int, column: int) -> str:
        if self.keys:
            return within(self.row(row), self.keys[column])
        return within(self.place, f"cell {letters(column)}{row}")

    def across(self, row: int, columns: Sequence[int], position: int) -> str:
        return self.cell(row, columns[position])

    def down(self, rows: Sequence[int], column: int, position: int) -> str:
        return self.cell(rows[position], column)


class MergedCells(NamedTuple):
    """Merged cells: the first and last row numbers, and the first and last columns."""

    top: int
    bottom: int
    left: int
    right: int


class Sheet(NamedTuple):
    """`remarks` are the place and text of comments, text boxes and page headers.

    `cautions` are the code and message of each notice to give if the sheet's figures are used.
    """

    locator: Locator
    rows: list[Row]
    delimiter: str = ""
    merged: Sequence[MergedCells] = ()
    remarks: Sequence[tuple[str, str]] = ()
    cautions: Sequence[tuple[str, str]] = ()


def letters(column: int) -> str:
    higher, last = divmod(column, 26)
    return (letters(higher - 1) if higher else "") + chr(ord("A") + last)
