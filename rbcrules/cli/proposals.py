"""`rbcrules proposals`."""

from pathlib import Path

import click

from rbcrules.analysis.relations import find_proposals
from rbcrules.catalog.selection import read_date
from rbcrules.catalog.shipped import find_proposal
from rbcrules.cli.options import as_of_option, page_option
from rbcrules.cli.output import deliver, output_options
from rbcrules.outputs import DOCUMENT_FORMATS, of_rules
from rbcrules.rules.model.history import STATUSES


@click.command()
@click.argument("name", metavar="[ID]", required=False)
@click.option(
    "--status",
    type=click.Choice(STATUSES, case_sensitive=False),
    metavar="STATUS",
    help=f"Only those that are: {', '.join(STATUSES)}.",
)
@click.option("--year", type=int, metavar="YEAR", help="Only those aimed at this year-end.")
@page_option
@as_of_option
@output_options(*DOCUMENT_FORMATS, "json")
def proposals(
    name: str | None,
    status: str | None,
    year: int | None,
    pages: tuple[str, ...],
    as_of: str | None,
    output: Path | None,
    format: str | None,
) -> None:
    """List the proposals, or show the record of one: a shipped id or your own file.

    The status `passed` means adopted by a working group but not yet by the Task Force. --page also
    finds a proposal that changes the page without editing it.

    \b
    Examples:
      rbcrules proposals --year 2025 --as-of 2025-05-10
      rbcrules proposals --page LR025-A
      rbcrules proposals 2025-13-L
    """
    day = read_date(as_of)
    if name is None:
        found = find_proposals(status, year, pages, day)
        deliver(of_rules.register(found, day), output, format)
        return
    if status or year or pages:
        raise click.UsageError("--status, --year and --page filter the list: leave out the ID.")
    proposal = find_proposal(name)
    deliver(of_rules.record(proposal, day), output, format, [Path(proposal.path)])
