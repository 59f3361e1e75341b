"""What a board's brief says of one company: its years, open proposals, peers and industry."""

import datetime
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from rbcrules.analysis.bridge import bridge_of
from rbcrules.analysis.comparison import Alternative, compare_all
from rbcrules.analysis.filed_years import (
    YearEnd,
    filed_year_end,
    history_of,
    is_same_company,
    year_end_of,
)
from rbcrules.analysis.proposal_impact import Effect, impact_all
from rbcrules.catalog.industry import SOURCE, latest_industry
from rbcrules.catalog.selection import select_beside
from rbcrules.common.grid import Figure
from rbcrules.engine.engine import calculate_all
from rbcrules.engine.figures import range_around
from rbcrules.engine.json_numbers import json_number
from rbcrules.engine.run import Prefer
from rbcrules.errors import CompanyError, Fault, RbcError
from rbcrules.inputs.company.names import squash
from rbcrules.inputs.company.record import Company


class Peer(NamedTuple):
    name: str
    end: YearEnd


class Brief:
    """`years` are those of one company, earliest first. The brief is of the last.

    `priced` are the proposals that move its ratio, and `together` is its result with them all, if
    there are several and they can be combined. `downside` is the same without those that would
    help but are not adopted. `unpriced` may bear on it, but have no figure.
    """

    def __init__(
        self,
        years: Sequence[Company],
        peers: Sequence[Peer] = (),
        prefer: Prefer = None,
        as_of: datetime.date | None = None,
    ) -> None:
        self.bridge = bridge_of(years[-2], years[-1], prefer) if len(years) > 1 else None
        last = [self.bridge.old, self.bridge.new] if self.bridge else []
        results = [*calculate_all(years[: len(years) - len(last)], None, prefer), *last]
        self.result, self.history = results[-1], history_of(*results)
        self.end, self.peers = year_end_of(self.result), peers
        if (ratio := self.end.ratio.value) is None:
            cause = "a brief is about the RBC ratio, which needs both capital and an ACL"
            remedy = "Give tac, or its detail, beside the risks."
            raise CompanyError(Fault(self.result.company.place(), cause, remedy))
        self.ratio, self.industry = ratio, latest_industry(self.end.year)
        (self.impact,) = impact_all([self.result.company], None, prefer, as_of=as_of)
        bearing = [effect for effect in self.impact.effects if effect.bears]
        self.priced = [(e, e.result) for e in bearing if e.result is not None and _moves(e.result)]
        self.unpriced = [e for e in bearing if e.result is None or not _moves(e.result)]
        self.together = self._with(self.priced)
        costly = [
            (effect, result)
            for effect, result in self.priced
            if (result.change_in("rbc_ratio") or 0) < 0 or effect.pending.status.name == "adopted"
        ]
        self.downside = self._with(costly) if len(costly) < len(self.priced) else None

    def _with(self, chosen: Sequence[tuple[Effect, Alternative]]) -> Alternative | None:
        base = self.impact.base
        if len(chosen) > 1 and all(r.base.rules == base.rules for _, r in chosen):
            with suppress(RbcError):
                every = select_beside(base.rules, "".join(f"+{e.id}" for e, _ in chosen))
                (found,) = compare_all([base.company], base.rules, [every], base.prefer)
                return found.alternatives[0]
        return None

    def to_json(self) -> dict[str, Any]:
        def priced(effect: Effect, result: Alternative) -> dict[str, Any]:
            return {**effect.to_json(), "capital_to_keep_ratio": _amount(capital_to_keep(result))}

        industry, band = self.industry, self.industry.band_of(self.ratio)
        return {
            "company": self.result.name,
            **self.end.to_json(),
            "history": [year.to_json() for year in self.history],
            "bridge": self.bridge and self.bridge.to_json(),
            "proposals": [
                *(priced(*p) for p in self.priced),
                *(e.to_json() for e in self.unpriced),
            ],
            "together": _combined(self.together),
            "downside": _combined(self.downside),
            "peers": [{"company": peer.name, **peer.end.to_json()} for peer in self.peers],
            "industry": {
                "year": industry.year,
                "median_ratio": industry.median_ratio,
                "aggregate_ratio": industry.aggregate_ratio,
                "bands": {each.name: each.companies for each in industry.bands},
                "band": band.name,
                "source": SOURCE,
            },
        }


def _moves(result: Alternative) -> bool:
    change = result.change_figure("rbc_ratio")
    return bool(change.value or change.width)


def _combined(result: Alternative | None) -> dict[str, Any] | None:
    if result is None:
        return None
    needed = _amount(capital_to_keep(result))
    return {"rbc_ratio": result["rbc_ratio"], "capital_to_keep_ratio": needed}


def _amount(figure: Figure) -> float | None:
    return json_number(figure.value and float(round(figure.value)))


def capital_to_keep(result: Alternative) -> Figure:
    """The capital to add, or if negative to spare, for the ratio to be what it was before."""
    base, change = result.base, result.change_figure("rbc_ratio")
    if change.value is None:
        return Figure(None)
    value, ends = -change.value * result.acl, None
    if change.range:
        samples = base.samples_of("rbc_ratio") - result.samples_of("rbc_ratio")
        ends = range_around(samples * result.samples_of("acl"), value)
    return Figure(value, "dollars", change.mark, change.is_estimate, ends, is_change=True)


def peers_of(company: Company, others: Sequence[Company]) -> list[Company]:
    """Each other company once, in its year nearest to this one's. The company itself is no peer."""
    found: dict[object, Company] = {}
    for at, other in enumerate(sorted(others, key=lambda c: -abs(_apart(c, company)))):
        is_named = (other.naic_code and company.naic_code) or (other.name and company.name)
        if not (is_named and is_same_company(company, other)):
            found[other.naic_code or squash(other.name) or at] = other
    return list(found.values())


def _apart(one: Company, other: Company) -> int:
    return one.year - other.year if one.year and other.year else 0


def as_peers(companies: Sequence[Company], prefer: Prefer) -> list[Peer]:
    """Each one's ratio, as filed where its file says. One with no ratio is refused."""
    filed = [(company, filed_year_end(company)) for company in companies]
    ends = [(company, end) for company, end in filed if end]
    results = calculate_all([company for company, end in filed if not end], None, prefer)
    ends += [(result.company, year_end_of(result)) for result in results]
    cause, remedy = "this peer has no RBC ratio", "Give its capital and its risks."
    if faults := [Fault(c.place(), cause, remedy) for c, end in ends if end.ratio.value is None]:
        raise CompanyError(*faults)
    return [Peer(c.name or c.naic_code or "A peer", end) for c, end in ends]
