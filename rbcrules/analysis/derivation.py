"""How one cell was calculated: its formula, figures, factors, bands and rows."""

from functools import cache
from typing import Any, NamedTuple

from rbcrules.analysis.provenance import Provenance, Source, functions_within
from rbcrules.common import display
from rbcrules.engine.lookups import Picks, factors_outside_lookups
from rbcrules.engine.result import Result, known
from rbcrules.rules.formula.tree import Node
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.index import Spot
from rbcrules.rules.model.printed import band_labels, caption_of, formula_in_words
from rbcrules.rules.model.wording import Wording

MOST_TERMS_WITH_ZEROS = 4


class AppliedFactor(NamedTuple):
    id: str
    caption: str
    value: str
    source: Source


class AppliedBand(NamedTuple):
    """`amount` is the part that falls in the band."""

    label: str
    amount: float | None
    factor: str
    product: float | None


class AppliedTiers(NamedTuple):
    """A table applied to an `amount`. Where it applies row by row, no amounts are given."""

    id: str
    caption: str
    amount: float | None
    bands: list[AppliedBand]
    source: Source


class ScheduleTerm(NamedTuple):
    """A row that a sum counts, numbered from 1, with the `fields` that its amount rests on."""

    row: int
    name: str
    amount: float | None
    fields: dict[str, Any]


class ScheduleSum(NamedTuple):
    schedule: str
    rows: list[ScheduleTerm]
    rows_left_out: int


class SharedFormula(NamedTuple):
    """A function that other cells call too, or the formula of a schedule's calculated field."""

    id: str
    caption: str
    formula: str
    source: Source


class Derivation(NamedTuple):
    """`figures` is the `formula` with this company's figures put in."""

    formula: str
    figures: str
    shared: list[SharedFormula]
    factors: list[AppliedFactor]
    tiers: list[AppliedTiers]
    sums: list[ScheduleSum]


class _Words(Wording):
    """Shorter than the blank: a page goes without its title, and a cell with no line by its id."""

    def _prefix(self, spot: Spot, *, in_full: bool = False) -> str:
        return super()._prefix(spot, in_full=in_full).replace(f" {spot.page.title}", "", 1)

    def spell_out(self, node: Node) -> Node | str:
        return node.value if node.kind == "cell" else super().spell_out(node)


def in_figures(value: float | None, unit: str = "dollars") -> str:
    """With the digits that it takes to redo the arithmetic."""
    if value is None or unit == "flag":
        return display.figure(value, unit)
    places = 2 if unit in ("dollars", "thousands") else 10
    digits = f"{value:z,.{places}f}"
    return digits.removesuffix(".00") if places == 2 else digits.rstrip("0").rstrip(".")


class Derivations:
    def __init__(self, result: Result) -> None:
        self.result, self.rules = result, result.rules
        self.graph, self.provenance = graph_of(result.rules), Provenance(result.rules)
        self.index = self.graph.index
        self._records = cache(result.schedule)
        self._picks = Picks(result.rows)

    def of(self, cell: str) -> Derivation:
        graph, home, source = self.graph, self.index.home(cell), self.provenance.source
        formula = graph.formulas[cell]
        if formula[:2] == ("if", "otherwise"):
            formula = formula.args[1 if self.result.evaluate(formula.args[0]) else 2]
        words = _Words(self.rules, self.index.owners[cell].id, home.column.id if home else "")
        fields = [field for field in graph.fields_within(formula) if field in graph.formulas]
        fields = [f for f in fields if self.result.rows.owners(self.index.fields[f].schedule)]
        whole = Node("+", "", (formula, *(graph.formulas[field] for field in fields)))
        functions = {f.id: f for id_ in (cell, *fields) for f in functions_within(graph, id_)}
        shared = [SharedFormula(f.id, f.caption, "", source(f.id)) for f in functions.values()] + [
            SharedFormula(f, caption_of(self.rules, f), formula_in_words(self.rules, f), source(f))
            for f in fields
        ]
        outright = set(factors_outside_lookups(whole))
        tiered = dict.fromkeys(node for node in whole.walk() if node.kind == "tiered")
        return Derivation(
            words.formula(formula),
            words.formula(self._filled(formula)),
            shared,
            [
                AppliedFactor(
                    id_, caption_of(self.rules, id_), self.index.factors[id_].value, source(id_)
                )
                for id_ in whole.names("factor")
                if id_ in outright or self._picks.has(id_)
            ],
            list(map(self._tiers, tiered)),
            [self._sum(node) for node in dict.fromkeys(graph.sums.get(cell, ()))],
        )

    def _filled(self, node: Node) -> Node:
        """The formula with a figure, as printed, in place of each thing that it looks up."""
        if node.kind == "factor":
            return Node("name", self.index.factors[node.value].value)
        if node.kind in ("cell", "sum", "tiered", "given", "known"):
            unit = "flag" if node.kind in ("given", "known") else "dollars"
            unit = self.index.cells[node.value].unit if node.kind == "cell" else unit
            return Node("name", in_figures(known(self.result.evaluate(node)), unit))
        args = node.args
        if node.kind == "+" and len(args) > MOST_TERMS_WITH_ZEROS:
            args = tuple(arg for arg in args if self.result.evaluate(arg) != 0) or args[:1]
        return node._replace(args=tuple(map(self._filled, args)))

    def _tiers(self, node: Node) -> AppliedTiers:
        table = self.index.tiers[node.args[1].value]
        is_by_row = bool(node.names("field"))
        amount = None if is_by_row else known(self.result.evaluate(node.args[0]))
        bands = []
        for label, band, (floor, ceiling, factor) in zip(
            band_labels(table), table.bands, self.graph.tiers[table.id], strict=True
        ):
            part = None if amount is None else min(max(amount, floor), ceiling) - floor
            bands.append(AppliedBand(label, part, band.factor, part and part * factor))
        return AppliedTiers(
            table.id, table.caption, amount, bands, self.provenance.source(table.id)
        )

    def _sum(self, node: Node) -> ScheduleSum:
        schedule, terms = node.value, self.result.rows.terms(node)
        fields, rows = self.index.schedule(schedule), self._records(schedule)
        label = next(
            (name for name, field in fields.items() if field.type in ("text", "cusip")), ""
        )
        needed = self.graph.fields_within(node.args[0])
        used = [name for name, field in fields.items() if field.id in needed]
        counted = [
            ScheduleTerm(
                at + 1, str(rows[at].get(label, "")), known(amount), {n: rows[at][n] for n in used}
            )
            for at, amount in terms.items()
        ]
        return ScheduleSum(schedule, counted, len(rows) - len(counted))
