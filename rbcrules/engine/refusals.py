"""What stops a run from becoming a result."""

import math
from collections.abc import Iterable, Iterator

from rbcrules.common.display import figure, listed
from rbcrules.engine.masks import pick, rows_of
from rbcrules.engine.run import Run, Verdicts
from rbcrules.errors import Advice, CompanyError, Fault
from rbcrules.rules.formula.arithmetic import Mask, and_, not_, or_
from rbcrules.rules.model.graph import graph_of, reach
from rbcrules.rules.model.index import Index
from rbcrules.rules.model.wording import Wording
from rbcrules.rules.patching.conflicts import edits_of
from rbcrules.rules.patching.lint import uncharged

# Detail that comes to less than this share of a total in use is taken to be only a part of it.
LEAST_SHARE_OF_TOTAL = 0.5


def refuse(faults: Iterable[Fault]) -> None:
    if found := list(dict.fromkeys(faults)):
        raise CompanyError(*found)


def named(cell: str, index: Index) -> str:
    """A cell's id, with its address where it is printed."""
    spot = index.spot(cell)
    ours = ", by our line number" if spot and spot.line.our_number else ""
    return f"{cell} ({spot.address}{ours})" if spot else cell


def faults_of(run: Run) -> Iterator[Fault]:
    """What is wrong with a run under any ruleset, short of an unknown ACL."""
    yield from run.rows.faults()
    yield from failed_checks(run)
    yield from dropped(run)
    yield from _replaced_by_a_part(run)
    yield from _taxed_but_not_charged(run)


def first_apart(verdicts: Verdicts, row: int) -> list[str]:
    """The totals that do not tie, beginning with those whose own detail all does."""
    graph = graph_of(verdicts.rules)
    apart = {id_ for id_, tie in verdicts.ties.items() if pick(tie.apart, row)}
    printed = {cell: at for at, cell in enumerate(graph.index.spots)} if apart else {}
    return sorted(
        apart, key=lambda id_: (len(graph.all_beneath(id_) & apart), printed.get(id_, -1))
    )


def check_figures(run: Run, check: str, row: int) -> dict[str, str]:
    """One company's value for each figure that a check's words give."""
    with run.batch.ignoring_float_errors():
        values = {n: pick(run.evaluate(f), row) for n, f in run.graph.figures[check].items()}
    return {name: figure(v if math.isfinite(v) else None) for name, v in values.items()}


def untied(run: Run) -> Iterator[Fault]:
    anywhere: Mask = False
    for tie in run.ties.values():
        anywhere = or_(anywhere, tie.apart)
    for row in rows_of(anywhere):
        for count, id_ in enumerate(first_apart(run.verdicts, row)):
            unit = run.graph.index.cells[id_].unit
            given, worked = pick(run.amounts[id_], row), pick(run.ties[id_].recomputed, row)
            cause = (
                f"{named(id_, run.graph.index)} is given as {figure(given, unit)}, but its detail "
                f"comes to {figure(worked, unit)} under the {run.rules.spec} rules"
            )
            yield Fault(
                run.batch.place(row, id_), cause, "" if count else _tie_remedy(run, id_, row)
            )


def _tie_remedy(run: Run, total: str, row: int) -> str:
    blank = [id_ for id_ in run.graph.detail[total] if run.sources.of(id_, row) == "blank"]
    hint = f" Blank beneath it: {listed(blank, 4)}." if blank else ""
    return (f"This is the first line where they part.{hint} Correct the file, or go on ") + Advice(
        "with --prefer detail or --prefer totals.", "prefer-either"
    )


def failed_checks(run: Run) -> Iterator[Fault]:
    index = run.graph.index
    for id_, failed in run.failed.items():
        if (check := index.checks[id_]).refuse:
            wording = Wording(run.rules, index.owners[id_].id)
            for row in rows_of(failed):
                given = [
                    cell for cell in run.graph.cites[id_] if pick(run.sources.given(cell), row)
                ]
                wording.figures = check_figures(run, id_, row)
                place = run.batch.place(row, given[0] if len(given) == 1 else "")
                yield Fault(place, wording.text(check.message), wording.text(check.remedy))


def dropped(run: Run) -> Iterator[Fault]:
    """Amounts in the filed ACL whose lines a proposal removes without saying where they go."""
    if not (filing_year := run.filing_year):
        return
    graph = graph_of(filing_year.rules)
    lost = graph.feeds_acl - run.graph.feeds_acl
    carried = {carry.source for carry in run.carries}
    given = run.batch.amounts.keys() & lost - carried
    earlier = {step.id for step in filing_year.rules.steps}
    for step in (step for step in run.rules.steps if given and step.id not in earlier):
        removed = {edit.id for edit in edits_of(step) if edit.action == "remove"}
        gone = graph.beneath(*(c for c in lost if {c, graph.index.owners[c].id} & removed))
        for id_ in sorted(given & gone):
            counted = and_(
                filing_year.sources.given(id_), not_(filing_year.sources.reconciled(id_))
            )
            for row in rows_of(and_(counted, run.batch.amounts[id_] != 0)):
                cause = f"{step.id} removes {id_}, so its amount would drop out of the ACL"
                remedy = Advice(
                    "Give the amounts that replace it instead, or add to the proposal a [[carry]] "
                    f'with from = "{id_}" and the cell it goes `to` (to = "" drops it on purpose).',
                    "carry",
                )
                yield Fault(run.batch.place(row, id_), cause, remedy)


