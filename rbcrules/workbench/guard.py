"""Lets in only the user who started this run, and only from the workbench's own pages."""

from hmac import compare_digest

from flask import Flask, redirect, request
from werkzeug import Response

from rbcrules.errors import Fault
from rbcrules.workbench.answers import RequestError

LOOPBACK = "127.0.0.1"
_POLICY = (
    *("default-src 'none'", "script-src 'self'", "style-src 'self'", "img-src 'self'"),
    *("connect-src 'self'", "base-uri 'none'", "form-action 'none'", "frame-ancestors 'none'"),
)
HEADERS = {
    "Content-Security-Policy": "; ".join(_POLICY),
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}
_ONWARD = (
    '<!DOCTYPE html><html lang="en"><meta http-equiv="refresh" content="0; url=/">'
    '<title>rbcrules</title><a href="/">Open the workbench</a></html>'
)
_OPEN_IT = "Open the address that `rbcrules serve` printed."


def guard(app: Flask, port: int, token: str) -> None:
    """Checks each request before any route sees it, and puts `HEADERS` on each answer."""
    # A browser leaves out port 80, and shares a host's cookies among all its ports.
    hosts = {f"{LOOPBACK}:{port}", *([LOOPBACK] if port == 80 else [])}
    origins, cookie = {f"http://{host}" for host in hosts}, f"rbcrules-{port}"

    def is_token(given: str | None) -> bool:
        return compare_digest((given or "").encode(errors="replace"), token.encode())

    @app.before_request
    def admit() -> Response | None:
        if request.headers.get("Host") not in hosts:
            cause = f"the workbench answers only as {LOOPBACK}:{port}"
            raise RequestError(403, Fault("Host", cause, _OPEN_IT))
        if request.headers.get("Origin") not in {None, *origins}:
            raise RequestError(403, Fault("Origin", "another site sent this request", _OPEN_IT))
        if (request.method, request.path) == ("GET", "/") and is_token(request.args.get("token")):
            # A redirect would count as the other site's request too, and go without the cookie.
            is_linked = request.headers.get("Sec-Fetch-Site") == "cross-site"
            answer = Response(_ONWARD, mimetype="text/html") if is_linked else redirect("/", 303)
            answer.set_cookie(cookie, token, httponly=True, samesite="Strict")
            return answer
        scheme, _, bearer = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() == "bearer":
            is_known = is_token(bearer.strip())
        else:
            is_known = is_token(request.cookies.get(cookie))
        if not is_known:
            remedy = f"{_OPEN_IT} A program sends its token as `Authorization: Bearer TOKEN`."
            raise RequestError(401, Fault("", "The request lacks the token of this run", remedy))
        return None

    @app.after_request
    def protect(answer: Response) -> Response:
        answer.headers.update(HEADERS)
        if answer.status_code == 401:
            answer.headers["WWW-Authenticate"] = "Bearer"
        return answer
