"""Reads a sheet's companies, whatever its layout. A sheet of unreadable amounts is refused."""

from rbcrules.inputs.company.amounts import looks_like_amount
from rbcrules.inputs.company.blocks import Block, Contents
from rbcrules.inputs.company.faults import Faults
from rbcrules.inputs.company.layouts import HEADER_WITHIN, find_layout
from rbcrules.inputs.company.names import Vocabulary
from rbcrules.inputs.company.sheets import Sheet
from rbcrules.inputs.company.tables.lists import LongTable
from rbcrules.inputs.company.tables.side_by_side import SideBySideTable
from rbcrules.inputs.company.tables.table import SheetReader
from rbcrules.inputs.company.tables.unit_labels import titles_in
from rbcrules.inputs.company.tables.wide import WideTable

_TABLES: dict[str, type[SheetReader]] = {
    "wide": WideTable,
    "long": LongTable,
    "columns": SideBySideTable,
}


def read_sheet(
    sheet: Sheet, contents: Contents, vocabulary: Vocabulary, faults: Faults
) -> list[Block]:
    """Adds the sheet's blocks and titles to `contents`, and gives back the blocks."""
    if layout := find_layout(sheet.rows, vocabulary):
        blocks = _TABLES[layout.kind](sheet, layout, contents, vocabulary, faults).blocks()
        contents.blocks += blocks
        return blocks
    if sheet.locator.name and not any(looks_like_amount(c) for r in sheet.rows for c in r.cells):
        contents.titles |= titles_in(sheet.rows, sheet.locator)
        return []
    cause = "No header or known name was found"
    remedy = "Head the columns name and value, or with names such as company and c1o."
    if len(sheet.rows) > HEADER_WITHIN:
        cause += f" in the first {HEADER_WITHIN} rows, which is the limit"
        remedy += " Remove the rows above the header."
    if sheet.locator.name:
        remedy += f' To have the sheet skipped, name it "Notes - {sheet.locator.name}".'
    faults.add(sheet.locator.place, cause, remedy)
    return []
