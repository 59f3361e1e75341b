"""Many companies under several rulesets, as statistics from which no one of them can be told.

They follow the NAIC's yearly table of aggregated life RBC. Nothing here keeps a company: only
counts, sums and quartiles leave the constructor.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from operator import sub
from statistics import median
from typing import NamedTuple

from rbcrules.analysis.comparison import Comparison
from rbcrules.analysis.disclosure import FEWEST, Amounts, is_safe, is_safe_among, is_safe_beside
from rbcrules.analysis.impact import not_modelled_between
from rbcrules.analysis.spread import quartiles
from rbcrules.catalog.industry import latest_industry
from rbcrules.common.display import LEVEL_NAMES
from rbcrules.common.envelope import Json, envelope
from rbcrules.common.grid import Figure, Record
from rbcrules.common.tabular import Tabular
from rbcrules.engine.json_numbers import json_number
from rbcrules.engine.result import Result, resolve_cell
from rbcrules.errors import UnknownCellError
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.printed import label_with_page
from rbcrules.rules.model.ruleset import Ruleset

# Where one size group ends and the next begins, by ACL under the base rules.
SIZE_LIMITS = (1e6, 1e7, 1e8, 1e9)
QUARTILES = ("lower_quartile", "median", "upper_quartile")
UNKNOWN = "unknown"
_NOT_SUMMED = ("ratio", "factor", "level")


class Total(NamedTuple):
    """A cell over the `companies` for which every ruleset that has the cell knows it.

    One that `is_withheld` has no figures. A cell that cannot be added up has only its `median`.
    `change` has the quartiles of its relative change from the base.
    """

    id: str
    caption: str
    unit: str
    companies: int | None = None
    total: float | None = None
    median: float | None = None
    change: Sequence[float | None] | None = None
    is_withheld: bool = False

    @property
    def is_summed(self) -> bool:
        return self.unit not in _NOT_SUMMED

    @property
    def shown(self) -> tuple[float | None, str]:
        """Its total or else its median, with the unit. The total of a flag is a count."""
        unit = "count" if self.unit == "flag" else self.unit
        return self.total if self.is_summed else self.median, unit

    def to_json(self) -> Json:
        return {
            **{key: getattr(self, key) for key in ("id", "caption", "unit", "companies")},
            "total": json_number(self.total),
            "median": json_number(self.median),
            "relative_change": self.change and dict(zip(QUARTILES, self.change, strict=True)),
            "withheld": self.is_withheld,
        }


class Size(NamedTuple):
    """The companies whose base ACL is from `low` up to `high`. An end that is None is open."""

    low: float | None
    high: float | None
    companies: int
    acl: float | None
    tac: float | None


class Statistics(NamedTuple):
    """All the companies under one ruleset. `cautions` counts them by prominent notice."""

    rules: Ruleset
    companies: int
    acl: Total
    tac: Total
    median_ratio: float | None
    ratio_change: Sequence[float | None] | None
    bands: dict[str, int]
    action_levels: dict[str, int]
    risks: list[Total]
    cells: list[Total]
    sizes: list[Size]
    cautions: dict[str, int]

    @property
    def aggregate_ratio(self) -> float | None:
        return ratio_of(self.tac.total, self.acl.total)

    @property
    def withheld(self) -> list[str]:
        totals = (self.acl, self.tac, *self.risks, *self.cells)
        return list(dict.fromkeys(each.id for each in totals if each.is_withheld))

    def to_json(self) -> Json:
        changes = {"acl": self.acl.change, "rbc_ratio": self.ratio_change}
        return {
            "ruleset": self.rules.to_json(),
            "companies": self.companies,
            "tac": json_number(self.tac.total),
            "acl": json_number(self.acl.total),
            "aggregate_ratio": self.aggregate_ratio,
            "median_ratio": self.median_ratio,
            "bands": self.bands,
            "action_levels": self.action_levels,
            "change": {k: v and dict(zip(QUARTILES, v, strict=True)) for k, v in changes.items()},
            "risks": {each.id: json_number(each.total) for each in self.risks},
            "cells": [each.to_json() for each in self.cells],
            "sizes": [_size_to_json(size) for size in self.sizes],
            "withheld": self.withheld,
            "cautions": self.cautions,
        }


def ratio_of(tac: float | None, acl: float | None) -> float | None:
    return tac / acl if tac is not None and acl else None


def _size_to_json(size: Size) -> Json:
    amounts = {key: json_number(getattr(size, key)) for key in ("low", "high", "acl", "tac")}
    return {**size._asdict(), **amounts, "aggregate_ratio": ratio_of(size.tac, size.acl)}


class FieldTest(Tabular):
    """`statistics` has an entry for the base and one for each alternative.

    `left_out` is the number of files that had faults, and `not_modelled` the ids of proposals whose
    effect is not in the figures.
    """

    def __init__(
        self, comparisons: Sequence[Comparison], cells: Sequence[str] = (), left_out: int = 0
    ) -> None:
        first = comparisons[0]
        self.year, self.left_out = first.company.year or first.base.rules.year, left_out
        tracked = (id_ for other in first.alternatives for id_ in not_modelled_between(other))
        self.not_modelled = list(dict.fromkeys(tracked))
        self.statistics = _Sums(comparisons).statistics(cells)

    def to_json(self) -> Json:
        return envelope(
            year=self.year,
            statistics=[each.to_json() for each in self.statistics],
            not_modelled=self.not_modelled,
            files_left_out=self.left_out,
        )

    def table_rows(self, cells: Sequence[str] = ()) -> Iterator[Record]:
        for each in self.statistics:
            row: Record = {"ruleset": each.rules.spec, "year": self.year}
            row |= {"companies": each.companies, "tac": each.tac.total, "acl": each.acl.total}
            row["aggregate_ratio"] = Figure(each.aggregate_ratio, "ratio")
            row["median_ratio"] = Figure(each.median_ratio, "ratio")
            for name, unit, change in (
                ("acl_change", "share", each.acl.change),
                ("rbc_ratio_change", "ratio", each.ratio_change),
            ):
                for quartile, value in zip(QUARTILES, change or [None] * 3, strict=True):
                    row[f"{name}_{quartile}"] = Figure(value, unit, is_change=True)
            row |= {f"ratio_{band}": count for band, count in each.bands.items()}
            row |= {f"level_{level}": count for level, count in each.action_levels.items()}
            for total in (*each.risks, *each.cells):
                row[total.id if total.is_summed else f"{total.id}_median"] = Figure(*total.shown)
            marks = (f"{code} {count}" for code, count in each.cautions.items())
            yield row | {"withheld": " ".join(each.withheld), "marks": "; ".join(marks)}

    def __repr__(self) -> str:
        specs = ", ".join(each.rules.spec for each in self.statistics)
        return f"<FieldTest of {self.statistics[0].companies} companies under {specs}>"


class _Sums:
    """Adds up cells, and keeps what it has published, against which each new sum is checked."""

    def __init__(self, comparisons: Sequence[Comparison]) -> None:
        self.columns: list[Sequence[Result]] = [
            *zip(*(c.results for c in comparisons), strict=True)
        ]
        self.rulesets = [column[0].rules for column in self.columns]
        # By cell, and then by the place of the ruleset.
        self.published: dict[str, dict[int, Amounts]] = {}

    def statistics(self, cells: Sequence[str]) -> list[Statistics]:
        acl, tac = (self._totals(id_) for id_ in ("acl", "tac"))
        names = self.rulesets[0].formula.risk_names
        risks = [self._totals(id_, names[id_]) for id_ in names]
        chosen = [self._totals(id_, is_chosen=True) for id_ in dict.fromkeys(map(self._id, cells))]
        groups, found = self._size_groups(), []
        for at, column in enumerate(self.columns):
            ratios = [result["rbc_ratio"] for result in column]
            known = [ratio for ratio in ratios if ratio is not None]
            pairs = zip((result["rbc_ratio"] for result in self.columns[0]), ratios, strict=True)
            changes = [new - old for old, new in pairs if old is not None and new is not None]
            is_shown = len(known) >= FEWEST and is_safe(changes) and not acl[at].is_withheld
            levels = Counter(result.action_level or UNKNOWN for result in column)
            codes = Counter(code for result in column for code in dict(result.prominent))
            found.append(
                Statistics(
                    self.rulesets[at],
                    len(column),
                    acl[at],
                    tac[at],
                    median(known) if is_shown else None,
                    _quartiles(changes) if at and is_shown else None,
                    _bands(ratios),
                    {level: levels[level] for level in (*LEVEL_NAMES, UNKNOWN)},
                    [each[at] for each in risks],
                    [each[at] for each in chosen],
                    [self._size(at, *group) for group in groups],
                    dict(sorted(codes.items())),
                )
            )
        return found

    def _id(self, cell: str) -> str:
        """A cell's id in the first of the rulesets that has it."""
        for rules in self.rulesets[:-1]:
            try:
                return resolve_cell(cell, rules)
            except UnknownCellError:
                continue
        return resolve_cell(cell, self.rulesets[-1])

    def _totals(self, id_: str, caption: str = "", *, is_chosen: bool = False) -> list[Total]:
        """A cell under each ruleset. Unless it `is_chosen`, it must be known for every company."""
        having = {at: c for at, c in enumerate(self.columns) if id_ in c[0].graph.index.cells}
        rules = self.rulesets[min(having)]
        unit = graph_of(rules).index.cells[id_].unit
        empty = Total(id_, caption or label_with_page(rules, id_), unit)
        values = {at: [result[id_] for result in column] for at, column in having.items()}
        counted = [None not in company for company in zip(*values.values(), strict=True)]
        totals = [empty] * len(self.columns)
        for at in values if all(counted) or (is_chosen and any(counted)) else ():
            amounts = [(v or 0.0) * is_in for v, is_in in zip(values[at], counted, strict=True)]
            if sum(counted) < FEWEST or not self._may_publish(id_, at, amounts, is_chosen):
                totals[at] = empty._replace(is_withheld=True)
                continue
            published = self.published.setdefault(id_, {})
            published[at] = amounts
            before = published.get(0, ()) if at else ()
            changes = [new / old - 1 for old, new in zip(before, amounts, strict=False) if old]
            totals[at] = empty._replace(
                companies=sum(counted),
                total=sum(amounts) if empty.is_summed else None,
                median=None if empty.is_summed else median([*filter(None, amounts)] or [0.0]),
                change=_quartiles(changes),
            )
        return totals

    def _may_publish(self, id_: str, at: int, amounts: Amounts, is_chosen: bool) -> bool:
        own = self.published.get(id_, {})
        if not is_safe_beside(amounts, own.values()):
            return False
        if not is_chosen:
            return True
        graph = graph_of(self.rulesets[at])
        shown = [c for c, by_rules in self.published.items() if at in by_rules and c != id_]
        # A total less its parts leaves another part, and so do the changes in them.
        family = {*graph.all_within(id_)}
        for total in (cell for cell in shown if id_ in graph.all_within(cell) and cell != "acl"):
            family |= graph.all_within(total)
        related = [self.published[cell] for cell in shown if cell in family]
        if not is_safe_among(amounts, [each[at] for each in related]):
            return False
        return all(
            is_safe_among(
                [*map(sub, amounts, earlier)],
                [[*map(sub, each[at], each[other])] for each in related if other in each],
            )
            for other, earlier in own.items()
        )

    def _size_groups(self) -> list[tuple[float | None, float | None, list[int]]]:
        """Each group's limits and members. It ends where both it and the rest are safe."""
        places = [bisect_right(SIZE_LIMITS, result.acl) for result in self.columns[0]]
        groups: list[tuple[float | None, float | None, list[int]]] = []
        low, members = None, list[int]()
        for place, high in enumerate((*SIZE_LIMITS, None)):
            members += [at for at, own in enumerate(places) if own == place]
            rest = [at for at, own in enumerate(places) if own > place]
            if not rest or (self._is_safe_group(members) and self._is_safe_group(rest)):
                groups.append((low, high if rest else None, members))
                low, members = high, []
            if not rest:
                break
        return groups if len(groups) > 1 else []

    def _is_safe_group(self, members: Sequence[int]) -> bool:
        for id_ in ("acl", "tac"):
            sums = [[each[at] for at in members] for each in self.published.get(id_, {}).values()]
            changes = (map(sub, *pair) for pair in combinations(sums, 2))
            if not all(map(is_safe, (*sums, *changes))):
                return False
        return len(members) >= FEWEST

    def _size(self, at: int, low: float | None, high: float | None, members: list[int]) -> Size:
        amounts = (self.published.get(id_, {}).get(at) for id_ in ("acl", "tac"))
        acl, tac = (sum(each[n] for n in members) if each else None for each in amounts)
        return Size(low, high, len(members), acl, tac)


def _quartiles(changes: Sequence[float]) -> list[float | None] | None:
    """The three quartiles, without the lowest and highest. None if too few companies have any."""
    return quartiles(changes)[1:-1] if len(changes) >= FEWEST and is_safe(changes) else None


def _bands(ratios: Sequence[float | None]) -> dict[str, int]:
    """The number of companies in each of the industry's latest bands, by name."""
    latest = latest_industry()
    counts = Counter(None if ratio is None else latest.band_of(ratio) for ratio in ratios)
    return {band.name: counts[band] for band in latest.bands} | {UNKNOWN: counts[None]}
