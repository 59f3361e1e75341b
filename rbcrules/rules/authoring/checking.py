"""Tries a proposal under every choice of its options, and gathers what follows from it."""

import datetime
import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from rbcrules.analysis.relations import Conflict, conflicts_of, diff_of, may_meet
from rbcrules.analysis.touched import touched_lines
from rbcrules.catalog import shipped
from rbcrules.errors import Fault, FileLine, RbcError, RuleError, suggest
from rbcrules.rules.changes.diff import CLASSIFICATIONS, Change, Diff
from rbcrules.rules.model import limits
from rbcrules.rules.model.fingerprint import fingerprints_of
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.proposal import Proposal, folded
from rbcrules.rules.model.ruleset import Ruleset, option_terms
from rbcrules.rules.model.toml_text import Lines
from rbcrules.rules.patching.lint import blamed, lint, uncharged

MOST_COMBINATIONS = 64


class CheckResult(NamedTuple):
    """What holds of a valid proposal, under any of the `trials` of its options.

    `moves` are the headline results whose calculation it changes.
    """

    proposal: Proposal
    base: Ruleset
    trials: list[dict[str, str]]
    classification: str
    pages: list[str]
    moves: list[str]
    consequential: list[Change]
    conflicts: list[Conflict]
    cautions: list[Fault]


def check_proposal(name: str, as_of: datetime.date | None = None) -> CheckResult:
    """Raises `RuleError` with every fault found, each placed on a line of the file."""
    proposal = shipped.find_proposal(name)
    lines = Lines(proposal.text, name)
    trials, diffs = trials_of(proposal), []
    if len(trials) * len(proposal.edits) > limits.EDITS_TRIED:
        cause = f"trying each of its choices would take more than {limits.EDITS_TRIED:,} edits"
        raise RuleError(Fault(lines.place(), cause, "Split it into several proposals."))
    failed: dict[Fault, list[dict[str, str]]] = {}
    for options in trials:
        try:
            diffs.append(diff_of(proposal, options, as_of))
        except RbcError as error:
            for fault in error.faults:
                failed.setdefault(_placed(fault, lines), []).append(options)
    if failed:
        raise RuleError(*(_qualified(fault, under, trials) for fault, under in failed.items()))
    touched_lines(proposal)
    edits = proposal.edits
    if credits := [each for diff in diffs for each in uncharged(graph_of(diff.new)) if edits]:
        faults = (Fault((blamed([c.id], [edits]) or edits[0]).place, *c[2:]) for c in credits)
        raise RuleError(*dict.fromkeys(faults))
    changes = list(dict.fromkeys(change for diff in diffs for change in diff))
    doubts = [doubt for diff in diffs if edits for doubt in lint(diff.old, diff.new, edits)]
    remedy = "It is checked against that version."
    earlier = [
        Fault(lines.place("", 0, "base"), notice.message, remedy)
        for notice in diffs[0].new.notices
        if notice.code == "earlier-version"
    ]
    return CheckResult(
        proposal,
        diffs[0].old,
        trials,
        max((diff.classification for diff in diffs), key=CLASSIFICATIONS.index),
        sorted({change.page for change in changes}),
        [id_ for id_ in diffs[0].old.formula.essential_cells if any(_moves(id_, d) for d in diffs)],
        [change for change in changes if change.consequential],
        _conflicts(proposal, diffs[0], as_of),
        list(dict.fromkeys([*doubts, *_stray_names(proposal, diffs, lines), *earlier])),
    )


def combinations_of(proposal: Proposal) -> int:
    return math.prod(len(option.choices) or 1 for option in proposal.options.values())


def trials_of(proposal: Proposal) -> list[dict[str, str]]:
    """Every combination of choices, the usual one first; or, of too many, each choice once."""
    choices = {name: option.choices for name, option in proposal.options.items() if option.choices}
    settled = proposal.settle(proposal.examples)
    usual = {name: settled[name] for name in choices}
    if combinations_of(proposal) <= MOST_COMBINATIONS:
        tried = [dict(zip(choices, each, strict=True)) for each in product(*choices.values())]
    else:
        tried = [{**usual, name: choice} for name in choices for choice in choices[name]]
    return [usual, *(options for options in tried if options != usual)]


def _placed(fault: Fault, lines: Lines) -> Fault:
    """A fault in choosing the rules lies in the record, at the key that it is about."""
    if isinstance(fault.place, FileLine):
        return fault
    place = lines.place("", 0, fault.key or "base")
    return fault._replace(place=place) if fault.key else fault.within(place)


def _qualified(fault: Fault, under: list[dict[str, str]], trials: list[dict[str, str]]) -> Fault:
    """Names the choices that a fault arises under, unless it arises under all."""
    if all(options in under for options in trials):
        return fault
    first = under[0]
    common = {name: value for name, value in first.items() if all(o[name] == value for o in under)}
    return fault._replace(cause=f"with {option_terms(common or first)}, {fault.cause}")


def _moves(cell: str, diff: Diff) -> bool:
    return fingerprints_of(diff.old).of(cell) != fingerprints_of(diff.new).of(cell)


def _conflicts(proposal: Proposal, diff: Diff, as_of: datetime.date | None) -> list[Conflict]:
    """Those that edit the same thing, and those that together make an unsound ruleset."""
    found = list(conflicts_of(proposal, as_of))
    settled = {*(conflict.id for conflict in found), *(step.id for step in diff.new.steps)}
    for other in shipped.register() if proposal.is_modelled else ():
        is_open = other.is_modelled and other.is_on_record(as_of) and may_meet(proposal, other)
        fault = _fault_of(other, diff.new) if is_open and other.id not in settled else None
        if fault and not _fault_of(other, diff.old):
            found.append(Conflict(other.id, f"together, {fault.cause}"))
    return found


def _fault_of(proposal: Proposal, rules: Ruleset) -> Fault | None:
    try:
        proposal.apply(rules, **proposal.examples)
    except RbcError as error:
        return error.faults[0]
    return None


def _stray_names(proposal: Proposal, diffs: list[Diff], lines: Lines) -> Iterator[Fault]:
    """A `replaces` or a carry that names nothing is not an error, but it does nothing."""
    known = [*(p.id for p in shipped.register()), *(step.id for step in diffs[0].old.steps)]
    for name in proposal.replaces[: limits.RECORDS]:
        if folded(name) not in map(folded, known):
            remedy = suggest(name, known, "It has an effect only beside a file with that id.")
            cause = f"it replaces {name}, which is neither shipped nor in its base"
            yield Fault(lines.place("", 0, "replaces"), cause, remedy)
    cells = {
        id_ for diff in diffs for rules in (diff.old, diff.new) for id_ in index_of(rules).cells
    }
    for count, carry in enumerate(proposal.carries):
        for id_ in (id_ for id_ in carry if id_ and id_ not in cells):
            cause = f"the carry names {id_}, which is a cell neither before nor after the edits"
            yield Fault(lines.place("carry", count), cause, suggest(id_, cells, "Correct it."))
