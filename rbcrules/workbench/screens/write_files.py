"""The proposals of a tab, each the text of a file: starting, naming, keeping and closing one."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

from attrs import evolve

from rbcrules.catalog.selection import select
from rbcrules.errors import Fault, RuleError
from rbcrules.rules.authoring.drafting import Opened, opened
from rbcrules.rules.authoring.starter import record_text
from rbcrules.workbench.choices import base_year, one_of, own_files
from rbcrules.workbench.work import Work

MOST_FILES = 20
FIRST_FILE = "my-proposal.toml"


def free_name(work: Work, name: str) -> str:
    """The name, or if a proposal has it already, the name with the next number."""
    stem = re.sub(r"-\d$|-1\d$", "", Path(name).stem) if name in work.files else ""
    names = (f"{stem}-{number}.toml" for number in count(2))
    return next(each for each in names if each not in work.files) if stem else name


def next_file(work: Work) -> str:
    """The name of the new proposal that the blank offers. It is a file once something is typed."""
    return free_name(work, FIRST_FILE)


def text_of(work: Work, name: str) -> str:
    if name != next_file(work):
        return one_of(name, work.files)
    title = Path(name).stem.replace("-", " ").capitalize()
    return record_text(Path(name), select(work.draft.year or base_year(work)), title) + "\n"


@contextmanager
def reading(work: Work, name: str) -> Iterator[Opened]:
    """That proposal and its rules. Within this, a spec can name it even if it is new."""
    with own_files(evolve(work, files={**work.files, name: text_of(work, name)})):
        yield opened(name)


def with_text(work: Work, name: str, text: str) -> Work:
    if len(files := {**work.files, name: text}) > MOST_FILES:
        raise RuleError(Fault("", f"A tab holds {MOST_FILES} proposals", "Close one first."))
    return with_draft(evolve(work, files=files), file=name)


def with_draft(work: Work, **changes: Any) -> Work:
    return evolve(work, draft=evolve(work.draft, **changes))


def without(work: Work, name: str) -> Work:
    files = {other: text for other, text in work.files.items() if other != name}
    added = tuple(other for other in work.choice.added if other != name)
    unmade = {k: each for k, each in work.draft.unmade.items() if not k.startswith(f"{name}|")}
    work = evolve(work, files=files, choice=evolve(work.choice, added=added))
    return with_draft(work, unmade=unmade)
