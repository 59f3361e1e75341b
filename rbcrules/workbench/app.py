"""The Flask application: the guard, the routes, and what is said when a request fails."""

import sys
import traceback
from collections.abc import Iterable

from flask import Flask, Response, jsonify, request
from werkzeug.exceptions import HTTPException, MethodNotAllowed

from rbcrules.catalog import shipped
from rbcrules.errors import Fault, RbcError
from rbcrules.workbench.answers import RequestError, faults_json
from rbcrules.workbench.bodies import MOST_BYTES, TOO_LARGE
from rbcrules.workbench.guard import guard
from rbcrules.workbench.pages import page_routes
from rbcrules.workbench.remedies import for_the_screen, over_http
from rbcrules.workbench.routes import api_routes
from rbcrules.workbench.templating import render


def create_app(port: int, token: str) -> Flask:
    """An application that answers as 127.0.0.1 on that port, to those who have the token."""
    app = Flask(__name__, static_folder=None)
    app.config.update(MAX_CONTENT_LENGTH=MOST_BYTES, PROVIDE_AUTOMATIC_OPTIONS=False)
    app.url_map.merge_slashes = False
    guard(app, port, token)
    app.before_request(shipped.refresh)
    app.register_blueprint(api_routes())
    app.register_blueprint(page_routes())
    app.register_error_handler(RbcError, _bad_input)
    app.register_error_handler(HTTPException, _bad_request)
    app.register_error_handler(Exception, _our_fault)
    return app


def _refusal(status: int, faults: Iterable[Fault]) -> Response:
    """JSON, unless a person has put the address in a browser."""
    if request.headers.get("Sec-Fetch-Dest") == "document":
        return Response(render("refused", faults=list(faults)), status)
    answer = jsonify(faults_json(faults))
    answer.status_code = status
    return answer


def _bad_input(error: RbcError) -> Response:
    faults = map(for_the_screen if request.blueprint == "pages" else over_http, error.faults)
    return _refusal(error.status if isinstance(error, RequestError) else 400, faults)


def _bad_request(error: HTTPException) -> Response:
    fault = Fault("request", error.name, "/api/openapi.json lists the routes and their methods.")
    answer = _refusal(error.code or 400, [TOO_LARGE if error.code == 413 else fault])
    if isinstance(error, MethodNotAllowed):
        answer.headers["Allow"] = ", ".join(sorted(error.valid_methods or ()))
    return answer


def _our_fault(error: Exception) -> Response:
    """Prints where it happened, and not the message, which could hold a company's figures."""
    frame = traceback.extract_tb(error.__traceback__)[-1]
    print(f"{type(error).__name__} at {frame.filename}, line {frame.lineno}", file=sys.stderr)
    remedy = "Nothing is lost. Please report it, with the line that `rbcrules serve` has printed."
    return _refusal(500, [Fault("", "rbcrules has a fault of its own here", remedy)])
