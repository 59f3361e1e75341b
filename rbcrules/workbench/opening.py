"""Opens companies in a tab, and gives files of rows to the one that is on show."""

import json
from collections.abc import Sequence
from contextlib import suppress

import tomli
from attrs import evolve

from rbcrules.catalog.selection import select
from rbcrules.common.user_files import only_files
from rbcrules.engine.reading import read_with_estimates
from rbcrules.errors import CompanyError
from rbcrules.inputs.case import Case, Set, SetRows
from rbcrules.inputs.company.addresses import parse_address
from rbcrules.inputs.company.gaps import with_gaps_noted
from rbcrules.inputs.company.headings import IDENTITY
from rbcrules.inputs.company.mapping import company_from_mapping
from rbcrules.inputs.company.names import squash
from rbcrules.inputs.company.reading import read_file
from rbcrules.inputs.company.record import Company
from rbcrules.inputs.company.vocabulary import cell_at, filing_rules
from rbcrules.inputs.statement.record import Progress
from rbcrules.workbench.choices import filing_year, open_filer
from rbcrules.workbench.corrections import names_in_use, with_changes, with_filer
from rbcrules.workbench.work import Filer, RowsRead, Work

_OWNER = "company.json"


def with_companies(work: Work, companies: Sequence[Company]) -> Work:
    """They join those that are open, and the first is shown.

    One takes the place of itself as read earlier from the same file, unless that was corrected.
    """
    filers, places = list(work.filers), []
    uncorrected = {
        _origin(filer.company): at
        for at, filer in enumerate(filers)
        if not filer.case.changes and not filer.unread
    }
    for company in map(_by_id, companies):
        at = uncorrected.pop(_origin(company), None)
        places.append(len(filers) if at is None else at)
        if at is None:
            filers.append(Filer(Case(company)))
        elif dict(company) != dict(filers[at].company):
            filers[at] = Filer(Case(company), key=filers[at].key)
    return evolve(work, filers=tuple(filers), chosen=places[0])


def _origin(company: Company) -> tuple[object, ...]:
    return company.source, company.name, company.naic_code, company.year


def _by_id(company: Company) -> Company:
    """An amount that the file gave by its address is shown, and corrected, under its id."""
    rules, amounts = filing_rules(company.year, [select("latest")]), dict(company.amounts)
    for key in company.amounts:
        with suppress(CompanyError):
            if (address := parse_address(key)) and (id_ := cell_at(address, rules)) not in amounts:
                amounts[id_] = amounts.pop(key)
    return evolve(company, amounts=amounts)


def _read(work: Work, name: str, data: bytes, progress: Progress | None = None) -> list[Company]:
    names = names_in_use(work)
    with only_files({name: data}):
        return read_with_estimates(name, names, units=work.units or None, progress=progress)


def saved_filers(work: Work, name: str, text: str) -> list[Filer]:
    """The companies of a workspace's file, which may have been saved with no amounts yet."""
    with suppress(tomli.TOMLDecodeError):
        if len(text) < 1000 and (data := tomli.loads(text)).keys() <= {*IDENTITY, "prefer"}:
            return [Filer(Case(company_from_mapping(data, names_in_use(work))))]
    return [Filer(_case_of(_by_id(c))) for c in read_as(work, name, text.encode(), "the workspace")]


def read_as(work: Work, name: str, data: bytes, source: str) -> list[Company]:
    """The companies of a file that the user has not seen, and whose lines would mean nothing."""
    read = _read(evolve(work, units=""), name, data)
    return [evolve(company, source=source, places={}) for company in read]


def _case_of(company: Company) -> Case:
    """A statement's file says what was read from it, so what was typed since is known."""
    if not company.origins:
        return Case(company)
    read = {name: origin.amount for name, origin in company.origins.items()}
    names = (
        name for name in {**read, **company.amounts} if read.get(name) != company.amounts.get(name)
    )
    typed = tuple(Set(name, company.amounts.get(name)) for name in names)
    return Case(with_gaps_noted(evolve(company, amounts=read)), typed)


def with_file(work: Work, name: str, data: bytes, progress: Progress, schedule: str = "") -> Work:
    """A file of companies opens them. One of rows alone joins the company that is on show.

    Such rows are of `schedule` if that is given, and otherwise holdings.
    """
    try:
        companies = _read(work, name, data, progress)
    except CompanyError as refusal:
        try:
            return with_schedule_file(work, schedule or "holdings", name, data)
        except CompanyError:
            is_of_rows = b"cusip" in data[:4096].lower() or (schedule and name.endswith(".csv"))
            if is_of_rows:
                raise
            raise refusal from None
    first = companies[0]
    is_of_rows = len(companies) == 1 and not first.amounts and not first.estimates
    if not (work.filer and is_of_rows and _may_be(first, work.filer.company)):
        return with_companies(work, companies)
    if schedule and schedule not in first.schedules:
        with suppress(CompanyError):
            return with_schedule_file(work, schedule, name, data)
    return _with_rows_of(work, first, name)


def _may_be(read: Company, company: Company) -> bool:
    """Whether a file names no company, or names this one."""
    if read.year and company.year and read.year != company.year:
        return False
    if read.naic_code and company.naic_code:
        return read.naic_code == company.naic_code
    return squash(read.name) == squash(company.name) if read.name else not read.naic_code


def with_schedule_file(work: Work, schedule: str, name: str, data: bytes) -> Work:
    owner = work.filer.company if work.filer else Company(year=filing_year(work))
    identity = {key: owner[key] for key in IDENTITY if key in owner}
    name, names = name if name != _OWNER else f"{schedule}.json", names_in_use(work)
    with only_files({_OWNER: json.dumps(identity).encode(), name: data}):
        read = read_file(_OWNER, names, units=work.units or None, schedules={schedule: name})
    if work.filer:
        return _with_rows_of(work, read[0], name)
    return with_companies(work, [evolve(read[0], source=name)])


def _with_rows_of(work: Work, read: Company, file: str) -> Work:
    # What the reader said goes with the first schedule, so that it is said once.
    said = [read.notices, *[()] * len(read.schedules)]
    changes = map(SetRows, read.schedules, read.schedules.values(), said)
    rows_read = RowsRead(file, next(iter(read.schedules)), open_filer(work).case)
    work = with_changes(work, changes, read.schedules)
    return with_filer(work, evolve(open_filer(work), rows_read=rows_read))
