"""What each open or newly adopted proposal would do to a company, one proposal at a time."""

import datetime
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from operator import attrgetter
from typing import Any, Literal, NamedTuple

from rbcrules.analysis.comparison import Alternative, compare_all, compare_groups
from rbcrules.analysis.exposure import Exposure, exposure_of
from rbcrules.analysis.impact import blank_lines_changed, new_gaps, relative_change, relative_figure
from rbcrules.analysis.pending import Pending, pending_proposals, rules_to_measure
from rbcrules.catalog import shipped
from rbcrules.catalog.selection import select
from rbcrules.common import display
from rbcrules.common.grid import Figure, Record, grid_of
from rbcrules.common.tabular import Tabular
from rbcrules.engine.engine import Group, groups
from rbcrules.engine.frames import as_html
from rbcrules.engine.json_numbers import ranges_to_json
from rbcrules.engine.marks import MARKED, RATIOS, marks_in_words, marks_to_json
from rbcrules.engine.notices.differences import added_inputs, in_place_of, inputs_to_give
from rbcrules.engine.result import Result, json_number, resolve_cell
from rbcrules.engine.run import Prefer
from rbcrules.errors import CompanyError
from rbcrules.inputs.company.memos import CLO_SHARE
from rbcrules.inputs.company.record import Company
from rbcrules.rules.model.notice import is_prominent
from rbcrules.rules.model.printed import label_of
from rbcrules.rules.model.proposal import Proposal
from rbcrules.rules.model.ruleset import Ruleset

State = Literal["worked", "partial", "needs-input", "not-modelled", "no-effect", "refused"]
MOST_NAMED = 3
# The typed figures of an exposure, which come last in a table.
EXPOSURE = ("bears", "exposure", "acl_per_point", "exposed_on")
_NOT_WORKED = {"inherited": None, "inherited_range": None}
_ASSUMED = "We have not seen its text, so its terms are assumed."
_WHY_FOLDED = {
    "worked": "No change for this company",
    "no-effect": "No change for any company",
    "not-modelled": "Not modelled, so the effect is unknown",
}


