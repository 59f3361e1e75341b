"""Finds the rows of a schedule that restate other rows, and its headings and notes.

Only a row without a CUSIP to itself can restate others. It does so if it adds up to the rows beside
it, and something shows that this is no chance: a label, the lack of any name, the number of digits
that match, or such rows accounting for the whole list.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache, cached_property, partial
from itertools import islice
from typing import NamedTuple

from rbcrules.common.regex import regex
from rbcrules.inputs.company.amounts import is_blank, looks_like_amount
from rbcrules.inputs.company.headings import IDENTITY, role_of
from rbcrules.inputs.company.schedules.runs import Stretch, odds_against, runs_adding_up
from rbcrules.inputs.company.schedules.securities import cusip_or_blank, designation_or_blank
from rbcrules.inputs.company.schedules.table import ScheduleTable
from rbcrules.inputs.company.sheets import Row

# The annual statement numbers its totals 0109999999, or 0599999 in earlier years.
_LINE_NUMBER = regex(r"\d{1,5}9{5}(?!\w)|\d{10}(?![\w.])")
_TOTAL = regex(r"\b(?:sub|grand)?totals?\b", re.IGNORECASE)
_ONLY_TOTAL = regex(r"\W*(?:(?:grand\W*)?totals?\W*$|sub\W?totals?\b)", re.IGNORECASE)
_HINT = regex(r"\b(?:(?:sub|grand)?(?:tot|sum)(?:al|als|mary)?|position|aggregate)\b|summe\b", re.I)
_LOT = regex(r"lot|date|acquired|trade|ticket", re.IGNORECASE)
_NO_FIGURES = str.maketrans("", "", "0123456789.,$%()-/: ")
_LONGEST_DESIGNATION = len("2.B PLGI")
# A match is no chance if a list like this would have one less often than once in so many.
_ODDS = 200
# Among this many rows that could match, a few round amounts will.
_MANY = 20
_MOST_LEVELS = 6


class Subtotal(NamedTuple):
    """A row that was left out: its number, its amount, and whether rows add up to it.

    One that `is_inferred` would otherwise have been counted, and is not plainly called a total.
    """

    number: int
    amount: float
    ties: bool
    is_inferred: bool


class Sorted(NamedTuple):
    """Positions of the rows that are not entries, and the matches that could not be settled.

    The `doubtful` are as likely totals as not. The `chance` are probably entries.
    """

    totals: dict[int, Subtotal]
    text: set[int]
    doubtful: list[Stretch]
    chance: list[Stretch]


def sort_rows(table: ScheduleTable, amounts: Callable[[], list[float]], unit: float) -> Sorted:
    """`amounts` gives one for each row, and is called only if some row could be a total."""
    return _Sorter(table, amounts, unit).sort()


class _Sorter:
    def __init__(self, table: ScheduleTable, amounts: Callable[[], list[float]], unit: float):
        self.table, self.unit, self._amounts = table, unit, amounts
        self._columns = cache(self._columns_of)
        self.cusips = self._keys("cusip", cusip_or_blank)
        self.designations = self._keys("designation", cache(designation_or_blank))
        self.words, self.label = cache(self._words), cache(self._label)
        self.out: set[int] = set()
        self.text: set[int] = set()

    def sort(self) -> Sorted:
        uses = Counter(self.cusips)
        suspects = [at for at, cusip in enumerate(self.cusips) if not cusip or uses[cusip] > 1]
        if not suspects and not any(map(self._is_undesignated, range(len(self.cusips)))):
            return Sorted({}, set(), [], [])
        declared = set(filter(self._is_declared, range(len(self.cusips))))
        self.text = {at for at in suspects if at not in declared and self._is_text(at)}
        self.out = set(declared)
        left = {at for at in suspects if self.amounts[at]} - declared
        doubtful: list[Stretch] = []
        chance: list[Stretch] = []
        # Totals of totals come to light once those beneath them are out.
        for _ in range(_MOST_LEVELS):
            settled, doubtful, chance = self._weigh(left - self.out)
            if not settled:
                break
            self.out |= settled
        tied = {run.at for run in self._runs(declared, (), anywhere=True)}
        totals = {
            at: Subtotal(
                self.table.rows[at].number,
                self.amounts[at],
                at in tied or at not in declared or not self.amounts[at],
                at not in declared and not self._is_undesignated(at) and not self._is_total(at),
            )
            for at in sorted(self.out)
        }
        return Sorted(totals, self.text, doubtful, chance)

    def _weigh(self, suspects: set[int]) -> tuple[set[int], list[Stretch], list[Stretch]]:
        """The rows shown to be totals, or else the doubtful matches and those by chance."""
        marked = set(filter(self._is_marked, suspects))
        runs = list(filter(self._is_close, self._runs(suspects, ())))
        of_marked = [*filter(self._is_close, self._runs(marked, marked))]
        of_marked += [run for run in runs if run.at in marked]
        ends = {run.at for run in (*runs, *of_marked) if run.size > 1 or run.at in marked}
        is_exact = partial(self._is_exact, tries=len(suspects))
        of_marked = [run for run in of_marked if self._stands_out(run)]
        sure = [r for r in of_marked if self._fits(r) and (self._is_whole(r, ends) or is_exact(r))]
        # Lots that were bought at one price match exactly, so digits settle nothing within a CUSIP.
        sure += [r for r in runs if r.size > 1 and not self.cusips[r.at] and is_exact(r)]
        if settled := {run.at for run in sure if self._may_drop(run.at)}:
            return settled, [], []
        unnumbered = [r for r in runs if not self.cusips[r.at] and self.cusips[r.edge()[0]]]
        runs = [r for r in runs if (is_exact(r) or self._is_whole(r, ends)) and not self._is_lot(r)]
        spanning = [run for run in runs if not (is_exact(run) or self._may_span(run))]
        runs = [run for run in runs if is_exact(run) or self._may_span(run)]
        apart = [run for run in runs if self._is_apart(run)]
        if cover := self._cover(apart) or self._cover(runs):
            are_plain = all(self.cusips[run.at] or not self.label(run.at) for run in cover)
            is_telling = cover[0].size > 1 and cover[0] in apart
            if are_plain and is_telling and self._may_drop(cover[0].at):
                return {run.at for run in cover}, [], []
            return set(), cover, []
        strong = [r for r in apart if r.size > 1 or (is_exact(r) and not self.cusips[r.at])]
        doubtful = [*sure, *of_marked, *filter(is_exact, strong), *self._common(strong, suspects)]
        chance = [*strong, *unnumbered, *spanning, *filter(self._differs, apart)]
        return set(), _one_each(doubtful), _one_each(chance)

    def _is_exact(self, run: Stretch, tries: int) -> bool:
        return odds_against(run, self.amounts, self.unit) > _ODDS * tries

    def _common(self, runs: Sequence[Stretch], suspects: set[int]) -> Iterator[Stretch]:
        """The matches, unless they are a few among many rows of their kind, as chance gives."""
        for has_cusip in (True, False):
            tried = {self.cusips[at] or at for at in suspects if bool(self.cusips[at]) == has_cusip}
            found = [run for run in runs if bool(self.cusips[run.at]) == has_cusip]
            if len(tried) < _MANY or 4 * len({run.at for run in found}) >= len(tried):
                yield from found

    def _is_beside_its_own(self, at: int) -> bool:
        """Whether a row begins or ends a stretch of its CUSIP, as a total that repeats it does."""
        return self.cusips[max(at - 1, 0) : at + 2].count(self.cusips[at]) == 2 or at in self._odd

    def _may_span(self, run: Stretch) -> bool:
        """Whether a row could total its run. One like its bond's other lots totals only those."""
        cusip = self.cusips[run.at]
        return not cusip or run.at in self._odd or self.cusips[run.edge()[0]] == cusip

    def _runs(
        self, wanted: Collection[int], without: Collection[int], *, anywhere: bool = False
    ) -> Iterator[Stretch]:
        """The runs in the list as it stands, and among the rows that share a row's key."""
        if not wanted:
            return
        skipped = {*self.out, *self.text, *without}
        rows = [at for at in range(len(self.cusips)) if at not in skipped]
        loose = [
            at for at in wanted if anywhere or not self.cusips[at] or self._is_beside_its_own(at)
        ]
        for run in runs_adding_up(loose, rows, self.amounts, self.unit) if loose else ():
            # A total may repeat the CUSIP of the row next to it, but of no other.
            beside = self.cusips[rows[run.end - 1 if run.is_above else run.start]]
            if anywhere or self.cusips[run.at] in ("", beside):
                yield run
        unnumbered = [at for at in wanted if not self.cusips[at]]
        for keys, asking in (
            (self.cusips, wanted),
            (self.designations, unnumbered),
            (self._issuers, unnumbered),
        ):
            asked = _grouped(asking, keys)
            for key, group in _grouped(rows if asked else (), keys).items():
                # A row that has a key to itself has no others to add up.
                if key in asked and (len(group) > 1 or group != asked[key]):
                    found = runs_adding_up(asked[key], group, self.amounts, self.unit)
                    yield from (r for r in found if keys is self.cusips or r.edge()[1] is None)

    def _cover(self, runs: Sequence[Stretch]) -> list[Stretch]:
        """Runs that account for every row just once, the longest first. None if there are none."""
        runs = sorted(runs, key=lambda run: -run.size)
        taken, cover = self.out | self.text, []
        for run in (run for run in runs if run.is_above == runs[0].is_above):
            if run.at not in taken and taken.isdisjoint(run.rows()):
                taken.update(run.rows(), [run.at])
                cover.append(run)
        is_all = all(at in taken or not amount for at, amount in enumerate(self.amounts))
        telling = [r for r in cover if r.size > 1 or (self._is_apart(r) and self._differs(r))]
        enough = 1 if cover and self._is_apart(cover[0]) else 2
        return cover if is_all and len(cover) > 1 and len(telling) >= enough else []

    def _is_close(self, run: Stretch) -> bool:
        """Whether the match is more than the rounding of amounts that are small."""
        amount = abs(self.amounts[run.at])
        if amount > 500 * self.unit * run.size or self._is_total(run.at):
            return True
        parts = sum(map(self.amounts.__getitem__, islice(run.rows(), 1000)))
        return abs(self.amounts[run.at] - parts) <= amount / 500 or run.size > 1000

    def _is_whole(self, run: Stretch, ends: Collection[int]) -> bool:
        """Whether a run is all the rows since a total or heading, or all of a kind."""
        last, beyond = run.edge()
        step = -1 if run.is_above else 1
        if beyond is None or beyond in ends or last + step in self.out or last + step in self.text:
            return True
        return any(
            keys[last] != keys[beyond] and all(keys[at] == keys[last] for at in run.rows())
            for keys in (self.cusips, self._issuers, self.designations)
        )

    def _is_marked(self, at: int) -> bool:
        """Whether a row has a word such as Sum, or lacks what an entry must have."""
        if self.cusips[at]:
            return at in self._odd and bool(_HINT.search(self.words(at)))
        return self._is_undesignated(at) or not self.label(at) or bool(_HINT.search(self.words(at)))

    def _stands_out(self, run: Stretch) -> bool:
        """Whether the rows of a marked row's run are without its mark."""
        rows = list(islice(run.rows(), 3))
        if self._is_undesignated(run.at):
            return not all(map(self._is_undesignated, rows))
        if self.label(run.at) or self._is_total(run.at):
            return not all(_HINT.search(self.words(at)) for at in rows)
        has_cusips = all(self.cusips[at] for at in rows) or not self.table.of_kind("cusip")
        return has_cusips and all(map(self.label, rows))

    def _fits(self, run: Stretch) -> bool:
        """Whether a row's designation, if it has one, could be that of a total of the run."""
        own = self.designations[run.at]
        alike = (self.designations[at].startswith(own) for at in run.rows())
        return not own or self._is_total(run.at) or all(alike)

    def _is_apart(self, run: Stretch) -> bool:
        """Whether a row repeats the CUSIP or name of its run, or lacks one that the run has."""
        at, rows = run.at, list(islice(run.rows(), 3))
        if self.cusips[at] or any(self.cusips[each] for each in rows):
            return all(self.cusips[each] for each in rows) or not self.label(at)
        words = self.words(at)
        return bool(self.label(at)) and all(self._words(each) == words for each in rows)

    def _differs(self, run: Stretch) -> bool:
        first = next(run.rows())
        return (self.cusips[first], self.label(first)) != (self.cusips[run.at], self.label(run.at))

    def _is_lot(self, run: Stretch) -> bool:
        """Whether a row is like those of its run, with a lot number or date of its own."""
        if not self.cusips[run.at] or self._differs(run):
            return False
        rows = [self.table.rows[at] for at in (run.at, *islice(run.rows(), 50))]
        for column in self._other_columns:
            own, *others = (row.text(column) for row in rows)
            numbers_lots = _LOT.search(self.table.headings[column]) or own.translate(_NO_FIGURES)
            if numbers_lots and own.strip("0-") and all(others) and own not in others:
                return len(set(others)) == len(others)
        return False

    def _may_drop(self, at: int) -> bool:
        """Whether a row may be left out on the evidence. One that was typed in needs a label."""
        is_exported = self.table.is_export and self.table.large
        return is_exported or self._is_undesignated(at) or self._is_total(at)

    def _is_declared(self, at: int) -> bool:
        """Whether a row of an export is a total whatever it adds up to."""
        if not self.table.large or (self.cusips[at] and self.designations[at]):
            return False
        row, cusip = self.table.rows[at], self._columns("cusip")
        number = next((text for c in cusip if _LINE_NUMBER.match(text := row.text(c))), "")
        if number or self.cusips[at]:
            # Beside a designation, ten digits that do not end in nines are a mistyped CUSIP.
            return bool(number) and (not self.designations[at] or "99999" in number)
        keys = " ".join(map(row.text, (*cusip, *self._columns("designation"))))
        # Beside a designation, the word may be in the name of an issuer, such as Total Capital.
        said = self.words(at) if self._is_undesignated(at) else ""
        return self._is_total(at) or bool(_TOTAL.search(f"{keys} {said}"))

    def _is_total(self, at: int) -> bool:
        cells = self.table.rows[at].cells
        return any(_ONLY_TOTAL.match(c) for c in cells if type(c) is str and "otal" in c.lower())

    def _is_undesignated(self, at: int) -> bool:
        """Whether a row of an export lacks the designation that any bond but an exempt one has."""
        if self.designations[at] or not self._has_designations:
            return False
        flags = map(self.table.rows[at].text, self._columns("flag"))
        return not any(flag.casefold() in ("yes", "y", "true", "1", "x") for flag in flags)

    def _is_text(self, at: int) -> bool:
        """A heading, a footnote or a rule. An error or a word where an amount belongs is none."""
        if self.cusips[at] or not self._is_undesignated(at) or not self.table.locator:
            return False
        row = self.table.rows[at]
        wanted = map(row.cell, self._columns("amount", "number"))
        widths = (len(row.text(column).strip("-=_")) for column in self._columns("designation"))
        return (
            all(is_blank(cell) or not str(cell).strip("-=_ ") for cell in wanted)
            and not any(0 < width <= _LONGEST_DESIGNATION for width in widths)
            and sum(map(looks_like_amount, row.cells)) < 2
        )

    def _words(self, at: int) -> str:
        """A row's text outside its figures, flags and designation, and any CUSIP."""
        row: Row = self.table.rows[at]
        columns = self._other_columns + ([] if self.cusips[at] else self._columns("cusip"))
        return " ".join([cell for cell in map(row.cell, columns) if type(cell) is str])

    def _label(self, at: int) -> str:
        """A row's words without their figures, so that lot 1 and lot 2 are alike."""
        return self.words(at).translate(_NO_FIGURES).casefold()

    def _columns_of(self, *kinds: str) -> list[int]:
        return [at for name in self.table.of_kind(*kinds) for at in self.table.columns[name]]

    def _keys(self, kind: str, read: Callable[[str], str]) -> list[str]:
        keys = [""] * len(self.table.rows)
        for column in self._columns(kind):
            cells = self.table.cells(column)
            keys = [key or read(str(cell)) for key, cell in zip(keys, cells, strict=True)]
        return keys

    @cached_property
    def amounts(self) -> list[float]:
        return self._amounts()

    @cached_property
    def _has_designations(self) -> bool:
        return self.table.large and bool(self.table.of_kind("designation"))

    @cached_property
    def _issuers(self) -> list[str]:
        names = self._keys("text", lambda text: "" if text == "None" else text.strip())
        return [name or cusip[:6] for name, cusip in zip(names, self.cusips, strict=True)]

    @cached_property
    def _other_columns(self) -> list[int]:
        """The columns that may hold a label. One that never varies holds none."""
        rows = self.table.rows
        read = self._columns("cusip", "designation", "amount", "number", "flag")
        others = (
            column
            for column, heading in enumerate(self.table.headings)
            if column not in read and (self.table.large or role_of(heading) not in IDENTITY)
        )
        return [c for c in others if any(row.cell(c) != rows[0].cell(c) for row in rows)]

    @cached_property
    def _odd(self) -> set[int]:
        """The rows whose label is not that of most rows of their CUSIP."""
        odd: set[int] = set()
        for group in _grouped(range(len(self.cusips)), self.cusips).values():
            if len(group) > 1:
                uses = Counter(map(self.label, group))
                odd.update(at for at in group if 2 * uses[self.label(at)] <= len(group))
        return odd


def _grouped(rows: Collection[int], keys: Sequence[str]) -> dict[str, list[int]]:
    groups = defaultdict(list)
    for at in rows:
        if keys[at]:
            groups[keys[at]].append(at)
    return groups


def _one_each(runs: Sequence[Stretch]) -> list[Stretch]:
    """A run for each row, in order. Two rows that only equal each other are given once."""
    found: dict[object, Stretch] = {}
    for run in sorted(runs, key=lambda run: (-run.size, -run.at)):
        found.setdefault(run.at if run.size > 1 else frozenset((run.at, *run.rows())), run)
    return sorted(found.values(), key=lambda run: run.at)
