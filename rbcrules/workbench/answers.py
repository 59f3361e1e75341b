"""The forms of an answer: a command's output in some format, or faults."""

import re
from collections.abc import Iterable

from flask import Response

from rbcrules.commands.shared.formats import SUFFIXES, Makers, chunks_of
from rbcrules.common.envelope import Json, envelope
from rbcrules.errors import Fault, OutputError, RbcError

_OFFICE = "application/vnd.openxmlformats-officedocument"
MEDIA_TYPES = {
    "json": "application/json",
    "text": "text/plain",
    "markdown": "text/markdown",
    "html": "text/html",
    "csv": "text/csv",
    "ics": "text/calendar",
    "toml": "application/toml",
    "svg": "image/svg+xml",
    "pdf": "application/pdf",
    "zip": "application/zip",
    "docx": f"{_OFFICE}.wordprocessingml.document",
    "xlsx": f"{_OFFICE}.spreadsheetml.sheet",
}


class RequestError(RbcError):
    """A request that is refused with a `status` other than 400."""

    def __init__(self, status: int, *faults: Fault) -> None:
        super().__init__(*faults)
        self.status = status


def faults_json(faults: Iterable[Fault]) -> Json:
    return envelope(faults=[fault._asdict() for fault in faults])


def output(makers: Makers, format: str, name: str) -> Response:
    """The output in that format, as a file called `name` with the format's extension."""
    if format not in makers:
        remedy = f"Choose one of {', '.join(makers)}."
        raise OutputError(Fault("format", f"this cannot be written as {format}", remedy))
    data = b"".join(chunks_of(makers[format](), format, indent=False))
    answer = Response(data, mimetype=MEDIA_TYPES[format])
    stem = "-".join(re.findall(r"[A-Za-z0-9]+", name))[:80] or "rbcrules"
    manner = "inline" if format == "json" else "attachment"
    file = f"{stem}.{SUFFIXES.get(format, format)}"
    answer.headers["Content-Disposition"] = f'{manner}; filename="{file}"'
    return answer
