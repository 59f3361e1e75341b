"""Write the materials for a working group's meeting.

One document has an agenda with the action due on each proposal, and then each one's form and
redline as a numbered attachment. A proposal is an id or your own file. With --date, each stands as
it did the day before. With --companies, a last attachment gives their anonymous impact.

Examples:
  rbcrules packet 2025-10-L 2025-13-L --date 2025-06-18 -o call.docx
  rbcrules packet 2025-13-L --companies examples/peers.csv -o call.docx
"""

from rbcrules.analysis.field_test import FieldTest
from rbcrules.catalog.selection import read_date
from rbcrules.catalog.shipped import name_of
from rbcrules.commands.shared.companies import read_others
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.field_tests import (
    field_test,
    proposal_named,
    rules_to_test,
    without_names,
)
from rbcrules.commands.shared.formats import DOCUMENTS, Makers, as_report
from rbcrules.commands.shared.options import FILES, MOST_PROPOSALS, TEXT, Option, several
from rbcrules.commands.shared.request import Request
from rbcrules.commands.shared.wording import OFFICIAL, official_of
from rbcrules.common.envelope import Json, envelope
from rbcrules.documents.blocks import Document
from rbcrules.documents.packet import action_due, eve_of, packet
from rbcrules.documents.redline import redline
from rbcrules.documents.redline.undecided import pair_to_redline
from rbcrules.documents.views.field_test import field_test_document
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
RETURNS = Option(
    "companies", "--companies", FILES, "Company files, for an anonymous table of impact.", "PATH"
)


def run(ask: Request) -> dict[str, Proposal]:
    """Each proposal, by the name that it was given with its options."""
    given = (name_of(item) if isinstance(item, Proposal) else str(item) for item in ask[ITEMS])
    names = [name.strip().removeprefix("+") for name in given]
    if not names or len(set(names)) < len(names):
        cause = "a proposal is named twice" if names else "no proposal is named"
        raise SelectionError(Fault("", cause, "Name each item of the agenda once."))
    return {name: proposal_named(name) for name in names}


def impact_table(items: dict[str, Proposal], ask: Request) -> FieldTest | None:
    """The companies under their year's rules, and then with each proposal that is modelled."""
    if RETURNS not in ask:
        return None
    if not (names := [name for name, proposal in items.items() if proposal.is_modelled]):
        cause = "no proposal on the agenda is modelled, so there is no impact to show"
        raise SelectionError(Fault("", cause, "Leave out the companies."))
    written = [rules_to_test(name, None, None)[1] for name in names]
    companies = read_others(without_names(ask), RETURNS, written)
    base = ask.rules_of(next((company.year for company in companies if company.year), None))
    pairs = (rules for name in names for rules in rules_to_test(name, base, None))
    test = field_test(companies, list({r.spec: r for r in (base, *pairs)}.values()), ask)
    test.not_modelled += [p.id for p in items.values() if not p.is_modelled and not p.no_effect]
    return test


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

    test = impact_table(items, ask)
    attached = [(proposal, redlined(name)) for name, proposal in items.items()]
    return packet(attached, ask[BODY], day, field_test_document(test) if test else None)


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
        test = impact_table(items, ask)
        impact = test.to_json() if test else {}
        return envelope(body=ask[BODY], date=day and day.isoformat(), agenda=agenda) | impact

    return as_report(lambda: document(items, ask), data)


_OPTIONS = (ITEMS, DATE, BODY, RETURNS, OFFICIAL)
COMMAND = Command(
    __doc__,
    _OPTIONS,
    run,
    outputs,
    (*DOCUMENTS, "json"),
    ("schema", "agenda"),
    is_anonymous=lambda _: True,
)
