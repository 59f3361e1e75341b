"""Finds things in a recalculated workbook as a person would: by its headings and names."""

import re
from collections import defaultdict
from io import BytesIO
from math import isclose
from string import digits

import openpyxl

import rbcrules
from rbcrules.common.display import LEVEL_NAMES
from rbcrules.documents.excel.sheets import Place
from rbcrules.rules.model.index import index_of
from renderers.spreadsheet import new_workbook
from tests.support.commands import INSURER

HEADER_ROW = 4


def rows_of(cells):
    """`{"B2": value}` as `{2: {"B": value}}`."""
    rows = defaultdict(dict)
    for address, value in cells.items():
        column = address.rstrip(digits)
        rows[int(address[len(column) :])][column] = value
    return rows


def address_of(cells, name, heading):
    """The cell under a heading in the row that has this name."""
    rows = rows_of(cells)
    header = next(row for _, row in sorted(rows.items()) if "Name" in row.values())
    columns = {text.split("\n")[0]: column for column, text in header.items()}
    number = next(n for n, row in rows.items() if row.get(columns["Name"]) == name)
    return f"{columns[heading]}{number}"


def differences(book, letter, result):
    """Every cell of a ruleset's pages, printed or not, that is not what the engine says."""
    shown = {}
    for page in result.rules.pages:
        rows = rows_of(book[f"{letter} {page}".strip()])
        header = rows[HEADER_ROW]
        numbered = {c: m[1] for c, text in header.items() if (m := re.match(r"\((.+?)\)", text))}
        name = next(column for column, text in header.items() if text == "Name")
        for row in rows.values():
            if line := re.fullmatch(r"\(~?0*(.+)\)", row.get("A", "")):
                # The columns of a repeated page share a number, and its totals are in the first.
                shown.update(
                    {(page, line[1], n): row.get(c) for c, n in reversed(numbered.items())}
                )
                if (field := row.get(name, "").split(",")[0].split("."))[1:]:
                    for c in numbered:
                        label = "rest" if "Later" in header[c] else header[c].split()[-1]
                        shown[f"{field[0]}.{label}.{field[1]}"] = row.get(c)
            elif name in row:
                shown[row[name]] = row.get("D")
    index = index_of(result.rules)
    wanted = [
        (line.id if "." in line.id else line[:3], line.id, line.value) for line in result.lines
    ]
    wanted += [(id_, id_, result[id_]) for id_ in index.cells if id_ not in index.spots]
    return [
        (letter, key, id_, shown.get(key), value)
        for key, id_, value in wanted
        if not agrees(shown.get(key), value, index.cells[id_].unit if id_ in index.cells else "")
    ]


def agrees(shown, value, unit):
    if value is None:
        return shown == "n/a"
    if unit == "level":
        return shown == list(LEVEL_NAMES.values())[int(value)]
    allowed = 1e-9 if unit in ("ratio", "factor", "flag") else 1
    return isinstance(shown, float | int) and abs(shown - value) <= allowed


def results_of(company, rulesets, prefer):
    if len(rulesets) == 1:
        return [rbcrules.calculate(company, rulesets[0], prefer=prefer)]
    return rbcrules.compare(company, *rulesets, prefer=prefer).results


def as_written(sheets):
    return {
        sheet.name: {
            Place("", number, column).local(): box.value
            for number, row in enumerate(sheet.rows)
            for column, box in enumerate(row)
            if box.value not in (None, "")
        }
        for sheet in sheets
    }


def bare_bytes(sheets):
    """With no styles or print settings, which take LibreOffice most of its time."""
    file = BytesIO()
    with new_workbook(file) as book:
        for sheet in sheets:
            page = book.add_worksheet(sheet.name)
            for number, row in enumerate(sheet.rows):
                for column, box in enumerate(row):
                    if box.formula:
                        page.write_formula(number, column, box.formula)
                    elif box.value and isinstance(box.value, str):
                        page.write_string(number, column, box.value)
                    elif isinstance(box.value, float | int):
                        page.write_number(number, column, box.value)
    return file.getvalue()


def stale_values(saved, afresh):
    """Each cell whose saved value is not what its formula comes to."""
    return [
        (sheet, at, cells.get(at), afresh[sheet].get(at))
        for sheet, cells in saved.items()
        for at in sorted({*cells, *afresh[sheet]})
        if not _same(cells.get(at), afresh[sheet].get(at))
    ]


def _same(saved, afresh):
    are_numbers = all(isinstance(value, float | int) for value in (saved, afresh))
    return isclose(saved, afresh, rel_tol=1e-12) if are_numbers else saved == afresh


def insurer():
    return dict(rbcrules.read_companies(INSURER)[0])


def typed(value):
    return ("Yes" if value else "No") if isinstance(value, bool) else value


def fill_template(blank, filled, company):
    """Types a company into a template, and gives the names that had no row."""
    book, left = openpyxl.load_workbook(blank), dict(company)
    for sheet in book.worksheets[1:]:
        header = [cell.value for cell in sheet[3]]
        if "Value" in header:
            for *_, name, value in sheet.iter_rows(min_row=4):
                if name.value in left:
                    value.value = typed(left.pop(name.value))
        else:
            for number, row in enumerate(left.pop(sheet.title.lower().replace(" ", "_"), ()), 4):
                for field, value in row.items():
                    sheet.cell(number, header.index(field) + 1, typed(value))
    book.save(filled)
    return list(left)
