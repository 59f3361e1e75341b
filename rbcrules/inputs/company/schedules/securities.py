"""Reads a CUSIP and an NAIC designation, however an investment system or Excel has written them."""

import re
from collections.abc import Sequence
from decimal import Decimal

from rbcrules.common.regex import regex
from rbcrules.errors import CompanyError, refusal
from rbcrules.inputs.company.amounts import parse_text, plain_text
from rbcrules.inputs.company.faults import quoted

_CHARACTERS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ*@#"
_AS_PRINTED = regex(r"([0-9A-Z*@#]{6})-?([0-9A-Z*@#]{2})-?([0-9])")
_CUSIP = regex(r"[0-9A-Z*@#]{8,9}")
_ISIN = regex(r"([A-Z]{2})([0-9A-Z]{9})[0-9]")
_WHOLE_NUMBER = regex(r"([0-9]+|[0-9]{1,3}(?:,[0-9]{3})+)(?:[.,]00?)?")
_SCIENTIFIC = regex(r"[0-9](?:[.,][0-9]+)?E[-+][0-9]+|[0-9]{13,}|INF")
_NO_CUSIP = regex(r"0{6}.{0,3}|0*|9{9}|X+|N/?A|NONE|NULL|TBD|UNKNOWN")

# The administrative symbols, which do not change the factor.
_SYMBOL = r"(?:FE|FMR?|PL|PLGI|GI|YE|IF|AM|RT[A-Z]{0,3}|[ZSM]|\*)\*?"
_RATING = r"(?:[A-D]{1,3}[1-3+-]?|[BC]A{1,2}[1-3]?|NR)"
_DESIGNATION = regex(
    r"(?:NAIC[ -]*)?(?:(?:DESIGNATION|CATEGORY|CLASS) )*(?P<class>[1-6])(?:\.0+)?[ ._-]*"
    rf"(?:{_SYMBOL}|NONE|(?P<modifier>[A-Z])(?:[ .]?{_SYMBOL}|[ ./_-]+\(?[A-Z*]{{1,5}}\)?)?)?"
    rf"(?: ?[(\[]{_RATING}(?: ?/ ?{_RATING})*[)\]]|(?<=[A-Z])[ /-]+{_RATING})?"
)
_EXEMPT = regex(r"(?:NAIC )?EXEMPT(?: OBLIGATIONS?)?")
_NOTHING = regex(r"X{2,}|-*|\.+|NONE|N/?A")


def parse_cusip(value: object) -> str | None:
    """Nine characters. None for a placeholder, or for a number whose CUSIP cannot be told."""
    if isinstance(value, str) and (printed := _AS_PRINTED.fullmatch(value)):
        text = "".join(printed.groups())
    else:
        text = _upper(value)
        if _SCIENTIFIC.fullmatch(text):
            # As text, such a number may have been rounded for display.
            return None if isinstance(value, str) else _from_exponent(text)
        text = text.replace("-", "").replace(" ", "")
        if whole := _WHOLE_NUMBER.fullmatch(text):
            text = _with_its_zeros(whole[1].replace(",", ""))
        elif isin := _ISIN.fullmatch(text):
            text = isin[2] if isin[1] in ("US", "CA") else ""
    if _NO_CUSIP.fullmatch(text):
        return None
    if not _CUSIP.fullmatch(text):
        remedy = "Give its nine characters, as 037833-AK-6, or leave it blank."
        raise refusal(f"{quoted(value)} is not a CUSIP", remedy)
    return text if len(text) == 9 else text + check_digit(text)


def _with_its_zeros(digits: str) -> str:
    """A CUSIP from which Excel may have dropped zeros. Six digits may be an issuer's number."""
    padded = digits.zfill(9)
    if (
        len(digits) <= 6
        and int(digits)
        and (digits[0] == "0" or check_digit(padded[:8]) != padded[8])
    ):
        remedy = "Give all nine characters. If the column has issuers' numbers, head it issuer."
        raise refusal(f"{quoted(digits)} is too short for a CUSIP", remedy)
    # A zero that is still there shows that only the check digit is missing.
    return digits if len(digits) == 8 and digits[0] == "0" else padded


