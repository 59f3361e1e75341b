"""Reads a proposal from its TOML file. Shipped proposals and users' own have one format."""

import datetime
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from attrs import evolve

from rbcrules.errors import Advice, Fault, RuleError, suggest
from rbcrules.rules.model import history, limits, schema
from rbcrules.rules.model.frozen_map import FrozenMap
from rbcrules.rules.model.parts import Evidence
from rbcrules.rules.model.proposal import (
    ACTIONS,
    FORM_KEYS,
    MATERIALS,
    Carry,
    Edit,
    Option,
    Proposal,
    Split,
    folded,
    options_in,
)
from rbcrules.rules.model.question import Question, Rewording, read_question, read_rewording
from rbcrules.rules.model.schema import list_of, one_of, read_keys, text
from rbcrules.rules.model.sources import read_evidence
from rbcrules.rules.model.table_rows import table_rows
from rbcrules.rules.model.toml_text import Lines, parse_toml, read_text, single_brackets

FORMAT = 1
MOST_NESTING = 8
_REPEATED = ("event", "edit", "carry", "split", "wording", "question")
_proposal_id = schema.matching(r"[A-Za-z0-9][\w-]{0,59}( MOD)?", "an id of letters, digits and -")


def read_year(value: Any) -> int:
    if not 1990 <= schema.whole(value) <= 2200:
        raise schema.wrong(value, "a year such as 2026")
    return int(value)


def _date(value: Any) -> datetime.date:
    if type(value) is not datetime.date:
        raise schema.wrong(value, "a date without quotes, such as 2025-10-16")
    return value


def _notes_by_id(value: Any) -> FrozenMap[str]:
    table = schema.table(value)
    return FrozenMap(read_keys(table, dict.fromkeys(table, text)))


def _form(value: Any) -> FrozenMap[str]:
    """A date or number may be written with or without quotes."""
    bare = (int, datetime.date)
    table = {k: str(v) if type(v) in bare else v for k, v in schema.table(value).items()}
    return FrozenMap(read_keys(table, dict.fromkeys(FORM_KEYS, text)))


_RECORD: dict[str, schema.Reader] = {
    "id": _proposal_id,
    "title": text,
    "base": schema.matching(r"\d{4}(\.\d+\.\d+)?([+~@].+)?", 'a ruleset such as "2025"'),
    "year": read_year,
    "sponsor": text,
    "description": text,
    "form": _form,
    "materials": list_of(one_of(*MATERIALS)),
    "informational": list_of(one_of("instructions")),
    "caveats": list_of(text),
    "page": schema.page_id,
    "pages": list_of(schema.page_id),
    "applies_from": read_year,
    "applies_until": read_year,
    "builds_on": list_of(_proposal_id),
    "replaces": list_of(_proposal_id),
    "former_ids": list_of(_proposal_id),
    "became": _proposal_id,
    "touches": list_of(schema.identifier),
    "related": _notes_by_id,
    "also_for": list_of(read_year),
    "checklist": list_of(text),
    "why_not_modelled": text,
    "no_effect": schema.flag,
    "structural": schema.flag,
    "numbered": schema.flag,
    "illustrative": schema.flag,
    "option": schema.table,
    **dict.fromkeys(_REPEATED, list_of(schema.table)),
    "factors": schema.table,
}
EVENT_KEYS: dict[str, schema.Reader] = {
    "kind": one_of(*history.KINDS),
    "body": text,
    "date": _date,
    "month": schema.matching(r"(19|20)\d\d-(0[1-9]|1[0-2])", 'a month such as "2025-12"'),
    "comments_due": _date,
    "inferred_from": text,
    "of": text,
    "note": text,
}
_SPLIT: dict[str, schema.Reader] = {
    "total": schema.identifier,
    "into": list_of(schema.identifier),
    "from": schema.identifier,
}
_CARRY: dict[str, schema.Reader] = {
    "from": schema.identifier,
    "to": lambda value: "" if value == "" else schema.identifier(value),
}


def read_proposal(path: Path, name: str = "") -> Proposal:
    """Every fault in the file's form is raised at once. Its edits are tried only when applied."""
    return parse_proposal(read_text(path), name or str(path), str(path))


def parse_proposal(source: str, name: str, path: str = "") -> Proposal:
    return _Reader(Lines(source, name)).read(parse_toml(source, name), path)


def parse_record(source: str, name: str, path: str) -> Proposal:
    """A proposal without its edits, options and text. Edits are most of the work of reading."""
    document = parse_toml(source, name)
    record = {key: v for key, v in document.items() if key not in ("edit", "option", "factors")}
    return evolve(_Reader(Lines(source, name)).read(record, path), text="")


