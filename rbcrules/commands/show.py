"""Show a ruleset's blanks and instructions.

Each factor has its citation and grade. SPEC is a year-end, with any proposals.
`rbcrules rulesets` lists the years.

Examples:
  rbcrules show 2025 --page LR025-A
  rbcrules show 2025+2025-13-L -o rulebook.pdf
"""

from rbcrules.catalog.selection import select
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.formats import DOCUMENTS, document_outputs
from rbcrules.commands.shared.options import AS_OF, PAGES, RULES, flag
from rbcrules.commands.shared.request import Request
from rbcrules.commands.shared.wording import OFFICIAL, official_of
from rbcrules.documents.blocks import Document
from rbcrules.documents.views.show import rulebook

RULESET = RULES.but(flag="SPEC", help="A year-end, with any proposals.", required=True)
NOTES = flag("--no-notes", "Leave out our readings, workings and citations.")


def run(ask: Request) -> Document:
    return rulebook(
        select(ask[RULESET], as_of=ask.day),
        pages=ask[PAGES],
        notes=ask[NOTES],
        official=official_of(ask),
    )


COMMAND = Command(
    __doc__, (RULESET, PAGES, NOTES, OFFICIAL, AS_OF), run, document_outputs, DOCUMENTS
)
