"""`rbcrules new`."""

import os
from pathlib import Path

import click

from rbcrules.cli.options import FILE
from rbcrules.cli.output import tell
from rbcrules.errors import Fault, OutputError
from rbcrules.rules.authoring.starter import blank_text, copy_text, wording_text
from rbcrules.rules.patching.proposal_file import is_proposal_path
from renderers.files import write_atomically


@click.command()
@click.argument("file", metavar="FILE.toml", type=FILE)
@click.option("--base", metavar="SPEC", help="The rules to change. Optional with --from.")
@click.option(
    "--page", "pages", metavar="PAGE", multiple=True, help="A page to edit. May be repeated."
)
@click.option("--from", "original", metavar="PROPOSAL", help="Copy this proposal's edits.")
@click.option("--wording", is_flag=True, help="One edit a paragraph, to paste official text into.")
def new(
    file: Path, base: str | None, pages: tuple[str, ...], original: str | None, wording: bool
) -> None:
    """Start a proposal file of your own. An existing file is never overwritten.

    With --page, the file lists that page's ids and values in edits that are ready to uncomment.

    \b
    Examples:
      rbcrules new mine.toml --base 2025 --page LR025-A
      rbcrules new variant.toml --from 2025-13-L
      rbcrules new official.toml --base 2025 --page LR025-A --wording
    """
    if not is_proposal_path(file.name):
        remedy = f"Name it {file.stem or 'mine'}.toml."
        raise OutputError(Fault(str(file), "a proposal file's name ends in .toml", remedy))
    if os.path.lexists(file):
        raise OutputError(Fault(str(file), "it already exists", "Choose another name."))
    if original and (pages or wording):
        raise click.UsageError("--from copies a whole proposal: leave out --page and --wording.")
    if wording and not pages:
        raise click.UsageError("--wording needs a page, as in --page LR025-A.")
    if original:
        text = copy_text(file, original, base)
    elif base:
        text = (wording_text if wording else blank_text)(file, base, pages)
    else:
        raise click.UsageError("Name the rules to change, as in --base 2025, or use --from.")
    write_atomically(file, text.encode("utf-8"))
    tell(f"Wrote {file}. Edit it, then run `rbcrules check` on it.")