class _Reader:
    def __init__(self, lines: Lines) -> None:
        self.lines = lines
        self.faults: list[Fault] = []

    @contextmanager
    def at(self, table: str = "", index: int = 0, entry: str = "") -> Iterator[None]:
        """Gathers faults, turning the key that each names into a line of the file."""
        try:
            yield
        except RuleError as error:
            for fault in error.faults:
                place = self.lines.place(table, index, entry, *fault.place.split("."))
                self.faults.append(fault.within(place))
            if len(self.faults) >= limits.FAULTS:
                self.stop_if_faulty()

    def limit(self, count: int, most: int, what: str, table: str, index: int) -> None:
        if count > most:
            cause = f"a proposal has at most {most:,} {what}"
            raise RuleError(Fault(self.lines.place(table, index), cause, "Split it into several."))

    def stop_if_faulty(self) -> None:
        if self.faults:
            raise RuleError(*self.faults)

    def read(self, document: dict[str, Any], path: str) -> Proposal:
        with self.at():
            if not document:
                remedy = Advice("`rbcrules new` writes a starter.", "write-a-starter")
                raise RuleError(Fault("", "the file is empty", remedy))
            _check_format(document.pop("format", None))
        self.check_brackets(document)
        self.stop_if_faulty()
        with self.at():
            evidence = read_evidence(document, Evidence("", "assumed"))
            if "factors" in document:
                document = {**_named_after(self.lines.name), **document}
            record = read_keys(document, _RECORD, ("id", "title", "base"))
        self.stop_if_faulty()
        evidence = evidence._replace(citation=evidence.citation or f"Proposal {record['id']}")
        for table, name in (("event", "events"), ("carry", "carries"), ("split", "splits")):
            self.limit(len(record.get(table, ())), limits.RECORDS, name, table, limits.RECORDS)
        options = self.options(record.pop("option", {}))
        events = self.events(record.pop("event", ()), evidence)
        page = record.pop("page", "")
        edits = self.edits(record.pop("edit", ()), page, evidence, options)
        edits += self.factors(record.pop("factors", {}), evidence)
        carries = []
        for index, table in enumerate(record.pop("carry", ())):
            with self.at("carry", index):
                read = read_keys(table, _CARRY, ("from", "to"))
                carries.append(Carry(read["from"], read["to"]))
        splits = []
        for index, table in enumerate(record.pop("split", ())):
            with self.at("split", index):
                read = read_keys(table, _SPLIT, ("total", "into"))
                splits.append(Split(read["total"], read["into"], read.get("from", "")))
        record["questions"] = self.questions(record.pop("question", ()))
        record["rewordings"] = self.rewordings(record.pop("wording", ()), page)
        self.contradictions(record)
        self.stop_if_faulty()
        self.idle_options(options, edits)
        self.stop_if_faulty()
        record.setdefault("year", None)
        edited = (each.page for each in (*edits, *record["rewordings"]))
        record["pages"] = tuple(sorted({*record.get("pages", ()), *edited} - {""}))
        return Proposal(
            **record,
            evidence=evidence,
            options=FrozenMap(options),
            events=events,
            edits=edits,
            carries=tuple(carries),
            splits=tuple(splits),
            path=path,
            text=self.lines.text,
        )

    def questions(self, tables: tuple[Any, ...]) -> tuple[Question, ...]:
        found = []
        for index, table in enumerate(tables):
            with self.at("question", index):
                found.append(read_question(table))
        return tuple(found)

    def rewordings(self, tables: tuple[Any, ...], page: str) -> tuple[Rewording, ...]:
        found = []
        for index, table in enumerate(tables):
            with self.at("wording", index):
                read = read_rewording({"page": page, **table} if page else table)
                found.append(read._replace(place=self.lines.place("wording", index)))
        return tuple(found)

    def check_brackets(self, document: dict[str, Any]) -> None:
        for key in (key for key in _REPEATED if isinstance(document.get(key), dict)):
            self.faults.append(single_brackets(key, self.lines.place(key)))

    def contradictions(self, record: dict[str, Any]) -> None:
        named = {key: {*map(folded, record.get(key, ()))} for key in ("builds_on", "replaces")}
        found = [
            (key, "a proposal cannot name itself here", "Remove its own id.")
            for key, ids in named.items()
            if folded(record["id"]) in ids
        ]
        if named["builds_on"] & named["replaces"]:
            found.append(("replaces", "it also builds on what it replaces", "Keep one of the two."))
        if record.get("applies_until", 9999) < record.get("applies_from", 0):
            found.append(("applies_until", "it is before applies_from", "Check both years."))
        for key, cause, remedy in found:
            self.faults.append(Fault(key, cause, remedy).within(self.lines.place("", 0, key)))

    def idle_options(self, options: dict[str, Option], edits: tuple[Edit, ...]) -> None:
        """Setting such an option would quietly change nothing."""
        used = {name for edit in edits for name in (*edit.when, *options_in(edit.settings))}
        for name in options:
            if name not in used:
                remedy = f'Give an edit value = "${name}", or when = {{ {name} = "CHOICE" }}.'
                place = self.lines.place(f"option.{name}")
                self.faults.append(Fault(place, f"no edit uses the option {name}", remedy))

    def options(self, tables: dict[str, Any]) -> dict[str, Option]:
        options, choices = {}, 0
        choice = schema.matching(r"[A-Za-z0-9][\w.-]*", "a word such as total-reserves")
        for name, table in tables.items():
            with self.at(f"option.{name}"):
                value = choice if "choices" in schema.table(table) else schema.digits
                readers: dict[str, schema.Reader] = {
                    "caption": text,
                    "choices": list_of(choice),
                    "default": value,
                    "example": value,
                    "least": schema.number,
                    "most": schema.number,
                }
                option = options[schema.identifier(name)] = Option(**read_keys(table, readers))
                _check_option(option, has_choices="choices" in table)
                choices += len(option.choices)
            self.limit(choices, limits.CHOICES, "choices among its options", f"option.{name}", 0)
        return options

    def events(self, tables: tuple[Any, ...], evidence: Evidence) -> tuple[history.Event, ...]:
        events = []
        for index, table in enumerate(tables):
            with self.at("event", index):
                own = read_evidence(table, evidence)
                events.append(
                    history.Event(evidence=own, **read_keys(table, EVENT_KEYS, ("kind",)))
                )
        if len(events) == len(tables):
            for index, cause, remedy in history.impossibilities(events):
                place = self.lines.place("event", index)
                self.faults.append(Fault(place, f"this history is impossible: {cause}", remedy))
        return tuple(events)

    def edits(
        self, tables: tuple[Any, ...], page: str, evidence: Evidence, options: dict[str, Option]
    ) -> tuple[Edit, ...]:
        edits: list[Edit] = []
        added = Counter[str]()
        for index, table in enumerate(tables):
            entries: tuple[dict[str, Any], ...] = ()
            with self.at("edit", index):
                is_table = "rows" in table and "each" not in table
                each = {"each": table_rows(table) if is_table else table.pop("each", [{}])}
                table = {} if is_table else table
                entries = read_keys(each, {"each": list_of(schema.table)})["each"]
                if not entries:
                    raise RuleError(Fault("each", "the list is empty", "Fill it, or remove it."))
            self.limit(len(edits) + len(entries), limits.EDITS, "edits", "edit", index)
            ids = [str(entry.get("id", entry.get("shows", ""))) for entry in entries]
            places = self.lines.entries("edit", index, [id_ or "\0" for id_ in ids])
            for entry, id_, place in zip(entries, ids, places, strict=True):
                with self.at("edit", index, id_):
                    edit = _edit({**table, **entry}, page, evidence, options, place)
                    source = "" if entry else self.lines.source("edit", index)
                    edits.append(edit._replace(source=source))
                    added[edit.kind] += edit.action == "add"
            for kind, most in limits.ADDED.items():
                self.limit(added[kind], most, f"new {kind}s", "edit", index)
        return tuple(edits)

    def factors(self, pages: dict[str, Any], evidence: Evidence) -> tuple[Edit, ...]:
        """An edit for each `factors.PAGE.ID = VALUE`."""
        edits: list[Edit] = []
        for page, values in pages.items():
            count = len(values) if isinstance(values, dict) else 0
            self.limit(len(edits) + count, limits.EDITS, "edits", "", 0)
            with self.at("", 0, f"factors.{page}"):
                if not isinstance(values, dict):
                    remedy = f"Put its page first, as in factors.LR008.{page} = {values}."
                    raise RuleError(Fault(page, "the factor's page is not given", remedy))
                for id_, value in read_keys(values, dict.fromkeys(values, schema.digits)).items():
                    table = {"change": "factor", "page": page, "id": id_, "value": value}
                    edits.append(_edit(table, "", evidence, {}, self.lines.place("", 0, id_)))
        return tuple(edits)


