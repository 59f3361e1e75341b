"""A release as a workspace sees it: with the events, proposals and years recorded there."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from pathlib import PurePath
from typing import NamedTuple, TypeVar

from attrs import evolve, field, frozen

from rbcrules.catalog import entries
from rbcrules.catalog.entries import Entry
from rbcrules.catalog.merging import merged
from rbcrules.catalog.release import Release
from rbcrules.catalog.workspace import Workspace, WorkspaceError
from rbcrules.errors import Fault, RuleError
from rbcrules.rules.model.frozen_map import FrozenMap
from rbcrules.rules.model.history import Disagreement
from rbcrules.rules.model.proposal import Proposal, folded
from rbcrules.rules.patching.proposal_file import parse_proposal, parse_record

T = TypeVar("T")
_read_entries = lru_cache(maxsize=1024)(entries.read_entries)
_parse_proposal = lru_cache(maxsize=256)(parse_proposal)


class _Merged(NamedTuple):
    """A proposal's record with the workspace's entries, and the options that they set."""

    record: Proposal
    options: dict[str, str]
    disagreements: list[Disagreement]


@frozen(cache_hash=True)
class LocalRelease(Release):
    """`texts` are the workspace's files as they were read, so this never changes under a caller."""

    workspace: Workspace = field(kw_only=True)
    texts: FrozenMap[str] = field(kw_only=True, repr=False)

    @cached_property
    def shipped(self) -> Release:
        return _plain(self.root, self.folder)

    @cached_property
    def records(self) -> tuple[Proposal, ...]:
        found = {folded(record.id): record for record in self.shipped.records}
        found |= {key: each.record for key, each in self._merged.items()}
        return tuple(sorted(found.values(), key=lambda record: (record.due, folded(record.id))))

    @cached_property
    def years(self) -> list[int]:
        """The shipped years, and each after them up to the last that a proposal is adopted for."""
        adopted = (each.record.due for each in self._merged.values() if each.record.is_local)
        return list(range(self.shipped.years[0], max([*self.shipped.years, *adopted]) + 1))

    @cached_property
    def disagreements(self) -> list[Disagreement]:
        """Each thing recorded that the release contradicts, or that cannot have happened."""
        found = [each for record in self._merged.values() for each in record.disagreements]
        for id_, listed in self.entries.items():
            if self.key_of(id_) not in self._merged and not all(e.withdrawn for e in listed):
                year = min((entry.year for entry in listed if entry.year), default=None)
                cause = "this release has no such proposal, so its events are not counted"
                found.append(Disagreement(id_, 0, cause, "Upgrade rbcrules.", True, year))
        return found

    @cached_property
    def entries(self) -> dict[str, tuple[Entry, ...]]:
        """By a proposal's id, all that is recorded of it."""
        found = {
            PurePath(name).stem: _read_entries(text, self._path(name))
            for name, text in self.texts.items()
            if name.startswith(f"{entries.EVENTS}/")
        }
        first: dict[str, str] = {}
        for id_ in found:
            if (other := first.setdefault(self.key_of(id_), id_)) != id_:
                place, cause = self._path(entries.events_file(id_)), f"{other} is the same proposal"
                raise WorkspaceError(Fault(place, cause, "Move its entries to that file."))
        return found

    @lru_cache(maxsize=1024)  # noqa: B019 - bounded, and few releases are in use at once
    def in_full(self, record: Proposal) -> Proposal:
        if not (found := self._merged.get(folded(record.id))):
            return self.shipped.in_full(record)
        if record.version:
            full = _parse_proposal(record.text, record.path, record.path)
        else:
            full = self.shipped.in_full(record)
        full = _as_recorded(full, record)
        settled = full.settle(full.examples | found.options)
        chosen = {
            name: full.options[name]._replace(default=settled[name]) for name in found.options
        }
        return evolve(full, options=FrozenMap(full.options | chosen))

    def key_of(self, id_: str) -> str:
        """What tells a proposal from the others, whether it goes by its id or by a former one."""
        return self._renamed.get(folded(id_), folded(id_))

    @cached_property
    def _renamed(self) -> dict[str, str]:
        return {folded(old): folded(p.id) for p in self.shipped.records for old in p.former_ids}

    def cached(self, name: str, build: Callable[[], T]) -> T:
        return self.shipped.cached(name, build)

    @cached_property
    def _merged(self) -> dict[str, _Merged]:
        shipped = {folded(record.id): record for record in self.shipped.records}
        found = {}
        for id_, listed in self.entries.items():
            standing = _standing(listed)
            version = _version(standing)
            ours = shipped.get(key := self.key_of(id_))
            theirs = self._entered(id_, version) if version else None
            if standing and (ours or theirs):
                found[key] = self._merge(ours, theirs, standing)
        return found

    def _entered(self, id_: str, version: int) -> Proposal:
        """The record of a version of a proposal's text."""
        path = self._path(name := entries.version_file(id_, version))
        record = parse_record(self.texts[name], path, path)
        if self.key_of(record.id) != self.key_of(id_):
            raise RuleError(Fault(path, f"its id is not {id_}", "Put the id back."))
        events = tuple(event._replace(recorded=True) for event in record.events)
        return evolve(record, id=id_, version=version, events=events, text=self.texts[name])

    def _merge(
        self, ours: Proposal | None, theirs: Proposal | None, standing: Sequence[Entry]
    ) -> _Merged:
        record, found = self._text_to_use(ours, theirs)
        year = next((e.year for e in reversed(standing) if e.year), record.year)
        options = {name: value for entry in standing for name, value in entry.options.items()}
        is_shipped_adoption = bool(ours and ours.is_adopted())
        if ours and is_shipped_adoption:
            found += _settled_otherwise(self.shipped.in_full(ours), standing)
            year, options = ours.year, {}
        due, events = year or record.due, list(ours.events if ours else ())
        for recorded in (theirs.events if theirs else (), [entry.event for entry in standing]):
            events, more = merged(record.id, events, recorded, due)
            found += more
        record = evolve(record, year=year, events=tuple(events))
        is_local = record.is_adopted() and (not is_shipped_adoption or bool(record.version))
        return _Merged(evolve(record, is_local=is_local), options, found)

    def _text_to_use(
        self, ours: Proposal | None, theirs: Proposal | None
    ) -> tuple[Proposal, list[Disagreement]]:
        """The workspace's text, unless the release has the same edits, or the adopted ones."""
        if not (ours and theirs):
            record = ours or theirs
            assert record
            return record, []
        shipped = self.shipped.in_full(ours)
        if _edits(shipped) == _edits(_parse_proposal(theirs.text, theirs.path, theirs.path)):
            return ours, []
        if not (shipped.is_modelled and ours.is_adopted()):
            year = theirs.year or ours.year
            return evolve(theirs, id=ours.id, former_ids=ours.former_ids, year=year), []
        cause = f"version {theirs.version} has other edits than rbcrules has as adopted"
        remedy = "The rules use those of rbcrules. Compare the two texts."
        return ours, [Disagreement(ours.id, 0, cause, remedy, True, ours.due)]

    def _path(self, name: str) -> str:
        return str(self.workspace.root / name)


