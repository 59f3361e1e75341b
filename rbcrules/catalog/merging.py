"""Joins the events that a workspace records to a proposal's shipped ones, each counted once."""

import datetime
import re
from collections.abc import Sequence
from functools import lru_cache

from rbcrules.errors import Fault, RuleError
from rbcrules.rules.model.history import DECISIONS, Disagreement, Event, impossibilities

TASK_FORCE = "capital adequacy task force"
# One body's decisions of one kind are taken to be the same if their dates are this close.
_SAME_WITHIN = datetime.timedelta(days=7)
_ABOVE_TASK_FORCE = r"financial condition|executive|plenary|members of the naic|\be committee"
_SHORT = {"task force": TASK_FORCE, "cadtf": TASK_FORCE, "working group": "life rbc working group"}


@lru_cache(maxsize=256)
def body_key(body: str) -> str:
    """The form in which bodies are compared: any case, "RBC" or spelt out, "(E)" or not."""
    words = " ".join(re.findall(r"\w+", re.sub(r"\(.*?\)", "", body.casefold())))
    key = words.replace("risk based capital", "rbc").removeprefix("the ").removeprefix("naic ")
    return _SHORT.get(key, key)


def refuse_unclear_vote(event: Event) -> None:
    """Refuses an adoption that would count as final, by a body that we do not know to be so."""
    body = body_key(event.body)
    if event.is_final_adoption and body != TASK_FORCE and not re.search(_ABOVE_TASK_FORCE, body):
        cause = f"it is not clear whether a vote of “{event.body}” puts it into the rules"
        remedy = "Name the Capital Adequacy (E) Task Force, or a Working Group or Subgroup."
        raise RuleError(Fault("body", cause, remedy))


def merged(
    id_: str, shipped: Sequence[Event], recorded: Sequence[Event], year: int
) -> tuple[list[Event], list[Disagreement]]:
    """One history in order, and where the two disagree. There, the shipped event counts.

    `year` is the year-end that the proposal is due for.
    """
    events, found, matched = list(shipped), [], set[Event]()
    for event in recorded:
        same = next((e for e in shipped if e not in matched and _is_same(e, event)), None)
        if same is None:
            events.insert(_place(events, event, year), event)
            continue
        matched.add(same)
        events[events.index(same)] = _joined(same, event)
        dates = ((same.date, event.date), (same.comments_due, event.comments_due))
        if any(ours and theirs and ours != theirs for ours, theirs in dates):
            cause = f"it has “{event}”, where the register has “{same}”"
            remedy = "It is counted once, as the register has it."
            found.append(Disagreement(id_, event.entry, cause, remedy))
    while fault := _first_impossible(events):
        at, cause, remedy = fault
        # A shipped history is possible by itself, so a recorded event at or before it is the cause.
        own = [n for n, e in enumerate(events) if e.recorded]
        before = [n for n in own if n == at or (n < at and events[n].kind in DECISIONS)]
        event = events.pop((before or own)[-1])
        decided = [e for e in events if e.kind in DECISIONS]
        cause = f"“{event}” is impossible: {cause}"
        if decided and event.kind in DECISIONS:
            remedy = f"The last decision on record is “{decided[-1]}”."
        first = year if event.is_final_adoption else None
        found.append(Disagreement(id_, event.entry, cause, remedy, True, first))
    return events, found


def _is_same(shipped: Event, event: Event) -> bool:
    if (shipped.kind, shipped.of) != (event.kind, event.of):
        return False
    is_unnamed = not shipped.body and shipped.is_final_adoption
    if body_key(event.body) != (TASK_FORCE if is_unnamed else body_key(shipped.body)):
        return False
    if shipped.date and event.date:
        is_repeatable = shipped.kind in DECISIONS and not shipped.is_final_adoption
        return abs(shipped.date - event.date) <= _SAME_WITHIN * is_repeatable
    if shipped.month:
        return shipped.month == (event.month or str(event.date)[:7])
    if shipped.comments_due and event.comments_due:
        return shipped.comments_due == event.comments_due
    return shipped.is_final_adoption or not event.when


def _joined(shipped: Event, event: Event) -> Event:
    """The shipped event, with any day, deadline or note that only the workspace knows."""
    told = event.note if event.note not in shipped.note else ""
    note = f"{shipped.note} In the workspace: {told}".strip() if told else shipped.note
    if event.date and not shipped.date:
        return event._replace(comments_due=shipped.comments_due or event.comments_due)
    due = shipped.comments_due or event.comments_due
    return shipped._replace(comments_due=due, note=note, entry=event.entry)


def _place(events: Sequence[Event], event: Event, year: int) -> int:
    """Where an event goes: before the first that is known to be later."""
    if not (day := event.earliest or event.latest):
        return len(events)
    at = len(events)
    for count in reversed(range(len(events))):
        other = events[count]
        if (when := other.earliest or other.latest) and when <= day:
            break
        # An adoption with no date came by its year-end, and after the steps that led to it.
        is_last = other.is_final_adoption and day.year <= year and not event.is_final_adoption
        if when or (is_last and event.kind != "superseded"):
            at = count
    return at


def _first_impossible(events: Sequence[Event]) -> tuple[int, str, str] | None:
    if not any(event.recorded for event in events):
        return None
    return next(impossibilities([e._replace(body=body_key(e.body)) for e in events]), None)
