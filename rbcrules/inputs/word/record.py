"""What a Word file says, and how it reads with its tracked changes accepted or rejected."""

from collections.abc import Iterable, Iterator, Sequence
from enum import IntFlag
from typing import NamedTuple


class Change(IntFlag):
    """How something is tracked. What one person inserted and another deleted is both."""

    NONE = 0
    INSERTED = 1
    DELETED = 2


class Run(NamedTuple):
    text: str
    change: Change = Change.NONE
    is_struck: bool = False
    is_underlined: bool = False
    is_bold: bool = False


class Remark(NamedTuple):
    """What stands apart from the running text, such as a `comment`, `footnote` or `picture`."""

    kind: str
    text: str = ""
    author: str = ""
    change: Change = Change.NONE


class Paragraph(NamedTuple):
    """`change` is that of the mark that ends it, and `style` is a style's name in small letters.

    `label` is the bullet or number that Word puts before an item of a list. `former` has the style
    and label with its tracked changes rejected.
    """

    runs: tuple[Run, ...]
    style: str = ""
    label: str = ""
    change: Change = Change.NONE
    remarks: tuple[Remark, ...] = ()
    former: tuple[str, str] | None = None

    @property
    def text(self) -> str:
        return "".join(run.text for run in self.runs)


class Cell(NamedTuple):
    blocks: tuple["Block", ...]
    change: Change = Change.NONE


class Row(NamedTuple):
    cells: tuple[Cell, ...]
    change: Change = Change.NONE


class Table(NamedTuple):
    rows: tuple[Row, ...]


Block = Paragraph | Table


class WordFile(NamedTuple):
    """`margins` is the text of its headers and footers, and `properties` are its custom ones.

    `remarks` belong to no paragraph.
    """

    name: str
    blocks: tuple[Block, ...]
    properties: dict[str, str]
    margins: str = ""
    remarks: tuple[Remark, ...] = ()

    def accepted(self) -> tuple[Block, ...]:
        return without(self.blocks, Change.DELETED)

    def rejected(self) -> tuple[Block, ...]:
        return without(self.blocks, Change.INSERTED)


def without(blocks: Iterable[Block], gone: Change) -> tuple[Block, ...]:
    """The blocks less all that is tracked as `gone`. A paragraph whose mark goes joins the next.

    Comments stay, though their text may go.
    """
    kept: list[Block] = []
    runs: list[Run] = []
    remarks: list[Remark] = []
    first: Paragraph | None = None

    def end(paragraph: Paragraph) -> None:
        style, label = (gone == Change.INSERTED and paragraph.former) or paragraph[1:3]
        kept.append(Paragraph(tuple(runs), style, label, remarks=tuple(remarks)))
        runs.clear()
        remarks.clear()

    for block in blocks:
        if isinstance(block, Table):
            rows = [row for row in block.rows if not row.change & gone]
            if first and runs and rows:
                end(first)
            left = (p for row in block.rows if row.change & gone for p in paragraphs_of(row))
            remarks += (r for p in left for r in p.remarks if r.kind == "comment")
            kept += [Table(tuple(_row_without(row, gone) for row in rows))] if rows else []
            continue
        # Joined paragraphs look like the first that has any words left.
        first = first if first and runs else block
        runs += (run._replace(change=Change.NONE) for run in block.runs if not run.change & gone)
        remarks += (r for r in block.remarks if r.kind == "comment" or not r.change & gone)
        if not block.change & gone:
            end(first)
    if runs or remarks:
        end(first or Paragraph(()))
    return tuple(kept)


def _row_without(row: Row, gone: Change) -> Row:
    return Row(tuple(Cell(without(c.blocks, gone)) for c in row.cells if not c.change & gone))


def paragraphs_of(part: Row | Sequence[Block]) -> Iterator[Paragraph]:
    """Every paragraph in order, those inside tables too."""
    blocks = (b for cell in part.cells for b in cell.blocks) if isinstance(part, Row) else part
    for block in blocks:
        if isinstance(block, Paragraph):
            yield block
        else:
            yield from (paragraph for row in block.rows for paragraph in paragraphs_of(row))


def text_of(blocks: Sequence[Block]) -> str:
    """All their words on one line, with single spaces."""
    return " ".join(word for p in paragraphs_of(blocks) for word in p.text.split())
