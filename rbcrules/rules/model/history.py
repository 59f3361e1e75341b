"""A proposal's dated events, and the status that follows from them."""

import datetime
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rbcrules.rules.model.parts import Evidence

# These move a proposal from one status to another.
DECISIONS = (
    *("submitted", "exposed", "re-exposed", "adopted"),
    *("rejected", "deferred", "referred", "superseded"),
)
# These leave its status alone. Each is worded with the preposition that leads to its body.
_OTHER_KINDS = {
    "discussed": ("Discussed", "by"),
    "comment": ("Letter", "from"),
    "scheduled": ("On the agenda", "of"),
    "reported": ("Reported", "by"),
}
KINDS = (*DECISIONS, *_OTHER_KINDS)
# `passed` is adopted by a subgroup or working group, but not yet by the Task Force.
OPEN_STATUSES = ("discussed", "submitted", "exposed", "passed", "deferred", "referred")
STATUSES = ("draft", *OPEN_STATUSES, "adopted", "rejected", "superseded", "illustrative")


class Event(NamedTuple):
    """Something that happened to a proposal. An unknown date or body is left empty.

    `month`, as in `2025-12`, stands for a date whose day is not known. `of` is what it happened
    to, where that was not the proposal itself. One that is `recorded` is known only from a
    workspace, and `entry` is its number there.
    """

    kind: str
    evidence: Evidence
    body: str = ""
    date: datetime.date | None = None
    comments_due: datetime.date | None = None
    note: str = ""
    month: str = ""
    inferred_from: str = ""
    of: str = ""
    recorded: bool = False
    entry: int = 0

    @property
    def is_final_adoption(self) -> bool:
        lower_body = "group" in self.body.casefold()
        return self.kind == "adopted" and not lower_body

    @property
    def earliest(self) -> datetime.date | None:
        """The first day on which it can have happened."""
        return datetime.date.fromisoformat(f"{self.month}-01") if self.month else self.date

    @property
    def latest(self) -> datetime.date | None:
        """The day by which it is known to have happened."""
        if self.month and (first := self.earliest):
            next_month = (first + datetime.timedelta(days=31)).replace(day=1)
            return next_month - datetime.timedelta(days=1)
        return self.date or self.comments_due

    @property
    def when(self) -> str:
        """Its date or month as it is shown, or nothing."""
        return _month_name(self.month) if self.month else str(self.date or "")

    @property
    def action(self) -> str:
        """What happened, without its date."""
        return self._told("")

    def __str__(self) -> str:
        preposition = "in" if self.month else "on"
        return self._told(f" {preposition} {self.when}" if self.when else ", date unknown")

    def _told(self, when: str) -> str:
        decision = self.kind.capitalize(), "to" if self.kind == "submitted" else "by"
        what, preposition = _OTHER_KINDS.get(self.kind, decision)
        by = f" {preposition} the {self.body}" if self.body else ""
        due = f"; comments due {self.comments_due}" if self.comments_due else ""
        return f"{what}{by}{when}{due}"


class Status(NamedTuple):
    """`as_at` is the date of the latest evidence, and `month` that of any later with no day.

    `undated` marks an adoption that has no date, and `passed` is the working group's vote.
    `doubt` says so where the status is our inference, a workspace's, or that of something related.
    """

    name: str
    as_at: datetime.date | None = None
    undated: bool = False
    month: str = ""
    passed: datetime.date | None = None
    doubt: str = ""

    def __str__(self) -> str:
        return self.in_words("latest evidence")

    def in_words(self, lead: str) -> str:
        """`lead` goes before the date of the latest evidence."""
        name = "passed the Working Group" if self.name == "passed" else self.name
        latest = _month_name(self.month) if self.month else self.as_at
        if not self.undated:
            details = [self.doubt, f"{lead} {latest}" if latest else ""]
        elif self.name != "adopted":
            details = [str(self.passed or ""), "adopted on an unknown date"]
        elif self.passed:
            details = [f"Working Group {self.passed}", "Task Force date unknown"]
        else:
            details = ["date unknown"]
        return f"{name} ({'; '.join(filter(None, details))})" if any(details) else name


class Disagreement(NamedTuple):
    """Where a workspace and the release differ. An entry that `is_impossible` does not count."""

    id: str
    entry: int
    cause: str
    remedy: str
    is_impossible: bool = False
    # The first year-end whose rules it bears on, if any.
    year: int | None = None

    def __str__(self) -> str:
        entry = f", entry {self.entry}" if self.entry else ""
        return f"{self.id} in the workspace{entry}: {self.cause}. {self.remedy}"


