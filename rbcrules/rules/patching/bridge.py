"""The way from one ruleset to another, a proposal at a time."""

from collections.abc import Sequence
from typing import NamedTuple

from attrs import evolve

from rbcrules.errors import RuleError
from rbcrules.rules.model.frozen_map import FrozenMap
from rbcrules.rules.model.parts import Evidence
from rbcrules.rules.model.proposal import Proposal
from rbcrules.rules.model.ruleset import Ruleset, Step
from rbcrules.rules.patching.stack import restacked, validated

CORRECTIONS = "rbcrules corrections"


class Move(NamedTuple):
    """A proposal that comes in, goes out, or has its options changed.

    Between two releases, our own corrections are a move too, and `corrected` is where it leads.
    """

    id: str
    before: Step | None
    after: Step | None
    corrected: Ruleset | None = None

    @property
    def step(self) -> Step:
        step = self.after or self.before
        assert step
        return step

    @property
    def label(self) -> str:
        return self.id if self.after else f"without {self.id}"


class Stage(NamedTuple):
    """The rules once `author` has made its changes."""

    author: str
    rules: Ruleset


def moves(old: Ruleset, new: Ruleset) -> list[Move]:
    """Any corrections come first. Proposals go out latest first, then come in earliest first."""
    if old.release != new.release:
        corrected = _corrected(old, new)
        corrections = (
            [Move(CORRECTIONS, None, _corrections(old, new), corrected)] if corrected != old else []
        )
        return [*corrections, *moves(corrected, new)]
    before, after = ({step.id: step for step in rules.steps} for rules in (old, new))
    leaving = [Move(id_, step, None) for id_, step in reversed(before.items()) if id_ not in after]
    return leaving + [
        Move(id_, before.get(id_), step)
        for id_, step in after.items()
        if id_ not in before or before[id_][:2] != step[:2]
    ]


def _corrected(old: Ruleset, new: Ruleset) -> Ruleset:
    """The proposals of `old`, as the release of `new` has them. Failing that, `new` itself."""
    ours = {step.id: step for step in old.steps}
    # An adopted proposal that only one release models is one of the corrections.
    steps = {
        step.id: step._replace(options=ours[step.id].options) if step.id in ours else step
        for step in new.steps
        if step.id in ours or not _is_apart(step, old)
    }
    leaving = [step for step in old.steps if _is_apart(step, new)]
    try:
        corrected = restacked(new, ({step.id: step for step in leaving} | steps).values())
        return validated(evolve(corrected, year=old.year))
    except (RuleError, KeyError):
        return new


def _is_apart(step: Step, other: Ruleset) -> bool:
    """Whether `other` would lack this step even if it came from the same release."""
    proposal = step.proposal
    return (
        step.layered or proposal.is_local or proposal.due > other.year or step.id in other.without
    )


def _corrections(old: Ruleset, new: Ruleset) -> Step:
    versions = f"from {old.year_version} to {new.year_version}"
    record = Proposal(
        id=CORRECTIONS,
        title=f"Corrections and additions by rbcrules, {versions}",
        base=str(old.year),
        year=old.year,
        evidence=Evidence("The rbcrules changelog", "primary"),
        sponsor="rbcrules, not the NAIC",
    )
    return Step(record, FrozenMap(), layered=True)


def after_moves(rules: Ruleset, made: Sequence[Move]) -> Ruleset:
    """Raises `RuleError` where these moves make no sound ruleset without the others."""
    rules = next((move.corrected for move in made if move.corrected), rules)
    steps: dict[str, Step | None] = {step.id: step for step in rules.steps}
    steps.update({move.id: move.after for move in made if not move.corrected})
    return validated(restacked(rules, filter(None, steps.values())))


def bridge(old: Ruleset, new: Ruleset) -> list[Stage]:
    """Ends at `new`. Moves that cannot be made apart share a stage."""
    every, stages, authors = moves(old, new), [], []
    for count, move in enumerate(every, 1):
        authors.append(move.label)
        try:
            rules = new if count == len(every) else after_moves(old, every[:count])
        except RuleError:
            continue
        stages.append(Stage(", ".join(authors), rules))
        authors = []
    return stages or [Stage(new.spec, new)]


def stages_of(rules: Ruleset) -> list[Stage]:
    """The base pages, with no author, and then the rules after each of this ruleset's steps."""
    authors = ["", *(step.id for step in rules.steps)]
    return [Stage(author, restacked(rules, rules.steps[:n])) for n, author in enumerate(authors)]
