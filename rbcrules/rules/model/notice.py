"""Something that a reader of a result should know, and how much it matters."""

from collections.abc import Iterable
from copy import copy
from typing import Any, Literal, NamedTuple, Self

# A prominent notice changes what the headline figures mean, and so is shown beside them.
Severity = Literal["prominent", "warning", "background"]
SEVERITIES: tuple[Severity, ...] = ("prominent", "warning", "background")
# Each code's usual severity, in the order that notices are listed. Any other code is a warning.
_USUAL: dict[str, Severity] = {
    "unreconciled": "prominent",
    "estimated": "prominent",
    "capital-differs": "prominent",
    "unknown-split": "prominent",
    "masked": "prominent",
    "subsidiary": "prominent",
    "illustrative": "prominent",
    "trend-test": "prominent",
    "missing-input": "prominent",
    "tie-out": "warning",
    "": "warning",
    "stand-in": "background",
    "assumed-zero": "background",
    "unused-input": "background",
    "evidence": "background",
    "not-modelled": "background",
    "coverage": "background",
}


class _CodeAndMessage(NamedTuple):
    code: str
    message: str


class Notice(_CodeAndMessage):
    """A pair of `code`, which is stable, and `message`, which is not.

    `ruleset` is the spec of the rules that it is about, if any, and `cells` are the ids of the
    cells concerned, or `pages` those of the pages. With `names_ruleset`, the message is
    `statement` after "Under RULESET, ".
    The message names cells by id, as a file does, and `in_words` is the same in the blank's
    captions. `dollars` is the amount at stake, where one is known.
    """

    severity: Severity
    ruleset: str
    cells: tuple[str, ...]
    pages: tuple[str, ...]
    statement: str
    in_words: str
    dollars: float | None
    # The schedule whose rows it was said of, where it is to go when they are replaced.
    schedule: str = ""

    def __new__(
        cls,
        code: str,
        message: str,
        severity: Severity | None = None,
        *,
        ruleset: str = "",
        cells: Iterable[str] = (),
        pages: Iterable[str] = (),
        names_ruleset: bool = False,
        in_words: str = "",
        dollars: float | None = None,
    ) -> Self:
        opening = f"Under {ruleset}, " if names_ruleset else ""
        notice = super().__new__(cls, code, opening + message)
        notice.in_words, notice.dollars = opening + (in_words or message), dollars
        notice.severity = severity or usual_severity(code)
        notice.ruleset, notice.cells, notice.statement = ruleset, tuple(cells), message
        notice.pages = tuple(pages)
        return notice

    def _replace(self, /, **changes: Any) -> Self:
        code, message = {**self._asdict(), **changes}.values()
        return type(self)(code, message, self.severity, ruleset=self.ruleset, cells=self.cells)

    def about_rows_of(self, schedule: str) -> Self:
        tied = copy(self)
        tied.schedule = schedule
        return tied

    def to_json(self) -> dict[str, Any]:
        facts = {"severity": self.severity, "ruleset": self.ruleset or None}
        return {**self._asdict(), **facts, "cells": list(self.cells), "dollars": self.dollars}


def usual_severity(code: str) -> Severity:
    return _USUAL.get(code, "warning")


def by_severity(notice: Notice) -> tuple[int, int]:
    """A sort key that puts the notices that matter most first."""
    code = notice.code if notice.code in _USUAL else ""
    # One that was raised above its code's usual severity goes first among its equals.
    place = list(_USUAL).index(code) if notice.severity == _USUAL[code] else 0
    return SEVERITIES.index(notice.severity), place


def is_background(notice: Notice) -> bool:
    return notice.severity == "background"


def is_prominent(notice: Notice) -> bool:
    return notice.severity == "prominent"


def qualifies_an_effect(notice: Notice) -> bool:
    """Whether it says that a change in the figures is hidden, or is only an illustration."""
    return is_prominent(notice) and notice.code not in ("trend-test", "missing-input")


def has_notice(notices: Iterable[Notice], code: str) -> bool:
    return any(notice.code == code for notice in notices)
