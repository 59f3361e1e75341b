"""The register of proposals, one proposal's record, and the list of rulesets."""

import datetime
from collections.abc import Sequence
from itertools import starmap

from rbcrules.analysis.register_dates import Dated, deadlines_ahead, open_exposure
from rbcrules.analysis.relations import Relations, relations_of
from rbcrules.analysis.touched import touched_lines
from rbcrules.catalog import completeness, shipped
from rbcrules.catalog.business import is_open, last_heard, why_closed
from rbcrules.common.display import listed
from rbcrules.documents.blocks import (
    Block,
    Document,
    Row,
    Section,
    Table,
    plain,
)
from rbcrules.documents.figure_tables import cited, paragraph, section
from rbcrules.documents.text_tables import columns_of, form, text_table
from rbcrules.rules.model.history import Event
from rbcrules.rules.model.proposal import Proposal
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.rules.model.sources import Citation, citation_of

Day = datetime.date | None
OUR_ID = "An id marked * is ours: we know no NAIC number for that proposal."
RECORDED = "An id marked † has events or a text from your workspace, which rbcrules does not ship."
UNDATED = "An event whose date we do not know is left out."
SKETCHES = "An illustrative proposal is a sketch by rbcrules, not any body's own proposal."
TRACKED = (
    "A tracked proposal has a record and no edits: it is not modelled, and selecting it changes "
    "no figure."
)


def register_document(proposals: Sequence[Proposal], as_of: Day = None) -> Document:
    """Open business first, and then the rest. One with no event by `as_of` is left out."""
    shown = [proposal for proposal in proposals if proposal.is_on_record(as_of)]
    live = [proposal for proposal in shown if is_open(proposal, as_of)]
    live.sort(key=lambda proposal: last_heard(proposal, as_of), reverse=True)
    parts = {
        "Open business": _register_table(live, as_of),
        "Comment deadlines ahead": _deadlines_table(deadlines_ahead(shown, as_of)),
        "Other proposals" if live else "Proposals": (
            _register_table([proposal for proposal in shown if proposal not in live], as_of)
        ),
    }
    found = {title: blocks for title, blocks in parts.items() if blocks}
    found = found or {"Proposals": [paragraph("No proposal in the register matches.")]}
    [*found.values()][-1].extend(_notes(proposals, as_of))
    sections = (*starmap(section, found.items()), completeness_section())
    return Document("Register of proposals", sections, _dated(as_of))


def news_document(news: Sequence[Dated], since: datetime.date, as_of: Day) -> Document:
    """The events since a day, latest first."""
    rows = [
        (event.when, f"{marked_id(p)}: {p.title}", _told(event), p.status(as_of).name)
        for _, p, event in news
    ]
    table = text_table({"Date": 2, "Proposal": 5, "Event": 5, "Status now": 2}, rows)
    blocks: list[Block] = [table if rows else paragraph(f"No event is known on or after {since}.")]
    blocks += [paragraph(UNDATED, "note"), *_notes([each.proposal for each in news], as_of)]
    return Document(f"Since {since}", (section("", blocks),), _dated(as_of))


def deadlines_document(deadlines: Sequence[Dated], as_of: Day) -> Document:
    blocks = _deadlines_table(deadlines) or [paragraph("No comment deadline is known to be ahead.")]
    blocks += _notes([each.proposal for each in deadlines], as_of)
    return Document("Comment deadlines", (section("", blocks),), _dated(as_of))


def _register_table(proposals: Sequence[Proposal], as_of: Day) -> list[Block]:
    """A row for each proposal, anchored by its id."""
    rows = tuple(Row(tuple(map(plain, _register_row(p, as_of))), anchor=p.id) for p in proposals)
    return [Table(columns_of({"Id": 3, "For": 1, "Status": 3, "Title": 5}), rows)] if rows else []


def _deadlines_table(deadlines: Sequence[Dated]) -> list[Block]:
    rows = [(str(day), f"{marked_id(p)}: {p.title}", event.body) for day, p, event in deadlines]
    return [text_table({"Due": 2, "Proposal": 6, "Exposed by": 4}, rows)] if rows else []


def _notes(proposals: Sequence[Proposal], as_of: Day) -> list[Block]:
    return [paragraph(note, "note") for note in register_notes(proposals, as_of)]


def _told(event: Event) -> str:
    source = " Recorded in the workspace." * event.recorded
    return f"{event.action}.{source} {event.note}".strip()


def _register_row(proposal: Proposal, as_of: Day) -> list[str]:
    standing = _standing(proposal, as_of)
    if closed := why_closed(proposal, as_of):
        standing += f"; not open: {closed}"
    elif due := comments_due(proposal, as_of):
        standing += f"; comments due {due}"
    return [marked_id(proposal), ",\n".join(map(str, proposal.years)), standing, _titled(proposal)]


