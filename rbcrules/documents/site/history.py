"""Each line's history across the years, followed by its id whatever its number."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

from attrs import evolve

from rbcrules.documents.blocks import Block, Document, Row, Section, Span, Table, Text, plain
from rbcrules.documents.figure_tables import our_number_note, paragraph
from rbcrules.documents.pages.items import line_anchor
from rbcrules.documents.pages.layout import unprinted_rows
from rbcrules.documents.site.parts import from_folder, record_path, rules_path
from rbcrules.documents.text_tables import columns_of
from rbcrules.documents.word_diff import diff_words
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.printed import bands_in_words, printed_page
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.rules.patching.bridge import Stage, bridge

_WIDTHS = {
    "Year-ends": 1.2,
    "Line": 0.7,
    "Caption": 3,
    "Source": 4.5,
    "Factor": 2,
    "Changed by": 1.6,
}
_KEY = (
    "A line has a row for each run of years in which it stood unchanged. Words that differ from "
    "the row above are bold. A change to a line that it cites can renumber its source."
)
# The proposals that changed a line, by its id and the year.
Authors = dict[tuple[str, int], list[str]]


class LineState(NamedTuple):
    number: str
    caption: str
    source: str
    factor: str


class Era(NamedTuple):
    """Years in which a line stood unchanged. With no `state`, it was off the blank."""

    years: list[int]
    state: LineState | None
    authors: list[str]


@lru_cache(maxsize=256)
def _states(rules: Ruleset, page_id: str) -> dict[str, LineState]:
    if page_id not in rules.pages:
        return {}
    index, page = index_of(rules), rules.pages[page_id]
    unprinted = {row.id: row.cells["rule"] for row in unprinted_rows(rules, page_id).values()}
    states = {}
    for printed in printed_page(rules, page_id).lines:
        line = page.lines[printed.id]
        formulas = [
            f"Column ({column.number}) is calculated as {unprinted[cell]}"
            for column in page.columns.values()
            if (cell := line.cells.get(column.id, "")) in unprinted
        ]
        factors = [
            bands_in_words(index.tiers[id_]) if id_ in index.tiers else index.factors[id_].value
            for id_ in line.factors.values()
        ]
        source = "\n".join(filter(None, [printed.source, *formulas]))
        states[line.id] = LineState(
            f"({printed.number})", printed.caption, source, "\n".join(factors)
        )
    return states


def line_eras(years: Sequence[Ruleset]) -> dict[str, dict[str, list[Era]]]:
    """By page and line id: today's lines in printed order, and then those that have gone."""
    bridges = [(earlier, bridge(earlier, rules)) for earlier, rules in pairwise(years)]
    eras = {}
    for page in {page for rules in years for page in rules.pages}:
        authors = _authors(bridges, page)
        lines = dict.fromkeys(line for rules in reversed(years) for line in _states(rules, page))
        eras[page] = {line: list(_eras(years, page, line, authors)) for line in lines}
    return eras


def _authors(bridges: Sequence[tuple[Ruleset, list[Stage]]], page: str) -> Authors:
    authors: Authors = defaultdict(list)
    for earlier, stages in bridges:
        before = _states(earlier, page)
        for stage in stages:
            after = _states(stage.rules, page)
            for line in {**before, **after}:
                if before.get(line) != after.get(line):
                    authors[line, stages[-1].rules.year] += stage.author.split(", ")
            before = after
    return authors


def _eras(years: Sequence[Ruleset], page: str, line: str, authors: Authors) -> Iterator[Era]:
    for state, group in groupby(years, lambda rules: _states(rules, page).get(line)):
        span = [rules.year for rules in group]
        if state or span[0] != years[0].year:
            yield Era(span, state, authors.get((line, span[0]), []))


def last_state(eras: Sequence[Era]) -> LineState:
    return next(era.state for era in reversed(eras) if era.state)


def history_document(page: str, title: str, lines: dict[str, list[Era]]) -> Document:
    rows = []
    for line, eras in lines.items():
        last = last_state(eras)
        name = f"Line {last.number}" if eras[-1].state else f"Former Line {last.number}"
        rows.append(Row((plain(f"{name} · {line}"),), "heading", anchor=line_anchor(page, line)))
        rows += [_row(page, line, era, was) for was, era in pairwise([None, *eras]) if era]
    states = (era.state for eras in lines.values() for era in eras if era.state)
    ours = our_number_note(words for state in states for words in state)
    blocks: tuple[Block, ...] = (
        paragraph(_KEY, "note"),
        *ours,
        Table(columns_of(_WIDTHS), tuple(rows)),
    )
    section = Section((), blocks, "lines", landscape=True)
    return Document(f"{page} {title}", (section,), "The history of each line")


def _row(page: str, line: str, era: Era, earlier: Era | None) -> Row:
    first, last = era.years[0], era.years[-1]
    span = f"{first} to {last}" if last > first else str(first)
    named = [Span(author, link=from_folder(record_path(author))) for author in era.authors]
    authors = tuple(part for name in named for part in (Span("\n"), name))[1:]
    if not era.state:
        return Row((plain(span), (), plain("Not on the blank"), (), (), authors))
    was = earlier.state if earlier and earlier.state else era.state
    link = from_folder(f"{rules_path(last, page)}#{line_anchor(page, line)}")
    return Row(((Span(span, link=link),), *map(_with_news_bold, was, era.state), authors))


def _with_news_bold(old: str, new: str) -> Text:
    spans = (span for span in diff_words(old, new, "") if span.revision != "deleted")
    return tuple(evolve(span, revision=None, strong=bool(span.revision)) for span in spans)
