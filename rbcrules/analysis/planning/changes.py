"""Reads changes such as `bonds_long_2b+=100e6`, and finds what they name."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from rbcrules.analysis.planning.plan import first_that_works
from rbcrules.common.regex import regex
from rbcrules.engine.result import Result, resolve_cell
from rbcrules.errors import CompanyError, Fault, SelectionError
from rbcrules.inputs.company.amounts import parse_amount

EXAMPLES = "bonds_long_2b+=100e6, tac-=50e6, common_stock*=0.8 or bond_issuers=900"
_CHANGE = regex(r"\s*(?P<name>[^=]*?[^=\s+*/-])\s*(?P<operator>[+*-]?=)\s*(?P<value>[^=]+)")
# A row is named by its number, or by a CUSIP, issuer or other text in it.
ROW_FIELD = regex(r"(?P<schedule>[A-Za-z_]\w*)\.(?P<row>.+)\.(?P<field>[A-Za-z_]\w*)")

Changes = str | Sequence[str] | Mapping[str, Any]


class TypedChange(NamedTuple):
    """`operator` is `=`, `+=`, `-=` or `*=`. `value` is as it was typed."""

    name: str
    operator: str
    value: Any

    def __str__(self) -> str:
        return f"{self.name}{self.operator}{self.value}"

    @property
    def number(self) -> float:
        try:
            found = parse_amount(self.value, percent=self.operator == "*=")
        except CompanyError as error:
            raise self.refused(error.faults[0].cause, f"Write it as in {EXAMPLES}.") from None
        if found is None:
            raise self.refused("it has no amount", f"Write it as in {EXAMPLES}.")
        return found

    def applied_to(self, amount: float) -> float:
        """What an amount becomes."""
        if self.operator == "*=":
            return amount * self.number
        if self.operator == "=":
            return self.number
        return amount + self.number if self.operator == "+=" else amount - self.number

    def refused(self, cause: str, remedy: str) -> SelectionError:
        return SelectionError(Fault(str(self), cause, remedy))


def read_changes(changes: Changes) -> list[TypedChange]:
    """From texts, or from a mapping of names to new values."""
    if isinstance(changes, Mapping):
        found = [TypedChange(str(name).strip(), "=", value) for name, value in changes.items()]
    else:
        is_list = isinstance(changes, list | tuple)
        found = list(map(_read_change, changes if is_list else [changes]))
    if not found:
        raise SelectionError(Fault("", "there is no change to make", f"Give one, as {EXAMPLES}."))
    return found


def _read_change(text: object) -> TypedChange:
    if not isinstance(text, str) or not (found := _CHANGE.fullmatch(text.replace("−", "-"))):
        cause = "a change is NAME=X, NAME+=X, NAME-=X or NAME*=X, with no spaces unless in quotes"
        raise SelectionError(Fault(str(text), cause, f"Write it as in {EXAMPLES}."))
    return TypedChange(found["name"], found["operator"], found["value"].strip())


def cell_named(name: str, results: Sequence[Result]) -> str:
    """The id for a name or address, which then means the same under every ruleset."""
    return first_that_works(results, partial(resolve_cell, name))


def with_ids(changes: Sequence[TypedChange], results: Sequence[Result]) -> list[TypedChange]:
    """The changes with each cell named by its id. Those to a row are left as they are."""
    return [
        c if ROW_FIELD.fullmatch(c.name) else c._replace(name=cell_named(c.name, results))
        for c in changes
    ]
