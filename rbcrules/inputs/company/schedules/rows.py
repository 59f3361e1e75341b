"""Reads the values of a schedule's table, a column at a time."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from rbcrules.errors import CompanyError
from rbcrules.inputs.company.amounts import is_blank, parse_text
from rbcrules.inputs.company.faults import quoted, within
from rbcrules.inputs.company.headings import IDENTITY, role_of
from rbcrules.inputs.company.names import FieldType
from rbcrules.inputs.company.record import ScheduleRow
from rbcrules.inputs.company.schedules.runs import Stretch
from rbcrules.inputs.company.schedules.securities import parse_cusip, parse_designation
from rbcrules.inputs.company.schedules.subtotals import Subtotal, sort_rows
from rbcrules.inputs.company.schedules.table import ScheduleTable, rows_named
from rbcrules.inputs.company.values import ValueParser, parse_choice

FieldValue = float | bool | str
_UNITS = {"amount": "dollars", "number": "factor", "flag": "flag"}
_SAME_FAULT_SHOWN = 5


class ReadTable(NamedTuple):
    """`rows` has the values of `table.rows`, from which totals and rows of text have been taken.

    `matches` describes the rows that were counted though others add up to them, and `is_doubtful`
    says that some are as likely totals as not.
    """

    table: ScheduleTable
    rows: list[ScheduleRow]
    subtotals: Sequence[Subtotal] = ()
    matches: Sequence[str] = ()
    is_doubtful: bool = False


def read_rows(table: ScheduleTable, parser: ValueParser) -> ReadTable:
    """What is wrong goes to `parser.faults`, by row and column."""
    if not table.rows or not _has_its_columns(table, parser):
        table.rows = []
        return ReadTable(table, [])
    read = _take_out_totals(table, parser)
    fields: list[dict[str, FieldValue]] = [{} for _ in table.rows]
    for name, columns in table.columns.items():
        field = table.types[name]
        groups = [columns] if field.kind == "designation" else [[column] for column in columns]
        for group in groups:
            values = _read_column(table, group, field, parser)
            for row, found, value in zip(table.rows, fields, values, strict=True):
                if value is not None and found.setdefault(name, value) != value:
                    cause = f"{name} is given twice, first under {table.column_name(columns[0])}"
                    remedy = "Keep one, or give the other a heading that is not read."
                    parser.faults.add(table.cell_at(row.number, group[0]), cause, remedy)
                    break
    prefix = within(parser.faults.source, table.row_prefix)
    pairs = list(zip(table.rows, fields, strict=True))
    table.skipped = sorted([*table.skipped, *(row.number for row, found in pairs if not found)])
    table.rows = [row for row, found in pairs if found]
    rows = [ScheduleRow(found, f"{prefix}{row.number}") for row, found in pairs if found]
    return read._replace(rows=rows)


def unread_columns(table: ScheduleTable) -> list[int]:
    """The columns that have a heading and belong to no field."""
    read = {column for columns in table.columns.values() for column in columns}
    return [at for at, heading in enumerate(table.headings) if heading and at not in read]


def _has_its_columns(table: ScheduleTable, parser: ValueParser) -> bool:
    """An export must have its designation and an amount. Any other table must have nothing else."""
    faults, types = parser.faults, table.types
    if not table.large:
        for column in unread_columns(table):
            heading = table.headings[column]
            filled = (row for row in table.rows if not is_blank(row.cell(column)))
            if role_of(heading) not in (*IDENTITY, "notes") and (row := next(filled, None)):
                remedy = faults.nearest(heading, types, f"They are {', '.join(types)}.")
                cause = f"{quoted(heading)} is not a field of {table.schedule}"
                faults.add(table.cell_at(row.number, column), cause, remedy)
        return True
    lacking = [
        next(name for name in types if types[name].kind == kind)
        for kind in ("designation", "amount")
        if not table.of_kind(kind) and any(field.kind == kind for field in types.values())
    ]
    for name in lacking:
        names = " or ".join(map(quoted, (name, *types[name].aliases[:2])))
        remedy = f"Head that column {names}. Columns under other headings are not read."
        faults.add(table.place, f"No column gives the {name} of the {table.schedule}", remedy)
    return not lacking


def _take_out_totals(table: ScheduleTable, parser: ValueParser) -> ReadTable:
    """Leaves only entries in the table. A row of an export that may be either is refused."""
    found = sort_rows(table, lambda: _amounts(table, parser), parser.scale)
    is_refused = bool(found.doubtful) and table.is_export
    for run in found.doubtful[:_SAME_FAULT_SHOWN] if is_refused else ():
        more = len(found.doubtful) - _SAME_FAULT_SHOWN
        cause = f"The row {_match(table, run)}, so it may be a total or an entry of its own"
        if more > 0 and run is found.doubtful[_SAME_FAULT_SHOWN - 1]:
            cause += f". So may {more:,} more of the rows below"
        remedy = "Delete it if it is a total. If not, " + (
            "give it a CUSIP or lot number of its own, or join it to its bond's other lots."
            if table.large
            else "move it away from those rows."
        )
        parser.faults.add(table.row_at(table.rows[run.at].number), cause, remedy)
    matches = [
        f"row {table.rows[run.at].number} {_match(table, run)}"
        for run in found.doubtful or found.chance
    ]
    table.skipped = [*table.skipped, *(table.rows[at].number for at in found.text)]
    out = found.totals.keys() | found.text
    table.rows = [row for at, row in enumerate(table.rows) if at not in out]
    return ReadTable(table, [], list(found.totals.values()), matches, bool(found.doubtful))


def _amounts(table: ScheduleTable, parser: ValueParser) -> list[float]:
    amounts = [0.0] * len(table.rows)
    read = _reader(FieldType("amount"), parser)
    for name in table.of_kind("amount"):
        first, *others = map(table.cells, table.columns[name])
        for at, cell in enumerate(first):
            for other in others:
                cell = other[at] if is_blank(cell) else cell
            try:
                amounts[at] += float(read(cell) or 0)
            except CompanyError:
                continue  # In a row that is kept, it is refused when its column is read.
    return amounts


def _match(table: ScheduleTable, run: Stretch) -> str:
    """As `equals the sum of rows 2, 3`, with any column of words that sets the row apart."""
    own, rows = table.rows[run.at], [table.rows[at] for at in run.rows()]
    said = f"equals {'the sum of ' * (run.size > 1)}{rows_named([row.number for row in rows])}"
    for column in unread_columns(table):
        text = own.text(column)
        if text[:1].isalpha() and all(row.text(column) != text for row in rows):
            return f"{said}, and has {quoted(text)} under {quoted(table.headings[column])}"
    return said


def _read_column(
    table: ScheduleTable, columns: Sequence[int], field: FieldType, parser: ValueParser
) -> list[FieldValue | None]:
    """A value a row, or None for a blank. Only a designation has more than one column."""
    read = _reader(field, parser)
    cells: Sequence[Any] = table.cells(columns[0])
    if field.kind == "designation":
        cells = list(zip(*(map(_hashable, table.cells(at)) for at in columns), strict=True))
    values: list[FieldValue | None] = []
    known: dict[object, FieldValue | None] = {}
    wrong: list[tuple[int, str, str]] = []
    for row, cell in zip(table.rows, cells, strict=True):
        try:
            if type(cell) is not str and field.kind != "designation":
                value = read(cell)
            elif cell in known:
                value = known[cell]
            else:
                value = known[cell] = read(cell)
        except CompanyError as error:
            wrong.append((row.number, *error.faults[0][1:]))
            value = None
        values.append(value)
    counts, shown = Counter(cause for _, cause, _ in wrong), Counter[str]()
    for number, cause, remedy in wrong:
        shown[cause] += 1
        more = counts[cause] - _SAME_FAULT_SHOWN if shown[cause] == _SAME_FAULT_SHOWN else 0
        if shown[cause] <= _SAME_FAULT_SHOWN:
            said = f"{cause}, here and in {more:,} more of the rows below" if more > 0 else cause
            parser.faults.add(table.cell_at(number, columns[0]), said, remedy)
    return values


def _hashable(cell: object) -> object:
    return cell if cell is None or cell != cell or type(cell) is str else str(cell)


def _reader(field: FieldType, parser: ValueParser) -> Callable[[Any], FieldValue | None]:
    kind, scale = field.kind, parser.scale

    def read(cell: Any) -> FieldValue | None:
        if kind == "designation":
            return parse_designation(cell, field.choices)
        if kind == "amount" and type(cell) is str and len(cell) < 10 and cell.isdecimal():
            return float(cell) * scale
        if is_blank(cell):
            return None
        if kind == "cusip":
            return parse_cusip(cell)
        if kind == "choice":
            return parse_choice(cell, field.choices)
        if kind == "text":
            return parse_text(cell)
        return parser.value(cell, _UNITS[kind])

    return read
