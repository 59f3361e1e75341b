"""Holds `--units` against all that a file says of the unit of its amounts."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from rbcrules.common.regex import regex
from rbcrules.errors import Advice
from rbcrules.inputs.company.amounts import as_text, is_blank
from rbcrules.inputs.company.blocks import Block, Contents, Label
from rbcrules.inputs.company.faults import LEAVE_OUT_UNITS, Faults, quoted
from rbcrules.inputs.company.headings import role_of
from rbcrules.inputs.company.scales import (
    SCALE_OF,
    ScaledNumber,
    may_be_thousands,
    says_dollars,
    scale_of_label,
    scale_stated,
)

SCALES = {name: SCALE_OF[name] for name in ("dollars", "thousands", "millions")}
_NAME_OF = {scale: name for name, scale in SCALE_OF.items()}
_SHEET = regex(r"(sheet .*?)(?:, (?:cell|row|column|page|comment|text box) .*)?", re.DOTALL)
_ZERO = regex(r"[-$ 0.]*")

# Whether a name is that of a dollar amount, and the unit's label that the name ends in, if any.
Describe = Callable[[str], tuple[bool, str]]


class _Amount(NamedTuple):
    """An amount, and what says which unit it is saved in."""

    name: str
    label: Label | None
    is_shown_scaled: bool


def check_units(contents: Contents, describe: Describe, units: str | None, faults: Faults) -> None:
    """Refuses a file whose amounts are said to be in another unit than `units`, or in several."""
    if units == "dollars":
        return
    # The first amount in each unit. Zero stands for amounts of which nothing is said.
    found: dict[int, _Amount] = {}
    for name, value, labels in _labelled_amounts(contents, describe, faults):
        divisor = value.divisor if isinstance(value, ScaledNumber) else 1
        covering: Sequence[Label | None] = labels or [None]
        for label in covering:
            stated = SCALE_OF[label.scale] if label else 0
            saved_in = max(stated // divisor, 1) if stated or divisor > 1 else 0
            found.setdefault(saved_in, _Amount(name, label, divisor > 1))
    unsaid = found.pop(0, None)
    if len(found) > 1:
        _refuse_mixed(found, faults)
    for scale, amount in found.items() if len(found) == 1 else ():
        if scale == 1:
            _check_dollars(amount, units, faults)
        elif amount.label and units != _NAME_OF[scale]:
            _refuse_scale(_NAME_OF[scale], amount.label, unsaid, units, faults)


def _labelled_amounts(
    contents: Contents, describe: Describe, faults: Faults
) -> Iterator[tuple[str, object, Sequence[Label]]]:
    """Each dollar amount with the labels that cover it. Nothing, if the file says nothing."""
    tables = contents.all_tables()
    places = [*(block.place for block in contents.blocks), *(t.place for t in tables if t.rows)]
    titles = _titles(contents, set(map(_sheet, places)))
    # The rows of a wide table share one list of names.
    names = set().union(*{id(block.names): block.names for block in contents.blocks}.values())
    is_said = (
        bool(titles)
        or any(role_of(name) in ("unit", "notes") or describe(name)[1] for name in names)
        or any(b.label or b.labels or ScaledNumber in map(type, b.values) for b in contents.blocks)
    )
    for block in contents.blocks if is_said else ():
        above = titles.get(_sheet(block.place)) or titles.get("", [])
        shared = block.label or _label_among_values(block, faults)
        for position, (name, value) in enumerate(zip(block.names, block.values, strict=True)):
            is_dollars, ending = describe(name)
            if is_dollars and not _is_nothing(value):
                own = block.labels.get(position) or shared
                if ending:
                    own = Label(scale_of_label(ending), name, block.name_at(position))
                if isinstance(value, ScaledNumber) and value.suffix in _NAME_OF.keys() - {1}:
                    own = Label(_NAME_OF[value.suffix], "", block.value_at(position))
                # A dollar sign by an amount does not contradict a title that says thousands.
                yield name, value, [own] if own and (own.scale != "dollars" or not above) else above
    for table in tables:
        above = titles.get(_sheet(table.place)) or titles.get("", [])
        columns = [at for field in table.of_kind("amount") for at in table.columns[field]]
        cells = (cell for at in columns for cell in table.cells(at))
        kinds = {getattr(cell, "divisor", 1): cell for cell in cells if cell}
        for cell in kinds.values():
            yield f"the {table.schedule}", cell, above


def _titles(contents: Contents, data_sheets: set[str]) -> dict[str, list[Label]]:
    """By sheet. A title on a sheet with no amounts, kept under the empty name, is for them all."""
    found: dict[str, dict[str, Label]] = defaultdict(dict)
    for place, title in contents.titles.items():
        sheet = _sheet(place)
        scale = scale_stated(title) or ("dollars" * (sheet in data_sheets and says_dollars(title)))
        if scale:
            label = Label(scale, title, place, is_title=True)
            found[sheet if sheet in data_sheets else ""].setdefault(scale, label)
    return {
        sheet: [label for scale, label in labels.items() if scale != "dollars" or len(labels) == 1]
        for sheet, labels in found.items()
    }


def _label_among_values(block: Block, faults: Faults) -> Label | None:
    """What a value named `units`, or a note, says of the whole company."""
    for position, (name, value) in enumerate(zip(block.names, block.values, strict=True)):
        role = role_of(name)
        if role in ("unit", "notes") and not is_blank(value):
            text, place = as_text(value), block.value_at(position)
            if scale := scale_of_label(value) if role == "unit" else scale_stated(text):
                return Label(scale, text, place)
            if role == "unit":
                faults.add(
                    place, f"{quoted(text)} is not a unit", f"Give one of {', '.join(SCALES)}."
                )
    return None


def _sheet(place: str) -> str:
    return found[1] if (found := _SHEET.fullmatch(place)) else ""


def _is_nothing(value: object) -> bool:
    return is_blank(value) or bool(_ZERO.fullmatch(str(value)))


def _check_dollars(amount: _Amount, units: str | None, faults: Faults) -> None:
    label = amount.label
    if units and amount.is_shown_scaled:
        cause = f"The cell of {amount.name} holds dollars, which its number format only shows in "
        faults.add("", f"{cause}a larger unit, and " + _given(units), LEAVE_OUT_UNITS + ".")
    elif units and label and label.is_title:
        cause = f"{quoted(label.text)} says that amounts are in dollars, and " + _given(units)
        faults.add(label.place, cause, LEAVE_OUT_UNITS + ", or correct the title.")


def _refuse_scale(
    stated: str, label: Label, unsaid: _Amount | None, units: str | None, faults: Faults
) -> None:
    is_unclear = label.scale == stated == "millions" and may_be_thousands(label.text)
    if is_unclear and units:
        return
    subject = quoted(label.text) if label.text else "The number format"
    cause = f"{subject} says that amounts are in {stated}, and "
    if stated != label.scale:
        cause = f"{subject} and the number format show that the cells hold {stated}, and "
    action = "Give " + _option(stated) if stated in SCALES else "Restate them in dollars"
    if is_unclear:
        action += " (or " + _option("thousands") + ", if M stands for a thousand)"
    remedy = action + ", or " + _option("dollars") + " if they are in dollars."
    if unsaid:
        remedy = f"Nothing says so of {unsaid.name}. " + action
        remedy += f" if every amount is in {stated}; otherwise restate them all in one unit."
    faults.add(label.place, cause + _given(units), remedy)


def _option(units: str) -> str:
    return Advice(f"--units {units}", "units", units=units)


def _given(units: str | None) -> str:
    if not units:
        return Advice("no --units was given", "no-units")
    return Advice(f"--units is {units}", "units-given", units=units)


def _refuse_mixed(found: dict[int, _Amount], faults: Faults) -> None:
    def described(scale: int, amount: _Amount) -> str:
        by = [amount.label.place] if amount.label and amount.label.place else []
        by += ["its number format"] * amount.is_shown_scaled
        return f"{amount.name} is in {_NAME_OF[scale]}" + f" (by {' and '.join(by)})" * bool(by)

    cause = f"The units differ: {', and '.join(described(*each) for each in found.items())}"
    faults.add(
        "", cause, "Restate the amounts in one unit, since one unit applies to the whole file."
    )
