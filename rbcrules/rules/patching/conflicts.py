"""Finds what two proposals both touch."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations

from rbcrules.errors import Advice, ConflictError, Fault
from rbcrules.rules.model.graph import reach
from rbcrules.rules.model.parts import bare_number
from rbcrules.rules.model.proposal import Edit, Proposal, folded
from rbcrules.rules.model.ruleset import Step
from rbcrules.rules.model.schema import KEYS

# Page, kind, id and key, as far as they are known. One target holds all that begin with it.
Target = tuple[str, ...]


def _targets(edit: Edit) -> Iterator[Target]:
    if edit.kind == "page":
        yield (edit.page, "title") if edit.action == "change" else (edit.page,)
        return
    part, numbering = (edit.page, edit.kind, edit.id), (edit.page, f"{edit.kind} numbers")
    if edit.action == "renumber":
        yield numbering
    elif edit.action == "change":
        new = edit.settings.get("new")
        main = str(edit.settings.get("in", next(iter(KEYS[edit.kind]))))
        for key in new if isinstance(new, Mapping) else [main]:
            yield numbering if key == "number" else (*part, key)
    else:
        yield part
        if edit.kind == "line":
            yield from _implied(edit.page, edit.id)
        if "number" in edit.settings:
            yield (*numbering, bare_number(str(edit.settings["number"])))


def _implied(page: str, line: str) -> tuple[Target, ...]:
    """What comes and goes with a line."""
    return (page, "cell", line), (page, "factor", f"{line}_factor")


def _in_words(target: Target) -> str:
    page, *rest = target
    if len(rest) == 2 and rest[0].endswith(" numbers"):
        return f"{page} {rest[0].removesuffix(' numbers')} ({rest[1]})"
    return " ".join([page, *rest[:2]])


def shared_targets(first: Iterable[Edit], second: Iterable[Edit]) -> list[str]:
    """What both lists of edits touch, in words."""
    return list(dict.fromkeys(map(_in_words, _shared(first, second))))


def _shared(first: Iterable[Edit], second: Iterable[Edit]) -> list[Target]:
    ours, theirs = ([t for edit in edits for t in _targets(edit)] for edits in (first, second))
    shared = [
        target
        for these, those in ((ours, set(theirs)), (theirs, set(ours)))
        for target in these
        if any(target[:length] in those for length in range(1, len(target) + 1))
    ]
    implied = {each for t in shared if t[1:2] == ("line",) for each in _implied(t[0], t[2])}
    return [target for target in shared if target[:3] not in implied]


def edits_of(step: Step) -> list[Edit]:
    return [edit for edit in step.proposal.edits if edit.applies(step.options)]


def are_stacked(first: Proposal, second: Proposal, among: Iterable[Proposal]) -> bool:
    """Whether either builds on the other, directly or through those in `among`."""
    builds_on = {folded(other.id): other.builds_on for other in among}

    def rests_on(upper: Proposal, lower: Proposal) -> bool:
        direct = map(folded, upper.builds_on)
        return folded(lower.id) in reach(direct, lambda id_: map(folded, builds_on.get(id_, ())))

    return rests_on(first, second) or rests_on(second, first)


def refuse_conflicts(steps: list[Step]) -> None:
    """Among layered proposals only: one is free to change what a year has already adopted."""
    proposals = [step.proposal for step in steps]
    faults = []
    for first, second in combinations([step for step in steps if step.is_on_top], 2):
        if are_stacked(first.proposal, second.proposal, proposals):
            continue
        if shared := shared_targets(edits_of(first), edits_of(second)):
            more = f" and {len(shared) - 3} more" if len(shared) > 3 else ""
            cause = f"{first.id} and {second.id} both change {', '.join(shared[:3])}{more}"
            words = "Choose one, or declare in one that it `builds_on` or `replaces` the other."
            both = _shared(edits_of(first), edits_of(second))
            remedy = Advice(words, "choose-one", proposals=(first.id, second.id), shared=both)
            faults.append(Fault("", cause, remedy))
    if faults:
        raise ConflictError(*faults)
