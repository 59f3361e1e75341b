"""What a result says of its estimates: how they were tied, what was used and what to ask next."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from rbcrules.common import display
from rbcrules.common.grid import Figure, Range
from rbcrules.engine.estimates.methods import methods
from rbcrules.engine.json_numbers import json_number, ranges_to_json
from rbcrules.inputs.company.estimates import Estimate
from rbcrules.inputs.company.settled import LowCentralHigh, Settled, State
from rbcrules.rules.model.notice import Notice
from rbcrules.rules.model.printed import label_of
from rbcrules.rules.model.ruleset import Ruleset

# A question that would settle less of the doubt than this is not worth asking.
LEAST_SHARE_OF_DOUBT = 0.02


class EstimatedInput(NamedTuple):
    """`method` is None for an estimate of the user's own."""

    id: str
    low: float
    central: float
    high: float
    used: float
    method: str | None


class Question(NamedTuple):
    """Inputs that one line or page of the RBC filing would answer. `where` names that place."""

    ids: tuple[str, ...]
    caption: str
    where: str = ""


class Estimated(NamedTuple):
    """The part of a result that rests on estimates.

    `before_tie` is the filing year's ACL, worked with no use of the filed one. `questions` are
    those that would narrow the answer most, first.
    """

    state: State
    before_tie: LowCentralHigh
    ranges: Mapping[str, Range]
    inputs: Sequence[EstimatedInput]
    questions: Sequence[Question]

    def to_json(self) -> dict[str, Any]:
        return {
            "state": self.state,
            "before_tie": _plain(self.before_tie._asdict()),
            "ranges": ranges_to_json(self.ranges),
            "inputs": [_plain(each._asdict()) for each in self.inputs],
            "questions": [{**each._asdict(), "ids": list(each.ids)} for each in self.questions],
        }


def _plain(values: Mapping[str, Any]) -> dict[str, Any]:
    return {k: json_number(v) if isinstance(v, float) else v for k, v in values.items()}


def questions_for(settled: Settled, shares: Sequence[float], rules: Ruleset) -> list[Question]:
    """The questions in order, from the share of the doubt that each unknown accounts for."""
    asked: dict[tuple[str, str], tuple[float, list[str]]] = {}
    for unknown, share in zip(settled.unknowns, shares, strict=True):
        if ids := [id_ for id_ in unknown if id_ in settled.estimates]:
            method = methods().get(settled.estimates[ids[0]].method)
            label = rules.formula.risks.get(ids[0]) or label_of(rules, ids[0])
            key = (method.question, method.where) if method else (label, "")
            total, earlier = asked.get(key, (0.0, []))
            asked[key] = total + share, earlier + ids
    ranked = sorted(asked.items(), key=lambda item: -item[1][0])
    return [Question(tuple(ids), *key) for key, (s, ids) in ranked if s >= LEAST_SHARE_OF_DOUBT]


def estimate_notices(
    settled: Settled, ids: Sequence[str], filed: float | None, rules: Ruleset
) -> Iterator[Notice]:
    """How the estimates `ids` stand against the filing, and then each caution that one carries."""
    code = "unreconciled" if settled.state == "unreachable" else "estimated"
    words = f"{display.counted(len(ids), 'input')} {'is' if len(ids) == 1 else 'are'} estimated"
    words = words if ids else "The figures of its subsidiaries are estimated"
    gap = None if filed is None else settled.before_tie.central - filed
    yield Notice(code, words + _against(settled, filed), ruleset=rules.spec, cells=ids, dollars=gap)
    cautions: dict[str, list[str]] = {}
    for id_ in ids:
        for sentence in filter(
            None, re.split(r"(?<=\.) (?=[A-Z])", settled.estimates[id_].caution)
        ):
            cautions.setdefault(sentence, []).append(id_)
    yield from (Notice("estimate-caution", words, cells=ids) for words, ids in cautions.items())


def _against(settled: Settled, filed: float | None) -> str:
    if filed is None:
        return ", and there is no filed ACL to check the result against."
    central = settled.before_tie.central
    off = f"{abs(central / filed - 1):.1%}" if filed else display.dollars(abs(central))
    error = f"{off} {'high' if central > filed else 'low'}"
    if settled.state == "unreachable":
        nearest, gap = (display.dollars(x) for x in (settled.nearest, abs(settled.nearest - filed)))
        return (
            f", and no values within range give the filed ACL of {display.dollars(filed)}. The "
            f"nearest is {nearest}, a gap of {gap}; the central figure, shown here, is {error}. "
            "Something is missing or misread. The filing's summary of risks would settle it."
        )
    if not any(settled.acl_shares):
        return f". The calculated ACL is {error} against the filed one."
    words = f", and moved until the ACL matched the filing. Before that, the estimate was {error}."
    if settled.is_strained:
        words += (
            " The match needs nearly every estimate at one extreme, so something is probably "
            "missing, and the ranges are those from before it."
        )
    return words


def estimate_in_words(estimate: Estimate, used: Figure) -> str:
    """An estimate's range and working, and then its method with each constant and its grade."""
    low, central, high = (
        display.figure(x, used.unit) for x in (estimate.low, estimate.central, estimate.high)
    )
    words = [
        f"Estimated as {central}."
        if low == high
        else f"Estimated as {central}, from {low} to {high}."
    ]
    words += [estimate.working, estimate.caution]
    if estimate.follows:
        words.append("It is kept as a share, and moves with what it is a share of.")
    if method := methods().get(estimate.method):
        words.append(f"Method: {method.text}")
        words += [
            f"{c.caption}: {c.value:,.12g} ({c.grade}; {c.citation})." for c in method.constants
        ]
    return " ".join(filter(None, words))
