"""Makes a proposal of someone else's redline. Only verified factor changes are edits."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from difflib import SequenceMatcher
from itertools import groupby
from pathlib import Path

from rbcrules.common.display import counted
from rbcrules.common.prose import NUMBER, Number, as_number, numbers_in, sentences_in
from rbcrules.common.regex import regex
from rbcrules.documents.redline.stamp import read_stamp
from rbcrules.errors import DocumentError, Fault
from rbcrules.inputs.word.record import WordFile
from rbcrules.revising.amendment import Amendment, factor_in_words
from rbcrules.revising.marks import Marked, as_tracked, is_struck, is_tracked, marked_in
from rbcrules.revising.revision import Revision
from rbcrules.rules.authoring import recognising as known
from rbcrules.rules.authoring.starter import record_text
from rbcrules.rules.model.question import Setting
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.rules.patching.proposal_file import parse_proposal

_RIVAL = regex(r"\b(?:option|alternative|approach|scenario) #?(\d|[A-D]|I{1,3}|one|two)\b", re.I)
_MOST_SENTENCES = 200


def from_exposure(path: Path, document: WordFile, rules: Ruleset) -> Revision:
    """The proposal file `path`, with the document's changes to `rules` as edits or questions."""
    name, blocks = Path(document.name).name, document.blocks
    tracked, struck = is_tracked(blocks), is_struck(blocks)
    marked = list(marked_in(as_tracked(blocks) if struck else blocks))
    # The summary of our own redline names pages in a table, and is no part of them.
    is_ours = bool(read_stamp(document.properties, document.margins))
    pages = _pages(marked, rules, in_tables=not is_ours)
    if not any(page.startswith("LR") for page in pages):
        cause = "nothing in it is headed as a page of the life formula"
        remedy = "Put a heading such as LR025-A on a line of its own, above each page's text."
        raise DocumentError(Fault(document.name, cause, remedy))
    changed = {page for page, each in zip(pages, marked, strict=True) if each.is_changed}
    touched = [page for page in rules.pages if page in changed]
    text = record_text(path, rules, f"Changes read from {name}", cite=name, pages=touched) + "\n"
    amendment = Amendment(parse_proposal(text, str(path), str(path)), rules, rules, {})
    if tracked and struck:
        amendment.doubt = "The document has both tracked changes and struck text."
    elif len({found.lower() for m in marked for found in _rivals(m)}) > 1:
        amendment.doubt = "The document has rival options."
    if not any(each.is_changed for each in marked):
        amendment.ask("The document has no tracked changes or struck text. What does it change?")
    for page, group in groupby(zip(pages, marked, strict=True), lambda pair: pair[0]):
        _Page(amendment, page).read([each for _, each in group])
    if not tracked and (underlined := [each.underlined for each in marked if each.underlined]):
        ask = "This text is underlined, but stands beside nothing struck. Is any of it new?"
        amendment.ask(ask, new=" … ".join(underlined))
    for remark in document.remarks:
        amendment.report("", remark)
    return amendment.finished(text, name)


def _rivals(marked: Marked) -> Iterator[str]:
    """The numbers or letters of the options that a heading or the start of a text names."""
    for text in marked.new:
        yield from _RIVAL.findall(text if len(text) < 100 else text[:30])


def _pages(marked: Sequence[Marked], rules: Ruleset, *, in_tables: bool) -> list[str]:
    """The page that each stands on, by the last heading before it."""
    pages, page, is_by_id = [], "", False
    for each in marked:
        texts = [*filter(None, each.new)] or [*filter(None, each.old)]
        may_head = len(texts) <= 2 and not each.is_listed and (in_tables or not each.table)
        if may_head and not known.line_number_in(texts):
            heading = " ".join(texts)
            if id_ := known.page_headed(heading, rules, looks_like_heading=each.is_heading):
                page, is_by_id = id_, True
            elif not each.table and (titled := known.page_titled(heading, rules)):
                # Among pages that are headed by id, another's bare title leaves it in doubt.
                page = "" if is_by_id and titled != page else titled
        pages.append(page)
    return pages


