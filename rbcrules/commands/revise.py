"""Make a new version of a proposal, from Word or on later rules.

Give it your redline as it came back, or --base, or answers to its open questions. Whatever cannot
be settled is listed, and kept in the new file as a question. No file is overwritten. With no -o,
it only lists what it would do.

Examples:
  rbcrules revise mine.toml edited.docx -o v2.toml
  rbcrules revise mine.toml --base 2026 -o v2.toml
  rbcrules revise v2.toml --accept 1 --accept 2=0.015 --dismiss 3 -o v3.toml
"""

import re
from pathlib import Path

from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.formats import Makers
from rbcrules.commands.shared.options import FILE, SPEC, TEXT, Option, several
from rbcrules.commands.shared.request import Request
from rbcrules.commands.shared.revisions import (
    FORMATS,
    LISTING,
    refuse_unless_toml,
    revision_outputs,
    write_new,
)
from rbcrules.commands.shared.wording import OFFICIAL, official_of
from rbcrules.errors import Fault, SelectionError
from rbcrules.revising.revision import Revision
from rbcrules.revising.source import as_saved

PROPOSAL = Option(
    "proposal", "PROPOSAL", TEXT, "Your file, or a shipped id.", required=True, example="2025-13-L"
)
EDITED = Option("edited", "EDITED", FILE, "Its redline, edited in Word.", "[EDITED.docx]")
BASE = Option("base", "--base", SPEC, "Move it onto these rules.", "SPEC", example="2026")
AGAINST = Option("against", "--against", SPEC, "The redline's old side, if it had one.", "OLD")
ACCEPT = Option(
    "accept",
    "--accept",
    several(SPEC, 1000),
    "Make what this question suggests, or give its factor this value.",
    "N[=VALUE]",
    default=(),
)
DISMISS = Option(
    "dismiss",
    "--dismiss",
    several({"type": "integer", "minimum": 1}, 1000),
    "Remove this question, and change nothing.",
    "N",
    default=(),
)
TARGET = Option("file", "-o --output", FILE, "The new file.", "FILE.toml", over_http=False)


def run(ask: Request) -> Revision:
    if cause := misuse(ask):
        raise SelectionError(Fault("", *cause.split(". ", 1)))
    name = str(ask[PROPOSAL])
    target = ask[TARGET] or Path(name).with_name("revised.toml")
    refuse_unless_toml(target)
    if EDITED in ask:
        from rbcrules.inputs.word.reading import read_word
        from rbcrules.revising.returned import from_returned

        against = str(ask[AGAINST] or "")
        return from_returned(name, read_word(ask[EDITED]), target, official_of(ask), against)
    if BASE in ask:
        from rbcrules.revising.rebasing import rebased

        return rebased(name, str(ask[BASE]), target)
    from rbcrules.revising.answers import with_answers

    return with_answers(name, target, dict(map(_answer, ask[ACCEPT])), ask[DISMISS])


def _answer(typed: str | int) -> tuple[int, str]:
    if not (match := re.fullmatch(r"([0-9]{1,6})(?:=(.+))?", str(typed).strip())):
        remedy = "Give a question's number, as 2, or with a factor, as 2=0.015."
        raise SelectionError(Fault("accept", f"{typed!r} is not an answer", remedy))
    return int(match[1]), match[2] or ""


def misuse(ask: Request) -> str:
    jobs = [EDITED in ask, BASE in ask, bool(ask[ACCEPT] or ask[DISMISS])]
    if sum(jobs) != 1:
        return "It does one thing at a time. Give an edited redline, or --base, or answers."
    if EDITED not in ask and (OFFICIAL in ask or AGAINST in ask):
        return "There is no edited redline. Give one, or leave out --official and --against."
    return ""


def outputs(revision: Revision, _: Request) -> Makers:
    return revision_outputs(revision)


def save(revision: Revision, ask: Request) -> None:
    if TARGET in ask:
        write_new(ask[TARGET], as_saved(revision.text, ask[PROPOSAL]))
    ask.tell(
        f"Wrote {ask[TARGET]}" if TARGET in ask else "Nothing was written: name a file with -o."
    )


_OFFICIAL = OFFICIAL.but(help="The official wording that the redline was made with.")
OPTIONS = (PROPOSAL, EDITED, BASE, ACCEPT, DISMISS, _OFFICIAL, AGAINST, TARGET, LISTING)
COMMAND = Command(
    __doc__,
    OPTIONS,
    run,
    outputs,
    FORMATS,
    ("schema", "settled", "questions", "text"),
    misuse=misuse,
    save=save,
    listing=lambda _, ask: ask[LISTING],
)
