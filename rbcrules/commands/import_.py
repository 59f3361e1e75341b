"""Read an annual statement PDF into a company file.

The file says where each amount was read, and has cells for what the statement cannot give.
A file that is already there is replaced only if it is a blank template. With no -o, TOML is
written to standard output.

Examples:
  rbcrules import statement.pdf -o company.xlsx
  rbcrules import statement.pdf --holdings bonds.csv -o company.toml
"""

from functools import partial

from rbcrules.commands.shared.companies import (
    COMPANY,
    COMPANY_FILE,
    PREFER,
    READING,
    STATEMENT,
    read_company,
)
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.formats import Makers
from rbcrules.commands.shared.options import AS_OF, RULES
from rbcrules.commands.shared.request import Request
from rbcrules.documents.views.statement import import_summary
from rbcrules.inputs.company.record import Company
from renderers.company_files import COMPANY_FORMATS, company_bytes


def run(ask: Request) -> Company:
    return read_company(ask, [ask.rules()])


def outputs(company: Company, ask: Request) -> Makers:
    rules = ask.rules()
    return {format: partial(company_bytes, company, format, rules) for format in COMPANY_FORMATS}


# Over HTTP it takes any company, so that a program can turn one into a file.
_OVER_HTTP = [option.but(flag="") for option in (COMPANY, COMPANY_FILE, PREFER, RULES, AS_OF)]
OPTIONS = (STATEMENT.but(required=True), *READING, *_OVER_HTTP)
COMMAND = Command(
    __doc__,
    OPTIONS,
    run,
    outputs,
    COMPANY_FORMATS,
    (),
    writes_company_file=True,
    afterword=import_summary,
)
