"""A meeting's materials: an agenda, then each proposal's form and redline as an attachment."""

import datetime
from collections.abc import Iterator, Sequence

from attrs import evolve

from rbcrules.analysis.register_dates import open_exposure
from rbcrules.catalog.merging import TASK_FORCE, body_key
from rbcrules.common.display import dates_in_words
from rbcrules.documents.blocks import (
    Column,
    Document,
    Paragraph,
    Row,
    Section,
    Span,
    Table,
    Text,
    plain,
)
from rbcrules.documents.figure_tables import paragraph, section
from rbcrules.documents.redline.form import TITLE, running_header
from rbcrules.rules.model.proposal import Proposal

Day = datetime.date | None
_COLUMNS = (Column(plain("Item"), 0.6), Column(plain("Business"), 7), Column(plain("Papers"), 1.6))
_INFERRED = "The action on each item follows from its record. The chair may decide otherwise."


def eve_of(day: Day) -> Day:
    """The day by which events count for a meeting's papers, which are written before it."""
    return day and max(day, datetime.date(1900, 1, 2)) - datetime.timedelta(days=1)


def packet(
    items: Sequence[tuple[Proposal, Document]], body: str, day: Day, impact: Document | None = None
) -> Document:
    """One document from each proposal and its redline, for a meeting of `body` on `day`.

    A table of their `impact` is the last attachment.
    """
    rows = [_item(number, proposal, body, day) for number, (proposal, _) in enumerate(items, 1)]
    attached = [part for number, item in enumerate(items, 1) for part in _attachment(number, *item)]
    if impact:
        number = len(items) + 1
        business = plain("Discuss the Impact of the Proposals", strong=True)
        rows.append(Row((plain(f"{number}."), business, _papers(number))))
        attached.append(_impact(number, impact))
    for words in ("Discuss Any Other Matters", "Adjournment"):
        rows.append(Row((plain(f"{len(rows) + 1}."), plain(words), ())))
    agenda = section("Agenda", [Table(_COLUMNS, tuple(rows)), paragraph(_INFERRED, "note")])
    when = f" of {day:%A}, {dates_in_words(str(day))}" if day else ""
    return Document(
        body,
        (agenda, *attached),
        f"Materials for the meeting{when}",
        "Not an NAIC publication. Prepared with rbcrules.",
        is_redline=True,
        authors=tuple(dict(pair for _, redline in items for pair in redline.authors).items()),
    )


def action_due(proposal: Proposal, body: str, day: Day) -> str:
    """The words that open a proposal's item on the agenda of `body`."""
    status, exposure = proposal.status(eve_of(day)).name, open_exposure(proposal, eve_of(day))
    if status in ("draft", "discussed", "submitted"):
        return "Consider Exposure of"
    if exposure:
        is_open = exposure.comments_due and exposure.comments_due >= (day or datetime.date.today())
        return "Discuss" if is_open else "Consider Adoption of"
    if status == "passed":
        votes = [event for event in proposal.events_by(eve_of(day)) if event.kind == "adopted"]
        is_above = "subgroup" in votes[-1].body.casefold() and "subgroup" not in body.casefold()
        if is_above or body_key(body) == TASK_FORCE:
            return "Consider Adoption of"
    return "Discuss"


def _item(number: int, proposal: Proposal, body: str, day: Day) -> Row:
    name = f"Proposal {proposal.id} ({proposal.title})" if proposal.numbered else proposal.in_words
    events = [event for event in proposal.events_by(eve_of(day)) if event.kind != "scheduled"]
    latest = open_exposure(proposal, eve_of(day)) or next(reversed(events), None)
    business = [Span(f"{action_due(proposal, body, day)} {name}", strong=True)]
    business += [Span(dates_in_words(f"\n{latest}."))] if latest else []
    return Row((plain(f"{number}."), tuple(business), _papers(number)))


def _papers(number: int) -> Text:
    return (Span(f"Attachment {number}", link=f"#attachment-{number}"),)


def _impact(number: int, exhibit: Document) -> Section:
    blocks = (block for part in exhibit.sections for block in part.blocks)
    return Section(
        plain(f"Attachment {number}: {exhibit.title}"),
        (paragraph(f"{exhibit.subtitle}.", "note"), *blocks),
        f"attachment-{number}",
        new_page=True,
        header=running_header(str(number), "", to_fill_in=False),
    )


def _attachment(number: int, proposal: Proposal, redline: Document) -> Iterator[Section]:
    """A redline's sections under one page head, the first of them renamed as the attachment."""
    head = running_header(str(number), proposal.form.get("draft_date", ""), to_fill_in=False)
    head += f"  ·  {proposal.in_words[:1].upper()}{proposal.in_words[1:]}"
    form, *rest = redline.sections
    about = Span(f". {redline.subtitle.rstrip('.')}. {redline.footer}")
    opening = Paragraph((Span(TITLE, strong=True), about), "note")
    yield evolve(
        form,
        title=plain(f"Attachment {number}: {redline.title}"),
        blocks=(opening, *form.blocks),
        anchor=f"attachment-{number}",
        new_page=True,
        header=head,
    )
    yield from (evolve(part, anchor=f"{part.anchor}-{number}", header=head) for part in rest)
