"""Turns a formula's text into a tree. Only whitelisted syntax gets through, and none of it runs."""

import ast
import re
from functools import lru_cache

from rbcrules.common.regex import regex
from rbcrules.errors import Fault, RuleError
from rbcrules.rules.formula.tree import BUILT_INS, Node

MOST_CHARACTERS = 4000
MOST_DEPTH = 30
LARGEST_POWER = 16
LARGEST_NUMBER = 1e18

_COMPARISONS: dict[type[ast.cmpop], str] = {
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
    ast.Eq: "==",
    ast.NotEq: "!=",
}
_DECIMAL = regex(r"(\d[\d_]*\.?\d*|\.\d+)([eE][-+]?\d+)?")
_FOREIGN_CHARACTER = regex(r"[^ -~]|[#\\]")
_TYPESET = {
    **dict.fromkeys("‐‑‒–—−", "a plain minus (-)"),
    **dict.fromkeys("“”", 'a straight quote (")'),
    **dict(zip("×÷≤≥≠²", ("*", "/", "<=", ">=", "!=", "** 2"), strict=True)),
}
_LANGUAGE = (
    "A formula holds ids, numbers, + - * / **, comparisons, and, or, not, "
    f"'a if condition else b' and {', '.join(BUILT_INS)}."
)


def _refuse(cause: str, remedy: str = _LANGUAGE) -> RuleError:
    return RuleError(Fault("", cause, remedy))


def _too_deep() -> RuleError:
    return _refuse(
        f"the formula is nested more than {MOST_DEPTH} deep", "Move a part of it to its own line."
    )


@lru_cache(maxsize=8192)
def parse(formula: str) -> Node:
    """The tree for `formula`. A refusal's place is left for the caller to fill in."""
    text = " ".join(formula.split())
    if len(text) > MOST_CHARACTERS:
        raise _refuse(
            f"the formula is longer than {MOST_CHARACTERS:,} characters",
            "Split it over several lines of the blank.",
        )
    if foreign := _FOREIGN_CHARACTER.search(text):
        plain = _TYPESET.get(foreign.group())
        remedy = f"Type {plain} in its place." if plain else _LANGUAGE
        raise _refuse(f"the formula holds the character {foreign.group()!r}", remedy)
    unquoted = re.sub(r'"[^"]*"', '""', text)
    # Python would only warn of `1if`, on standard error.
    if run_on := re.search(r"\b\d[\d_.]*(?![eE][-+]?\d)[A-Za-z]\w*", unquoted):
        raise _refuse(f"{run_on.group()[:40]!r} is neither a number nor an id")
    if grouped := _number_with_comma(unquoted):
        remedy = "Write 250_000 or 0.5 for one number, or put a space between two."
        raise _refuse(f"{grouped[:40]} has a comma in it", remedy)
    try:
        body = ast.parse(text, mode="eval").body
    except (RecursionError, MemoryError):
        raise _too_deep() from None
    except (SyntaxError, ValueError) as error:
        if "nested" in str(error):
            raise _too_deep() from None
        reason = getattr(error, "msg", error)
        raise _refuse(f"the formula {text[:80]!r} cannot be read ({reason})") from None
    return _Reader(text).read(body, 0, 1)


def _number_with_comma(text: str) -> str:
    """The first that may have been meant as one number, as in min(x, 250,000) or max(x * 0,5, 0).

    In max(x*0.01,0) and max(0,1-x) the comma can only part two arguments.
    """
    for found in re.finditer(r"(?<![\w.])(\d[\d_.]*),(?=(\d+(?:,\d+)*))", text):
        left, right = found.groups()
        if "." in left and not re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+", left):
            continue
        marked = f"{text[: found.end()]}#{text[found.end() :]}"
        while (flatter := re.sub(r"\([^()#]*\)", "", marked)) != marked:
            marked = flatter
        parts_two = re.search(r"\b(?:min|max) ?\([^(),]*,#[^(),]*\)", marked)
        if len(right) == 3 or not parts_two:
            return f"{left},{right}"
    return ""


class _Reader:
    def __init__(self, text: str) -> None:
        self.text = text

    def spelling(self, node: ast.expr) -> str:
        return self.text[node.col_offset : node.end_col_offset]

    def read(self, node: ast.expr, depth: int, power: float) -> Node:
        """`power` is the product of the exponents that this part is raised to."""
        if depth > MOST_DEPTH:
            raise _too_deep()

        def parts(*nodes: ast.expr) -> tuple[Node, ...]:
            return tuple([self.read(part, depth + 1, power) for part in nodes])

        match node:
            case ast.Name(id=name):
                return Node("name", name)
            case ast.BinOp(op=ast.Mult() | ast.Div()):
                kind = "*" if isinstance(node.op, ast.Mult) else "/"
                return Node(kind, "", parts(node.left, node.right))
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                return self.read_sum(node, depth, power)
            case ast.BinOp(op=ast.Pow()):
                return self.read_power(node, depth, power)
            case ast.Constant(value=str(text)):
                return Node("text", text)
            case ast.Constant() if _DECIMAL.fullmatch(self.spelling(node)):
                return self.read_number(node)
            case ast.UnaryOp(op=ast.USub()):
                return Node("negate", "", parts(node.operand))
            case ast.UnaryOp(op=ast.Not()):
                return Node("not", "", parts(node.operand))
            case ast.BoolOp():
                return Node(
                    "and" if isinstance(node.op, ast.And) else "or", "", parts(*node.values)
                )
            case ast.Compare(ops=[comparison]) if type(comparison) in _COMPARISONS:
                return Node(_COMPARISONS[type(comparison)], "", parts(node.left, *node.comparators))
            case ast.IfExp():
                return Node("if", "", parts(node.test, node.body, node.orelse))
            case ast.Call(func=ast.Name(id=name), keywords=[]):
                return Node("call", name, parts(*node.args))
            case ast.BinOp(op=ast.BitXor()):
                raise _refuse("^ is not part of the formula language", "Write a power as x ** 2.")
            case ast.Attribute() | ast.Call(func=ast.Attribute()):
                raise _refuse(f"attribute access is not allowed: {self.spelling(node)[:60]}")
        raise _refuse(f"{self.spelling(node)[:60]} is not part of the formula language")

    def read_number(self, node: ast.expr) -> Node:
        digits = self.spelling(node).replace("_", "")
        if float(digits) > LARGEST_NUMBER:
            raise _refuse(f"the number {digits[:30]} is too large", "Keep numbers under 1e18.")
        return Node("number", digits)

    def read_sum(self, node: ast.expr, depth: int, power: float) -> Node:
        # A long sum leans left; flattening it keeps its length from counting as depth.
        terms = []
        while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
            term = self.read(node.right, depth + 1, power)
            terms.append(Node("negate", "", (term,)) if isinstance(node.op, ast.Sub) else term)
            node = node.left
        terms.append(self.read(node, depth + 1, power))
        return Node("+", "", tuple(reversed(terms)))

    def read_power(self, node: ast.BinOp, depth: int, power: float) -> Node:
        exponent = self.read(node.right, depth + 1, power)
        if exponent.kind != "number" or float(exponent.value) * power > LARGEST_POWER:
            raise _refuse(
                f"the power {self.spelling(node)[:60]} is not allowed",
                f"An exponent is a plain number, at most {LARGEST_POWER} in all.",
            )
        base = self.read(node.left, depth + 1, power * max(float(exponent.value), 1))
        return Node("**", "", (base, exponent))
