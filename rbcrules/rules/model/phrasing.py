"""Writes a formula's operations as the NAIC's blanks do."""

from abc import ABC, abstractmethod

from rbcrules.common.regex import regex
from rbcrules.rules.formula.tree import BUILT_INS, COMPARISONS, TRUE, Node

# How tightly each phrase binds. A looser phrase inside a tighter one gets brackets.
CHOICE, LOGIC, COMPARISON, SUM, PRODUCT, POWER, ATOM = range(7)
_COMPARISON_WORDS = {"==": "=", "!=": "<>"}
_HYPHENATED = regex(r"\w+-\w+")
_FUNCTION_WORDS = {
    "min": "Least of",
    "max": "Greatest of",
    "sqrt": "Square Root of",
    "abs": "Absolute Value of",
}


class Phrasing(ABC):
    """A subclass says what the leaves are called."""

    _line = "Line "

    @abstractmethod
    def locate(self, node: Node) -> tuple[str, str] | None:
        """For a printed leaf: the page and column words before it, and its line number."""

    @abstractmethod
    def spell_out(self, node: Node) -> Node | str:
        """Words for any other leaf, or a formula to print in its place."""

    def formula(self, node: Node) -> str:
        # The blanks shorten "Line (45)" to "L(45)" in their long formulas.
        self._line = "L" if any(part.kind == "sqrt" for part in node.walk()) else "Line "
        return self._within(node, CHOICE)

    def _within(self, node: Node, binding: int) -> str:
        words, own = self._phrase(node)
        return f"({words})" if own < binding else words

    def _phrase(self, node: Node) -> tuple[str, int]:
        kind, args, within = node.kind, node.args, self._within
        if kind == "call" and node.value in BUILT_INS and self._fits(node):
            kind = node.value
        if kind in _FUNCTION_WORDS:
            listed = ", ".join(within(arg, CHOICE) for arg in args)
            return f"{_FUNCTION_WORDS[kind]} [{listed}]", POWER
        if kind in COMPARISONS:
            left, right = (within(arg, SUM) for arg in args)
            return f"{left} {_COMPARISON_WORDS.get(kind, kind)} {right}", COMPARISON
        match kind:
            case "number":
                return node.value, ATOM
            case "text":
                return f'"{node.value}"', ATOM
            case "+":
                return self._sum(node), SUM
            case "negate":
                return f"-{within(args[0], POWER)}", SUM
            case "*":
                return f"{within(args[0], PRODUCT)} x {within(args[1], PRODUCT)}", PRODUCT
            case "/":
                return f"{within(args[0], PRODUCT)} / {within(args[1], POWER)}", PRODUCT
            case "**":
                raised = "²" if float(args[1].value) == 2 else f"^{args[1].value}"
                base = within(args[0], ATOM)
                # "C-2²" would read as C less four.
                return (f"({base})" if _HYPHENATED.fullmatch(base) else base) + raised, POWER
            case "and" | "or":
                return f" {kind} ".join(within(arg, COMPARISON) for arg in args), LOGIC
            case "not":
                return f"not {within(args[0], SUM)}", COMPARISON
            case "if" if node.value == "otherwise":
                return self._phrase(args[1])
            case "if":
                condition, chosen = (within(arg, LOGIC) for arg in args[:2])
                return f"{chosen} if {condition}, otherwise {within(args[2], CHOICE)}", CHOICE
            case "tiered":
                amount, table = (within(arg, CHOICE) for arg in args)
                return f"Tiered Total of [{amount}; {table}]", POWER
            case "given" | "known":
                return f"{within(args[0], SUM)} is {kind}", COMPARISON
            case "any_with_same":
                key, condition = (within(arg, LOGIC) for arg in args)
                return f"any row of the same {key} has [{condition}]", COMPARISON
            case "rank":
                return f"Rank by {within(args[0], SUM)} (largest first)", SUM
            case "left":
                count = "Character" if args[1].value == "1" else f"{args[1].value} Characters"
                return f"First {count} of {within(args[0], SUM)}", POWER
            case "lookup":
                table = self._leaf(node if node.kind == "lookup" else args[1])[0]
                return f"[{table} for {within(args[0], SUM)}]", ATOM
            case "sum" if node.kind == "sum":
                rows = "" if args[1] == TRUE else f" where {within(args[1], LOGIC)}"
                schedule = self._leaf(Node("schedule", node.value))[0]
                return f"Sum of [{within(args[0], CHOICE)} for all {schedule}{rows}]", POWER
        return self._leaf(node)

    def _fits(self, call: Node) -> bool:
        """A shared function may have the name of a built-in that is not reserved."""
        least, most = BUILT_INS[call.value]
        return least <= len(call.args) <= most

    def _leaf(self, node: Node) -> tuple[str, int]:
        if located := self.locate(node):
            return f"{located[0]}{'Line ' if located[0] else self._line}({located[1]})", ATOM
        spelt = self.spell_out(node)
        if not isinstance(spelt, str):
            return self._phrase(spelt)
        return spelt, SUM if spelt.startswith("-") or " + " in spelt or " - " in spelt else ATOM

    def _sum(self, node: Node) -> str:
        deducted = [term.kind == "negate" for term in node.args]
        terms = [term.args[0] if term.kind == "negate" else term for term in node.args]
        located = [spot for spot in map(self.locate, terms) if spot]
        one_column = len(located) == len(terms) and len({prefix for prefix, _ in located}) == 1
        if one_column and (self._line != "L" or located[0][0]):
            prefix, numbers = located[0][0], [f"({number})" for _, number in located]
            if node.value == "lines" and len(numbers) > 2:
                less = ", ".join(n for n, minus in zip(numbers, deducted, strict=True) if minus)
                plural = "s" if sum(deducted) > 1 else ""
                deducting = f", deducting Line{plural} {less}" if less else ""
                return f"Sum of {prefix}Lines {numbers[0]} through {numbers[-1]}{deducting}"
            if deducted != [False, True] or prefix:
                return f"{prefix}Lines {_signed(numbers, deducted)}"
        words = [
            self._within(term, PRODUCT if minus else SUM)
            for term, minus in zip(terms, deducted, strict=True)
        ]
        return _signed(words, deducted)


def _signed(words: list[str], deducted: list[bool]) -> str:
    joined = "".join(
        f" {'-' if minus else '+'} {word}" for word, minus in zip(words, deducted, strict=True)
    )
    return f"-{joined[3:]}" if deducted[0] else joined[3:]
