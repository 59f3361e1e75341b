"""Read an annual statement PDF, or the NAIC's instructions.

A statement becomes a company file, which says where each amount was read and has cells for what
the statement cannot give. With --rules, a copy of the instructions in Word, text or PDF becomes a
file for --official. A file that is already there is replaced only if it is a blank template. With
no -o, TOML is written to standard output.

Examples:
  rbcrules import statement.pdf -o company.xlsx
  rbcrules import statement.pdf --holdings bonds.csv -o company.toml
  rbcrules import instructions.docx --rules 2025 -o official.toml
"""

from functools import partial
from pathlib import Path
from typing import NoReturn

from rbcrules.commands.shared.companies import (
    COMPANY,
    COMPANY_FILE,
    ESTIMATES,
    PREFER,
    READING,
    STATEMENT,
    read_company,
)
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.formats import Makers
from rbcrules.commands.shared.options import AS_OF, FILE, RULES, TEXT, Option
from rbcrules.commands.shared.request import Request
from rbcrules.documents.official.record import Official
from rbcrules.documents.views.official import official_data, official_summary
from rbcrules.documents.views.statement import import_summary
from rbcrules.errors import Fault, OutputError, SelectionError
from rbcrules.inputs.company.record import Company
from renderers.company_files import COMPANY_FORMATS, company_bytes

INSTRUCTIONS = Option("instructions", "", FILE, "The NAIC's instructions, in Word, text or PDF.")
YEAR = RULES.but(help="The year-end that the instructions are for.")
PAGE = Option("page", "--page", TEXT, "The page of any instructions under no heading.", "PAGE")
_NO_YEAR = "Say which year-end the instructions are for, as in --rules 2025."


def run(ask: Request) -> Company | Official:
    if file := _instructions(ask):
        from rbcrules.documents.official.importing import import_official

        if not (rules := ask.rules()):
            raise SelectionError(Fault("rules", "it is missing", _NO_YEAR))
        return import_official(Path(file), rules, ask[PAGE] or "")
    return read_company(ask, [ask.rules()])


def _instructions(ask: Request) -> Path | None:
    """The file, if it is a copy of the instructions. A statement has a year of its own."""
    file: Path | None = ask[STATEMENT]
    is_text = file and file.suffix.casefold() in (".docx", ".doc", ".txt")
    return ask[INSTRUCTIONS] or (file if is_text or YEAR in ask or PAGE in ask else None)


def misuse(ask: Request) -> str:
    return _NO_YEAR if _instructions(ask) and YEAR not in ask else ""


def afterword(found: Company | Official) -> str:
    return official_summary(found) if isinstance(found, Official) else import_summary(found)


def _not_a_table() -> NoReturn:
    raise OutputError(Fault("", "official wording is kept as TOML", "End its name with .toml."))


def outputs(company: Company | Official, ask: Request) -> Makers:
    if isinstance(company, Official):
        own: Makers = {"toml": company.text.encode, "json": partial(official_data, company)}
        return {format: own.get(format, _not_a_table) for format in COMPANY_FORMATS}
    rules = ask.rules()
    return {format: partial(company_bytes, company, format, rules) for format in COMPANY_FORMATS}


# Over HTTP it takes any company, so that a program can turn one into a file.
_OVER_HTTP = [
    option.but(flag="") for option in (COMPANY, COMPANY_FILE.but(kind=FILE), PREFER, AS_OF)
]
OPTIONS = (STATEMENT.but(required=True), *READING, ESTIMATES, *_OVER_HTTP)
COMMAND = Command(
    __doc__,
    (*OPTIONS, INSTRUCTIONS, YEAR, PAGE),
    run,
    outputs,
    COMPANY_FORMATS,
    (),
    writes_company_file=True,
    misuse=misuse,
    afterword=afterword,
)
