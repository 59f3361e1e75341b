"""Notices of where a file cannot show what sets one ruleset apart from another."""

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import zip_longest

from rbcrules.common.display import listed
from rbcrules.engine.masks import Masks, pick
from rbcrules.engine.notices.batch_notice import BatchNotice, Naming, listing
from rbcrules.engine.run import Run
from rbcrules.inputs.company.memos import IN_PLACE_OF, MEMOS
from rbcrules.rules.formula.arithmetic import Mask, and_, not_, or_
from rbcrules.rules.model.fingerprint import differs, fingerprints_of
from rbcrules.rules.model.graph import Graph, graph_of
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.ruleset import Page, Ruleset, Step
from rbcrules.rules.patching.stack import restacked

MOST_NAMED = 4


def masked(run: Run, reference: Ruleset) -> Iterator[BatchNotice]:
    """Given amounts that the two rulesets would work out differently from their detail."""
    rules, index = run.rules, run.graph.index
    given = (id_ for id_ in index.cells if id_ in run.amounts and id_ in run.graph.formulas)
    fixed = (id_ for id_ in given if not _follows_the_change(run, id_, reference))
    hiding = Masks.of((id_, _hides_a_change(run, id_, reference)) for id_ in fixed)
    rare = frozenset(id_ for id_, schedule in index.schedules.items() if schedule.rare)
    has_rare_rows = run.sources.any_of(map(run.rows.has, rare))
    unlikely = Masks()
    for id_ in [id_ for id_ in hiding if rare and id_ not in run.graph.sums]:
        if not differs(id_, rules, reference, rare):
            unlikely.add(id_, and_(hiding[id_], not_(has_rare_rows)))
            hiding.add(id_, and_(hiding.pop(id_), has_rare_rows))
    having = f"a company with {listed(sorted(rare))}"
    words = f"{{}} is as given. {rules.spec} would move it only for {having}."
    yield BatchNotice("stand-in", rules, unlikely, listing(words))

    def phrase(found: list[str], _: int, name: Naming) -> str:
        wanted = inputs_to_give(found, rules, reference)
        such_as = f", including {listed(name(wanted), MOST_NAMED)}," if wanted else ""
        return (
            f"{rules.spec} works out {listed(name(found))} differently from {reference.spec}, but "
            f"the file gives only the total, so that effect is missing. "
            f"Give the detail{such_as} in its place."
        )

    def given_amounts(found: list[str], row: int) -> float:
        dollars = (id_ for id_ in found if index.cells[id_].unit == "dollars")
        return float(sum(abs(pick(run.values[id_], row)) for id_ in dollars))

    yield BatchNotice("masked", rules, hiding, phrase, dollars=given_amounts)


def _follows_the_change(run: Run, id_: str, reference: Ruleset) -> bool:
    """Whether an amount is a share of cells that the rulesets work out differently."""
    followed = run.following[id_].weights if id_ in run.following else ()
    return any(differs(cell, run.rules, reference) for cell in followed)


def _hides_a_change(run: Run, id_: str, reference: Ruleset) -> Mask:
    sources, cell = run.sources, run.graph.index.cells[id_]
    if id_ not in index_of(reference).cells:
        return False
    if cell.entry == "preferred":
        # It is meant to be entered, so only a new factor beneath it is a change that goes unseen.
        graphs = run.graph, graph_of(reference)
        is_used = (
            sources.given(id_) if _factors(id_, graphs[0]) != _factors(id_, graphs[1]) else False
        )
    else:
        is_used = or_(sources.uses_total(id_), and_(sources.lacks_needs(id_), sources.given(id_)))
    if is_used is False or not differs(id_, run.rules, reference):
        return False
    if cell.entry and id_ not in run.graph.sums and not _charge_differs(id_, run.rules, reference):
        is_used = and_(is_used, sources.has_rows(*run.graph.all_within(id_)))
    if move := run.tax_moves.get(id_):
        # The tax has followed all but those of its lines that the file cannot work out.
        unseen = (c for c in run.graph.cites[id_] if differs(c, run.rules, reference))
        is_unseen = sources.any_of(run.arithmetic.is_unknown(run.values[c]) for c in unseen)
        is_used = and_(is_used, or_(not_(move.moved), is_unseen))
    # Nothing lies beneath an entered zero for the rules to charge differently.
    is_zero = (
        run.arithmetic.collapse(run.amounts[id_] == 0)
        if cell.entry and id_ not in run.graph.sums
        else False
    )
    return and_(is_used, not_(is_zero))


@lru_cache(maxsize=512)
def _charge_differs(cell: str, rules: Ruleset, other: Ruleset) -> bool:
    """Whether a line's own charge differs, leaving aside treaties and a limit set by other RBC."""
    graph = graph_of(rules)
    partial = frozenset(id_ for id_, each in graph.index.schedules.items() if not each.complete)
    limits = graph.conditions.get(cell, set()) & graph.feeds_acl
    ours, theirs = (fingerprints_of(each, partial) for each in (rules, other))
    return ours.apart_from(cell, limits) != theirs.apart_from(cell, limits)


