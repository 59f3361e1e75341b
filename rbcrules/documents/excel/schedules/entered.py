"""The sheet of a schedule whose rows are typed in."""

from collections.abc import Callable, Iterator, Sequence

from rbcrules.documents.excel import listing, terms
from rbcrules.documents.excel.factors import Factors
from rbcrules.documents.excel.schedules.row_sheet import FIRST_ROW, RowSheet
from rbcrules.documents.excel.sheets import Box, Place, Sheet
from rbcrules.documents.excel.terms import Condition, Term
from rbcrules.engine.rows import Rows
from rbcrules.inputs.company.names import sheet_name
from rbcrules.inputs.company.record import ScheduleRow
from rbcrules.rules.model import parts
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.ruleset import Ruleset

SPARE_ROWS = 10
_ROWS_WATCHED_BELOW = 2000


class EnteredRows(RowSheet):
    """`advice` stands under the title.

    With `summed_on`, the rows went into that sheet's fixed sums, so a change to them is a problem.
    """

    def __init__(
        self,
        name: str,
        fields: Sequence[parts.Field],
        rows: Sequence[ScheduleRow],
        factors: Factors,
        rows_under: Callable[[Ruleset], Rows],
    ) -> None:
        sheet = Sheet(sheet_name(name), [*map(listing.field_width, fields), 24, 9])
        super().__init__(name, sheet, len(rows) + SPARE_ROWS, factors, rows_under)
        self.fields, self.rows = fields, rows
        self.advice = "For more, insert a copy of one above the last."
        self.summed_on = ""
        self._entered = {field.id: at for at, field in enumerate(fields)}
        self._required: dict[tuple[Condition, str], None] = {}

    def positions(self, rules: Ruleset) -> Sequence[int | None]:
        return [*range(len(self.rows)), *[None] * SPARE_ROWS]

    def include(self, rules: Ruleset) -> None:
        """Also adds what the ruleset requires of a row."""
        super().include(rules)
        for id_, condition in graph_of(rules).required.items():
            if id_ in self._entered:
                needed = terms.truth(self.translator(rules)(condition))
                text = f"IFERROR({needed.text},TRUE)" if needed.may_fail else needed.text
                blank = Condition(f'AND({self.on_row(self._entered[id_])}="",{text})', False)
                self._required[blank, f"Give {id_.partition('.')[2]}"] = None

    def has(self, field: str = "") -> Condition:
        """Whether there is any row, or any with the field of this name filled in."""
        holds = any(not field or field in row.fields for row in self.rows)
        if not field:
            return Condition(f"SUM({self.range(self.filled)})>0", holds)
        return Condition(f"COUNTA({self.range(self._entered[f'{self.name}.{field}'])})>0", holds)

    def _entry(self, field: parts.Field) -> Term:
        typed = self.on_row(self._entered[field.id])
        if field.is_text:
            return Term(f"TRIM({typed})")
        if field.type == "flag":
            return Term(f'{typed}="Yes"', terms.COMPARISON, is_truth=True)
        if field.optional and not field.formula:
            return Term(f'IF({typed}="",NA(),{typed})', may_fail=True)
        return Term(typed if field.type == "amount" else f"N({typed})")

    def _is_given(self, field: parts.Field) -> Term:
        if field.id not in self._entered:
            return Term("FALSE", is_truth=True)
        text = f'TRIM({self.on_row(self._entered[field.id])})<>""'
        return Term(text, terms.COMPARISON, is_truth=True)

    def fill(self) -> Condition:
        """A problem is one in a row, or a row that lies outside the formulas."""
        sheet, problem = self.sheet, len(self.fields)
        sheet.add_across(sheet.name, "title")
        advice = f"Type only in the yellow rows. {self.advice}"
        if self.summed_on:
            advice = (
                f"These rows are in the sums on {self.summed_on}, which cannot follow them. "
                "To change one, change the file and write the workbook again."
            )
        sheet.add_across(f"{advice} The + above the columns opens the workings.")
        names = (field.name for field in self.fields)
        self._add_header(*names, "Problem", "Filled in", folded=[self.filled])
        for at in range(self.height):
            self._add_row(at)
        corner = Place(sheet.name, FIRST_ROW, 0)
        watched = corner.through(Place("", len(sheet.rows) + _ROWS_WATCHED_BELOW, problem - 1))
        outside = Condition(f"COUNTA({watched})<>SUM({self.range(self.filled)})", False)
        problems = terms.any_text(corner._replace(column=problem), sheet.next_place(problem))
        return terms.any_of([problems, outside, self.is_resized() if self.summed_on else terms.NO])

    def _add_row(self, at: int) -> None:
        sheet = self.sheet
        typed = self.rows[at].fields if at < len(self.rows) else {}
        entries = [listing.field_entry(field, typed.get(field.name)) for field in self.fields]
        empty = Condition(f"{self.on_row(self.filled)}=0", False)
        problems = [(empty, ""), *self._mistyped(entries), *self._required]
        if self.summed_on:
            problems = [(self._is_changed(entries), "Undo the change to this row")]
            entries = [box._replace(style="text") for box in entries]
        problem = terms.first_problem(problems)
        filled = f"COUNTA({sheet.next_place(0).through(sheet.next_place(len(entries) - 1))})"
        count = sum(box.value is not None for box in entries)
        sheet.add(
            *entries,
            Box("", "alarm", formula=self._formula(problem.text)),
            Box(count, "figure", "count", self._formula(filled)),
            *self._worked(at),
        )

    def _is_changed(self, entries: Sequence[Box]) -> Condition:
        def differs(column: int, value: str | float | None) -> Condition:
            cell = self.on_row(column)
            if isinstance(value, float | int):
                return Condition(f'OR({cell}="",{cell}<>{terms.constant(value).text})', False)
            return Condition(f"{cell}<>{terms.quoted(value or '')}", False)

        return terms.any_of(differs(at, box.value) for at, box in enumerate(entries))

    def _mistyped(self, entries: Sequence[Box]) -> Iterator[tuple[Condition, str]]:
        for column, (field, entry) in enumerate(zip(self.fields, entries, strict=True)):
            place = self.sheet.next_place(column)
            if entry.choices:
                yield terms.not_among(place, entry.choices), f"Choose {field.name}"
            elif field.type == "cusip":
                cell = place.cited()
                wrong = f'AND({cell}<>"",OR(LEN({cell})<>9,LEFT({cell},6)="000000"))'
                yield Condition(wrong, False), f"Give {field.name} as nine characters, or none"
            elif not field.is_text:
                yield terms.not_a_number(place), f"{field.name} is not a number"
