"""The schema of each route's request, and the OpenAPI description that is made of them."""

from typing import Any

from rbcrules import commands
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.options import FILE, FLAG, PROPOSALS, Option
from rbcrules.common.envelope import SCHEMA, Json
from rbcrules.version import __version__
from rbcrules.workbench.answers import MEDIA_TYPES
from rbcrules.workbench.bodies import TOO_LARGE

ROUTES = {name: found for name in commands.NAMES if (found := commands.find(name)).method}
_FAULT_KEYS = ("place", "cause", "remedy")
_FAULT = {
    "type": "object",
    "properties": {key: {"type": "string"} for key in _FAULT_KEYS},
    "required": [*_FAULT_KEYS],
}
_FAULTS = {
    "type": "object",
    "properties": {"faults": {"type": "array", "items": _FAULT, "minItems": 1}},
    "required": ["faults"],
}
_REFUSALS = {
    "400": "Bad input.",
    "401": "The token of this run is missing.",
    "403": "The Host or Origin is not the workbench's own.",
    "413": f"The request is too large: {TOO_LARGE.cause}.",
}
_ABOUT = (
    "Each route answers as the command of the same name does. A request never names a file on the "
    "server: send a company as `company` or `file`, and your own proposals as `proposals`."
)


def request_schema(command: Command[Any], method: str = "POST") -> Json:
    """The schema of a command's body, or for a GET of its query."""
    sent = [option for option in command.options if option.over_http]
    in_query = [option for option in sent if option is not PROPOSALS and option.kind != FILE]
    options = sent if method == "POST" else in_query
    # A program gets JSON by default, or else the page that a browser can show.
    first = "json" if "json" in command.formats else "html"
    formats = sorted(command.formats, key=lambda name: name != first)
    format = {"enum": formats, "default": formats[0], "description": "The answer's format."}
    return {
        "type": "object",
        "properties": {option.key: _key_schema(option) for option in options} | {"format": format},
        "required": [option.key for option in options if option.required is True],
        "additionalProperties": False,
    }


def _key_schema(option: Option) -> Json:
    """The schema of one key. Its description is also the remedy for a wrong value."""
    kind, form = option.kind, ""
    if kind == FLAG:
        form = f" Give {'false' if option.default else 'true'} for this."
    elif FILE in (kind, kind.get("items"), kind.get("additionalProperties")):
        form = ' Send a file as {"name": "company.xlsx", "base64": CONTENT}, with no folder.'
    if kind.get("type") == "array":
        form += f" Give a list of up to {kind['maxItems']}."
    examples = {} if option.example is None else {"examples": [option.example]}
    return {**kind, "description": option.help + form, **examples}


def description() -> Json:
    paths = {
        f"/api/{name}": {each.lower(): _operation(name, command, each) for each in command.methods}
        for name, command in ROUTES.items()
    }
    own = {"operationId": "openapi", "summary": "This description"}
    paths["/api/openapi.json"] = {"get": own | _responses({MEDIA_TYPES["json"]: {}})}
    return {
        "openapi": "3.1.0",
        "info": {"title": "rbcrules", "version": __version__, "description": _ABOUT},
        "security": [{"token": []}],
        "paths": paths,
        "components": {
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
            "schemas": {"Faults": _FAULTS},
        },
    }


def _operation(name: str, command: Command[Any], method: str) -> Json:
    content: Json = {MEDIA_TYPES[format]: {} for format in command.formats}
    if "json" in command.formats:
        known = {"schema": {"const": SCHEMA}, "results": {"type": "array"}}
        keys = {key: known.get(key, {}) for key in command.json_keys}
        answer = {"type": "object", "properties": known | keys, "required": [*keys]}
        content[MEDIA_TYPES["json"]] = {"schema": answer}
    id_ = name if method == command.method else f"{name}_with_files"
    operation = {"operationId": id_, "summary": commands.summary(name), **_responses(content)}
    if method == "GET":
        operation["parameters"] = [
            {"name": key, "in": "query", "schema": schema, "description": schema["description"]}
            for key, schema in request_schema(command, method)["properties"].items()
        ]
    else:
        body = {MEDIA_TYPES["json"]: {"schema": request_schema(command)}}
        operation["requestBody"] = {"required": True, "content": body}
    return operation


def _responses(content: Json) -> Json:
    faults = {MEDIA_TYPES["json"]: {"schema": {"$ref": "#/components/schemas/Faults"}}}
    refusals = {code: {"description": why, "content": faults} for code, why in _REFUSALS.items()}
    return {"responses": {"200": {"description": "The output.", "content": content}, **refusals}}
