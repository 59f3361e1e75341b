"""The proposals that are open or newly adopted, and the rules to measure each on."""

import datetime
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from rbcrules.catalog import shipped
from rbcrules.catalog.business import has_lapsed, is_open, is_taken_over
from rbcrules.catalog.selection import select, select_beside, written_for
from rbcrules.errors import RbcError
from rbcrules.rules.model.history import Status, next_date
from rbcrules.rules.model.proposal import Proposal
from rbcrules.rules.model.ruleset import Ruleset


class Pending(NamedTuple):
    """`next_date` is the next known date, with what falls on it."""

    proposal: Proposal
    status: Status
    next_date: tuple[datetime.date, str] | None
    is_in_base: bool

    def to_json(self) -> dict[str, Any]:
        day, what = self.next_date or (None, None)
        return {
            "id": self.proposal.id,
            "title": self.proposal.title,
            "year": self.proposal.year,
            "status": self.status.name,
            "status_in_words": str(self.status),
            "next_date": day and day.isoformat(),
            "next_event": what,
            "in_base": self.is_in_base,
        }


def pending_proposals(
    base: Ruleset, as_of: datetime.date | None
) -> tuple[list[Pending], list[str]]:
    """Those to list for a company under `base`, and the ids of those that have lapsed.

    Newly adopted means for a later year-end than the base's, or for the latest that is shipped.
    """
    today, newest = as_of or datetime.date.today(), min(base.year + 1, shipped.years()[-1])
    held = {step.id for step in base.steps}
    listed, stale = [], []
    for proposal in shipped.register():
        status = proposal.status(as_of)
        if status.name == "adopted":
            is_new = proposal.due >= newest or proposal.id in base.without
            is_wanted = is_new and not is_taken_over(proposal, as_of)
        else:
            is_current = (proposal.applies_until or base.year) >= base.year
            is_wanted = is_current and is_open(proposal, as_of)
            if is_current and has_lapsed(proposal, as_of):
                stale.append(proposal.id)
        if is_wanted:
            upcoming = _next_date(proposal, status, as_of, today)
            listed.append(Pending(proposal, status, upcoming, proposal.id in held))
    return listed, stale


def _next_date(
    proposal: Proposal, status: Status, as_of: datetime.date | None, today: datetime.date
) -> tuple[datetime.date, str] | None:
    dates = [next_date(proposal.events_by(as_of), today)]
    if status.name == "adopted" and proposal.year:
        dates.append((datetime.date(proposal.year, 12, 31), "takes effect"))
    return min((found for found in dates if found and found[0] >= today), default=None)


def rules_to_measure(
    proposal: Proposal, base: Ruleset, as_of: datetime.date | None
) -> tuple[Ruleset, Ruleset]:
    """Two rulesets that differ by this proposal alone, as near to `base` as it will fit."""
    held = {step.id for step in base.steps}
    with suppress(RbcError):
        if proposal.id in held:
            return select_beside(base, f"~{proposal.id}"), base
        beneath = "".join(f"+{id_}" for id_ in dict.fromkeys(_foundations(proposal, held)))
        before = select_beside(base, beneath) if beneath else base
        return before, select_beside(before, f"+{proposal.id}")
    with suppress(RbcError):
        if proposal.status(as_of).name == "adopted":
            after = select(proposal.due, as_of=as_of)
            return select_beside(after, f"~{proposal.id}"), after
    return written_for(proposal.id)


def _foundations(proposal: Proposal, held: set[str]) -> Iterator[str]:
    """What it builds on, at any remove, that is not `held`."""
    for name in proposal.builds_on:
        if name not in held:
            yield from _foundations(shipped.find_proposal(name), held)
            yield name
