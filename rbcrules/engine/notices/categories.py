"""Notices of amounts that a file's year did not divide as these rules do."""

from collections.abc import Iterator
from functools import cache
from itertools import product

from rbcrules.common.display import figure, listed
from rbcrules.engine.masks import Masks, pick
from rbcrules.engine.notices.batch_notice import BatchNotice, Naming
from rbcrules.engine.run import Run
from rbcrules.engine.splits import lacks, new_splits, with_amounts
from rbcrules.rules.formula.arithmetic import Value, and_, not_
from rbcrules.rules.model.index import index_of


def unknown_split(run: Run) -> Iterator[BatchNotice]:
    """With the range of the ACL, from putting each such total wholly in each category in turn."""
    if not run.filing_year:
        return
    filing_year, arithmetic = index_of(run.filing_year.rules).cells, run.arithmetic
    categories: dict[str, tuple[str, ...]] = {}
    for split in new_splits(run.rules, run.filing_year.rules):
        categories[split.total] = (*categories.get(split.total, ()), *split.into)
    for split in (split for step in run.rules.steps for split in step.proposal.splits):
        if not filing_year.keys().isdisjoint(split.into):
            categories.pop(split.total, None)
    unsplit = Masks()
    for total, into in categories.items():
        amount = run.values[total]
        has_amount = and_(not_(arithmetic.is_unknown(amount)), amount != 0)
        unsplit.add(total, arithmetic.collapse(and_(has_amount, lacks(run.batch, run.rules, into))))

    @cache
    def acls() -> list[Value]:
        found = []
        for choice in product(*(("", *categories[total]) for total in unsplit)):
            batch = run.batch
            for total, category in zip(unsplit, choice, strict=True):
                amounts = {category: run.values[total]} if category else {}
                batch = with_amounts(batch, amounts, unsplit[total])
            found.append(Run(batch, run.rules, run.filing_year, run.prefer, ["acl"]).values["acl"])
        return found

    def ends(row: int) -> tuple[float, float]:
        return min(pick(acl, row) for acl in acls()), max(pick(acl, row) for acl in acls())

    def phrase(found: list[str], row: int, name: Naming) -> str:
        low, high = ends(row)
        wanted = listed(name(id_ for total in found for id_ in categories[total]))
        return (
            f"{run.rules.spec} divides {listed(name(found))} into categories that the file's year "
            f"did not have. The split is unknown, so the ACL is from {figure(low)} to "
            f"{figure(high)}; the figure shown puts it all in the last category. Give {wanted}."
        )

    def width(_: list[str], row: int) -> float:
        return ends(row)[1] - ends(row)[0]

    yield BatchNotice("unknown-split", run.rules, unsplit, phrase, dollars=width)


def taken_from_filing_year(run: Run) -> Iterator[BatchNotice]:
    for split in new_splits(run.rules, run.filing_year.rules) if run.filing_year else ():
        to = split.into[0]
        is_taken = and_(run.sources.given(to), not_(run.in_filing_year.sources.given(to)))

        def phrase(found: list[str], row: int, name: Naming) -> str:
            year = run.in_filing_year.rules.year
            return (
                f"{name(found)[0]} is taken as {figure(pick(run.values[found[0]], row))}, from the "
                f"matching line of the {year} blank. Give it if that is not so."
            )

        yield BatchNotice("carried", run.rules, Masks.of([(to, is_taken)]), phrase)
