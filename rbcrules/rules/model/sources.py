"""The documents that rules cite, by the short keys that rule files use."""

from fnmatch import fnmatchcase
from typing import Any, NamedTuple

import tomli

from rbcrules.life import LIFE
from rbcrules.rules.model import schema
from rbcrules.rules.model.parts import GRADES, Evidence

_LISTED = tomli.loads((LIFE / "sources.toml").read_text(encoding="utf-8"))
SOURCES: dict[str, str] = {key: source["citation"] for key, source in _LISTED.items()}
_BY_CITATION = {source["citation"]: source for source in _LISTED.values()}
ADDRESSES = frozenset(source["address"] for source in _LISTED.values() if "address" in source)
_grade = schema.one_of(*GRADES)


class Citation(NamedTuple):
    """Evidence as it is shown, with the place in the document and its address where known."""

    citation: str
    grade: str
    place: str | None
    address: str | None

    @property
    def title(self) -> str:
        """The document, and then the place in it."""
        return f"{self.citation}, {self.place}" if self.place else self.citation

    @property
    def in_words(self) -> str:
        return f"{self.title} ({self.grade})"


def citation_of(evidence: Evidence, *subjects: str) -> Citation:
    """Where to find the evidence for a part, page or proposal. Give their ids, narrowest first."""
    source = _BY_CITATION.get(evidence.citation, {})
    places = source.get("places", {}).items()
    found = (place for id_ in subjects for pattern, place in places if fnmatchcase(id_, pattern))
    return Citation(*evidence, next(found, source.get("place")), source.get("address"))


def read_evidence(table: dict[str, Any], default: Evidence) -> Evidence:
    """Takes `cite` and `grade` out of a table. `cite` is a source's key, or a citation."""
    if "cite" not in table and "grade" not in table:
        return default
    stated: dict[str, Any] = {key: table.pop(key) for key in ("cite", "grade") if key in table}
    read = schema.read_keys(stated, {"cite": schema.text, "grade": _grade})
    cite = read.get("cite", default.citation)
    return Evidence(SOURCES.get(cite, cite), read.get("grade", default.grade))
