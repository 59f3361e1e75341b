"""The sheet on which a schedule's rows are typed, in a template or another company file."""

from collections.abc import Sequence

from rbcrules.documents.excel import listing
from rbcrules.documents.excel.sheets import YES_NO, Box, Sheet
from rbcrules.inputs.company.names import sheet_name
from rbcrules.inputs.company.record import ScheduleRow
from rbcrules.inputs.company.subsidiaries import AFFILIATES, FILE
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.ruleset import Ruleset

BLANK_ROWS = 200
_UNDECLARED_WIDTH = 20.0
_OPTIONAL = "One a row. Leave this empty if there are none. Select a cell to see what it holds."
_PASTE = (
    "Optional. Type as many rows as you have, or leave this empty and paste your system's export, "
    "with its own headings, on a new sheet. Select a cell to see what it holds."
)


def schedule_form(
    name: str, rulesets: Sequence[Ruleset], rows: Sequence[ScheduleRow] = ()
) -> Sheet:
    """The `rows`, and blank ones under them. A row keeps a field that only other rules ask for."""
    fields = listing.entered_fields(rulesets).get(name, [])
    entries = {
        field.name: listing.field_entry(field)._replace(hint=listing.caption(rulesets, field.id))
        for field in fields
    }
    widths = list(map(listing.field_width, fields))
    if name == AFFILIATES:
        entries[FILE] = Box(style="input", hint="A life subsidiary's own file, in place of rbc")
        widths.append(_UNDECLARED_WIDTH)
    for key in (key for row in rows for key in row.fields if key not in entries):
        entries[key] = Box(style="input")
        widths.append(_UNDECLARED_WIDTH)
    sheet = Sheet(sheet_name(name), widths)
    declared = (index_of(rules).schedules.get(name) for rules in rulesets)
    sheet.add_across(next((each.caption for each in declared if each), sheet.name), "title")
    sheet.add_across(_PASTE if name in listing.large_schedules(rulesets) else _OPTIONAL)
    sheet.add_header(*entries)
    for row in rows:
        typed = {k: YES_NO[not v] if isinstance(v, bool) else v for k, v in row.fields.items()}
        sheet.add(*(box._replace(value=typed.get(key)) for key, box in entries.items()))
    sheet.rows += [list(entries.values())] * BLANK_ROWS
    return sheet
