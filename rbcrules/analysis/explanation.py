"""The tree from one line of a result down to its inputs and factors."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from rbcrules.analysis.derivation import Derivation, Derivations
from rbcrules.analysis.provenance import Source
from rbcrules.common import display
from rbcrules.engine.estimates.methods import methods
from rbcrules.engine.estimates.report import estimate_in_words
from rbcrules.engine.marks import ESTIMATE
from rbcrules.engine.masks import pick
from rbcrules.engine.reconciliation import NOT_ESTIMATED
from rbcrules.engine.refusals import named
from rbcrules.engine.result import Result, json_number, resolve_cell
from rbcrules.errors import Fault, SelectionError
from rbcrules.rules.formula.arithmetic import Mask
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.printed import caption_of, our_number_key


class Step(NamedTuple):
    """One cell of an explanation. `status` is as `Result.status` gives it.

    `omitted` says why a calculated cell has no `working` or no `steps` here: it is a `repeat` of a
    step elsewhere, it is at the `depth` asked for, or all beneath it is `blank`.
    """

    id: str
    address: str | None
    caption: str
    value: float | None
    unit: str
    status: str
    source: Source
    note: str
    omitted: str | None
    working: Derivation | None
    steps: "list[Step]"
    is_estimate: bool = False

    @property
    def is_blank(self) -> bool:
        return "blank" in (self.status, self.omitted)

    @property
    def marked(self) -> str:
        """Its value to the dollar, so that the working adds up. An estimate is marked."""
        return display.figure(self.value, self.unit) + ESTIMATE * self.is_estimate

    def walk(self, depth: int = 0) -> "Iterator[tuple[int, Step]]":
        """This step and all beneath it, each with its depth."""
        yield depth, self
        for step in self.steps:
            yield from step.walk(depth + 1)


class Explanation:
    """`root` is the step for the cell that was asked about."""

    def __init__(self, result: Result, root: Step) -> None:
        self.result, self.root = result, root

    def to_json(self) -> dict[str, Any]:
        return {
            "company": self.result.name,
            "ruleset": self.result.rules.to_json(),
            "root": _plain(self.root),
            "notices": [notice.to_json() for notice in self.result.notices],
        }

    def __repr__(self) -> str:
        cell, result = self.root.id, self.result
        return f"<Explanation of {cell} under {result.rules.spec}: {result.shown(cell)}>"

    def _repr_html_(self) -> str:
        index = index_of(self.result.rules)
        rows = [
            (
                "· " * depth + step.caption,
                index.printed_address(step.id) or step.id,
                step.marked,
                step.working.figures if step.working else step.note,
                step.source.grade,
                step.source.changed_by or "",
            )
            for depth, step in self.root.walk()
            if not depth or not step.is_blank
        ]
        key = our_number_key(text for row in rows for text in row)
        header = (self.result.name, "Line", "Value", "Working", "Grade", "Changed by")
        notes = (f"{notice.code}: {notice.message}" for notice in self.result.notices)
        return display.html_table(header, rows, ["Blank lines are left out.", *key, *notes])


def explain(result: Result, cell: str, depth: int | None = None) -> Explanation:
    """`cell` is an id or an address. `depth` is the number of levels to show beneath it."""
    if depth is not None and depth < 0:
        raise SelectionError(Fault("depth", f"it cannot be {depth}", "Give 0 or more."))
    root = resolve_cell(cell, result.rules)
    return Explanation(result, _Tracer(result, root, depth).step(root, None, 0))


def _plain(value: Any) -> Any:
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_plain, value))
    return json_number(value) if isinstance(value, float) else value


class _Tracer:
    def __init__(self, result: Result, root: str, deepest: int | None) -> None:
        self.result, self.root, self.deepest = result, root, deepest
        self.run, self.derivations = result.outcome.run, Derivations(result)
        self.graph, self.index = self.run.graph, self.run.graph.index
        self.sources = self.run.sources
        # A cell met twice is expanded where it is nearest the root, so `deepest` hides least.
        self.parents: dict[str, str | None] = {root: None}
        for cell in (queue := [root]):
            for cited in self.graph.cites[cell] if self._is_worked(cell) else ():
                if cited not in self.parents:
                    self.parents[cited] = cell
                    queue.append(cited)

    def _holds(self, mask: Mask) -> bool:
        return bool(pick(mask, self.result.row))

    def _is_all_blank(self, cell: str) -> bool:
        if self.result.status(cell) != "calculated" or self.result[cell] or cell == self.root:
            return False
        return not self._holds(self.sources.has_data(cell))

    def _is_worked(self, cell: str) -> bool:
        """Whether its formula is what gave the cell its value, or left it unknown."""
        if (status := self.result.status(cell)) != "unknown":
            return status == "calculated" and not self._is_all_blank(cell)
        return not (self._holds(self.sources.covered(cell)) or self._is_unanswered(cell))

    def _is_unanswered(self, cell: str) -> bool:
        rule = self.index.cells[cell]
        is_absent = rule.optional and not self._holds(self.sources.present(cell))
        return is_absent or not rule.formula or self._holds(self.sources.lacks_needs(cell))

    def step(self, cell: str, parent: str | None, depth: int) -> Step:
        omitted, working, steps = None, None, []
        if self._is_all_blank(cell):
            omitted = "blank"
        elif self._is_worked(cell) and self.parents[cell] != parent:
            omitted = "repeat"
        elif self._is_worked(cell):
            working, cited = self.derivations.of(cell), self.graph.cites[cell]
            if cited and depth == self.deepest:
                omitted = "depth"
            else:
                steps = [self.step(below, cell, depth + 1) for below in cited]
        spot = self.index.spot(cell)
        return Step(
            cell,
            spot.address if spot else None,
            caption_of(self.result.rules, cell),
            self.result[cell],
            self.index.cells[cell].unit,
            self.result.status(cell),
            self._source(cell),
            self._note(cell, omitted),
            omitted,
            working,
            steps,
            cell in self.result.estimated,
        )

    def _source(self, cell: str) -> Source:
        """An estimate is only as good as its method, however sure its line is."""
        settled = self.result.company.settled
        if not settled or cell not in settled.estimates:
            return self.derivations.provenance.source(cell)
        method = methods().get(settled.estimates[cell].method)
        return (
            Source(method.citation, method.grade, None)
            if method
            else Source("The company file's own estimate", "assumed", None)
        )

    def _note(self, cell: str, omitted: str | None) -> str:
        if omitted == "blank":
            return "Everything beneath it is blank, so it is zero."
        if omitted == "repeat":
            return f"Worked out under {self.parents[cell] or cell}."
        if (settled := self.result.company.settled) and cell in settled.estimates:
            return estimate_in_words(settled.estimates[cell], self.result.figure(cell))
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

    def _entered(self, cell: str) -> str:
        given = self.run.as_filed.sources.given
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
