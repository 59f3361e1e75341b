"""A company before and after a trade, a dividend, a new block or a cession."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from rbcrules.analysis.planning.applying import Applied, apply
from rbcrules.analysis.planning.changes import Changes, read_changes, with_ids
from rbcrules.analysis.planning.plan import Plan, plans, row_of
from rbcrules.common.grid import Figure, Range, Record
from rbcrules.engine.json_numbers import ranges_to_json
from rbcrules.engine.marks import marks_of
from rbcrules.engine.result import Result, json_number, resolve_cell
from rbcrules.engine.run import Prefer
from rbcrules.inputs.company.record import Company
from rbcrules.rules.model.notice import Notice
from rbcrules.rules.model.printed import label_of
from rbcrules.rules.model.ruleset import Ruleset

_FIGURES = ("acl", "tac", "level_of_action")


class WhatIf:
    """`before` and `after` are results under one ruleset. `made` lists the changes."""

    def __init__(self, before: Result, applied: Applied) -> None:
        self.before, self.rules = before, before.rules
        self.after, self.made, self._notices = applied

    @cached_property
    def change(self) -> dict[str, float]:
        """The change in every cell that is known both before and after."""
        pairs = ((id_, self.before[id_], self.after[id_]) for id_ in self.after)
        return {id_: new - old for id_, old, new in pairs if old is not None and new is not None}

    def change_figure(self, cell: str) -> Figure:
        """The change in a cell, with its unit, mark and range."""
        return self.after.change_from(self.before, cell)

    @cached_property
    def change_range(self) -> dict[str, Range] | None:
        """The range of the change in each headline figure and risk. None without estimates."""
        return self.after.change_ranges(self.before)

    @cached_property
    def marks(self) -> dict[str, str]:
        """What follows the change in each headline figure."""
        return marks_of(self.before, self.after)

    @cached_property
    def notices(self) -> list[Notice]:
        """How the changes were made. The results have the notices of `calc`."""
        if any(self.before[id_] != self.after[id_] for id_ in _FIGURES):
            return self._notices
        words = "the changes leave the ACL, capital and action level as they were."
        return [Notice("flat", words, ruleset=self.rules.spec, names_ruleset=True), *self._notices]

    def to_json(self) -> dict[str, Any]:
        return {
            "before": self.before.to_json(),
            "after": self.after.to_json(),
            "change": {id_: json_number(change) for id_, change in self.change.items()},
            "change_range": ranges_to_json(self.change_range),
            "made": [step._asdict() for step in self.made],
            "notices": [notice.to_json() for notice in self.notices],
        }

    def figure_rows(self, captions: Mapping[str, str]) -> Iterator[Record]:
        """A row for each of these cells, before and after."""
        for id_, caption in captions.items():
            figures: Record = {"before": self.before.figure(id_), "after": self.after.figure(id_)}
            figures["change"] = self.change_figure(id_)
            if id_ == "level_of_action":
                levels = {"before": self.before.action_level, "after": self.after.action_level}
                figures = {**levels, "change": None}
            yield row_of(self, {"id": id_, "caption": caption, **figures}, self.marks.get(id_, ""))

    def table_rows(self, cells: Sequence[str] = ()) -> Iterator[Record]:
        ids = (resolve_cell(cell, self.rules) for cell in cells)
        captions = {**self.rules.formula.headlines, **self.rules.formula.risk_names}
        # It is in words, which would make the columns text.
        del captions["level_of_action"]
        return self.figure_rows(captions | {id_: label_of(self.rules, id_) for id_ in ids})

    def __repr__(self) -> str:
        figures = f"{self.before.marked('acl')} to {self.after.marked('acl')}"
        return f"under {self.rules.spec}, ACL from {figures}"


def whatif_all(
    companies: Sequence[Company],
    changes: Changes,
    rulesets: Sequence[Ruleset],
    prefer: Prefer = None,
) -> list[Plan[WhatIf]]:
    """For each company, the same changes under each ruleset."""
    typed = read_changes(changes)

    def answer(results: Sequence[Result]) -> list[WhatIf]:
        found = with_ids(typed, results)
        return [WhatIf(result, apply(result, found)) for result in results]

    return plans(companies, rulesets, prefer, answer)
