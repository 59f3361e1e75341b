"""Makes a new version of a proposal from its redline, edited in Word and sent back."""

import datetime
import re
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path
from typing import Any

from rbcrules.catalog.selection import select, written_for
from rbcrules.documents.blocks import Document, Paragraph, Table
from rbcrules.documents.official.printing import Overlay
from rbcrules.documents.official.record import Official
from rbcrules.documents.redline import redline
from rbcrules.documents.redline.stamp import proposal_hash, read_stamp, rules_hash
from rbcrules.documents.redline.undecided import pair_to_redline
from rbcrules.errors import Advice, DocumentError, Fault, RbcError
from rbcrules.inputs.word.record import WordFile
from rbcrules.revising.amendment import Amendment
from rbcrules.revising.edits import read_edits
from rbcrules.revising.revision import Revision
from rbcrules.revising.slots import places_of
from rbcrules.revising.source import proposal_named, starting_text
from rbcrules.revising.units import Pair, Unit, aligned, spaced, units_back, units_sent
from rbcrules.rules.model.proposal import Proposal
from rbcrules.rules.model.ruleset import Ruleset, option_terms
from rbcrules.rules.patching.stack import OPEN_QUESTIONS

_AGAIN = "Or make the redline again, and copy the edits into it."
_OFFICIAL = Advice("--official", "official")
_NOT_STAMPED = "The document does not say which version of the proposal it was made from."
# With less of our text than this, an unstamped document is not a redline of the proposal.
_LEAST_SHARE_FOUND = 0.3


def from_returned(
    name: str, document: WordFile, target: Path, official: Official | None = None, against: str = ""
) -> Revision:
    """The proposal `name` with the document's edits, to be saved as `target`.

    `official` and `against` are the wording and the old side that the redline was made with.
    """
    proposal, term, options = proposal_named(name)
    stamp = read_stamp(document.properties, document.margins)
    if stamp:
        _refuse_another(stamp, proposal, document.name, official)
        options = options or option_terms(_stated(stamp, "options", dict))
    old, new, undecided = _sides(term + options, against, stamp, official, document.name)
    back = _without_notice(units_back(document.accepted()))
    sent, pairs = min(
        (_compared(each, back) for each in _redlines(old, new, undecided, stamp, official, back)),
        key=lambda each: sum(not pair.is_same for pair in each[1]),
    )
    found = [pair.is_same for pair in pairs if pair.sent]
    if not stamp and sum(found) < _LEAST_SHARE_FOUND * len(found):
        cause = f"it is not a redline of {proposal.id} that rbcrules made"
        how = Advice("use `rbcrules new FILE.toml --from` and its name.", "read-exposure")
        remedy = "For someone else's redline, " + how
        raise DocumentError(Fault(document.name, cause, remedy))

    chosen = next((step.chosen for step in new.steps if step.id == proposal.id), {})
    base = written_for(term + option_terms(chosen))[0]
    # With an option undecided, `new` has TBD in place of its references.
    rules = select(new.spec) if undecided else new
    overlay = Overlay(official, old) if official else None
    amendment = Amendment(proposal, base, rules, chosen, overlay)
    if not stamp:
        amendment.doubt = _NOT_STAMPED
    places = places_of([pair.sent for pair in pairs if pair.sent], rules, overlay)
    notes = set(_notes_in(sent))
    read_edits(pairs, places, amendment, notes)
    for remark in (each for each in document.remarks if each.text not in notes):
        amendment.report("", remark)
    return amendment.finished(starting_text(proposal, target), Path(document.name).name)


def _stated(stamp: dict[str, Any], key: str, kind: type) -> Any:
    """A property may have been retyped, so one of another kind counts as absent."""
    return stamp[key] if isinstance(stamp.get(key), kind) else kind()


