"""The schedule rows of one company or many, as entered, a column at a time."""

from collections.abc import Mapping, Sequence
from typing import Any

from rbcrules.inputs.company.record import ScheduleRow
from rbcrules.rules.formula.arithmetic import UNKNOWN
from rbcrules.rules.model import parts

Schedules = Mapping[str, Sequence[ScheduleRow]]


def comparable(text: object) -> str:
    """Text is matched whatever its case and spacing."""
    return " ".join(str(text).casefold().split())


class RowTable:
    """Every company's rows end to end. `owners` has the position of each row's company.

    It depends on no ruleset, so all the runs of a batch share it, and keep in `worked` what they
    work out from it.
    """

    def __init__(self, companies: Sequence[Schedules]) -> None:
        self.size = len(companies)
        self.rows: dict[str, list[ScheduleRow]] = {}
        self.owners: dict[str, list[int]] = {}
        for at, schedules in enumerate(companies):
            for name, rows in schedules.items():
                self.rows.setdefault(name, []).extend(rows)
                self.owners.setdefault(name, []).extend([at] * len(rows))
        self.fields = frozenset(
            f"{schedule}.{name}"
            for schedule, rows in self.rows.items()
            for name in set().union(*(row.fields for row in rows))
        )
        self.worked: dict[object, Any] = {}
        self._columns: dict[tuple[object, ...], list[Any]] = {}

    def column(self, field: parts.Field) -> list[Any]:
        """A blank is zero, no or empty text, but an optional number is unknown."""
        if (key := (field.id, field.type, field.optional)) not in self._columns:
            name, rows = field.name, self.rows.get(field.schedule, ())
            blank = (
                "" if field.is_text else UNKNOWN if field.optional and field.type != "flag" else 0
            )
            values = [row.fields.get(name, blank) for row in rows]
            self._columns[key] = list(map(comparable if field.is_text else float, values))
        return self._columns[key]

    def filled(self, field: str) -> list[float]:
        """1 for each row that gives the field with this id, and 0 for the rest."""
        if (key := (field,)) not in self._columns:
            schedule, _, name = field.partition(".")
            self._columns[key] = [float(name in row.fields) for row in self.rows.get(schedule, ())]
        return self._columns[key]
