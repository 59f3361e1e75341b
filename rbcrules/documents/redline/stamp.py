"""What a redline was made from, so that an edited copy can be held against a fresh one.

The proposal itself is left out, as its comments may be private.
"""

import json
from collections.abc import Mapping
from typing import Any

from rbcrules.common.regex import regex
from rbcrules.documents.official.record import Official
from rbcrules.rules.model.identity import hash_of
from rbcrules.rules.model.proposal import Proposal
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.rules.model.toml_text import parse_toml

PREFIX = "rbcrules."
_REFERENCE = regex(r"\bRef\. ([0-9a-f]{8})-([0-9a-f]{8})\b")


def proposal_hash(proposal: Proposal) -> str:
    """Identifies what a file says, whatever its comments, layout and open questions."""
    stated = parse_toml(proposal.text, proposal.id)
    stated.pop("question", None)
    return hash_of(json.dumps(stated, sort_keys=True, default=str))[:8]


def rules_hash(old: Ruleset, new: Ruleset, official: Official | None) -> str:
    return hash_of([old.digest, new.digest, official and official.digest])[:8]


def stamp(
    old: Ruleset, new: Ruleset, official: Official | None, flags: Mapping[str, Any]
) -> tuple[tuple[str, str], ...]:
    """The properties of a redline, and last its short reference. The proposal is the last layered.

    Each is short, as Word cuts a property at 255 characters.
    """
    steps = [step for step in new.steps if step.layered]
    proposal = steps[-1].proposal if steps else next(reversed(new.unmodelled), None)
    undecided = flags.get("undecided", ())
    chosen = {k: v for step in steps[-1:] for k, v in step.chosen.items() if k not in undecided}
    stated = {
        "proposal": proposal and proposal.id,
        "options": chosen,
        "version": old.year_version,
        # A path is the user's own business.
        "against": "" if ".toml" in old.spec.casefold() else old.spec,
        "official": bool(official),
        **flags,
    }
    held = [(PREFIX + key, json.dumps(value)) for key, value in stated.items() if value]
    hashes = proposal_hash(proposal) if proposal else "0" * 8, rules_hash(old, new, official)
    return (*held, (f"{PREFIX}reference", "Ref. {}-{}".format(*hashes)))


def read_stamp(properties: Mapping[str, str], footer: str) -> dict[str, Any]:
    """What `stamp` stated, with `hashes` for the two. Only those are left once properties go."""
    found: dict[str, Any] = {}
    for name, value in properties.items():
        if name.startswith(PREFIX) and len(value) <= 255:
            try:
                found[name.removeprefix(PREFIX)] = json.loads(value)
            except (ValueError, RecursionError):
                continue
    own = _REFERENCE.search(properties.get(f"{PREFIX}reference", ""))
    if match := own or _REFERENCE.search(footer):
        return {**(found if own else {}), "hashes": match.groups(), "has_flags": bool(own)}
    return {}
