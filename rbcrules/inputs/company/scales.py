"""Recognises the words and number formats that say amounts are in thousands or millions."""

import re
from functools import lru_cache
from typing import Self

from rbcrules.common.regex import regex
from rbcrules.inputs.company.amounts import as_text, plain_text

# Amounts in these have to be restated, as `--units` does not take them.
_RARE = {
    "hundreds": (10**2, r"(?:\bin |\$ ?|\(|^)(?:hundreds|\$?100'?s|'?00'?s)|\(\$ ?'?00\)"),
    "ten thousands": (10**4, r"(?:\bin |\()(?:ten thousands|\$?10,?000'?s)|[万萬](?:美?元|ドル)"),
    "lakhs": (10**5, r"\bla(?:kh|c)s?|(?:\bin |\()(?:hundred thousands|\$?100,?000'?s)"),
    "crores": (10**7, r"\bcrores?"),
}
SCALE_OF = {"dollars": 1, "thousands": 10**3, "millions": 10**6, "billions": 10**9}
SCALE_OF |= {name: size for name, (size, _) in _RARE.items()}
# Spanish, Portuguese, French, Italian, German, Dutch, Russian, Chinese, Japanese and Korean.
_ABROAD = {
    "billions": r"mil(?:es de)? millones|bilh[õo]es|milliard(?:s|en)|miliardi|mrd|miljarden|млрд",
    "millions": r"millones|milh[õo]es|milioni|millionen|miljoen(?:en)?|млн|миллионах|"
    r"百[万萬]\w{0,3}|백만\w{0,3}|(?<=en )millions",
    "thousands": r"(?:(?<=en )miles|miles(?= de ))|milhares|milliers|migliaia|tausend(?:en)?|"
    r"duizend(?:en|tallen)?|тыс|тысячах|千(?:美?元|ドル)|천 ?달러|tusd",
}

_MONEY = r"(?:(?:u\.?s\.? ?)?(?:\$|\bdollars\b)|\busd)"
_ENDS = r"(?![\w'/&-]|[.,]\d)"
# What may follow a unit's name. `Thousand Oaks` and `thousands of policies` are no units.
_CLOSES = (
    rf"(?= ?(?:$|[^\w ]|(?:of )?{_MONEY}|(?:except|unless|omitted|as|at|for|and|per|only|to|"
    r"throughout|rounded|unaudited|\d{4})\b))"
)
_WORDS = {"billions": "billion", "millions": "million", "thousands": "thousand"}
_SHORT = {"billions": "bn|bln|bil", "millions": "mm|mn|mln|mio|mill?", "thousands": "thous|ths|tsd"}
_LETTER = {"billions": "b", "millions": "m", "thousands": "k"}
_ZEROS = {"billions": "000[,.']?000[,.']?000", "millions": "000[,.']?000", "thousands": "000"}


def _forms(scale: str) -> str:
    word, short, letter, zeros = (each[scale] for each in (_WORDS, _SHORT, _LETTER, _ZEROS))
    one, no_figure = rf"1[,. ]?{zeros}", r"(?<![\d,.])(?<!\d )"
    return "|".join(
        (
            rf"(?:\bin|{_MONEY}) ?{word}s\b(?! of (?!{_MONEY}))",
            rf"(?<!\w){word}s{_CLOSES}",
            rf"(?:\bin |{_MONEY} ?|\(|^){word}{_CLOSES}",
            rf"(?:\bin |{_MONEY} ?'?|\(|^)(?:{short})(?:'?s)?{_ENDS}{_CLOSES}",
            rf"(?:\bin |{_MONEY} ?'?){letter}(?:'?s)?{_ENDS}{_CLOSES}",
            rf"{no_figure}\b(?:{short}|{letter}) ?(?:usd\b|\$(?! ?\d))",
            rf"(?:{_MONEY} ?|\bin |(?<![\w,.])['`(]|^){zeros}(?:'?s)?{_ENDS}",
            rf"(?<![\d,.]){zeros}(?:'?s\b| omitted)",
            rf"(?:(?:^|\(|{_MONEY} ?|(?:amounts?|values?|figures) )[x×*/] ?|\bunits of )"
            rf"{_MONEY}? ?{one}{_ENDS}",
            rf"\bin {_MONEY}? ?{one}{_ENDS}{_CLOSES}|\({_MONEY} ?{one}\)|(?<![\d,.]){one}'?s\b",
            rf"\b[x×] ?{_MONEY} ?{one}{_ENDS}",
            rf"\bnearest {word}{_CLOSES}|(?:^|\()\$?1 ?= ?{_MONEY}? ?{one}{_ENDS}",
            rf"\b(?:amounts|values|figures)(?: \w+){{0,2}} divided by {one}{_ENDS}",
        )
    )


