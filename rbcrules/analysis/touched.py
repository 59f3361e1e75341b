"""The amounts that a proposal says it touches, where it has no edits to show them."""

from collections.abc import Iterator

from rbcrules.analysis.relations import diff_of
from rbcrules.errors import Advice, Fault, RuleError, suggest
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.printed import label_of
from rbcrules.rules.model.proposal import Proposal
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.rules.model.toml_text import Lines


def touched_lines(proposal: Proposal) -> dict[str, str]:
    """By id, the caption and line of each cell that it `touches`, in the rules it is written for.

    Raises `RuleError` unless they are amounts of those rules that can be added up.
    """
    if not proposal.touches:
        return {}
    rules = diff_of(proposal).old
    place = f"{Lines(proposal.text, proposal.path).place('', 0, 'touches')}, touches"
    if faults := [Fault(place, *problem) for problem in _problems(proposal.touches, rules)]:
        raise RuleError(*faults)
    return {id_: label_of(rules, id_) for id_ in proposal.touches}


def _problems(ids: tuple[str, ...], rules: Ruleset) -> Iterator[tuple[str, str]]:
    """The cause and remedy of each fault in the list."""
    graph = graph_of(rules)
    cells = graph.index.cells
    for at, id_ in enumerate(ids):
        if id_ not in cells:
            otherwise = Advice("`rbcrules new --page`", "starter") + " lists a page's ids."
            yield f"the {rules.year} rules have no cell {id_}", suggest(id_, cells, otherwise)
        elif cells[id_].unit != "dollars":
            yield f"{id_} is not an amount in dollars", "Name the amount that is charged."
        elif id_ in ids[:at]:
            yield f"{id_} is listed twice", "Remove one."
        elif parts := [other for other in ids if other != id_ and other in graph.all_beneath(id_)]:
            yield f"{id_} already includes {parts[0]}", "Name the total or its parts, not both."
