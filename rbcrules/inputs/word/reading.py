"""Turns a Word file's XML into paragraphs and tables, with each tracked change kept on its text."""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from rbcrules.inputs.word.package import SAVE_AS_DOCX, Element, Package, read_bytes, unreadable
from rbcrules.inputs.word.record import (
    Block,
    Cell,
    Change,
    Paragraph,
    Remark,
    Row,
    Run,
    Table,
    WordFile,
    paragraphs_of,
    text_of,
    without,
)
from rbcrules.inputs.word.styles import Look, Styles, W

_MATH = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"
_FALLBACK = "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"
_P, _R, _TBL, _TR, _TC, _RPR = (W + tag for tag in ("p", "r", "tbl", "tr", "tc", "rPr"))
_CHANGES = {
    **{W + tag: Change.INSERTED for tag in ("ins", "moveTo", "cellIns")},
    **{W + tag: Change.DELETED for tag in ("del", "moveFrom", "cellDel")},
}
_TEXTS = {f"{W}t", f"{W}delText", f"{_MATH}t"}
_CHARACTERS = {f"{W}tab": "\t", f"{W}ptab": "\t", f"{W}noBreakHyphen": "-"}
_CHARACTERS |= {f"{W}br": "\n", f"{W}cr": "\n"}
_PROPERTIES = {W + tag for tag in ("pPr", "rPr", "sdtPr", "sdtEndPr", "tblPr", "trPr", "tcPr")}
_NOTES = {f"{W}{kind}Reference": kind for kind in ("comment", "footnote", "endnote")}
_DRAWN = {f"{W}drawing": "picture", f"{W}pict": "picture", f"{W}object": "embedded file"}
# Characters that take no room, and those that make digits show in another order.
_UNSEEN = dict.fromkeys(
    [0xAD, 0xFEFF, *range(0x200B, 0x2010), *range(0x202A, 0x202F), *range(0x2060, 0x206A)]
)
# A raised digit marks a footnote or a power, and must not lengthen the number before it.
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_SYMBOL_FONT = {"2D": "-", "A3": "≤", "B1": "±", "B3": "≥", "B4": "×", "B7": "•", "D6": "√"}


def read_word(path: Path) -> WordFile:
    """The document in a .docx file. Raises `DocumentError` for any other, or one past a limit."""
    return parse_word(read_bytes(path), str(path))


def parse_word(data: bytes, name: str) -> WordFile:
    package = Package(data, name)
    outer = dict(package.links(""))
    main = outer.get("officeDocument")
    body = package.tree(main).find(f"{W}body") if main else None
    if not main or body is None:
        raise unreadable(name, "it is not a Word document", SAVE_AS_DOCX)
    parts = [(kind, part) for kind, part in package.links(main) if part in package]

    def tree(kind: str) -> Element | None:
        return next((package.tree(part) for each, part in parts if each == kind), None)

    reader = _Reader(Styles(tree("styles"), tree("numbering")))
    for kind in _NOTES.values():
        reader.add_notes(kind, tree(f"{kind}s"))
    blocks = reader.blocks(body)
    edges = (package.tree(part) for kind, part in parts if kind in ("header", "footer"))
    margins = [reader.blocks(edge) for edge in edges]
    remarks = [note for (kind, _), note in reader.notes.items() if kind == "comment"]
    remarks += [
        Remark("header or footer", text_of(without(margin, Change.DELETED)), "", change)
        for margin in margins
        if (change := _any_change(margin))
    ]
    custom = outer.get("custom-properties") or outer.get("customProperties", "")
    properties = package.tree(custom) if custom in package else ()
    return WordFile(
        name,
        blocks,
        {each.get("name", ""): "".join(map(str, each.itertext())) for each in properties},
        " ".join(text_of(without(margin, Change.DELETED)) for margin in margins),
        tuple(dict.fromkeys(remarks)),
    )


def _any_change(blocks: tuple[Block, ...]) -> Change:
    changes = (run.change for paragraph in paragraphs_of(blocks) for run in paragraph.runs)
    return next(filter(None, changes), Change.NONE)


def _change_in(properties: Element | None) -> Change:
    change = Change.NONE
    for each in () if properties is None else properties:
        if each.tag in _CHANGES:
            change |= _CHANGES[each.tag]
    return change


def _within(
    parent: Element, tags: tuple[str, ...], change: Change
) -> Iterator[tuple[Element, Change]]:
    """The nearest elements with these tags, inside any content control, link or tracked change."""
    for child in parent:
        tag = child.tag
        if tag in tags:
            yield child, change
        elif tag not in _PROPERTIES and tag != _FALLBACK:
            yield from _within(child, tags, change | _CHANGES[tag] if tag in _CHANGES else change)


