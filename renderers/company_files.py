"""Writes a company as a file that every command reads back."""

import json
import textwrap

from rbcrules.common.display import controls_as_spaces
from rbcrules.documents.excel.company_file import CompanyFile
from rbcrules.errors import Fault, OutputError
from rbcrules.inputs.company.estimates import ESTIMATES
from rbcrules.inputs.company.record import Company
from rbcrules.inputs.company.statements import READ_FROM
from rbcrules.inputs.company.vocabulary import filing_rules
from rbcrules.rules.authoring.toml_writing import table_text
from rbcrules.rules.model.ruleset import Ruleset
from renderers.spreadsheet import csv_bytes
from renderers.spreadsheet.sheets import workbook_bytes

COMPANY_FORMATS = ("toml", "xlsx", "csv", "json")


def company_bytes(company: Company, format: str, rules: Ruleset | None = None) -> bytes:
    """The company in one of `COMPANY_FORMATS`, with where each amount was read, if that is known.

    `rules` give the captions and the blank inputs. They default to those of the company's year.
    """
    file = CompanyFile(company, rules or filing_rules(company.year, ()))
    match format:
        case "xlsx":
            return workbook_bytes(file.sheets())
        case "csv":
            return csv_bytes(file.grid())
        case "toml":
            return _toml(file).encode("utf-8", errors="replace")
        case "json":
            lacking = [dict(zip(gap._fields[:5], gap, strict=False)) for gap in file.gaps]
            notes = {"not_in_statement": lacking, "remarks": file.remarks()}
            data = file.data() | ({"notes": notes} if company.origins else {})
            return f"{json.dumps(data, indent=1)}\n".encode("ascii")
    cause = f"a company cannot be written as {format}"
    raise OutputError(Fault("", cause, f"Choose one of {', '.join(COMPANY_FORMATS)}."))


def _toml(file: CompanyFile) -> str:
    """The gaps are comments above any table, so that a name is a flat key once it is filled in."""
    data = file.data()
    origins = data.pop(READ_FROM, {})
    estimates = data.pop(ESTIMATES, {})
    schedules = {name: data.pop(name) for name in file.company.schedules}
    parts = [table_text("", data), *map(_comment, file.remarks())]
    if file.gaps:
        parts.append(_comment("The annual statement does not give these, most important first."))
    for number, gap in enumerate(file.gaps, 1):
        names = (f"# {item.id} = " for item in file.to_fill(gap))
        parts.append("\n".join([_comment(file.heading(number, gap)), *names]))
    parts += [table_text(f"[[{name}]]", row) for name, rows in schedules.items() for row in rows]
    if estimates:
        parts.append(_comment("An estimate counts only while its input, above, is blank."))
    parts += [table_text(f"[{ESTIMATES}.{json.dumps(name)}]", e) for name, e in estimates.items()]
    parts += [table_text(f"[{READ_FROM}.{json.dumps(name)}]", o) for name, o in origins.items()]
    return "\n\n".join(parts) + "\n"


def _comment(text: str) -> str:
    return textwrap.fill(controls_as_spaces(text), 96, initial_indent="# ", subsequent_indent="# ")
