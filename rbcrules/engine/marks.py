"""The marks that go on a figure when a prominent notice changes what it means."""

from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from typing import Protocol

from rbcrules.common.display import listed, plural
from rbcrules.engine.notices.differences import MOST_NAMED, inputs_to_give
from rbcrules.errors import Advice
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.ruleset import Ruleset

CAUTION = "*"
ESTIMATE = " est."
NOT_GIVEN = " (not given)"
RATIOS = ("rbc_ratio", "cal_ratio")
_FROM_BOTH = (*RATIOS, "level_of_action")
MARKED = ("acl", "tac", *_FROM_BOTH)


class Marked(Protocol):
    """What the marks of a result are worked from."""

    @property
    def rules(self) -> Ruleset: ...
    @property
    def reference(self) -> Ruleset: ...
    @property
    def prominent(self) -> Iterable[tuple[str, tuple[str, ...]]]: ...
    @property
    def estimated(self) -> Collection[str]: ...


def mark_for(code: str) -> str:
    """The mark that a prominent notice of this code puts on figures."""
    return ESTIMATE if code in ("unreconciled", "estimated") else CAUTION


def marks_of(*results: Marked) -> dict[str, str]:
    """The mark, or nothing, for each of `MARKED`, and for any other cell that is an estimate.

    A change takes the marks of both its results.
    """
    marked: dict[str, dict[str, None]] = {ESTIMATE: {}, CAUTION: {}}
    for result in results:
        marked[ESTIMATE] |= dict.fromkeys(result.estimated)
        for code, cells in result.prominent:
            if code != "estimated" or not result.estimated:
                marked[mark_for(code)] |= dict.fromkeys(_qualified(result.rules, code, cells))
    return {
        id_: "".join(mark for mark, ids in marked.items() if id_ in ids)
        for id_ in (*MARKED, *marked[ESTIMATE])
    }


def marks_to_json(marks: Mapping[str, str], shown: Collection[str] | None = None) -> dict[str, str]:
    """The marks of the figures that have one, and that are among any `shown`."""
    return {id_: m.strip() for id_, m in marks.items() if m and (shown is None or id_ in shown)}


def key_to_marks(results: Iterable[Marked]) -> list[str]:
    """A sentence for each mark that these results have, naming the notices behind it."""
    found = {
        (code, cells, result.rules, result.reference): None
        for result in results
        for code, cells in result.prominent
    }
    codes = list(dict.fromkeys(code for code, *_ in found))
    masked = ((cells, rules, other) for code, cells, rules, other in found if code == "masked")
    wanted = [id_ for masking in masked for id_ in inputs_to_give(*masking)]
    lines = []
    if "unreconciled" in codes:
        lines.append("est. An estimate: the calculated ACL is not the one that was filed.")
    elif "estimated" in codes:
        lines.append("est. An estimate: it rests on inputs that the file does not give.")
    if cautions := [code for code in codes if mark_for(code) == CAUTION]:
        words = f"* Read with the {listed(cautions)} {plural('notice', len(cautions))}."
        lines.append(Advice(words, "read-with"))
    if wanted:
        names = listed(list(dict.fromkeys(wanted)), MOST_NAMED)
        lines[-1] += f" An entered amount hides a change: give its detail, including {names}."
    return lines


@lru_cache(maxsize=256)
def _qualified(rules: Ruleset, code: str, cells: tuple[str, ...]) -> tuple[str, ...]:
    """The figures that a notice's cells feed. One that names none is taken to be about the ACL."""
    if code == "unreconciled":
        return ("acl", *RATIOS)
    if code == "estimated":
        return tuple(graph_of(rules).fed_by(frozenset(cells)))
    if code == "trend-test":
        return ("level_of_action",)
    graph = graph_of(rules)
    fed = [id_ for id_ in ("acl", "tac") if not graph.all_beneath(id_).isdisjoint(cells)]
    return (*(fed or ["acl"]), *_FROM_BOTH)


def marks_in_words(marks: Mapping[str, str], shown: Collection[str] = MARKED) -> str:
    """The marks of the cells `shown`, for a CSV or a frame: `acl est.; rbc_ratio est.`"""
    return "; ".join(id_ + mark for id_, mark in marks.items() if mark and id_ in shown)
