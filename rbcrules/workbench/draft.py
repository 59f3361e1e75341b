"""The proposal that is being written on the blank."""

from collections.abc import Mapping
from typing import Any, Self

from attrs import field, frozen

from rbcrules.rules.authoring.drafting import Field


@frozen
class Draft:
    """The proposal being written on the blank of `year`, which is fixed by the first edit."""

    year: int | None = None
    record: Mapping[str, str] = field(factory=dict)
    typed: Mapping[Field, str] = field(factory=dict)

    def to_json(self) -> dict[str, Any]:
        return {"year": self.year, "record": self.record, "typed": [*self.typed.items()]}

    @classmethod
    def from_json(cls, saved: Mapping[str, Any]) -> Self:
        return cls(
            saved["year"], saved["record"], {Field(*at): text for at, text in saved["typed"]}
        )
