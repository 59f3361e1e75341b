"""Finds the number formats that change what a cell's number means: dates, units, currencies."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

from rbcrules.common.regex import regex
from rbcrules.inputs.company.currencies import currency_of_format
from rbcrules.inputs.company.scales import SCALE_OF, ScaledNumber, scale_of_label
from rbcrules.inputs.company.xlsx.archive import FALSE, Archive

Convert = Callable[[float], object]

_BUILT_IN_DATES = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_LITERAL = regex(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')
_DATE = regex(r"[dmyhs]", re.IGNORECASE)
# Each comma after the last digit, or before the decimal point, divides what is shown by 1,000.
_DIVIDING_COMMAS = regex(r"[0#?](,+)(?![,0#?])")


def conversions(archive: Archive, part: str, *, from_1904: bool) -> dict[str, Convert]:
    """What to make of a number in each style that needs it, by the style's index."""
    codes: dict[str, str] = {}
    styles: list[str] = []
    for element in archive.stream(part, "styleSheet"):
        if element.tag.endswith("numFmts"):
            codes = {each.get("numFmtId", ""): each.get("formatCode", "") for each in element}
        elif element.tag.endswith("cellXfs"):
            styles = [each.get("numFmtId", "0") for each in element]
    as_date = partial(_date, datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30))
    by_id: dict[str, Convert | None] = {str(id_): as_date for id_ in _BUILT_IN_DATES}
    by_id |= {id_: _conversion(code, as_date) for id_, code in codes.items()}
    return {str(index): convert for index, id_ in enumerate(styles) if (convert := by_id.get(id_))}


def struck_styles(archive: Archive, part: str) -> set[str]:
    """The index of each style whose font is struck through."""
    fonts: set[str] = set()
    styles: list[str] = []
    for element in archive.stream(part, "styleSheet"):
        if element.tag.endswith("fonts"):
            marks = enumerate(font.find("{*}strike") for font in element)
            fonts = {str(n) for n, m in marks if m is not None and m.get("val") not in FALSE}
        elif element.tag.endswith("cellXfs"):
            styles = [each.get("fontId", "0") for each in element]
    return {str(index) for index, font in enumerate(styles) if font in fonts}


def _conversion(code: str, as_date: Convert) -> Convert | None:
    pattern = _LITERAL.sub("", code).partition(";")[0].casefold().replace("general", "0")
    if _DATE.search(pattern) and "#" not in pattern:
        return as_date
    words = "".join(map("".join, _LITERAL.findall(code.partition(";")[0])))
    suffix = SCALE_OF.get(scale_of_label(words.lstrip(",")), 1)
    divisor = 1000 ** sum(map(len, _DIVIDING_COMMAS.findall(pattern)))
    currency = currency_of_format(code, words)
    if divisor * suffix == 1 and not currency:
        return None
    return partial(ScaledNumber, divisor=divisor, suffix=suffix, currency=currency)


def _date(epoch: datetime, days: float) -> object:
    """Excel shows a number that is too large for a date as ####, and its value is still meant."""
    try:
        return epoch + timedelta(seconds=round(days * 86_400))
    except (OverflowError, ValueError):
        return days
