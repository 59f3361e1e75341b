"""Goes through a PDF for the pages that hold inputs, and tells whose statement it is."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from rbcrules.common.regex import regex
from rbcrules.errors import refusal
from rbcrules.inputs.statement.layout import YEARS, Layout, tables
from rbcrules.inputs.statement.pages import Page, page_of, squashed, text_of
from rbcrules.inputs.statement.pdf import Pdf
from rbcrules.inputs.statement.record import Progress
from rbcrules.inputs.statement.stamps import faces_of_tables
from rbcrules.inputs.statement.words import Face, PageText, Word

LIFE_ONLY = "Give the annual statement of a life insurer or fraternal benefit society."
_HEADING = regex(
    r"(?:annual statement for the year(?: ended)?|statement as of)(?: december 31,?)? (\d{4}) "
    r"of(?: the)? (.+)",
    re.IGNORECASE,
)
_NAIC_CODE = regex(r"NAIC\s+Company\s+Code[\s:._]*(\d{5})\b", re.IGNORECASE)
_QUARTERLY = regex(
    r"^\W*(?:\w+ ){0,3}quarterly statement|^\W*statement as of (?:march|june|september) 3",
    re.IGNORECASE | re.MULTILINE,
)
# What the first pages of another kind of statement say, and the titles of its own pages.
_OTHER_KINDS = {
    "a property and casualty": (
        "property(?:and)?casualty",
        "statementofincome.*underwritingincome|schedulepanalysisoflosses|lossadjustmentexpenses",
    ),
    "a health": (
        "(?<!accidentand)(?<!accident)healthannualstatement",
        "statementofrevenueandexpenses|liabilitiescapitalandsurplus",
    ),
}
_FRONT_PAGES = 8
# The signed page and the state pages give the company's own code. A letter may give any.
_HAS_CODE = regex("conditionandaffairs|statepage|businessinthestateof")
_CODE_TRIES = 2
# A scanned page may have a stamp's few words.
_PICTURE = 300
# Loading a page is most of the work of reading, so those under other bookmarks are left till last.
_BOOKMARKS = regex(
    r"^$|cover|jurat|^assets|liabilities|increaseinreserves.*annuities|exhibit(?:5(?!int|achanges)|6|7)"
    r"|notes|supp.*interrogatories|generalinterr|fiveyear"
    r"|lifeins(?:urance)?state|exhibitoflife|assetvaluation|schedulehpart1|schedulespart[138]"
    r"|schedulet(?!part)|scheduled(?:summary|part1a)|scheduleepart2"
)
# A page stamped NONE in place of a table has little more than titles.
_BARE_PAGE = 1500
_NONE = regex(r"\bN ?O ?N ?E\b")
# How the notes say that there is nothing under a heading.
_NOT_APPLICABLE = regex(r"\W(?:None|Not\s+Applicable)\W*?$", re.IGNORECASE | re.MULTILINE)


class _Seen(NamedTuple):
    """A page that may hold some `tables`, or the company's NAIC code."""

    at: int
    words: list[Word]
    tables: list[Layout]
    has_code: bool


