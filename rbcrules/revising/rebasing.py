"""Moves a proposal onto other rules. An edit that no longer fits is commented out, and queried."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomlkit
from attrs import evolve

from rbcrules.catalog import shipped
from rbcrules.catalog.selection import base_of, select, written_for
from rbcrules.catalog.spec import parse_spec
from rbcrules.common.regex import regex
from rbcrules.errors import Fault, FileLine, RbcError, RuleError, SelectionError
from rbcrules.revising.amendment import Amendment
from rbcrules.revising.revision import Revision, Settled
from rbcrules.revising.source import proposal_named, starting_text
from rbcrules.rules.authoring.appending import with_keys
from rbcrules.rules.authoring.checking import trials_of
from rbcrules.rules.authoring.starter import seen_from
from rbcrules.rules.model.parts import number_order
from rbcrules.rules.model.proposal import Edit, Proposal, folded
from rbcrules.rules.model.question import Question, Setting
from rbcrules.rules.model.ruleset import Ruleset, option_terms
from rbcrules.rules.model.schema import KEYS
from rbcrules.rules.model.toml_text import Lines
from rbcrules.rules.patching.expectation import FORMULA_KEYS, matches, shown
from rbcrules.rules.patching.lint import lint
from rbcrules.rules.patching.proposal_file import parse_proposal
from rbcrules.rules.patching.stack import restacked

_NAME = "the new file"
_ENTRY = regex(r"\s*(\{.*\},?\s*(#.*)?|.*\|.*|[\w.\"-]+ *= *\"?-?[\d.]+\"?\s*(#.*)?)")
_SET_ASIDE = "The edit is commented out. What should it now be?"


def rebased(name: str, spec: str, target: Path) -> Revision:
    """The proposal `name` on the rules `spec`, to be saved as `target`."""
    proposal, term, _ = proposal_named(name)
    old, result = written_for(term + option_terms(proposal.examples))
    new = _with_the_same_beneath(select(spec), proposal, old)
    if shipped.is_shipped(proposal) and any(step.id == proposal.id for step in new.steps):
        cause = f"{proposal.id} is already in the {new.year} rules"
        raise SelectionError(Fault(spec, cause, "There is nothing to move."))
    keys: dict[str, Any] = {"base": seen_from(target.parent, new.spec)}
    named = {*map(folded, (proposal.id, *proposal.builds_on, *proposal.replaces))}
    if beneath := [s.id for s in new.steps if s.layered and folded(s.id) not in named]:
        keys["builds_on"] = [*proposal.builds_on, *beneath]
    text = with_keys(starting_text(proposal, target), **keys)
    move = _Move(text, _beneath(proposal, old), _beneath(proposal, new), result)
    move.merge()
    moved, rules = move.fit(new)
    amendment = Amendment(moved, new, rules, moved.examples)
    amendment.questions += move.questions
    if proposal.applies_until and proposal.applies_until < new.year:
        amendment.ask(f"The proposal applies until {proposal.applies_until}. Does it still apply?")
    known = _doubts(proposal, old, result)
    for doubt in _doubts(moved, new, rules):
        if doubt not in known:
            amendment.ask(f"Under the {new.year} rules, {doubt}")
    revision = amendment.finished("\n".join(move.lines), _NAME)
    first = Settled("", "Base changed", proposal.base, keys["base"])
    return evolve(revision, settled=(first, *move.settled))


def _doubts(proposal: Proposal, before: Ruleset, after: Ruleset) -> list[str]:
    """The cautions on a proposal's edits, without the lines that they stand on."""
    found = lint(before, after, proposal.edits) if proposal.edits else ()
    return [str(fault._replace(place="")) for fault in found]


def _with_the_same_beneath(rules: Ruleset, proposal: Proposal, old: Ruleset) -> Ruleset:
    """A bare year takes on what the old base had layered on, unless that is now adopted."""
    adopted = {folded(step.id) for step in rules.steps}
    if parse_spec(rules.spec).terms or not any(step.layered for step in old.steps):
        return rules
    terms, is_wanted = "", False
    for operator, term in parse_spec(base_of(proposal)).terms:
        if operator != "@":
            is_wanted = operator == "+" and folded(shipped.find_proposal(term).id) not in adopted
        terms += (operator + term) * is_wanted
    return select(rules.spec + terms)


