"""Where a factor is used, so that one edit's reach can be told."""

from collections import defaultdict
from functools import lru_cache

from rbcrules.rules.model.parts import Line
from rbcrules.rules.model.ruleset import Ruleset


@lru_cache(maxsize=8)
def lines_by_factor(rules: Ruleset) -> dict[str, list[tuple[str, Line]]]:
    """By a factor's id, each page and line that prints it, those of its own page first."""
    found = defaultdict(list)
    for page in rules.pages.values():
        for line in page.lines.values():
            for id_ in dict.fromkeys(line.factors.values()):
                found[id_].append((page.id, line))
    return {
        id_: sorted(uses, key=lambda use: id_ not in rules.pages[use[0]].factors)
        for id_, uses in found.items()
    }