def _joined(rows: Sequence[Sequence[str]]) -> str:
    return " / ".join(filter(None, (" | ".join(filter(None, cells)) for cells in rows)))


def _replaced(old: str, new: str, number: Number) -> Number | None:
    """The plain number that a cell has in place of this one, if that is its only change."""
    is_alike = NUMBER.sub("", old).split() == NUMBER.sub("", new).split()
    found = as_number(new) if is_alike else None
    return found if found and found.is_percent == number.is_percent else None


class _Page:
    def __init__(self, amendment: Amendment, page: str) -> None:
        self.amendment, self.page, self.rules = amendment, page, amendment.rules
        self.is_ours = page in self.rules.pages

    def read(self, marked: Sequence[Marked]) -> None:
        for table, group in groupby(marked, lambda each: each.table):
            held = list(group)
            if table:
                self._table(held)
            for each in held:
                if not table:
                    self._paragraph(each)
                for remark in each.remarks:
                    self.amendment.report(self.page, remark, _joined([each.new]))

    def _ask(self, ask: str, old: str, new: str) -> None:
        if self.page and not self.is_ours:
            ask = f"rbcrules has no page {self.page}. {ask}"
        elif not self.page:
            ask = f"This stands under no page's heading. {ask}"
        self.amendment.ask(ask, self.page, old, new)

    def _differs(self, ours: Setting, old: str, new: str) -> None:
        ask = (
            f"{factor_in_words(self.rules, ours)} is {ours.value} in these rules, which is not "
            "what the document starts from. Is it for other rules, or is a change unmarked?"
        )
        self._ask(ask, old, new if new != old else "")

    def _table(self, rows: Sequence[Marked]) -> None:
        done: set[int] = set()
        if self.is_ours:
            done |= self._tiers(rows)
            done |= self._lines(rows)

        def what(at: int) -> str:
            row = rows[at]
            if at in done or not row.is_changed:
                return ""
            return "added" if not any(row.old) else "changed" if any(row.new) else "removed"

        for kind, places in groupby(range(len(rows)), what):
            run = [rows[at] for at in places]
            for group in ([row] for row in run) if kind == "changed" else [run] * bool(kind):
                ask = f"A table has {counted(len(group), 'row')} {kind}. What edit does that need?"
                self._ask(ask, _joined([r.old for r in group]), _joined([r.new for r in group]))

    def _tiers(self, rows: Sequence[Marked]) -> set[int]:
        """The rows of tier tables that are dealt with. Nothing else in their table may change."""
        done: set[int] = set()
        tables = list(known.tier_tables([row.old for row in rows], self.rules, self.page))
        typed = {
            at: _replaced(rows[at].old[column], rows[at].new[column], number)
            for table in tables
            for at, column, number in table.figures
            if _only_changes(rows[at], {column})
        }
        is_plain = all(typed.get(at) for at, row in enumerate(rows) if row.is_changed)
        for table in tables:
            own = [rows[figure.row] for figure in table.figures]
            if not table.id:
                ask = (
                    "These size bands and old factors are not those of exactly one table in these "
                    "rules. Which table is it, and is a change unmarked?"
                )
                old, new = _joined([r.old for r in own]), _joined([r.new for r in own])
                self._ask(ask, old, new if new != old else "")
                done |= {figure.row for figure in table.figures}
            elif is_plain:
                for band, (at, _, number) in enumerate(table.figures, 1):
                    ours = known.setting_of(self.rules, table.id, band)
                    self.amendment.factor(self.page, ours, typed[at] or number)
                    done.add(at)
        return done

    def _lines(self, rows: Sequence[Marked]) -> set[int]:
        """The rows of a blank that are dealt with."""
        done, unknown = set(), []
        numbered = [at for at, row in enumerate(rows) if known.line_number_in(row.old)]
        # A new column heading may put every factor beneath it on another base.
        heads = rows[: numbered[0]] if numbered else []
        is_recast = any(row.is_changed and any(row.old) for row in heads)
        for at in numbered:
            row = rows[at]
            rates, line = known.rates_in(row.old), known.line_in(row.old, self.rules, self.page)
            ours = known.factors_of(line, self.rules, self.page) if line else []
            if len(ours) != len(rates):
                unknown += [row.old] if rates and not row.is_changed else []
                continue
            pairs = list(zip(ours, rates, strict=True))
            if wrong := [our for our, rate in pairs if Decimal(our.value) != rate.number.value]:
                self._differs(wrong[0], _joined([row.old]), _joined([row.new]))
                done.add(at)
            elif not is_recast and _only_changes(row, {rate.column for rate in rates}):
                typed = [_replaced(row.old[c], row.new[c], number) for _, c, number in rates]
                if all(typed):
                    for our, number in zip(ours, filter(None, typed), strict=True):
                        self.amendment.factor(self.page, our, number)
                    done.add(at)
        if unknown:
            ask = (
                f"The factors of {counted(len(unknown), 'unmarked row')} could not be held against "
                "ours, as the line number or caption differs. Is a change unmarked?"
            )
            self._ask(ask, _joined(unknown), "")
        return done

    def _paragraph(self, marked: Marked) -> None:
        old, new = ([s for _, s in sentences_in(side[0]) if s] for side in marked[:2])
        gone, came = [], []
        steps = [("equal" if old == new else "replace", 0, len(old), 0, len(new))]
        if old != new and len(old) + len(new) <= _MOST_SENTENCES:
            steps = list(SequenceMatcher(None, old, new, autojunk=False).get_opcodes())
        for _, i, j, k, m in steps:
            if j - i != m - k:
                gone += old[i:j]
                came += new[k:m]
                continue
            for before, after in zip(old[i:j], new[k:m], strict=True):
                if not (self.is_ours and self._sentence(before, after)) and before != after:
                    gone.append(before)
                    came.append(after)
        if gone or came:
            what = "changes" if old and new else "is added" if new else "is removed"
            ask = f"Wording {what}. Does it change a figure, and what edit does it need?"
            self._ask(ask, " … ".join(gone), " … ".join(came))
        elif marked.is_recast and old == new != []:
            self._ask("A paragraph break is added or removed after this.", old[-1], "")

    def _sentence(self, old: str, new: str) -> bool:
        """Whether all that changes in a sentence is dealt with: only factors that it names."""
        before, after = numbers_in(old), numbers_in(new)
        if len(before) > _MOST_SENTENCES or len(before) != len(after):
            return False
        if NUMBER.sub("#", old) != NUMBER.sub("#", new):
            return False
        found = []
        for was, now in zip(before, after, strict=True):
            id_ = known.factor_in(old, was, self.rules, self.page)
            if id_ and was.is_percent == now.is_percent:
                found.append((known.setting_of(self.rules, id_), now))
            elif named := self._misquoted(old, was):
                self._differs(named, old, new)
                return True
            elif was.words != now.words:
                return False
        for ours, number in found:
            self.amendment.factor(self.page, ours, number)
        return True

    def _misquoted(self, sentence: str, number: Number) -> Setting | None:
        """The factor that a sentence names, and gives a value that none on this page has."""
        if not number.is_rate or number.value in known.page_factors(self.rules, self.page).values():
            return None
        id_ = known.factor_named(sentence, number, self.rules, self.page)
        return known.setting_of(self.rules, id_) if id_ else None


def _only_changes(row: Marked, columns: set[int]) -> bool:
    cells = enumerate(zip(row.old, row.new, strict=False))
    return not row.is_recast and all(at in columns or old == new for at, (old, new) in cells)
