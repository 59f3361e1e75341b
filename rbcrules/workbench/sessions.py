"""A session: the files that a tab has open, its choice of rules, its plan and its unread typing.

Each is a JSON file in the workspace, in a folder of its user's, and only its own tab writes it.
"""

import getpass
import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import datetime
from hashlib import sha256
from itertools import islice
from typing import Any, NamedTuple

from attrs import asdict

from rbcrules.catalog.workspace import Workspace, WorkspaceError, not_a_device
from rbcrules.errors import Fault
from rbcrules.workbench.draft import Draft
from rbcrules.workbench.work import Choice, PlanForm, Work

MOST_LISTED = 3


class Session(NamedTuple):
    """`work` lacks its companies and `drafts`, whose names in the workspace are here.

    Each company has what is typed in it but unread.
    """

    work: Work
    companies: list[tuple[str, dict[str, Any]]]
    chosen: int
    drafts: dict[str, str]


class Recent(NamedTuple):
    name: str
    files: list[str]
    saved_at: datetime


def _folder() -> str:
    user = ""
    with suppress(KeyError, OSError, ImportError):
        user = re.sub(r"\W", "", getpass.getuser())[:60]
    return f"sessions/{not_a_device(user) or 'user'}"


def name_for(tab_key: str) -> str:
    return f"{_folder()}/{sha256(tab_key.encode()).hexdigest()[:12]}.json"


def names(drive: Workspace) -> list[str]:
    return drive.names(_folder())


def write(drive: Workspace, tab_key: str, work: Work, saved: Mapping[str, str]) -> None:
    """`saved` has the name in the workspace of each company's key and each proposal."""
    data = {
        "schema": 1,
        "companies": [
            [saved[filer.key], {name: unread.typed for name, unread in filer.unread.items()}]
            for filer in work.filers
        ],
        "chosen": work.chosen,
        "drafts": {name: saved[name] for name in work.files},
        "choice": asdict(work.choice, recurse=False) | {"options": [*work.choice.options.items()]},
        "plan": asdict(work.plan),
        "draft": work.draft.to_json(),
    }
    name, text = name_for(tab_key), json.dumps(data, indent=1) + "\n"
    if (old := drive.read(name)) != text:
        drive.write(name, text, replacing=old)


def read(name: str, text: str) -> Session:
    try:
        data = json.loads(text)
        choice, plan = data["choice"], data["plan"]
        choice |= {key: tuple(choice[key]) for key in ("added", "left_out")}
        choice["options"] = {tuple(key): value for key, value in choice["options"]}
        plan["changes"] = tuple(map(tuple, plan["changes"]))
        draft = Draft.from_json(data["draft"])
        work = Work(choice=Choice(**choice), plan=PlanForm(**plan), draft=draft)
        companies = [(str(file), dict(unread)) for file, unread in data["companies"]]
        return Session(work, companies, data["chosen"], dict(data["drafts"]))
    except (ValueError, KeyError, TypeError):
        remedy = "Open its companies and proposals from the list."
        raise WorkspaceError(Fault(name, "the session is damaged", remedy)) from None


def recent(drive: Workspace) -> list[Recent]:
    """The user's latest sessions that have something open, newest first."""
    times = {}
    for name in names(drive):
        with suppress(OSError, WorkspaceError):
            times[name] = datetime.fromtimestamp(drive.path(name).stat().st_mtime).astimezone()

    def found() -> Iterator[Recent]:
        for name in sorted(times, key=times.__getitem__, reverse=True):
            with suppress(WorkspaceError):
                session = read(name, drive.read(name) or "")
                files = [*dict(session.companies), *session.drafts.values()]
                if files:
                    yield Recent(name, files, times[name])

    return list(islice(found(), MOST_LISTED))
