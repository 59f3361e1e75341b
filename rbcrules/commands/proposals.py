"""List the proposals, or show one's record.

Open business comes first. ID is an id or your own file. `passed` means adopted by a working group
but not yet by the Task Force, and `open` any that still awaits a decision.
--page also finds a proposal that changes the page without editing it. The format ics is a calendar
of the comment deadlines ahead.

Examples:
  rbcrules proposals --year 2025 --as-of 2025-05-10
  rbcrules proposals --since 2026-04-01
  rbcrules proposals --deadlines --as-of 2025-11-01 -o deadlines.ics
  rbcrules proposals -o register.xlsx
  rbcrules proposals --page LR025-A
  rbcrules proposals 2025-13-L
"""

from rbcrules.analysis.register_dates import deadlines_ahead, events_since
from rbcrules.analysis.register_table import Register
from rbcrules.analysis.relations import find_proposals
from rbcrules.catalog.selection import read_date
from rbcrules.catalog.shipped import find_proposal
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.formats import TABLES, Makers, as_grids, as_report
from rbcrules.commands.shared.options import AS_OF, PAGES, TEXT, Option, flag, several
from rbcrules.commands.shared.request import Request
from rbcrules.common.grid import Grid, grid_of
from rbcrules.documents.blocks import Document
from rbcrules.documents.json_output.register import record_data, register_data
from rbcrules.documents.views import proposals as views
from rbcrules.rules.model.history import STATUSES
from rbcrules.rules.model.proposal import Proposal

ID = Option("id", "NAME", TEXT, "A proposal's id, for its record in place of the list.", "[ID]")
STATUS = Option(
    "status",
    "--status",
    several({"enum": ["open", *STATUSES]}),
    f"Only those that are: open, {', '.join(STATUSES)}.",
    "STATUS",
    default=[None],
)
YEAR = Option("year", "--year", {"type": "integer"}, "Only those aimed at this year-end.", "YEAR")
PAGE = PAGES.but(key="page")
SINCE = Option("since", "--since", TEXT, "List what has happened on or after this day.", "DATE")
DEADLINES = flag("--deadlines", "List the comment deadlines ahead.")


def run(ask: Request) -> Proposal | list[Proposal]:
    return find_proposal(ask[ID]) if ID in ask else listed(ask)


def listed(ask: Request) -> list[Proposal]:
    """The proposals of the register that pass every filter."""
    filters = ask[YEAR], ask[PAGE], ask.day
    each = (each for status in ask[STATUS] for each in find_proposals(status, *filters))
    found = list(dict.fromkeys(each))
    if since := read_date(ask[SINCE], "since"):
        found = list(dict.fromkeys(news.proposal for news in events_since(found, since, ask.day)))
    return [due.proposal for due in deadlines_ahead(found, ask.day)] if ask[DEADLINES] else found


def outputs(found: Proposal | list[Proposal], ask: Request) -> Makers:
    day, since = ask.day, read_date(ask[SINCE], "since")
    deadlines = deadlines_ahead([found] if isinstance(found, Proposal) else found, day)

    register = Register([found] if isinstance(found, Proposal) else found, day)

    def table() -> Grid:
        return grid_of("Proposals", register.table_rows())

    def sheets() -> list[Grid]:
        notes = Grid("Notes", ("note",), [[note] for note in views.register_notes(register, day)])
        return [g for g in (table(), grid_of("Events", register.event_rows()), notes) if g.rows]

    def calendar() -> bytes:
        if not deadlines:
            ask.tell("No comment deadline is known to be ahead, so the calendar is empty.")
        return deadlines.to_ics()

    others = {**as_grids(table, sheets), "ics": calendar}
    if isinstance(found, Proposal):
        makers = as_report(
            lambda: views.record_document(found, day), lambda: record_data(found, day)
        )
        return {**makers, **others}
    news = events_since(found, since, day) if since else None

    def document() -> Document:
        if ask[DEADLINES]:
            return views.deadlines_document(deadlines, day)
        if since:
            return views.news_document(news or (), since, day)
        return views.register_document(found, day)

    return {**as_report(document, lambda: register_data(found, day, news)), **others}


def misuse(ask: Request) -> str:
    is_both = ID in ask and any(option in ask for option in _FILTERS)
    return "--status, --year and the like filter the list: leave out the ID." if is_both else ""


_FILTERS = (STATUS, YEAR, PAGE, SINCE, DEADLINES)
_FORMATS = (*TABLES, "ics")
COMMAND = Command(
    __doc__,
    (ID, *_FILTERS, AS_OF),
    run,
    outputs,
    _FORMATS,
    ("schema", "notes"),
    "GET",
    misuse=misuse,
)
