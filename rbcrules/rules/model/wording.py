"""Puts references and formulas into the words of the blank, as seen from one page."""

import re
from decimal import Decimal

from rbcrules.common.regex import regex
from rbcrules.errors import Fault, RuleError, suggest
from rbcrules.rules.formula.parser import parse
from rbcrules.rules.formula.tree import Node
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.index import Spot
from rbcrules.rules.model.phrasing import Phrasing
from rbcrules.rules.model.ruleset import Ruleset

# Anything else in braces is the author's own text.
REFERENCE = regex(r"\{(line|number|cell|factor|percent|formula|figure):([\w.]+)\}")
# Prints as an opening brace, for a text that looks like a reference and is not one.
BRACE = "{{}"
_FILLED_IN = regex(rf"{re.escape(BRACE)}|{REFERENCE.pattern}")


def verbatim(words: str) -> str:
    """A text that prints as exactly these words, whatever they look like."""
    return _FILLED_IN.sub(lambda match: BRACE + match[0][1:], words)


def percent(digits: str) -> str:
    return f"{Decimal(digits).scaleb(2):f}%"


class Wording(Phrasing):
    """`column` is the id of the column being worked in: its own lines need no column named."""

    def __init__(self, rules: Ruleset, page: str, column: str = "") -> None:
        self.rules = rules
        self.graph = graph_of(rules)
        self.index = self.graph.index
        self.page = page
        self.column = column
        self._labels: dict[str, str] = {}
        # What to print for each `{figure:name}` of a check, once a company's are known.
        self.figures: dict[str, str] = {}

    def text(self, template: str) -> str:
        """Fills in a text's references."""
        if "{" not in template:
            return template
        return _FILLED_IN.sub(lambda m: self._reference(m[1], m[2]) if m[1] else "{", template)

    def _reference(self, form: str, id_: str) -> str:
        index = self.index
        if form == "figure":
            return self.figures.get(id_, "[amount]")
        if form == "formula" and id_ in index.functions:
            self._labels = dict(index.functions[id_].parameters)
            return self.formula(parse(index.functions[id_].formula))
        if form in ("factor", "percent") and id_ in index.factors:
            value = index.factors[id_].value
            return value if form == "factor" else percent(value)
        if form in ("line", "number", "cell") and (spot := self._find(id_, form)):
            if form == "cell":
                return f"{self._prefix(spot, in_full=True)}Line ({spot.line.printed_number})"
            page = "" if spot.page.id == self.page else f"{spot.page.id} "
            return (
                f"({spot.line.printed_number})"
                if form == "number"
                else f"{page}Line ({spot.line.printed_number})"
            )
        kinds = {"formula": "function", "factor": "factor", "percent": "factor"}
        known = {"function": [*index.functions], "factor": [*index.factors], "line": [*index.spots]}
        kind = kinds.get(form, "line")
        cause = f"{{{form}:{id_}}} refers to a {kind} that does not exist"
        raise RuleError(Fault("", cause, suggest(id_, known[kind], "Correct or remove it.")))

    def _find(self, id_: str, form: str) -> Spot | None:
        index = self.index
        here = None if form == "cell" else index.spot_on(id_, self.page)
        if spot := here or (id_ in index.cells and index.spot(id_)):
            return spot
        for page in (index.pages[self.page], *index.pages.values()):
            if id_ in page.lines:
                return Spot(page, page.lines[id_], next(iter(page.columns.values())))
        return None

    def _prefix(self, spot: Spot, *, in_full: bool = False) -> str:
        column = f"Column ({spot.column.number}) "
        if in_full or spot.page.id != self.page:
            return f"{spot.page.id} {spot.page.title} {column}"
        return column if self.column and spot.column.id != self.column else ""

    def locate(self, node: Node) -> tuple[str, str] | None:
        index = self.index
        if node.kind == "field" and node.value in index.field_lines:
            return "", index.field_lines[node.value][1].printed_number
        if node.kind == "cell":
            spot = index.spot_on(node.value, self.page) or index.home(node.value)
            return (self._prefix(spot), spot.line.printed_number) if spot else None
        return None

    def spell_out(self, node: Node) -> Node | str:
        index, id_ = self.index, node.value
        match node.kind:
            case "factor":
                return index.factors[id_].label or index.factors[id_].value
            case "tiers":
                return index.tiers[id_].caption
            case "lookup":
                return index.lookups[id_].caption
            case "field":
                return index.fields[id_].caption
            case "schedule":
                return index.schedules[id_].caption
            case "name" if id_ in index.lookups:
                return index.lookups[id_].caption
            case "call":
                return index.functions[id_].caption if id_ in index.functions else id_
            case "name" if id_ in self._labels or id_ not in index.factors:
                return self._labels.get(id_, id_)
            case "name":
                return self.spell_out(Node("factor", id_))
        cell = index.cells[id_]
        # A line of another page says more than a caption does; "Company Records" says less.
        words = (
            cell.source
            if cell.source.startswith(self.rules.formula.page_prefix)
            else cell.caption or cell.source
        )
        if words or id_ not in self.graph.written_out:
            return REFERENCE.sub(r"\2", words or id_)
        return self.graph.formulas[id_]

    def copied(self, cell: str) -> str:
        """The Source of a line that shows a cell from elsewhere."""
        if home := self.index.home(cell):
            return f"{self._prefix(home)}Line ({home.line.printed_number})"
        spelt = self.spell_out(Node("cell", cell))
        return spelt if isinstance(spelt, str) else self.formula(spelt)
