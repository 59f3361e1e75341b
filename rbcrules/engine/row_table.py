"""The schedule rows of one company or many, as entered, a column at a time."""

from collections.abc import Mapping, Sequence
from functools import cached_property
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
    work out from it. A table that is `like` another but for some values takes over the rest of
    that work, and has in `revisions` a token for each field that differs.
    """

    def __init__(self, companies: Sequence[Schedules], like: "RowTable | None" = None) -> None:
        self.size = len(companies)
        self.rows: dict[str, list[ScheduleRow]] = {}
        self.owners: dict[str, list[int]] = {}
        for at, schedules in enumerate(companies):
            for name, rows in schedules.items():
                self.rows.setdefault(name, []).extend(rows)
                self.owners.setdefault(name, []).extend([at] * len(rows))
        self.revisions: dict[str, object] = {}
        self.worked: dict[object, Any] = {}
        self._columns: dict[tuple[object, ...], list[Any]] = {}
        if like and (revised := self._revised_since(like)) is not None:
            self.owners, self.fields, self.worked = like.owners, like.fields, like.worked.copy()
            self.revisions = like.revisions | dict.fromkeys(revised, object())
            self._columns = {k: v for k, v in like._columns.copy().items() if k[0] not in revised}

    @cached_property
    def fields(self) -> frozenset[str]:
        """The id of each field that some row gives."""
        return frozenset(
            f"{schedule}.{name}"
            for schedule, rows in self.rows.items()
            for name in set().union(*(row.fields for row in rows))
        )

    def _revised_since(self, other: "RowTable") -> set[str] | None:
        """The fields whose values differ, or None if rows or blanks do too."""
        if (self.size, self.owners) != (other.size, other.owners):
            return None
        revised: set[str] = set()
        for schedule, rows in self.rows.items():
            pairs = zip(rows, other.rows[schedule], strict=True)
            for new, old in [(new.fields, old.fields) for new, old in pairs if new is not old]:
                if new.keys() != old.keys():
                    return None
                revised.update(f"{schedule}.{name}" for name in new if new[name] != old[name])
        return revised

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
