"""What differs between two rulesets, in the terms of the form: page, line, old and new."""

import datetime
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, overload

from attrs import frozen

from rbcrules.catalog import shipped
from rbcrules.common import display
from rbcrules.common.envelope import envelope
from rbcrules.common.grid import Record
from rbcrules.common.tabular import Tabular
from rbcrules.rules.changes.factor_uses import lines_by_factor
from rbcrules.rules.changes.snapshot import PartFacts, snapshot
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.parts import bare_number, number_order
from rbcrules.rules.model.printed import our_number_key
from rbcrules.rules.model.proposal import Proposal
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.rules.patching.bridge import Move, bridge, moves

CLASSIFICATIONS = ("none", "editorial", "non-structural", "structural")
DEADLINES = {"structural": "15 May", "non-structural": "30 June"}
_STRUCTURAL = {"page", "line", "column", "number", "column number", "columns"}
_EDITORIAL = {"title", "heading", "caption", "instruction", "footnote", "reading", "citation"}
# What a part that comes or goes is called, where that is not its own kind.
_WHOLE_PART = {"paragraph": "instruction", "function": "formula"}


class Change(NamedTuple):
    """`old` is None for an addition and `new` for a removal. `line` is None off the blank.

    A `consequential` change was not edited: it follows from an edit to something that it cites.
    """

    page: str
    line: str | None
    id: str
    kind: str
    old: str | None
    new: str | None
    consequential: bool = False

    @property
    def classification(self) -> str:
        if self.consequential or self.kind in _EDITORIAL:
            return "editorial"
        return "structural" if self.kind in _STRUCTURAL else "non-structural"


@frozen(repr=False)
class Diff(Sequence[Change], Tabular):
    """The changes from `old` to `new`, page by page. It is empty where they have none.

    `tracked` are the proposals that only one of them has, and that are not modelled.
    """

    old: Ruleset
    new: Ruleset
    changes: tuple[Change, ...]
    tracked: tuple[Proposal, ...] = ()
    _headings = (*Change._fields, "classification", "proposals")

    @overload
    def __getitem__(self, at: int) -> Change: ...
    @overload
    def __getitem__(self, at: slice) -> Sequence[Change]: ...
    def __getitem__(self, at: int | slice) -> Change | Sequence[Change]:
        return self.changes[at]

    def __len__(self) -> int:
        return len(self.changes)

    def printed_line(self, change: Change) -> str:
        """A change's line number, marked if it is ours. Empty for a change off the blank."""
        rules = self.old if change.new is None else self.new
        return index_of(rules).printed_number(change.page, change.line or "")

    @property
    def classification(self) -> str:
        """`structural`, `non-structural`, `editorial` or `none`, as the NAIC would class it.

        Beside other changes, a proposal on record as structural counts, whatever we model of it.
        """
        found = [change.classification for change in self.changes]
        proposals = [*self.tracked, *(move.step.proposal for move in moves(self.old, self.new))]
        if found and any(proposal.structural for proposal in proposals):
            return "structural"
        return max(found, key=CLASSIFICATIONS.index, default="none")

    @property
    def pages(self) -> list[str]:
        return list(dict.fromkeys(change.page for change in self.changes))

    @cached_property
    def by_proposal(self) -> list[tuple[list[Move], "Diff"]]:
        """Each proposal in turn with the changes that it makes. Inseparable ones come together."""
        by_label = {move.label: move for move in moves(self.old, self.new)}
        stages = bridge(self.old, self.new) if by_label else []
        rulesets = [self.old, *(stage.rules for stage in stages)]
        pages = sorted({page for rules in rulesets for page in rules.pages})
        turns = {page: set(_turns(page, rulesets, 0, len(stages))) for page in pages}
        found = []
        for at, (author, after) in enumerate(stages):
            made = [by_label[label] for label in author.split(", ") if label in by_label]
            changed = tuple(page for page in pages if at in turns[page])
            found.append((made, Diff(rulesets[at], after, _changes(rulesets[at], after, changed))))
        return found

    def proposals_behind(self, change: Change) -> list[str]:
        """The ids of the proposals that made a change, or that it follows from."""
        found = (self._authors.get(place) for place in _places(change))
        return list(next(filter(None, found), ()))

    @cached_property
    def _authors(self) -> dict[tuple[str, ...], dict[str, None]]:
        found: dict[tuple[str, ...], dict[str, None]] = defaultdict(dict)
        for made, changes in self.by_proposal:
            for place in {place for change in changes for place in _places(change)}:
                found[place].update(dict.fromkeys(move.id for move in made))
        return found

    def to_json(self) -> dict[str, Any]:
        return envelope(
            old=self.old.to_json(),
            new=self.new.to_json(),
            classification=self.classification,
            not_modelled=[proposal.id for proposal in self.tracked],
            changes=[{**c._asdict(), "proposals": self.proposals_behind(c)} for c in self.changes],
        )

    def table_rows(self, cells: Sequence[str] = ()) -> Iterator[Record]:
        for change in self.changes:
            row = (*change, change.classification, " ".join(self.proposals_behind(change)))
            yield dict(zip(self._headings, row, strict=True))

    def _in_brief(self) -> str:
        specs = f"{self.old.spec} to {self.new.spec}"
        return f"Diff {specs}: {self.classification}, {len(self)} changes"

    def __repr__(self) -> str:
        return f"<{self._in_brief()}>"

    def _repr_html_(self) -> str:
        def row(change: Change) -> tuple[str, ...]:
            kind = f"{change.kind} (consequential)" if change.consequential else change.kind
            old, new = sides_of(change)
            return change.page, self.printed_line(change), kind, old or "", new or ""

        header = ("Page", "Line", "Change", "Old", "New")
        key = our_number_key(map(self.printed_line, self.changes))
        return display.html_table(header, map(row, self.changes), [self._in_brief(), *key])


