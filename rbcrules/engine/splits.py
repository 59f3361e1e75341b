"""Takes a file into rules that divide one of its totals into categories that its year lacked."""

from collections.abc import Iterator, Mapping

from rbcrules.engine.batch import Batch
from rbcrules.engine.run import Run
from rbcrules.inputs.case import Set
from rbcrules.rules.formula.arithmetic import UNKNOWN, Mask, Value, and_, not_
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.proposal import Split
from rbcrules.rules.model.ruleset import Ruleset


def new_splits(rules: Ruleset, filing_rules: Ruleset) -> Iterator[Split]:
    """The splits of `rules` whose categories the filing year has none of."""
    cells, filing_year = index_of(rules).cells, index_of(filing_rules).cells
    for split in (split for step in rules.steps for split in step.proposal.splits):
        into = tuple(id_ for id_ in split.into if id_ in cells)
        if into and split.total in cells and filing_year.keys().isdisjoint(into):
            yield split._replace(
                into=into, source=split.source if split.source in filing_year else ""
            )


def only_beneath(categories: tuple[str, ...], rules: Ruleset, filing_rules: Ruleset) -> set[str]:
    """The categories, and the detail that is theirs alone."""
    return graph_of(rules).beneath(*categories) - index_of(filing_rules).cells.keys()


def lacks(batch: Batch, rules: Ruleset, categories: tuple[str, ...]) -> Mask:
    """Whether a company gives none of the categories, nor any detail that is theirs alone."""
    found: Mask = True
    for id_ in only_beneath(categories, rules, batch.filing_rules) & batch.amounts.keys():
        found = and_(found, batch.arithmetic.is_unknown(batch.amounts[id_]))
    return found


def with_amounts(batch: Batch, amounts: Mapping[str, Value], mask: Mask) -> Batch:
    """The batch with these amounts given, for the companies that the mask is true of."""
    where, given = batch.arithmetic.where, batch.amounts
    changes = (Set(id_, where(mask, new, given.get(id_, UNKNOWN))) for id_, new in amounts.items())
    return batch.changed(changes) if mask is not False else batch


def with_known_categories(filing: Run, rules: Ruleset) -> Batch:
    """The batch of a full run, with each category that its filing year works out filled in."""
    batch = filing.batch
    for split in (split for split in new_splits(rules, filing.rules) if split.source):
        amount = filing.values[split.source]
        has_amount = and_(not_(batch.arithmetic.is_unknown(amount)), amount != 0)
        is_due = batch.arithmetic.collapse(and_(has_amount, lacks(batch, rules, split.into)))
        batch = with_amounts(batch, {split.into[0]: amount}, is_due)
    return batch
