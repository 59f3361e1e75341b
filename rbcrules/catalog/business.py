"""Which proposals are open business."""

import datetime

from rbcrules.catalog import completeness, shipped
from rbcrules.rules.model.history import OPEN_STATUSES
from rbcrules.rules.model.proposal import Proposal

Day = datetime.date | None
# A proposal has lapsed once nothing has been heard of it for longer than this.
LAPSES_AFTER = datetime.timedelta(days=2 * 365)


def is_open(proposal: Proposal, as_of: Day = None) -> bool:
    """Whether it still awaited a decision on that date, or does on the latest evidence."""
    return proposal.status(as_of).name in OPEN_STATUSES and not why_closed(proposal, as_of)


def why_closed(proposal: Proposal, as_of: Day = None) -> str:
    """Why one that has had no final vote is not open business. Empty for any other."""
    if proposal.status(as_of).name not in OPEN_STATUSES:
        return ""
    if is_taken_over(proposal, as_of):
        return f"it became {proposal.became}"
    if has_lapsed(proposal, as_of):
        return f"last heard of in {last_heard(proposal, as_of).year}"
    return ""


def is_taken_over(proposal: Proposal, as_of: Day = None) -> bool:
    """Whether the proposal that it `became` has been adopted."""
    successor = shipped.registered(proposal.became) if proposal.became else None
    return successor is not None and successor.status(as_of).name == "adopted"


def has_lapsed(proposal: Proposal, as_of: Day = None) -> bool:
    """Whether it is undecided and has gone quiet.

    Silence counts only up to the day that the register was checked, as none is known beyond it.
    """
    is_undecided = proposal.status(as_of).name in OPEN_STATUSES
    if not is_undecided or is_taken_over(proposal, as_of):
        return False
    day = min(as_of or completeness.CHECKED, completeness.CHECKED)
    return day - last_heard(proposal, as_of) > LAPSES_AFTER


def last_heard(proposal: Proposal, as_of: Day) -> datetime.date:
    """The date of its latest event. If none has a date, the year-end that it is for."""
    dates = (event.latest for event in proposal.events_by(as_of) if event.latest)
    return max(dates, default=datetime.date(proposal.due, 12, 31))
