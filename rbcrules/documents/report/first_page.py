"""The first page of a report: how much capital, which way, because of what, and how sure."""

from collections.abc import Iterator, Sequence

from rbcrules.analysis.comparison import Alternative, Comparison
from rbcrules.analysis.impact import (
    is_unknown,
    not_modelled_between,
    relative_change,
    relative_figure,
)
from rbcrules.common import display
from rbcrules.common.display import dollars, percent_change
from rbcrules.common.grid import Figure
from rbcrules.documents.blocks import Block, Chart, Paragraph, Span, Table
from rbcrules.documents.figure_tables import chart_of, paragraph, row, table
from rbcrules.documents.views.calc import RATIO_KEY, filed_rows
from rbcrules.documents.views.compare import unless_unknown, why_no_change
from rbcrules.documents.views.estimates import (
    about,
    answer_in_words,
    one_caution,
    range_table,
    subject_of,
)
from rbcrules.engine.marks import CAUTION
from rbcrules.engine.result import Result
from rbcrules.engine.slopes import marginal_weights
from rbcrules.rules.model.notice import has_notice
from rbcrules.rules.model.titles import heading_in_sentence

_SIDE_BY_SIDE = 3  # alternatives in one table: more would not fit a page
_MOST_CAUSES = 3


def first_page(comparison: Comparison) -> Iterator[Block]:
    others, results = comparison.alternatives, comparison.results
    yield from (
        paragraph(alert, "alert")
        for other in others
        for alert in other.alerts_naming(other.rules.heading)
    )
    if any(result.estimated for result in results):
        yield from _estimated(comparison)
        return
    yield _answer("How much capital.", [capital_in_words(comparison.base)])
    yield _answer("Which way.", list(map(_direction, others)))
    yield _answer(
        "Because of what.", [causes_in_words(other, named=len(others) > 1) for other in others]
    )
    yield _answer("How sure.", [" ".join(certainty(results))])
    cautions = dict.fromkeys(words for result in results for words in result.cautions)
    yield from (paragraph(words, "alert") for words in cautions)
    for at in range(0, len(others), _SIDE_BY_SIDE):
        yield _figures(comparison.base, others[at : at + _SIDE_BY_SIDE])
    yield paragraph(RATIO_KEY, "note")
    if len(others) > 1:
        titles = tuple(other.rules.heading + other.change_marks["acl"] for other in others)
        changes = tuple(other.change_in("acl") for other in others)
        yield Chart("bars", "Change in ACL", titles, (("Change", changes),))
    elif any(share.share for share in others[0].shares):
        yield waterfall(others[0])


def _estimated(comparison: Comparison) -> Iterator[Block]:
    """The answer, a chart, the figures with their ranges, and one caution."""
    base, others = comparison.base, comparison.alternatives
    yield Paragraph((Span(" ".join(answer_in_words(base, others)), strong=True),))
    yield changes_chart(others)
    for other in others:
        figures = [
            ("Change in ACL", other.change_figure("acl")),
            ("Change, %", relative_figure(other)),
        ]
        headlines = base.rules.formula.headlines.items()
        figures += [(label, other.figure(id_)) for id_, label in headlines]
        yield range_table(f"Under {heading_in_sentence(other.rules)}", figures)
        yield paragraph(causes_in_words(other, named=False))
    yield paragraph(one_caution(comparison.results), "alert")


def changes_chart(others: Sequence[Alternative]) -> Chart:
    """The change in ACL under each alternative, with its range."""
    labels = (subject_of(other).removeprefix("Moving to the ") for other in others)
    changes = [other.change_figure("acl") for other in others]
    return chart_of(
        "bars", "Estimated change in ACL, with its range", labels, [("Change", changes)]
    )


def _answer(question: str, sentences: Sequence[str]) -> Paragraph:
    """Each alternative has a line of its own."""
    return Paragraph((Span(question, strong=True), Span(" " + "\n".join(sentences))))


def capital_in_words(result: Result) -> str:
    acl = f"Authorized Control Level RBC (ACL) is {dollars(result.acl)}{result.marks['acl']}"
    if (year := result.company.year) and year != result.rules.year:
        acl = f"On year-end {year} figures and the {result.rules.year} rules, {acl}"
    if (capital := result["tac"]) is None:
        return f"{acl}. The file gives no capital, so the ratios and action level are not known."
    words = f"{acl}, and total adjusted capital is {dollars(capital)}{result.marks['tac']}"
    if result["rbc_ratio"] is not None:
        words += (
            f": {result.marked('rbc_ratio')} of ACL, or {result.marked('cal_ratio')} of "
            "Company Action Level RBC"
        )
    levels = {
        None: "The action level is not known.",
        "none": f"No action level is triggered{result.marks['level_of_action']}.",
    }
    level = levels.get(result.action_level, f"It is at {result.marked('level_of_action')}.")
    return f"{words.removesuffix('.')}. {level}{_as_filed(result)}"


