"""What each browser tab is working on. It is held in this process's memory, and nowhere else."""

import secrets
import threading
from collections import OrderedDict
from collections.abc import Mapping
from typing import Any, NamedTuple

from attrs import define, field, frozen

from rbcrules.api import Prefer
from rbcrules.errors import Fault
from rbcrules.inputs.case import Case
from rbcrules.inputs.company.record import Company
from rbcrules.rules.authoring.drafting import Field
from rbcrules.workbench.answers import RequestError

MOST_TABS = 50


class Unread(NamedTuple):
    """Something typed that cannot be read. It is kept, so that it can be corrected."""

    typed: Any
    faults: tuple[Fault, ...]


@frozen
class Filer:
    """A company with its corrections, and what is typed but `unread`, by input or schedule."""

    case: Case
    unread: Mapping[str, Unread] = field(factory=dict)

    @property
    def company(self) -> Company:
        return self.case.company

    @property
    def as_read(self) -> Company:
        return self.case.original


@frozen
class Choice:
    """The two rulesets to compare. With no `year` it is the company's, and so with `other_year`.

    `options` are by proposal and name, as typed.
    """

    year: int | None = None
    other_year: int | None = None
    added: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    options: Mapping[tuple[str, str], str] = field(factory=dict)


@frozen
class PlanForm:
    """What is typed under Plan. Each of `changes` is an input, an operator and an amount.

    A goal seek brings `target` to `value` through `vary`, and a sweep has `swept` at `values`.
    A ratio's `value` is in percent. With none, the goal is the figure under the base year.
    """

    changes: tuple[tuple[str, str, str], ...] = ()
    target: str = "rbc_ratio"
    value: str = ""
    vary: str = ""
    swept: str = ""
    values: str = ""


@frozen
class Draft:
    """The proposal being written on the blank of `year`, which is fixed by the first edit."""

    year: int | None = None
    record: Mapping[str, str] = field(factory=dict)
    typed: Mapping[Field, str] = field(factory=dict)


@frozen
class Work:
    """`replaced` are the companies that were open before these, and `files` uploaded proposals."""

    filers: tuple[Filer, ...] = ()
    chosen: int = 0
    replaced: tuple[Filer, ...] = ()
    units: str = ""
    prefer: Prefer = None
    choice: Choice = Choice()
    plan: PlanForm = PlanForm()
    draft: Draft = Draft()
    files: Mapping[str, str] = field(factory=dict)

    @property
    def filer(self) -> Filer | None:
        return self.filers[self.chosen] if self.filers else None


@define
class Tab:
    """`progress` is the pages read so far and the number of pages, while a statement is read."""

    work: Work
    progress: tuple[int, int] | None = None
    lock: threading.Lock = field(factory=threading.Lock)


class Tabs:
    """The tabs that were heard from most recently, each under a key that only it knows."""

    def __init__(self) -> None:
        self._tabs: OrderedDict[str, Tab] = OrderedDict()
        self._lock = threading.Lock()

    def open(self, key: str, *, copy: bool) -> str:
        """The same key if it is known. A duplicated tab asks for a `copy`, to go its own way."""
        work = Work()
        if known := self._tabs.get(key):
            if not copy:
                return key
            with known.lock:  # so that the copy has any change that is under way
                work = known.work
        with self._lock:
            if len(self._tabs) >= MOST_TABS:
                empty = (key for key, tab in self._tabs.items() if tab.work == Work())
                del self._tabs[next(empty, next(iter(self._tabs)))]
            key = secrets.token_urlsafe(24)
            self._tabs[key] = Tab(work)
            return key

    def __getitem__(self, key: str) -> Tab:
        with self._lock:
            if key not in self._tabs:
                cause = f"The workbench keeps the last {MOST_TABS} tabs, and this is not among them"
                raise RequestError(410, Fault("", cause, "Reload the page to begin again."))
            self._tabs.move_to_end(key)
            return self._tabs[key]
