"""A PDF set by typst. All text reaches it as JSON data, so none can be read as markup."""

import json
from pathlib import Path

from rbcrules.common.regex import regex
from rbcrules.documents.blocks import (
    Block,
    Chart,
    Document,
    Row,
    Section,
    Span,
    Table,
    Text,
    is_revised,
)
from rbcrules.errors import Fault, OutputError
from renderers.charts.svg import draw
from renderers.normalize import normalize, with_gaps
from renderers.widths import LONGEST_WHOLE_WORD, column_widths, is_short, may_split, type_size

FONT = "Libertinus Serif"  # comes inside typst
_TEMPLATE = Path(__file__).parent / "templates" / "document.typ"
_LONG_WORD = regex(rf"(?<=\S{{{LONGEST_WHOLE_WORD}}})(?=\S)")
# Anything but the Latin letters and the signs of our own documents, which typst's fonts all have.
_MAY_NEED_OTHER_FONTS = regex("[^\x00-\u017f–—‘’“”„†‡•…€™→−■☐☒]")


def render(document: Document) -> bytes:
    try:
        import typst
    except (ImportError, OSError) as error:
        raise OutputError(_without_typst(error)) from error

    document = normalize(document)
    data = json.dumps(
        {
            "font": FONT,
            "title": document.title,
            "subtitle": document.subtitle,
            "header": document.header,
            "footer": document.footer,
            "redline": document.is_redline,
            "sections": [_section(section) for section in document.sections],
        },
        ensure_ascii=False,
    )
    return typst.compile(
        _TEMPLATE.read_bytes(),
        format="pdf",
        sys_inputs={"document": data},
        # With typst's own fonts alone, every machine gives the same pages.
        ignore_system_fonts=not _MAY_NEED_OTHER_FONTS.search(data),
    )


def _without_typst(error: Exception) -> Fault:
    needs, others = "PDF output needs typst", "Word and HTML output need nothing more."
    if isinstance(error, ModuleNotFoundError) and error.name == "typst":
        remedy = 'Run `pip install typst`, or `pip install ".[pdf]"` in the project folder.'
        return Fault("", f"{needs} (the `pdf` extra), which is not installed", f"{remedy} {others}")
    remedy = "Mend that, or run `pip install --force-reinstall typst`."
    cause = f"{needs}, which is installed but cannot be loaded ({error})"
    return Fault("", cause, f"{remedy} {others}")


def _section(section: Section) -> dict[str, object]:
    return {
        "title": _text(section.title),
        "header": section.header,
        "landscape": section.landscape,
        "new-page": section.starts_page,
        "blocks": [_block(block, section.landscape) for block in section.blocks],
    }


def _block(block: Block, landscape: bool) -> dict[str, object]:
    if isinstance(block, Chart):
        return {"kind": "chart", "title": block.title, "svg": draw(block, FONT)}
    if isinstance(block, Table):
        return {
            "kind": "table",
            "form": block.style == "form",
            "short": is_short(block, landscape),
            "size": type_size(block, landscape),
            "widths": column_widths(block, landscape),
            "aligns": [column.align for column in block.columns],
            "header": [_text(c.heading) for c in block.columns] if block.has_header else [],
            "rows": [_row(row) for row in block.rows],
        }
    return {
        "kind": block.style,
        "text": _text(block.text),
        "changed": is_revised(block.text),
        "depth": block.depth,
    }


def _row(row: Row) -> dict[str, object]:
    return {
        "cells": [_text(cell) for cell in row.cells],
        "style": row.style,
        "spans": row.spans,
        "splits": may_split(row),
        "revision": row.revision,
        "changed": any(map(is_revised, row.cells)),
    }


def _mark(span: Span) -> str | None:
    if span.is_label:
        return "label"
    return f"assumed-{span.revision}" if span.is_assumed else span.revision


def _text(text: Text) -> object:
    """A string if it is plain; else spans, each in the pieces between which a line may break."""
    spans = [
        (_LONG_WORD.split(span.text), _mark(span), span.strong, gap)
        for span, gap in with_gaps(text)
    ]
    is_plain = all(len(pieces) == 1 and not (mark or strong) for pieces, mark, strong, _ in spans)
    return "".join(span.text for span in text) if is_plain else spans
