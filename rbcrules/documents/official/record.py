"""Official wording, with the numbers in it that are linked to the rules."""

from typing import Any, NamedTuple

from attrs import evolve, field, frozen

from rbcrules.common.regex import regex
from rbcrules.errors import Fault, SelectionError
from rbcrules.rules.model.identity import hash_of
from rbcrules.rules.model.ruleset import Ruleset

# A link follows the rules once we have matched it for certain, or the user has confirmed it.
FOLLOWING = ("matched", "confirmed")
STATUSES = (*FOLLOWING, "unsure")
KINDS = ("factor", "tiers", "line")
_BEFORE, _AFTER = regex(r"[^\W_]|[.,]"), regex(r"[^\W_]|[.,]\d")


class Link(NamedTuple):
    """A number: its `words`, from `start` in its text. With no `kind`, it is linked to nothing.

    It stands for a factor, one `band` of tiers (from 1), or the number of a line on `page`.
    """

    words: str
    start: int
    kind: str = ""
    id: str = ""
    page: str = ""
    band: int = 0
    status: str = ""

    @property
    def end(self) -> int:
        return self.start + len(self.words)

    @property
    def follows(self) -> bool:
        return bool(self.kind) and self.status in FOLLOWING


class Text(NamedTuple):
    words: str
    links: tuple[Link, ...] = ()


class Passage(NamedTuple):
    """A paragraph, which is one row of one cell, or with the style `table` several."""

    style: str
    rows: tuple[tuple[Text, ...], ...]

    @property
    def is_table(self) -> bool:
        return self.style == "table"

    @property
    def texts(self) -> list[Text]:
        return [text for row in self.rows for text in row]


@frozen(repr=False)
class Official:
    """The passages of each of its `pages`, as they stood under `rules`.

    `source` is the document that they were read from, and `left_out` what in it was not taken.
    """

    rules: Ruleset
    pages: dict[str, tuple[Passage, ...]]
    source: str = ""
    left_out: tuple[str, ...] = field(default=(), eq=False)

    @property
    def links(self) -> list[tuple[str, Text, Link]]:
        """Every link, after its page and its text."""
        texts = ((page, t) for page, each in self.pages.items() for p in each for t in p.texts)
        return [(page, text, link) for page, text in texts for link in text.links]

    @property
    def digest(self) -> str:
        return hash_of([self.rules.digest, self.pages])

    @property
    def text(self) -> str:
        """The file to keep it in."""
        from rbcrules.documents.official.file import official_text

        return official_text(self)

    def with_link(self, number: int, **changes: Any) -> "Official":
        """The wording with one of its `links`, numbered from 1, confirmed.

        `changes` correct it, as `kind="factor", id="guardrail"` do. An empty `kind` undoes it.
        """
        from rbcrules.documents.official.file import parse_official

        if not 1 <= number <= len(self.links):
            cause = f"there is no link {number}"
            raise SelectionError(Fault(self.source, cause, f"Give 1 to {len(self.links)}."))
        _, own, link = self.links[number - 1]
        settled = link._replace(**{"status": "confirmed", **changes})
        settled = settled if settled.kind else Link(link.words, link.start)

        def cell(text: Text) -> Text:
            links = (settled if text is own and each == link else each for each in text.links)
            return Text(text.words, tuple(links))

        pages = {
            page: tuple(p._replace(rows=tuple((*map(cell, r),) for r in p.rows)) for p in passages)
            for page, passages in self.pages.items()
        }
        return parse_official(evolve(self, pages=pages).text, self.source)

    def __repr__(self) -> str:
        return f"<Official wording of {', '.join(self.pages)}>"


def starts_of(words: str, text: str) -> list[int]:
    """Each place where these words stand whole in a text: 0.5 is not in 10.5 or 0.55."""
    found, at = [], text.find(words) if words else -1
    while at >= 0:
        is_joined = (words[0].isalnum() or words[0] == ".") and at and _BEFORE.match(text, at - 1)
        if not (is_joined or (words[-1].isalnum() and _AFTER.match(text, at + len(words)))):
            found.append(at)
        at = text.find(words, at + 1)
    return found
