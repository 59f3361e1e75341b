"""Proposals: the register, each record and redline, each year's changes, and a meeting's papers."""

import re
from collections.abc import Mapping

from attrs import evolve

from rbcrules import api
from rbcrules.catalog import shipped, workspace
from rbcrules.catalog.business import is_open
from rbcrules.catalog.selection import read_date, select
from rbcrules.common.envelope import Json
from rbcrules.documents.blocks import Document
from rbcrules.documents.packet import action_due
from rbcrules.documents.site import card_of
from rbcrules.documents.views.proposals import OUR_ID, RECORDED, record_document, register_notes
from rbcrules.errors import refusal
from rbcrules.rules.authoring.recording import Recorded, record
from rbcrules.rules.model.history import KINDS
from rbcrules.rules.model.proposal import Proposal
from rbcrules.rules.model.ruleset import option_terms
from rbcrules.workbench.choices import one_of, own_proposals, year_named
from rbcrules.workbench.plain import PlainWords
from rbcrules.workbench.screens.parts import Action, Context, noting_faults
from rbcrules.workbench.screens.write_files import with_draft
from rbcrules.workbench.work import Work

BODIES = (
    "Life Risk-Based Capital (E) Working Group",
    "Capital Adequacy (E) Task Force",
    "Risk-Based Capital Investment Risk and Evaluation (E) Working Group",
    "Longevity Risk (E/A) Subgroup",
)
_KINDS = {kind: kind.capitalize() for kind in KINDS}
_KINDS |= {"comment": "Comment letter", "scheduled": "Put on an agenda"}
# The cards print no id but the NAIC's own.
_ON_IDS = (OUR_ID, RECORDED)
_AGENDA = "packet|items"


def screen(work: Work, query: Mapping[str, str]) -> Context:
    """With an `id` or a `year` in the query it shows a document, and else the register."""
    context: Context = {"proposal": None, "year": None, "document": None, "query": query}
    context |= {"forms": work.draft.forms, "bodies": BODIES, "agenda": None, "kinds": _KINDS}
    with noting_faults(context, work=work):
        if name := query.get("id"):
            proposal = context["proposal"] = shipped.find_proposal(name)
            # A file's events are those of the copy that the workspace took.
            entered = shipped.registered(proposal.id) if name in work.files else None
            listed_as = entered if entered and entered.version else proposal
            context |= {"name": name, "spec": with_examples(name), "events": listed_as.events}
            is_redline = query.get("view") == "redline" and proposal.is_modelled
            context["document"] = api.redline(name) if is_redline else _Record(work).of(listed_as)
            context["can_record"] = bool(workspace.in_use())
        elif query.get("year"):
            year = context["year"] = year_named(query["year"])
            context["document"] = api.redline(select(year - 1), select(year))
        elif query.get("view") == "packet":
            _add_agenda(work, context)
    if context["document"] is None and context["agenda"] is None:
        context |= {
            "cards": [(proposal, card_of(proposal, None)) for proposal in listed(query)[::-1]],
            "notes": [n for n in register_notes(shipped.register(), None) if n not in _ON_IDS],
            "years": shipped.years(),
        }
    return context


class _Record(PlainWords):
    """Words for a record, which also names the options and lines of rules that are not in use."""

    def of(self, proposal: Proposal) -> Document:
        document = self.document(record_document(proposal))
        return document if proposal.numbered else evolve(document, title=proposal.title)

    def __call__(self, text: str) -> str:
        # Neither a title nor a page is said twice, and a web address is left whole.
        text = re.sub(r"“([^”]+)”: \1", r"\1", super().__call__(text))
        text = re.sub(r"\bLR\S+ line (?=[A-Z])", "", text)
        return text if "://" in text else re.sub(r"(?<=[a-z0-9])_(?=[a-z0-9])", " ", text)


def with_examples(name: str) -> str:
    """A proposal's name, with an example for any option that it leaves open."""
    return name + option_terms(shipped.find_proposal(name).examples)


def listed(query: Mapping[str, str]) -> list[Proposal]:
    """The proposals that the query's `find` and `only` leave."""
    return [proposal for proposal in shipped.register() if _is_wanted(proposal, query)]


