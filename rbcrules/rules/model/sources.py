"""The documents that rules cite, by the short keys that rule files use."""

from typing import Any

import tomli

from rbcrules.life import LIFE
from rbcrules.rules.model import schema
from rbcrules.rules.model.parts import GRADES, Evidence

_LISTED = tomli.loads((LIFE / "sources.toml").read_text(encoding="utf-8"))
SOURCES: dict[str, str] = {key: source["citation"] for key, source in _LISTED.items()}
# By citation, the public address of each document for which we know one.
ADDRESSES: dict[str, str] = {
    s["citation"]: s["address"] for s in _LISTED.values() if "address" in s
}
_grade = schema.one_of(*GRADES)


def read_evidence(table: dict[str, Any], default: Evidence) -> Evidence:
    """Takes `cite` and `grade` out of a table. `cite` is a source's key, or a citation."""
    if "cite" not in table and "grade" not in table:
        return default
    stated: dict[str, Any] = {key: table.pop(key) for key in ("cite", "grade") if key in table}
    read = schema.read_keys(stated, {"cite": schema.text, "grade": _grade})
    cite = read.get("cite", default.citation)
    return Evidence(SOURCES.get(cite, cite), read.get("grade", default.grade))
