"""The formats that commands write. Each is made only if asked for, and imports what it needs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from attrs import evolve

from rbcrules.common.display import listed
from rbcrules.common.envelope import Json, results_envelope
from rbcrules.documents.blocks import Document

if TYPE_CHECKING:
    from rbcrules.analysis.planning.plan import Plan
    from rbcrules.commands.shared.request import Request
    from rbcrules.common.grid import Grid
    from rbcrules.documents.views.notices import Detail
    from rbcrules.engine.result import Result

    Plans = Sequence[Plan[Any]]

# Each format's maker gives a document to draw, data for JSON, or finished bytes.
Makers = Mapping[str, Callable[[], Document | Json | bytes]]
Writers = dict[str, Callable[[], bytes]]

DOCUMENTS = ("text", "markdown", "html", "docx", "pdf")
REPORTS = (*DOCUMENTS, "json")
TABLES = (*REPORTS, "csv", "xlsx")
SUFFIXES = {"text": "txt", "markdown": "md"}
# Past this, a sheet of every line is too long to be of use unless it was asked for.
MOST_RESULTS_WITH_LINES = 50
MOST_FILES_NAMED = 10


def chunks_of(
    made: Document | Json | bytes, format: str, *, indent: bool = True
) -> Iterable[bytes]:
    """What a maker gave, as the bytes of a file in that format."""
    import renderers
    from renderers.json_text import json_chunks

    if isinstance(made, Document):
        return [renderers.render(made, format)]
    return json_chunks(made, indent=indent) if isinstance(made, dict) else [made]


def with_left_out(makers: Makers, ask: Request) -> Makers:
    """The same makers, with the files that were left out heading a document, and in JSON."""
    from rbcrules.documents.figure_tables import paragraph, section

    def made(make: Callable[[], Document | Json | bytes]) -> Document | Json | bytes:
        whole = make()
        if isinstance(whole, Document):
            names = listed([Path(file).name for file in ask.left_out], MOST_FILES_NAMED)
            warning = section("", [paragraph(f"Left out, for faults in them: {names}.", "alert")])
            return evolve(whole, sections=(warning, *whole.sections))
        if isinstance(whole, dict):
            return {**whole, "faults": [fault._asdict() for fault in ask.left_out_faults]}
        return whole

    return {format: partial(made, make) for format, make in makers.items()}


def as_document(make: Callable[[], Document]) -> Makers:
    """The makers of `DOCUMENTS`."""
    return dict.fromkeys(DOCUMENTS, make)


def document_outputs(document: Document, _: Request) -> Makers:
    """The `outputs` of a command whose `run` gives a document."""
    return as_document(lambda: document)


def as_report(document: Callable[[], Document], data: Callable[[], Json]) -> Makers:
    """The makers of `REPORTS`."""
    return {**as_document(document), "json": data}


def with_notices(
    document: Callable[[Detail], Document], data: Callable[[], Json], detail: Detail
) -> Makers:
    """The makers of `REPORTS`. Plain text says `detail` of the notices, and documents say all."""
    return {**as_report(lambda: document("document"), data), "text": lambda: document(detail)}


def as_grids(table: Callable[[], Grid], sheets: Callable[[], Sequence[Grid]]) -> Writers:
    """The makers of a CSV of the one `table`, and of a workbook of all the `sheets`."""

    def csv() -> bytes:
        from renderers.spreadsheet import csv_bytes

        return csv_bytes(table())

    def xlsx() -> bytes:
        from renderers.spreadsheet import xlsx_bytes

        return xlsx_bytes(sheets())

    return {"csv": csv, "xlsx": xlsx}


def results_as_grids(
    results: Sequence[Result], pages: Sequence[str] | None, ask: Request
) -> Writers:
    """The makers of CSV and XLSX. The CSV has the lines of `pages`, or with None the summary."""

    def table() -> Grid:
        from rbcrules.documents.views import result_grids as grids

        for words in _alerts(results):
            ask.tell(words)
        return grids.summary_grid(results) if pages is None else grids.lines_grid(results, pages)

    def sheets() -> list[Grid]:
        from rbcrules.documents.views import result_grids as grids

        makers = (
            grids.summary_grid,
            grids.attribution_grid,
            grids.estimates_grid,
            grids.tie_out_grid,
            grids.notices_grid,
        )
        made = [make(results) for make in makers]
        if pages is not None or len(results) <= MOST_RESULTS_WITH_LINES:
            made.append(grids.lines_grid(results, pages or ()))
        return [sheet for sheet in made if sheet.rows]

    return as_grids(table, sheets)


def plans_as_tables(
    plans: Plans,
    document: Callable[[Plans, Detail], Document],
    grids: Callable[[Plans], list[Grid]],
    ask: Request,
    detail: Detail | None = None,
) -> Makers:
    """The makers of `TABLES` for what `whatif`, `solve` or `marginal` found."""
    from rbcrules.documents.views.planning import results_of

    def table() -> Grid:
        own = (notice.message for plan in plans for case in plan.cases for notice in case.notices)
        for words in (*own, *_alerts(results_of(plans))):
            ask.tell(words)
        return grids(plans)[0]

    return {
        **with_notices(
            lambda said: document(plans, said),
            lambda: results_envelope(plans),
            detail or ask.detail,
        ),
        **as_grids(table, lambda: [grid for grid in grids(plans) if grid.rows]),
    }


def _alerts(results: Sequence[Result]) -> Iterator[str]:
    from rbcrules.documents.views.notices import brief_notices

    return (notice.text[0].text for notice in brief_notices(results) if notice.style == "alert")