def cusip_or_blank(text: str) -> str:
    """The CUSIP in a cell. Empty for a placeholder, a word or anything else."""
    try:
        cusip = parse_cusip(text) or (text if is_scientific(text) else "")
    except CompanyError:
        return ""
    return "" if cusip[:8].isalpha() else cusip


def is_scientific(value: object) -> bool:
    """Whether Excel has taken the E of a CUSIP such as 03783E100 for an exponent."""
    return bool(_SCIENTIFIC.fullmatch(str(value).strip().upper()))


def check_digit(eight: str) -> str:
    weighted = (_CHARACTERS.index(char) * (1 + at % 2) for at, char in enumerate(eight))
    return str(-sum(sum(divmod(number, 10)) for number in weighted) % 10)


def _from_exponent(number: str) -> str | None:
    """The CUSIP that Excel reads as this number, if only one such has the right check digit."""
    _, figures, exponent = Decimal(number).normalize().as_tuple()
    if not isinstance(exponent, int):
        return None
    spellings = {
        f"{''.join(map(str, figures)) + '0' * zeros:0>{8 - width}}E{exponent - zeros:0{width}}"
        for zeros in range(min(exponent, 6) + 1)
        for width in (1, 2, 3)
    }
    fitting = [text for text in spellings if len(text) == 9 and check_digit(text[:8]) == text[8]]
    return fitting[0] if len(fitting) == 1 else None


def parse_designation(cells: Sequence[object], choices: Sequence[str]) -> str | None:
    """One of `choices`, from the cells that hold its class, its modifier or both. None if blank."""
    texts = [text for text in map(_upper, cells) if not _NOTHING.fullmatch(text)]
    if not texts:
        return None
    shown = quoted(" ".join(map(parse_text, cells)))
    classes, modifiers = set(), set()
    for text in texts:
        if _EXEMPT.fullmatch(text):
            classes.add("exempt")
        elif match := _DESIGNATION.fullmatch(text):
            classes.add(match["class"])
            modifiers.add(match["modifier"])
        elif len(cells) > 1 and (is_modifier(text) or text == "*"):
            modifiers.add(text.lstrip("."))
        else:
            raise _not_a_designation(shown, choices)
    modifiers -= {None, "*"}
    if len(classes) > 1 or len(modifiers) > 1:
        raise refusal(f"The columns of the designation disagree: {shown}", "Correct one.")
    number = classes.pop() if classes else ""
    category = ".".join([number, *modifiers])
    within_class = [choice for choice in choices if choice.startswith(f"{number}.")]
    if category in choices:
        return category
    if number in choices and not within_class:
        return number
    if within_class and not modifiers:
        remedy = (
            f"Give its category, {within_class[0]} to {within_class[-1]}, or add a column headed "
            "NAIC Designation Modifier with the letter."
        )
        raise refusal(f"{shown} is NAIC {number} with no modifier", remedy)
    raise _not_a_designation(shown, choices)


def designation_or_blank(value: object) -> str:
    """The class and any modifier in a cell, as `2B`. Empty if it holds no designation."""
    text = plain_text(str(value)).upper()
    if match := _DESIGNATION.fullmatch(text):
        return match["class"] + (match["modifier"] or "")
    return "exempt" if _EXEMPT.fullmatch(text) else ""


def is_modifier(value: object) -> bool:
    return bool(re.fullmatch(r"\.?[A-G]", str(value).strip().upper()))


def _upper(value: object) -> str:
    return plain_text(parse_text(value)).upper()


def _not_a_designation(shown: str, choices: Sequence[str]) -> CompanyError:
    return refusal(f"{shown} is not an NAIC designation", f"Enter one of {', '.join(choices)}.")
