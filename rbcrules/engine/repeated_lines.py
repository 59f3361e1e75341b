"""The lines of a blank that are printed once for each row of a schedule."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import lru_cache

from rbcrules.engine.rows import Rows
from rbcrules.rules.formula.tree import Node
from rbcrules.rules.model import parts
from rbcrules.rules.model.graph import Graph
from rbcrules.rules.model.printed import field_column
from rbcrules.rules.model.ruleset import Page


def printed_rows(rows: Rows, schedule: parts.Schedule, company: int = 0) -> dict[str, list[int]]:
    """The rows that each printed column or page totals, by its label: 1, 2 and so on, or `rest`."""
    owners = rows.owners(schedule.id)
    every = list(range(bisect_left(owners, company), bisect_right(owners, company)))
    if schedule.order and every:
        sizes = rows.column(schedule.id, Node("field", f"{schedule.id}.{schedule.order}"))
        largest = sorted(every, key=lambda at: -sizes[at])[: schedule.printed]
        return {str(count): [at] for count, at in enumerate(largest, 1)}
    apart = {str(count): [at] for count, at in enumerate(every[: schedule.printed - 1], 1)}
    return apart | ({"rest": rest} if (rest := every[schedule.printed - 1 :]) else {})


def column_number(page: Page, schedule: parts.Schedule, position: int) -> str:
    """Where a printed row stands: the fields' column, or with `column` one further each."""
    first = field_column(page).number
    return str(int(float(first)) + position) if schedule.repeat == "column" else first


def repeated_lines(rows: Rows, company: int) -> Iterator[tuple[str, str, str, str, float]]:
    """The page, line, column, id and value of each figure, for the company at that position."""
    for schedule in (schedule for schedule in rows.index.schedules.values() if schedule.repeat):
        printed = printed_rows(rows, schedule, company)
        for place, field, label in _layout(rows.graph, schedule.id, tuple(printed)):
            values = rows.column(schedule.id, field)
            yield *place, float(sum(values[at] for at in printed[label]))


@lru_cache(maxsize=128)
def _layout(
    graph: Graph, name: str, labels: tuple[str, ...]
) -> list[tuple[tuple[str, str, str, str], Node, str]]:
    """In printed order, each figure's page, line, column and id, with its field and row's label."""
    index, found = graph.index, []
    schedule = index.schedules[name]
    for field in index.schedule(name).values():
        if field.id in index.field_lines and not field.is_text:
            page, line = index.field_lines[field.id]
            for position, label in enumerate(labels):
                number, column = (
                    parts.bare_number(line.number),
                    column_number(page, schedule, position),
                )
                place = page.id, number, column, f"{name}.{label}.{field.name}"
                order = position * (schedule.repeat == "page"), parts.number_order(line.number)
                found.append((order, (place, Node("field", field.id), label)))
    return [figure for _, figure in sorted(found, key=lambda item: item[0])]
