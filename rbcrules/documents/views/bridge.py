"""A bridge between two years, in words, charts and tables."""

from collections.abc import Iterator, Mapping, Sequence

from attrs import evolve

from rbcrules.analysis.bridge import Bridge, Step
from rbcrules.analysis.filed_years import YearEnd
from rbcrules.analysis.impact import not_modelled_between
from rbcrules.common import display
from rbcrules.common.grid import Figure, Grid, grid_of
from rbcrules.documents.blocks import Block, Chart, Document, Row, Section, Table
from rbcrules.documents.figure_tables import chart_of, paragraph, row, section, table
from rbcrules.documents.views.estimates import RANGE_KEY
from rbcrules.engine.marks import CAUTION, ESTIMATE, mark_for
from rbcrules.rules.model.notice import is_prominent

_ORDER = (
    "The earlier year is put under the later rules first, then its risks move, and last its "
    "capital. A risk's step is its effect averaged over every order of the risks."
)


def bridge_document(bridges: Sequence[Bridge], *, charts: bool = True) -> Document:
    """Plain text goes without the `charts`, which would repeat its tables."""
    first, is_one = bridges[0], len(bridges) == 1
    sections = [_section(bridge, "" if is_one else _heading(bridge), charts) for bridge in bridges]
    notes = [_ORDER]
    if any(step.acl.between for bridge in bridges for step in bridge.steps):
        notes.append(f"{RANGE_KEY} Rounded steps may not add up; in JSON and CSV they do.")
    return Document(
        (first.company_name if is_one else "") or "Why the RBC ratio moved",
        (*sections, section("", (paragraph(note, "note") for note in notes))),
        f"The RBC ratio from {first.start.year} to {first.end.year}" if is_one else "",
    )


def bridge_grids(bridges: Sequence[Bridge]) -> list[Grid]:
    """The steps, the years and the notices. A CSV holds the first."""
    years = {
        (bridge.company_name, end.year): (end.acl, end.tac, end.ratio)
        for bridge in bridges
        for end in bridge.history
    }
    notices = [[each.company_name, *notice] for each in bridges for notice in each.notices]
    grids = [
        grid_of("Bridge", (record for bridge in bridges for record in bridge.table_rows())),
        Grid(
            "Years",
            ("company", "year", "acl", "tac", "rbc_ratio"),
            [[*whose, *figures] for whose, figures in years.items()],
        ),
        Grid("Notices", ("company", "code", "message"), notices),
    ]
    return [grid for grid in grids if grid.rows]


def _heading(bridge: Bridge) -> str:
    return f"{bridge.company_name}, {bridge.start.year} to {bridge.end.year}"


def _section(bridge: Bridge, title: str, charts: bool) -> Section:
    blocks: list[Block] = [paragraph(" ".join(bridge_in_words(bridge)))]
    if charts and bridge.end.ratio.value is not None:
        blocks.append(waterfall(bridge, "The RBC ratio, step by step"))
    blocks += [_steps(bridge), *(paragraph(w, "note") for w in dict.fromkeys(_cautions(bridge)))]
    if len(bridge.history) > 2:
        blocks.append(paragraph("Year by year", "heading"))
        blocks += [trend(bridge.history, "The RBC ratio at each year-end")] * charts
        years = (_year_row(str(end.year), end) for end in bridge.history)
        blocks.append(table(("Year-end", "ACL", "Capital", "RBC ratio"), years, {0: 0.7}))
    return section(title, blocks)


def bridge_in_words(bridge: Bridge) -> Iterator[str]:
    """Where the ratio went, and then what each kind of step did to it."""
    start, end = bridge.start, bridge.end
    cell, before, after = "rbc_ratio", start.ratio, end.ratio
    if before.value is None or after.value is None:
        cell, before, after = "acl", start.acl, end.acl
    what = "filed " * (start.is_filed and end.is_filed) + ("ACL" if cell == "acl" else "RBC ratio")
    yield f"The {what} went from {before.marked} in {start.year} to {after.marked} in {end.year}."
    if cell == "acl":
        return
    yield f"{causes_in_words(bridge)}."


