"""Which pages a change reaches, in the words that the form, the cover and the summary share."""

from collections.abc import Iterator
from typing import NamedTuple

from rbcrules.common.display import listed
from rbcrules.documents.redline.page import is_marked
from rbcrules.documents.redline.stages import is_users
from rbcrules.rules.changes.diff import Change, Diff
from rbcrules.rules.changes.snapshot import snapshot
from rbcrules.rules.formula.parser import parse
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.proposal import Proposal
from rbcrules.rules.patching.bridge import moves

ONLY_CALCULATED = "On {}, the calculation changes, but nothing that is printed"


class BorrowedFactor(NamedTuple):
    """A factor that a page takes from another, and calculates with but does not print."""

    page: str
    name: str
    old: str
    new: str


def pages_changed(proposal: Proposal | None, diff: Diff | None) -> str:
    """With the `diff` that it alone makes, the pages that only follow are named apart."""
    if not diff:
        return listed(proposal.pages if proposal else ())
    edited = pages_named_by(proposal, diff)
    apart = edited | assumed_pages(diff)
    following = [p for p in diff.pages if p not in apart and is_marked(p, diff.old, diff.new)]
    named = "; as a result, also ".join(filter(None, [listed(sorted(edited)), listed(following)]))
    unseen = [page for page in only_calculated(diff) if page not in edited]
    return f"{named}. {ONLY_CALCULATED.format(listed(unseen))}." if unseen else named


def assumed_pages(diff: Diff) -> set[str]:
    """The pages that no shipped proposal edits, and that change only on lines that we assumed."""
    if any(is_users(move.step) for move in moves(diff.old, diff.new)):
        return set()

    def is_ours(change: Change) -> bool:
        line = change.consequential and diff.new.pages[change.page].lines.get(change.id)
        return bool(line and line.evidence.grade == "assumed")

    return {*diff.pages} - {change.page for change in diff if not is_ours(change)}


def pages_named_by(proposal: Proposal | None, diff: Diff) -> set[str]:
    """Those that it edits, and any other on its record that does not merely follow."""
    edited = {change.page for change in diff if not change.consequential}
    return edited | {
        page for page in (proposal.pages if proposal else ()) if page not in diff.pages
    }


def only_calculated(diff: Diff) -> list[str]:
    """The pages whose calculation changes, though nothing on them can be marked."""
    pages = {c.page for c in diff if c.classification != "editorial" or c.kind == "lookup"}
    return sorted(page for page in pages if not is_marked(page, diff.old, diff.new))


def borrowed_factors(diff: Diff) -> Iterator[BorrowedFactor]:
    """Each that changes because the other page's does."""
    old, new = index_of(diff.old), index_of(diff.new)
    for change in _following_lookups(diff):
        lookup = diff.new.pages[change.page].lookups[change.id]
        for key, id_ in lookup.entries.items():
            if id_ in new.factors and id_ in old.factors and new.owners[id_].id != change.page:
                was, now = old.factors[id_].value, new.factors[id_].value
                if was != now:
                    name = f"{lookup.caption} ({key.replace('_', ' ')})"
                    yield BorrowedFactor(change.page, name, was, now)


def how_borrowed(diff: Diff, page: str) -> str:
    """What the page makes of its borrowed factors, since its charge need not move as they do."""
    rules = diff.new.pages[page]
    lookups = {change.id for change in _following_lookups(diff) if change.page == page}
    formulas = [p.formula for kind in ("cell", "field") for p in rules.parts_of(kind).values()]
    called = {
        name
        for formula in formulas
        if any(id_ in formula for id_ in lookups)
        for name in parse(formula).names("call")
    }
    facts = snapshot(diff.new, page)
    uses = [f"{facts[f'function {id_}'].summary}." for id_ in rules.functions if id_ in called]
    lead = f"{page} calculates with factors of other pages, which it does not print."
    return " ".join([lead, *uses])


def _following_lookups(diff: Diff) -> list[Change]:
    return [change for change in diff if change.kind == "lookup" and change.consequential]
