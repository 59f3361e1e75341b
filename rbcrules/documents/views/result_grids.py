"""Results as plain tables, for CSV and XLSX."""

from collections.abc import Iterator, Mapping, Sequence

from rbcrules.analysis.comparison import Alternative
from rbcrules.common.grid import Figure, Grid, GridValue, Record, grid_of
from rbcrules.documents.views.group import group_members
from rbcrules.engine.repeated_lines import printed_rows
from rbcrules.engine.result import LineValue, Result
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.printed import caption_of, label_of

_WHO = ("company", "naic_code", "ruleset", "year")


def _who(result: Result) -> list[GridValue]:
    return [result.name, result.company.naic_code, result.rules.spec, result.year]


def summary_grid(results: Sequence[Result]) -> Grid:
    """A row for each company under each ruleset, and after it one for each of its subsidiaries."""
    return grid_of("Summary", (row for result in results for row in _group_rows(result)))


def _group_rows(result: Result) -> Iterator[Record]:
    for each, parent in group_members(result):
        more: Record = (
            {"parent": "" if parent is None else parent.name} if result.subsidiaries else {}
        )
        if isinstance(each, Alternative) and each.subsidiaries:
            more["inherited"] = each.inherited_change
        yield from (row | more for row in each.table_rows())


def estimates_grid(results: Sequence[Result]) -> Grid:
    """Each estimated input, once for a company."""
    rows: dict[tuple[int, str], list[GridValue]] = {}
    for result in results:
        for id_, *amounts, method in result.estimate.inputs if result.estimate else ():
            unit = result.figure(id_).unit if id_ in result else "dollars"
            figures = (Figure(amount, unit) for amount in amounts)
            caption = label_of(result.rules, id_)
            rows[id(result.company), id_] = [
                result.name,
                id_,
                caption,
                *figures,
                method,
                result.year,
            ]
    header = ("company", "id", "caption", "low", "central", "high", "used", "method", "year")
    return Grid("Estimates", header, list(rows.values()))


def row_names(result: Result) -> dict[str, str]:
    """The issuer or the like that each repeated line is for, by `SCHEDULE.2` for the second."""
    index, names = index_of(result.rules), {}
    for schedule in index.schedules.values() if result.company.schedules else ():
        key = next((n for n, f in index.schedule(schedule.id).items() if f.type == "text"), "")
        if schedule.repeat and key:
            records = result.schedule(schedule.id)
            for label, members in printed_rows(result.rows, schedule).items():
                if len(members) == 1:
                    names[f"{schedule.id}.{label}"] = records[members[0]][key]
    return names


def line_caption(result: Result, line: LineValue, names: Mapping[str, str]) -> str:
    name, caption = names.get(line.id.rpartition(".")[0]), caption_of(result.rules, line.part)
    return f"{name}: {caption}" if name else caption


def lines_grid(results: Sequence[Result], pages: Sequence[str]) -> Grid:
    """Every printed line of these pages, or of all where none is named."""
    rows: list[list[GridValue]] = []
    has_estimates = any(result.estimated for result in results)
    for result in results:
        # Naming rows works each company's afresh, which is too slow for many.
        index, names = index_of(result.rules), row_names(result) if len(results) == 1 else {}
        for line in result.lines:
            if not pages or line.page in pages:
                cell = index.cells.get(line.id)
                value: GridValue = Figure(line.value, cell.unit if cell else "dollars")
                if line.id in result.marks:
                    value = Figure(line.value, cell.unit if cell else "", result.marks[line.id])
                if line.id == "level_of_action":
                    value = result.action_level
                ours = "yes" * (line[:2] in index.our_numbers)
                caption = line_caption(result, line, names)
                rows.append([*_who(result), *line[:4], caption, value, ours])
                rows[-1] += [result.marks.get(line.id, "").strip()] * has_estimates
    header = ("page", "line", "column", "id", "caption", "value", "our_number")
    return Grid("Lines", (*_WHO, *header, *["mark"] * has_estimates), rows).with_last("year")


def attribution_grid(results: Sequence[Result]) -> Grid:
    others = [result for result in results if isinstance(result, Alternative)]
    rows = [
        [*_who(other), name, *(Figure(each, mark=other.change_marks["acl"]) for each in amounts)]
        for other in others
        for name, *amounts in other.shares
    ]
    return Grid("Attribution", (*_WHO, "proposal", "alone", "share"), rows).with_last("year")


def tie_out_grid(results: Sequence[Result]) -> Grid:
    rows: list[list[GridValue]] = [
        [
            *_who(result),
            index_of(result.rules).printed_address(tie.id),
            tie.id,
            Figure(tie.filed, unit),
            Figure(tie.recomputed, unit),
            tie.verdict,
        ]
        for result in results
        for tie in result.tie_out
        if (unit := index_of(result.rules).cells[tie.id].unit)
    ]
    return Grid(
        "Tie-out", (*_WHO, "address", "id", "filed", "recomputed", "result"), rows
    ).with_last("year")


def notices_grid(results: Sequence[Result]) -> Grid:
    rows = [[*_who(result), *notice] for result in results for notice in result.notices]
    return Grid("Notices", (*_WHO, "code", "message"), rows).with_last("year")
