"""The register by date: what has happened since a day, and the comment deadlines ahead."""

import datetime
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rbcrules.rules.model.history import Event
from rbcrules.rules.model.proposal import Proposal

Day = datetime.date | None
_LONGEST_LINE = 75  # bytes, by RFC 5545


class Dated(NamedTuple):
    """A proposal's event, with the day that it is listed under."""

    day: datetime.date
    proposal: Proposal
    event: Event


class Deadlines(list[Dated]):
    """Comment deadlines, soonest first, each with its exposure."""

    def to_ics(self) -> bytes:
        """An iCalendar file with an all-day event for each, for Outlook or another calendar."""
        lines = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//rbcrules//Comment deadlines//EN"]
        lines += [line for deadline in self for line in _calendar_event(deadline)]
        return b"".join(_folded(line) for line in (*lines, "END:VCALENDAR"))


def events_since(proposals: Iterable[Proposal], since: datetime.date, as_of: Day) -> list[Dated]:
    """What happened on or after a day, latest first. One known only by month counts if it may."""
    found = [
        Dated(event.latest, proposal, event)
        for proposal in proposals
        for event in proposal.events_by(as_of)
        if event.when and event.latest and event.latest >= since and event.kind != "scheduled"
    ]
    return sorted(found, key=lambda each: each.day)[::-1]


def open_exposure(proposal: Proposal, as_of: Day) -> Event | None:
    """Its latest exposure, while no vote has followed."""
    exposures = [event for event in proposal.events_by(as_of) if event.kind.endswith("exposed")]
    return exposures[-1] if proposal.status(as_of).name == "exposed" else None


def deadlines_ahead(proposals: Iterable[Proposal], as_of: Day) -> Deadlines:
    """The comment deadlines on or after `as_of`, or else today."""
    today = as_of or datetime.date.today()
    found = [
        Dated(event.comments_due, proposal, event)
        for proposal in proposals
        if (event := open_exposure(proposal, as_of)) and event.comments_due
    ]
    return Deadlines(sorted((each for each in found if each.day >= today), key=lambda d: d.day))


def _calendar_event(deadline: Dated) -> Iterator[str]:
    day, proposal, event = deadline
    exposures = [each for each in proposal.events if each.kind.endswith("exposed")]
    source = " Recorded in the workspace." * event.recorded
    yield "BEGIN:VEVENT"
    # The id has no date in it, so that a corrected deadline moves the event and adds none.
    yield f"UID:{proposal.id}-exposure-{exposures.index(event) + 1}@rbcrules"
    yield f"DTSTAMP:{event.earliest or day:%Y%m%d}T000000Z"
    yield f"DTSTART;VALUE=DATE:{day:%Y%m%d}"
    yield "DURATION:P1D"
    yield f"SUMMARY:{_escaped(f'Comments due: {proposal.id}, {proposal.title}')}"
    yield f"DESCRIPTION:{_escaped(f'{event}.{source} {event.note}'.strip())}"
    yield "TRANSP:TRANSPARENT"
    yield "END:VEVENT"


def _escaped(text: str) -> str:
    return "".join(f"\\{c}" if c in "\\;," else c if c.isprintable() else " " for c in text)


def _folded(line: str) -> bytes:
    """A line in pieces that are short enough, never cut within a character."""
    pieces = [b""]
    for character in map(str.encode, line):
        if len(pieces[-1]) + len(character) > _LONGEST_LINE:
            pieces.append(b" ")
        pieces[-1] += character
    return b"\r\n".join(pieces) + b"\r\n"
