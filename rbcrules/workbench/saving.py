"""Saves a tab's work to the workspace as it changes, and opens what was saved.

A company is a company file in `companies/`, and a proposal is a proposal file in `drafts/`.
Which of them a tab has open, with all else that it holds, is a session.
"""

import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import tomli
from attrs import define, evolve, field

from rbcrules.catalog import workspace
from rbcrules.catalog.workspace import ChangedError, Workspace, WorkspaceError
from rbcrules.errors import Fault, RbcError
from rbcrules.workbench import opening, ownership, sessions
from rbcrules.workbench.choices import one_of, own_files
from rbcrules.workbench.corrections import with_all_typed, with_filer
from rbcrules.workbench.remedies import for_the_screen
from rbcrules.workbench.work import Filer, Work
from renderers.company_files import company_bytes

COMPANIES, DRAFTS = "companies", "drafts"
# A company file without it was written by someone, whose comments and layout are left alone.
HEADING = "# Saved by the workbench, which writes it again after each change.\n"


class Saved(NamedTuple):
    """A file of the workspace as this tab last saw it, when it held `content`.

    `stem` is what a file that this tab made was named after.
    """

    name: str
    text: str
    content: object
    stem: str = ""


class Note(NamedTuple):
    """Something to tell the user once, with any `file` of the workspace that it leads to."""

    words: str
    file: str = ""


def usual_folder() -> Path:
    documents = Path.home() / "Documents"
    return (documents if documents.is_dir() else Path.home()) / "rbcrules"


def start_saving() -> None:
    """Makes the usual folder the workspace of this run, unless it has one."""
    if not workspace.in_use():
        with Workspace(usual_folder()).locked():  # which refuses a folder that cannot be written
            os.environ[workspace.SETTING] = str(usual_folder())


def saved_files(folder: str) -> dict[str, str]:
    """The names in one folder of the workspace, each with its title."""
    names = drive.names(folder) if (drive := workspace.in_use()) else []
    return {name: PurePosixPath(name).stem for name in names if name.endswith(".toml")}


