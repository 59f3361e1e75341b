"""Compare: a year against proposals or another year, and the impact of every open proposal."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from attrs import evolve

from rbcrules.analysis.comparison import Alternative, Comparison, compare_all
from rbcrules.analysis.disclosure import FEWEST
from rbcrules.analysis.impact import is_unknown, relative_change
from rbcrules.analysis.pending import rules_to_measure
from rbcrules.analysis.proposal_impact import impact_all
from rbcrules.catalog import completeness, shipped
from rbcrules.catalog.business import is_open
from rbcrules.catalog.selection import select
from rbcrules.common.display import listed
from rbcrules.common.grid import Figure
from rbcrules.documents.blocks import Chart, Document
from rbcrules.documents.figure_tables import chart_of
from rbcrules.documents.report import first_page
from rbcrules.documents.views.calc import RATIO_KEY, TO_ACL
from rbcrules.documents.views.estimates import answer_in_words
from rbcrules.documents.views.group import group_sections
from rbcrules.errors import CompanyError, ConflictError, Fault, RbcError
from rbcrules.rules.model.notice import is_prominent
from rbcrules.rules.model.proposal import Proposal
from rbcrules.workbench import choices
from rbcrules.workbench.choices import base_year, other_year, year_named
from rbcrules.workbench.corrections import rulesets_in_use
from rbcrules.workbench.downloads import download
from rbcrules.workbench.ownership import whole
from rbcrules.workbench.plain import PlainWords
from rbcrules.workbench.screens.inputs import lacking
from rbcrules.workbench.screens.parts import Action, Context, cautions_of, compared, noting_faults
from rbcrules.workbench.work import Choice, Work

MOST_IN_THE_TABLE = 100


class Offer(NamedTuple):
    """A proposal to tick, under the `name` that a spec has for it."""

    name: str
    proposal: Proposal
    is_ticked: bool
    is_adopted: bool = False


def screen(work: Work, _: Mapping[str, str]) -> Context:
    context: Context = {
        "years": shipped.years(),
        "year": base_year(work),
        "other_year": other_year(work),
        "offers": _offers(work),
        "choice_version": hash(repr(work.choice)),
        "own_years": [filer.company.year for filer in choices.years_of(work)],
        "group": None,
        "fewest_for_anonymous": FEWEST,
        "unreadable": _unreadable(work),
        "comparison": None,
        "figures": shipped.current().formula.risk_names | TO_ACL,
        "ratio_key": RATIO_KEY,
        "base_works": False,
        "in_conflict": set(),
    }
    with noting_faults(context, work=work):
        if work.filer:
            comparison = _compared(work, context)
            results = comparison.results
            sections = group_sections(results[-1:])
            notices = dict.fromkeys(notice for result in results for notice in result.notices)
            context |= {
                "comparison": comparison,
                "group": sections and Document("", tuple(sections)),
                "answer": " ".join(answer_in_words(comparison.base, comparison.alternatives)),
                "cautions": cautions_of(comparison),
                "lacking": lacking(work.filer.company, results[-1]),
                "certainty": " ".join(first_page.certainty(results)),
                "notices": sorted(
                    (notice for notice in notices if not is_prominent(notice)),
                    key=lambda notice: notice.severity != "warning",
                ),
            }
            for other in comparison.alternatives:
                context["is_unknown"] = is_unknown(other, other.base)
                context["share"] = relative_change(other)
                context["causes"] = first_page.causes_in_words(other, named=False)
                context["chart"] = _chart(other) if other.shares else None
                context["capital_points"] = _capital_points(other)
    return context


def _compared(work: Work, context: Context) -> Comparison:
    """If the ticked proposals cannot be worked, the context says whether the year alone can."""
    try:
        comparison = compared(work, choices.specs(work))
    except RbcError as error:
        compared(work, [str(base_year(work))])
        context["base_works"] = True
        if isinstance(error, ConflictError):
            raise ConflictError(*(_conflict(work, f, context) for f in error.faults)) from None
        raise
    context["base_works"] = True
    return comparison


def _conflict(work: Work, fault: Fault, context: Context) -> Fault:
    """Names the two proposals and the lines that they share, and marks their boxes."""
    facts: Mapping[str, Any] = getattr(fault.remedy, "facts", {})
    if "proposals" not in facts:
        return fault
    context["in_conflict"].update(facts["proposals"])
    offered = {
        each.proposal.id: each.proposal for group in context["offers"].values() for each in group
    }
    names = [offered[id_].in_words if id_ in offered else id_ for id_ in facts["proposals"]]
    places = (_place_in_words(work, *target) for target in facts["shared"])
    cause = f"{listed(names)} both change {listed(list(dict.fromkeys(places)), 3)}"
    return fault._replace(cause=cause[0].upper() + cause[1:])


def _place_in_words(work: Work, page: str, kind: str = "", id_: str = "", *_: str) -> str:
    for rules in rulesets_in_use(work):
        if kind == "line" and page in rules.pages and (line := rules.pages[page].lines.get(id_)):
            return f"{page} {line.in_words}"
    label = PlainWords(work).label(id_) if kind != "paragraph" else ""
    part = {"paragraph": "instructions", "": "whole"}.get(kind, kind)
    return label if page in label else f"{page}: {label}" if label else f"the {part} of {page}"


def _capital_points(other: Alternative) -> Figure | None:
    """How much of the change in the RBC ratio is from a change in capital. None if that is nil."""
    change = other.change_figure("tac")
    if not change.value or not other.acl:
        return None
    return Figure(change.value / other.acl, "ratio", other.marks["acl"], is_change=True)


def _chart(other: Alternative) -> Chart:
    """A proposal whose inputs the company lacks is unknown, and then there is no waterfall."""
    change = other.change_figure("acl")
    unknown = [s.proposal for s in other.shares if not s.share and _lacks_inputs(s.proposal, other)]
    if change.between or unknown:
        shares = [share for share in other.shares if share.share or share.proposal in unknown]
        labels = [first_page.titles_of(share.proposal, other) for share in shares]
        figures = [change._replace(value=share.share or None, range=None) for share in shares]
        if len(shares) - len(unknown) == 1:
            figures = [change if figure.value else figure for figure in figures]
        elif change.value or change.between:
            labels, figures = [*labels, "Together"], [*figures, change]
        labels = [
            f"{words} (needs inputs)" if each.value is None else words
            for words, each in zip(labels, figures, strict=True)
        ]
        title = "Estimated change in ACL, with its range" if change.between else "Change in ACL"
        return chart_of("bars", title, labels, [("Change", figures)])
    chart = first_page.waterfall(other)
    # The heading of the screen already names the rules that the last bar stands for.
    last = chart.labels[-1] if other.rules.spec.isdecimal() else f"Proposed{other.marks['acl']}"
    return evolve(chart, labels=(*chart.labels[:-1], last))


def _lacks_inputs(id_: str, other: Alternative) -> bool:
    with suppress(RbcError, StopIteration):
        proposal = next(step.proposal for step in other.rules.steps if step.id == id_)
        before, after = rules_to_measure(proposal, other.base.rules, None)
        (alone,) = compare_all([other.company], before, [after])[0].alternatives
        return is_unknown(alone, alone.base)
    return False


def companies(work: Work, _: Mapping[str, str]) -> Context:
    """Each company by itself, so that one which cannot be worked does not hide the others."""
    rows: list[tuple[object, ...]] = []
    context: Context = {"rows": rows, "is_unknown": is_unknown, "year": base_year(work)}
    with noting_faults(context, work=work):
        specs = choices.specs(work)
        context["has_other"] = len(list(map(select, specs))) > 1
        for at, filer in enumerate(work.filers[:MOST_IN_THE_TABLE]):
            row: Context = {"comparison": None}
            with noting_faults(row, work=work):
                row["comparison"] = compared(evolve(work, chosen=at), specs)
            rows.append((filer, row["comparison"], row["faults"]))
    return context


def bridge(work: Work, _: Mapping[str, str]) -> Context:
    context: Context = {"document": None}
    with noting_faults(context, work=work):
        if len(choices.years_of(work)) < 2:
            remedy = "Open its statement or file for another year, under Company."
            raise CompanyError(Fault("", "Only one year of this company is open", remedy))
        document = download("bridge", work, {"years": ""})[0]["html"]()
        assert isinstance(document, Document)
        context["document"] = PlainWords(work).document(document)
    return context


def impact(work: Work, _: Mapping[str, str]) -> Context:
    context: Context = {
        "register_checked": completeness.CHECKED,
        "not_all": shipped.NOT_A_FULL_LIST,
    }
    with noting_faults(context, work=work):
        company = whole(work)
        (context["impact"],) = impact_all([company], select(base_year(work)))
    return context


def _offers(work: Work) -> dict[str, list[Offer]]:
    """By heading. One that is ticked is always offered, so that it can be unticked."""
    choice, year = work.choice, other_year(work)
    adopted = {step.id: step.proposal for step in select(year).steps}
    groups: dict[str, list[Offer]] = {name: [] for name in ("open", "later", "own", "other")}
    for proposal in reversed(shipped.register()):
        is_ticked, status = proposal.id in choice.added, proposal.status().name
        is_current = (proposal.applies_until or year) >= year
        if proposal.is_modelled and proposal.id not in adopted and (is_current or is_ticked):
            group = "open" if is_open(proposal) else "later" if status == "adopted" else "other"
            groups[group].append(Offer(proposal.id, proposal, is_ticked))
    for offers in groups.values():
        offers.sort(key=lambda offer: offer.name)
    own = choices.own_proposals(work)
    groups["own"] = [Offer(name, p, name in choice.added) for name, p in own.items()]
    groups["adopted"] = [
        Offer(id_, proposal, id_ not in choice.left_out, is_adopted=True)
        for id_, proposal in reversed(adopted.items())
    ]
    return groups


def _unreadable(work: Work) -> list[str]:
    """The ticked proposals that can no longer be read, which must still be there to untick."""
    own = choices.own_proposals(work)
    return [name for name in work.choice.added if name not in own and not shipped.registered(name)]


def _chosen(work: Work, **changes: Any) -> Work:
    return evolve(work, choice=evolve(work.choice, **changes))


def _set_year(work: Work, _: str, year: str) -> Work:
    return _chosen(work, year=year_named(year))


def _set_other_year(work: Work, _: str, year: str) -> Work:
    return _chosen(work, other_year=year_named(year) if year else None)


def _tick(work: Work, name: str, is_ticked: str) -> Work:
    added = tuple(other for other in work.choice.added if other != name)
    if is_ticked:
        shipped.find_proposal(name)
    return _chosen(work, added=(*added, name) if is_ticked else added)


def _keep(work: Work, name: str, is_kept: str) -> Work:
    id_ = shipped.find_proposal(name).id
    left_out = tuple(other for other in work.choice.left_out if other != id_)
    return _chosen(work, left_out=left_out if is_kept else (*left_out, id_))


def _set_option(work: Work, name: str, value: str) -> Work:
    proposal, _, option = name.rpartition("@")
    choices.one_of(option, shipped.find_proposal(proposal).options)
    return _chosen(work, options={**work.choice.options, (proposal, option): value.strip()})


def _take_alone(work: Work, name: str, asked: str) -> Work:
    """Compares one proposal with the year `asked` or the base year, or else with its own."""
    proposal = shipped.find_proposal(name)
    for year in (year_named(asked) if asked else base_year(work), proposal.base_year):
        with suppress(RbcError):
            select(f"{year}+{name}")
            break
    return evolve(work, choice=Choice(year, added=(name,), options=work.choice.options))


ACTIONS: dict[str, Action] = {
    "year": _set_year,
    "other-year": _set_other_year,
    "tick": _tick,
    "keep": _keep,
    "option": _set_option,
    "alone": _take_alone,
}
