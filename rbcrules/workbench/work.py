"""What a browser tab is working on, as one immutable value."""

import secrets
from collections.abc import Mapping
from typing import Any, NamedTuple

from attrs import Factory, field, frozen

from rbcrules.errors import Fault
from rbcrules.inputs.case import Case
from rbcrules.inputs.company.record import Company
from rbcrules.workbench.draft import Draft


class Unread(NamedTuple):
    """Something typed that cannot be read. It is kept, so that it can be corrected.

    For a schedule, `typed` is its rows, and `cells` has the row and field of each at fault.
    """

    typed: Any
    faults: tuple[Fault, ...]
    cells: frozenset[tuple[int, str]] = frozenset()


class RowsRead(NamedTuple):
    """A `file` gave the rows of a `schedule` to a company, which was as it is in `before`."""

    file: str
    schedule: str
    before: Case


@frozen
class Filer:
    """A company with its corrections, and what is typed but `unread`, by input or schedule.

    `key` and the case `unchanged` stay the same through every correction.
    `rows_read` is set until the next one. `owns` has the key of each subsidiary, by its row's file.
    """

    case: Case
    unread: Mapping[str, Unread] = field(factory=dict)
    rows_read: RowsRead | None = None
    owns: Mapping[str, str] = field(factory=dict)
    key: str = field(factory=lambda: secrets.token_hex(6))
    unchanged: Case = field(default=Factory(lambda self: Case(self.as_read), True), eq=False)

    @property
    def company(self) -> Company:
        return self.case.company

    @property
    def as_read(self) -> Company:
        return self.case.original

    @property
    def name(self) -> str:
        return self.company.name or self.company.naic_code or "Unnamed company"

    @property
    def title(self) -> str:
        return f"{self.name}, {self.company.year}" if self.company.year else self.name


@frozen
class Choice:
    """The two rulesets to compare. With no `year` it is the companies', and so with `other_year`.

    `options` are by proposal and name, as typed.
    """

    year: int | None = None
    other_year: int | None = None
    added: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    options: Mapping[tuple[str, str], str] = field(factory=dict)


@frozen
class PlanForm:
    """What is typed under Plan. Each of `changes` is an input, an operator and an amount.

    A goal seek brings `target` to `value` through `vary`, and a sweep has `swept` at `values`.
    A ratio's `value` is in percent. With none, the goal is the figure under the base year.
    """

    changes: tuple[tuple[str, str, str], ...] = ()
    target: str = "rbc_ratio"
    value: str = ""
    vary: str = ""
    swept: str = ""
    values: str = ""


@frozen
class Work:
    """`files` has the text of the user's own proposals, and `units` are for the next upload."""

    filers: tuple[Filer, ...] = ()
    chosen: int = 0
    units: str = ""
    choice: Choice = Choice()
    plan: PlanForm = PlanForm()
    draft: Draft = field(factory=Draft)
    files: Mapping[str, str] = field(factory=dict)

    @property
    def filer(self) -> Filer | None:
        return self.filers[self.chosen] if self.filers else None
