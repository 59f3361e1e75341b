"""One pass of a batch through a ruleset: first each cell's source, and then its value.

One company and a million follow the very same steps, on plain floats or on arrays.
"""

from collections.abc import Collection, Iterable, Mapping
from copy import copy
from functools import cached_property, partial
from typing import Literal, NamedTuple, Self

from attrs import evolve

from rbcrules.engine.batch import Batch
from rbcrules.engine.carrying import carried, carries_into
from rbcrules.engine.following import (
    fed_by,
    followed_first,
    following_under,
    multiple_of,
    parts_under,
    with_parts_moved,
)
from rbcrules.engine.masks import Masks
from rbcrules.engine.reconciliation import (
    NOT_ESTIMATED,
    Reconciliation,
    filed_cells,
    reconcile,
)
from rbcrules.engine.rows import Rows
from rbcrules.engine.sources import Sources
from rbcrules.engine.tax import TaxBasis, TaxMove, tax_basis, tax_move
from rbcrules.inputs.case import Set
from rbcrules.rules.formula.arithmetic import UNKNOWN, Mask, Value, and_, not_, or_
from rbcrules.rules.formula.evaluator import Evaluator
from rbcrules.rules.formula.tree import Node
from rbcrules.rules.model import parts
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.ruleset import Ruleset

Prefer = Literal["detail", "totals"] | None
# How far a filed total may be from its detail, for each dollar that the file is rounded to.
DOLLARS_APART = 5
_OTHERS_APART = {"ratio": 0.005, "factor": 0.0005}


class Tie(NamedTuple):
    """A given total beside its detail: where it was `tested`, and where the two are `apart`."""

    tested: Mask
    given: Value
    recomputed: Value
    apart: Mask


class Verdicts(NamedTuple):
    """What a run settled about a file. Other rulesets go by those of its filing year."""

    rules: Ruleset
    sources: Sources
    ties: Mapping[str, Tie]
    taxes: Mapping[str, TaxBasis]
    reconciled: Mapping[str, Reconciliation]


