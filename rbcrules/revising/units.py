"""A redline as a run of paragraphs and rows, to hold the one that came back against ours."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import pairwise
from typing import NamedTuple

from rbcrules.common.prose import key_words, likeness, words_in
from rbcrules.documents import blocks as ours
from rbcrules.inputs.word.record import Block, Paragraph, Remark, Table, paragraphs_of

# Below this share of words in common, two texts are not taken for versions of one.
LEAST_LIKENESS = 0.3
_MOST_PAIRS_TRIED = 500_000


class Unit(NamedTuple):
    """A paragraph, which has one cell, or a row.

    One of ours has the anchor of its `section`, the number of its `block` there (the title's is
    -1), and a row's own `anchor`. One that came back has its `remarks`.
    """

    cells: tuple[str, ...]
    is_row: bool = False
    style: str = ""
    section: str = ""
    block: int = -1
    anchor: str = ""
    leads_table: bool = False
    is_struck: bool = False
    remarks: tuple[Remark, ...] = ()

    @property
    def text(self) -> str:
        return " | ".join(filter(None, self.cells))


class Pair(NamedTuple):
    """What was `sent`, and what came `back` in its place. Either may be missing."""

    sent: Unit | None
    back: Unit | None

    @property
    def is_same(self) -> bool:
        return bool(self.sent and self.back and self.sent.cells == self.back.cells)


def spaced(text: str) -> str:
    return " ".join(text.split())


def units_sent(document: ours.Document) -> list[Unit]:
    """How our redline reads with every change accepted."""

    def read(text: ours.Text) -> str:
        return spaced(ours.reading(text, "new"))

    units = [Unit((spaced(text),)) for text in (document.title, document.subtitle)]
    for section in (s for s in document.sections if s.revision != "deleted"):
        units.append(Unit((read(section.title),), section=section.anchor))
        for at, block in enumerate(section.blocks):
            if isinstance(block, ours.Chart) or block.revision == "deleted":
                continue
            if isinstance(block, ours.Paragraph):
                units.append(Unit((read(block.text),), False, block.style, section.anchor, at))
                continue
            kept = [n for n, column in enumerate(block.columns) if column.revision != "deleted"]
            heads = tuple(read(block.columns[n].heading) for n in kept)
            units.append(Unit(heads, True, "header", section.anchor, at))
            for row in (row for row in block.rows if row.revision != "deleted"):
                texts = [*map(read, row.cells), *[""] * len(block.columns)]
                cells = tuple(texts[n] for n in ([0] if row.spans else kept))
                units.append(Unit(cells, True, row.style, section.anchor, at, row.anchor))
    return _with_leads([*(unit for unit in units if any(unit.cells)), Unit((ours.CLOSING_LINE,))])


def _with_leads(units: Sequence[Unit]) -> list[Unit]:
    leads = (
        each._replace(leads_table=next_.is_row > each.is_row) for each, next_ in pairwise(units)
    )
    return [*leads, *units[-1:]]


def units_back(blocks: Sequence[Block]) -> list[Unit]:
    """The paragraphs and rows that have any words. The remarks of the rest go to a neighbour."""
    units: list[Unit] = []
    waiting: tuple[Remark, ...] = ()
    for unit in _units(blocks):
        waiting += unit.remarks
        if any(unit.cells):
            units.append(unit._replace(remarks=waiting))
            waiting = ()
    if units and waiting:
        units[-1] = units[-1]._replace(remarks=units[-1].remarks + waiting)
    return _with_leads(units)


def _units(blocks: Sequence[Block]) -> Iterator[Unit]:
    for block in blocks:
        if isinstance(block, Table):
            for row in block.rows:
                yield _unit([list(paragraphs_of(cell.blocks)) for cell in row.cells], "row")
        elif block.label == "•" or "bullet" in block.style:
            yield _unit([[block]], "bullet")
        else:
            yield _unit([[block]], block.style)


def _unit(cells: Sequence[Sequence[Paragraph]], style: str) -> Unit:
    def words(paragraph: Paragraph) -> str:
        label = "" if paragraph.label == "•" or not paragraph.text.strip() else paragraph.label
        runs = (f"[struck: {r.text}]" if r.is_struck else r.text for r in paragraph.runs)
        return f"{label} {''.join(runs)}"

    paragraphs = [paragraph for cell in cells for paragraph in cell]
    return Unit(
        tuple(spaced(" ".join(map(words, cell))) for cell in cells),
        style == "row",
        style,
        is_struck=any(run.is_struck for each in paragraphs for run in each.runs),
        remarks=tuple(remark for each in paragraphs for remark in each.remarks),
    )


def aligned(sent: Sequence[Unit], back: Sequence[Unit]) -> list[Pair]:
    """All of both in order. The same are matched first, and then the rest by shared words."""
    matcher = SequenceMatcher(None, [u[:2] for u in sent], [u[:2] for u in back], autojunk=False)
    pairs: list[Pair] = []
    for tag, i, j, k, m in matcher.get_opcodes():
        pairs += (
            map(Pair, sent[i:j], back[k:m]) if tag == "equal" else _paired(sent[i:j], back[k:m])
        )
    return pairs


def _paired(gone: Sequence[Unit], came: Sequence[Unit]) -> Iterator[Pair]:
    i = k = 0
    for j, m in (*_alike(gone, came), (len(gone), len(came))):
        if j - i == m - k == 1 and gone[i].is_row == came[k].is_row:
            yield Pair(gone[i], came[k])  # Wholly retyped, between the same neighbours.
        else:
            yield from (Pair(unit, None) for unit in gone[i:j])
            yield from (Pair(None, unit) for unit in came[k:m])
        if j < len(gone):
            yield Pair(gone[j], came[m])
        i, k = j + 1, m + 1


def _alike(gone: Sequence[Unit], came: Sequence[Unit]) -> list[tuple[int, int]]:
    """The positions of the pairs, in order, that have the most words in common between them."""
    if not 0 < len(gone) * len(came) <= _MOST_PAIRS_TRIED:
        return []
    old, new = ([key_words(unit.text) for unit in side] for side in (gone, came))
    starts = [[words_in(u.text)[:3] for u in side] for side in (gone, came)]
    best = [[0.0] * (len(new) + 1) for _ in range(len(old) + 1)]
    for i in reversed(range(len(old))):
        for k in reversed(range(len(new))):
            fit = likeness(old[i], new[k]) if gone[i].is_row == came[k].is_row else 0
            if gone[i].leads_table and came[k].leads_table:
                # A table belongs to the paragraph before it.
                is_akin = 2 * len(old[i] & new[k]) > min(len(old[i]), len(new[k]))
                fit = max(fit, LEAST_LIKENESS) + 2 * is_akin
            elif fit and not came[k].is_row and starts[0][i] == starts[1][k]:
                fit += 1  # The first part of a divided paragraph keeps its id.
            joined = fit + best[i + 1][k + 1] if fit >= LEAST_LIKENESS else 0
            best[i][k] = max(joined, best[i + 1][k], best[i][k + 1])
    found, i, k = [], 0, 0
    while i < len(old) and k < len(new):
        if best[i][k] == best[i + 1][k]:
            i += 1
        elif best[i][k] == best[i][k + 1]:
            k += 1
        else:
            found.append((i, k))
            i, k = i + 1, k + 1
    return found
