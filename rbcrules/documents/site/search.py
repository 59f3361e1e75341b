"""What the site's search can find."""

from collections.abc import Iterator, Sequence

from rbcrules.documents.pages.items import Passage, line_anchor
from rbcrules.documents.pages.layout import page_layout, unprinted_rows
from rbcrules.documents.site.history import Era, last_state
from rbcrules.documents.site.parts import Findable, history_path, record_path, rules_path
from rbcrules.rules.model.proposal import Proposal
from rbcrules.rules.model.ruleset import Ruleset


def of_proposal(proposal: Proposal) -> Findable:
    text = " ".join([proposal.description, proposal.sponsor, *proposal.pages, *proposal.former_ids])
    return Findable("Proposal", f"{proposal.id} {proposal.title}", text, record_path(proposal.id))


def of_lines(page: str, lines: dict[str, list[Era]]) -> Iterator[Findable]:
    """A line is found by whatever it has said in any year."""
    for line, eras in lines.items():
        last = last_state(eras)
        said = (words for era in reversed(eras) if era.state for words in era.state)
        others = dict.fromkeys(w for w in said if w and w not in (last.number, last.caption))
        yield Findable(
            "Line" if eras[-1].state else "Former line",
            f"{page} Line {last.number} {last.caption}",
            " · ".join([*others, line]),
            f"{history_path(page)}#{line_anchor(page, line)}",
        )


def of_page(years: Sequence[Ruleset], page: str) -> Iterator[Findable]:
    """Each paragraph and unprinted item once, in the latest year that has it."""
    seen = set()
    latest = years[-1]
    name = f"{page} {latest.pages[page].title}"
    yield Findable("Page", name, "", rules_path(latest.year, page))
    for rules in reversed(years):
        instructions, _ = page_layout(rules, page)
        path = rules_path(rules.year, page)
        for key, item in {**instructions.main, **instructions.aside}.items():
            if isinstance(item, Passage) and "heading" not in item.style and key not in seen:
                seen.add(key)
                kind = f"{'Note' if item.style == 'note' else 'Instructions'}, {rules.year}"
                yield Findable(kind, name, item.text, f"{path}#{instructions.anchor}")
        for key, entry in unprinted_rows(rules, page).items():
            if key not in seen:
                seen.add(key)
                text = f"{entry.cells['item']} · {entry.cells['rule']} · {entry.id}"
                yield Findable(
                    f"Behind the blank, {rules.year}", name, text, f"{path}#{entry.anchor}"
                )
