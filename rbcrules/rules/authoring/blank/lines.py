"""Adds, moves and removes lines and columns, and says what stands where they cross."""

import re

from rbcrules.rules.authoring.blank import numbering
from rbcrules.rules.authoring.blank.formulas import Place, in_ids
from rbcrules.rules.authoring.blank.page import OpenPage, named, out_of_date, refuse
from rbcrules.rules.formula.parser import parse
from rbcrules.rules.model.frozen_map import FrozenMap
from rbcrules.rules.model.parts import UNITS, Cell, off_the_blank
from rbcrules.rules.model.printed import field_column
from rbcrules.rules.model.wording import REFERENCE, verbatim

COMPANY_RECORDS = "Company Records"


def add_line(page: OpenPage, after: str, _: str, caption: str) -> str:
    """Adds a line that the company enters, after the one named or at the end. Gives its id."""
    if not page.parts["column"]:
        raise refuse("The page has no columns", "Add a column first.")
    caption, number = named(caption), numbering.room_after(page, "line", after)
    id_ = page.new("line", off_the_blank(caption), number=number, caption=verbatim(caption))
    page.parts["cell"][id_] = Cell(id_, page.file.proposal.evidence)
    page.place(id_, "cells", field_column(page.page).id, id_)
    page.set("line", id_, source=COMPANY_RECORDS)
    return id_


def move_line(page: OpenPage, id_: str, _: str, way: str) -> None:
    other = numbering.neighbour(page, "line", numbering.in_order(page, "line"), id_, way)
    upper, lower = (page.get("line", i) for i in ((id_, other) if way == "down" else (other, id_)))
    numbering.swap(page, "line", id_, other)
    # A sum from one line through another must not lose the line that passes its first or last.
    for column in upper.cells.keys() & lower.cells.keys():
        ids = {upper.cells[column]: lower.cells[column], lower.cells[column]: upper.cells[column]}
        ends = rf"(?<=lines\(){upper.cells[column]}(?=,)|(?<=, ){lower.cells[column]}(?=\))"
        for cell in list(page.parts["cell"].values()):
            formula = cell.formula
            for stretch in re.findall(r"\blines\(\w+, \w+\)", formula):
                formula = formula.replace(stretch, _replaced(ends, ids, stretch))
            page.set("cell", cell.id, formula=formula)


def _replaced(pattern: str, ids: dict[str, str], text: str) -> str:
    return re.sub(pattern, lambda match: ids[match[0]], text)


def remove_line(page: OpenPage, id_: str, _: str, __: str) -> None:
    line = page.get("line", id_)
    del page.parts["line"][id_]
    gone = _remove_cells(page, [*line.cells.values()])
    page.refuse_if_used(*gone, *[id_] * (id_ not in page.index.cells))
    page.parts["factor"].pop(f"{id_}_factor", None)
    numbering.close_up(page, "line", line)


def add_column(page: OpenPage, _: str, __: str, heading: str) -> None:
    number = numbering.room_after(page, "column", "")
    page.new("column", heading, number=number, heading=named(heading, "heading"))


def move_column(page: OpenPage, id_: str, _: str, way: str) -> None:
    other = numbering.neighbour(page, "column", numbering.in_order(page, "column"), id_, way)
    numbering.swap(page, "column", id_, other)


def remove_column(page: OpenPage, id_: str, _: str, __: str) -> None:
    column, cells = page.get("column", id_), []
    for line in list(page.parts["line"].values()):
        if [*line.cells] == [id_]:
            raise refuse(f"Line ({line.number}) has no other amount", "Remove that line first.")
        cells += [line.cells[id_]] if id_ in line.cells else []
        for key in ("cells", "factors"):
            page.place(line.id, key, id_, "")
    del page.parts["column"][id_]
    page.refuse_if_used(*_remove_cells(page, cells))
    numbering.close_up(page, "column", column)


def set_kind(page: OpenPage, id_: str, column: str, kind: str) -> None:
    """Says that a line's amount in a column is `entered` or `calculated`, or that it has none."""
    line, cell = page.get("line", id_), page.get("line", id_).cells.get(column, "")
    if kind not in ("", "entered", "calculated") or column not in page.parts["column"]:
        raise out_of_date()
    if kind:
        cell = own_cell(page, id_, column)
        formula = (page.get("cell", cell).formula or "0") if kind == "calculated" else ""
        write_formula(page, cell, formula)
    elif cell:
        if len(line.cells) == 1:
            raise refuse("A line needs an amount", "Give it one in another column first.")
        page.place(id_, "cells", column, "")
        page.place(id_, "factors", column, "")
        page.refuse_if_used(*_remove_cells(page, [cell]))
        _follow_source(page, id_)


