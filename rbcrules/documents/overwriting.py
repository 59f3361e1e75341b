"""Keeps an output from replacing a company or proposal file.

A file is judged by what it holds, since one with a mistake in it is still someone's work.
"""

import os
import re
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from rbcrules.catalog.shipped import current
from rbcrules.errors import CompanyError, Fault, OutputError
from rbcrules.inputs.company.delimited import read_delimited
from rbcrules.inputs.company.files import TEXT_SUFFIXES, load, opened
from rbcrules.inputs.company.headings import names_a_cell
from rbcrules.inputs.company.schedules.workbooks import is_field
from rbcrules.inputs.company.vocabulary import vocabulary

_START = 4096
_OLE = b"\xd0\xcf\x11\xe0"
# Every table of results has one of these headings, and no company file may.
_HEADING = rb"(?:ruleset|proposal|mark|[mM]arks)"
# How results begin in CSV, in JSON, and in plain text with its title underlined.
_RESULTS = re.compile(
    rb'(?:[^\n]*,|\xef\xbb\xbf)%s[,\r]|\{\s*"schema": ?1,|(?:[^\n]*\n){1,9}=+\n' % _HEADING
)
_FIGURES = "holds a company's figures"


def refuse_to_replace(path: Path, *, by_company_file: bool = False) -> None:
    """Raises `OutputError` if `path` is a company or proposal file, or may be one.

    An output that is itself a company file may replace only a blank template.
    """
    # `os.path` gives False for a name that cannot be looked up, which the writer then reports.
    if not os.path.isfile(path) or not path.stat().st_size:  # noqa: PTH113
        return
    try:
        if by_company_file:
            from rbcrules.documents.excel.blank_template import why_not_blank

            reason = why_not_blank(path)
        else:
            reason = _why_not_to_replace(path.resolve())
    except CompanyError as error:
        reason = f"could not be read, so it may hold someone's work ({error.faults[0].cause})"
    if reason:
        remedy = "Write to another name, or delete it first."
        raise OutputError(Fault(str(path), f"this file {reason}", remedy))


def _why_not_to_replace(path: Path) -> str:
    """Why results may not replace the file, or nothing if they may."""
    with opened(path) as file:
        start, suffix = file.read(_START), path.suffix.casefold()
        if start.startswith(b"%PDF"):
            is_ours = b"<rdf:li>rbcrules</rdf:li>" in start + file.read()
            return "" if is_ours else "is a PDF that rbcrules did not write, such as a statement"
    if start.isspace() and len(start) < _START:
        return ""
    if suffix == ".toml":
        return "is a company or proposal file"
    if suffix in TEXT_SUFFIXES:
        return _FIGURES if not _RESULTS.match(start) and _has_inputs(path) else ""
    is_workbook = suffix in (".xlsx", ".xlsm", ".xls") and start.startswith((b"PK", _OLE))
    return _FIGURES if is_workbook and not _is_our_workbook(path) and _has_inputs(path) else ""


def _is_our_workbook(path: Path) -> bool:
    """Whether it is a workbook of results or of live formulas, found without reading its sheets."""

    def start_of(part: str) -> bytes:
        with archive.open(part) as file:
            return file.read(_START)

    try:
        with ZipFile(path) as archive:
            author, sheets = start_of("docProps/core.xml"), start_of("xl/workbook.xml")
            is_live = all(b'name="%s"' % name in sheets for name in (b"Summary", b"Factors"))
            is_table = re.search(b">%s<" % _HEADING, start_of("xl/sharedStrings.xml"))
    except (BadZipFile, KeyError, RuntimeError):
        return False
    return b">rbcrules<" in author and bool(is_live or is_table)


def _has_inputs(path: Path) -> bool:
    """Whether a cell or key of the file names an input, or two name a schedule's fields."""
    data, known = load(path), vocabulary()
    if isinstance(data, str) and path.suffix.casefold() == ".json":
        texts = set(re.findall(r'"([^"\n]{1,200})"\s*:', data))
    else:
        from rbcrules.inputs.company.workbook import read_workbook

        if isinstance(data, bytes):
            sheets = read_workbook(data)
        else:
            sheets = [read_delimited(data, lambda text: names_a_cell(text, known))]
        cells = (cell for sheet in sheets for row in sheet.rows for cell in row.cells)
        texts = {cell for cell in cells if isinstance(cell, str)}
    is_page = re.compile(current().formula.page_pattern, re.I).fullmatch
    has_input = any(names_a_cell(text, known) or is_page(text) for text in texts)
    return has_input or sum(is_field(text, known) for text in texts) > 1
