"""A ruleset's version and digests."""

import re
from functools import lru_cache
from typing import Any

from rbcrules.rules.model.frozen_map import FrozenMap
from rbcrules.rules.model.ruleset import PART_KINDS, Page, Ruleset

# The first digests name these kinds even on a page that has none. Any later kind is left out there.
_ALWAYS_HASHED = (
    *("column", "factor", "tiers", "matrix", "function", "field"),
    *("cell", "line", "footnote", "paragraph", "check", "reading"),
)
_NOTHING: FrozenMap[str] = FrozenMap()
# semver allows a version 255 characters. A longer list of proposals ends in its hash.
_LONGEST_BUILD = 240


def version(rules: Ruleset) -> str:
    build = [f"without-{name}" for name in rules.without]
    for step in rules.steps:
        if step.layered or step.chosen or step.proposal.is_local:
            build += [step.id, *(f"{name}-{value}" for name, value in step.chosen.items())]
    return _with_build(rules.year_version, *build) if build else rules.year_version


@lru_cache(maxsize=64)
def _with_build(release: str, *build: str) -> str:
    import semver

    # A local year's version has build metadata already.
    release, _, local = release.partition("+")
    build = (*filter(None, local.split(".")), *build)
    metadata = ".".join(re.sub(r"[^0-9A-Za-z-]", "-", part) for part in build)
    if len(metadata) > _LONGEST_BUILD:
        metadata = f"{metadata[: _LONGEST_BUILD - 17].rstrip('.')}.{hash_of(build)}"
    return str(semver.Version.parse(release).replace(build=metadata))


def hash_of(content: Any) -> str:
    import hashlib
    import json

    text = json.dumps(content, sort_keys=True, default=dict)
    return hashlib.sha256(text.encode("ascii")).hexdigest()[:16]


@lru_cache(maxsize=64)
def digest(rules: Ruleset) -> str:
    return hash_of([_page_digest(page) for page in rules.pages.values()])


@lru_cache(maxsize=256)
def _page_digest(page: Page) -> str:
    content = {kind: _stated(page, kind) for kind in PART_KINDS}
    content = {kind: held for kind, held in content.items() if held or kind in _ALWAYS_HASHED}
    return hash_of([page.id, page.title, page.evidence, list(page.paragraphs), content])


def _stated(page: Page, kind: str) -> dict[str, Any]:
    """Only what departs from the defaults, so that a new attribute leaves old digests alone."""
    return {
        name: {
            key: value
            for key, value in zip(part._fields, part, strict=True)
            if key != "position" and value != part._field_defaults.get(key, _NOTHING)
        }
        for name, part in page.parts_of(kind).items()
        if (kind, name) not in page.undigested
    }
