"""What is read from an annual statement."""

from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import NamedTuple

from rbcrules.common.display import figure
from rbcrules.rules.model.notice import Notice

# Called with the number of pages looked at so far, and the number in the PDF.
Progress = Callable[[int, int], object]


class Origin(NamedTuple):
    """Where the statement prints an amount: its page, line and column.

    `amount` is the figure as it was read, so that a later edit can be told from it. `judgement`
    says what we decided, where the line does not map plainly to the input.
    """

    place: str
    amount: float
    judgement: str = ""

    def plus(self, other: "Origin") -> "Origin":
        """The sum, with the place of each amount that is not zero."""
        if not self.amount or not other.amount:
            return self if self.amount else other
        return Origin(f"{self.place}; and {other.place}", self.amount + other.amount)

    def note(self, entered: float | None) -> str:
        """Where the amount now entered came from, in a sentence or two."""
        if entered != self.amount:
            was = figure(self.amount, "dollars" if self.amount % 1 == 0 else "factor")
            return f"Entered in place of {was}, read from the annual statement: {self.place}."
        judgement = f" Our judgement: {self.judgement}" if self.judgement else ""
        return f"Read from the annual statement: {self.place}.{judgement}"


class Statement(NamedTuple):
    """`origins` has each amount that was read, by its name in a company file.

    `figures` are further amounts, from which the inputs that a statement lacks are estimated.
    `unread` has the name of each table that gave none of its figures, and why.
    """

    company: str
    naic_code: str
    year: int
    origins: Mapping[str, Origin]
    notices: tuple[Notice, ...] = ()
    figures: Mapping[str, Origin] = MappingProxyType({})
    unread: Mapping[str, str] = MappingProxyType({})
