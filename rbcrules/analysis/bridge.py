"""Why one company's RBC ratio moved between two years, in steps that add up.

The earlier year is first put under the later rules. Its risks then move to the later year's, each
with its Shapley value. What is left of the change in the filed ACL is unexplained, and capital's
step is worked on the later ACL.
"""

from collections.abc import Iterator, Sequence
from typing import Any, Literal, NamedTuple

from rbcrules.analysis.attribution import shapley, whole_dollars
from rbcrules.analysis.comparison import Alternative, compare_all
from rbcrules.analysis.filed_years import (
    YearEnd,
    history_of,
    prior_years,
    year_end_of,
)
from rbcrules.common.grid import Figure, Record, grid_of
from rbcrules.common.tabular import Tabular
from rbcrules.engine.engine import calculate_all
from rbcrules.engine.figures import range_around
from rbcrules.engine.frames import as_html
from rbcrules.engine.json_numbers import json_number, ranges_to_json
from rbcrules.engine.marks import CAUTION, ESTIMATE
from rbcrules.engine.mixed_risks import acl_of_mixes, first_samples, samples_shared
from rbcrules.engine.result import Result
from rbcrules.engine.run import Prefer
from rbcrules.inputs.company.record import Company
from rbcrules.rules.formula.arithmetic import Value
from rbcrules.rules.model.notice import Notice, is_prominent

Kind = Literal["rules", "business", "capital", "unexplained"]
_MOST_SAMPLES = 2000
_NO_CHANGE = Figure(0.0, is_change=True)


class Step(NamedTuple):
    """One cause's change in ACL, capital and the ratio. A step of `business` may be of a `risk`."""

    kind: Kind
    caption: str
    acl: Figure
    tac: Figure
    rbc_ratio: Figure
    risk: str = ""

    @property
    def figures(self) -> dict[str, Figure]:
        return {"acl": self.acl, "tac": self.tac, "rbc_ratio": self.rbc_ratio}

    def to_json(self) -> dict[str, Any]:
        ranges = {id_: each.range for id_, each in self.figures.items() if each.range}
        return {
            "kind": self.kind,
            "caption": self.caption,
            "risk": self.risk or None,
            **{id_: json_number(each.value) for id_, each in self.figures.items()},
            "marks": {id_: each.mark.strip() for id_, each in self.figures.items() if each.mark},
            "change_range": ranges_to_json(ranges or None),
        }


