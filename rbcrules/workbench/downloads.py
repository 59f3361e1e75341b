"""The documents of a tab: each is the API's command of the same name, on what the tab holds."""

from collections.abc import Mapping

from rbcrules.analysis.planning.solve import BASE
from rbcrules.commands.shared.companies import COMPANY
from rbcrules.commands.shared.formats import Makers
from rbcrules.commands.shared.request import Request
from rbcrules.common.envelope import Json
from rbcrules.engine.marks import RATIOS
from rbcrules.inputs.company.subsidiaries import is_same
from rbcrules.workbench import choices
from rbcrules.workbench.choices import one_of, open_filer, own_files, ready
from rbcrules.workbench.openapi import ROUTES, request_schema
from rbcrules.workbench.ownership import whole
from rbcrules.workbench.screens import proposals
from rbcrules.workbench.screens.write_files import next_file, text_of, with_text
from rbcrules.workbench.screens.write_word import official_in
from rbcrules.workbench.work import Work

_OWN_KEYS = ("id", "old", "new", "rules", "base", "from", "proposal", "cell")
_FLAGS = ("form", "full", "lines", "anonymous")
_TITLES = {"compare": "report", "calc": "RBC", "import": "inputs", "show": "rulebook"}


def download(name: str, work: Work, query: Mapping[str, str]) -> tuple[Makers, str]:
    """The outputs of a command, and what to call the file.

    The query adds to the command's request. With `all`, it is for every company that is open,
    and with `years` for each year of the one on show. With `peers`, the others are its peers.
    """
    if name == "file":
        file = query.get("proposal", "")
        return {"toml": one_of(file, work.files).encode}, file.removesuffix(".toml")
    if name == "official":
        return {"toml": work.draft.official.encode}, "official wording"
    if name == "proposals" and "id" not in query:
        return ROUTES[name].outputs(proposals.listed(query), Request({})), name
    if query.get("old") == (new := next_file(work)):
        work = with_text(work, new, text_of(work, new))
        with own_files(work):
            return download(name, work, query)
    command = one_of(name, ROUTES)
    body: Json = {key: query[key] for key in _OWN_KEYS if key in query}
    subject = " ".join(body.values()).replace(".toml", "")
    body |= {flag: flag in query for flag in _FLAGS}
    body |= {"vary": query["vary"]} if "vary" in query else {}
    body |= {"pages": [query["page"]]} if "page" in query else {}
    body |= {"official": official_in(work)} if "official" in query else {}
    body |= proposals.packet_request(work) if name == "packet" else {}
    if any(option.key == COMPANY.key for option in command.options):
        filers = ("years" in query and choices.years_of(work)) or [open_filer(work)]
        filers = list(work.filers) if "all" in query else filers
        subject = "companies" if "all" in query else open_filer(work).company.name
        body = {
            "company": [ready(f) if name == "import" else whole(work, f) for f in filers]
        } | body
        if "peers" in query:
            others = (f for f in work.filers if not is_same(f.company, open_filer(work).company))
            body["peers"] = [whole(work, filer) for filer in others]
        body = body if "rules" in body else request_for(name, work) | body
    for key in request_schema(command)["required"]:
        one_of(key, body)
    return command.makers(Request(body)), f"{subject} {_TITLES.get(name, name)}".strip()


def request_for(name: str, work: Work) -> Json:
    """What a command that takes a company is asked, apart from the company."""
    if name in ("import", "bridge", "brief"):
        return {}
    if name == "impact":
        return {"rules": choices.base_year(work)}
    specs, plan = choices.specs(work), work.plan
    changes = ["".join(change) for change in plan.changes if change[0] and change[2]]
    requests: dict[str, Json] = {
        "compare": {"base": specs[0], "alternatives": specs[-1:]},
        "whatif": {"rules": specs, "changes": changes},
        "solve": {
            "rules": specs,
            "target": plan.target,
            "value": plan.value + "%" * (plan.target in RATIOS) if plan.value else BASE,
            "vary": plan.vary or None,
        },
        "marginal": {"rules": specs},
        "workbook": {"rules": specs},
    }
    return requests.get(name, {"rules": specs[-1]})
