"""Reads the saved values of an XLSX workbook into sheets.

Only the parts that bear on a value are opened, so nothing else in the file can stop the reading.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from io import BytesIO
from xml.etree.ElementTree import Element, ParseError
from zipfile import BadZipFile, ZipFile

from rbcrules.common.display import listed
from rbcrules.errors import CompanyError, refusal
from rbcrules.inputs.company.amounts import looks_like_amount
from rbcrules.inputs.company.files import SAVE_AS_WORKBOOK
from rbcrules.inputs.company.merged import copy_merged
from rbcrules.inputs.company.sheets import Locator, Sheet
from rbcrules.inputs.company.xlsx.archive import FALSE, TRUE, Archive, Link, local_name
from rbcrules.inputs.company.xlsx.cells import CellReader, Cells, merged_ranges
from rbcrules.inputs.company.xlsx.formats import Convert, conversions, struck_styles
from rbcrules.inputs.company.xlsx.strings import remarks_of, shared_strings, unescaped

_OTHER_KINDS = {
    "xl/workbook.bin": "a binary workbook (.xlsb)",
    "content.xml": "an OpenDocument file",
    "index/document.iwa": "an Apple Numbers file",
    "word/document.xml": "a Word document",
}
_SPREADSHEETS = ("office", "wps", "numbers", "gnumeric", "zoho", "online")


def read_workbook(data: bytes) -> list[Sheet]:
    """The sheets that hold anything. Text that is merged down several rows stands in each."""
    try:
        with ZipFile(BytesIO(data)) as file:
            return [sheet for sheet in _sheets(Archive(file)) if sheet.rows or sheet.remarks]
    except (CompanyError, MemoryError):
        raise
    except Exception as error:  # Damage surfaces as almost any exception of zipfile, zlib or expat.
        cause = "The workbook is damaged, or is not an .xlsx workbook"
        raise refusal(cause, SAVE_AS_WORKBOOK) from error


def _sheets(archive: Archive) -> Iterator[Sheet]:
    for part, kind in _OTHER_KINDS.items():
        if part in archive:
            raise refusal(f"This is {kind}, which cannot be read", SAVE_AS_WORKBOOK)
    part = _part(archive.links(""), "officedocument", "xl/workbook.xml")
    *elements, _ = archive.stream(part, "workbook")
    book = {local_name(element.tag): element for element in elements}
    links, calculation = archive.links(part), book.get("calcPr", Element(""))
    strings = _part(links, "sharedstrings", "xl/sharedstrings.xml")
    formats: Mapping[str, Convert] = {}
    struck: set[str] = set()
    with suppress(KeyError, ParseError, BadZipFile):
        from_1904 = book.get("workbookPr", Element("")).get("date1904") in TRUE
        styles = _part(links, "styles", "xl/styles.xml")
        formats = conversions(archive, styles, from_1904=from_1904)
        struck = struck_styles(archive, styles)
    reader = CellReader(
        shared_strings(archive, strings) if strings in archive else [],
        formats,
        struck,
        never_calculated=calculation.get("fullCalcOnLoad") in TRUE,
        maybe_never=not _shows_calculation(archive),
    )
    for entry in book["sheets"]:
        link = links.get(next((id_ for key, id_ in entry.items() if key.endswith("}id")), ""))
        # A chart or a macro is listed as a sheet too, and an old macro has no part.
        if link is None and entry.get("state") == "veryHidden":
            continue
        if link is None:
            raise KeyError(entry.get("name"))
        if link.kind == "worksheet":
            cells = reader.read(archive, link.part)
            merged = merged_ranges(cells.rest)
            down = [each for each in merged if each.bottom > each.top]
            yield Sheet(
                Locator(unescaped(entry.get("name", ""))),
                copy_merged(cells.rows, down, _is_text, across=False),
                merged=merged,
                remarks=tuple(remarks_of(archive, link.part, cells.rest)),
                cautions=tuple(_cautions(entry, cells, calculation)),
            )


def _shows_calculation(archive: Archive) -> bool:
    """Whether the workbook's maker calculates. Libraries sign as Excel, but leave no chain."""
    if "xl/calcchain.xml" not in archive:
        with suppress(KeyError, ValueError, ParseError, BadZipFile):
            maker = archive.tree("docprops/app.xml").findtext("{*}Application", "")
            return not maker or any(name in maker.casefold() for name in _SPREADSHEETS)
    return True


def _part(links: Mapping[str, Link], kind: str, usual: str) -> str:
    return next((link.part for link in links.values() if link.kind == kind), usual)


def _is_text(value: object) -> bool:
    return isinstance(value, str) and not looks_like_amount(value)


def _cautions(entry: Element, cells: Cells, calculation: Element) -> Iterator[tuple[str, str]]:
    is_manual = calculation.get("calcMode") == "manual"
    if cells.formulas and (is_manual or calculation.get("calcCompleted") in FALSE):
        state = "is set to manual calculation" if is_manual else "was saved while calculating"
        yield (
            "stale-formulas",
            f"The workbook {state}, so formulas such as that in cell {cells.formulas[0]} may hold "
            "old values. Press F9 in Excel and save it.",
        )
    if cells.linked:
        yield (
            "stale-formulas",
            f"Formulas such as that in cell {cells.linked[0]} take their values from another "
            "workbook, as it was when the links were last updated.",
        )
    if cells.struck:
        which = listed(cells.struck, 3)
        yield "struck-out", f"Cells that are struck through ({which}) were read like any others."
    if cells.hidden:
        which = listed(cells.hidden, 3)
        yield "hidden-rows", f"Rows that are hidden or filtered out ({which}) were read too."
    if cells.hidden_columns:
        which = listed(cells.hidden_columns, 3)
        yield "hidden-columns", f"Columns that are hidden ({which}) were taken like any others."
    if entry.get("state", "visible") != "visible":
        yield "hidden-sheet", "The sheet is hidden, and its figures were read."