def business_of(proposal: Proposal, as_of: Day) -> str:
    """Whether it is open, in words. Empty where its status already says that it is not."""
    if closed := why_closed(proposal, as_of):
        return f"Not open: {closed}"
    return "Open" if is_open(proposal, as_of) else ""


def comments_due(proposal: Proposal, as_of: Day) -> Day:
    """The deadline of its latest exposure, while no vote has followed."""
    return exposure.comments_due if (exposure := open_exposure(proposal, as_of)) else None


def completeness_section() -> Section:
    rows = [(str(year), text) for year, text in completeness.BY_YEAR.items()]
    table = text_table({"Year-end": 1, "What the register rests on": 8}, rows)
    return section("How complete it is", [table])


def register_notes(proposals: Sequence[Proposal], as_of: Day) -> list[str]:
    shown = [proposal for proposal in proposals if proposal.is_on_record(as_of)]
    undated = [p.id for p in proposals if p not in shown and p.status(as_of).undated]
    notes = {
        **dict.fromkeys(map(str, shipped.current().disagreements), True),
        shipped.NOT_A_FULL_LIST: True,
        completeness.SUMMARY: True,
        OUR_ID: any(map(_has_our_id, shown)),
        RECORDED: any(proposal.is_recorded for proposal in shown),
        SKETCHES: any(proposal.illustrative for proposal in shown),
        TRACKED: any(not proposal.is_modelled for proposal in shown),
        f"A proposal with no known event by {as_of} is left out.": len(shown) < len(proposals),
        f"Left out, though adopted on an unknown date: {listed(undated)}.": bool(undated),
    }
    return [note for note, applies in notes.items() if applies]


def record_document(proposal: Proposal, as_of: Day = None) -> Document:
    """What the NAIC's proposal form holds, with the timeline and what follows from the edits."""
    relations = relations_of(proposal, as_of)
    parts: dict[str, Sequence[Block]] = {
        "Record": _record(proposal, relations, as_of),
        "Timeline": _timeline(proposal, as_of),
        "What respondents are asked for": [
            paragraph(item, "bullet") for item in proposal.checklist
        ],
        "Lines it touches": [paragraph(ln, "bullet") for ln in touched_lines(proposal).values()],
        "Caveats": [paragraph(caveat, "bullet") for caveat in proposal.caveats],
        "Options": _options(proposal),
        "Other proposals": _neighbours(proposal, relations),
        "Citations": [cited(c.in_words, c.address, "bullet") for c in citations_of(proposal)],
    }
    sections = [section(title, blocks) for title, blocks in parts.items() if blocks]
    return Document(f"{proposal.id}: {proposal.title}", tuple(sections), _dated(as_of))


def citations_of(proposal: Proposal) -> list[Citation]:
    return [citation_of(evidence, proposal.id) for evidence in proposal.citations]


def record_notes(proposal: Proposal, as_of: Day) -> list[str]:
    is_shipped = proposal in shipped.register()
    differing = (each for each in shipped.current().disagreements if proposal.is_named(each.id))
    notes = {
        **dict.fromkeys(map(str, differing), is_shipped),
        f"This is version {proposal.version} of a text in your workspace.": bool(proposal.version),
        f"It has no known event by {as_of}: this record is drawn from later evidence.": (
            is_shipped and not proposal.is_on_record(as_of)
        ),
        SKETCHES: is_shipped and proposal.illustrative,
        "This id is ours: we know no NAIC number for it.": is_shipped and _has_our_id(proposal),
        "This file is not in the register: its record is its author's.": not is_shipped,
        TRACKED: not proposal.is_modelled,
    }
    return [note for note, applies in notes.items() if applies]


def rulesets_document(rulesets: Sequence[Ruleset], as_of: Day = None) -> Document:
    rows = [_year_row(rules, as_of) for rules in rulesets]
    blocks: list[Block] = [
        text_table({"Year": 1, "Version": 2, "Digest": 3, "Adds": 6}, rows),
        *(paragraph(note, "note") for note in (*rulesets_notes(as_of), EARLIER)),
    ]
    return Document("Rulesets", (section("Year-ends", blocks),), _dated(as_of))


def _year_row(rules: Ruleset, as_of: Day) -> tuple[str, ...]:
    version = f"{rules.year_version} in part" if rules.without else rules.version
    adds = ", ".join(
        marked_id(proposal) + ("" if proposal.is_modelled else " (tracked)")
        for proposal in added_in(rules.year, as_of)
    )
    otherwise = "the base ruleset" if rules.year == shipped.years()[0] else "nothing"
    if rules.release.name:
        adds = f"as rbcrules {rules.release.name} shipped it"
    return str(rules.year), version, rules.digest, adds or otherwise


