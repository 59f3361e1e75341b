"""Opens a company in a tab and corrects it. What is typed goes through the readers of files."""

import json
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from attrs import evolve

from rbcrules.analysis.derivation import in_figures
from rbcrules.catalog.selection import select
from rbcrules.common.user_files import only_files
from rbcrules.engine.reading import read_with_estimates
from rbcrules.errors import CompanyError, RbcError
from rbcrules.inputs.case import Case, Change, Set, SetRows
from rbcrules.inputs.company.addresses import parse_address
from rbcrules.inputs.company.mapping import company_from_mapping
from rbcrules.inputs.company.names import Vocabulary
from rbcrules.inputs.company.reading import read_file
from rbcrules.inputs.company.record import Company
from rbcrules.inputs.company.vocabulary import cell_at, filing_rules, vocabulary
from rbcrules.inputs.statement.record import Progress
from rbcrules.rules.model.printed import label_of
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.workbench.choices import alternative, filing_year, open_filer, own_proposals
from rbcrules.workbench.tabs import Filer, Unread, Work

_IDENTITY = {"company": "name", "naic_code": "naic_code", "year": "year"}
_OWNER = "company.json"
Rows = Sequence[Mapping[str, str]]


def rulesets_in_use(work: Work) -> list[Ruleset]:
    """Those whose inputs are offered: the company's year, the latest, and what is compared."""
    found = [select(filing_year(work)), select("latest")]
    with suppress(RbcError):
        found += map(select, filter(None, [alternative(work)]))
    for name, proposal in own_proposals(work).items():
        with suppress(RbcError):
            found.append(select(f"{proposal.base}+{name}"))
    return found


def _names(work: Work) -> Vocabulary:
    return vocabulary(*rulesets_in_use(work))


def with_companies(work: Work, companies: Sequence[Company]) -> Work:
    """Those that were open are kept, so that a slip of the mouse can be undone."""
    filers = tuple(Filer(Case(company)) for company in map(_by_id, companies))
    choice = evolve(work.choice, year=None, other_year=None)
    replaced = work.filers or work.replaced
    return evolve(work, filers=filers, chosen=0, replaced=replaced, prefer=None, choice=choice)


def _by_id(company: Company) -> Company:
    """An amount that the file gave by its address is shown, and corrected, under its id."""
    rules, amounts = filing_rules(company.year, [select("latest")]), dict(company.amounts)
    for key in company.amounts:
        with suppress(CompanyError):
            if (address := parse_address(key)) and (id_ := cell_at(address, rules)) not in amounts:
                amounts[id_] = amounts.pop(key)
    return evolve(company, amounts=amounts)


def with_file(work: Work, name: str, data: bytes, progress: Progress) -> tuple[Work, str]:
    """A file of companies replaces those open, and one of holdings joins the one that is.

    Also gives the name of the schedule, if that is what the file held.
    """
    names = _names(work)
    try:
        with only_files({name: data}):
            companies = read_with_estimates(
                name, names, units=work.units or None, progress=progress
            )
    except CompanyError as refusal:
        try:
            return with_schedule_file(work, "holdings", name, data), "holdings"
        except CompanyError:
            if b"cusip" in data[:4096].lower():
                raise
            raise refusal from None
    first = companies[0]
    if work.filer and len(companies) == 1 and first.schedules and not first.amounts:
        return _with_rows_of(work, first), next(iter(first.schedules))
    return with_companies(work, companies), ""


def with_schedule_file(work: Work, schedule: str, name: str, data: bytes) -> Work:
    owner = work.filer.company if work.filer else Company(year=filing_year(work))
    identity = {key: owner[key] for key in _IDENTITY if key in owner}
    name = name if name != _OWNER else f"{schedule}.json"
    with only_files({_OWNER: json.dumps(identity).encode(), name: data}):
        read = read_file(_OWNER, _names(work), units=work.units or None, schedules={schedule: name})
    if work.filer:
        return _with_rows_of(work, read[0])
    return with_companies(work, [evolve(read[0], source=name)])


def _with_rows_of(work: Work, read: Company) -> Work:
    # What the reader said goes with the first schedule, so that it is said once.
    said = [read.notices, *[()] * len(read.schedules)]
    changes = map(SetRows, read.schedules, read.schedules.values(), said)
    return _with_changes(work, changes, read.schedules)


def with_typed(work: Work, name: str, text: str) -> Work:
    """Sets an amount, or the company's name, code or year. Empty text leaves an amount blank."""

    def changes(read: Company) -> list[Change]:
        # The name may have been typed in another spelling than its id.
        return [Set(*each) for each in ({name: None} | dict(read)).items()]

    return _corrected(work, name, text, changes)


def with_rows(work: Work, schedule: str, rows: Rows) -> Work:
    def changes(read: Company) -> list[Change]:
        return [SetRows(schedule, read.schedules.get(schedule, ()), read.notices)]

    return _corrected(work, schedule, [row for row in rows if any(row.values())], changes)


def typed_rows(filer: Filer, schedule: str) -> Iterator[dict[str, str]]:
    """A schedule's rows as text, with anything typed in them that is still unread."""
    if schedule in filer.unread:
        return map(dict, filer.unread[schedule].typed)
    rows = filer.company.schedules.get(schedule, ())
    return ({name: as_typed(value) for name, value in row.fields.items()} for row in rows)


def as_typed(value: float | bool | str | None) -> str:
    """A value in the form in which a person would type it."""
    if value is None or isinstance(value, str):
        return value or ""
    return in_figures(value, "flag" if isinstance(value, bool) else "count")


def _corrected(
    work: Work, name: str, typed: Any, changes: Callable[[Company], list[Change]]
) -> Work:
    filer, rulesets = open_filer(work), rulesets_in_use(work)
    try:
        read = company_from_mapping({name: typed} if typed else {}, vocabulary(*rulesets))
    except CompanyError as error:
        label = next((found for r in rulesets if (found := label_of(r, name)) != name), name)
        faults = (f._replace(place=label) if f.place == name else f for f in error.faults)
        return _with_filer(
            work, evolve(filer, unread={**filer.unread, name: Unread(typed, (*faults,))})
        )
    return _with_changes(work, changes(read), [name])


def _with_changes(work: Work, changes: Iterable[Change], now_read: Collection[str]) -> Work:
    filer = open_filer(work)
    unread = {key: typed for key, typed in filer.unread.items() if key not in now_read}
    return _with_filer(work, Filer(filer.case.then(*changes), unread))


def _with_filer(work: Work, filer: Filer) -> Work:
    filers = (*work.filers[: work.chosen], filer, *work.filers[work.chosen + 1 :])
    return evolve(work, filers=filers)
