"""Records an event in the workspace, once it is sure that the register and the years still hold."""

import datetime
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from rbcrules.catalog import entries, shipped, workspace
from rbcrules.catalog.entries import Entry
from rbcrules.catalog.local import LocalRelease, opened
from rbcrules.catalog.merging import refuse_unclear_vote
from rbcrules.catalog.selection import select, written_for, year_rules
from rbcrules.catalog.spec import parse_spec
from rbcrules.catalog.workspace import Workspace, WorkspaceError
from rbcrules.common.envelope import Json, envelope
from rbcrules.errors import Advice, Fault, RbcError, RuleError
from rbcrules.rules.changes.diff import DEADLINES, diff_rules
from rbcrules.rules.model.history import DECISIONS, Disagreement
from rbcrules.rules.model.notice import Notice
from rbcrules.rules.model.proposal import Proposal
from rbcrules.rules.model.ruleset import Ruleset, option_terms
from rbcrules.rules.model.toml_text import parse_toml
from rbcrules.rules.patching.proposal_file import is_proposal_path

MOST_YEARS_AHEAD = 10


class Recorded(NamedTuple):
    """What `record` did. `entry` is the new one, and `withdrawn` the number of one taken back.

    `proposal` is as it now stands, and is None once it has left the register. `rules` are those of
    the year that it is adopted for, if the workspace made them.
    """

    id: str
    entry: Entry | None
    withdrawn: int | None
    proposal: Proposal | None
    rules: Ruleset | None
    notices: tuple[Notice, ...]

    def to_json(self) -> Json:
        return envelope(
            id=self.id,
            entry=self.entry and self.entry.event.entry,
            version=(self.entry and self.entry.version) or None,
            withdrawn=self.withdrawn,
            status=self.proposal and self.proposal.status().name,
            year=self.proposal and self.proposal.year,
            ruleset=self.rules and self.rules.to_json(),
            notices=[notice.to_json() for notice in self.notices],
        )

    def __repr__(self) -> str:
        return f"<Recorded {self.id}: {self.entry.event if self.entry else 'withdrawn'}>"


def record(name: str, stated: Mapping[str, Any], withdraw: int | None = None) -> Recorded:
    """Adds the entry that is `stated`, in place of any to `withdraw`. A refusal writes nothing.

    `name` is a proposal's id or file, with any options. `stated` has the keys of an entry's table.
    """
    if not (folder := workspace.in_use()):
        words = f"Name a folder for it with --workspace, or in {workspace.SETTING}."
        remedy = Advice(words, "name-workspace")
        raise WorkspaceError(Fault("", "there is no workspace to record in", remedy))
    # Tried without the lock first, so that a refusal does not make the folder.
    if not folder.root.exists():
        _Change(folder, name, stated, withdraw).checked()
    with folder.locked():
        change = _Change(folder, name, stated, withdraw)
        recorded = change.checked()
        change.save()
    return recorded