class Bridge(Tabular):
    """The `steps` from one year-end, `start`, to a later one, `end`, and the `history` of both.

    `old` and `new` are each year's result under its own rules, and `restated` is the earlier year
    under the later rules.
    """

    def __init__(self, old: Result, restated: Alternative, new: Result) -> None:
        self.old, self.restated, self.new = old, restated, new
        self.company_name = new.company.name or old.company.name or new.name
        self.start, self.end = year_end_of(old), year_end_of(new)
        self.history = history_of(old, new)
        # Ratios are worked from the filed ACL onward, unless the rules would take that to zero.
        gap = (self.start.acl.value or 0) - old.acl
        self._gap = gap if min(old.acl, restated.acl) + gap > 0 else 0.0
        rules = self._rules()
        capital = _sum(self.start.tac, rules.tac)
        steps = [rules, *self._business(capital), self._capital(capital)]
        self.steps = (*steps, self._unexplained(steps))

    def _rules(self) -> Step:
        acl, tac = map(self.restated.change_figure, ("acl", "tac"))
        tac = tac if tac.value else _NO_CHANGE
        was = self.start.tac.value

        def change(samples: int) -> Value:
            first, last = (first_samples(r, "acl", samples) for r in (self.old, self.restated))
            return _sum(self.start.tac, tac) / (last + self._gap) - was / (first + self._gap)

        is_known = was is not None and self.old.acl + self._gap and self.restated.acl + self._gap
        value = change(0) if is_known else None
        ends = range_around(change(_MOST_SAMPLES), value) if value and acl.range else None
        ratio = Figure(value, "ratio", acl.mark, acl.is_estimate, ends, is_change=True)
        return Step("rules", f"Rule changes, {self.start.year} to {self.end.year}", acl, tac, ratio)

    def _business(self, capital: float | None) -> Iterator[Step]:
        """A step for each risk that moves the ACL, and one for whatever else does."""
        before, after, names = self.restated, self.new, self.new.rules.formula.risk_names
        pairs = {id_: (before.get(id_), after.get(id_)) for id_ in names}
        risks = [id_ for id_, pair in pairs.items() if None not in pair and len(set(pair)) > 1]
        shares = self._shares(risks, capital, 0)
        count = min(samples_shared(before, after), _MOST_SAMPLES)
        drawn = self._shares(risks, capital, count) if count else shares
        # What the earlier file cannot show of the new rules is said of the rules' step.
        mark = _mark_of(self.old.figure("acl"), after.figure("acl"))

        def figure(value: float | None, samples: Value, unit: str) -> Figure:
            ends = range_around(samples, value) if count and value is not None else None
            return Figure(value, unit, mark, ESTIMATE in mark, ends, is_change=True)

        other = "Charges outside the risks" if risks else "Business"
        for id_, share, samples in zip([*risks, ""], shares, drawn, strict=True):
            if share[0]:
                acl, ratio = map(figure, share, samples, ("dollars", "ratio"))
                yield Step("business", names.get(id_, other), acl, _NO_CHANGE, ratio, id_)

    def _shares(
        self, risks: Sequence[str], capital: float | None, samples: int
    ) -> list[tuple[Value, Value]]:
        """The change in ACL and in the ratio that is due to each risk, and then to the rest.

        The ratio's change is shared as the ACL's is, so the order of the risks does not matter.
        """
        mixes = acl_of_mixes(self.restated, self.new, risks, samples)
        first, last = mixes[frozenset()], first_samples(self.new, "acl", samples)
        amounts = [shapley(at, len(risks), mixes) for at in range(len(risks))]
        amounts = amounts if samples else whole_dollars(amounts)
        amounts.append(last - first - sum(amounts))
        if capital is None or not (self.restated.acl + self._gap and self.end.acl.value):
            return [(amount, None) for amount in amounts]
        filed = last + self.end.acl.value - self.new.acl
        rate = -capital / ((first + self._gap) * filed)
        return [(amount, amount * rate) for amount in amounts]

    def _capital(self, before: float | None) -> Step:
        after, acl = self.end.tac.value, self.end.acl
        change = None if before is None or after is None else after - before
        mark = _mark_of(self.start.tac, self.end.tac)
        tac = Figure(change, "dollars", mark, ESTIMATE in mark, is_change=True)
        value = change / acl.value if change is not None and acl.value else None
        mark = _mark_of(tac, acl)
        ratio = Figure(value, "ratio", mark, ESTIMATE in mark, is_change=True)
        return Step("capital", "Capital", _NO_CHANGE, tac, ratio)

    def _unexplained(self, steps: Sequence[Step]) -> Step:
        def rest(start: Figure, end: Figure, taken: Sequence[Figure]) -> Figure:
            explained = _sum(start, *taken)
            left = None if explained is None or end.value is None else end.value - explained
            return Figure(left and (0.0 if abs(left) < 1e-12 else left), end.unit, is_change=True)

        acl = rest(self.start.acl, self.end.acl, [step.acl for step in steps])
        ratio = rest(self.start.ratio, self.end.ratio, [step.rbc_ratio for step in steps])
        return Step("unexplained", "Not explained by the files", acl, _NO_CHANGE, ratio)

    @property
    def notices(self) -> list[Notice]:
        """Its own, and then the prominent notices of its three results."""
        found = [*self._own_notices()]
        for result in (self.old, self.restated, self.new):
            found += filter(is_prominent, result.notices)
        return list(dict.fromkeys(found))

    def _own_notices(self) -> Iterator[Notice]:
        start = self.start
        for later in prior_years(self.new):
            if later.year == start.year and start.is_filed and later.ratio != start.ratio:
                yield Notice(
                    "restated",
                    f"The {self.end.year} file has {start.year}'s ACL as {later.acl.shown} and its "
                    f"capital as {later.tac.shown}, but the bridge starts from the "
                    f"{start.acl.shown} and {start.tac.shown} in that year's own file.",
                )

    def to_json(self) -> dict[str, Any]:
        return {
            "company": self.company_name,
            "from": self.start.to_json(),
            "to": self.end.to_json(),
            "steps": [step.to_json() for step in self.steps],
            "history": [year.to_json() for year in self.history],
            "notices": [notice.to_json() for notice in self.notices],
        }

    def table_rows(self, cells: Sequence[str] = ()) -> Iterator[Record]:
        def end(kind: str, year: YearEnd) -> tuple[str, str, str, Sequence[Figure]]:
            return kind, year.caption, "", (year.acl, year.tac, year.ratio)

        steps = ((s.kind, s.caption, s.risk, (s.acl, s.tac, s.rbc_ratio)) for s in self.steps)
        for kind, caption, risk, each in (end("from", self.start), *steps, end("to", self.end)):
            figures = dict(zip(("acl", "tac", "rbc_ratio"), each, strict=True))
            marks = "; ".join(id_ + one.mark for id_, one in figures.items() if one.mark)
            row: Record = {"company": self.company_name, "kind": kind, "caption": caption}
            yield {**row, "risk": risk, **figures, "marks": marks}

    def __repr__(self) -> str:
        ends = (f"{end.ratio.marked} in {end.year}" for end in (self.start, self.end))
        return f"<Bridge for {self.company_name or 'company'}: {' to '.join(ends)}>"

    def _repr_html_(self) -> str:
        columns = {"caption": self.company_name, "acl": "ACL", "tac": "Capital"}
        grid = grid_of("", self.table_rows(), {**columns, "rbc_ratio": "RBC ratio"})
        return as_html(grid, (notice.in_words for notice in self.notices))


def _sum(*figures: Figure) -> float | None:
    values = [figure.value for figure in figures if figure.value is not None]
    return sum(values) if len(values) == len(figures) else None


def _mark_of(*figures: Figure) -> str:
    return "".join(mark for mark in (ESTIMATE, CAUTION) if any(mark in f.mark for f in figures))


def bridge_of(old: Company, new: Company, prefer: Prefer = None) -> Bridge:
    """The bridge from one year of a company to a later one."""
    first, last = (calculate_all([company], None, prefer)[0] for company in (old, new))
    (comparison,) = compare_all([first.company], first.rules, [last.rules], prefer)
    return Bridge(first, comparison.alternatives[0], last)
