"""Evaluates a linked formula, for one company or for arrays of them."""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce

from rbcrules.rules.formula.arithmetic import COMPARE, Arithmetic, Value, not_
from rbcrules.rules.formula.tree import Node

Bands = Sequence[tuple[float, float, float]]


class Evaluator:
    """`values` holds the cells worked so far; `look_up` answers for what lies outside them.

    That is `given`, `sum` and whatever reads a schedule's rows, which depend on the company's file.
    """

    def __init__(
        self,
        arithmetic: Arithmetic,
        factors: Mapping[str, float],
        tiers: Mapping[str, Bands],
        values: Mapping[str, Value],
        look_up: Callable[[Node], Value],
    ) -> None:
        self.arithmetic = arithmetic
        self.factors = factors
        self.tiers = tiers
        self.values = values
        self.look_up = look_up

    def __call__(self, node: Node) -> Value:
        kind, value, args = node
        if kind == "cell":
            return self.values[value]
        if kind == "factor":
            return self.factors[value]
        if kind == "*":
            return self(args[0]) * self(args[1])
        if kind == "+":
            return self._add(args)
        if kind == "number":
            return float(value)
        if kind in COMPARE:
            return self.arithmetic.compare(kind, self(args[0]), self(args[1]))
        return self._apply(node)

    def _add(self, terms: tuple[Node, ...]) -> Value:
        total: Value = 0.0
        is_ours = False
        for term in terms:
            deducted = term.kind == "negate"
            amount = self(term.args[0] if deducted else term)
            # With arrays, each of these cases saves a copy.
            if isinstance(amount, float) and amount == 0:
                continue
            if is_ours and deducted:
                total -= amount
            elif is_ours:
                total += amount
            elif not deducted and isinstance(total, float) and total == 0:
                total = amount
            else:
                total, is_ours = total - amount if deducted else total + amount, True
        return total

    def _join(
        self, terms: tuple[Node, ...], join: Callable[[Value, Value], Value], settles: float
    ) -> Value:
        """Stops at a term that settles the answer for every company."""
        answer: Value = 1 - settles
        for term in terms:
            answer = join(answer, self(term))
            if isinstance(answer, float) and answer == settles:
                break
        return answer

    def _apply(self, node: Node) -> Value:
        arithmetic, args = self.arithmetic, node.args
        match node.kind:
            case "negate":
                return 0.0 - self(args[0])
            case "/":
                return arithmetic.divide(self(args[0]), self(args[1]))
            case "**":
                return arithmetic.power(self(args[0]), float(args[1].value))
            case "sqrt":
                return arithmetic.sqrt(self(args[0]))
            case "abs":
                return abs(self(args[0]))
            case "min":
                return reduce(arithmetic.minimum, map(self, args))
            case "max":
                return reduce(arithmetic.maximum, map(self, args))
            case "tiered":
                return arithmetic.tiered(self(args[0]), self.tiers[args[1].value])
            case "if":
                condition = self(args[0])
                if isinstance(condition, float) and condition == condition:
                    return self(args[1] if condition else args[2])
                return arithmetic.choose(condition, self(args[1]), self(args[2]))
            case "and":
                return self._join(args, arithmetic.conjoin, settles=0.0)
            case "or":
                return self._join(args, arithmetic.disjoin, settles=1.0)
            case "not":
                return arithmetic.deny(self(args[0]))
            case "known":
                return not_(arithmetic.is_unknown(self(args[0]))) * 1.0
        return self.look_up(node)
