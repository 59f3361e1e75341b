"""Calculates companies under rulesets, each read against its filing year's first."""

import datetime
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import chain

from attrs import evolve

from rbcrules.catalog.selection import in_release, year_rules
from rbcrules.engine import refusals
from rbcrules.engine.batch import Batch, batch_of_one
from rbcrules.engine.outcome import Outcome
from rbcrules.engine.result import Result
from rbcrules.engine.row_table import RowTable
from rbcrules.engine.run import Prefer, Run
from rbcrules.engine.splits import new_splits, with_known_categories
from rbcrules.errors import CompanyError, Fault, SelectionError
from rbcrules.inputs.case import has_estimates
from rbcrules.inputs.company.record import Company
from rbcrules.inputs.company.settled import Settled
from rbcrules.inputs.company.subsidiaries import rows_with_files
from rbcrules.inputs.company.vocabulary import filing_rules
from rbcrules.rules.model.ruleset import RuleFiles, Ruleset

# Below this many companies, importing numpy costs more than it saves.
FEWEST_FOR_ARRAYS = 9
MOST_IN_A_GROUP = 2500


class Filing:
    """A batch that has passed its filing year's rules, ready to be run under any others.

    `batch_under` gives the batch as read against some version of those rules. Each ruleset is run
    against the version of its own release, so that a released one gives the figures that it did.
    """

    def __init__(
        self,
        batch_under: Callable[[Ruleset], Batch],
        rules: Ruleset,
        prefer: Prefer,
        wanted: Collection[str] | None = None,
    ) -> None:
        if prefer not in (None, "detail", "totals"):
            raise SelectionError(
                Fault("prefer", f"it cannot be {prefer!r}", "Give detail or totals.")
            )
        self.rules, self.prefer = rules, prefer
        self._batch_under, self._wanted = batch_under, wanted
        self._runs: dict[RuleFiles, Run] = {}
        self.filing_run(rules.release)

    def filing_run(self, release: RuleFiles) -> Run:
        """The run under the filing year's rules, as that release has them."""
        if release not in self._runs:
            rules = in_release(self.rules, release)
            batch = self._batch_under(rules)
            run = Run(batch, rules, prefer=self.prefer, wanted=self._wanted)
            with batch.ignoring_float_errors():
                faults = chain(run.rows.faults(), refusals.failed_checks(run))
                refusals.refuse(chain(faults, () if self.prefer else refusals.untied(run)))
            self._runs[release] = run
        return self._runs[release]

    def under(self, rules: Ruleset, wanted: Collection[str] | None = None) -> Run:
        run = self.filing_run(rules.release)
        batch = run.batch
        if rules != run.rules:
            if any(s.source and s.source not in run.values for s in new_splits(rules, run.rules)):
                run = self._runs[rules.release] = Run(batch, run.rules, prefer=self.prefer)
            with batch.ignoring_float_errors():
                batch = with_known_categories(run, rules)
            run = Run(batch, rules, run.verdicts, self.prefer, wanted)
        with batch.ignoring_float_errors():
            refusals.refuse(refusals.faults_of(run))
            if refusals.lacks_acl(run) is not False:
                # Saying why takes the values that a run for only a few cells leaves out.
                refusals.refuse(
                    refusals.unknown_acl(Run(batch, rules, run.filing_year, self.prefer))
                )
        return run


def outcome_of(
    run: Run, reference: Ruleset | None = None, settled: Settled | None = None
) -> Outcome:
    """With no `reference`, the notices hold the run's rules against those of the filing year."""
    if reference is None:
        reference = (
            run.filing_year.rules
            if run.filing_year
            else year_rules(run.rules.year, None, run.rules.release)
        )
    return Outcome(run, in_release(reference, run.rules.release), settled)


