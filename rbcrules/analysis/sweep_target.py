"""Finds what a sweep varies, and sets it: an option, a factor, a band or an input."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from rbcrules.catalog import shipped
from rbcrules.catalog.selection import Day, Rules, select
from rbcrules.catalog.spec import parse_spec
from rbcrules.common.display import listed
from rbcrules.engine.result import resolve_cell
from rbcrules.errors import Advice, Fault, SelectionError, suggest
from rbcrules.inputs.company.addresses import parse_address
from rbcrules.inputs.company.mapping import company_from_mapping
from rbcrules.inputs.company.names import squash
from rbcrules.inputs.company.record import Company
from rbcrules.inputs.company.vocabulary import vocabulary
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.printed import band_labels, caption_of
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.rules.patching.variation import with_band, with_factor, with_option


class Swept(NamedTuple):
    """`current` is its value in the rules. `band` counts from 1, and is 0 for all but a band."""

    kind: Literal["option", "factor", "band", "input"]
    id: str
    caption: str
    current: str = ""
    band: int = 0
    is_named_as_tax: bool = False

    @property
    def name(self) -> str:
        return f"{self.id}.{self.band}" if self.band else self.id

    def set_in(self, rules: Ruleset, value: str) -> Ruleset:
        if self.kind == "band":
            return with_band(rules, self.id, self.band, value)
        return (with_option if self.kind == "option" else with_factor)(rules, self.id, value)


def rules_to_sweep(companies: Sequence[Company], as_of: Day, place: str = "company") -> Ruleset:
    """Those of the one year that the companies are of, where no ruleset is named."""
    if len({company.year for company in companies}) > 1:
        cause = "its companies are of different years"
        raise SelectionError(
            Fault(place, cause, Advice("Choose one ruleset with --rules.", "choose-rules"))
        )
    return select(companies[0].year or "latest", as_of=as_of)


def starting_rules(spec: Rules, name: str, first: str, as_of: Day = None) -> Ruleset:
    """The rules named. If the option to vary has no default, it is set to its `first` value."""
    terms = parse_spec(spec.strip()).terms if isinstance(spec, str) else ()
    chosen = {squash(term.partition("=")[0]) for operator, term in terms if operator == "@"}
    for term in (term for operator, term in terms if operator == "+"):
        for option in shipped.find_proposal(term).examples:
            if squash(option) == squash(name) and squash(name) not in chosen:
                return select(f"{spec}@{option}={first}", as_of=as_of)
    return select(spec, as_of=as_of)


def find_target(rules: Ruleset, name: str) -> Swept:
    """An option comes before a factor of the same name, which it usually sets."""
    index, wanted = index_of(rules), squash(name)
    options = {option: step for step in rules.steps for option in step.options}
    known = [*options, *index.factors, *index.cells]
    if is_tax := wanted.endswith("taxfactor"):
        name = index.factor_named(name.strip().lower())
    id_ = name if name in known else next((each for each in known if squash(each) == wanted), "")
    if step := options.get(id_):
        return Swept("option", id_, step.proposal.options[id_].caption, step.options[id_])
    if id_ in index.factors:
        value = index.factors[id_].value
        return Swept("factor", id_, caption_of(rules, id_), value, is_named_as_tax=is_tax)
    if id_ or parse_address(name):
        cell = resolve_cell(id_ or name, rules)
        return Swept("input", cell, caption_of(rules, cell))
    if (table := name.strip().lower().partition(".")[0]) in index.tiers:
        return _band(rules, table, name)
    cause = f"these rules have no option, factor or input {name}"
    if name in vocabulary().units:
        remedy = "Only other rulesets use it, so varying it would move nothing. Name one that does."
    else:
        owners = [p.id for p in shipped.register() if wanted in map(squash, p.options)]
        otherwise = Advice("`rbcrules explain` shows the ids.", "find-ids")
        remedy = suggest(name, [*known, *index.tiers], otherwise)
        if owners:
            remedy = f"It is an option of {listed(owners)}: name rules that have that proposal."
    raise SelectionError(Fault(rules.spec, cause, remedy))


def _band(rules: Ruleset, table: str, name: str) -> Swept:
    tiers = index_of(rules).tiers[table]
    labels, typed = band_labels(tiers), re.fullmatch(r"\w+\.([0-9]{1,3})", name.strip())
    if not typed or not 1 <= (number := int(typed[1])) <= len(labels):
        bands = ", ".join(f"{table}.{at} ({label})" for at, label in enumerate(labels, 1))
        raise SelectionError(Fault(name, f"{table} is a tier table", f"Name one band: {bands}."))
    caption = f"{tiers.caption}, {labels[number - 1]}"
    return Swept("band", table, caption, tiers.bands[number - 1].factor, number)


def input_amount(rules: Ruleset, cell: str, value: str) -> float | bool:
    """The value, held to the same rules as one in a file."""
    amounts = company_from_mapping({cell: value}, vocabulary(rules)).amounts
    if cell not in amounts:
        raise SelectionError(Fault(f"{cell}={value}", "this is a blank", "Give a number."))
    return amounts[cell]
