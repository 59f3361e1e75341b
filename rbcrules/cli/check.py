"""`rbcrules check`."""

from pathlib import Path

import click

from rbcrules.catalog.selection import read_date
from rbcrules.cli.options import as_of_option
from rbcrules.cli.output import deliver, output_options
from rbcrules.documents.json_output.check import faults_data
from rbcrules.errors import RbcError
from rbcrules.outputs import DOCUMENT_FORMATS, of_rules
from rbcrules.rules.authoring.checking import check_proposal


@click.command()
@click.argument("file", metavar="FILE.toml")
@as_of_option
@output_options(*DOCUMENT_FORMATS, "json")
def check(file: str, as_of: str | None, output: Path | None, format: str | None) -> None:
    """Validate a proposal file under every choice of its options.

    A valid file gets its classification, its conflicts with shipped proposals, the changes that
    follow from it on other pages, and cautions. Otherwise each fault is given with its line and
    remedy, and the exit status is 2.

    \b
    Examples:
      rbcrules check mine.toml
      rbcrules check mine.toml --format json
    """
    day, inputs = read_date(as_of), [Path(file)]
    try:
        findings = check_proposal(file, day)
    except RbcError as error:
        if (format or (output.suffix[1:].lower() if output else "")) == "json":
            report = faults_data(error.faults)
            deliver({"json": lambda: report}, output, "json", inputs)
        raise
    deliver(of_rules.check(findings), output, format, inputs)
