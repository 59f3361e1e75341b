"""Reads an annual statement: finds its tables, checks them, and gathers their amounts."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import BinaryIO

from rbcrules.common.display import plural
from rbcrules.errors import CompanyError, refusal
from rbcrules.inputs.statement import causes, derived
from rbcrules.inputs.statement.layout import YEARS_SEEN, Feed, Layout, tables
from rbcrules.inputs.statement.lines import UNRECOGNISED, Line, lines_of
from rbcrules.inputs.statement.pdf import opened
from rbcrules.inputs.statement.record import Origin, Progress, Statement
from rbcrules.inputs.statement.scanning import Scan
from rbcrules.inputs.statement.tables import Matched, WrongTotalError, read_table
from rbcrules.rules.model.notice import Notice, is_background


def read_pdf(file: BinaryIO, progress: Progress = lambda done, total: None) -> Statement:
    """The statement in an open PDF, or a `CompanyError` with one fault."""
    with opened(file) as pdf:
        scan = Scan(pdf, progress)
        likely, unlikely = scan.in_two_lots()
        scan.look_at(likely)
        if unlikely:
            # Bookmarks may be wrong, so they are believed only if everything is then found.
            with suppress(CompanyError):
                statement = _read(scan, pdf.page_count)
                is_doubted = not all(map(is_background, statement.notices))
                if not is_doubted and all(map(scan.has, tables(statement.year))):
                    progress(pdf.page_count, pdf.page_count)
                    return statement
            scan.look_at(unlikely)
        try:
            statement = _read(scan, pdf.page_count)
        except CompanyError as error:
            pdf.refuse_if_damaged()
            raise causes.explained(error, scan) from None
        needed = [table for table in tables(statement.year).values() if not table.optional]
        if absent := [table.name for table in needed if not scan.has(table.id)]:
            pdf.refuse_if_damaged()
            notices = (*statement.notices, *causes.maybe_pictures(absent, scan))
            return statement._replace(notices=notices)
        return statement


def _read(scan: Scan, page_count: int) -> Statement:
    causes.refuse_if_unreadable(scan, page_count)
    company, year = scan.company_and_year()
    origins: dict[str, Origin] = {}
    notices = []
    for table in (table for table in tables(year).values() if not table.figures):
        try:
            origins = _together([origins, _table_origins(table, scan, year) or {}])
        except CompanyError as error:
            if not table.optional:
                raise
            place, cause, _ = error.faults[0]
            notices.append(Notice("statement", f"Nothing was taken from {place}. {cause}."))
    figures, unread = _figures(scan, year)
    notices += derived.cross_checks(origins)
    if year not in YEARS_SEEN:
        words = (
            f"We have seen no statement for {year}. Each line was matched by its caption and "
            "checked against its total, but hold the amounts against the PDF."
        )
        notices.append(Notice("statement", words, "background"))
    inputs = derived.inputs(origins, figures)
    figures = {name: origin for name, origin in figures.items() if not name.startswith("_")}
    return Statement(company, scan.naic_code, year, inputs, tuple(notices), figures, unread)


def _figures(scan: Scan, year: int) -> tuple[dict[str, Origin], dict[str, str]]:
    """The figures of each table whose parts were all read, and why the others were not."""
    parts: list[tuple[str, dict[str, Origin]]] = []
    unread: dict[str, str] = {}
    for table in (table for table in tables(year).values() if table.figures):
        try:
            if (found := _table_origins(table, scan, year)) is None:
                unread.setdefault(table.whole, "it was not found in the PDF")
            else:
                parts.append((table.whole, found))
        except CompanyError as error:
            is_wrong = isinstance(error, WrongTotalError)
            reason = "it does not add up" if is_wrong else "its layout is not recognised"
            unread.setdefault(table.whole, reason)
    if derived.is_note_32_in_thousands(_together(found for _, found in parts)):
        unread.setdefault("Note 32", "it is not in dollars")
    return _together(found for name, found in parts if name not in unread), unread


def _table_origins(table: Layout, scan: Scan, year: int) -> dict[str, Origin] | None:
    """The amounts that a table feeds, or None if it is absent.

    A line is zero if NONE stands in its place, or if it is one that is left out when empty.
    """
    lines = lines_of(scan.pages(table.id), table)
    # Only a table of several pages can be partly printed and partly NONE.
    has_none = table.id in scan.none and (table.complete or not lines)
    if not lines and not has_none:
        if (pages := scan.pages(table.id)) and not table.figures:
            cause = "The layout is not recognised: no numbered line was found"
            raise refusal(cause, UNRECOGNISED, f"{table.name}, {pages[0].place}")
        return None
    found = dict(_origins(table, read_table(table, lines, year, has_none=has_none)))
    for row in table.lines:
        place = "stamped NONE" if has_none else f"line {row.number}, left out as empty"
        for feed in row.feeds if has_none or row.may_be_absent else ():
            found.setdefault(feed.name, Origin(f"{table.name}, {place}", 0.0))
    return found


def _origins(table: Layout, matched: Matched) -> Iterator[tuple[str, Origin]]:
    """Each amount that a table feeds, as the sum of its lines."""
    fed: dict[str, list[tuple[Line, str, float, str]]] = defaultdict(list)
    for row, line in matched.items():
        for feed in row.feeds:
            if (value := _value(table, line, feed)) is not None:
                fed[feed.name].append((line, feed.column, value, row.judgement))
    for name, parts in fed.items():
        used = [part for part in parts if part[2]] or parts
        judgements = dict.fromkeys(part[3] for part in used if part[2] and part[3])
        place = _place([(line, column) for line, column, *_ in used])
        amount = sum(part[2] for part in used)
        yield name, Origin(f"{table.name}, {place}", amount, " ".join(judgements))


def _value(table: Layout, line: Line, feed: Feed) -> float | None:
    try:
        return line.value(feed.column)
    except CompanyError as error:
        raise type(error)(error.faults[0].within(table.name)) from None


def _place(cells: list[tuple[Line, str]]) -> str:
    """As "page 35 (PDF page 86), lines 71 + 72, column 1"."""

    def named(kind: str, numbers: Iterator[str]) -> str:
        distinct = list(dict.fromkeys(numbers))
        return f"{plural(kind, len(distinct))} {' + '.join(distinct)}"

    pages = " and ".join(dict.fromkeys(line.page.place for line, _ in cells))
    column = named("column", (column for _, column in cells))
    if cells[0][1] == "factor":
        column = "the factor in column 9"
    elif cells[0][1] == "answer":
        column = "the answer"
    elif cells[0][1].startswith("$"):
        column = f"amount {cells[0][1][1:]} inside the caption"
    return f"{pages}, {named('line', (line.number for line, _ in cells))}, {column}"


def _together(found: Iterable[dict[str, Origin]]) -> dict[str, Origin]:
    """The amounts of several tables, added where they have the same name."""
    together: dict[str, Origin] = {}
    for name, origin in (item for origins in found for item in origins.items()):
        together[name] = together[name].plus(origin) if name in together else origin
    return together