def _factors(cell: str, graph: Graph) -> dict[str, object]:
    ids = (id_ for below in graph.all_beneath(cell) for id_ in graph.factors_in(below))
    return {id_: graph.factors.get(id_, graph.tiers.get(id_)) for id_ in ids}


def inputs_to_give(totals: Iterable[str], rules: Ruleset, reference: Ruleset) -> list[str]:
    """The inputs that would show what these totals hide. The first for each total come first."""
    in_turn = zip_longest(*(_to_give(total, rules, reference) for total in totals))
    return list(dict.fromkeys(id_ for ids in in_turn for id_ in ids if id_))


@lru_cache(maxsize=512)
def _to_give(total: str, rules: Ruleset, reference: Ruleset) -> list[str]:
    """The inputs and schedules that go into the lowest cells where the two rulesets part."""
    graph, before = graph_of(rules), graph_of(reference)
    cells = graph.index.cells
    if total not in before.index.cells:
        return []
    beneath = graph.all_within(total) & graph.formulas.keys()
    changed = {i for i in beneath if i in before.index.cells and differs(i, rules, reference)}
    # An input that one ruleset charges here and the other elsewhere is the change itself.
    moved = graph.all_within(total) ^ before.all_within(total) if cells[total].entry else ()
    wanted = [i for i in cells if i in moved and i in before.index.cells and not cells[i].formula]
    for id_ in (id_ for id_ in cells if id_ in changed and not changed & {*graph.cites[id_]}):
        inputs = [c for c in graph.cites[id_] if cells[c].is_entered and not cells[c].optional]
        deeper = sorted(cell for cell in graph.all_within(id_) if cell not in graph.formulas)
        summed = [graph.index.schedules[node.value] for node in graph.sums.get(id_, ())]
        sources = [key.partition(".")[0] for s in summed for key in s.group or [s.id]]
        wanted += sources + (inputs or deeper)
    return wanted


def missing(run: Run, reference: Ruleset) -> Iterator[BatchNotice]:
    """For each proposal that adds inputs, whether the file has none of them."""
    for proposal, inputs in added_inputs(run.rules, reference).items():
        cells = [id_ for id_ in inputs if id_ in run.graph.index.cells]
        found: Mask = run.sources.any_of(map(run.sources.has_data, cells))
        for field in (id_ for id_ in inputs if id_ not in cells):
            found = or_(found, run.rows.has(*field.split(".")))

        def phrase(_: object, __: int, name: Naming, id_: str = proposal) -> str:
            added = name(ids := added_inputs(run.rules, reference)[id_])
            shorter = in_place_of(ids, with_id=name is list)
            names = ", ".join(added) if name is list else listed(added, 2)
            is_adopted = any(step.id == id_ and not step.layered for step in run.rules.steps)
            whose = f" That proposal is part of the {run.rules.year} rules." if is_adopted else ""
            return f"The file has none of the inputs that {id_} adds: {names}.{whose}{shorter}"

        lacking = Masks.of([(proposal, not_(found))])
        yield BatchNotice("missing-input", run.rules, lacking, phrase, cells=tuple(cells))


def in_place_of(inputs: Iterable[str], *, with_id: bool = False) -> str:
    """A sentence on the one figure that will do for these inputs, after a space. Else empty."""
    memo = next(filter(None, map(IN_PLACE_OF.get, inputs)), None)
    return f" One figure gives a range: {memo if with_id else MEMOS[memo]}." if memo else ""


def _inputs_of(rules: Ruleset) -> list[str]:
    """The cells and schedule fields that a company enters."""
    index = index_of(rules)
    cells = [id_ for id_, cell in index.cells.items() if cell.is_entered]
    return cells + [field.id for field in index.entered_fields()]


def added_inputs(rules: Ruleset, reference: Ruleset) -> dict[str, list[str]]:
    """By proposal, the inputs of `rules` that `reference` has no cell or field for."""
    return _added_inputs(rules, rules.steps, reference)


@lru_cache(maxsize=64)
def _added_inputs(
    rules: Ruleset, steps: tuple[Step, ...], reference: Ruleset
) -> dict[str, list[str]]:
    """`steps` are in the cache's key because different proposals can make equal rulesets."""
    known = index_of(reference).owners
    carried = {carry.to for step in steps for carry in step.proposal.carries}
    pending = [id_ for id_ in _inputs_of(rules) if id_ not in known and id_ not in carried]
    original = _ids_in(rules.origin) if pending else set()
    pending = [id_ for id_ in pending if id_ not in original]
    added, start = {}, reference if reference.release == rules.release else rules
    # From the last step back, since it is the latest proposals that a reference lacks.
    for count in reversed(range(len(steps))):
        if not pending:
            break
        earlier = _ids_in(restacked(start, steps[:count]).pages)
        if new := [id_ for id_ in pending if id_ not in earlier]:
            added[steps[count].id] = new
            pending = [id_ for id_ in pending if id_ in earlier]
    return dict(reversed(added.items()))


def _ids_in(pages: Mapping[str, Page]) -> set[str]:
    return set().union(*(held for page in pages.values() for held in (page.cells, page.fields)))
