"""The body of a Word document: its blocks in order, and the breaks that keep them apart.

Word needs a paragraph between two tables, and one to end each run of portrait or landscape
pages. Each is tracked so that it exists only in the versions that need it. The document closes
with a line of its own, because Word can never remove the last paragraph.
"""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from rbcrules.documents.blocks import (
    CLOSING_LINE,
    Block,
    Chart,
    Document,
    Paragraph,
    Revision,
    Section,
    Table,
    plain,
)
from renderers.normalize import Mark, shared_mark
from renderers.word.blocks import PARAGRAPH_STYLES, Writer, marks_of
from renderers.word.charts import chart_run
from renderers.word.tables import fit_for_word

_PORTRAIT = (
    '<w:pgSz w:w="12240" w:h="15840"/><w:pgMar w:top="1224" w:right="1296" w:bottom="1296"'
    ' w:left="1296" w:header="576" w:footer="576" w:gutter="0"/>'
)
_LANDSCAPE = (
    '<w:pgSz w:w="15840" w:h="12240" w:orient="landscape"/><w:pgMar w:top="936" w:right="864"'
    ' w:bottom="1152" w:left="864" w:header="432" w:footer="504" w:gutter="0"/>'
)
_REVISIONS: tuple[Revision, ...] = ("inserted", "deleted")


class _Piece(NamedTuple):
    xml: str
    mark: Mark
    is_table: bool = False


class _Pages(NamedTuple):
    """Consecutive sections that lie the same way on the paper, under one header."""

    landscape: bool
    sections: list[Section]
    mark: Mark
    header: str


def body_xml(writer: Writer, document: Document, margins: Mapping[str, str]) -> str:
    """By a header's text, `margins` has the XML that refers a page to it and to the footer."""
    head = [
        _Piece(writer.paragraph(writer.text(plain(text)), style), Mark())
        for text, style in ((document.title, "Title"), (document.subtitle, "Subtitle"))
        if text
    ]
    runs = _runs_of_pages(document)
    xml = []
    for n, pages in enumerate(runs):
        pieces = [] if n else head
        for section in pages.sections:
            at_top, is_last = section is pages.sections[0], section is document.sections[-1]
            pieces += _section(writer, section, at_top=at_top, is_last=is_last)
        xml += _with_tables_parted(writer, pieces)
        if later := runs[n + 1 :]:
            marks = [_reason_to_go(pages.mark, [p.mark for p in later], r) for r in _REVISIONS]
            ends = f"<w:sectPr>{margins[pages.header]}{_paper(pages.landscape)}</w:sectPr>"
            xml.append(writer.paragraph("", "Break", [m for m in marks if m], ends=ends))
    xml.append(writer.paragraph(writer.text(plain(CLOSING_LINE)), "Closing"))
    last, paper = runs[-1], _paper(runs[-1].landscape)
    was = next((p for p in reversed(runs) if p.mark.revision != "inserted"), last)
    if was.landscape != last.landscape:
        change = f"<w:sectPr>{_paper(was.landscape)}</w:sectPr>"
        paper += f"<w:sectPrChange {writer.signed(last.mark.author)}>{change}</w:sectPrChange>"
    return f"{''.join(xml)}<w:sectPr>{margins[last.header]}{paper}</w:sectPr>"


def _paper(landscape: bool) -> str:
    return _LANDSCAPE if landscape else _PORTRAIT


def _runs_of_pages(document: Document) -> list[_Pages]:
    runs = []
    alike = groupby(document.sections, lambda s: (s.landscape, s.header or document.header))
    for (landscape, header), group in alike:
        sections = list(group)
        runs.append(_Pages(landscape, sections, shared_mark(sections), header))
    if not runs:
        return [_Pages(False, [], Mark(), document.header)]
    if document.title or document.subtitle:
        runs[0] = runs[0]._replace(mark=Mark())
    # Accepting cannot turn the last page, so the closing line lies as the last page kept does.
    kept = next((p for p in reversed(runs) if p.mark.revision != "deleted"), runs[-1])
    if kept.landscape != runs[-1].landscape:
        runs.append(_Pages(kept.landscape, [], runs[-1].mark._replace(revision=None), kept.header))
    return runs


def _reason_to_go(own: Mark, later: Sequence[Mark], revision: Revision) -> Mark | None:
    """A break goes with the pages that it ends, or with all that follow it."""
    if own.revision == revision:
        return own
    return later[0] if all(mark.revision == revision for mark in later) else None


def _section(writer: Writer, section: Section, *, at_top: bool, is_last: bool) -> list[_Piece]:
    whole = Mark(section.revision, section.author)
    turn = "<w:pageBreakBefore/>" if section.starts_page and not at_top else ""
    pieces = []
    if section.title:
        mark = shared_mark(section.title)
        marks = [mark] if mark.revision else []
        pieces.append(
            _Piece(writer.paragraph(writer.text(section.title), "Heading1", marks, turn), mark)
        )
    elif turn:
        pieces.append(_Piece(writer.paragraph("", "Break", [whole], turn), whole))
    blocks = fit_for_word(section.blocks)
    for n, block in enumerate(blocks):
        if isinstance(block, Chart):
            drawing = writer.tracked(chart_run(block, writer.ids, section.landscape), whole)
            pieces.append(_Piece(writer.paragraph(drawing, "Figure", [whole]), whole))
            continue
        mark = Mark(block.revision, block.author)
        holds_next = _only_small_print(blocks[n + 1 : n + 3], is_last=is_last)
        if isinstance(block, Table):
            xml = writer.table(block, section.landscape, holds_next=holds_next)
            pieces.append(_Piece(xml, mark, is_table=True))
            continue
        is_caption = n + 1 < len(blocks) and isinstance(blocks[n + 1], Table)
        look = "<w:keepNext/>" if is_caption or holds_next else ""
        if n and isinstance(blocks[n - 1], Table) and "heading" not in block.style:
            look += '<w:spacing w:before="160"/>'
        if block.depth:
            look += f'<w:ind w:left="{220 * min(block.depth, 24)}"/>'
        style = PARAGRAPH_STYLES[block.style]
        content = writer.commented(block.text, block.notes, marks_of(block))
        pieces.append(_Piece(writer.paragraph(content, style, marks_of(block), look), mark))
    return pieces


def _only_small_print(rest: Sequence[Block], *, is_last: bool) -> bool:
    """Whether the rest of a section is one note or the closing line, too little for a page."""
    if len(rest) == 1:
        return isinstance(rest[0], Paragraph) and rest[0].style == "note"
    return is_last and not rest


def _with_tables_parted(writer: Writer, pieces: list[_Piece]) -> list[str]:
    """Word joins tables that touch, as two may once the paragraphs between them have gone."""
    xml = []
    for n, piece in enumerate(pieces):
        xml.append(piece.xml)
        if not piece.is_table or n + 1 == len(pieces):
            continue
        marks = []
        for revision in _REVISIONS:
            after = next((p for p in pieces[n + 1 :] if p.mark.revision != revision), None)
            if piece.mark.revision == revision:
                marks.append(piece.mark)
            elif not (after and after.is_table):
                marks.append(Mark(revision, pieces[n + 1].mark.author))
        if len(marks) < len(_REVISIONS) or pieces[n + 1].is_table:
            xml.append(writer.paragraph("", "Break", marks))
    return xml
