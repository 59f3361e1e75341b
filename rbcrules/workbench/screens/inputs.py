"""Sorts a company's several hundred inputs into short lists, of which one is shown at a time."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import chain, islice
from typing import NamedTuple

from rbcrules.analysis.comparison import compare_all
from rbcrules.analysis.pending import rules_to_measure
from rbcrules.catalog import shipped
from rbcrules.catalog.selection import select
from rbcrules.common.display import LEVEL_NAMES
from rbcrules.common.grid import Range
from rbcrules.documents.excel import listing
from rbcrules.documents.excel.listing import Item
from rbcrules.engine.engine import calculate_all
from rbcrules.engine.estimates.report import Question
from rbcrules.engine.result import Result
from rbcrules.errors import Fault, RbcError
from rbcrules.inputs.case import Case
from rbcrules.inputs.company.addresses import parse_address
from rbcrules.inputs.company.gaps import gaps, gaps_left
from rbcrules.inputs.company.memos import MEMO_UNITS, MEMOS
from rbcrules.inputs.company.record import Company
from rbcrules.inputs.company.vocabulary import cell_at
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.notice import Notice
from rbcrules.rules.model.parts import ACTION_LEVELS, Field
from rbcrules.rules.model.printed import caption_of, label_of, our_number_key
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.workbench.choices import alternative, filing_year, open_filer, specs
from rbcrules.workbench.corrections import as_typed, rulesets_in_use, typed_rows
from rbcrules.workbench.work import Work

MOST_ROWS_TO_EDIT = 100
MOST_FOUND = 100
_FORMULA = shipped.INSTALLED.formula
TOTALS = {id_: f"{name}, after tax" for id_, name in _FORMULA.risk_names.items()}
TOTALS["tac"] = _FORMULA.headlines["tac"]
_CHOICES = {"flag": {"Yes": "Yes", "No": "No"}, "level": LEVEL_NAMES}
_FILED = ("filed_acl", "filed_tac")
_ABOUT_BLANKS = {
    "missing-input": "Inputs that these rules need",
    "trend-test": "The trend test",
    "assumed-zero": "Parts that are left blank",
}


class InputRow(NamedTuple):
    """An input on the screen. `note` says where it came from; `worked` is its value if blank.

    An estimate lies `between` two amounts.
    """

    item: Item
    text: str
    choices: Mapping[str, str]
    note: str
    is_changed: bool
    worked: str
    faults: tuple[Fault, ...]
    between: str


class InputGroup(NamedTuple):
    """Inputs under one heading, and the `views` of the pages and schedules that go with them.

    `is_mixed` says that they are of several pages, so that each must name its own.
    """

    title: str
    entries: list[InputRow]
    remark: str = ""
    views: tuple[str, ...] = ()
    is_mixed: bool = False
    is_filled: bool = False


class ScheduleRows(NamedTuple):
    """A schedule's first rows, out of `size`. `columns` has each field with its caption.

    `wrong` has the row and field of each fault, and `total` is that of the first amount.
    """

    columns: list[tuple[Field, str]]
    rows: list[dict[str, str]]
    size: int
    is_editable: bool
    wrong: frozenset[tuple[int, str]]
    total: float


def lacking(company: Company, result: Result | None) -> list[str]:
    """The headings under What is missing that are still open, most important first."""
    if result is not None and result.estimate:
        asked = [question.caption for question in result.estimate.questions]
        return [*asked, *(gap.what for gap in gaps_left(company) if company.origins)]
    if company.origins:
        return [gap.what for gap in gaps(company, company.year)]
    codes = {notice.code for notice in (company if result is None else result).notices}
    return [title for code, title in _ABOUT_BLANKS.items() if code in codes]


@lru_cache(maxsize=16)
def _questions(case: Case, rulesets: tuple[Ruleset, ...]) -> Sequence[Question]:
    """Those that would narrow the last ruleset's answer most, before any was answered."""
    with suppress(RbcError):
        result = compare_all([case.original], rulesets[0], rulesets[1:])[0].results[-1]
        return result.estimate.questions if result.estimate else ()
    return ()


