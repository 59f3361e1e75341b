"""Compare a company's RBC under several rulesets.

Each company in FILE is worked under BASE, a ruleset such as 2025, and each ALTERNATIVE. That is
another ruleset, or a change to BASE: +PROPOSAL adds one, ~PROPOSAL takes one out and
@option=value sets an option. HTML, PDF, Word and Markdown give a full report, with charts.

Examples:
  rbcrules compare examples/insurer.toml 2025 +2025-13-L 2026
  rbcrules compare examples/insurer.toml 2025 +examples/my-longevity.toml
  rbcrules compare examples/insurer.toml 2024 2026 -o report.html
"""

from rbcrules.analysis.comparison import Comparison, compare_all
from rbcrules.catalog.selection import select_all
from rbcrules.commands.shared.companies import COMPANIES, PREFER, read_companies
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.files import by_file
from rbcrules.commands.shared.formats import Makers, as_report, results_as_grids
from rbcrules.commands.shared.options import AS_OF, NOTICES, SPEC, SPECS, Option, flag
from rbcrules.commands.shared.progress import progress
from rbcrules.commands.shared.request import Request
from rbcrules.common.envelope import envelope
from rbcrules.documents.blocks import Document
from rbcrules.errors import Fault, SelectionError

BASE = Option("base", "BASE", SPEC, "A ruleset, as 2025.", required=True, example="2025")
ALTERNATIVES = Option(
    "alternatives",
    "ALTERNATIVES",
    SPECS,
    "Other rulesets, or changes to the base such as +2025-13-L.",
    "ALTERNATIVE...",
    required=True,
    example=["+2025-13-L"],
)
LINES = flag("--lines", "List the lines that move; in CSV, every line.")


def run(ask: Request) -> list[Comparison]:
    base, *others = select_all([ask[BASE], *ask[ALTERNATIVES]], as_of=ask.day)
    if not others:
        remedy = 'Name one, as in compare(company, "2025", "+2025-13-L").'
        raise SelectionError(Fault("", "there is no alternative to compare with", remedy))
    companies = read_companies(ask, [base, *others])
    with progress(len(companies) * (1 + len(others)), ask) as advance:
        return by_file(
            lambda some: compare_all(some, base, others, ask[PREFER], advance), companies, ask
        )


def outputs(comparisons: list[Comparison], ask: Request) -> Makers:
    from rbcrules.documents.views.compare import compare_summary

    def full_report() -> Document:
        from rbcrules.documents.report import report

        return report(comparisons)

    results = [result for comparison in comparisons for result in comparison.results]
    return {
        **as_report(full_report, lambda: envelope(results=comparisons)),
        "text": lambda: compare_summary(comparisons, ask.detail, lines=ask[LINES]),
        **results_as_grids(results, [] if ask[LINES] else None, ask),
    }


COMMAND = Command(__doc__, (*COMPANIES, BASE, ALTERNATIVES, LINES, NOTICES, AS_OF), run, outputs)
