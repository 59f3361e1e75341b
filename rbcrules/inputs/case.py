"""A company with a list of changes to its inputs, which can be applied, listed and saved.

Every change to an input is one of these: a correction in the workbench, a what-if, a point of a
sweep, and the samples and steps that the engine runs as arrays.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, Self

from attrs import evolve, frozen

from rbcrules.inputs.company.gaps import with_gaps_noted
from rbcrules.inputs.company.memos import CLO_SHARE
from rbcrules.inputs.company.record import Company, ScheduleRow
from rbcrules.inputs.company.subsidiaries import all_owned_by
from rbcrules.rules.model.notice import Notice

_IDENTITY = {
    "company": ("name", ""),
    "naic_code": ("naic_code", ""),
    "year": ("year", None),
    "prefer": ("prefer", None),
}


class Set(NamedTuple):
    """Gives an amount, or the `company`, `naic_code`, `year` or `prefer`, a value.

    None makes it blank. In a batch of the engine's, the value may be an array, one for each row.
    """

    name: str
    value: Any

    def applied_to(self, company: Company) -> Company:
        if self.name in _IDENTITY:
            attribute, blank = _IDENTITY[self.name]
            identity: dict[str, Any] = {attribute: self.value or blank}
            return evolve(company, **identity)
        amounts = {**company.amounts, self.name: self.value}
        if self.value is None:
            del amounts[self.name]
        places = {key: at for key, at in company.places.items() if key != self.name}
        settled = company.settled and company.settled.without(self.name)
        return evolve(company, amounts=amounts, places=places, settled=settled)

    def to_json(self) -> dict[str, Any]:
        return {"set": self.name, "to": self.value}


class SetRows(NamedTuple):
    """Replaces the rows of a schedule.

    `notices` are what their reader had to say of them. With None, what was said of the old stands.
    """

    schedule: str
    rows: tuple[ScheduleRow, ...]
    notices: tuple[Notice, ...] | None = None

    def applied_to(self, company: Company) -> Company:
        schedules = {**company.schedules, self.schedule: self.rows}
        if not self.rows:
            del schedules[self.schedule]
        if self.notices is None:
            return evolve(company, schedules=schedules)
        others = (notice for notice in company.notices if notice.schedule != self.schedule)
        own = (notice.about_rows_of(self.schedule) for notice in self.notices)
        return evolve(company, schedules=schedules, notices=(*others, *own))

    def to_json(self) -> dict[str, Any]:
        return {"rows_of": self.schedule, "to": [dict(row.fields) for row in self.rows]}


Change = Set | SetRows


@frozen(eq=False, slots=False)
class Case:
    """A company as it was read, and the `changes` made to it since, oldest first."""

    original: Company
    changes: tuple[Change, ...] = ()

    def then(self, *changes: Change) -> Self:
        """This case with more changes."""
        return evolve(self, changes=(*self.changes, *changes))

    @cached_property
    def company(self) -> Company:
        """The company with every change made."""
        company = self.original
        for change in self.changes:
            company = change.applied_to(company)
        return with_gaps_noted(company) if self.changes else company

    def to_json(self) -> list[dict[str, Any]]:
        """The changes alone, which `changes_from_json` reads back."""
        return [change.to_json() for change in self.changes]


def changes_from_json(saved: Iterable[Mapping[str, Any]]) -> list[Change]:
    """The changes that `Case.to_json` wrote."""
    return [
        Set(each["set"], each["to"])
        if "set" in each
        else SetRows(each["rows_of"], tuple(map(ScheduleRow, each["to"])), ())
        for each in saved
    ]


def settings(values: Mapping[str, Any]) -> Sequence[Set]:
    """A change for each of some values by name."""
    return [Set(name, value) for name, value in values.items()]


def has_estimates(company: Company) -> bool:
    """Whether it or a subsidiary has estimates, or a share that some are made from."""
    group = (company, *all_owned_by(company)) if company.subsidiaries else (company,)
    return any(each.estimates or CLO_SHARE in each.amounts for each in group)


def without_estimates(company: Company) -> Company:
    """The company as if its file had no estimates."""
    if not has_estimates(company):
        return company
    amounts = {name: amount for name, amount in company.amounts.items() if name != CLO_SHARE}
    owned = {file: without_estimates(each) for file, each in company.subsidiaries.items()}
    plain = evolve(company, amounts=amounts, estimates={}, settled=None, subsidiaries=owned)
    return with_gaps_noted(plain)
