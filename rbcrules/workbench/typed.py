"""Reads what people type and paste: amounts such as $3.5m, and cells copied from Excel."""

import csv
import re
from decimal import Decimal
from io import StringIO

from rbcrules.common.regex import regex
from rbcrules.errors import refusal
from rbcrules.inputs.company.amounts import looks_like_amount, parse_amount

_SIZES = {3: "k thousand", 6: "m mm mn mil million", 9: "b bn billion"}
_POWERS = {word: power for power, words in _SIZES.items() for word in words.split()}
_SHORT = regex(
    r"([-−+($ ]*)((?:\d{1,3}(?:,\d{3}){1,3}|\d{1,12})(?:\.\d{0,12})?|\.\d{1,12}) ?"
    rf"({'|'.join(_POWERS)})s?( ?\)?)",
    re.IGNORECASE | re.ASCII,
)
_GROUPED = regex(r"[-$]*[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?")


def in_full(text: str) -> str:
    """An amount such as $3.5m or 350k in all its digits. Any other text comes back as it is."""
    if not (found := _SHORT.fullmatch(text.strip())):
        return text.strip()
    before, digits, size, after = found.groups()
    amount = Decimal(digits.replace(",", "")).scaleb(_POWERS[size.casefold()]).normalize()
    return f"{before}{amount:,f}{after}"


def values_to_sweep(text: str) -> str:
    """A list or range as a command takes it, from one such as `1,500,250; 2m` or `0 to 1 by 25%`.

    A comma parts two values, unless it stands between thousands.
    """

    def digits(value: str) -> str:
        if looks_like_amount(value := in_full(value)):
            return f"{Decimal(repr(parse_amount(value, percent=True))).normalize():f}"
        return value

    if len(ends := re.split(r":| to | by ", text)) > 1:
        return ":".join(map(digits, ends))
    parts = filter(None, map(in_full, re.split(r"[;\t\n]|,\s+|(?<=[\d%])\s+(?=[-$.\d])", text)))
    lists = ([part] if _GROUPED.fullmatch(part) else part.split(",") for part in parts)
    return ",".join(digits(value) for values in lists for value in values)


def is_pasted(text: str) -> bool:
    """Whether it is several cells of a spreadsheet. No key can put these marks in a field."""
    return "\t" in text or "\n" in text


def block(text: str) -> list[list[str]]:
    """The rows and cells that a spreadsheet put on the clipboard."""
    try:
        rows = list(csv.reader(StringIO(text, newline=None), "excel-tab"))
    except csv.Error:
        raise refusal("What was pasted is not a block of cells", "Copy it again.") from None
    return [[cell.strip() for cell in row] or [""] for row in rows]


def column(text: str) -> list[str]:
    """The amounts in a pasted column or row. Captions may stand to the left of them."""
    rows = block(text)
    if len(rows) == 1 and all(looks_like_amount(in_full(cell)) or not cell for cell in rows[0]):
        return rows[0]
    if any(looks_like_amount(in_full(cell)) for row in rows for cell in row[:-1]):
        cause = "What was pasted has figures in more than one column"
        raise refusal(cause, "Copy only the column of amounts.")
    return [row[-1] for row in rows]
