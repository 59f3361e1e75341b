"""Which of the open companies own which. A parent's row of affiliates names each subsidiary."""

from pathlib import PureWindowsPath

from attrs import evolve

from rbcrules.errors import CompanyError, refusal
from rbcrules.inputs.case import SetRows
from rbcrules.inputs.company.record import Company, ScheduleRow
from rbcrules.inputs.company.subsidiaries import (
    AFFILIATES,
    FILE,
    affiliates_of,
    is_named,
    is_same,
    rows_with_files,
    with_subsidiary,
)
from rbcrules.workbench.choices import open_filer, ready
from rbcrules.workbench.work import Filer, Work

# What a row has if it was made only to stand for a subsidiary.
_BARE = {"affiliate", "kind", "share", FILE}


def owned_by(work: Work, parent: Filer) -> dict[str, Filer | None]:
    """By the `file` of each of its rows, the open company that the row stands for, if any."""
    rows = rows_with_files(parent.company)
    return {str(row.fields[FILE]): _owned_in(work, parent, row) for row in rows}


def _owned_in(work: Work, parent: Filer, row: ScheduleRow) -> Filer | None:
    """The one that was chosen, or else the one read from that file, or else of that name."""
    file, name = str(row.fields[FILE]), row.fields.get("affiliate")
    others = [filer for filer in work.filers if filer.key != parent.key]
    chosen = [filer for filer in others if filer.key == parent.owns.get(file)]
    from_file = [f for f in others if f.as_read.source == PureWindowsPath(file).name]
    named = [filer for filer in from_file or others if name and is_named(filer.company, name)]
    in_year = [filer for filer in named if filer.company.year == parent.company.year]
    return next((found[0] for found in (chosen, from_file, in_year) if len(found) == 1), None)


def parent_of(work: Work, owned: Filer) -> Filer | None:
    return next((filer for filer in work.filers if owned in owned_by(work, filer).values()), None)


def whole(work: Work, filer: Filer | None = None, above: tuple[Filer, ...] = ()) -> Company:
    """A company, or else the one on show, as it is to be calculated: with all that it owns."""
    filer = filer or open_filer(work)
    if filer in above:
        raise refusal(f"{filer.name} would own itself", "Mark only the companies beneath it.")
    company = ready(filer)
    for file, owned in owned_by(work, filer).items():
        if not owned:
            cause = f"Its subsidiary “{PureWindowsPath(file).stem}” is not open"
            raise refusal(cause, "Open it, or remove its row of affiliates.", filer.name)
        try:
            company = with_subsidiary(company, file, whole(work, owned, (*above, filer)))
        except CompanyError as error:
            raise CompanyError(*(fault.within(owned.name) for fault in error.faults)) from None
    return company


def possible_parents(work: Work) -> dict[str, str]:
    """The title of each other company that is open, by its key."""
    shown = open_filer(work)
    return {f.key: f.title for f in work.filers if not is_same(f.company, shown.company)}


def with_parent(work: Work, key: str) -> Work:
    """The company on show becomes a subsidiary of the one with that key, and of no other."""
    owned = open_filer(work)
    filers = [_without(work, filer, owned) for filer in work.filers]
    changed = evolve(work, filers=tuple(_with(f, owned) if f.key == key else f for f in filers))
    _refuse_circle(changed, open_filer(changed))
    return changed


def _refuse_circle(work: Work, filer: Filer) -> None:
    above: Filer | None = filer
    for _ in work.filers:
        if (above := above and parent_of(work, above)) == filer:
            raise refusal(
                f"{filer.name} would own itself", "Choose a company that it does not own."
            )


def _without(work: Work, parent: Filer, owned: Filer) -> Filer:
    """A row that has figures of its own is kept."""
    if not (files := {file for file, each in owned_by(work, parent).items() if each == owned}):
        return parent
    rows = []
    for row in affiliates_of(parent.company):
        if row.fields.get(FILE) not in files:
            rows.append(row)
        elif row.fields.keys() - _BARE:
            rows.append(evolve(row, fields={k: v for k, v in row.fields.items() if k != FILE}))
    return evolve(parent, case=parent.case.then(SetRows(AFFILIATES, tuple(rows))))


def _with(parent: Filer, owned: Filer) -> Filer:
    file = f"{owned.name} {owned.company.year or ''}".strip() + ".toml"
    if any(row.fields[FILE] == file for row in rows_with_files(parent.company)):
        raise refusal(f"{parent.name} already owns a company of this name", "Rename one of them.")
    rows = affiliates_of(with_subsidiary(parent.company, file, owned.company))
    case = parent.case.then(SetRows(AFFILIATES, rows))
    return evolve(parent, case=case, owns={**parent.owns, file: owned.key})


def with_files_renamed(company: Company, names: dict[str, str]) -> Company:
    """The company, with its rows naming the files that its subsidiaries are saved in."""
    rows = (
        evolve(row, fields={**row.fields, FILE: names[file]})
        if (file := str(row.fields.get(FILE))) in names
        else row
        for row in affiliates_of(company)
    )
    return SetRows(AFFILIATES, tuple(rows)).applied_to(company) if names else company
