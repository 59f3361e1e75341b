"""The CSV and XLSX forms of results."""

from collections.abc import Callable, Iterator, Sequence

from rbcrules.documents.grid import Grid
from rbcrules.engine.result import Result
from rbcrules.outputs import Warn

# Past this, a sheet of every line is too long to be of use unless it was asked for.
MOST_RESULTS_WITH_LINES = 50
Writers = dict[str, Callable[[], bytes]]


def grid_makers(table: Callable[[], Grid], sheets: Callable[[], Sequence[Grid]]) -> Writers:
    """A CSV holds the one `table`, and a workbook all the `sheets`."""

    def csv() -> bytes:
        from renderers.spreadsheet import csv_bytes

        return csv_bytes(table())

    def xlsx() -> bytes:
        from renderers.spreadsheet import xlsx_bytes

        return xlsx_bytes(sheets())

    return {"csv": csv, "xlsx": xlsx}


def alerts_of(results: Sequence[Result]) -> Iterator[str]:
    from rbcrules.documents.views.notices import brief_notices

    return (notice.text[0].text for notice in brief_notices(results) if notice.style == "alert")


def result_makers(results: Sequence[Result], pages: Sequence[str] | None, warn: Warn) -> Writers:
    """The CSV has the lines of `pages` if that is not None, or else the summary."""

    def table() -> Grid:
        from rbcrules.documents.views import result_grids as grids

        for words in alerts_of(results):
            warn(words)
        return grids.summary_grid(results) if pages is None else grids.lines_grid(results, pages)

    def sheets() -> list[Grid]:
        from rbcrules.documents.views import result_grids as grids

        makers = (
            grids.summary_grid,
            grids.attribution_grid,
            grids.tie_out_grid,
            grids.notices_grid,
        )
        made = [make(results) for make in makers]
        if pages is not None or len(results) <= MOST_RESULTS_WITH_LINES:
            made.append(grids.lines_grid(results, pages or ()))
        return [sheet for sheet in made if sheet.rows]

    return grid_makers(table, sheets)
