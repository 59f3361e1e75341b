"""A tax effect that is entered as a total, following its pre-tax amount as in the engine."""

from collections.abc import Callable
from math import isfinite
from typing import NamedTuple

from rbcrules.documents.excel import terms
from rbcrules.documents.excel.sheets import saved_value
from rbcrules.documents.excel.terms import Condition, Term
from rbcrules.documents.excel.totals import Totals
from rbcrules.documents.excel.translation import Translator
from rbcrules.engine.run import Run
from rbcrules.engine.tax import detailed_values
from rbcrules.rules.model import parts


class Filed(NamedTuple):
    """A tax effect, and the amounts of `TaxBasis` that it goes with."""

    tax: Term
    pretax: Term
    detailed_pretax: Term
    detailed_tax: Term


class FollowingTax:
    """`cell` gives the term that cites a cell, and `translator` one that asks `cell` for cells.

    `shown` has, by tax effect, where this ruleset's figures are, for other rulesets to start from.
    """

    def __init__(
        self,
        totals: Totals,
        run: Run,
        label: str,
        cell: Callable[[str], Term],
        translator: Callable[[str, Callable[[str], Term]], Translator],
    ) -> None:
        self.totals, self.run, self.label = totals, run, label
        self.cell, self.translator = cell, translator
        self.shown: dict[str, Filed] = {}

    def follow(self, tax: parts.Tax, typed: Term, home: Term, start: Filed | None) -> Term:
        """The tax effect that goes at `home`. `start` is the filing year's, if that is shown."""
        basis = self.run.in_filing_year.taxes.get(tax.id)
        if basis is None or not tax.follows or self.totals.uses_total(tax.id) == terms.NO:
            return typed
        detailed = self._detailed(tax)
        now = Filed(home, self.cell(tax.pretax), detailed(tax.pretax), detailed(tax.id))
        self.shown[tax.id] = now
        if start:
            return _moved(start, now)
        names = (tax.pretax, f"{tax.pretax} that has detail", f"{tax.id} on that detail")
        held = (
            self._hold(_constant(value), value, f"As filed: {name}")
            for name, value in zip(names, basis, strict=True)
        )
        moved = _moved(Filed(typed, *held), now)
        if self.totals.filing_year:
            return moved
        # A figure typed over the filed one is the tax on the pre-tax amount as it then stands.
        written = terms.rounded(terms.constant(self.run.amounts[tax.id]))
        return terms.when(Condition(f"{typed.text}={written.text}", True), moved, typed)

    def _detailed(self, tax: parts.Tax) -> Callable[[str], Term]:
        """As `detailed_values`, with a row of the workings for each cell that may differ."""
        graph, run = self.totals.graph, self.run
        taxed = graph.all_beneath(tax.id) - {tax.id}
        values = detailed_values(tax, graph, run.arithmetic, run.values, run.evaluate.look_up)
        found: dict[str, Term] = {}

        def detailed(id_: str) -> Term:
            if id_ not in found:
                found[id_] = work(graph.index.cells[id_])
            return found[id_]

        def work(cell: parts.Cell) -> Term:
            shown = self.cell(cell.id) if cell.id in taxed or not cell.formula else None
            if shown and not shown.may_be_unknown:
                return shown
            if shown and not cell.formula:
                return Term(f"N({shown.text})")
            worked = terms.operand(self.translator(cell.id, detailed)(graph.formulas[cell.id]))
            worked = terms.rounded(worked) if cell.is_rounded else worked
            text = (
                f"IFERROR({terms.number(worked).text},0)" if worked.may_be_unknown else worked.text
            )
            text = f"IF(ISNUMBER({shown.text}),{shown.text},{text})" if shown else text
            caption = f"{self.label}{cell.id}, so far as it has detail"
            return self._hold(Term(text), values[cell.id], caption)

        return detailed

    def _hold(self, term: Term, value: float, caption: str) -> Term:
        return self.totals.workings.hold_amount(term, saved_value(value), caption)


def _constant(value: float) -> Term:
    return terms.constant(value) if isfinite(value) else terms.NOT_KNOWN


def _moved(filing_year: Filed, now: Filed) -> Term:
    """As `tax_move`."""
    tax, pretax, detailed_pretax, detailed_tax = (term.within(terms.ATOM) for term in filing_year)
    change = f"({now.pretax.text}-{pretax})"
    undetailed = f"({change}-({now.detailed_pretax.text}-{detailed_pretax}))"
    at_rate = f"IF({undetailed}=0,0,{undetailed}*({tax}/{pretax}))"
    moved = terms.rounded(Term(f"{tax}+({now.detailed_tax.text}-{detailed_tax})+{at_rate}"))
    return terms.errors_as_unknown(
        Term(f"IF(IFERROR({change}<>0,FALSE),{moved.text},{tax})", may_fail=True)
    )
