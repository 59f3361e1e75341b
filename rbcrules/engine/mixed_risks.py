"""The ACL of a company whose risks are partly those of one result and partly those of another."""

from collections.abc import Sequence
from itertools import combinations

from rbcrules.engine.result import Result
from rbcrules.engine.run import Run
from rbcrules.rules.formula.arithmetic import Value


def acl_of_mixes(
    before: Result, after: Result, risks: Sequence[str], samples: int = 0
) -> dict[frozenset[int], Value]:
    """The ACL of `before` with each subset of the `risks`, by place, as they are in `after`.

    Both are of one company each, under the same rules. With `samples`, each ACL is an array over
    that many samples of their estimates.
    """
    run = before.outcome.run
    if samples and before.estimated:
        run = before.outcome.run_of_samples(["acl", *risks], most=samples)
    elif samples:
        run = Run(run.batch.in_arrays(), run.rules, run.filing_year, run.prefer)
    moves = [first_samples(after, id_, samples) - run.values[id_] for id_ in risks]
    places = range(len(risks))
    subsets = (subset for size in range(len(risks) + 1) for subset in combinations(places, size))
    return {
        frozenset(subset): run.varied(added={risks[at]: moves[at] for at in subset}).values["acl"]
        if subset
        else run.values["acl"]
        for subset in subsets
    }


def first_samples(result: Result, cell: str, count: int) -> Value:
    """A cell in the first `count` samples of the estimates. With none, its one value."""
    if not count or not result.estimated:
        return result.outcome.run.values[cell]
    samples = result.samples_of(cell)
    return samples[:count] if getattr(samples, "ndim", 0) else samples


def samples_shared(*results: Result) -> int:
    """The number of samples that each of these has, leaving aside those with no estimates."""
    settled = (result.company.settled for result in results if result.estimated)
    return min((len(each.positions) for each in settled if each), default=0)
