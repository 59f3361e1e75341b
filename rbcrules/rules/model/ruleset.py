"""The ruleset: an immutable value made of pages."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from itertools import count
from typing import Any, NamedTuple, Protocol, TypeVar

from attrs import astuple, evolve, field, frozen

from rbcrules.errors import Fault, SelectionError, suggest
from rbcrules.rules.model import parts
from rbcrules.rules.model.frozen_map import FrozenMap
from rbcrules.rules.model.history import Disagreement
from rbcrules.rules.model.notice import Notice
from rbcrules.rules.model.proposal import Proposal
from rbcrules.rules.model.rbc_formula import Formula

# Each kind of part, as rule files name it, and the attribute of a page that holds it.
PART_KINDS = {
    "column": "columns",
    "factor": "factors",
    "tiers": "tiers",
    "matrix": "matrices",
    "function": "functions",
    "lookup": "lookups",
    "schedule": "schedules",
    "field": "fields",
    "cell": "cells",
    "line": "lines",
    "tax": "taxes",
    "footnote": "footnotes",
    "paragraph": "paragraphs",
    "check": "checks",
    "reading": "readings",
}
_SERIALS = count()
T = TypeVar("T")


def option_terms(options: Mapping[str, str]) -> str:
    """Options as a spec writes them: `@name=value` for each."""
    return "".join(f"@{name}={value}" for name, value in options.items())


def page_key(name: str) -> str:
    """The form in which page ids are compared: any case, with or without the hyphen."""
    return name.strip().upper().replace("-", "")


@frozen(eq=False)
class Page:
    """One page of the formula. Columns, lines and paragraphs are held in printed order.

    `undigested` are the kind and id of parts that an earlier release had built into its engine.
    They were added to the page afterwards, so its digest leaves them out.
    """

    id: str
    evidence: parts.Evidence
    title: str
    columns: FrozenMap[parts.Column] = field(factory=FrozenMap)
    factors: FrozenMap[parts.Factor] = field(factory=FrozenMap)
    tiers: FrozenMap[parts.Tiers] = field(factory=FrozenMap)
    matrices: FrozenMap[parts.Matrix] = field(factory=FrozenMap)
    functions: FrozenMap[parts.Function] = field(factory=FrozenMap)
    fields: FrozenMap[parts.Field] = field(factory=FrozenMap)
    cells: FrozenMap[parts.Cell] = field(factory=FrozenMap)
    lines: FrozenMap[parts.Line] = field(factory=FrozenMap)
    footnotes: FrozenMap[parts.Note] = field(factory=FrozenMap)
    paragraphs: FrozenMap[parts.Paragraph] = field(factory=FrozenMap)
    checks: FrozenMap[parts.Check] = field(factory=FrozenMap)
    readings: FrozenMap[parts.Note] = field(factory=FrozenMap)
    lookups: FrozenMap[parts.Lookup] = field(factory=FrozenMap)
    schedules: FrozenMap[parts.Schedule] = field(factory=FrozenMap)
    taxes: FrozenMap[parts.Tax] = field(factory=FrozenMap)
    undigested: frozenset[tuple[str, str]] = frozenset()

    def _replace(self, **changes: Any) -> Page:
        """As for its parts, since an edit may change either."""
        return evolve(self, **changes)

    def parts_of(self, kind: str) -> Mapping[str, Any]:
        held: Mapping[str, Any] = getattr(self, PART_KINDS[kind])
        return held

    @cached_property
    def lines_by_number(self) -> Mapping[str, parts.Line]:
        return {parts.bare_number(line.number): line for line in self.lines.values()}

    @cached_property
    def places(self) -> Mapping[str, tuple[int, str]]:
        """Where each cell is first printed here: its line's position, and its column's id."""
        return {
            line.cells[column]: (at, column)
            for at, line in reversed(list(enumerate(self.lines.values())))
            for column in reversed(list(self.columns))
            if column in line.cells
        }

    def __eq__(self, other: object) -> bool:
        """Caches compare the same two pages again and again, so the newer keeps the answer."""
        if self is other:
            return True
        if not isinstance(other, Page) or self._outline != other._outline:
            return False
        (serial, _), (_, known) = sorted([self._comparisons, other._comparisons])
        if serial not in known:
            known[serial] = astuple(self, recurse=False) == astuple(other, recurse=False)
        return known[serial]

    @cached_property
    def _comparisons(self) -> tuple[int, dict[int, bool]]:
        """A serial number, and by that of each older page whether this one equals it."""
        return next(_SERIALS), {}

    def __hash__(self) -> int:
        return self._outline

    @cached_property
    def _outline(self) -> int:
        """Enough to tell most versions of a page apart, without visiting its hundreds of parts."""
        values = [factor.value for factor in self.factors.values()]
        return hash((self.id, len(self.lines), len(self.cells), self.tiers, *values))

    def __repr__(self) -> str:
        return f"<Page {self.id} {self.title}>"


class Step(NamedTuple):
    """A proposal as applied: with all its options, and `layered` unless it is part of the year.

    One that is `in_place` of a proposal of the year is applied where that would have been.
    """

    proposal: Proposal
    options: FrozenMap[str]
    layered: bool
    in_place: bool = False

    @property
    def is_on_top(self) -> bool:
        return self.layered and not self.in_place

    @property
    def id(self) -> str:
        return self.proposal.id

    @property
    def chosen(self) -> dict[str, str]:
        """The options that are not at their defaults."""
        defaults = self.proposal.options
        return {name: set_ for name, set_ in self.options.items() if set_ != defaults[name].default}


class RuleFiles(Protocol):
    """What a ruleset can ask of the release that it comes from: see `catalog.release.Release`."""

    @property
    def name(self) -> str: ...
    @property
    def shipped(self) -> RuleFiles: ...
    @property
    def disagreements(self) -> Sequence[Disagreement]: ...
    @property
    def formula(self) -> Formula: ...
    @property
    def base_pages(self) -> FrozenMap[Page]: ...
    @property
    def versions(self) -> dict[int, list[dict[str, Any]]]: ...
    @property
    def years(self) -> list[int]: ...
    @property
    def records(self) -> tuple[Proposal, ...]: ...
    def proposal(self, id_: str) -> Proposal | None: ...
    @property
    def adopted_by(self) -> Callable[[int, datetime.date | None], tuple[Proposal, ...]]: ...
    def cached(self, name: str, build: Callable[[], T]) -> T: ...
    def layer(self, rules: Ruleset, proposal: Proposal, options: Mapping[str, str]) -> Ruleset: ...
    def __hash__(self) -> int: ...


@frozen(cache_hash=True, repr=False)
class Ruleset:
    """The formula for one year-end, with any proposals layered on. Get one from `select`.

    Two rulesets are equal when their year and content are. `steps` are the proposals that made it
    from its `origin`, and `without` the adopted ones that were left out.
    `unmodelled` are those that were layered on but have no edits. `release` has the files that
    these rules come from, and `year_version` is the version that it gives the year.
    """

    year: int
    pages: FrozenMap[Page]
    release: RuleFiles = field(eq=False)
    spec: str = field(default="", eq=False)
    year_version: str = field(default="", eq=False)
    steps: tuple[Step, ...] = field(default=(), eq=False)
    without: tuple[str, ...] = field(default=(), eq=False)
    notices: tuple[Notice, ...] = field(default=(), eq=False)
    unmodelled: tuple[Proposal, ...] = field(default=(), eq=False)

    @property
    def formula(self) -> Formula:
        """The formula's title, risks and headline figures."""
        return self.release.formula

    @property
    def is_local(self) -> bool:
        """Whether its year holds other proposals than it ships with, on a workspace's word."""
        return "+" in self.year_version

    @property
    def tracked(self) -> tuple[str, ...]:
        """The ids of the proposals that were layered on but are not modelled."""
        return tuple(proposal.id for proposal in self.unmodelled)

    @property
    def origin(self) -> FrozenMap[Page]:
        """The base year's pages. Most runs never need them, so they are read on first use."""
        return self.release.base_pages

    @cached_property
    def version(self) -> str:
        """The year's semantic version, with whatever departs from the year as build metadata."""
        from rbcrules.rules.model.identity import version

        return version(self)

    @property
    def title(self) -> str:
        """The ruleset in words, as "Year-end 2025 with proposal 2025-13-L"."""
        from rbcrules.rules.model.titles import ruleset_title

        return ruleset_title(self)

    @property
    def heading(self) -> str:
        """As `title`, over a company's figures: "2025 rules", which cannot be read as a date."""
        from rbcrules.rules.model.titles import ruleset_title

        return ruleset_title(self, "{} rules")

    @cached_property
    def digest(self) -> str:
        """Identifies the content exactly, however it was arrived at."""
        from rbcrules.rules.model.identity import digest

        return digest(self)

    def page(self, name: str) -> Page:
        """The page with that id, in any case and with or without its hyphen."""
        for page in self.pages.values():
            if page_key(page.id) == page_key(name):
                return page
        remedy = suggest(name, self.pages, f"Its pages are {', '.join(self.pages)}.")
        raise SelectionError(Fault(self.spec, f"this ruleset has no page {name}", remedy))

    def to_json(self) -> dict[str, str]:
        return {"spec": self.spec, "version": self.version, "digest": self.digest}

    def __repr__(self) -> str:
        return f"<Ruleset {self.spec}>"
