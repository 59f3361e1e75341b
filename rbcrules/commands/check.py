"""Validate a proposal file.

It is tried under every choice of its options. A valid file gets its classification, its conflicts
with shipped proposals, the changes that follow from it on other pages, and cautions. Otherwise
each fault is given with its line and remedy, and the exit status is 2.

Examples:
  rbcrules check mine.toml
  rbcrules check mine.toml --format json
"""

from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.formats import REPORTS, Makers, as_report
from rbcrules.commands.shared.options import AS_OF, PROPOSALS, TEXT, Option
from rbcrules.commands.shared.request import Request
from rbcrules.documents.json_output.check import check_data, faults_data
from rbcrules.documents.views.check import check_document
from rbcrules.errors import Fault, SelectionError
from rbcrules.rules.authoring.checking import CheckResult, check_proposal

PROPOSAL = Option(
    "proposal",
    "FILE",
    TEXT,
    "Name a shipped proposal, or one of `proposals` where there are several.",
    "FILE.toml",
    required="command line",
    example="2025-13-L",
)


def run(ask: Request) -> CheckResult:
    names = [ask[PROPOSAL]] if PROPOSAL in ask else [*ask[PROPOSALS]]
    if len(names) != 1:
        raise SelectionError(Fault("proposal", "it is missing", PROPOSAL.help))
    return check_proposal(names[0], ask.day)


def outputs(findings: CheckResult, _: Request) -> Makers:
    return as_report(lambda: check_document(findings), lambda: check_data(findings))


COMMAND = Command(
    __doc__, (PROPOSAL, AS_OF), run, outputs, REPORTS, ("schema", "valid"), faults_json=faults_data
)
