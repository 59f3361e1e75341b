"""The first sheet of a workbook: the rulesets side by side, and the notices."""

from collections.abc import Mapping, Sequence

from rbcrules.common.display import UNKNOWN
from rbcrules.common.grid import Figure
from rbcrules.documents.excel import listing, terms
from rbcrules.documents.excel.blanks import Blanks
from rbcrules.documents.excel.sheets import Box, Place, Sheet, Style, figure_heading
from rbcrules.documents.excel.terms import Condition
from rbcrules.engine.marks import CAUTION, ESTIMATE, RATIOS, key_to_marks
from rbcrules.inputs.company.memos import MEMOS
from rbcrules.rules.model.notice import Notice, by_severity, is_prominent

ALARM = Place("Summary", 2, 0)
_KEY: dict[Style, str] = {
    "input": "Yellow: type here, on the Inputs, Factors and schedule sheets",
    "entered": "Green: repeats what is typed there",
    "figure": "n/a: unknown, such as the detail beneath a total that is entered",
}


class Summary:
    """`stops` are the conditions, by sheet, on which the engine would refuse the figures.

    Of `warnings`, the first that holds is shown under the headline figures, as are `remarks`.
    """

    def __init__(
        self,
        books: Sequence[Blanks],
        labels: Sequence[str],
        stops: Mapping[str, Condition],
        warnings: Sequence[tuple[Condition, str]],
        remarks: Sequence[str],
    ) -> None:
        self.books, result = books, books[0].result
        self.formula = result.rules.formula
        self.sheet = sheet = Sheet(ALARM.sheet, [60, *[max(24, 48 / len(books))] * len(books)])
        company = result.company
        about = [
            f"{self.formula.title} Risk-Based Capital, in dollars",
            company.naic_code and f"NAIC code {company.naic_code}",
            company.year and f"figures for year-end {company.year}",
        ]
        sheet.add_across(result.name, "title")
        sheet.add_across("; ".join(part for part in about if isinstance(part, str) and part))
        stop = terms.first_problem(
            (condition, f"No figures can be shown until the problem marked on {name} is put right.")
            for name, condition in stops.items()
        )
        sheet.add(sheet.problem(stop.text, span=len(sheet.widths)))
        sheet.add_header("", *map(figure_heading, labels))
        self._add_headlines()
        words = next((words for condition, words in warnings if condition.holds), "")
        warning = sheet.formula(terms.first_problem(warnings).text)
        sheet.add(Box(words, "alarm", formula=warning, span=len(sheet.widths)))
        self._add_filed()
        self._add_ranges()
        for words in (*key_to_marks(book.result for book in books), *remarks):
            sheet.add_across(words)
        self._add_notices(prominent=True)
        self._add_components()
        self._add_notices(prominent=False)
        self._add_contents()

    def _add_headlines(self) -> None:
        for id_, caption in self.formula.headlines.items():
            row = self._add_cell(id_, caption, "headline")
            if id_ == "acl":
                self._add_change(row, "Change", "change")
                self._add_change(row, "Change in percent", "ratio change")
            elif id_ != "level_of_action":
                self._add_change(row, "Change", "points" if id_ in RATIOS else "change")

    def _add_filed(self) -> None:
        filed = [book.result.filed_acl for book in self.books]
        if any(amount is not None for amount in filed):
            self.sheet.add(MEMOS["filed_acl"], *(Box(each, "figure", "dollars") for each in filed))

    def _add_ranges(self) -> None:
        """They come from samples, and so do not follow what is typed."""
        base, *others = results = [book.result for book in self.books]
        ranged = {
            "ACL": [result.figure("acl") for result in results],
            "Change in ACL": [Figure(None), *(other.change_from(base, "acl") for other in others)],
            "RBC ratio": [result.figure("rbc_ratio") for result in results],
        }
        for caption, figures in ranged.items():
            if any(each.between for each in figures):
                boxes = (Box(each.between, "figure", "plain") for each in figures)
                self.sheet.add(f"{caption}: its range, as first written", *boxes)

    def _add_components(self) -> None:
        self.sheet.add_across("Risk components, after tax", "section")
        rows = {
            name: self._add_cell(id_, name, "figure") for id_, name in self.formula.risks.items()
        }
        if len(self.books) > 1:
            self.sheet.add_across("Change in each component", "section")
        for name, row in rows.items():
            self._add_change(row, name, "change")

    def _add_cell(self, id_: str, caption: str, style: Style) -> int:
        boxes = []
        for book in self.books:
            home = book.formulas.plan.cells[id_][0]
            formula = self.sheet.formula(f'IF({ALARM.cited("$")}="",{home.cited()},"{UNKNOWN}")')
            unit, mark = book.index.cells[id_].unit, book.result.marks.get(id_, "")
            boxes.append(Box(book.cached(id_), style, unit, formula, mark=mark))
        self.sheet.add(Box(caption, style), *boxes)
        return len(self.sheet.rows) - 1

    def _add_change(self, row: int, caption: str, unit: str) -> None:
        """Against the first ruleset."""
        sheet, boxes = self.sheet, []
        base, before = Place(sheet.name, row, 1).local("$"), sheet.rows[row][1].value
        for column, box in enumerate(sheet.rows[row][2:], 2):
            text = f"{Place(sheet.name, row, column).local()}-{base}"
            value: float | str = UNKNOWN
            if isinstance(before, float) and isinstance(box.value, float):
                value = box.value - before
                if unit == "ratio change":
                    value = value / before if before else UNKNOWN
                elif unit == "points":
                    value *= 100
            text = {"ratio change": f"({text})/{base}", "points": f"({text})*100"}.get(unit, text)
            marks = sheet.rows[row][1].mark + box.mark
            mark = "".join(each for each in (ESTIMATE, CAUTION) if each in marks)
            formula = sheet.formula(f'IFERROR({text},"{UNKNOWN}")')
            boxes.append(Box(value, "figure", unit, formula, mark=mark))
        if boxes:
            sheet.add(f"    {caption}", "", *boxes)

    def _add_notices(self, *, prominent: bool) -> None:
        letters: dict[Notice, list[str]] = {}
        for book in self.books:
            for notice in book.result.notices:
                if (is_prominent(notice) or notice.code == "tie-out") == prominent:
                    letters.setdefault(notice, []).append(book.letter)
        if letters:
            heading = "Read this first" if prominent else "Notices"
            self.sheet.add_across(f"{heading} (on the figures as first written)", "section")
        for notice in sorted(letters, key=by_severity):
            who = "" if len(letters[notice]) == len(self.books) else ", ".join(letters[notice])
            words = f"{notice.code}{who and f' ({who})'}: {notice.in_words}"
            self.sheet.add_across(words, "alarm" if prominent else "text")

    def _add_contents(self) -> None:
        sheet, rulesets = self.sheet, [book.rules for book in self.books]
        sheet.add()
        sheet.add_across("Pages", "section")
        for page in sorted({page for rules in rulesets for page in rules.pages}):
            names = [book.sheets[page].name if page in book.sheets else "" for book in self.books]
            sheet.add(
                listing.page_title(rulesets, page),
                *(Box(name, unit="plain", link=name) for name in names),
            )
        sheet.add("Version of the rules", *(Box(r.version, "faint", "plain") for r in rulesets))
        sheet.add("Digest", *(Box(r.digest, "faint", "plain") for r in rulesets))
        sheet.add()
        sheet.add_across("Key", "section")
        for style, words in _KEY.items():
            sheet.add(Box(words, style, "text"))
