"""A proposal: a record, a history and a list of edits."""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import TYPE_CHECKING, Any, NamedTuple

from attrs import field, frozen

from rbcrules.common import display
from rbcrules.errors import Advice, Fault, FileLine, SelectionError, suggest
from rbcrules.rules.model.frozen_map import FrozenMap
from rbcrules.rules.model.history import Event, Status, events_by, status_of
from rbcrules.rules.model.parts import Evidence
from rbcrules.rules.model.question import Question, Rewording
from rbcrules.rules.model.schema import DECIMAL
from rbcrules.rules.model.toml_text import lines_down

if TYPE_CHECKING:
    from rbcrules.rules.model.ruleset import Ruleset

ACTIONS = ("add", "change", "remove", "renumber")
_BROUGHT_IN = ("new", "replace", "formula", "holds", "text", "value", "bands", "pairs")
MATERIALS = ("blanks", "instructions", "formula")
FORM_KEYS = (
    *("group", "date", "contact", "telephone", "email", "name", "title", "affiliation", "address"),
    *("reason", "staff_comments", "attachment", "draft_date"),
)


class Option(NamedTuple):
    """A point that a proposal leaves open: one of `choices`, or else a number.

    Where there is no default, `example` is a value to illustrate the proposal with.
    """

    caption: str = ""
    default: str | None = None
    choices: tuple[str, ...] = ()
    least: float | None = None
    most: float | None = None
    example: str | None = None

    @property
    def allowed(self) -> str:
        if self.choices:
            return " or ".join(self.choices)
        low = "" if self.least is None else f" from {self.least:g}"
        return f"a number{low}" + ("" if self.most is None else f" up to {self.most:g}")

    @property
    def nearest_zero(self) -> str:
        number = min(max(self.least or 0, 0), math.inf if self.most is None else self.most)
        return f"{Decimal(str(number)).normalize():f}"

    def accept(self, typed: str) -> str | None:
        """The value in its one spelling, or None if it is not allowed."""
        if self.choices:
            return next((c for c in self.choices if c.casefold() == typed.casefold()), None)
        digits = typed.replace("-.", "-0.") if not typed.startswith(".") else f"0{typed}"
        if not DECIMAL.fullmatch(digits):
            return None
        too_low = self.least is not None and float(digits) < self.least
        if too_low or (self.most is not None and float(digits) > self.most):
            return None
        is_default = self.default is not None and Decimal(digits) == Decimal(self.default)
        return self.default if is_default else digits


class Edit(NamedTuple):
    """One typed change. `settings` are its other keys, and `place` is its file and line.

    `source` is its table as written. An entry of a list has none, since it stands on one line.
    """

    action: str
    kind: str
    page: str
    id: str
    settings: FrozenMap[Any]
    when: FrozenMap[tuple[str, ...]]
    evidence: Evidence
    place: str
    source: str = ""

    def place_of(self, key: str = "") -> str:
        """The file and line of a key such as `new.formula`, or else of what the edit brings in."""
        given = [name for name in _BROUGHT_IN if name in self.settings]
        keys = key.split(".") if key else given[:1] or ["id"]
        down = lines_down(self.source, keys)
        place = self.place
        return FileLine(place.file, place.line + down) if isinstance(place, FileLine) else place

    def applies(self, options: Mapping[str, str]) -> bool:
        return all(options[name] in values for name, values in self.when.items())


class Carry(NamedTuple):
    """Where an amount goes in a ruleset that lacks its cell. With no `to`, it is dropped."""

    source: str
    to: str


class Split(NamedTuple):
    """A `total` that a proposal divides `into` entered categories, and a last that takes the rest.

    `source` is a cell of the earlier blank whose calculated amount belongs in the first category.
    """

    total: str
    into: tuple[str, ...]
    source: str = ""


