"""List the proposals, or show one's record.

ID is a shipped id or your own file. The status `passed` means adopted by a working group but not
yet by the Task Force, and `open` any that still awaits a decision. --page also finds a proposal
that changes the page without editing it.

Examples:
  rbcrules proposals --year 2025 --as-of 2025-05-10
  rbcrules proposals --status open
  rbcrules proposals --page LR025-A
  rbcrules proposals 2025-13-L
"""

from rbcrules.analysis.relations import find_proposals
from rbcrules.catalog.shipped import find_proposal
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.formats import REPORTS, Makers, as_report
from rbcrules.commands.shared.options import AS_OF, PAGES, TEXT, Option, several
from rbcrules.commands.shared.request import Request
from rbcrules.documents.json_output.register import record_data, register_data
from rbcrules.documents.views.proposals import record_document, register_document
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


def run(ask: Request) -> Proposal | list[Proposal]:
    if ID in ask:
        return find_proposal(ask[ID])
    filters = ask[YEAR], ask[PAGE], ask.day
    found = (each for status in ask[STATUS] for each in find_proposals(status, *filters))
    return list(dict.fromkeys(found))


def outputs(found: Proposal | list[Proposal], ask: Request) -> Makers:
    day = ask.day
    if isinstance(found, Proposal):
        return as_report(lambda: record_document(found, day), lambda: record_data(found, day))
    return as_report(lambda: register_document(found, day), lambda: register_data(found, day))


def misuse(ask: Request) -> str:
    is_both = ID in ask and any(option in ask for option in (STATUS, YEAR, PAGE))
    return "--status, --year and --page filter the list: leave out the ID." if is_both else ""


OPTIONS = (ID, STATUS, YEAR, PAGE, AS_OF)
COMMAND = Command(
    __doc__, OPTIONS, run, outputs, REPORTS, ("schema", "notes"), "GET", misuse=misuse
)
