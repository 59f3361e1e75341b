"""A schedule's rows as they were found, before any value is read."""

from collections.abc import Iterator, Mapping, Sequence

from attrs import define

from rbcrules.common.display import plural
from rbcrules.inputs.company.faults import within
from rbcrules.inputs.company.names import FieldType
from rbcrules.inputs.company.sheets import Locator, Row, letters

_ROWS_NAMED = 5


@define(eq=False)
class ScheduleTable:
    """Rows under `headings`. `columns` has the columns that each field may be read from.

    A table from a sheet has a `locator`, and one from a list has none. A `large` table may have
    columns that are no field. `skipped` has the numbers of the rows of text that were left out of
    `rows`. A table `is_export` unless it is written as a company file keeps its own rows.
    It `is_section` where another sheet has the rest of the schedule.
    """

    schedule: str
    types: Mapping[str, FieldType]
    large: bool
    headings: Sequence[str]
    columns: Mapping[str, Sequence[int]]
    rows: Sequence[Row]
    place: str
    locator: Locator | None = None
    skipped: Sequence[int] = ()
    is_export: bool = False
    is_section: bool = False

    def cells(self, column: int) -> list[object]:
        return [cells[column] if column < len(cells) else None for _, cells in self.rows]

    def of_kind(self, *kinds: str) -> list[str]:
        """The fields of these types that have a column."""
        return [name for name in self.columns if self.types[name].kind in kinds]

    def figures(self) -> Iterator[object]:
        """Every cell that should hold an amount or a number."""
        for name in self.of_kind("amount", "number"):
            for column in self.columns[name]:
                yield from self.cells(column)

    @property
    def row_prefix(self) -> str:
        """A row's place, but for its number."""
        return within(self.place, "row ") if self.locator else f"{self.place} row ".lstrip()

    def row_at(self, number: int) -> str:
        return f"{self.row_prefix}{number}"

    def cell_at(self, number: int, column: int) -> str:
        return within(self.row_at(number), self.column_name(column))

    def column_name(self, column: int) -> str:
        heading = " ".join(self.headings[column].split())[:60]
        if not self.locator:
            return heading
        return f"column {letters(column)} ({heading})" if heading else f"column {letters(column)}"


def rows_named(numbers: Sequence[int]) -> str:
    listed = ", ".join(map(str, numbers[:_ROWS_NAMED]))
    more = f" and {len(numbers) - _ROWS_NAMED:,} more" if len(numbers) > _ROWS_NAMED else ""
    return f"{plural('row', len(numbers))} {listed}{more}"
