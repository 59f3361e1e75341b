"""What a proposal file holds beside its edits: open questions, and changes to official wording."""

from typing import Any, NamedTuple


class Setting(NamedTuple):
    """A value for one `key` of a part, such as a line's caption. Tiers have a `band`, from 1."""

    kind: str
    page: str
    id: str
    key: str
    value: str = ""
    band: int = 0


class Question(NamedTuple):
    """Something that a document or later rules raised, and that only a person can settle.

    `old` and `new` are the words concerned, and `by` is who wrote a comment. What is `suggested`
    counts for nothing until it is accepted.
    """

    ask: str
    page: str = ""
    old: str = ""
    new: str = ""
    by: str = ""
    suggested: Setting | None = None

    def to_json(self) -> dict[str, Any]:
        return {**self._asdict(), "suggested": self.suggested and self.suggested._asdict()}


class Rewording(NamedTuple):
    """A change to a page's official wording. Its words are plain: they hold no reference.

    It has `find` and `replace`, or else adds `text` `after` the paragraph with those words.
    """

    page: str
    find: str = ""
    replace: str = ""
    after: str = ""
    text: str = ""
    style: str = "text"
    place: str = ""
