"""List what differs between two rulesets.

The changes from OLD to NEW are listed by page and line. Given one proposal, it lists what that
changes in the rules it was written for; given two, what differs between them. A change marked
consequential was not edited: it follows from an edit elsewhere. Between two years, a document in
Word, PDF, HTML or Markdown is a newsletter: by proposal, what changed and why.

Examples:
  rbcrules diff 2024 2025
  rbcrules diff 2023 2024 -o changes.docx
  rbcrules diff 2025-longevity-reinsurance --format json
"""

from rbcrules.catalog.selection import select_pair
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.formats import REPORTS, Makers, as_document, as_report
from rbcrules.commands.shared.options import AS_OF, NEW, OLD
from rbcrules.commands.shared.request import Request
from rbcrules.rules.changes.diff import Diff, diff_rules


def run(ask: Request) -> Diff:
    return diff_rules(*select_pair(ask[OLD], ask[NEW], as_of=ask.day), ask.day)


def outputs(found: Diff, ask: Request) -> Makers:
    from rbcrules.documents.views.diff import diff_listing
    from rbcrules.documents.views.newsletter import newsletter

    listing = as_report(lambda: diff_listing(found), found.to_json)
    if found.old.year == found.new.year:
        return listing
    return {**listing, **as_document(lambda: newsletter(found, ask.day)), "text": listing["text"]}


COMMAND = Command(__doc__, (OLD, NEW, AS_OF), run, outputs, REPORTS, ("schema", "changes"))
