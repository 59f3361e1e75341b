"""Write the materials for a working group's meeting.

One document has an agenda with the action due on each proposal, and then each one's form and
redline as a numbered attachment. A proposal is an id or your own file. With --date, each stands as
it did the day before.

Examples:
  rbcrules packet 2025-10-L 2025-13-L --date 2025-06-18 -o call.docx
"""

from rbcrules.catalog.selection import read_date
from rbcrules.catalog.shipped import find_proposal, name_of
from rbcrules.catalog.spec import parse_spec
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.formats import DOCUMENTS, Makers, as_report
from rbcrules.commands.shared.options import MOST_PROPOSALS, TEXT, Option, several
from rbcrules.commands.shared.request import Request
from rbcrules.commands.shared.wording import OFFICIAL, official_of
from rbcrules.common.envelope import Json, envelope
from rbcrules.documents.blocks import Document
from rbcrules.documents.packet import action_due, eve_of, packet
from rbcrules.documents.redline import redline
from rbcrules.documents.redline.undecided import pair_to_redline
from rbcrules.errors import Fault, SelectionError
from rbcrules.rules.model.proposal import Proposal

ITEMS = Option(
    "items",
    "ITEMS",
    {**several(TEXT, MOST_PROPOSALS), "minItems": 1},
    "The proposals, in the order of the agenda.",
    "PROPOSAL...",
    required=True,
    example=["2025-13-L"],
)
DATE = Option("date", "--date", TEXT, "The day of the meeting, as 2025-06-18.", "DAY")
_GROUP = "Life Risk-Based Capital (E) Working Group"
BODY = Option("body", "--body", TEXT, f"Who meets. Default: the {_GROUP}.", "TEXT", _GROUP)


def run(ask: Request) -> dict[str, Proposal]:
    """Each proposal, by the name that it was given with its options."""
    given = (name_of(item) if isinstance(item, Proposal) else str(item) for item in ask[ITEMS])
    names = [name.strip().removeprefix("+") for name in given]
    if not names or len(set(names)) < len(names):
        cause = "a proposal is named twice" if names else "no proposal is named"
        raise SelectionError(Fault("", cause, "Name each item of the agenda once."))
    return {name: find_proposal(parse_spec(f"+{name}").terms[0][1]) for name in names}


def document(items: dict[str, Proposal], ask: Request) -> Document:
    day, official = read_date(ask[DATE], "date"), official_of(ask)

    def redlined(name: str) -> Document:
        old, new, undecided = pair_to_redline(name, None)
        return redline(
            old,
            new,
            as_of=eve_of(day),
            notes=False,
            form=True,
            undecided=undecided,
            official=official,
        )

    return packet([(proposal, redlined(name)) for name, proposal in items.items()], ask[BODY], day)


def outputs(items: dict[str, Proposal], ask: Request) -> Makers:
    day = read_date(ask[DATE], "date")

    def data() -> Json:
        agenda = [
            {
                "attachment": number,
                "id": proposal.id,
                "title": proposal.title,
                "status": proposal.status(eve_of(day)).name,
                "action": action_due(proposal, ask[BODY], day).removesuffix(" of").lower(),
            }
            for number, proposal in enumerate(items.values(), 1)
        ]
        return envelope(body=ask[BODY], date=day and day.isoformat(), agenda=agenda)

    return as_report(lambda: document(items, ask), data)


_OPTIONS = (ITEMS, DATE, BODY, OFFICIAL)
COMMAND = Command(__doc__, _OPTIONS, run, outputs, (*DOCUMENTS, "json"), ("schema", "agenda"))
