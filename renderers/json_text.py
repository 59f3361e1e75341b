"""Writes data as JSON in ASCII, a result at a time, so that many need no more memory than one."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress

from rbcrules.common.envelope import HasJson, Json

# Past this many results, the text is too long for anyone to read, and is not indented.
MOST_INDENTED = 10
_NOT_ASCII = re.compile(rb"[\x80-\xff]+")


def json_chunks(data: Json, *, indent: bool = True) -> Iterator[bytes]:
    """Each of `data["results"]` may be given as the object whose `to_json` makes it."""
    if indent and len(data.get("results", ())) <= MOST_INDENTED:
        yield f"{json.dumps(data, indent=1, allow_nan=False, default=_as_json)}\n".encode("ascii")
        return
    for at, (key, value) in enumerate(data.items()):
        yield (b"," if at else b"{") + _compact(key) + b":"
        if key == "results":
            for count, result in enumerate(value):
                yield b"," if count else b"["
                yield _compact(result if isinstance(result, dict) else result.to_json())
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
        return text if text.isascii() else _NOT_ASCII.sub(_escaped, text)
    return json.dumps(data, allow_nan=False).encode("ascii")


def _escaped(found: re.Match[bytes]) -> bytes:
    return json.dumps(found[0].decode())[1:-1].encode("ascii")
