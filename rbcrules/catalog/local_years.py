"""A year's rules in a workspace: the shipped ones, with the proposals recorded as adopted."""

from collections.abc import Callable, Sequence

from attrs import evolve

from rbcrules.common.display import listed
from rbcrules.errors import Fault, RbcError, RuleError
from rbcrules.rules.model.notice import Notice
from rbcrules.rules.model.proposal import folded
from rbcrules.rules.model.ruleset import Ruleset, Step
from rbcrules.rules.patching.conflicts import refuse_conflicts
from rbcrules.rules.patching.stack import open_questions, refuse_unfounded, restacked, validated


def local_year(named: Ruleset, shipped_year: Callable[[int], Ruleset]) -> Ruleset:
    """`named` with its pages made. It has the steps of a workspace's year, but no pages yet."""
    release, year = named.release, named.year
    adopted = release.adopted_by(year, None)
    local = [p.id for p in adopted if p.is_local and p.id not in named.without]
    held = {p.id for p in adopted}
    gone = [p.id for p in release.shipped.adopted_by(year, None) if p.id not in held]
    replacing = (step.proposal for step in named.steps if step.proposal.is_local)
    replaced = {folded(id_) for proposal in replacing for id_ in proposal.replaces}
    gone += [step.id for step in named.steps if folded(step.id) in replaced]
    steps = [step for step in named.steps if step.id not in gone]
    unsettled = [notice for step in steps for notice in open_questions(step.proposal)]
    named = evolve(named, notices=(*unsettled, *_notices(named, local, gone), *named.notices))
    if local or gone or year not in release.shipped.years:
        named = evolve(named, year_version=f"{named.year_version}+local")
    try:
        _refuse_misfits(steps, named)
        rules = restacked(_head_start(named, steps, shipped_year), steps)
        return validated(rules) if local or gone else rules
    except RbcError as error:
        cause = f"the workspace's proposals do not make the {year} rules"
        remedy = "Record a version that fits, or withdraw an adoption."
        kind = type(error) if isinstance(error, RuleError) else RuleError
        # Advice on how to write a spec is of no use here.
        faults = [f if kind is type(error) else f._replace(remedy="") for f in error.faults]
        raise kind(*faults, Fault("", cause, remedy)) from None


def _head_start(
    named: Ruleset, steps: Sequence[Step], shipped_year: Callable[[int], Ruleset]
) -> Ruleset:
    """The rules after as many of the first steps as make a shipped year, which is cached."""
    years = named.release.shipped.years
    for year in reversed([year for year in years if year <= named.year]):
        start = shipped_year(year)
        first = tuple(steps[: len(start.steps)])
        if [(s.id, s.options, 0) for s in start.steps] == [
            (s.id, s.options, s.proposal.version) for s in first
        ]:
            return evolve(named, pages=start.pages, steps=first)
    return evolve(named, pages=named.origin, steps=())


def _refuse_misfits(steps: Sequence[Step], rules: Ruleset) -> None:
    """Holds each local adoption to what a layered proposal must meet, beside those of its year."""
    for year in {step.proposal.due for step in steps if step.proposal.is_local}:
        same_year = [step for step in steps if step.proposal.due == year]
        local = [step for step in same_year if step.proposal.is_local]
        refuse_unfounded(_layering(steps, local), evolve(rules, year=year, spec=str(year)))
        refuse_conflicts(_layering(steps, local))
        # One that was written against its own year has seen what is shipped for it.
        unaware = [step for step in local if step.proposal.base_year < year]
        for shipped in (step for step in same_year if unaware and not step.proposal.is_local):
            for step in (s for s in unaware if {*s.proposal.pages} & {*shipped.proposal.pages}):
                refuse_conflicts(_layering(steps, [shipped, step]))
    refuse_unfounded(steps, rules)


def _layering(steps: Sequence[Step], chosen: Sequence[Step]) -> list[Step]:
    ids = {step.id for step in chosen}
    return [step._replace(layered=step.id in ids) for step in steps]


def _notices(rules: Ruleset, local: Sequence[str], gone: Sequence[str]) -> list[Notice]:
    spec, release = str(rules.year), rules.release
    clauses = [f"with {listed(local, 8)}"] * bool(local) + [f"without {listed(gone)}"] * bool(gone)
    last = release.shipped.years[-1]
    words = f"These are the shipped {min(rules.year, last)} rules"
    words += f" {' and '.join(clauses)}, as your workspace records." if clauses else "."
    words += f" rbcrules ships none for {rules.year}." * (rules.year > last)
    notices = [Notice("local", words, ruleset=spec)] if clauses or rules.year > last else []
    return notices + [
        Notice("workspace-differs", str(found), ruleset=spec)
        for found in release.disagreements
        if found.year and found.year <= rules.year
    ]
