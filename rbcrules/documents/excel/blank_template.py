"""Tells a template with nothing typed in it from one that holds someone's work."""

from collections.abc import Collection, Sequence
from functools import cache
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

from rbcrules.catalog.selection import select
from rbcrules.common.regex import regex
from rbcrules.documents.excel.field_return import WORDING
from rbcrules.documents.excel.sheets import LISTS_SHEET
from rbcrules.documents.excel.template import HEADER, Template
from rbcrules.inputs.company.delimited import read_delimited
from rbcrules.inputs.company.files import load
from rbcrules.inputs.company.sheets import Row, Sheet

_NAME, _VALUE = HEADER.index("Name"), HEADER.index("Value")
_ADDITIONS = ("comment", "drawing", "media", "embedding", "vbaproject")
_ID = regex(r"[A-Z]{2}\d{3}(?:-[A-Z])?|[a-z]\w*")
_PAGE = regex(r"[A-Z]{2}0")
_NOT_OURS = "is not a blank template"


def why_not_blank(path: Path) -> str:
    """Why a file is not a blank template, or nothing if it is one. Raises if it is unreadable."""
    if path.suffix.casefold() in (".toml", ".json"):
        return _NOT_OURS
    data = load(path)
    if isinstance(data, str):
        sheets = [read_delimited(data, HEADER.__contains__)]
    else:
        from rbcrules.inputs.company.workbook import read_workbook

        sheets = read_workbook(data)
    lists = [rows for sheet in sheets if (rows := _under_header(sheet))]
    if not lists:
        return _NOT_OURS
    if any(row.text(_VALUE) and row.text(_NAME) != "year" for rows in lists for row in rows):
        return "already holds a company's figures"
    if isinstance(data, bytes):
        with ZipFile(BytesIO(data)) as archive:
            parts = " ".join(archive.namelist()).casefold()
        if any(addition in parts for addition in _ADDITIONS):
            return f"{_NOT_OURS}: it has comments, pictures or macros"
    for sheet in sheets:
        if sheet.locator.name == LISTS_SHEET and "hidden-sheet" in dict(sheet.cautions):
            # It is still hidden, so no one has typed in it.
            continue
        if typed := _first_typed(sheet, _wording()):
            return f"{_NOT_OURS}: something was typed in {sheet.locator.row(typed.number)}"
    return ""


@cache
def _wording() -> frozenset[str]:
    """Every text in the template for the latest rules, and in a field test's return."""
    template = Template([select("latest")])
    boxes = (box.value for sheet in template.sheets() for row in sheet.rows for box in row)
    cells = (cell for row in template.grid().rows for cell in row)
    return frozenset(map(str, (*boxes, *cells, *WORDING)))


def _under_header(sheet: Sheet) -> Sequence[Row]:
    at = next((at for at, row in enumerate(sheet.rows[:3]) if tuple(row.cells) == HEADER), None)
    return () if at is None else sheet.rows[at + 1 :]


def _first_typed(sheet: Sheet, wording: Collection[str]) -> Row | None:
    """The first row that a template for any rules would not have."""
    listed = {row.number for row in _under_header(sheet)}
    for row in sheet.rows:
        texts = [row.text(column) for column in row.filled()]
        if row.number in listed and row.text(_NAME):
            is_ours = row.filled()[-1] <= _VALUE
        elif sheet.locator.name == "Read me":
            # The second row names the rulesets, and a row of three explains a sheet or a field.
            explains = len(texts) == 3 and (texts[0] in wording or bool(_ID.fullmatch(texts[0])))
            is_ours = row.number == 2 or explains or all(text in wording for text in texts)
        elif len(texts) == 1:
            is_title = row.number == 1 if listed and sheet.locator.name else _PAGE.match(texts[0])
            is_ours = bool(is_title) or texts[0] in wording or texts[0].startswith("Give any ")
        else:
            is_header = tuple(row.cells) == HEADER
            is_ours = is_header or (row.number == 3 and sheet.rows[0].text(0) in wording)
        if not is_ours:
            return row
    return None
