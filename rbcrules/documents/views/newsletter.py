"""The changes between two years in words: by proposal, what changed and why."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from rbcrules.catalog import shipped
from rbcrules.common.display import counted, dates_in_words, listed
from rbcrules.documents.blocks import Block, Document, Paragraph, Section, Span, plain
from rbcrules.documents.figure_tables import our_number_note, paragraph, section
from rbcrules.documents.text_tables import text_table
from rbcrules.rules.changes.diff import Change, Diff, action_of, sides_of
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.printed import caption_of
from rbcrules.rules.model.proposal import Proposal
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.rules.model.wording import Wording
from rbcrules.rules.patching.bridge import CORRECTIONS, Move

MOST_LINES_NAMED = 4
# What a reader calls each kind of change. The kinds left out are our own workings and notes.
_THINGS = {
    "line": "line",
    "number": "line",
    "column": "column",
    "formula": "formula",
    "matrix": "table of correlations",
    "lookup": "table of factors",
    "source": "source",
    "caption": "caption",
    "instruction": "instruction paragraph",
    "footnote": "footnote",
}
_SAID = ("workspace-differs", "open-questions")
_VERBS = {"added": "adds", "removed": "removes", "changed": "changes"}


def newsletter(diff: Diff, as_of: datetime.date | None = None) -> Document:
    parts = diff.by_proposal
    sections = [section("", [paragraph(_opening(diff))])]
    for count, (made, changes) in enumerate(parts, 1):
        blocks = [*(b for move in made for b in _why(move, as_of)), *_what(changes, diff.new)]
        sections.append(Section(plain("; ".join(map(_heading, made))), tuple(blocks), f"p{count}"))
    if diff.tracked:
        sections.append(section("Not in our figures", map(_tracked, diff.tracked)))
    lines = (_number(changes, change, diff.new) for _, changes in parts for change in changes)
    notes = [notice.in_words for notice in diff.new.notices if notice.code in _SAID]
    closing = [paragraph(note, "note") for note in (*notes, shipped.NOT_A_FULL_LIST)]
    sections.append(Section((), (*our_number_note(lines), *closing), "notes"))
    versions = f"{diff.old.version} and {diff.new.version}"
    return Document(
        f"What changed from year-end {diff.old.year} to {diff.new.year}",
        tuple(sections),
        f"{diff.new.formula.title} RBC. {diff.new.title}, compared with y{diff.old.title[1:]}",
        f"Not an NAIC publication. Prepared with rbcrules, from its rules {versions}.",
    )


def _opening(diff: Diff) -> str:
    count = sum(move.id != CORRECTIONS for made, _ in diff.by_proposal for move in made)
    if not diff:
        return "Nothing changes on the pages that rbcrules models."
    edited = sorted({change.page for change in diff if not change.consequential})
    words = (
        f"{counted(count, 'proposal')} {'changes' if count == 1 else 'change'} {listed(edited)}."
    )
    if more := len(diff.tracked):
        words += f" We do not model {more} more, listed at the end."
    return words


def _heading(move: Move) -> str:
    proposal = move.step.proposal
    number = f"{proposal.id}: " if proposal.numbered else ""
    return f"{'Without ' * (not move.after)}{number}{proposal.title}"


def _why(move: Move, as_of: datetime.date | None) -> Iterator[Paragraph]:
    proposal = move.step.proposal
    for words in filter(None, (proposal.description, proposal.form.get("reason"))):
        yield paragraph(words)
    if move.id != CORRECTIONS:
        yield paragraph(_standing(proposal, as_of), "note")


def _standing(proposal: Proposal, as_of: datetime.date | None) -> str:
    vote = next((event for event in proposal.events_by(as_of) if event.is_final_adoption), None)
    if not vote:
        return dates_in_words(f"Status: {proposal.status(as_of)}.")
    source = ", as recorded in the workspace" * vote.recorded
    return dates_in_words(f"{vote}{source}.")


def _tracked(proposal: Proposal) -> Paragraph:
    name = f"{proposal.id}: " * proposal.numbered + proposal.title
    return Paragraph((Span(f"{name}.", strong=True), Span(f" {proposal.description}")), "bullet")


def _what(diff: Diff, last: Ruleset) -> Iterator[Block]:
    """One proposal's factors, old and new, and then a sentence for each page that it edits."""
    made = [change for change in diff if not change.consequential]
    if factors := [_factor_row(diff, change, last) for change in made if _moves_a_factor(change)]:
        is_long = any(len(side) > 20 for row in factors for side in row[2:])
        widths = {"Where": 2, "Factor": 5, **dict.fromkeys(("Old", "New"), 4 if is_long else 1.8)}
        yield text_table(widths, factors)
    by_page = defaultdict(list)
    for change in made:
        by_page[change.page].append(change)
    for id_, changes in by_page.items():
        page = (diff.new if id_ in diff.new.pages else diff.old).pages[id_]
        if clauses := list(_clauses(diff, changes, last)):
            text = Span(f"{id_} {page.title}:", strong=True), Span(f" {'; '.join(clauses)}.")
            yield Paragraph(text, "bullet")
    if following := [page for page in diff.pages if page not in by_page]:
        yield paragraph(
            f"References or factors change as a result on {listed(following)}.", "bullet"
        )


