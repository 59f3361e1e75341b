"""Proposals: the register with its timelines, each record and redline, and each year's changes."""

from collections.abc import Mapping

from rbcrules import api
from rbcrules.catalog import shipped
from rbcrules.catalog.business import is_open
from rbcrules.catalog.selection import select
from rbcrules.documents.site import card_of
from rbcrules.documents.views.proposals import record_document, register_notes
from rbcrules.rules.model.proposal import Proposal
from rbcrules.rules.model.ruleset import option_terms
from rbcrules.workbench.choices import year_named
from rbcrules.workbench.screens.parts import Context, noting_faults
from rbcrules.workbench.work import Work


def screen(_: Work, query: Mapping[str, str]) -> Context:
    """With an `id` or a `year` in the query it shows a document, and else the register."""
    context: Context = {"proposal": None, "year": None, "document": None, "query": query}
    with noting_faults(context):
        if name := query.get("id"):
            proposal = context["proposal"] = shipped.find_proposal(name)
            context["spec"] = with_examples(name)
            is_redline = query.get("view") == "redline" and proposal.is_modelled
            context["document"] = api.redline(name) if is_redline else record_document(proposal)
        elif query.get("year"):
            year = context["year"] = year_named(query["year"])
            context["document"] = api.redline(select(year - 1), select(year))
    if context["document"] is None:
        shown = [p for p in reversed(shipped.register()) if _is_wanted(p, query)]
        context |= {
            "cards": [(proposal, card_of(proposal, None)) for proposal in shown],
            "notes": register_notes(shipped.register(), None),
            "years": shipped.years(),
        }
    return context


def with_examples(name: str) -> str:
    """A proposal's name, with an example for any option that it leaves open."""
    return name + option_terms(shipped.find_proposal(name).examples)


def _is_wanted(proposal: Proposal, query: Mapping[str, str]) -> bool:
    status = proposal.status().name
    kinds = {
        "open": is_open(proposal),
        "adopted": status == "adopted",
        "modelled": proposal.is_modelled,
    }
    names = (proposal.id, *proposal.former_ids, proposal.title)
    text = " ".join([*names, proposal.description, *proposal.pages]).casefold()
    is_found = all(word in text for word in query.get("find", "").casefold().split())
    return is_found and kinds.get(query.get("only", ""), True)
