"""Notices that a result is not the one that the company filed."""

from collections.abc import Iterator
from functools import partial

from rbcrules.common.display import figure, listed
from rbcrules.engine.masks import Masks, pick
from rbcrules.engine.notices.batch_notice import BatchNotice, Naming
from rbcrules.engine.run import Run
from rbcrules.inputs.company.memos import HELD_FOR_REINSURERS, ISSUERS_COUNTED, TREATIES


def unreconciled(run: Run) -> Iterator[BatchNotice]:
    """They speak of the filing year's rules, whichever the run is under."""
    for cell, code, phrase in (("acl", "unreconciled", _acl), ("tac", "capital-differs", _capital)):
        if found := run.reconciled.get(cell):
            items, gap = Masks.of([(cell, found.apart)]), partial(_gap, run)
            yield BatchNotice(
                code, run.in_filing_year.rules, items, partial(phrase, run), dollars=gap
            )


def _gap(run: Run, found: list[str], row: int) -> float:
    filed, calculated, _ = run.reconciled[found[0]]
    return float(pick(calculated, row) - pick(filed, row))


def _both(run: Run, cell: str, row: int) -> str:
    filed, calculated = (pick(value, row) for value in run.reconciled[cell][:2])
    words = f"{figure(calculated)} under the {run.in_filing_year.rules.spec} rules"
    words += f", against {figure(filed)} filed"
    if filed <= 0:
        return words
    if (times := calculated / filed) >= 2:
        return f"{words} ({times:,.1f} times as much)"
    return f"{words} ({abs(times - 1):.1%} {'more' if times > 1 else 'less'})"


def _acl(run: Run, _: list[str], row: int, __: Naming) -> str:
    causes = _held_for_reinsurers(run, row)
    if pick(run.failed[ISSUERS_COUNTED], row):
        causes = f" With no count of bond issuers, the charge on bonds is overstated.{causes}"
    return (
        f"The calculated ACL is {_both(run, 'acl', row)}.{causes} "
        "The ACL, the ratios and their changes are estimates, and the action level is unknown."
    )


def _held_for_reinsurers(run: Run, row: int) -> str:
    """Each amount as the statement prints it, so that it can be found there."""
    shown = []
    for what, names in HELD_FOR_REINSURERS.items():
        amounts = (pick(run.batch.memos.get(name, 0.0), row) for name in names)
        if figures := [figure(amount) for amount in amounts if amount > 0]:
            shown.append(f"{what} of {listed(figures)}")
    reductions = (id_ for id_ in run.amounts if id_.endswith("_reduction"))
    is_entered = any(pick(run.amounts[id_], row) > 0 for id_ in reductions)
    if not shown or is_entered or pick(run.rows.has(TREATIES), row):
        return ""
    return (
        f" Assets held for reinsurers can multiply it. The statement shows {'; '.join(shown)}. "
        "Such assets are charged in full unless their RBC is entered by treaty (LR045 to LR048)."
    )


def _capital(run: Run, _: list[str], row: int, __: Naming) -> str:
    words = f"The calculated total adjusted capital is {_both(run, 'tac', row)}."
    if pick(run.batch.memos.get("affiliated_life_stock", 0.0), row) > 0:
        words += " The company owns life insurers, whose AVR and dividend liability count too."
    return f"{words} The ratios use the calculated figure. Hold the inputs against LR033."