class Inputs:
    """`view` is the list asked for: one of ours, a page's id or a schedule's name.

    `result` is under the company's own year, and `compared` has the rules chosen in Compare.
    """

    def __init__(
        self,
        work: Work,
        result: Result | None,
        compared: Sequence[Result],
        query: Mapping[str, str],
    ) -> None:
        self.compared = compared or ([] if result is None else [result])
        self._rules_compared: tuple[Ruleset, ...] = (select(filing_year(work)),)
        with suppress(RbcError):
            if alternative(work):
                self._rules_compared = tuple(map(select, specs(work)))
        self.filer, self.result, self.query = open_filer(work), result, query
        self.company, self.rulesets = self.filer.company, rulesets_in_use(work)
        self.proposal = shipped.registered(query.get("proposal", ""))
        with suppress(RbcError):
            if self.proposal:
                self.rulesets.append(rules_to_measure(self.proposal, self.rulesets[0], None)[1])
        self.given = {*self.company.amounts, *self.filer.as_read.amounts, *self.filer.unread}
        self.pages = listing.items_by_page(
            self.rulesets, lambda _, cell: listing.is_asked(cell) or cell.id in self.given
        )
        self.fields = listing.entered_fields(self.rulesets)
        self.search = query.get("find", "").strip()
        has_detail = self.filer.as_read.amounts.keys() - {*TOTALS, *_FILED}
        usual = "read" if has_detail else next(iter(self.filer.as_read.schedules), "totals")
        usual = "missing" if self.filer.as_read.estimates else usual
        known = {"read", "missing", "totals", "needs", "notices", *self.pages, *self.fields}
        asked = query.get("view", "")
        self.view = "found" if self.search else asked if asked in known else usual

    def title_of(self, view: str) -> str:
        if view in self.pages:
            return listing.page_title(self.rulesets, view)
        return next(label_of(r, view) for r in self.rulesets if view in index_of(r).schedules)

    @property
    def schedules(self) -> list[str]:
        return sorted(self.fields, key=self.title_of)

    def count(self, page: str) -> int:
        return sum(item.id in self.company.amounts for item in self.pages[page])

    @property
    def notices(self) -> tuple[Notice, ...]:
        return self.company.notices if self.result is None else self.result.notices

    @property
    def remarks(self) -> list[str]:
        """What the readers warned of, other than what is missing."""
        warnings = (notice for notice in self.company.notices if notice.severity == "warning")
        return [notice.in_words for notice in warnings if notice.code != "not-in-statement"]

    def groups(self) -> list[InputGroup]:
        """The inputs of the view. A schedule's has none."""
        match self.view:
            case "read":
                ids = self.given - self.fields.keys() - {"company", "naic_code"}
                typed = ids - self.filer.as_read.amounts.keys() if self.company.source else set()
                entries = [entry for group in self._by_page(typed) for entry in group.entries]
                added = [InputGroup("Typed in, and not in the file", entries, is_mixed=True)]
                return [*(added if entries else ()), *self._by_page(ids - typed)]
            case "totals":
                totals = (
                    self._item(id_)._replace(caption=words, is_rbc=False)
                    for id_, words in TOTALS.items()
                )
                filed = self._group("As filed, to check the result against", _FILED)
                return [InputGroup("", list(map(self._entry, totals)), is_mixed=True), filed]
            case "missing":
                return self.missing()
            case "needs":
                return [self._group("", self.query.get("names", "").split(","))]
            case "found":
                return self._by_page(set(islice(self._found(), MOST_FOUND)))
        return [InputGroup("", list(map(self._entry, self.pages.get(self.view, ()))))]

    def missing(self) -> list[InputGroup]:
        """What was lacking stays listed once it is filled in, so that no field moves."""
        if self.filer.as_read.estimates:
            return self._estimated()
        # With no result there are no notices, which does not show that anything is filled in.
        if self.result is None and not self.company.origins:
            return self._ever_missing()
        still = self.lacking
        return [
            group._replace(is_filled=group.title not in still) for group in self._ever_missing()
        ]

    def _estimated(self) -> list[InputGroup]:
        """The questions in their first order, then the other gaps, then the other estimates."""
        as_read = self.filer.as_read
        left = {gap.what: gap for gap in (gaps(as_read, as_read.year) if as_read.origins else ())}
        groups = []
        for question in _questions(self.filer.unchanged, self._rules_compared):
            same = [gap for gap in left.values() if not set(gap.names).isdisjoint(question.ids)]
            names = [name for gap in same for name in left.pop(gap.what).names]
            where = question.where and f"In the RBC filing: {question.where}."
            groups.append(
                self._group(
                    question.caption, [*self._line_at(question.where), *names, *question.ids], where
                )
            )
        for gap in left.values():
            until = "" if as_read.estimates.keys() & gap.names else f" Until then: {gap.meanwhile}"
            remark = f"In the RBC filing: {gap.where}.{until}"
            groups.append(self._group(gap.what, gap.names, remark))
        listed = {entry.item.id for group in groups for entry in group.entries}
        others = [i for i, e in as_read.estimates.items() if i not in listed and (e.low or e.high)]
        groups += [self._group("Other estimates", others)] if others else []
        return [g._replace(is_filled=any(entry.text for entry in g.entries)) for g in groups]

    def _line_at(self, where: str) -> list[str]:
        """The one line that answers a question, where the filing has one."""
        with suppress(RbcError):
            if address := parse_address(where.replace(" line ", ":")):
                return [cell_at(address, self.rulesets[0])]
        return []

    def _ever_missing(self) -> list[InputGroup]:
        as_read = self.filer.as_read
        if as_read.origins:
            remark = "In the RBC filing: {0.where}. Until then: {0.meanwhile}"
            found = gaps(as_read, as_read.year)
            return [self._group(gap.what, gap.names, remark.format(gap)) for gap in found]
        notices = self.notices
        with suppress(RbcError):
            if as_read.amounts:
                notices = (*calculate_all([as_read], self.rulesets[0])[0].notices, *notices)
        by_code = {notice.code: notice for notice in notices if notice.code in _ABOUT_BLANKS}
        return [
            self._group(
                _ABOUT_BLANKS[code],
                (*notice.cells, *notice.pages),
                notice.in_words,
            )
            for code, notice in by_code.items()
        ]

    @property
    def lacking(self) -> list[str]:
        return lacking(self.company, self.compared[-1] if self.compared else None)

    @property
    def read_count(self) -> int:
        return len((self.filer.as_read if self.company.source else self.company).amounts)

    @staticmethod
    def key_to(groups: Iterable[InputGroup]) -> list[str]:
        """What the mark on a line number means, if any of these has it."""
        entries = (entry for group in groups for entry in group.entries)
        return our_number_key(f"{entry.item.line} {entry.note}" for entry in entries)

    def grid(self) -> ScheduleRows:
        name, unread = self.view, self.filer.unread.get(self.view)
        size = len(unread.typed if unread else self.company.schedules.get(name, ()))
        rows = list(islice(typed_rows(self.filer, name), MOST_ROWS_TO_EDIT))
        columns = [
            (
                field,
                next(
                    caption_of(r, field.id) for r in self.rulesets if field.id in index_of(r).fields
                ),
            )
            for field in self.fields[name]
        ]
        amount = next((field.name for field in self.fields[name] if field.type == "amount"), "")
        total = sum(float(r.fields.get(amount, 0)) for r in self.company.schedules.get(name, ()))
        return ScheduleRows(
            columns,
            rows,
            size,
            size < MOST_ROWS_TO_EDIT,
            unread.cells if unread else frozenset(),
            total,
        )

    def _found(self) -> Iterator[str]:
        words = self.search.casefold().split()
        for item in chain(*self.pages.values(), map(self._item, MEMOS)):
            text = f"{item.page} {item.page}:{item.line} {item.caption} {item.id}".casefold()
            if all(word in text for word in words):
                yield item.id

    def _by_page(self, ids: set[str]) -> list[InputGroup]:
        groups = [
            InputGroup(self.title_of(page), [self._entry(item) for item in items if item.id in ids])
            for page, items in self.pages.items()
        ]
        others = sorted(ids - {entry.item.id for group in groups for entry in group.entries})
        groups.append(
            InputGroup("Not on these blanks", [self._entry(self._item(i)) for i in others])
        )
        return [group for group in groups if group.entries]

    def _group(self, title: str, names: Iterable[str], remark: str = "") -> InputGroup:
        names = list(dict.fromkeys(name.partition(".")[0] for name in names))
        cells = [
            n for n in names if n in MEMOS or any(n in index_of(r).cells for r in self.rulesets)
        ]
        entries = [self._entry(self._item(name)) for name in cells]
        views = tuple(n for n in names if n in self.fields or n in self.pages)
        return InputGroup(title, entries, remark, views, is_mixed=True)

    def _item(self, id_: str) -> Item:
        holding = (rules for rules in self.rulesets if id_ in index_of(rules).cells)
        if rules := next(holding, None):
            return listing.item_of(rules, id_)
        caption = MEMOS.get(id_) or _caption_elsewhere(id_)
        return Item(id_, caption=caption, unit=MEMO_UNITS.get(id_, "dollars"))

    def _entry(self, item: Item) -> InputRow:
        amount, unread = self.company.amounts.get(item.id), self.filer.unread.get(item.id)
        was, origin = self.filer.as_read.amounts.get(item.id), self.company.origins.get(item.id)
        note = item.source
        if origin:
            note = origin.note(amount).removeprefix("Read from the annual statement: ")
        elif was is not None and was != amount:
            note = f"The file has {_text(was, item.unit)}."
        result, worked, range_ = self.result, "", ""
        if result is not None and item.id in result and result.status(item.id) == "calculated":
            worked = result.marked(item.id) if result[item.id] else ""
        if (
            result is not None
            and item.id in result
            and (settled := result.company.settled)
            and item.id in settled.used
        ):
            each, used = settled.estimates[item.id], result.figure(item.id)
            between = used._replace(range=Range(each.low, each.high)).between
            worked, note, range_ = used.marked, each.working, between
        text = unread.typed if unread else _text(amount, item.unit)
        choices, faults = _CHOICES.get(item.unit, {}), unread.faults if unread else ()
        return InputRow(item, text, choices, note, was != amount, worked, faults, range_)


def _caption_elsewhere(id_: str) -> str:
    """What to call an input that only a proposal has, when that proposal is not ticked."""
    for proposal in shipped.register():
        for edit in (edit for edit in proposal.edits if edit.id == id_):
            if caption := edit.settings.get("caption"):
                return f"{caption}, for {proposal.in_words}"
    return id_.replace("_", " ").capitalize()


def _text(amount: float | bool | None, unit: str) -> str:
    if amount is not None and unit == "level":
        return ACTION_LEVELS[int(amount)]
    return as_typed(bool(amount) if amount is not None and unit == "flag" else amount)
