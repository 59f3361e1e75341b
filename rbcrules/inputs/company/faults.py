"""Gathers what is wrong with the input, so that all of it is reported in one go."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from rbcrules.common.display import controls_as_spaces
from rbcrules.errors import MOST_FAULTS_SHOWN, Advice, CompanyError, Fault, suggest
from rbcrules.inputs.company import limits
from rbcrules.rules.model.notice import Notice, Severity

LEAVE_OUT_UNITS = Advice("Leave out --units", "leave-out-units")
_LONGEST_QUOTE = 60


def quoted(value: object) -> str:
    """A value as a message shows it: short, on one line and without control characters."""
    text = str(value).strip()
    shown = controls_as_spaces(text[:_LONGEST_QUOTE])
    return f'"{shown}{"..." if len(text) > _LONGEST_QUOTE else ""}"'


def within(*places: str) -> str:
    return ", ".join(place for place in places if place)


class Faults:
    """The faults of one file. Files that are read together share `found`."""

    def __init__(self, source: str = "", found: dict[Fault, None] | None = None) -> None:
        self.source = source
        self.found = {} if found is None else found

    def add(self, place: str, cause: str, remedy: str) -> None:
        self.found[Fault(within(self.source, place), cause, remedy)] = None
        if len(self.found) >= limits.FAULTS:
            last = Fault(self.source, "Reading stopped here", "Mend these and try again.")
            raise _TooManyFaultsError(*self.found, last)

    def add_error(self, place: str, error: CompanyError) -> None:
        for fault in error.faults:
            self.add(within(place, fault.place), fault.cause, fault.remedy)

    @contextmanager
    def at(self, place: str) -> Iterator[None]:
        """Notes a refusal at this place and carries on."""
        try:
            yield
        except _TooManyFaultsError:
            raise
        except CompanyError as error:
            self.add_error(place, error)

    def notice(self, code: str, place: str, message: str, severity: Severity = "warning") -> Notice:
        """A notice about a place in this file, for the caller to give to its companies."""
        where = within(self.source, place)
        return Notice(code, f"{where}: " + message if where else message, severity)

    def nearest(self, name: str, known: Iterable[str], otherwise: str) -> str:
        """Searching is slow, so only faults that will be shown get a suggestion."""
        return suggest(name, known if len(self.found) < MOST_FAULTS_SHOWN else (), otherwise)

    def raise_any(self) -> None:
        if self.found:
            raise CompanyError(*self.found)


class _TooManyFaultsError(CompanyError):
    """Ends the reading of a file that is wrong throughout."""
