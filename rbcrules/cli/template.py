"""`rbcrules template`: an input workbook to fill in."""

from pathlib import Path

import click

from rbcrules.catalog.selection import select_all
from rbcrules.cli.options import as_of_option, page_option
from rbcrules.cli.output import deliver, output_options
from rbcrules.documents.excel.overwriting import refuse_unless_blank
from rbcrules.outputs import of_rules


@click.command()
@click.option(
    *("--rules", "specs"),
    metavar="SPEC",
    multiple=True,
    help="A ruleset to ask for the inputs of. May be repeated. Default: latest.",
)
@page_option
@click.option("--totals", is_flag=True, help="Only the ten totals that give a first answer.")
@as_of_option
@output_options("xlsx", "csv")
def template(
    specs: tuple[str, ...],
    pages: tuple[str, ...],
    totals: bool,
    as_of: str | None,
    output: Path | None,
    format: str | None,
) -> None:
    """Write an input workbook (or CSV) to fill in, which every command then reads.

    A file that is already there is replaced only if it is a blank template.

    \b
    Examples:
      rbcrules template --rules 2025 -o company.xlsx
      rbcrules template --totals -o first-answer.xlsx
      rbcrules template --rules 2025 --rules +mine.toml -o company.csv
    """
    refuse_unless_blank(output)
    rulesets = select_all(specs or "latest", as_of=as_of)
    deliver(of_rules.template(rulesets, pages, totals=totals), output, format)
