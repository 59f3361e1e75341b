"""Reads one value: an amount as accountants write it, a yes or no, or text."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, time, timedelta
from decimal import Decimal
from math import inf
from numbers import Real

from attrs import frozen

from rbcrules.common.regex import regex
from rbcrules.errors import CompanyError, refusal
from rbcrules.inputs.company.faults import LEAVE_OUT_UNITS, quoted

# Above this a float no longer holds every dollar.
LARGEST = 1e15
_LONGEST = 100
_NUMBERS = (int, float, Real, Decimal)

_LOOKALIKES = str.maketrans(
    "−‐‑‒–—’", "------'", "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u202a\u202c"
)
_CONTROL_OR_SPACE = regex(r"[\s\x00-\x1f\x7f-\x9f\ud800-\udfff]+")
_TEXT_GUARD = regex(r'="([^"]*)"')
# The apostrophe that keeps a name in a CSV from being run as a formula.
_FORMULA_GUARD = regex(r"^'(?=\s*[=+\-@])")
# A short cut for what large files are full of.
_USUAL = regex(r" *\$?(-?(?:\d{1,15}|[1-9]\d{0,2}(?:,\d{3}){1,4})(?:\.\d{1,20})?) *", re.ASCII)
_SIGNED = regex(
    r"(?P<before>[-+($ ]*)(?P<digits>[\d.,][\d.,' ]*?)(?P<exponent>e[-+]?\d{1,3})?"
    r"(?P<after>[-)$% ]*)",
    re.ASCII,
)
_SIGNS = {("", ""): 1, ("+", ""): 1, ("-", ""): -1, ("(", ")"): -1, ("", "-"): -1}
_DIGITS = {
    mark: regex(
        rf"(?=.*\d)(?:\d*|[1-9]\d{{0,2}}([{group}' ])\d{{3}}(?:\1\d{{3}})*)(?:[{mark}]\d*)?"
    )
    for mark, group in (".,", ",.")
}
# No slip in typing thousands explains these: 1.234,5 and 1.234.567 and 0,25 and 1234,56.
_PLAINLY_COMMA = regex(r".*[.' ].*(?<!,\d{3})|0,\d+|\d{4,},\d{1,2}")
_THOUSANDS_SIGN = regex(r" *[($'][($' ]*000(?:,000)?\)? *")
_FOOTNOTE = regex(r"\d.*(?:[⁰¹²³⁴-⁹*†‡]| [(\[]\w[)\]] *$)")
_STRUCK = regex(r"\d\N{COMBINING LONG STROKE OVERLAY}")
_TWO_LINES = regex(r"\d\s*[\r\n]\s*\d")
_FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "t", "1", "1.0", "1.00"), True),
    **dict.fromkeys(("no", "n", "false", "f", "0", "0.0", "0.00"), False),
}
_SPREADSHEET_ERROR = regex(
    r"#(?:REF!|DIV/0!|VALUE!|N/A|NAME\?|NUM!|NULL!|SPILL!|CALC!|#+|[A-Z_]{4,12}!|GETTING_DATA)"
    r"|Err:\d{3}"
)
_ENTER_A_NUMBER = "Enter a number such as 1234.56, or leave it blank."


@frozen
class UnsavedFormula:
    """Stands for a workbook cell whose formula has no saved value."""

    def __str__(self) -> str:
        return "=..."


def plain_text(text: str) -> str:
    """Text with one kind of space and dash, and none of Excel's keep-as-text marks."""
    if not text.isascii():
        # NFKC would turn a footnote mark into a digit.
        text = "".join(
            char if unicodedata.category(char) == "No" else unicodedata.normalize("NFKC", char)
            for char in text
        ).translate(_LOOKALIKES)
    text = " ".join(text.split())
    guarded = _TEXT_GUARD.fullmatch(text)
    return guarded[1] if guarded else text.removeprefix("'")


def is_blank(value: object) -> bool:
    if isinstance(value, str):
        return not (value.strip() if value.isascii() else plain_text(value))
    return value is None


