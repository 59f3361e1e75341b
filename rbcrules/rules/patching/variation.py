"""Sets an option or a factor of a ruleset to another value."""

from attrs import evolve

from rbcrules.errors import Fault, SelectionError, suggest
from rbcrules.rules.model.frozen_map import FrozenMap
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.parts import Evidence
from rbcrules.rules.model.proposal import Edit, Option, Proposal
from rbcrules.rules.model.ruleset import Ruleset, Step
from rbcrules.rules.patching.stack import restacked, validated

_SET_BY_USER = Evidence("Set by the user", "assumed")


def with_option(rules: Ruleset, name: str, value: str) -> Ruleset:
    """The option belongs to the last proposal in the rules that has it."""
    owner = next((step for step in reversed(rules.steps) if name in step.options), None)
    if owner is None:
        known = sorted({option for step in rules.steps for option in step.options})
        listed = f"Its options are {', '.join(known)}." if known else "Add the proposal first."
        cause = f"no proposal in these rules has an option {name}"
        raise SelectionError(Fault(rules.spec, cause, suggest(name, known, listed)))
    changed = owner._replace(options=owner.proposal.settle({**owner.options, name: value}))
    steps = [changed if step is owner else step for step in rules.steps]
    return validated(restacked(evolve(rules, spec=f"{rules.spec}@{name}={value}"), steps))


def with_factor(rules: Ruleset, name: str, value: str) -> Ruleset:
    """Layers on a proposal of one edit, which follows every other."""
    place, old = f"{name}={value}", index_of(rules).factors[name].value
    return _changed(rules, "factor", name, old, _digits(value, place), place)


def with_band(rules: Ruleset, name: str, number: int, value: str) -> Ruleset:
    """As `with_factor`, for the factor of one band of a tier table. The first band is 1."""
    place, bands = f"{name}.{number}={value}", index_of(rules).tiers[name].bands
    changed = [*bands]
    changed[number - 1] = bands[number - 1]._replace(factor=_digits(value, place))
    old, new = (
        tuple(FrozenMap({k: v for k, v in b._asdict().items() if v is not None}) for b in side)
        for side in (bands, changed)
    )
    return _changed(rules, "tiers", name, old, new, place)


def _digits(value: str, place: str) -> str:
    if (digits := Option().accept(value)) is None:
        raise SelectionError(Fault(place, "a factor is a plain number", "Write it as 0.0158."))
    return digits


def _changed(rules: Ruleset, kind: str, name: str, old: object, new: object, place: str) -> Ruleset:
    if old == new:
        return rules
    settings, page = FrozenMap({"old": old, "new": new}), index_of(rules).owners[name].id
    edit = Edit("change", kind, page, name, settings, FrozenMap(), _SET_BY_USER, place)
    proposal = Proposal(
        id=place,
        title=place,
        base=str(rules.year),
        year=rules.year,
        evidence=_SET_BY_USER,
        builds_on=tuple(step.id for step in rules.steps),
        edits=(edit,),
    )
    steps = [*rules.steps, Step(proposal, FrozenMap(), layered=True)]
    return validated(restacked(evolve(rules, spec=f"{rules.spec} with {place}"), steps))