def added_in(year: int, as_of: Day) -> list[Proposal]:
    return [proposal for proposal in shipped.adopted_by(year, as_of) if proposal.year == year]


EARLIER = "An earlier version, such as 2025.0.0, can still be selected: --all lists them."


def rulesets_notes(as_of: Day) -> list[str]:
    notes = [*map(str, shipped.current().disagreements), shipped.NOT_A_FULL_LIST, OUR_ID, TRACKED]
    notes += [RECORDED] * any(p.is_recorded for p in shipped.adopted_by(shipped.years()[-1]))
    if as_of:
        counted = shipped.adopted_by(shipped.years()[-1], as_of)
        undated = [p for p in shipped.register() if p.status(as_of).undated]
        notes.append(f"Each year holds only what had been adopted by {as_of}.")
        for verdict, ids in (
            ("counted, as their year-end had come", [p.id for p in undated if p in counted]),
            ("left out until their year-end", [p.id for p in undated if p not in counted]),
        ):
            notes += [f"Adopted on an unknown date, and {verdict}: {listed(ids)}."] if ids else []
    return notes


def _record(proposal: Proposal, relations: Relations, as_of: Day) -> list[Block]:
    edited = {edit.page for edit in proposal.edits}
    unedited = [page for page in proposal.pages if page not in {*edited, *relations.reached}]
    facts = {
        **proposal.summary(),
        "Status": _standing(proposal, as_of),
        "Business": business_of(proposal, as_of),
        "Formerly": ", ".join(proposal.former_ids),
        "Classification": relations.diff.classification if relations.diff is not None else "",
        "Comments due": str(comments_due(proposal, as_of) or ""),
        "Why it is not modelled": "" if proposal.is_modelled else proposal.why_not_modelled,
        "Pages": "",
        "Pages edited": ", ".join(sorted(edited)),
        "Pages reached without an edit": ", ".join(relations.reached),
        "Other pages it names" if edited else "Pages it names": ", ".join(unedited),
    }
    notes = [paragraph(note, "alert") for note in record_notes(proposal, as_of)]
    described = [paragraph(proposal.description)] if proposal.description else []
    return [*notes, *described, form(facts.items())]


def _timeline(proposal: Proposal, as_of: Day) -> list[Block]:
    rows = [
        (
            event.when or "unknown",
            f"{event.action}. {event.note}".strip(),
            citation_of(event.evidence, proposal.id).in_words
            + f"; also entry {event.entry} of the workspace" * (event.entry and not event.recorded),
        )
        for event in proposal.events_by(as_of)
    ]
    if not rows:
        return [paragraph("No event is known" + (f" by {as_of}." if as_of else "."))]
    return [text_table({"Date": 2, "Event": 5, "Citation (grade)": 5}, rows)]


def _options(proposal: Proposal) -> list[Block]:
    rows = [
        (name, option.caption, option.allowed, option.default or "none: give one")
        for name, option in proposal.options.items()
    ]
    headings = {"Option": 3, "What it sets": 5, "Allowed": 3, "Default": 3}
    return [text_table(headings, rows)] if rows else []


def _neighbours(proposal: Proposal, relations: Relations) -> list[Block]:
    facts = [
        ("Builds on", ", ".join(proposal.builds_on)),
        ("Built on by", ", ".join(relations.built_on_by)),
        ("Replaces", ", ".join(proposal.replaces)),
        ("Became", proposal.became),
        *(("Related", f"{id_}: {note}") for id_, note in relations.related.items()),
        *(
            ("Conflicts with", f"{conflict.id}: {conflict.reason}")
            for conflict in relations.conflicts
        ),
    ]
    if proposal.is_modelled and not relations.conflicts:
        facts.append(("Conflicts with", "no shipped proposal"))
    return [form(facts)] if any(value for _, value in facts) else []


def _standing(proposal: Proposal, as_of: Day) -> str:
    status = proposal.status(as_of)
    if proposal.is_on_record(as_of):
        return str(status)
    undated = " (adopted on an unknown date)" if status.undated else ""
    return f"no known event by {as_of}{undated}"


def marked_id(proposal: Proposal) -> str:
    """Its id, with the marks that `OUR_ID` and `RECORDED` explain."""
    return proposal.id + "*" * _has_our_id(proposal) + "†" * proposal.is_recorded


def _has_our_id(proposal: Proposal) -> bool:
    return not (proposal.numbered or proposal.version)


def _titled(proposal: Proposal) -> str:
    return proposal.title if proposal.is_modelled else f"{proposal.title} (tracked)"


def _dated(as_of: Day) -> str:
    return f"As of {as_of}" if as_of else ""