class Effect(NamedTuple):
    """One proposal on one company. `result` is None unless the file shows an effect.

    `needs` are the ids of the inputs that would show it, or the rest of it if it is `partial`.
    One that is not modelled has an `exposure`, if it names its lines and the file shows them.
    """

    pending: Pending
    state: State
    result: Alternative | None = None
    needs: tuple[str, ...] = ()
    reason: str = ""
    exposure: Exposure | None = None

    @property
    def id(self) -> str:
        return self.pending.proposal.id

    @property
    def bears(self) -> bool:
        """Whether it moves the company's figures, touches lines that it has, or may do either."""
        if self.state == "worked" and self.result is not None:
            changes = [self.result.change_figure(id_) for id_ in ("acl", "tac")]
            return any(each.value or each.width for each in changes) or bool(self.result.alerts)
        if self.state in ("not-modelled", "no-effect"):
            return bool((found := self.exposure) and (found.amount.value or found.amount.width))
        return True

    @property
    def why_folded(self) -> str:
        """Why it is not seen to bear on the company, in a few words. Empty if it does bear."""
        if self.bears:
            return ""
        if self.state == "not-modelled" and self.pending.proposal.touches:
            return "No exposure" if self.exposure else "Exposure not shown by the file"
        return _WHY_FOLDED[self.state]

    @property
    def cautions(self) -> list[str]:
        """What qualifies its figure, beyond what qualifies the company's own."""
        if self.result is None or not self.bears:
            return []
        sides = (self.result.base, self.result)
        old, new = ([n.in_words for n in s.notices_coded("estimate-caution")] for s in sides)
        is_assumed = self.pending.proposal.evidence.grade == "assumed"
        return [*[_ASSUMED] * is_assumed, *(words for words in new if words not in old)]

    def change_in(self, cell: str) -> float | None:
        return None if self.result is None else self.result.change_in(cell)

    @property
    def relative_change(self) -> float | None:
        return None if self.result is None else relative_change(self.result)

    def table_row(self, cells: Sequence[str] = ()) -> Record:
        """Its typed figures, with the change in each of `cells` too. With no result, none."""
        pending, after = self.pending, self.result
        day, event = map(str, pending.next_date or ("", ""))
        row: Record = {"proposal": self.id, "title": pending.proposal.title}
        row |= {"status": pending.status.name, "next_date": day, "next_event": event}
        row |= {"state": self.state, "reason": self.reason, "needs": " ".join(self.needs)}
        row["bears"] = self.bears
        if found := self.exposure:
            figures = {"exposure": found.amount, "acl_per_point": found.acl_per_point}
            marks = {name: figure.mark for name, figure in figures.items()}
            row |= figures | {"exposed_on": found.caption, "marks": marks_in_words(marks, marks)}
        if after is None:
            return row
        row |= {f"{id_}_change": after.change_figure(id_) for id_ in ("acl", *RATIOS, *cells)}
        for side, result in (("before", after.base), ("after", after)):
            row |= {f"{id_}_{side}": result.figure(id_) for id_ in ("acl", *RATIOS)}
            row |= {f"action_level_{side}": result.action_level, f"rules_{side}": result.rules.spec}
        marks = {f"{id_}_change": after.change_figure(id_).mark for id_ in ("acl", *RATIOS)}
        return row | {
            "acl_change_share": relative_figure(after),
            "marks": marks_in_words(marks, marks),
        }

    def to_json(self) -> dict[str, Any]:
        result = self.result
        return {
            **self.pending.to_json(),
            "state": self.state,
            "needs": list(self.needs),
            "reason": self.reason or None,
            "change": {id_: json_number(self.change_in(id_)) for id_ in ("acl", "tac", *RATIOS)},
            "change_range": None if result is None else ranges_to_json(result.change_range),
            **(_NOT_WORKED if result is None else result.inherited_to_json()),
            "relative_change": self.relative_change,
            "before": None if result is None else _standing(result.base),
            "after": None if result is None else _standing(result),
            "alerts": [] if result is None else result.alerts,
            "exposure": self.exposure and self.exposure.to_json(),
            "bears": self.bears,
        }


def _standing(result: Result) -> dict[str, Any]:
    return {
        "ruleset": result.rules.to_json(),
        "values": {id_: json_number(result[id_]) for id_ in ("acl", "tac", *RATIOS)},
        "action_level": result.action_level,
        "marks": marks_to_json(result.marks, (*MARKED, *result.rules.formula.risks)),
        "estimate": result.estimate and result.estimate.to_json(),
        "notices": [n.to_json() for n in result.notices if n.severity != "background"],
    }


