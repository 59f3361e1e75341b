"""Makes one proposal's edits to a set of pages."""

from collections.abc import Mapping
from itertools import islice
from typing import Any

from rbcrules.errors import Advice, Fault, RuleError, suggest
from rbcrules.rules.formula.parser import parse
from rbcrules.rules.model import limits, parts, schema
from rbcrules.rules.model.draft import Draft
from rbcrules.rules.model.frozen_map import FrozenMap
from rbcrules.rules.model.index import Index
from rbcrules.rules.model.proposal import Edit, option_named
from rbcrules.rules.model.ruleset import Page, Step
from rbcrules.rules.model.wording import REFERENCE
from rbcrules.rules.patching.expectation import FORMULA_KEYS, expect, is_same, is_taken_as_input

# Changing only these leaves a part's citation and grade as they were.
_PRESENTATION = {"caption", "heading", "number", "label", "otherwise"}
_CHOSEN_BY_USER = parts.Evidence("Set by an option", "assumed")
_END_OF_PAGE = 10**6


def ids_listed(page: str) -> str:
    return Advice(f"`rbcrules new --page {page}`", "starter") + " lists the page's ids."


def patch(pages: FrozenMap[Page], step: Step) -> FrozenMap[Page]:
    """The pages with the step's edits made. The edits that miss are reported together."""
    editor = _Editor(pages, step)
    faults: list[Fault] = []
    for count, edit in enumerate(step.proposal.edits):
        if edit.applies(step.options) and len(faults) < limits.FAULTS:
            try:
                editor.make(edit, count)
            except RuleError as error:
                faults += [fault.within(edit.place_of(fault.place)) for fault in error.faults]
    if faults:
        raise RuleError(*faults)
    editor.restore_cells_shown_earlier()
    edited = {**editor.pages, **{id_: draft.finish() for id_, draft in editor.drafts.items()}}
    return FrozenMap(sorted(edited.items()))


def _refuse(key: str, cause: str, remedy: str) -> RuleError:
    return RuleError(Fault(key, cause, remedy))


