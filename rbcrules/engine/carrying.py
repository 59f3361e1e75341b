"""Moves amounts between layouts, where a proposal restructured the lines that hold them."""

from collections.abc import Iterator

from rbcrules.engine.batch import Batch
from rbcrules.engine.masks import rows_of
from rbcrules.errors import CompanyError, Fault
from rbcrules.rules.formula.arithmetic import Value, and_, not_, or_
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.proposal import Carry
from rbcrules.rules.model.ruleset import Ruleset


def carries_into(rules: Ruleset, filing_rules: Ruleset) -> list[Carry]:
    """The carries from cells that `rules` lack or no longer count, to one they have or to none."""
    cells, gone = (
        index_of(rules).cells,
        graph_of(filing_rules).feeds_acl - graph_of(rules).feeds_acl,
    )
    steps = (*filing_rules.steps, *rules.steps)
    proposals = [*rules.release.records, *(step.proposal for step in steps)]
    declared = dict.fromkeys(carry for proposal in proposals for carry in proposal.carries)
    declared |= dict.fromkeys(Carry(*pair) for pair in rules.formula.formerly.items())
    layered = {carry for step in rules.steps if step.layered for carry in step.proposal.carries}
    leaving = [c for c in declared if c.source not in cells or (c in layered and c.source in gone)]
    return list({c.source: c for c in leaving if c.to in cells or not c.to}.values())


def carried(batch: Batch, carries: list[Carry], rules: Ruleset) -> dict[str, Value]:
    """The batch's amounts, with each that has a carry added to the cell that it goes to."""
    arithmetic, amounts = batch.arithmetic, dict(batch.amounts)
    moving = [carry for carry in carries if carry.to and carry.source in amounts]
    if faults := list(_given_both_ways(batch, moving, rules)):
        raise CompanyError(*faults)
    for source, to in moving:
        moved = amounts.pop(source)
        if to in amounts:
            kept = amounts[to]
            added = arithmetic.where(arithmetic.is_unknown(kept), moved, kept + moved)
            moved = arithmetic.where(arithmetic.is_unknown(moved), kept, added)
        amounts[to] = moved
    return amounts


def one_layout_only(rules: Ruleset) -> set[str]:
    """The cells that some other layout of the blank lacks."""
    proposals = [*rules.release.records, *(step.proposal for step in rules.steps)]
    return {carry.source for proposal in proposals for carry in proposal.carries}


def _given_both_ways(batch: Batch, moving: list[Carry], rules: Ruleset) -> Iterator[Fault]:
    for source, to in moving:
        if to in batch.amounts and to in one_layout_only(rules):
            amounts = (batch.amounts[source], batch.amounts[to])
            empty = [or_(batch.arithmetic.is_unknown(a), a == 0) for a in amounts]
            for row in rows_of(and_(*map(not_, empty))):
                cause = f"{source} and {to} hold the same business in two layouts of the blank"
                remedy = "Keep those of the filing year: they are carried to the other layout."
                yield Fault(batch.place(row, source), cause, remedy)