class Impact(Tabular):
    """A company's `base` result and its `effects`, largest first and then those with no figure.

    `left_out` are the ids of undecided proposals of which nothing has been heard for years.
    """

    def __init__(self, base: Result, effects: Sequence[Effect], left_out: Sequence[str]) -> None:
        self.base, self.left_out = base, tuple(left_out)
        self.effects = tuple(sorted(effects, key=_largest_first))

    def __getitem__(self, proposal: str) -> Effect:
        names = {name: e for e in self.effects for name in (e.id, *e.pending.proposal.former_ids)}
        return names[proposal]

    @property
    def bearing_first(self) -> list[Effect]:
        """The effects that bear on the company, and then the rest."""
        return sorted(self.effects, key=lambda effect: not effect.bears)

    def the_rest(self, name: Callable[[Proposal], str] = attrgetter("id")) -> str:
        """The proposals that are not seen to bear on the company, in a few short sentences."""
        found: dict[str, list[str]] = {}
        for effect in (effect for effect in self.effects if not effect.bears):
            found.setdefault(effect.why_folded, []).append(name(effect.pending.proposal))
        return " ".join(f"{kind}: {display.listed(names)}." for kind, names in found.items())

    def to_json(self) -> dict[str, Any]:
        return {
            "company": self.base.name,
            "year": self.base.year,
            "base": _standing(self.base),
            "proposals": [effect.to_json() for effect in self.effects],
            "left_out": list(self.left_out),
        }

    def table_rows(self, cells: Sequence[str] = ()) -> Iterator[Record]:
        ids = [resolve_cell(cell, self.base.rules) for cell in cells]
        changes = (f"{id_}_change" for id_ in ("acl", *RATIOS, *ids))
        columns = ("proposal", "status", "state", *changes, "reason")
        for row in (effect.table_row(ids) for effect in self.bearing_first):
            shown = {column: row.get(column) for column in columns}
            yield {
                "company": self.base.name,
                **shown,
                "marks": row.get("marks", ""),
                "year": self.base.year,
                **{column: row.get(column) for column in EXPOSURE},
            }

    def __repr__(self) -> str:
        return f"<Impact of {len(self.effects)} proposals on {self.base.name or 'company'}>"

    def _repr_html_(self) -> str:
        columns = {"proposal": "Proposal", "title": "Title", "status": "Status"}
        columns |= {"next_date": "Next date", "acl_change": "Change in ACL"}
        columns |= {"rbc_ratio_change": "RBC ratio", "cal_ratio_change": "CAL ratio", "reason": ""}
        columns |= {"exposure": "Exposure", "acl_per_point": "ACL for a point of factor"}
        bearing = (effect for effect in self.effects if effect.bears)
        rows = ({"acl_change": Figure(None), **effect.table_row()} for effect in bearing)
        notes = filter(None, [self.the_rest(), *self.base.cautions])
        return as_html(grid_of("", rows, columns), list(notes))


def _largest_first(effect: Effect) -> tuple[int, bool, int, float]:
    if (change := effect.change_in("acl")) is not None:
        return 0, not effect.bears, 0, -abs(change)
    place = ("needs-input", "refused", "not-modelled", "no-effect").index(effect.state)
    cost = effect.exposure and effect.exposure.acl_per_point.value
    return 1, not effect.bears, place, -abs(cost or 0)


