"""Notices of what a company's subsidiaries pass up to it, and of what they do not."""

from collections.abc import Collection, Iterator, Sequence
from typing import TYPE_CHECKING

from rbcrules.common.display import dollars, listed
from rbcrules.engine.masks import Masks
from rbcrules.engine.notices.batch_notice import BatchNotice
from rbcrules.engine.run import DOLLARS_APART, Run
from rbcrules.engine.subsidiaries import Subsidiaries
from rbcrules.inputs.company.subsidiaries import (
    AVR,
    FILE,
    LIFE_LINES,
    LIFE_STOCK,
    TO_CAPITAL,
    TO_ITS_ROW,
    affiliates_of,
    is_typed_insurer,
)
from rbcrules.rules.model.notice import Notice, is_prominent
from rbcrules.rules.model.printed import label_of

if TYPE_CHECKING:
    from rbcrules.engine.figures import Figures

MOST_NAMED = 4
# Beyond this, a subsidiary is probably not wholly owned, or not owned at all.
MOST_OF_THE_STOCK = 1.05
# A subsidiary's estimates show in the ranges, and its capital and action level do not pass up.
_ITS_OWN = ("estimated", "capital-differs", "trend-test")
_IN_SHORT = {"masked": "Totals stand in for detail that these rules charge differently."}
_LEFT_OUT = (
    "The RBC of {} is typed, so it is the same under every ruleset and its change is left out. "
    "Give a subsidiary's own file to have it recalculated."
)


def typed_rbc(run: Run, estimated: Collection[str]) -> Iterator[BatchNotice]:
    """That other rules do not move a life subsidiary's typed RBC. Our estimate says so itself."""
    lines = [id_ for id_ in LIFE_LINES.values() if id_ in run.values and id_ not in estimated]
    items, who = Masks.of((id_, run.values[id_] > 0) for id_ in lines), "life subsidiaries"
    if given := run.batch.subsidiaries:
        rows = [row.fields for row in affiliates_of(given.parent) if is_typed_insurer(row)]
        items = Masks.of([(LIFE_LINES["life_direct"], bool(rows))])
        who = listed([str(row.get("affiliate", "a subsidiary")) for row in rows], MOST_NAMED)
    if items:
        yield BatchNotice("subsidiary-typed", run.rules, items, lambda *_: _LEFT_OUT.format(who))


def group_notices(run: Run, given: Subsidiaries, results: Sequence["Figures"]) -> Iterator[Notice]:
    """A parent's notices of the subsidiaries that it was given, whose `results` these are."""
    yield from _years(given)
    yield from _hidden(run, given)
    yield from _rows(given)
    yield from _totals(run, given)
    for each, result in zip(given.each, results, strict=True):
        shared = filter(None, (notice.notice(0) for notice in result.outcome.foreground))
        for notice in (*shared, *result.own_notices):
            is_passed = is_prominent(notice) and notice.code not in _ITS_OWN
            is_passed = is_passed and notice not in run.rules.notices
            if is_passed or notice.code in ("subsidiary-typed", "estimate-caution", "mixed-years"):
                yield Notice(
                    "subsidiary" if is_passed else notice.code,
                    f"In {each.name}: {notice.message}",
                    notice.severity,
                    cells=[LIFE_LINES["life_direct"], *notice.cells] * is_passed,
                    in_words=f"In {each.name}: {_IN_SHORT.get(notice.code, notice.in_words)}",
                )


def _years(given: Subsidiaries) -> Iterator[Notice]:
    year = given.parent.year
    others = (each for each in given.each if each.company.year not in (None, year))
    if year and (names := [f"{each.name} ({each.company.year})" for each in others]):
        who = listed(names, MOST_NAMED)
        yield Notice("mixed-years", f"The amounts of {who} stand in for those of year-end {year}.")


def _hidden(run: Run, given: Subsidiaries) -> Iterator[Notice]:
    lines = given.lines
    used = (total for total, is_used in run.sources.totals_used().items() if is_used)
    hiding = [
        t for t in used if t not in run.graph.index.taxes and lines & run.graph.all_beneath(t)
    ]
    if hiding := [total for total in hiding if total in run.graph.feeds_acl]:
        words = (
            "The amount given for {} is used, so no change in a subsidiary reaches the ACL. Remove "
            "it, and give whatever else it is made of."
        )
        labels = listed([label_of(run.rules, id_) for id_ in hiding])
        message, in_words = words.format(listed(hiding)), words.format(labels)
        yield Notice("subsidiary", message, cells=hiding, in_words=in_words)


def _rows(given: Subsidiaries) -> Iterator[Notice]:
    """What was assumed in filling the rows, and what was set aside."""
    if added := [each.name for each in given.each if each.row.place == each.row.fields[FILE]]:
        who = listed(added, MOST_NAMED)
        words = f"No row of affiliates names {who}, so each is taken as wholly and directly owned."
        has_others = any(map(is_typed_insurer, affiliates_of(given.parent)))
        words += " If a typed row is the same company, it counts twice." * has_others
        yield Notice("subsidiary-row", words, "warning" if has_others else "background")
    stock, held = given.parent.amounts.get(LIFE_STOCK), given.carrying_value
    if stock is not None and held > stock * MOST_OF_THE_STOCK:
        words = (
            f"The subsidiaries are carried at {dollars(held)}, but the statement shows only "
            f"{dollars(stock)} of life insurers' stock. Give each a row with its share and value."
        )
        yield Notice("subsidiary-row", words)
    for each in given.each:
        figures, typed = each.figures(given.rules), each.row.fields
        for name in (name for name in TO_ITS_ROW if name in typed and name in figures):
            if abs(float(typed[name]) - figures[name]) > DOLLARS_APART * given.parent.rounded_to:
                words = (
                    f"The row for {each.name} has {name} of {dollars(float(typed[name]))}, but its "
                    f"file gives {dollars(figures[name])} under {given.rules.spec}, and is used."
                )
                yield Notice("subsidiary-row", words)


def _totals(run: Run, given: Subsidiaries) -> Iterator[Notice]:
    """Where the parent's lines for all its subsidiaries do not have what their files give."""
    for line, total in given.set_aside().items():
        typed = run.batch.amounts.get(line, total)
        if abs(typed - total) > DOLLARS_APART * given.parent.rounded_to:
            words = (
                f"{label_of(run.rules, line)} is used as typed, at {dollars(typed)}, for all the "
                f"subsidiaries. Those that are given come to {dollars(total)}."
            )
            yield Notice("subsidiary-row", words, cells=[line])
    unknown = [each.name for each in given.each if AVR not in each.figures(given.rules)]
    if unknown and given.fills_capital and AVR not in given.set_aside():
        words = (
            f"Capital is given only as a total by {listed(unknown, MOST_NAMED)}, so no AVR or "
            "dividend liability comes from there, and the parent's capital may be too low."
        )
        yield Notice("subsidiary-row", words, cells=list(TO_CAPITAL))
