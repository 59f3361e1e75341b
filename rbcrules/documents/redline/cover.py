"""The cover of a redline: each proposal's record, and how to read what follows."""

import datetime
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial

from attrs import evolve

from rbcrules.catalog import shipped
from rbcrules.catalog.selection import LAST_BLANK_SEEN
from rbcrules.common.display import dates_in_words, listed
from rbcrules.documents.blocks import Block, Note, Paragraph, Section, plain
from rbcrules.documents.figure_tables import paragraph
from rbcrules.documents.pages.layout import wording_statement
from rbcrules.documents.redline.notes import grade_note
from rbcrules.documents.redline.reach import pages_changed
from rbcrules.documents.redline.stages import is_users
from rbcrules.documents.text_tables import form, text_table
from rbcrules.rules.changes.diff import Diff
from rbcrules.rules.model.history import DECISIONS, Event
from rbcrules.rules.model.notice import Notice, is_prominent
from rbcrules.rules.model.proposal import Proposal
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.rules.model.sources import citation_of
from rbcrules.rules.model.titles import option_in_words
from rbcrules.rules.patching.bridge import Move, moves

Day = datetime.date | None
ILLUSTRATION = (
    "Illustration only. This is a sketch by rbcrules: no regulator, company or committee has "
    "proposed it in this form."
)
NOT_MODELLED = "Tracked, not modelled: this redline does not show what {} changes."
NO_EDITS = "This proposal has no edits yet, so nothing is marked."
ASSUMED_KEY = (
    "A change that the summary lists as assumed is not the sponsor's: rbcrules made it to fill a "
    "gap in the source. It is labelled as assumed, or tracked in the name “rbcrules (assumed)”."
)
_ON_THE_FORM = (
    *("NAIC number", "On behalf of", "For year-end"),
    *("Material changed", "Pages", "Description"),
)


def proposals_in(diff: Diff) -> list[Proposal]:
    """Those whose changes are shown, or failing any, those that have no edits."""
    return [move.step.proposal for move in moves(diff.old, diff.new)] or _without_edits(diff)


def _without_edits(diff: Diff) -> list[Proposal]:
    """The tracked proposals that only one side has, and any of the user's that has no edits yet."""
    begun = [p for p in diff.new.unmodelled if p.id not in diff.old.tracked]
    return [*diff.tracked, *(p for p in begun if not shipped.is_shipped(p))]


def heading_of(proposal: Proposal) -> str:
    return f"{proposal.title} ({proposal.id})" if proposal.numbered else proposal.title


def cover(
    diff: Diff,
    as_of: Day,
    *,
    undecided: Collection[str],
    keys: Sequence[str],
    has_notes: bool,
    has_form: bool,
    official: str = "",
) -> Section:
    """`undecided` are the options that were given no value. `keys` explain the marks used.

    What a proposal form in front has said is not said again.
    """
    old, new = diff.old, diff.new
    made, tracked = moves(old, new), _without_edits(diff)
    count = len(made) or len(tracked)
    blocks: list[Block] = []
    record = partial(_record, as_of=as_of, headed=count > 1, said=_ON_THE_FORM * has_form)
    for move in made:
        proposal = move.step.proposal
        pages = pages_changed(proposal, diff if count == 1 else None)
        facts = {"In this redline": _direction(move), "Pages": pages}
        facts |= dict(_options(move, undecided))
        is_graded = has_notes and bool(proposal.path) and not is_users(move.step)
        blocks += record(proposal, facts, graded=is_graded)
    if made and tracked:
        blocks += _tracked_list(tracked, as_of)
    for proposal in () if made else tracked:
        facts = {"Pages": listed(proposal.pages)}
        blocks += record(proposal, facts, graded=has_notes and proposal in diff.tracked)
    whose = wording_statement(old, new, official=official)
    statement = paragraph(f"This is not an NAIC publication. {whose}")
    alerts = [notice.message for notice in _prominent(old, new)]
    cautions = (each for each in _cautions(old, new, is_bare=not count) if each not in alerts)
    blocks = [*(paragraph(alert, "alert") for alert in alerts), *blocks, statement]
    blocks += [paragraph(note, "note") for note in (*keys, *cautions)]
    proposed = count - sum(bool(move.corrected) for move in made)
    title = {0: "About this redline", 1: "Proposal"}.get(proposed, "Proposals")
    return Section(plain(title), tuple(blocks), "cover")


def _prominent(old: Ruleset, new: Ruleset) -> list[Notice]:
    """Those that a proposal's own record on the cover does not already give."""
    notices = filter(is_prominent, dict.fromkeys((*new.notices, *old.notices)))
    return [notice for notice in notices if notice.code not in ("illustrative", "not-modelled")]


def _cautions(old: Ruleset, new: Ruleset, *, is_bare: bool) -> Iterator[str]:
    if any(notice.code == "coverage" for notice in new.notices):
        yield f"Lines are numbered as for {LAST_BLANK_SEEN}, the latest blanks that we have seen."
    yield from dict.fromkeys(
        notice.message
        for notice in (*new.notices, *old.notices)
        if notice.code in ("as-of", "undated", "replaced")
        or (is_bare and notice not in old.notices and notice.code != "coverage")
    )


