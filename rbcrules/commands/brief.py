"""Write two pages on a company for a CFO or a board.

They have its ratio and trend, its place in the industry and among any peers, and what each open
proposal would cost. FILE... is one company; given two years, the brief says why the ratio moved.

Examples:
  rbcrules brief examples/statement.pdf -o brief.pdf
  rbcrules brief examples/insurer.toml --peers examples/peers.csv
"""

from rbcrules.analysis.brief import Brief, as_peers, peers_of
from rbcrules.analysis.filed_years import refuse_as_different, years_by_company
from rbcrules.commands.shared.companies import COMPANIES, PREFER, read_companies, read_others
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.files import by_file
from rbcrules.commands.shared.formats import REPORTS, Makers, as_report
from rbcrules.commands.shared.options import AS_OF, FILES, Option
from rbcrules.commands.shared.request import Request
from rbcrules.common.envelope import results_envelope
from rbcrules.documents.brief import brief_document
from rbcrules.errors import CompanyError

PEERS = Option("peers", "--peers", FILES, "A file or folder of companies to stand among.", "PATH")


def run(ask: Request) -> Brief:
    companies = read_companies(ask)
    # Without its latest year, a brief would pass an earlier one off as the company's standing.
    if ask.left_out:
        raise CompanyError(*ask.left_out_faults)
    years, *others = years_by_company(companies)
    if others:
        refuse_as_different(others[0][0], years[0])
    chosen = peers_of(years[-1], read_others(ask, PEERS))
    peers = by_file(lambda some: as_peers(some, ask[PREFER]), chosen, ask)
    return Brief(years, peers, ask[PREFER], ask.day)


def outputs(brief: Brief, _: Request) -> Makers:
    return as_report(lambda: brief_document(brief), lambda: results_envelope([brief]))


COMMAND = Command(__doc__, (*COMPANIES, PEERS, AS_OF), run, outputs, REPORTS)
