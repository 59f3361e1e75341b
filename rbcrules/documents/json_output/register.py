"""The register, a record and the list of rulesets as JSON."""

from collections.abc import Sequence
from typing import Any

from rbcrules.analysis.register_dates import Dated, deadlines_ahead
from rbcrules.analysis.relations import relations_of
from rbcrules.analysis.touched import touched_lines
from rbcrules.catalog import completeness, shipped
from rbcrules.catalog.business import is_open
from rbcrules.common.envelope import envelope
from rbcrules.documents.views.proposals import (
    Day,
    added_in,
    citations_of,
    comments_due,
    record_notes,
    register_notes,
    rulesets_notes,
)
from rbcrules.rules.model.history import Event
from rbcrules.rules.model.proposal import Proposal
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.rules.model.sources import citation_of

Data = dict[str, Any]


def register_data(
    proposals: Sequence[Proposal], as_of: Day, news: Sequence[Dated] | None = None
) -> Data:
    """`news` are the events since a day, where those were asked for."""
    shown = [_entry(proposal, as_of) for proposal in proposals if proposal.is_on_record(as_of)]
    known = {
        "checked": _iso(completeness.CHECKED),
        "latest_vote": _iso(completeness.LATEST_VOTE),
        "years": [{"year": year, "rests_on": text} for year, text in completeness.BY_YEAR.items()],
    }
    deadlines = [
        {"id": p.id, "title": p.title, **_event(p, event)}
        for _, p, event in deadlines_ahead(proposals, as_of)
    ]
    content: Data = {"proposals": shown, "deadlines": deadlines, "completeness": known}
    if news is not None:
        content["changes"] = [{"id": p.id, **_event(p, event)} for _, p, event in news]
    return _dated(as_of, register_notes(proposals, as_of), **content)


def _event(proposal: Proposal, event: Event) -> Data:
    return {
        "kind": event.kind,
        "body": event.body or None,
        "date": _iso(event.date),
        "month": event.month or None,
        "comments_due": _iso(event.comments_due),
        "note": event.note,
        **citation_of(event.evidence, proposal.id)._asdict(),
        "recorded": event.recorded,
        "entry": event.entry or None,
    }


def record_data(proposal: Proposal, as_of: Day) -> Data:
    relations = relations_of(proposal, as_of)
    record = {
        **_entry(proposal, as_of),
        "sponsor": proposal.sponsor or None,
        "description": proposal.description,
        "base": proposal.base,
        "applies_from": proposal.applies_from,
        "applies_until": proposal.applies_until,
        "materials": proposal.materials,
        "classification": None if relations.diff is None else relations.diff.classification,
        "pages_reached": relations.reached,
        "events": [_event(proposal, event) for event in proposal.events_by(as_of)],
        "options": {name: option._asdict() for name, option in proposal.options.items()},
        "builds_on": proposal.builds_on,
        "built_on_by": relations.built_on_by,
        "replaces": proposal.replaces,
        "related": [{"id": id_, "note": note} for id_, note in relations.related.items()],
        "checklist": proposal.checklist,
        "caveats": proposal.caveats,
        "touches": list(touched_lines(proposal)),
        "conflicts": [conflict._asdict() for conflict in relations.conflicts],
        "citations": [citation._asdict() for citation in citations_of(proposal)],
    }
    return _dated(as_of, record_notes(proposal, as_of), proposal=record)


def rulesets_data(rulesets: Sequence[Ruleset], as_of: Day) -> Data:
    years = [
        {
            "year": rules.year,
            **rules.to_json(),
            "local": rules.is_local,
            "adds": [{"id": p.id, "modelled": p.is_modelled} for p in added_in(rules.year, as_of)],
        }
        for rules in rulesets
    ]
    return _dated(as_of, rulesets_notes(as_of), rulesets=years)


def _entry(proposal: Proposal, as_of: Day) -> Data:
    status = proposal.status(as_of)
    is_known = proposal.is_on_record(as_of) or proposal not in shipped.register()
    return {
        "id": proposal.id,
        "title": proposal.title,
        "year": proposal.year,
        "years": proposal.years,
        "status": status.name if is_known else None,
        "open": is_open(proposal, as_of),
        "became": proposal.became or None,
        "former_ids": proposal.former_ids,
        "latest_evidence": _iso(status.as_at),
        "latest_evidence_month": status.month or None,
        "passed_working_group": _iso(status.passed),
        "comments_due": _iso(comments_due(proposal, as_of)),
        "grade": proposal.evidence.grade,
        "undated_adoption": status.undated,
        "recorded": proposal.is_recorded,
        "version": proposal.version or None,
        "numbered": proposal.numbered,
        "modelled": proposal.is_modelled,
        "why_not_modelled": None if proposal.is_modelled else proposal.why_not_modelled or None,
        "pages": proposal.pages,
    }


def _dated(as_of: Day, notes: list[str], **content: Any) -> Data:
    return envelope(as_of=_iso(as_of), **content, notes=notes)


def _iso(day: Day) -> str | None:
    return day.isoformat() if day else None
