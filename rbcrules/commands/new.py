"""Start a proposal file of your own.

An existing file is never overwritten. With --page, the file lists that page's ids and values in
edits that are ready to uncomment. From someone else's redline in Word, it has the factor changes
that can be verified, and a question for every other change.

Examples:
  rbcrules new mine.toml --base 2025 --page LR025-A
  rbcrules new variant.toml --from 2025-13-L
  rbcrules new theirs.toml --from exposure.docx --base 2025
"""

from pathlib import Path

from rbcrules.catalog.selection import select
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.formats import Makers
from rbcrules.commands.shared.options import AS_OF, FILE, PAGES, SPEC, TEXT, Option, flag
from rbcrules.commands.shared.request import Request
from rbcrules.commands.shared.revisions import (
    FORMATS,
    LISTING,
    refuse_unless_toml,
    revision_outputs,
    write_new,
)
from rbcrules.errors import Fault, SelectionError
from rbcrules.revising.revision import Revision
from rbcrules.rules.authoring.starter import blank_text, copy_text, wording_text
from rbcrules.rules.patching.proposal_file import is_proposal_path, parse_proposal

TARGET = Option("file", "FILE", FILE, "", "FILE.toml", Path("mine.toml"), True, over_http=False)
BASE = Option("base", "--base", SPEC, "The rules to change. Optional for a copy.", "SPEC")
ORIGINAL = Option(
    "from",
    "--from",
    TEXT,
    "Copy this proposal's edits, or read this Word file's.",
    "PROPOSAL|FILE.docx",
    example="2025-13-L",
)
EXPOSURE = Option("exposure", "", FILE, "Someone else's redline, in Word.")
WORDING = flag("--wording", "One edit a paragraph, to paste official text into.")


def run(ask: Request) -> Revision:
    file, base = ask[TARGET], str(ask[BASE]) if BASE in ask else None
    refuse_unless_toml(file)
    exposure = _exposure(ask)
    if ask[ORIGINAL] and not exposure:
        text = copy_text(file, ask[ORIGINAL], base)
        return Revision(text, (), parse_proposal(text, str(file)).questions)
    if not base:
        raise SelectionError(Fault("base", "it is missing", 'Give a ruleset, such as "2025".'))
    if exposure:
        from rbcrules.inputs.word.reading import read_word
        from rbcrules.revising.exposure import from_exposure

        return from_exposure(file, read_word(exposure), select(base))
    return Revision((wording_text if ask[WORDING] else blank_text)(file, base, ask[PAGES]), (), ())


def _exposure(ask: Request) -> Path | None:
    """The document to read, if there is one: a proposal's id has no extension."""
    named = ask[ORIGINAL] or ""
    is_document = Path(named).suffix[1:].isalpha() and not is_proposal_path(named)
    return ask[EXPOSURE] or (Path(named) if is_document else None)


def outputs(revision: Revision, _: Request) -> Makers:
    return revision_outputs(revision)


def misuse(ask: Request) -> str:
    if ask[ORIGINAL] and (ask[PAGES] or ask[WORDING]):
        return "--from copies a whole proposal: leave out --page and --wording."
    if ask[WORDING] and not ask[PAGES]:
        return "--wording needs a page, as in --page LR025-A."
    if _exposure(ask) and not ask[BASE]:
        return "Name the rules that the document changes, as in --base 2025."
    if not (ask[ORIGINAL] or ask[BASE]):
        return "Name the rules to change, as in --base 2025, or use --from."
    return ""


def save(revision: Revision, ask: Request) -> None:
    write_new(ask[TARGET], revision.text)
    ask.tell(f"Wrote {ask[TARGET]}. Edit it, then run `rbcrules check` on it.")


def listing(_: Revision, ask: Request) -> str:
    return str(ask[LISTING]) if LISTING in ask or _exposure(ask) else ""


_PAGES = PAGES.but(help="A page to edit.")
OPTIONS = (TARGET, BASE, _PAGES, ORIGINAL, EXPOSURE, WORDING, LISTING, AS_OF.but(flag=""))
COMMAND = Command(
    __doc__,
    OPTIONS,
    run,
    outputs,
    FORMATS,
    ("schema", "settled", "questions", "text"),
    misuse=misuse,
    save=save,
    listing=listing,
)
