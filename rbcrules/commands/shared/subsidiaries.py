"""Reads the subsidiaries that a company's rows name, and adds those that a request gives."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from attrs import evolve

from rbcrules.common.display import listed
from rbcrules.common.user_files import is_on_disk, with_home
from rbcrules.errors import CompanyError, refusal
from rbcrules.inputs.case import SetRows
from rbcrules.inputs.company.folders import identity
from rbcrules.inputs.company.record import Company, ScheduleRow
from rbcrules.inputs.company.subsidiaries import (
    AFFILIATES,
    FILE,
    affiliates_of,
    all_owned_by,
    is_named,
    is_same,
    rows_with_files,
    with_subsidiary,
)

Read = Mapping[Path, list[Company] | CompanyError]
MOST_LEVELS = 20


class GroupReader:
    """Gives companies the subsidiaries that their rows name. Each file is read once."""

    def __init__(self, read: Callable[[Sequence[Path]], Read]) -> None:
        self._read = read
        self._files: dict[str, list[Company] | CompanyError] = {}
        # By the id of a company as it was read: that company, and the same with its subsidiaries.
        self._whole: dict[int, tuple[Company, Company]] = {}

    def files(self, paths: Sequence[Path]) -> Read:
        """Each file's companies with their subsidiaries, or else why they cannot be read."""
        found: dict[Path, list[Company] | CompanyError] = {}
        for path, held in self._as_read(paths).items():
            try:
                if isinstance(held, CompanyError):
                    raise held
                found[path] = [self.whole(each, path.parent) for each in held]
            except CompanyError as error:
                found[path] = error
        return found

    def whole(self, company: Company, folder: Path, above: tuple[Company, ...] = ()) -> Company:
        """The company with every subsidiary that its rows name, whose files are in `folder`."""
        rows = [r for r in rows_with_files(company) if r.fields[FILE] not in company.subsidiaries]
        if rows and id(company) not in self._whole:
            paths = [_path_of(row, folder) for row in rows]
            files, parent, line = self._as_read(paths), company, (*above, company)
            for row, path in zip(rows, paths, strict=True):
                owned = _chosen(files[path], row)
                _refuse_circle(line, owned, row)
                parent = _with_row(parent, row, self.whole(owned, path.parent, line))
            self._whole[id(company)] = company, parent
        return self._whole[id(company)][1] if rows else company

    def _as_read(self, paths: Sequence[Path]) -> Read:
        keys = {path: identity(path) for path in paths}
        new = {key: path for path, key in keys.items() if key not in self._files}
        self._files |= {keys[path]: each for path, each in self._read([*new.values()]).items()}
        return {path: self._files[key] for path, key in keys.items()}


def with_subsidiaries(parent: Company, given: Sequence[Company]) -> Company:
    """The parent, owning each of these that no row of its group has already named."""
    named = {id(each) for owner in (parent, *given) for each in all_owned_by(owner)}
    for company in {id(each): each for each in given if id(each) not in named}.values():
        if twin := next((each for each in all_owned_by(parent) if is_same(each, company)), None):
            cause = f"{company.name or company.naic_code} is given twice, first in {twin.place()}"
            raise refusal(cause, "Give one file for each subsidiary.", company.place())
        parent = with_subsidiary(parent, _unused(company.place(), parent), company)
    return parent


def _with_row(parent: Company, row: ScheduleRow, owned: Company) -> Company:
    """Rows that name different companies of one file are told apart by a number after it."""
    file = str(row.fields[FILE])
    if parent.subsidiaries.get(file, owned) is not owned:
        file = _unused(file, parent)
        renamed = evolve(row, fields={**row.fields, FILE: file})
        rows = tuple(renamed if each is row else each for each in affiliates_of(parent))
        parent = SetRows(AFFILIATES, rows).applied_to(parent)
    return with_subsidiary(parent, file, owned)


def _unused(name: str, parent: Company) -> str:
    return f"{name} ({len(parent.subsidiaries) + 1})" if name in parent.subsidiaries else name


def _path_of(row: ScheduleRow, folder: Path) -> Path:
    """A file that is sent has no folder, so there it is known by its name alone."""
    path = Path(str(row.fields[FILE]).replace("\\", "/"))
    if not is_on_disk():
        return Path(path.name)
    return folder / (with_home(path) if path.parts[:1] == ("~",) else path)


def _chosen(held: list[Company] | CompanyError, row: ScheduleRow) -> Company:
    if isinstance(held, CompanyError):
        raise CompanyError(*(fault.within(row.place) for fault in held.faults))
    name = row.fields.get("affiliate")
    found = held if len(held) == 1 else [each for each in held if name and is_named(each, name)]
    if len(found) != 1:
        cause = f"{row.fields[FILE]} holds {len(held):,} companies, and the row does not name one"
        raise refusal(cause, "Give its name or NAIC code as affiliate.", row.place)
    return found[0]


def _refuse_circle(line: Sequence[Company], owned: Company, row: ScheduleRow) -> None:
    """`line` runs from the top of the group down to the company that has this row."""
    if circle := next((line[at:] for at, each in enumerate(line) if is_same(each, owned)), None):
        first, *others = (each.name or each.place() for each in circle)
        through = f", through {listed(others)}" if others else ""
        raise refusal(f"{first} would own itself{through}", "Remove one of the files.", row.place)
    if len(line) > MOST_LEVELS:
        cause = f"The group is more than {MOST_LEVELS} companies deep"
        raise refusal(cause, "Type this subsidiary's rbc in place of its file.", row.place)
