"""A new version of a proposal file, and what went into it."""

from typing import Any, NamedTuple

from attrs import frozen

from rbcrules.common.envelope import envelope
from rbcrules.rules.model.question import Question


class Settled(NamedTuple):
    """A change that was made. `remark` says what else it reaches."""

    page: str
    what: str
    old: str = ""
    new: str = ""
    remark: str = ""


@frozen(repr=False)
class Revision:
    """The `text` of a proposal file, with what was `settled` and all the `questions` open in it."""

    text: str
    settled: tuple[Settled, ...]
    questions: tuple[Question, ...]

    def to_json(self) -> dict[str, Any]:
        numbered = enumerate(self.questions, 1)
        return envelope(
            settled=[each._asdict() for each in self.settled],
            questions=[{"number": number, **each.to_json()} for number, each in numbered],
            text=self.text,
        )

    def __repr__(self) -> str:
        return f"<Revision: {len(self.settled)} settled, {len(self.questions)} open>"