@frozen(cache_hash=True, repr=False)
class Proposal:
    """A patch on a ruleset, with the record that the NAIC's proposal form holds.

    `year` is the year-end it aims at, if it names one, and `base` the ruleset it was written for.
    One with no edits is tracked, not modelled. Its record may then say `why_not_modelled`, that it
    has `no_effect` on any figure, or that it is `structural`.
    `related` has a note on each related proposal, by id; `checklist` is what respondents must send.
    `numbered` is false where the id is not an NAIC number. `caveats` say where the file departs
    from its source, and `informational` names the materials that come with it but are not proposed.
    """

    id: str
    title: str
    base: str
    year: int | None
    evidence: Evidence
    sponsor: str = ""
    description: str = ""
    materials: tuple[str, ...] = ()
    pages: tuple[str, ...] = ()
    applies_from: int | None = None
    applies_until: int | None = None
    builds_on: tuple[str, ...] = ()
    replaces: tuple[str, ...] = ()
    numbered: bool = False
    illustrative: bool = False
    options: FrozenMap[Option] = field(factory=FrozenMap)
    events: tuple[Event, ...] = ()
    edits: tuple[Edit, ...] = field(default=(), hash=False)
    carries: tuple[Carry, ...] = ()
    splits: tuple[Split, ...] = ()
    path: str = ""
    # Tells apart files whose values are equal but are written differently, as 0.2 and 0.20 are.
    text: str = field(default="", hash=False)
    also_for: tuple[int, ...] = ()
    related: FrozenMap[str] = field(factory=FrozenMap)
    checklist: tuple[str, ...] = ()
    why_not_modelled: str = ""
    no_effect: bool = False
    structural: bool = False
    # What the NAIC's proposal form asks that the keys above do not say, by key of `FORM_KEYS`.
    form: FrozenMap[str] = field(factory=FrozenMap)
    caveats: tuple[str, ...] = ()
    informational: tuple[str, ...] = ()
    # The number of its text among the versions entered in a workspace, or 0 if it is not one.
    version: int = 0
    # Whether it is in its year's rules, or has these edits there, only on a workspace's word.
    is_local: bool = False
    # The ids that earlier releases gave it, which still select it.
    former_ids: tuple[str, ...] = ()
    # The id of the proposal that its changes were adopted in.
    became: str = ""
    # The cells that hold the amounts it bears on, for one that has no edits to show them.
    touches: tuple[str, ...] = ()
    questions: tuple[Question, ...] = ()
    rewordings: tuple[Rewording, ...] = ()
    # Tells it from another version of itself, where the two are set side by side.
    label: str = ""

    @property
    def is_mod(self) -> bool:
        """Whether its id makes it a new version of another, as 2025-13-L-MOD is of 2025-13-L."""
        return bool(re.search(r"[ _-]mod$", self.id, re.IGNORECASE))

    @property
    def in_words(self) -> str:
        """Its NAIC number, as "proposal 2025-13-L", or else its title in quotation marks."""
        name = f"proposal {self.id}" if self.numbered else f"“{self.title}”"
        return f"{name} ({self.label})" if self.label else name

    def is_named(self, name: str) -> bool:
        """Whether that is its id or a former one, in any case."""
        return folded(name) in map(folded, (self.id, *self.former_ids))

    @property
    def base_year(self) -> int:
        return int(self.base[:4])

    @property
    def due(self) -> int:
        """Where it falls among the years: its own, or else the one after its base."""
        return self.year or self.base_year + 1

    @property
    def years(self) -> list[int]:
        """Every year-end that it is for."""
        return sorted(filter(None, {self.year, *self.also_for}))

    @property
    def is_recorded(self) -> bool:
        """Whether its text, or any of its events, is known only from a workspace."""
        return bool(self.version) or any(event.recorded for event in self.events)

    @property
    def is_modelled(self) -> bool:
        return bool(self.edits or self.rewordings)

    @property
    def examples(self) -> dict[str, str]:
        """A value for each option that has no default, to show the proposal with."""
        return {
            name: option.example or next(iter(option.choices), option.nearest_zero)
            for name, option in self.options.items()
            if option.default is None
        }

    @property
    def citations(self) -> list[Evidence]:
        """Each document and grade that its record, events and edits rest on."""
        graded: list[Event | Edit] = [*self.events, *self.edits]
        return list(dict.fromkeys([self.evidence, *(each.evidence for each in graded)]))

    def events_by(self, as_of: datetime.date | None) -> list[Event]:
        """The events known to have happened by a date, or else all of them."""
        return events_by(self.events, self.due, as_of)

    def is_on_record(self, as_of: datetime.date | None) -> bool:
        """Whether anything shows that it existed by that date."""
        return as_of is None or bool(self.events_by(as_of))

    def summary(self) -> dict[str, str]:
        """The record in words, by label. What it does not state is empty."""
        first, last = self.applies_from, self.applies_until
        years = f"{first} to {last}" if last else f"{first} and later"
        if first == last:
            years = str(first)
        return {
            "Status": str(self.status()),
            "Sponsor": self.sponsor,
            "For year-end": ", ".join(map(str, self.years)) or "Not stated",
            "Written against": "" if self.why_not_modelled and not self.edits else self.base,
            "Applies to": years if first else "",
            "Changes": ", ".join(self.materials),
            "Pages": ", ".join(self.pages),
        }

    def status(self, as_of: datetime.date | None = None) -> Status:
        """Where it stood on a date, or stands on the latest evidence."""
        if self.illustrative:
            return Status("illustrative")
        return status_of(self.events, self.due, as_of)

    def is_adopted(self, as_of: datetime.date | None = None) -> bool:
        """Whether it is in its year's rules. Being superseded after that year-end leaves it so."""
        name = self.status(as_of).name
        if name == "superseded":
            name = self.status(datetime.date(self.due, 12, 31)).name
        return name == "adopted"

    def apply(self, rules: Ruleset, /, **options: str | float) -> Ruleset:
        """A new ruleset with this proposal layered on. `rules` is left as it was."""
        chosen = {name: str(value) for name, value in options.items()}
        return rules.release.layer(rules, self, chosen)

    def settle(self, chosen: Mapping[str, str]) -> FrozenMap[str]:
        """Every option's value: as chosen, or else its default."""
        for name in chosen:
            if name not in self.options:
                known = f"Its options are {', '.join(self.options)}." if self.options else ""
                remedy = suggest(name, self.options, known or "It has none: leave it out.")
                raise SelectionError(Fault(self.id, f"it has no option {name}", remedy))
        settled = {}
        for name, option in self.options.items():
            typed = chosen.get(name, option.default)
            example = option.example or option.default or "VALUE"
            in_a_spec = Advice(f", as in {self.id}@{name}={example}.", "in-a-spec")
            remedy = f"Give {option.allowed}" + in_a_spec
            if typed is None:
                raise SelectionError(Fault(self.id, f"its option {name} has no default", remedy))
            if (value := option.accept(typed)) is None:
                raise SelectionError(Fault(self.id, f"{name} cannot be {typed!r}", remedy))
            settled[name] = value
        return FrozenMap(settled)

    def __repr__(self) -> str:
        return f"<Proposal {self.id} {self.title}>"

    def _repr_html_(self) -> str:
        rows = [
            *self.summary().items(),
            ("Builds on", ", ".join(self.builds_on)),
            ("Replaces", ", ".join(self.replaces)),
            *((f"Option {name}", option.allowed) for name, option in self.options.items()),
            *(("Event", str(event)) for event in self.events),
        ]
        stated = [row for row in rows if row[1]]
        return display.html_table((self.id, self.title), stated, filter(None, [self.description]))


def option_named(key: str, value: Any) -> str:
    """The name in a `$name` that stands where an option's value may, or else nothing."""
    is_slot = key in ("value", "factor", "new") and isinstance(value, str)
    return value[1:] if is_slot and re.fullmatch(r"\$[a-z]\w*", value) else ""


def options_in(value: Any, key: str = "") -> Iterator[str]:
    """The options that an edit's settings refer to."""
    if isinstance(value, Mapping):
        yield from (name for inner, item in value.items() for name in options_in(item, inner))
    elif isinstance(value, tuple):
        yield from (name for item in value for name in options_in(item, key))
    elif name := option_named(key, value):
        yield name


def folded(proposal_id: str) -> str:
    """The form in which ids are compared: any case, with or without a trailing MOD."""
    return proposal_id.strip(" *").casefold().removesuffix("mod").rstrip(" -_")
