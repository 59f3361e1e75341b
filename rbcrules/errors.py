"""The one family of exceptions. Each fault names its place, cause and remedy."""

from collections.abc import Iterable
from typing import NamedTuple

MOST_FAULTS_SHOWN = 50


class Fault(NamedTuple):
    """One thing that is wrong: where, why, and what to do about it."""

    place: str
    cause: str
    remedy: str

    def __str__(self) -> str:
        where = f"{self.place}: " if self.place else ""
        return f"{where}{self.cause.rstrip('.')}. {self.remedy}".rstrip()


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
    return f"{offer} {otherwise}".strip()


class RbcWarning(UserWarning):
    """Figures were given that must be read with a notice, by a function that returns no notices."""


def refusal(cause: str, remedy: str, place: str = "") -> CompanyError:
    """An error from code that knows at most part of the place. Its caller adds the rest."""
    return CompanyError(Fault(place, cause, remedy))
