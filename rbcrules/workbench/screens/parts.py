"""What the screens have in common."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from rbcrules.analysis.comparison import Comparison, compare_all
from rbcrules.catalog.selection import select
from rbcrules.engine.marks import mark_for
from rbcrules.errors import RbcError
from rbcrules.inputs.statement.record import Progress
from rbcrules.rules.model.notice import is_prominent
from rbcrules.workbench.ownership import whole
from rbcrules.workbench.plain import PROPOSED, PlainWords
from rbcrules.workbench.remedies import for_the_screen, on_screen
from rbcrules.workbench.work import Work

# What a template is given.
Context = dict[str, Any]
# From the name and value of the control that was used, the tab's new work.
Action = Callable[[Work, str, str], Work]
# From the control's name and a file's name and content, the new work and the screen to go to.
Upload = Callable[[Work, str, str, bytes, Progress], tuple[Work, str]]


@contextmanager
def noting_faults(
    context: Context, key: str = "faults", work: Work | None = None
) -> Iterator[None]:
    """A refusal goes in the context, to be shown in place of what it prevents.

    With the `work`, its ids become captions. One who has written a file needs the ids.
    """
    context.setdefault(key, ())
    try:
        yield
    except RbcError as error:
        context[key] = [*map(PlainWords(work).fault if work else for_the_screen, error.faults)]


def compared(work: Work, specs: list[str]) -> Comparison:
    """The open company under the first spec, and each of the others."""
    base, *others = map(select, specs)
    return compare_all([whole(work)], base, others)[0]


def cautions_of(comparison: Comparison) -> list[str]:
    """What the marks on its figures mean, each once, and with no spec in it."""
    notices = [n for r in comparison.results for n in r.notices]
    # Rules that use more of the estimates word the same notice with another count.
    marked = {n.code if n.code == "estimated" else n: n for n in filter(is_prominent, notices)}
    found = dict.fromkeys(
        f"{mark_for(n.code).strip()} {on_screen(n.in_words)}" for n in marked.values()
    )
    found |= dict.fromkeys(n.in_words for n in notices if n.code == "estimate-caution")
    specs = [other.rules.spec for other in comparison.alternatives]
    if not specs or specs[0].isdecimal():
        return list(found)
    return [
        words.replace(f"* {specs[0]}", "* The proposed formula").replace(specs[0], PROPOSED)
        for words in found
    ]
