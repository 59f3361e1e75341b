"""Start a proposal file of your own.

An existing file is never overwritten. With --page, the file lists that page's ids and values in
edits that are ready to uncomment.

Examples:
  rbcrules new mine.toml --base 2025 --page LR025-A
  rbcrules new variant.toml --from 2025-13-L
  rbcrules new official.toml --base 2025 --page LR025-A --wording
"""

import os
from pathlib import Path

from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.formats import Makers
from rbcrules.commands.shared.options import AS_OF, FILE, PAGES, SPEC, TEXT, Option, flag
from rbcrules.commands.shared.request import Request
from rbcrules.common.output_files import write_atomically
from rbcrules.errors import Fault, OutputError, SelectionError
from rbcrules.rules.authoring.starter import blank_text, copy_text, wording_text
from rbcrules.rules.patching.proposal_file import is_proposal_path

TARGET = Option("file", "FILE", FILE, "", "FILE.toml", Path("mine.toml"), True, over_http=False)
BASE = Option("base", "--base", SPEC, "The rules to change. Optional for a copy.", "SPEC")
ORIGINAL = Option(
    "from", "--from", TEXT, "Copy this proposal's edits.", "PROPOSAL", example="2025-13-L"
)
WORDING = flag("--wording", "One edit a paragraph, to paste official text into.")


def run(ask: Request) -> str:
    file, base = ask[TARGET], str(ask[BASE]) if BASE in ask else None
    if not is_proposal_path(file.name):
        remedy = f"Name it {file.stem or 'mine'}.toml."
        raise OutputError(Fault(str(file), "a proposal file's name ends in .toml", remedy))
    if ask[ORIGINAL]:
        return copy_text(file, ask[ORIGINAL], base)
    if not base:
        raise SelectionError(Fault("base", "it is missing", 'Give a ruleset, such as "2025".'))
    return (wording_text if ask[WORDING] else blank_text)(file, base, ask[PAGES])


def outputs(text: str, _: Request) -> Makers:
    return {"toml": text.encode}


def misuse(ask: Request) -> str:
    if ask[ORIGINAL] and (ask[PAGES] or ask[WORDING]):
        return "--from copies a whole proposal: leave out --page and --wording."
    if ask[WORDING] and not ask[PAGES]:
        return "--wording needs a page, as in --page LR025-A."
    if not (ask[ORIGINAL] or ask[BASE]):
        return "Name the rules to change, as in --base 2025, or use --from."
    return ""


def save(text: str, ask: Request) -> None:
    if os.path.lexists(file := ask[TARGET]):
        raise OutputError(Fault(str(file), "it already exists", "Choose another name."))
    write_atomically(file, text.encode())
    ask.tell(f"Wrote {file}. Edit it, then run `rbcrules check` on it.")


OPTIONS = (TARGET, BASE, PAGES.but(help="A page to edit."), ORIGINAL, WORDING, AS_OF.but(flag=""))
COMMAND = Command(__doc__, OPTIONS, run, outputs, ("toml",), misuse=misuse, save=save)
