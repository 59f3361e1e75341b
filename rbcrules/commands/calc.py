"""Calculate a company's RBC, ratio and action level.

Each FILE holds one company or many. It is an annual statement PDF, or XLSX, CSV, TSV, TOML or JSON,
or a folder of them; `rbcrules template` writes one to fill in. The nine post-tax risks and capital
are enough for a first answer. Totals given beside their detail are tied out.

Examples:
  rbcrules calc examples/insurer.toml
  rbcrules calc examples/insurer.toml --rules 2026 --page LR031
"""

from rbcrules.commands.shared.companies import (
    COMPANIES,
    PREFER,
    read_companies,
    tell_of_missing_year,
)
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.files import by_file
from rbcrules.commands.shared.formats import Makers, results_as_grids, with_notices
from rbcrules.commands.shared.options import AS_OF, NOTICES, PAGES, RULES, flag
from rbcrules.commands.shared.progress import progress
from rbcrules.commands.shared.request import Request
from rbcrules.common.envelope import envelope
from rbcrules.engine.engine import calculate_all
from rbcrules.engine.result import Result

LINES = flag("--lines", "List every line, to hold against a filed report.")


def run(ask: Request) -> list[Result]:
    rules = ask.rules()
    companies = read_companies(ask, [rules])
    if not rules:
        tell_of_missing_year(companies, ask)
    with progress(len(companies), ask) as advance:
        return by_file(
            lambda some: calculate_all(some, rules, ask[PREFER], as_of=ask.day, progress=advance),
            companies,
            ask,
        )


def outputs(results: list[Result], ask: Request) -> Makers:
    from rbcrules.documents.views.calc import calc_summary

    pages = [results[0].rules.page(name).id for name in ask[PAGES]]
    shown = pages if pages or ask[LINES] else None
    return {
        **with_notices(
            lambda detail: calc_summary(results, shown, detail),
            lambda: envelope(results=results),
            ask.detail,
        ),
        **results_as_grids(results, shown, ask),
    }


OPTIONS = (*COMPANIES, RULES, LINES, PAGES.but(help="List a page's lines."), NOTICES, AS_OF)
COMMAND = Command(__doc__, OPTIONS, run, outputs)