def _beneath(proposal: Proposal, rules: Ruleset) -> Ruleset:
    """The rules less whatever the proposal replaces or stands in for."""
    gone = {*map(folded, (proposal.id, *proposal.replaces))}
    with suppress(RuleError):
        return restacked(rules, (step for step in rules.steps if folded(step.id) not in gone))
    return rules


def _part(rules: Ruleset, edit: Edit, page: str = "") -> Any:
    held = rules.pages.get(page or edit.page)
    return held and (held if edit.kind == "page" else held.parts_of(edit.kind).get(edit.id))


def _line_of(place: str) -> int:
    return place.line if isinstance(place, FileLine) and place.file == _NAME else 0


def _keys(edit: Edit) -> list[str]:
    """Those of its part that an edit overwrites."""
    if edit.action == "remove":
        return [key for key in KEYS[edit.kind] if key not in ("number", "our_number")]
    new = edit.settings.get("new")
    main = edit.settings.get("in", next(iter(KEYS[edit.kind])))
    return [] if "regrade" in edit.settings else [*new] if isinstance(new, Mapping) else [main]


def _shifted(number: object, by: int) -> str:
    return re.sub(
        r"^\d+", lambda m: str(int(m[0]) + by).zfill(len(m[0]) * m[0].startswith("0")), str(number)
    )