def impact_all(
    companies: Sequence[Company],
    rules: Ruleset | None,
    prefer: Prefer = None,
    *,
    as_of: datetime.date | None = None,
    progress: Callable[[int], object] = lambda _: None,
) -> list[Impact]:
    """With no `rules`, the base is the latest year that a company gives, or the latest shipped.

    `progress` is told of each number of companies' worth of work finished.
    """
    years = [company.year for company in companies if company.year in shipped.years()]
    base = rules or select(max(filter(None, years), default="latest"), as_of=as_of)
    worked = [(group, group.results(base)) for group in groups(companies, [base], prefer)]
    bases = [comparison.base for comparison in compare_groups(worked, [])]
    listed, left_out = pending_proposals(base, as_of)
    columns = []
    for pending in listed if bases else ():
        columns.append(list(_effects(pending, bases, worked, prefer, as_of)))
        progress(len(companies) // len(listed))
    rows = zip(bases, *columns, strict=True)
    return [Impact(first, list(_with_exposures(first, row)), left_out) for first, *row in rows]


def _effects(
    pending: Pending,
    bases: Sequence[Result],
    worked: Sequence[tuple[Group, Sequence[Result]]],
    prefer: Prefer,
    as_of: datetime.date | None,
) -> Iterator[Effect]:
    proposal = pending.proposal
    if not proposal.is_modelled:
        state: State = "no-effect" if proposal.no_effect else "not-modelled"
        return iter([Effect(pending, state, reason=proposal.why_not_modelled)] * len(bases))
    if unset := list(proposal.examples):
        reason = f"It leaves {display.listed(unset)} open. The sweep command tries values for it."
        return iter([Effect(pending, "refused", reason=reason)] * len(bases))
    pair = rules_to_measure(proposal, bases[0].rules, as_of)
    if pair[0] is bases[0].rules:
        with suppress(CompanyError):
            found = compare_groups(worked, pair[1:])
            return (_judged(pending, each.alternatives[0], each.base) for each in found)
    return _measured(pending, bases, pair, prefer)


def _with_exposures(base: Result, effects: Sequence[Effect]) -> Iterator[Effect]:
    """Where the base lacks a line that is touched, it is taken with the proposal that adds it."""
    results = [base, *(effect.result for effect in effects if effect.result is not None)]
    for effect in effects:
        proposal = effect.pending.proposal
        cells = () if proposal.is_modelled else proposal.touches
        having = (result for result in results if cells and all(id_ in result for id_ in cells))
        found = next(having, None)
        yield effect if found is None else effect._replace(exposure=exposure_of(found, cells))


def _measured(
    pending: Pending, bases: Sequence[Result], pair: tuple[Ruleset, Ruleset], prefer: Prefer
) -> Iterator[Effect]:
    """A company that these rules refuse is found by halving, so that the others keep a figure."""
    try:
        comparisons = compare_all([base.company for base in bases], pair[0], pair[1:], prefer)
    except CompanyError as error:
        if len(bases) == 1:
            yield Effect(pending, "refused", reason=str(error.faults[0]))
            return
        half = len(bases) // 2
        for part in (bases[:half], bases[half:]):
            yield from _measured(pending, part, pair, prefer)
        return
    for comparison, base in zip(comparisons, bases, strict=True):
        yield _judged(pending, comparison.alternatives[0], base)


def _judged(pending: Pending, result: Alternative, base: Result) -> Effect:
    """No change is no answer where the file lacks the inputs, or a total hides them."""
    rules, before, graph = result.rules, result.base.rules, result.graph
    needs, hiding, said = list[str](), list[str](), list[str]()
    for code, cells in new_gaps(result, result.base):
        if code == "masked":
            hiding += cells
            needs += inputs_to_give(cells, rules, before)
        elif added := added_inputs(rules, before).get(pending.proposal.id):
            needs += added
        else:
            # A proposal that adds no inputs names those that it needs in a check.
            needs += [cell for cell in cells if not result[cell]]
            said += [n.in_words for n in result.notices_coded(code) if n.cells == cells]
    for line in () if needs or hiding else blank_lines_changed(result):
        needs += [cell for cell in graph.cites[line] if graph.index.cells[cell].is_entered][:1]
    if not needs and not hiding:
        return _qualified(pending, result, base)
    needs = list(dict.fromkeys(needs))
    wanted, totals = (
        display.listed(list(dict.fromkeys(label_of(rules, id_) for id_ in ids)), MOST_NAMED)
        for ids in (needs, hiding)
    )
    words = (wanted or "the detail") + (f", in place of the amount for {totals}" if totals else "")
    unused = [n.in_words for n in result.company.notices if n.cells == (CLO_SHARE,)]
    if shorter := in_place_of(needs):
        words += "." + (" " + unused[0] if unused else shorter).removesuffix(".")
    if result.change_in("acl") or result.change_in("tac"):
        reason = " ".join(said) or f"Part of the effect may be missing. The rest needs {words}."
        return Effect(pending, "partial", result, tuple(needs), reason)
    reason = " ".join(said) if said and not hiding else f"It needs {words}."
    return Effect(pending, "needs-input", None, tuple(needs), reason)


def _qualified(pending: Pending, result: Alternative, base: Result) -> Effect:
    """It is partial where either side has a prominent notice that the company's `base` has not."""
    sides = (result.base, result)
    found = {each for side in sides for each in side.prominent} - set(base.prominent)
    # An estimate shows in the range, and leaves out no part of the effect.
    if not (codes := {code for code, _ in found} - {"trend-test", "estimated", "unreconciled"}):
        return Effect(pending, "worked", result)
    notices = (notice for side in sides for notice in side.notices if is_prominent(notice))
    said = base.notices_coded("subsidiary")
    cautions = dict.fromkeys(n.in_words for n in notices if n.code in codes and n not in said)
    return Effect(pending, "partial", result, reason=" ".join(cautions))
