"""Retypes, adds, moves and removes the paragraphs of a page's instructions."""

import re
from collections.abc import Mapping
from contextlib import suppress
from itertools import accumulate

from rbcrules.common.prose import sentences_in
from rbcrules.common.regex import regex
from rbcrules.errors import RuleError
from rbcrules.rules.authoring.blank import numbering
from rbcrules.rules.authoring.blank.formulas import id_named
from rbcrules.rules.authoring.blank.page import OpenPage, named, one_line, out_of_date, refuse
from rbcrules.rules.authoring.retyping import Piece, pieces_of, retyped
from rbcrules.rules.model.parts import Paragraph, bare_number
from rbcrules.rules.model.wording import verbatim

_CONTINUED = regex(r"(\w+)_continued_\d+")
_ASKED_FOR = regex(r"\[(?:[Ll]ine \((?P<line>[\w.]+)\)\]|(?P<name>[^\[\]]+)\](?P<percent>%?))")
# Hold the places of a break between paragraphs and of references, while the words are compared.
_BREAK, _FIRST_MARK = "\ue000", 0xE001


def boxes_of(paragraphs: Mapping[str, Paragraph]) -> dict[str, list[Paragraph]]:
    """By the id of the first, each paragraph with those that were typed on after it."""
    boxes: dict[str, list[Paragraph]] = {}
    first = ""
    for id_, paragraph in paragraphs.items():
        if not ((match := _CONTINUED.fullmatch(id_)) and match[1] == first):
            first = id_
        boxes.setdefault(first, []).append(paragraph)
    return boxes


def set_text(page: OpenPage, id_: str, _: str, typed: str) -> None:
    """A blank line in what is typed begins a new paragraph."""
    boxes, first = boxes_of(page.parts["paragraph"]), page.get("paragraph", id_)
    if id_ not in boxes:
        raise out_of_date()
    texts = [text for part in re.split(r"\n\s*\n", typed) if (text := one_line(part))]
    if not texts and not first.table:
        raise refuse("The paragraph is empty", "Type its words, or remove it.")
    earlier = f" {_BREAK} ".join(paragraph.text for paragraph in boxes[id_])
    sources = _source(page, earlier, f" {_BREAK} ".join(texts)).split(_BREAK)
    was = page.as_it_was("paragraph", id_)
    with suppress(RuleError):
        if was and texts and page.wording.text(was.text) == texts[0]:
            sources[0] = was.text
    style = "bullet" if first.style == "bullet" else "text"
    boxes[id_] = [first._replace(text=sources[0].strip())] + [
        Paragraph(f"{id_}_continued_{count}", first.evidence, source.strip(), style)
        for count, source in enumerate(sources[1:], 1)
    ]
    _lay_out(page, list(boxes.values()))


def add(page: OpenPage, after: str, _: str, typed: str) -> str:
    """Adds a paragraph after the one named, or at the end. Gives its id."""
    boxes = boxes_of(page.parts["paragraph"])
    id_ = page.new("paragraph", " ".join(named(typed, "text").split()[:5]), text="")
    listed = list(boxes.values())
    listed.insert([*boxes, after].index(after) + 1, [page.get("paragraph", id_)])
    _lay_out(page, listed)
    set_text(page, id_, "", typed)
    return id_


def move(page: OpenPage, id_: str, _: str, way: str) -> None:
    boxes = boxes_of(page.parts["paragraph"])
    other = numbering.neighbour(page, "paragraph", list(boxes), id_, way)
    _lay_out(page, [boxes[{id_: other, other: id_}.get(each, each)] for each in boxes])


def remove(page: OpenPage, id_: str, _: str, __: str) -> None:
    page.get("paragraph", id_)
    _lay_out(
        page, [box for first, box in boxes_of(page.parts["paragraph"]).items() if first != id_]
    )


def _lay_out(page: OpenPage, boxes: list[list[Paragraph]]) -> None:
    listed = enumerate(paragraph for box in boxes for paragraph in box)
    page.parts["paragraph"] = {p.id: p._replace(position=((at, "", 0),)) for at, p in listed}


def _source(page: OpenPage, earlier: str, typed: str) -> str:
    """What to keep of words that were typed over `earlier`, so that they print as they were typed.

    A line or factor that is named in square brackets is printed from the rules.
    """
    references: dict[int, str] = {}

    def marked(match: re.Match[str]) -> str:
        line = page.page.lines_by_number.get(bare_number(match["line"] or ""))
        factor = id_named(page.rules, page.page.id, match["name"] or "")
        if not line and factor not in page.index.factors:
            return match[0]
        form = "percent" if match["percent"] else "factor"
        mark = _FIRST_MARK + len(references)
        references[mark] = f"{{line:{line.id}}}" if line else f"{{{form}:{factor}}}"
        return chr(mark)

    typed = _ASKED_FOR.sub(marked, typed)
    pieces = _fixed_where_reworded(pieces_of(earlier, page.wording), typed)
    return retyped(pieces, typed).source.translate(references)


def _fixed_where_reworded(pieces: list[Piece], typed: str) -> list[Piece]:
    """A factor follows the rules only in a sentence left alone: else it may be a past value."""
    printed = "".join(piece.printed for piece in pieces).replace(_BREAK, ".")
    sentences = [(at, at + len(words), words) for at, words in sentences_in(printed)]
    whole = {words.strip(" .") for _, words in sentences_in(typed.replace(_BREAK, "."))}
    kept = [range(start, end) for start, end, words in sentences if words.strip(" .") in whole]
    starts = accumulate((len(piece.printed) for piece in pieces), initial=0)
    return [
        Piece(piece.printed, verbatim(piece.printed))
        if piece.factor and not any(start in sentence for sentence in kept)
        else piece._replace(factor=None)
        for piece, start in zip(pieces, starts, strict=False)
    ]
