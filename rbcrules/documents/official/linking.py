"""Finds which numbers in the NAIC's wording are our factors and line numbers."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from rbcrules.common.prose import Number, numbers_in, sentences_in
from rbcrules.common.regex import regex
from rbcrules.documents.official.record import Link, Passage, Text, starts_of
from rbcrules.rules.authoring import recognising as known
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.parts import bare_number
from rbcrules.rules.model.ruleset import Ruleset

_LINE = r"\(\d{1,3}(?:\.\d{1,2})?[a-z]?\)|\d{1,3}(?:\.\d{1,2})?[a-z]?(?![\w%]|[.,]\d)"
_LINE_NUMBER = regex(_LINE)
_LINES = regex(
    rf"\b[Ll]ines? ?(?:{_LINE})(?: ?(?:,|, and|and|or|through|to|plus|less|[-–+&]) ?(?:{_LINE}))*"
)
# The annual statement has lines too.
_STATEMENT = regex(r"\b(Exhibit|Schedule|Page \d|AVR|Notes?|Interrogator|[Aa]nnual [Ss]tatement)")
_OF_ANOTHER = regex(r",? ?(?:[Cc]olumn \(?\d+\)?,? )?(?:of|on|in|from) ")
_AMOUNT = regex(r" ?(million|billion)", re.IGNORECASE)
# In characters. A longer text is not prose, and searching it would be slow.
_LONGEST_PARAGRAPH, _LONGEST_SENTENCE = 20_000, 2_000
_NEAR = 60
_SHORTEST_COLUMN = 3


def linked(passage: Passage, rules: Ruleset, page: str) -> Passage:
    """The passage with a link for each factor, amount and line number, if only to list it."""
    rows = [[cell.words for cell in row] for row in passage.rows]
    in_tables = dict(_table_links(rows, rules, page)) if passage.is_table else {}

    def text(row: int, column: int) -> Text:
        words = rows[row][column]
        whole = in_tables.get((row, column))
        links = (
            [whole] if whole else sorted(_prose_links(words, rules, page), key=lambda k: k.start)
        )
        return Text(
            words,
            tuple(
                k for k in links if k.start in starts_of(k.words, words[: 2 * _LONGEST_PARAGRAPH])
            ),
        )

    cells = (tuple(text(at, n) for n in range(len(row))) for at, row in enumerate(rows))
    return passage._replace(rows=tuple(cells))


def _table_links(
    rows: Sequence[Sequence[str]], rules: Ruleset, page: str
) -> Iterator[tuple[tuple[int, int], Link]]:
    """By row and column. A table is linked by a whole column of factors, or by a line's row."""

    def link(
        figure: known.Figure, kind: str, id_: str, band: int = 0
    ) -> tuple[tuple[int, int], Link]:
        row, column, number = figure
        return (row, column), Link(number.words, number.start, kind, id_, "", band, "matched")

    rates = [known.rates_in(cells, at) for at, cells in enumerate(rows)]
    for column in {figure.column for row in rates for figure in row}:
        figures = [figure for row in rates for figure in row if figure.column == column]
        ids = _column_of(tuple(figure.number.value for figure in figures), rules, page)
        yield from (link(f, "factor", id_) for f, id_ in zip(figures, ids, strict=False) if id_)
    for cells, figures in zip(rows, rates, strict=True):
        line = known.line_in(cells, rules, page)
        ours = known.factors_of(line, rules, page) if line else []
        if [Decimal(our.value) for our in ours] == [figure.number.value for figure in figures]:
            yield from (link(f, "factor", our.id) for f, our in zip(figures, ours, strict=True))
    for table in known.tier_tables(rows, rules, page):
        if table.id:
            yield from (link(f, "tiers", table.id, n) for n, f in enumerate(table.figures, 1))


def _column_of(values: tuple[Decimal, ...], rules: Ruleset, page: str) -> tuple[str, ...]:
    """The factors of the one run of lines, or column of a matrix, that has these values."""
    own, factors = rules.pages[page], index_of(rules).factors
    fits = set()
    for column in own.columns:
        ids = [id_ for n in own.lines.values() if (id_ := n.factors.get(column, "")) in factors]
        runs = (tuple(ids[at : at + len(values)]) for at in range(len(ids) - len(values) + 1))
        fits |= {run for run in runs if tuple(Decimal(factors[i].value) for i in run) == values}
    for matrix in own.matrices.values():
        pairs = {frozenset(pair[:2]): pair[2] for pair in matrix.pairs}
        for risk in matrix.risks:
            run = tuple(pairs.get(frozenset((risk, other)), "") for other in matrix.risks)
            entries = zip(run, matrix.risks, strict=True)
            ours = tuple(Decimal(factors[i].value if i else risk == other) for i, other in entries)
            fits |= {run} if ours == values else set()
    return fits.pop() if len(fits) == 1 and len(values) >= _SHORTEST_COLUMN else ()


def _prose_links(text: str, rules: Ruleset, page: str) -> Iterator[Link]:
    for offset, sentence in sentences_in(text[:_LONGEST_PARAGRAPH]):
        if len(sentence) > _LONGEST_SENTENCE:
            continue
        links = list(_line_links(sentence, rules, page))
        for number in numbers_in(sentence):
            if not any(link.start <= number.start < link.end for link in links):
                links += filter(None, [_factor_link(sentence, number, rules, page)])
        yield from (link._replace(start=link.start + offset) for link in links)


def _factor_link(sentence: str, number: Number, rules: Ruleset, page: str) -> Link | None:
    link = Link(number.words, number.start)
    if sentence[: number.start].endswith("$") or _AMOUNT.match(sentence, number.end):
        return link
    same = [i for i, value in known.page_factors(rules, page).items() if value == number.value]
    if not same:
        return link if number.is_rate else None
    if id_ := known.factor_in(sentence, number, rules, page):
        return link._replace(kind="factor", id=id_, status="matched")
    named = known.factor_named(sentence, number, rules, page)
    if named in same or (len(same) == 1 and number.is_rate):
        return link._replace(kind="factor", id=named if named in same else same[0], status="unsure")
    return link if number.is_rate else None


def _line_links(sentence: str, rules: Ruleset, page: str) -> Iterator[Link]:
    for mention in _LINES.finditer(sentence):
        before, after = sentence[: mention.start()], sentence[mention.end() :]
        other = _OF_ANOTHER.match(after)
        # Its own page is named just after it, or else before it; the nearest name counts.
        near = after[other.end() : other.end() + _NEAR].partition("ine")[0] if other else ""
        home, is_sure = page, True
        if named := _sources(near)[:1] or _sources(before)[-1:]:
            (at, name), is_after = named[0], bool(_sources(near))
            home = known.page_id_in(name, rules)
            is_sure = home == page or at == 0 if is_after else len(before) - at <= _NEAR
            if home not in rules.pages and not is_after and len(before) - at > _NEAR:
                home = page
        for match in _LINE_NUMBER.finditer(sentence, *mention.span()):
            link, number = Link(match[0], match.start()), bare_number(match[0].strip("()"))
            line = rules.pages[home].lines_by_number.get(number) if home in rules.pages else None
            if line:
                is_matched = is_sure and not line.our_number and "(" in match[0]
                status = "matched" if is_matched else "unsure"
                link = link._replace(kind="line", id=line.id, page=home, status=status)
            yield link


def _sources(text: str) -> list[tuple[int, str]]:
    """Each RBC page or part of the annual statement that a text names, after its position."""
    found = (match for pattern in (known.PAGE_ID, _STATEMENT) for match in pattern.finditer(text))
    return sorted((match.start(), match[0]) for match in found)
