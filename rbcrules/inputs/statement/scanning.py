"""Goes through a PDF for the pages that hold inputs, and tells whose statement it is."""

import re
from collections import defaultdict
from collections.abc import Iterable

from rbcrules.common.regex import regex
from rbcrules.errors import refusal
from rbcrules.inputs.statement.layout import YEARS, Table, tables
from rbcrules.inputs.statement.pages import Page, page_of, squashed, text_of
from rbcrules.inputs.statement.pdf import Pdf
from rbcrules.inputs.statement.record import Progress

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
_CODE_TRIES = 4
# Loading a page is most of the work of reading, so those under other bookmarks are left till last.
_BOOKMARKS = regex(
    r"^$|cover|jurat|^assets|liabilities|increaseinreserves.*annuities|exhibit(?:5(?!int|a)|6|7)"
    r"|notes|interrogatories(?<!exhibit5interrogatories)|generalinterr|fiveyear"
    r"|lifeins(?:urance)?state|exhibitoflife|assetvaluation|schedulehpart1|schedulespart[138]"
    r"|schedulet(?!part)|scheduled(?:summary|part1a)|scheduleepart2"
)
# A page stamped NONE in place of a table has little more than titles.
_BARE_PAGE = 1500
_NONE = regex(r"\bN ?O ?N ?E\b")
# How the notes say that there is nothing under a heading.
_NOT_APPLICABLE = regex(r"\W(?:None|Not\s+Applicable)\W*?$", re.IGNORECASE | re.MULTILINE)


class Scan:
    """`pages` are those of each table, and `none` has the tables that are stamped NONE."""

    def __init__(self, pdf: Pdf, progress: Progress) -> None:
        self._pdf, self._progress = pdf, progress
        self._tables = {id_: table for year in YEARS for id_, table in tables(year).items()}
        self._found: dict[str, dict[str, Page]] = defaultdict(dict)
        self._code_tries, self._done = _CODE_TRIES, 0
        self.none: set[str] = set()
        self.naic_code, self.other_kind, self.pages_with_text = "", "", 0

    def pages(self, table: str) -> list[Page]:
        return sorted(self._found[table].values(), key=lambda page: page.pdf_page)

    def has(self, table: str) -> bool:
        return bool(self._found[table]) or table in self.none

    def in_two_lots(self) -> tuple[list[int], list[int]]:
        """The pages that may hold inputs, and those that the bookmarks say do not."""
        bookmarks, title = self._pdf.bookmarks(), ""
        lots: tuple[list[int], list[int]] = [], []
        for index in range(self._pdf.page_count):
            if not bookmarks.get(index, "Page").startswith("Page"):
                title = squashed(bookmarks[index])
            lots[not _BOOKMARKS.search(title)].append(index)
        return lots

    def look_at(self, indexes: Iterable[int]) -> None:
        for index in indexes:
            with self._pdf.page(index) as opened:
                text = squashed(opened.text)
                self.pages_with_text += len(text) > 20
                if index < _FRONT_PAGES:
                    self._tell_kind(opened.text, text, index)
                likely = [table for table in self._tables.values() if table.may_be_on(text)]
                has_code = not self.naic_code and self._code_tries and "naicgroupcode" in text
                if has_code and (code := _NAIC_CODE.search(opened.text)):
                    self.naic_code, has_code = code[1], False
                if len(text) < _BARE_PAGE and _NONE.search(opened.text):
                    self._note_none(opened.text)
                if "notesto" in text:
                    self._note_not_applicable(opened.text)
                if likely or has_code:
                    self._take(page_of(index, opened.words()), text, likely, bool(has_code))
            self._done += 1
            self._progress(self._done, self._pdf.page_count)

    def _tell_kind(self, raw: str, text: str, index: int) -> None:
        if _QUARTERLY.search(raw):
            cause = "This is a quarterly statement, which has no Asset Valuation Reserve pages"
            raise refusal(cause, "Give the annual statement, as of December 31.")
        for kind, (front, titles) in _OTHER_KINDS.items():
            if re.search(titles, text) or (index < 2 and re.search(front, text)):
                self.other_kind = self.other_kind or kind

    def _note_none(self, text: str) -> None:
        if "separateaccounts" not in squashed(text):
            rows = _NONE.sub("", text).splitlines()
            self.none |= {id_ for id_, t in self._tables.items() if any(map(t.is_named_none, rows))}

    def _note_not_applicable(self, text: str) -> None:
        before = (part.rstrip(" -–:\r\n") for part in _NOT_APPLICABLE.split(text)[:-1])
        rows = [part.rpartition("\n")[2] for part in before]
        notes = {id_: table for id_, table in self._tables.items() if table.outline}
        self.none |= {id_ for id_, table in notes.items() if any(map(table.is_named_none, rows))}

    def _take(self, page: Page, text: str, likely: list[Table], has_code: bool) -> None:
        if "separateaccount" in squashed(" ".join(page.titles[:1])):
            return
        if has_code:
            self._code_tries -= 1
            codes = (_NAIC_CODE.search(text_of(row)) for row in page.rows)
            self.naic_code = next((code[1] for code in codes if code), "")
        for table in likely:
            if table.is_titled(page.titles):
                # By its text, so that a page that is bound in twice counts once.
                self._found[table.id].setdefault(text, page)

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
