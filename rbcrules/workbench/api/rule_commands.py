"""The commands that take no company. Each goes from a valid request to its outputs."""

from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from rbcrules import api
from rbcrules.analysis.relations import find_proposals
from rbcrules.catalog.selection import read_date, select, select_all, select_pair
from rbcrules.catalog.shipped import find_proposal
from rbcrules.common.envelope import Json
from rbcrules.documents.redline import redline as redline_document
from rbcrules.documents.redline.undecided import pair_to_redline
from rbcrules.documents.site import site as build_site
from rbcrules.documents.views.show import rulebook
from rbcrules.errors import Fault, SelectionError
from rbcrules.outputs import Makers, as_document, of_rules
from rbcrules.rules.authoring.checking import check_proposal
from rbcrules.rules.authoring.starter import blank_text, copy_text, wording_text
from rbcrules.rules.changes.diff import diff_rules
from rbcrules.workbench.api.fields import PROPOSAL, RULES
from renderers.site import render


def rulesets(body: Json) -> Makers:
    day = read_date(body.get("as_of"))
    return of_rules.rulesets(api.rulesets(as_of=day, all=body.get("all", False)), day)


def proposals(body: Json) -> Makers:
    day = read_date(body.get("as_of"))
    if "id" in body:
        return of_rules.record(find_proposal(body["id"]), day)
    pages = [body["page"]] if "page" in body else []
    return of_rules.register(find_proposals(body.get("status"), body.get("year"), pages, day), day)


def diff(body: Json) -> Makers:
    day = read_date(body.get("as_of"))
    return of_rules.diff(diff_rules(*select_pair(body["old"], body.get("new"), as_of=day), day))


def check(body: Json) -> Makers:
    """Where only one proposal is sent, it need not be named."""
    names = [body["proposal"]] if "proposal" in body else [*body.get("proposals", ())]
    if len(names) != 1:
        raise SelectionError(Fault("proposal", "it is missing", PROPOSAL["description"]))
    return of_rules.check(check_proposal(names[0], read_date(body.get("as_of"))))


def redline(body: Json) -> Makers:
    day, drafted = read_date(body.get("as_of")), read_date(body.get("draft_date"), "draft_date")
    old, new, undecided = pair_to_redline(body["old"], body.get("new"), day)
    keys = ("pages", "full", "notes", "form", "attachment")
    options = {key: body[key] for key in keys if key in body}
    return as_document(
        lambda: redline_document(
            old, new, as_of=day, draft_date=drafted, undecided=undecided, **options
        )
    )


def show(body: Json) -> Makers:
    chosen = select(body["rules"], as_of=body.get("as_of"))
    pages, notes = body.get("pages", ()), body.get("notes", True)
    return as_document(lambda: rulebook(chosen, pages=pages, notes=notes))


def template(body: Json) -> Makers:
    named = select_all(body.get("rules", "latest"), as_of=body.get("as_of"))
    return of_rules.template(named, body.get("pages", ()), totals=body.get("totals", False))


def new(body: Json) -> Makers:
    file, base = Path("mine.toml"), str(body["base"]) if "base" in body else None
    if "from" in body:
        text = copy_text(file, body["from"], base)
    elif base:
        write = wording_text if body.get("wording") else blank_text
        text = write(file, base, body.get("pages", ()))
    else:
        raise SelectionError(Fault("base", "it is missing", RULES["description"]))
    return {"toml": text.encode}


def site(body: Json) -> Makers:
    packed = BytesIO()
    with ZipFile(packed, "w", ZIP_DEFLATED) as archive:
        for path, data in render(build_site(read_date(body.get("as_of")))).items():
            archive.writestr(path, data)
    return {"zip": packed.getvalue}
