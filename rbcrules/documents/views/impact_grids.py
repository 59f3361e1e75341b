"""The impact of proposals as plain tables, for CSV and XLSX."""

from collections.abc import Sequence

from rbcrules.analysis.pending import Pending
from rbcrules.analysis.proposal_impact import EXPOSURE, Effect, Impact
from rbcrules.analysis.spread import QUARTILES, Spread, quartiles, spreads_of
from rbcrules.common.grid import Figure, Grid, GridValue, grid_of
from rbcrules.documents.views.result_grids import estimates_grid, notices_grid
from rbcrules.engine.marks import RATIOS

_PROPOSAL = ("proposal", "title", "status", "next_date", "next_event")
_FIGURES = (
    *("acl_change", "acl_change_share", "rbc_ratio_change", "cal_ratio_change"),
    *(f"{id_}_{side}" for id_ in ("acl", *RATIOS, "action_level") for side in ("before", "after")),
    *("rules_before", "rules_after"),
)


def impact_grids(impacts: Sequence[Impact]) -> list[Grid]:
    """For many companies, the spread and those who cross an action level come first."""
    spreads = spreads_of(impacts) if len(impacts) > 1 else []
    notices = notices_grid([impact.base for impact in impacts])
    estimates = estimates_grid([impact.base for impact in impacts])
    grids = (
        _spread_grid(spreads),
        _crossing_grid(spreads),
        effects_grid(impacts),
        estimates,
        notices,
    )
    return [grid for grid in grids if grid.rows or grid.title == "Impact"]


def effects_grid(impacts: Sequence[Impact]) -> Grid:
    """A row for each company and proposal. A figure that cannot be worked is left empty."""
    rows = (
        {
            "company": impact.base.name,
            **effect.table_row(),
            "note": _note(effect),
            "year": impact.base.year,
        }
        for impact in impacts
        for effect in impact.bearing_first
    )
    columns = ["company", *_PROPOSAL, "state", *_FIGURES, "note", "needs", "marks", "year"]
    columns += EXPOSURE
    return grid_of("Impact", rows, dict(zip(columns, columns, strict=True)))


def _proposal(pending: Pending) -> list[GridValue]:
    upcoming = map(str, pending.next_date or ("", ""))
    return [pending.proposal.id, pending.proposal.title, pending.status.name, *upcoming]


def _note(effect: Effect) -> str:
    cautions = [] if effect.result is None else effect.result.base.cautions
    return " ".join(filter(None, [effect.reason, *effect.cautions, *cautions]))


def _spread_grid(spreads: Sequence[Spread]) -> Grid:
    rows = [
        [
            *_proposal(spread.pending),
            len(spread.results),
            sum(effect.state == "partial" for effect in spread.effects),
            *(Figure(share, "share") for share in quartiles(spread.changes)),
            len(spread.crossing) if spread.levels_unknown < len(spread.effects) else None,
            spread.levels_unknown,
        ]
        for spread in spreads
    ]
    counts = ("companies worked", "of which in part")
    shares = (f"{name.lower()} change in ACL" for name in QUARTILES)
    return Grid("Spread", (*_PROPOSAL, *counts, *shares, "cross a level", "level unknown"), rows)


def _crossing_grid(spreads: Sequence[Spread]) -> Grid:
    rows: list[list[GridValue]] = [
        [
            spread.pending.proposal.id,
            result.name,
            *(side.figure(id_) for id_ in RATIOS for side in (result.base, result)),
            *(side.marked("level_of_action") for side in (result.base, result)),
            result.year,
        ]
        for spread in spreads
        for result in spread.crossing
    ]
    sides = (f"{id_}_{side}" for id_ in (*RATIOS, "action_level") for side in ("before", "after"))
    return Grid("Action levels", ("proposal", "company", *sides, "year"), rows)
