"""What a sheet's name says: that it is only for people, or whose or which year's it is."""

import re
from collections.abc import Mapping, Sequence

from rbcrules.common.regex import regex
from rbcrules.inputs.company.amounts import as_text, looks_like_amount
from rbcrules.inputs.company.blocks import Block, Contents, Entry
from rbcrules.inputs.company.faults import Faults, quoted, within
from rbcrules.inputs.company.headings import names_a_cell
from rbcrules.inputs.company.layouts import find_layout
from rbcrules.inputs.company.measures import states_measure
from rbcrules.inputs.company.names import Vocabulary, squash
from rbcrules.inputs.company.schedules.sheets import export_in
from rbcrules.inputs.company.sheets import Locator, Sheet
from rbcrules.inputs.company.tables.unit_labels import titles_in
from rbcrules.inputs.company.years import year_named, year_within

_FOR_PEOPLE = ("readme", "instructions", "notes")
_PLAINLY_FOR_PEOPLE = regex(r"\W*(?:read[\W_]?me|instructions|notes) *(?:$|[-–_:(\d])", re.I)
_WORD = regex(r"[^\W\d_]{3,}")
_CORPORATE = regex(
    r"\b(?:life|mutual|insurance|assurance|reinsurance|annuity|re|co|company|inc|corp|corporation|"
    r"ltd|llc|society|lic|ins)\b",
    re.IGNORECASE,
)
_OTHER_CASE = regex(
    r"\b(?:prior|previous|last year|old|backup|"
    r"stress(?:ed)?|scenario|budget|forecast|pro ?forma)\b",
    re.IGNORECASE,
)
# With the words of the ids, these name a part of a company's figures and not a company.
_TOPICS = """
    account accounts actuarial additional adjusted affiliates and assets assumptions authorized
    balance based business calculation capital company complete components control corp corporation
    cover credit data detail details effect entry equities equity figures finance financial for
    fraternal general health identity inc info information input inputs ins insurance assurance
    interest investments level liabilities lic life llc ltd main market misc more mortality mutual
    naic notes one other page part products rate reinsurance reserves rest risk risks schedule
    section separate sheet society statement summary surplus tab table tax taxes term the three
    total totals two universal values variable whole year annuity feuil hoja tabelle blad
"""


def without_notes(
    sheets: Sequence[Sheet], contents: Contents, vocabulary: Vocabulary, faults: Faults
) -> list[Sheet]:
    """Leaves out the sheets that are for people, but keeps what they say of units."""
    for sheet in sheets:
        remarks = ((within(sheet.locator.place, spot), text) for spot, text in sheet.remarks)
        contents.titles |= {place: text for place, text in remarks if states_measure(text)}
    sheets, kept = [sheet for sheet in sheets if sheet.rows], []
    for sheet in sheets:
        name = sheet.locator.name
        if len(sheets) == 1 or not squash(name).startswith(_FOR_PEOPLE):
            kept.append(sheet)
            continue
        amount = _first_amount(sheet, vocabulary) or export_in(sheet, vocabulary)
        if amount and not _PLAINLY_FOR_PEOPLE.match(name):
            kept.append(sheet)
        elif amount:
            message = (
                f"The sheet was skipped for its name, though it gives {amount}. "
                "To have it read, rename it."
            )
            contents.notices.append(
                faults.notice("sheet-ignored", sheet.locator.place, message, "prominent")
            )
        else:
            titles = titles_in(sheet.rows, sheet.locator)
            contents.titles |= {at: text for at, text in titles.items() if states_measure(text)}
    return kept


def _first_amount(sheet: Sheet, vocabulary: Vocabulary) -> str:
    """The first known name, if the sheet is a table with amounts."""
    layout = find_layout(sheet.rows, vocabulary)
    if not layout or not any(looks_like_amount(c) for row in layout.body for c in row.cells):
        return ""
    if {"page", "line"} <= layout.roles.keys():
        return "lines of the blank"
    rows = [row for row in layout.body if any(map(looks_like_amount, row.cells))]
    texts = (c for row in (layout.header, *rows) for c in row.cells if isinstance(c, str))
    return next((text.strip() for text in texts if names_a_cell(text, vocabulary)), "")


def tell_sheets_apart(
    blocks: Mapping[Locator, Sequence[Block]], vocabulary: Vocabulary, faults: Faults
) -> None:
    """Keeps sheets that are named for different companies or years from being added together."""
    blocks = {locator: found for locator, found in blocks.items() if found}
    if len(blocks) < 2:
        return
    _give_years(blocks)
    companies = {
        squash(name): name for found in blocks.values() for name in _given(found, "company")
    }
    own = _topics(vocabulary) | {word for name in companies.values() for word in _words(name)}
    nameless = {
        locator: found
        for locator, found in blocks.items()
        if not _given(found, "company") and not _given(found, "naic_code")
    }
    strange = {at: words for at in nameless if (words := frozenset(_words(at.name) - own))}
    corporate = {words for at, words in strange.items() if _CORPORATE.search(at.name)}
    for locator, found in nameless.items():
        if len(found) == 1 and (name := companies.get(squash(locator.name))):
            found[0].identity.append(Entry("company", name, locator.place))
        elif strange.get(locator) in corporate and len(corporate) + len(companies) > 1:
            cause = f"The sheet names no company, and {quoted(locator.name)} looks like another's"
            remedy = "Give the sheet a row or column that names its company."
            faults.add(locator.place, cause, remedy)
        elif _OTHER_CASE.search(locator.name) and not _given(found, "year"):
            message = (
                "The sheet was joined to the other sheets, though its name suggests another year "
                "or case. If it is one, give it a row named year or company."
            )
            found[0].notices.append(
                faults.notice("sheets-joined", locator.place, message, "prominent")
            )
        elif (
            locator in strange
            and strange[locator] == _words(locator.name)
            and len({*strange.values(), *companies}) > 1
        ):
            message = (
                "The sheet names no company, so it was joined to the other sheets. "
                "If it is another company's, give it a row named company."
            )
            found[0].notices.append(faults.notice("sheets-joined", locator.place, message))


def looks_like_company(text: str, vocabulary: Vocabulary) -> bool:
    """True of `Birch Mutual`, and not of `Group Life` or of a sentence."""
    words = text.split()
    ends_as_one = 1 < len(words) < 7 and _CORPORATE.fullmatch(words[-1].rstrip("."))
    return bool(ends_as_one and _words(text) - _topics(vocabulary))


def _topics(vocabulary: Vocabulary) -> set[str]:
    return {*_TOPICS.split(), *_WORD.findall(" ".join(vocabulary.units))}


def _give_years(blocks: Mapping[Locator, Sequence[Block]]) -> None:
    """Where a workbook has several years, a sheet that gives none has the one in its name."""
    named = {
        locator: year
        for locator, found in blocks.items()
        if not _given(found, "year")
        and (year := year_named(locator.name) or year_within(locator.name))
    }
    given = {year_named(text) for found in blocks.values() for text in _given(found, "year")}
    if len({*named.values(), *given}) > 1:
        for locator, year in named.items():
            for block in blocks[locator]:
                block.identity.append(Entry("year", year, locator.place))


def _given(blocks: Sequence[Block], role: str) -> list[str]:
    entries = (entry for block in blocks for entry in block.identity if entry.name == role)
    return [text for entry in entries if (text := as_text(entry.value))]


def _words(name: str) -> set[str]:
    return set(_WORD.findall(name.casefold()))
