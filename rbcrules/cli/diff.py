"""`rbcrules diff`."""

from pathlib import Path

import click

from rbcrules.catalog.selection import read_date, select_pair
from rbcrules.cli.options import as_of_option
from rbcrules.cli.output import deliver, output_options
from rbcrules.outputs import DOCUMENT_FORMATS, of_rules
from rbcrules.rules.changes.diff import diff_rules


@click.command()
@click.argument("old")
@click.argument("new", required=False)
@as_of_option
@output_options(*DOCUMENT_FORMATS, "json")
def diff(
    old: str, new: str | None, as_of: str | None, output: Path | None, format: str | None
) -> None:
    """List what differs between rulesets OLD and NEW, by page and line.

    Given one proposal, list what it changes in the rules it was written for. A change marked
    consequential was not edited: it follows from an edit elsewhere.

    \b
    Examples:
      rbcrules diff 2024 2025
      rbcrules diff 2025-longevity-reinsurance --format json
    """
    found = diff_rules(*select_pair(old, new, as_of=as_of), read_date(as_of))
    deliver(of_rules.diff(found), output, format)
