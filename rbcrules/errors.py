"""The one family of exceptions. Each fault names its place, cause and remedy."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, Self

MOST_FAULTS_SHOWN = 50


class Advice(str):
    """Words that name a flag or a command, which another front end must put differently.

    As text they are the command line's. `code` and `facts` let `worded` give another's, and are
    kept when other text is joined to them with +.
    """

    code: str
    facts: Mapping[str, object]
    parts: tuple[str, ...] = ()

    def __new__(cls, text: str, code: str = "", **facts: object) -> Self:
        advice = super().__new__(cls, text)
        advice.code, advice.facts = code, facts
        return advice

    def __add__(self, other: str) -> "Advice":
        return _joined(self, other)

    def __radd__(self, other: str) -> "Advice":
        return _joined(other, self)


def _joined(*parts: str) -> Advice:
    whole = Advice("".join(parts))
    whole.parts = parts
    return whole


def worded(text: str, wordings: Mapping[str, str]) -> str:
    """The text with each `Advice` in a front end's own words, which are templates by code."""
    if not isinstance(text, Advice):
        return text
    if text.code in wordings:
        return wordings[text.code].format_map(text.facts)
    return "".join(worded(part, wordings) for part in text.parts) or text


class FileLine(str):
    """A line of a file, as in `mine.toml, line 11`, and any key that is meant on it."""

    file: str
    line: int
    key: str

    def __new__(cls, file: str, line: int, key: str = "") -> Self:
        place = super().__new__(cls, ", ".join(filter(None, [file, f"line {line}", key])))
        place.file, place.line, place.key = file, line, key
        return place

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.file, self.line, self.key


class _Wording(NamedTuple):
    place: str
    cause: str
    remedy: str


class Fault(_Wording):
    """One thing that is wrong: where, why, and what to do about it.

    Beside those three fields, a fault in the rules may have the `key` of the proposal file that it
    is about, and the `ids` of other parts in which it may lie.
    """

    key: str = ""
    ids: tuple[str, ...] = ()

    def __new__(
        cls, place: str, cause: str, remedy: str, *, key: str = "", ids: tuple[str, ...] = ()
    ) -> Self:
        fault = super().__new__(cls, place, cause, remedy)
        fault.key, fault.ids = key, ids
        return fault

    def _replace(self, /, **changes: Any) -> Self:
        return type(self)(**{**self._asdict(), **changes}, key=self.key, ids=self.ids)

    def within(self, outer: str) -> Self:
        """The same fault, with a wider place before its own."""
        if isinstance(outer, FileLine):
            return self._replace(place=FileLine(outer.file, outer.line, self.place))
        return self._replace(place=", ".join(filter(None, [outer, self.place])))

    def __str__(self) -> str:
        where = f"{self.place}: " if self.place else ""
        # Joined with +, which keeps any advice.
        return f"{where}{self.cause.rstrip('.')}." + (self.remedy and " " + self.remedy)


class RbcError(Exception):
    """Base of every error that rbcrules raises. `faults` lists all that were found."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        if len(self.faults) == 1:
            return str(self.faults[0])
        shown = [f"- {fault}" for fault in self.faults[:MOST_FAULTS_SHOWN]]
        if len(self.faults) > MOST_FAULTS_SHOWN:
            shown.append(f"- and {len(self.faults) - MOST_FAULTS_SHOWN:,} more")
        return "\n".join([f"{len(self.faults):,} faults", *shown])


class SelectionError(RbcError):
    """A year, proposal, option, page, cell or date that was asked for cannot be had."""


class UnknownCellError(SelectionError, KeyError):
    """A ruleset has no cell of that name. It is a `KeyError`, so a result works as a mapping."""


class RuleError(RbcError):
    """A rule or proposal is malformed, or does not fit the ruleset it is applied to."""


class ConflictError(RuleError):
    """Two proposals change the same thing."""


class CompanyError(RbcError):
    """Company data cannot be read, or does not support a trustworthy result."""


class DocumentError(RbcError):
    """A Word document or a copy of the instructions cannot be read, or is not the one needed."""


class OutputError(RbcError):
    """A result cannot be written in that format or to that place."""


def suggest(name: str, known: Iterable[str], otherwise: str = "") -> str:
    """A remedy that offers the known name nearest to a wrong one."""
    from difflib import get_close_matches

    by_folded = {candidate.casefold(): candidate for candidate in known}
    nearest = get_close_matches(name.casefold()[:200], by_folded, n=1, cutoff=0.6)
    containing = [folded for folded in by_folded if len(name) > 4 and name.casefold() in folded]
    nearest = nearest or containing
    offer = f"Did you mean {by_folded[nearest[0]]}?" if nearest else ""
    return offer + " " + otherwise if offer and otherwise else offer or otherwise


class RbcWarning(UserWarning):
    """Figures were given that must be read with a notice, by a function that returns no notices."""


def refusal(cause: str, remedy: str, place: str = "") -> CompanyError:
    """An error from code that knows at most part of the place. Its caller adds the rest."""
    return CompanyError(Fault(place, cause, remedy))
