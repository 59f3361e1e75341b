"""Our notes on a page of a redline: what we assumed, grades, readings, workings and checks."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from attrs import evolve

from rbcrules.common.display import counted, listed, plural
from rbcrules.common.regex import regex
from rbcrules.documents.blocks import Note, Paragraph, Row, Table, Text, reading
from rbcrules.documents.pages.items import Half, KeyedTable, Passage, line_anchor
from rbcrules.documents.pages.layout import GRADE_MEANINGS
from rbcrules.documents.redline import unprinted
from rbcrules.documents.redline.elision import is_changed
from rbcrules.documents.redline.page import MarkedHalf
from rbcrules.documents.redline.stages import is_users
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.parts import Evidence
from rbcrules.rules.model.printed import caption_of
from rbcrules.rules.model.ruleset import Page, Ruleset
from rbcrules.rules.model.sources import citation_of
from rbcrules.rules.model.wording import REFERENCE, Wording

MOST_WORKINGS_SPELT_OUT = 8
MOST_NAMED = 12
_OURS = "Assumed by rbcrules: we did not find this change in the source."
_FOLLOWS = "This follows from a change that rbcrules assumed on another page."
_BACKGROUND = "Background on this page, apart from the changes:"
_SENTENCE_END = regex(r"(?<=\.) (?=[A-Z])")
_PROGRAM_LIKE = regex(r", otherwise |Tiered Total of")
_ID = regex(r"\b[a-z][a-z0-9]*(?:_[a-z0-9]*)+\b")


class _Spot(NamedTuple):
    """A changed paragraph or row, by its position. `evidence` is what the change rests on."""

    half: int
    block: int
    row: int | None
    place: str
    line: str
    anchor: str
    is_assumed: bool
    evidence: tuple[Evidence, ...]


def grade_note(evidence: Evidence, subject: str) -> str:
    """The source of a page or proposal, by its id, with what the grade means."""
    source = citation_of(evidence, subject)
    address = f" At <{source.address}>." if source.address else ""
    return f"Source: {source.title} ({source.grade}: {GRADE_MEANINGS[source.grade]}).{address}"


def with_notes(
    halves: Sequence[MarkedHalf],
    old: Ruleset,
    new: Ruleset,
    untold: Collection[str],
    *,
    only_follows: bool,
) -> tuple[list[MarkedHalf], list[Note]]:
    """A page's halves with each note on a change, and any notes that have no change to go on.

    `untold` are the keys of workings to say nothing of. A page that `only_follows` is not edited.
    """
    page = halves[0].page
    spots = [spot for at, half in enumerate(halves) for spot in _spots(at, half)]
    found: dict[_Spot | None, list[str]] = defaultdict(list)
    for spot, text in (
        *_assumptions(spots, _FOLLOWS if only_follows else _OURS),
        *_grades(spots, new, page),
    ):
        found[spot].append(text)
    if page in new.pages:
        was = old.pages.get(page) or Page(page, new.pages[page].evidence, "")
        for at, text in _readings(spots, was, new):
            found[at].append(text)
        first = next((spot for spot in spots if spot.line), spots[0] if spots else None)
        found[first] += filter(None, [_workings(page, old, new, untold), _checks(was, new)])
    noted = [half._replace(blocks=list(half.blocks)) for half in halves]
    for at, texts in found.items():
        if at:
            _attach(noted[at.half], at, tuple(Note(text, at.place) for text in texts))
    return noted, [Note(f"On {page}. {text}", "Summary") for text in found[None]]


def _attach(half: MarkedHalf, spot: _Spot, notes: tuple[Note, ...]) -> None:
    block = half.blocks[spot.block]
    if isinstance(block, Paragraph):
        half.blocks[spot.block] = evolve(block, notes=notes)
    else:
        rows = (evolve(r, notes=notes) if n == spot.row else r for n, r in enumerate(block.rows))
        half.blocks[spot.block] = evolve(block, rows=tuple(rows))


def _spots(at: int, half: MarkedHalf) -> Iterator[_Spot]:
    place = f"{half.page} {'blank' if half.is_blank else 'instructions'}"
    for n, (key, block) in enumerate(zip(half.keys, half.blocks, strict=True)):
        if isinstance(block, Paragraph) and is_changed(block):
            evidence = () if block.revision == "deleted" else _new_evidence(half, key, "")
            yield _Spot(at, n, None, place, "", "", _is_assumed(block, [block.text]), evidence)
        for m, row in enumerate(block.rows if isinstance(block, Table) else ()):
            if is_changed(row):
                line = reading(row.cells[0], "new") if row.anchor else ""
                evidence = _new_evidence(half, key, row.anchor)
                named = f"{half.page} Line {line}" if line else place
                yield _Spot(
                    at, n, m, named, line, row.anchor, _is_assumed(row, row.cells), evidence
                )


def _is_assumed(part: Paragraph | Row, texts: Sequence[Text]) -> bool:
    spans = (span for text in texts for span in text)
    if part.revision:
        spans = (evolve(span, revision=part.revision, author=part.author) for span in spans)
    return any(span.is_assumed for span in spans)


def _new_evidence(half: MarkedHalf, key: str, anchor: str) -> tuple[Evidence, ...]:
    def evidence(side: Half) -> tuple[Evidence, ...]:
        item = side.main.get(key)
        if isinstance(item, KeyedTable):
            rows = (row for row in item.entries.values() if row.anchor == anchor)
            return next((row.evidence for row in rows), ())
        return item.evidence if isinstance(item, Passage) else ()

    return tuple(each for each in evidence(half.new) if each not in evidence(half.old))


def _where(spots: Sequence[_Spot]) -> str:
    """Which changes a note is about, where it is about more than the one that it is on."""
    lines = list(dict.fromkeys(spot.line for spot in spots if spot.line))
    others = len({spot.block for spot in spots if not spot.line})
    named = [f"{plural('Line', len(lines))} {listed(lines, MOST_NAMED)}"] if lines else []
    named += [counted(others, "passage")] if others else []
    return f" This applies to {' and '.join(named)} here." if len(lines) + others > 1 else ""


def _assumptions(spots: Sequence[_Spot], told: str) -> Iterator[tuple[_Spot, str]]:
    for half in (0, 1):
        if ours := [spot for spot in spots if spot.half == half and spot.is_assumed]:
            yield ours[0], told + _where(ours)


def _grades(spots: Sequence[_Spot], new: Ruleset, page: str) -> Iterator[tuple[_Spot, str]]:
    users = {each for step in new.steps if is_users(step) for each in step.proposal.citations}
    graded: dict[tuple[int, Evidence], list[_Spot]] = defaultdict(list)
    for spot in spots:
        for evidence in dict.fromkeys(spot.evidence):
            is_told = spot.is_assumed and evidence.grade == "assumed"
            if evidence.grade != "primary" and evidence not in users and not is_told:
                graded[spot.half, evidence].append(spot)
    for (_, evidence), resting in graded.items():
        yield resting[0], grade_note(evidence, page) + _where(resting)


def _readings(
    spots: Sequence[_Spot], was: Page, new: Ruleset
) -> Iterator[tuple[_Spot | None, str]]:
    """Each new reading, and each older one that bears on a changed line or on changed text.

    Older ones that name no line make one last note, as they may have nothing to do with the change.
    """
    page, index = new.pages[was.id], index_of(new)
    by_anchor = {spot.anchor: spot for spot in spots}
    users = {
        e.id for s in new.steps if is_users(s) for e in s.proposal.edits if e.kind == "reading"
    }
    background = []
    for id_, note in page.readings.items():
        cited = [name for form, name in REFERENCE.findall(note.text) if form in ("line", "number")]
        lines = [spot.line.id if (spot := index.spot_on(name, page.id)) else name for name in cited]
        changed = [by_anchor[a] for line in lines if (a := line_anchor(page.id, line)) in by_anchor]
        is_new = id_ not in was.readings or was.readings[id_].text != note.text
        lead = "By the proposal's author: " if id_ in users else ""
        if is_new or changed:
            yield next(iter([*changed, *spots]), None), lead + _in_words(new, page.id, note.text)
        elif not cited and any(spot.half == 0 for spot in spots):
            background.append(f"• {lead}{_in_words(new, page.id, note.text)}")
    if background:
        yield spots[0], "\n".join([_BACKGROUND, *background])


def _workings(page: str, old: Ruleset, new: Ruleset, untold: Collection[str]) -> str:
    rows = unprinted.workings(new, page)
    keys = [key for key in unprinted.edited(old, new, page) if key in rows and key not in untold]
    told = [rows[key].cells for key in keys]
    lead = "Our calculation of this change also uses the following, which the page does not print:"
    if len(told) > MOST_WORKINGS_SPELT_OUT:
        return f"{lead} {len(told)} inputs, formulas and factors, which our rulebook lists."
    items = [_in_words(new, page, f"• {cells['item']}: {_in_brief(cells)}") for cells in told]
    return "\n".join([lead, *items]) if told else ""


def _in_brief(working: dict[str, str]) -> str:
    """A formula with conditions or size bands reads as a program, so it is left to the rulebook."""
    if _PROGRAM_LIKE.search(rule := working["rule"].partition("; required")[0]):
        return "calculated, by a formula that our rulebook gives"
    return rule


def _checks(was: Page, new: Ruleset) -> str:
    items = [
        f"• {_in_words(new, was.id, _SENTENCE_END.split(check.message)[0])}"
        for id_, check in new.pages[was.id].checks.items()
        if id_ not in was.checks or was.checks[id_].holds != check.holds
    ]
    lead = "Our calculation questions a company's figures in these cases:"
    return "\n".join([lead, *items]) if items else ""


def _in_words(rules: Ruleset, page: str, text: str) -> str:
    """The text with its references filled in, and a caption in place of each id."""
    index = index_of(rules)

    def named(match: re.Match[str]) -> str:
        if match[0] in index.cells or match[0] in index.factors:
            return f"“{caption_of(rules, match[0])}”".replace("_", " ")
        return match[0].replace("_", " ").strip()

    return _ID.sub(named, Wording(rules, page).text(text))
