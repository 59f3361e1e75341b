"""List the years, with their versions and proposals.

Each year-end has its version and digest, and the proposals that it adds.

Examples:
  rbcrules rulesets
  rbcrules rulesets --all
  rbcrules rulesets --as-of 2025-05-10
"""

from rbcrules.catalog import shipped
from rbcrules.catalog.selection import select, versions_of
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.formats import REPORTS, Makers, as_report
from rbcrules.commands.shared.options import AS_OF, flag
from rbcrules.commands.shared.request import Request
from rbcrules.rules.model.ruleset import Ruleset

ALL = flag("--all", "List each earlier version too.")


def run(ask: Request) -> list[Ruleset]:
    return [
        select(spec, as_of=ask.day)
        for year in shipped.years()
        for spec in (*(versions_of(year)[:-1] if ask[ALL] else ()), str(year))
    ]


def outputs(years: list[Ruleset], ask: Request) -> Makers:
    from rbcrules.documents.json_output.register import rulesets_data
    from rbcrules.documents.views.proposals import rulesets_document

    return as_report(
        lambda: rulesets_document(years, ask.day), lambda: rulesets_data(years, ask.day)
    )


COMMAND = Command(__doc__, (ALL, AS_OF), run, outputs, REPORTS, ("schema", "rulesets"), "GET")
