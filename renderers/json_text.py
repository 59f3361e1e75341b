"""Writes data as JSON in ASCII, a result at a time, so that many need no more memory than one."""

import json
import pickle
import re
from collections.abc import Iterator
from contextlib import suppress

from rbcrules.common.envelope import HasJson, Json

# Past this many results, the text is too long for anyone to read, and is not indented.
MOST_INDENTED = 10
# The code for a float, and an exponent of all ones. A chance match costs only time.
_NOT_FINITE = re.compile(rb"G[\x7f\xff][\xf0-\xff]")
_NOT_ASCII = re.compile(rb"[\x80-\xff]+")


def json_chunks(data: Json, *, indent: bool = True) -> Iterator[bytes]:
    """Each of `data["results"]` may be given as the object whose `to_json` makes it."""
    if indent and len(data.get("results", ())) <= MOST_INDENTED:
        yield f"{json.dumps(data, indent=1, allow_nan=False, default=_as_json)}\n".encode("ascii")
        return
    yield b"{"
    for at, (key, value) in enumerate(data.items()):
        yield b"," * bool(at) + _compact(key) + b":"
        if key == "results":
            yield b"["
            for count, result in enumerate(value):
                yield b"," * bool(count) + _compact(
                    result if isinstance(result, dict) else result.to_json()
                )
            yield b"]"
        else:
            yield _compact(value)
    yield b"}\n"


def _as_json(result: HasJson) -> Json:
    return result.to_json()


def _compact(data: object) -> bytes:
    import orjson

    # It is ten times as fast as json, but refuses half a surrogate pair and a vast whole number.
    with suppress(TypeError):
        text = orjson.dumps(data)
        # It also writes NaN and infinity as null, where json raises. A pickle shows them quickly.
        if b"null" not in text or not _NOT_FINITE.search(pickle.dumps(data)):
            return text if text.isascii() else _NOT_ASCII.sub(_escaped, text)
    return json.dumps(data, allow_nan=False, separators=(",", ":")).encode("ascii")


def _escaped(found: re.Match[bytes]) -> bytes:
    return json.dumps(found[0].decode())[1:-1].encode("ascii")
