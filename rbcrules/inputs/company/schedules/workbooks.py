"""Decides which sheets of a file hold which schedule."""

import re
from collections.abc import Sequence

from rbcrules.common.regex import regex
from rbcrules.errors import refusal
from rbcrules.inputs.company.blocks import Contents
from rbcrules.inputs.company.faults import Faults, quoted
from rbcrules.inputs.company.names import Vocabulary
from rbcrules.inputs.company.schedules.columns import field_named
from rbcrules.inputs.company.schedules.securities import cusip_or_blank
from rbcrules.inputs.company.schedules.sheets import distinctive_fields, export_in, read_schedule
from rbcrules.inputs.company.sheets import Sheet
from rbcrules.rules.model.notice import Severity

_SECTIONS = (
    regex(r"sec(?:tion|t)?[\W_]*1(?!\d)|\bico\b|issuer credit", re.IGNORECASE),
    regex(r"sec(?:tion|t)?[\W_]*2(?!\d)|\babs\b|asset.backed", re.IGNORECASE),
)
_SUMMARY = regex(r"summar|pivot|recap|total|by ", re.IGNORECASE)
_CUSIP_LIKE = regex(r"(?:US|CA)?[0-9A-Z]\d\d[0-9A-Z*@#]{3}-?[0-9A-Z*@#]{2}-?\d{1,2}")


def read_schedule_sheets(
    sheets: Sequence[Sheet],
    schedule: str | None,
    contents: Contents,
    vocabulary: Vocabulary,
    faults: Faults,
) -> list[Sheet]:
    """Reads the sheets that hold schedules, and gives back those that hold a company's amounts.

    With `schedule`, the file was given as that schedule's. In a company file, a sheet holds the
    schedule that it is named for, or the export that its headings show.
    """
    if schedule:
        for sheet in _holding(schedule, sheets, contents, vocabulary, faults):
            read_schedule(sheet, schedule, contents, vocabulary, faults)
        _mark_sections(contents)
        return []
    others = []
    for sheet in sheets:
        named = vocabulary.schedule_named(sheet.locator.name)
        if held := named or export_in(sheet, vocabulary):
            read_schedule(sheet, held, contents, vocabulary, faults, is_own=bool(named))
        else:
            others.append(sheet)
    for name in vocabulary.large:
        places = [table.place for table in contents.tables if table.schedule == name and table.rows]
        if len(places) > 1 and not _are_sections(places):
            remedy = (
                "Put the rows on one sheet. To have a sheet skipped, begin its name with Notes."
            )
            faults.add(places[1], f"There are {name} on {places[0]} too", remedy)
    _mark_sections(contents)
    return others


def _mark_sections(contents: Contents) -> None:
    large = [table for table in contents.tables if table.large and table.rows]
    for table in large:
        table.is_section = sum(other.schedule == table.schedule for other in large) > 1


def is_field(text: str, vocabulary: Vocabulary) -> bool:
    return any(field_named(text, types) for types in vocabulary.schedules.values())


def _holding(
    schedule: str,
    sheets: Sequence[Sheet],
    contents: Contents,
    vocabulary: Vocabulary,
    faults: Faults,
) -> Sequence[Sheet]:
    """The sheet named for a schedule, or else every sheet.

    For an export, the fallback is Schedule D's two sections, or the sheet with the most fields.
    """
    if not sheets:
        raise refusal("The file is empty", f"Enter the {schedule} and save it.")
    chosen = [s for s in sheets if vocabulary.schedule_named(s.locator.name) == schedule]
    if schedule not in vocabulary.large or len(sheets) == 1:
        return chosen or sheets
    counts = {s.locator: len(distinctive_fields(s, vocabulary.schedules[schedule])) for s in sheets}
    sections = [s for s in sheets if counts[s.locator] > 1 and _section(s.locator.name)]
    if not chosen and _are_sections([sheet.locator.name for sheet in sections]):
        chosen = sections
    if not chosen:
        most = max(counts.values())
        best = [sheet for sheet in sheets if counts[sheet.locator] == most]
        if most and len(best) > 1:
            remedy = f"Put all the rows on one sheet, and name it {schedule}."
            raise refusal(f"The sheets {_names(best)} could each be the {schedule}", remedy)
        chosen = best[:1]
    if others := [sheet for sheet in sheets if sheet not in chosen]:
        read = {cusip for sheet in chosen for cusip in _cusips(sheet)}
        tables = [sheet for sheet in others if counts[sheet.locator] > 1]
        message = f"{_names(chosen)} was read, and not {_names(others)}."
        severity: Severity = "warning" if tables else "background"
        if left := [s for s in others if _has_other_bonds(s, read, is_table=s in tables)]:
            severity = "prominent"
            message += (
                f" Bonds on {_names(left)} are not in the figures. If they are held, put all the "
                "rows on one sheet."
            )
        contents.notices.append(faults.notice("sheet-ignored", "", message, severity))
    return chosen


def _section(name: str) -> int:
    """1 or 2 for a sheet that is named for that section of Schedule D Part 1, and otherwise 0."""
    return next((n for n, named in enumerate(_SECTIONS, 1) if named.search(name)), 0)


def _are_sections(names: Sequence[str]) -> bool:
    """Whether these are the two sections, of one year and part."""
    others = {tuple(re.findall(r"\d{4}|(?<=part)\W*\d", name.casefold())) for name in names}
    return sorted(map(_section, names)) == [1, 2] and len(others) == 1


def _cusips(sheet: Sheet) -> set[str]:
    cells = (str(cell).strip() for row in sheet.rows for cell in row.cells if type(cell) is str)
    return {cusip_or_blank(cell) for cell in cells if _CUSIP_LIKE.fullmatch(cell)} - {""}


def _has_other_bonds(sheet: Sheet, read: set[str], *, is_table: bool) -> bool:
    if cusips := _cusips(sheet):
        return not cusips <= read
    return is_table and not _SUMMARY.search(sheet.locator.name)


def _names(sheets: Sequence[Sheet]) -> str:
    return " and ".join(quoted(sheet.locator.name) for sheet in sheets)
