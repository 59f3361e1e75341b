"""The Inputs sheet: the one set of amounts that every ruleset of a workbook draws on."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import groupby

from rbcrules.common.display import figure
from rbcrules.documents.excel import listing, terms
from rbcrules.documents.excel.listing import Item
from rbcrules.documents.excel.sheets import Box, Place, Sheet
from rbcrules.documents.excel.terms import NO, YES, Condition, Term
from rbcrules.documents.excel.workings import Workings
from rbcrules.engine.batch import batch_of_one
from rbcrules.engine.marks import ESTIMATE
from rbcrules.engine.run import Run
from rbcrules.inputs.company.record import Company
from rbcrules.rules.model import parts
from rbcrules.rules.model.printed import our_number_key
from rbcrules.rules.model.ruleset import Ruleset

_HEADINGS = (*listing.HEADINGS, "Name", "Value", "Problem", "Note")
_VALUE, _PROBLEM = _HEADINGS.index("Value"), _HEADINGS.index("Problem")
# Well within Excel's limits on a function's arguments and a formula's length.
_MOST_RANGES = 100


class Inputs:
    """Offers each entered cell, and each amount in the file but a total that gave way to detail."""

    def __init__(self, company: Company, runs: Sequence[Run], workings: Workings) -> None:
        self._workings = workings
        self._estimated = settled.used if (settled := company.settled) else {}
        # Rulesets of different releases each have their own version of the filing year's.
        self.filings = {run.in_filing_year.rules: run.in_filing_year for run in runs}
        self.amounts: Mapping[str, float] = {
            id_: amount
            for rules in self.filings
            for id_, amount in batch_of_one(company, rules).amounts.items()
        }
        carried = {
            id_ for run in runs for c in run.carries for id_ in c if c.source in self.amounts
        }
        self.rulesets = [*(run.rules for run in runs), *self.filings]

        def is_offered(_: Ruleset, cell: parts.Cell) -> bool:
            gave_way = (
                filing_year.sources.reconciled(cell.id) for filing_year in self.filings.values()
            )
            if cell.id in self.amounts and not all(gave_way):
                return True
            return cell.id in carried or listing.is_asked(cell)

        self.pages = listing.items_by_page(self.rulesets, is_offered)
        self.items = {item.id: item for items in self.pages.values() for item in items}
        if strays := sorted(carried & self.amounts.keys() - self.items.keys()):
            self.pages[""] = [Item(id_, caption=id_) for id_ in strays]
            self.items.update((item.id, item) for item in self.pages[""])
        self.sheet = Sheet("Inputs", [*listing.WIDTHS, 27, 17, 30, 44])
        self.sheet.add_across("Inputs", "title")
        advice = "Type in the yellow cells: every ruleset follows. A blank is zero."
        key = our_number_key(item.line for item in self.items.values())
        self.sheet.add_across(" ".join([advice, *key]))
        self.sheet.add_header(*_HEADINGS)
        self.places: dict[str, Place] = {}
        row = len(self.sheet.rows)
        for items in self.pages.values():
            for item in items:
                row += 1
                self.places[item.id] = Place(self.sheet.name, row, _VALUE)
            row += 1
        self._order = {id_: at for at, id_ in enumerate(self.places)}

    def any_given(self, ids: Iterable[str]) -> Condition:
        """A filed total that is not offered counts only where nothing that is offered is given."""
        ids = set(ids)
        offered = sorted(ids & self.places.keys(), key=self._order.__getitem__)
        holds = any(id_ in self.amounts for id_ in offered)
        if not offered or (not holds and ids & self.amounts.keys()):
            return YES if ids & self.amounts.keys() else NO
        if len(offered) == 1:
            return Condition(f'{self.places[offered[0]].cited()}<>""', holds)
        stretches = (
            [id_ for _, id_ in stretch]
            for _, stretch in groupby(enumerate(offered), lambda at: self._order[at[1]] - at[0])
        )
        ranges = list(stretches)
        if len(ranges) <= _MOST_RANGES:
            return self._any_typed(ranges)
        batches = (ranges[at : at + _MOST_RANGES] for at in range(0, len(ranges), _MOST_RANGES))
        return terms.any_of(
            self._workings.hold(self._any_typed(batch), f"Something is entered from {batch[0][0]}")
            for batch in batches
        )

    def _any_typed(self, stretches: Sequence[Sequence[str]]) -> Condition:
        """Each stretch is of inputs that lie one under another."""
        ranges = ",".join(self.places[ids[0]].through(self.places[ids[-1]]) for ids in stretches)
        holds = any(id_ in self.amounts for ids in stretches for id_ in ids)
        return Condition(f"COUNTA({ranges})>0", holds)

    def amount(self, cell: parts.Cell, sources: Collection[str]) -> Term:
        """What is typed for a cell and for those carried to it. A blank comes to zero."""
        places = [self.places[id_] for id_ in sources if id_ in self.places]
        if cell.unit == "flag" and places:
            return terms.operand(Term(f'{places[0].cited()}="Yes"', is_truth=True))
        if cell.unit == "level" and places:
            return Term(f"IFERROR({terms.level_from_words(places[0]).text},0)")
        total = Term("+".join(place.cited() for place in places) or "0")
        return terms.rounded(total) if cell.is_rounded else total

    def is_nonzero(self, id_: str) -> Condition:
        if id_ not in self.places:
            return NO
        return Condition(f"N({self.places[id_].cited()})<>0", bool(self.amounts.get(id_)))

    def fill(
        self,
        problems: Mapping[str, Sequence[tuple[Condition, str]]],
        notes: Mapping[str, list[str]],
    ) -> Condition:
        """Draws the rows, and says whether any has a problem."""
        sheet, first = self.sheet, self.sheet.next_place(_PROBLEM)
        for page, items in self.pages.items():
            title = listing.page_title(self.rulesets, page) if page else "From another year's blank"
            sheet.add_across(title, "section")
            for item in items:
                problem = terms.first_problem([self._mistyped(item), *problems.get(item.id, ())])
                sheet.add(
                    *item.boxes(),
                    Box(item.id, "faint"),
                    item.entry(self._typed(item))._replace(
                        mark=ESTIMATE * (item.id in self._estimated)
                    ),
                    sheet.problem(problem.text),
                    Box(" ".join(notes.get(item.id, ())), "faint"),
                )
        return terms.any_text(first, sheet.next_place(_PROBLEM))

    def _typed(self, item: Item) -> str | float | None:
        amount = self.amounts.get(item.id)
        is_words = amount is not None and item.unit in listing.CHOICES
        return figure(amount, item.unit) if is_words else amount

    def _mistyped(self, item: Item) -> tuple[Condition, str]:
        place = self.places[item.id]
        if choices := listing.CHOICES.get(item.unit):
            return terms.not_among(place, choices), "Choose from the list"
        return terms.not_a_number(place), "Enter a number"
