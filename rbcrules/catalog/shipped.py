"""The releases that come with the package, and the years and proposals of the one in use."""

import datetime
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any

from rbcrules.catalog import workspace
from rbcrules.catalog.cache import PACKAGE
from rbcrules.catalog.release import Release
from rbcrules.common.user_files import with_home
from rbcrules.errors import Advice, Fault, SelectionError, suggest
from rbcrules.rules.model.proposal import Proposal
from rbcrules.rules.model.ruleset import RuleFiles, Ruleset
from rbcrules.rules.patching.proposal_file import is_proposal_path, read_proposal

# Found by path, not by import, so that a user's own `proposals` cannot stand in its way.
INSTALLED = Release(PACKAGE.parent)
PROPOSALS = INSTALLED.root / "proposals"
ARCHIVES = PACKAGE / "catalog" / "released"
NOT_A_FULL_LIST = "The register is not a full list of proposals for any year, least of all 2026."
_IN_USE: ContextVar[Release | None] = ContextVar("release", default=None)
_LAST_READ: dict[workspace.Workspace, Release] = {}


def current() -> Release:
    """The release that years and proposal ids are looked up in, with any workspace's additions."""
    if release := _IN_USE.get():
        return release
    if not (folder := workspace.in_use()):
        return INSTALLED
    if folder not in _LAST_READ:
        refresh()
    return _LAST_READ[folder]


def refresh() -> None:
    """Reads the workspace again, for what others have recorded. `using` holds a release still."""
    if not _IN_USE.get() and (folder := workspace.in_use()):
        from rbcrules.catalog.local import opened

        _LAST_READ[folder] = opened(INSTALLED, folder)


@contextmanager
def using(release: Release) -> Iterator[None]:
    """Makes a release the current one, within a `with` block."""
    token = _IN_USE.set(release)
    try:
        yield
    finally:
        _IN_USE.reset(token)


@cache
def archived(name: str) -> Release:
    """An earlier release of the package, such as `1.0.0`, as it shipped."""
    return Release(ARCHIVES / f"{name}.zip")


def archive(name: str) -> None:
    """Packs the installed rule files as the archive of a new release, such as `1.2.0`."""
    INSTALLED.pack(ARCHIVES / f"{name}.zip")


def examples() -> Path:
    """The folder of examples. A wheel holds it inside the package, and a checkout beside it."""
    return next(
        path for path in (PACKAGE / "examples", PACKAGE.parent / "examples") if path.is_dir()
    )


def version_record(release: str = "") -> dict[int, list[dict[str, Any]]]:
    """Each year's versions, oldest first, in the release named or else the installed one."""
    return (archived(release) if release else INSTALLED).versions


@cache
def frozen_versions() -> dict[str, str]:
    """Each released version of each year, with the first release that shipped it."""
    releases = [path.stem for path in ARCHIVES.glob("*.zip")]
    releases.sort(key=lambda release: [*map(int, release.split("."))], reverse=True)
    return {
        versions[-1]["version"]: release
        for release in releases
        for versions in version_record(release).values()
    }


def years() -> list[int]:
    return current().years


def records() -> tuple[Proposal, ...]:
    """Every proposal of the register without its edits, by the year it aims at."""
    return current().records


def register() -> tuple[Proposal, ...]:
    """Every proposal of the register, by the year it aims at."""
    release = current()
    return tuple(map(release.in_full, release.records))


def shipped_proposal(name: str) -> Proposal | None:
    """The proposal of that id as the package has it, whatever a workspace records."""
    return current().shipped.proposal(name)


def registered(name: str, release: RuleFiles | None = None) -> Proposal | None:
    """The register's proposal of that id. One that `release` lacks is the current release's."""
    return (release and release.proposal(name)) or current().proposal(name)


def is_shipped(proposal: Proposal) -> bool:
    """Whether it is the register's, and not a user's own or a user's version of one."""
    found = shipped_proposal(proposal.id)
    if not found or proposal.version or found.is_mod != proposal.is_mod:
        return False
    return found.is_modelled or not proposal.is_modelled


def find_proposal(name: str | Path, release: RuleFiles | None = None) -> Proposal:
    """A proposal of the register by its id, or a user's own by the path of its TOML file."""
    if isinstance(name, Path) or is_proposal_path(name):
        return read_proposal(with_home(Path(name)), str(name))
    if found := registered(name, release):
        return found
    listed = "`rbcrules proposals` lists them; the name of your own file ends in .toml."
    otherwise = Advice(listed, "list-proposals")
    remedy = suggest(name, [known.id for known in records()], otherwise)
    raise SelectionError(Fault("", f"there is no proposal {name!r}", remedy))


def name_of(proposal: Proposal) -> str:
    """What a spec calls it: the id of a proposal of the register, and the path of any other."""
    return proposal.id if proposal in register() else proposal.path


def adopted_by(year: int, as_of: datetime.date | None = None) -> list[Proposal]:
    """The proposals adopted for that year-end or an earlier one."""
    return list(current().adopted_by(year, as_of))


def tracked_between(old: Ruleset, new: Ruleset, as_of: datetime.date | None) -> list[Proposal]:
    """The proposals that one side has and the other lacks, but whose changes we do not hold."""

    def held_by(rules: Ruleset) -> list[Proposal]:
        layered = filter(None, map(shipped_proposal, rules.tracked))
        every = (*adopted_by(rules.year, as_of), *layered)
        modelled = {step.id for step in rules.steps}
        unshown = (p for p in every if not p.is_modelled and p.became not in modelled)
        return [p for p in unshown if p.id not in rules.without]

    before, after = held_by(old), held_by(new)
    return [p for p in dict.fromkeys((*before, *after)) if (p in before) != (p in after)]
