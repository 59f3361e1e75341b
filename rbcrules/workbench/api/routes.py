"""A route for each command, and one for their description."""

import re
from functools import partial

from flask import Blueprint, Response, jsonify, request

from rbcrules.common.envelope import Json
from rbcrules.common.user_files import only_files
from rbcrules.documents.json_output.check import faults_data
from rbcrules.errors import RbcError
from rbcrules.workbench.answers import output
from rbcrules.workbench.api.commands import COMMANDS
from rbcrules.workbench.api.openapi import description
from rbcrules.workbench.bodies import json_body, validated


def api_routes() -> Blueprint:
    routes = Blueprint("api", __name__, url_prefix="/api")
    routes.add_url_rule("/openapi.json", "openapi", lambda: jsonify(description()))
    for name, command in COMMANDS.items():
        routes.add_url_rule(f"/{name}", name, partial(_answer, name), methods=[command.method])
    return routes


def _answer(name: str) -> Response | tuple[Response, int]:
    command = COMMANDS[name]
    schema = command.schema
    body = validated(json_body() if command.method == "POST" else _query(schema), schema)
    files = {file: text.encode() for file, text in body.get("proposals", {}).items()}
    try:
        with only_files(files):
            return output(command.run(body), body.get("format", command.formats[0]), name)
    except RbcError as error:
        if name != "check":
            raise
        return jsonify(faults_data(error.faults)), 400


def _query(schema: Json) -> Json:
    """The query's values in the types that the schema gives them, where they can be read so."""

    def typed(key: str, text: str) -> object:
        kind = schema["properties"].get(key, {}).get("type")
        if kind == "integer" and re.fullmatch(r"-?[0-9]{1,18}", text):
            return int(text)
        return {"true": True, "false": False}.get(text, text) if kind == "boolean" else text

    return {key: typed(key, text) for key, text in request.args.items()}
