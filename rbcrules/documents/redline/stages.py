"""The stages between two rulesets, with what we assumed set apart from what each sponsor wrote."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress

from attrs import evolve

from rbcrules.catalog import shipped
from rbcrules.documents.blocks import ASSUMED, FOR_INFORMATION, jointly
from rbcrules.errors import RuleError
from rbcrules.rules.model.proposal import Edit
from rbcrules.rules.model.ruleset import Ruleset, Step
from rbcrules.rules.patching.bridge import Move, Stage, bridge, moves
from rbcrules.rules.patching.conflicts import edits_of
from rbcrules.rules.patching.stack import restacked, validated

_NOT_PRINTED = ("check", "reading")
_WORKINGS = ("cell", "field", "function", "lookup", "schedule", "tax")


def is_users(step: Step) -> bool:
    """Whether the proposal is a file of the user's, so that all of it is its author's."""
    return bool(step.proposal.path) and not shipped.is_shipped(step.proposal)


def author_names(made: Sequence[Move]) -> tuple[tuple[str, str], ...]:
    """Each move's label, and its proposal in words. Two with one title are told apart by id."""
    titles = Counter(move.step.proposal.title for move in made)

    def name(move: Move) -> str:
        proposal = move.step.proposal
        words = f"Proposal {proposal.id}" if proposal.numbered else proposal.title
        if not proposal.numbered and titles[proposal.title] > 1:
            words = f"{words} ({proposal.id})"
        return words if move.after else f"{words} (taken out)"

    names = {move.label: name(move) for move in made}
    names |= {label + FOR_INFORMATION: names[label] + FOR_INFORMATION for label in informing(made)}
    return tuple(names.items())


def informing(made: Sequence[Move]) -> list[str]:
    """The labels of the moves whose instructions are given for information, and not proposed."""
    return [move.label for move in made if move.step.proposal.informational]


def stages(old: Ruleset, new: Ruleset) -> list[Stage]:
    """Begins at `old`, with no author, and ends at `new`."""
    by_label = {move.label: move for move in moves(old, new)}
    found = [Stage("", old)]
    for stage in bridge(old, new):
        made = [by_label[label] for label in stage.author.split(", ") if label in by_label]
        found += _split(found[-1].rules, stage, made)
    return found


def _assumed(step: Step | None) -> list[Edit]:
    """An illustration is ours throughout, and says so on its cover."""
    if step is None or step.proposal.illustrative:
        return []
    edits = [e for e in edits_of(step) if e.evidence.grade == "assumed"]
    if is_users(step):
        # A user's version of a shipped proposal may keep what we assumed in it.
        original = shipped.shipped_proposal(step.id)
        edits = [e for e in edits if original and any(e[:5] == o[:5] for o in original.edits)]
    return [edit for edit in edits if edit.kind not in _NOT_PRINTED]


def _split(start: Ruleset, stage: Stage, made: Sequence[Move]) -> list[Stage]:
    if all(_assumed(move.before) == _assumed(move.after) for move in made):
        return [stage]
    move, *others = made
    if not others and move.before and move.after:
        is_all_ours = _sponsors(move.before) == _sponsors(move.after) and all(
            move.step.proposal.options[name].choices
            for name, value in move.after.options.items()
            if move.before.options[name] != value
        )
        if is_all_ours:
            return [Stage(ASSUMED, stage.rules)]
    elif not others:
        for halfway, is_ours in _halfway(stage.rules if move.after else start, move.step):
            first, second = (ASSUMED, stage.author)[:: 1 if is_ours == bool(move.after) else -1]
            return [Stage(first, halfway), Stage(second, stage.rules)]
    return [Stage(jointly([stage.author, ASSUMED]), stage.rules)]


def _sponsors(step: Step) -> list[Edit]:
    assumed = _assumed(step)
    return [e for e in edits_of(step) if e not in assumed and e.kind not in _NOT_PRINTED]


def _halfway(rules: Ruleset, step: Step) -> Iterator[tuple[Ruleset, bool]]:
    """The rules with only the sponsor's edits, then with only ours, wherever those can stand."""
    sponsors, assumed = _sponsors(step), _assumed(step)
    # The sponsor's lines may need workings that we added, which print nothing by themselves.
    needed = [e for e in assumed if e.action == "add" and e.kind in _WORKINGS]
    supported = [edit for edit in edits_of(step) if edit in sponsors or edit in needed]
    for edits, is_ours in ((sponsors, False), (supported, False), (assumed, True)):
        part = step._replace(proposal=evolve(step.proposal, edits=tuple(edits)))
        with suppress(RuleError):
            steps = [part if other.id == step.id else other for other in rules.steps]
            yield validated(restacked(rules, steps)), is_ours
