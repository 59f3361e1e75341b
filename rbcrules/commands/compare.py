"""Compare a company's RBC under several rulesets.

Each company in FILE is worked under BASE, a ruleset such as 2025, and each ALTERNATIVE. That is
another ruleset, or a change to BASE: +PROPOSAL adds one, ~PROPOSAL takes one out and
@option=value sets an option. HTML, PDF, Word and Markdown give a full report, with charts.
With --anonymous, many companies give only statistics that are fit to publish.

Examples:
  rbcrules compare examples/insurer.toml 2025 +2025-13-L 2026
  rbcrules compare examples/insurer.toml 2025 +examples/my-longevity.toml
  rbcrules compare examples/insurer.toml 2024 2026 -o report.html
  rbcrules compare examples/peers.csv 2024 +2025-13-L --anonymous --cell c1cs
"""

from typing import TYPE_CHECKING

from rbcrules.analysis.comparison import Comparison, compare_all
from rbcrules.catalog.selection import select_all
from rbcrules.commands.shared.companies import COMPANIES, PREFER, read_companies
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.field_tests import (
    CELLS,
    field_test,
    field_test_outputs,
    without_names,
)
from rbcrules.commands.shared.files import by_file
from rbcrules.commands.shared.formats import Makers, as_report, results_as_grids
from rbcrules.commands.shared.options import AS_OF, NOTICES, SPEC, SPECS, Option, flag
from rbcrules.commands.shared.progress import progress
from rbcrules.commands.shared.request import Request
from rbcrules.common.envelope import envelope
from rbcrules.documents.blocks import Document
from rbcrules.errors import Fault, SelectionError
from rbcrules.rules.model.ruleset import Ruleset

if TYPE_CHECKING:
    from rbcrules.analysis.field_test import FieldTest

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
ANONYMOUS = flag("--anonymous", "Give only statistics, from which no company can be told.")


def run(ask: Request) -> "list[Comparison] | FieldTest":
    if fault := misuse(ask):
        raise SelectionError(Fault("", "the options do not go together", fault))
    return anonymous(ask) if ask[ANONYMOUS] else named(ask)


def misuse(ask: Request) -> str:
    if ask[ANONYMOUS]:
        return "An anonymous exhibit lists no lines. Choose cells instead." * bool(ask[LINES])
    return "Cells are chosen only for an anonymous exhibit." * bool(ask[CELLS])


def _rulesets(ask: Request) -> list[Ruleset]:
    rulesets = select_all([ask[BASE], *ask[ALTERNATIVES]], as_of=ask.day)
    if len(rulesets) < 2:
        remedy = 'Name one, as in compare(company, "2025", "+2025-13-L").'
        raise SelectionError(Fault("", "there is no alternative to compare with", remedy))
    return rulesets


def anonymous(ask: Request) -> "FieldTest":
    rulesets = _rulesets(ask)
    return field_test(read_companies(without_names(ask), rulesets), rulesets, ask)


def named(ask: Request) -> list[Comparison]:
    base, *others = _rulesets(ask)
    companies = read_companies(ask, [base, *others])
    with progress(len(companies) * (1 + len(others)), ask) as advance:
        return by_file(
            lambda some: compare_all(some, base, others, ask[PREFER], advance), companies, ask
        )


def outputs(found: "list[Comparison] | FieldTest", ask: Request) -> Makers:
    return _reports(found, ask) if isinstance(found, list) else field_test_outputs(found)


def _reports(comparisons: list[Comparison], ask: Request) -> Makers:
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


COMMAND = Command(
    __doc__,
    (*COMPANIES, BASE, ALTERNATIVES, LINES, ANONYMOUS, CELLS, NOTICES, AS_OF),
    run,
    outputs,
    json_keys=("schema",),
    misuse=misuse,
    is_anonymous=lambda ask: bool(ask[ANONYMOUS]),
)
