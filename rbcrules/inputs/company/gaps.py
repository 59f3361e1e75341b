"""What an annual statement cannot give, most important first. The list is in `gaps.toml`."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

import tomli
from attrs import evolve

from rbcrules.common.display import listed
from rbcrules.inputs.company.record import Company
from rbcrules.life import LIFE
from rbcrules.rules.model.notice import Notice


class Gap(NamedTuple):
    """`names` are the inputs and schedules that fill it, and `where` is in the RBC filing.

    `meanwhile` says how the result is worked while it is blank, and `advice` how to fill it. One
    that `is_large` could hide behind another, since they pull the ACL different ways.
    """

    what: str
    where: str
    meanwhile: str
    names: tuple[str, ...]
    advice: str = ""
    is_large: bool = False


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
            entry["what"],
            entry["where"],
            entry["meanwhile"],
            cells(entry),
            entry.get("advice", ""),
            entry.get("large", False) and not is_unlikely(entry),
        )
        for entry in sorted(filter(is_open, _entries()), key=is_unlikely)
    ]


def gaps_left(company: Company) -> list[Gap]:
    """The gaps that neither an amount nor an estimate fills."""
    return gaps({**dict.fromkeys(company.estimates, 1), **company}, company.year)


def with_gaps_noted(company: Company) -> Company:
    """A statement's company, with notices of what it lacks now in place of any earlier ones."""
    if not company.origins:
        return company
    kept = (n for n in company.notices if n.code not in ("not-in-statement", "estimated"))
    return evolve(company, notices=(*kept, *_notices(company)))


def _notices(company: Company) -> Iterator[Notice]:
    """Prominent where there is no filed ACL to show how much the gaps matter."""
    if not (found := gaps_left(company)):
        return
    is_filed, is_estimated = (
        "filed_acl" in company.amounts,
        any(e.method for e in company.estimates.values()),
    )
    words = "; ".join(f"({n}) {gap.what}, {gap.where}" for n, gap in enumerate(found, 1))
    lacks = f"The statement lacks these, most important first: {words}."
    if is_estimated:
        lacks = f"These are not in the statement, and are not estimated: {words}."
    yield Notice(
        "not-in-statement",
        f"{lacks} `rbcrules import` writes cells to fill in from the RBC filing.",
        "background" if is_estimated else "warning" if is_filed else "prominent",
        cells=[name for gap in found for name in gap.names],
        in_words=f"{lacks} They are in the RBC filing.",
    )
    if is_filed and not is_estimated and (large := [gap for gap in found if gap.is_large]):
        blank = listed([f"{gap.what[0].lower()}{gap.what[1:]} ({gap.where})" for gap in large])
        words = f"The ACL is near the filed one, but may be so by chance. Still blank: {blank}."
        yield Notice("estimated", words, cells=[name for gap in large for name in gap.names])
