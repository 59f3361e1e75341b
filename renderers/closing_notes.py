"""For a format with no comments: notes go last, and assumed changes and moves are labelled."""

from collections.abc import Iterator

from attrs import evolve

from rbcrules.documents.blocks import (
    Block,
    Column,
    Document,
    Note,
    Paragraph,
    Row,
    Section,
    Span,
    Table,
    Text,
    plain,
)

TITLE = "Notes"
ANCHOR = "closing-notes"
ASSUMED_LABEL = Span(" [assumed]", is_label=True)
_INTRODUCTION = (
    "These notes are by rbcrules, unless one says otherwise. They are no part of the rules, or of "
    "any change to them."
)
_COLUMNS = (Column(plain("Note"), 0.5), Column(plain("On"), 1.6), Column(plain("Text"), 6))


def with_closing_notes(document: Document) -> Document:
    """A normalized document with a numbered reference for each note, and the notes at its end."""
    if not document.is_redline:
        return document
    found: list[Note] = []
    sections = [
        evolve(section, blocks=tuple(_block(block, found) for block in section.blocks))
        for section in document.sections
    ]
    if found:
        rows = tuple(
            Row((plain(str(n)), plain(note.place), plain(note.text)), anchor=f"note-{n}")
            for n, note in enumerate(found, 1)
        )
        blocks = (Paragraph(plain(_INTRODUCTION)), Table(_COLUMNS, rows))
        sections.append(Section(plain(TITLE), blocks, ANCHOR, new_page=True))
    return evolve(document, sections=tuple(sections))


def _block(block: Block, found: list[Note]) -> Block:
    if isinstance(block, Paragraph):
        text = (*_labelled(block.text), *_references(block.notes, found))
        return evolve(block, text=text, notes=())
    if isinstance(block, Table):
        return evolve(block, rows=tuple(_row(row, found) for row in block.rows))
    return block


def _row(row: Row, found: list[Note]) -> Row:
    """What concerns the whole row follows its caption, which is its second cell."""
    cells = list(row.cells) if row.revision else [tuple(_labelled(cell)) for cell in row.cells]
    at = min(1, len(cells) - 1)
    if row.revision and any(span.is_assumed for cell in cells for span in cell):
        cells[at] += (ASSUMED_LABEL,)
    if row.moved:
        cells[at] += (Span(f" [{row.moved}]", is_label=True),)
    cells[at] += _references(row.notes, found)
    return evolve(row, cells=tuple(cells), notes=(), moved="")


def _labelled(text: Text) -> Iterator[Span]:
    for span, following in zip(text, (*text[1:], None), strict=False):
        yield span
        if span.is_assumed and not (following and following.is_assumed):
            yield ASSUMED_LABEL


def _references(notes: tuple[Note, ...], found: list[Note]) -> Text:
    first = len(found) + 1
    found += notes
    numbers = range(first, len(found) + 1)
    links = (Span(f"[note\u00a0{n}]", link=f"#note-{n}", is_label=True) for n in numbers)
    return tuple(span for link in links for span in (Span(" ", is_label=True), link))
