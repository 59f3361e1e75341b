"""A short list of the changes that are marked: the sponsors', then ours, then those that follow."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from rbcrules.common.display import listed, plural
from rbcrules.documents.blocks import (
    ASSUMED,
    FOR_INFORMATION,
    Block,
    Column,
    Paragraph,
    Row,
    Table,
    Text,
    is_revised,
    plain,
    reading,
)
from rbcrules.documents.figure_tables import our_number_note, paragraph
from rbcrules.documents.official.printing import LABEL, NOTE
from rbcrules.documents.pages.layout import ENTERED
from rbcrules.documents.redline.elision import is_changed
from rbcrules.documents.redline.page import MarkedHalf
from rbcrules.documents.redline.reach import assumed_pages, borrowed_factors, how_borrowed
from rbcrules.documents.redline.stages import author_names
from rbcrules.documents.text_tables import columns_of
from rbcrules.documents.word_diff import diff_words
from rbcrules.rules.changes.diff import Diff
from rbcrules.rules.changes.factor_uses import lines_by_factor
from rbcrules.rules.model.parts import bare_number, number_order
from rbcrules.rules.patching.bridge import Move, moves
from rbcrules.rules.patching.conflicts import edits_of

LONGEST_QUOTED = 130
LONGEST_QUOTED_FROM_A_LINE = 200
_TOO_LONG = "See the marked page"
MANY_CHANGES = 60  # beyond this, fewer changes of a kind are listed one by one
MOST_FACTORS = 24  # under one heading. They are what a reader looks for first.
_RENUMBERED = "Line renumbered"
_FACTOR = "Factor changed"
_UNPRINTED = "Unprinted factor changed"
_RETITLED = "Title changed"
_FOOTNOTE_MARKS = " *†‡§"
_BLANKS = re.compile(r"_{2,}|^X\b(?= *[-.\d]|$)|=$")
_DONE = {"inserted": "added", "deleted": "removed", None: "changed"}
_FOLLOW_OURS = "One that follows from a change that we assumed is marked as assumed too."
_MOVED = (
    "A renumbered line that passes others is struck at its old place and inserted at its new one, "
    "so that rejecting the change puts it back."
)
_GROUPS = {
    "made": (),
    "informational": (
        "For information only",
        "The sponsor gives these draft instructions with the proposal, but does not propose them.",
    ),
    "assumed": (
        "Assumed by rbcrules",
        "We did not find these changes in the source. They are our reading of what it needs.",
    ),
    "following": (
        "Consequential changes",
        "No proposal edits these. They change because something that they cite does.",
    ),
}


class _Item(NamedTuple):
    """One change. With no `old` or `new`, it is only counted. `about` follows `what`."""

    authors: frozenset[str]
    what: str
    line: str = ""
    old: str = ""
    new: str = ""
    about: str = ""


def listing(halves: Sequence[MarkedHalf], diff: Diff, pages: Collection[str]) -> list[Block]:
    """A table of changes for each group that has any. `pages` are those selected."""
    edited = {(c.page, c.line) for c in diff if not c.consequential}
    following = {(c.page, c.line) for c in diff if c.consequential and c.line} - edited
    edited_pages, ours = {page for page, _ in edited}, assumed_pages(diff)
    shared = _shared_factors(diff)
    groups: dict[str, list[tuple[str, _Item]]] = defaultdict(list)
    for half in halves:
        name = (half.new.title or half.old.title).rpartition(":")[0]
        for item in _items(half):
            # A page's title heads both its instructions and its blank.
            if item.what == _RETITLED and any((name, item) in seen for seen in groups.values()):
                continue
            line = bare_number(item.line.strip("()"))
            if item.what == _FACTOR and (first := shared.get((half.page, line))):
                item = item._replace(about=f"{item.about}. It shares its factor with {first}.")
            if half.page not in edited_pages or (half.page, line) in following:
                groups["assumed" if half.page in ours else "following"].append((name, item))
                continue
            if sponsors := item.authors - {ASSUMED}:
                is_proposed = not all(each.endswith(FOR_INFORMATION) for each in sponsors)
                groups["made" if is_proposed else "informational"].append((name, item))
            if ASSUMED in item.authors:
                groups["assumed"].append((name, item))
    borrowed = [factor for factor in borrowed_factors(diff) if factor.page in pages]
    for page, name, old, new in borrowed:
        item = _Item(frozenset(), _UNPRINTED, "", old, new, f": {name}")
        groups["following"].append((f"{page} {diff.new.pages[page].title}", item))
    groups["following"].sort(key=lambda change: change[0])
    most = 2 if sum(map(len, groups.values())) > MANY_CHANGES else 12
    blocks: list[Block] = []
    for group, lead in _GROUPS.items():
        if groups[group]:
            blocks += [paragraph(lead[0], "heading"), paragraph(lead[1])] if lead else []
            blocks.append(_table(groups[group], most, diff))
    for page in dict.fromkeys(factor.page for factor in borrowed):
        blocks.append(paragraph(how_borrowed(diff, page), "note"))
    if any(ASSUMED in item.authors for _, item in groups["following"]):
        blocks.append(paragraph(_FOLLOW_OURS, "note"))
    tables = (block for half in halves for block in half.blocks if isinstance(block, Table))
    if any(row.moved for table in tables for row in table.rows):
        blocks.append(paragraph(_MOVED, "note"))
    return blocks + our_number_note(item.line for items in groups.values() for _, item in items)


def _shared_factors(diff: Diff) -> dict[tuple[str, str], str]:
    """By page and line number, the first line to print a changed factor that this one repeats."""
    shared = {}
    for change in diff:
        if change.kind == "factor" and (uses := lines_by_factor(diff.new).get(change.id)):
            (home, first), *others = uses
            for page, line in others:
                place = f"{home} " * (page != home) + f"Line ({first.printed_number})"
                shared[page, bare_number(line.number)] = place
    return shared


def shows_assumed(halves: Sequence[MarkedHalf]) -> bool:
    return any(ASSUMED in item.authors for half in halves for item in _items(half))


def is_informational(half: MarkedHalf) -> bool:
    """Whether it has changes that are given for information, and none that is proposed."""
    authors = {author for item in _items(half) for author in item.authors} - {ASSUMED}
    return bool(authors) and all(author.endswith(FOR_INFORMATION) for author in authors)


def _headed(changes: Sequence[tuple[str, _Item]], diff: Diff) -> dict[str, list[_Item]]:
    """The items under each heading: a page and, where there are several, its proposals."""
    made = moves(diff.old, diff.new)
    names = dict(author_names(made)) if len(made) > 1 or diff.old.year != diff.new.year else {}
    found = defaultdict(list)
    for page, item in changes:
        authors = {author.removesuffix(FOR_INFORMATION) for author in item.authors}
        by = [move for move in made if move.label in authors] if names else []
        if names and not by:
            # What we assumed, or nobody edited, is marked in no proposal's name.
            by = _behind(item, page.partition(" ")[0], diff, made)
        found[" · ".join([page, *(names[move.label] for move in by)])].append(item)
    return found


def _behind(item: _Item, page: str, diff: Diff, made: Sequence[Move]) -> list[Move]:
    """The proposals that edit what an item is about, or failing that its page."""
    line = bare_number((item.new if item.what == _RENUMBERED else item.line).strip("()")) or None
    on_line = [change for change in diff if (change.page, change.line) == (page, line)]
    factors = [c for c in diff if c.kind == "factor" and (c.old, c.new) == (item.old, item.new)]
    about = factors if item.what == _UNPRINTED else [c for c in on_line if c in factors] or on_line
    edited = {(change.page, change.id) for change in about}
    edits = {move.label: {(e.page, e.id) for e in edits_of(move.step)} for move in made}
    return (
        [move for move in made if edits[move.label] & edited]
        or [move for move in made if any(on == page for on, _ in edits[move.label])]
        or [move for move in made if any(move.id in diff.proposals_behind(c) for c in about)]
    )


def _table(changes: Sequence[tuple[str, _Item]], most: int, diff: Diff) -> Table:
    rows = []
    for heading, items in _headed(changes, diff).items():
        rows.append(Row((plain(heading),), "heading"))
        singles, counted = _abridged(items, most)
        rows += [Row(tuple(map(plain, (i.line, i.what + i.about, *_quoted(i))))) for i in singles]
        if counted:
            words = "; ".join(counted)
            rows.append(Row((plain(f"Also {words}" if singles else words),), "gap"))
    only_figures = all(
        item.what in (_FACTOR, _UNPRINTED) for _, item in changes if item.old or item.new
    )
    widths = (0.8, 6, 1.2, 1.2) if only_figures else (0.8, 2.5, 2.8, 3)
    heads = dict(zip(("Line", "Change", "Old", "New"), widths, strict=True))
    return Table(columns_of(heads), tuple(rows))


def _quoted(item: _Item) -> tuple[str, str]:
    """Nothing is cut short: what is too long to quote is left to its page."""
    longest = LONGEST_QUOTED_FROM_A_LINE if item.line else LONGEST_QUOTED
    if max(len(item.old), len(item.new)) <= longest:
        return item.old, item.new
    return item.old if len(item.old) <= LONGEST_QUOTED else _TOO_LONG, _TOO_LONG


def _abridged(items: Sequence[_Item], most: int) -> tuple[list[_Item], list[str]]:
    """The items to list, and counts of the rest."""
    counts = Counter(item.what for item in items if item.what != _RENUMBERED)
    limits = {_FACTOR: MOST_FACTORS}
    counted = {
        i.what for i in items if counts[i.what] > limits.get(i.what, most) or not (i.old or i.new)
    }
    singles = [item for item in items if item.what not in (*counted, _RENUMBERED)]
    told = []
    for what in (what for what in counts if what in counted):
        thing, _, done = what.lower().rpartition(" ")
        lines = list(dict.fromkeys(item.line for item in items if item.what == what and item.line))
        place = f" at {listed(lines)}" if 0 < len(lines) <= 6 else ""
        told.append(f"{counts[what]} {plural(thing, counts[what])} {done}{place}")
    return [*_renumberings([i for i in items if i.what == _RENUMBERED]), *singles], told


def _renumberings(items: Sequence[_Item]) -> Iterator[_Item]:
    """Lines that follow one another and move by the same step make one item."""
    runs: list[list[_Item]] = []
    for item in items:
        if runs and _continues(runs[-1][-1], item):
            runs[-1].append(item)
        else:
            runs.append([item])
    for first, *rest in runs:
        if not rest:
            yield first._replace(line="")
            continue
        old, new = f"{first.old} to {rest[-1].old}", f"{first.new} to {rest[-1].new}"
        yield _Item(first.authors, f"{len(rest) + 1} lines renumbered", "", old, new)


def _continues(last: _Item, item: _Item) -> bool:
    old, new = (
        number_order(after.strip("()"))[0] - number_order(before.strip("()"))[0]
        for before, after in ((last.old, item.old), (last.new, item.new))
    )
    return old == new and 0 <= old <= 1


def _authors(*parts: Paragraph | Row | Table | Column | Text) -> frozenset[str]:
    """Who brought in or took out these parts, or changed these texts."""
    marked = [each for part in parts for each in (part if isinstance(part, tuple) else [part])]
    return frozenset(name for m in marked if m.revision for name in m.author.split(", "))


def _items(half: MarkedHalf) -> Iterator[_Item]:
    heading = half.heading
    if heading.revision:
        what = f"{'Blank' if half.is_blank else 'Instructions'} {_DONE[heading.revision]}"
        authors = frozenset(heading.author.split(", "))
        yield _Item(authors, what, "", half.old.title, half.new.title)
        return
    if is_revised(heading.title):
        old, new = (side.title.rpartition(":")[0] for side in (half.old, half.new))
        yield _Item(_authors(heading.title), _RETITLED, "", old, new)
    for at, (key, block) in enumerate(zip(half.keys, half.blocks, strict=True)):
        if isinstance(block, Table):
            yield from _blank_items(block) if half.is_blank else _factor_items(block)
        elif key.partition(" ")[0] in (LABEL, NOTE):
            # One change beside the official wording, however many paragraphs tell of it.
            if key.startswith(LABEL):
                yield _Item(_authors(block), "Labelled change added")
        elif is_changed(block) and key not in half.keys[:at]:
            # One that is struck whole and inserted whole is there twice.
            done = _DONE[block.revision if half.keys.count(key) == 1 else None]
            thing = "Footnote" if half.is_blank else "Instruction paragraph"
            authors, texts = _authors(block, block.text), _sides(block.text)
            is_short = max(map(len, texts)) <= LONGEST_QUOTED
            is_quoted = is_short and len(authors) == 1 and not block.revision
            yield _Item(authors, f"{thing} {done}", "", *(texts if is_quoted else ()))


def _sides(text: Text) -> tuple[str, str]:
    return reading(text, "old").replace("\n", " "), reading(text, "new").replace("\n", " ")


def _whole(part: Row | Table | Column, thing: str, line: str, words: str) -> _Item:
    texts = (words, "") if part.revision == "deleted" else ("", words)
    return _Item(_authors(part), f"{thing} {_DONE[part.revision]}", line, *texts)


def _factor_items(table: Table) -> Iterator[_Item]:
    caption = max(_sides(table.columns[0].heading), key=len)
    if table.revision:
        yield _whole(table, "Factor table", "", caption)
    elif is_changed(table):
        rows = [[_sides(cell) for cell in row.cells] for row in table.rows]
        old, new = (
            "; ".join(
                _row_in_words([cell[side] for cell in cells])
                for row, cells in zip(table.rows, rows, strict=True)
                if is_changed(row) and row.revision != gone
            )
            for side, gone in enumerate(("inserted", "deleted"))
        )
        texts = [*(c.heading for c in table.columns), *(c for r in table.rows for c in r.cells)]
        yield _Item(_authors(*table.rows, *texts), "Factor table changed", "", old, new)


def _row_in_words(cells: Sequence[str]) -> str:
    """A row's label and factors, without the blanks and signs that the NAIC prints between them."""
    label, *factors = [words for cell in cells if (words := _BLANKS.sub("", cell).strip())] or [""]
    return f"{label}: {', '.join(factors)}"