class _Editor:
    def __init__(self, pages: FrozenMap[Page], step: Step) -> None:
        self.pages = dict(pages.items())
        self.drafts: dict[str, Draft] = {}
        self.step = step
        self.options_used: set[str] = set()
        self.removed_lines: set[tuple[str, str]] = set()
        self.released: list[tuple[str, parts.Cell]] = []

    def make(self, edit: Edit, count: int) -> None:
        self.options_used = set()
        if edit.kind == "cell" and edit.action != "add":
            edit = edit._replace(page=self._home_of(edit))
        if edit.kind == "factor" and edit.action != "add" and edit.id.endswith("_tax_factor"):
            pages = FrozenMap({edit.page: self._draft(edit.page).finish()})
            edit = edit._replace(id=Index(pages).factor_named(edit.id))
        given = self._thawed(edit.settings, "")
        if self.options_used & self.step.chosen.keys():
            edit = edit._replace(evidence=_CHOSEN_BY_USER)
        if edit.action == "add":
            self._add(edit, given, count)
        elif edit.action == "change":
            self._change(edit, given)
        elif edit.action == "remove":
            self._remove(edit, given)
        else:
            self._renumber(edit, given)

    def _home_of(self, edit: Edit) -> str:
        """An amount that a page once took as entered is still found there when another works it."""
        if edit.id in self._draft(edit.page).parts["cell"]:
            return edit.page
        is_shown = edit.id in self._draft(edit.page).parts["line"]
        for page in self.pages.values():
            if (cell := page.cells.get(edit.id)) and (
                cell.entry or (is_shown and not cell.formula)
            ):
                return page.id
        return edit.page

    def _thawed(self, value: Any, key: str) -> Any:
        """A fresh copy of the edit's keys, with the value of an option in place of its `$name`."""
        if isinstance(value, FrozenMap):
            return {name: self._thawed(item, name) for name, item in value.items()}
        if isinstance(value, tuple):
            return [self._thawed(item, key) for item in value]
        if name := option_named(key, value):
            self.options_used.add(name)
            return self.step.options[name]
        return value

    def _draft(self, page: str) -> Draft:
        if page not in self.pages:
            remedy = f"The pages are {', '.join(self.pages)}."
            raise _refuse("page", f"these rules have no page {page}", remedy)
        if page not in self.drafts:
            self.drafts[page] = Draft(self.pages[page])
        return self.drafts[page]

    def _find(self, edit: Edit, id_: str) -> Any:
        draft = self._draft(edit.page)
        if edit.kind == "page":
            return draft.page
        held = draft.parts[edit.kind]
        if id_ in held:
            return held[id_]
        elsewhere = [page.id for page in self.pages.values() if id_ in page.parts_of(edit.kind)]
        remedy = (
            f'It is defined on {elsewhere[0]}: write page = "{elsewhere[0]}".'
            if elsewhere and elsewhere[0] != edit.page
            else suggest(id_, held, ids_listed(edit.page))
        )
        raise _refuse("id", f"{edit.page} has no {edit.kind} {id_}", remedy)

    def _add(self, edit: Edit, given: dict[str, Any], count: int) -> None:
        if edit.kind == "page":
            if edit.id in self.pages:
                raise _refuse("id", f"there is a page {edit.id} already", "Choose another id.")
            title = schema.read_keys(given, schema.KEYS["page"], ("title",))["title"]
            self.pages[edit.id] = Page(edit.id, edit.evidence, title)
            return
        draft = self._draft(edit.page)
        position = self._position(edit, given, count) if edit.kind == "paragraph" else ()
        cells_before = len(draft.parts["cell"])
        part = draft.add(edit.kind, {"id": edit.id, **given}, edit.evidence)
        if position:
            draft.parts["paragraph"][part.id] = part._replace(position=position)
        cells = draft.parts["cell"]
        for added in (part, *islice(reversed(cells.values()), len(cells) - cells_before)):
            _parse_formulas(added)
        if edit.kind == "line" and (edit.page, part.id) in self.removed_lines:
            self._send_home(draft, part.id)

    def _send_home(self, draft: Draft, id_: str) -> None:
        """A line that is removed and added again keeps its amount on the page that works it."""
        others = (page for page in self.pages.values() if page.id != draft.page.id)
        home = next((p.id for p in others if id_ in p.cells and p.cells[id_].is_entered), "")
        if home and id_ in draft.parts["cell"] and id_ in (held := self._draft(home).parts["cell"]):
            added = draft.parts["cell"].pop(id_)
            held[id_] = added if added.formula else held[id_]

    def _position(
        self, edit: Edit, given: dict[str, Any], count: int
    ) -> tuple[tuple[int, str, int], ...]:
        """Directly `before` the paragraph named, or `after` it and ahead of earlier years' own."""
        year, proposal = self.step.proposal.base_year, self.step.id
        if "before" in given and "after" not in given:
            *outer, (when, by, at) = self._find(edit, schema.text(given.pop("before"))).position
            return (*outer, (when, by, at - 1), (_END_OF_PAGE, proposal, count))
        if "after" not in given:
            return ((_END_OF_PAGE + year, proposal, count),)
        anchor = self._find(edit, schema.text(given.pop("after")))
        return (*anchor.position, (-year, proposal, count))

    def _change(self, edit: Edit, given: dict[str, Any]) -> None:
        part = self._find(edit, edit.id)
        stated = given.get("new")
        keys = stated.keys() if isinstance(stated, dict) else ()
        if edit.kind == "line" and (key := next((k for k in keys if k in schema.CELL_KEYS), "")):
            cells = ", ".join(part.cells.values())
            remedy = f'Write change = "cell", with the id of one of its cells: {cells}.'
            raise _refuse(f"new.{key}", f"a {key} belongs to a cell, not to its line", remedy)
        if given == {"regrade": True}:
            new: dict[str, Any] = {"evidence": edit.evidence}
        elif edit.kind == "factor" and given.keys() == {"value"}:
            new = {**schema.read_keys(given, schema.KEYS["factor"]), "evidence": edit.evidence}
        elif "find" in given or "replace" in given:
            new = _replaced(edit, part, given)
        else:
            readers = dict.fromkeys(("old", "new"), _keyed(edit.kind))
            read = schema.read_keys(given, readers, ("old", "new"))
            old, new = read["old"], read["new"]
            if unstated := [key for key in new if key not in old]:
                cause = f"the edit changes the {unstated[0]} without saying what it was"
                raise _refuse("old", cause, f"Add old.{unstated[0]}.")
            if is_taken_as_input(part, old) and new.keys() & {"formula", "entry"}:
                new = {"formula": "", "entry": "", **new}
            expect(part, old)
        for key in new.keys() & {"cells", "factors", "entries"}:
            merged = {**getattr(part, key), **new[key]}
            new[key] = FrozenMap({column: id_ for column, id_ in merged.items() if id_})
        _parse_formulas(part._replace(**new))
        if all(is_same(key, getattr(part, key), value) for key, value in new.items()):
            if self.options_used:
                return
            raise _refuse("new", f"the edit changes nothing in {part.id}", "Correct or remove it.")
        if new.keys() - _PRESENTATION:
            new["evidence"] = edit.evidence
        draft = self._draft(edit.page)
        if edit.kind == "page":
            draft.page = part._replace(**new)
        else:
            draft.parts[edit.kind][part.id] = part._replace(**new)
        if edit.kind == "column" and "formula" in new:
            draft.rewrite_column(part, part._replace(**new))

    def _remove(self, edit: Edit, given: dict[str, Any]) -> None:
        part = self._find(edit, edit.id)
        readers = {"old": _keyed(edit.kind)}
        if edit.kind == "line":
            readers["keep"] = schema.flag
        read = schema.read_keys(given, readers)
        expect(part, read.get("old", {}))
        if edit.kind == "page":
            del self.pages[edit.id], self.drafts[edit.id]
            return
        held = self._draft(edit.page).parts
        del held[edit.kind][edit.id]
        if edit.kind == "line":
            self.removed_lines.add((edit.page, edit.id))
            own = [held["cell"][id_] for id_ in part.cells.values() if id_ in held["cell"]]
            self.released += [(edit.page, cell) for cell in own]
            _release(part, held, keep=read.get("keep", False))

    def restore_cells_shown_earlier(self) -> None:
        """A removed line's cell stays, off the blank, while an earlier page still prints it.

        So a proposal that removes a line keeps working when we add the page that leads up to it.
        """
        for page, cell in (each for each in self.released if each[0] in self.pages):
            lines = (
                ln for id_ in self.pages if id_ < page for ln in self._held(id_, "line").values()
            )
            is_gone = not any(cell.id in self._held(id_, "cell") for id_ in self.pages)
            if is_gone and any(cell.id in line.cells.values() for line in lines):
                self._draft(page).parts["cell"][cell.id] = cell

    def _held(self, page: str, kind: str) -> Mapping[str, Any]:
        """A page's parts of one kind, as edited so far."""
        draft = self.drafts.get(page)
        return draft.parts[kind] if draft else self.pages[page].parts_of(kind)

    def _renumber(self, edit: Edit, given: dict[str, Any]) -> None:
        """With `through`, every line from this one to that moves by the same amount."""
        number = schema.line_number
        readers = {"old": number, "new": number, "through": schema.identifier}
        read = schema.read_keys(given, readers, ("old", "new"))
        first, held = self._find(edit, edit.id), self._draft(edit.page).parts[edit.kind]
        if parts.bare_number(first.number) != parts.bare_number(read["old"]):
            expect(first, {"number": read["old"]})
        if read["new"] == first.number:
            raise _refuse("new", f"the edit changes nothing in {first.id}", "Correct or remove it.")
        start = parts.number_order(first.number)
        end = parts.number_order(self._find(edit, read.get("through", first.id)).number)
        if end < start:
            raise _refuse("through", f"it comes before {first.id}", "Name a later one.")
        shift = parts.number_order(read["new"])[0] - start[0]
        for part in list(held.values()):
            if start < parts.number_order(part.number) <= end:
                held[part.id] = part._replace(number=number(_shifted(part.number, shift)))
        held[first.id] = first._replace(number=read["new"])


