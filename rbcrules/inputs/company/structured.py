"""Reads JSON and TOML files."""

import json
import re
from collections import Counter
from typing import Any

import tomli

from rbcrules.common.decoding import with_plain_spaces
from rbcrules.common.regex import regex
from rbcrules.common.syntax_slips import slip_in
from rbcrules.errors import Advice, refusal
from rbcrules.inputs.company import limits
from rbcrules.inputs.company.blocks import Contents, Label
from rbcrules.inputs.company.currencies import currency_named
from rbcrules.inputs.company.faults import Faults
from rbcrules.inputs.company.headings import role_of
from rbcrules.inputs.company.mapping import block_from_mapping
from rbcrules.inputs.company.names import Vocabulary, squash
from rbcrules.inputs.company.scales import scale_stated
from rbcrules.inputs.company.schedules.lists import Pairs, pairs_of, table_from_list
from rbcrules.inputs.company.sheets import Locator, Row, Sheet

_KEY = r'"([^"\n]{1,80})"[ \t]*[:=]|^[ \t]*([\w-]{1,80})[ \t]*='
_COMMENT = regex(r"""((?:[^#"']|"[^"]*"|'[^']*')*)#(.*)""")
_REMEDY = "Put text and addresses in straight double quotes, and write numbers as 1234.56."


