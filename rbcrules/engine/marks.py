"""The marks that go on a figure when a prominent notice changes what it means."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import TYPE_CHECKING

from rbcrules.common.display import listed, plural
from rbcrules.engine.masks import pick
from rbcrules.engine.notices.differences import MOST_NAMED, inputs_to_give
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.notice import has_notice, is_prominent
from rbcrules.rules.model.ruleset import Ruleset

if TYPE_CHECKING:
    from rbcrules.engine.result import Result

CAUTION = "*"
ESTIMATE = " est."
NOT_GIVEN = " (not given)"
RATIOS = ("rbc_ratio", "cal_ratio")
_FROM_BOTH = (*RATIOS, "level_of_action")
MARKED = ("acl", "tac", *_FROM_BOTH)


def prominent_in(result: Result) -> Iterator[tuple[str, tuple[str, ...]]]:
    """The code and cells of each prominent notice, which is quicker than wording them."""
    for batch in result.outcome.prominent:
        if items := batch.items.true_of(result.row):
            yield batch.code, batch.cells or tuple(items)
    for notice in filter(is_prominent, (*result.company.notices, *result.rules.notices)):
        yield notice.code, notice.cells


def mark_for(code: str) -> str:
    """The mark that a prominent notice of this code puts on figures."""
    return ESTIMATE if code == "unreconciled" else CAUTION


def marks_of(*results: Result) -> dict[str, str]:
    """The mark, or nothing, for each of `MARKED`. A change takes those of both its results."""
    marked: dict[str, set[str]] = {ESTIMATE: set(), CAUTION: set()}
    for result in results:
        for code, cells in result.prominent:
            marked[mark_for(code)].update(_qualified(result.rules, code, cells))
    return {id_: "".join(mark for mark, ids in marked.items() if id_ in ids) for id_ in MARKED}


def not_given(result: Result, cells: Iterable[str]) -> list[str]:
    """Those that are zero because an annual statement has nothing for them, nor has its user."""
    if not has_notice(result.company.notices, "not-in-statement"):
        return []
    has_data = result.outcome.run.has_data_for
    return [id_ for id_ in cells if result[id_] == 0 and not pick(has_data(id_), result.row)]


def marks_to_json(marks: Mapping[str, str]) -> dict[str, str]:
    """Only the figures that have one."""
    return {id_: mark.strip() for id_, mark in marks.items() if mark}


def key_to_marks(results: Iterable[Result]) -> list[str]:
    """A sentence for each mark that these results have, naming the notices behind it."""
    found = {
        (code, cells, result.rules, result.outcome.reference): None
        for result in results
        for code, cells in result.prominent
    }
    codes = list(dict.fromkeys(code for code, *_ in found))
    masked = ((cells, rules, other) for code, cells, rules, other in found if code == "masked")
    wanted = [id_ for masking in masked for id_ in inputs_to_give(*masking)]
    lines = []
    if any(mark_for(code) == ESTIMATE for code in codes):
        lines.append("est. An estimate: the calculated ACL is not the one that was filed.")
    if cautions := [code for code in codes if mark_for(code) == CAUTION]:
        lines.append(f"* Read with the {listed(cautions)} {plural('notice', len(cautions))}.")
    if wanted:
        names = listed(list(dict.fromkeys(wanted)), MOST_NAMED)
        lines[-1] += f" An entered amount hides a change: give its detail, including {names}."
    return lines


@lru_cache(maxsize=256)
def _qualified(rules: Ruleset, code: str, cells: tuple[str, ...]) -> tuple[str, ...]:
    """The figures that a notice's cells feed. One that names none is taken to be about the ACL."""
    if code == "unreconciled":
        return ("acl", *RATIOS)
    if code == "trend-test":
        return ("level_of_action",)
    graph = graph_of(rules)
    fed = [id_ for id_ in ("acl", "tac") if not graph.all_beneath(id_).isdisjoint(cells)]
    return (*(fed or ["acl"]), *_FROM_BOTH)


def marks_in_words(marks: Mapping[str, str]) -> str:
    """For a CSV or a frame, whose numbers cannot carry their marks: `acl est.; rbc_ratio est.`"""
    return "; ".join(id_ + mark for id_, mark in marks.items() if mark)
