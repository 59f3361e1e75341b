"""What a company filed, year by year, and how one company is told from another."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple, NoReturn

from rbcrules.common.grid import Figure
from rbcrules.engine.json_numbers import json_number
from rbcrules.engine.result import Result
from rbcrules.errors import CompanyError, Fault
from rbcrules.inputs.company.memos import FILED
from rbcrules.inputs.company.names import squash
from rbcrules.inputs.company.record import Company

PRIOR_YEARS = 4


class YearEnd(NamedTuple):
    """A year's ACL and capital. It `is_filed` if the ACL is the company's own, and not ours."""

    year: int
    acl: Figure
    tac: Figure
    is_filed: bool

    @property
    def caption(self) -> str:
        return f"{self.year} as {'filed' if self.is_filed else 'calculated'}"

    @property
    def ratio(self) -> Figure:
        acl, tac = self.acl, self.tac
        value = tac.value / acl.value if acl.value and tac.value is not None else None
        return Figure(value, "ratio", acl.mark or tac.mark, acl.is_estimate or tac.is_estimate)

    def to_json(self) -> dict[str, Any]:
        figures = {"acl": self.acl, "tac": self.tac, "rbc_ratio": self.ratio}
        return {
            "year": self.year,
            **{id_: json_number(figure.value) for id_, figure in figures.items()},
            "filed": self.is_filed,
            "marks": {id_: each.mark.strip() for id_, each in figures.items() if each.mark},
        }


def year_end_of(result: Result) -> YearEnd:
    """The figures that the file says were filed, or failing those the result's."""
    amounts = result.company.amounts
    acl, tac = (
        Figure(float(amounts[memo])) if memo in amounts else result.figure(id_)
        for id_, memo in FILED.items()
    )
    return YearEnd(result.company.year or result.rules.year, acl, tac, FILED["acl"] in amounts)


def filed_year_end(company: Company) -> YearEnd | None:
    """What it filed, if its file gives the year and both figures."""
    acl, tac = (company.amounts.get(memo) for memo in FILED.values())
    if company.year is None or acl is None or tac is None:
        return None
    return YearEnd(company.year, Figure(float(acl)), Figure(float(tac)), True)


def prior_years(result: Result) -> list[YearEnd]:
    """The earlier years for which the file has both ACL and capital, earliest first."""

    def amount(name: str) -> Figure:
        is_cell = name in result and result.is_in_file(name)
        found = result[name] if is_cell else result.company.amounts.get(name)
        return Figure(None if found is None else float(found))

    latest = year_end_of(result).year
    years = (
        YearEnd(latest - back, amount(f"acl_prior_{back}"), amount(f"tac_prior_{back}"), True)
        for back in range(PRIOR_YEARS, 0, -1)
    )
    return [year for year in years if year.ratio.value is not None]


def history_of(*results: Result) -> list[YearEnd]:
    """Every year that these results of one company hold, earliest first.

    A year's own file comes before a later one's Five-Year page, and a later page before an earlier.
    """
    ordered = sorted(results, key=lambda result: year_end_of(result).year)
    found = {year.year: year for result in ordered for year in prior_years(result)}
    for own in map(year_end_of, ordered):
        if own.is_filed or own.year not in found:
            found[own.year] = own
    return [found[year] for year in sorted(found)]


def years_by_company(companies: Sequence[Company], fewest: int = 1) -> list[list[Company]]:
    """Each company's years, earliest first. Under `fewest` years, or one twice, is refused."""
    found: list[list[Company]] = []
    for company in companies:
        if years := next((each for each in found if _is_same(each, company)), None):
            years.append(company)
        else:
            found.append([company])
    if short := next((years for years in found if len(years) < fewest), None):
        refuse_as_different(short[0], next(years[0] for years in found if years is not short))
    for years in (years for years in found if len(years) > 1):
        if undated := next((company for company in years if not company.year), None):
            cause, remedy = "it does not say which year it is for", "Add it, as in year = 2025."
            raise CompanyError(Fault(undated.place(), cause, remedy))
        years.sort(key=lambda company: company.year or 0)
        for one, other in pairwise(years):
            if one.year == other.year:
                cause = f"it is for {other.year}, and so is {one.place()}"
                raise CompanyError(Fault(other.place(), cause, "Give each year once."))
    return found


def refuse_as_different(one: Company, other: Company) -> NoReturn:
    """Raises the error for two companies that were given as years of one."""
    cause = f"{_named(one)} and {_named(other)} are different companies"
    remedy = "Give the years of one company. If it was renamed, give its NAIC code in each file."
    raise CompanyError(Fault(one.place(), cause, remedy))


def _is_same(years: Sequence[Company], company: Company) -> bool:
    coded = next((each for each in years if each.naic_code and company.naic_code), None)
    return any(is_same_company(each, company) for each in ([coded] if coded else years))


def is_same_company(one: Company, other: Company) -> bool:
    """Whether nothing tells them apart: their NAIC codes if both have one, or else their names."""
    if one.naic_code and other.naic_code:
        return one.naic_code == other.naic_code
    return not (one.name and other.name) or squash(one.name) == squash(other.name)


def _named(company: Company) -> str:
    """A company's name and code, as far as its file gives them."""
    code = company.naic_code and f"NAIC {company.naic_code}"
    return f"{company.name} ({code})" if company.name and code else company.name or code
