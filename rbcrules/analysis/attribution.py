"""Shares the change in ACL between two rulesets among the proposals that make it.

The square root makes effects interact, so each proposal is given its Shapley value: its average
effect over every order in which the proposals could be applied.
"""

from collections.abc import Iterable, Mapping
from itertools import combinations
from math import factorial, floor
from typing import NamedTuple

from rbcrules.engine.engine import Filing
from rbcrules.engine.masks import pick
from rbcrules.engine.result import Result
from rbcrules.errors import RbcError
from rbcrules.rules.formula.arithmetic import Value
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.rules.patching.bridge import Move, after_moves, moves
from rbcrules.rules.patching.conflicts import are_stacked, edits_of, shared_targets

# Shapley values need a ruleset for every subset: 64 for six proposals.
MOST_FOR_SHAPLEY = 6
METHODS = {
    "shapley": "Shares are Shapley values: each proposal's effect averaged over every order.",
    "sequence": (
        f"With more than {MOST_FOR_SHAPLEY} proposals, or ones that cannot be applied apart, each "
        "share is the proposal's effect after those listed before it."
    ),
}


class Share(NamedTuple):
    """A proposal's effect on ACL `alone`, where it can be applied alone, and its `share`."""

    proposal: str
    alone: float | None
    share: float


class Attribution:
    """The ACL of every company in a filing, under each mix of the two rulesets that is needed."""

    def __init__(self, filing: Filing, first: Result, last: Result) -> None:
        """`first` and `last` are results of the filing under the two rulesets."""
        base, other, ends = first.rules, last.rules, (first.group_acl, last.group_acl)
        self.filing, self.base = filing, base
        self.groups = _grouped(moves(base, other), base, other)
        count = len(self.groups)
        self.acl: dict[frozenset[int], Value | None] = {frozenset(range(count)): ends[1]}
        self.acl[frozenset()] = ends[0]
        subsets = (subset for size in range(count) for subset in combinations(range(count), size))
        is_shapley = count <= MOST_FOR_SHAPLEY and all(self._acl(s) is not None for s in subsets)
        self.method = "shapley" if is_shapley else "sequence"

    def _acl(self, subset: Iterable[int]) -> Value | None:
        """None where those proposals make no ruleset, or none that the file calculates under."""
        if (key := frozenset(subset)) not in self.acl:
            made = [move for at in sorted(key) for move in self.groups[at]]
            try:
                run = self.filing.under(after_moves(self.base, made), ["acl"])
                self.acl[key] = run.values["acl"]
            except RbcError:
                self.acl[key] = None
        return self.acl[key]

    def shares(self, row: int) -> list[Share]:
        """In whole dollars, which add up to the change exactly."""

        def effect(subset: Iterable[int]) -> float | None:
            acl = self._acl(subset)
            return None if acl is None else pick(acl, row) - pick(self.acl[frozenset()], row)

        count = len(self.groups)
        labels = ["+".join(move.label for move in group) for group in self.groups]
        if self.method == "shapley":
            effects = {s: found for s in self.acl if (found := effect(s)) is not None}
            exact = [shapley(at, count, effects) for at in range(count)]
            alone = (effect([at]) for at in range(count))
            return list(map(Share, labels, alone, whole_dollars(exact)))
        shares, start, reached = [], 0, 0.0
        for end in range(1, count + 1):
            if (total := effect(range(end))) is not None:
                shares.append(
                    Share("+".join(labels[start:end]), effect(range(start, end)), total - reached)
                )
                start, reached = end, total
        return shares


def shapley(player: int, count: int, effects: Mapping[frozenset[int], Value]) -> Value:
    """One player's effect, averaged over every order. `effects` has that of each subset."""
    weighted = sum(
        factorial(len(subset))
        * factorial(count - len(subset) - 1)
        * (effects[subset | {player}] - effect)
        for subset, effect in effects.items()
        if player not in subset
    )
    return weighted / factorial(count)


def whole_dollars(amounts: list[float]) -> list[float]:
    """Rounds so that the total is kept: the odd dollars go to the largest remainders."""
    floors = [floor(amount) for amount in amounts]
    by_remainder = sorted(range(len(amounts)), key=lambda at: floors[at] - amounts[at])
    raised = by_remainder[: round(sum(amounts)) - sum(floors)]
    return [float(whole + (at in raised)) for at, whole in enumerate(floors)]


def _grouped(every: list[Move], *rulesets: Ruleset) -> list[list[Move]]:
    """Proposals are taken together where one builds on the other, or takes its place."""
    proposals = [step.proposal for rules in rulesets for step in rules.steps]

    def are_tied(first: Move, second: Move) -> bool:
        if first.before and first.after and second.before and second.after:
            return False
        if are_stacked(first.step.proposal, second.step.proposal, proposals):
            return True
        is_swap = (first.after is None) != (second.after is None)
        return is_swap and bool(shared_targets(edits_of(first.step), edits_of(second.step)))

    groups: list[list[Move]] = []
    for move in every:
        tied = [group for group in groups if any(are_tied(move, other) for other in group)]
        merged = [other for other in every if other is move or any(other in g for g in tied)]
        groups = [group for group in groups if group not in tied] + [merged]
    return sorted(groups, key=lambda group: every.index(group[0]))
