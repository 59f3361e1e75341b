"""A field test's return: a template that asks only for what prices some proposals."""

from collections.abc import Iterator, Sequence

from rbcrules.analysis.needed_inputs import needed_among
from rbcrules.documents.excel import listing
from rbcrules.documents.excel.sheets import Sheet
from rbcrules.documents.excel.template import Template
from rbcrules.rules.model import parts
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.ruleset import Ruleset

_TOTALS = "The totals of your report. Each is tied out to any of its detail below"
_FILED = "Amounts from your report"
_NEW = "Amounts that your report does not have, and the proposal needs"
_GUIDE = {
    "Filling it in": (
        "This asks only for what the proposal needs. Copy each amount from that page and line of "
        "your filed RBC report into the Value column. A blank is zero.",
        "Amounts are whole dollars, except where the Unit column says otherwise. Leave the Name "
        "column as it is.",
        'Leave a line marked "Or its detail" blank if you give the lines or rows that it is worked '
        "from, since an amount alone hides the change.",
        f"{parts.OUR_NUMBER_MARK} {parts.OUR_NUMBER_MEANS}",
    ),
}
WORDING = (_TOTALS, _FILED, _NEW, *_GUIDE["Filling it in"])


class FieldReturn(Template):
    """One sheet of amounts, and one for each schedule. The first ruleset is the filing year's."""

    guide = _GUIDE

    def __init__(self, rulesets: Sequence[Ruleset]) -> None:
        super().__init__(rulesets)
        self.needed = needed_among(rulesets)
        self.schedules = {n: f for n, f in self.schedules.items() if n in self.needed.schedules}

    def _lists(self) -> Iterator[Sheet]:
        sheet, filed = self._identified(), index_of(self.rulesets[0]).cells
        self._add(sheet, _TOTALS, [listing.item_of(self.rulesets[0], i) for i in self.first_answer])
        wanted = self.needed.cells - set(self.first_answer)
        pages = listing.items_by_page(self.rulesets, lambda _, cell: cell.id in wanted)
        items = [item for page in pages.values() for item in page]
        self._add(sheet, _FILED, [item for item in items if item.id in filed])
        self._add(sheet, _NEW, [item for item in items if item.id not in filed])
        yield sheet

    def _needed_by(self, id_: str) -> str:
        return "Or its detail" if id_ in self.needed.alternatives else "All"

    def _contents(self, sheet: Sheet) -> tuple[str, str]:
        holds, when = super()._contents(sheet)
        return "The company and its amounts" if sheet.name == "Company" else holds, when
