"""Makes a few changes to a company, so that each shows in its result or is refused."""

from collections.abc import Collection, Iterator, Sequence
from math import prod
from typing import NamedTuple

from rbcrules.analysis.input_cautions import part_cautions, unit_cautions
from rbcrules.analysis.planning import rows
from rbcrules.analysis.planning.changes import ROW_FIELD, TypedChange
from rbcrules.analysis.planning.totals import carried_rates
from rbcrules.analysis.sweep_target import input_amount
from rbcrules.common.display import change as signed
from rbcrules.common.display import counted, figure, rounded
from rbcrules.engine.changed_inputs import obstacles, with_inputs
from rbcrules.engine.engine import calculated_like
from rbcrules.engine.refusals import refuse
from rbcrules.engine.result import Result
from rbcrules.errors import RbcError
from rbcrules.rules.formula.arithmetic import Arithmetic
from rbcrules.rules.model import parts
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.notice import Notice
from rbcrules.rules.model.printed import label_of
from rbcrules.rules.model.ruleset import Ruleset

# From total adjusted capital down to the line that a dividend or a contribution changes.
CAPITAL = ("tac", "tac_before_capital_notes", "capital_and_surplus_adjusted", "capital_and_surplus")


class Made(NamedTuple):
    """A change as it was made. `old` and `new` are None for an amount that a total hides."""

    name: str
    caption: str
    unit: str
    old: float | str | None
    new: float | str | None
    by: float | None


class Applied(NamedTuple):
    """The result after some changes, and what must be said of how they were made."""

    result: Result
    made: list[Made]
    notices: list[Notice]


def apply(result: Result, changes: Sequence[TypedChange]) -> Applied:
    """Changes to rows are made first. Those to one name follow one another."""
    to_rows = [change for change in changes if ROW_FIELD.fullmatch(change.name)]
    first = _change_rows(result, to_rows) if to_rows else Applied(result, [], [])
    if not (to_cells := [change for change in changes if change not in to_rows]):
        return first
    then = _change_cells(first.result, to_cells)
    return Applied(then.result, first.made + then.made, [*first.notices, *then.notices])


def capital_input(result: Result) -> str:
    """The highest line of capital that the file does not work out from others."""
    return next(id_ for id_ in CAPITAL if not result.is_worked_out(id_))


def has_cell(result: Result, cell: str) -> bool:
    """Whether the result's rules, or the filing year's, have it."""
    return cell in result or cell in index_of(result.filing_rules).cells


def rules_with(result: Result, cell: str) -> Ruleset:
    """The result's rules if they have the cell, or else the filing year's."""
    filed = result.filing_rules
    return next(r for r in (result.rules, filed) if cell in index_of(r).cells)


def present_value(result: Result, cell: str) -> float | None:
    """A cell's value, under the filing year's rules if these lack it."""
    if cell in result:
        return result.undivided(cell)
    return calculated_like(result, result.company, rules_with(result, cell))[cell]


def moved_amounts(result: Result, cell: str, by: float) -> dict[str, float]:
    """What to add to each amount of the file, for a cell to move `by` so much."""
    if cell == CAPITAL[0]:
        cell = capital_input(result)
    totals = {total: rate * by for total, rate in carried_rates(result, cell).items()}
    return totals if present_value(result, cell) is None and totals else {cell: by, **totals}


def file_amount(result: Result, cell: str) -> float:
    """A cell's value, less anything that is carried into it from another year's layout."""
    # An amount that the file does not give yet starts from nothing.
    value = present_value(result, cell)
    return 0.0 if value is None else value - result.carried_into(cell)


