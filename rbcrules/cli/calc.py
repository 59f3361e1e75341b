"""`rbcrules calc`."""

from pathlib import Path
from typing import Any

import click

from rbcrules.catalog.selection import read_date, select
from rbcrules.cli.options import (
    CompanyFile,
    as_of_option,
    company_options,
    notices_option,
    rules_option,
    tell_of_missing_year,
)
from rbcrules.cli.output import deliver, output_options, tell
from rbcrules.cli.progress import progress
from rbcrules.documents.views.notices import Detail
from rbcrules.engine.engine import calculate_all
from rbcrules.outputs import DOCUMENT_FORMATS, of_companies


@click.command()
@company_options
@rules_option
@click.option("--lines", is_flag=True, help="List every line, to hold against a filed report.")
@click.option(
    "--page", "pages", metavar="PAGE", multiple=True, help="List a page's lines. May be repeated."
)
@notices_option
@as_of_option
@output_options(*DOCUMENT_FORMATS, "json", "csv", "xlsx")
def calc(
    spec: str | None,
    lines: bool,
    pages: tuple[str, ...],
    detail: Detail,
    as_of: str | None,
    output: Path | None,
    format: str | None,
    **source: Any,
) -> None:
    """Calculate the RBC, ratio and action level of each company in FILE.

    FILE is an annual statement PDF, or XLSX, CSV, TSV, TOML or JSON; `rbcrules template` writes
    one to fill in. The nine post-tax risks and capital are enough for a first answer. Totals given
    beside their detail are tied out.

    \b
    Examples:
      rbcrules calc examples/insurer.toml
      rbcrules calc examples/insurer.toml --rules 2026 --page LR031
    """
    file, day = CompanyFile(**source), read_date(as_of)
    rules = select(spec, as_of=day) if spec else None
    companies = file.read([rules] if rules else [])
    tell_of_missing_year(companies, rules)
    with progress(len(companies)) as advance:
        results = calculate_all(companies, rules, file.prefer, as_of=day, progress=advance)
    makers = of_companies.calc(results, pages, detail, tell, lines=lines)
    deliver(makers, output, format, file.paths)
