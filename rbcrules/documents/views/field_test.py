"""A field test as an exhibit: a column for each ruleset, and no company in it."""

from collections.abc import Iterator, Sequence

from rbcrules.analysis.disclosure import FEWEST
from rbcrules.analysis.field_test import UNKNOWN, FieldTest, Size, Statistics, Total, ratio_of
from rbcrules.catalog.industry import latest_industry
from rbcrules.common import display
from rbcrules.common.grid import Figure, Grid, GridValue, grid_of
from rbcrules.documents.blocks import Block, Document, Row
from rbcrules.documents.figure_tables import breakable, paragraph, row, section, table
from rbcrules.rules.model.titles import heading_in_sentence

WITHHELD = "withheld"
_QUARTILES = ("Lower quartile", "Median", "Upper quartile")
_ESTIMATES = ("estimated", "unreconciled")
# What a prominent notice says of a return. Its own words may name the company.
_CAUTIONS = {
    "estimated": "estimated inputs",
    "unreconciled": "an ACL that is not the filed one",
    "masked": "a total that hides part of the change",
    "missing-input": "none of the inputs that a proposal adds",
    "unknown-split": "a total that could not be divided as these rules need",
    "trend-test": "too little for the trend test",
    "illustrative": "figures from a sketch, not a sponsor's text",
}
Line = tuple[str, list[GridValue]]


def field_test_document(test: FieldTest) -> Document:
    count = display.counted(test.statistics[0].companies, "company")
    return Document(
        "Aggregated RBC, before and after",
        (section("", _exhibit(test)),),
        f"{count}, year-end {test.year}",
    )


def _exhibit(test: FieldTest) -> Iterator[Block]:
    base, *others = test.statistics
    yield paragraph(" ".join(_in_words(base, other) for other in others))
    rows: list[Row] = []
    for heading, lines in _parts(test):
        rows += [row(heading, style="heading")] * bool(heading)
        rows += (row(label, *map(_words, values)) for label, values in lines)
    yield table(("", *(breakable(each.rules.spec) for each in test.statistics)), rows, {0: 2.2})
    yield from (paragraph(note, "note") for note in _notes(test))


def field_test_grids(test: FieldTest) -> list[Grid]:
    """The exhibit as it is printed, its notes, and a row for each ruleset as in a CSV."""
    specs = [each.rules.spec for each in test.statistics]
    parts = _parts(test)
    rows = [[heading, label, *values] for heading, lines in parts for label, values in lines]
    return [
        Grid("Exhibit", ("part", "statistic", *specs), rows),
        grid_of("Summary", test.table_rows()),
        Grid("Notes", ("note",), [[note] for note in _notes(test)]),
    ]


def _words(value: GridValue) -> str:
    if isinstance(value, Figure):
        return value.marked
    return f"{value:,}" if isinstance(value, int) else str(value or "")


def _figure(each: Statistics, value: float | None, unit: str, *, is_change: bool = False) -> Figure:
    is_estimate = any(code in each.cautions for code in _ESTIMATES)
    return Figure(value, unit, " est." * is_estimate, is_estimate, is_change=is_change)


def _in_words(base: Statistics, other: Statistics) -> str:
    opening = f"Under {heading_in_sentence(other.rules)},"
    before, after = base.acl.total, other.acl.total
    if not before or after is None:
        return f"{opening} the change in ACL is withheld, as it could single out a company."
    if after == before:
        return f"{opening} total ACL does not change."
    about = "about " * _figure(other, after, "dollars").is_estimate
    words = f"{opening} total ACL {'rises' if after > before else 'falls'} by {about}"
    words += display.percent_change(abs(after / before - 1), 1).lstrip("+")
    if base.aggregate_ratio is not None and other.aggregate_ratio is not None:
        ratios = map(display.ratio, (base.aggregate_ratio, other.aggregate_ratio))
        words += ", and the aggregate RBC ratio goes from {} to {}".format(*ratios)
    return f"{words}."


