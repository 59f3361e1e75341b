"""What a user should know of how a schedule was read: the columns used and the rows left out."""

from collections.abc import Iterator, Sequence

from rbcrules.common.display import counted
from rbcrules.inputs.company.faults import quoted, within
from rbcrules.inputs.company.headings import IDENTITY, role_of
from rbcrules.inputs.company.names import squash
from rbcrules.inputs.company.record import ScheduleRow
from rbcrules.inputs.company.schedules.mixtures import mixed_rows, repeated_rows
from rbcrules.inputs.company.schedules.owners import distinct
from rbcrules.inputs.company.schedules.rows import ReadTable, unread_columns
from rbcrules.inputs.company.schedules.securities import is_scientific
from rbcrules.inputs.company.schedules.table import ScheduleTable, rows_named
from rbcrules.inputs.company.units import SCALES
from rbcrules.inputs.company.values import ValueParser
from rbcrules.rules.model.notice import Notice, Severity

# A column of owners has few names for its rows; a column of issuers or maturities has many.
_FEW = {"company": 25, "naic_code": 25, "year": 3}


def rows_read(table: ScheduleTable, rows: Sequence[ScheduleRow], parser: ValueParser) -> Notice:
    """How many of an export's rows one company got, what they add up to, and from which columns."""
    read = f"{counted(len(rows), 'row')} of {table.schedule}"
    said, totals = [f"{_where(table, parser)}: {read} read."], []
    for name in table.of_kind("amount"):
        total = sum(float(row.fields.get(name, 0)) for row in rows)
        heading = quoted(table.headings[table.columns[name][0]])
        totals.append(f", total {name} {total:,.0f}")
        said.append(f"The {name} is taken from {heading}, and adds up to {total:,.0f}.")
    if parser.scale != 1:
        unit = next(name for name, scale in SCALES.items() if scale == parser.scale)
        said.append(f"Its amounts were taken to be in {unit}, as the company's are.")
    if ignored := unread_columns(table):
        said.append(f"{counted(len(ignored), 'other column')} gave no figure.")
    if table.skipped:
        said.append(f"Left out as headings or notes: {rows_named(table.skipped)}.")
    severity: Severity = "warning" if parser.scale != 1 or table.is_section else "background"
    # Each section's sum is shown, so that neither passes for the whole.
    read += f" on {table.place}" * table.is_section
    in_words = " ".join([f"{read}{''.join(totals)}.", *said[1:]])
    return Notice("schedule-read", " ".join(said), severity, in_words=in_words)


def table_notices(read: ReadTable, owners: Sequence[int], parser: ValueParser) -> Iterator[Notice]:
    """`owners` are the columns that were taken to say whose each row is."""
    table, where = read.table, _where(read.table, parser)
    if read.subtotals:
        yield _subtotals(read, where, parser.scale)
    if read.matches:
        more = f" {len(read.matches) - 3:,} more rows match others." * (len(read.matches) > 3)
        yield Notice(
            "rows-may-be-totals",
            f"{where}: {'; '.join(read.matches[:3])}.{more} All were counted. Remove any that "
            "only restates other rows.",
            "prominent" if read.is_doubtful else "warning",
        )
    if repeats := repeated_rows(read):
        yield Notice(
            "rows-repeated",
            f"{where}: {counted(len(repeats), 'row')} of {table.schedule} repeat"
            f"{'s' * (len(repeats) == 1)} an earlier one in every column "
            f"({rows_named(repeats)}). All were counted. Remove any that were pasted twice.",
            "warning",
        )
    if not table.large:
        return
    for name in table.of_kind("cusip"):
        pairs = zip(table.rows, read.rows, strict=True)
        blank = (row for row, values in pairs if name not in values.fields)
        if lost := [row.number for row in blank if is_scientific(row.cell(table.columns[name][0]))]:
            yield Notice(
                "cusip-lost",
                f"{where}: Excel has turned the CUSIP into a number in {rows_named(lost)}. "
                "The amounts are counted, as rows with no CUSIP. Export the column again as text.",
                "warning",
            )
    for column in unread_columns(table):
        if column not in owners and (doubt := _doubt(table, column)):
            yield Notice("column-ignored", f"{where}: {doubt}", "warning")


def _subtotals(read: ReadTable, where: str, unit: float) -> Notice:
    numbers = [each.number for each in read.subtotals]
    totals = counted(len(numbers), "total or subtotal row")
    said = f"{where}: {totals} left out ({rows_named(numbers)})."
    untied = [each for each in read.subtotals if not each.ties]
    if inferred := [each.number for each in read.subtotals if each.is_inferred]:
        said += f" Check {rows_named(inferred)}, taken for a total because other rows add up to it."
    if not untied and inferred:
        return Notice("subtotal-rows", said, "warning")
    if not untied:
        return Notice("subtotal-rows", f"{said} The rows add up to each.", "background")
    names = read.table.of_kind("amount")
    total = sum(float(row.fields.get(name, 0)) for row in read.rows for name in names)
    largest = max(untied, key=lambda each: each.amount)
    said += f" The rows do not add up to {rows_named([each.number for each in untied])}."
    severity: Severity = "warning"
    if largest.amount > total + unit:
        severity = "prominent"
        said += (
            f" Row {largest.number} shows {largest.amount:,.0f}, and all the rows come to "
            f"{total:,.0f}, so some may be missing."
        )
    else:
        said += f" Row {largest.number} shows {largest.amount:,.0f}. Check that it is a total."
    return Notice("subtotal-rows", said, severity)


def _doubt(table: ScheduleTable, column: int) -> str:
    """Why a column that was not read may have been meant to be."""
    from difflib import get_close_matches

    heading = table.headings[column]
    if (role := role_of(heading)) in IDENTITY:
        count = len(distinct(table, column))
        if 1 < count <= min(_FEW[role], len(table.rows) // 2):
            return (
                f"{quoted(heading)} has {count} different entries, and was not taken to say whose "
                "each row is. If the rows are of several companies or years, keep only this one's."
            )
    if mixture := mixed_rows(table, column):
        return mixture
    missing = {squash(name): name for name in table.types if name not in table.columns}
    for near in get_close_matches(squash(heading[:200]), missing, n=1, cutoff=0.85):
        return f"{quoted(heading)} was not read. If it is the field {missing[near]}, head it so."
    return ""


def _where(table: ScheduleTable, parser: ValueParser) -> str:
    return within(parser.faults.source, table.place) or table.schedule
