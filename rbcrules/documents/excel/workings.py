"""A sheet for the parts of formulas that are too long to repeat."""

from rbcrules.documents.excel.sheets import Box, Place, Sheet
from rbcrules.documents.excel.terms import Condition, Term

_LONGEST_INLINE = 40


class Workings:
    def __init__(self) -> None:
        self.sheet = Sheet("Workings", [80, 17])
        self.sheet.add_across("Workings", "title")
        self.sheet.add_across("What has been entered, where that decides how a line is worked out.")
        self.sheet.add_header("Condition or amount", "Value")
        self._held: dict[Condition, Condition] = {}
        self._amounts: dict[tuple[str, str], Term] = {}

    def hold(self, condition: Condition, caption: str) -> Condition:
        """The condition, or if it is long a reference to the row that holds it."""
        if len(condition.text) > _LONGEST_INLINE and condition not in self._held:
            self._held[condition] = Condition(self.sheet.next_place(1).cited(), condition.holds)
            formula = self.sheet.formula(condition.text)
            self.sheet.add(caption, Box(condition.holds, formula=formula))
        return self._held.get(condition, condition)

    def hold_amount(self, term: Term, value: float | str, caption: str) -> Term:
        """A reference to the row that holds an amount, which now comes to `value`."""
        if (key := (term.text, caption)) not in self._amounts:
            place = self.reserve(caption)
            self.put(place, term.text, value)
            self._amounts[key] = Term(place.cited(), may_be_text=term.may_be_text)
        return self._amounts[key]

    def reserve(self, caption: str) -> Place:
        """The place of a new row's amount, for `put`."""
        place = self.sheet.next_place(1)
        self.sheet.add(caption, "")
        return place

    def put(self, place: Place, formula: str, value: float | str) -> None:
        box = Box(value, "figure", "dollars", self.sheet.formula(formula))
        self.sheet.rows[place.row][place.column] = box
