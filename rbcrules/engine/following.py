"""Where an input that is a share of other cells goes in the order of working."""

from collections.abc import Collection, Iterable, Mapping

from rbcrules.inputs.company.settled import Following
from rbcrules.rules.model.graph import Graph


def can_follow(graph: Graph, cells: Collection[str], followers: Collection[str]) -> bool:
    """Whether the rules have these cells, and can work them before any input that follows."""
    if not graph.index.cells.keys() >= set(cells):
        return False
    later = {*followers, *graph.index.taxes}
    return all(graph.all_beneath(cell).isdisjoint(later) for cell in cells)


def following_under(graph: Graph, following: Mapping[str, Following]) -> dict[str, Following]:
    """Those that these rules can work. Any other input keeps the amount that it has."""
    return {
        id_: each
        for id_, each in following.items()
        if id_ in graph.index.cells and can_follow(graph, each.weights, following)
    }


def followed_first(
    graph: Graph, plan: Iterable[str], following: Mapping[str, Following]
) -> Iterable[str]:
    """The plan, with the cells that are followed, and all that they need, brought to the front."""
    if not following:
        return plan
    first = set().union(
        *(graph.all_beneath(c) for each in following.values() for c in each.weights)
    )
    return sorted(plan, key=lambda id_: id_ not in first)


def fed_by(graph: Graph, moved: Iterable[str], following: Mapping[str, Following]) -> list[str]:
    """The cells to work again when these have moved, with the inputs that follow any of them."""
    again = graph.fed_by(frozenset(moved))
    if led := [id_ for id_, each in following.items() if not each.weights.keys().isdisjoint(again)]:
        return graph.fed_by(frozenset([*again, *led]))
    return again
