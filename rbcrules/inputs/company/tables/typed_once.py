"""Gives a company, year or page that was typed once for several rows or columns to each."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

from rbcrules.inputs.company.amounts import as_text, is_blank
from rbcrules.inputs.company.blocks import Block
from rbcrules.inputs.company.faults import Faults, quoted
from rbcrules.inputs.company.sheets import Locator, Row
from rbcrules.rules.model.notice import Notice


def fill_blocks(blocks: Sequence[Block], faults: Faults, *, year_first: bool) -> None:
    """Fills in the identity of the rows of a wide table, or of columns that stand side by side."""
    given = [{e.name: e for e in block.identity if not is_blank(e.value)} for block in blocks]
    columns = {
        role: [as_text(entries[role].value) if role in entries else "" for entries in given]
        for role in sorted({role for entries in given for role in entries})
    }
    for role, sources in _sources(columns, year_first=year_first, one_each=True).items():
        for at, (block, source) in enumerate(zip(blocks, sources, strict=True)):
            if source != at:
                block.identity.append(given[source][role])
                block.notices.append(_taken(role, columns[role][source], block.place, faults))
            elif role == "year" and role not in given[at]:
                message = "No year is given here, though the table gives one for others."
                block.notices.append(faults.notice("year-missing", block.place, message))


def fill_rows(
    rows: Sequence[Row],
    identity: Mapping[str, int],
    values: Sequence[int],
    locator: Locator,
    faults: Faults,
) -> tuple[list[Row], dict[int, Notice]]:
    """The rows of a long table with their `identity` columns filled, and notices by row number."""
    if all(row.text(at) for row in rows for at in identity.values()):
        return list(rows), {}
    used = [row for row in rows if any(map(row.text, (*values, *identity.values())))]
    columns = {role: [row.text(at) for row in used] for role, at in identity.items()}
    year_first = identity.get("year") == min(identity.values())
    notices = {}
    for role, sources in _sources(columns, year_first=year_first, one_each=False).items():
        # Where the column holds one value, the rows could be no one else's.
        is_a_choice = any(sources)
        for at, source in enumerate(sources):
            if source != at:
                used[at] = _with(used[at], identity[role], used[source].cell(identity[role]))
                if is_a_choice:
                    place = locator.row(used[at].number)
                    notices[used[at].number] = _taken(role, columns[role][source], place, faults)
    return used, notices


def fill_page(rows: Sequence[Row], roles: Mapping[str, int]) -> list[Row]:
    """A line with no page is on the page last named."""
    if "page" not in roles or "line" not in roles:
        return list(rows)
    filled, page = [], ""
    for row in rows:
        page = row.text(roles["page"]) or page
        is_lacking = row.text(roles["line"]) and not row.text(roles["page"])
        filled.append(_with(row, roles["page"], page) if is_lacking else row)
    return filled


def _with(row: Row, column: int, value: object) -> Row:
    cells = [*row.cells, *[None] * (column + 1 - len(row.cells))]
    cells[column] = value
    return Row(row.number, cells)


def _taken(role: str, text: str, place: str, faults: Faults) -> Notice:
    message = f"The {role} is blank, and was taken to be {quoted(text)}, the last one given."
    return faults.notice("filled-down", place, message)


def _sources(
    columns: Mapping[str, Sequence[str]], *, year_first: bool, one_each: bool
) -> dict[str, list[int]]:
    """For `company`, `naic_code` and `year`, the position that each row takes its value from.

    `columns` has each one's text, row by row. A blank takes the value before it only where that
    column never repeats itself. `year_first` is for a table whose years are named before its
    companies, and `one_each` for one in which every row is another company or year.
    """
    count = max(map(len, columns.values()), default=0)
    years = columns.get("year", [""] * count)
    names = {role: texts for role, texts in columns.items() if role != "year"}
    sources = {role: list(range(count)) for role in columns}
    for role, texts in names.items():
        if _is_typed_once(texts):
            for at in range(1, count):
                is_same = all(
                    not other[at] or other[at] == other[sources[role][at - 1]]
                    for other in names.values()
                )
                # Without a year of its own, a nameless row of a wide table may be a total.
                if not texts[at] and is_same and (years[at] or not one_each):
                    sources[role][at] = sources[role][at - 1]
    owners = [
        tuple(texts[sources[role][at]] for role, texts in names.items()) for at in range(count)
    ]
    heads_companies = (year_first or _one_year_each(owners, years)) and _is_typed_once(years)
    by_owner = [(*owner, year) if year else () for owner, year in zip(owners, years, strict=True)]
    if heads_companies or _is_typed_once(by_owner):
        for at in range(1, count):
            if not years[at] and (heads_companies or owners[at] == owners[at - 1]):
                sources["year"][at] = sources["year"][at - 1]
    return sources


def _is_typed_once(values: Sequence[object]) -> bool:
    """A lone blank after rows that each have their own value is an omission, not a pattern."""
    if len(values) < 2 or not values[0] or any(a and a == b for a, b in pairwise(values)):
        return False
    return not values[1] or sum(not value for value in values) > 1


def _one_year_each(owners: Sequence[object], years: Sequence[str]) -> bool:
    """Whether the years head groups of companies: no company has two years in a row."""
    runs: dict[int, set[str]] = defaultdict(set)
    run = 0
    for at, year in enumerate(years):
        run += at > 0 and owners[at] != owners[at - 1]
        runs[run] |= {year} - {""}
    return all(len(found) < 2 for found in runs.values())
