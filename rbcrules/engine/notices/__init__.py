"""The notices that go with a result."""

from rbcrules.engine.notices import (
    addresses,
    categories,
    differences,
    evidence,
    filed,
    inputs,
    totals,
)
from rbcrules.engine.notices.batch_notice import BatchNotice
from rbcrules.engine.run import Run
from rbcrules.rules.model.ruleset import Ruleset


def notices_of(run: Run, reference: Ruleset) -> list[BatchNotice]:
    """Those that any company in the run has, but for `background_of`.

    `reference` is what its rules are compared with.
    """
    with run.batch.ignoring_float_errors():
        found = [
            *filed.unreconciled(run),
            *addresses.doubtful_addresses(run),
            addresses.year_not_shipped(run),
            *categories.unknown_split(run),
            *categories.taken_from_filing_year(run),
            *inputs.failed_checks(run),
            *totals.ties(run),
            totals.tax_from_untied_detail(run),
            *totals.moved_taxes(run),
            totals.stand_ins(run),
            *totals.unused_detail(run),
            inputs.negatives(run),
            inputs.values_given_as_rbc(run),
            *inputs.unused(run),
        ]
        if run.rules != reference:
            found += [*differences.masked(run, reference), *differences.missing(run, reference)]
    return [notice for notice in found if notice.items]


def background_of(run: Run) -> list[BatchNotice]:
    """The notices that are slowest to find. They mark no figure, so many results never ask."""
    with run.batch.ignoring_float_errors():
        found = [inputs.blank_sections(run), evidence.weak_factors(run)]
    return [notice for notice in found if notice.items]