def _change_rows(result: Result, changes: Sequence[TypedChange]) -> Applied:
    schedules = {name: list(each) for name, each in result.company.schedules.items()}
    made, touched = [], set()
    for change in changes:
        field, places = rows.rows_named(change, result, schedules)
        held = schedules[field.schedule]
        touched.add(field.schedule)
        named = change.name.partition(".")[2].rpartition(".")[0]
        caption = f"{label_of(result.rules, field.schedule)}, {named}: {field.caption}"
        if field.type == "amount":
            amounts = {at: float(held[at].fields.get(field.name, 0)) for at in places}
            old = sum(amounts.values())
            new = Arithmetic().round(change.applied_to(old))
            _refuse_negative(change, caption, old, new, is_signed=field.signed)
            rows.spread(held, field.name, amounts, new)
            made.append(Made(change.name, caption, "dollars", old, new, new - old))
            continue
        was = held[places[0]].fields.get(field.name)
        for at in places:
            if field.type == "number" and change.operator != "=" and field.name in held[at].fields:
                value = change.applied_to(float(held[at].fields[field.name]))
            else:
                value = rows.read_field(change, result, field, held[at])
            held[at] = rows.with_field(held[at], field.name, value)
        unit = "flag" if field.type == "flag" else "factor"
        made.append(Made(change.name, caption, unit, was, value, None))
    company = with_inputs(result, {}, {name: schedules[name] for name in touched})
    after = calculated_like(result, company)
    return Applied(after, made, list(_shared_notices(result, after, ())))


def _change_cells(result: Result, changes: Sequence[TypedChange]) -> Applied:
    by_cell: dict[str, list[TypedChange]] = {}
    for change in changes:
        by_cell.setdefault(change.name, []).append(change)
    schedules = {name: list(each) for name, each in result.company.schedules.items()}
    amounts: dict[str, float] = {}
    made, notices, touched, totals = [], [], set(), set()
    for cell, each in by_cell.items():
        if not has_cell(result, cell):
            words = f"{cell} is not in these rules, so the change to it does nothing."
            notices.append(_notice(result, "unused-input", words))
            continue
        made.append(step := _made(result, cell, each))
        assert step.by is not None
        if field := rows.summed_field(result, cell):
            count = rows.set_line(
                result, cell, field, file_amount(result, cell) + step.by, schedules
            )
            touched.add(field.schedule)
            notices.append(_spread_notice(result, step, field, count))
            refuse(obstacles(result, cell, [cell]))
            continue
        moves = moved_amounts(result, cell, step.by)
        into = [id_ for id_ in moves if id_ != cell]
        if cell != CAPITAL[0]:
            refuse(obstacles(result, cell, into))
        totals.update(into)
        for id_, by in moves.items():
            amounts[id_] = amounts.get(id_, file_amount(result, id_)) + by
        notices += _carried_notices(result, cell, {id_: moves[id_] for id_ in into})
    for id_ in totals:
        amounts[id_] = Arithmetic().round(amounts[id_])
        is_signed = _rule(result, id_).signed
        _refuse_negative(changes[0], id_, file_amount(result, id_), amounts[id_], is_signed)
    scales = dict.fromkeys(amounts, 1.0) | {cell: _scale(each) for cell, each in by_cell.items()}
    changed_rows = {name: schedules[name] for name in touched}
    company = with_inputs(result, amounts, changed_rows, totals, scales)
    after = calculated_like(result, company)
    exact = (step for step in made if step.name not in (CAPITAL[0], *result.estimated_parts))
    for step in (step for step in exact if step.name in after):
        reached = after.undivided(step.name)
        if step.new is not None and (reached is None or abs(reached - float(step.new)) > 0.5):
            cause = (
                f"under {result.rules.spec} it would come to {after.shown(step.name)}, since "
                "another change, or another line of the file, feeds it too"
            )
            raise by_cell[step.name][0].refused(cause, "Change only one of those lines.")
    for cell in (step.name for step in made if step.name in after):
        is_scaled = all(change.operator == "*=" for change in by_cell[cell])
        cautions = [*(() if is_scaled else unit_cautions(result.rules, cell))]
        cautions += part_cautions(result, after, cell)
        notices += [_notice(result, code, words, [cell]) for code, words in cautions]
    return Applied(after, made, [*notices, *_shared_notices(result, after, by_cell)])


