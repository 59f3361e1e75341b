"""Compare: a year against proposals or another year, and the impact of every open proposal."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from attrs import evolve

from rbcrules.analysis.comparison import Alternative
from rbcrules.analysis.impact import relative_change
from rbcrules.analysis.proposal_impact import impact_all
from rbcrules.catalog import completeness, shipped
from rbcrules.catalog.business import is_open
from rbcrules.catalog.selection import select
from rbcrules.documents.blocks import Chart
from rbcrules.documents.report import first_page
from rbcrules.documents.views.calc import RATIO_KEY, TO_ACL
from rbcrules.documents.views.estimates import answer_in_words
from rbcrules.errors import RbcError
from rbcrules.rules.model.notice import is_prominent
from rbcrules.rules.model.proposal import Proposal
from rbcrules.workbench import choices
from rbcrules.workbench.choices import base_year, open_filer, other_year, ready, year_named
from rbcrules.workbench.screens.inputs import lacking
from rbcrules.workbench.screens.parts import Action, Context, cautions_of, compared, noting_faults
from rbcrules.workbench.work import Choice, Work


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
        "comparison": None,
        "figures": shipped.current().formula.risk_names | TO_ACL,
        "ratio_key": RATIO_KEY,
        "base_works": False,
    }
    with noting_faults(context):
        if work.filer:
            compared(work, [str(base_year(work))])
            context["base_works"] = True
            comparison = compared(work, choices.specs(work))
            results = comparison.results
            notices = dict.fromkeys(notice for result in results for notice in result.notices)
            context |= {
                "comparison": comparison,
                "answer": " ".join(answer_in_words(comparison.base, comparison.alternatives)),
                "cautions": cautions_of(comparison),
                "lacking": lacking(work.filer.company, comparison.base.notices),
                "certainty": " ".join(first_page.certainty(results)),
                "notices": sorted(
                    (notice for notice in notices if not is_prominent(notice)),
                    key=lambda notice: notice.severity != "warning",
                ),
            }
            for other in comparison.alternatives:
                context["share"] = relative_change(other)
                context["causes"] = first_page.causes_in_words(other, named=False)
                context["chart"] = _waterfall(other) if other.shares else None
    return context


def _waterfall(other: Alternative) -> Chart:
    """The heading of the screen already names the rules that the last bar stands for."""
    if other.change_figure("acl").between:
        return first_page.changes_chart([other])
    chart = first_page.waterfall(other)
    is_a_year = other.rules.spec.isdecimal()
    last = chart.labels[-1] if is_a_year else f"Proposed{other.marks['acl']}"
    return evolve(chart, labels=(*chart.labels[:-1], last))


def impact(work: Work, _: Mapping[str, str]) -> Context:
    context: Context = {
        "register_checked": completeness.CHECKED,
        "not_all": shipped.NOT_A_FULL_LIST,
    }
    with noting_faults(context):
        company = ready(open_filer(work))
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
