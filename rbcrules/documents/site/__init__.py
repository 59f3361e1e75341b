"""The static site: the register, each year's rulebook, the redlines and each line's history."""

import datetime
from collections.abc import Callable, Iterator, Sequence

from attrs import evolve

from rbcrules.catalog import shipped
from rbcrules.catalog.selection import select
from rbcrules.documents.blocks import Block, Document, Paragraph, Row, Section, Span, Table
from rbcrules.documents.figure_tables import paragraph, section
from rbcrules.documents.official.printing import Overlay
from rbcrules.documents.official.record import Official
from rbcrules.documents.pages.items import line_anchor
from rbcrules.documents.pages.layout import wording_statement
from rbcrules.documents.redline import redline
from rbcrules.documents.redline.cover import dated_action
from rbcrules.documents.redline.undecided import pair_to_redline
from rbcrules.documents.site import parts, search
from rbcrules.documents.site.history import history_document, line_eras
from rbcrules.documents.site.parts import Card, Link, Site, WebPage
from rbcrules.documents.views import proposals as register
from rbcrules.documents.views.show import GRADE_KEY, page_sections, rulebook
from rbcrules.rules.model.proposal import Proposal
from rbcrules.rules.model.ruleset import Ruleset

__all__ = ["Site", "site"]

Day = datetime.date | None
MENU = (
    Link("Proposals", parts.HOME),
    Link("Rulebooks", parts.YEARS),
    Link("Line histories", parts.HISTORIES),
)


def site(as_of: Day = None, official: Official | None = None) -> Site:
    """With `as_of`, only the proposals and adoptions known by that date.

    `official` wording is printed in place of ours, for its own year and later ones.
    """
    years = [select(year, as_of=as_of) for year in shipped.years()]
    proposals = [proposal for proposal in shipped.register() if proposal.is_on_record(as_of)]
    titles = dict(sorted((id_, page.title) for rules in years for id_, page in rules.pages.items()))
    pages = [*_front_pages(years, titles, as_of), *_year_pages(years, as_of, official)]
    pages += [page for proposal in proposals for page in _proposal_pages(proposal, as_of, official)]
    findables = list(map(search.of_proposal, proposals))
    eras = line_eras(years)
    for page, title in titles.items():
        lines = eras[page]
        having = [rules for rules in years if page in rules.pages]
        related = (
            *(Link(str(rules.year), parts.rules_path(rules.year, page)) for rules in having),
            Link("Line history", parts.history_path(page)),
        )
        history = history_document(page, title, lines)
        pages.append(WebPage(parts.history_path(page), history, related))
        pages += [
            WebPage(parts.rules_path(r.year, page), _rules(r, page, official), related)
            for r in having
        ]
        findables += [*search.of_lines(page, lines), *search.of_page(having, page)]
    footer = "Made with rbcrules. Not an NAIC publication." + (f" As of {as_of}." if as_of else "")
    signed = tuple(p._replace(document=evolve(p.document, footer=footer)) for p in pages)
    return Site(signed, tuple(card_of(p, as_of) for p in proposals), tuple(findables), MENU)


def _front_pages(years: Sequence[Ruleset], titles: dict[str, str], as_of: Day) -> Iterator[WebPage]:
    notes = register.register_notes(shipped.register(), as_of)
    about = Section((), tuple(paragraph(note, "note") for note in notes), "notes")
    sections = (about, register.completeness_section())
    subtitle = "The register of proposals" + (f", as of {as_of}" if as_of else "")
    yield WebPage(
        parts.HOME, Document(f"{shipped.current().formula.title} RBC", sections, subtitle)
    )
    listing = register.rulesets_document(years, as_of)
    linked = _linked(listing.sections, lambda row: parts.rules_path(int(row.cells[0][0].text)))
    yield WebPage(parts.YEARS, evolve(listing, title="Rulebooks", sections=linked))
    histories = _contents("Pages", titles, parts.history_path)
    subtitle = f"Each line of each blank, from {years[0].year} to {years[-1].year}"
    yield WebPage(parts.HISTORIES, Document("Line histories", (histories,), subtitle))
    yield WebPage(parts.SEARCH, Document("Search", ()))


