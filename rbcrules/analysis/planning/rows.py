"""Changes the rows of a schedule: those that a change names, or those that add up to a line."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import Any

from attrs import evolve

from rbcrules.analysis.planning.changes import ROW_FIELD, TypedChange
from rbcrules.engine.result import Result
from rbcrules.engine.row_table import comparable
from rbcrules.errors import Advice, CompanyError, suggest
from rbcrules.inputs.company.mapping import company_from_mapping
from rbcrules.inputs.company.record import ScheduleRow
from rbcrules.inputs.company.vocabulary import vocabulary
from rbcrules.rules.formula.tree import Node
from rbcrules.rules.model.graph import Graph
from rbcrules.rules.model.parts import Field

Schedules = dict[str, list[ScheduleRow]]


def rows_named(
    change: TypedChange, result: Result, schedules: Schedules
) -> tuple[Field, list[int]]:
    """The field that a change such as `holdings.037833AK6.value=0` names, and the rows' places."""
    named = ROW_FIELD.fullmatch(change.name)
    assert named
    schedule, key = named["schedule"].lower(), comparable(named["row"]).replace("-", "")
    if not (rows := schedules.get(schedule)):
        otherwise = Advice("Give its rows in the file, or with --schedule.", "give-rows")
        remedy = suggest(schedule, schedules, otherwise)
        raise change.refused(f"the company has no {schedule} rows", remedy)
    index = result.graph.index
    fields = {name: field for name, field in index.schedule(schedule).items() if field.is_entered}
    if not (field := fields.get(named["field"].lower())):
        remedy = suggest(named["field"], fields, f"Its fields are {', '.join(fields)}.")
        raise change.refused(f"{schedule} has no field {named['field']} to enter", remedy)
    # Text comes first, since the first six characters of a CUSIP may all be digits.
    worked = result.schedule(schedule)
    texts = [name for name, each in fields.items() if each.type in ("text", "cusip")]
    found = [
        at
        for at, row in enumerate(worked)
        if any(comparable(row[name]).replace("-", "") == key for name in texts)
    ]
    if not found and key.isdecimal() and 1 <= int(key) <= len(rows):
        found = [int(key) - 1]
    if not found:
        remedy = f"Name a row by its number, 1 to {len(rows):,}, or by its {' or '.join(texts)}."
        raise change.refused(f"no row of {schedule} is {named['row']}", remedy)
    return field, found


def read_field(change: TypedChange, result: Result, field: Field, row: ScheduleRow) -> Any:
    """A change's value, held to the same rules as that field is in a file."""
    if change.operator != "=":
        raise change.refused(f"{field.name} is not an amount", "Set it with =.")
    try:
        typed = {field.schedule: [{**row.fields, field.name: change.value}]}
        company = company_from_mapping(typed, vocabulary(result.rules))
    except CompanyError as error:
        raise change.refused(*error.faults[0][1:3]) from None
    return company.schedules[field.schedule][0].fields.get(field.name, "")


def with_field(row: ScheduleRow, name: str, value: Any) -> ScheduleRow:
    return evolve(row, fields={**row.fields, name: value})


def spread(rows: list[ScheduleRow], name: str, amounts: Mapping[int, float], total: float) -> None:
    """Brings the `amounts` of some rows to a new total, in proportion and in whole dollars."""
    whole = sum(amounts.values())
    shares = [amount / whole if whole else 1 / len(amounts) for amount in amounts.values()]
    running = [0, *(round(total * share) for share in accumulate(shares[:-1])), round(total)]
    for at, (start, end) in zip(amounts, pairwise(running), strict=True):
        rows[at] = with_field(rows[at], name, float(end - start))


def summed_field(result: Result, cell: str) -> Field | None:
    """The entered field that a cell is simply a sum of, if this company's rows feed it."""
    formula = result.graph.formulas.get(cell)
    if not formula or formula.kind != "sum" or formula.args[0].kind != "field":
        return None
    field = result.graph.index.fields[formula.args[0].value]
    is_entered = field in result.graph.index.entered_fields()
    return field if is_entered and result.has_rows(cell) else None


def set_line(result: Result, cell: str, field: Field, total: float, schedules: Schedules) -> int:
    """Spreads a line's new total over its rows, and gives their number. With none, it adds one."""
    graph, rows = result.graph, schedules[field.schedule]
    if amounts := result.rows.terms(graph.formulas[cell]):
        spread(rows, field.name, amounts, total)
    elif total:
        fields = _fields_that_meet(graph, [graph.formulas[cell].args[1]])
        rows.append(ScheduleRow({**fields, field.name: total}, f"the row added for {cell}"))
    return len(amounts)


def _fields_that_meet(graph: Graph, conditions: Sequence[Node]) -> dict[str, Any]:
    """The entries that a new row needs, beyond blanks, to fall under a sum."""
    fields: dict[str, Any] = {}
    for kind, value, args in (part for each in conditions for part in each.conditions()):
        if kind == "or":
            fields |= _fields_that_meet(graph, args[:1])
        elif kind == "field" and not graph.index.fields[value].is_entered:
            fields |= _fields_that_meet(graph, [graph.formulas[value]])
        elif kind == "field":
            fields[graph.index.fields[value].name] = True
        elif kind == "==" and args[0].kind == "field" and args[1].kind in ("text", "number"):
            entry = args[1].value if args[1].kind == "text" else float(args[1].value)
            fields |= {graph.index.fields[args[0].value].name: entry} if entry else {}
    return fields
