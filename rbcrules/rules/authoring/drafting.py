"""Keeps a proposal file in step with pages that are changed on the blank.

Whatever the file held stays as it was typed. Beneath it go the edits that lead from there to the
changed pages. They are written afresh each time, so a change that is taken back leaves no trace.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from difflib import SequenceMatcher
from typing import Any, NamedTuple

from attrs import evolve

from rbcrules.catalog.selection import written_for
from rbcrules.catalog.shipped import find_proposal
from rbcrules.errors import Fault, RbcError, RuleError
from rbcrules.rules.authoring.appending import Table, edit_tables, with_factors, with_tables
from rbcrules.rules.authoring.starter_edits import band_table, opening, remark
from rbcrules.rules.model.frozen_map import FrozenMap
from rbcrules.rules.model.proposal import Proposal, options_in
from rbcrules.rules.model.question import Setting
from rbcrules.rules.model.ruleset import Page, Ruleset, Step, option_terms
from rbcrules.rules.model.schema import KEYS
from rbcrules.rules.patching.editing import patch
from rbcrules.rules.patching.proposal_file import parse_proposal

_LEAD = remark("Edits made on the blank, in the workbench.")
_KINDS = ("column", "factor", "tiers", "cell", "line", "footnote", "paragraph", "check")
_WORDS = ("text", "caption", "source", "heading", "message")


class Opened(NamedTuple):
    """A proposal file, the `base` rules that it was written against, and the `rules` it makes."""

    name: str
    proposal: Proposal
    base: Ruleset
    rules: Ruleset

    @property
    def spec(self) -> str:
        """Its name, with an example for any option that it leaves open."""
        return self.name + option_terms(self.proposal.examples)


def opened(name: str) -> Opened:
    proposal = find_proposal(name)
    return Opened(name, proposal, *written_for(name + option_terms(proposal.examples)))


def with_page(file: Opened, page: Page) -> str:
    """The text of the file, with this page in place of the one that it now makes.

    Raises `RuleError` if the rules would not be sound.
    """
    wanted = evolve(file.rules, pages=FrozenMap({**file.rules.pages, page.id: page}))
    if not (changes := [*_differences(file.rules, wanted)]):
        return file.proposal.text
    _refuse_optional(file.proposal, changes)
    kept, start = _parted(file)
    values = [Setting("factor", page.id, f.id, "value", f.value) for f in page.factors.values()]
    if (restated := with_factors(kept, values)[0]) != kept:
        kept, start = restated, _made_by(restated, file)
    text = with_tables(kept, _LEAD, "edit", _edits(start, wanted))
    if any(_differences(_made_by(text, file), wanted)):
        cause = "this change cannot be written beside the file's own edits"
        raise RuleError(Fault("", cause, "Make it in the file's text."))
    return text


def with_table(text: str, name: str, table: Table) -> str:
    """The file with a `[[name]]` table added, above the edits made on the blank."""
    kept, lead, edits = text.rpartition(_LEAD) if _LEAD in text else (text, "", "")
    return with_tables(kept, "", name, [table]) + (lead and f"\n{lead}{edits}")


def _parted(file: Opened) -> tuple[str, Ruleset]:
    """The text to keep, and the rules that it makes. Edits of ours that were retyped are kept."""
    text = file.proposal.text
    if _LEAD in text:
        with suppress(RbcError):
            kept = text.rpartition(_LEAD)[0].rstrip("\n") + "\n"
            start = _made_by(kept, file)
            if with_tables(kept, _LEAD, "edit", _edits(start, file.rules)) == text:
                return kept, start
    return text, file.rules


def _made_by(text: str, file: Opened) -> Ruleset:
    proposal = parse_proposal(text, file.name, file.name)
    return proposal.apply(file.base, **proposal.examples)


def _refuse_optional(proposal: Proposal, changes: Sequence[Table]) -> None:
    """An edit on top of one that an option decides would hold for one of its values alone."""
    changed = {(table["page"], table["id"]) for table in changes}
    for edit in (edit for edit in proposal.edits if (edit.page, edit.id) in changed):
        if name := next(iter([*edit.when, *options_in(edit.settings)]), ""):
            cause = f"this is set by the option “{proposal.options[name].caption or name}”"
            raise RuleError(Fault("", cause, "Change the option instead."))


def _edits(old: Ruleset, new: Ruleset) -> list[Table]:
    """The edits that turn one ruleset into the other.

    Removing or adding a line does more than it says, so each stage starts from what the last made.
    """
    edits: list[Table] = []
    for stage in (_lines_removed, _differences, _differences):
        if tables := list(stage(old, new)):
            head = f'format = 1\nid = "stage"\ntitle = "Stage"\nbase = "{old.year}"\n'
            proposal = parse_proposal(with_tables(head, "", "edit", tables), "")
            old = evolve(old, pages=patch(old.pages, Step(proposal, proposal.settle({}), True)))
            edits += tables
    return edits


def _pairs(old: Ruleset, new: Ruleset) -> Iterator[tuple[Page, Page]]:
    return ((old.pages[id_], page) for id_, page in new.pages.items() if page != old.pages[id_])


def _lines_removed(old: Ruleset, new: Ruleset) -> Iterator[Table]:
    for was, page in _pairs(old, new):
        for line in (line for line in was.lines.values() if line.id not in page.lines):
            keep = {"keep": True} if page.cells.keys() & {*line.cells.values()} else {}
            yield {"remove": "line", "page": page.id, "id": line.id, **keep}


def _differences(old: Ruleset, new: Ruleset) -> Iterator[Table]:
    for was, page in _pairs(old, new):
        for kind in _KINDS:
            before, after = was.parts_of(kind), page.parts_of(kind)
            staying = before.keys() & after.keys()
            if kind == "paragraph":
                runs = SequenceMatcher(None, [*before], [*after], False).get_matching_blocks()
                staying = {id_ for at, _, size in runs for id_ in [*before][at : at + size]}
            for id_ in (id_ for id_ in before if id_ not in staying):
                expected = (
                    {"old": {"text": opening(before[id_].text)}} if "text" in KEYS[kind] else {}
                )
                yield {"remove": kind, "page": page.id, "id": id_, **expected}
            for at, (id_, part) in enumerate(after.items()):
                if id_ in staying:
                    yield from _changed(old, kind, page.id, before[id_], part)
                    continue
                table = {"add": kind, "page": page.id, "id": id_, **_stated(kind, part)}
                if kind == "paragraph" and (later := [i for i in [*after][at:] if i in staying]):
                    table["before"] = later[0]
                yield table


def _stated(kind: str, part: Any) -> Table:
    """The keys that add a part. A line only shows its cells, which are added apart from it."""
    usual = part._field_defaults
    values = {key: getattr(part, key) for key in KEYS[kind]}
    table = {k: _plain(k, value) for k, value in values.items() if value != usual.get(k, ...)}
    if kind == "line":
        (column, cell), *others = sorted(table.pop("cells").items())
        table |= {"column": column, "shows": cell} | ({"cells": dict(others)} if others else {})
    return table


def _changed(rules: Ruleset, kind: str, page: str, was: Any, part: Any) -> Iterator[Table]:
    old, new = {}, {}
    for key in (key for key in KEYS[kind] if getattr(was, key) != getattr(part, key)):
        before, after = getattr(was, key), getattr(part, key)
        if key == "value" or (key in _WORDS and before and after):
            yield from edit_tables(rules, [Setting(kind, page, part.id, key, after)])
        elif key == "number":
            yield {"renumber": kind, "page": page, "id": part.id, "old": before, "new": after}
        elif isinstance(before, Mapping):
            columns = sorted({column for column, _ in before.items() ^ after.items()})
            old[key], new[key] = ({c: each.get(c, "") for c in columns} for each in (before, after))
        else:
            old[key], new[key] = _plain(key, before), _plain(key, after)
    if new:
        yield {"change": kind, "page": page, "id": part.id, "old": old, "new": new}


def _plain(key: str, value: Any) -> Any:
    if key == "bands":
        return [band_table(*band) for band in value]
    return dict(sorted(value.items())) if isinstance(value, Mapping) else value