class _Change:
    """The workspace `before` and `after` an entry. `texts` are the files to write, in order."""

    def __init__(
        self, folder: Workspace, name: str, stated: Mapping[str, Any], withdraw: int | None
    ) -> None:
        self.folder, self.withdraw = folder, withdraw
        self.before = opened(shipped.INSTALLED, folder)
        with shipped.using(self.before):
            (_, term), *options = parse_spec(f"+{name}").terms
            if any(operator != "@" for operator, _ in options):
                raise RuleError(Fault(name, "an entry is of one proposal", "Record each in turn."))
            self.file = shipped.find_proposal(term) if is_proposal_path(term) else None
            self.id = self._id_of(self.file.id if self.file else term)
        self.listed = self.before.entries.get(self.id, ())
        self.texts: dict[str, str] = {}
        self.notices: list[Notice] = []
        self.entry: Entry | None = None
        withdrawn = self._withdrawn()
        table = dict(stated)
        if table:
            if version := self._version() if self.file else withdrawn and withdrawn.version:
                table["version"] = version
            if chosen := dict(map(_option, (term for _, term in options))):
                table["options"] = chosen
            self.entry = entries.read_entry(dict(table), len(self.listed) + 1)
            if same := self._repeated(self.entry):
                self.entry, table = same, {}
                self.notices.append(
                    Notice("repeated", f"Entry {same.event.entry} says this already.")
                )
        if table or withdraw:
            file = entries.events_file(self.id)
            self.texts[file] = entries.edited(self.before.texts.get(file), self.id, table, withdraw)
        self.after = opened(shipped.INSTALLED, folder, self.texts)

    def checked(self) -> Recorded:
        """What the change comes to. Raises if it brings in anything that cannot be so."""
        with shipped.using(self.after):
            self._refuse_impossible()
            proposal = self.after.proposal(self.id)
            if proposal and self.entry:
                self._refuse_doubtful(proposal, self.entry)
                self._refuse_unfit(proposal, self.entry)
            self._refuse_broken_years()
            rules = None
            with suppress(RbcError):
                rules = year_rules(proposal.due) if proposal and proposal.is_local else None
            if proposal and self.entry:
                self._remark(proposal, self.entry, rules)
        id_ = proposal.id if proposal else self.id
        return Recorded(id_, self.entry, self.withdraw, proposal, rules, tuple(self.notices))

    def save(self) -> None:
        """Writes the entry last: a version that no entry names is not part of the register."""
        for name, text in self.texts.items():
            self.folder.write(name, text, replacing=self.before.texts.get(name))

    def _id_of(self, typed: str) -> str:
        """The id as the workspace or else the register spells it."""
        key_of = self.before.key_of
        known = [*self.before.entries, *(record.id for record in self.before.records)]
        if found := next((id_ for id_ in known if key_of(id_) == key_of(typed)), None):
            is_usable = self.file or self.withdraw or self.before.proposal(found)
            return found if is_usable else shipped.find_proposal(typed).id
        return typed if self.file else shipped.find_proposal(typed).id

    def _withdrawn(self) -> Entry | None:
        if self.withdraw is None:
            return None
        standing = {e.event.entry: e for e in self.listed if not e.withdrawn}
        if self.withdraw not in standing:
            cause = f"the workspace has no entry {self.withdraw} of it to take back"
            record = Advice(f"`rbcrules proposals {self.id}`", "record")
            remedy = record + " numbers them. A shipped event has no number."
            raise WorkspaceError(Fault(self.id, cause, remedy))
        return standing[self.withdraw]

    def _version(self) -> int:
        """The number of the file's text among the proposal's versions. A new text gets the next."""
        assert self.file
        if any(is_proposal_path(term) for _, term in parse_spec(self.file.base).terms):
            remedy = "Record that file first, and name it by its id."
            raise RuleError(Fault(self.file.path, "its base names another file", remedy))
        for event in (event for event in self.file.events if event.body):
            refuse_unclear_vote(event)
        # A file of factors may take its id and title from its name, which the copy does not keep.
        keys = parse_toml(self.file.text, self.file.path)
        named = {key: getattr(self.file, key) for key in ("id", "title") if key not in keys}
        text = entries.pairs_text(named) + self.file.text
        number = 1
        while (saved := self.folder.read(entries.version_file(self.id, number))) is not None:
            if saved.strip() == text.strip():
                return number
            number += 1
        self.texts[entries.version_file(self.id, number)] = text
        return number

    def _repeated(self, entry: Entry) -> Entry | None:
        others = (e for e in self.listed if not e.withdrawn and e.event.entry != self.withdraw)
        return next((other for other in others if other.content == entry.content), None)

    def _refuse_impossible(self) -> None:
        known = set(map(_told_by, self.before.disagreements))
        new = [each for each in self.after.disagreements if _told_by(each) not in known]
        if faults := [Fault(d.id, d.cause, d.remedy) for d in new if d.is_impossible]:
            raise RuleError(*faults)
        for each in new:
            self.notices.append(Notice("workspace-differs", str(each)))

    def _refuse_doubtful(self, proposal: Proposal, entry: Entry) -> None:
        """Refuses what a history allows, but is likelier a slip that would change the rules."""
        event, before = entry.event, self.before.proposal(self.id)
        assert event.date
        remedy: str
        first = self.after.years[0]
        is_first_vote = proposal.is_adopted() and not (before and before.is_adopted())
        if proposal.illustrative and event.kind in DECISIONS:
            cause = "it is marked as an illustration, which no body decides on"
            remedy = "Record a copy of your own, under another id."
        elif entry.year and not first < entry.year <= event.date.year + MOST_YEARS_AHEAD:
            cause = f"an event of {event.date.year} cannot be for year-end {entry.year}"
            remedy = f"Give a year from {first + 1} to {event.date.year + MOST_YEARS_AHEAD}."
        elif is_first_vote and event.is_final_adoption and not entry.year:
            if proposal.year and proposal.year >= event.date.year:
                return
            cause = "the year-end that it is adopted for is not given"
            cause += f", and {proposal.year} was over by then" if proposal.year else ""
            remedy = Advice(f"Give it, as in --for {event.date.year}.", "give-year")
        elif before and before.is_local and proposal.is_local and not self.withdraw:
            if _adopted(before) == _adopted(proposal):
                return
            cause = f"it is already adopted for {before.due}, and this would change those rules"
            remedy = "Correct the entry that adopts it, or record a new proposal."
        else:
            return
        raise RuleError(Fault(self.id, cause, remedy))

    def _refuse_unfit(self, proposal: Proposal, entry: Entry) -> None:
        """Refuses a text that does not apply to the rules which it was written for."""
        if entry.version and proposal.is_modelled:
            written_for(self.id + option_terms(proposal.examples))

    def _refuse_broken_years(self) -> None:
        """Refuses a change after which a year cannot be made, unless it could not be before."""
        was, now = self.before.proposal(self.id), self.after.proposal(self.id)
        if _adopted(was) == _adopted(now):
            return
        first = min(proposal.due for proposal in (was, now) if proposal)
        for year in (year for year in self.after.years if year >= first):
            try:
                year_rules(year, None, self.after)
            except RbcError as error:
                if self.entry or not _is_broken(year, self.before):
                    cause = f"the {year} rules could not then be made, so nothing was recorded"
                    faults = error.faults[:-1] or error.faults
                    raise type(error)(*faults, Fault(self.id, cause, "")) from None

    def _remark(self, proposal: Proposal, entry: Entry, rules: Ruleset | None) -> None:
        event = entry.event
        if any(e.entry == event.entry and not e.recorded for e in proposal.events):
            self.notices.append(
                Notice("repeated", "rbcrules ships this event too, and it is counted once.")
            )
        if event.kind == "superseded" and proposal.is_adopted():
            words = f"It stays in the rules from {proposal.due}, until a proposal replaces it."
            self.notices.append(Notice("local", words))
        first_vote = next((e for e in proposal.events if e.is_final_adoption), None)
        if rules and first_vote and first_vote.entry == event.entry and event.date:
            if not proposal.is_modelled:
                self.notices.append(
                    Notice("not-modelled", "It has no edits, so it changes no figure.")
                )
            if words := _lateness(proposal, rules, event.date):
                self.notices.append(Notice("deadline", words))


