"""The notice of the factors below primary grade that a result relied on."""

from functools import cache, lru_cache, partial

from rbcrules.common.display import figure, listed
from rbcrules.engine.assumed import assumed_amounts, assumed_factors
from rbcrules.engine.lookups import Picks, choices_by_factor
from rbcrules.engine.masks import Masks, pick
from rbcrules.engine.notices.batch_notice import BatchNotice, Naming
from rbcrules.engine.run import Run
from rbcrules.rules.formula.arithmetic import and_, not_, or_
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.parts import GRADES
from rbcrules.rules.model.ruleset import Ruleset

MOST_NAMED = 3


def weak_factors(run: Run) -> BatchNotice:
    """Its `dollars` are the pre-tax RBC that rests on assumed factors."""
    graph, relied, outright = run.graph, Masks(), Masks()
    for cell, ids in _weak_factors(run.rules).items():
        is_worked = and_(run.has_data_for(cell), run.is_calculated(cell))
        # A line that is nothing is not worked from a figure that it shares with others.
        is_worked = and_(is_worked, or_(run.values[cell] != 0, run.sources.present(cell)))
        for needed in (cell, "acl" if cell in graph.feeds_acl else "level_of_action"):
            is_worked = and_(is_worked, not_(run.arithmetic.is_unknown(run.values[needed])))
        for id_ in ids:
            relied.add(id_, is_worked)
            if cell not in graph.sums or id_ not in choices_by_factor(graph):
                outright.add(id_, is_worked)
    amounts, picks = cache(partial(assumed_amounts, run)), Picks(run.rows)

    @lru_cache(maxsize=1)
    def at_stake(row: int) -> dict[str, float]:
        """By cell, largest first. One that is counted whole already holds those beneath it."""
        found = {cell: round(pick(amount, row)) for cell, amount in amounts().items()}
        whole = [c for c in found if 0 < abs(pick(run.values[c], row)) <= found[c] + 1]
        within = {below for cell in whole for below in graph.all_beneath(cell) - {cell}}
        counted = (cell for cell in found if found[cell] and cell not in within)
        return {cell: found[cell] for cell in sorted(counted, key=lambda cell: -found[cell])}

    def dollars(_: list[str], row: int) -> float:
        return float(sum(at_stake(row).values()))

    def phrase(found: list[str], row: int, name: Naming) -> str:
        found = [id_ for id_ in found if pick(outright[id_], row) or picks.has(id_, row)]
        relied_on = _relied_on(run.rules, tuple(found), with_ids=name is list)
        if not (stakes := at_stake(row)):
            return relied_on
        largest = list(stakes)[:MOST_NAMED]
        lines = [f"{n} ${figure(stakes[c])}" for c, n in zip(largest, name(largest), strict=True)]
        # It names a factor by its id, which is for those who write files.
        advice = _how_to_replace(largest[0], found, run.rules) if name is list else ""
        return (
            f"${figure(dollars(found, row))} of pre-tax RBC rests on assumed factors. "
            f"Largest: {'; '.join(lines)}. {advice}{relied_on}"
        )

    return BatchNotice("evidence", run.rules, relied, phrase, dollars=dollars)


def _how_to_replace(cell: str, used: list[str], rules: Ruleset) -> str:
    """The whole of a proposal that sets one of a cell's assumed factors."""
    index = graph_of(rules).index
    ids = (id_ for id_ in assumed_factors(rules)[cell] if id_ in index.factors and id_ in used)
    if not (id_ := next(ids, "")):
        return ""
    setting = f"factors.{index.owners[id_].id}.{id_} = {index.factors[id_].value}"
    return (
        f'To replace one, save three lines such as `format = 1`, `base = "{rules.year}"` and '
        f"`{setting}` as mine.toml, and use the rules {rules.year}+mine.toml. "
    )


@lru_cache(maxsize=64)
def _relied_on(rules: Ruleset, factors: tuple[str, ...], *, with_ids: bool) -> str:
    """By grade: each id for a file, and for a reader only how many there are on which pages."""
    index, groups = graph_of(rules).index, []
    for grade in reversed(GRADES):
        if ids := sorted(i for i in factors if index.factor_or_tiers(i).evidence.grade == grade):
            pages = sorted({index.owners[id_].id for id_ in ids})
            named = ", ".join(ids) if with_ids else f"{len(ids)} on {listed(pages)}"
            groups.append(f"{grade.capitalize()}: {named}")
    return f"Factors below primary grade were relied on. {'. '.join(groups)}."


@lru_cache(maxsize=64)
def _weak_factors(rules: Ruleset) -> dict[str, list[str]]:
    """The factors below `primary` in each cell that the ACL or the action level rests on."""
    graph = graph_of(rules)
    index, weak = graph.index, {}
    feeding = graph.beneath("acl", "level_of_action")
    for cell in (cell for cell in index.cells if cell in feeding and cell in graph.formulas):
        ids = graph.factors_in(cell)
        if below := [id_ for id_ in ids if index.factor_or_tiers(id_).evidence.grade != "primary"]:
            weak[cell] = below
    return weak
