"""Decides which sums over companies may be published without showing any one of them.

A sum must rest on five companies or on none. So must its difference from any sum that a reader
could take it from.
"""

from collections.abc import Iterable, Sequence
from itertools import combinations, product
from operator import sub

from rbcrules.errors import CompanyError, Fault
from rbcrules.inputs.company.names import squash
from rbcrules.inputs.company.record import Company

FEWEST = 5
# An amount for each company, always in the same order.
Amounts = Sequence[float]


def is_safe(amounts: Iterable[float]) -> bool:
    """Whether their sum rests on enough companies, or on none."""
    return not 0 < sum(map(bool, amounts)) < FEWEST


def is_safe_beside(amounts: Amounts, others: Iterable[Amounts]) -> bool:
    """Whether their sum is safe, and so is its difference from the sum of each of the `others`."""
    return is_safe(amounts) and all(is_safe(map(sub, amounts, other)) for other in others)


def is_safe_among(amounts: Amounts, related: Sequence[Amounts]) -> bool:
    """As `is_safe_beside`, also for any two of the `related` sums added or taken away together."""
    mixes = (
        [one * first + other * second for first, second in zip(*pair, strict=True)]
        for pair in combinations(related, 2)
        for one, other in product((1, -1), repeat=2)
        if one > 0 or other > 0
    )
    every = [sum(each) for each in zip(*related, strict=True)] or [0.0] * len(amounts)
    return is_safe_beside(amounts, [*related, every, *mixes])


def refuse_unless_a_field(companies: Sequence[Company], year: int) -> None:
    """Raises unless there are enough companies, each once, and all of one year.

    One that gives no year is taken to be of `year`.
    """
    faults = [*_repeats(companies)]
    years = {company.year or year: company for company in companies}
    if len(years) > 1:
        first, *others = sorted(years)
        cause = f"it is for {others[0]}, but {years[first].place()} is for {first}"
        faults.append(Fault(years[others[0]].place(), cause, "Give returns for one year-end."))
    if len(companies) < FEWEST:
        cause = f"an anonymous exhibit needs {FEWEST} companies, and this has {len(companies)}"
        faults.append(Fault("", cause, "Add companies, since so few could be told apart."))
    if faults:
        raise CompanyError(*faults)


def _repeats(companies: Sequence[Company]) -> Iterable[Fault]:
    """Two of one name are different only if their codes are. Unnamed ones go by their figures."""
    by_code: dict[str, int] = {}
    by_name: dict[object, int] = {}
    for at, company in enumerate(companies):
        code = company.naic_code
        name = squash(company.name) or code or frozenset(company.amounts.items())
        namesake = by_name.setdefault(name, at)
        first = by_code.setdefault(code, at) if code else at
        if first == at and not (code and companies[namesake].naic_code):
            first = namesake
        if first != at:
            whose = company.name or code or "a company with these figures"
            cause = f"{whose} is given twice, here and in {companies[first].place()}"
            yield Fault(company.place(), cause, "Keep one return for each company.")
