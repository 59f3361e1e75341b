"""Turns a linked formula into an Excel formula of classic functions."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from rbcrules.documents.excel.terms import (
    COMPARISON,
    POWER,
    PRODUCT,
    SUM,
    Term,
    call,
    constant,
    number,
    operand,
    quoted,
    truth,
)
from rbcrules.rules.formula.tree import COMPARISONS, Node

_OPERATORS = {"==": "=", "!=": "<>"}
_FEWEST_IN_A_RANGE = 3
# All that CHOOSE takes in LibreOffice.
_MOST_CHOICES = 29


class BandAddress(NamedTuple):
    """Where a tier's figures are. The last tier has no ceiling."""

    ceiling: str
    factor: str


class Translator:
    """The counterpart of `Evaluator`. `look_up` answers for what a formula finds on the sheets.

    That is `cell`, `factor`, `field`, `given`, `sum`, `rank`, `lookup` and `any_with_same`.
    """

    def __init__(
        self, look_up: Callable[[Node], Term], bands: Callable[[str], Sequence[BandAddress]]
    ) -> None:
        self.look_up, self.bands = look_up, bands

    def __call__(self, node: Node) -> Term:
        kind, value, args = node
        match kind:
            case "number":
                return constant(float(value))
            case "text":
                return Term(quoted(value))
            case "+":
                return self._add(args)
            case "negate":
                return self._add([node])
            case "*" | "/":
                left, right = (operand(self(arg)) for arg in args)
                text = f"{left.within(PRODUCT)}{kind}{right.within(POWER)}"
                may_fail = kind == "/" or left.may_be_unknown or right.may_be_unknown
                return Term(text, PRODUCT, may_fail=may_fail)
            case "**":
                base, exponent = operand(self(args[0])), self(args[1]).text
                may_fail = base.may_be_unknown or not exponent.isdecimal()
                return Term(f"{base.within(POWER + 1)}^{exponent}", POWER, may_fail=may_fail)
            case "sqrt" | "abs":
                return call(kind.upper(), operand(self(args[0])), may_fail=kind == "sqrt")
            case "min" | "max":
                return call(kind.upper(), *(number(self(arg)) for arg in args))
            case "left":
                return call("LEFT", self(args[0]), self(args[1]))
            case "tiered":
                return self._tiered(number(self(args[0])), self.bands(args[1].value))
            case "if":
                return call("IF", truth(self(args[0])), *(number(self(arg)) for arg in args[1:]))
            case "and" | "or":
                return _logic(kind.upper(), [truth(self(arg)) for arg in args])
            case "not":
                return call("NOT", truth(self(args[0])), is_truth=True)
            case "known":
                return Term(f"ISNUMBER({operand(self(args[0])).text})", is_truth=True)
            case _ if kind in COMPARISONS:
                left, right = (number(self(arg)) for arg in args)
                text = f"{left.within(SUM)}{_OPERATORS.get(kind, kind)}{right.within(SUM)}"
                return Term(text, COMPARISON, True, left.may_fail or right.may_fail)
        return self.look_up(node)

    def choose(self, lookup: Node) -> Term:
        """The factor that a `lookup` gives for its key."""
        key, *entries = lookup.args
        first, rest = entries[: 2 * _MOST_CHOICES], entries[2 * _MOST_CHOICES :]
        choices = ",".join(quoted(choice.value) for choice in first[::2])
        position = Term(f"MATCH({self(key).text},{{{choices}}},0)")
        chosen = call("CHOOSE", position, *map(self, first[1::2]), may_fail=True)
        if not rest:
            return chosen
        return call("IFERROR", chosen, self.choose(lookup._replace(args=(key, *rest))))

    def _add(self, nodes: Sequence[Node]) -> Term:
        signed = [
            ("-", operand(self(n.args[0]))) if n.kind == "negate" else ("+", operand(self(n)))
            for n in nodes
        ]
        text = "".join(_in_ranges(signed)).removeprefix("+")
        if len(signed) == 1 and signed[0][0] == "+":
            return signed[0][1]
        # Excel reads -A1^2 as (-A1)^2.
        text = f"0{text}" if signed[0][0] == "-" else text
        return Term(text, SUM, may_fail=any(term.may_be_unknown for _, term in signed))

    def _tiered(self, amount: Term, bands: Sequence[BandAddress]) -> Term:
        charges, floor = [], ""
        for ceiling, factor in bands:
            top = f"MIN({amount.text},{ceiling})" if ceiling else amount.within(SUM)
            charges.append(f"MAX({top}{floor and '-' + floor},0)*{factor}")
            floor = ceiling
        return Term("+".join(charges), SUM, may_fail=amount.may_fail)


def _in_ranges(signed: Sequence[tuple[str, Term]]) -> Iterator[str]:
    """Known cells that are added one under another become a SUM."""
    start = 0
    while start < len(signed):
        sign, first = signed[start]
        end = start
        while first.place and end < len(signed):
            below = first.place._replace(row=first.place.row + end - start)
            if signed[end] != ("+", Term(below.cited(), place=below)):
                break
            end += 1
        if first.place and end - start >= _FEWEST_IN_A_RANGE:
            last = first.place._replace(row=first.place.row + end - start - 1)
            yield f"+SUM({first.place.through(last)})"
            start = end
        else:
            yield sign + first.within(PRODUCT)
            start += 1


def _logic(function: str, terms: Sequence[Term]) -> Term:
    """One no settles an AND even beside an unknown, and one yes an OR."""
    plain = call(function, *terms, is_truth=True)
    if not plain.may_fail:
        return plain
    idle = "TRUE" if function == "AND" else "FALSE"
    known = ",".join(f"IFERROR({t.text},{idle})" if t.may_fail else t.text for t in terms)
    branches = f"{plain.text},FALSE" if function == "AND" else f"TRUE,{plain.text}"
    return plain._replace(text=f"IF({function}({known}),{branches})")
