"""What `whatif`, `solve` and `marginal` share."""

from collections.abc import Sequence

import click

from rbcrules.catalog.selection import Day, select, select_all
from rbcrules.cli.options import CompanyFile, tell_of_missing_year
from rbcrules.cli.output import output_options
from rbcrules.inputs.company.record import Company
from rbcrules.outputs import DOCUMENT_FORMATS
from rbcrules.rules.model.ruleset import Ruleset

several_rules_option = click.option(
    *("--rules", "specs"),
    metavar="SPEC",
    multiple=True,
    help="A ruleset, as 2025. Repeat it to set several side by side; +2025-13-L adds to the first.",
)
plan_output_options = output_options(*DOCUMENT_FORMATS, "json", "csv", "xlsx")


def read(
    file: CompanyFile, specs: Sequence[str], as_of: Day
) -> tuple[list[Company], list[Ruleset]]:
    """The file's companies, and the rulesets named. None means each company's filing year."""
    rulesets = select_all(specs, as_of=as_of)
    companies = file.read(rulesets)
    tell_of_missing_year(companies, next(iter(rulesets), None))
    if as_of and not rulesets:
        rulesets = [select(companies[0].year or "latest", as_of=as_of)]
    return companies, rulesets
