"""Settles the open questions of a proposal file."""

from collections.abc import Collection, Mapping
from pathlib import Path

from rbcrules.catalog.selection import written_for
from rbcrules.common.display import counted
from rbcrules.common.prose import as_number
from rbcrules.errors import Fault, SelectionError
from rbcrules.revising.amendment import Amend, Amendment, factor_in_words
from rbcrules.revising.revision import Revision, Settled
from rbcrules.revising.source import proposal_named, starting_text
from rbcrules.rules.authoring.appending import without_questions
from rbcrules.rules.authoring.recognising import setting_of
from rbcrules.rules.model.question import Question, Setting
from rbcrules.rules.model.ruleset import Ruleset, option_terms
from rbcrules.rules.model.schema import KEYS

_BY_HAND = "Write the edit that it needs yourself, and dismiss it."


def with_answers(
    name: str, target: Path, accept: Mapping[int, str], dismiss: Collection[int]
) -> Revision:
    """The proposal without these questions, which are numbered from 1.

    Each in `accept` is made as suggested, or for a factor with the value given here.
    """
    proposal, term, _ = proposal_named(name)
    for number in (*accept, *dismiss):
        if not 1 <= number <= len(proposal.questions):
            cause = f"it has {counted(len(proposal.questions), 'open question')}, and no {number}"
            raise SelectionError(Fault(term, cause, "They are numbered from 1, in its order."))
        if number in accept and number in dismiss:
            cause = f"question {number} is both accepted and dismissed"
            raise SelectionError(Fault(term, cause, "Do one or the other."))
    base, rules = written_for(term + option_terms(proposal.examples))
    amendment = Amendment(proposal, base, rules, proposal.examples)
    for number, value in accept.items():
        place = f"{term}, question {number}"
        amendment.amends.append(_accepted(proposal.questions[number - 1], value, rules, place))
    positions = [number - 1 for number in (*accept, *dismiss)]
    text = without_questions(starting_text(proposal, target), positions)
    revision = amendment.finished(text, "the answers to questions")
    if amendment.questions:
        raise SelectionError(*(Fault(term, each.ask, _BY_HAND) for each in amendment.questions))
    return revision


def _accepted(question: Question, value: str, rules: Ruleset, place: str) -> Amend:
    if not (setting := question.suggested):
        raise SelectionError(Fault(place, "it suggests no edit", _BY_HAND))
    if not _fits(setting, rules):
        raise SelectionError(Fault(place, "what it suggests is not in these rules", _BY_HAND))
    if setting.key not in ("value", "bands"):
        if value:
            raise SelectionError(Fault(place, "it is not about a factor", "Give no value."))
        told = Settled(
            question.page, f"{setting.key.capitalize()} changed", question.old, question.new
        )
        return Amend(told, setting)
    if not (number := as_number(value or setting.value)):
        raise SelectionError(Fault(place, f"{value!r} is not a factor", "Write 0.0125, or 1.25%."))
    old = setting_of(rules, setting.id, setting.band).value
    told = Settled(question.page, factor_in_words(rules, setting), old, number.digits)
    return Amend(told, setting._replace(value=number.digits))


def _fits(setting: Setting, rules: Ruleset) -> bool:
    page = rules.pages.get(setting.page)
    part = page.parts_of(setting.kind).get(setting.id) if page and setting.kind != "page" else None
    if not part or setting.key not in KEYS[setting.kind]:
        return False
    if setting.key == "bands":
        return 1 <= setting.band <= len(part.bands)
    return not setting.band and isinstance(getattr(part, setting.key, None), str)
