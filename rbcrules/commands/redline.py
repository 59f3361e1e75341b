"""Write a redline in Word, PDF, HTML or Markdown.

It holds ruleset NEW against OLD, or one proposal, shipped or your own file, against the rules it
was written for, or one version of a proposal against another. In Word the changes are tracked, each
in the name of the proposal that made it, and our notes are comments. In other formats the notes
come last.

Examples:
  rbcrules redline 2025-13-L -o covariance.docx
  rbcrules redline 2024 2025 --page LR025
  rbcrules redline mine.toml --form --no-notes --attachment 3 -o comment.pdf
"""

from rbcrules.catalog.selection import read_date
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.formats import DOCUMENTS, document_outputs
from rbcrules.commands.shared.options import AS_OF, NEW, OLD, PAGES, TEXT, Option, flag
from rbcrules.commands.shared.request import Request
from rbcrules.commands.shared.wording import OFFICIAL, official_of
from rbcrules.documents.blocks import Document
from rbcrules.documents.redline import redline
from rbcrules.documents.redline.undecided import pair_to_redline

FULL = flag("--full", "Print whole each page that is edited or named.")
FORM = flag("--form", "Put the NAIC's RBC proposal form in front.")
NOTES = flag("--no-notes", "Leave out our readings, input checks and grades.")
ATTACHMENT = Option(
    "attachment", "--attachment", TEXT, "Head each page with this number.", "NUMBER", default=""
)
DRAFT_DATE = Option("draft_date", "--draft-date", TEXT, "Head each page with this date.", "DATE")


def run(ask: Request) -> Document:
    drafted = read_date(ask[DRAFT_DATE], "draft date")
    before, after, undecided = pair_to_redline(ask[OLD], ask[NEW], ask.day)
    return redline(
        before,
        after,
        pages=ask[PAGES],
        full=ask[FULL],
        as_of=ask.day,
        notes=ask[NOTES],
        form=ask[FORM],
        attachment=ask[ATTACHMENT],
        draft_date=drafted,
        undecided=undecided,
        official=official_of(ask),
    )


_OLD = OLD.but(metavar="PROPOSAL|OLD")
OPTIONS = (_OLD, NEW, PAGES, FULL, FORM, NOTES, ATTACHMENT, DRAFT_DATE, OFFICIAL, AS_OF)
COMMAND = Command(__doc__, OPTIONS, run, document_outputs, DOCUMENTS)
