"""Find the capital, or other input, that reaches a target.

With no --for it varies capital: how much each company in FILE must raise, or may pay out.
cal_ratio is capital over Company Action Level RBC, which companies quote; rbc_ratio is twice that.
The answer is in whole dollars, on the safe side of the target. A VALUE of base restores the exact
figure that the company has under the first --rules.

Examples:
  rbcrules solve examples/insurer.toml --target cal_ratio=400%
  rbcrules solve FILE --target rbc_ratio=base --rules 2025 --rules 2026
  rbcrules solve FILE --target acl=250e6 --for bonds_long_2b --rules 2025
"""

from rbcrules.analysis.planning.plan import Plan
from rbcrules.analysis.planning.solve import Solution, read_target, solve_all
from rbcrules.commands.shared.companies import COMPANIES, PREFER, read_for_plan
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.files import by_file
from rbcrules.commands.shared.formats import Makers, plans_as_tables
from rbcrules.commands.shared.options import AS_OF, NOTICES, SEVERAL_RULES, TEXT, Option
from rbcrules.commands.shared.request import Request

TARGET = Option(
    "target",
    "--target",
    TEXT,
    "As cal_ratio=400%.",
    "CELL=VALUE",
    required=True,
    example="cal_ratio=400%",
)
VALUE = Option(
    "value",
    "",
    {**TEXT, "type": ["string", "number"]},
    'With a `target` that is only a cell: a number, "400%", or "base" for the figure under the '
    "first of `rules`.",
)
FOR = Option("for", "--for", TEXT, "The input to vary. Default: capital.", "NAME")
VARY = FOR.but(key="vary", flag="")


def run(ask: Request) -> list[Plan[Solution]]:
    companies, rulesets = read_for_plan(ask)
    cell, value = (ask[TARGET], ask[VALUE]) if VALUE in ask else read_target(ask[TARGET])
    vary = ask[VARY] or ask[FOR]
    return by_file(
        lambda some: solve_all(some, cell, value, vary, rulesets, ask[PREFER]), companies, ask
    )


def outputs(plans: list[Plan[Solution]], ask: Request) -> Makers:
    from rbcrules.documents.views import planning, planning_grids

    return plans_as_tables(plans, planning.solve_document, planning_grids.solve_grids, ask)


OPTIONS = (*COMPANIES, TARGET, VALUE, FOR, VARY, SEVERAL_RULES, NOTICES, AS_OF)
COMMAND = Command(__doc__, OPTIONS, run, outputs)