def _blank_items(table: Table) -> Iterator[_Item]:
    for column in table.columns:
        if column.revision:
            yield _whole(column, "Column", "", "".join(_sides(column.heading)))
        elif is_revised(column.heading):
            yield _Item(_authors(column.heading), "Heading changed", "", *_sides(column.heading))
    for row in filter(is_changed, _with_moves_joined(table.rows)):
        if row.spans:
            yield _Item(_authors(row, *row.cells), f"Heading {_DONE[row.revision]}")
        elif row.revision:
            yield _whole(row, "Line", _sides(row.cells[0])[1], _sides(row.cells[1])[1])
        else:
            # A caption that changes has a row of its own.
            caption = reading(row.cells[1], "new").rstrip(_FOOTNOTE_MARKS)
            about = f" for “{caption}”" if caption and not is_revised(row.cells[1]) else ""
            for item in _line_items(row, table.columns):
                yield item if item.what == _RENUMBERED else item._replace(about=about)


def _with_moves_joined(rows: Sequence[Row]) -> Iterator[Row]:
    """The rows, with one for each line that has moved: at its new place, and marked by word."""
    struck = {row.anchor: row for row in rows if row.moved and row.revision == "deleted"}
    for row in rows:
        if not row.moved:
            yield row
        elif row.revision == "inserted":
            pairs = zip(struck[row.anchor].cells, row.cells, strict=True)
            cells = (diff_words(reading(a, "old"), reading(b, "new"), row.author) for a, b in pairs)
            yield Row(tuple(cells), row.style)


