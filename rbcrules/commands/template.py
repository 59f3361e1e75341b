"""Write an input workbook to fill in.

Every command then reads it. It may also be a CSV. A file that is already there is replaced only
if it is a blank template.

Examples:
  rbcrules template --rules 2025 -o company.xlsx
  rbcrules template --totals -o first-answer.xlsx
  rbcrules template --rules 2025 --rules +mine.toml -o company.csv
"""

from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.formats import Makers
from rbcrules.commands.shared.options import AS_OF, PAGES, SEVERAL_RULES, flag
from rbcrules.commands.shared.request import Request
from rbcrules.documents.excel.template import Template
from rbcrules.documents.pages.layout import named_pages
from renderers.spreadsheet import csv_bytes
from renderers.spreadsheet.sheets import workbook_bytes

RULESETS = SEVERAL_RULES.but(help="A ruleset to ask for the inputs of. Default: latest.")
TOTALS = flag("--totals", "Only the ten totals that give a first answer.")


def run(ask: Request) -> Template:
    rulesets = ask.rulesets() or [ask.rules_of(None)]
    if ask[PAGES]:
        return Template(rulesets, named_pages(ask[PAGES], *rulesets))
    return Template(rulesets, () if ask[TOTALS] else None)


def outputs(made: Template, _: Request) -> Makers:
    return {"xlsx": lambda: workbook_bytes(made.sheets()), "csv": lambda: csv_bytes(made.grid())}


COMMAND = Command(
    __doc__,
    (RULESETS, PAGES, TOTALS, AS_OF),
    run,
    outputs,
    ("xlsx", "csv"),
    writes_company_file=True,
)