def causes_in_words(bridge: Bridge) -> str:
    """What capital, the business and the rules each did to the ratio, with no full stop."""
    causes: list[str] = []
    for kind in ("capital", "business", "rules"):
        changes = [step.rbc_ratio for step in bridge.steps if step.kind == kind]
        total = sum(change.value or 0 for change in changes)
        if abs(total) >= 0.0005:
            about = "about " * any(change.is_estimate for change in changes)
            size = display.points(total)[1:].replace(" pts", "" if causes else " points")
            way = "more" if (total > 0) == (kind == "capital") else "less"
            who = {"capital": f"{way} capital", "business": f"{way} risk"}.get(kind, "rule changes")
            causes.append(f"{who} {'added' if total > 0 else 'cost'} {about}{size}")
    if abs(left := bridge.steps[-1].rbc_ratio.value or 0) >= 0.005:
        causes.append(f"the files do not explain {display.points(left).replace('pts', 'points')}")
    return display.listed(causes).capitalize() or "Nothing in the files moved it"


def waterfall(
    bridge: Bridge, title: str, most_risks: int = 9, names: Mapping[str, str] | None = None
) -> Chart:
    """The ratio from one year to the other. Risks that hardly move it are drawn as one step.

    `names` has other captions for the risks.
    """
    moving = [step for step in bridge.steps if step.rbc_ratio.value]
    risks = sorted((step for step in moving if step.kind == "business"), key=_size, reverse=True)
    kept = [step for step in risks[:most_risks] if _size(step) >= 0.005]
    if len(rest := risks[len(kept) :]) > 1:
        total = rest[0].rbc_ratio._replace(value=sum(step.rbc_ratio.value or 0 for step in rest))
        caption = "Remaining risks" if kept else "Business"
        rest = [rest[0]._replace(caption=caption, rbc_ratio=total, risk="")]
    before = (step for step in moving if step.kind == "rules")
    after = (step for step in moving if step.kind in ("capital", "unexplained"))
    steps = [*before, *kept, *rest, *(step for step in after if _size(step) >= 0.0005)]
    labels = (
        (names or {}).get(step.risk, step.caption) + ESTIMATE * step.rbc_ratio.is_estimate
        for step in steps
    )
    changes = (step.rbc_ratio._replace(range=None) for step in steps)
    chart = chart_of(
        "waterfall",
        title,
        [bridge.start.caption, *labels, bridge.end.caption],
        [("RBC ratio", [bridge.start.ratio, *changes, bridge.end.ratio])],
        "ratio",
    )
    return evolve(chart, is_small=True)


def _size(step: Step) -> float:
    return abs(step.rbc_ratio.value or 0)


def trend(history: Sequence[YearEnd], title: str) -> Chart:
    labels = (f"{end.year}{end.ratio.mark}" for end in history)
    chart = chart_of("bars", title, labels, [("RBC ratio", [y.ratio for y in history])], "ratio")
    return evolve(chart, ranges=(), is_small=True, picked=len(history) - 1)


def _steps(bridge: Bridge) -> Table:
    def shown(change: Figure) -> str:
        ends = f"\n({change.between})" if change.between else ""
        return "" if change.value == 0 else change.marked + ends

    steps = (
        row(step.caption, *map(shown, step.figures.values()))
        if step.acl.value or step.tac.value != 0 or step.rbc_ratio.value
        else row(step.caption, "0", "", "0")
        for step in bridge.steps
    )
    first, last = (
        evolve(_year_row(end.caption, end), style="total") for end in (bridge.start, bridge.end)
    )
    return table(("", "ACL", "Capital", "RBC ratio"), [first, *steps, last], {0: 1.1})


def _year_row(label: str, end: YearEnd) -> Row:
    return row(label, end.acl.marked, end.tac.marked, end.ratio.marked)


def _cautions(bridge: Bridge) -> Iterator[str]:
    results = (bridge.old, bridge.new)
    states = {result.estimate.state for result in results if result.estimate}
    if states == {"tied"}:
        yield (
            "est. The step rests on inputs that the files do not give. These are estimated and "
            "tied to the filed ACL, so the total agrees by construction, which proves nothing of "
            "the split."
        )
    elif states:
        yield "est. The step rests on inputs that the files do not give."
    for notice in bridge.notices:
        if notice.code in ("restated", "unreconciled"):
            yield notice.in_words
    for result in results:
        found = (notice for notice in result.notices if is_prominent(notice))
        yield from (f"* {n.in_words}" for n in found if mark_for(n.code) == CAUTION)
    added = {code for code, _ in set(bridge.restated.prominent) - set(bridge.old.prominent)}
    if CAUTION in map(mark_for, added):
        yield (
            f"* The {bridge.start.year} file lacks detail that the {bridge.end.year} rules use, so "
            "part of their effect may be counted as business. The compare command says which."
        )
    if unseen := not_modelled_between(bridge.restated):
        yield (f"Not modelled, so with any effect counted as business: {display.listed(unseen)}.")