# The forms are slow to compile, and each needs one of these.
_WORD, _ABBREVIATION = "|".join(_WORDS.values()), "|".join((*_SHORT.values(), *_LETTER.values()))
_HINT = regex(
    rf"000|(?:{_WORD})s|\b(?:{_ABBREVIATION}) ?(?:usd|\$)|"
    rf"(?:in|usd|dollars|nearest|[$(]|^) ?'?(?:{_WORD}|{_ABBREVIATION})(?:'?s)?\b"
)
_MAY_BE_UNCOMMON = regex(
    r"00(?:'?s|\))|mi[lg]|bilh|hundred|ten thous|\bla[kc]|crore|[sz]end|mrd|tusd"
)
_UNITS_ARE = regex(r"\b(?:units?|scale|denomination) ?[:=] ?(?:in )?")
_IN_DOLLARS = regex(r"\b(?:in|whole|actual|full) (?:u\.?s\.? )?dollars\b|\bin (?:usd\b|\$)")
_DENIED = regex(r"\b(?:not|never|some|except|rather than|instead of|tens of|hundreds of)\b")
_PLAIN_LABEL = regex(
    rf"(?:in |whole |actual )*(?:{_MONEY}(?: of rbc)?|dollar|ones|units|actuals?|whole|1)"
)
_BARE = regex(rf"[\w',.]+(?: ?{_MONEY})?")
_OTHER_LABEL = regex(r"%|#|percent|count|number|no\.?|factor|ratio|yes or no|y/n|text|year")
_BRACKETED_END = regex(r"(.+?)[ _,-]*([(\[].*[)\]]|(?<=[ _])(?:in[ _].*|\S+))")


class ScaledNumber(float):
    """A workbook's number that is shown divided by `divisor`, or with a `suffix` such as K.

    `currency` is the sign that it is shown with, unless that is the US dollar's.
    """

    __slots__ = ("currency", "divisor", "suffix")
    currency: str
    divisor: int
    suffix: int

    def __new__(cls, value: float, *, divisor: int, suffix: int, currency: str = "") -> Self:
        number = super().__new__(cls, value)
        number.divisor, number.suffix, number.currency = divisor, suffix, currency
        return number


@lru_cache(maxsize=4096)
def scale_stated(title: str) -> str:
    """`thousands` for text such as `($000s)`. Empty if it says nothing of the kind."""
    text = _folded(title)
    text = _UNITS_ARE.sub("in ", text)
    if scale := _uncommon_scale(text):
        return scale
    for scale in _WORDS if _HINT.search(text) else ():
        for found in re.finditer(_forms(scale), text):
            if not _is_denied(text, found.start()):
                return scale
    return ""


def _uncommon_scale(text: str) -> str:
    if text.isascii() and not _MAY_BE_UNCOMMON.search(text):
        return ""
    forms = {scale: rf"(?<![a-zа-я])(?:{words})\b" for scale, words in _ABROAD.items()}
    forms |= {scale: rf"(?:{words}){_CLOSES}" for scale, (_, words) in _RARE.items()}
    for scale, form in forms.items():
        if (found := re.search(form, text)) and not _is_denied(text, found.start()):
            return scale
    return ""


def _is_denied(text: str, start: int) -> bool:
    return bool(_DENIED.search(re.split(r"[.;] ", text[:start])[-1]))


def says_dollars(title: str) -> bool:
    return bool(_IN_DOLLARS.search(_folded(title))) and not scale_stated(title)


def may_be_thousands(title: str) -> bool:
    """Whether text says millions by a lone M, which insurers also use for a thousand."""
    return bool(re.search(r"(?:\b|usd)m(?:usd)?\b", _folded(title)))


def scale_of_label(value: object) -> str:
    """The scale, or `dollars`, that a cell names where a unit belongs, as `K` or `1000` may."""
    return _scale_of_label(as_text(value))


@lru_cache(maxsize=4096)
def _scale_of_label(label: str) -> str:
    text = _folded(label).strip("()[]'. ")
    if _PLAIN_LABEL.fullmatch(text):
        return "dollars"
    return scale_stated(label) or (scale_stated(f"in {text}") if _BARE.fullmatch(text) else "")


def is_unit_label(value: object) -> bool:
    """Whether a cell is a unit's name, and so could be neither an amount nor a company."""
    if not isinstance(value, str) or len(value) > 40 or not re.search(r"[^\d,. ]|^ *000", value):
        return False
    if re.fullmatch(r"[-$( ]*[1-9][\d,. ]*\)? *| *[A-Za-z] *", value):
        return False
    return bool(scale_of_label(value) or _OTHER_LABEL.fullmatch(_folded(value).strip("() ")))


def split_unit(name: str) -> tuple[str, str]:
    """`c1o ($000)` as a name and a unit's label. The label is empty if there is none."""
    parts = _BRACKETED_END.fullmatch(name) if len(name) < 100 else None
    if parts and is_unit_label(parts[2]):
        is_scaled = scale_of_label(parts[2]) not in ("", "dollars")
        if is_scaled or re.search(_MONEY, _folded(parts[2])):
            return parts[1], parts[2]
    return name, ""


def _folded(text: str) -> str:
    # The space keeps the apostrophe of '000, which would be taken for Excel's mark of text.
    return plain_text(f"_{text[:1000]}").casefold().replace("_", " ").replace("‘", "'").strip()
