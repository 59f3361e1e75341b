"""A page as it is printed: every reference filled in and every table drawn from its factors."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from rbcrules.common.display import listed
from rbcrules.common.regex import regex
from rbcrules.rules.model import parts
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.index import Index
from rbcrules.rules.model.ruleset import Page, Ruleset
from rbcrules.rules.model.wording import Wording, percent

TIERED_MARK = "†"
DEDUCTED_MARK = "†"
_OUR_NUMBER = regex(rf"(^|[(:]){parts.OUR_NUMBER_MARK}\d")


class PrintedLine(NamedTuple):
    """`cells` says of each column in use whether it is `entered` or `calculated`."""

    id: str
    number: str
    caption: str
    heading: str
    source: str
    cells: dict[str, str]
    factors: dict[str, str]
    mark: str


class PrintedTable(NamedTuple):
    """`rows` are keyed, so that the same row can be found in another ruleset."""

    header: tuple[str, ...]
    rows: dict[str, tuple[str, ...]]


class PrintedParagraph(NamedTuple):
    id: str
    style: str
    text: str
    table: PrintedTable | None


class PrintedPage(NamedTuple):
    id: str
    title: str
    columns: tuple[parts.Column, ...]
    lines: tuple[PrintedLine, ...]
    footnotes: dict[str, str]
    instructions: tuple[PrintedParagraph, ...]


@lru_cache(maxsize=512)
def printed_page(rules: Ruleset, page_id: str) -> PrintedPage:
    page, wording = rules.pages[page_id], Wording(rules, page_id)
    lines = tuple(_line(rules, page, line) for line in page.lines.values())
    footnotes = {mark: wording.text(note.text) for mark, note in page.footnotes.items()}
    if our_number_key(f"{line.number} {line.source}" for line in lines):
        footnotes[parts.OUR_NUMBER_MARK] = parts.OUR_NUMBER_MEANS
    return PrintedPage(
        page.id,
        page.title,
        tuple(page.columns.values()),
        lines,
        footnotes,
        tuple(
            PrintedParagraph(p.id, p.style, wording.text(p.text), _table(wording.index, p.table))
            for p in page.paragraphs.values()
        ),
    )


def our_number_key(texts: Iterable[str]) -> list[str]:
    """What the mark means, if any of these has a line number or address that is marked as ours."""
    is_marked = any(map(_OUR_NUMBER.search, texts))
    return [f"{parts.OUR_NUMBER_MARK} {parts.OUR_NUMBER_MEANS}"] if is_marked else []


@lru_cache(maxsize=8192)
def formula_in_words(rules: Ruleset, id_: str) -> str:
    """The formula of a cell, field or check in the blank's terms; empty for an entered one."""
    graph = graph_of(rules)
    if id_ not in graph.formulas:
        return ""
    home = graph.index.home(id_)
    wording = Wording(rules, graph.index.owners[id_].id, home.column.id if home else "")
    return wording.formula(graph.formulas[id_])


def check_in_words(rules: Ruleset, id_: str, figures: Mapping[str, str] | None = None) -> str:
    """What a failed check means, and its remedy, with one company's `figures` put in."""
    index = graph_of(rules).index
    check, wording = index.checks[id_], Wording(rules, index.owners[id_].id)
    wording.figures.update(figures or {})
    return wording.text(f"{check.message} {check.remedy}").strip()


def caption_of(rules: Ruleset, id_: str) -> str:
    """What to call a cell, factor, tier table or field."""
    index = graph_of(rules).index
    page, spot = index.owners[id_], index.spot(id_)
    if spot:
        caption = Wording(rules, spot.page.id).text(spot.line.caption)
        named = caption if spot.leads_its_line else f"{caption}: {spot.column.heading}"
        return index.cells[id_].caption or named
    kind = next(kind for kind in ("cell", "factor", "tiers", "field") if id_ in page.parts_of(kind))
    line = index.line_of(id_)
    caption = page.parts_of(kind)[id_].caption or (line.caption if line else id_)
    return Wording(rules, page.id).text(
        f"Tax factor: {caption}" if id_ in index.tax_factors else caption
    )


def tax_factor_in_words(rules: Ruleset, id_: str) -> str:
    """That a factor is a tax factor, and which factors set the charge that it applies to."""
    graph = graph_of(rules)
    amount = graph.index.tax_factors[id_]
    beneath = (cell for cell in graph.order if cell in graph.all_beneath(amount))
    charges = list(dict.fromkeys(factor for cell in beneath for factor in graph.factors_in(cell)))
    instead = (
        f"The charge itself is set by {listed(charges, 6)}."
        if charges
        else f"These rules take that charge as an entered amount: vary {amount} itself."
    )
    return f"{id_} is the tax factor on {amount}, so raising it lowers RBC. {instead}"


@lru_cache(maxsize=8192)
def label_of(rules: Ruleset, id_: str) -> str:
    """A part's caption, with its page and line if it has them. Any other text is left as it is."""
    index = graph_of(rules).index
    if id_ in index.schedules:
        return index.schedules[id_].caption
    if not any(id_ in held for held in (index.cells, index.factors, index.tiers, index.fields)):
        return id_
    caption, spot = parts.off_the_blank(caption_of(rules, id_)), index.spot(id_)
    return f"{caption} ({spot.page.id} {spot.line.in_words})" if spot else caption


def label_with_page(rules: Ruleset, cell: str, *, with_line: bool = True) -> str:
    """A cell's label after its page's title, for a list that mixes pages."""
    index = graph_of(rules).index
    label = label_of(rules, cell) if with_line else parts.off_the_blank(caption_of(rules, cell))
    page = index.owners[cell]
    is_summary = bool(page.taxes) or page.id == index.owners["acl"].id
    return label if is_summary else f"{page.title}: {label}"


