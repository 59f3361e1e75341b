"""Trace one line down to its inputs and factors.

CELL is an id such as acl, or page:line:column as the chosen rules number it;
`rbcrules calc FILE --lines` lists the lines. Each step has its formula, the figures put in, its
source, and the proposal that last changed it. The whole tree is long: begin with --depth 2.

Examples:
  rbcrules explain examples/insurer.toml acl --depth 2
  rbcrules explain examples/insurer.toml LR025-A:5:2 --rules 2025
"""

from rbcrules.analysis.explanation import Explanation, explain
from rbcrules.commands.shared.companies import COMPANIES, PREFER, read_company, tell_of_missing_year
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.formats import REPORTS, Makers, as_report
from rbcrules.commands.shared.options import AS_OF, RULES, TEXT, Option
from rbcrules.commands.shared.request import Request
from rbcrules.common.envelope import envelope
from rbcrules.documents.views.explain import explanation_document
from rbcrules.engine.engine import calculate_all

CELL = Option(
    "cell", "CELL", TEXT, "An id, or an address such as LR031:75:1.", required=True, example="acl"
)
DEPTH = Option(
    "depth",
    "--depth",
    {"type": "integer", "minimum": 0},
    "Show only this many levels beneath the cell. Default: all.",
    "N",
)


def run(ask: Request) -> Explanation:
    rules = ask.rules()
    company = read_company(ask, [rules])
    if not rules:
        tell_of_missing_year([company], ask)
    (result,) = calculate_all([company], rules or ask.rules_of(company.year), ask[PREFER])
    return explain(result, ask[CELL], ask[DEPTH])


def outputs(found: Explanation, _: Request) -> Makers:
    return as_report(lambda: explanation_document(found), lambda: envelope(**found.to_json()))


OPTIONS = (*COMPANIES, CELL, RULES, DEPTH, AS_OF)
COMMAND = Command(__doc__, OPTIONS, run, outputs, REPORTS, ("schema", "ruleset", "root"))
