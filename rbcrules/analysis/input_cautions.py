"""What to say when an input that is varied does not mean what its name suggests."""

from collections.abc import Iterator

from rbcrules.common.display import listed
from rbcrules.engine.rbc_amounts import is_mistakable, values_beneath
from rbcrules.engine.result import Result
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.printed import label_of
from rbcrules.rules.model.ruleset import Ruleset

_MOST_NAMED = 3


def unit_cautions(rules: Ruleset, cell: str) -> Iterator[tuple[str, str]]:
    """The code and words for an input that is not dollars of assets or business."""
    if graph_of(rules).index.cells[cell].unit == "thousands":
        yield "in-thousands", f"{cell} is in thousands of dollars, so 1,000 stands for a million."
    if is_mistakable(rules, cell) and not cell.endswith("_rbc"):
        values = listed(values_beneath(rules, cell), _MOST_NAMED)
        instead = (
            f"For a trade, give its statement values in the file and change those: {values}."
            if values
            else "For a trade, change it by the amount traded times its factor."
        )
        yield "rbc-amount", f"{cell} is an amount of RBC, not the amount held. {instead}"


def part_cautions(before: Result, after: Result, cell: str) -> Iterator[tuple[str, str]]:
    """The code and words for a part that has moved while its whole has not."""
    rules = before.rules
    splits = (split for step in rules.steps for split in step.proposal.splits)
    wholes = [split.total for split in splits if cell in split.into]
    wholes += graph_of(rules).part_of.get(cell, ())
    if wholes and before[cell] != after[cell] and all(before[w] == after[w] for w in wholes):
        whole = listed([label_of(rules, id_) for id_ in dict.fromkeys(wholes)])
        words = (
            f"{label_of(rules, cell)} is part of {whole}, which stays as it was. For a purchase, "
            "a sale or new business, change that too."
        )
        yield "reclassified", words
