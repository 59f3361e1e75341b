"""Show why a company's RBC ratio moved between two years.

The steps run from one filed figure to the other: rule changes, the business by risk, capital, and
what the files do not explain. FILE... is the company in two years. More years give a bridge from
each to the next.

Examples:
  rbcrules bridge examples/insurer-2023.toml examples/insurer.toml
  rbcrules bridge examples/insurer-2023.toml examples/insurer.toml -o why.pdf
"""

from itertools import pairwise

from rbcrules.analysis.bridge import Bridge, bridge_of
from rbcrules.analysis.filed_years import years_by_company
from rbcrules.commands.shared.companies import COMPANIES, COMPANY, PREFER, place_of, read_companies
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.formats import Makers, as_grids, as_report
from rbcrules.commands.shared.request import Request
from rbcrules.common.envelope import results_envelope
from rbcrules.errors import CompanyError, Fault

_YEARS = COMPANY.but(
    example=[
        {"company": "Example", "year": 2024, "c1o": 300e6, "c1cs": 150e6, "tac": 2e9},
        {"company": "Example", "year": 2025, "c1o": 340e6, "c1cs": 140e6, "tac": 2.1e9},
    ]
)


def run(ask: Request) -> list[Bridge]:
    companies = read_companies(ask)
    if len(companies) < 2:
        alone = Fault(place_of(ask), "a bridge needs two years", "Give the old file and the new.")
        raise CompanyError(*ask.left_out_faults or [alone])
    pairs = (pair for years in years_by_company(companies, 2) for pair in pairwise(years))
    return [bridge_of(old, new, ask[PREFER]) for old, new in pairs]


def outputs(bridges: list[Bridge], _: Request) -> Makers:
    from rbcrules.documents.views.bridge import bridge_document, bridge_grids

    return {
        **as_report(lambda: bridge_document(bridges), lambda: results_envelope(bridges)),
        "text": lambda: bridge_document(bridges, charts=False),
        **as_grids(lambda: bridge_grids(bridges)[0], lambda: bridge_grids(bridges)),
    }


COMMAND = Command(__doc__, (_YEARS, *COMPANIES[1:]), run, outputs)
