"""A diff as a list to read: page, line, old and new."""

from collections.abc import Iterator, Sequence

from rbcrules.common.display import counted, listed
from rbcrules.documents.blocks import Document, Paragraph, Section, Span, plain
from rbcrules.documents.figure_tables import our_number_note, paragraph
from rbcrules.rules.changes.diff import DEADLINES, Change, Diff, action_of, sides_of
from rbcrules.rules.model.notice import is_prominent

_OF_A_YEAR = ("coverage", "not-modelled")
_ONLY_MODELLED = "That is so only of the pages that rbcrules models."


def diff_listing(diff: Diff) -> Document:
    title = f"{diff.old.spec} to {diff.new.spec}"
    added = [n for n in diff.new.notices if n not in diff.old.notices]
    # A year's own list of what it does not model goes back to 2019.
    notes = [n.message for n in added if n.code not in _OF_A_YEAR or is_prominent(n)]
    if tracked := [f"{p.id}{' (structural)' * p.structural}" for p in diff.tracked]:
        notes.append(f"In only one of the two, and not modelled: {listed(tracked)}.")
    sections = [Section((), tuple(paragraph(note, "note") for note in notes), "notes")]
    for page in diff.pages:
        named = (diff.new if page in diff.new.pages else diff.old).pages[page]
        blocks = _listed(diff, [change for change in diff if change.page == page])
        sections.append(Section(plain(f"{page} {named.title}"), tuple(blocks), page))
    printed = (text or "" for c in diff for text in (diff.printed_line(c), c.old, c.new))
    sections.append(Section((), tuple(our_number_note(printed)), "key"))
    if not diff and tracked:
        sections.insert(0, Section((), (paragraph(_ONLY_MODELLED, "alert"),), "caution"))
    return Document(title, tuple(s for s in sections if s.blocks), verdict(diff))


def verdict(diff: Diff) -> str:
    if not diff:
        return "No change."
    follow = sum(change.consequential for change in diff)
    count = counted(len(diff), "change")
    count += f", {follow:,} consequential" if follow else ""
    deadline = DEADLINES.get(diff.classification)
    adopt_by = f" (the NAIC adopts such changes by {deadline})" if deadline else ""
    return f"{diff.classification.capitalize()}{adopt_by}: {count}."


def _listed(diff: Diff, changes: Sequence[Change]) -> Iterator[Paragraph]:
    for change in changes:
        where = f"Line ({diff.printed_line(change)}) {change.id}" if change.line else change.id
        what = f": {change.kind} {action_of(change)}"
        what += " (consequential)" if change.consequential else ""
        if len(diff.by_proposal) > 1 or diff.old.year != diff.new.year:
            what += f", by {listed(diff.proposals_behind(change))}"
        yield Paragraph((Span(where, strong=True), Span(what)), "note")
        for side, words in zip(("old", "new"), sides_of(change), strict=True):
            if words is not None:
                yield paragraph(f"{side}: {words or '(none)'}", "bullet")