def _as_filed(result: Result) -> str:
    """An estimate must not be read for a moment without what was filed."""
    acl, capital = (result.company.amounts.get(name) for name in ("filed_acl", "filed_tac"))
    if not acl or not has_notice(result.notices, "unreconciled"):
        return ""
    ratio = "" if capital is None else f" The RBC ratio as filed is {display.ratio(capital / acl)}."
    return f" The company filed an ACL of {dollars(acl)}.{ratio}"


def _direction(other: Alternative) -> str:
    change, base, mark = other.acl - other.base.acl, other.base, other.change_marks["acl"]
    words = f"Under {heading_in_sentence(other.rules)}, ACL "
    if is_unknown(other, base):
        return f"{words}changes by an unknown amount: any effect may be missing from these figures."
    if change:
        share = percent_change(relative_change(other)).lstrip("+-")
        words += f"{'rises' if change > 0 else 'falls'} by {dollars(abs(change))}{mark} ({share})"
    else:
        words += f"shows no change{mark}" if CAUTION in mark else "is the same"
    if other.change_in("rbc_ratio") is not None:
        before, after = base.marked("rbc_ratio"), other.marked("rbc_ratio")
        is_same = base.shown("rbc_ratio") == other.shown("rbc_ratio")
        moves = f"stays at {after}" if is_same else f"goes from {before} to {after}"
        words += f" and the RBC ratio {moves} (CAL ratio {other.marked('cal_ratio')})"
    if capital := other.change_in("tac"):
        words += f". Capital {'rises' if capital > 0 else 'falls'} by {dollars(abs(capital))}"
    caveat = " Part of the effect may be missing." if has_notice(other.notices, "masked") else ""
    return f"{words.removesuffix('.')}.{caveat}"


def causes_in_words(other: Alternative, *, named: bool) -> str:
    opening = f"{other.rules.heading}: " if named else ""
    shares = sorted((s for s in other.shares if s.share), key=lambda share: -abs(share.share))
    if not shares:
        words = f"{opening}No proposal that we model moves the ACL on this file."
        return opening + why if (why := why_no_change(other)) else words
    change = other.change_figure("acl")

    def amount(value: float, like: Figure) -> str:
        if like.is_estimate:
            return about(Figure(like.rounded(value), is_estimate=True))
        return dollars(abs(value)) + like.mark

    causes = [
        f"“{titles_of(share.proposal, other)}” {'adds' if share.share > 0 else 'takes off'} "
        f"{amount(share.share, change)}"
        for share in shares[:_MOST_CAUSES]
    ]
    if len(shares) > _MOST_CAUSES:
        causes.append(f"{len(shares) - _MOST_CAUSES} more make up the rest")
    words = f"{opening}{display.listed(causes).removesuffix('.')}."
    is_doubtful = bool(change.range and change.range.spans_zero)
    if is_doubtful:
        titles = [f"“{titles_of(share.proposal, other)}”" for share in shares]
        words = f"{opening}This is from {display.listed(titles)}."
    moves = {id_: other.change_in(id_) for id_ in other.rules.formula.risks}
    if moved := {id_: change for id_, change in moves.items() if change}:
        id_ = max(moved, key=lambda risk: abs(moved[risk]))
        by = amount(moved[id_], other.change_figure(id_))
        return (
            f"{words} The risk that moves most is {other.rules.formula.risk_names[id_]}, "
            f"{'up' if moved[id_] > 0 else 'down'} {by} after tax."
        )
    if None not in moves.values() and other.change_in("rbc_after_covariance"):
        most = "" if is_doubtful else _reweighted(other)
        return f"{words} No risk changes by itself: they are combined differently.{most}"
    return words


def _reweighted(other: Alternative) -> str:
    """The risk whose new marginal weight does most to move the ACL the way that it goes."""
    old, new = marginal_weights(other.base), marginal_weights(other)
    weights = {id_: (old[id_] or 0.0, new[id_] or 0.0) for id_ in other.rules.formula.risks}
    way = 1 if other.acl > other.base.acl else -1
    moves = {id_: way * (b - a) * (other[id_] or 0.0) for id_, (a, b) in weights.items()}
    most = max(moves, key=moves.__getitem__)
    before, after = (round(weight * 100) for weight in weights[most])
    if moves[most] <= 0 or before == after:
        return ""
    name = other.rules.formula.risk_names[most]
    return f" Above all, a dollar of {name} risk counts for {after} cents, not {before}."


