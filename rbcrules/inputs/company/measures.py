"""Notices that a file labels its amounts as something else than they are read as.

That is another currency, a unit that is not known, or risks before tax.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from functools import lru_cache

from rbcrules.catalog import shipped
from rbcrules.common.regex import regex
from rbcrules.inputs.company.blocks import Contents
from rbcrules.inputs.company.currencies import currency_named
from rbcrules.inputs.company.faults import Faults, quoted
from rbcrules.inputs.company.scales import ScaledNumber, scale_of_label, scale_stated
from rbcrules.rules.model.notice import Notice

_NO_UNIT = regex(r"[-–—. ]*|n/?a|none|amounts?|money|currency|rbc", re.IGNORECASE)
_BEFORE_TAX = regex(r"\b(?:pre|before|gross of)[ _-]?tax|^tax(?: effects?)?$", re.IGNORECASE)
_AFTER_TAX = regex(r"\b(?:post|after|net of)[ _-]?tax", re.IGNORECASE)


def states_measure(text: str) -> bool:
    """Whether a remark says what unit or currency amounts are in."""
    return bool(scale_stated(text)) or currency_named(text)


def other_currency(labels: Mapping[str, str], faults: Faults) -> list[Notice]:
    """For the first of these titles or headings, by place, that names one."""
    found = (
        _in_currency(quoted(text), place, faults)
        for place, text in labels.items()
        if currency_named(text)
    )
    return [notice] if (notice := next(found, None)) else []


def currency_formats(contents: Contents, faults: Faults) -> Iterator[Notice]:
    """A workbook may take its currency sign from the computer's region, so this only warns."""
    for block in contents.blocks:
        for position, value in enumerate(block.values):
            if type(value) is ScaledNumber and value.currency:
                subject = f"The number format, with its {value.currency},"
                yield _in_currency(subject, block.value_at(position), faults, is_sure=False)
                return


def unknown_unit(label: str, place: str, faults: Faults) -> Notice | None:
    """For what stands beside a dollar amount, in a column of units or currencies."""
    if currency_named(label):
        return _in_currency(quoted(label), place, faults)
    if _is_understood(label):
        return None
    message = (
        f"{quoted(label)} is not a unit that is known, and was ignored. Write dollars, thousands "
        "or millions there, and restate the amount if it is in any other unit."
    )
    return faults.notice("unit-unknown", place, message, "prominent")


def before_tax(labels: Mapping[str, str], cells: Collection[str], faults: Faults) -> list[Notice]:
    """For post-tax risks among `cells` whose `labels`, the nearest first, say that they are not."""
    risks = sorted(shipped.current().formula.risks.keys() & cells)
    for place, text in labels.items() if risks else ():
        if _AFTER_TAX.search(text):
            break
        if _BEFORE_TAX.search(text):
            message = (
                f"Amounts under {quoted(text)} were read as the risks after tax. Give the post-tax "
                f"amounts, or name these as {risks[0]}_pretax and {risks[0]}_tax are named."
            )
            return [faults.notice("pre-tax", place, message, "prominent")]
    return []


@lru_cache(maxsize=256)
def _is_understood(label: str) -> bool:
    return bool(scale_of_label(label) or _NO_UNIT.fullmatch(label))


def _in_currency(subject: str, place: str, faults: Faults, *, is_sure: bool = True) -> Notice:
    message = (
        f"{subject} names another currency, but the amounts were read as US dollars, which the "
        "formula's size bands are in. Convert them, or correct the label."
    )
    return faults.notice("currency", place, message, "prominent" if is_sure else "warning")
