"""The tree from one line of a result down to its inputs and factors."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from rbcrules.analysis.derivation import Derivation, Derivations
from rbcrules.analysis.provenance import Source
from rbcrules.common import display
from rbcrules.engine.estimates.methods import methods
from rbcrules.engine.marks import ESTIMATE
from rbcrules.engine.reasons import Reasons
from rbcrules.engine.result import Result, json_number, resolve_cell
from rbcrules.errors import Fault, SelectionError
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
        self.derivations, self.reasons = Derivations(result), Reasons(result)
        self.graph, self.index = result.graph, result.graph.index
        # A cell met twice is expanded where it is nearest the root, so `deepest` hides least.
        self.parents: dict[str, str | None] = {root: None}
        for cell in (queue := [root]):
            for cited in self.graph.cites[cell] if self._is_worked(cell) else ():
                if cited not in self.parents:
                    self.parents[cited] = cell
                    queue.append(cited)

    def _is_all_blank(self, cell: str) -> bool:
        return cell != self.root and self.reasons.is_all_blank(cell)

    def _is_worked(self, cell: str) -> bool:
        return self.reasons.is_worked(cell) and not self._is_all_blank(cell)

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
        return self.reasons.in_words(cell)
