"""Finds a schedule's header and rows in a sheet."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from rbcrules.common.regex import regex
from rbcrules.inputs.company import limits
from rbcrules.inputs.company.amounts import looks_like_amount
from rbcrules.inputs.company.blocks import Contents
from rbcrules.inputs.company.faults import Faults
from rbcrules.inputs.company.headings import role_of
from rbcrules.inputs.company.names import FieldType, Vocabulary
from rbcrules.inputs.company.schedules.columns import field_named, fields_named, match_columns
from rbcrules.inputs.company.schedules.table import ScheduleTable
from rbcrules.inputs.company.sheets import Row, Sheet
from rbcrules.inputs.company.titles_and_footnotes import refuse_strays, split_off_remarks

_OF_NUMBERS = "0123456789,.$-() "
_HEADER_WITHIN = 100
_DIGITS = regex(r"\d+")
# Words that make the heading beneath them, such as Value, another measure than the one wanted.
_OTHER_MEASURE = regex(r"\b(?:par|fair|market|face|cost|prior|previous|change|gaap)\b", re.I)


def read_schedule(
    sheet: Sheet,
    schedule: str,
    contents: Contents,
    vocabulary: Vocabulary,
    faults: Faults,
    *,
    is_own: bool = False,
) -> None:
    """Adds the sheet's table and titles to `contents`. It `is_own` as a company file's sheet."""
    types, large = vocabulary.schedules[schedule], schedule in vocabulary.large
    locator, rows = sheet.locator, sheet.rows
    if (found := _find_header(rows, types)) is None:
        remedy = f"Head the columns with its fields: {', '.join(types)}."
        faults.add(locator.place, f"No header of {schedule} was found", remedy)
        return
    last, headings = found
    header, titles = rows[last], list(rows[:last])
    # A report that is printed on several pages repeats its header.
    body = [row for row in rows[last + 1 :] if row.cells != header.cells]
    skipped: list[int] = []
    if large:
        limits.enforce(len(body), limits.EXPORT_ROWS, "rows")
        body, skipped = _without_page_headers(body, rows[: last + 1])
        if sheet.delimiter:
            _refuse_long_rows(sheet._replace(rows=body), len(headings), faults)
    else:
        used = [column for column, heading in enumerate(headings) if heading]
        refuse_strays(sheet._replace(rows=body), header, used, faults)
        body, remarks = split_off_remarks(header, body)
        titles += remarks
    columns = match_columns(headings, body, types, large=large)
    table = ScheduleTable(
        schedule, types, large, headings, columns, body, locator.place, locator, skipped
    )
    table.is_export = not is_own or any(h and not field_named(h, types) for h in headings)
    contents.tables.append(table)
    contents.titles[locator.place] = locator.name
    for row in titles:
        contents.titles |= {locator.cell(row.number, at): row.text(at) for at in row.filled()}
    for name in table.of_kind("amount"):
        contents.titles |= {locator.cell(header.number, at): headings[at] for at in columns[name]}


def export_in(sheet: Sheet, vocabulary: Vocabulary) -> str | None:
    """The large schedule that a sheet holds, to judge by its headings alone."""
    for schedule in sorted(vocabulary.large):
        if len(distinctive_fields(sheet, vocabulary.schedules[schedule])) > 1:
            return schedule
    return None


def distinctive_fields(sheet: Sheet, types: Mapping[str, FieldType]) -> set[str]:
    """The fields in a sheet's header. None, if all their headings could be a company file's."""
    _, headings = _find_header(sheet.rows, types) or (0, [])
    named = {text: name for text in headings if (name := field_named(text, types))}
    return set() if all(map(role_of, named)) else set(named.values())


def _find_header(
    rows: Sequence[Row], types: Mapping[str, FieldType]
) -> tuple[int, list[str]] | None:
    """The position of the header's last row, and the headings. It names the most fields."""

    def count(headings: Sequence[str]) -> int:
        return len({name for name, _ in fields_named(headings, types)} - {""})

    top = rows[:_HEADER_WITHIN]
    counts = [
        count([c for c in row.cells if isinstance(c, str) and c.strip(_OF_NUMBERS)]) for row in top
    ]
    if not any(counts):
        return None
    at = counts.index(max(counts))
    headings = _stacked(Row(0, ()), rows[at], types)
    if at and _are_stacked(rows[at - 1], rows[at]):
        headings = _stacked(rows[at - 1], rows[at], types)
    if at + 1 < len(rows) and _are_stacked(rows[at], rows[at + 1]):
        lower = _stacked(rows[at], rows[at + 1], types)
        if count(lower) > count(headings):
            return at + 1, lower
    return at, headings


def _are_stacked(upper: Row, lower: Row) -> bool:
    """Whether two rows could be one header, written on two lines."""
    return (
        lower.number == upper.number + 1
        and min(len(upper.filled()), len(lower.filled())) > 1
        and not any(map(looks_like_amount, (*upper.cells, *lower.cells)))
    )


def _stacked(upper: Row, lower: Row, types: Mapping[str, FieldType]) -> list[str]:
    def heading(above: str, below: str) -> str:
        joined = f"{above} {below}".strip()
        is_amount = (name := field_named(below, types)) and types[name].kind == "amount"
        is_another = is_amount and len(above.split()) < 3 and _OTHER_MEASURE.search(above)
        return joined if is_another or not below or field_named(joined, types) else below

    width = max(len(upper.cells), len(lower.cells))
    return [heading(upper.text(column), lower.text(column)) for column in range(width)]


def _without_page_headers(body: list[Row], top: Sequence[Row]) -> tuple[list[Row], list[int]]:
    """Leaves out titles that are repeated with another page number, and a row of column numbers."""

    def pattern(row: Row) -> tuple[str, ...]:
        return tuple(_DIGITS.sub("0", row.text(column)) for column in row.filled())

    def start(row: Row) -> str:
        return str(next(filter(None, row.cells), ""))[:4]

    repeated = [row for row in top if not any(map(looks_like_amount, row.cells))]
    patterns, starts = set(map(pattern, repeated)), set(map(start, repeated))
    numbering = [row.cells for row in (*top, *body[:1]) if _numbers_the_columns(row)]
    skipped = {
        row.number
        for row in body
        if row.cells in numbering or (start(row) in starts and pattern(row) in patterns)
    }
    return [row for row in body if row.number not in skipped], sorted(skipped)


def _numbers_the_columns(row: Row) -> bool:
    numbers = [row.text(column).strip("()-") for column in row.filled()]
    return len(numbers) > 2 and numbers == [str(n + 1) for n in range(len(numbers))]


def _refuse_long_rows(body: Sheet, width: int, faults: Faults) -> None:
    """A delimiter inside a name or an amount moves the rest of the row into the wrong columns."""
    lengths = Counter(len(row.cells) for row in body.rows)
    usual = max(width, *(length for length, _ in lengths.most_common(1)), 0)
    for row in body.rows:
        if len(row.cells) > width and (len(row.cells) > usual or row.filled()[-1] >= width):
            cause = f"The row has {len(row.cells)} cells, and the header has {width}"
            remedy = f'Put any name or amount that holds a "{body.delimiter}" in quotes.'
            faults.add(body.locator.row(row.number), cause, remedy)