class Run:
    """`values` has each cell, or at least those `wanted`. `failed` has the checks that fail.

    `filing_year` has the verdicts under that year's rules, unless this is that run. `taxes` are
    what the given tax effects were filed with, where that is not the batch as it now stands.
    `added` goes on top of cells' values, whatever their source.
    """

    def __init__(
        self,
        batch: Batch,
        rules: Ruleset,
        filing_year: Verdicts | None = None,
        prefer: Prefer = None,
        wanted: Collection[str] | None = None,
        taxes: Mapping[str, TaxBasis] | None = None,
        added: Mapping[str, Value] | None = None,
    ) -> None:
        batch = batch.under(rules)
        self.batch, self.rules, self.filing_year, self.prefer = batch, rules, filing_year, prefer
        self.graph, self.arithmetic = graph_of(rules), batch.arithmetic
        self.values: dict[str, Value] = {}
        self.ties: dict[str, Tie] = {}
        self.failed = Masks()
        self.tax_moves: dict[str, TaxMove] = {}
        self._taxes = dict(taxes or (filing_year.taxes if filing_year else {}))
        self.carries = carries_into(rules, batch.filing_rules)
        self._added = added or {}
        self._drawn = batch.subsidiaries.drawn(rules, batch.draws) if batch.subsidiaries else {}
        self.following = following_under(self.graph, batch)
        self.parts = parts_under(rules, batch)
        with batch.ignoring_float_errors():
            self.amounts = self._amounts()
            self.rows = batch.rows_under(self.graph)
            in_filing_year = filing_year.sources if filing_year else None
            self.sources = Sources(
                self.amounts, self.rows, self.arithmetic, self.carries, in_filing_year
            )
            self.evaluate = self._evaluator()
            self._work(wanted if wanted is None or filing_year else [*wanted, *filed_cells(batch)])

    @cached_property
    def reconciled(self) -> Mapping[str, Reconciliation]:
        return (
            self.filing_year.reconciled if self.filing_year else reconcile(self.batch, self.values)
        )

    @property
    def is_estimate(self) -> Mask:
        """Whether the filing year's rules do not give the ACL that a company filed."""
        return self.reconciled["acl"].apart if "acl" in self.reconciled else False

    @cached_property
    def verdicts(self) -> Verdicts:
        return Verdicts(self.rules, self.sources, self.ties, self._taxes, self.reconciled)

    @property
    def in_filing_year(self) -> Verdicts:
        """The verdicts under the filing year's rules, whichever run this is."""
        return self.filing_year or self.verdicts

    def has_data_for(self, cell: str) -> Mask:
        """The file has the cell, or something that it is worked from."""
        sources = self.sources
        has_detail = sources.has_rows(cell) if cell in self.graph.sums else sources.has_data(cell)
        return or_(has_detail, sources.given(cell))

    def is_calculated(self, cell: str) -> Mask:
        """The value of a cell that has a formula came from that, and not from the file."""
        is_preferred = self.graph.index.cells[cell].entry == "preferred"
        return not_(self.sources.given(cell) if is_preferred else self.sources.uses_total(cell))

    def varied(
        self,
        changes: Iterable[Set] = (),
        added: Mapping[str, Value] | None = None,
        *,
        rounds: bool | None = None,
        is_refiled: bool = False,
    ) -> Self:
        """This run with other values for amounts that it was given, or with some `added` to cells.

        Each cell keeps its source, and only what the changes feed is worked again. A tax effect
        given as a total follows its pre-tax amount, unless the company `is_refiled` with these.
        """
        run, batch = copy(self), self.batch.changed(changes)
        if rounds is not None:
            batch = evolve(batch, arithmetic=type(batch.arithmetic)(rounds=rounds))
        run.batch, run.arithmetic, run._added = batch, batch.arithmetic, added or {}
        run._taxes = {} if is_refiled else self._taxes
        run.values, run.ties, run.failed = dict(self.values), dict(self.ties), Masks()
        run.tax_moves, run.evaluate = dict(self.tax_moves), run._evaluator()
        with batch.ignoring_float_errors():
            if batch.amounts is not self.batch.amounts:
                run.amounts = run._amounts()
            moved = (id_ for id_, amount in run.amounts.items() if amount is not self.amounts[id_])
            rest = (id_ for id_, each in batch.rest.items() if each is not self.batch.rest[id_])
            again = fed_by(self.graph, [*moved, *rest, *run._added], self.following)
            checks = (check for check in self.graph.index.checks.values() if check.refuse)
            is_checked = not added and not is_refiled
            run._follow_plan(filter(self.values.__contains__, again), checks if is_checked else ())
        return run

    def _amounts(self) -> dict[str, Value]:
        amounts = carried(self.batch, self.carries, self.rules)
        return with_parts_moved(amounts, self.batch, self.parts)

    def _evaluator(self) -> Evaluator:
        # It must not hold the run, or a run of samples would outlive its use until a collection.
        graph, look_up = self.graph, partial(_look_up, self.rows, self.sources)
        return Evaluator(self.arithmetic, graph.factors, graph.tiers, self.values, look_up)

    def _work(self, wanted: Collection[str] | None) -> None:
        graph, checks = self.graph, list(self.graph.index.checks.values())
        plan: Iterable[str] = graph.order
        # Following a given tax effect takes every value beneath it and its pre-tax amount.
        has_tax = any(tax.follows and id_ in self.amounts for id_, tax in graph.index.taxes.items())
        if wanted is not None and not has_tax:
            # Given totals are still tied out, and bad figures still refused.
            checks = [check for check in checks if check.refuse and self._may_fail(check)]
            tested = (cell for check in checks for cell in graph.cites[check.id])
            given = self.amounts.keys() & graph.formulas
            standing = {id_ for id_ in given if self.sources.is_override(id_) is True}
            followed = (cell for each in self.following.values() for cell in each.weights)
            plan = graph.needed_for([*wanted, *tested, *given, *followed], standing)
        self._follow_plan(plan, checks)

    def _follow_plan(self, plan: Iterable[str], checks: Iterable[parts.Check]) -> None:
        graph = self.graph
        rest = {id_: self.arithmetic.round_entered(each) for id_, each in self.batch.rest.items()}
        on_top = [more for more in (rest, self._drawn, self._added) if more]
        for id_ in followed_first(graph, plan, self.following):
            self.values[id_] = self._cell(graph.index.cells[id_])
            if id_ in graph.index.taxes and id_ in self.amounts:
                self._follow(graph.index.taxes[id_])
            for more in on_top:
                if id_ in more:
                    self.values[id_] = self.values[id_] + more[id_]
        if self.is_estimate is not False:
            for id_ in self.values.keys() & NOT_ESTIMATED:
                self.values[id_] = self.arithmetic.where(
                    self.is_estimate, UNKNOWN, self.values[id_]
                )
        for check in checks:
            holds = self.evaluate(graph.formulas[check.id])
            self.failed.add(check.id, self.arithmetic.collapse(holds == 0))

    def _may_fail(self, check: parts.Check) -> bool:
        has_rows = bool(self.batch.table.rows)
        return has_rows or self.sources.present(*self.graph.cites[check.id]) is not False

    def _cell(self, cell: parts.Cell) -> Value:
        id_, where, sources = cell.id, self.arithmetic.where, self.sources
        given, amount = sources.given(id_), self.amounts.get(id_, UNKNOWN)
        if each := self.following.get(id_):
            scale = sum(w * self.values[c] for c, w in each.weights.items()) / each.basis
            if each.multiple:
                scale = 1 + (scale - 1) * multiple_of(each, self.batch)
            amount = amount * scale
        if given is not False and cell.is_rounded:
            amount = self.arithmetic.round_entered(amount)
        if not cell.formula:
            return self._input(cell, given, amount)
        if given is not False and sources.is_override(id_) is True:
            return amount
        worked = self.evaluate(self.graph.formulas[id_])
        if cell.is_rounded and id_ not in self.graph.whole:
            worked = self.arithmetic.round(worked)
        if cell.optional or id_ in self.graph.sums:
            worked = where(sources.formula_is_unknown(cell), UNKNOWN, worked)
        if cell.needs:
            worked = where(sources.lacks_needs(id_), self._input(cell, given, amount), worked)
        if given is False:
            return worked
        if cell.entry == "preferred":
            return where(given, amount, worked)
        self._tie(cell, amount, worked)
        return where(sources.uses_total(id_), amount, worked)

    def _input(self, cell: parts.Cell, given: Mask, amount: Value) -> Value:
        if given is True:
            return amount
        where = self.arithmetic.where
        return where(given, amount, where(self.sources.blank_is_unknown(cell), UNKNOWN, 0.0))

    def _tie(self, cell: parts.Cell, amount: Value, worked: Value) -> None:
        id_, sources, unknown = cell.id, self.sources, self.arithmetic.is_unknown(worked)
        is_alone = or_(sources.is_override(id_), sources.lacks_needs(id_))
        beside_detail = and_(sources.given(id_), not_(is_alone))
        # Detail too incomplete to give a figure leaves the total standing, unless it once tied.
        once_tied = self.filing_year.sources.reconciled(id_) if self.filing_year else False
        kept = and_(and_(beside_detail, unknown), not_(once_tied))
        if (tested := and_(beside_detail, not_(unknown))) is not False:
            is_far = abs(worked - amount) > self._tolerance(cell)
            apart = self.arithmetic.collapse(and_(tested, is_far))
            self.ties[id_] = Tie(tested, self.amounts[id_], worked, apart)
            if not self.filing_year and self.prefer == "totals":
                kept = or_(kept, apart)
        sources.record_tie(id_, kept=kept, reconciled=and_(tested, not_(kept)))

    def _tolerance(self, cell: parts.Cell) -> Value:
        if cell.unit not in ("dollars", "thousands"):
            return _OTHERS_APART.get(cell.unit, 0.0)
        within = self.graph.thousands_within(cell.id)
        in_thousands = sum(self.sources.given(id_) * 1.0 for id_ in within)
        return DOLLARS_APART * self.batch.rounded_to + 500 * in_thousands

    def _follow(self, tax: parts.Tax) -> None:
        if not tax.follows or (is_used := self.sources.uses_total(tax.id)) is False:
            return
        now = tax_basis(tax, self.graph, self.arithmetic, self.values, self.evaluate.look_up)
        if (filing_year := self._taxes.setdefault(tax.id, now)) is not now:
            move = tax_move(self.values[tax.id], filing_year, now, self.arithmetic)
            self.tax_moves[tax.id] = move._replace(moved=and_(is_used, move.moved))
            self.values[tax.id] = self.arithmetic.where(is_used, move.tax, self.values[tax.id])


def _look_up(rows: Rows, sources: Sources, node: Node) -> Value:
    return rows.total(node)[0] if node.kind == "sum" else sources.given(node.args[0].value) * 1.0
