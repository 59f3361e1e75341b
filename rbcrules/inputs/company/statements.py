"""Takes a company from an annual statement PDF, or from a file that was written from one."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from attrs import evolve

from rbcrules.common.user_files import is_file
from rbcrules.errors import CompanyError
from rbcrules.inputs.company.amounts import parse_amount
from rbcrules.inputs.company.blocks import Contents, Entry, block_of
from rbcrules.inputs.company.estimates import Estimate
from rbcrules.inputs.company.faults import Faults
from rbcrules.inputs.company.files import opened
from rbcrules.inputs.company.gaps import with_gaps_noted
from rbcrules.inputs.company.names import squash
from rbcrules.inputs.company.record import Company
from rbcrules.inputs.company.schedules.lists import pairs_of
from rbcrules.inputs.company.sheets import Sheet
from rbcrules.inputs.statement.record import Origin, Progress, Statement

# The keys of JSON and TOML, and the headings of a sheet, for each part of an `Origin`.
READ_FROM, AS_READ, JUDGEMENT = "read_from", "as_read", "judgement"
_HEADER_WITHIN = 20
# Gives an estimate of each input that a statement lacks. That takes the engine, which is above.
Estimator = Callable[[Statement], Mapping[str, Estimate]]


def is_pdf(path: Path) -> bool:
    """By its name, or else by how it begins."""
    if path.suffix.casefold() == ".pdf":
        return True
    with suppress(CompanyError, OSError, ValueError):
        # Looking into a pipe would use it up.
        if is_file(path):
            with opened(path) as file:
                return file.read(5) == b"%PDF-"
    return False


def statement_in(path: Path, faults: Faults, progress: Progress | None) -> Statement:
    from rbcrules.inputs.statement.reading import read_pdf

    with faults.at(""), opened(path) as file:
        statement = read_pdf(file, progress or (lambda done, total: None))
    faults.raise_any()
    return statement


def statement_contents(statement: Statement, estimator: Estimator | None) -> Contents:
    identity = zip(("company", "naic_code", "year"), statement[:3], strict=True)
    entries = [Entry(name, value, "") for name, value in identity]
    entries += [Entry(name, o.amount, o.place) for name, o in statement.origins.items()]
    notices, origins = list(statement.notices), dict(statement.origins)
    estimates = estimator(statement) if estimator else {}
    return Contents([block_of(entries, "")], notices=notices, origins=origins, estimates=estimates)


def origins_in(sheet: Sheet, decimal_mark: str = ".") -> Iterator[tuple[str, Origin]]:
    """Those that stand beside the amounts of a sheet that `import` wrote."""
    wanted = [squash(heading) for heading in ("name", READ_FROM, AS_READ, JUDGEMENT)]
    for at, header in enumerate(sheet.rows[:_HEADER_WITHIN]):
        columns = {squash(header.text(column)[:20]): column for column in header.filled()}
        if all(heading in columns for heading in wanted):
            name, place, amount, judgement = (columns[heading] for heading in wanted)
            for row in sheet.rows[at + 1 :]:
                found = (
                    _origin(row.text(place), row.cell(amount), row.text(judgement), mark)
                    for mark in (decimal_mark, ".")
                )
                if origin := next(filter(None, found), None):
                    yield row.text(name), origin
            return


def _origin(place: Any, amount: Any, judgement: Any, decimal_mark: str = ".") -> Origin | None:
    """These are remarks, so one that is spoilt is passed over."""
    try:
        number = parse_amount(amount, decimal_mark)
    except CompanyError:
        return None
    is_whole = number is not None and place and isinstance(place, str)
    if not is_whole:
        return None
    return Origin(" ".join(place.split()), number or 0.0, " ".join(str(judgement or "").split()))


def with_origins(companies: Sequence[Company], contents: Contents) -> list[Company]:
    """A company that came from a statement gets its origins, and a notice of what it lacks."""
    origins = dict(contents.origins)
    for block in contents.blocks if len(companies) == 1 else ():
        for name, value in zip(block.names, block.values, strict=True):
            for key, entry in (pairs_of(value) or ()) if name == READ_FROM else ():
                parts = dict(pairs_of(entry) or ())
                if origin := _origin(parts.get("place"), parts.get(AS_READ), parts.get(JUDGEMENT)):
                    origins[key] = origin
    if not origins or len(companies) != 1:
        return list(companies)
    estimates = {**contents.estimates, **companies[0].estimates}
    return [with_gaps_noted(evolve(companies[0], origins=origins, estimates=estimates))]