def as_text(value: object) -> str:
    """A cell as it is shown, so that the number 7.0 is `7`."""
    if value is None:
        return ""
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value).strip()


def parse_text(value: object) -> str:
    _refuse_broken(value)
    if isinstance(value, list | tuple | dict | set):
        raise refusal("A list or table stands where text belongs", "Give one name.")
    # A Mac may save an accent apart from its letter, which would make one name two.
    text = unicodedata.normalize("NFC", as_text(value))
    return _CONTROL_OR_SPACE.sub(" ", _FORMULA_GUARD.sub("", text)).strip()


def parse_flag(value: object) -> bool:
    _refuse_broken(value)
    flag = _FLAGS.get(plain_text(str(value)).casefold())
    if flag is None:
        raise refusal(f"{quoted(value)} is not a yes or no", "Enter Yes or No, or leave it blank.")
    return flag


def is_flag_word(value: object) -> bool:
    word = plain_text(str(value)).casefold()
    return word.isalpha() and word in _FLAGS


def parse_amount(value: object, decimal_mark: str = ".", *, percent: bool = False) -> float | None:
    """The number in a cell, or None for a blank. Anything else raises `CompanyError`.

    With an empty `decimal_mark`, only what means the same under both marks is read. `percent`
    allows `25%` for 0.25.
    """
    if decimal_mark == "." and isinstance(value, str) and (usual := _USUAL.fullmatch(value)):
        return float(usual[1].replace(",", "")) + 0.0
    if is_blank(value):
        return None
    if isinstance(value, str):
        number = _from_text(value, decimal_mark, percent)
    elif isinstance(value, _NUMBERS) and not isinstance(value, bool):
        if _is_nan(value):
            raise _not_an_amount(value)
        number = value  # type: ignore[assignment]
    else:
        raise _not_an_amount(value)
    if number in (inf, -inf):
        raise refusal("The amount is infinite", _ENTER_A_NUMBER)
    if not -LARGEST < number < LARGEST:
        raise refusal("The amount has more than 15 digits", "Check the figure and its unit.")
    return float(number) + 0.0  # Adding zero turns -0.0 into 0.0.


def usual_amount(value: object) -> float:
    """A short cut for a number, or text such as 1,234.56, that raises no doubt. Otherwise zero."""
    if type(value) is str:
        usual = _USUAL.fullmatch(value)
        return float(usual[1].replace(",", "")) if usual and usual[1][-4:-3] != "." else 0.0
    if isinstance(value, float | int) and not isinstance(value, bool) and abs(value) < LARGEST:
        return float(value)
    return 0.0


def scaled(number: float, scale: int) -> float:
    """An amount in dollars, without the error that multiplying floats would add."""
    dollars = float(Decimal(repr(number)) * scale)
    if abs(dollars) >= LARGEST:
        cause = f"Multiplied by {scale:,} for its units, the amount has more than 15 digits"
        raise refusal(cause, LEAVE_OUT_UNITS + " if it is in dollars already.")
    return dollars


def looks_like_amount(value: object) -> bool:
    if isinstance(value, str):
        return _split(plain_text(value)) is not None and not _THOUSANDS_SIGN.fullmatch(value)
    return isinstance(value, (*_NUMBERS, UnsavedFormula)) and not isinstance(value, bool)


def starts_as_amount(value: object) -> bool:
    """Whether a cell may be an amount that was mistyped, or a spreadsheet's error."""
    return bool(re.match(r"[-($€£ ]*\d|#[A-Z#]", as_text(value)))


def decimal_mark_of(values: Iterable[object], *, semicolons: bool) -> str:
    """The decimal mark that a file's amounts make plain.

    Failing that it is the point, as in the United States, except in a file separated by
    semicolons, which Excel writes where the mark is a comma: there it stays unknown (empty).
    """
    mark = "" if semicolons else "."
    for value in values:
        if isinstance(value, str) and ("," in value or "." in value):
            digits = (_split(plain_text(value)) or (1, "", "", False))[1]
            point, comma = (_DIGITS[each].fullmatch(digits) for each in ".,")
            if point and not comma:
                return "."
            if comma and not point and (semicolons or _PLAINLY_COMMA.fullmatch(digits)):
                mark = ","
    return mark


