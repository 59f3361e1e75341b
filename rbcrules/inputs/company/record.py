"""One company's data, as read and not yet tied to a ruleset."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal

from attrs import field, frozen

from rbcrules.inputs.company.estimates import ESTIMATES, Estimate
from rbcrules.inputs.company.settled import Settled
from rbcrules.inputs.statement.record import Origin
from rbcrules.rules.model.notice import Notice


@frozen
class ScheduleRow:
    """A row of a schedule. Blank fields are absent; `place` says where the row was read."""

    fields: Mapping[str, float | bool | str]
    place: str = field(default="", eq=False)


class _Worked(dict[object, Any]):
    """A cache, which a copy or a pickle of its company does without."""

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return _Worked, ()


@frozen(eq=False)
class Company(Mapping[str, Any]):
    """A company's named amounts and schedules. It reads as the mapping a JSON file would hold.

    A key of `amounts` is a cell id, or an address such as `LR025:1:1`. Blank cells are absent, and
    a yes or no is a bool. Dollar amounts are already in dollars; `rounded_to` is the unit they were
    written in, which widens a tie-out. `notices` are what its reader had to say of the file.
    `origins` says where an annual statement prints each amount that was read from one. Once its
    inputs are changed, `unchanged` has the ACL and capital that they gave, for reconciling.

    `estimates` are of blank inputs, and are keyed as `amounts` are. The company of a result has
    what the engine made of them in `settled`. Each of `subsidiaries` is under the `file` that its
    row of affiliates has. `prefer` says which to use where a total and its
    detail disagree, unless a caller says.
    """

    name: str = ""
    naic_code: str = ""
    year: int | None = None
    amounts: Mapping[str, float | bool] = field(factory=dict)
    schedules: Mapping[str, tuple[ScheduleRow, ...]] = field(factory=dict)
    rounded_to: float = 1
    source: str = ""
    places: Mapping[str, str] = field(factory=dict, repr=False)
    notices: tuple[Notice, ...] = field(default=(), repr=False)
    origins: Mapping[str, Origin] = field(factory=dict, repr=False)
    unchanged: Mapping[str, float] = field(factory=dict, repr=False)
    estimates: Mapping[str, Estimate] = field(factory=dict, repr=False)
    settled: Settled | None = field(default=None, repr=False)
    prefer: Literal["detail", "totals"] | None = field(default=None, repr=False)
    subsidiaries: Mapping[str, "Company"] = field(factory=dict, repr=False)
    # What the engine has worked of it as a subsidiary. A changed company starts afresh.
    worked: dict[object, Any] = field(factory=_Worked, init=False, repr=False)

    def place(self, key: str = "") -> str:
        """Where the company, or one of its amounts, was read."""
        parts = [self.source or self.name or "company", self.places.get(key, key)]
        return ", ".join(part for part in parts if part)

    def _flat(self) -> dict[str, Any]:
        identity = {"company": self.name, "naic_code": self.naic_code, "year": self.year}
        identity["prefer"] = self.prefer
        rows = {name: [dict(row.fields) for row in rows] for name, rows in self.schedules.items()}
        flat = {**{key: value for key, value in identity.items() if value}, **self.amounts, **rows}
        estimates = {name: estimate.parts() for name, estimate in self.estimates.items()}
        return flat | ({ESTIMATES: estimates} if estimates else {})

    def __getitem__(self, key: str) -> Any:
        return self.amounts[key] if key in self.amounts else self._flat()[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._flat())

    def __len__(self) -> int:
        return len(self._flat())