def _moves_a_factor(change: Change) -> bool:
    if change.kind == "factor" and change.old and change.new:
        return Decimal(change.old) != Decimal(change.new)
    return change.kind in ("factor", "tiers")


def _factor_row(diff: Diff, change: Change, last: Ruleset) -> tuple[str, ...]:
    rules = diff.old if change.new is None else diff.new
    line = f" line ({_number(diff, change, last)})" if change.line else ""
    caption, index = caption_of(rules, change.id), index_of(rules)
    old, new = (side or "none" for side in sides_of(change))
    factor = index.factors.get(change.id) or index.tiers[change.id]
    new += " (assumed)" * bool(change.new and factor.evidence.grade == "assumed")
    return f"{change.page}{line}", "" if caption == change.id else caption, old, new


def _number(diff: Diff, change: Change, last: Ruleset) -> str:
    """A change's line as the `last` rules number it, since a later proposal may move it."""
    page, index = last.pages.get(change.page), index_of(last)
    line = None
    if page and change.new is not None and change.line:
        is_factor = change.id in page.factors or change.id in page.tiers
        line = index.line_of(change.id) if is_factor else page.lines.get(change.id)
    return line.short_number if line else diff.printed_line(change)


def _clauses(diff: Diff, changes: Sequence[Change], last: Ruleset) -> Iterator[str]:
    if whole := next((change for change in changes if change.kind == "page"), None):
        yield f"{_VERBS[action_of(whole)]} the page"
        return
    told = [change for change in changes if change.kind in _THINGS]
    counts = Counter((_verb(change), change.kind) for change in told)
    for (verb, kind), count in counts.items():
        if kind == "line" and count <= MOST_LINES_NAMED:
            lines = (change for change in told if (_verb(change), change.kind) == (verb, kind))
            yield f"{verb} {listed([_line(diff, change, last) for change in lines])}"
        elif kind in ("matrix", "lookup"):
            yield f"{verb} {_THINGS[kind].replace('table', counted(count, 'table'))}"
        else:
            yield f"{verb} {counted(count, _THINGS[kind])}"


def _verb(change: Change) -> str:
    return "renumbers" if change.kind == "number" else _VERBS[action_of(change)]


def _line(diff: Diff, change: Change, last: Ruleset) -> str:
    rules = diff.old if change.new is None else diff.new
    caption = Wording(rules, change.page).text(rules.pages[change.page].lines[change.id].caption)
    return f"line ({_number(diff, change, last)}) “{caption}”"