def _keyed(kind: str) -> schema.Reader:
    """Reads `old` or `new`: a table of keys, or the bare value of the kind's main key."""
    readers = schema.KEYS[kind]
    main = next(iter(readers))

    def read(value: Any) -> dict[str, Any]:
        if isinstance(value, dict):
            return schema.read_keys(value, readers)
        return {main: readers[main](value)}

    return read


def _parse_formulas(part: Any) -> None:
    if isinstance(part, parts.Function) and not part.formula:
        raise _refuse("formula", "a function cannot be empty", "Give it a formula.")
    for key in FORMULA_KEYS:
        if formula := getattr(part, key, ""):
            parse(formula)


def _replaced(edit: Edit, part: Any, given: dict[str, Any]) -> dict[str, Any]:
    """The change that `find` and `replace` make, in the key that `in` names or the main one."""
    keys = [key for key, reader in schema.KEYS[edit.kind].items() if reader is schema.text]
    readers = {"find": schema.text, "replace": schema.text, "in": schema.one_of(*keys)}
    read = schema.read_keys(given, readers, ("find", "replace"))
    key = read.get("in", keys[0])
    found = getattr(part, key).count(read["find"]) if read["find"] else 0
    if found != 1:
        cause = f"{read['find'][:80]!r} is in the {key} of {part.id} {found} times, not once"
        raise _refuse("find", cause, "Quote words that it has exactly once.")
    return {key: schema.text(getattr(part, key).replace(read["find"], read["replace"]))}


def _release(line: parts.Line, held: dict[str, dict[str, Any]], *, keep: bool) -> None:
    """A removed line takes its own cells and factors along, or leaves its cells off the blank."""
    shown = {cell for other in held["line"].values() for cell in other.cells.values()}
    own = [id_ for id_ in line.cells.values() if id_ in held["cell"] and id_ not in shown]
    for id_ in own:
        cell = held["cell"][id_]
        if not keep:
            del held["cell"][id_]
            held["cell"].pop(f"{id_}_thousands", None)
        elif id_ == line.id:
            caption = cell.caption or parts.off_the_blank(line.caption)
            # A source that cites other lines would dangle once they go too.
            source = cell.source or ("" if REFERENCE.search(line.source) else line.source)
            held["cell"][id_] = cell._replace(caption=caption, source=source.rstrip(" *†‡"))
    if not keep:
        held["factor"].pop(f"{line.id}_factor", None)


def _shifted(number: str, shift: int) -> str:
    match = parts.LINE_NUMBER.fullmatch(number)
    assert match
    width = len(match[1]) if match[1].startswith("0") else 1
    return f"{int(match[1]) + shift:0{width}}{match[2]}{match[3]}"
