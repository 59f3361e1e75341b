"""Reads workbooks and delimited text, a sheet at a time."""

from rbcrules.errors import Advice, refusal
from rbcrules.inputs.company.blocks import Contents
from rbcrules.inputs.company.delimited import read_delimited
from rbcrules.inputs.company.faults import Faults
from rbcrules.inputs.company.headings import names_a_cell, role_of
from rbcrules.inputs.company.names import Vocabulary
from rbcrules.inputs.company.schedules.workbooks import is_field, read_schedule_sheets
from rbcrules.inputs.company.sheets import Sheet
from rbcrules.inputs.company.statements import origins_in
from rbcrules.inputs.company.tables.sheet import read_sheet
from rbcrules.inputs.company.tables.sheet_names import tell_sheets_apart, without_notes


def read_tabular(
    data: bytes | str, schedule: str | None, vocabulary: Vocabulary, faults: Faults
) -> Contents:
    """`data` is a workbook or a CSV's text. With `schedule`, it holds only that schedule's rows."""
    contents = Contents()
    if isinstance(data, bytes):
        from rbcrules.inputs.company.workbook import read_workbook

        sheets = read_workbook(data)
        _refuse_our_output({sheet.locator.name for sheet in sheets})
        sheets = without_notes(sheets, contents, vocabulary, faults)
    else:
        sheets = [read_delimited(data, lambda text: _is_name(text, vocabulary))]
        contents.semicolons = sheets[0].delimiter == ";"
    _read_sheets(sheets, schedule, contents, vocabulary, faults)
    return contents


def _read_sheets(
    sheets: list[Sheet],
    schedule: str | None,
    contents: Contents,
    vocabulary: Vocabulary,
    faults: Faults,
) -> None:
    others = read_schedule_sheets(sheets, schedule, contents, vocabulary, faults)
    blocks = {sheet.locator: read_sheet(sheet, contents, vocabulary, faults) for sheet in others}
    tell_sheets_apart(blocks, vocabulary, faults)
    for sheet in others:
        contents.origins.update(origins_in(sheet, "," if contents.semicolons else "."))
    used = {table.locator for table in contents.tables if table.rows}
    used |= {locator for locator, found in blocks.items() if found}
    for sheet in sheets:
        for code, message in sheet.cautions if sheet.locator in used else ():
            contents.notices.append(faults.notice(code, sheet.locator.place, message))


def _refuse_our_output(sheets: set[str]) -> None:
    if {"Summary", "Inputs", "Factors"} <= sheets or {"Summary", "Notices", "Lines"} <= sheets:
        blank = Advice("one from `rbcrules template`", "a-template")
        remedy = "Name the file that it was made from, or fill in " + blank + "."
        raise refusal("This workbook holds results from rbcrules, not a company's inputs", remedy)


def _is_name(text: str, vocabulary: Vocabulary) -> bool:
    return bool(role_of(text)) or names_a_cell(text, vocabulary) or is_field(text, vocabulary)
