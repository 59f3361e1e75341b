"""Matches the lines printed on a table's pages to its layout, and checks their totals."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from rbcrules.common.regex import regex
from rbcrules.errors import CompanyError, Fault, refusal
from rbcrules.inputs.statement.layout import Expected, Layout, variants
from rbcrules.inputs.statement.lines import BY_HAND, UNRECOGNISED, Line
from rbcrules.inputs.statement.pages import squashed

# Each line is rounded by itself, so a total may be out by a dollar a line, and at least this.
ROUNDING = 5
MISSING_PAGE = (
    "If a page is missing or was altered, get the statement as it was filed. Otherwise enter "
    + BY_HAND
    + "."
)
_TERM = regex(r"([+-]?) ?([\w.]+)(?: to ([\d.]+))?")

Matched = dict[Expected, Line]


class WrongTotalError(CompanyError):
    """A printed total differs from the sum of its lines."""


def read_table(table: Layout, printed: Sequence[Line], year: int, *, has_none: bool) -> Matched:
    """The printed line for each line of the layout, under the first layout that fits.

    With `has_none`, a page stamped NONE stands for some of the table, so lines may be missing.
    """
    errors = []
    for layout in variants(table.id, year):
        try:
            matched = _match(layout, printed, year)
            if not has_none:
                _check_present(layout, matched, printed, year)
            _check_columns(layout, matched, year)
            _check_totals(layout, matched, printed)
        except CompanyError as error:
            errors.append(error)
        else:
            return matched
    raise type(errors[0])(errors[0].faults[0].within(table.name))


def _match(table: Layout, printed: Sequence[Line], year: int) -> Matched:
    """Lines are taken in order. Each needs its caption, and its number or its turn."""
    matched: Matched = {}
    position = shift = 0
    places = defaultdict(list)
    for place, row in enumerate(table.lines):
        places[_parts(row.number)].append(place)
    for line in printed:
        caption = squashed(line.caption)
        same = places[_parts(line.number, shift)]
        numbered = [at for at in same if table.lines[at].matches(caption)]
        at = next((at for at in numbered if at >= position), None)
        in_turn = table.lines[position : position + 1] if table.renumbered else ()
        if at is None and in_turn and in_turn[0].matches(caption):
            at = position
            (whole, part), (was, old_part) = _parts(line.number), _parts(in_turn[0].number)
            shift = whole - was if part == old_part else 0
        if at is not None:
            matched[table.lines[at]], position = line, at + 1
        elif numbered and (first := matched.get(table.lines[numbered[0]])):
            if first.cells != line.cells:
                cause = f"The line is printed twice with different amounts, first on {first.place}"
                raise refusal(cause, "Give a PDF that holds one statement.", line.place)
        elif table.complete and line.has_amounts:
            cause = f'The layout is not recognised: "{line.caption[:70]}" is no line of {year} here'
            raise refusal(cause, MISSING_PAGE, line.place)
    return matched


def _parts(number: str, shift: int = 0) -> tuple[int, str]:
    """A line's whole number less `shift`, and what follows its point. Letters never move."""
    if number[-1].isalpha():
        return 0, number
    whole, _, part = number.partition(".")
    return int(whole) - shift, part


def _check_present(table: Layout, matched: Matched, printed: Sequence[Line], year: int) -> None:
    """Where every line is known, a total shows that none is lost. Elsewhere each is needed."""
    totals = {total.split()[0] for total in table.totals if "." not in total.split()[0]}
    numbers = {line.number for line in printed}
    for row in table.lines:
        if row.may_be_absent and row.number not in numbers:
            continue
        if row not in matched and (row.number in totals or not table.complete):
            caption = row.caption.split(" / ")[0].replace("*", "...")
            cause = f'The layout is not recognised: line {row.number} of {year}, "{caption}", '
            raise refusal(f"{cause}was not found", MISSING_PAGE, printed[0].page.place)


def _check_columns(table: Layout, matched: Matched, year: int) -> None:
    for row, line in matched.items() if table.columns else ():
        if not line.headings:
            cause = "The layout is not recognised: the columns' numbers were not found"
            raise refusal(cause, UNRECOGNISED, line.page.place)
        for column in (int(feed.column) for feed in row.feeds if feed.column.isdigit()):
            heading = table.columns[column - 1]
            if back := re.fullmatch(r"year(-\d)?", heading):
                heading = str(year + int(back[1] or 0))
            printed = "".join(line.headings[column - 1 : column])
            if column > len(line.headings) or squashed(heading) not in printed:
                cause = f'The layout is not recognised: column {column} is not headed "{heading}"'
                raise refusal(cause, UNRECOGNISED, line.page.place)


def _check_totals(table: Layout, matched: Matched, printed: Sequence[Line]) -> None:
    lines = {} if table.renumbered else {line.number: line for line in reversed(printed)}
    lines |= {row.number: line for row, line in matched.items()}
    for formula in table.totals:
        number, _, parts = formula.partition(" = ")
        for column in table.checked if number in lines else ():
            terms = [sign * lines[part].amount(column) for sign, part in _terms(parts, lines)]
            _tie(table, lines[number], column, terms, f"lines {parts}")
    if table.across:
        total, _, parts = table.across.partition(" = ")
        for line in matched.values():
            if len(line.headings) >= int(total):
                terms = [line.amount(column) for column in parts.split(" + ")]
                _tie(table, line, total, terms, f"columns {parts}")


def _terms(formula: str, lines: Mapping[str, Line]) -> Iterator[tuple[int, str]]:
    """The sign and number of each printed line in a formula such as `1 to 11 + 13 - 14`."""
    for sign, first, last in _TERM.findall(formula):
        for number in lines:
            if number == first or (last and float(first) <= float(number) <= float(last)):
                yield (-1 if sign == "-" else 1), number


def ties(total: float, terms: Sequence[float]) -> bool:
    return abs(total - sum(terms)) <= max(ROUNDING, sum(map(bool, terms)))


def _tie(table: Layout, line: Line, column: str, terms: Sequence[float], parts: str) -> None:
    total = line.amount(column)
    if not ties(total, terms) and abs(total - sum(terms)) > table.tolerance * abs(total):
        cause = f"The printed total is {total:,.0f}, but {parts} come to {sum(terms):,.0f} as read"
        raise WrongTotalError(Fault(f"{line.place}, column {column}", cause, MISSING_PAGE))
