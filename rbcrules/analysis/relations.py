"""How a proposal stands to the pages of the formula and to the shipped proposals."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from rbcrules.catalog import shipped
from rbcrules.catalog.business import is_open
from rbcrules.catalog.selection import written_for
from rbcrules.common.display import listed
from rbcrules.errors import Fault, SelectionError
from rbcrules.rules.changes.diff import Diff, diff_rules
from rbcrules.rules.model.proposal import Proposal, folded
from rbcrules.rules.model.ruleset import option_terms, page_key
from rbcrules.rules.patching.conflicts import are_stacked, shared_targets


class Conflict(NamedTuple):
    """A shipped proposal that cannot be layered beside another, and what both change."""

    id: str
    reason: str
    targets: tuple[str, ...] = ()


class Relations(NamedTuple):
    """`reached` are the pages whose print changes although the proposal has no edit on them."""

    diff: Diff | None
    reached: tuple[str, ...]
    conflicts: tuple[Conflict, ...]
    built_on_by: tuple[str, ...]
    related: dict[str, str]


def find_proposals(
    status: str | None, year: int | None, pages: Sequence[str], as_of: datetime.date | None
) -> list[Proposal]:
    """The shipped proposals that pass every filter given. A page may be reached, not edited.

    Besides a status, `status` may be `open`.
    """
    wanted = set(map(_page_named, pages))

    def has_status(proposal: Proposal) -> bool:
        if status == "open":
            return is_open(proposal, as_of)
        return status in (None, proposal.status(as_of).name)

    def touches(proposal: Proposal) -> bool:
        if wanted & {*proposal.pages}:
            return True
        return proposal.is_modelled and bool(wanted & {*diff_of(proposal).pages})

    return [
        proposal
        for proposal in shipped.register()
        if has_status(proposal)
        and year in (None, *proposal.years)
        and (not wanted or touches(proposal))
    ]


def _page_named(name: str) -> str:
    named = (page for proposal in shipped.register() for page in proposal.pages)
    known = {page_key(page): page for page in sorted({*named, *shipped.current().base_pages})}
    if page := known.get(page_key(name)):
        return page
    remedy = f"The pages are {', '.join(known.values())}."
    raise SelectionError(Fault("", f"the register knows no page {name}", remedy))


def relations_of(proposal: Proposal, as_of: datetime.date | None = None) -> Relations:
    """With `as_of`, the other proposals are those that had an event by then."""
    diff = diff_of(proposal) if proposal.is_modelled else None
    edited = {edit.page for edit in proposal.edits}
    return Relations(
        diff,
        tuple(page for page in (diff.pages if diff else ()) if page not in edited),
        tuple(conflicts_of(proposal, as_of)),
        tuple(
            other.id
            for other in shipped.register()
            if other.is_on_record(as_of) and folded(proposal.id) in map(folded, other.builds_on)
        ),
        _related(proposal, as_of),
    )


def _related(proposal: Proposal, as_of: datetime.date | None) -> dict[str, str]:
    """A note by id on those that it names, and the title of each that names it."""
    naming = {
        other.id: other.title
        for other in shipped.records()
        if other.is_on_record(as_of) and folded(proposal.id) in map(folded, other.related)
    }
    return {**naming, **proposal.related}


def diff_of(
    proposal: Proposal,
    options: Mapping[str, str] | None = None,
    as_of: datetime.date | None = None,
) -> Diff:
    """Against the rules it was written for. An option with no default takes its example."""
    chosen = option_terms({**proposal.examples, **(options or {})})
    return diff_rules(*written_for(shipped.name_of(proposal) + chosen, as_of=as_of))


def conflicts_of(proposal: Proposal, as_of: datetime.date | None) -> Iterator[Conflict]:
    for other in shipped.register():
        is_near = not {*proposal.pages}.isdisjoint(other.pages)
        is_rival = is_near and other.is_on_record(as_of) and may_meet(proposal, other)
        if is_rival and (targets := shared_targets(proposal.edits, other.edits)):
            yield Conflict(other.id, f"both change {listed(targets, 3)}", tuple(targets))


def may_meet(ours: Proposal, theirs: Proposal) -> bool:
    """Whether the two can be layered on one year, neither being written in view of the other."""
    ids = {folded(ours.id), folded(theirs.id)}
    return (
        len(ids) == 2
        and bool(_open_years(ours) & _open_years(theirs))
        and not ids & {folded(name) for name in (*ours.replaces, *theirs.replaces)}
        and not are_stacked(ours, theirs, shipped.register())
        and theirs not in shipped.adopted_by(ours.base_year)
        and ours not in shipped.adopted_by(theirs.base_year)
    )


def _open_years(proposal: Proposal) -> set[int]:
    """The years that it can be layered on: those it applies to, and is not already part of."""
    first = proposal.applies_from or proposal.base_year
    return {
        year
        for year in shipped.years()
        if first <= year <= (proposal.applies_until or year)
        and proposal not in shipped.adopted_by(year)
    }
