"""Turns what is chosen in a tab into companies, specs and proposal files."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import TypeVar

from rbcrules.catalog import shipped
from rbcrules.catalog.selection import select
from rbcrules.common.user_files import only_files
from rbcrules.errors import CompanyError, Fault, RbcError, SelectionError
from rbcrules.inputs.company.faults import quoted
from rbcrules.inputs.company.record import Company
from rbcrules.inputs.company.subsidiaries import is_same
from rbcrules.rules.model.proposal import Proposal
from rbcrules.workbench.work import Filer, Work

Value = TypeVar("Value")


def one_of(name: str, known: Mapping[str, Value]) -> Value:
    """What a page asked for by name. Only a page that is out of date could ask for another."""
    if name not in known:
        raise SelectionError(Fault("", f"There is no {quoted(name)} here", "Reload the page."))
    return known[name]


def year_named(text: str) -> int:
    return one_of(text, {str(year): year for year in shipped.years()})


def open_filer(work: Work) -> Filer:
    if not work.filer:
        raise CompanyError(Fault("", "No company is open", "Open one under Company."))
    return work.filer


def ready(filer: Filer) -> Company:
    """The company, unless something typed in it is still unread: a result would leave that out."""
    if faults := [fault for unread in filer.unread.values() for fault in unread.faults]:
        raise CompanyError(*faults)
    return filer.company


def _year_of(filer: Filer | None) -> int:
    year = filer.company.year if filer else None
    return year if year and year in shipped.years() else shipped.years()[-1]


def filing_year(work: Work) -> int:
    return _year_of(work.filer)


def base_year(work: Work) -> int:
    """The year chosen, or the latest of the companies', so that switching company keeps it."""
    dated = [filer for filer in work.filers if filer.company.year]
    return work.choice.year or max(map(_year_of, dated), default=_year_of(None))


def years_of(work: Work) -> list[Filer]:
    """The company on show in each year that it is open for, earliest first."""
    if not (shown := work.filer):
        return []
    same = (
        f for f in (*work.filers, shown) if f.company.year and is_same(f.company, shown.company)
    )
    return [filer for _, filer in sorted({f.company.year or 0: f for f in same}.items())]


def other_year(work: Work) -> int:
    return work.choice.other_year or base_year(work)


@contextmanager
def own_files(work: Work) -> Iterator[None]:
    """Within it, a spec can name the tab's own proposals and no other file."""
    with only_files({name: text.encode() for name, text in work.files.items()}):
        yield


def own_proposals(work: Work) -> dict[str, Proposal]:
    """By file name, those of the tab's that can be read."""
    found = {}
    for name in work.files:
        with suppress(RbcError):
            found[name] = shipped.find_proposal(name)
    return found


def alternative(work: Work) -> str | None:
    """The spec to hold against the base year, or None if nothing sets it apart."""
    choice, year = work.choice, other_year(work)
    adopted = [step.proposal for step in select(year).steps]
    spec = str(year) + "".join(f"~{p.id}" for p in adopted if p.id in choice.left_out)
    spec += "".join(_options(work, p.id, p) for p in adopted if p.id not in choice.left_out)
    for name in choice.added:
        if name not in (proposal.id for proposal in adopted):
            spec += f"+{name}{_options(work, name, shipped.find_proposal(name))}"
    return None if spec == str(base_year(work)) else spec


def specs(work: Work) -> list[str]:
    """The base year, and then the alternative if there is one."""
    return [str(base_year(work)), *filter(None, [alternative(work)])]


def _options(work: Work, name: str, proposal: Proposal) -> str:
    terms = ""
    for key, option in proposal.options.items():
        typed = work.choice.options.get((name, key)) or option.default or ""
        if (value := option.accept(typed)) is None:
            cause = f"it cannot be {quoted(typed)}" if typed else "the proposal leaves it open"
            title = proposal.id if proposal.numbered else proposal.title
            place = f"{title}, {option.caption.partition(';')[0] or key}"
            raise SelectionError(Fault(place, cause, f"Give {option.allowed}."))
        terms += "" if value == option.default else f"@{key}={value}"
    return terms
