"""The file of a workspace that holds what was recorded of one proposal, an entry an event."""

from collections.abc import Mapping
from pathlib import PurePath
from typing import Any, NamedTuple

from rbcrules.catalog.merging import refuse_unclear_vote
from rbcrules.common.decoding import with_plain_spaces
from rbcrules.errors import Fault, RuleError
from rbcrules.rules.model import schema
from rbcrules.rules.model.frozen_map import FrozenMap
from rbcrules.rules.model.history import Event
from rbcrules.rules.model.parts import Evidence
from rbcrules.rules.model.toml_text import Lines, parse_toml
from rbcrules.rules.patching.proposal_file import EVENT_KEYS, read_year

FORMAT = 1
EVENTS = "events"
PROPOSALS = "proposals"


class Entry(NamedTuple):
    """An event, with what came with it: a `year` to aim at, a `version` of the text, `options`.

    Entries are numbered by their place in the file, so a withdrawn one stays there.
    """

    event: Event
    year: int | None = None
    version: int = 0
    options: FrozenMap[str] = FrozenMap()
    withdrawn: bool = False

    @property
    def content(self) -> tuple[object, ...]:
        """All that it says, apart from its number."""
        return (self.event._replace(entry=0, evidence=Evidence("", "")), *self[1:])


def events_file(id_: str) -> str:
    return f"{EVENTS}/{id_}.toml"


def version_file(id_: str, version: int) -> str:
    return f"{PROPOSALS}/{id_}/v{version}.toml"


def _options(value: Any) -> FrozenMap[str]:
    table = schema.table(value)
    return FrozenMap(schema.read_keys(table, dict.fromkeys(table, schema.text)))


_FILE: dict[str, schema.Reader] = {
    "format": schema.whole,
    "id": schema.text,
    "event": schema.list_of(schema.table),
}
_ENTRY: dict[str, schema.Reader] = {
    **EVENT_KEYS,
    "for": read_year,
    "version": schema.whole,
    "options": _options,
    "withdrawn": schema.flag,
}


def read_entry(table: dict[str, Any], number: int) -> Entry:
    """The entry that a table of the file states. A fault's place is its key."""
    read = schema.read_keys(table, _ENTRY, ("kind", "body", "date"))
    beside = {key: read.pop(key) for key in ("version", "options", "withdrawn") if key in read}
    year = read.pop("for", None)
    evidence = Evidence(f"Recorded in the workspace, entry {number}", "secondary")
    event = Event(evidence=evidence, recorded=True, entry=number, **read)
    refuse_unclear_vote(event)
    return Entry(event, year, **beside)


def read_entries(text: str, path: str) -> tuple[Entry, ...]:
    """Every entry of a file. A fault names the file and its line."""
    document, where = parse_toml(with_plain_spaces(text), path), ("", 0)
    try:
        if type(stated := document.get("format")) is int and stated > FORMAT:
            cause = f"format {stated} is newer than this release reads ({FORMAT})"
            raise RuleError(Fault("format", cause, "Upgrade rbcrules."))
        read = schema.read_keys(document, _FILE, ("format", "id"))
        if read["id"] != PurePath(path).stem:
            remedy = f"Move its entries to {read['id']}.toml, and delete this file."
            raise RuleError(Fault("id", "the id is not the file's name", remedy))
        entries = []
        for index, table in enumerate(read.get("event", ())):
            where = "event", index
            entries.append(read_entry(table, index + 1))
    except RuleError as error:
        lines = Lines(text, path)
        raise RuleError(*(f.within(lines.place(*where, f.place)) for f in error.faults)) from None
    return tuple(entries)


def place_of(text: str, path: str, number: int) -> str:
    """The file and line of an entry."""
    return Lines(text, path).place("event", number - 1)


def edited(text: str | None, id_: str, add: Mapping[str, Any], withdraw: int | None) -> str:
    """A file's text with an entry added, one withdrawn, or both. Comments stay."""
    import tomlkit

    text = with_plain_spaces(text) if text else pairs_text({"format": FORMAT, "id": id_})
    if withdraw:
        document: Any = tomlkit.parse(text)
        document["event"][withdraw - 1]["withdrawn"] = True
        text = tomlkit.dumps(document)
    if not add:
        return text
    options = {f"options.{name}": value for name, value in add.get("options", {}).items()}
    pairs = {key: value for key, value in add.items() if key != "options"} | options
    return f"{text.rstrip()}\n\n[[event]]\n{pairs_text(pairs)}"


def pairs_text(pairs: Mapping[str, Any]) -> str:
    """A line of TOML for each key and value."""
    import tomlkit

    return "".join(f"{key} = {tomlkit.item(value).as_string()}\n" for key, value in pairs.items())
