"""One release's rule files, opened from a folder or from the archive that keeps them."""

import datetime
import os
from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property, lru_cache
from importlib.util import source_hash
from pathlib import Path
from typing import Any, TypeVar

import tomli
from attrs import evolve, frozen

from rbcrules.catalog.cache import PACKAGE, cached
from rbcrules.life import LIFE
from rbcrules.rules.model.frozen_map import FrozenMap
from rbcrules.rules.model.history import Disagreement
from rbcrules.rules.model.proposal import Proposal, folded
from rbcrules.rules.model.rbc_formula import Formula, read_formula
from rbcrules.rules.model.ruleset import Page, Ruleset
from rbcrules.rules.patching.proposal_file import parse_proposal, parse_record
from rbcrules.rules.patching.stack import layer

T = TypeVar("T")
_VERSIONS = "rbcrules/catalog/versions.toml"


@frozen(cache_hash=True)
class Release:
    """A formula, its base pages, its proposals and its years' versions.

    `root` is laid out as the project is, with the formula in its `folder`. It is a folder, or a
    zip archive named for an earlier release of the package.
    """

    root: Path
    folder: str = "rbcrules/life"

    @cached_property
    def name(self) -> str:
        """An archive's release of the package, such as `1.0.0`. A folder has none."""
        return self.root.stem if self.root.suffix == ".zip" else ""

    @property
    def shipped(self) -> "Release":
        """The release without anything that a workspace adds."""
        return self

    @property
    def disagreements(self) -> Sequence[Disagreement]:
        """Each thing that a workspace records, and that the release contradicts."""
        return ()

    @cached_property
    def formula(self) -> Formula:
        # Archives before 1.2 hold no description, and are all of the Life formula.
        text = self._text(f"{self.folder}/formula.toml")
        return read_formula(text or (LIFE / "formula.toml").read_text(encoding="utf-8"))

    @cached_property
    def base_pages(self) -> FrozenMap[Page]:
        """The pages of the first year, which the proposals change."""
        return self.cached("base", self._read_base)

    @cached_property
    def versions(self) -> dict[int, list[dict[str, Any]]]:
        """Each year's versions, oldest first."""
        listed = tomli.loads(self._text(_VERSIONS))
        return {int(year): versions for year, versions in listed.items()}

    @property
    def years(self) -> list[int]:
        return sorted(self.versions)

    @cached_property
    def records(self) -> tuple[Proposal, ...]:
        """Every proposal without its edits, by the year it aims at."""

        def read() -> tuple[Proposal, ...]:
            found = (
                parse_record(text, Path(path).name, path)
                for path, text in self._texts("proposals").items()
            )
            return tuple(sorted(found, key=lambda record: (record.due, folded(record.id))))

        return self.cached("register", read)

    def proposal(self, id_: str) -> Proposal | None:
        """The proposal with that id, in any case, with its edits."""
        found = (record for record in self.records if record.is_named(id_))
        return self.in_full(record) if (record := next(found, None)) else None

    def in_full(self, record: Proposal) -> Proposal:
        """One of `records`, with its edits."""
        return self._parsed(record.path)

    @lru_cache(maxsize=256)  # noqa: B019 - releases are few, and last as long as the process
    def adopted_by(self, year: int, as_of: datetime.date | None = None) -> tuple[Proposal, ...]:
        """The proposals adopted for that year-end or an earlier one."""
        due = (record for record in self.records if record.due <= year)
        return tuple(self.in_full(p) for p in due if p.is_adopted(as_of))

    def layer(self, rules: Ruleset, proposal: Proposal, options: Mapping[str, str]) -> Ruleset:
        """One of this release's rulesets with a proposal layered on, for `Proposal.apply`."""
        return layer(rules, [(proposal, options)])

    def cached(self, name: str, build: Callable[[], T]) -> T:
        """What `build` makes of these files. For the installed ones, it is cached on disk."""
        return (
            cached(name, _hash(self.root, self.folder), build)
            if self.root == PACKAGE.parent
            else build()
        )

    @lru_cache(maxsize=512)  # noqa: B019
    def _parsed(self, path: str) -> Proposal:
        def read() -> Proposal:
            name = Path(path).name
            return parse_proposal(self._text(f"proposals/{name}"), name, path)

        return self.cached(f"proposal-{Path(path).stem}", read)

    def pack(self, archive: Path) -> None:
        """Writes these files to a new archive, which keeps them as they shipped."""
        import zipfile

        with zipfile.ZipFile(archive, "x") as packed:
            for name, data in sorted(_files(self.root, self.folder).items()):
                packed.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)

    def _read_base(self) -> FrozenMap[Page]:
        from rbcrules.rules.model.page_file import read_page, with_parts
        from rbcrules.rules.model.table_rows import table_rows

        # Archives before 1.2 hold the pages in another folder.
        files = self._texts(f"{self.folder}/pages") or self._texts("rbcrules/base")
        texts = {Path(path).stem: text for path, text in files.items()}
        pages = {name: read_page(text) for name, text in texts.items() if "." not in name}
        # A file such as LR002.holdings.toml holds more parts of its page.
        for name in sorted(texts.keys() - pages.keys()):
            id_ = name.partition(".")[0]
            pages[id_] = with_parts(pages[id_], tomli.loads(texts[name]))
        # A file beside an archive holds the parts which that release had built into its engine.
        if self.name and (path := self.root.with_suffix(".toml")).exists():
            for id_, declared in tomli.loads(path.read_text(encoding="utf-8")).items():
                added = {
                    (kind, part["id"])
                    for kind in declared
                    for table in declared[kind]
                    for part in table_rows(table)
                }
                pages[id_] = evolve(with_parts(pages[id_], declared), undigested=frozenset(added))
        return FrozenMap(sorted(pages.items()))

    def _text(self, name: str) -> str:
        return _decoded(_files(self.root, self.folder).get(name, b""))

    def _texts(self, folder: str) -> dict[str, str]:
        """The text of each TOML file in a folder, by its path."""
        files = _files(self.root, self.folder).items()
        held = {name: data for name, data in files if name.rpartition("/")[0] == folder}
        return {str(self.root / name): _decoded(data) for name, data in held.items()}


def _decoded(data: bytes) -> str:
    return data.decode("utf-8").replace("\r\n", "\n")


@cache
def _files(root: Path, formula: str) -> dict[str, bytes]:
    """A release's rule files by name. They are read once, so what is hashed is what is parsed."""
    if root.suffix == ".zip":
        from zipfile import ZipFile

        with ZipFile(root) as packed:
            return {name: packed.read(name) for name in packed.namelist()}
    names = [f"{formula}/formula.toml", _VERSIONS]
    for folder in (f"{formula}/pages", "proposals"):
        found = sorted(entry.name for entry in os.scandir(root / folder))
        names += [f"{folder}/{name}" for name in found if name.endswith(".toml")]
    return {name: (root / name).read_bytes() for name in names}


@cache
def _hash(root: Path, formula: str) -> bytes:
    files = _files(root, formula).items()
    return source_hash(b"\0".join(part for name, data in files for part in (name.encode(), data)))