@define
class Saver:
    """`files` are by a company's key or a proposal's name. `faults` say why the last save failed.

    `downloaded` has the companies and texts of which the user has a copy.
    """

    tab_key: str
    files: dict[str, Saved] = field(factory=dict)
    notes: list[Note] = field(factory=list)
    faults: tuple[Fault, ...] = ()
    downloaded: set[object] = field(factory=set)

    def copy(self, tab_key: str) -> "Saver":
        # A file that two tabs have open keeps its name.
        self.files = {key: saved._replace(stem="") for key, saved in self.files.items()}
        return Saver(tab_key, dict(self.files), downloaded=set(self.downloaded))

    def has_unsaved(self, work: Work) -> bool:
        """Whether closing the tab would lose something that was typed."""
        if workspace.in_use():
            return bool(self.faults)
        typed = [filer.case for filer in work.filers if filer.case.changes]
        is_unread = any(filer.unread for filer in work.filers)
        return is_unread or not self.downloaded.issuperset([*typed, *work.files.values()])

    def save(self, work: Work) -> None:
        """Writes whatever has changed. If that fails, the next change tries again."""
        if not (drive := workspace.in_use()) or (work == Work() and not self.files):
            return
        try:
            # A proposal that is begun later under a closed one's name must not replace it.
            kept = {*work.files, *(key for key in self.files if not key.endswith(".toml"))}
            self.files = {key: saved for key, saved in self.files.items() if key in kept}
            for name, text in work.files.items():
                self._keep(drive, name, text, f"{DRAFTS}/{_stem(name[:-5])}", partial(str, text))
            # A parent names its subsidiaries' files, so it is saved again once they have names.
            for filer in (*work.filers, *work.filers):
                self._keep_company(drive, work, filer)
            names = {key: saved.name for key, saved in self.files.items()}
            sessions.write(drive, self.tab_key, work, names)
            self.faults = ()
        except RbcError as error:
            self.faults = tuple(map(for_the_screen, error.faults))

    def _keep_company(self, drive: Workspace, work: Work, filer: Filer) -> None:
        owned = ownership.owned_by(work, filer).items()
        saved = {file: self.files[f.key].name for file, f in owned if f and f.key in self.files}
        renamed = {file: new for file, name in saved.items() if (new := _bare(name)) != file}

        def text() -> str:
            company = ownership.with_files_renamed(filer.company, renamed)
            return HEADING + company_bytes(company, "toml").decode()

        stem = _stem(f"{filer.name} {filer.company.year or ''}")
        self._keep(drive, filer.key, (filer.case, renamed), f"{COMPANIES}/{stem}", text)

    def _keep(
        self, drive: Workspace, key: str, content: object, stem: str, text_of: Callable[[], str]
    ) -> None:
        old = self.files.get(key)
        if old and old.content == content:
            return
        text, is_taken = text_of(), False
        is_renamed = old and old.stem not in ("", stem)
        if old and not is_renamed and (old.name.startswith(DRAFTS) or old.text.startswith(HEADING)):
            try:
                drive.write(old.name, text, replacing=old.text)
                self.files[key] = old._replace(text=text, content=content)
                return
            except ChangedError:
                is_taken = True
        held = {saved.name for other, saved in self.files.items() if other != key}
        with drive.locked():
            name = next(
                each
                for each in _numbered(stem)
                if (found := drive.read(each)) is None or (found == text and each not in held)
            )
            if is_new := drive.read(name) is None:
                drive.write(name, text, replacing=None)
        self.files[key] = Saved(name, text, content, stem if is_new and not is_taken else "")
        if old and is_renamed and name != old.name:
            drive.remove(old.name, holding=old.text)
        if old and is_taken and name != old.name:
            theirs, ours = (PurePosixPath(each).stem for each in (old.name, name))
            words = (
                f"“{theirs}” was changed elsewhere, and is left as it is. Yours is now “{ours}”."
            )
            self.notes.append(Note(words, old.name))

    def opened(self, work: Work, name: str) -> tuple[Work, str]:
        """The work with a saved company, proposal or session open, and a proposal's name in it."""
        drive = workspace.in_use()
        known = saved_files(COMPANIES) | saved_files(DRAFTS)
        one_of(name, known | dict.fromkeys(sessions.names(drive) if drive else (), ""))
        assert drive
        if name not in known:
            return self._resumed(drive, name), ""
        if name.startswith(COMPANIES):
            return self._with_company(drive, work, name), ""
        text = _read(drive, name)
        unused = (file for file in _numbered(_stem(_bare(name)[:-5])) if file not in work.files)
        file = min(self._holding(name, text) & work.files.keys(), default=next(unused))
        return self._with_draft(work, file, name, text), file

    def _holding(self, name: str, text: str) -> set[str]:
        return {
            key for key, saved in self.files.items() if (saved.name, saved.text) == (name, text)
        }

    def recovered(self, earlier_key: str) -> Work:
        """The work that a tab saved in an earlier run, or else none, with a note that says so."""
        drive = workspace.in_use()
        if not drive:
            words = "The workbench has been started again, and does not have this tab's work."
            self.notes.append(Note(words))
            return Work()
        with self._noting_faults():
            if (name := sessions.name_for(earlier_key)) in sessions.names(drive):
                return self._resumed(drive, name)
        return Work()

    def _resumed(self, drive: Workspace, name: str) -> Work:
        """A file that has since gone or been damaged is noted, and the others open."""
        text = _read(drive, name)
        session = sessions.read(name, text)
        work = session.work
        for file, saved in session.drafts.items():
            with self._noting_faults():
                work = self._with_draft(work, file, saved, _read(drive, saved))
        chosen = 0
        for at, (saved, unread) in enumerate(session.companies):
            with self._noting_faults(), own_files(work):
                work = with_all_typed(self._with_company(drive, work, saved), unread)
                chosen = work.chosen if at == session.chosen else chosen
        work = evolve(work, chosen=chosen)
        self.save(work)
        if not self.faults and name != sessions.name_for(self.tab_key):
            drive.remove(name, holding=text)
        return work

    def _with_draft(self, work: Work, file: str, name: str, text: str) -> Work:
        self.files[file] = Saved(name, text, text)
        return evolve(work, files={**work.files, file: text})

    def _with_company(self, drive: Workspace, work: Work, name: str) -> Work:
        """It is put on show. Its subsidiaries that are saved beside it are opened too."""
        same = self._holding(name, text := _read(drive, name))
        if places := [at for at, filer in enumerate(work.filers) if filer.key in same]:
            return evolve(work, chosen=places[0])
        filers, first = opening.saved_filers(work, _bare(name), text), len(work.filers)
        self.files |= {filer.key: Saved(name, text, (filer.case, {})) for filer in filers}
        work = evolve(work, filers=(*work.filers, *filers))
        for at, filer in enumerate(filers, first):
            for file in ownership.owned_by(work, filer):
                if f"{COMPANIES}/{file}" in saved_files(COMPANIES):
                    work = self._with_company(drive, work, f"{COMPANIES}/{file}")
                    filer = evolve(filer, owns={**filer.owns, file: work.filers[work.chosen].key})
            work = with_filer(evolve(work, chosen=at), filer)
        return evolve(work, chosen=first)

    @contextmanager
    def _noting_faults(self) -> Iterator[None]:
        try:
            yield
        except RbcError as error:
            self.notes.append(Note(f"This could not be opened. {for_the_screen(error.faults[0])}"))


def listed() -> Mapping[str, object]:
    """What the first screen offers to open. A proposal goes by its title."""
    if not (drive := workspace.in_use()):
        return {}
    companies, drafts = saved_files(COMPANIES), saved_files(DRAFTS)
    for name in drafts:
        with suppress(tomli.TOMLDecodeError, RbcError):
            if title := tomli.loads(_read(drive, name)).get("title"):
                drafts[name] = f"{title} ({drafts[name]})" if title in drafts.values() else title
    titles = companies | drafts
    recent = [
        (each, [titles.get(name, _bare(name)) for name in each.files])
        for each in sessions.recent(drive)
    ]
    return {"companies": companies, "drafts": drafts, "recent": recent}


def _read(drive: Workspace, name: str) -> str:
    if (text := drive.read(name)) is None:
        raise WorkspaceError(Fault(name, "it is no longer in the workspace", "Restore it."))
    return text


def _bare(name: str) -> str:
    return PurePosixPath(name).name


def _numbered(stem: str) -> Iterator[str]:
    return (f"{stem}.toml" if n == 1 else f"{stem} ({n}).toml" for n in count(1))


def _stem(title: str) -> str:
    """A title as every system allows it in a file's name."""
    words = " ".join(re.sub(r"[^\w ()&'-]", " ", title).split())
    return workspace.not_a_device(re.sub(r"^\W+|[^\w)]+$", "", words[:60])) or "Unnamed"
