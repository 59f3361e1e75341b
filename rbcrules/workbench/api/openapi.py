"""The OpenAPI description of the API."""

from rbcrules.common.envelope import SCHEMA, Json
from rbcrules.version import __version__
from rbcrules.workbench.answers import MEDIA_TYPES
from rbcrules.workbench.api.commands import COMMANDS, Command
from rbcrules.workbench.bodies import TOO_LARGE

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


def description() -> Json:
    paths = {f"/api/{name}": _operation(name, command) for name, command in COMMANDS.items()}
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


def _operation(name: str, command: Command) -> Json:
    content: Json = {MEDIA_TYPES[format]: {} for format in command.formats}
    if "json" in command.formats:
        known = {"schema": {"const": SCHEMA}, "results": {"type": "array"}}
        keys = {key: known.get(key, {}) for key in command.gives}
        answer = {"type": "object", "properties": keys, "required": [*keys]}
        content[MEDIA_TYPES["json"]] = {"schema": answer}
    operation = {"operationId": name, "summary": command.summary, **_responses(content)}
    if command.method == "GET":
        operation["parameters"] = [
            {"name": key, "in": "query", "schema": schema, "description": schema["description"]}
            for key, schema in command.schema["properties"].items()
        ]
    else:
        body = {MEDIA_TYPES["json"]: {"schema": command.schema}}
        operation["requestBody"] = {"required": True, "content": body}
    return {command.method.lower(): operation}


def _responses(content: Json) -> Json:
    faults = {MEDIA_TYPES["json"]: {"schema": {"$ref": "#/components/schemas/Faults"}}}
    refusals = {code: {"description": why, "content": faults} for code, why in _REFUSALS.items()}
    return {"responses": {"200": {"description": "The output.", "content": content}, **refusals}}
