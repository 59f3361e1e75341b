"""Reads the year out of a heading or value such as `FY2024`, `YE 24` or `12/31/2024`."""

import re
from datetime import date

from rbcrules.common.regex import regex
from rbcrules.inputs.company.amounts import as_text, plain_text

_WORDS = (
    r"fye?|ye|cy|eoy|fiscal|financial|calendar|statement|annual|year|end(?:ed|ing)?|as|of|at|"
    r"actuals?|filed|q4|4q"
)
_FILLER = regex(rf"(?<![a-z])(?:{_WORDS})(?![a-z])|(?<=\d)a\b| 00:00:00")
_DECEMBER = r"(?:12 31|31 12|(?:31 ?)?dec(?:ember)?(?: ?31)?)"
_YEAR = r"((?:19|2[01])\d\d)"
_FORMS = regex(rf"(?:{_DECEMBER} ?)?{_YEAR}|{_YEAR} ?(?:12 ?31|12|dec)|{_DECEMBER} ?(\d\d)")
_SHORT = regex(r"(?:fye?|ye|cy|q4|4q)[ '-]*(\d\d)")
_AMONG_WORDS = regex(r"(?<![\d,])(?<!\d\.)20[1-3]\d(?!\d|,\d)|\b(?:fy|ye) ?'?([123]\d)\b")


def year_named(value: object) -> int | None:
    """The year that a cell names, if it is a year or a year-end and nothing else."""
    if isinstance(value, date):
        return value.year if (value.month, value.day) == (12, 31) else None
    text = plain_text(as_text(value)[:60]).casefold()
    if short := _SHORT.fullmatch(text):
        return 2000 + int(short[1])
    bare = re.sub(r"[\W_]+", " ", _FILLER.sub(" ", text.removesuffix(".0"))).strip()
    if not (found := _FORMS.fullmatch(bare)) or (bare.isdecimal() and re.search(r"[$-]\d", text)):
        return None
    return int(found[1] or found[2] or f"20{found[3]}")


def year_within(heading: str) -> int | None:
    """The one year in a heading that says more, as `Alder Life 2024` does."""
    found = {
        int(f"20{match[1]}" if match[1] else match[0])
        for match in _AMONG_WORDS.finditer(heading[:200].casefold())
    }
    return found.pop() if len(found) == 1 else None


def year_of_title(title: str) -> int | None:
    """The year-end that a title speaks of, as `RBC as of December 31, 2021` does."""
    speaks_of_one = re.search(r"year.?end|december 31|12/31|\b(?:fy|ye) ?'?\d", title[:200], re.I)
    return year_named(title) or (year_within(title) if speaks_of_one else None)
