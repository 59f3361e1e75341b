"""Recognises a currency other than the US dollar in a title, heading or number format."""

import re
from functools import lru_cache

from rbcrules.common.regex import regex

_CODES = (
    "aed|ars|aud|bbd|bmd|brl|cad|chf|clp|cny|czk|dkk|eur|gbp|hkd|huf|idr|ils|inr|jpy|krw|kyd|mxn|"
    "myr|nok|nzd|pln|rmb|rub|sek|sgd|thb|twd|zar"
)
_NAMES = (
    r"euros?|pounds?(?: sterling)?|(?<=in )sterling|yen|yuan|renminbi|pesos|rupees|reais|"
    r"(?:swiss )?francs|"
    r"(?:canadian|australian|bermud(?:i?an?)|hong kong|singapore|new zealand|taiwan) dollars"
)
_SIGN = r"[€£¥₹₩₽₪円]|(?<![a-z])(?:c|ca|can|cdn|a|au|hk|nz|nt|r|s|mx)\$"
_SCALE = r"(?:'?000'?s?|thousands?|millions?|billions?|mio|tsd|mm|mn|bn|[km])"
_MONEY = rf"(?:[tkm]?(?:{_CODES})|{_NAMES})"
# A word counts only where a unit would stand: `Sterling Life` and `EUR bonds` name none.
_STATED = (
    rf"{_SIGN}|(?:^|[(\[,:]|\b(?:in|en|amounts?|values?|currency|{_SCALE}(?: of| de)?) ) ?"
    rf"{_MONEY}(?: ?{_SCALE})?(?= ?(?:$|[)\],.;]|(?:except|unless|as|at)\b))"
)
_IN_FORMAT = regex(r"\[\$([^\]-]+)")


@lru_cache(maxsize=4096)
def currency_named(text: str) -> bool:
    """True of `Amount (EUR)`, `in thousands of euros`, `£m` and `C$`."""
    return bool(re.search(_STATED, " ".join(text[:1000].casefold().replace("_", " ").split())))


def currency_of_format(code: str, literals: str) -> str:
    """The other currency that a number format shows, if any. `literals` is its quoted text."""
    shown = (*_IN_FORMAT.findall(code), literals.strip(), *re.findall(r"[^\x00-\x7f]", code))
    return next((each for each in shown if each and currency_named(each)), "")
