"""Holds each year's rules against the record of its released versions."""

import semver

from rbcrules.rules.model.fingerprint import calculation_digest
from rbcrules.rules.model.ruleset import Ruleset

Release = dict[str, str]


def release_due(rules: Ruleset, last: Release | None) -> Release:
    """The record's entry for these rules, which is `last` itself if they have not changed.

    The minor goes up if a result can move, and the patch if only words do.
    """
    content = {"calculation": calculation_digest(rules), "digest": rules.digest}
    return {"version": version_after(last, content, rules.year), **content}


def version_after(last: Release | None, content: Release, year: int) -> str:
    if last is None:
        return str(semver.Version(year))
    version = semver.Version.parse(last["version"])
    if content["calculation"] != last["calculation"]:
        return str(version.bump_minor())
    return str(version.bump_patch() if content["digest"] != last["digest"] else version)
