"""The outputs of the commands that take a company. `detail` is how much plain text says."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from rbcrules.common.envelope import envelope, results_envelope
from rbcrules.documents.blocks import Document
from rbcrules.outputs import Makers, Warn, as_document, unheard
from rbcrules.outputs.spreadsheets import alerts_of, grid_makers, result_makers

if TYPE_CHECKING:
    from rbcrules.analysis.comparison import Comparison
    from rbcrules.analysis.explanation import Explanation
    from rbcrules.analysis.planning.plan import Plan
    from rbcrules.analysis.proposal_impact import Impact
    from rbcrules.analysis.sweep import Sweep
    from rbcrules.documents.grid import Grid
    from rbcrules.documents.views.notices import Detail
    from rbcrules.engine.result import Result
    from rbcrules.inputs.company.record import Company
    from rbcrules.rules.model.ruleset import Ruleset

    Plans = Sequence[Plan[Any]]


def calc(
    results: Sequence[Result],
    pages: Sequence[str],
    detail: Detail = "routine",
    warn: Warn = unheard,
    *,
    lines: bool,
) -> Makers:
    """The lines of `pages` are listed, or with `lines` those of every page."""
    from rbcrules.documents.views.calc import calc_summary

    shown = [results[0].rules.page(name).id for name in pages] if pages or lines else None
    return {
        **as_document(lambda: calc_summary(results, shown, "document")),
        "text": lambda: calc_summary(results, shown, detail),
        "json": lambda: envelope(results=results),
        **result_makers(results, shown, warn),
    }


def compare(
    comparisons: Sequence[Comparison],
    detail: Detail = "routine",
    warn: Warn = unheard,
    *,
    lines: bool,
) -> Makers:
    from rbcrules.documents.views.compare import compare_summary

    def full_report() -> Document:
        from rbcrules.documents.report import report

        return report(comparisons)

    results = [result for comparison in comparisons for result in comparison.results]
    return {
        **as_document(full_report),
        "text": lambda: compare_summary(comparisons, detail, lines=lines),
        "json": lambda: envelope(results=comparisons),
        **result_makers(results, [] if lines else None, warn),
    }


def impact(impacts: Sequence[Impact], detail: Detail = "routine") -> Makers:
    from rbcrules.documents.json_output.impact import impact_data
    from rbcrules.documents.views.impact import impact_document
    from rbcrules.documents.views.impact_grids import effects_grid, impact_grids

    return {
        **as_document(lambda: impact_document(impacts)),
        "text": lambda: impact_document(impacts, detail),
        "json": lambda: impact_data(impacts),
        **grid_makers(lambda: effects_grid(impacts), lambda: impact_grids(impacts)),
    }


def explain(found: Explanation) -> Makers:
    from rbcrules.documents.views.explain import explanation_document

    return {
        **as_document(lambda: explanation_document(found)),
        "json": lambda: envelope(**found.to_json()),
    }


def sweep(sweeps: Sequence[Sweep], detail: Detail = "routine", warn: Warn = unheard) -> Makers:
    from rbcrules.documents.views.result_grids import notices_grid
    from rbcrules.documents.views.sweep import sweep_chart, sweep_document, sweep_grid, warnings_of

    def svg() -> bytes:
        from renderers.charts.svg import draw

        return draw(sweep_chart(sweeps)).encode("utf-8")

    def with_warnings(make: Callable[[], bytes]) -> bytes:
        for warning in warnings_of(sweeps):
            warn(f"Warning: {warning}")
        return make()

    bare = grid_makers(
        lambda: sweep_grid(sweeps),
        lambda: [sweep_grid(sweeps), notices_grid([each.base for each in sweeps])],
    )
    return {
        **as_document(lambda: sweep_document(sweeps)),
        "text": lambda: sweep_document(sweeps, detail),
        "json": lambda: results_envelope(sweeps),
        **{format: partial(with_warnings, make) for format, make in {"svg": svg, **bare}.items()},
    }


def whatif(plans: Plans, detail: Detail = "routine", warn: Warn = unheard) -> Makers:
    from rbcrules.documents.views import planning, planning_grids

    return _plan(plans, planning.whatif_document, planning_grids.whatif_grids, detail, warn)


def solve(plans: Plans, detail: Detail = "routine", warn: Warn = unheard) -> Makers:
    from rbcrules.documents.views import planning, planning_grids

    return _plan(plans, planning.solve_document, planning_grids.solve_grids, detail, warn)


def marginal(plans: Plans, detail: Detail = "routine", warn: Warn = unheard) -> Makers:
    from rbcrules.documents.views import planning, planning_grids

    return _plan(plans, planning.marginal_document, planning_grids.marginal_grids, detail, warn)


def _plan(
    plans: Plans,
    document: Callable[[Plans, Detail], Document],
    grids: Callable[[Plans], list[Grid]],
    detail: Detail,
    warn: Warn,
) -> Makers:
    from rbcrules.documents.views.planning import results_of

    def table() -> Grid:
        own = (notice.message for plan in plans for case in plan.cases for notice in case.notices)
        for words in (*own, *alerts_of(results_of(plans))):
            warn(words)
        return grids(plans)[0]

    return {
        **as_document(lambda: document(plans, "document")),
        "text": lambda: document(plans, detail),
        "json": lambda: results_envelope(plans),
        **grid_makers(table, lambda: [grid for grid in grids(plans) if grid.rows]),
    }


def workbook(comparison: Comparison) -> Makers:
    from rbcrules.documents.excel.workbook import workbook_sheets
    from renderers.spreadsheet.sheets import workbook_bytes

    return {"xlsx": lambda: workbook_bytes(workbook_sheets(comparison.results))}


def company_file(company: Company, rules: Ruleset | None = None) -> Makers:
    from renderers.company_files import COMPANY_FORMATS, company_bytes

    return {format: partial(company_bytes, company, format, rules) for format in COMPANY_FORMATS}