def _named_after(file: str) -> dict[str, str]:
    """The id and title of a proposal that only sets factors, where it gives none."""
    stem = Path(file).stem
    id_ = re.sub(r"[^A-Za-z0-9]+", "-", stem).strip("-")[:60] or "factors"
    return {"id": id_, "title": f"Factors set in {Path(file).name}"}


def _check_option(option: Option, *, has_choices: bool) -> None:
    distinct = {choice.casefold() for choice in option.choices}
    if has_choices and not 0 < len(distinct) == len(option.choices):
        raise RuleError(Fault("choices", "they are empty or repeat", "List each choice once."))
    if option.least is not None and option.most is not None and option.least > option.most:
        raise RuleError(Fault("least", "it is more than `most`", "Check both limits."))
    for key, value in (("default", option.default), ("example", option.example)):
        if value is not None and option.accept(value) is None:
            raise RuleError(Fault(key, f"{value} is not allowed", f"Give {option.allowed}."))
        if has_choices and value is not None and value not in option.choices:
            raise RuleError(Fault(key, f"{value} is spelt differently in `choices`", "Match it."))


def _check_format(stated: Any) -> None:
    if type(stated) is int and stated > FORMAT:
        cause = f"format {stated} is newer than this release reads ({FORMAT})"
        raise RuleError(Fault("format", cause, "Upgrade rbcrules."))
    if stated == str(FORMAT):
        raise RuleError(Fault("format", "the number is in quotes", f"Write format = {FORMAT}."))
    if type(stated) is not int or stated != FORMAT:
        cause = "the file does not give a known format version"
        remedy = f"Begin it with: format = {FORMAT}. (A company's figures "
        remedy += Advice("go to `rbcrules calc`.)", "a-company")
        raise RuleError(Fault("format", cause, remedy))


