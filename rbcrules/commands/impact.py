"""Show what each open or newly adopted proposal does to a company.

Each proposal is taken alone, largest first, with its status and next date. One that cannot be
worked says what it needs. Where FILE has many companies it gives the spread of the changes, and
who crosses an action level.

Examples:
  rbcrules impact examples/insurer.toml
  rbcrules impact examples/industry.csv -o impact.xlsx
"""

from attrs import evolve

from rbcrules.analysis.proposal_impact import Impact, impact_all
from rbcrules.catalog import shipped
from rbcrules.commands.shared.companies import (
    COMPANIES,
    PREFER,
    read_companies,
    tell_of_missing_year,
)
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.files import by_file
from rbcrules.commands.shared.formats import Makers, as_grids, with_notices
from rbcrules.commands.shared.options import AS_OF, NOTICES, RULES
from rbcrules.commands.shared.progress import progress
from rbcrules.commands.shared.request import Request
from rbcrules.inputs.company.record import Company
from rbcrules.rules.model.notice import Notice
from rbcrules.rules.model.ruleset import Ruleset


def run(ask: Request) -> list[Impact]:
    rules = ask.rules()
    companies = read_companies(ask, [rules])
    if not rules and not any(company.year for company in companies):
        tell_of_missing_year(companies, ask)
    years = sorted({company.year for company in companies if company.year})
    if len(years) > 1:
        # One base serves them all, and must not depend on which files can be calculated.
        rules = rules or ask.rules_of(max(set(years) & set(shipped.years()), default=None))
        companies = [_with_year_noted(company, rules) for company in companies]
    with progress(len(companies), ask) as advance:
        return by_file(
            lambda some: impact_all(some, rules, ask[PREFER], as_of=ask.day, progress=advance),
            companies,
            ask,
        )


def _with_year_noted(company: Company, base: Ruleset) -> Company:
    if company.year in (None, base.year):
        return company
    words = (
        f"The companies are of different years, and all start from the rules for {base.spec}. "
        f"These amounts are of year-end {company.year}, so the ACL before is not the one filed, "
        "and what was adopted in between is not counted as a change."
    )
    return evolve(company, notices=(*company.notices, Notice("mixed-years", words)))


def outputs(impacts: list[Impact], ask: Request) -> Makers:
    from rbcrules.documents.json_output.impact import impact_data
    from rbcrules.documents.views.impact import impact_document
    from rbcrules.documents.views.impact_grids import effects_grid, impact_grids

    return {
        **with_notices(
            lambda detail: impact_document(impacts, detail),
            lambda: impact_data(impacts),
            ask.detail,
        ),
        **as_grids(lambda: effects_grid(impacts), lambda: impact_grids(impacts)),
    }


COMMAND = Command(__doc__, (*COMPANIES, RULES, NOTICES, AS_OF), run, outputs)
