"""The clean rulebook: each page's instructions and blank, with what they rest on."""

from collections.abc import Iterable, Sequence

from rbcrules.documents.blocks import Block, Column, Document, Row, Section, Table, plain
from rbcrules.documents.figure_tables import cited, paragraph
from rbcrules.documents.official.printing import Overlay
from rbcrules.documents.official.record import Official
from rbcrules.documents.official.rewording import refuse_unless_covered
from rbcrules.documents.pages.items import KeyedRow, KeyedTable, Passage
from rbcrules.documents.pages.layout import (
    CELL_KEY,
    GRADES_MEAN,
    named_pages,
    page_layout,
    wording_statement,
)
from rbcrules.documents.text_tables import form
from rbcrules.rules.model.parts import Evidence
from rbcrules.rules.model.ruleset import Ruleset, Step, option_terms
from rbcrules.rules.model.sources import citation_of

_ALERTS = ("illustrative", "open-questions")
GRADE_KEY = (
    f"Each page ends with its citations. Whatever has no [number] rests on the first. {GRADES_MEAN}"
)


def rulebook(
    rules: Ruleset,
    *,
    pages: Sequence[str] = (),
    notes: bool = True,
    official: Official | None = None,
) -> Document:
    """The instructions and blanks of a ruleset, or of the `pages` named.

    `notes` adds our readings, citations and grades, and what a page calculates with unprinted.
    `official` wording is printed in place of ours.
    """
    overlay = Overlay(official, official.rules) if official else None
    if official:
        refuse_unless_covered(official, rules)
    named = named_pages(pages, rules)
    sections = [
        part for page in named for part in page_sections(rules, page, notes=notes, overlay=overlay)
    ]
    return Document(
        f"{rules.formula.title} RBC, year-end {rules.year}",
        (
            about(rules, notes=notes, official=overlay.statement(rules) if overlay else ""),
            *sections,
        ),
        subtitle=f"Instructions and blanks: {rules.title}",
        footer=f"rbcrules ruleset {rules.version}. Not an NAIC publication.",
    )


def about(rules: Ruleset, *, notes: bool = True, official: str = "") -> Section:
    facts = {
        "Version": f"{rules.version} (digest {rules.digest})",
        "Adopted proposals": ", ".join(_named(s) for s in rules.steps if not s.layered),
        "Layered on": ", ".join(_named(s) for s in rules.steps if s.layered),
        "Left out": ", ".join(rules.without),
    }
    blocks: tuple[Block, ...] = (
        form(facts.items()),
        *(
            paragraph(notice.message, "alert" if notice.code in _ALERTS else "note")
            for notice in rules.notices
        ),
        paragraph(wording_statement(rules, official=official), "note"),
        paragraph(f"{CELL_KEY} {GRADE_KEY}" if notes else CELL_KEY, "note"),
    )
    return Section(plain("About these rules"), blocks, "about")


def _named(step: Step) -> str:
    return step.id + option_terms(step.chosen)


def page_sections(
    rules: Ruleset, page: str, *, notes: bool = True, overlay: Overlay | None = None
) -> list[Section]:
    citations = _Citations(page, rules.pages[page].evidence) if notes else None
    sections = []
    instructions, blank = page_layout(rules, page)
    if overlay:
        official = overlay.halves(rules, page)[0]
        instructions = instructions._replace(title=official.title, main=official.main)
    for half in (instructions, blank):
        items = (*half.main.values(), *(half.aside.values() if notes else ()))
        blocks = [_block(item, citations) for item in items]
        if half.landscape and citations:
            blocks += citations.listed()
        if half.title:
            section = Section(plain(half.title), tuple(blocks), half.anchor, half.landscape)
            sections.append(section)
    return sections


class _Citations:
    """Numbers one page's citations as they are met."""

    def __init__(self, page: str, usual: Evidence) -> None:
        self.page, self.numbers = page, {usual: 1}

    def mark(self, evidence: Iterable[Evidence]) -> str:
        numbers = {self.numbers.setdefault(each, len(self.numbers) + 1) for each in evidence}
        return f"[{','.join(map(str, sorted(numbers)))}]" if numbers - {1} else ""

    def listed(self) -> list[Block]:
        found = ((n, citation_of(each, self.page)) for each, n in self.numbers.items())
        heading = paragraph("Citations and grades", "heading")
        return [heading, *(cited(f"[{n}] {each.in_words}", each.address) for n, each in found)]


def _block(item: Passage | KeyedTable, citations: _Citations | None) -> Block:
    if isinstance(item, Passage):
        mark = citations.mark(item.evidence) if citations and item.style != "heading" else ""
        return paragraph(f"{item.text} {mark}".rstrip(), item.style)
    entries = list(item.entries.values())
    columns = [Column(plain(head.text), head.width, head.align) for head in item.heads.values()]
    added = [
        (Column(plain("Id"), 2.6), [entry.id for entry in entries]),
        (Column(plain("Cited"), 0.6), [citations.mark(e.evidence) for e in entries if citations]),
    ]
    added = [(column, cells) for column, cells in added if any(cells)]

    def row(at: int, entry: KeyedRow) -> Row:
        cells = [entry.cells.get(key, "") for key in item.heads]
        cells = (
            cells[:1] if entry.style in ("heading", "gap") else cells + [c[at] for _, c in added]
        )
        return Row(tuple(map(plain, cells)), entry.style, anchor=entry.anchor)

    rows = tuple(row(at, entry) for at, entry in enumerate(entries))
    return Table((*columns, *(column for column, _ in added)), rows)
