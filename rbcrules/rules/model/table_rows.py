"""Reads the `rows` of a rule or proposal file: several parts, written as a table."""

from collections.abc import Mapping
from decimal import Decimal, InvalidOperation
from typing import Any

from rbcrules.errors import Fault, RuleError
from rbcrules.rules.model import schema

_FLAGS = {"true": True, "false": False}
_LISTS = ("needs", "not_detail", "choices", "aliases", "group")
_NUMBERS = ("least", "most")
# What describes an entered line, and so is not passed on to a subtotal among the rows.
_NOT_FOR_SUBTOTALS = ("source", "formula", "entry", "factor", "factors", "cells")


def table_rows(table: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The keys of each part that a TOML table describes: itself, or each line of its `rows`.

    The first line of `rows` names the keys, and `|` separates them. An empty place takes the
    table's own key, if it has one, except that `heading` goes to the first row alone.
    """
    shared = dict(table)
    if "rows" not in shared:
        return [shared]
    if not isinstance(text := shared.pop("rows"), str):
        raise RuleError(Fault("rows", "it is not a table", "Write it between ''' and '''."))
    lines = [line.strip() for line in text.splitlines()]
    rows = [[place.strip() for place in line.split("|")] for line in lines if line[:1] not in "#"]
    if len(rows) < 2 or len({*rows[0]} - {""}) < len(rows[0]):
        remedy = "Name each key once on the first line, and put a row on each line below."
        raise RuleError(Fault("rows", "the table has no rows, or its keys repeat", remedy))
    found = []
    for row in rows[1:]:
        if len(row) != len(rows[0]):
            cause = f"{' | '.join(row)[:60]!r} has {len(row)} places, not {len(rows[0])}"
            raise RuleError(Fault("rows", cause, "Give it one | between each two keys."))
        own = _nested(rows[0], row)
        skipped = _NOT_FOR_SUBTOTALS if "subtotal" in own else ()
        found.append(_merged({k: v for k, v in shared.items() if k not in skipped}, own))
        shared.pop("heading", None)
    return found


def _nested(keys: list[str], row: list[str]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, text in zip(keys, row, strict=True):
        if text:
            *path, last = key.split(".")
            inner = found
            for step in path:
                inner = schema.table(inner.setdefault(step, {}))
            inner[last] = _value(last, text)
    return found


def _value(key: str, text: str) -> Any:
    if key in _LISTS:
        return [item.strip() for item in text.split(",")]
    try:
        return Decimal(text) if key in _NUMBERS else _FLAGS.get(text, text)
    except InvalidOperation:
        return text


def _merged(shared: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    merged = {**shared, **own}
    for key in shared.keys() & own.keys():
        if isinstance(shared[key], dict) and isinstance(own[key], dict):
            merged[key] = _merged(shared[key], own[key])
    return merged
