"""The HTTP API: a route for each command, and one for their description."""

import binascii
import re
from base64 import b64decode
from functools import partial
from pathlib import Path
from typing import Any

from flask import Blueprint, Response, jsonify, request

from rbcrules.commands.shared.options import FILE
from rbcrules.commands.shared.request import Request
from rbcrules.common.envelope import Json
from rbcrules.errors import CompanyError, Fault, RbcError
from rbcrules.workbench.answers import output
from rbcrules.workbench.bodies import json_body, validated
from rbcrules.workbench.openapi import ROUTES, description, request_schema
from rbcrules.workbench.remedies import over_http


def api_routes() -> Blueprint:
    routes = Blueprint("api", __name__, url_prefix="/api")
    routes.add_url_rule("/openapi.json", "openapi", lambda: jsonify(description()))
    for name, command in ROUTES.items():
        routes.add_url_rule(f"/{name}", name, partial(_answer, name), methods=command.methods)
    return routes


def _answer(name: str) -> Response | tuple[Response, int]:
    command = ROUTES[name]
    schema = request_schema(command, request.method)
    body = validated(json_body() if request.method == "POST" else _query(schema), schema)
    format = body.pop("format", schema["properties"]["format"]["default"])
    uploads: dict[str, bytes] = {}
    kinds = {option.key: option.kind for option in command.options if option.over_http}
    values = {key: _with_paths(value, kinds[key], uploads) for key, value in body.items()}
    ask = Request(values, uploads=uploads)
    try:
        with ask.scope():
            answer = output(command.makers(ask), format, name)
            if ask.left_out:
                answer.headers["Rbcrules-Files-Left-Out"] = str(len(ask.left_out))
            return answer
    except RbcError as error:
        if not command.faults_json:
            raise
        return jsonify(command.faults_json([*map(over_http, error.faults)])), 400


def _with_paths(value: Any, kind: Json, uploads: dict[str, bytes]) -> Any:
    """The value with a path in place of each file, whose bytes are put in `uploads`."""
    if kind.get("items") == FILE and isinstance(value, list):
        return [_with_paths(file, FILE, uploads) for file in value]
    if kind.get("additionalProperties") == FILE:
        return [(name, _with_paths(file, FILE, uploads)) for name, file in value.items()]
    if FILE not in (kind, kind.get("items")):
        return value
    if (name := value["name"]) in uploads:
        raise CompanyError(Fault(name, "two files have this name", "Rename one."))
    try:
        uploads[name] = b64decode("".join(value["base64"].split()), validate=True)
    except (binascii.Error, ValueError):
        remedy = "Encode the file's bytes as standard base64."
        raise CompanyError(Fault(name, "its content is not base64", remedy)) from None
    return Path(name)


def _query(schema: Json) -> Json:
    """The query's values in the types that the schema gives them, where they can be read so."""

    def typed(key: str, text: str) -> object:
        kind = schema["properties"].get(key, {}).get("type")
        if kind == "array":
            return request.args.getlist(key)
        if kind == "integer" and re.fullmatch(r"-?[0-9]{1,18}", text):
            return int(text)
        return {"true": True, "false": False}.get(text, text) if kind == "boolean" else text

    return {key: typed(key, text) for key, text in request.args.items()}
