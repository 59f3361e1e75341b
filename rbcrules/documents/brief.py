"""Two pages for a board: where the ratio stands, and what has moved it and may move it next.

Every chart has a limit on its bars and every name on its length, so that each page holds its part.
"""

from collections.abc import Iterator, Sequence
from textwrap import shorten

from attrs import evolve

from rbcrules.analysis.brief import Brief, capital_to_keep
from rbcrules.analysis.comparison import Alternative
from rbcrules.analysis.proposal_impact import Effect
from rbcrules.analysis.spread import QUARTILES, quartiles
from rbcrules.common import display
from rbcrules.common.grid import Figure
from rbcrules.documents.blocks import Block, Chart, Document, Paragraph, Section, Span, plain
from rbcrules.documents.figure_tables import chart_of, paragraph, row, table
from rbcrules.documents.views.bridge import causes_in_words, trend, waterfall
from rbcrules.documents.views.estimates import about
from rbcrules.engine.marks import CAUTION, ESTIMATE

MOST_YEARS, MOST_RISKS, MOST_PROPOSALS, MOST_PEERS, MOST_UNPRICED = 7, 3, 4, 6, 5
# Multiples of the ACL: Company Action Level, and the top of the trend test.
ACTION, TREND_TEST = 2.0, 3.0
_STAGES = {
    "exposed": "Proposed",
    "passed": "Passed an NAIC working group",
    "deferred": "Put off",
}
_OWN = "This company"


def brief_document(brief: Brief) -> Document:
    standing = [_trend(brief), *_summary(brief), _industry(brief), *_peers(brief)]
    moving = [_why(brief), *_proposals(brief), paragraph(_caution(brief), "alert")]
    return Document(
        _short(brief.result.company.name or "Risk-based capital", 70),
        (
            Section((), tuple(standing), "standing"),
            Section(plain("What moves the ratio"), tuple(moving), "moving", new_page=True),
        ),
        f"Risk-based capital (RBC) at year-end {brief.end.year}",
    )


def _short(text: str, most: int) -> str:
    short = shorten(text, most, placeholder="…")
    return short if short != "…" else f"{text[: most - 1]}…"


def _point(lead: str, words: str) -> Paragraph:
    return Paragraph((Span(lead, strong=True), Span(f" {words}")), "bullet")


def _money(figure: Figure) -> str:
    return about(figure) if figure.is_estimate else display.dollars(abs(figure.value or 0))


def _summary(brief: Brief) -> Iterator[Block]:
    end, ratio = brief.end, brief.ratio
    acl, tac = end.acl.value or 0, end.tac.value or 0
    gap = Figure(tac - ACTION * acl, is_estimate=end.ratio.is_estimate)
    yield _point(
        f"Capital of {'minus ' * (tac < 0)}{_money(end.tac)} is {_money(gap)} "
        f"{'above' if ratio >= ACTION else 'below'} the {ACTION:.0%} at which regulators step in.",
        f"Under {TREND_TEST:.0%}, so they do on a falling trend. "
        * (ACTION <= ratio < TREND_TEST)
        + f"The ratio is capital over an Authorized Control Level of {_money(end.acl)}. Companies "
        f"often quote half this ratio, {display.ratio(ratio / 2)}.",
    )
    if not brief.priced:
        rest = "Some have no figure yet (page 2)." if brief.unpriced else ""
        yield _point("No NAIC proposal on our list is seen to move the ratio.", rest)
        return
    by_cost = sorted(brief.priced, key=lambda pair: pair[1].change_in("rbc_ratio") or 0)
    adopted = [pair for pair in by_cost if pair[0].pending.status.name == "adopted"]
    effect, result = (adopted or by_cost)[0]
    when = f"A rule adopted for {effect.pending.proposal.due} takes" if adopted else ""
    yield _point(
        f"{when or 'An open NAIC proposal would take'} the ratio to {_ratio_after(result)}.",
        f"It is “{_title(effect)}”. {_to_restore(result)}",
    )
    every, worst = brief.together, brief.downside
    changes = "both changes" if len(by_cost) == 2 else f"all {len(by_cost)} changes"
    if worst is not None:
        lead = f"If only the proposals that hurt are added, it is {_ratio_after(worst)}."
        rest = f" With {changes} on page 2, {_ratio_after(every)}." if every is not None else ""
        yield _point(lead, _to_restore(worst) + rest)
    elif every is not None:
        lead = f"With {changes} on page 2, it would be {_ratio_after(every)}."
        yield _point(lead, _to_restore(every))


