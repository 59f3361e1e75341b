"""Estimated inputs that depend on other cells: shares of them, and parts of a given line."""

from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache

from rbcrules.engine.batch import Batch
from rbcrules.inputs.company.settled import Following
from rbcrules.rules.formula.arithmetic import Value
from rbcrules.rules.model.fingerprint import differs
from rbcrules.rules.model.graph import Graph, graph_of, reach
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.ruleset import Ruleset

# Each input that follows, with the cells that it follows.
_Followed = tuple[tuple[str, tuple[str, ...]], ...]


def can_follow(graph: Graph, follower: str, followed: Mapping[str, Collection[str]]) -> bool:
    """Whether the rules have the cells that an input follows, and can work them before it.

    `followed` has those cells for every input that follows any.
    """
    if not graph.index.cells.keys() >= set(followed[follower]):
        return False
    needed = _needed_by(graph, follower, followed)
    return follower not in needed and needed.isdisjoint(graph.index.taxes)


def _needed_by(graph: Graph, follower: str, followed: Mapping[str, Collection[str]]) -> set[str]:
    """The cells that must be worked before an input that follows some."""

    def beneath(id_: str) -> set[str]:
        cells = (cell for cell in followed[id_] if cell in graph.index.cells)
        return set().union(*map(graph.all_beneath, cells))

    followers = reach([follower], lambda id_: followed.keys() & beneath(id_))
    return set().union(*map(beneath, followers))


def following_under(graph: Graph, batch: Batch) -> dict[str, Following]:
    """Those that these rules can work. Any other input keeps the amount that it has.

    A `multiple` is kept only where what is followed rests on amounts that the filing year lacks.
    """
    if not batch.following:
        return {}
    new = batch.amounts.keys() - index_of(batch.filing_rules).cells.keys()
    found = {}
    for id_ in _workable(graph, _as_key(batch.following)):
        each = batch.following[id_]
        is_kept = each.multiple and any(new & graph.all_beneath(cell) for cell in each.weights)
        found[id_] = each if is_kept else each._replace(multiple="")
    return found


def _as_key(following: Mapping[str, Following]) -> _Followed:
    return tuple((id_, tuple(each.weights)) for id_, each in following.items())


@lru_cache(maxsize=32)
def _workable(graph: Graph, followed: _Followed) -> list[str]:
    cells = dict(followed)
    return [id_ for id_ in cells if id_ in graph.index.cells and can_follow(graph, id_, cells)]


def multiple_of(each: Following, batch: Batch) -> Value:
    """What the move of an input that follows is multiplied by."""
    return batch.amounts.get(each.multiple, batch.memos.get(each.multiple, 1.0))


def followed_first(
    graph: Graph, plan: Iterable[str], following: Mapping[str, Following]
) -> Iterable[str]:
    """The plan, with the cells that are followed, and all that they need, brought to the front."""
    if not following:
        return plan
    places = _places(graph, _as_key(following))
    return sorted(plan, key=lambda id_: places.get(id_, len(following)))


@lru_cache(maxsize=32)
def _places(graph: Graph, followed: _Followed) -> dict[str, int]:
    """Each cell's turn. An input that follows another such input needs more, so it comes later."""
    needs = sorted((_needed_by(graph, id_, dict(followed)) for id_, _ in followed), key=len)
    return {id_: turn for turn, cells in reversed(list(enumerate(needs))) for id_ in cells}


def fed_by(graph: Graph, moved: Iterable[str], following: Mapping[str, Following]) -> list[str]:
    """The cells to work again when these have moved, with the inputs that follow any of them."""
    again = graph.fed_by(frozenset(moved))
    found = set(again)
    led = {id_ for id_, each in following.items() if not found.isdisjoint(each.weights)}
    return again if led <= found else fed_by(graph, found | led, following)


def parts_under(rules: Ruleset, batch: Batch) -> dict[str, str]:
    """The estimated parts of given lines that these rules charge anew, each with its line."""
    return {
        part: line
        for part, line in batch.parts.items()
        if _is_charged_anew((part, line), rules, batch.filing_rules)
    }


@lru_cache(maxsize=256)
def _is_charged_anew(inputs: tuple[str, ...], rules: Ruleset, filing_rules: Ruleset) -> bool:
    graph = graph_of(rules)
    if rules == filing_rules or not graph.index.cells.keys() >= set(inputs):
        return False
    charges = (id_ for id_ in graph.fed_by(frozenset(inputs)) if {*inputs} & {*graph.cites[id_]})
    return any(differs(id_, rules, filing_rules) for id_ in charges)


def with_parts_moved(
    amounts: dict[str, Value], batch: Batch, parts: Collection[str]
) -> dict[str, Value]:
    """The amounts, with each of `parts` taken off its line. Any other part is left in its line."""
    for part, line in batch.parts.items():
        if part in amounts and part in parts and line in amounts:
            most = batch.arithmetic.maximum(amounts[line], 0.0)
            amounts[part] = batch.arithmetic.round(batch.arithmetic.minimum(amounts[part], most))
            amounts[line] = amounts[line] - amounts[part]
        else:
            amounts.pop(part, None)
    return amounts
