"""The base pages, proposals and year versions that come with the package.

`frozen` names a release of the package, such as `1.0.0`, whose files are wanted as it shipped them.
Left empty, it means the files of this one.
"""

import datetime
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

import tomli
from attrs import evolve

from rbcrules.catalog.cache import PACKAGE, kept
from rbcrules.common.user_files import with_home
from rbcrules.errors import Fault, SelectionError, suggest
from rbcrules.rules.model.frozen_map import FrozenMap
from rbcrules.rules.model.ruleset import Page
from rbcrules.rules.patching.proposal import Proposal, folded
from rbcrules.rules.patching.proposal_file import (
    is_proposal_path,
    parse_proposal,
    parse_record,
    read_proposal,
)

# Found by path, not by import, so that a user's own `proposals` cannot stand in its way.
PROPOSALS = PACKAGE.parent / "proposals"
ARCHIVES = PACKAGE / "catalog" / "released"
NOT_A_FULL_LIST = "The register is not a full list of proposals for any year, least of all 2026."


@cache
def _files(folder: str, frozen: str) -> dict[str, str]:
    """The text of each TOML file in a folder of the distribution, by its path."""
    if not frozen:
        paths = (PACKAGE.parent / folder).glob("*.toml")
        return {str(path): path.read_text(encoding="utf-8") for path in paths}
    from zipfile import ZipFile

    with ZipFile(archive := ARCHIVES / f"{frozen}.zip") as packed:
        names = (name for name in packed.namelist() if name.rpartition("/")[0] == folder)
        return {str(archive / name): packed.read(name).decode("utf-8") for name in names}


def examples() -> Path:
    """The folder of examples. A wheel holds it inside the package, and a checkout beside it."""
    return next(
        path for path in (PACKAGE / "examples", PACKAGE.parent / "examples") if path.is_dir()
    )


def base_pages(frozen: str = "") -> FrozenMap[Page]:
    return _base_pages(frozen)


@cache
def _base_pages(frozen: str) -> FrozenMap[Page]:
    return _read_base(frozen) if frozen else kept("base", partial(_read_base, frozen))


def _read_base(frozen: str) -> FrozenMap[Page]:
    """A file such as `LR002.holdings.toml` holds more parts of its page."""
    from rbcrules.rules.model.page_file import read_page, with_parts
    from rbcrules.rules.model.table_rows import table_rows

    # Releases before 1.2 kept the pages in another folder.
    files = _files("rbcrules/life/pages", frozen) or _files("rbcrules/base", frozen)
    texts = {Path(path).stem: text for path, text in files.items()}
    pages = {name: read_page(text) for name, text in texts.items() if "." not in name}
    for name in sorted(texts.keys() - pages.keys()):
        id_ = name.partition(".")[0]
        pages[id_] = with_parts(pages[id_], tomli.loads(texts[name]))
    if frozen and (path := ARCHIVES / f"{frozen}.toml").exists():
        for id_, declared in tomli.loads(path.read_text(encoding="utf-8")).items():
            added = {
                (kind, part["id"])
                for kind in declared
                for table in declared[kind]
                for part in table_rows(table)
            }
            pages[id_] = evolve(with_parts(pages[id_], declared), undigested=frozenset(added))
    return FrozenMap(sorted(pages.items()))


@cache
def version_record(frozen: str = "") -> dict[int, list[dict[str, Any]]]:
    """Each year's versions, oldest first."""
    files = _files("rbcrules/catalog", frozen)
    text = next(text for path, text in files.items() if Path(path).name == "versions.toml")
    return {int(year): releases for year, releases in tomli.loads(text).items()}


def years(frozen: str = "") -> list[int]:
    return sorted(version_record(frozen))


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


def records(frozen: str = "") -> tuple[Proposal, ...]:
    """Every shipped proposal without its edits, by the year it aims at."""
    return _records(frozen)


@cache
def _records(frozen: str) -> tuple[Proposal, ...]:
    def read() -> tuple[Proposal, ...]:
        found = (parse_record(text, path) for path, text in _files("proposals", frozen).items())
        return tuple(sorted(found, key=lambda record: (record.due, folded(record.id))))

    return read() if frozen else kept("register", read)


@cache
def _in_full(path: str, frozen: str) -> Proposal:
    def read() -> Proposal:
        return parse_proposal(_files("proposals", frozen)[path], Path(path).name, path)

    return read() if frozen else kept(f"proposal-{Path(path).stem}", read)


def register() -> tuple[Proposal, ...]:
    return tuple(_in_full(record.path, "") for record in records())


def shipped_proposal(name: str, frozen: str = "") -> Proposal | None:
    """One that a frozen release lacks is taken from this one."""
    for release in dict.fromkeys((frozen, "")):
        for record in records(release):
            if folded(record.id) == folded(name):
                return _in_full(record.path, release)
    return None


def find_proposal(name: str | Path, frozen: str = "") -> Proposal:
    """A shipped proposal by its id, or a user's own by the path of its TOML file."""
    if isinstance(name, Path) or is_proposal_path(name):
        return read_proposal(with_home(Path(name)), str(name))
    if found := shipped_proposal(name, frozen):
        return found
    otherwise = "`rbcrules proposals` lists them; the name of your own file ends in .toml."
    remedy = suggest(name, [known.id for known in records()], otherwise)
    raise SelectionError(Fault("", f"there is no proposal {name!r}", remedy))


def name_of(proposal: Proposal) -> str:
    """What a spec calls it: the id of a shipped proposal, and the path of any other."""
    return proposal.id if proposal in register() else proposal.path


def adopted_by(year: int, as_of: datetime.date | None = None, frozen: str = "") -> list[Proposal]:
    """The proposals adopted for that year-end or an earlier one."""
    return list(_adopted_by(year, as_of, frozen))


@lru_cache(maxsize=256)
def _adopted_by(year: int, as_of: datetime.date | None, frozen: str) -> list[Proposal]:
    due = (record for record in records(frozen) if record.due <= year)
    return [_in_full(p.path, frozen) for p in due if p.status(as_of).name == "adopted"]
