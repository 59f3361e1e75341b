"""Builds a ruleset from the base pages and a stack of proposals.

The stack is put in one order before it is applied, so the order it was named in cannot matter.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from operator import call

from attrs import evolve

from rbcrules.common.display import counted
from rbcrules.errors import Advice, ConflictError, Fault, RuleError, SelectionError
from rbcrules.rules.model.frozen_map import FrozenMap
from rbcrules.rules.model.notice import Notice
from rbcrules.rules.model.proposal import Edit, Proposal, folded
from rbcrules.rules.model.ruleset import Page, Ruleset, Step, option_terms
from rbcrules.rules.patching.conflicts import edits_of, refuse_conflicts

OPEN_QUESTIONS = "Whatever else the answers would change is not counted."
_FACTORS_AND_WORDS = ("factor", "tiers", "paragraph", "footnote")


def in_order(steps: Iterable[Step]) -> tuple[Step, ...]:
    """Adopted proposals by year, then layered ones, each after all that it builds on."""
    pending = sorted(
        steps, key=lambda s: (s.is_on_top, s.proposal.due, s.proposal.is_local, folded(s.id))
    )
    ordered: list[Step] = []
    while pending:
        waiting = {folded(step.id) for step in pending}
        ready = (s for s in pending if not waiting & {*map(folded, s.proposal.builds_on)})
        if (step := next(ready, None)) is None:
            cause = f"{' and '.join(s.id for s in pending)} build on each other"
            raise RuleError(Fault("", cause, "Remove one `builds_on`.", key="builds_on"))
        ordered.append(step)
        pending.remove(step)
    return tuple(ordered)


@lru_cache(maxsize=512)
def _pages(start: FrozenMap[Page], steps: tuple[Step, ...]) -> FrozenMap[Page]:
    from rbcrules.rules.patching.editing import patch

    return patch(_pages(start, steps[:-1]), steps[-1]) if steps else start


def restacked(rules: Ruleset, steps: Iterable[Step]) -> Ruleset:
    """The ruleset that these steps make from the same base pages. It is not validated."""
    ordered = in_order(steps)
    made = len(rules.steps) if ordered[: len(rules.steps)] == rules.steps else None
    pages = _pages(rules.origin, ordered) if made is None else _pages(rules.pages, ordered[made:])
    return evolve(rules, pages=pages, steps=ordered)


def validated(rules: Ruleset) -> Ruleset:
    """Refuses a flawed ruleset, blaming the last edit that touched a part involved."""
    from rbcrules.rules.model.validation import find_faults
    from rbcrules.rules.patching.lint import blamed

    edits = [edit for step in rules.steps for edit in edits_of(step)]
    layered = [
        edit for step in rules.steps if step.layered or step.chosen for edit in edits_of(step)
    ]
    faults = []
    for ids, fault, numbered in find_faults(rules):
        numbering = _numbering(layered or edits, numbered, ids) if numbered else None
        # Nothing but a layered edit can have broken a year's rules, so the last is the fallback.
        edit = numbering or blamed(ids, [layered])
        edit = edit or (layered[-1] if layered else blamed(ids, [edits]))
        key = "number" if numbering and numbering.action == "add" else ""
        faults.append(fault.within(edit.place_of(key) if edit else rules.spec))
    if faults:
        raise RuleError(*dict.fromkeys(faults))
    return rules


def _numbering(edits: Sequence[Edit], kind: str, ids: Sequence[str]) -> Edit | None:
    """The last edit that gave one of these lines or columns its number. Their page comes last."""
    on_page: list[Edit] = [
        edit for edit in reversed(edits) if (edit.kind, edit.page) == (kind, ids[-1])
    ]
    for edit in [edit for edit in on_page if edit.id in ids]:
        new = edit.settings.get("new")
        if edit.action in ("add", "renumber") or (isinstance(new, Mapping) and "number" in new):
            return edit
    return next((edit for edit in on_page if "through" in edit.settings), None)


def layer(
    rules: Ruleset,
    proposals: Sequence[tuple[Proposal, Mapping[str, str]]],
    cached: Callable[[Callable[[], list[Notice]]], list[Notice]] = call,
) -> Ruleset:
    """A new ruleset with these proposals, and the options chosen for each, layered on.

    `cached` is given the function that checks it, and may know the outcome already.
    """
    steps, notices, spec = list(rules.steps), list(rules.notices), rules.spec
    for proposal, chosen in proposals:
        step = Step(proposal, proposal.settle(chosen), layered=True)
        if original := next((s for s in steps if _stands_in(proposal, s.proposal)), None):
            steps.remove(original)
            step = step._replace(in_place=not original.layered)
            notices.append(Notice("replaced", f"{proposal.id} stands in for {original.id}."))
        _refuse_repeat(proposal, steps, rules)
        spec += f"+{proposal.id}{option_terms(step.chosen)}"
        notices += [*_notices(proposal), *open_questions(proposal)]
        if proposal.is_modelled:
            steps.append(step)
    replaced = _replaced(steps)
    notices += [
        Notice("replaced", f"{step.id} is left out, as {replaced[folded(step.id)]} replaces it.")
        for step in steps
        if folded(step.id) in replaced
    ]
    dropped = [step.id for step in steps if folded(step.id) in replaced and not step.layered]
    steps = [step for step in steps if folded(step.id) not in replaced]
    refuse_conflicts(steps)
    refuse_unfounded(steps, rules)
    named = evolve(rules, spec=spec, notices=tuple(notices), without=(*rules.without, *dropped))

    def check() -> list[Notice]:
        from rbcrules.rules.patching.lint import lint

        validated(patched)
        edits = [edit for step in steps if step not in rules.steps for edit in edits_of(step)]
        return [Notice("caution", str(c)) for c in lint(rules, patched, edits)] if edits else []

    try:
        patched = restacked(named, steps)
        doubts = cached(check)
    except RuleError as error:
        raise _outdated(proposals, rules) or error from None
    tracked = [proposal for proposal, _ in proposals if not proposal.is_modelled]
    return evolve(patched, notices=(*notices, *doubts), unmodelled=(*rules.unmodelled, *tracked))


def _stands_in(proposal: Proposal, other: Proposal) -> bool:
    return proposal.is_mod and not other.is_mod and folded(proposal.id) == folded(other.id)


def _replaced(steps: Sequence[Step]) -> dict[str, str]:
    """By folded id, what replaces each proposal. A ring of them would leave none standing."""
    replaced = {folded(name): step.id for step in steps for name in step.proposal.replaces}
    for step in steps:
        chain = [step.id]
        while (successor := replaced.get(folded(chain[-1]))) and successor not in chain:
            chain.append(successor)
        if successor == step.id:
            cause = f"{' and '.join(chain)} replace each other"
            remedy = "Choose one, or remove one `replaces`."
            raise ConflictError(Fault("", cause, remedy, key="replaces"))
    return replaced


def refuse_unfounded(steps: Sequence[Step], rules: Ruleset) -> None:
    present = {folded(step.id) for step in steps}
    for step in steps:
        proposal = step.proposal
        missing = [name for name in proposal.builds_on if folded(name) not in present]
        first_year = proposal.applies_from or 0
        too_early = step.layered and rules.year < first_year
        if too_early and (missing or not proposal.builds_on):
            cause = f"{proposal.id} applies to {first_year} and later, not to {rules.year}"
            remedy = _try(first_year, proposal)
            raise SelectionError(Fault(rules.spec, cause, remedy, key="applies_from"))
        if missing:
            cause = f"{proposal.id} builds on {missing[0]}, which these rules do not have"
            remedy = (
                Advice(f"Add {missing[0]} with +, by its id or its file.", "add", id=missing[0])
                if step.layered
                else Advice(f"Leave out both: add ~{proposal.id}.", "leave-out", id=proposal.id)
            )
            raise SelectionError(Fault(rules.spec, cause, remedy, key="builds_on"))


def _try(year: int, proposal: Proposal) -> str:
    return Advice(f"Try {year}+{proposal.id}.", "try-year", year=year)


def _refuse_repeat(proposal: Proposal, steps: list[Step], rules: Ruleset) -> None:
    for step in steps:
        if folded(step.id) != folded(proposal.id):
            continue
        if step.layered:
            remedy = "Name it once. Two different files need two different ids."
            raise SelectionError(Fault(rules.spec, f"{proposal.id} is named twice", remedy))
        option = "".join(f", and {rules.year}@{name}=... sets its option" for name in step.options)
        remedy = f"Leave it out: {rules.year}~{step.id} gives the rules without it{option}."
        cause = f"{step.id} is already in the {rules.year} rules"
        raise SelectionError(Fault(f"{rules.spec}+{proposal.id}", cause, remedy))


def _outdated(
    proposals: Sequence[tuple[Proposal, Mapping[str, str]]], rules: Ruleset
) -> SelectionError | None:
    for proposal, _ in proposals:
        if (last := proposal.applies_until) and rules.year > last:
            cause = f"{proposal.id} changes rules that were replaced after {last}"
            remedy = _try(last, proposal)
            return SelectionError(Fault(rules.spec, cause, remedy, key="applies_until"))
    return None


def _notices(proposal: Proposal) -> list[Notice]:
    if not proposal.is_modelled:
        state = "is tracked but not modelled" if proposal.events else "has no edits yet"
        message = f"{proposal.id} {state}: selecting it changes no figure."
        return [Notice("not-modelled", message, "prominent")]
    if proposal.illustrative:
        message = f"{proposal.id} is an illustration by rbcrules, not any body's own proposal."
        return [Notice("illustrative", message)]
    return []


def open_questions(proposal: Proposal) -> list[Notice]:
    """The notice that marks every figure of a proposal whose file has questions open, if it has."""
    if not proposal.questions:
        return []
    is_structural = any(edit.kind not in _FACTORS_AND_WORDS for edit in proposal.edits)
    message = (
        f"{proposal.id}: factor changes only{', and the edits written in its file' * is_structural}"
        f"; {counted(len(proposal.questions), 'question')} open. {OPEN_QUESTIONS}"
    )
    return [Notice("open-questions", message, "prominent")]