def _option(term: str) -> tuple[str, str]:
    name, _, value = term.partition("=")
    if not re.fullmatch(r"[a-z]\w*", name := name.strip().lower().replace("-", "_"), re.ASCII):
        raise RuleError(Fault(term, "this is not an option's name", "Write it as @name=value."))
    return name, value.strip()


def _told_by(found: Disagreement) -> tuple[object, ...]:
    return found.id, found.entry, found.cause


def _adopted(proposal: Proposal | None) -> object:
    """All that decides what an adopted proposal does to the rules. None if it is not adopted."""
    if not proposal or not proposal.is_adopted():
        return None
    return proposal.due, proposal.version, proposal.options


def _is_broken(year: int, release: LocalRelease) -> bool:
    with suppress(RbcError):
        year_rules(year, None, release)
        return False
    return True


def _lateness(proposal: Proposal, rules: Ruleset, day: datetime.date) -> str:
    """A sentence on an adoption after the NAIC's deadline for its kind of change, or nothing."""
    kind = "structural" if proposal.structural else "non-structural"
    if proposal.is_modelled:
        try:
            sides = select(f"{rules.year}~{proposal.id}"), rules
        except RbcError:
            sides = written_for(proposal.id)
        kind = diff_rules(*sides).classification
    if not (deadline := DEADLINES.get(kind)):
        return ""
    if day <= datetime.datetime.strptime(f"{deadline} {rules.year}", "%d %B %Y").date():
        return ""
    return (
        f"{day} is after {deadline} {rules.year}, the NAIC's deadline for adopting a {kind} "
        f"change for year-end {rules.year}. Check the date and the year."
    )
