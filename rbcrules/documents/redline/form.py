"""The fields of the NAIC's RBC proposal form, filled in as far as a proposal's record goes."""

import datetime
import re
from collections.abc import Iterable, Sequence

from attrs import evolve

from rbcrules.catalog import shipped
from rbcrules.common.display import dates_in_words
from rbcrules.documents.blocks import Column, Row, Section, Span, Table, Text, plain
from rbcrules.documents.figure_tables import paragraph
from rbcrules.documents.redline.page import MarkedHalf
from rbcrules.rules.changes.diff import Diff
from rbcrules.rules.model.history import Event
from rbcrules.rules.model.proposal import Proposal

TITLE = "RBC Proposal Form"
TO_FILL_IN = "__________"
GROUPS = (
    "Capital Adequacy (E) Task Force",
    "Health RBC (E) Working Group",
    "Life RBC (E) Working Group",
    "P/C RBC (E) Working Group",
    "RBC Investment Risk & Evaluation (E) Working Group",
    "Catastrophe Risk (E) Subgroup",
    "Economic Scenarios (E/A) Subgroup",
    "Longevity Risk (A/E) Subgroup",
    "Variable Annuities Capital & Reserve (E/A) Subgroup",
)
_CONTACT = {
    "contact": "Contact person",
    "telephone": "Telephone",
    "email": "Email address",
}
_SPONSOR = {"name": "Name", "title": "Title", "affiliation": "Affiliation", "address": "Address"}
_BODIES = ("Task Force", "Working Group", "Subgroup")
_OTHER = {"deferred": "Deferred", "referred": "Referred to another NAIC group"}
_NO_CALCULATION = {"line", "number", "column", "column number", "source", "entry", "check"}
_ABOUT = (
    "Prepared with rbcrules after the Capital Adequacy (E) Task Force's form; this is not the "
    "NAIC's own copy. What is not known is left empty."
)
_OUR_WORDS = " The description, reason and comments are rbcrules' summary, not the sponsor's words."


def materials_changed(diff: Diff, halves: Sequence[MarkedHalf]) -> list[str]:
    """Which of the blanks, the instructions and the formula differ between the two sides."""
    found = ["blanks" if half.is_blank else "instructions" for half in halves if half.is_changed]
    kinds = {change.kind for change in diff if change.classification != "editorial"}
    return found + ["formula"] * bool(kinds - _NO_CALCULATION)


def proposal_form(
    proposal: Proposal | None, pages: str, changed: Sequence[str], as_of: datetime.date | None
) -> Section:
    """`changed` are the materials to tick if the proposal names none. With no proposal, only they
    and the pages are filled in.
    """
    form = dict(proposal.form.items()) if proposal else {}
    events = proposal.events_by(as_of) if proposal else []
    # A form states facts, so what we only inferred is left to be filled in.
    events = [e for e in events if e.evidence.grade not in _doubted(proposal) and not e.of]
    submitted = next((event for event in events if event.kind == "submitted"), None)
    materials = (proposal and proposal.materials) or changed
    rows = [
        *_fields(
            ("Addressed to", _groups(form.get("group") or (submitted.body if submitted else ""))),
            ("Date", dates_in_words(form.get("date") or (submitted.when if submitted else ""))),
            *((label, form.get(key, "")) for key, label in _CONTACT.items()),
            ("On behalf of", proposal.sponsor if proposal else ""),
            *((label, form.get(key, "")) for key, label in _SPONSOR.items()),
        ),
        Row((plain("Forms and instructions to be changed"),), "heading"),
        *_fields(
            (
                "Life/Fraternal",
                "    ".join(
                    _box(name.capitalize(), ticked=name in materials)
                    for name in ("blanks", "instructions", "formula")
                ),
            ),
            ("Pages", pages),
        ),
        Row((plain("Description, and reason or justification"),), "heading"),
        *_fields(
            ("Description", proposal.description if proposal else ""),
            ("Reason", form.get("reason", "")),
        ),
        Row((plain("For NAIC use only"),), "heading"),
        *_fields(
            ("Agenda item", proposal.id if proposal and proposal.numbered else ""),
            ("Year", str((proposal and proposal.year) or "")),
            ("Adopted", _by_body(e for e in events if e.kind == "adopted")),
            ("Exposed", _by_body(e for e in events if e.kind.endswith("exposed"))),
            ("Rejected", _by_body(e for e in events if e.kind == "rejected")),
            ("Other", _boxes({name: _of(events, kind) for kind, name in _OTHER.items()})),
            ("Staff comments", form.get("staff_comments", "")),
        ),
    ]
    table = Table((Column(width=1), Column(width=4.5)), tuple(rows), "form")
    about = _ABOUT + _OUR_WORDS * bool(proposal and shipped.is_shipped(proposal))
    return Section(plain(TITLE), (paragraph(about, "note"), table), "form")


