"""An answer that rests on estimates, in the sentences and tables that every view shares."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from rbcrules.common import display
from rbcrules.common.grid import Figure
from rbcrules.documents.blocks import Block, Table
from rbcrules.documents.figure_tables import paragraph, row, table
from rbcrules.engine.marks import CAUTION
from rbcrules.engine.result import Result
from rbcrules.rules.model.notice import is_prominent
from rbcrules.rules.model.printed import label_with_page
from rbcrules.rules.model.titles import heading_in_sentence

if TYPE_CHECKING:
    from rbcrules.analysis.comparison import Alternative

MOST_QUESTIONS, MOST_INPUTS = 4, 4
_CAUTIONS = ("estimate-caution", "mixed-years")
RANGE_KEY = (
    "A range runs from the 5th to the 95th percentile of samples of the estimated inputs. It is "
    "not a confidence interval, and leaves out any error in the factors."
)


def about(figure: Figure) -> str:
    """An estimate's size as it would be said: "about $46 million (38 to 55)", or "about 853%"."""
    value, ends = figure.value or 0.0, figure.range or ()
    if figure.unit != "dollars":
        between = f" ({figure.between})" if figure.between else ""
        return f"about {figure.shown}{between}"
    size, name = display.scale_of(max(map(abs, (value, *ends))))
    central, *sizes = (
        _in_units(figure, abs(amount), size) for amount in (value, *sorted(ends, key=abs))
    )
    between = " ({} to {})".format(*sizes) if len(set(sizes)) > 1 else ""
    return f"about ${central}{name}{between}"


def _in_units(figure: Figure, amount: float, size: float) -> str:
    return f"{display.rounded(amount, figure.width) / size:,.6f}".rstrip("0").rstrip(".")


def filed_in_words(result: Result) -> str:
    """What the company filed, which comes before anything that we estimate. Empty if unknown."""
    if not (acl := result.company.amounts.get("filed_acl")):
        return ""
    capital = result.company.amounts.get("filed_tac")
    if capital is None:
        return f"Filed an ACL of {display.dollars(acl)}."
    return f"Filed {display.ratio(capital / acl)} (CAL {display.ratio(capital / acl / 2)})."


def standing_in_words(result: Result) -> str:
    """What was filed, and then our figure under these rules, unless that is the filed one."""
    acl, filed = result.figure("acl"), filed_in_words(result)
    if filed and acl.value == result.company.amounts["filed_acl"]:
        return filed
    amount = about(acl) if acl.is_estimate else display.dollars(result.acl)
    ratio = "" if result["rbc_ratio"] is None else f", and the RBC ratio {_ratio(result)}"
    return f"{filed} Under {heading_in_sentence(result.rules)}, ACL is {amount}{ratio}.".strip()


def _ratio(result: Result) -> str:
    ratio = result.figure("rbc_ratio")
    return about(ratio) if ratio.is_estimate else ratio.marked


def acl_in_words(subject: str, after: Result, before: Result) -> str:
    """What something does to the ACL, with no direction unless the range has one."""
    from rbcrules.analysis.impact import is_unknown

    change = after.change_from(before, "acl")
    if is_unknown(after, before):
        words = f"{subject} has an unknown effect on ACL: the file lacks what would show it."
    elif change.range and change.range.spans_zero and all(change.range):
        size, name = display.scale_of(max(map(abs, change.range)))
        lower, higher = (f"${_in_units(change, abs(end), size)}{name}" for end in change.range)
        words = (
            f"{subject} could lower ACL by {lower} or raise it by {higher}, so the direction is "
            "not known."
        )
    elif change.range and change.range.spans_zero:
        size, name = display.scale_of(most := max(map(abs, change.range)))
        way = "raise" if change.range.high else "lower"
        amount = f"${_in_units(change, most, size)}{name}"
        words = f"{subject} may leave ACL as it is, or {way} it by up to {amount}."
    elif change.value:
        exact = display.dollars(abs(change.value)) + change.mark.removesuffix(".")
        amount = about(change) + CAUTION * (CAUTION in change.mark) if change.is_estimate else exact
        words = f"{subject} {'raises' if change.value > 0 else 'lowers'} ACL by {amount}."
    else:
        words = f"{subject} shows no change in ACL."
    return words


