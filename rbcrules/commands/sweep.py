"""Vary an option, factor or input over several values.

Each company in FILE is calculated at each value. NAME is a proposal's option, a factor's id, one
band of a tier table (longevity_tiers.2), or an input's id or address. Amounts are in dollars,
whatever the file's units.

Examples:
  rbcrules sweep FILE --rules 2025+2025-13-L --vary credit_equity=0.25,0.75
  rbcrules sweep examples/insurer.toml --vary bond_factor_2b=0.01:0.02:0.005
"""

from collections.abc import Callable
from functools import partial

from rbcrules.analysis.sweep import Sweep, sweep_all
from rbcrules.analysis.sweep_target import rules_to_sweep, starting_rules
from rbcrules.analysis.sweep_values import MOST_VALUES, read_variation
from rbcrules.commands.shared.companies import (
    COMPANIES,
    PREFER,
    place_of,
    read_companies,
    tell_of_missing_year,
)
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.files import by_file
from rbcrules.commands.shared.formats import TABLES, Makers, as_grids, with_notices
from rbcrules.commands.shared.options import AS_OF, NOTICES, RULES, TEXT, Option, several
from rbcrules.commands.shared.request import Request
from rbcrules.common.envelope import results_envelope

VARY = Option(
    "vary",
    "--vary",
    # A list, so that a second one is refused rather than taking the place of the first.
    {**several(TEXT, 1), **TEXT, "type": ["string", "array"], "minItems": 1},
    f"What to vary, over a list (1,2,5) or from:to:step (0:1:0.25). At most {MOST_VALUES}.",
    "NAME=VALUES",
    required=True,
    example="c1o=1e8,2e8",
)
CELLS = Option("cells", "--cell", several(TEXT), "Show this cell too.", "CELL", default=())


def run(ask: Request) -> list[Sweep]:
    return sweep(ask, *read_variation([ask[VARY]] if isinstance(ask[VARY], str) else ask[VARY]))


def sweep(ask: Request, name: str, values: list[str]) -> list[Sweep]:
    named = None if ask[RULES] is None else starting_rules(ask[RULES], name, values[0], ask.day)
    companies = read_companies(ask, [named])
    rules = named or rules_to_sweep(companies, ask.day, place_of(ask))
    if not named:
        tell_of_missing_year(companies, ask)
    return by_file(
        lambda some: sweep_all(some, rules, name, values, ask[CELLS], ask[PREFER]), companies, ask
    )


def outputs(sweeps: list[Sweep], ask: Request) -> Makers:
    from rbcrules.documents.views.result_grids import notices_grid
    from rbcrules.documents.views.sweep import sweep_chart, sweep_document, sweep_grid, warnings_of

    def svg() -> bytes:
        from renderers.charts.svg import draw

        return draw(sweep_chart(sweeps)).encode("utf-8")

    def with_warnings(make: Callable[[], bytes]) -> bytes:
        for warning in warnings_of(sweeps):
            ask.tell(f"Warning: {warning}")
        return make()

    bare = as_grids(
        lambda: sweep_grid(sweeps),
        lambda: [sweep_grid(sweeps), notices_grid([each.base for each in sweeps])],
    )
    return {
        **with_notices(
            partial(sweep_document, sweeps), lambda: results_envelope(sweeps), ask.detail
        ),
        **{format: partial(with_warnings, make) for format, make in {"svg": svg, **bare}.items()},
    }


OPTIONS = (*COMPANIES, RULES, VARY, CELLS, NOTICES, AS_OF)
COMMAND = Command(__doc__, OPTIONS, run, outputs, (*TABLES, "svg"))
