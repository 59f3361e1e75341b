"""Show what each open or newly adopted proposal does to a company.

Each proposal is taken alone, largest first, with its status and next date. One that cannot be
worked says what it needs. Where FILE has many companies it gives the spread of the changes, and
who crosses an action level.

Examples:
  rbcrules impact examples/insurer.toml
  rbcrules impact examples/industry.csv -o impact.xlsx
"""

from rbcrules.analysis.proposal_impact import Impact, impact_all
from rbcrules.commands.shared.companies import (
    COMPANIES,
    PREFER,
    read_companies,
    tell_of_missing_year,
)
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.formats import Makers, as_grids, with_notices
from rbcrules.commands.shared.options import AS_OF, NOTICES, RULES
from rbcrules.commands.shared.progress import progress
from rbcrules.commands.shared.request import Request


def run(ask: Request) -> list[Impact]:
    rules = ask.rules()
    companies = read_companies(ask, [rules])
    if not rules and not any(company.year for company in companies):
        tell_of_missing_year(companies, ask)
    with progress(len(companies), ask) as advance:
        return impact_all(companies, rules, ask[PREFER], as_of=ask.day, progress=advance)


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
