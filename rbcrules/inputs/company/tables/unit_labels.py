"""Finds what a table says of units: in titles, in a row under the header, and beside amounts."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from rbcrules.common.regex import regex
from rbcrules.inputs.company.blocks import Label
from rbcrules.inputs.company.headings import names_a_cell, role_of
from rbcrules.inputs.company.names import Vocabulary
from rbcrules.inputs.company.scales import is_unit_label, scale_of_label, scale_stated
from rbcrules.inputs.company.sheets import Locator, Row

_ROWS_LOOKED_AT = 3
_DASHES = regex(r"[-–—]+")


def titles_in(rows: Iterable[Row], locator: Locator) -> dict[str, str]:
    """The text of each cell, by place. A cell after `Units:` is read with it."""
    titles = {}
    for row in rows:
        lead = ""
        for column in row.filled():
            if lead or isinstance(row.cells[column], str):
                titles[locator.cell(row.number, column)] = lead + row.text(column)
            lead = "Units: " if role_of(row.text(column)) == "unit" else ""
    return titles


def split_off_unit_rows(
    header: Row, body: Sequence[Row], locator: Locator, vocabulary: Vocabulary
) -> tuple[list[Row], dict[int, Label]]:
    """The body without a row of units or dashes at its head or foot, and the units by column."""
    labels: dict[int, Label] = {}
    numbers = set()
    for row in (*body[:_ROWS_LOOKED_AT], *body[-_ROWS_LOOKED_AT:]):
        # A heading that is merged down stands in this row too.
        columns = [at for at in row.filled() if row.cells[at] != header.cell(at)]
        is_rule = all(_DASHES.fullmatch(row.text(at)) for at in columns) and (
            "---" in row.text(min(columns, default=0))
            or not row.text(min(header.filled(), default=0))
        )
        if is_rule and columns and row is body[0]:
            numbers.add(row.number)
        elif (
            columns
            and all(is_unit_label(row.cells[at]) for at in columns)
            and not any(names_a_cell(row.text(at), vocabulary) for at in columns)
        ):
            numbers.add(row.number)
            for at in columns:
                if scale := scale_of_label(row.cells[at]):
                    labels[at] = Label(scale, row.text(at), locator.cell(row.number, at))
    return [row for row in body if row.number not in numbers], labels


def label_beside(
    row: Row, columns: Collection[int], roles: Mapping[str, int], locator: Locator
) -> Label | None:
    """What the row's unit or remarks, in `columns`, say of its amounts."""
    labels = []
    for column in columns:
        cell = row.cell(column)
        if cell and column == roles.get("unit"):
            scale = scale_of_label(cell)
        else:
            scale = scale_stated(cell) if isinstance(cell, str) and not cell.isdecimal() else ""
        if scale:
            labels.append(Label(scale, row.text(column), locator.cell(row.number, column)))
    return min(labels, key=lambda label: label.scale == "dollars", default=None)