_plain = lru_cache(maxsize=4)(Release)


def opened(
    shipped: Release, workspace: Workspace, unsaved: Mapping[str, str] = FrozenMap()
) -> LocalRelease:
    """The release with what a workspace now holds, as if any `unsaved` texts were written.

    A damaged file is refused by name and line.
    """
    texts = {}
    for name in sorted({*workspace.names(entries.EVENTS), *unsaved}):
        if not (name.startswith(f"{entries.EVENTS}/") and name.endswith(".toml")):
            continue
        text = texts[name] = unsaved.get(name) or workspace.read(name) or ""
        path = str(workspace.root / name)
        standing = _standing(_read_entries(text, path))
        if version := _version(standing):
            file = entries.version_file(PurePath(name).stem, version)
            if (entered := unsaved.get(file) or workspace.read(file)) is None:
                number = next(e.event.entry for e in standing if e.version == version)
                fault = entries.place_of(text, path, number), f"{file} is missing", "Restore it."
                raise WorkspaceError(Fault(*fault))
            texts[file] = entered
    return _once(
        LocalRelease(shipped.root, shipped.folder, workspace=workspace, texts=FrozenMap(texts))
    )


@lru_cache(maxsize=8)
def _once(release: LocalRelease) -> LocalRelease:
    """The first release that equals this one, so that what was worked out for it is used again."""
    _ = release.records
    return release


def _standing(listed: Sequence[Entry]) -> list[Entry]:
    """The entries that are not withdrawn, by date. Git can leave one twice: it counts once."""
    once = {entry.content: entry for entry in reversed(listed) if not entry.withdrawn}
    return sorted(once.values(), key=lambda entry: (entry.event.date, entry.event.entry))


def _version(standing: Sequence[Entry]) -> int:
    """The version of the text that came with the latest event, or 0 if none did."""
    return next((entry.version for entry in reversed(standing) if entry.version), 0)


def _as_recorded(full: Proposal, record: Proposal) -> Proposal:
    names = ("id", "former_ids", "year", "events", "version", "is_local")
    return evolve(full, **{name: getattr(record, name) for name in names})


def _edits(proposal: Proposal) -> list[tuple[object, ...]]:
    """What its edits do, apart from where they are written and what they cite."""
    return [edit[:6] for edit in proposal.edits]


def _settled_otherwise(adopted: Proposal, standing: Sequence[Entry]) -> Iterator[Disagreement]:
    """Each year or option that an entry gives to a shipped adoption, and that differs from it."""
    for entry in standing:
        causes = []
        if entry.year and entry.event.kind == "adopted" and entry.year not in adopted.years:
            causes.append(f"it is adopted for {entry.year}, where rbcrules has {adopted.due}")
        with suppress(KeyError):
            causes += [
                f"its option {name} is {value}, where rbcrules has {option.default}"
                for name, value in entry.options.items()
                if (option := adopted.options[name]).accept(value) != option.default
            ]
        remedy = "The rules follow rbcrules."
        for cause in causes:
            year = min(adopted.due, entry.year or adopted.due)
            yield Disagreement(adopted.id, entry.event.entry, cause, remedy, False, year)
