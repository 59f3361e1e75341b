"""Changes a company's inputs, together with whatever in its file must move with them."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import lru_cache

from attrs import evolve

from rbcrules.engine.batch import batch_of_one
from rbcrules.engine.masks import pick
from rbcrules.engine.notices.totals import moved_taxes
from rbcrules.engine.refusals import named, refuse
from rbcrules.engine.result import Result
from rbcrules.engine.run import Run
from rbcrules.engine.sources import Sources
from rbcrules.engine.tax import TaxBasis
from rbcrules.errors import Fault
from rbcrules.inputs.case import Case, Set, SetRows, settings
from rbcrules.inputs.company.addresses import parse_address
from rbcrules.inputs.company.record import Company, ScheduleRow
from rbcrules.inputs.company.vocabulary import cell_at
from rbcrules.rules.formula.arithmetic import UNKNOWN


def with_inputs(
    result: Result,
    amounts: Mapping[str, float | bool],
    schedules: Mapping[str, Sequence[ScheduleRow]] | None = None,
    carried_into: Collection[str] = (),
    scaled_by: Mapping[str, float] | None = None,
) -> Company:
    """The company of a result, with these amounts by cell id, and these schedules' rows replaced.

    Filed totals that would no longer tie are dropped, and a tax effect that is given as a total
    follows its pre-tax amount, with a notice. A change that a total would hide is refused, unless
    that total is one that it has been `carried_into`. An estimate that is moved, and not replaced,
    keeps its range: `scaled_by` has what its old amount was multiplied by.
    """
    refuse(fault for cell in amounts for fault in obstacles(result, cell, carried_into))
    run, company = result.outcome.run, result.company
    filing_year, graph = run.in_filing_year, run.in_filing_year.sources.graph
    rows = {name: tuple(each) for name, each in (schedules or {}).items()}
    moved = {
        *amounts,
        *(id_ for id_ in graph.sums if rows and _sums_any(filing_year.sources, id_, rows)),
    }
    untied = {
        total
        for total in filing_year.ties
        if pick(filing_year.sources.reconciled(total), result.row)
        and moved & graph.all_beneath(total)
    }
    scales = {id_: by for id_, by in (scaled_by or {}).items() if by and id_ in amounts}
    if added := amounts.keys() & run.batch.parts.keys():
        # A part that is estimated keeps its range, and its line grows with it.
        before = run.batch.amounts
        lines = {
            run.batch.parts[id_]: amounts.get(line, before[line]) + amounts[id_]
            for id_ in added
            if (line := run.batch.parts[id_]) in before
        }
        amounts = {**amounts, **lines, **{id_: before[id_] + amounts[id_] for id_ in added}}
        scales |= dict.fromkeys(added, 1.0)
    company = _with_estimates_moved(result, amounts, scales)
    still_estimated = scales.keys() & (company.settled.used if company.settled else ())
    typed = {id_: amount for id_, amount in amounts.items() if id_ not in still_estimated}
    case = Case(company).then(*_blanked(result, {*untied, *amounts}), *settings(typed))
    changed = case.then(*(SetRows(*each) for each in rows.items())).company
    unchanged = {cell: pick(found.calculated, result.row) for cell, found in run.reconciled.items()}
    return _with_taxes_moved(result, evolve(changed, unchanged=unchanged), amounts)


def _blanked(result: Result, cells: Collection[str]) -> Iterator[Set]:
    """A change that blanks each of these cells, under whatever key the file has it."""
    return (Set(key, None) for key in result.company.amounts if _cell_of(key, result) in cells)


def _with_estimates_moved(
    result: Result, amounts: Mapping[str, float | bool], scales: Mapping[str, float]
) -> Company:
    """Each sample of an estimate that is moved keeps its distance from the amount that is used."""
    if not (settled := result.company.settled):
        return result.company
    for id_ in scales.keys() & settled.used:
        samples, used = settled.samples.get(id_, settled.used[id_]), settled.used[id_]
        if id_ in result.outcome.run.following:
            samples, used = result.outcome.run_of_samples([id_]).values[id_], result[id_] or 0.0
        settled = settled.moved(id_, amounts[id_], amounts[id_] + (samples - used) * scales[id_])
    return evolve(result.company, settled=settled)


def filed_taxes(result: Result) -> dict[str, TaxBasis]:
    """What each tax effect that the company gives as a total was filed with."""
    filing_year, row = result.outcome.run.in_filing_year, result.row
    return {
        id_: TaxBasis(*(pick(value, row) for value in basis))
        for id_, basis in filing_year.taxes.items()
        if pick(filing_year.sources.uses_total(id_), row)
    }


def obstacles(result: Result, cell: str, carried_into: Collection[str] = ()) -> Iterator[Fault]:
    """Why setting this input would give a figure that means nothing, unless `carried_into` move."""
    run, row, place = result.outcome.run, result.row, result.company.place()
    for verdicts in (run.in_filing_year, run.verdicts):
        sources, graph = verdicts.sources, verdicts.sources.graph
        if cell not in graph.index.cells:
            continue
        for total in _hiding_totals(sources, row).get(cell, ()):
            if total not in carried_into:
                cause = (
                    f"{cell} is part of {named(total, graph.index)}, which the file gives as a "
                    "total, so a change to it would show no effect"
                )
                yield Fault(place, cause, f"Vary {total} instead, or give its detail.")
                return
        if cell not in carried_into and sources.is_worked_out(cell, row):
            cause = (
                f"under {verdicts.rules.spec}, {cell} is worked out from detail that the file gives"
            )
            remedy = f"Vary an input beneath it: `explain` of {cell} lists them."
            yield Fault(place, cause, remedy)
            return


def hiding_totals(result: Result) -> dict[str, list[str]]:
    """By cell, the totals above it that are used as given. Tax effects that follow are left out."""
    return _hiding_totals(result.outcome.run.sources, result.row)


@lru_cache(maxsize=4)
def _hiding_totals(sources: Sources, row: int) -> dict[str, list[str]]:
    graph, found = sources.graph, dict[str, list[str]]()
    following = {id_ for id_, tax in graph.index.taxes.items() if tax.follows}
    for total, is_used in sources.totals_used().items():
        if total not in following and pick(is_used, row):
            detail = graph.all_detail(total)
            for cell in graph.all_beneath(total) - {total}:
                if cell in detail or pick(sources.covering(cell).get(total, False), row):
                    found.setdefault(cell, []).append(total)
    return found


def _sums_any(sources: Sources, cell: str, schedules: Mapping[str, object]) -> bool:
    graph = sources.graph
    fields = graph.fields_within(graph.formulas[cell])
    summed = {*(node.value for node in graph.sums[cell]), *(f.partition(".")[0] for f in fields)}
    return bool(summed & schedules.keys())


def _cell_of(key: str, result: Result) -> str:
    address = parse_address(key)
    return cell_at(address, result.filing_rules) if address else key


def _with_taxes_moved(result: Result, changed: Company, set_: Mapping[str, object]) -> Company:
    if not (taxes := {id_: b for id_, b in filed_taxes(result).items() if id_ not in set_}):
        return changed
    rules = result.filing_rules
    run = Run(batch_of_one(changed, rules), rules, prefer=result.prefer, taxes=taxes)
    moved = {id_: run.values[id_] for id_, move in run.tax_moves.items() if move.moved}
    for id_ in (id_ for id_, tax in moved.items() if tax != tax):
        pretax = run.graph.index.taxes[id_].pretax
        cause = f"{id_} cannot follow {pretax}, which the file gives as zero"
        refuse(iter([Fault(changed.place(), cause, f"Set {id_} too, or give their detail.")]))
    changed = Case(changed).then(*_blanked(result, moved), *settings(moved)).company
    notices = filter(None, (each.notice(0) for each in moved_taxes(run)))
    return evolve(changed, notices=(*changed.notices, *notices))


def reworked(result: Result, cell: str, moves: Mapping[str, float]) -> float:
    """A cell's value once some amounts of the file have moved, working only what they feed.

    It is NaN where the rules would refuse those amounts.
    """
    run, moves = result.outcome.run, dict(moves)
    for part in moves.keys() & run.batch.parts.keys():
        moves[run.batch.parts[part]] = moves.get(run.batch.parts[part], 0.0) + moves[part]
    varied = run.varied(Set(id_, run.batch.amounts[id_] + by) for id_, by in moves.items())
    return (
        UNKNOWN if varied.failed or math.isinf(varied.values[cell]) else float(varied.values[cell])
    )
