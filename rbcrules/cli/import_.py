"""`rbcrules import`: a company file from an annual statement."""

from pathlib import Path

import click

from rbcrules.api import read_statement
from rbcrules.cli.options import FILE
from rbcrules.cli.output import deliver, output_options, tell
from rbcrules.cli.progress import page_progress
from rbcrules.documents.excel.overwriting import refuse_unless_blank
from rbcrules.documents.views.statement import import_summary
from rbcrules.outputs import of_companies
from renderers.company_files import COMPANY_FORMATS


@click.command("import")
@click.argument("statement", type=FILE)
@output_options(*COMPANY_FORMATS)
def import_(statement: Path, output: Path | None, format: str | None) -> None:
    """Read an insurer's annual statement PDF, and write it as a company file.

    The file says where each amount was read, and has cells for what the statement cannot give.
    A file that is already there is replaced only if it is a blank template. With no -o, TOML is
    written to standard output.

    \b
    Examples:
      rbcrules import statement.pdf -o company.xlsx
      rbcrules import statement.pdf -o company.toml
    """
    refuse_unless_blank(output)
    with page_progress() as progress:
        company = read_statement(statement, progress=progress)
    summary = import_summary(company)
    makers = of_companies.company_file(company)
    deliver(makers, output, format or (None if output else "toml"), [statement])
    tell(summary)
