"""The outermost object of all JSON output, which every front end shares."""

from collections.abc import Iterable
from typing import Any, Protocol

SCHEMA = 1
Json = dict[str, Any]


class HasJson(Protocol):
    def to_json(self) -> Json: ...


def envelope(**content: Any) -> Json:
    """The content, after the version of the schema."""
    return {"schema": SCHEMA, **content}


def results_envelope(results: Iterable[HasJson]) -> Json:
    """The output of a command that gives one entry for each company."""
    return envelope(results=[result.to_json() for result in results])
