"""What a company's estimates came to once they were sampled and tied to its filing."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple, Self

from attrs import evolve, frozen

from rbcrules.inputs.company.estimates import Estimate

State = Literal["tied", "unreachable", "untied"]


class Following(NamedTuple):
    """An amount is multiplied by the sum of some cells, each times its weight, over `basis`.

    `multiple` names a figure that multiplies how far that moves the amount.
    """

    weights: Mapping[str, float]
    basis: float
    multiple: str = ""


class LowCentralHigh(NamedTuple):
    """A central figure, between the 5th and 95th percentiles of its samples."""

    low: float
    central: float
    high: float


@frozen(eq=False)
class Settled:
    """The estimates that count, by cell id, with the amount `used` for each and its `samples`.

    `before_tie` is the filing year's ACL from the estimates alone, and `nearest` is as close as
    they can come to the filed one. It `is_strained` if that takes nearly all at one extreme. Each
    of `unknowns` has the estimates that move as one. `positions` has a column for each, from -1 to
    1, and `acl_shares` has how much of the doubt in the untied ACL each accounts for.
    """

    state: State
    estimates: Mapping[str, Estimate]
    used: Mapping[str, float]
    samples: Mapping[str, Any]
    following: Mapping[str, Following]
    before_tie: LowCentralHigh
    nearest: float
    is_strained: bool
    unknowns: Sequence[tuple[str, ...]]
    positions: Any
    acl_shares: Sequence[float]
    # For each sample, which of its subsidiaries' samples it takes.
    draws: Any

    def without(self, cell: str) -> Self:
        """The same, but for an input that has been given an amount."""
        kept = ("estimates", "used", "samples", "following")
        fewer = {n: {k: v for k, v in getattr(self, n).items() if k != cell} for n in kept}
        return evolve(self, **fewer)  # type: ignore[arg-type]

    def moved(self, cell: str, used: float, samples: Any) -> Self:
        """The same, with an input that is still an estimate, and no longer follows other cells."""
        return evolve(
            self,
            used={**self.used, cell: used},
            samples={**self.samples, cell: samples},
            following={id_: each for id_, each in self.following.items() if id_ != cell},
        )
