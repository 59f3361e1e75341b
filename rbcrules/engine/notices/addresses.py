"""Notices of which year's blank a file was read against, where the file does not settle it."""

from collections.abc import Iterator, Mapping
from functools import lru_cache

from rbcrules.catalog import shipped
from rbcrules.catalog.selection import year_rules
from rbcrules.common.display import listed
from rbcrules.engine.masks import Masks
from rbcrules.engine.notices.batch_notice import BatchNotice, Naming
from rbcrules.engine.run import Run
from rbcrules.errors import CompanyError
from rbcrules.inputs.company.addresses import parse_address
from rbcrules.inputs.company.vocabulary import cell_at
from rbcrules.rules.formula.arithmetic import and_
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.printed import caption_of
from rbcrules.rules.model.ruleset import Ruleset

MOST_NAMED = 3


def year_not_shipped(run: Run) -> BatchNotice:
    year, years, rules = run.batch.year, shipped.years(), run.batch.filing_rules
    words = (
        f"The file is for year-end {year}, and there are rules only for {years[0]} to "
        f"{years[-1]}. It is read as if it had been filed under {rules.spec}."
    )
    is_outside = Masks.of([("year", year is not None and year not in years)])
    return BatchNotice("filing-year", rules, is_outside, lambda *_: words)


def doubtful_addresses(run: Run) -> Iterator[BatchNotice]:
    """Addresses that other years number differently, and those whose number is our own."""
    batch, rules = run.batch, run.batch.filing_rules
    index, given = index_of(rules), run.in_filing_year.sources.given
    typed = {cell: key for cell, key in batch.keys.items() if key != cell and ":" in key}

    def other_meanings(found: list[str], _: int, __: Naming) -> str:
        meanings = [
            f"{typed[c]} is {caption_of(rules, c)} here, but {_elsewhere(typed[c], c, rules)}"
            for c in found[:MOST_NAMED]
        ]
        others = listed([typed[cell] for cell in found[MOST_NAMED:]], 12)
        more = f" So do {others}." if others else ""
        return (
            f"The file gives no year that we have rules for, so its addresses are read as on the "
            f"{rules.year} blank. Some mean other lines in other years: "
            f"{'; '.join(meanings)}.{more} Add the year to the file."
        )

    if batch.year not in shipped.years():
        moved = (cell for cell, key in typed.items() if _elsewhere(key, cell, rules))
        items = Masks.of((cell, given(cell)) for cell in moved)
        yield BatchNotice("filing-year", rules, items, other_meanings, "prominent")

    def our_numbers(found: list[str], _: int, __: Naming) -> str:
        read = listed([f"{typed[cell]} as {caption_of(rules, cell)}" for cell in found], MOST_NAMED)
        return (
            f"We have not seen the blank's numbers for some lines, and read {read}. "
            "Check each against your blank, or name it by its id."
        )

    def is_ours(cell: str) -> bool:
        spot = index.spot_on(cell, typed[cell].partition(":")[0])
        return bool(spot and spot.line.our_number)

    items = Masks.of((cell, given(cell)) for cell in typed if is_ours(cell))
    yield BatchNotice("line-number", rules, items, our_numbers, "prominent")
    yield _maybe_net(run, typed)


def _maybe_net(run: Run, typed: Mapping[str, str]) -> BatchNotice:
    """Two columns of a line by address, where ours includes what the filed one may leave out."""
    rules, given = run.batch.filing_rules, run.in_filing_year.sources.given
    index, wholes = index_of(rules), {}
    for cell in typed.keys() & run.amounts.keys():
        spot = index.spot(cell)
        if spot and (whole := spot.line.cells.get(spot.column.within, "")) in typed:
            wholes[cell] = whole

    def phrase(found: list[str], _: int, __: Naming) -> str:
        pairs = listed([f"{typed[wholes[c]]} as including {typed[c]}" for c in found], MOST_NAMED)
        return (
            f"We read {pairs}, but the filed blank probably shows the first net of the second. "
            "If yours does, enter their sum as the first. Name them by id to end this notice."
        )

    items = Masks.of(
        (cell, and_(and_(given(cell), given(wholes[cell])), run.amounts[cell] != 0))
        for cell in sorted(wholes)
    )
    return BatchNotice("cross-check", rules, items, phrase, "prominent")


@lru_cache(maxsize=4096)
def _elsewhere(key: str, cell: str, rules: Ruleset) -> str:
    """What the nearest year that differs prints at an address, in words. Empty if none does."""
    address = parse_address(key)
    assert address
    for year in sorted(rules.release.years, key=lambda year: abs(year - rules.year)):
        other = year_rules(year, None, rules.release)
        try:
            found = cell_at(address, other)
        except CompanyError:
            continue
        if found != cell:
            return f"{caption_of(other, found)} in {year}"
    return ""
