"""A finished run, and what is worked from it once for all its companies."""

from collections.abc import Collection, Mapping
from functools import cached_property, lru_cache

from attrs import evolve

from rbcrules.engine.json_numbers import NumbersByCompany
from rbcrules.engine.notices import background_of, notices_of
from rbcrules.engine.notices.batch_notice import BatchNotice
from rbcrules.engine.notices.subsidiaries import typed_rbc
from rbcrules.engine.reconciliation import NOT_ESTIMATED
from rbcrules.engine.run import Run
from rbcrules.engine.splits import new_splits, with_known_categories
from rbcrules.inputs.case import settings
from rbcrules.inputs.company.settled import Settled
from rbcrules.rules.formula.arithmetic import Value
from rbcrules.rules.model.notice import usual_severity
from rbcrules.rules.model.ruleset import Ruleset


class Outcome:
    """`reference` is what the rules are compared with. A run with `settled` is of one company."""

    def __init__(self, run: Run, reference: Ruleset, settled: Settled | None = None) -> None:
        self.run, self.reference, self.settled = run, reference, settled

    @cached_property
    def notices(self) -> list[BatchNotice]:
        return [*self.foreground, *background_of(self.run)]

    @cached_property
    def foreground(self) -> list[BatchNotice]:
        """Its notices, but for those of blank sections and weak evidence."""
        found = notices_of(self.run, self.reference)
        if self.run.rules != self.reference:
            found += typed_rbc(self.run, self.settled.used if self.settled else ())
        if not self.settled:
            return found
        # An estimate of an input that only other rules have is not a stray in the file.
        for notice in (notice for notice in found if notice.code == "unused-input"):
            for id_ in notice.items.keys() & self.settled.used:
                del notice.items[id_]
        found = [notice for notice in found if notice.items]
        if not self.estimated:
            return found
        # The notice of the estimates says how they stand against the filing. A check looks for a
        # slip in what was typed, which an estimate of ours is not.
        estimates = self.settled.estimates.items()
        ours = {id_ for id_, each in estimates if each.method and not each.within}
        checks = self.run.graph.index.checks.keys()
        return [
            notice
            for notice in found
            if notice.code != "unreconciled"
            and (checks.isdisjoint(notice.items) or ours.isdisjoint(notice.cells))
        ]

    @cached_property
    def prominent(self) -> list[BatchNotice]:
        return [n for n in self.foreground if (n.severity or usual_severity(n.code)) == "prominent"]

    @cached_property
    def tied(self) -> list[str]:
        """The totals that any company gives beside their detail, in the order of the report."""
        return [id_ for id_ in self.run.graph.index.cells if id_ in self.run.ties]

    @cached_property
    def numbers(self) -> NumbersByCompany:
        """Every cell's value, in the order of the rules' cells."""
        run = self.run
        values = [run.values[id_] for id_ in run.graph.index.cells]
        return NumbersByCompany(values, run.batch.table.size)

    @cached_property
    def estimated(self) -> dict[str, None]:
        """The cells that rest on an estimate, in working order."""
        if not self.settled:
            return {}
        run, used = self.run, self.settled.used
        carried = (carry.to for carry in run.carries if carry.source in used)
        inputs = {*(used.keys() & run.amounts.keys()), *carried, *run.parts.values()}
        if given := run.batch.subsidiaries:
            inputs |= {*run.batch.rest, *(cell for _, cell, _ in given.spreads(run.rules))}
        inputs &= run.graph.index.cells.keys()
        found: dict[str, None] = {}
        for id_ in run.graph.fed_by(frozenset(inputs)):
            is_fed = not found.keys().isdisjoint(run.graph.cites[id_]) and run.is_calculated(id_)
            if id_ in inputs or is_fed or id_ in run.tax_moves:
                found[id_] = None
        return found

    @cached_property
    def ranged(self) -> tuple[str, ...]:
        """The cells that are given a range: the headline figures and the risks."""
        formula, cells = self.run.rules.formula, self.run.graph.index.cells
        named = (*formula.headlines, *formula.risks, "rbc_after_covariance")
        return tuple(id_ for id_ in named if id_ in cells and id_ not in NOT_ESTIMATED)

    @cached_property
    def samples(self) -> Mapping[str, Value]:
        """The `ranged` cells and the regulatory findings, in each sample of the estimates."""
        kept = (*self.ranged, *(id_ for id_ in NOT_ESTIMATED if id_ in self.run.values))
        values = self.run_of_samples(kept).values
        return {id_: values[id_] for id_ in kept}

    def run_of_samples(
        self, wanted: Collection[str] | None, *, rounds: bool = True, most: int | None = None
    ) -> Run:
        """This run again for the `wanted` cells, with a row for each sample of the estimates."""
        run = self.run
        if not self.settled or not self.estimated:
            return run
        samples = self.settled.samples.items()
        drawn = {id_: each if isinstance(each, float) else each[:most] for id_, each in samples}
        batch = run.batch.in_arrays(rounds=rounds).changed(settings(drawn))
        batch = evolve(batch, draws=self.settled.draws[:most])
        if not run.filing_year:
            return Run(batch, run.rules, None, run.prefer, wanted)
        if not run.filing_year.taxes.keys() & batch.amounts.keys() and not any(
            new_splits(run.rules, run.filing_year.rules)
        ):
            return Run(batch, run.rules, run.filing_year, run.prefer, wanted)
        # A given tax, or a category that is split off, starts from each sample's filing year.
        filing = Run(batch, run.filing_year.rules, prefer=run.prefer)
        with batch.ignoring_float_errors():
            batch = with_known_categories(filing, run.rules)
        return Run(batch, run.rules, filing.verdicts, run.prefer, wanted)

    def with_subsidiaries_at(self, base: Ruleset) -> "Outcome":
        """The same, but with any subsidiaries left as they are under other rules."""
        run = self.run
        if not (given := run.batch.subsidiaries) or base == run.rules:
            return self
        batch = evolve(run.batch, subsidiaries=given.held_at(base, run.rules))
        held = Run(batch, run.rules, run.in_filing_year, run.prefer)
        return Outcome(held, self.reference, self.settled)


@lru_cache(maxsize=8)
def changes_between(before: Outcome, after: Outcome) -> tuple[list[str], NumbersByCompany]:
    """The cells that two runs of the same companies share, and the change in each."""
    old, new = before.run.values, after.run.values
    shared = [id_ for id_ in after.run.graph.index.cells if id_ in old]
    with after.run.batch.ignoring_float_errors():
        changes = [new[id_] - old[id_] for id_ in shared]
    return shared, NumbersByCompany(changes, after.run.batch.table.size)
