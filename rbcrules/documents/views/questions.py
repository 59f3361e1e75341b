"""A proposal's open questions, as a list to read."""

from collections.abc import Iterator, Sequence

from rbcrules.documents.blocks import Paragraph, Span
from rbcrules.documents.figure_tables import paragraph
from rbcrules.rules.model.question import Question


def with_sides(lead: str, words: str, old: str, new: str, by: str = "") -> Iterator[Paragraph]:
    """A change or question after its `lead` in bold, and then the words that it is about."""
    yield Paragraph((Span(f"{lead} " * bool(lead), strong=True), Span(words)))
    sides = {"on": old, by: new} if by else {"old": old, "new": new}
    yield from (paragraph(f"{side}: {text}", "bullet") for side, text in sides.items() if text)


def questions_listed(questions: Sequence[Question]) -> Iterator[Paragraph]:
    for number, (ask, page, old, new, by, suggested) in enumerate(questions, 1):
        offer = f" (--accept {number} makes this change.)" * bool(suggested)
        yield from with_sides(f"{number}. {page}".strip(), ask + offer, old, new, by)
