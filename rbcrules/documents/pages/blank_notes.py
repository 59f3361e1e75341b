"""What is said under a blank about how it works: its columns, and which lines repeat."""

from rbcrules.common.display import listed, plural
from rbcrules.documents.pages.items import Items, Passage
from rbcrules.rules.formula.parser import parse
from rbcrules.rules.formula.tree import Node
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.parts import Line, Schedule, number_order
from rbcrules.rules.model.ruleset import Page, Ruleset
from rbcrules.rules.model.wording import Wording


def blank_notes(rules: Ruleset, page: Page) -> Items:
    """Notes on columns that are left out or have a formula, and on schedules printed by row."""
    items: Items = {}
    if missing := _missing_columns(rules, page):
        is_run = len(missing) > 2 and missing[-1] - missing[0] == len(missing) - 1
        named = (
            f"({missing[0]}) to ({missing[-1]})" if is_run else listed([f"({n})" for n in missing])
        )
        text = f"This copy has no {plural('Column', len(missing))} {named}."
        items["missing columns"] = Passage(text, "note")
    for column in page.columns.values():
        if column.formula:
            words = _ColumnWording(rules, page.id).formula(parse(column.formula))
            text = f"Column ({column.number}) = {words}, unless a line says otherwise."
            items[f"column {column.id}"] = Passage(text, "note", (column.evidence,))
    index = index_of(rules)
    for schedule in index.schedules.values():
        lines = [n for n in page.lines.values() if n.field.partition(".")[0] == schedule.id]
        if schedule.repeat and lines:
            order = schedule.order and index.schedule(schedule.id)[schedule.order].caption
            ranking = [n for n in lines if n.field == f"{schedule.id}.{schedule.order}"]
            order = f"Line ({ranking[0].printed_number})" if ranking else order
            text = _repetition(schedule, lines, order)
            items[f"schedule {schedule.id}"] = Passage(text, "note", (schedule.evidence,))
    return items


def _missing_columns(rules: Ruleset, page: Page) -> list[int]:
    """The numbers of the NAIC's columns that our page has never had, up to its last."""
    first = rules.origin.get(page.id)
    if not first or any(schedule.repeat == "column" for schedule in page.schedules.values()):
        return []
    held = {number_order(c.number)[0] for each in (first, page) for c in each.columns.values()}
    last = max((number_order(c.number)[0] for c in first.columns.values()), default=0)
    return [number for number in range(1, last) if number not in held]


def _repetition(schedule: Schedule, lines: list[Line], order: str) -> str:
    numbers = [f"({line.printed_number})" for line in lines]
    span = listed(numbers) if len(numbers) < 3 else f"{numbers[0]} to {numbers[-1]}"
    subject = f"Lines {span} are" if len(lines) > 1 else f"Line {span} is"
    each = f"{subject} repeated, one {schedule.repeat} for each of the"
    if order:
        return f"{each} {schedule.printed} largest {schedule.caption}, ranked by {order}."
    overflow = f"With more than {schedule.printed}, the last {schedule.repeat} totals the rest."
    return f"{each} {schedule.caption}. {overflow}"


class _ColumnWording(Wording):
    """In a column's formula, a name is another column or the factor beside it."""

    def spell_out(self, node: Node) -> Node | str:
        columns, name = self.rules.pages[self.page].columns, node.value
        if name in columns:
            return f"Column ({columns[name].number})"
        if name == "factor":
            return "Factor"
        if column := columns.get(name.removesuffix("_factor")):
            return column.factor_heading or f"Column ({column.number}) Factor"
        if node.kind == "name" and name in self.index.cells:
            return self.copied(name)
        if node.kind == "name" and name in self.index.tiers:
            return self.index.tiers[name].caption
        return super().spell_out(node)
