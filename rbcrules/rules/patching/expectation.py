"""Holds what an edit expects to find against what is there."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from rbcrules.errors import Fault, RuleError
from rbcrules.rules.formula.parser import parse
from rbcrules.rules.model.parts import Cell

FORMULA_KEYS = ("formula", "holds", "required", "otherwise")
ELLIPSIS = "..."


def is_same(key: str, first: Any, second: Any) -> bool:
    """Formulas are the same whatever their spacing."""
    if key in FORMULA_KEYS and first and second:
        return parse(first) == parse(second)
    return bool(first == second)


def is_taken_as_input(part: Any, expected: Mapping[str, Any]) -> bool:
    """Whether an edit expects a plain input, and finds a cell that may be entered or calculated."""
    stated = [expected[key] for key in ("formula", "entry") if key in expected]
    return isinstance(part, Cell) and bool(part.entry and stated) and not any(stated)


def expect(part: Any, expected: Mapping[str, Any]) -> None:
    if is_taken_as_input(part, expected):
        part = part._replace(formula="", entry="")
    for key, wanted in expected.items():
        found = getattr(part, key)
        if isinstance(wanted, Mapping):
            found = {column: found.get(column, "") for column in wanted}
        if not matches(key, wanted, found):
            raise RuleError(
                Fault(
                    "old",
                    f"the edit expects the {key} of {part.id} to be {shown(wanted)}, "
                    f"but it is {shown(found)}",
                    "Correct `old`, or use the rules that the proposal was written for.",
                )
            )


def matches(key: str, wanted: Any, found: Any) -> bool:
    if key == "value":
        return Decimal(wanted) == Decimal(found)
    if key == "bands":
        ours, theirs = ([(b.up_to, Decimal(b.factor)) for b in side] for side in (wanted, found))
        return ours == theirs
    if isinstance(wanted, str) and wanted.endswith(ELLIPSIS) and wanted != ELLIPSIS:
        return bool(found.startswith(wanted.removesuffix(ELLIPSIS).rstrip()))
    return is_same(key, wanted, found)


def shown(value: Any) -> str:
    if isinstance(value, tuple) and value and hasattr(value[0], "up_to"):
        return ", ".join(f"{b.factor} up to {b.up_to:,.0f}" if b.up_to else b.factor for b in value)
    words = repr(dict(value) if isinstance(value, Mapping) else value)
    return words if len(words) <= 200 else f"{words[:200]}..."
