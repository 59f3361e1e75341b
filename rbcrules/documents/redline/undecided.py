"""Lets a proposal be redlined while one of its factors is still to be decided."""

import datetime
from collections.abc import Collection
from pathlib import Path
from typing import Any

from attrs import evolve

from rbcrules.catalog import shipped
from rbcrules.catalog.selection import Rules, select_pair
from rbcrules.catalog.spec import parse_spec
from rbcrules.documents.pages.layout import printed_halves
from rbcrules.errors import SelectionError
from rbcrules.rules.model.frozen_map import FrozenMap
from rbcrules.rules.model.proposal import Proposal, options_in
from rbcrules.rules.model.ruleset import Ruleset, option_terms
from rbcrules.rules.model.wording import REFERENCE
from rbcrules.rules.patching.stack import restacked

UNDECIDED = "TBD"


def pair_to_redline(
    old: Rules | Proposal | Path,
    new: Rules | Proposal | Path | None,
    as_of: datetime.date | None = None,
) -> tuple[Ruleset, Ruleset, list[str]]:
    """As `select_pair`, and the options with no default for which an example had to stand in."""
    try:
        return *select_pair(old, new, as_of=as_of), []
    except SelectionError as refusal:
        if new is not None or isinstance(old, Ruleset | int):
            raise
        name = shipped.name_of(old) if isinstance(old, Proposal) else str(old)
        try:
            return _with_examples(name, as_of)
        except SelectionError:
            raise refusal from None


def _with_examples(name: str, as_of: datetime.date | None) -> tuple[Ruleset, Ruleset, list[str]]:
    (_, id_), *terms = parse_spec(f"+{name.strip().removeprefix('+')}").terms
    proposal = shipped.find_proposal(id_)
    given = {term.partition("=")[0].strip().lower() for _, term in terms}
    examples = {option: value for option, value in proposal.examples.items() if option not in given}
    others = {option: proposal.options[option].nearest_zero for option in examples}
    if not examples or any(others[option] == examples[option] for option in examples):
        raise SelectionError
    old, new = select_pair(name + option_terms(examples), as_of=as_of)
    other = select_pair(name + option_terms(others), as_of=as_of)[1]
    new, other = (_left_open(rules, proposal, examples) for rules in (new, other))
    if any(_printed(new, page) != _printed(other, page) for page in new.pages):
        raise SelectionError
    return old, new, list(examples)


def _left_open(rules: Ruleset, proposal: Proposal, options: Collection[str]) -> Ruleset:
    """The rules with TBD wherever the proposal's text gives a factor that these options set."""
    factors = {e.id for e in proposal.edits if set(options_in(e.settings)) & set(options)}

    def left_open(value: Any) -> Any:
        if isinstance(value, FrozenMap):
            return FrozenMap({key: left_open(item) for key, item in value.items()})
        if not isinstance(value, str):
            return value
        return REFERENCE.sub(
            lambda m: UNDECIDED if m[1] in ("factor", "percent") and m[2] in factors else m[0],
            value,
        )

    edits = tuple(edit._replace(settings=left_open(edit.settings)) for edit in proposal.edits)
    opened = evolve(proposal, edits=edits)
    steps = (s._replace(proposal=opened) if s.id == proposal.id else s for s in rules.steps)
    return restacked(rules, steps)


def _printed(rules: Ruleset, page: str) -> list[object]:
    return [half.main for half in printed_halves(rules, page)]
