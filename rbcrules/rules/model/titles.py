"""Names a ruleset, a proposal or an option in words, for documents that are sent out."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from rbcrules.common.display import listed, plural

if TYPE_CHECKING:
    from rbcrules.rules.model.ruleset import Ruleset, Step


def ruleset_title(rules: Ruleset, form: str = "Year-end {}") -> str:
    """Such as "Year-end 2025 with proposal 2025-13-L". It holds no path and no option's name."""
    title = form.format(rules.year)
    if pinned := re.match(r"\d{4}\.\d+\.\d+", rules.spec):
        title += f" (rbcrules version {pinned[0]})"
    elif rules.is_local:
        title += " (as recorded in the workspace)"
    added = [_with_choices(step) for step in rules.steps if step.layered or step.chosen]
    added += [proposal.in_words for proposal in rules.unmodelled]
    clauses = [f"with {listed(added)}"] if added else []
    if rules.without:
        clauses.append(f"without {plural('proposal', len(rules.without))} {listed(rules.without)}")
    return f"{title} {', '.join(clauses)}".rstrip()


def heading_in_sentence(rules: Ruleset) -> str:
    """The heading within a sentence: "the 2025 rules with proposal 2025-13-L"."""
    return f"the {rules.heading}"


def option_in_words(step: Step, name: str) -> tuple[str, str]:
    """What an option decides, from its caption up to any semicolon, and the value it has."""
    option, value = step.proposal.options[name], step.options[name]
    subject = option.caption.partition(";")[0].strip() or name.replace("_", " ").capitalize()
    return subject, re.sub("[-_]", " ", value) if option.choices else value


def _with_choices(step: Step) -> str:
    chosen = (option_in_words(step, name) for name in step.chosen)
    words = "; ".join(f"{_in_sentence(subject)}: {value}" for subject, value in chosen)
    return step.proposal.in_words + (f" ({words})" if words else "")


def _in_sentence(words: str) -> str:
    return words[0].lower() + words[1:] if words[1:2].islower() else words
