"""Corrects the company that is on show. What is typed goes through the readers of files."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from attrs import evolve

from rbcrules.analysis.derivation import in_figures
from rbcrules.catalog import shipped
from rbcrules.catalog.selection import select
from rbcrules.errors import CompanyError, Fault, RbcError, refusal
from rbcrules.inputs.case import Change, Set, SetRows
from rbcrules.inputs.company.faults import quoted
from rbcrules.inputs.company.mapping import company_from_mapping
from rbcrules.inputs.company.names import Vocabulary
from rbcrules.inputs.company.record import Company
from rbcrules.inputs.company.vocabulary import vocabulary
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.printed import caption_of, label_of
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.workbench.choices import alternative, filing_year, one_of, open_filer, own_proposals
from rbcrules.workbench.typed import in_full
from rbcrules.workbench.work import Filer, Unread, Work

_CAPTIONS = {"company": "Name", "naic_code": "NAIC code", "year": "Year-end"}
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


def names_in_use(work: Work) -> Vocabulary:
    return vocabulary(*rulesets_in_use(work))


def with_typed(work: Work, name: str, text: str) -> Work:
    """Sets an amount, or the company's name, code or year. Empty text leaves an amount blank."""
    rulesets = rulesets_in_use(work)
    names = vocabulary(*rulesets)
    unit = names.units.get(name, "")
    typed = in_full(text) if unit in ("dollars", "count") else text.strip()
    try:
        read = company_from_mapping({name: typed} if typed else {}, names)
        _refuse_impossible(read, name, unit, text)
    except CompanyError as error:
        label = next((found for r in rulesets if (found := label_of(r, name)) != name), name)
        faults = tuple(fault._replace(place=_CAPTIONS.get(name, label)) for fault in error.faults)
        return _with_unread(work, name, Unread(text.strip(), faults))
    company = open_filer(work).company
    # The name may have been typed in another spelling than its id.
    values = ({name: None} | dict(read)).items()
    return with_changes(work, [Set(k, v) for k, v in values if company.get(k) != v], [name])


def _refuse_impossible(read: Company, name: str, unit: str, text: str) -> None:
    """A file may hold these, but in a field they are a slip of the hand."""
    amount, code = read.amounts.get(name, 0), read.naic_code
    if code and not (code.isdecimal() and len(code) == 5):
        raise refusal(f"{quoted(text)} is not an NAIC code", "Type its five digits.")
    if unit == "count" and (amount % 1 or amount < 0):
        raise refusal(f"{quoted(text)} is not a count", "Type a whole number.")
    if name in shipped.current().formula.risks and amount < 0:
        raise refusal("A risk cannot be negative", "Type it as the RBC filing prints it.")


def with_rows(work: Work, schedule: str, rows: Rows) -> Work:
    rulesets = rulesets_in_use(work)
    names = vocabulary(*rulesets)
    amounts = {name for name, f in one_of(schedule, names.schedules).items() if f.kind == "amount"}
    typed = [
        {name: in_full(text) if name in amounts else text for name, text in row.items()}
        for row in rows
        if any(row.values())
    ]
    try:
        read = company_from_mapping({schedule: typed} if typed else {}, names)
    except CompanyError as error:
        rules = next(r for r in reversed(rulesets) if schedule in index_of(r).schedules)
        return _with_unread(work, schedule, _unread_rows(rules, schedule, typed, error.faults))
    change = SetRows(schedule, read.schedules.get(schedule, ()), read.notices)
    is_same = change.rows == open_filer(work).company.schedules.get(schedule, ())
    return with_changes(work, [] if is_same else [change], [schedule])


def _unread_rows(rules: Ruleset, schedule: str, rows: Rows, faults: Iterable[Fault]) -> Unread:
    """Each fault is put at its row and column, as the screen has them."""
    fields = [f for f in index_of(rules).fields.values() if f.id.startswith(f"{schedule}.")]
    title, places, cells = label_of(rules, schedule), {}, {}
    for at in range(len(rows)):
        place = f"{schedule} row {at + 1}"
        places[place] = f"{title}, row {at + 1}"
        for each in fields:
            places[f"{place}, {each.name}"] = f"{places[place]}, {caption_of(rules, each.id)}"
            cells[f"{place}, {each.name}"] = at, each.name
    wrong = frozenset(cells[fault.place] for fault in faults if fault.place in cells)
    return Unread(rows, tuple(f._replace(place=places.get(f.place, title)) for f in faults), wrong)


def with_all_typed(work: Work, typed: Mapping[str, Any]) -> Work:
    """The work with these amounts, and rows of schedules, typed again."""
    for name, each in typed.items():
        work = (
            with_typed(work, name, each) if isinstance(each, str) else with_rows(work, name, each)
        )
    return work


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


def _with_unread(work: Work, name: str, unread: Unread) -> Work:
    filer = open_filer(work)
    return with_filer(work, evolve(filer, unread={**filer.unread, name: unread}))


def with_changes(work: Work, changes: Iterable[Change], now_read: Collection[str] = ()) -> Work:
    filer = open_filer(work)
    unread = {key: typed for key, typed in filer.unread.items() if key not in now_read}
    if made := tuple(changes):
        filer = evolve(filer, case=filer.case.then(*made), rows_read=None)
    return with_filer(work, evolve(filer, unread=unread))


def with_filer(work: Work, filer: Filer) -> Work:
    filers = (*work.filers[: work.chosen], filer, *work.filers[work.chosen + 1 :])
    return evolve(work, filers=filers)
