"""The page that is being written on: its controls, and what using one does.

A control's name is the file and a `Change`, joined by bars, which no file's name or id has.
"""

import re
from contextlib import suppress
from typing import NamedTuple

from attrs import evolve

from rbcrules.errors import RbcError, RuleError
from rbcrules.inputs.case import Set
from rbcrules.inputs.company.vocabulary import vocabulary
from rbcrules.rules.authoring.blank.changes import Change, changed
from rbcrules.rules.authoring.blank.factors import OWN
from rbcrules.rules.authoring.blank.formulas import Place, in_captions, in_line_numbers, names_on
from rbcrules.rules.authoring.blank.page import out_of_date
from rbcrules.rules.authoring.blank.paragraphs import boxes_of
from rbcrules.rules.authoring.drafting import Opened
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.parts import Line
from rbcrules.rules.model.printed import band_labels, formula_in_words, label_of
from rbcrules.rules.model.ruleset import Page
from rbcrules.rules.model.wording import Wording, percent
from rbcrules.workbench.draft import Unmade
from rbcrules.workbench.screens.blank import blank_of
from rbcrules.workbench.screens.parts import Context
from rbcrules.workbench.screens.write_files import reading, with_draft, with_text
from rbcrules.workbench.typed import in_full
from rbcrules.workbench.work import Work

# What is typed for these stays in its box if it cannot be made. Any other change is refused.
_TYPED = {"value", "ceiling", "formula", "holds", "number", "caption", "heading", "source"}
_TYPED |= {"text", "message"}
# Beside the redline there is room for no more, and a line's details have them all.
_COLUMNS_SHOWN = 3


class Box(NamedTuple):
    """A field: its control's name and `text`, any other that it `was`, and what is `wrong`."""

    name: str
    text: str
    was: str | None
    wrong: str


class Sheet:
    """A page of a proposal, as its template draws it."""

    def __init__(self, work: Work, file: Opened, page: Page) -> None:
        self.unmade, self.file, self.page, self.rules = work.draft.unmade, file, page, file.rules
        self.index, self.base = index_of(file.rules), index_of(file.base)
        self.before = file.base.pages.get(page.id) or Page(page.id, page.evidence, page.title)
        self.words = Wording(file.rules, page.id).text
        self.blank = blank_of(file.rules, page.id, amounts=len(page.columns) <= _COLUMNS_SHOWN)
        self.names = names_on(file.rules, page.id)

    def name(self, what: str, id_: str = "", at: object = "", page: str = "") -> str:
        return "|".join([self.file.name, page or self.page.id, what, id_, str(at)])

    def box(self, name: str, text: str, was: str | None = None) -> Box:
        typed, why = self.unmade.get(name, (text, ""))
        return Box(name, typed, None if was == text else was, why)

    def text(self, kind: str, id_: str, key: str) -> Box:
        words = self.words(getattr(self.page.parts_of(kind)[id_], key))
        return self.box(self.name(f"{kind}.{key}", id_), words)

    def factor(self, id_: str) -> Box:
        name = self.name("factor.value", id_, page=self.index.owners[id_].id)
        was = self.base.factors.get(id_)
        return self.box(name, self.index.factors[id_].value, was.value if was else "")

    def loose_factors(self) -> dict[str, str]:
        """The captions of those that no line of the page prints."""
        printed = {id_ for line in self.page.lines.values() for id_ in line.factors.values()}
        return {id_: self.names[id_] for id_ in self.page.factors if id_ not in printed}

    def bands(self, id_: str) -> list[tuple[str, Box | None, Box]]:
        """Each band's label, its ceiling unless it is the last, and its factor."""
        tiers, was = self.page.tiers[id_], self.base.tiers.get(id_)
        earlier = dict(enumerate(band.factor for band in was.bands)) if was else {}
        return [
            (
                label,
                self.box(self.name("tiers.ceiling", id_, at), f"{band.up_to:,.0f}")
                if band.up_to
                else None,
                self.box(self.name("tiers.value", id_, at), band.factor, earlier.get(at, "")),
            )
            for at, (label, band) in enumerate(zip(band_labels(tiers), tiers.bands, strict=True))
        ]

    def paragraphs(self) -> dict[str, Box]:
        def box(id_: str, text: str) -> Box:
            was = self.before.paragraphs.get(id_)
            earlier = Wording(self.file.base, self.page.id).text(was.text) if was else ""
            return self.box(self.name("paragraph.text", id_), text, earlier)

        boxes = boxes_of(self.page.paragraphs).items()
        return {id_: box(id_, "\n\n".join(self.words(p.text) for p in ps)) for id_, ps in boxes}

    def condition(self, id_: str) -> Box:
        typed = in_line_numbers(self.rules, Place(self.page.id), self.page.checks[id_].holds)
        return self.box(self.name("check.holds", id_), typed)

    def amount(self, line: Line, column: str) -> Context:
        """What stands where a line and a column cross."""
        id_ = line.cells.get(column, "")
        cell, graph = self.page.cells.get(id_), graph_of(self.rules)
        formula = cell.formula if cell else ""
        typed = in_line_numbers(self.rules, Place(self.page.id, line.id, column), formula)
        cited = graph.cites[id_] if formula else ()
        factors = {"": "None", OWN: "A new factor of its own"}
        offered = [*self.page.tiers, *self.loose_factors(), line.factors.get(column, "")]
        factors |= {i: self.names[i] + " (tiers)" * (i in self.index.tiers) for i in offered if i}
        return {
            "cell": cell,
            "kind": ("calculated" if formula else "entered") if cell else id_ and "shown",
            "shown": Wording(self.rules, self.page.id).copied(id_) if id_ and not cell else "",
            "formula": self.box(self.name("line.formula", line.id, column), typed),
            "reads": formula_in_words(self.rules, id_) if formula else "",
            "cites": [label_of(self.rules, each) for each in cited[:6] if len(cited) <= 6],
            "factors": factors,
            "goes_to": self.goes_to(id_) if cell else [],
            "in_place_of": {
                other: f"Line ({spot.line.printed_number}) Column ({spot.column.number})"
                for other, each in self.page.cells.items()
                if formula and each.formula and other != id_ and (spot := self.index.home(other))
                if self.goes_to(other)
            },
        }

    def goes_to(self, cell: str) -> list[str]:
        """The lines of other pages that take a cell."""
        spots = (s for s in self.index.spots.get(cell, ()) if s.page.id != self.page.id)
        return [f"{spot.page.id} {spot.line.in_words}" for spot in spots]

    def as_percent(self, box: Box) -> str:
        """A factor beyond one, in percent, if there was none before to compare it with."""
        is_new = box.was is not None and not float(box.was or 0) and not box.wrong
        return percent(box.text) if is_new and abs(float(box.text)) > 1 else ""

    def said(self, check: str) -> str:
        return in_captions(self.words(self.page.checks[check].message), self.rules)


