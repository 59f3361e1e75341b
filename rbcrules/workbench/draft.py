"""What Write and Proposals hold beside the proposal files themselves, which are `Work.files`."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Self

from attrs import field, frozen


class Unmade(NamedTuple):
    """Something typed on the blank that is not in the file, and `why`."""

    typed: str
    why: str


@frozen
class Draft:
    """`year` is the next new proposal's, `unmade` is by control, and `official` is a file's text.

    The rest is no step to undo: the `file` that is open, the page of each, the `line` whose details
    show, what is typed in `forms`, and what the last action has to tell, by the place to tell it.
    """

    year: int | None = None
    unmade: Mapping[str, Unmade] = field(factory=dict)
    official: str = ""
    file: str = field(default="", eq=False)
    pages: Mapping[str, str] = field(factory=dict, eq=False)
    line: str = field(default="", eq=False)
    forms: Mapping[str, str] = field(factory=dict, eq=False)
    told: Mapping[str, tuple[str, ...]] = field(factory=dict, eq=False)

    def to_json(self) -> dict[str, Any]:
        keys = ("year", "unmade", "official", "file", "pages", "forms")
        return {key: getattr(self, key) for key in keys}

    @classmethod
    def from_json(cls, saved: Mapping[str, Any]) -> Self:
        unmade = {name: Unmade(*each) for name, each in saved["unmade"].items()}
        return cls(**{**saved, "unmade": unmade})