class Group:
    """Companies that share a filing year. `positions` are their places in the caller's list.

    One with estimates or subsidiaries is a group by itself, and is held with its estimates settled.
    """

    def __init__(
        self,
        companies: Sequence[Company],
        positions: list[int],
        rules: Ruleset,
        prefer: Prefer,
        like: RowTable | None = None,
    ) -> None:
        self.positions, self._like = positions, like
        self.companies = [companies[position] for position in positions]
        if self.companies[0].subsidiaries and self.companies[0].prefer != prefer:
            # Its subsidiaries go by it too.
            self.companies = [evolve(self.companies[0], prefer=prefer)]
        if has_estimates(self.companies[0]) and not self.companies[0].settled:
            from rbcrules.engine.estimates.tie import with_estimates_settled

            self.companies = [with_estimates_settled(self.companies[0], rules, prefer)]
        self.filing = Filing(self._batch, rules, prefer)

    def _batch(self, rules: Ruleset) -> Batch:
        if len(self.companies) == 1:
            return batch_of_one(self.companies[0], rules, self._like)
        from rbcrules.engine.array_batch import batch_of_many

        return batch_of_many(self.companies, rules)

    def results(self, rules: Ruleset, reference: Ruleset | None = None) -> list[Result]:
        """`reference` is what `rules` are being compared with, for the notices."""
        outcome = outcome_of(self.filing.under(rules), reference, self.companies[0].settled)
        return [Result(company, rules, outcome, row) for row, company in enumerate(self.companies)]

    def held_against(self, result: Result, reference: Ruleset) -> Result:
        """One of its results, with no new run, but with the notices for another `reference`."""
        outcome = outcome_of(result.outcome.run, reference, result.company.settled)
        return Result(result.company, result.rules, outcome, result.row)


def groups(
    companies: Sequence[Company],
    named: Sequence[Ruleset],
    prefer: Prefer,
    like: RowTable | None = None,
) -> Iterator[Group]:
    """The companies, grouped by filing year. Raises one error with every group's faults.

    What was worked on the rows of `like` is not worked again.
    """
    by_year: dict[tuple[int | None, bool, Prefer], list[int]] = {}
    for position, company in enumerate(companies):
        kind = (
            company.year,
            has_estimates(company) or bool(rows_with_files(company)),
            prefer or company.prefer,
        )
        by_year.setdefault(kind, []).append(position)
    faults: list[Fault] = []
    for (year, is_alone, preferred), positions in by_year.items():
        size = 1 if is_alone or len(positions) < FEWEST_FOR_ARRAYS else MOST_IN_A_GROUP
        for start in range(0, len(positions), size):
            try:
                rules = filing_rules(year, named, companies[positions[start]].place("year"))
                group = Group(companies, positions[start : start + size], rules, preferred, like)
            except CompanyError as error:
                faults += error.faults
                continue
            yield group
    if faults:
        raise CompanyError(*faults)


def calculate_all(
    companies: Sequence[Company],
    rules: Ruleset | None,
    prefer: Prefer = None,
    *,
    as_of: datetime.date | None = None,
    progress: Callable[[int], object] = lambda _: None,
) -> list[Result]:
    """With no `rules`, each company is calculated under its year's, as they stood `as_of`."""
    results: dict[int, Result] = {}
    for group in groups(companies, [rules] if rules else [], prefer):
        found = group.results(rules or year_rules(group.filing.rules.year, as_of))
        results.update(zip(group.positions, found, strict=True))
        progress(len(found))
    return [results[position] for position in range(len(companies))]


def calculated_like(result: Result, company: Company, rules: Ruleset | None = None) -> Result:
    """A company's result, worked as this one was: under its rules, unless others are given."""
    (group,) = groups(
        [company], [result.filing_rules], result.prefer, result.outcome.run.batch.table
    )
    return group.results(rules or result.rules, result.reference)[0]


def runs_of(results: Sequence[Result]) -> list[Run]:
    """The run behind each result, for the live workbook, which restates it step by step."""
    return [result.outcome.run for result in results]


def beyond_their_rows(result: Result, base: Ruleset) -> dict[str, float]:
    """By line, what subsidiaries bring to a result beyond their rows as `base` fills them."""
    run, held = result.outcome.run, result.outcome.with_subsidiaries_at(base).run
    moved = {id_: run.values[id_] - held.values[id_] for id_ in run.graph.sums}
    found = {id_: by for id_, by in moved.items() if abs(by) > 0}
    return found | {id_: found.get(id_, 0) + rest for id_, rest in run.batch.rest.items()}