def _replaced_by_a_part(run: Run) -> Iterator[Fault]:
    """An amount that was entered in its filing year, and here gives way to a little detail."""
    if not run.filing_year or run.prefer == "detail":
        return
    graph = run.graph
    for id_, tie in run.ties.items():
        was_entered = not_(run.filing_year.sources.reconciled(id_))
        is_small = tie.recomputed < LEAST_SHARE_OF_TOTAL * tie.given
        for row in rows_of(run.arithmetic.collapse(and_(and_(tie.apart, was_entered), is_small))):
            if blank := _blank_inputs(run, id_, row):
                given, worked = (figure(pick(value, row)) for value in (tie.given, tie.recomputed))
                cause = (
                    f"{run.rules.spec} works out {named(id_, graph.index)} from its detail, but "
                    f"the file has only enough of that to make {worked} of the {given} it gives"
                )
                remedy = (
                    f"Add the rest: {listed(blank, 6)}. Or remove the detail, so that the total "
                    "stands; or go on "
                ) + Advice("with --prefer detail", "prefer-detail")
                remedy += " if nothing is missing."
                yield Fault(run.batch.place(row, id_), cause, remedy)


def _blank_inputs(run: Run, total: str, row: int) -> list[str]:
    """The inputs beneath each part of a total's detail that the file says nothing of."""
    graph = run.graph
    parts = [cell for cell in graph.detail[total] if not pick(run.sources.has_data(cell), row)]
    beneath = graph.beneath(*parts)
    return [id_ for id_, cell in graph.index.cells.items() if id_ in beneath and cell.is_entered]


def _taxed_but_not_charged(run: Run) -> Iterator[Fault]:
    if not any(step.layered for step in run.rules.steps):
        return
    for id_, tax, cause, remedy in uncharged(run.graph):
        if tax.follows:
            is_counted = not_(or_(run.sources.uses_total(tax.id), run.sources.covered(tax.id)))
            for row in rows_of(and_(run.sources.has_data(id_), is_counted)):
                yield Fault(run.batch.place(row, id_), f"under {run.rules.spec}, {cause}", remedy)


def lacks_acl(run: Run) -> Mask:
    """Multiplying by zero makes an infinite ACL unknown too. A run for other cells has none."""
    return run.arithmetic.is_unknown(run.values.get("acl", 0.0) * 0.0)


def unknown_acl(run: Run) -> Iterator[Fault]:
    for row in rows_of(lacks_acl(run)):
        graph = run.graph
        unknown = _unknown_beneath_acl(run, row)
        hidden = {id_ for id_ in unknown if pick(run.sources.covered(id_), row)}
        if not hidden:
            origin = next(id_ for id_ in graph.order if id_ in unknown)
            cause = f"{named(origin, graph.index)} has no value under {run.rules.spec}"
            remedy = "Check its inputs for a blank, a division by zero or a negative square root."
            yield Fault(run.batch.place(row), cause, remedy)
            continue
        filing_year = run.in_filing_year.sources
        standing = [
            id_
            for id_, is_used in filing_year.totals_used().items()
            if pick(is_used, row) and filing_year.graph.all_beneath(id_) & hidden
        ]
        missing = _to_add(run, row, unknown, hidden)
        cause = (
            f"the file gives {listed(standing, 4) or 'a total'} without the detail beneath, and "
            f"under {run.rules.spec} the ACL needs that detail for {listed(missing, 4)}"
        )
        cells = graph.index.cells
        inputs = [c for total in standing for c in filing_year.graph.detail[total] if c in hidden]
        detail = listed([id_ for id_ in inputs if cells[id_].is_entered], 7)
        to_add = listed([named(id_, graph.index) for id_ in missing], 4)
        remedy = f"Add {to_add}, or give the detail{f': {detail}' if detail else ''}."
        yield Fault(run.batch.place(row, next(iter(standing), "")), cause, remedy)


def _unknown_beneath_acl(run: Run, row: int) -> set[str]:
    def unknown_below(cell: str) -> list[str]:
        return [c for c in run.graph.cites[cell] if not math.isfinite(pick(run.values[c], row))]

    return reach(["acl"], unknown_below)


def _to_add(run: Run, row: int, unknown: set[str], hidden: set[str]) -> list[str]:
    """The highest unknown cells that could be given without clashing with what the file has."""
    graph = run.graph

    def is_free(cell: str) -> bool:
        is_summary = "rbc_after_covariance" in graph.beneath(cell)
        return cell in hidden or not (is_summary or pick(run.sources.present(cell), row))

    def below(cell: str) -> list[str]:
        return [] if is_free(cell) else [c for c in graph.cites[cell] if c in unknown]

    found = {cell for cell in reach(["acl"], below) if is_free(cell)}
    # A tax effect is one figure to add, where its own lines would be dozens.
    declared = graph.index.taxes.values()
    taxes = [tax.id for tax in declared if tax.id in unknown and tax.pretax not in unknown]
    found = {*taxes, *(found - graph.beneath(*taxes))}
    return [cell for cell in graph.order if cell in found]