class Scan:
    """`pages` are those of each table, and `none` has the tables that are stamped NONE.

    `pictures` are the numbers of the pages with next to no text. `other_kind` is the kind of
    statement that the first pages speak of, which counts only if it is not found to be a life one.
    """

    def __init__(self, pdf: Pdf, progress: Progress) -> None:
        self._pdf, self._progress = pdf, progress
        self._tables = {id_: table for year in YEARS for id_, table in tables(year).items()}
        # By their text, so that a page that is bound in twice counts once.
        self._seen: dict[str, _Seen] = {}
        self._found: dict[str, list[Page]] = defaultdict(list)
        self._faces: set[Face] = set()
        self._code_tries, self._done = _CODE_TRIES, 0
        self.none: set[str] = set()
        self.pictures: set[int] = set()
        self.headings: dict[int, int] = {}
        self.naic_code, self.other_kind, self.says_quarterly = "", "", False

    def pages(self, table: str) -> list[Page]:
        return self._found[table]

    def has(self, table: str) -> bool:
        return bool(self._found[table]) or table in self.none

    def in_two_lots(self) -> tuple[list[int], list[int]]:
        """The pages that may hold inputs, and those that the bookmarks say do not."""
        bookmarks, titles = self._pdf.bookmarks(), [""]
        lots: tuple[list[int], list[int]] = [], []
        for index in range(self._pdf.page_count):
            here = map(squashed, bookmarks.get(index, "").splitlines())
            titles = [title for title in here if title and not title.startswith("page")] or titles
            lots[not any(map(_BOOKMARKS.search, titles))].append(index)
        return lots

    def look_at(self, indexes: Iterable[int]) -> None:
        """Goes through some more pages, and sorts all that it has seen into tables."""
        for index in indexes:
            with self._pdf.page(index) as opened:
                self._look_at(opened, index)
            self._done += 1
            self._progress(self._done, self._pdf.page_count)
        self._sort()

    def _look_at(self, opened: PageText, index: int) -> None:
        text = squashed(opened.text)
        if count := text.count("annualstatementfortheyear"):
            self.headings[index + 1] = count
        elif len(text) < _PICTURE:
            self.pictures.add(index + 1)
        if index < _FRONT_PAGES:
            self._tell_kind(opened.text, text, index)
        if len(text) < _BARE_PAGE and _NONE.search(opened.text):
            self._note_none(opened.text)
        if "notesto" in text:
            self._note_not_applicable(opened.text)
        likely = [table for table in self._tables.values() if table.may_be_on(text)]
        has_code = self._code_tries > 0 and "companycode" in text and _HAS_CODE.search(text)
        if (likely or has_code) and text not in self._seen:
            self._code_tries -= bool(has_code)
            self._seen[text] = _Seen(index, words := opened.words(), likely, bool(has_code))
            self._faces |= faces_of_tables(words)

    def _tell_kind(self, raw: str, text: str, index: int) -> None:
        self.says_quarterly |= bool(_QUARTERLY.search(raw))
        for kind, (front, titles) in _OTHER_KINDS.items():
            if re.search(titles, text) or (index < 2 and re.search(front, text)):
                self.other_kind = self.other_kind or kind

    def _note_none(self, text: str) -> None:
        if "separateaccounts" not in squashed(text):
            rows = _NONE.sub("", text).splitlines()
            self.none |= {id_ for id_, t in self._tables.items() if any(map(t.is_named_none, rows))}

    def _note_not_applicable(self, text: str) -> None:
        before = (part.rstrip(" -–:\r\n") for part in _NOT_APPLICABLE.split(text)[:-1])
        # A heading may take two rows.
        rows = [" ".join(part.splitlines()[-depth:]) for part in before for depth in (1, 2)]
        notes = {id_: t for id_, t in self._tables.items() if t.outline or t.entries}
        self.none |= {id_ for id_, table in notes.items() if any(map(table.is_named_none, rows))}

    def _sort(self) -> None:
        self._found.clear()
        coded: list[Page] = []
        stamps: set[str] = set()
        for seen in sorted(self._seen.values(), key=lambda seen: seen.at):
            page = page_of(seen.at, seen.words, self._faces)
            titles = page.titles
            if "separateaccount" in squashed(next(filter(_HEADING.search, titles), "")):
                continue
            titled = [table for table in seen.tables if table.is_titled(titles)]
            for table in titled:
                self._found[table.id].append(page)
            if titled:
                stamps.update(map(text_of, page.apart))
            elif seen.has_code:
                coded.append(page)
        # A code that is on the tables' pages too is a stamp's. If two are left, neither is sure.
        rows = (text_of(row) for page in coded for row in (*page.rows, *page.apart))
        codes = set(_NAIC_CODE.findall(" ".join(row for row in rows if row not in stamps)))
        self.naic_code = codes.pop() if len(codes) == 1 else ""

    def company_and_year(self) -> tuple[str, int]:
        """As the pages that were read are headed."""
        headed: dict[tuple[str, int], tuple[str, Page]] = {}
        # Other software may have printed the notes, with the name written otherwise.
        main = (id_ for id_, table in self._tables.items() if not table.optional)
        for page in (page for id_ in main for page in self.pages(id_)):
            if match := next(filter(None, map(_HEADING.search, page.titles)), None):
                headed.setdefault((squashed(match[2]), int(match[1])), (match[2], page))
        if not headed:
            cause = (
                'The layout is not recognised: no page is headed "Annual Statement for the Year"'
            )
            raise refusal(cause, LIFE_ONLY)
        found = [(name, year, page) for (_, year), (name, page) in headed.items()]
        (name, year, _), *others = found
        if others:
            both = (f"{name[:60]} {year} (PDF page {p.pdf_page})" for name, year, p in found[:2])
            cause = f"The PDF holds more than one statement: {' and '.join(both)}"
            raise refusal(cause, "Save each as a file of its own.")
        if year not in YEARS:
            cause = f"The layout of the statement for {year} is not known"
            raise refusal(cause, f"Give a statement for {YEARS[0]} to {YEARS[-1]}.")
        return name, year
