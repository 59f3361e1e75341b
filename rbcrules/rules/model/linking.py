"""Resolves the names in a formula against a ruleset, and expands its shared functions."""

from collections import deque
from collections.abc import Mapping
from itertools import islice
from typing import Any, NamedTuple

from rbcrules.errors import Fault, RuleError, suggest
from rbcrules.rules.formula.parser import parse
from rbcrules.rules.formula.tree import BUILT_INS, TRUE, Node
from rbcrules.rules.model.index import Index
from rbcrules.rules.model.names import Names

# Functions that call each other can multiply a formula's size and depth without limit.
MOST_NODES = 5000
MOST_DEPTH = 80
_FIRST_ARGUMENT = {
    **dict.fromkeys(("given", "lines"), "cell"),
    **dict.fromkeys(("any_with_same", "rank", "left"), "field"),
}


class Context(NamedTuple):
    """Where a formula stands: its page, the schedule whose row it is on, and any arguments."""

    page: str
    schedule: str = ""
    arguments: Mapping[str, Node] = {}
    calling: tuple[str, ...] = ()
    in_sum: bool = False


def _refuse(cause: str, remedy: str, *ids: str) -> RuleError:
    return RuleError(Fault("", cause, remedy, ids=ids))


class Link(NamedTuple):
    """A formula's tree, with the cells, fields, factors and sums in it.

    It holds for any ruleset whose `Names` give the same `answers` for what was `asked`.
    """

    node: Node
    cells: tuple[str, ...]
    fields: tuple[str, ...]
    factors: tuple[str, ...]
    sums: tuple[Node, ...]
    asked: tuple[Any, ...]
    answers: tuple[Any, ...]
    size: int


# By formula, page, schedule and whether it gives text.
Links = dict[tuple[str, str, str, bool], Link]
# Rulesets in one run differ in a few formulas, so each takes what it can from those before it.
RECENT: deque[Links] = deque(maxlen=4)