def _shared_notices(before: Result, after: Result, changed: Collection[str]) -> Iterator[Notice]:
    """An estimate that is a share of what was changed has moved with it."""
    following = after.company.settled.following if after.company.settled else ()
    moves = {id_: after.change_from(before, id_).value or 0.0 for id_ in following}
    moved = sorted(
        (i for i in moves if moves[i] and i not in changed), key=lambda i: -abs(moves[i])
    )
    if moved:
        label, by = label_of(before.rules, moved[0]), signed(rounded(moves[moved[0]]))
        words = (
            f"{label} is estimated as a share of what was changed, so it moves too, by {by}. To "
            f"hold it where it is, add the change {moved[0]}+=0."
        )
        yield _notice(before, "estimate-follows", words, moved)


def _scale(changes: Sequence[TypedChange]) -> float:
    """What an input's old amount is multiplied by, on the way to its new one."""
    kept = {"=": 0.0, "+=": 1.0, "-=": 1.0}
    return prod(c.number if c.operator == "*=" else kept[c.operator] for c in changes)


def _rule(result: Result, cell: str) -> parts.Cell:
    return index_of(rules_with(result, cell)).cells[cell]


def _made(result: Result, cell: str, changes: Sequence[TypedChange]) -> Made:
    rules, rule, old = rules_with(result, cell), _rule(result, cell), present_value(result, cell)
    is_hidden = old is None and bool(carried_rates(result, cell))
    new = old
    for change in changes:
        if change.operator == "=":
            if is_hidden:
                cause = f"the file gives a total above {cell}, so what it is now is unknown"
                raise change.refused(cause, f"Say how far it moves, as in {cell}+=1e6.")
            try:
                new = float(input_amount(rules, cell, change.value))
            except RbcError as error:
                raise change.refused(*error.faults[0][1:3]) from None
        elif rule.unit == "flag":
            raise change.refused(f"{cell} is a yes or no", f"Write {cell}=yes or {cell}=no.")
        elif new is None and (not is_hidden or change.operator == "*="):
            refuse(obstacles(result, cell))
            cause = f"the file does not give {cell}, so there is nothing to change"
            raise change.refused(cause, f"Add it to the file, or set it, as in {cell}=1e6.")
        else:
            new = change.applied_to(0.0 if new is None else new)
    assert new is not None
    new = Arithmetic().round(new) if rule.is_rounded else new
    caption = label_of(rules, cell)
    if is_hidden:
        return Made(cell, caption, rule.unit, None, None, new)
    start = 0.0 if old is None else old
    _refuse_negative(changes[-1], cell, start, new, rule.signed)
    return Made(cell, caption, rule.unit, old, new, new - start)


def _refuse_negative(
    change: TypedChange, name: str, old: float, new: float, is_signed: bool
) -> None:
    if new < min(old, 0) and not is_signed:
        cause = f"{name} is {figure(old)}, and this would leave it at {figure(new)}"
        raise change.refused(cause, "Take off no more than is there.")


def _notice(result: Result, code: str, words: str, cells: Sequence[str] = ()) -> Notice:
    spec = result.rules.spec
    return Notice(code, words, "warning", ruleset=spec, cells=cells, names_ruleset=True)


def _carried_notices(result: Result, cell: str, totals: dict[str, float]) -> Iterator[Notice]:
    for total, by in totals.items():
        if cell != CAPITAL[0] or total not in CAPITAL:
            words = (
                f"the file gives {label_of(result.rules, total)} as a total. The change to "
                f"{label_of(result.rules, cell)} is carried into it, as {signed(by)}."
            )
            yield _notice(result, "carried", words, [cell, total])


def _spread_notice(result: Result, step: Made, field: parts.Field, count: int) -> Notice:
    how = (
        f"is spread in proportion over its {counted(count, 'row')} of {field.schedule}"
        if count
        else f"is one new row of {field.schedule}, as no row falls under it"
    )
    return _notice(result, "rows-changed", f"the change to {step.caption} {how}.", [step.name])
