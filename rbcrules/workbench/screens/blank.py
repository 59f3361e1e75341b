"""Lays out a page's blank, with the cell or factor that stands in each place."""

from typing import NamedTuple

from rbcrules.rules.model.printed import PrintedLine, printed_page
from rbcrules.rules.model.ruleset import Ruleset


class Heading(NamedTuple):
    """The heading of a column of amounts, or of the factors that follow one."""

    text: str
    column: str
    is_factor: bool = False


class BlankLine(NamedTuple):
    """`ids` has the cell or factor under each heading, and is empty where there is none."""

    printed: PrintedLine
    ids: list[str]


class Blank(NamedTuple):
    title: str
    headings: list[Heading]
    lines: list[BlankLine]
    footnotes: dict[str, str]


def blank_of(rules: Ruleset, page_id: str, *, amounts: bool = True) -> Blank:
    """Without `amounts`, it has only the columns of factors."""
    page, printed = rules.pages[page_id], printed_page(rules, page_id)
    headings = []
    for column in printed.columns:
        if amounts:
            headings.append(Heading(f"({column.number}) {column.heading}", column.id))
        if any(column.id in line.factors for line in printed.lines):
            headings.append(Heading(column.factor_heading or "Factor", column.id, is_factor=True))
    lines = []
    for line in printed.lines:
        stated = page.lines[line.id]
        held = (
            (stated.factors if h.is_factor else stated.cells).get(h.column, "") for h in headings
        )
        lines.append(BlankLine(line, list(held)))
    return Blank(f"{page.id} {page.title}", headings, lines, printed.footnotes)