def read_structured(
    text: str, is_json: bool, schedule: str | None, vocabulary: Vocabulary, faults: Faults
) -> Contents:
    """With `schedule`, the file holds only that schedule's rows."""
    limits.enforce(sum(map(text.count, ",=")), limits.CELLS // 2, "values")
    limits.enforce(sum(map(text.count, "[{")), limits.ROWS, "rows")
    text = with_plain_spaces(text.replace("\r\n", "\n").replace("\r", "\n"))
    document = _parse(text, is_json)
    contents = Contents()
    pairs = pairs_of(document)
    if {"format", "base", "title"} <= {key for key, _ in pairs or ()}:
        remedy = Advice("Add it to a ruleset instead, as in --rules 2025+mine.toml.", "a-proposal")
        raise refusal("This is a proposal, not a company's figures", remedy)
    if schedule:
        if pairs and len(pairs) == 1 and vocabulary.schedule_named(pairs[0][0]) == schedule:
            document = pairs[0][1]
        contents.tables = [table_from_list(schedule, document, "", vocabulary, faults)]
    elif pairs is None:
        _read_list(document, [], contents, vocabulary, faults)
    elif listed := [pair for pair in pairs if _lists_companies(*pair)]:
        shared = [pair for pair in pairs if pair is not listed[0]]
        _read_list(listed[0][1], shared, contents, vocabulary, faults)
    else:
        contents.blocks.append(block_from_mapping(document, "", _lines(text), vocabulary, faults))
    if not is_json:
        _note_comments(text, contents)
    return contents


def _note_comments(text: str, contents: Contents) -> None:
    """A comment on units is about the key beside it, or the keys under it, or else the file."""
    labels: dict[str, Label] = {}
    above = None
    is_opening = True
    for number, line in enumerate(text[: limits.MEGABYTE].split("\n"), 1):
        found = _COMMENT.match(line)
        code, comment = (found[1].strip(), found[2]) if found else (line.strip(), "")
        key = re.match(_KEY, code)
        # A key that has been commented out takes its remark with it.
        is_disused = not code and "=" in comment and re.match(_KEY, comment.strip())
        scale = "" if is_disused else scale_stated(comment)
        label = Label(scale, comment, f"line {number}") if scale else None
        is_opening = is_opening and not code
        if not label and not is_disused and currency_named(comment):
            contents.titles[f"line {number}"] = comment
        if label and not key:
            contents.titles[label.place] = comment
            above = None if is_opening else label
        elif key and (label := label or above):
            labels[key[1] or key[2]] = label
            contents.titles.pop(label.place, None)
        elif not line.strip():
            above = None
    for block in contents.blocks if labels else ():
        block.labels = {at: labels[name] for at, name in enumerate(block.names) if name in labels}
        block.label = next((labels[n] for n in block.names if n in labels and role_of(n)), None)
    for table in contents.all_tables():
        contents.titles |= {labels[h].place: labels[h].text for h in table.headings if h in labels}


def _parse(text: str, is_json: bool) -> Any:
    kind = "JSON" if is_json else "TOML"
    try:
        return json.loads(text, object_pairs_hook=Pairs) if is_json else tomli.loads(text)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        cause, remedy = slip_in(text, error) or (error.msg, _REMEDY)
        raise refusal(f"This is not valid JSON: {cause}", remedy, place) from None
    except tomli.TOMLDecodeError as error:
        cause, _, place = str(error).removesuffix(")").partition(" (at ")
        if cause.startswith("Cannot overwrite"):
            raise refusal("The name is given twice", "Keep one, or add them up.", place) from None
        cause, remedy = slip_in(text, error) or (cause, _REMEDY)
        raise refusal(f"This is not valid TOML: {cause}", remedy, place) from None
    except (RecursionError, ValueError):
        cause = f"The {kind} is nested too deeply or has a number too long to read"
        raise refusal(cause, "Check that this is a company file.") from None


def _lists_companies(key: str, value: Any) -> bool:
    return squash(key) in ("companies", "company") and isinstance(value, list)


def _read_list(
    items: Any,
    shared: list[tuple[str, Any]],
    contents: Contents,
    vocabulary: Vocabulary,
    faults: Faults,
) -> None:
    """Of what stands beside a list of companies, the year is for all and schedules name theirs."""
    listed = [pairs_of(item) for item in items] if isinstance(items, list) else [None]
    rows = [pairs for pairs in listed if pairs is not None]
    if len(rows) < len(listed):
        cause = "The file holds neither a company nor a list of companies"
        raise refusal(cause, 'Write each company as names and amounts: {"c1o": 1000}.')
    if rows and any(role_of(key) == "value" for key, _ in rows[0]):
        from rbcrules.inputs.company.tables.sheet import read_sheet

        read_sheet(_as_sheet(rows, faults), contents, vocabulary, faults)
    else:
        for number, item in enumerate(items, 1):
            block = block_from_mapping(item, f"company {number}", {}, vocabulary, faults)
            block.table = "list" if len(items) > 1 else None
            contents.blocks.append(block)
    beside = block_from_mapping(Pairs(shared), "", {}, vocabulary, faults)
    contents.tables += beside.tables
    for block in contents.blocks:
        block.identity += beside.identity
    for position, name in enumerate(beside.names):
        if role_of(name) in ("unit", "notes"):
            lead = "Units: " * (role_of(name) == "unit")
            contents.titles[beside.value_at(position)] = f"{lead}{beside.values[position]}"
        elif role_of(name) != "year":
            cause = "This stands outside the list of companies"
            faults.add(beside.name_at(position), cause, "Move it into the company that it is for.")


def _as_sheet(rows: list[Any], faults: Faults) -> Sheet:
    """A list such as `[{"name": "c1o", "value": 5}]` is a long table."""
    header = tuple(dict.fromkeys(key for pairs in rows for key, _ in pairs))
    limits.enforce(len(header) * len(rows), limits.CELLS, "cells")
    table = [Row(0, list(header))]
    for number, pairs in enumerate(rows, 1):
        item = dict(pairs)
        if len(item) < len(pairs):
            faults.add(f"item {number}", "A key is given twice", "Keep one.")
        table.append(Row(number, [item.get(key) for key in header]))
    return Sheet(Locator(keys=header), table)


def _lines(text: str) -> dict[str, int]:
    """The line of each key that is written only once."""
    pattern = re.compile(_KEY)
    found = [
        (match[1] or match[2], number)
        for number, line in enumerate(text[: limits.MEGABYTE].split("\n"), 1)
        for match in pattern.finditer(line)
    ]
    counts = Counter(key for key, _ in found)
    return {key: number for key, number in found if counts[key] == 1}
