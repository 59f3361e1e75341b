"""Write a company's RBC as an Excel workbook of live formulas.

Every ruleset is laid out as the blanks, and draws on one shared set of inputs. A SPEC after
the first may be written +PROPOSAL.

Example:
  rbcrules workbook examples/insurer.toml 2025 +2025-13-L -o rbc.xlsx
"""

from rbcrules.analysis.comparison import Comparison, compare_all
from rbcrules.commands.shared.companies import COMPANIES, PREFER, read_company
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.formats import Makers
from rbcrules.commands.shared.options import AS_OF, SEVERAL_RULES
from rbcrules.commands.shared.request import Request
from rbcrules.documents.excel.workbook import workbook_sheets
from renderers.spreadsheet.sheets import workbook_bytes

RULESETS = SEVERAL_RULES.but(flag="SPECS", metavar="SPEC...", required=True)


def run(ask: Request) -> Comparison:
    base, *others = ask.rulesets()
    return compare_all([read_company(ask, [base, *others])], base, others, ask[PREFER])[0]


def outputs(comparison: Comparison, _: Request) -> Makers:
    return {"xlsx": lambda: workbook_bytes(workbook_sheets(comparison.results))}


COMMAND = Command(__doc__, (*COMPANIES, RULESETS, AS_OF), run, outputs, ("xlsx",))