class Linker:
    """`links` has every formula that it has linked."""

    def __init__(self, index: Index) -> None:
        self.index, self.links = index, Links()
        self._names, self._recent = Names(index), list(RECENT)[::-1]
        self._asked: dict[Any, Any] = {}
        self._budget = 0

    def link(self, formula: str, page: str, schedule: str = "", as_text: bool = False) -> Link:
        """The formula with every name resolved. It gives a number, unless `as_text`."""
        key = formula, page, schedule, as_text
        for links in self._recent:
            link = links.get(key)
            if link and tuple(map(self._names.__getitem__, link.asked)) == link.answers:
                break
        else:
            link = self._link_afresh(formula, Context(page, schedule), as_text)
        self.links[key] = link
        return link

    def _link_afresh(self, formula: str, context: Context, as_text: bool) -> Link:
        self._budget, self._asked = MOST_NODES, {}
        linked = self._link(parse(formula), context, 0)
        if not as_text:
            self._check_types(linked)
        elif not self._is_text(linked):
            raise _refuse("a text field is given a number", "Name a text field, or left(field, 6).")
        nodes = list(linked.walk())
        return Link(
            linked,
            tuple(dict.fromkeys(node.value for node in nodes if node.kind == "cell")),
            tuple(dict.fromkeys(node.value for node in nodes if node.kind == "field")),
            tuple(dict.fromkeys(n.value for n in nodes if n.kind in ("factor", "tiers"))),
            tuple(node for node in nodes if node.kind == "sum"),
            tuple(self._asked),
            tuple(self._asked.values()),
            len(nodes),
        )

    def _ask(self, key: Any) -> Any:
        """All that linking learns of the ruleset comes through here, but for error messages."""
        answer = self._asked[key] = self._names[key]
        return answer

    def _link(self, node: Node, context: Context, depth: int) -> Node:
        if depth > MOST_DEPTH:
            raise _refuse("the formula is nested too deep", "Move a part of it to its own line.")
        if node.kind == "name":
            return self._resolve(node.value, context)
        if node.kind == "call":
            return self._call(node, context, depth + 1)
        args = tuple([self._link(arg, context, depth + 1) for arg in node.args])
        return Node(node.kind, node.value, args)

    def _resolve(self, name: str, context: Context) -> Node:
        index = self.index
        if name in context.arguments:
            return context.arguments[name]
        if context.schedule and self._ask(("field", f"{context.schedule}.{name}")):
            return Node("field", f"{context.schedule}.{name}")
        if (kind := self._ask(name)) and not (kind == "cell" and context.schedule):
            return Node(kind, name)
        what = f"{context.schedule} field" if context.schedule else "cell"
        known = index.schedule(context.schedule) if context.schedule else index.cells
        raise _refuse(
            f"the formula refers to {name}, and there is no such {what}, factor or tier table",
            suggest(name, [*known, *index.factors, *index.tiers], "Define it, or correct the id."),
            name,
        )

    def _call(self, node: Node, context: Context, depth: int) -> Node:
        name, function = node.value, self._ask(("function", node.value))
        if not function and name not in BUILT_INS:
            known = [*BUILT_INS, *self.index.functions]
            remedy = suggest(name, known, f"The functions are {', '.join(known)}.")
            raise _refuse(f"{name}() is not a function of the formula language", remedy, name)
        least, most = (len(function.parameters),) * 2 if function else BUILT_INS[name]
        if not least <= len(node.args) <= most:
            wanted = str(least) if least == most else f"{least} to {most}"
            cause = f"{name}() is given {len(node.args)} arguments"
            raise _refuse(cause, f"Give it {wanted}.", name)
        if name == "lookup" and not function:
            return self._lookup(node, context, depth)
        if name == "sum":
            return self._sum(node, context, depth)
        args = tuple([self._link(arg, context, depth) for arg in node.args])
        if function:
            return self._expand(name, args, context, depth)
        wanted_first = _FIRST_ARGUMENT.get(name)
        if name == "given" and context.schedule:
            wanted_first = "field"
        if wanted_first and args[0].kind != wanted_first:
            raise _refuse(f"{name}() does not begin with a {wanted_first}", "Give it one's id.")
        return self._lines(args, context) if name == "lines" else Node(name, "", args)

    def _expand(self, name: str, args: tuple[Node, ...], context: Context, depth: int) -> Node:
        if name in context.calling:
            raise _refuse(f"the function {name} calls itself: a cycle", "Remove that call.", name)
        cells = tuple(arg.value if arg.kind == "cell" else "?" for arg in args)
        if context.calling and (cited := self._ask(("call", name, cells, context.page))):
            return Node("cell", cited)
        function = self._ask(("function", name))
        arguments = {name: arg for (name, _), arg in zip(function.parameters, args, strict=True)}
        inner = context._replace(arguments=arguments, calling=(*context.calling, name))
        expanded = self._link(parse(function.formula), inner, depth)
        self._budget -= sum(1 for _ in islice(expanded.walk(), MOST_NODES + 1))
        if self._budget < 0 or expanded.height() > MOST_DEPTH:
            raise _refuse(
                "the formula grows too large once its functions are written out",
                "Move a part of it to its own line.",
            )
        return expanded

    def _sum(self, node: Node, context: Context, depth: int) -> Node:
        schedule = node.args[0].value
        known = list(self.index.schedules)
        if context.schedule:
            grouped = self._ask(("group", context.schedule)) if not context.in_sum else ()
            known = [field.partition(".")[0] for field in grouped]
        if self._ask(("group", schedule)) is None or schedule not in known:
            remedy = (
                f"Write sum(SCHEDULE, amount, condition), with one of {', '.join(known)}."
                if known
                else "Write it in a cell, or in a field of a schedule grouped from that one."
            )
            raise _refuse("sum() adds up the rows of a schedule, not cells or other sums", remedy)
        on_row = context._replace(schedule=schedule, in_sum=True)
        amount, *condition = (self._link(arg, on_row, depth) for arg in node.args[1:])
        linked = Node("sum", schedule, (amount, *(condition or [TRUE])))
        if linked.names("cell"):
            raise _refuse("a row's formula cites a cell", "Use the row's fields, and factors.")
        return linked

    def _lookup(self, node: Node, context: Context, depth: int) -> Node:
        key, name = self._link(node.args[0], context, depth), node.args[1].value
        choices, entries = self._choices(key), self._ask(("lookup", name))
        if not choices or entries is None:
            remedy = suggest(name, self.index.lookups, "Write lookup(field, table).")
            raise _refuse("lookup() takes a field with choices, and a lookup table", remedy)
        args = [key]
        for choice in choices:
            if choice not in entries:
                raise _refuse(
                    f"{name} has no entry for {choice}", "Add one to its `entries`.", name
                )
            args += [Node("text", choice), self._link(parse(entries[choice]), Context(""), depth)]
        if any(entry.kind == "cell" for entry in args):
            raise _refuse(f"an entry of {name} is a cell", "Give a factor's id, or digits.", name)
        return Node("lookup", name, tuple(args))

    def _lines(self, ends: tuple[Node, ...], context: Context) -> Node:
        """The sum of a column from one line to another, less the lines marked as deducted."""
        terms = []
        for cell, is_deducted in self._ask(("lines", ends[0].value, ends[1].value, context.page)):
            term = self._resolve(cell, Context(context.page))
            terms.append(Node("negate", "", (term,)) if is_deducted else term)
        if terms:
            return Node("+", "lines", tuple(terms))
        raise _refuse(
            f"lines({ends[0].value}, {ends[1].value}) is not a stretch of one column",
            "Name the first cell and then the last, both in one column of one page.",
            *(end.value for end in ends),
        )

    def _check_types(self, node: Node) -> None:
        """Text belongs only in a comparison with a row's field, and a table only in tiered()."""
        args = node.args
        if node.kind == "tiered":
            if args[1].kind != "tiers":
                raise _refuse("tiered() is not given a tier table", "Write tiered(amount, table).")
            args = args[:1]
        elif node.kind == "any_with_same":
            args = args[1:]
        elif node.kind in ("given", "lookup"):
            args = args[2::2]
        elif node.kind in ("==", "!=") and args[1].kind == "text" and self._is_text(args[0]):
            choices = self._choices(args[0])
            if choices and args[1].value not in choices:
                cause = f"{args[1].value!r} is not a choice of {args[0].value}"
                remedy = suggest(args[1].value, choices, "Use one of its choices.")
                raise _refuse(cause, remedy, args[0].value, *args[0].value.split("."))
            args = ()
        elif node.kind == "tiers":
            remedy = f"Write tiered(amount, {node.value})."
            raise _refuse(f"{node.value} is a tier table", remedy, node.value)
        elif node.kind == "text" or self._is_text(node):
            remedy = 'Text can only be compared with a row\'s field, as in direction == "ceded".'
            raise _refuse(f"{node.value[:40]!r} is text, not a number", remedy)
        for arg in args:
            self._check_types(arg)

    def _choices(self, node: Node) -> tuple[str, ...]:
        return self._ask(("field", node.value)).choices if node.kind == "field" else ()

    def _is_text(self, node: Node) -> bool:
        if node.kind != "left":
            return node.kind == "field" and self._ask(("field", node.value)).is_text
        if not self._is_text(node.args[0]) or not node.args[1].value.isdecimal():
            raise _refuse("left() takes a text field and a count", "Write left(cusip, 6).")
        return True
