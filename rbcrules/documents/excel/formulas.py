"""The formula of each cell under one ruleset: the counterpart of `Run._cell`."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from rbcrules.documents.excel import terms
from rbcrules.documents.excel.factors import Factors
from rbcrules.documents.excel.sheets import Place
from rbcrules.documents.excel.tax import FollowingTax
from rbcrules.documents.excel.terms import NO, NOT_KNOWN, ZERO, Condition, Term, when
from rbcrules.documents.excel.totals import Totals
from rbcrules.documents.excel.translation import Translator
from rbcrules.engine.following import followed_first, multiple_of
from rbcrules.engine.reconciliation import NOT_ESTIMATED
from rbcrules.engine.run import Run
from rbcrules.rules.formula.tree import Node
from rbcrules.rules.model import parts

_NOWHERE = Place("", 0, 0)


class Places(NamedTuple):
    """Where a ruleset's cells and factors are shown. A cell is worked out at its first place."""

    cells: Mapping[str, Sequence[Place]]
    factors: Mapping[str, Sequence[Place]]


class Formulas:
    """`run` has the values as first written. `filing_year` is for those rules, if shown.

    `unknown` are the regulatory findings that the range of an estimate leaves open.
    """

    def __init__(
        self,
        totals: Totals,
        run: Run,
        factors: Factors,
        plan: Places,
        filing_year: "Formulas | None",
        unknown: Collection[str] = (),
    ) -> None:
        self.totals, self.factors, self.plan, self.filing_year = totals, factors, plan, filing_year
        self.rules, self.graph = totals.rules, totals.graph
        letter = factors.letter_of(self.rules)
        self.taxes = FollowingTax(
            totals, run, letter and f"{letter}: ", self.cite, partial(self._translator, _NOWHERE)
        )
        self.cells: dict[str, Term] = {}
        self.following = {
            id_: (each, run.amounts[id_])
            for id_, each in run.following.items()
            if each.weights.keys() <= plan.cells.keys()
        }
        self.batch, self.parts = run.batch, run.parts
        order = followed_first(self.graph, self.graph.order, run.following)
        for id_ in filter(plan.cells.__contains__, order):
            self.cells[id_] = self._cell(self.graph.index.cells[id_])
            if fixed := totals.fixed.get(id_):
                self.cells[id_] = Term(f"(N({self.cells[id_].text})+({fixed:.15g}))")
        withheld = NOT_ESTIMATED if run.is_estimate else unknown
        self.cells |= dict.fromkeys(self.cells.keys() & withheld, NOT_KNOWN)

    def translate(self, id_: str, at: Place) -> Term:
        """The formula of a cell or check, citing what is nearest to the place `at`."""
        return self._translator(at, id_, partial(self.cite, at=at))(self.graph.formulas[id_])

    def _translator(self, at: Place, owner: str, cell: Callable[[str], Term]) -> Translator:
        def look_up(node: Node) -> Term:
            return cell(node.value) if node.kind == "cell" else self._look_up(owner, at, node)

        return Translator(look_up, partial(self.factors.bands, self.rules))

    def at(self, id_: str, place: Place) -> str:
        """What goes in one of a cell's places."""
        home = self.plan.cells[id_][0]
        if place != home:
            return home.cited()
        is_level = self.graph.index.cells[id_].unit == "level"
        return (terms.level_in_words(self.cells[id_]) if is_level else self.cells[id_]).text

    def _look_up(self, owner: str, at: Place, node: Node) -> Term:
        if node.kind == "given":
            given = self.totals.given(node.args[0].value)
            return Term(given.text, terms.COMPARISON, is_truth=True)
        if node.kind == "sum":
            return self.totals.schedules.total(self.rules, node, owner)
        beside = (p for p in self.plan.factors.get(node.value, ()) if p[:2] == at[:2])
        place = next(beside, None)
        return Term(place.cited()) if place else self.factors.factor(self.rules, node.value)

    def cite(self, id_: str, at: Place = _NOWHERE) -> Term:
        place = min(self.plan.cells[id_], key=lambda p: (p.sheet != at.sheet, p[:2] != at[:2]))
        if self.graph.index.cells[id_].unit == "level":
            return terms.level_from_words(place)
        return Term(place.cited(), may_be_text=self.cells[id_].may_be_text, place=place)

    def _followed(self, cell: parts.Cell, amount: Term) -> Term:
        """An estimate that is a share moves with what it follows, until it is typed over."""
        if cell.id not in self.following:
            return amount
        each, written = self.following[cell.id]
        cited = "+".join(
            f"{weight:.15g}*N({self.cite(id_).text})" for id_, weight in each.weights.items()
        )
        scale = f"({cited})/{each.basis:.15g}"
        if (multiple := multiple_of(each, self.batch)) != 1:
            scale = f"1+({scale}-1)*{multiple:.15g}"
        moved = Term(f"{amount.text}*({scale})")
        is_as_written = Condition(f"{amount.text}={written:.15g}", True)
        return when(is_as_written, terms.rounded(moved) if cell.is_rounded else moved, amount)

    def _amount(self, cell: parts.Cell) -> Term:
        """A cell's entry. An estimated part is taken off its line, until it is typed over."""
        amount, cells = self.totals.amount(cell), self.graph.index.cells
        for part, line in self.batch.parts.items():
            if cell.id not in (part, line) or not cells.keys() >= {part, line}:
                continue
            entry, whole = (self.totals.amount(cells[id_]).text for id_ in (part, line))
            written = self.batch.arithmetic.round(self.batch.amounts[part])
            moved = Term(f"MIN({entry},MAX({whole},0))") if part in self.parts else ZERO
            if cell.id == line:
                moved = Term(f"{amount.text}-{moved.text}") if part in self.parts else amount
            amount = when(Condition(f"{entry}={written:.15g}", True), moved, amount)
        return self._followed(cell, amount)

    def _cell(self, cell: parts.Cell) -> Term:
        totals, id_ = self.totals, cell.id
        given, amount = totals.given(id_), self._amount(cell)
        unknown = totals.blank_is_unknown(cell)
        entered = amount if unknown == NO else when(given, amount, when(unknown, NOT_KNOWN, ZERO))
        if not cell.formula:
            return entered
        worked = self.translate(id_, self.plan.cells[id_][0])
        if cell.is_rounded and id_ not in self.graph.whole:
            worked = terms.rounded(worked)
        worked = terms.errors_as_unknown(worked)
        worked = when(totals.formula_is_unknown(cell), NOT_KNOWN, worked)
        worked = when(totals.lacks_needs(id_), entered, worked)
        if cell.entry == "preferred":
            return when(given, amount, worked)
        uses_total = totals.uses_total(id_)
        if uses_total != NO and worked.may_be_text and not totals.is_exclusive(id_):
            # Detail too incomplete to give a figure leaves the total standing.
            incomplete = Condition(f"ISTEXT({worked.text})", False)
            uses_total = terms.any_of([uses_total, terms.all_of([given, incomplete])])
        if tax := self.graph.index.taxes.get(id_):
            home = Term(self.plan.cells[id_][0].cited())
            start = self.filing_year.taxes.shown.get(id_) if self.filing_year else None
            amount = self.taxes.follow(tax, amount, home, start)
        return when(uses_total, amount, worked)
