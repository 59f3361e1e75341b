"""Reads someone else's redline as rows and paragraphs, each with its old words and its new."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from rbcrules.inputs.word.record import (
    Block,
    Change,
    Paragraph,
    Remark,
    Row,
    Run,
    Table,
    paragraphs_of,
    text_of,
    without,
)
from rbcrules.rules.authoring.recognising import is_tabbed_row


class Marked(NamedTuple):
    """A paragraph, or a row with a text for each cell. Rows of one table have the same `table`.

    One that `is_recast` comes, goes or is divided, or gains or loses a cell.
    """

    old: tuple[str, ...]
    new: tuple[str, ...]
    table: int = 0
    is_recast: bool = False
    is_heading: bool = False
    is_listed: bool = False
    remarks: tuple[Remark, ...] = ()
    underlined: str = ""

    @property
    def is_changed(self) -> bool:
        return self.old != self.new or (self.is_recast and any(self.new))


def is_tracked(blocks: Sequence[Block]) -> bool:
    rows = (row for block in blocks if isinstance(block, Table) for row in block.rows)
    return any(row.change for row in rows) or any(run.change for run in _runs(blocks))


def is_struck(blocks: Sequence[Block]) -> bool:
    """Whether any text is struck through by hand, apart from what tracking has already marked."""
    return any(run.is_struck and run.text.strip() and not run.change for run in _runs(blocks))


def _runs(blocks: Sequence[Block]) -> Iterator[Run]:
    return (run for paragraph in paragraphs_of(blocks) for run in paragraph.runs)


def as_tracked(blocks: Sequence[Block]) -> tuple[Block, ...]:
    """With struck text deleted. Underlined text is new only beside it, as headings have it too."""

    def row(row: Row) -> Row:
        cells = (cell._replace(blocks=as_tracked(cell.blocks)) for cell in row.cells)
        return row._replace(cells=tuple(cells))

    return tuple(
        Table(tuple(map(row, b.rows))) if isinstance(b, Table) else b._replace(runs=_marked(b.runs))
        for b in blocks
    )


def _marked(runs: Sequence[Run]) -> tuple[Run, ...]:
    found: list[Run] = []
    for _, group in groupby(runs, lambda r: r.is_struck or r.is_underlined or r.text.isspace()):
        stretch = list(group)
        has_strike = any(run.is_struck and not run.text.isspace() for run in stretch)
        for run in stretch:
            if has_strike and not run.change and (run.is_struck or run.is_underlined):
                run = Run(run.text, Change.DELETED if run.is_struck else Change.INSERTED)
            found.append(run)
    return tuple(found)


def marked_in(blocks: Sequence[Block]) -> Iterator[Marked]:
    """Paragraphs that are set out with tabs count as the rows of a table."""
    table = 1
    for block in blocks:
        if isinstance(block, Table):
            yield from (_row(row, table + 1) for row in block.rows)
            table += 2
            continue
        sides = [_side(block, gone) for gone in (Change.INSERTED, Change.DELETED)]
        is_row = any(map(is_tabbed_row, sides))
        table += not is_row and any(side.strip() for side in sides)
        old, new = (
            tuple(" ".join(cell.split()) for cell in (side.split("\t") if is_row else [side]))
            for side in sides
        )
        is_heading = block.style.startswith(("heading", "title")) or all(
            run.is_bold for run in block.runs if run.text.strip()
        )
        yield Marked(
            old,
            new,
            table if is_row else 0,
            bool(block.change) or len(old) != len(new),
            is_heading,
            block.label == "•",
            block.remarks,
            "" if is_heading else _underlined([block]),
        )


def _side(paragraph: Paragraph, gone: Change) -> str:
    return "".join(run.text for run in paragraph.runs if not run.change & gone)


def _row(row: Row, table: int) -> Marked:
    paragraphs = list(paragraphs_of(row))
    is_recast = bool(row.change) or any(cell.change for cell in row.cells)
    is_nested = any(isinstance(block, Table) for cell in row.cells for block in cell.blocks)
    # Most rows have no change, and resolving each twice is a third of the work.
    changes = (p.change or any(run.change for run in p.runs) for p in paragraphs)
    has_changes = is_nested or any(changes)

    def side(gone: Change) -> Iterator[str]:
        for cell in row.cells:
            kept = without(cell.blocks, gone) if has_changes else cell.blocks
            yield "" if is_recast and (row.change | cell.change) & gone else text_of(kept)

    old, new = tuple(side(Change.INSERTED)), tuple(side(Change.DELETED))
    return Marked(
        old,
        new,
        table,
        is_recast,
        remarks=tuple(remark for paragraph in paragraphs for remark in paragraph.remarks),
        underlined=_underlined(paragraphs),
    )


def _underlined(paragraphs: Sequence[Paragraph]) -> str:
    texts = (
        "".join(run.text if run.is_underlined and not run.change else " " for run in each.runs)
        for each in paragraphs
    )
    return " ".join(" ".join(texts).split())