def shows_decimal_point(values: Iterable[object]) -> bool:
    """Whether some amount, such as 0.5 or 1,234,567, can be read only with a decimal point."""
    return decimal_mark_of(values, semicolons=True) == "."


def _split(text: str) -> tuple[int, str, str, bool] | None:
    """The sign, digits and exponent of an amount, and whether it is a percentage."""
    if len(text) > _LONGEST:
        return None
    match = _SIGNED.fullmatch(text.casefold().replace("usd", "$").replace("us$", "$"))
    if not match:
        return None
    before, after = match["before"], match["after"]
    sign = _SIGNS.get((before.strip("$ "), after.strip("$% ")))
    if sign is None or (before + after).count("$") + after.count("%") > 1:
        return None
    return sign, match["digits"], match["exponent"] or "", "%" in after


def _from_text(value: str, decimal_mark: str, percent: bool) -> float:
    text = plain_text(value)
    if text.strip("$ ") in ("-", "--"):
        return 0.0
    parts = _split(text)
    if parts is None or _TWO_LINES.search(value):
        raise _not_an_amount(value)
    sign, digits, exponent, is_percentage = parts
    if is_percentage and not percent:
        raise refusal(f"{quoted(value)} is a percentage, not an amount", _ENTER_A_NUMBER)
    readings = {
        re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".")
        for mark in decimal_mark or ".,"
        if _DIGITS[mark].fullmatch(digits)
    }
    if len(readings) != 1:
        raise _unclear_mark(value, digits)
    number = readings.pop() + exponent
    return sign * float(Decimal(number) / 100 if is_percentage else number)


def _unclear_mark(value: str, digits: str) -> CompanyError:
    fitting = [mark for mark, pattern in _DIGITS.items() if pattern.fullmatch(digits)]
    if not fitting:
        return _not_an_amount(value)
    if len(fitting) == 2:
        cause = (
            "could have a decimal mark or a thousands separator, and the file does not show which"
        )
    else:
        cause = "seems to have a decimal comma, but the file does not plainly use decimal commas"
    remedy = "Write amounts with no thousands separators and one kind of decimal mark, as 1234.50."
    return refusal(f"{quoted(value)} {cause}", remedy)


def _refuse_broken(value: object) -> None:
    if isinstance(value, UnsavedFormula):
        remedy = "Open the workbook in Excel, let it calculate, and save it."
        raise refusal("The formula has no saved value", remedy)
    if isinstance(value, str):
        if _SPREADSHEET_ERROR.fullmatch(value.strip()):
            cause = f"The cell holds the spreadsheet error {value.strip()[:10]}"
            raise refusal(cause, "Mend the cell or enter its value.")
    elif _is_nan(value):
        raise refusal("NaN is not a value", "Give the value, or leave it blank (None in Python).")


def _is_nan(value: object) -> bool:
    if isinstance(value, Decimal):
        return value.is_nan()
    return isinstance(value, _NUMBERS) and value != value


def _not_an_amount(value: object) -> CompanyError:
    _refuse_broken(value)
    if isinstance(value, date | time | timedelta):
        return refusal(f"{quoted(value)} is a date or time, not an amount", _ENTER_A_NUMBER)
    if isinstance(value, str) and len(value) < _LONGEST:
        for pattern, cause, remedy in (
            (_FOOTNOTE, "has a footnote mark", "Remove the mark."),
            (_TWO_LINES, "has figures on two lines", "Give one amount."),
            (_STRUCK, "has digits that are struck out", "Delete them."),
        ):
            if pattern.search(value):
                return refusal(f"{quoted(value)} is not an amount: it {cause}", remedy)
    return refusal(f"{quoted(value)} is not an amount", _ENTER_A_NUMBER)
