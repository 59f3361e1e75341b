"""A sweep as a document, a chart or a grid."""

from collections.abc import Iterator, Sequence

from attrs import evolve

from rbcrules.analysis.impact import relative
from rbcrules.analysis.sweep import HEADINGS, Sweep
from rbcrules.common import display
from rbcrules.common.grid import Figure, Grid, Record, grid_of
from rbcrules.documents.blocks import Block, Chart, Document, Row, Section
from rbcrules.documents.figure_tables import chart_of, paragraph, row, section, table
from rbcrules.documents.views.calc import marks_key, title_of
from rbcrules.documents.views.estimates import filed_in_words
from rbcrules.documents.views.group import typed_rbc_noted
from rbcrules.documents.views.notices import Detail, brief_notices
from rbcrules.engine.marks import marks_in_words, marks_of
from rbcrules.rules.model.notice import qualifies_an_effect

MOST_LINES = 6
MOST_NAMED = 3


def warnings_of(sweeps: Sequence[Sweep]) -> list[str]:
    """What must be read beside the figures, each once, with the companies that it is true of."""
    names: dict[str, list[str]] = {}
    for sweep in sweeps:
        warnings = (n for n in sweep.notices if n.code == "flat" or qualifies_an_effect(n))
        for notice in warnings:
            names.setdefault(notice.message, []).append(sweep.base.name)
    return [
        words if len(who) == len(sweeps) else f"{display.listed(who, MOST_NAMED)}: {words}"
        for words, who in names.items()
    ]


def sweep_document(sweeps: Sequence[Sweep], detail: Detail = "document") -> Document:
    """Any `detail` but `document` is for a terminal, and has no charts."""
    first, warnings, brief = sweeps[0], warnings_of(sweeps), detail != "document"
    bases = [sweep.base for sweep in sweeps]
    subject = title_of(bases)
    blocks: list[Block] = [paragraph(warning, "alert") for warning in warnings]
    if len(sweeps) == 1 and first.base.estimated and (filed := filed_in_words(first.base)):
        blocks.insert(0, paragraph(filed))
    blocks += () if brief else _charts(sweeps)
    headings = ("Value" if brief else first.target.name, *HEADINGS, *first.cells)
    blocks += [
        table(headings, _rows(sweeps, brief), {0: 1, len(HEADINGS): 1.2}),
        *marks_key([point.result for sweep in sweeps for point in sweep.points]),
        paragraph(_basis(first), "note"),
    ]
    notices = list(brief_notices(bases, detail, said=qualifies_an_effect))
    notices[:0] = typed_rbc_noted(point.result for sweep in sweeps for point in sweep.points)
    rules = first.base.rules
    return Document(
        f"{first.target.name} varied for {subject}" if subject else f"{first.target.name} varied",
        (Section((), tuple(blocks), "sweep"), *([section("Notices", notices)] if notices else ())),
        subtitle=f"{first.target.caption}\nBase rules {rules.spec}".strip(),
    )


def _rows(sweeps: Sequence[Sweep], brief: bool) -> Iterator[Row]:
    for sweep in sweeps:
        if len(sweeps) > 1:
            yield row(sweep.base.dated_name, style="heading")
        for point, record in zip(sweep.points, sweep.shown_rows(), strict=True):
            figures = {
                key: each for key in sweep.columns if isinstance(each := record[key], Figure)
            }
            words = {key: each.marked for key, each in figures.items()}
            if brief and (level := point.result.action_level):
                words["level_of_action"] = level + figures["level_of_action"].mark
            if between := figures["acl_change"].between:
                words["acl_change"] += f"\n{between}"
            yield row(sweep.label(point.value), *words.values())


def _basis(sweep: Sweep) -> str:
    target = sweep.target
    if target.kind == "input":
        return "The change is in ACL, from its figure for the file as it is."
    return f"The change is in ACL, from its figure at {target.name} = {target.current}."


def _charts(sweeps: Sequence[Sweep]) -> list[Chart]:
    """Of the figures that move. A flat line would say less than the warning does."""
    moving = [cell for cell in ("acl", "rbc_ratio") if any(s.moves(cell) for s in sweeps)]
    return [_chart(sweeps, cell) for cell in (moving if len(sweeps) == 1 else moving[:1])]


def sweep_chart(sweeps: Sequence[Sweep]) -> Chart:
    """One chart to stand alone, so its title carries any warning."""
    chart = next(iter(_charts(sweeps)), None) or _chart(sweeps, "acl")
    words = [f"{chart.title}, under {sweeps[0].base.rules.spec}.", *warnings_of(sweeps)[:2]]
    return evolve(chart, title=" ".join(words))


def _chart(sweeps: Sequence[Sweep], cell: str) -> Chart:
    """Companies differ in size, so several are drawn by their relative change in ACL."""
    first, is_relative = sweeps[0], cell == "acl" and len(sweeps) > 1

    def changes(sweep: Sweep) -> tuple[float | None, ...]:
        return tuple(relative(sweep.base[cell], point.result[cell]) for point in sweep.points)

    title = (
        "Change in ACL"
        if is_relative
        else {"acl": "ACL", "rbc_ratio": first.base.rules.formula.headlines["rbc_ratio"]}[cell]
    )
    title += marks_of(*(point.result for sweep in sweeps for point in sweep.points))[cell]
    if len(sweeps) > MOST_LINES:
        title += f" of the {MOST_LINES} companies most affected"
        by_effect = sorted(
            sweeps, key=lambda s: -max(map(abs, filter(None, changes(s))), default=0)
        )
        sweeps = by_effect[:MOST_LINES]

    def figures(sweep: Sweep) -> list[Figure]:
        if is_relative:
            return [Figure(change) for change in changes(sweep)]
        return [point.result.figure(cell) for point in sweep.points]

    return chart_of(
        "lines" if first.is_numeric else "bars",
        f"{title}, by {first.target.name}",
        (first.label(point.value) for point in first.points),
        [(sweep.base.dated_name, figures(sweep)) for sweep in sweeps],
        "dollars" if cell == "acl" and not is_relative else "ratio",
        first.target.name,
    )


def sweep_grid(sweeps: Sequence[Sweep]) -> Grid:
    def rows(sweep: Sweep) -> Iterator[Record]:
        warning = " ".join(warnings_of([sweep]))
        for point, record in zip(sweep.points, sweep.shown_rows(), strict=True):
            marks = marks_in_words(marks_of(sweep.base, point.result))
            yield record | {"ruleset": sweep.base.rules.spec, "warning": warning, "marks": marks}

    first = sweeps[0]
    columns = {"company": "Company", "ruleset": "Base rules", "value": first.target.name}
    columns |= {**first.columns, "warning": "Warning", "marks": "Marks", "year": "Year"}
    return grid_of("Sweep", (record for sweep in sweeps for record in rows(sweep)), columns)
