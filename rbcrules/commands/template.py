"""Write an input workbook to fill in.

Every command then reads it. It may also be a CSV. A file that is already there is replaced only
if it is a blank template. With --for it is a return for a field test, and asks only for what
pricing that proposal needs.

Examples:
  rbcrules template --rules 2025 -o company.xlsx
  rbcrules template --for 2025-13-L -o return.xlsx
  rbcrules template --totals -o first-answer.xlsx
  rbcrules template --rules 2025 --rules +mine.toml -o company.csv
"""

from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.field_tests import proposal_named, rules_to_test
from rbcrules.commands.shared.formats import Makers
from rbcrules.commands.shared.options import AS_OF, PAGES, SEVERAL_RULES, TEXT, Option, flag
from rbcrules.commands.shared.request import Request
from rbcrules.documents.excel.field_return import FieldReturn
from rbcrules.documents.excel.template import Template
from rbcrules.documents.pages.layout import named_pages
from rbcrules.errors import Fault, SelectionError
from renderers.spreadsheet import csv_bytes
from renderers.spreadsheet.sheets import workbook_bytes

RULESETS = SEVERAL_RULES.but(help="A ruleset to ask for the inputs of. Default: latest.")
TOTALS = flag("--totals", "Only the ten totals that give a first answer.")
FOR = Option("for", "--for", TEXT, "Only what pricing this proposal needs.", "PROPOSAL")


def run(ask: Request) -> Template:
    if FOR in ask:
        return _field_return(ask)
    rulesets = ask.rulesets() or [ask.rules_of(None)]
    if ask[PAGES]:
        return Template(rulesets, named_pages(ask[PAGES], *rulesets))
    return Template(rulesets, () if ask[TOTALS] else None)


def _field_return(ask: Request) -> FieldReturn:
    if ask[PAGES] or ask[TOTALS] or len(named := ask.rulesets()) > 1:
        cause = "a proposal's return chooses its own lines"
        raise SelectionError(Fault("", cause, "Give only the proposal, and at most one ruleset."))
    if not (proposal := proposal_named(ask[FOR])).is_modelled:
        cause = "it is not modelled, so no return could price it"
        raise SelectionError(Fault(proposal.id, cause, proposal.why_not_modelled))
    pair = rules_to_test(ask[FOR], named[0] if named else None, ask.day)
    return FieldReturn([*dict.fromkeys((ask.rules_of(pair[0].year), *pair))])


def outputs(made: Template, _: Request) -> Makers:
    return {"xlsx": lambda: workbook_bytes(made.sheets()), "csv": lambda: csv_bytes(made.grid())}


COMMAND = Command(
    __doc__,
    (RULESETS, FOR, PAGES, TOTALS, AS_OF),
    run,
    outputs,
    ("xlsx", "csv"),
    writes_company_file=True,
)
