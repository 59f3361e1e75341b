"""What a company has on the lines that a proposal touches, where it has no edits to price."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from rbcrules.common import display
from rbcrules.common.grid import Figure
from rbcrules.engine.json_numbers import json_number, ranges_to_json
from rbcrules.engine.rbc_amounts import rbc_amounts
from rbcrules.engine.result import Result
from rbcrules.engine.slopes import amount_and_point
from rbcrules.rules.model.printed import label_of


class Exposure(NamedTuple):
    """`caption` names the largest line of each of `pages`. If it `is_rbc`, a point is 1% more."""

    amount: Figure
    caption: str
    acl_per_point: Figure
    pages: Sequence[str]
    is_rbc: bool

    def to_json(self) -> dict[str, Any]:
        figures = {"amount": self.amount, "acl_per_point": self.acl_per_point}
        return {
            **{name: json_number(figure.value) for name, figure in figures.items()},
            "caption": self.caption,
            "ranges": ranges_to_json({k: each.range for k, each in figures.items() if each.range}),
            "marks": {name: each.mark.strip() for name, each in figures.items() if each.mark},
        }


def exposure_of(result: Result, cells: Sequence[str]) -> Exposure | None:
    """None where the file does not show it: a total hides a line, or the lines are left blank."""
    if any(result.get(id_) is None for id_ in cells) or _are_blank(result, cells):
        return None
    amount, rise = amount_and_point(result, cells)
    held = sorted(filter(result.__getitem__, cells), key=lambda id_: -abs(result[id_] or 0))
    owners, largest = result.graph.index.owners, dict[str, str]()
    for id_ in held or cells:
        largest.setdefault(owners[id_].id, label_of(result.rules, id_))
    more = len(held or cells) - len(largest)
    caption = display.listed([*largest.values(), *[display.counted(more, "other line")][:more]])
    is_rbc = rbc_amounts(result.rules).issuperset(cells)
    return Exposure(amount, caption, rise, tuple(largest), is_rbc)


def _are_blank(result: Result, cells: Sequence[str]) -> bool:
    """Whether the file has none of these lines, or lacks some that a newer proposal has added."""
    lacking = {id_ for code, ids in result.prominent if code == "missing-input" for id_ in ids}
    return not any(map(result.has_data, cells)) or not lacking.isdisjoint(cells)
