"""Record what the NAIC did, in your workspace.

PROPOSAL is an id, or a proposal file to enter as its latest version. Options that were settled
follow it, as in ID@factor=0.01. Once the Task Force adopts a proposal it is part of that year's
rules, and a year after our last comes into being. `proposals ID` shows each entry's number.

Examples:
  rbcrules record mine.toml exposed --body "Working Group" --date 2027-02-18
  rbcrules record ID adopted --body "Task Force" --date 2027-05-13 --for 2027
  rbcrules record 2025-13-L --withdraw 1
"""

from rbcrules.catalog.selection import read_date
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.formats import Makers, as_report
from rbcrules.commands.shared.options import TEXT, Option
from rbcrules.commands.shared.request import Request
from rbcrules.documents.views.record import recorded_document
from rbcrules.errors import Fault, SelectionError
from rbcrules.rules.authoring.recording import Recorded, record
from rbcrules.rules.model.history import KINDS

_NUMBER = {"type": "integer", "minimum": 1}
PROPOSAL = Option(
    "proposal", "PROPOSAL", TEXT, "An id or a file.", required=True, example="2025-13-L"
)
KIND = Option("kind", "KIND", {"enum": [*KINDS]}, "What happened.", "KIND", example="discussed")
BODY = Option("body", "--body", TEXT, "Who did it.", "TEXT", example="Life RBC (E) Working Group")
DATE = Option("date", "--date", TEXT, "When, as 2027-05-13.", "DAY", example="2027-02-18")
YEAR = Option("for", "--for", {"type": "integer"}, "The year-end that it is for.", "YEAR")
DUE = Option("comments_due", "--comments-due", TEXT, "The end of an exposure.", "DAY")
NOTE = Option("note", "--note", TEXT, "Anything else, such as your source.", "TEXT")
CORRECT = Option("correct", "--correct", _NUMBER, "Record it in place of this entry.", "N")
WITHDRAW = Option("withdraw", "--withdraw", _NUMBER, "Take back this entry.", "N")
_STATED = (KIND, BODY, DATE, YEAR, DUE, NOTE)


def run(ask: Request) -> Recorded:
    if cause := misuse(ask):
        raise SelectionError(Fault("", cause, ""))
    stated = {
        option.key: read_date(ask[option], option.key) if option in (DATE, DUE) else ask[option]
        for option in _STATED
        if ask[option] not in (None, "")
    }
    number = ask[WITHDRAW] if ask[CORRECT] is None else ask[CORRECT]
    return record(str(ask[PROPOSAL]), stated, number)


def outputs(found: Recorded, _: Request) -> Makers:
    return as_report(lambda: recorded_document(found), found.to_json)


def misuse(ask: Request) -> str:
    if ask[WITHDRAW] is not None:
        is_more = any(ask[option] is not None for option in (*_STATED, CORRECT))
        return "--withdraw takes nothing else. To change an entry, use --correct." * is_more
    if not all(str(ask[option] or "").strip() for option in (KIND, BODY, DATE)):
        return f"Give a KIND, --body and --date. The kinds are {', '.join(KINDS)}."
    return ""


OPTIONS = (PROPOSAL, *_STATED, CORRECT, WITHDRAW)
COMMAND = Command(
    __doc__, OPTIONS, run, outputs, ("text", "json"), ("schema", "id", "entry"), misuse=misuse
)
