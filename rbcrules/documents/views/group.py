"""A company beside its subsidiaries, and the part of its change that comes from them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING, TypeVar, cast

from rbcrules.common.grid import Figure
from rbcrules.documents.blocks import Block, Paragraph, Section
from rbcrules.documents.figure_tables import paragraph, row, section, table
from rbcrules.engine.result import Result

if TYPE_CHECKING:
    from rbcrules.analysis.comparison import Alternative

Member = TypeVar("Member", bound=Result)
_INHERITED = (
    "Inherited is the part of a company's change in ACL that comes from its subsidiaries. A "
    "parent's ACL takes in theirs, so the rows do not add up."
)


def group_members(result: Member) -> Iterator[tuple[Member, Member | None]]:
    """The company and all beneath it, each once, with its parent."""
    seen: set[int] = set()
    waiting: list[tuple[Member, Member | None]] = [(result, None)]
    while waiting:
        each, parent = waiting.pop()
        if id(each.company) not in seen:
            seen.add(id(each.company))
            waiting += [(cast(Member, owned), each) for owned in reversed(each.subsidiaries)]
            yield each, parent


def group_sections(results: Sequence[Result]) -> list[Section]:
    """A section for each result that has subsidiaries."""
    if not (parents := [each for each in results if each.subsidiaries]):
        return []
    from rbcrules.analysis.comparison import Alternative

    return [
        section(
            f"The group: {each.rules.heading}",
            _changes(each) if isinstance(each, Alternative) else _standing(each),
        )
        for each in parents
    ]


def typed_rbc_noted(results: Iterable[Result]) -> list[Paragraph]:
    """That a typed subsidiary's change is left out, for a view that lists only a base's notices."""
    found = (notice for result in results for notice in result.notices_coded("subsidiary-typed"))
    return [paragraph(f"{each.code}: {each.in_words}", "alert") for each in islice(found, 1)]


def _named(result: Result, parent: Result | None, top: Result) -> str:
    return result.dated_name + (
        f"\nOwned by {parent.name}" if parent is not None and parent is not top else ""
    )


def _standing(top: Result) -> Iterator[Block]:
    rows = (
        row(_named(each, parent, top), *map(each.marked, ("acl", "tac", "rbc_ratio")))
        for each, parent in group_members(top)
    )
    yield table(("Company", "ACL", "Capital", "RBC ratio"), rows, {0: 3})
    yield paragraph("A parent's ACL takes in its subsidiaries', so the rows do not add up.", "note")


def _changes(top: Alternative) -> Iterator[Block]:
    rows = []
    for each, parent in group_members(top):
        ratio = f"{each.base.marked('rbc_ratio')} to\n{each.marked('rbc_ratio')}"
        rows.append(row(_named(each, parent, top), ratio, _in_lines(each.change_figure("acl"))))
        if each.subsidiaries:
            rows.append(row("- its own", "", _in_lines(each.own_change)))
            rows.append(row("- inherited", "", _in_lines(each.inherited_change)))
    yield table(("Company", "RBC ratio", "Change in ACL"), rows, {0: 2})
    yield paragraph(_INHERITED, "note")


def _in_lines(figure: Figure) -> str:
    return figure.in_full.replace(" (", "\n(")
