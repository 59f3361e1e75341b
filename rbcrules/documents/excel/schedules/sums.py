"""The sheet of a large schedule: its sums by line, in place of its thousands of rows."""

from collections.abc import Callable, Collection, Iterator

from rbcrules.common.display import UNKNOWN
from rbcrules.documents.excel import listing, terms
from rbcrules.documents.excel.factors import Factors
from rbcrules.documents.excel.sheets import Box, Place, Sheet, saved_value
from rbcrules.documents.excel.terms import NO, YES, Condition, Term
from rbcrules.engine.rows import Rows
from rbcrules.engine.sources import rows_answer
from rbcrules.inputs.company.names import sheet_name
from rbcrules.rules.formula.tree import Node
from rbcrules.rules.model.graph import Graph, graph_of
from rbcrules.rules.model.ruleset import Ruleset

_HEADINGS = ("Page", "Line", "Caption", "Name", "Sum", "Problem", "Note")
_SUM, _PROBLEM, _NOTE = (_HEADINGS.index(name) for name in ("Sum", "Problem", "Note"))
_STALE = "A factor in this sum has been changed, and the sum has not followed."


class Sums:
    """The sums over a large schedule, and over those grouped from it, as the engine worked them.

    A line's sums are figures on the sheet, which may be typed over. A check's are constants.
    """

    def __init__(
        self, name: str, count: int, factors: Factors, rows_under: Callable[[Ruleset], Rows]
    ) -> None:
        self.factors, self.rows_under = factors, rows_under
        self.sheet = sheet = Sheet(sheet_name(name), [8, 8, 52, 27, 19, 18, 50])
        sheet.add_across(f"{sheet.name}: sums by line", "title")
        sheet.add_across(
            f"These are sums of the file's {count:,} rows of {name}. The rows themselves are not "
            "in this workbook. You may type over a sum, but the others will not follow it. To "
            "change a row, change the file and write the workbook again."
        )
        sheet.add_header(*_HEADINGS)
        self._first = sheet.next_place(_PROBLEM)
        self._shared: dict[tuple[object, ...], Place] = {}
        self._places: dict[tuple[Ruleset, Node], Place] = {}
        self._users: dict[Place, dict[str, None]] = {}

    def include(self, rules: Ruleset, schedules: Collection[str]) -> None:
        """Adds each sum that a line takes over one of `schedules`, if the rows give it."""
        graph, rows = graph_of(rules), self.rows_under(rules)
        pages = listing.items_by_page([rules], lambda _, cell: cell.id in graph.sums)
        for item in (item for items in pages.values() for item in items):
            nodes = [node for node in dict.fromkeys(graph.sums[item.id]) if node.value in schedules]
            for count, node in enumerate(nodes, 1):
                is_complete = graph.index.schedules[node.value].complete
                if rows.total(node)[1] or (is_complete and rows_answer(rows, node)):
                    part = f" (sum {count} of {len(nodes)})" if len(nodes) > 1 else ""
                    self._add(rules, node, item._replace(caption=item.caption + part))

    def total(self, rules: Ruleset, node: Node, owner: str) -> Term:
        value = self._value(rules, node)
        if place := self._places.get((rules, node)):
            return Term(place.cited("$"), may_be_text=value == UNKNOWN)
        return terms.NOT_KNOWN if isinstance(value, str) else terms.constant(value)

    def feeds(self, rules: Ruleset, node: Node, owner: str) -> Condition:
        return YES if self.rows_under(rules).total(node)[1] else NO

    def fill(self) -> Condition:
        """Says whose each sum is where rulesets differ, and whether any is not a number."""
        everyone = list(dict.fromkeys(self.factors.letters))
        for place, users in self._users.items():
            letters = [letter for letter in users if letter]
            row = self.sheet.rows[place.row]
            if any(everyone) and letters != everyone:
                whose = ", ".join(letters) or "the filing year"
                row[2] = Box(f"{row[2].value} ({whose})")
        return terms.any_text(self._first, self.sheet.next_place(_PROBLEM))

    def is_stale(self) -> Condition:
        """Whether a factor that went into some sum has since been changed."""
        notes = self._first._replace(column=_NOTE).through(self.sheet.next_place(_NOTE))
        return Condition(f"COUNTIF({notes},{terms.quoted(_STALE)})>0", False)

    def _value(self, rules: Ruleset, node: Node) -> float | str:
        return saved_value(self.rows_under(rules).total(node)[0])

    def _add(self, rules: Ruleset, node: Node, item: listing.Item) -> None:
        sheet, value = self.sheet, self._value(rules, node)
        changed = terms.any_of(self._changes(rules, node))
        if (key := (node, value, changed)) not in self._shared:
            place = self._shared[key] = sheet.next_place(_SUM)
            mistyped = Condition(f"COUNT({place.cited()})=0", False) if value != UNKNOWN else NO
            problem = terms.first_problem([(mistyped, "Enter a number")])
            note = Box()
            if changed != NO:
                fixed = "Worked at the factors as first written."
                words = terms.when(changed, Term(terms.quoted(_STALE)), Term(terms.quoted(fixed)))
                note = Box(fixed, "faint", formula=sheet.formula(words.text))
            sheet.add(
                *(Box(text, unit="text") for text in (item.page, item.line)),
                item.caption,
                Box(item.id, "faint"),
                Box(value, "input", "count" if item.unit == "count" else "dollars"),
                sheet.problem(problem.text),
                note,
            )
        place = self._places[rules, node] = self._shared[key]
        self._users.setdefault(place, {})[self.factors.letter_of(rules)] = None

    def _changes(self, rules: Ruleset, node: Node) -> Iterator[Condition]:
        for name in sorted(_factors_in(graph_of(rules), node)):
            yield from self.factors.changes(rules, name)


def _factors_in(graph: Graph, node: Node) -> set[str]:
    fields = (graph.formulas[id_] for id_ in graph.fields_within(node) if id_ in graph.formulas)
    return {name for formula in (node, *fields) for name in formula.names("factor", "tiers")}
