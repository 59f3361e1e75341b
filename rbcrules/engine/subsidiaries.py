"""Works a company's subsidiaries under whichever rules it is run under.

Each one's figures fill its row of affiliates, so the rules' own formulas charge the parent.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any
from zlib import crc32

from attrs import evolve

from rbcrules.engine.row_table import RowTable
from rbcrules.errors import refusal
from rbcrules.inputs.company.record import Company, ScheduleRow
from rbcrules.inputs.company.subsidiaries import (
    AFFILIATES,
    AVR,
    C4A,
    FILE,
    LIFE_LINES,
    SURPLUS,
    TO_CAPITAL,
    TO_ITS_ROW,
    affiliates_of,
    rows_with_files,
)
from rbcrules.inputs.company.vocabulary import filing_rules
from rbcrules.rules.formula.arithmetic import Arithmetic, Value
from rbcrules.rules.formula.evaluator import Evaluator
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.ruleset import Ruleset

if TYPE_CHECKING:
    from rbcrules.engine.engine import Group
    from rbcrules.engine.result import Result

# Where the statement's estimate of all life subsidiaries goes on beside those that are given.
_LINES_WITH_A_REST = (LIFE_LINES["life_direct"], C4A, AVR)


class Subsidiary:
    """A company that is owned, with its parent's `row` for it. `rules` are the parent's year's.

    `fields` are those of the row that it fills.
    """

    def __init__(
        self, row: ScheduleRow, parent: Company, rules: Ruleset, fields: Collection[str]
    ) -> None:
        if (company := parent.subsidiaries.get(str(row.fields[FILE]))) is None:
            cause = f"The subsidiary's file, {row.fields[FILE]}, has not been read with it"
            raise refusal(cause, "Give that file too, or type its rbc in its place.", row.place)
        if row.fields.get("kind", "life_direct") not in LIFE_LINES:
            cause = f"Only a life insurer is calculated from a file, not {row.fields['kind']}"
            raise refusal(cause, "Type its rbc in place of its file.", row.place)
        self.company, self.row, self._rules = company, row, rules
        self._fields = fields
        self._prefer = company.prefer or parent.prefer
        self.name = company.name or str(row.fields.get("affiliate") or row.fields[FILE])
        self.share = float(row.fields.get("share", 1))

    @cached_property
    def group(self) -> "Group":
        """It is settled and read against its filing year once, however often its parent is run."""
        from rbcrules.engine.engine import Group

        company = self.company
        rules = filing_rules(company.year, [self._rules])
        if (key := ("group", rules, rules.release, self._prefer)) not in company.worked:
            company.worked[key] = Group([company], [0], rules, self._prefer)
        found: Group = company.worked[key]
        return found

    def result(self, rules: Ruleset, reference: Ruleset | None = None) -> "Result":
        """Its result under these rules, with notices that hold them against any `reference`."""
        worked, group = self.company.worked, self.group
        key = group, rules, rules.spec, reference, reference and reference.spec
        if key not in worked and reference:
            worked[key] = group.held_against(self.result(rules), reference)
        elif key not in worked:
            (worked[key],) = group.results(rules)
        found: Result = worked[key]
        return found

    def figures(self, rules: Ruleset) -> dict[str, float]:
        """Each field and line that it passes up, in full. One that is unknown is absent."""
        result = self.result(rules)
        parts = {k: [*map(result.get, cells)] for k, cells in (TO_ITS_ROW | TO_CAPITAL).items()}
        return {
            name: sum(filter(None, each), 0.0) for name, each in parts.items() if None not in each
        }

    @cached_property
    def carrying_value(self) -> float | None:
        """What its row says, or else the share owned of its capital and surplus."""
        if "value" in self.row.fields:
            return float(self.row.fields["value"])
        result = self.result(self._rules)
        return self.share * (result[SURPLUS] or 0.0) if result.is_in_file(SURPLUS) else None

    def filled_row(self, rules: Ruleset) -> ScheduleRow:
        """The parent's row, with this company's figures under these rules."""
        figures, value = self.figures(rules), self.carrying_value
        if "rbc" not in figures:
            cause = f"{self.name} does not give its RBC after covariance"
            raise refusal(cause, "Give its risks, or type its rbc in its place.", self.row.place)
        fields: dict[str, Any] = {"kind": "life_direct", **self.row.fields, "value": value or 0.0}
        fields |= {name: figures[name] for name in self._fields if name in figures}
        fields |= {"unlimited": True} if value is None else {}
        del fields[FILE]
        return evolve(self.row, fields=fields)

    def spread(self, rules: Ruleset, under: Ruleset) -> Mapping[str, Any]:
        """By cell of the parent's `rules`, how far each sample is from the figure that is shown.

        The subsidiary is worked `under` rules that are the same, unless it is held at others.
        """
        result = self.result(under)
        if not result.estimated:
            return {}
        if (
            key := (result.outcome, rules, *self._fields, *self.row.fields.items())
        ) not in self.company.worked:
            self.company.worked[key] = dict(self._spread(rules, result))
        found: Mapping[str, Any] = self.company.worked[key]
        return found

    def _spread(self, rules: Ruleset, result: "Result") -> Iterator[tuple[str, Any]]:
        import numpy as np

        from rbcrules.engine.array_rows import ArrayRows

        shown, passed = self.figures(result.rules), TO_ITS_ROW | TO_CAPITAL
        values = result.outcome.run_of_samples([c for name in shown for c in passed[name]]).values
        doubted = {n for n in shown if not set(passed[n]).isdisjoint(result.estimated)}
        samples = {n: np.ravel(sum(values[c] for c in passed[n])) for n in sorted(doubted)}
        yield from ((n, self.share * (samples[n] - shown[n])) for n in TO_CAPITAL if n in doubted)
        if not (names := [name for name in self._fields if name in doubted]):
            return
        # Each sample is worked as a company that has this one row.
        row, graph = self.filled_row(result.rules), graph_of(rules)
        drawn = zip(*np.broadcast_arrays(*(samples[name] for name in names)), strict=True)
        each = (ScheduleRow({**row.fields, **dict(zip(names, one, strict=True))}) for one in drawn)
        rows = ArrayRows(graph, RowTable([{AFFILIATES: [one]} for one in (row, *each)]))
        evaluate = Evaluator(
            rows.arithmetic,
            graph.factors,
            graph.tiers,
            defaultdict(float),
            lambda node: rows.total(node)[0] if node.kind == "sum" else 0.0,
        )
        for cell, sums in graph.sums.items():
            if any(n.value == AFFILIATES and rows.total(n)[1] is not False for n in sums):
                found = np.broadcast_to(evaluate(graph.formulas[cell]), rows.table.size)
                yield cell, found[1:] - found[0]


class Subsidiaries:
    """Those of one company, which is filed under `rules` and gives the `typed` cells itself.

    `held` has, for some rules, others to work the subsidiaries under.
    """

    def __init__(
        self,
        parent: Company,
        rules: Ruleset,
        typed: Collection[str],
        held: Mapping[Ruleset, Ruleset] | None = None,
    ) -> None:
        self.parent, self.rules, self._typed, self._held = parent, rules, typed, held or {}
        # A typed total of their C-4a stands, unless the parent lists what it is made of.
        is_listed = any("c4a" in row.fields for row in affiliates_of(parent))
        self.has_typed_c4a = C4A in typed and not is_listed
        fields = [name for name in TO_ITS_ROW if name != "c4a" or not self.has_typed_c4a]
        self.each = [Subsidiary(row, parent, rules, fields) for row in rows_with_files(parent)]
        self._tables: dict[Ruleset, RowTable] = {}
        owned: Counter[int] = Counter()
        for each in self.each:
            owned[id(each.company)] += each.share  # type: ignore[assignment]
            if each.share <= 1 < round(owned[id(each.company)], 9):
                cause = f"Its rows own more than the whole of {each.name}"
                raise refusal(cause, "Correct the shares, or remove a row.", each.row.place)

    def held_at(self, base: Ruleset, rules: Ruleset) -> "Subsidiaries":
        """The same, but left as they are under `base` when the parent is run under `rules`."""
        return Subsidiaries(self.parent, self.rules, self._typed, {rules: base})

    def table(self, rules: Ruleset) -> RowTable:
        """All the parent's rows, with each subsidiary's filled in."""
        if rules not in self._tables:
            filled = (each.filled_row(self._held.get(rules, rules)) for each in self.each)
            rows = [next(filled) if FILE in r.fields else r for r in affiliates_of(self.parent)]
            self._tables[rules] = RowTable([{**self.parent.schedules, AFFILIATES: rows}])
        return self._tables[rules]

    @property
    def carrying_value(self) -> float:
        return sum(each.carrying_value or 0 for each in self.each)

    @property
    def lines(self) -> set[str]:
        """The lines that they are charged on."""
        return {LIFE_LINES[str(each.row.fields.get("kind", "life_direct"))] for each in self.each}

    @cached_property
    def rest(self) -> list[str]:
        """The lines whose estimate, being ours, is of the subsidiaries that are not given."""
        estimates, typed = self.parent.estimates, self._typed
        ours = (id_ for id_ in _LINES_WITH_A_REST if id_ in estimates and estimates[id_].method)
        return [id_ for id_ in ours if id_ not in typed]

    def total(self, line: str) -> float:
        """The parent's share of a line or field that they pass up, so far as that is known."""
        found = (each.share * each.figures(self.rules).get(line, 0.0) for each in self.each)
        return float(Arithmetic().round(sum(found)))

    @cached_property
    def fills_capital(self) -> bool:
        """Whether their AVR and dividend liability go into the parent's capital.

        Capital that is given as a total has them already. So has a statement's filed capital, which
        is the better evidence where a subsidiary's figures are of another year.
        """
        is_dated = any(each.company.year not in (None, self.parent.year) for each in self.each)
        has_detail = SURPLUS in self._typed or SURPLUS in self.parent.estimates
        is_filed = "filed_tac" in self.parent.origins
        return has_detail and not (is_dated and is_filed)

    def set_aside(self) -> dict[str, float]:
        """What they come to on each line that the parent has typed, where its own amount stands."""
        found = {id_: self.total(id_) for id_ in TO_CAPITAL if id_ in self._typed}
        return found | ({C4A: self.total("c4a")} if self.has_typed_c4a else {})

    @cached_property
    def passed(self) -> dict[str, float]:
        """The lines of the parent's capital that they fill. One that it gives itself stands."""
        own = {*self._typed, *self.parent.estimates} - {*self.rest}
        blank = (id_ for id_ in TO_CAPITAL if self.fills_capital and id_ not in own)
        return {id_: total for id_ in blank if (total := self.total(id_))}

    def spreads(self, rules: Ruleset) -> Iterator[tuple[Subsidiary, str, Any]]:
        """Each subsidiary's spread on each of the parent's cells."""
        for each in self.each:
            for cell, apart in each.spread(rules, self._held.get(rules, rules)).items():
                if cell in self.passed or cell not in TO_CAPITAL:
                    yield each, cell, apart

    def drawn(self, rules: Ruleset, draws: Any) -> dict[str, Value]:
        """What each of the parent's samples adds to its cells. A negative draw adds nothing."""
        found: dict[str, Value] = defaultdict(float)
        for each, cell, apart in () if draws is None else self.spreads(rules):
            # Each starts at its own place, or like unknowns of two companies would move as one.
            at = (draws + crc32(each.name.encode())) % len(apart)
            found[cell] += apart[at] * (draws >= 0)
        return dict(found)
