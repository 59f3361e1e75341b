"""Show a company before and after a trade, dividend or cession.

A CHANGE is NAME=X, NAME+=X, NAME-=X or NAME*=X, and is made to each company in FILE. NAME is an
input's id or address, or a field of some rows, as holdings.CUSIP.value or treaties.2.rbc. Amounts
are in dollars, unless the name ends in _thousands. Only what you name changes: give both sides of
a trade.

Examples:
  rbcrules whatif examples/insurer.toml tac-=50e6
  rbcrules whatif FILE bonds_long_2b-=1e8 bonds_long_1e+=1e8 --rules 2025
"""

from rbcrules.analysis.planning.plan import Plan
from rbcrules.analysis.planning.whatif import WhatIf, whatif_all
from rbcrules.commands.shared.companies import COMPANIES, PREFER, read_for_plan
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.files import by_file
from rbcrules.commands.shared.formats import Makers, plans_as_tables
from rbcrules.commands.shared.options import AS_OF, NOTICES, SEVERAL_RULES, TEXT, Option, several
from rbcrules.commands.shared.request import Request

_VALUE = {"type": ["string", "number", "boolean"], "maxLength": 2000}
CHANGES = Option(
    "changes",
    "CHANGES",
    several(TEXT, 1000)
    | {"type": ["array", "object"], "additionalProperties": _VALUE, "maxProperties": 1000},
    "Changes such as tac-=50e6, or new values by name.",
    "CHANGE...",
    required=True,
    example=["tac-=50e6"],
)


def run(ask: Request) -> list[Plan[WhatIf]]:
    companies, rulesets = read_for_plan(ask)
    return by_file(
        lambda some: whatif_all(some, ask[CHANGES], rulesets, ask[PREFER]), companies, ask
    )


def outputs(plans: list[Plan[WhatIf]], ask: Request) -> Makers:
    from rbcrules.documents.views import planning, planning_grids

    return plans_as_tables(plans, planning.whatif_document, planning_grids.whatif_grids, ask)


COMMAND = Command(__doc__, (*COMPANIES, CHANGES, SEVERAL_RULES, NOTICES, AS_OF), run, outputs)