def certainty(results: Sequence[Result]) -> Iterator[str]:
    """Sentences on what the figures rest on. The first result is the base."""
    base, others = results[0], [r for r in results[1:] if isinstance(r, Alternative)]
    if not base.estimated:
        yield _against_the_filing(base)
    if has_notice(base.notices, "not-in-statement") and not base.estimated:
        yield "The inputs are from the annual statement, which lacks much that the filing has."
        if any("bond_issuers" in n.cells for n in base.company.notices):
            yield "With no count of issuers, bonds bear the highest size factor, which overstates."
    names = base.rules.formula.risk_names
    if lacking := [names[id_] for id_ in base.not_given(names)]:
        effect = ", and could alter the size or direction of any change" if others else ""
        risks = display.listed(lacking)
        yield f"The statement gives nothing for {risks}. That counts as zero{effect}."
    assumed = [n.dollars for r in results for n in r.notices if n.code == "evidence" and n.dollars]
    if assumed:
        most = "Up to " if len(set(assumed)) > 1 else ""
        yield (
            f"{most}{dollars(max(assumed))} of pre-tax RBC rests on factors that we assumed "
            "and could not check against a source."
        )
    if has_notice(base.notices, "assumed-zero"):
        yield "Parts of the formula are blank in the file, and count as zero."
    if warned := {n.code for r in results for n in r.notices if n.severity == "warning"}:
        yield f"See the {'warnings' if len(warned) > 1 else 'warning'} under Notices."
    layered = {s.id: s.proposal for r in results for s in r.rules.steps if s.layered}
    for proposal in layered.values():
        if (status := proposal.status()).name not in ("adopted", "illustrative"):
            name = f"Proposal {proposal.id}" if proposal.numbered else f"“{proposal.title}”"
            yield f"{name} is not adopted, as far as we know: its status is {status}."
    if tracked := list(dict.fromkeys(id_ for o in others for id_ in not_modelled_between(o))):
        yield f"The change leaves out {display.listed(tracked, 5)}, which we do not model."
    if unseen := [r.rules.year for r in results if has_notice(r.rules.notices, "coverage")]:
        years = display.listed(list(map(str, dict.fromkeys(unseen))))
        yield f"We have not seen the NAIC's blanks for {years}."


def _against_the_filing(base: Result) -> str:
    """The check is made under the filing year's rules, whichever the report is under."""
    filed, calculated = base.company.amounts.get("filed_acl"), base.unchanged_acl
    if not filed or calculated is None:
        return "These figures have not been checked against a filed ACL."
    gap = calculated / filed - 1
    side = f"{abs(gap):.1%} {'above' if gap > 0 else 'below'}" if gap else "the same as"
    opening = (
        "The"
        if base.rules == base.filing_rules
        else f"Under the {base.filing_rules.year} rules, the"
    )
    return f"{opening} calculated ACL is {side} the {dollars(filed)} that was filed."


def _figures(base: Result, others: Sequence[Alternative]) -> Table:
    results = (base, *others)
    headlines = base.rules.formula.headlines
    rows = [row(label, *(r.marked(id_) for r in results)) for id_, label in headlines.items()]
    shares = (percent_change(relative_change(o)) + o.change_marks["acl"] for o in others)
    rows[1:1] = [
        row("Change in ACL", "", *(unless_unknown(o, o.marked_change("acl")) for o in others)),
        row("Change, %", "", *map(unless_unknown, others, shares)),
        *(row(*cells) for cells in filed_rows(results)),
    ]
    return table(("Dollars, or percent", *(r.rules.heading for r in results)), rows, {0: 1.3})


def waterfall(other: Alternative) -> Chart:
    """Of the proposals that move the ACL."""
    base, shares = other.base, [share for share in other.shares if share.share]
    labels = (
        base.rules.heading + base.marks["acl"],
        *(titles_of(share.proposal, other) for share in shares),
        other.rules.heading + other.marks["acl"],
    )
    change = other.change_figure("acl")
    steps = [change._replace(value=share.share, range=None) for share in shares]
    totals = [base.figure("acl"), other.figure("acl")._replace(range=None)]
    title = f"ACL{other.change_marks['acl']}, and what each proposal adds"
    return chart_of(
        "waterfall", title, labels, [("ACL", [totals[0]._replace(range=None), *steps, totals[1]])]
    )


def titles_of(label: str, other: Alternative) -> str:
    """The titles of the proposals in a share's label, or else the label."""
    proposals = {step.id: step.proposal for step in (*other.base.rules.steps, *other.rules.steps)}
    titles = (
        ("Without: " if part.startswith("without ") else "")
        + proposal.title
        + (" (by rbcrules, not the NAIC)" if proposal.illustrative else "")
        for part in label.split("+")
        if (proposal := proposals.get(part.removeprefix("without ")))
    )
    return "; ".join(titles) or label
