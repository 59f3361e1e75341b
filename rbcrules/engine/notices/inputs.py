"""Notices of a file's inputs: those that fail a check, are negative, go unused or are blank."""

from collections.abc import Iterator
from functools import lru_cache
from typing import cast

from rbcrules.catalog import shipped
from rbcrules.catalog.selection import in_release
from rbcrules.common.display import listed
from rbcrules.engine.masks import Masks
from rbcrules.engine.notices.batch_notice import BatchNotice, Naming, listing
from rbcrules.engine.rbc_amounts import is_mistakable, values_beneath
from rbcrules.engine.refusals import check_figures, named
from rbcrules.engine.run import Run
from rbcrules.rules.formula.arithmetic import Mask, and_, not_, or_
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.notice import Severity
from rbcrules.rules.model.printed import check_in_words
from rbcrules.rules.model.ruleset import Ruleset


def failed_checks(run: Run) -> Iterator[BatchNotice]:
    @lru_cache(maxsize=1)
    def words(check: str, row: int) -> str:
        return check_in_words(run.rules, check, check_figures(run, check, row))

    def phrase(found: list[str], row: int, _: Naming) -> str:
        return words(found[0], row)

    for id_, failed in run.failed.items():
        check, cells = run.graph.index.checks[id_], run.graph.cites[id_]
        severity = cast(Severity | None, check.severity or None)
        yield BatchNotice(check.code, run.rules, Masks({id_: failed}), phrase, severity, cells)


def negatives(run: Run) -> BatchNotice:
    index = run.graph.index
    negative = Masks.of(
        (id_, run.arithmetic.collapse(amount < 0))
        for id_, amount in run.amounts.items()
        if id_ in index.cells and not index.cells[id_].signed
    )

    def phrase(found: list[str], _: int, name: Naming) -> str:
        labels = [named(id_, index) for id_ in found] if name is list else name(found)
        return f"Negative, which is unusual, and used as given: {listed(labels)}."

    return BatchNotice("negative-input", run.rules, negative, phrase)


def values_given_as_rbc(run: Run) -> BatchNotice:
    """One line's RBC is seldom more than all of capital, where its assets often are."""
    capital = run.values["tac"]
    large = Masks.of(
        (id_, run.arithmetic.collapse(and_(capital > 0, amount > capital)))
        for id_, amount in run.amounts.items()
        if is_mistakable(run.rules, id_)
    )

    def phrase(found: list[str], _: int, name: Naming) -> str:
        values = listed(values_beneath(run.rules, found[0]), 2)
        return (
            f"Taken as RBC, and more than all of capital: {listed(name(found), 3)}. Check that it "
            "is not a statement value" + (f", which belongs under {values}." if values else ".")
        )

    return BatchNotice("rbc-amount", run.rules, large, phrase)


def unused(run: Run) -> Iterator[BatchNotice]:
    """It is prominent where a released version ignores what today's rules for its year count."""
    filing_year, index = run.in_filing_year, run.graph.index
    disconnected = graph_of(filing_year.rules).feeds_acl - run.graph.feeds_acl
    found = Masks.of(
        (id_, and_(run.sources.given(id_), not_(filing_year.sources.reconciled(id_))))
        for id_ in run.amounts
        if id_ not in index.cells or id_ in disconnected
    )
    for id_ in sorted(run.batch.table.fields - index.fields.keys()):
        found.add(id_, run.rows.has(*id_.split(".")))
    if found and run.rules.release.name:
        current = graph_of(in_release(run.rules, shipped.current()))
        counted = current.beneath("acl", "tac") | current.index.fields.keys()
        newer = Masks({id_: found.pop(id_) for id_ in list(found) if id_ in counted})
        words = (
            f"{run.rules.spec} has no place for {{}}, so its figures leave that out. "
            f"The current rules for {run.rules.year} count it."
        )
        yield BatchNotice("unused-input", run.rules, newer, listing(words), "prominent")

    def phrase(ids: list[str], _: int, name: Naming) -> str:
        # These rules have no caption for an input that they lack.
        captioned = [label for label in name(ids) if name is list or label not in ids]
        if rest := len(ids) - len(captioned):
            captioned.append(f"{rest} of the file's inputs, which only other rules have a line for")
        return f"Not used by {run.rules.spec}: {listed(captioned)}."

    yield BatchNotice("unused-input", run.rules, found, phrase)


def blank_sections(run: Run) -> BatchNotice:
    blank, summary = Masks(), run.graph.index.owners["acl"].id
    pages: dict[str, str] = {}
    for page, sections in _sections(run.rules).items():
        empty = {name: not_(_is_filled(run, cells)) for name, cells in sections.items()}
        whole_page: Mask = len(sections) > 1 and page != summary
        for mask in empty.values():
            whole_page = and_(whole_page, mask)
        blank.add(f"all of {page}", whole_page)
        pages |= dict.fromkeys((f"all of {page}", *sections), page)
        for name, mask in empty.items():
            blank.add(name, and_(mask, not_(whole_page)))

    def phrase(found: list[str], _: int, name: Naming) -> str:
        if name is list:
            return f"Left blank, and taken as zero: {listed(found)}."
        # The first sentence is short enough to stand alone in a terminal.
        where = listed(list(dict.fromkeys(pages[item] for item in found)), 3)
        return f"Blanks on {where} count as zero. They are {listed(name(found))}."

    return BatchNotice("assumed-zero", run.rules, blank, phrase, pages=pages)


def _is_filled(run: Run, cells: set[str]) -> Mask:
    sources = run.sources
    found = or_(sources.given(*cells), sources.has_rows(*cells))
    for cell in cells:
        if found is True:
            break
        found = or_(found, sources.covered(cell))
    return found


@lru_cache(maxsize=64)
def _sections(rules: Ruleset) -> dict[str, dict[str, set[str]]]:
    """By page and heading, the cells that could show a part of the ACL to have been filled in.

    The page that sums up the ACL is taken line by line.
    """
    graph = graph_of(rules)
    index, pages = graph.index, {}
    for page in rules.pages.values():
        is_summary = page.id == index.owners["acl"].id
        sections: dict[str, set[str]] = {}
        shown: dict[str, set[str]] = {}
        name = page.id
        for line in page.lines.values():
            name = f"{page.id} {line.heading}" if line.heading else name
            for id_ in (id_ for id_ in line.cells.values() if id_ in graph.feeds_acl):
                if index.owners[id_].id == page.id and index.cells[id_].is_entered:
                    label = id_ if is_summary else name
                    sections.setdefault(label, set()).add(id_)
                if not is_summary:
                    shown.setdefault(name, set()).add(id_)
        if sections:
            pages[page.id] = {
                name: graph.within(*shown.get(name, cells)) for name, cells in sections.items()
            }
    return pages
