"""One page's instructions and blank, with every change marked."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from rbcrules.documents.blocks import FOR_INFORMATION, Revision, Section, jointly, plain
from rbcrules.documents.pages.items import Half
from rbcrules.documents.pages.layout import printed_halves
from rbcrules.documents.redline import elision
from rbcrules.documents.redline.authorship import changers, tracked_text
from rbcrules.documents.redline.marking import Marked, mark_items
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.rules.patching.bridge import Stage

# Gives a page's instructions and blank, in our wording or the NAIC's.
Halves = Callable[[Ruleset, str], tuple[Half, Half]]


class MarkedHalf(NamedTuple):
    """`keys` has, for each of the `blocks`, its key in the `old` or `new` half."""

    page: str
    old: Half
    new: Half
    heading: Section
    keys: list[str]
    blocks: list[Marked]

    @property
    def is_changed(self) -> bool:
        return self.old.title != self.new.title or any(map(elision.is_changed, self.blocks))

    @property
    def is_blank(self) -> bool:
        return self.new.landscape


def mark_page(
    page: str,
    stages: Sequence[Stage],
    informing: Collection[str] = (),
    halves: Halves = printed_halves,
) -> list[MarkedHalf]:
    """The instructions and then the blank.

    `informing` are the authors who give their instructions for information only.
    """
    authors = [stage.author for stage in stages[1:]]
    writers = [author + FOR_INFORMATION * (author in informing) for author in authors]
    instructions, blanks = zip(*(halves(s.rules, page) for s in stages), strict=True)
    return [_half(page, instructions, writers), _half(page, blanks, authors)]


def is_marked(page: str, old: Ruleset, new: Ruleset, halves: Halves = printed_halves) -> bool:
    """A quick test of whether the page could show a change."""
    before, after = ([(h.title, h.main) for h in halves(r, page)] for r in (old, new))
    return before != after


def _half(page: str, versions: Sequence[Half], authors: Sequence[str]) -> MarkedHalf:
    first, last, titles = versions[0], versions[-1], [half.title for half in versions]
    revision: Revision | None = None
    title, author = tracked_text(titles, authors), ""
    if bool(first.title) != bool(last.title):
        revision = "inserted" if last.title else "deleted"
        title, author = plain(first.title or last.title), jointly(changers(titles, authors))
    heading = Section(title, (), last.anchor, last.landscape, revision=revision, author=author)
    marked = mark_items([half.main for half in versions], authors)
    return MarkedHalf(page, first, last, heading, [k for k, _ in marked], [b for _, b in marked])