def effect_in_words(subject: str, after: Result, before: Result) -> str:
    """What something does to the ACL and the ratio."""
    words = acl_in_words(subject, after, before)
    ratio, moved = after.figure("rbc_ratio"), after.change_from(before, "rbc_ratio")
    if moved.range and moved.range.spans_zero and ratio.between:
        words += f" The RBC ratio would be from {ratio.between}."
    elif moved.value:
        words += f" The RBC ratio would be {_ratio(after)}."
    return words


def subject_of(other: Alternative) -> str:
    """What sets an alternative apart, to begin a sentence: its one proposal, or its rules."""
    held = {step.id for step in other.base.rules.steps}
    added = [step.proposal for step in other.rules.steps if step.id not in held]
    if len(added) == 1 and other.rules.spec == f"{other.base.rules.spec}+{added[0].id}":
        return added[0].id if added[0].numbered else f"“{added[0].title}”"
    return f"Moving to {heading_in_sentence(other.rules)}"


def narrowing(result: Result) -> str:
    """The one answer that would narrow the range most. Empty if there is none."""
    questions = result.estimate.questions if result.estimate else ()
    return f"{questions[0].caption} would narrow this most." if questions else ""


def answer_in_words(base: Result, others: Sequence[Alternative]) -> list[str]:
    """The whole answer for one company, in a few sentences. Empty if it rests on no estimate."""
    if not any(result.estimated for result in (base, *others)):
        return []
    effects = [effect_in_words(subject_of(each), each, base) + _inherited(each) for each in others]
    widest = max(others, key=lambda other: other.change_figure("acl").width, default=None)
    has_range = widest is not None and widest.change_figure("acl").between
    asked = narrowing(widest) if widest is not None and has_range else ""
    if not others and base.figure("acl").between:
        asked = narrowing(base)
    return list(filter(None, [standing_in_words(base), *effects, asked]))


def _inherited(other: Alternative) -> str:
    if not other.inherited:
        return ""
    change = other.inherited_change
    if change.range and change.range.spans_zero:
        return " That includes a change in its subsidiaries, whose direction is not known."
    way = "rise" if other.inherited > 0 else "fall"
    return f" That includes a {way} of {about(change)} that comes from its subsidiaries."


def one_caution(results: Iterable[Result]) -> str:
    """All that qualifies these figures, as one paragraph."""
    notices = [n for r in results for n in r.notices if is_prominent(n) or n.code in _CAUTIONS]
    # Rules that use more of the estimates word the same notice with another count.
    by_code = {n.code if n.code in ("estimated", "unreconciled") else n: n for n in notices}
    first = sorted(by_code.values(), key=lambda notice: not notice.code.startswith("estimate"))
    return " ".join(dict.fromkeys(notice.in_words for notice in first))


def range_table(heading: str, figures: Iterable[tuple[str, Figure]]) -> Table:
    """Each figure between the ends of its range. The heading says once that they are estimates."""
    rows = (
        row(
            label,
            each.shown + each.mark.replace(" est.", ""),
            *map(each.words, each.range if each.range and each.between else ()),
        )
        for label, each in figures
        if each.value is not None
    )
    return table((heading, "Estimate", "Low", "High"), rows, {0: 2})


def what_to_ask(result: Result) -> Iterator[Block]:
    """The few answers that would narrow the range most, each with the estimates behind it."""
    if not (estimate := result.estimate):
        return
    inputs = {each.id: each for each in estimate.inputs if each.id in result}
    rows = []
    for question in estimate.questions[:MOST_QUESTIONS]:
        where = f": {question.where} of the RBC filing" if question.where else ""
        rows.append(row(question.caption + where, style="heading"))
        behind = [inputs[id_] for id_ in question.ids if id_ in inputs]
        widest = sorted(behind, key=lambda each: each.low - each.high)[:MOST_INPUTS]
        for id_, *amounts, _ in (each for each in behind if each in widest):
            caption = label_with_page(result.rules, id_, with_line=False)
            rows.append(row(caption, *map(result.figure(id_).words, amounts)))
    if rows:
        yield paragraph("These would narrow the answer, most first.")
        yield table(("Estimated input", "Low", "Central", "High", "Used"), rows, {0: 4})
    yield paragraph(f"{RANGE_KEY} The Excel and JSON formats list every estimate.", "note")