def _refuse_another(
    stamp: dict[str, Any], proposal: Proposal, name: str, official: Official | None
) -> None:
    if stamp["hashes"][0] != proposal_hash(proposal):
        other = _stated(stamp, "proposal", str)
        cause = (
            f"it was made from another version of {proposal.id}, so whatever has changed since "
            "would look undone"
        )
        if stamp["has_flags"] and other != proposal.id:
            cause = f"it is a redline of {other or 'two rulesets'}, not of {proposal.id}"
        raise DocumentError(Fault(name, cause, f"Name the file that it was made from. {_AGAIN}"))
    if stamp["has_flags"] and bool(stamp.get("official")) != bool(official):
        cause = f"it was made {'without' if official else 'with'} official wording"
        remedy = "Leave out " + _OFFICIAL if official else "Give the same file as " + _OFFICIAL
        remedy += "."
        raise DocumentError(Fault(name, cause, remedy))


def _sides(
    name: str, against: str, stamp: dict[str, Any], official: Official | None, document: str
) -> tuple[Ruleset, Ruleset, list[str]]:
    """The two rulesets that the redline was made from, and the options that it left undecided."""
    stated = _stated(stamp, "against", str)
    stated = "" if ".toml" in stated.casefold() else stated  # A document never names our files.
    as_of, version = _day(stamp, "as_of"), re.sub(r"[^\d.]", "", _stated(stamp, "version", str))
    tries: list[tuple[str, str | None]] = [(name, None)]
    if against:
        tries = [(against, name), (against, f"+{name}")]
    elif stated:
        # The year's rules may have been corrected since, and its earlier version is still there.
        pinned = version + stated[4:] if stated[4:5] != "." else stated
        tries += [(stated, f"+{name}"), (pinned, f"+{name}")]
    refusals = []
    for first, second in tries:
        try:
            old, new, undecided = pair_to_redline(first, second, as_of)
        except RbcError as error:
            refusals.append(error)
            continue
        if not stamp or stamp["hashes"][1] == rules_hash(old, new, official):
            return old, new, undecided
    if len(refusals) == len(tries):
        raise refusals[0]
    cause = f"it was made with other rules{f' ({version})' * bool(version)}, options or wording"
    remedy = (
        "Give what the redline had: any option after the proposal's name, as @name=value; its old "
        "side as "
        + Advice("--against", "against")
        + "; and its wording as "
        + _OFFICIAL
        + f". {_AGAIN}"
    )
    raise DocumentError(Fault(document, cause, remedy))


def _day(stamp: dict[str, Any], key: str) -> datetime.date | None:
    try:
        return datetime.date.fromisoformat(_stated(stamp, key, str))
    except ValueError:
        return None


def _redlines(
    old: Ruleset,
    new: Ruleset,
    undecided: list[str],
    stamp: dict[str, Any],
    official: Official | None,
    back: Sequence[Unit],
) -> Iterator[Document]:
    """The redline as it was sent, or where its flags are not known each that it may have been."""
    every = sorted({*old.pages, *new.pages})
    named = [page for page in every if page in _stated(stamp, "pages", str).split()]
    flags = [(named, bool(stamp.get("full")), bool(stamp.get("form")))]
    if not stamp.get("has_flags"):
        headed = {unit.text.partition(" ")[0] for unit in back if unit.style == "heading 1"}
        pages = [page for page in every if page in headed]
        flags = list(product([[], pages], (False, True), (False, True)))
    for pages, full, form in flags:
        yield redline(
            old,
            new,
            pages=pages,
            full=full,
            form=form,
            as_of=_day(stamp, "as_of"),
            undecided=undecided,
            official=official,
        )


def _compared(sent: Document, back: Sequence[Unit]) -> tuple[Document, list[Pair]]:
    return sent, aligned(_without_notice(units_sent(sent)), back)


def _without_notice(units: Sequence[Unit]) -> list[Unit]:
    """Questions may have been dismissed since, and the cover counts them."""
    return [u for u in units if u.remarks or not u.text.endswith(OPEN_QUESTIONS)]


def _notes_in(document: Document) -> Iterator[str]:
    """Our own comments are known by their words, as Word's privacy tools rename their author."""
    for block in (block for section in document.sections for block in section.blocks):
        parts = block.rows if isinstance(block, Table) else [block] * isinstance(block, Paragraph)
        yield from (spaced(note.text) for part in parts for note in getattr(part, "notes", ()))
