"""Puts a document in the one regular form that every renderer draws.

Afterwards text has no control characters and no empty spans; every row fills its table; and
whatever comes or goes whole says so at every level, from its section down to its spans.
"""

import re
from collections.abc import Callable, Iterable
from math import isfinite
from typing import NamedTuple

from attrs import evolve

from rbcrules.common.regex import regex
from rbcrules.documents.blocks import (
    Block,
    Chart,
    Document,
    Note,
    Paragraph,
    Revision,
    Row,
    Section,
    Span,
    Table,
    Text,
)
from renderers.closing_notes import with_closing_notes

_LINE_END = regex("\r\n?|[\x0b\x85\u2028\u2029]")
# Controls, what XML cannot hold, and the overrides that make digits show in another order.
_UNPRINTABLE = regex(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufeff\ufffe\uffff]"
)


class Mark(NamedTuple):
    """Whether something comes or goes, and by whose hand."""

    revision: Revision | None = None
    author: str = ""


def printable(text: str) -> str:
    if text.isprintable():
        return text
    return _UNPRINTABLE.sub("", _LINE_END.sub("\n", text)).replace("\t", " ")


def one_line(text: str) -> str:
    return printable(text).replace("\n", " ")


def with_gaps(text: Text) -> list[tuple[Span, bool]]:
    """Each span, and whether it needs a gap after it so as not to join its replacement."""
    gaps = [*map(_touches, text, text[1:]), False]
    return list(zip(text, gaps, strict=False))


def _touches(before: Span, after: Span) -> bool:
    opposed = {before.revision, after.revision} == {"deleted", "inserted"}
    return opposed and not before.text[-1].isspace() and not after.text[0].isspace()


def shared_mark(parts: Iterable[Span | Row | Block | Section]) -> Mark:
    """The revision that all the parts have, if there is one, with the first part's author."""
    marks = [Mark() if isinstance(p, Chart) else Mark(p.revision, p.author) for p in parts]
    return marks[0] if len({mark.revision for mark in marks}) == 1 else Mark()


def normalize(
    document: Document, spell: Callable[[str], str] = str, *, has_comments: bool = False
) -> Document:
    """`spell` rewrites each piece of text, for a medium that lacks some characters.

    Unless the medium `has_comments`, a redline's notes become its last section.
    """
    normalizer = _Normalizer(spell)
    document = evolve(
        document,
        title=normalizer.label(document.title),
        subtitle=spell(printable(document.subtitle)),
        footer=normalizer.label(document.footer),
        header=normalizer.label(document.header),
        authors=tuple((author, normalizer.label(name)) for author, name in document.authors),
        sections=tuple(map(normalizer.section, document.sections)),
    )
    return document if has_comments else with_closing_notes(document)


def normalize_chart(chart: Chart) -> Chart:
    return _Normalizer(str).chart(chart)


def _mark(part: Row | Paragraph | Table | Section, outer: Mark) -> Mark:
    author = one_line(part.author) or outer.author
    return Mark(outer.revision or part.revision, author)


def _exists(part: Span | Row | Block, outer: Mark) -> bool:
    """What is deleted within an insertion, or the reverse, is in neither version."""
    return isinstance(part, Chart) or not outer.revision or part.revision in (None, outer.revision)


class _Normalizer:
    def __init__(self, spell: Callable[[str], str]) -> None:
        self.spell = spell
        self.anchors: set[str] = set()

    def label(self, text: str) -> str:
        return self.spell(one_line(text))

    def anchor(self, wanted: str) -> str:
        stem = name = re.sub(r"[^\w.:-]+", "-", wanted)
        count = 1
        while name in self.anchors:
            count += 1
            name = f"{stem}-{count}"
        self.anchors.add(name)
        return name

    def text(self, text: Text, outer: Mark) -> Text:
        return tuple(
            Span(
                words,
                outer.revision or span.revision,
                one_line(span.author) or outer.author,
                span.strong,
                span.link,
                span.is_label,
            )
            for span in text
            if _exists(span, outer) and (words := self.spell(printable(span.text)))
        )

    def notes(self, notes: tuple[Note, ...]) -> tuple[Note, ...]:
        return tuple(Note(self.spell(printable(n.text)), self.label(n.place)) for n in notes)

    def section(self, section: Section) -> Section:
        mark = _mark(section, Mark())
        anchor = self.anchor(section.anchor or "section")
        title = self.text(section.title, mark)
        normalized = (self.block(block, mark) for block in section.blocks if _exists(block, mark))
        blocks = tuple(block for block in normalized if block is not None)
        revision, author = mark if mark.revision else shared_mark([*title, *blocks])
        section = evolve(section, header=self.label(section.header))
        return evolve(
            section, title=title, blocks=blocks, anchor=anchor, revision=revision, author=author
        )

    def block(self, block: Block, outer: Mark) -> Block | None:
        if isinstance(block, Chart):
            return self.chart(block)
        mark = _mark(block, outer)
        if isinstance(block, Table):
            return self.table(block, mark)
        text = self.text(block.text, mark)
        notes = self.notes(block.notes)
        return (
            Paragraph(text, block.style, *shared_mark(text), block.depth, notes) if text else None
        )

    def table(self, table: Table, mark: Mark) -> Table | None:
        columns = tuple(
            evolve(column, heading=self.text(column.heading, mark), author=one_line(column.author))
            for column in table.columns
        )
        rows = tuple(self.row(row, len(columns), mark) for row in table.rows if _exists(row, mark))
        headings = [span for column in columns for span in column.heading]
        if not columns or not (rows or headings):
            return None
        return Table(columns, rows, table.style, *shared_mark([*headings, *rows]))

    def row(self, row: Row, columns: int, outer: Mark) -> Row:
        mark = _mark(row, outer)
        wanted = 1 if row.spans else columns
        cells = [self.text(cell, mark) for cell in row.cells]
        if any(cells[wanted:]):
            raise ValueError(f"A row has {len(cells)} cells where {wanted} fit: {row}")
        cells = (cells + [()] * wanted)[:wanted]
        anchor = row.anchor and self.anchor(row.anchor)
        return Row(tuple(cells), row.style, *mark, anchor, self.notes(row.notes), row.moved)

    def chart(self, chart: Chart) -> Chart:
        def figures(values: tuple[float | None, ...]) -> tuple[float | None, ...]:
            pairs = zip(chart.labels, values, strict=True)
            return tuple(v if v is not None and isfinite(v) else None for _, v in pairs)

        return evolve(
            chart,
            title=self.label(chart.title),
            labels=tuple(map(self.label, chart.labels)),
            series=tuple((self.label(name), figures(values)) for name, values in chart.series),
            label_axis=self.label(chart.label_axis),
        )
