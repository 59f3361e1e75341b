"""Why each cell of a result has the value that it has."""

from rbcrules.common import display
from rbcrules.engine.estimates.report import estimate_in_words
from rbcrules.engine.masks import pick
from rbcrules.engine.reconciliation import NOT_ESTIMATED
from rbcrules.engine.refusals import named
from rbcrules.engine.result import Result
from rbcrules.rules.formula.arithmetic import Mask


class Reasons:
    """Says of one result's cells whether each was worked, entered, estimated or left unknown."""

    def __init__(self, result: Result) -> None:
        self.result, self.run = result, result.outcome.run
        self.index, self.sources = self.run.graph.index, self.run.sources

    def _holds(self, mask: Mask) -> bool:
        return bool(pick(mask, self.result.row))

    def is_all_blank(self, cell: str) -> bool:
        """Whether it is zero because everything beneath it is blank."""
        if self.result.status(cell) != "calculated" or self.result[cell]:
            return False
        return not self._holds(self.sources.has_data(cell))

    def is_worked(self, cell: str) -> bool:
        """Whether its formula is what gave the cell its value, or left it unknown."""
        if (status := self.result.status(cell)) != "unknown":
            return status == "calculated"
        return not (self._holds(self.sources.covered(cell)) or self._is_unanswered(cell))

    def _is_unanswered(self, cell: str) -> bool:
        rule = self.index.cells[cell]
        is_absent = rule.optional and not self._holds(self.sources.present(cell))
        return is_absent or not rule.formula or self._holds(self.sources.lacks_needs(cell))

    def in_words(self, cell: str) -> str:
        """What a reader should know of where a cell's value came from. Empty if it is plain."""
        theirs = self._from_subsidiaries(cell)
        if (settled := self.result.company.settled) and cell in settled.estimates:
            words = estimate_in_words(settled.estimates[cell], self.result.figure(cell))
            rest = self.run.batch.rest.get(cell) if theirs else None
            return words if rest is None else f"{theirs} Others add {display.figure(rest)}. {words}"
        if theirs:
            return theirs
        match self.result.status(cell):
            case "blank":
                return "Blank, and taken as zero."
            case "stand-in" if cell in self.run.tax_moves and self._holds(
                self.run.tax_moves[cell].moved
            ):
                given = display.figure(pick(self.run.amounts[cell], self.result.row))
                return f"Given as a total of {given}, and moved with its pre-tax amount."
            case "stand-in":
                return "Given as a total, which stands in for its detail. The detail is unknown."
            case "entered":
                return self._entered(cell)
            case "unknown":
                return self._unknown(cell)
        if (tie := self.run.ties.get(cell)) and pick(tie.apart, self.result.row):
            filed = pick(self.run.amounts[cell], self.result.row)
            given = display.figure(filed, self.index.cells[cell].unit)
            return f"The file gives {given}, but the detail is used."
        is_preferred = self.index.cells[cell].entry == "preferred"
        return "Blank, so its formula is used." if is_preferred else ""

    def _from_subsidiaries(self, cell: str) -> str:
        given = self.run.batch.subsidiaries
        if not given or cell not in {*given.passed, *given.lines}:
            return ""
        names = display.listed([each.name for each in given.each], 4)
        return f"It takes in the figures of {names}, worked from their own files."

    def _entered(self, cell: str) -> str:
        given = self.run.in_filing_year.sources.given
        sources = [c.source for c in self.run.carries if c.to == cell]
        if carried := [source for source in sources if self._holds(given(source))]:
            return f"Entered, with the amount carried from {display.listed(carried)}."
        if origin := self.result.company.origins.get(cell):
            return origin.note(self.result.company.amounts.get(cell))
        return "Entered."

    def _unknown(self, cell: str) -> str:
        if cell in NOT_ESTIMATED and self._holds(self.run.is_estimate):
            return "Unknown: the calculated ACL is not the one that the company filed."
        if cell in NOT_ESTIMATED and cell in self.result.estimated:
            return "Unknown: it is not the same throughout the range of the estimates."
        if self._holds(self.sources.covered(cell)):
            covering = self.sources.covering(cell).items()
            totals = [named(total, self.index) for total, holds in covering if self._holds(holds)]
            above = display.listed(totals, 3) or "a total"
            return f"Unknown: the file gives {above} without this detail."
        if self._is_unanswered(cell):
            return "Unknown: the file leaves it blank, and here a blank is not taken as zero."
        return "Unknown: a figure that it needs is unknown, or it divides by zero."