def _line_items(row: Row, columns: Sequence[Column]) -> Iterator[_Item]:
    line = reading(row.cells[0], "new")
    names = (_RENUMBERED, "Caption changed", "Source changed")
    for at, (column, cell) in enumerate(zip(columns, row.cells, strict=True)):
        if not is_revised(cell) or column.revision:
            continue
        heading, (old, new) = reading(column.heading, "new"), _sides(cell)
        if at < len(names):
            yield from _set_apart(_Item(_authors(cell), names[at], line, old, new), cell)
        elif column.align == "right":
            yield _Item(_authors(cell), _FACTOR, line, *map(_factor, (old, new)))
        elif old == ENTERED and new:
            yield _Item(_authors(cell), "Manual input removed", line)
        else:
            old, new = (f"Column {heading.split()[0]} is {_entry(mark)}" for mark in (old, new))
            yield _Item(_authors(cell), "Entry changed", line, old, new)


def _factor(printed: str) -> str:
    return "By size band" if printed.startswith("tiered") else printed or "None"


def _entry(mark: str) -> str:
    return (
        "entered by hand"
        if mark == ENTERED
        else mark.replace("from statement", "from the statement") or "empty"
    )


def _set_apart(item: _Item, cell: Text) -> list[_Item]:
    """Where a sponsor and we each changed part of a cell, the sponsor's change and then ours."""
    ours = tuple(span for span in cell if span.is_assumed)
    if _authors(ours) != {ASSUMED} or item.authors == {ASSUMED}:
        return [item]
    kept = (r.text for r in cell if r.revision != ("inserted" if r.is_assumed else "deleted"))
    between = "".join(kept)
    return [
        item._replace(authors=item.authors - {ASSUMED}, new=between),
        item._replace(authors=_authors(ours), old=between),
    ]
