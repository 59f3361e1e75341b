"""Notices of totals: those that stand in for their detail, differ from it, or hide it."""

from collections.abc import Iterator

from rbcrules.common.display import change, figure
from rbcrules.engine.masks import Masks, pick
from rbcrules.engine.notices.batch_notice import BatchNotice, Naming, listing
from rbcrules.engine.refusals import first_apart
from rbcrules.engine.run import Run, Verdicts
from rbcrules.rules.formula.arithmetic import and_, not_
from rbcrules.rules.model.index import index_of


def ties(run: Run) -> Iterator[BatchNotice]:
    yield _ties(run.in_filing_year, "given totals are" if run.prefer == "totals" else "detail is")
    if run.filing_year:
        yield _ties(run.verdicts, "detail is")


def _ties(verdicts: Verdicts, used: str) -> BatchNotice:
    cells = index_of(verdicts.rules).cells

    def phrase(_: list[str], row: int, name: Naming) -> str:
        ids = first_apart(verdicts, row)
        apart = [
            f"{label} is given as {figure(pick(tie.given, row), cells[id_].unit)} and recomputed "
            f"as {figure(pick(tie.recomputed, row), cells[id_].unit)}"
            for id_, label, tie in zip(
                ids, name(ids), map(verdicts.ties.__getitem__, ids), strict=True
            )
        ]
        return f"{'; '.join(apart)}. The {used} used."

    apart = Masks.of((id_, tie.apart) for id_, tie in verdicts.ties.items())
    return BatchNotice("tie-out", verdicts.rules, apart, phrase, names_ruleset=True)


def tax_from_untied_detail(run: Run) -> BatchNotice:
    """A pre-tax total that is preferred to its detail leaves the tax effect resting on that."""
    graph, taxes = run.graph, Masks()
    apart = Masks.of((id_, tie.apart) for id_, tie in run.in_filing_year.ties.items())
    for tax in graph.index.taxes.values() if run.prefer == "totals" else ():
        untaxed = graph.all_beneath(tax.pretax) - graph.all_beneath(tax.id)
        net = [id_ for id_ in graph.order if {tax.id, tax.pretax} <= set(graph.cites[id_])]
        is_given = run.sources.any_of(map(run.sources.uses_total, (tax.id, *net)))
        taxes.add(tax.id, and_(apart.any_of(untaxed), not_(is_given)))
    words = (
        "A pre-tax total is used in place of detail that does not tie, but the tax effect in {} "
        "is still worked from that detail. Give the filed tax effect too."
    )
    return BatchNotice("masked", run.rules, taxes, listing(words))


def moved_taxes(run: Run) -> Iterator[BatchNotice]:
    def moved_by(found: list[str], row: int) -> float:
        return sum(pick(run.values[id_] - run.amounts[id_], row) for id_ in found)

    def phrase(found: list[str], row: int, name: Naming) -> str:
        move = run.tax_moves[found[0]]
        rate = pick(move.rate, row)
        at_rate = f"at the filed effective rate of {rate:.2%}"
        how = at_rate if pick(move.undetailed, row) else "by the rules"
        return (
            f"{name(found)[0]} is given as a total, and its pre-tax amount has moved. It moves by "
            f"{change(moved_by(found, row))}, {how}."
        )

    for id_, move in run.tax_moves.items():
        moved = Masks.of([(id_, move.moved)])
        yield BatchNotice("tax-follows", run.rules, moved, phrase, dollars=moved_by)


def stand_ins(run: Run) -> BatchNotice:
    cells = run.graph.index.cells
    totals = Masks.of(
        item for item in run.sources.totals_used().items() if not cells[item[0]].entry
    )
    words = "Given as totals, so their detail is unknown: {}."
    return BatchNotice("stand-in", run.rules, totals, listing(words))


def unused_detail(run: Run) -> Iterator[BatchNotice]:
    """Rows and amounts that lie beneath a given total without being its detail."""
    graph, sources = run.graph, run.sources
    totals = sources.totals_used()
    for name in run.batch.table.rows:
        summed = {
            name,
            *(s.id for s in graph.index.schedules.values() if name in _sources(s.group)),
        }
        fed = {id_ for id_, sums in graph.sums.items() if summed & {node.value for node in sums}}
        above = Masks.of(
            (total, and_(is_used, sources.has_rows(*fed & graph.all_beneath(total) - {total})))
            for total, is_used in totals.items()
            # Complete rows are detail, so a total beside them was tied out.
            if name in graph.index.schedules and not graph.index.schedules[name].complete
        )
        in_filing_year = Masks({t: above.pop(t) for t in list(above) if graph.index.cells[t].entry})
        words = f"{{}} is taken as filed, and so as already allowing for the {name} rows."
        yield BatchNotice("unused-input", run.rules, in_filing_year, listing(words), "warning")
        words = (
            f"The {name} rows were not used in {{}}, which the file gives as a total. "
            "Give its detail instead to have them counted."
        )
        yield BatchNotice("masked", run.rules, above, listing(words))
    ignored = Masks.of(
        (id_, and_(sources.present(id_), sources.covered(id_)))
        for id_ in graph.shared_detail
        if graph.index.cells[id_].is_entered
    )
    # A rate or a flag is already in the totals that were filed with it.
    conditions = set[str]().union(*graph.conditions.values())
    idle = Masks({id_: ignored.pop(id_) for id_ in list(ignored) if id_ in conditions})
    words = "Not needed, as the file gives the amounts that it would work out: {}."
    yield BatchNotice("unused-input", run.rules, idle, listing(words))
    words = (
        "{} was not used, as the file gives the totals that it is part of. Give their detail too."
    )
    yield BatchNotice("masked", run.rules, ignored, listing(words))


def _sources(group: tuple[str, ...]) -> list[str]:
    return [key.partition(".")[0] for key in group]
