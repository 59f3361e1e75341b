"""Splits CSV and TSV text into a sheet."""

import csv
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from rbcrules.common.regex import regex
from rbcrules.errors import CompanyError, refusal
from rbcrules.inputs.company import limits
from rbcrules.inputs.company.sheets import Locator, Row, Sheet

_DELIMITERS = ",;\t|"
_DECLARED = regex(r'"?sep=([,;\t|])"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)
_LINE = regex(r"[^\r\n]+(?:\r\n|\r|\n)?|\r\n|\r|\n")
_SAMPLE_ROWS = 30
_SAMPLE_COLUMNS = 20


def read_delimited(text: str, is_name: Callable[[str], bool]) -> Sheet:
    """The delimiter is the one that sets apart the most names, unless a `sep=` line gives it."""
    limits.enforce(max(text.count("\n"), text.count("\r")), limits.ROWS, "rows")
    if declared := _DECLARED.match(text):
        text, delimiter = text[declared.end() :], declared[1]
    else:
        delimiter = _likeliest(text[: limits.LINE_CHARACTERS], is_name)
    return Sheet(Locator(), list(_rows(text, delimiter)), delimiter)


def _likeliest(text: str, is_name: Callable[[str], bool]) -> str:
    """The delimiter that sets apart the most names, and then splits the most rows."""
    samples = {each: _split_rows(text, each) if each in text else [] for each in _DELIMITERS}

    def names(delimiter: str, most: int | None = None) -> int:
        texts = (str(cell) for row in samples[delimiter] for cell in row.cells[:_SAMPLE_COLUMNS])
        return len([*islice((t for t in texts if t and not t.isdecimal() and is_name(t)), most)])

    # Looking a name up is slow, so the usual winner is counted only until it is ahead.
    usual = max(samples, key=lambda each: len(samples[each]))
    counts = {each: names(each) for each in samples if each != usual}
    counts[usual] = names(usual, max(counts.values()) + 1)
    return max(_DELIMITERS, key=lambda each: (counts[each], len(samples[each])))


def _split_rows(text: str, delimiter: str) -> list[Row]:
    rows: list[Row] = []
    # A quotation mark that is wrong under every delimiter is reported by the real reading.
    with suppress(CompanyError):
        for row in islice(_rows(text, delimiter), _SAMPLE_ROWS):
            rows += [row] * (len(row.cells) > 1)
    return rows


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    record: list[str] = []

    def lines() -> Iterator[str]:
        for line in _LINE.finditer(text):
            limits.enforce(line.end() - line.start(), limits.LINE_CHARACTERS, "characters a line")
            record.append(line[0])
            yield line[0]

    number = count = 0
    try:
        for cells in csv.reader(lines(), delimiter=delimiter, skipinitialspace=True):
            # A stray quotation mark swallows the rows after it, which only strict reading shows.
            if len(record) > 1 or record[0].count('"') % 2:
                list(csv.reader(record, delimiter=delimiter, skipinitialspace=True, strict=True))
            record.clear()
            number += 1
            count += len(cells)
            limits.enforce(count, limits.CELLS, "cells")
            if any(map(str.strip, cells)):
                yield Row(number, cells)
    except csv.Error:
        cause = "A quotation mark is never closed, or a cell is far too long"
        remedy = "Mend the row, or save the file again from Excel."
        raise refusal(cause, remedy, f"row {number + 1}") from None