def _edit(
    table: dict[str, Any], page: str, evidence: Evidence, options: dict[str, Option], place: str
) -> Edit:
    actions = [action for action in ACTIONS if action in table]
    if len(actions) != 1:
        remedy = f'Give one of {", ".join(ACTIONS)}, as in change = "factor".'
        raise RuleError(Fault("", "an edit does exactly one thing", remedy))
    action = actions[0]
    kinds = ("line", "column") if action == "renumber" else tuple(schema.KEYS)
    if (kind := table.pop(action)) not in kinds:
        read_keys({action: kind}, {action: one_of(*kinds)})
    if "shows" in table:
        table.setdefault("id", table["shows"])
    target: dict[str, Any] = {key: table.pop(key) for key in ("id", "page") if key in table}
    read = read_keys(target, {"id": schema.ID_READERS[kind], "page": schema.page_id}, ("id",))
    page = read["id"] if kind == "page" else read.get("page", page)
    if not page:
        remedy = 'Add page = "LR025" to the edit, or at the top of the file for all of them.'
        raise RuleError(Fault("page", "the edit does not say which page it is on", remedy))
    when = _when(table.pop("when"), options) if "when" in table else FrozenMap()
    evidence = read_evidence(table, evidence)
    frozen = _frozen(table, 0)
    if unknown := [name for name in options_in(frozen) if name not in options]:
        remedy = suggest(unknown[0], options, f"Define it under [option.{unknown[0]}].")
        raise RuleError(Fault("", f"there is no option {unknown[0]}", remedy))
    return Edit(action, kind, page, read["id"], frozen, when, evidence, place)


def _when(value: Any, options: dict[str, Option]) -> FrozenMap[tuple[str, ...]]:
    when = {}
    for name, wanted in read_keys({"when": value}, {"when": schema.table})["when"].items():
        if name not in options or not options[name].choices:
            remedy = suggest(name, options, f"Define [option.{name}] with its choices.")
            raise RuleError(Fault("when", f"{name} is not an option with choices", remedy))
        when[name] = tuple(map(str, wanted if isinstance(wanted, list) else [wanted]))
        if not when[name]:
            raise RuleError(Fault("when", "no choice is listed", f"Give {options[name].allowed}."))
        if strays := [choice for choice in when[name] if choice not in options[name].choices]:
            cause = f"{strays[0]} is not a choice of {name}"
            raise RuleError(Fault("when", cause, f"Give {options[name].allowed}."))
    return FrozenMap(when)


def _frozen(value: Any, depth: int) -> Any:
    if depth > MOST_NESTING:
        raise RuleError(Fault("", "the edit's tables are nested too deep", "Check its brackets."))
    if isinstance(value, dict):
        return FrozenMap({key: _frozen(item, depth + 1) for key, item in value.items()})
    return tuple(_frozen(item, depth + 1) for item in value) if isinstance(value, list) else value


def is_proposal_path(name: str) -> bool:
    return bool(re.search(r"\.toml\s*$", name, re.IGNORECASE))
