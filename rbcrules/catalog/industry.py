"""The RBC that US life insurers reported, in total and by band of ratio, for each year-end."""

import csv
from functools import cache
from typing import NamedTuple

from rbcrules.catalog import shipped

SOURCE = (
    "NAIC Financial Data Repository, as of June 2, 2025, in the Life Risk-Based Capital (E) "
    "Working Group's materials for June 18, 2025, Attachment 7"
)
_BAND = "ratio_"


class RatioBand(NamedTuple):
    """The companies with an RBC ratio between two limits, where 3.0 is 300% of the ACL.

    The lowest band has no `low` and the highest no `high`.
    """

    low: float | None
    high: float | None
    companies: int

    @property
    def name(self) -> str:
        """Its limits in percent, as 200_250, under_200 or 10000_up."""
        low, high = (limit and f"{limit * 100:.0f}" for limit in (self.low, self.high))
        return f"{low or 'under'}_{high or 'up'}"

    @property
    def caption(self) -> str:
        low, high = (limit and f"{limit:,.0%}" for limit in (self.low, self.high))
        return f"{low} to {high}" if low and high else f"Under {high}" if high else f"{low} or more"


class IndustryYear(NamedTuple):
    """One year-end's figures as published. `bands` run from the lowest ratios to the highest."""

    year: int
    companies: int
    tac: int
    acl: int
    aggregate_ratio: float
    median_ratio: float
    bands: tuple[RatioBand, ...]

    def band_of(self, ratio: float) -> RatioBand:
        """The band that holds a ratio. The source leaves a limit in neither: we take the higher."""
        return next(band for band in self.bands if band.high is None or ratio < band.high)


@cache
def industry_years() -> dict[int, IndustryYear]:
    """The published figures by year-end, earliest first."""
    with (shipped.examples() / "industry-reported.csv").open(encoding="utf-8", newline="") as file:
        return {int(row["year"]): _year(row) for row in csv.DictReader(file)}


def latest_industry(year: int | None = None) -> IndustryYear:
    """The latest published figures, or those nearest to a year-end."""
    years = industry_years()
    return years[min(years, key=lambda each: abs(each - year)) if year else max(years)]


def _year(row: dict[str, str]) -> IndustryYear:
    """An empty band is one that the source does not use for that year."""
    bands = (_band(name, int(n)) for name, n in row.items() if name.startswith(_BAND) and n)
    return IndustryYear(
        year=int(row["year"]),
        companies=int(row["companies"]),
        tac=int(row["tac"]),
        acl=int(row["acl"]),
        aggregate_ratio=int(row["aggregate_percent"]) / 100,
        median_ratio=int(row["median_percent"]) / 100,
        bands=tuple(bands),
    )


def _band(column: str, companies: int) -> RatioBand:
    """A column is named for its limits in percent, as ratio_200_250 or ratio_under_200."""
    low, high = (int(p) / 100 if p.isdigit() else None for p in column.split("_")[1:])
    return RatioBand(low, high, companies)