def _parts(test: FieldTest) -> Iterator[tuple[str, list[Line]]]:
    every = test.statistics

    def counts(labels: dict[str, str], held: Sequence[dict[str, int]]) -> list[Line]:
        known = {**labels, UNKNOWN: "Not known"} if any(c[UNKNOWN] for c in held) else labels
        return [(label, [each[key] for each in held]) for key, label in known.items()]

    acl = [each.acl for each in every]
    yield (
        "",
        [
            ("Companies", [each.companies for each in every]),
            _amounts("Total adjusted capital", every, [each.tac for each in every]),
            _amounts("Authorized Control Level RBC", every, acl),
            _change("Change in total ACL", every, [total.total for total in acl]),
            _ratios("Aggregate RBC ratio", every, [each.aggregate_ratio for each in every]),
            _ratios("Median RBC ratio", every, [each.median_ratio for each in every]),
        ],
    )
    yield "Change in each company's ACL", _spread(every, [total.change for total in acl], "share")
    ratios = [each.ratio_change for each in every]
    yield "Change in each company's RBC ratio", _spread(every, ratios, "ratio")
    for totals in zip(*(each.cells for each in every), strict=True):
        yield totals[0].caption, _cell(every, totals)
    bands = {band.name: band.caption for band in reversed(latest_industry().bands)}
    yield "Companies by RBC ratio", counts(bands, [each.bands for each in every])
    yield "Companies by action level", counts(display.LEVEL_NAMES, [e.action_levels for e in every])
    risks = zip(*(each.risks for each in every), strict=True)
    yield "Risks, after tax", [_amounts(totals[0].caption, every, totals) for totals in risks]
    for sizes in zip(*(each.sizes for each in every), strict=True):
        lines = [
            _change("Change in total ACL", every, [size.acl for size in sizes]),
            _ratios("Aggregate RBC ratio", every, [ratio_of(s.tac, s.acl) for s in sizes]),
        ]
        yield f"{_size_in_words(sizes[0])}: {sizes[0].companies:,} companies", lines


def _ratios(label: str, every: Sequence[Statistics], ratios: Sequence[float | None]) -> Line:
    return label, [
        WITHHELD
        if ratio is None and (each.acl.is_withheld or each.tac.is_withheld)
        else _figure(each, ratio, "ratio")
        for each, ratio in zip(every, ratios, strict=True)
    ]


def _amounts(label: str, every: Sequence[Statistics], totals: Sequence[Total]) -> Line:
    return label, [
        WITHHELD if total.is_withheld else _figure(each, *total.shown)
        for each, total in zip(every, totals, strict=True)
    ]


def _change(label: str, every: Sequence[Statistics], totals: Sequence[float | None]) -> Line:
    first = totals[0]
    changes = (None if not first or total is None else total / first - 1 for total in totals[1:])
    return label, [None, *(_figure(e, c, "share") for e, c in zip(every[1:], changes, strict=True))]


def _spread(
    every: Sequence[Statistics], quartiles: Sequence[Sequence[float | None] | None], unit: str
) -> list[Line]:
    def shown(at: int) -> Iterator[GridValue]:
        for each, found in zip(every[1:], quartiles[1:], strict=True):
            yield _figure(each, found[at] if found else None, unit, is_change=True)

    return [(label, [None, *shown(at)]) for at, label in enumerate(_QUARTILES)]


def _cell(every: Sequence[Statistics], totals: Sequence[Total]) -> list[Line]:
    is_summed = totals[0].is_summed
    lines = [_amounts("Total" if is_summed else "Median", every, totals)]
    if any(total.companies not in (None, every[0].companies) for total in totals):
        lines.append(("Companies for which it is known", [total.companies for total in totals]))
    if is_summed and totals[0].total:
        lines.append(_change("Change in the total", every, [total.total for total in totals]))
    if any(any(total.change or ()) for total in totals):
        spread = _spread(every, [total.change for total in totals], "share")
        lines += ((f"{label} of companies' changes", values) for label, values in spread)
    return lines


def _size_in_words(size: Size) -> str:
    low, high = (limit and _limit(limit) for limit in (size.low, size.high))
    if low and high:
        return f"ACL of {low} to {high}"
    return f"ACL under {high}" if high else f"ACL of {low} or more"


def _limit(amount: float) -> str:
    size, name = display.scale_of(amount)
    return f"${amount / size:,.0f}{name}"


def _notes(test: FieldTest) -> Iterator[str]:
    for each in test.statistics:
        found = (
            f"{count:,} {'has' if count == 1 else 'have'} "
            + _CAUTIONS.get(code, f"the notice {code}")
            for code, count in each.cautions.items()
        )
        if words := display.listed(list(found)):
            yield f"Of the returns under {each.rules.spec}, {words}."
    if test.not_modelled:
        yield f"Not modelled, so not in the change: {display.listed(test.not_modelled)}."
    if test.left_out:
        yield f"Left out, for faults in them: {display.counted(test.left_out, 'file')}."
    yield (
        f"An amount is withheld if it, or its difference from another, rests on fewer than "
        f"{FEWEST} companies. Size groups are merged likewise. The RBC ratio is capital over ACL."
    )