def _month_name(month: str) -> str:
    return f"{datetime.date.fromisoformat(f'{month}-01'):%B %Y}"


def events_by(events: Sequence[Event], year: int, as_of: datetime.date | None) -> list[Event]:
    """The events known to have happened by a date.

    One without a date counts once a later event has, or the year-end that it was for has come.
    """
    if as_of is None:
        return list(events)
    happened = 0
    for count, event in enumerate(events, 1):
        if event.latest and event.latest > as_of:
            break
        if event.latest or as_of >= datetime.date(year, 12, 31):
            happened = count
    return list(events[:happened])


def status_of(events: Sequence[Event], year: int, as_of: datetime.date | None) -> Status:
    happened = events_by(events, year, as_of)
    decided = [event for event in happened if event.kind in DECISIONS]
    to_come = [event for event in events[len(happened) :] if event.kind in DECISIONS]
    # Bodies above the Task Force vote later, and do not change when it counts as adopted.
    adoption = next((e for e in (*decided, *to_come[:1]) if e.is_final_adoption), None)
    is_superseded = bool(decided) and decided[-1].kind == "superseded"
    undated = adoption is not None and not adoption.when and not is_superseded
    if not happened:
        return Status("draft", None, undated)
    name, doubt = "discussed", ""
    if decided:
        last = decided[-1]
        name = last.kind.removeprefix("re-")
        if name == "adopted" and not any(event.is_final_adoption for event in decided):
            name = "passed"
        doubts = {"only {}": last.of, "inferred from {}": last.inferred_from}
        doubts["{}"] = "recorded in the workspace" * last.recorded
        doubt = "; ".join(words.format(what) for words, what in doubts.items() if what)
    # A place on an agenda is no evidence of what happened on the day.
    dated = [event for event in happened if event.when and event.kind != "scheduled"]
    votes = [e.date for e in decided if e.kind == "adopted" and not e.is_final_adoption]
    return Status(
        name,
        max((event.date for event in dated if event.date), default=None),
        undated,
        dated[-1].month if dated else "",
        votes[-1] if votes else None,
        doubt,
    )


def next_date(events: Sequence[Event], today: datetime.date) -> tuple[datetime.date, str] | None:
    """The first comment deadline or meeting on or after `today`, and what it is."""
    dates = [(event.comments_due, "comments due") for event in events if event.comments_due]
    dates += [(e.date, e.body or "meeting") for e in events if e.kind == "scheduled" and e.date]
    return min((found for found in dates if found[0] >= today), default=None)


def impossibilities(events: Sequence[Event]) -> Iterator[tuple[int, str, str]]:
    """The position, cause and remedy of each event that cannot have happened as listed."""
    in_order = "List the events in the order they happened, and check their dates."
    latest: datetime.date | None = None
    decided: list[Event] = []
    for at, event in enumerate(events):
        if event.date and event.month:
            yield at, "it has both a date and a month", "Remove month."
        if event.when and event.latest and latest and event.latest < latest:
            yield at, f"{event.when} is before the event above it ({latest})", in_order
        if event.comments_due and not event.kind.endswith("exposed"):
            yield at, "only an exposure has a comment deadline", "Remove comments_due."
        if event.comments_due and event.earliest and event.comments_due < event.earliest:
            yield at, "comments are due before the exposure begins", "Check both dates."
        if event.kind == "re-exposed" and not any(e.kind == "exposed" for e in decided):
            yield at, "it is re-exposed without having been exposed", "Add the first exposure."
        if cause := _out_of_turn(event, decided):
            yield at, cause, in_order
        latest = max(filter(None, (latest, event.earliest)), default=None)
        decided += [event] * (event.kind in DECISIONS)


def _out_of_turn(event: Event, decided: Sequence[Event]) -> str:
    if not decided or event.kind not in DECISIONS:
        return ""
    last = decided[-1]
    if event.kind == "submitted":
        return f"it is submitted after it was {last.kind}"
    is_higher_vote = event.is_final_adoption and event.body not in ("", last.body)
    may_follow_adoption = event.kind == "superseded" or is_higher_vote
    if last.kind == "superseded" or (last.is_final_adoption and not may_follow_adoption):
        return f"it is {event.kind} after it was finally {last.kind}"
    if last.kind == "rejected" and event.kind == "adopted":
        return "it is adopted after it was rejected, with no new exposure"
    return ""
