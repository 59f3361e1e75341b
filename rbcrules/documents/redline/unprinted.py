"""Changes to calculations that neither a blank nor its instructions print.

Those in a user's proposal are its author's, and are tracked in a section of their own. Those in a
shipped proposal are only how we model it, and are told in notes.
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from rbcrules.documents.blocks import Row, Section, Table, plain
from rbcrules.documents.figure_tables import paragraph
from rbcrules.documents.pages.items import KeyedRow, KeyedTable
from rbcrules.documents.pages.layout import unprinted_rows
from rbcrules.documents.pages.unprinted import HEADS
from rbcrules.documents.redline.marking import mark_items
from rbcrules.documents.text_tables import columns_of
from rbcrules.rules.model.ruleset import PART_KINDS, Ruleset
from rbcrules.rules.patching.bridge import Stage

TITLE = "Changes to calculations that no page prints"
_PRINTED_KINDS = ("column", "line", "footnote", "paragraph", "reading")


def workings(rules: Ruleset, page: str) -> dict[str, KeyedRow]:
    """The page's unprinted inputs, formulas and factors, without its checks."""
    rows = unprinted_rows(rules, page)
    return {key: row for key, row in rows.items() if row.cells["kind"] != "Check"}


def edited(old: Ruleset, new: Ruleset, page: str) -> list[str]:
    """The keys of the workings that were edited, and do not just cite something renumbered."""
    before, after = workings(old, page), workings(new, page)
    return [
        key
        for key, row in (after | before).items()
        if _cells(before, key) != _cells(after, key)
        and _stated(old, page, row.id) != _stated(new, page, row.id)
    ]


def _cells(rows: dict[str, KeyedRow], key: str) -> dict[str, str]:
    return rows[key].cells if key in rows else {}


def _stated(rules: Ruleset, page: str, id_: str) -> list[object]:
    """The parts with this id, whatever their citations."""
    if page not in rules.pages:
        return []
    held = (rules.pages[page].parts_of(kind) for kind in PART_KINDS if kind not in _PRINTED_KINDS)
    return [parts[id_]._replace(evidence=None) for parts in held if id_ in parts]


def edited_by(authors: Collection[str], stages: Sequence[Stage], page: str) -> set[str]:
    """The keys of the workings that these authors edited."""
    return {
        key
        for before, after in pairwise(stages)
        if any(name in authors for name in after.author.split(", "))
        for key in edited(before.rules, after.rules, page)
    }


def tracked_section(
    users: Collection[str], stages: Sequence[Stage], pages: Sequence[str]
) -> Iterator[Section]:
    """The section for the users' own proposals, if they have anything for it."""
    rows: list[Row] = []
    for page in pages:
        if not (keys := edited_by(users, stages, page)):
            continue
        versions = (workings(stage.rules, page).items() for stage in stages)
        tables = [KeyedTable(HEADS, {k: row for k, row in v if k in keys}) for v in versions]
        ((_, table),) = mark_items([{"": t} for t in tables], [s.author for s in stages[1:]])
        assert isinstance(table, Table)
        rows += [Row((plain(page),), "heading"), *table.rows]
    if rows:
        columns = columns_of({head.text: head.width for head in HEADS.values()})
        lead = paragraph("The blanks rest on these amounts and formulas, but do not show them.")
        yield Section(plain(TITLE), (lead, Table(columns, tuple(rows))), "unprinted")