def change(work: Work, name: str, typed: str) -> Work:
    """Makes the change that a control stands for, and then any that was waiting for it."""
    file, asked = _parted(name)
    typed = in_full(typed) if asked.what == "tiers.ceiling" else typed
    unmade = {other: each for other, each in work.draft.unmade.items() if other != name}
    try:
        work, added = _made(work, name, typed)
    except RuleError as error:
        if asked.what.partition(".")[2] not in _TYPED or error.faults == out_of_date().faults:
            raise
        return with_draft(work, unmade={**unmade, name: Unmade(typed, str(error.faults[0]))})
    for other, each in list(unmade.items()):
        its_file, its = _parted(other)
        is_same_part = (its_file, its.page, its.id) == (file, asked.page, asked.id)
        if is_same_part and asked.what.endswith(("remove", "remove-band", "kind")):
            del unmade[other]
        elif its_file == file and its.what.endswith(("formula", "holds")):
            with suppress(RbcError):
                work = _made(work, other, each.typed)[0]
                del unmade[other]
    line = added if asked.what == "line.add" else work.draft.line
    pages = {file: asked.page, **work.draft.pages}
    return with_draft(work, unmade=unmade, line=line, pages=pages, told={})


def _parted(name: str) -> tuple[str, Change]:
    file, *rest = name.split("|")
    if len(rest) != len(Change._fields):
        raise out_of_date()
    return file, Change(*rest)


def _made(work: Work, name: str, typed: str) -> tuple[Work, str]:
    file, asked = _parted(name)
    with reading(work, file) as proposal:
        text, added = changed(proposal, asked, typed)
    if text == proposal.proposal.text:
        return work, added
    return _without_strays(with_text(work, file, text), proposal), added


def _without_strays(work: Work, before: Opened) -> Work:
    """An amount goes with the new line that it was typed for: no file could hold it now."""
    new = index_of(before.rules).cells.keys() - index_of(before.base).cells.keys()
    typed = (f.company.amounts.keys() & new for f in work.filers)
    texts = " ".join(work.files.values())
    if not (gone := {id_ for ids in typed for id_ in ids if not re.search(rf"\b{id_}\b", texts)}):
        return work
    strays = [Set(id_, None) for id_ in sorted(gone) if id_ not in vocabulary().units]
    filers = (
        evolve(f, case=f.case.then(*strays)) if gone & f.company.amounts.keys() else f
        for f in work.filers
    )
    return evolve(work, filers=tuple(filers))
