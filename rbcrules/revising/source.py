"""The proposal file that a new version starts from."""

from pathlib import Path

from rbcrules.catalog import shipped
from rbcrules.catalog.selection import base_of
from rbcrules.catalog.spec import parse_spec
from rbcrules.common.user_files import open_file
from rbcrules.errors import Fault, SelectionError
from rbcrules.rules.authoring.appending import with_keys, without_tables
from rbcrules.rules.authoring.starter import seen_from
from rbcrules.rules.model.proposal import Proposal
from rbcrules.rules.model.toml_text import parse_toml

_THE_SPONSORS = ("numbered", "sponsor", "form", "former_ids", "became")


def proposal_named(name: str) -> tuple[Proposal, str, str]:
    """The proposal in a name such as `mine.toml@cap=0.5`, its name alone, and its options."""
    (_, term), *rest = parse_spec(f"+{name.strip().removeprefix('+')}").terms
    if any(operator != "@" for operator, _ in rest):
        raise SelectionError(Fault(name, "only one proposal can be revised", "Name its file."))
    return shipped.find_proposal(term), term, "".join(f"@{option}" for _, option in rest)


def starting_text(proposal: Proposal, target: Path) -> str:
    """Its text, fit to be saved as `target`.

    A shipped proposal becomes a version that stands in for it, without its sponsor or history.
    """
    text = proposal.text
    stated = parse_toml(text, proposal.id)
    # A file that only sets factors may take these from its name, which is about to change.
    if implied := {key: getattr(proposal, key) for key in ("id", "title") if key not in stated}:
        text = with_keys(text, **implied)
    if shipped.is_shipped(proposal):
        text = without_tables(text, "event", range(len(proposal.events)))
        keys = {"id": f"{proposal.id}-MOD", "title": f"{proposal.title} (modified)"}
        text = with_keys(text, **keys, **dict.fromkeys(_THE_SPONSORS))
    if Path(proposal.path).parent.absolute() != target.parent.absolute():
        base = seen_from(target.parent, base_of(proposal))
        text = text if base == proposal.base else with_keys(text, base=base)
    return text


def as_saved(text: str, name: str) -> str:
    """The text with the line ends that the proposal's own file has."""
    proposal = proposal_named(name)[0]
    if shipped.is_shipped(proposal):
        return text
    with open_file(Path(proposal.path)) as file:
        return text.replace("\n", "\r\n") if b"\r" in file.read(4096) else text
