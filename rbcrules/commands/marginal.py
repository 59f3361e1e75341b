"""Show the ACL that one more dollar of each input costs.

For each company in FILE, the cost is after tax and covariance, and assets are ranked by it. The
ACL is also allocated to the risks, so that it adds up.

Examples:
  rbcrules marginal examples/insurer.toml --rules 2025 --rules +2025-13-L
  rbcrules marginal examples/insurer.toml -o marginal.xlsx
"""

from rbcrules.analysis.planning.marginal import Marginal, marginal_all
from rbcrules.analysis.planning.plan import Plan
from rbcrules.commands.shared.companies import COMPANIES, PREFER, read_for_plan
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.files import by_file
from rbcrules.commands.shared.formats import Makers, plans_as_tables
from rbcrules.commands.shared.options import AS_OF, NOTICES, SEVERAL_RULES, flag
from rbcrules.commands.shared.request import Request

ALL = flag("--all", "List every input, held or not.")


def run(ask: Request) -> list[Plan[Marginal]]:
    companies, rulesets = read_for_plan(ask)
    return by_file(lambda some: marginal_all(some, rulesets, ask[PREFER]), companies, ask)


def outputs(plans: list[Plan[Marginal]], ask: Request) -> Makers:
    from rbcrules.documents.views.planning import marginal_document
    from rbcrules.documents.views.planning_grids import marginal_grids

    in_full = ask[ALL] and not ask[NOTICES]
    return plans_as_tables(
        plans, marginal_document, marginal_grids, ask, "document" if in_full else None
    )


COMMAND = Command(__doc__, (*COMPANIES, ALL, SEVERAL_RULES, NOTICES, AS_OF), run, outputs)