def _to_restore(result: Alternative) -> str:
    needed, before, after = capital_to_keep(result), result.base["rbc_ratio"], result["rbc_ratio"]
    if needed.range and needed.range.spans_zero and all(needed.range):
        return "It could go either way."
    if (needed.value or 0) <= 0:
        return f"That would free {_money(needed)} of capital."
    crossed = [level for level in (ACTION, TREND_TEST) if (after or 0) < level <= (before or 0)]
    warning = f"That is under the regulators' {crossed[0]:.0%}. " if crossed else ""
    return f"{warning}Restoring the ratio would take {_money(needed)} of capital."


def _ratio_after(result: Alternative) -> str:
    ratio = result.figure("rbc_ratio")
    return about(ratio) if ratio.is_estimate else ratio.shown


def _title(effect: Effect) -> str:
    return _short(effect.pending.proposal.title, 64)


def _bars(title: str, bars: Sequence[tuple[str, Figure]], picked: str = "") -> Chart:
    """A small chart of ratios, with no ranges."""
    labels = [label for label, _ in bars]
    values = ("RBC ratio", tuple(figure.value for _, figure in bars))
    at = labels.index(picked) if picked else None
    return Chart("bars", title, tuple(labels), (values,), "ratio", is_small=True, picked=at)


def _trend(brief: Brief) -> Chart:
    years = [year for year in brief.history if year.ratio.value is not None][-MOST_YEARS:]
    shown = f"{'about ' * brief.end.ratio.is_estimate}{brief.end.ratio.shown}"
    opening = f"The {'filed ratio is' if brief.end.is_filed else 'ratio works out at'} {shown}"
    if len(years) < 2:
        levels = {"Action level": ACTION, "Trend test": TREND_TEST, _OWN: brief.ratio}
        bars = [(label, Figure(ratio)) for label, ratio in levels.items()]
        return _bars(opening, bars, _OWN)

    def since(year: int) -> str:
        change = brief.ratio - (years[year].ratio.value or 0)
        size = display.points(change)[1:].replace("pts", "points")
        way = "level" if abs(change) < 0.005 else f"{'up' if change > 0 else 'down'} {size}"
        return f"{way} on {years[year].year}"

    return trend(years, f"{opening}, {' and '.join(dict.fromkeys(map(since, (-2, 0))))}")


def _industry(brief: Brief) -> Chart:
    industry, band = brief.industry, brief.industry.band_of(brief.ratio)
    overall, median = (
        f"{'above' if brief.ratio > other else 'below' if brief.ratio < other else 'at'} {whose} "
        f"{other:.0%}"
        for whose, other in (
            ("the industry's", industry.aggregate_ratio),
            ("the median insurer's", industry.median_ratio),
        )
    )
    return Chart(
        "bars",
        f"The ratio is {overall} and {median}",
        tuple(each.caption.replace("% to ", " to ") for each in industry.bands),
        (("Insurers", tuple(float(each.companies) for each in industry.bands)),),
        "count",
        f"US life insurers by ratio (NAIC, {industry.year}), with this company's band picked out",
        is_small=True,
        picked=industry.bands.index(band),
    )


def _peers(brief: Brief) -> Iterator[Chart]:
    if not (peers := brief.peers):
        return
    ratios = [peer.end.ratio.value or 0.0 for peer in peers]
    others = sorted({peer.end.year for peer in peers} - {brief.end.year})
    if len(peers) <= MOST_PEERS:
        bars = [
            (_short(name, 34) + f" ({end.year})" * (end.year in others) + end.ratio.mark, end.ratio)
            for name, end in peers
        ]
    else:
        names = (f"{name} of the peers" for name in QUARTILES)
        bars = [(name, Figure(q)) for name, q in zip(names, quartiles(ratios), strict=True)]
    bars = sorted([*bars, (_OWN, brief.end.ratio)], key=lambda bar: -(bar[1].value or 0))
    rank = 1 + sum(ratio > brief.ratio for ratio in ratios)
    title = f"Among its peers it ranks {rank:,} of {len(peers) + 1:,}"
    if others:
        title += f", counting {display.listed([*map(str, others)], 2)} figures for some"
    yield _bars(title, bars, _OWN)