def _in_force(official: Official | None, rules: Ruleset) -> Official | None:
    return official if official and rules.year >= official.rules.year else None


def _year_pages(
    years: Sequence[Ruleset], as_of: Day, official: Official | None
) -> Iterator[WebPage]:
    every = tuple(Link(str(rules.year), parts.rules_path(rules.year)) for rules in years)
    for earlier, rules in zip([None, *years], years, strict=False):
        related = every
        if earlier:
            changes = Link(f"Changes from {earlier.year}", parts.redline_path(rules.year))
            related = (*every, changes)
            marked = redline(earlier, rules, as_of=as_of, official=_in_force(official, earlier))
            yield WebPage(changes.path, marked, related)
        yield WebPage(
            parts.rules_path(rules.year), _year(rules, _in_force(official, rules)), related
        )


def _year(rules: Ruleset, official: Official | None) -> Document:
    book = rulebook(rules, pages=[next(iter(rules.pages))], official=official)
    titles = {page.id: page.title for page in rules.pages.values()}
    contents = _contents("Pages", titles, lambda page: parts.rules_path(rules.year, page))
    return evolve(book, sections=(contents, book.sections[0]))


def _rules(rules: Ruleset, page: str, official: Official | None) -> Document:
    """One page of a year's rulebook, with each line number leading to its history."""

    def history(row: Row) -> str:
        is_line = row.anchor.startswith(line_anchor(page, ""))
        return f"{parts.history_path(page)}#{row.anchor}" if is_line else ""

    coverage = [notice.message for notice in rules.notices if notice.code == "coverage"]
    official = _in_force(official, rules)
    overlay = Overlay(official, official.rules) if official and page in official.pages else None
    whose = wording_statement(rules, official=overlay.statement(rules) if overlay else "")
    notes = [whose, *coverage, GRADE_KEY]
    about = Section((), tuple(paragraph(note, "note") for note in notes), "about")
    return Document(
        f"{page} {rules.pages[page].title}",
        (about, *_linked(page_sections(rules, page, overlay=overlay), history)),
        f"Year-end {rules.year}, version {rules.version}",
    )


def _proposal_pages(proposal: Proposal, as_of: Day, official: Official | None) -> Iterator[WebPage]:
    record = Link("Record", parts.record_path(proposal.id))
    marked = Link("Redline", parts.redline_path(proposal.id))
    related = (record, marked) if proposal.is_modelled else ()
    yield WebPage(record.path, register.record_document(proposal, as_of), related)
    if proposal.is_modelled:
        old, new, undecided = pair_to_redline(proposal.id, None)
        official = _in_force(official, old)
        document = redline(old, new, as_of=as_of, undecided=undecided, official=official)
        yield WebPage(marked.path, document, related)


def card_of(proposal: Proposal, as_of: Day) -> Card:
    return Card(
        register.marked_id(proposal),
        proposal.title,
        proposal.year if proposal.year else parts.NO_YEAR,
        proposal.status(as_of).name,
        tuple(map(dated_action, proposal.events_by(as_of))),
        parts.record_path(proposal.id),
        parts.redline_path(proposal.id) if proposal.is_modelled else "",
        register.business_of(proposal, as_of),
    )


def _contents(title: str, pages: dict[str, str], path_of: Callable[[str], str]) -> Section:
    items = (
        Paragraph((Span(f"{id_} {name}", link=parts.from_folder(path_of(id_))),), "bullet")
        for id_, name in pages.items()
    )
    return section(title, items)


def _linked(sections: Sequence[Section], path_of: Callable[[Row], str]) -> tuple[Section, ...]:
    """The first cell of each row leads to the row's path, where it has one."""

    def row(row: Row) -> Row:
        if not (path := path_of(row)):
            return row
        first = tuple(evolve(span, link=parts.from_folder(path)) for span in row.cells[0])
        return evolve(row, cells=(first, *row.cells[1:]))

    def block(block: Block) -> Block:
        return (
            evolve(block, rows=tuple(map(row, block.rows))) if isinstance(block, Table) else block
        )

    return tuple(evolve(s, blocks=tuple(map(block, s.blocks))) for s in sections)