def source_of(rules: Ruleset, cell: str) -> str:
    """Where a company finds an amount."""
    index = graph_of(rules).index
    spot = index.spot(cell)
    if spot and spot.leads_its_line:
        return _line(rules, spot.page, spot.line).source
    return Wording(rules, index.owners[cell].id).text(index.cells[cell].source)


def band_labels(tiers: parts.Tiers) -> list[str]:
    """First 500 Million, Next 24,500 Million, Over 25,000 Million."""

    def amount(size: float) -> str:
        in_millions = tiers.unit == "dollars" and size % 1e6 == 0
        return f"{size / 1e6:,.0f} Million" if in_millions else f"{size:,.2f}".removesuffix(".00")

    labels, floor = [], 0.0
    for band in tiers.bands:
        if band.up_to is None:
            labels.append(f"Over {amount(floor)}" if floor else "All")
        else:
            labels.append(f"{'Next' if floor else 'First'} {amount(band.up_to - floor)}")
            floor = band.up_to
    if tiers.first_band_of and labels:
        labels[0] += f" of {tiers.first_band_of}"
    return labels


def bands_in_words(tiers: parts.Tiers) -> str:
    bands = zip(band_labels(tiers), tiers.bands, strict=True)
    return "; ".join(f"{label}: {band.factor}" for label, band in bands)


def lookup_in_words(lookup: parts.Lookup, index: Index) -> str:
    values = {id_: factor.value for id_, factor in index.factors.items()}
    return "; ".join(f"{key}: {values.get(entry, entry)}" for key, entry in lookup.entries.items())


def schedule_in_words(schedule: parts.Schedule, index: Index) -> str:
    """Where a schedule's rows come from, what they count for and how they are printed."""
    keys = [index.fields[key] for key in schedule.group]
    sources = " and ".join(index.schedules[key.schedule].caption for key in keys)
    words = [f"A row for each {keys[0].caption} in {sources}" if keys else "Entered row by row"]
    if schedule.complete:
        words.append("the whole detail of the lines that sum it")
    if schedule.repeat:
        order = schedule.order and index.schedule(schedule.id)[schedule.order].caption
        which = (
            f"the {schedule.printed} largest by {order}" if order else f"up to {schedule.printed}"
        )
        words.append(f"printed one to a {schedule.repeat}, {which}")
    return "; ".join(words)


def tax_in_words(rules: Ruleset, tax: parts.Tax) -> str:
    verb = "Moves with" if tax.follows else "Is the tax effect of"
    return f"{verb} {caption_of(rules, tax.pretax)}"


def correlations_in_words(matrix: parts.Matrix, index: Index) -> str:
    return "; ".join(f"{a} and {b}: {index.factors[id_].value}" for a, b, id_ in matrix.pairs)


def field_column(page: Page) -> parts.Column:
    """The column that a line's field is printed in: the `default` one, or else the first."""
    columns = list(page.columns.values())
    return next((column for column in columns if column.default), columns[0])


def _line(rules: Ruleset, page: Page, line: parts.Line) -> PrintedLine:
    graph = graph_of(rules)
    index = graph.index
    wording = Wording(rules, page.id)
    cells = {}
    if line.field:
        entered = index.fields[line.field].is_entered
        cells[field_column(page).id] = "entered" if entered else "calculated"
    for column in page.columns:
        if cell := line.cells.get(column):
            entered = index.cells[cell].is_entered and index.owners[cell].id == page.id
            cells[column] = "entered" if entered else "calculated"
    return PrintedLine(
        line.id,
        line.printed_number,
        wording.text(line.caption),
        wording.text(line.heading),
        wording.text(line.source) if line.source else _generated_source(rules, page, line),
        cells,
        {
            column: index.factors[factor].value if factor in index.factors else TIERED_MARK
            for column, factor in line.factors.items()
        },
        DEDUCTED_MARK if line.deducted else "",
    )


def _generated_source(rules: Ruleset, page: Page, line: parts.Line) -> str:
    if line.field:
        return formula_in_words(rules, line.field)
    index = graph_of(rules).index
    sources: list[str] = []
    for column in page.columns.values():
        if not (cell := line.cells.get(column.id)):
            continue
        home = index.home(cell)
        if not home or (home.page.id, home.line.id) != (page.id, line.id):
            words = Wording(rules, page.id, column.id).copied(cell)
        elif index.cells[cell].is_entered:
            words = Wording(rules, page.id).text(index.cells[cell].source)
            # A subtotal that may be entered has no other source than its formula.
            if not (words or sources or cell in graph_of(rules).sums):
                words = formula_in_words(rules, cell)
        else:
            words = formula_in_words(rules, cell)
        # A later column goes without saying where it follows from a factor or repeats the first.
        if not sources or not (line.factors or words in ("", sources[0])):
            sources.append(f"Column ({column.number}): {words}" if sources else words)
    return "; ".join(filter(None, sources))


def _table(index: Index, id_: str) -> PrintedTable | None:
    if tiers := index.tiers.get(id_):
        keys = [*map(str, range(1, len(tiers.bands))), "rest"]
        rows = zip(band_labels(tiers), (band.factor for band in tiers.bands), strict=True)
        return PrintedTable((tiers.caption, "Factor"), dict(zip(keys, rows, strict=True)))
    if matrix := index.matrices.get(id_):
        stated = {frozenset(pair[:2]): index.factors[pair[2]].value for pair in matrix.pairs}

        def entry(row: str, column: str) -> str:
            return percent("1" if row == column else stated.get(frozenset((row, column)), "0"))

        return PrintedTable(
            (matrix.caption, *matrix.risks),
            {row: (row, *(entry(row, column) for column in matrix.risks)) for row in matrix.risks},
        )
    return None
