"""A page's paragraphs and tables. Everything is keyed, so it can be found in another ruleset."""

from typing import Literal, NamedTuple

from rbcrules.documents.blocks import ParagraphStyle, RowStyle
from rbcrules.rules.model.parts import Evidence


class Passage(NamedTuple):
    text: str
    style: ParagraphStyle = "text"
    evidence: tuple[Evidence, ...] = ()


class Head(NamedTuple):
    text: str
    width: float = 1
    align: Literal["left", "right", "center"] = "left"


class KeyedRow(NamedTuple):
    """A row, with `cells` keyed by column. `id` is what files call the thing in it."""

    cells: dict[str, str]
    style: RowStyle = "plain"
    evidence: tuple[Evidence, ...] = ()
    id: str = ""
    anchor: str = ""


class KeyedTable(NamedTuple):
    heads: dict[str, Head]
    entries: dict[str, KeyedRow]


Items = dict[str, Passage | KeyedTable]


class Half(NamedTuple):
    """A page's instructions or its blank: the NAIC's material, and then ours beside it."""

    title: str
    anchor: str
    landscape: bool
    main: Items
    aside: Items


def line_anchor(page: str, line: str) -> str:
    return f"{page}-line-{line}"
