"""What an alternative does to a company's lines, and across many companies."""

from typing import NamedTuple

from rbcrules.analysis.comparison import Alternative
from rbcrules.catalog.shipped import tracked_between
from rbcrules.common.grid import Figure, Range
from rbcrules.engine.marks import RATIOS
from rbcrules.engine.result import Result
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.ruleset import Ruleset

STANDING = ("tac", *RATIOS, "level_of_action")
_GAPS = ("missing-input", "masked")


class MovedLine(NamedTuple):
    """A printed cell, and the rules to find its line in: the alternative's, unless it is gone."""

    cell: str
    rules: Ruleset


def relative(before: float | None, after: float | None) -> float | None:
    """The change as a share of what there was."""
    return (after - before) / abs(before) if before and after is not None else None


def relative_change(other: Alternative) -> float | None:
    return relative(other.base.acl, other.acl)


def relative_figure(other: Alternative) -> Figure:
    """The change in ACL as a share of the base's, with its mark and range."""
    change, acl = other.change_figure("acl"), abs(other.base.acl)
    found = Range(*(end / acl for end in change.range)) if change.range and acl else None
    return change._replace(value=relative_change(other), unit="share", range=found)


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


def new_gaps(after: Result, before: Result) -> list[tuple[str, tuple[str, ...]]]:
    """The code and cells of each notice that the file cannot show how the rules differ."""
    new = (found for found in after.prominent if found not in before.prominent)
    return sorted((found for found in new if found[0] in _GAPS), key=lambda f: _GAPS.index(f[0]))


def is_unknown(after: Result, before: Result) -> bool:
    """Whether nothing moves only because the file lacks what would show a change."""
    if after.acl != before.acl or after["tac"] != before["tac"]:
        return False
    is_blank = isinstance(after, Alternative) and blank_lines_changed(after)
    return bool(new_gaps(after, before) or is_blank) and not after.change_from(before, "acl").width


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
    # A proposal that checks for a line itself knows when a blank there is none.
    checks = (c for id_, c in new.index.checks.items() if id_ not in old.index.checks)
    asked = {cell for c in checks if c.code == "missing-input" for cell in new.cites[c.id]}
    lines = [id_ for id_ in lines if asked.isdisjoint(new.cites[id_])]
    is_given = any(other.has_data(id_) for id_ in lines)
    is_hidden = any(other[id_] is None for id_ in lines)
    return [] if is_given or is_hidden else lines
