"""What a proposal file holds beside its edits: open questions, and changes to official wording."""

from typing import Any, NamedTuple

from rbcrules.errors import Fault, RuleError
from rbcrules.rules.model.schema import KEYS, one_of, page_id, read_keys, table, text, whole

STYLES = ("text", "heading", "bullet", "formula")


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


def read_question(stated: dict[str, Any]) -> Question:
    readers = dict.fromkeys(Question._fields, text) | {"suggested": _setting}
    return Question(**read_keys(stated, readers, ("ask",)))


def _setting(value: Any) -> Setting:
    readers = dict.fromkeys(Setting._fields, text) | {"kind": one_of(*KEYS), "band": whole}
    return Setting(**read_keys(table(value), readers, ("kind", "page", "id", "key")))


def read_rewording(stated: dict[str, Any]) -> Rewording:
    needed = ("find", "replace") if stated.keys() & {"find", "replace"} else ("after", "text")
    readers = {"page": page_id, **dict.fromkeys(needed, text)}
    if "after" in needed:
        readers["style"] = one_of(*STYLES)
    read = read_keys(stated, readers, ("page", *needed))
    if not read[needed[0]]:
        raise RuleError(Fault(needed[0], "it is empty", "Quote words that the page has once."))
    return Rewording(**read)