def _why(brief: Brief) -> Chart:
    """The bridge, or with only one year the risks that the ACL is made of."""
    names = brief.result.rules.formula.plain_names
    if brief.bridge:
        causes = causes_in_words(brief.bridge)
        title = f"Since {brief.bridge.start.year}, {causes[0].lower()}{causes[1:]}"
        return waterfall(brief.bridge, title, MOST_RISKS, names)
    risks = [(names[id_], brief.result.figure(id_)) for id_ in names if brief.result[id_]]
    risks = sorted(risks, key=lambda risk: -(risk[1].value or 0))[: MOST_RISKS + 2]
    labels, figures = (
        (label + ESTIMATE * f.is_estimate for label, f in risks),
        [f for _, f in risks],
    )
    title = "The largest risks, before they offset one another"
    return evolve(chart_of("bars", title, labels, [("RBC", figures)]), is_small=True)


def _proposals(brief: Brief) -> Iterator[Block]:
    shown = [
        (_title(effect) + CAUTION * (effect.state == "partial"), _stage(effect), result)
        for effect, result in brief.priced[:MOST_PROPOSALS]
    ]
    if brief.together is not None:
        shown.append(
            (f"All {len(brief.priced)} together".replace("All 2", "Both"), "", brief.together)
        )
    if shown:
        changes = [result.change_figure("rbc_ratio") for *_, result in shown]
        title = "What adopted and proposed NAIC changes would do to it"
        chart = chart_of("bars", title, (n for n, *_ in shown), [("Change", changes)], "points")
        yield evolve(chart, is_small=True)
        rows = (
            row(name, stage, _capital(result), style="plain" if stage else "total")
            for name, stage, result in shown
        )
        mark = ", est." * any(change.is_estimate for change in changes)
        headings = ("Change", "Stage", f"Capital to stay at {brief.end.ratio.shown}{mark}")
        yield table(headings, rows, {0: 3.2, 1: 1.45, 2: 2.85})
    if words := " ".join(_not_priced(brief)):
        yield paragraph(words, "text" if not shown else "note")


def _stage(effect: Effect) -> str:
    status, proposal = effect.pending.status.name, effect.pending.proposal
    if status == "adopted":
        return f"Adopted for {proposal.due}"
    return _STAGES.get(status, "Discussed")


def _capital(result: Alternative) -> str:
    needed = capital_to_keep(result)
    if needed.range and needed.range.spans_zero and all(needed.range):
        return "Could go either way"
    amount = _money(needed).removeprefix("about ")
    return f"{'Needs' if (needed.value or 0) > 0 else 'Frees'} {amount}"


def _not_priced(brief: Brief) -> Iterator[str]:
    if brief.together is not None:
        yield "Together is not the sum, since each change alters what the others are worth."
    if more := len(brief.priced[MOST_PROPOSALS:]):
        yield f"Not shown: {display.counted(more, 'smaller proposal')}."
    if named := [*map(_at_stake, sorted(brief.unpriced, key=lambda effect: not effect.exposure))]:
        yield f"No figure yet, but may matter: {display.listed(named, MOST_UNPRICED)}."


def _at_stake(effect: Effect) -> str:
    """Its title, with the amount that it touches if that is known."""
    name, found = f"“{_title(effect)}”", effect.exposure
    if not found:
        return name
    amount = _money(found.amount._replace(range=None))
    return f"{name} (on {amount} of {'RBC' if found.is_rbc else 'assets or reserves'})"


def _caution(brief: Brief) -> str:
    """The one thing that most qualifies the figures, and what is true of any proposal."""
    results = [brief.result, *([brief.bridge.old, brief.bridge.restated] if brief.bridge else [])]
    codes = {code for result in results for code, _ in result.prominent} - {"trend-test"}
    words = ""
    if codes & {"unreconciled", "capital-differs"}:
        words = "The data do not give the figures that were filed, so every change here is rough."
    elif "estimated" in codes:
        words = (
            "The changes are estimates, with likely ranges in brackets, as the data lack detail."
        )
    elif codes:
        words = "The data lack detail, so some effect of the rules may be missing or shown as risk."
    if any(effect.state == "partial" for effect, _ in brief.priced[:MOST_PROPOSALS]):
        words += " A figure marked * may be only part of the effect."
    if any(effect.pending.proposal.evidence.grade == "assumed" for effect, _ in brief.priced):
        words += " Some proposals' terms are assumed."
    return f"{words} Proposals can change, and our list of them is not complete.".strip()