def _turns(page: str, rulesets: Sequence[Ruleset], first: int, last: int) -> Iterator[int]:
    """Each place among these rulesets after which a page may change.

    Most proposals leave most pages alone, so halving spares most of the work of printing them.
    """
    if last - first == 1:
        yield first
    elif last > first and (
        any(
            rules.pages.get(page) != rulesets[last].pages.get(page)
            for rules in rulesets[first:last]
        )
        or _facts(rulesets[first], page) != _facts(rulesets[last], page)
    ):
        yield from _turns(page, rulesets, first, middle := (first + last) // 2)
        yield from _turns(page, rulesets, middle, last)


def _facts(rules: Ruleset, page: str) -> dict[str, PartFacts]:
    return snapshot(rules, page) if page in rules.pages else {}


def _places(change: Change) -> tuple[tuple[str, ...], ...]:
    """What a change is to, most exactly first. Two steps can add up to another kind of change."""
    return (change.page, change.id, change.kind), (change.page, change.id), (change.page,)


def action_of(change: Change) -> str:
    return "added" if change.old is None else "removed" if change.new is None else "changed"


def sides_of(change: Change) -> tuple[str | None, str | None]:
    """The old and the new, for people to read: of a table, only the entries that differ."""
    if change.kind not in ("lookup", "matrix") or change.old is None or change.new is None:
        return change.old, change.new
    old, new = change.old.split("; "), change.new.split("; ")
    same = set(old) & set(new)
    if not same or set(old) == set(new):
        return change.old, change.new
    rest = f"({display.counted(len(same), 'other')} unchanged)"
    was, now = ("; ".join(e for e in side if e not in same) or "none" for side in (old, new))
    return f"{was} {rest}", f"{now} {rest}"


def diff_rules(old: Ruleset, new: Ruleset, as_of: datetime.date | None = None) -> Diff:
    pages = tuple(sorted({*old.pages, *new.pages}))
    return Diff(
        old, new, _changes(old, new, pages), tuple(shipped.tracked_between(old, new, as_of))
    )


@lru_cache(maxsize=4)
def _changes(old: Ruleset, new: Ruleset, pages: tuple[str, ...]) -> tuple[Change, ...]:
    changes: list[Change] = []
    for page in pages if old.pages != new.pages else ():
        before, after = _facts(old, page), _facts(new, page)
        if before != after:
            changes += _without_repeats(list(_page_changes(page, before, after)))
    return tuple(sorted([*changes, *_reprinted(changes, old, new)], key=_order))


def _reprinted(changes: Sequence[Change], old: Ruleset, new: Ruleset) -> Iterator[Change]:
    """A factor also changes on each line of another page that prints it."""
    for change in changes:
        if change.kind != "factor" or action_of(change) != "changed":
            continue
        before = {(page, line.id) for page, line in lines_by_factor(old).get(change.id, ())}
        for page, line in lines_by_factor(new).get(change.id, ()):
            if page != change.page and (page, line.id) in before:
                number = bare_number(line.number)
                yield change._replace(page=page, line=number, id=line.id, consequential=True)


def _order(change: Change) -> tuple[str, bool, tuple[int, int, str]]:
    """On each page, lines in printed order, and then the rest."""
    return change.page, change.line is None, number_order(change.line or "0")


def _page_changes(
    page: str, before: dict[str, PartFacts], after: dict[str, PartFacts]
) -> Iterator[Change]:
    whole, differing = _differences(before, after)
    for key in {**after, **before}:
        part, id_ = key.split(" ", 1)
        old, new = before.get(key), after.get(key)
        if key in whole:
            line = (new or before[key]).line
            kind = _WHOLE_PART.get(part, part)
            yield Change(
                page, line, id_, kind, old.summary if old else None, new.summary if new else None
            )
        elif old and new:
            kinds = [kind for kind in new.facts if (key, kind) in differing]
            for kind in [k for k in kinds if k != "citation"] or kinds:
                sides = differing[key, kind]
                if "printed" in sides or kind in ("formula", "check", "instruction"):
                    follows = "stated" not in sides and kind != "entry"
                    was, now = old.facts[kind].printed, new.facts[kind].printed
                    yield Change(page, new.line, id_, kind, was, now, follows)


def _differences(
    before: dict[str, PartFacts], after: dict[str, PartFacts]
) -> tuple[set[str], dict[tuple[str, str], set[str]]]:
    """The parts that come or go, and for each changed fact whether as `printed` or as `stated`."""
    from deepdiff import DeepDiff

    # Equal statements share a number, so that deepdiff need not walk their formula trees.
    numbers: dict[Hashable, int] = {}
    old, new = (
        {
            key: {
                kind: {"printed": printed, "stated": numbers.setdefault(stated, len(numbers))}
                for kind, (printed, stated) in part.facts.items()
                if key in others and others[key].facts.get(kind) != (printed, stated)
            }
            for key, part in parts.items()
            if others.get(key) != part
        }
        for parts, others in ((before, after), (after, before))
    )
    whole, differing = set(), defaultdict(set)
    for report in DeepDiff(old, new, view="tree", threshold_to_diff_deeper=0).values():
        for level in report:
            match level.path(output_format="list"):
                case [key]:
                    whole.add(key)
                case [key, kind, side]:
                    differing[key, kind].add(side)
    return whole, differing


def _without_repeats(changes: list[Change]) -> list[Change]:
    """A line that comes or goes takes its cells along, and a formula is usually its own source."""
    whole_lines = {(c.line, c.old is None) for c in changes if c.kind == "line"}
    formulas = {(c.line, c.new) for c in changes if c.kind == "formula" and not c.consequential}
    renumbered = any(change.kind == "column number" for change in changes)

    def is_repeat(change: Change) -> bool:
        if change.kind == "cell":
            return (change.line, change.old is None) in whole_lines
        if change.kind == "source":
            return (change.line, change.new) in formulas and change.line is not None
        if change.kind == "columns":
            return change.consequential and renumbered
        return change.consequential and change.kind in ("formula", "check")

    return [change for change in changes if not is_repeat(change)]
