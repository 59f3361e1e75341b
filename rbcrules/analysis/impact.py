"""What an alternative does to a company's lines, and across many companies."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

from rbcrules.analysis.comparison import Alternative
from rbcrules.engine.marks import RATIOS
from rbcrules.engine.masks import pick
from rbcrules.engine.result import Outcome, Result
from rbcrules.rules.changes.diff import tracked_between
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.notice import Notice, Severity, by_severity
from rbcrules.rules.model.ruleset import Ruleset

STANDING = ("tac", *RATIOS, "level_of_action")


class MovedLine(NamedTuple):
    """A printed cell, and the rules to find its line in: the alternative's, unless it is gone."""

    cell: str
    rules: Ruleset


class NoticeCount(NamedTuple):
    """How many companies have a notice of one code. `kind` is its code and severity, unworded."""

    companies: int
    first: Result
    kind: Notice

    @property
    def notice(self) -> Notice:
        """That of the first company, whose other notices are left unworded."""
        first, code = self.first, self.kind.code
        worded = (each.notice(first.row) for each in first.outcome.notices if each.code == code)
        own = (notice for notice in first.company.notices if notice.code == code)
        return min(filter(None, [*worded, *own]), key=by_severity)


def relative(before: float | None, after: float | None) -> float | None:
    """The change as a share of what there was."""
    return (after - before) / abs(before) if before and after is not None else None


def relative_change(other: Alternative) -> float | None:
    return relative(other.base.acl, other.acl)


def not_modelled_between(other: Alternative) -> list[str]:
    """The proposals that set it apart from its base, and whose effect is not in the figures."""
    tracked = tracked_between(other.base.rules, other.rules, None)
    return [proposal.id for proposal in tracked if not proposal.no_effect]


def moved_lines(other: Alternative) -> list[MovedLine]:
    """Those whose value differs, and those with an amount that only one ruleset has."""
    base, moved = other.base, {}
    for result in (other, base):
        index = index_of(result.rules)
        for cell, spot in index.printed:
            is_shared = cell in base and cell in other
            differs = base[cell] != other[cell] if is_shared else bool(result[cell])
            if differs and cell not in moved and spot == index.spot(cell):
                moved[cell] = spot.page.id, MovedLine(cell, result.rules)
    return [line for _, line in sorted(moved.values(), key=lambda found: found[0])]


def count_notices(results: Sequence[Result]) -> dict[str, NoticeCount]:
    """By code, most urgent first. It reads a group's masks, and words no notice."""
    groups: dict[Outcome, list[Result]] = defaultdict(list)
    for result in results:
        groups[result.outcome].append(result)
    having: dict[Notice, list[Result]] = defaultdict(list)
    for outcome, members in groups.items():
        for finding in outcome.notices:
            mask = finding.items.any_of(finding.items)
            flags = [mask] * len(members) if isinstance(mask, bool) else mask[_rows(members)]
            having[_kind(finding.code, finding.severity)] += compress(members, flags)
    for result in results:
        for notice in result.company.notices:
            having[_kind(notice.code, notice.severity)].append(result)
    by_code: dict[str, tuple[Notice, list[Result]]] = {}
    for kind in sorted(filter(having.get, having), key=by_severity):
        by_code.setdefault(kind.code, (kind, []))[1].extend(having[kind])
    return {
        code: NoticeCount(len(set(map(id, found))), found[0], kind)
        for code, (kind, found) in by_code.items()
    }


def _kind(code: str, severity: Severity | None) -> Notice:
    """Notices are equal by code and message, so the message tells severities apart."""
    return Notice(code, severity or "", severity)


def _rows(results: Sequence[Result]) -> list[int]:
    return [result.row for result in results]


def blank_lines_changed(other: Alternative) -> list[str]:
    """Where the ACL does not move, the cells with a changed factor, if all of them are blank."""
    if other.change_in("acl"):
        return []
    old, new = graph_of(other.base.rules), graph_of(other.rules)
    before, after = ({**graph.factors, **graph.tiers} for graph in (old, new))
    changed = {id_ for id_, value in after.items() if before.get(id_, value) != value}
    worked = (id_ for id_ in new.order if id_ in new.feeds_acl and id_ in new.formulas)
    cells = [id_ for id_ in worked if not changed.isdisjoint(new.factors_in(id_))]
    # A sum over a schedule looks up many factors, so its having rows says nothing of this one.
    lines = [id_ for id_ in cells if id_ not in new.sums] or cells
    is_given = any(pick(other.outcome.run.has_data_for(id_), other.row) for id_ in lines)
    is_hidden = any(other[id_] is None for id_ in lines)
    return [] if is_given or is_hidden else lines
