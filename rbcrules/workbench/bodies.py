"""Reads the body of a request, and holds it against a schema."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

from flask import request
from jsonschema import Draft202012Validator, ValidationError

from rbcrules.common.envelope import Json
from rbcrules.errors import MOST_FAULTS_SHOWN, Fault, RbcError, suggest
from rbcrules.inputs.company import limits
from rbcrules.inputs.company.faults import quoted

MOST_BYTES = 100 * limits.MEGABYTE
TOO_LARGE = Fault(
    "request",
    f"it is over the limit of {MOST_BYTES // limits.MEGABYTE} MB",
    "Use the command line for a file of this size.",
)
_MOST_NESTING = 20


def json_body() -> Any:
    """The body as JSON, within the limits of a company's JSON file."""
    data, remedy = request.get_data(cache=False), "Send one JSON object, in UTF-8."
    limits.enforce(data.count(b","), limits.CELLS // 2, "values")
    limits.enforce(data.count(b"[") + data.count(b"{"), limits.ROWS, "rows")
    try:
        body = json.loads(data, object_pairs_hook=_without_repeats)
        # Half of a surrogate pair is valid JSON, but no document could hold it.
        json.dumps(body, ensure_ascii=False).encode("utf-8")
    except json.JSONDecodeError as error:
        place = f"request, line {error.lineno}, column {error.colno}"
        raise RbcError(Fault(place, f"this is not valid JSON: {error.msg}", remedy)) from None
    except (ValueError, RecursionError):
        cause = "it is not Unicode, is nested too deeply or has a number too long to read"
        raise RbcError(Fault("request", cause, remedy)) from None
    level = [body]
    for _ in range(_MOST_NESTING):
        held = (part for part in level if isinstance(part, dict | list))
        level = [each for part in held for each in (part.values() if type(part) is dict else part)]
    if level:
        raise RbcError(Fault("request", "it is nested too deeply", remedy))
    return body


def _without_repeats(pairs: list[tuple[str, Any]]) -> Json:
    if len(found := dict(pairs)) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise RbcError(Fault("request", f"{quoted(key)} is given twice", "Keep one."))
    return found


def validated(body: Any, schema: Json) -> Json:
    """The body if it fits the schema of an object, less any key that is null."""
    if isinstance(body, dict):
        body = {key: value for key, value in body.items() if value is not None}
    faults: dict[Fault, None] = {}
    for error in Draft202012Validator(schema).iter_errors(body):
        faults |= dict.fromkeys(_faults(error, schema))
        if len(faults) >= MOST_FAULTS_SHOWN:
            break
    if faults:
        raise RbcError(*faults)
    # To JSON Schema, 2025.0 is an integer.
    return {k: int(v) if isinstance(v, float) and v.is_integer() else v for k, v in body.items()}


def _faults(error: ValidationError, schema: Json) -> Iterator[Fault]:
    """In words of our own, since the library's would repeat the whole of a wrong value."""
    fields, path = schema.get("properties", {}), [str(step)[:60] for step in error.absolute_path]
    given: Any = error.instance

    def remedy(field: str) -> str:
        return str(fields.get(field, {}).get("description", "Give text."))

    if path:
        choices: Any = error.validator_value if error.validator == "enum" else ()
        hint = f" Choose one of {', '.join(choices)}." if choices else ""
        shown = "this" if isinstance(given, dict | list) else quoted(given)
        yield Fault(".".join(path), f"{shown} does not belong here", remedy(path[0]) + hint)
    elif error.validator == "required":
        absent = (name for name in schema["required"] if name not in given)
        yield from (Fault(name, "it is missing", remedy(name)) for name in absent)
    elif error.validator == "additionalProperties":
        known = f"The keys are {', '.join(fields)}."
        for key in [key for key in given if key not in fields][:MOST_FAULTS_SHOWN]:
            yield Fault("request", f"it takes no {quoted(key)}", suggest(key, fields, known))
    else:
        yield Fault("request", "it is not a JSON object", "Send one, as /api/openapi.json shows.")