def in_front(forms: Sequence[Section], cover: Section) -> list[Section]:
    """Each form has a page to itself."""
    return [evolve(section, new_page=at > 0) for at, section in enumerate([*forms, cover])]


def running_header(attachment: str, draft_date: str, *, to_fill_in: bool) -> str:
    """What heads every page. What is not known is left out, or with `to_fill_in` left empty."""
    blank = TO_FILL_IN if to_fill_in else ""
    number = re.sub(r"(?i)^attachment\b\s*", "", attachment.strip()) or blank
    parts = {"Attachment": number, "Draft date:": dates_in_words(draft_date) or blank}
    return "  ·  ".join(f"{label} {value}" for label, value in parts.items() if value)


def _doubted(proposal: Proposal | None) -> tuple[str, ...]:
    """A user's own events are graded assumed unless the file says otherwise."""
    return ("inferred", "assumed") if proposal and proposal.evidence.grade != "assumed" else ()


def _fields(*fields: tuple[str, str]) -> list[Row]:
    """A ticked box is in bold, as its cross is easily missed in print."""

    def text(value: str) -> Text:
        pieces = filter(None, re.split("(☒.*?(?= {4}|$))", value))
        return tuple(Span(piece, strong=piece.startswith("☒")) for piece in pieces)

    return [Row((plain(label), text(value))) for label, value in fields]


def _box(label: str, *, ticked: bool) -> str:
    return f"{'☒' if ticked else '☐'}\u00a0{label}"


def _groups(addressed: str) -> str:
    def key(name: str) -> list[str]:
        short = re.sub(r"\(.*?\)|\band\b", "", name.casefold().replace("risk-based capital", "rbc"))
        return re.findall(r"\w+", short)

    is_listed = not addressed or any(key(group) == key(addressed) for group in GROUPS)
    groups = GROUPS if is_listed else (*GROUPS, addressed)
    return "    ".join(
        _box(group.replace(" ", "\u00a0") if group in GROUPS else group, ticked=is_addressed)
        for group in groups
        for is_addressed in [key(group) == key(addressed)]
    )


def _of(events: Sequence[Event], kind: str) -> list[Event]:
    return [event for event in events if event.kind == kind]


def _by_body(events: Iterable[Event]) -> str:
    """An adoption with no body named is the Task Force's."""
    named = [
        (e, "task force" if e.is_final_adoption and not e.body else e.body.casefold())
        for e in events
    ]
    return _boxes({body: [e for e, name in named if body.casefold() in name] for body in _BODIES})


def _boxes(events: dict[str, list[Event]]) -> str:
    def told(event: Event) -> str:
        due = f", comments due {event.comments_due}" if event.comments_due else ""
        return dates_in_words(f"{event.date or TO_FILL_IN}{due}")

    boxes = [
        _box(f"{label}: {'; '.join(map(told, found))}" if found else label, ticked=bool(found))
        for label, found in events.items()
    ]
    return "    ".join(boxes)