def set_formula(page: OpenPage, id_: str, column: str, typed: str) -> None:
    formula = in_ids(page.rules, Place(page.page.id, page.get("line", id_).id, column), typed)
    write_formula(page, own_cell(page, id_, column), formula)


def set_unit(page: OpenPage, id_: str, column: str, unit: str) -> None:
    if unit not in UNITS:
        raise out_of_date()
    page.set("cell", page.get("line", id_).cells.get(column, ""), unit=unit)


def carry_forward(page: OpenPage, id_: str, column: str, earlier: str) -> None:
    """Has other pages take this amount where they took the cell `earlier`.

    They know it by its id, so the two cells trade ids, and nothing else on this page changes.
    """
    own = page.get("line", id_).cells.get(column, "")
    first, second = page.get("cell", own), page.get("cell", earlier)
    if not (first.formula and second.formula):
        raise refuse("Only a calculated amount can be carried forward", "Give it a formula first.")
    ids = {own: earlier, earlier: own}
    page.set("cell", own, formula=second.formula)
    page.set("cell", earlier, formula=first.formula)
    names = rf"\b({own}|{earlier})\b"
    for cell in list(page.parts["cell"].values()):
        page.set("cell", cell.id, formula=_replaced(names, ids, cell.formula))
    for line in list(page.parts["line"].values()):
        cells = FrozenMap({key: ids.get(cell, cell) for key, cell in line.cells.items()})
        page.set("line", line.id, cells=cells)
    for kind, key in (("paragraph", "text"), ("line", "source"), ("line", "caption")):
        for part in list(page.parts[kind].values()):
            text = REFERENCE.sub(lambda m: f"{{{m[1]}:{ids.get(m[2], m[2])}}}", getattr(part, key))
            page.set(kind, part.id, **{key: text})


def own_cell(page: OpenPage, id_: str, column: str) -> str:
    """The line's cell in that column. One is added if it has none, or only shows another page's."""
    if (cell := page.get("line", id_).cells.get(column, "")) not in page.parts["cell"]:
        was = page.as_it_was("line", id_)
        cell = was.cells.get(column, "") if was else id_
        if cell and cell not in page.index.owners and cell not in page.parts["cell"]:
            fresh = Cell(cell, page.file.proposal.evidence)
            page.parts["cell"][cell] = page.as_it_was("cell", cell) or fresh
        else:
            cell = page.new("cell", id_ + (page.get("column", column).suffix or f"_{column}"))
        page.place(id_, "cells", column, cell)
    return str(cell)


def write_formula(page: OpenPage, id_: str, formula: str) -> None:
    """Sets a cell's formula, and keeps the Source of its line true."""
    cell, was = page.get("cell", id_), page.as_it_was("cell", id_)
    for same in (each.formula for each in (cell, was) if each and each.formula and formula):
        formula = same if parse(same) == parse(formula) else formula
    entry = (was.entry if was else cell.entry) if formula else ""
    page.set("cell", id_, formula=formula, entry=entry)
    for line in [line for line in page.parts["line"].values() if id_ in line.cells.values()]:
        if formula != cell.formula and id_ == _first_cell(page, line.id):
            _follow_source(page, line.id)


def _first_cell(page: OpenPage, id_: str) -> str:
    cells = page.get("line", id_).cells
    return str(next(cells[c] for c in numbering.in_order(page, "column") if c in cells))


def _follow_source(page: OpenPage, id_: str) -> None:
    """A Source that is left empty is generated from the formula."""
    cell, line = page.parts["cell"].get(_first_cell(page, id_)), page.get("line", id_)
    if not cell:
        return
    was, earlier = page.as_it_was("line", id_), page.as_it_was("cell", cell.id)
    if was and earlier and earlier.formula == cell.formula:
        page.set("line", id_, source=line.source or was.source)
    elif not cell.formula:
        page.set("line", id_, source=line.source or COMPANY_RECORDS)
    elif line.source in (COMPANY_RECORDS, was and was.source):
        page.set("line", id_, source="")


def _remove_cells(page: OpenPage, ids: list[str]) -> list[str]:
    """Removes those that no line shows now, and takes them out of the page's plain sums."""
    shown = {cell for line in page.parts["line"].values() for cell in line.cells.values()}
    gone = [id_ for id_ in ids if id_ in page.parts["cell"] and id_ not in shown]
    gone += [f"{id_}_thousands" for id_ in gone if f"{id_}_thousands" in page.parts["cell"]]
    for id_ in gone:
        page.parts["cell"].pop(id_, None)
    for cell in list(page.parts["cell"].values()):
        if re.fullmatch(r"\w+( [-+] \w+)+", cell.formula):
            terms = re.findall(r"([-+]) (\w+)", f"+ {cell.formula}")
            left = " ".join(f"{sign} {name}" for sign, name in terms if name not in gone)
            write_formula(page, cell.id, left.removeprefix("+ ") or cell.formula)
    return gone
