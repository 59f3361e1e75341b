"""Catches amounts that read as numbers and may yet not be the figures that were meant."""

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from rbcrules.common.regex import regex
from rbcrules.inputs.company.faults import Faults, quoted
from rbcrules.inputs.company.sheets import Locator, Row
from rbcrules.rules.model.notice import Notice

DOTTED = regex(r"[-+($ ]*[1-9]\d{0,2}\.\d{3}[-)$ ]*")
_SPLIT = regex(r"\0[-$ ]*[1-9]\d{0,2}\0\d{3}(?:\.\d+)? *(?![^\0])")
_START = regex(r"[-$ ]*\d{1,3}")
_GROUP = regex(r"\d{3}(?:\.\d+)? *")
_LARGE = regex(r"\d{7}")
# As Excel saves a number that is too wide for its column, and as C's %g prints one.
_SHORTENED = regex(r"\W*\d(?:(?:[.,](\d+))?E|[.,](\d{5})e)\+(\d\d)\W*")


def is_shortened(value: object) -> bool:
    """Whether a number such as 6.87786E+10 has too few digits to reach the dollar."""
    found = _SHORTENED.fullmatch(value) if isinstance(value, str) else None
    return found is not None and len(found[1] or found[2] or "") < int(found[3])


def split_amounts(
    rows: Sequence[Row], header: Row, columns: Collection[int], locator: Locator, faults: Faults
) -> Iterator[tuple[Row, Notice]]:
    """Looks in a CSV's amount `columns` for an amount that its own commas spread over several.

    A part such as 000 proves it, and is refused. Otherwise it is only likely, in a row that is
    short or whose other amounts are in the millions, and that row gets a notice.
    """
    remedy = "Put amounts in quotes, or remove their commas."
    for row in rows:
        texts = list(map(str, row.cells))
        if len(texts) > len(header.cells) > 0 or not _SPLIT.search("\0".join(["", *texts])):
            continue
        pairs = [
            (at, f"{left},{right}")
            for at, (left, right) in enumerate(pairwise(texts))
            if at in columns and _START.fullmatch(left) and _GROUP.fullmatch(right)
        ]
        if proven := [pair for pair in pairs if texts[pair[0] + 1].startswith("0")]:
            at, text = proven[0]
            cause = f"{quoted(text)} looks like part of one amount, which its commas have split"
            faults.add(locator.cell(row.number, at), cause, remedy)
            continue
        pairs = [pair for pair in pairs if pair[0] + 1 in columns and not pair[1].startswith("0")]
        if pairs and (len(texts) < len(header.cells) or any(map(_LARGE.search, texts))):
            at, text = pairs[0]
            message = f"{quoted(text)} was read as two amounts. If it is one, put it in quotes."
            place = locator.cell(row.number, at)
            yield row, faults.notice("split-amount", place, message, "prominent")
