"""What an annual statement cannot give, most important first. The list is in `gaps.toml`."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

import tomli

from rbcrules.life import LIFE
from rbcrules.rules.model.notice import Notice


class Gap(NamedTuple):
    """`names` are the inputs and schedules that fill it, and `where` is in the RBC filing.

    `meanwhile` says how the result is worked while it is blank, and `advice` how to fill it.
    """

    what: str
    where: str
    meanwhile: str
    names: tuple[str, ...]
    advice: str = ""


@cache
def _entries() -> list[dict[str, Any]]:
    text = (LIFE / "statement" / "gaps.toml").read_text(encoding="utf-8")
    entries: list[dict[str, Any]] = tomli.loads(text)["gap"]
    return entries


def gaps(company: Mapping[str, Any], year: int | None) -> list[Gap]:
    """Those that nothing in the company fills yet. Any that it shows no sign of needing go last."""
    given = set(company)

    def is_open(entry: dict[str, Any]) -> bool:
        applies = year is None or entry.get("from", year) <= year
        return applies and given.isdisjoint([*entry["names"], *entry.get("or", ())])

    def is_unlikely(entry: dict[str, Any]) -> bool:
        return "sign" in entry and not any(
            name in given and company[name] for name in entry["sign"]
        )

    def cells(entry: dict[str, Any]) -> tuple[str, ...]:
        return tuple(
            name for name in (*entry["names"], *entry.get("with", ())) if name not in given
        )

    return [
        Gap(
            entry["what"], entry["where"], entry["meanwhile"], cells(entry), entry.get("advice", "")
        )
        for entry in sorted(filter(is_open, _entries()), key=is_unlikely)
    ]


def gap_notices(company: Mapping[str, Any], year: int | None) -> Iterator[Notice]:
    """Prominent where there is no filed ACL to show how much the gaps matter."""
    if not (found := gaps(company, year)):
        return
    words = "; ".join(f"({n}) {gap.what}, {gap.where}" for n, gap in enumerate(found, 1))
    lacks = f"The statement lacks these, most important first: {words}."
    yield Notice(
        "not-in-statement",
        f"{lacks} `rbcrules import` writes cells to fill in from the RBC filing.",
        "warning" if "filed_acl" in company else "prominent",
        cells=[name for gap in found for name in gap.names],
        in_words=f"{lacks} They are in the RBC filing.",
    )
