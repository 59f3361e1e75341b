"""The browser's tabs, each with its work and the steps that can be undone and redone."""

import secrets
import threading
from collections import OrderedDict
from typing import NamedTuple

from attrs import define, evolve, field

from rbcrules.errors import Fault
from rbcrules.workbench.answers import RequestError
from rbcrules.workbench.saving import Saver
from rbcrules.workbench.work import Work

MOST_TABS = 50
MOST_STEPS = 500


class Step(NamedTuple):
    """The `work` on the other side of a change, and the change in `words`."""

    work: Work
    words: str


@define
class Tab:
    """`progress` is the pages read so far and the number of pages, while a statement is read."""

    saver: Saver
    work: Work = field(factory=Work)
    past: list[Step] = field(factory=list)
    future: list[Step] = field(factory=list)
    progress: tuple[int, int] | None = None
    lock: threading.Lock = field(factory=threading.Lock)
    _last_control: object = None

    def change(self, work: Work, control: object = None, *, goes_on: bool = False) -> None:
        """Makes `work` the tab's. Typing that `goes_on` in one control is a single step."""
        if words := _change_in_words(self.work, work):
            if not (goes_on and control == self._last_control):
                self.past = [*self.past, Step(self.work, words)][-MOST_STEPS:]
            self.future, self._last_control = [], control
        self.work = work

    def undo(self) -> None:
        self._move(self.past, self.future)

    def redo(self) -> None:
        self._move(self.future, self.past)

    def _move(self, source: list[Step], target: list[Step]) -> None:
        if source:
            step = source.pop()
            target.append(Step(self.work, step.words))
            # The company that changes is shown, whichever was being looked at.
            changed = (at for at, f in enumerate(step.work.filers) if f not in self.work.filers)
            self.work = evolve(step.work, chosen=next(changed, step.work.chosen))
            self._last_control = None


def _change_in_words(old: Work, new: Work) -> str:
    """Empty where only the company on show or the next file's units differ: that is no step."""
    before, after = ({filer.key: filer for filer in work.filers} for work in (old, new))
    for key, filer in after.items():
        if filer != before.get(key):
            return f"the change to {filer.name}" if key in before else f"opening {filer.name}"
    if closed := [filer for key, filer in before.items() if key not in after]:
        return f"closing {closed[0].name}"
    if (old.draft, old.files) != (new.draft, new.files):
        return "the change to your proposal"
    if old.choice != new.choice:
        return "the choice of rules"
    if old.plan != new.plan:
        return "the change to the plan"
    return "" if evolve(new, chosen=old.chosen, units=old.units) == old else "the last change"


class Tabs:
    """The tabs that were heard from most recently, each under a key that only it knows."""

    def __init__(self) -> None:
        self._tabs: OrderedDict[str, Tab] = OrderedDict()
        self._lock = threading.Lock()

    def open(self, key: str, *, copy: bool) -> str:
        """The same key if it is known. A duplicated tab asks for a `copy`, to go its own way.

        A tab from an earlier run gets the work that it saved.
        """
        if (known := self._tabs.get(key)) and not copy:
            return key
        tab = Tab(Saver(new_key := secrets.token_urlsafe(24)))
        if known:
            with known.lock:  # so that the copy has any change that is under way
                tab = Tab(known.saver.copy(new_key), known.work, [*known.past], [*known.future])
        elif key:
            tab.work = tab.saver.recovered(key)
            tab.saver.save(tab.work)
        with self._lock:
            if len(self._tabs) >= MOST_TABS:
                idle = (k for k, t in self._tabs.items() if t.work == Work() and not t.past)
                del self._tabs[next(idle, next(iter(self._tabs)))]
            self._tabs[new_key] = tab
            return new_key

    def __getitem__(self, key: str) -> Tab:
        with self._lock:
            if key not in self._tabs:
                cause = "The workbench no longer has this tab's work"
                raise RequestError(410, Fault("", cause, "Reload the page."))
            self._tabs.move_to_end(key)
            return self._tabs[key]
