"""Reads the cells of a workbook's sheets."""

import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from functools import cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

from rbcrules.common.regex import regex
from rbcrules.inputs.company import limits
from rbcrules.inputs.company.amounts import UnsavedFormula, is_blank, looks_like_amount
from rbcrules.inputs.company.sheets import MergedCells, Row, letters
from rbcrules.inputs.company.xlsx.archive import TRUE, Archive
from rbcrules.inputs.company.xlsx.formats import Convert
from rbcrules.inputs.company.xlsx.strings import text_of, unescaped

_DIGITS = "0123456789"
_RANGE = regex(r"([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)")
_OTHER_WORKBOOK = regex(r"\[\d+\][^\]]*!")


class Cells(NamedTuple):
    """A sheet's rows, the rest of its XML, and the references of cells of some kinds."""

    rows: list[Row]
    rest: Element
    formulas: list[str]
    linked: list[str]
    struck: list[str]
    hidden: list[str]
    hidden_columns: list[str]


class CellReader:
    """A program that cannot calculate saves 0 or nothing as the value of every formula.

    `never_calculated` is for a workbook that says so, and `maybe_never` for one whose maker may be
    such a program.
    """

    def __init__(
        self,
        strings: Sequence[str],
        formats: Mapping[str, Convert],
        struck: Collection[str],
        *,
        never_calculated: bool,
        maybe_never: bool,
    ) -> None:
        self._strings = [None if is_blank(text) else text for text in strings]
        self._formats, self._never_calculated = formats, never_calculated
        self._struck, self._maybe_never = struck, maybe_never
        self._empty: list[tuple[list[object], int]] = []
        self._rows = self._cells = 0

    def read(self, archive: Archive, part: str) -> Cells:
        """Rows come back in order, whatever order they were saved in."""
        rows: dict[int, list[object]] = {}
        formulas: list[str] = []
        linked: list[str] = []
        struck: list[str] = []
        hidden: list[str] = []
        number, self._empty = 0, []
        for element in archive.stream(part, "sheetData"):
            if not element.tag.endswith("row"):
                continue
            number = int(float(element.get("r") or number + 1))
            if cells := self._row(element, rows.get(number, []), formulas, linked):
                rows[number] = cells
                if _is_hidden(element, "ht") and any(map(looks_like_amount, cells)):
                    hidden.append(str(number))
                if self._struck:
                    marked = (c for c in element if len(c) and c.get("s") in self._struck)
                    struck += [cell.get("r", "") for cell in marked]
                self._rows += 1
                self._cells += len(cells)
                limits.enforce(self._rows, limits.ROWS, "rows")
                limits.enforce(self._cells, limits.CELLS, "cells")
        asks = any(e.get("fullCalcOnLoad") in TRUE for e in element.iterfind("{*}sheetCalcPr"))
        are_all_empty = self._maybe_never and len(self._empty) == len(formulas)
        for cells, column in self._empty if asks or are_all_empty or self._never_calculated else ():
            cells[column] = UnsavedFormula()
        in_order = [Row(n, cells) for n, cells in sorted(rows.items()) if _trimmed(cells)]
        columns = _hidden_columns(element, in_order)
        return Cells(in_order, element, formulas, linked, struck, hidden, columns)

    def _row(
        self, row: Element, cells: list[object], formulas: list[str], linked: list[str]
    ) -> list[object]:
        """Adds the row's values to `cells`. A cell that is only formatted takes no room."""
        namespace = row.tag.removesuffix("row")
        value_tag, formula_tag = f"{namespace}v", f"{namespace}f"
        strings, formats = self._strings, self._formats
        column = -1
        value: object
        for cell in row:
            reference = cell.get("r")
            column = _column(reference.rstrip(_DIGITS)) if reference else column + 1
            if not len(cell):
                continue
            kind, text = cell.get("t", "n"), cell.findtext(value_tag)
            if kind == "s" and text:
                value = strings[int(text)]
            elif kind == "n" and text:
                value = int(text) if text.isdecimal() else _number(text)
                if formats and (convert := formats.get(cell.get("s", "0"))):
                    value = value if isinstance(value, str) else convert(value)
            else:
                value = _other_value(cell, kind, text)
            if (formula := cell.find(formula_tag)) is not None:
                # A formula that gives "" is saved as text, with a value that is there but empty.
                is_saved = text is not None or cell.find("{*}is") is not None
                if value is None and not (is_saved and kind in ("str", "s", "inlineStr")):
                    value = UnsavedFormula()
                elif kind != "b" and value in (None, 0, "0"):
                    self._empty.append((cells, column))
                formulas.append(reference or "")
                if _OTHER_WORKBOOK.search(formula.text or ""):
                    linked.append(reference or "")
            if value is None and formula is None:
                continue
            if column == len(cells):
                cells.append(value)
            else:
                cells += [None] * (column + 1 - len(cells))
                cells[column] = value
        return cells


def _trimmed(cells: list[object]) -> list[object]:
    while cells and cells[-1] is None:
        cells.pop()
    return cells


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in TRUE or element.get(size) in ("0", "0.0")


def _hidden_columns(sheet: Element, rows: Sequence[Row]) -> list[str]:
    """The letters of the hidden columns that hold an amount."""
    hidden = [each for each in sheet.iterfind("{*}cols/*") if _is_hidden(each, "width")]
    width = max((len(row.cells) for row in rows), default=0) if hidden else 0
    spans = (range(int(e.get("min", 1)) - 1, min(int(e.get("max", 0)), width)) for e in hidden)
    return [
        letters(column)
        for column in sorted(set().union(*spans))
        if any(looks_like_amount(row.cell(column)) for row in rows)
    ]


def merged_ranges(sheet: Element) -> list[MergedCells]:
    found = (_RANGE.fullmatch(e.get("ref", "")) for e in sheet.iterfind("{*}mergeCells/*"))
    return [MergedCells(int(m[2]), int(m[4]), _column(m[1]), _column(m[3])) for m in found if m]


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", name := letters.replace("$", "").upper()):
        raise ValueError(f"{letters[:10]} is not a column")
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(name[::-1])) - 1


def _number(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _other_value(cell: Element, kind: str, text: str | None) -> object:
    if (inline := cell.find("{*}is")) is not None:
        text = text_of(inline)
    elif kind == "str" and text:
        text = unescaped(text)
    if kind == "e":
        return text or "#VALUE!"
    if text is None or is_blank(text):
        return None
    if kind == "b":
        return text.strip() in TRUE
    if kind == "d":
        with suppress(ValueError):
            return datetime.fromisoformat(text)
    return text