class _Move:
    """`old` and `new` are the two bases, and `result` is the old one with the proposal."""

    def __init__(self, text: str, old: Ruleset, new: Ruleset, result: Ruleset) -> None:
        self.lines, self.old, self.new, self.result = text.split("\n"), old, new, result
        self.settled: list[Settled] = []
        self.questions: list[Question] = []

    def _parsed(self) -> Proposal:
        return parse_proposal("\n".join(self.lines), _NAME)

    def merge(self) -> None:
        """Rewrites each edit whose part has only moved, and sets aside any whose part changed."""
        text = "\n".join(self.lines)
        document, places = tomlkit.parse(text), Lines(text, _NAME)
        tables: Any = document.get("edit", [])
        own = {places.place("edit", at): table for at, table in enumerate(tables)}
        misfits = []
        for at, edit in enumerate(self._parsed().edits):
            table = next(
                (t for p, t in reversed(own.items()) if _line_of(p) <= _line_of(edit.place)), None
            )
            table = table if edit.source else None
            if table is not None:
                edit = self._relocated(edit, table)
                self._renumber(edit, table)
            if edit.action in ("change", "remove") and self._is_overtaken(edit, table):
                misfits.append(at)
        self.lines = tomlkit.dumps(document).split("\n")
        edits = self._parsed().edits
        for at in misfits:
            self._set_aside(_line_of(edits[at].place), is_entry=not edits[at].source)

    def _relocated(self, edit: Edit, table: Any) -> Edit:
        """A part whose id is unique across the rules is followed to another page."""
        if edit.kind in ("line", "column", "paragraph", "footnote", "reading", "page"):
            return edit
        homes = [page for page in self.new.pages if _part(self.new, edit, page)]
        if len(homes) == 1 and homes != [edit.page] and _part(self.old, edit):
            table["page"] = homes[0]
            self.settled.append(
                Settled(homes[0], f"Page of {edit.id} changed", edit.page, homes[0])
            )
            return edit._replace(page=homes[0])
        return edit

    def _renumber(self, edit: Edit, table: Any) -> None:
        """A line's number moves as far as that of the line before it has."""
        keys = {"renumber": ("old", "new"), "add": ("number",)}.get(edit.action, ())
        pages = [rules.pages.get(edit.page) for rules in (self.old, self.new, self.result)]
        old, new, result = (page.lines if page else {} for page in pages)
        if edit.kind != "line" or edit.id not in result or not all(key in table for key in keys):
            return
        order = list(result)
        before = reversed(order[: order.index(edit.id) + 1])
        if anchor := next((id_ for id_ in before if id_ in old and id_ in new), ""):
            by = number_order(new[anchor].number)[0] - number_order(old[anchor].number)[0]
            for key in keys if by else ():
                was, table[key] = str(table[key]), _shifted(edit.settings[key], by)
            if by and keys:
                what = f"Number of “{result[edit.id].caption}” changed"
                self.settled.append(Settled(edit.page, what, was, str(table[keys[-1]])))

    def _is_overtaken(self, edit: Edit, table: Any) -> bool:
        """Whether the new rules have changed what an edit changes, so that it cannot stand."""
        now, wanted = _part(self.new, edit), _part(self.result, edit)
        was = next(
            filter(None, (_part(self.old, edit, p) for p in (edit.page, *self.old.pages))), None
        )
        if not (was and now):
            return False
        keys = [key for key in _keys(edit) if hasattr(now, key)]
        changed = [key for key in keys if not matches(key, getattr(was, key), getattr(now, key))]
        if not changed:
            return False
        key, name = changed[0], f"{edit.kind} {edit.id}"
        before, after = shown(getattr(was, key)), shown(getattr(now, key))
        if wanted and all(matches(k, getattr(wanted, k), getattr(now, k)) for k in keys):
            what = f"The edit to {name} is commented out, as the rules now have it"
            self.settled.append(Settled(edit.page, what))
            return True
        if "find" in edit.settings:
            if key in FORMULA_KEYS:
                ask = f"The rules have changed the formula of {name} too. Is the edit still right?"
                self.questions.append(Question(ask, edit.page, before, after))
            return False
        if (
            key == "bands"
            and wanted
            and table is not None
            and self._merged(table, was, now, wanted)
        ):
            self.settled.append(Settled(edit.page, f"Other bands of {name} changed", before, after))
            return False
        ask = f"The rules have changed the {key} of {name} from {before} to {after}. {_SET_ASIDE}"
        ours = shown(getattr(wanted, key)) if wanted else ""
        is_factor = edit.kind == "factor" and key == "value" and wanted
        suggested = Setting("factor", edit.page, edit.id, key, wanted.value) if is_factor else None
        self.questions.append(Question(ask, edit.page, after, ours, suggested=suggested))
        return True

    def _merged(self, table: Any, was: Any, now: Any, wanted: Any) -> bool:
        """Takes in the bands that the rules changed, if the edit leaves those alone."""
        sides = (was.bands, now.bands, wanted.bands)
        if len({tuple(band.up_to for band in side) for side in sides}) > 1:
            return False
        theirs = [(at, b) for at, (a, b, _) in enumerate(zip(*sides, strict=True)) if a != b]
        lists = [table.get(key) for key in ("old", "new")]
        if not all(isinstance(each, list) for each in lists):
            return False
        if any(lists[1][at]["factor"] != lists[0][at]["factor"] for at, _ in theirs):
            return False
        for at, band in theirs:
            lists[0][at]["factor"] = lists[1][at]["factor"] = band.factor
        return True

    def fit(self, base: Ruleset) -> tuple[Proposal, Ruleset]:
        """Sets aside each edit that the rules refuse, and then those that needed it."""
        while True:
            proposal = None
            try:
                proposal = self._parsed()
                tried = evolve(proposal, applies_until=None)
                trials = ({**proposal.examples, **each} for each in trials_of(proposal))
                return proposal, [tried.apply(base, **options) for options in trials][0]  # noqa: RUF015
            except RbcError as error:
                if not list(self._refused(error, proposal)):
                    raise

    def _refused(self, error: RbcError, proposal: Proposal | None) -> Iterator[Fault]:
        edits = proposal.edits if proposal else ()
        for fault in error.faults:
            line = _line_of(fault.place)
            edit = next((e for e in reversed(edits) if _line_of(e.place) == line), None)
            is_entry = bool(edit and not edit.source)
            edit = edit or next(
                (e for e in reversed(edits) if e.source and _line_of(e.place) <= line), None
            )
            if line and self._set_aside(line, is_entry=is_entry):
                if edit:
                    name = f"The edit to {edit.action} {edit.kind} {edit.id}"
                    ask = f"{name} no longer fits: {fault.cause.rstrip('.')}. {_SET_ASIDE}"
                    self.questions.append(Question(ask, edit.page))
                else:
                    self.settled.append(Settled("", f"Commented out, as {fault.cause}"))
                yield fault

    def _set_aside(self, line: int, *, is_entry: bool) -> bool:
        """Comments out one entry of a list, or else the table that a line is in, if any."""
        text = self.lines[line - 1]
        if text.lstrip().startswith("#"):
            return False
        if is_entry and _ENTRY.fullmatch(text):
            self.lines[line - 1] = f"# {text}"
            return True
        span = Lines("\n".join(self.lines), _NAME).table_around(line)
        for at in span:
            if self.lines[at].strip() and not self.lines[at].lstrip().startswith("#"):
                self.lines[at] = f"# {self.lines[at]}"
        return bool(span)
