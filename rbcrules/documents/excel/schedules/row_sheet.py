"""A sheet with a schedule's rows, and beside them a column for each formula worked on a row."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import isfinite
from typing import NamedTuple

from rbcrules.common.display import UNKNOWN
from rbcrules.documents.excel import listing, terms
from rbcrules.documents.excel.factors import Factors
from rbcrules.documents.excel.sheets import Box, Place, Sheet, figure_heading
from rbcrules.documents.excel.terms import Condition, Term
from rbcrules.documents.excel.translation import Translator
from rbcrules.engine.rows import Rows
from rbcrules.inputs.company.sheets import letters
from rbcrules.rules.formula.tree import TRUE, Node
from rbcrules.rules.model import parts
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.ruleset import Ruleset

FIRST_ROW = 3
# Stands for the row's number in a column's formula.
_ROW = "\0"
_ZERO = Node("number", "0")


class FieldColumn(NamedTuple):
    """A formula on every row, with its `values` as first written. `labels` say who uses it."""

    number: int
    heading: str
    values: list[float | str]
    unit: str
    may_fail: bool
    is_working: bool
    labels: dict[str, None]


class RowSheet(ABC):
    """`filled` is the column that is above zero on each row in use. The formulas come after it."""

    def __init__(
        self,
        name: str,
        sheet: Sheet,
        height: int,
        factors: Factors,
        rows_under: Callable[[Ruleset], Rows],
    ) -> None:
        self.name, self.sheet, self.height = name, sheet, height
        self.factors, self.rows_under = factors, rows_under
        self.filled = len(sheet.widths) - 1
        self._columns: dict[str, FieldColumn] = {}
        self._found: dict[tuple[Ruleset, Node], FieldColumn] = {}

    @abstractmethod
    def positions(self, rules: Ruleset) -> Sequence[int | None]:
        """For each row of the sheet, the engine's row that it shows as first written, if any."""

    @abstractmethod
    def fill(self) -> Condition:
        """Draws the rows, and says whether there is a problem that stops the workbook."""

    @abstractmethod
    def _entry(self, field: parts.Field) -> Term:
        """What the row holds for a field that is not calculated."""

    @abstractmethod
    def _is_given(self, field: parts.Field) -> Term: ...

    def _group_sum(self, rules: Ruleset, node: Node) -> Term:
        raise AssertionError(f"{self.name} is not grouped, so the linker allows no sum on its rows")

    def _comes_earlier(self) -> str:
        """An array that is 1 for the rows that go before this one in the engine's order."""
        return f"(ROW({self.range(self.filled)})<ROW({self.on_row(self.filled)}))"

    def include(self, rules: Ruleset) -> None:
        """Adds the ruleset's calculated fields, whether or not anything uses them."""
        graph = graph_of(rules)
        for field in map(graph.index.fields.__getitem__, graph.field_order):
            if field.schedule == self.name and field.formula:
                self.column(rules, Node("field", field.id), field.name)

    def total(self, rules: Ruleset, node: Node, owner: str) -> Term:
        counted = self._counted(rules, node.args[1], f"In {owner}")
        if counted.may_fail:
            # SUMIF would pass over a row whose condition is unknown.
            return Term(f"SUM({self.range(self.terms(rules, node, owner).number)})", may_fail=True)
        amounts = self.column(rules, _as_number(node.args[0]), f"Amount for {owner}")
        text = f"SUMIF({self.range(counted.number)},1,{self.range(amounts.number)})"
        return Term(text, may_fail=amounts.may_fail)

    def terms(self, rules: Ruleset, node: Node, owner: str) -> FieldColumn:
        """What each row adds to a sum."""
        amount, condition = node.args
        term = (
            _as_number(amount) if condition == TRUE else Node("if", "", (condition, amount, _ZERO))
        )
        return self.column(rules, term, f"Adds to {owner}")

    def feeds(self, rules: Ruleset, node: Node, owner: str) -> Condition:
        """Whether any row falls under a sum, or may do."""
        counted = self._counted(rules, node.args[1], f"In {owner}")
        text = f"SUM({self.range(counted.number)})>0"
        return Condition(f"IFERROR({text},TRUE)" if counted.may_fail else text, any(counted.values))

    def printed(self, rules: Ruleset, field: parts.Field, position: int) -> Term:
        """A field in one column of a repeated page, or nothing while no row goes there."""
        schedule = graph_of(rules).index.schedules[self.name]
        size = Node("field", f"{self.name}.{schedule.order}") if schedule.order else _ZERO
        ranked = self.column(rules, Node("rank", "", (size,)), "Printed as number")
        ranks = self.range(ranked.number)
        values = self.range(self.column(rules, Node("field", field.id), field.name).number)
        is_rest = position == schedule.printed - 1 and not schedule.order
        if field.is_text:
            shown = '""' if is_rest else f"INDEX({values},MATCH({position + 1},{ranks},0))"
        else:
            shown = f'SUMIF({ranks},"{">" * is_rest}={position + 1}",{values})'
        return terms.errors_as_unknown(
            Term(f'IF(MAX({ranks})<{position + 1},"",{shown})', may_fail=True)
        )

    def column(self, rules: Ruleset, node: Node, heading: str) -> FieldColumn:
        """The column that works a formula. Rulesets whose formula comes out the same share it."""
        if (rules, node) in self._found:
            return self._found[rules, node]
        field = graph_of(rules).index.fields[node.value] if node.kind == "field" else None
        term = self._field(rules, field) if field else self._term(rules, node)
        if node.kind != "lookup" and term.may_be_text:
            term = terms.number(term)
        worked = terms.operand(term).text
        # An unknown stays an error here, since a sum would pass over n/a.
        worked = f"IFERROR({worked},NA())" if term.may_fail else worked
        text = f'IF({self.on_row(self.filled)}=0,"",{worked})'
        if text not in self._columns:
            is_working = not (field and field.formula)
            if field:
                heading = f"{field.name}, as used" if field.is_entered else field.name
            self._columns[text] = FieldColumn(
                self.filled + 1 + len(self._columns),
                heading,
                self._values(rules, node, field),
                listing.field_unit(field) if field else "number",
                term.may_fail,
                is_working,
                {},
            )
        self._columns[text].labels[self.factors.letter_of(rules)] = None
        return self._found.setdefault((rules, node), self._columns[text])

    def translator(self, rules: Ruleset) -> Translator:
        return Translator(partial(self._look_up, rules), partial(self.factors.bands, rules))

    def on_row(self, column: int) -> str:
        return letters(column) + _ROW

    def range(self, column: int) -> str:
        top = Place(self.sheet.name, FIRST_ROW, column)
        return top.through(top._replace(row=FIRST_ROW + self.height - 1), "$")

    def is_resized(self) -> Condition:
        """Whether a row has been inserted among these, or deleted."""
        return Condition(f"ROWS({self.range(self.filled)})<>{self.height}", False)

    def _values(self, rules: Ruleset, node: Node, field: parts.Field | None) -> list[float | str]:
        rows = self.rows_under(rules)
        found: Sequence[float | str] = ()
        if rows.owners(self.name) and field and field.is_text:
            found = spelt(rows, self.name, node)
        elif rows.owners(self.name):
            unknown = UNKNOWN if node.kind == "lookup" else "#N/A"
            found = [float(v) if isfinite(v) else unknown for v in rows.values(self.name, node)]
        return ["" if at is None else found[at] for at in self.positions(rules)]

    def _counted(self, rules: Ruleset, condition: Node, heading: str) -> FieldColumn:
        return self.column(rules, Node("if", "", (condition, TRUE, _ZERO)), heading)

    def _term(self, rules: Ruleset, node: Node) -> Term:
        if node.kind == "lookup":
            return terms.errors_as_unknown(self.translator(rules).choose(node))
        if node.kind == "rank":
            return self._rank(rules, node.args[0])
        return self.translator(rules)(node)

    def _field(self, rules: Ruleset, field: parts.Field) -> Term:
        if not field.formula:
            term = self._entry(field)
        else:
            term = self.translator(rules)(graph_of(rules).formulas[field.id])
            if field.entry:
                typed, default = terms.operand(self._entry(field)), terms.operand(term)
                term = terms.call("IF", self._is_given(field), typed, default)
        return terms.rounded(term) if field.type == "amount" else term

    def _look_up(self, rules: Ruleset, node: Node) -> Term:
        fields = graph_of(rules).index.fields
        match node.kind:
            case "factor":
                return self.factors.factor(rules, node.value)
            case "given":
                return self._is_given(fields[node.args[0].value])
            case "sum":
                return self._group_sum(rules, node)
            case "lookup":
                # It is long, and a formula may use it several times.
                heading = f"Factor by {node.args[0].value.partition('.')[2]}"
                return Term(self.on_row(self.column(rules, node, heading).number), may_be_text=True)
            case "rank":
                found = self.column(rules, node, "Rank")
                return Term(self.on_row(found.number), may_fail=found.may_fail)
            case "any_with_same":
                return self._any_with_same(rules, *node.args)
        if not fields[node.value].formula:
            return self._field(rules, fields[node.value])
        found = self.column(rules, node, "")
        return Term(self.on_row(found.number), may_fail=found.may_fail)

    def _rank(self, rules: Ruleset, size: Node) -> Term:
        column = self.column(rules, _as_number(size), "Ranked by")
        sizes, mine = self.range(column.number), self.on_row(column.number)
        ahead = f"({sizes}>{mine})+({sizes}={mine})*{self._comes_earlier()}"
        return Term(f"1+SUMPRODUCT(ISNUMBER({sizes})*({ahead}))", terms.SUM, False, column.may_fail)

    def _any_with_same(self, rules: Ruleset, key: Node, condition: Node) -> Term:
        keys, heading = self.column(rules, key, ""), key.value.partition(".")[2]

        def any_row(holds: FieldColumn) -> str:
            same = terms.same_text(self.range(keys.number), self.on_row(keys.number), keys.values)
            return f"SUMPRODUCT({same}*({self.range(holds.number)}=1))>0"

        if not self.translator(rules)(condition).may_fail:
            holds = self._counted(rules, condition, f"Affects its whole {heading}")
            return Term(any_row(holds), terms.COMPARISON, is_truth=True)
        known = Node("known", "", (condition,))
        sure = self._counted(rules, Node("and", "", (known, condition)), f"Affects its {heading}")
        unknown = self._counted(rules, Node("not", "", (known,)), f"May affect its {heading}")
        text = f"IF({any_row(sure)},TRUE,IF({any_row(unknown)},NA(),FALSE))"
        return Term(text, is_truth=True, may_fail=True)

    def _add_header(self, *headings: str, folded: Sequence[int]) -> None:
        columns = self._columns.values()
        self.sheet.widths += [17] * len(columns)
        self.sheet.folded = [*folded, *(c.number for c in columns if c.is_working)]
        self.sheet.add_header(*headings, *(figure_heading(self._heading(c)) for c in columns))

    def _heading(self, column: FieldColumn) -> str:
        users = ", ".join(filter(None, column.labels))
        has_twin = sum(other.heading == column.heading for other in self._columns.values()) > 1
        return f"{column.heading} ({users})" if has_twin and users else column.heading

    def _formula(self, text: str) -> str:
        """As it is written in the row that will be added next."""
        return self.sheet.formula(text.replace(_ROW, str(len(self.sheet.rows) + 1)))

    def _worked(self, at: int) -> Iterator[Box]:
        for text, column in self._columns.items():
            yield Box(column.values[at], "figure", column.unit, self._formula(text))


def _as_number(node: Node) -> Node:
    """A lookup's own column has n/a for an unknown, which a sum or a rank would pass over."""
    return Node("*", "", (node, TRUE)) if node.kind == "lookup" else node


def spelt(rows: Rows, schedule: str, node: Node) -> list[str]:
    """A text formula on each row, in the case that was typed. The engine holds it in lower case."""
    if node.kind == "left":
        return [text[: int(node.args[1].value)] for text in spelt(rows, schedule, node.args[0])]
    field = rows.index.fields[node.value]
    defaults = spelt(rows, schedule, rows.graph.formulas[field.id]) if field.formula else []
    if not field.is_entered:
        return defaults
    if keys := rows.index.schedules[schedule].group:
        names: dict[int, str] = {}
        for key in keys:
            source = key.partition(".")[0]
            members = rows.grouping(schedule).members[source]
            for group, name in zip(members, spelt(rows, source, Node("field", key)), strict=True):
                names.setdefault(group, name)
        return [names[group] for group in sorted(names)]
    typed = [str(row.fields.get(field.name, "")) for row in rows.table.rows.get(schedule, ())]
    return [text or defaults[at] for at, text in enumerate(typed)] if defaults else typed