class _Reader:
    def __init__(self, styles: Styles) -> None:
        self.styles = styles
        # Those that no paragraph has yet referred to, by kind and id.
        self.notes: dict[tuple[str, str], Remark] = {}

    def add_notes(self, kind: str, notes: Element | None) -> None:
        for note in () if notes is None else notes:
            remark = self._remark(kind, note)._replace(author=note.get(f"{W}author", ""))
            self.notes[kind, note.get(f"{W}id", "")] = remark

    def _remark(self, kind: str, holder: Element) -> Remark:
        blocks = self.blocks(holder)
        return Remark(kind, text_of(without(blocks, Change.DELETED)))

    def blocks(self, parent: Element, change: Change = Change.NONE) -> tuple[Block, ...]:
        found: list[Block] = []
        for element, tracked in _within(parent, (_P, _TBL, f"{W}altChunk"), change):
            if element.tag == _P:
                found.append(self._paragraph(element, tracked))
            elif element.tag == _TBL:
                found.append(Table(tuple(self._row(*r) for r in _within(element, (_TR,), tracked))))
            else:
                found.append(Paragraph((), remarks=(Remark("embedded file"),)))
        return tuple(found)

    def _row(self, row: Element, change: Change) -> Row:
        cells = (
            Cell(self.blocks(cell, tracked), _change_in(cell.find(f"{W}tcPr")))
            for cell, tracked in _within(row, (_TC,), change)
        )
        return Row(tuple(cells), change | _change_in(row.find(f"{W}trPr")))

    def _paragraph(self, paragraph: Element, change: Change) -> Paragraph:
        properties = paragraph.find(f"{W}pPr")
        mark, earlier = change, properties
        for each in () if properties is None else properties:
            if each.tag == _RPR:
                mark |= _change_in(each)
            elif each.tag == f"{W}pPrChange":
                earlier = each.find(f"{W}pPr")
        name, look, label = self._styled(properties, mark, Change.DELETED)
        old_name, _, old_label = self._styled(earlier, mark, Change.INSERTED)
        runs: list[Run] = []
        remarks: list[Remark] = []
        for element, tracked in _within(paragraph, (_R, f"{_MATH}r"), change):
            runs += self._runs(element, tracked, look, remarks)
        if next(paragraph.iter(f"{_MATH}oMath"), None) is not None:
            remarks.append(Remark("equation"))
        return Paragraph(_joined(runs), name, label, mark, tuple(remarks), (old_name, old_label))

    def _styled(
        self, properties: Element | None, mark: Change, gone: Change
    ) -> tuple[str, Look, str]:
        """A paragraph's style, look and label, on the side that lacks what is tracked as `gone`."""
        stated = {each.tag: each for each in (() if properties is None else properties)}
        style = stated.get(f"{W}pStyle")
        name, look, usual = self.styles.of("" if style is None else style.get(f"{W}val", ""))
        item = stated.get(f"{W}numPr", usual)
        if item is None or _change_in(item) & gone:
            return name, look, ""
        return name, look, self.styles.label(item, str(gone), counts=not mark & gone)

    def _runs(self, run: Element, change: Change, look: Look, remarks: list[Remark]) -> list[Run]:
        """A run's text, unless it has none that shows. Whatever else it holds goes to `remarks`."""
        texts, within = [], []
        for child in run:
            tag = child.tag
            if tag in _TEXTS:
                texts.append(child.text or "")
            elif tag == _RPR:
                look = self.styles.look(child, look)
            elif tag in _CHARACTERS:
                texts.append(_CHARACTERS[tag])
            elif tag == f"{W}sym":
                is_symbol = child.get(f"{W}font") == "Symbol"
                code = child.get(f"{W}char", "")[-2:].upper() if is_symbol else ""
                texts.append(_SYMBOL_FONT.get(code, "□"))
            elif tag in _NOTES:
                if note := self.notes.pop((_NOTES[tag], child.get(f"{W}id", "")), None):
                    remarks.append(note._replace(change=change))
            elif tag in _CHANGES:  # In an equation, the change is inside the run.
                within += self._runs(child, change | _CHANGES[tag], look, remarks)
            else:
                remarks += (remark._replace(change=change) for remark in self._drawn(child))
        text = "".join(texts)
        text = text if text.isascii() else text.translate(_UNSEEN)
        if look.get("vanish"):
            remarks += [Remark("hidden text", text, "", change)] if text.strip() else []
        elif text:
            text = text.translate(_RAISED) if look.get("raised") else text
            struck = bool(look.get("strike") or look.get("dstrike"))
            return [Run(text, change, struck, bool(look.get("u")), bool(look.get("b"))), *within]
        return within

    def _drawn(self, element: Element) -> Iterator[Remark]:
        shapes = (found for found, _ in _within(element, tuple(_DRAWN), Change.NONE))
        for shape in [element] if element.tag in _DRAWN else shapes:
            boxes = [box for box, _ in _within(shape, (f"{W}txbxContent",), Change.NONE)]
            yield from (self._remark("text box", box) for box in boxes)
            if not boxes:
                yield Remark(_DRAWN[shape.tag])


def _joined(runs: list[Run]) -> tuple[Run, ...]:
    """Word splits a run wherever it was typed in two goes or checked for spelling."""
    if len(runs) < 2:
        return tuple(runs)
    alike = groupby(runs, lambda run: run[1:])
    return tuple(Run("".join(run.text for run in group), *look) for look, group in alike)