def _direction(move: Move) -> str:
    if move.before and move.after:
        return "On both sides: only what differs between them is shown"
    return "" if move.after else "Taken out: its changes are shown undone"


def _options(move: Move, undecided: Collection[str]) -> Iterator[tuple[str, str]]:
    for name, value in move.step.options.items():
        option = move.step.proposal.options[name]
        subject, words = option_in_words(move.step, name)
        remarks = [option.caption.partition(";")[2].strip()]
        if name in undecided:
            words = "TBD"
        elif option.default is None:
            remarks.insert(0, "chosen for this redline, as the proposal leaves it open")
        elif value != option.default:
            usual = move.step._replace(
                options=move.step.proposal.settle(move.step.proposal.examples)
            )
            remarks.insert(
                0, f"chosen for this redline, in place of {option_in_words(usual, name)[1]}"
            )
        if move.before and move.before.options.get(name, value) != value:
            remarks.insert(0, f"{option_in_words(move.before, name)[1]} on the old side")
        remark = "; ".join(filter(None, remarks))
        yield subject, _capitalized(words) + (f" ({remark})" if remark else "")


def _record(
    proposal: Proposal,
    particulars: Mapping[str, str],
    *,
    as_of: Day,
    headed: bool,
    graded: bool,
    said: Collection[str],
) -> Iterator[Block]:
    if headed:
        yield paragraph(heading_of(proposal), "heading")
    if proposal.illustrative:
        yield Paragraph(plain(ILLUSTRATION, strong=True), "alert")
    is_shipped = shipped.is_shipped(proposal)
    if not proposal.is_modelled and proposal.path:
        name = proposal.id if proposal.numbered else "it"
        alert = NOT_MODELLED.format(name) if is_shipped or proposal.events else NO_EDITS
        yield Paragraph(plain(alert, strong=True), "alert")
    status = _status(proposal, as_of) if proposal.path else ""
    events = [event for event in proposal.events_by(as_of) if event.kind in DECISIONS]
    facts = [
        ("NAIC number", proposal.id if proposal.numbered else "None known" * is_shipped),
        ("On behalf of", proposal.sponsor),
        ("For year-end", str(proposal.year or "Not stated")),
        (dates_in_words(f"Status on {as_of}") if as_of else "Status", status),
        *(_event(event, as_of, is_shipped=is_shipped) for event in events),
        ("Material changed", listed(proposal.materials).capitalize()),
        *particulars.items(),
        ("Description", proposal.description),
        ("Source", _source(proposal) if is_shipped else ""),
        ("Caveats", "\n".join(f"• {caveat}" for caveat in proposal.caveats)),
    ]
    table = form(fact for fact in facts if fact[0] not in said)
    if graded:
        grades = [grade_note(proposal.evidence, proposal.id)]
        grades += [
            f"{dates_in_words(str(e))}. {grade_note(e.evidence, proposal.id)}"
            for e in events
            if e.evidence.grade != "primary"
        ]
        last = evolve(table.rows[-1], notes=(Note("\n".join(grades), heading_of(proposal)),))
        table = evolve(table, rows=(*table.rows[:-1], last))
    yield table


def _capitalized(words: str) -> str:
    """Unlike `str.capitalize`, it leaves names such as Task Force alone."""
    return words[:1].upper() + words[1:]


def _status(proposal: Proposal, as_of: Day) -> str:
    return _capitalized(dates_in_words(proposal.status(as_of).in_words("as of")))


def _source(proposal: Proposal) -> str:
    is_rebuilt = proposal.is_modelled and proposal.evidence.grade in ("secondary", "inferred")
    rebuilt = ". The changes are reconstructed by rbcrules, not taken from the proposal itself."
    source = citation_of(proposal.evidence, proposal.id)
    words = source.title + rebuilt * (is_rebuilt and not proposal.illustrative)
    return f"{words}\n{source.address or ''}".rstrip()


def dated_action(event: Event, *, graded: bool = True) -> tuple[str, str]:
    """When it was and what happened, with its grade unless it was read in a primary document."""
    grade = event.evidence.grade
    remark = f" ({grade})" if graded and grade != "primary" else ""
    return event.when or "Date unknown", event.action + remark


def _event(event: Event, as_of: Day, *, is_shipped: bool) -> tuple[str, str]:
    """With `as_of` the note is left out, as it may tell of later things."""
    date, action = map(dates_in_words, dated_action(event, graded=False))
    doubt = " (not confirmed)" * (is_shipped and event.evidence.grade in ("inferred", "assumed"))
    return date, f"{action}{doubt}. {'' if as_of else event.note}".rstrip()


def _tracked_list(proposals: Sequence[Proposal], as_of: Day) -> Iterator[Block]:
    yield paragraph("Tracked, not modelled", "heading")
    yield paragraph("This redline does not show what these proposals change.")
    widths = {"Proposal": 6, "Status": 3, "Pages": 4}
    rows = ((heading_of(p), _status(p, as_of), ", ".join(p.pages)) for p in proposals)
    yield text_table(widths, rows)
