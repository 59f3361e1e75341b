"""The keys of requests, as JSON Schema. A description is also the remedy for a wrong value."""

from rbcrules.common.envelope import Json
from rbcrules.inputs.company.units import SCALES
from rbcrules.rules.model.history import STATUSES

MOST_RULESETS = 20
MOST_PROPOSALS = 20
_TEXT = {"type": "string", "minLength": 1, "maxLength": 2000}
_FILE_NAME = r"^[^/\\:~+@\x00-\x1f]{1,100}"
_FILE = {
    "type": "object",
    "properties": {
        "name": {"type": "string", "pattern": rf"{_FILE_NAME}$"},
        "base64": {"type": "string", "contentEncoding": "base64"},
    },
    "required": ["name", "base64"],
    "additionalProperties": False,
}
_A_FILE = '{"name": "company.xlsx", "base64": CONTENT}, whose name has no folder'
_SPEC = {**_TEXT, "type": ["string", "integer"]}
_SPECS = {"type": "array", "items": _SPEC, "minItems": 1, "maxItems": MOST_RULESETS}
_NAMES = {"type": "array", "items": _TEXT, "maxItems": 200}
_FLAG = {"type": "boolean"}
_ANY_VALUE = {"type": ["string", "number", "boolean"], "maxLength": 2000}


def _field(schema: Json, description: str, *examples: object) -> Json:
    return {**schema, "description": description, **({"examples": [*examples]} if examples else {})}


COMPANY = {
    "company": _field(
        {"type": ["object", "array"], "minItems": 1},
        "Give the company as its JSON file has it, or a list of companies; or give `file`.",
        {"company": "Example", "year": 2025, "c1o": 300e6, "c1cs": 150e6, "tac": 2e9},
    ),
    "file": _field(_FILE, f"Give a company file or statement PDF as {_A_FILE}."),
    "schedules": _field(
        {"type": "object", "additionalProperties": _FILE, "maxProperties": 20},
        f"Give the files that go with `file` by schedule, such as `holdings`, each as {_A_FILE}.",
    ),
    "units": _field({"enum": [*SCALES]}, "Say what the amounts in `file` are in."),
    "encoding": _field(_TEXT, "Name the encoding of a text `file`, such as windows-1251."),
    "prefer": _field(
        {"enum": ["detail", "totals"]}, "Say which to use where a total and its detail disagree."
    ),
}
PROPOSALS = _field(
    {
        "type": "object",
        "propertyNames": {"pattern": rf"{_FILE_NAME}\.toml$"},
        "additionalProperties": {"type": "string"},
        "maxProperties": MOST_PROPOSALS,
    },
    f'Give up to {MOST_PROPOSALS} proposals of your own as {{"mine.toml": TEXT}}. A name has no '
    "folder.",
)
AS_OF = _field(_TEXT, "Give a date such as 2025-05-10, to count only what was adopted by then.")
RULES = _field(_SPEC, 'Give a ruleset, such as "2025" or "2025+2025-13-L".', "2025")
SEVERAL_RULES = _field(
    {**_SPECS, **_TEXT, "type": ["string", "integer", "array"]},
    f'Give a ruleset, or a list of up to {MOST_RULESETS} such as ["2025", "+2025-13-L"].',
    ["2025", "+2025-13-L"],
)
ALTERNATIVES = _field(
    _SPECS, f'Give a list of 1 to {MOST_RULESETS} rulesets, as ["+2025-13-L"].', ["+2025-13-L"]
)
OLD = _field(_SPEC, "Give a ruleset, or with no `new` one proposal.", "2025-13-L")
NEW = _field(_SPEC, "Give the ruleset to hold against `old`.")
PAGES = _field(_NAMES, 'Give a list of pages, such as ["LR031"].')
LINES = _field(_FLAG, "Give true to list the lines in a document or CSV.")
CELL = _field(_TEXT, "Give a cell's id, or an address such as LR031:75:1.", "acl")
DEPTH = _field({"type": "integer", "minimum": 0}, "Give the number of levels to show, from 0.")
SWEEP = {
    "vary": _field(_TEXT, "Give NAME=VALUES, as in c1o=1e8,2e8 or c1o=0:4e8:1e8.", "c1o=1e8,2e8"),
    "cells": _field(_NAMES, "Give a list of other cells to show."),
}
CHANGES = _field(
    {"type": ["array", "object"], "items": _TEXT, "additionalProperties": _ANY_VALUE}
    | {"maxItems": 1000, "maxProperties": 1000},
    'Give a list such as ["tac-=50e6"], or new values by name.',
    ["tac-=50e6"],
)
SOLVE = {
    "target": _field(
        _TEXT, "Give CELL=VALUE, as in cal_ratio=400%, or a cell with `value`.", "cal_ratio=400%"
    ),
    "value": _field(
        {**_TEXT, "type": ["string", "number"]},
        'Give a number, "400%", or "base" for the figure under the first of `rules`.',
    ),
    "vary": _field(_TEXT, "Name the input to vary. The default is capital."),
    "for": _field(_TEXT, "Name the input to vary, as `vary` does."),
}
REDLINE = {
    "full": _field(_FLAG, "Give true to keep the unchanged text of each page shown."),
    "form": _field(_FLAG, "Give true to put the NAIC's proposal form in front."),
    "attachment": _field(_TEXT, "Give the number to head each page with."),
    "draft_date": _field(_TEXT, "Give the date to head each page with, such as 2026-01-31."),
}
NOTES = _field(_FLAG, "Give false to leave out our readings, input checks and grades.")
TOTALS = _field(_FLAG, "Give true for only the ten totals.")
PROPOSAL = _field(_TEXT, "Name one of `proposals`, or a shipped proposal.", "2025-13-L")
WORDING = _field(_FLAG, "Give true for one edit a paragraph of `pages`, to paste text into.")
REGISTER = {
    "id": _field(_TEXT, "Give a proposal's id, for its record in place of the list."),
    "status": _field({"enum": [*STATUSES]}, "Give a status to list."),
    "year": _field({"type": "integer"}, "Give the year-end that they aim at."),
    "page": _field(_TEXT, "Give a page that they change, such as LR031."),
}
ALL = _field(_FLAG, "Give true to list each earlier version too.")
