"""Decides which sheets of a file hold which schedule."""

from collections.abc import Sequence

from rbcrules.errors import refusal
from rbcrules.inputs.company.blocks import Contents
from rbcrules.inputs.company.faults import Faults, quoted, within
from rbcrules.inputs.company.names import Vocabulary
from rbcrules.inputs.company.schedules.columns import field_named
from rbcrules.inputs.company.schedules.sheets import distinctive_fields, export_in, read_schedule
from rbcrules.inputs.company.sheets import Sheet
from rbcrules.rules.model.notice import Notice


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
        return []
    others = []
    for sheet in sheets:
        if held := vocabulary.schedule_named(sheet.locator.name) or export_in(sheet, vocabulary):
            read_schedule(sheet, held, contents, vocabulary, faults)
        else:
            others.append(sheet)
    for name in vocabulary.large:
        places = [table.place for table in contents.tables if table.schedule == name and table.rows]
        if len(places) > 1:
            remedy = (
                "Put the rows on one sheet. To have a sheet skipped, begin its name with Notes."
            )
            faults.add(places[1], f"There are {name} on {places[0]} too", remedy)
    return others


def is_field(text: str, vocabulary: Vocabulary) -> bool:
    return any(field_named(text, types) for types in vocabulary.schedules.values())


def _holding(
    schedule: str,
    sheets: Sequence[Sheet],
    contents: Contents,
    vocabulary: Vocabulary,
    faults: Faults,
) -> Sequence[Sheet]:
    """The sheet named for a schedule. Else every sheet, or an export's one with the most fields."""
    if not sheets:
        raise refusal("The file is empty", f"Enter the {schedule} and save it.")
    named = [s for s in sheets if vocabulary.schedule_named(s.locator.name) == schedule]
    if named or schedule not in vocabulary.large or len(sheets) == 1:
        return named or sheets
    counts = [len(distinctive_fields(sheet, vocabulary.schedules[schedule])) for sheet in sheets]
    best = [sheet for sheet, count in zip(sheets, counts, strict=True) if count == max(counts)]
    if max(counts) and len(best) > 1:
        names = " and ".join(quoted(sheet.locator.name) for sheet in best)
        remedy = f"Put all the rows on one sheet, and name it {schedule}."
        raise refusal(f"The sheets {names} could each be the {schedule}", remedy)
    others = ", ".join(quoted(sheet.locator.name) for sheet in sheets if sheet is not best[0])
    message = f"{within(faults.source, best[0].locator.place)} was read, and not {others}."
    could_hold_rows = sorted(counts)[-2] > 1
    contents.notices.append(
        Notice("sheet-ignored", message, "warning" if could_hold_rows else "background")
    )
    return best[:1]
