"""Makes a user's changes to the official words: the `[[wording]]` tables of a proposal."""

from rbcrules.documents.official.record import Official, Passage, Text, starts_of
from rbcrules.errors import Fault, RuleError
from rbcrules.rules.model.question import Rewording
from rbcrules.rules.model.ruleset import Ruleset


def rewordings_of(rules: Ruleset) -> list[Rewording]:
    return [rewording for step in rules.steps for rewording in step.proposal.rewordings]


def refuse_unless_covered(official: Official, rules: Ruleset) -> None:
    for rewording in rewordings_of(rules):
        if rewording.page not in official.pages:
            cause = f"the official wording has no page {rewording.page}"
            raise RuleError(Fault(rewording.place, cause, "Import that page too."))


def reworded(official: Official, rules: Ruleset, page: str) -> dict[str, Passage]:
    """A page's passages by key, as the proposals in `rules` leave them."""
    passages = [(f"official {at}", passage) for at, passage in enumerate(official.pages[page])]
    for count, rewording in enumerate(each for each in rewordings_of(rules) if each.page == page):
        words = rewording.find or rewording.after
        counts = [sum(text.words.count(words) for text in each.texts) for _, each in passages]
        if sum(counts) != 1:
            cause = f"{words[:80]!r} is in the official {page} {sum(counts)} times, not once"
            remedy = (
                "Quote words that it has exactly once, as the file of official wording has them."
            )
            raise RuleError(Fault(rewording.place, cause, remedy))
        key, passage = passages[at := counts.index(1)]
        if rewording.after:
            added = Passage(rewording.style, ((Text(rewording.text),),))
            passages.insert(at + 1, (f"official added {count} {rewording.text}", added))
            continue
        rows = tuple(tuple(_replaced(text, rewording) for text in row) for row in passage.rows)
        passages[at] = key, passage._replace(rows=rows)
    return {key: each for key, each in passages if any(text.words.strip() for text in each.texts)}


def _replaced(text: Text, rewording: Rewording) -> Text:
    """A link in the words found is kept if the new words have its number just as often."""
    find, replace = rewording.find, rewording.replace
    if (start := text.words.find(find)) < 0:
        return text
    end, links = start + len(find), []
    for link in text.links:
        old, new = starts_of(link.words, find), starts_of(link.words, replace)
        if link.end <= start:
            links.append(link)
        elif link.start >= end:
            links.append(link._replace(start=link.start + len(replace) - len(find)))
        elif link.start - start in old and len(old) == len(new):
            links.append(link._replace(start=start + new[old.index(link.start - start)]))
    words = text.words[:start] + replace + text.words[end:]
    return Text(words, tuple(sorted(links, key=lambda link: link.start)))
