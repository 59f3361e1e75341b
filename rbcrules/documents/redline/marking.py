"""Turns the successive versions of a page's items into blocks with revisions.

Every function takes a version for each stage, and the authors who led from each to the next.
"""

from collections.abc import Iterator, Mapping, Sequence
from difflib import SequenceMatcher

from rbcrules.documents.blocks import Column, Paragraph, Revision, Row, Table, jointly, plain
from rbcrules.documents.pages.items import Items, KeyedTable, Passage
from rbcrules.documents.redline.authorship import changers, tracked_text
from rbcrules.documents.word_diff import mostly_rewritten

Marked = Paragraph | Table
# Which version is shown of something that comes or goes whole.
_SHOWN = {"deleted": 0, "inserted": -1}


def mark_items(versions: Sequence[Items], authors: Sequence[str]) -> list[tuple[str, Marked]]:
    """Each block with its item's key. A rewritten paragraph gives two blocks."""
    blocks: list[tuple[str, Marked]] = []
    order = list(_aligned(versions[0], versions[-1]))
    for at, (key, revision) in enumerate(order):
        found = [items.get(key) for items in versions]
        item = found[_SHOWN.get(revision or "", 0)]
        if isinstance(item, KeyedTable):
            grids = [each if isinstance(each, KeyedTable) else KeyedTable({}, {}) for each in found]
            blocks.append((key, _table(grids, revision, authors)))
            continue
        assert item
        texts = [each.text if isinstance(each, Passage) else "" for each in found]
        author = jointly(changers(texts, authors) or _reorderers(versions, authors))
        # A table's caption stays one paragraph, or Word would leave an empty one behind.
        is_caption = any(
            isinstance(versions[0].get(k), KeyedTable) for k, _ in order[at + 1 : at + 2]
        )
        if revision:
            blocks.append((key, Paragraph(plain(item.text), item.style, revision, author)))
        elif not is_caption and mostly_rewritten(texts[0], texts[-1]):
            blocks.append((key, Paragraph(plain(texts[0]), item.style, "deleted", author)))
            blocks.append((key, Paragraph(plain(texts[-1]), item.style, "inserted", author)))
        else:
            blocks.append((key, Paragraph(tracked_text(texts, authors), item.style)))
    return blocks


def _aligned(
    old: Mapping[str, object], new: Mapping[str, object]
) -> Iterator[tuple[str, Revision | None]]:
    """The keys of both, in order. One that moves past others goes, and comes again."""
    before, after = list(old), list(new)
    for tag, i, j, k, m in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
        yield from ((key, None if tag == "equal" else "deleted") for key in before[i:j])
        yield from ((key, "inserted") for key in after[k:m] if tag != "equal")


def _reorderers(versions: Sequence[Mapping[str, object]], authors: Sequence[str]) -> list[str]:
    lasting = set(versions[0]).intersection(*versions)
    orders = [[key for key in version if key in lasting] for version in versions]
    return changers(orders, authors) or changers(versions, authors)


def _table(grids: Sequence[KeyedTable], revision: Revision | None, authors: Sequence[str]) -> Table:
    if not revision:
        return Table(_columns(grids, authors), tuple(_rows(grids, authors)))
    shown = grids[_SHOWN[revision]]
    # Drawn as if from nothing, so that each row is in the names of those who shaped it.
    empty = KeyedTable(shown.heads, {})
    first, last = (empty, shown) if revision == "inserted" else (shown, empty)
    between = [first, *grids[1:-1], last]
    heads = [grid.heads for grid in grids]
    author = jointly(changers(heads, authors) or changers(between, authors))
    columns = tuple(Column(plain(h.text), h.width, h.align) for h in shown.heads.values())
    return Table(columns, tuple(_rows(between, authors)), revision=revision, author=author)


def _column_keys(grids: Sequence[KeyedTable]) -> list[tuple[str, Revision | None]]:
    return list(_aligned(grids[0].heads, grids[-1].heads))


def _on_its_side(texts: list[str], revision: Revision | None) -> list[str]:
    """A column that comes or goes is empty on the other side, even if it only moved."""
    if revision == "inserted":
        return ["", *texts[1:]]
    return [*texts[:-1], ""] if revision else texts


def _columns(grids: Sequence[KeyedTable], authors: Sequence[str]) -> tuple[Column, ...]:
    columns = []
    for key, revision in _column_keys(grids):
        head = grids[_SHOWN.get(revision or "", 0)].heads[key]
        texts = [grid.heads[key].text if key in grid.heads else "" for grid in grids]
        heading = tracked_text(_on_its_side(texts, revision), authors)
        author = jointly(span.author for span in heading if revision)
        columns.append(Column(heading, head.width, head.align, revision, author))
    return tuple(columns)


def _rows(grids: Sequence[KeyedTable], authors: Sequence[str]) -> Iterator[Row]:
    columns, versions = _column_keys(grids), [grid.entries for grid in grids]
    for key, revision in _aligned(versions[0], versions[-1]):
        entry = versions[_SHOWN.get(revision or "", 0)][key]
        found = [entries[key].cells if key in entries else {} for entries in versions]
        texts = [
            _on_its_side([cells.get(column, "") for cells in found], fate)
            for column, fate in columns[: 1 if entry.style in ("heading", "gap") else None]
        ]
        if revision:
            author = jointly(changers(found, authors) or _reorderers(versions, authors))
            cells = tuple(plain(text[_SHOWN[revision]]) for text in texts)
            moved = ""
            if entry.anchor and found[0] and found[-1]:
                was, now = (side["number"] for side in (found[0], found[-1]))
                moved = f"moved from {was}" if revision == "inserted" else f"moved to {now}"
            yield Row(cells, entry.style, revision, author, entry.anchor, moved=moved)
        else:
            cells = tuple(tracked_text(text, authors) for text in texts)
            yield Row(cells, entry.style, anchor=entry.anchor)