def _is_wanted(proposal: Proposal, query: Mapping[str, str]) -> bool:
    status = proposal.status().name
    kinds = {
        "open": is_open(proposal),
        "adopted": status == "adopted",
        "modelled": proposal.is_modelled,
    }
    names = (proposal.id, *proposal.former_ids, proposal.title)
    text = _bare(" ".join([*names, proposal.description, *proposal.pages]))
    is_found = all(word in text for word in _bare(query.get("find", "")).split())
    return is_found and kinds.get(query.get("only", ""), True)


def _bare(text: str) -> str:
    """So that LR025A finds LR025-A, and C1 finds C-1."""
    return text.casefold().replace("-", "").replace("–", "")


def _record(work: Work, name: str, _: str) -> Work:
    """Records the event in that proposal's form, which is then emptied."""
    forms = work.draft.forms
    typed = {
        key.rpartition("|")[2]: t.strip()
        for key, t in forms.items()
        if key.startswith(f"event|{name}|")
    }
    stated: Json = {key: text for key, text in typed.items() if text}
    for key, words in {"kind": "what happened", "body": "who did it", "date": "when"}.items():
        if key not in stated:
            raise refusal(f"The event does not say {words}", "Fill that in.")
    if not typed["kind"].endswith("exposed"):
        stated.pop("comments_due", None)
    for key, label in {"date": "Date", "comments_due": "Comments due"}.items():
        stated |= {key: read_date(stated[key], label)} if key in stated else {}
    if year := stated.get("for"):
        if not (year.isdecimal() and len(year) == 4):
            raise refusal(f"“{year[:20]}” is not a year-end", "Write it as 2027.")
        stated["for"] = int(year)
    left = {key: text for key, text in forms.items() if not key.startswith(f"event|{name}|")}
    return _told(with_draft(work, forms=left), name, "It is recorded.", record(name, stated))


def _withdraw(work: Work, name: str, entry: str) -> Work:
    proposal = shipped.registered(id_ := shipped.find_proposal(name).id)
    number = one_of(entry, {str(e.entry): e.entry for e in proposal.events} if proposal else {})
    return _told(work, name, "It is taken back.", record(id_, {}, number))


def _told(work: Work, name: str, lead: str, done: Recorded) -> Work:
    words = [lead, f"The status is now {done.proposal.status()}." if done.proposal else ""]
    words += [f"It is part of the {done.rules.year} rules."] if done.rules else []
    told = (" ".join(words).strip(), *(notice.message for notice in done.notices))
    return with_draft(work, told={f"event|{name}": told})


def _offered(work: Work) -> dict[str, Proposal]:
    return own_proposals(work) | {p.id: p for p in reversed(shipped.register())}


def packet_request(work: Work) -> Json:
    forms, offered = work.draft.forms, _offered(work)
    return {
        "items": [name for name in forms.get(_AGENDA, "").split("|") if name in offered],
        "body": forms.get("packet|body", "").strip() or BODIES[0],
        "date": forms.get("packet|date", "").strip() or None,
    }


def _add_agenda(work: Work, context: Context) -> None:
    request, offered = packet_request(work), _offered(work)
    groups: dict[str, dict[str, str]] = {"Yours": {}, "Open business": {}, "Others": {}}
    for name, each in offered.items():
        if name not in request["items"]:
            group = (
                "Yours" if name in work.files else "Open business" if is_open(each) else "Others"
            )
            groups[group][name] = _titled(each)
    context["offered"], day = groups, None
    with noting_faults(context, "date_faults"):
        day = read_date(request["date"], "Date")
    context["agenda"] = [
        (name, action_due(offered[name], request["body"], day), _titled(offered[name]))
        for name in request["items"]
    ]


def _titled(proposal: Proposal) -> str:
    return f"{proposal.id} " * proposal.numbered + proposal.title


def _arrange(work: Work, how: str, name: str) -> Work:
    """Adds an item to the agenda, moves it `up`, or removes it."""
    items = packet_request(work)["items"]
    one_of(name, _offered(work))
    at = items.index(name) if name in items else len(items)
    others = [item for item in items if item != name]
    if place := one_of(how, {"add": at + 1, "up": max(at, 1), "remove": 0}):
        others.insert(place - 1, name)
    return with_draft(work, forms={**work.draft.forms, _AGENDA: "|".join(others)})


ACTIONS: dict[str, Action] = {"record": _record, "withdraw": _withdraw, "agenda": _arrange}
