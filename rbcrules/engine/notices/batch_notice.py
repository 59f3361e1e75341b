"""A notice for a whole batch, which is worded for a company only when that one is asked for."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import NamedTuple

from rbcrules.common.display import listed
from rbcrules.engine.masks import Masks
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.notice import Notice, Severity
from rbcrules.rules.model.printed import label_of
from rbcrules.rules.model.ruleset import Ruleset

# Gives the words for some ids: the ids themselves, or the blank's captions.
Naming = Callable[[Iterable[str]], list[str]]
# Gives the message from the items that are true of a company, that company's row, and a naming.
Phrase = Callable[[list[str], int, Naming], str]


class BatchNotice(NamedTuple):
    """`items`, which are usually cell ids, each have a mask of the companies that it is true of.

    `cells` are the cells concerned where the items are not, and `dollars` gives what is at stake.
    """

    code: str
    rules: Ruleset
    items: Masks
    phrase: Phrase
    severity: Severity | None = None
    cells: tuple[str, ...] = ()
    dollars: Callable[[list[str], int], float | None] = lambda *_: None
    names_ruleset: bool = False
    # The page of each item, where the items are parts of pages.
    pages: Mapping[str, str] = {}

    def notice(self, row: int) -> Notice | None:
        """The notice for the company in that row, if it has one."""
        if not (found := self.items.true_of(row)):
            return None
        known = index_of(self.rules).cells
        return Notice(
            self.code,
            self.phrase(found, row, list),
            self.severity,
            ruleset=self.rules.spec,
            cells=self.cells or [item for item in found if item in known],
            pages=dict.fromkeys(self.pages[item] for item in found if item in self.pages),
            names_ruleset=self.names_ruleset,
            in_words=self.phrase(found, row, partial(_labels, self.rules)),
            dollars=self.dollars(found, row),
        )


def _labels(rules: Ruleset, ids: Iterable[str]) -> list[str]:
    return [label_of(rules, id_) for id_ in ids]


def listing(template: str) -> Phrase:
    """Words that are a template, with {} for the list of items."""
    return lambda found, _, name: template.replace("{}", listed(name(found)), 1)
