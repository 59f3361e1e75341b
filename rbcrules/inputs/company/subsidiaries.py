"""Which row of affiliates stands for each of a company's subsidiaries, and what passes up.

A row that has a `file` stands for the company under that name in `Company.subsidiaries`.
"""

from collections.abc import Iterator

from attrs import evolve

from rbcrules.errors import refusal
from rbcrules.inputs.company.names import squash
from rbcrules.inputs.company.record import Company, ScheduleRow

AFFILIATES, FILE = "affiliates", "file"
# The kinds of row that file this formula, each with the line that it is charged on.
LIFE_LINES = {"life_direct": "affiliates_life_direct", "life_indirect": "affiliates_life_indirect"}
# Each field of the parent's row, and the subsidiary's cells that add up to it.
TO_ITS_ROW = {
    "rbc": ("rbc_after_covariance",),
    "c4a": ("c4a", "subsidiary_c4a"),
    "shortfall": ("primary_security_shortfall",),
}
# Likewise each line of the parent's capital, which takes the share that is owned.
TO_CAPITAL = {
    "subsidiary_avr": ("avr", "subsidiary_avr"),
    "subsidiary_dividend_liability": (
        "dividends_apportioned",
        "dividends_not_apportioned",
        "subsidiary_dividend_liability",
    ),
}
SURPLUS, AVR, C4A = "capital_and_surplus", "subsidiary_avr", "subsidiary_c4a"
# What a statement shows of them all.
LIFE_STOCK = "affiliated_life_stock"


def affiliates_of(company: Company) -> tuple[ScheduleRow, ...]:
    return company.schedules.get(AFFILIATES, ())


def rows_with_files(company: Company) -> list[ScheduleRow]:
    """The rows that stand for a subsidiary."""
    return [row for row in affiliates_of(company) if FILE in row.fields]


def is_typed_insurer(row: ScheduleRow) -> bool:
    """Whether it is of a life insurer whose RBC is typed."""
    return FILE not in row.fields and row.fields.get("kind") in LIFE_LINES


def is_named(company: Company, name: object) -> bool:
    """Whether this is its name, in any case or punctuation, or its NAIC code."""
    wanted = squash(str(name))
    return wanted == squash(company.name) or (bool(wanted) and wanted.zfill(5) == company.naic_code)


def is_same(one: Company, other: Company) -> bool:
    """Whether they are one insurer, in any year: by NAIC code, or else by name."""
    if one.naic_code and other.naic_code:
        return one.naic_code == other.naic_code
    return one is other or (bool(one.name) and is_named(other, one.name))


def all_owned_by(company: Company) -> Iterator[Company]:
    """Its subsidiaries and theirs, each once."""
    seen, waiting = set(), list(company.subsidiaries.values())
    while waiting:
        if id(each := waiting.pop()) not in seen:
            seen.add(id(each))
            waiting += each.subsidiaries.values()
            yield each


def with_subsidiary(parent: Company, file: str, subsidiary: Company) -> Company:
    """The parent, owning this company too, in the row that has its `file` or its name.

    With no such row it gets a new one, as wholly and directly owned. A circle is refused.
    """
    if any(is_same(parent, each) for each in (subsidiary, *all_owned_by(subsidiary))):
        cause = f"{parent.name or 'The company'} would own itself, through {file}"
        raise refusal(cause, "Give only companies that are beneath it.", parent.place())
    rows = list(affiliates_of(parent))
    if not any(row.fields.get(FILE) == file for row in rows):
        names = (None if FILE in row.fields else row.fields.get("affiliate") for row in rows)
        at = next((at for at, name in enumerate(names) if name and is_named(subsidiary, name)), -1)
        if at < 0:
            fields = {"affiliate": subsidiary.name or file, "kind": "life_direct", "share": 1.0}
            rows.append(ScheduleRow(fields, file))  # type: ignore[arg-type]
        rows[at] = evolve(rows[at], fields={**rows[at].fields, FILE: file})
    return evolve(
        parent,
        schedules={**parent.schedules, AFFILIATES: tuple(rows)},
        subsidiaries={**parent.subsidiaries, file: subsidiary},
        settled=None,
    )
