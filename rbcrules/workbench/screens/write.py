"""Write: type over factors and paragraphs, or check a proposal file, and see the effect."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from attrs import evolve

from rbcrules import api
from rbcrules.analysis.impact import relative_change
from rbcrules.catalog import shipped
from rbcrules.catalog.selection import select, written_for
from rbcrules.common.user_files import only_files
from rbcrules.documents.blocks import Document
from rbcrules.documents.json_output.check import line_of
from rbcrules.documents.views.check import check_document
from rbcrules.errors import Fault, RuleError
from rbcrules.inputs.statement.record import Progress
from rbcrules.rules.authoring.checking import check_proposal
from rbcrules.rules.authoring.drafting import Field, faults_in, fields_of
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.printed import band_labels, caption_of
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.rules.model.toml_text import read_text
from rbcrules.rules.patching.proposal_file import is_proposal_path
from rbcrules.workbench.choices import DRAFT_FILE, draft_file, draft_year, one_of, year_named
from rbcrules.workbench.draft import Draft
from rbcrules.workbench.screens.blank import blank_of
from rbcrules.workbench.screens.parts import (
    Action,
    Context,
    Upload,
    cautions_of,
    compared,
    noting_faults,
)
from rbcrules.workbench.screens.proposals import with_examples
from rbcrules.workbench.templating import address
from rbcrules.workbench.work import Work

MOST_FILES = 20
_RECORD = dict.fromkeys(("title", "sponsor", "description"))


class Box(NamedTuple):
    """A field on the screen: its control's name, what the rules have, and what is there now."""

    name: str
    label: str
    printed: str
    text: str
    is_wrong: bool


def screen(work: Work, query: Mapping[str, str]) -> Context:
    """With a `file` in the query it checks that upload, and else it shows a `page` to type on."""
    file = query.get("file", "") if query.get("file") in work.files else ""
    context: Context = {
        "file": file,
        "draft_file": DRAFT_FILE,
        "redline": None,
        "comparison": None,
        "company_faults": (),
    }
    context |= {"check": None, "line_of": line_of} if file else _page(work, query.get("page", ""))
    with noting_faults(context):
        if file:
            context["check"] = check_document(check_proposal(file))
        elif work.draft.typed:
            draft_file(work)
        else:
            return context
        context["spec"] = with_examples(file or DRAFT_FILE)
        old, new = written_for(context["spec"])
        context["redline"] = api.redline(old, new) if file else _marked_pages(old, new)
        with noting_faults(context, "company_faults"):
            if work.filer:
                comparison = context["comparison"] = compared(work, [old.spec, new.spec])
                context["cautions"] = cautions_of(comparison)
                context["share"] = relative_change(comparison.alternatives[0])
    return context


def _marked_pages(old: Ruleset, new: Ruleset) -> Document:
    """Beside the blank there is room for what changes, and not for a cover."""
    document = api.redline(old, new, notes=False)
    return evolve(document, sections=document.sections[1:])


def _page(work: Work, asked: str) -> Context:
    rules, typed = select(draft_year(work)), work.draft.typed
    page = rules.pages.get(asked) or next(iter(rules.pages.values()))
    blank, index = blank_of(rules, page.id, amounts=False), index_of(rules)
    on_lines = {id_ for line in blank.lines for id_ in line.ids}
    owners = dict.fromkeys([page.id, *(index.owners[id_].id for id_ in sorted(on_lines) if id_)])
    printed = {f: text for owner in owners for f, text in fields_of(rules, owner).items()}

    def box(field: Field, label: str) -> Box:
        text = typed.get(field, printed[field])
        return Box(_name(field), label, printed[field], text, any(faults_in(rules, field, text)))

    factors = {f.id: box(f, caption_of(rules, f.id)) for f in printed if f.kind == "factor"}
    return {
        "rules": rules,
        "years": shipped.years(),
        "page": page,
        "blank": blank,
        "factors": factors,
        "other_factors": [factors[id_] for id_ in page.factors if id_ not in on_lines],
        "tiers": {
            caption_of(rules, id_): [
                box(Field("tiers", page.id, id_, at), label)
                for at, label in enumerate(band_labels(tiers))
            ]
            for id_, tiers in page.tiers.items()
        },
        "paragraphs": [
            (box(Field("paragraph", page.id, id_), f"Paragraph {at}"), paragraph.style)
            for at, (id_, paragraph) in enumerate(page.paragraphs.items(), 1)
        ],
        "edited": sorted({field.page for field in typed}),
    }


def _name(field: Field) -> str:
    return ".".join(map(str, (field.page, field.kind, field.id, field.band)))


def _type_over(work: Work, name: str, text: str) -> Work:
    rules = select(draft_year(work))
    printed = fields_of(rules, rules.page(name.partition(".")[0]).id)
    field = one_of(name, {_name(field): field for field in printed})
    typed = {**work.draft.typed, field: text}
    is_cleared = field.kind != "paragraph" and not text.strip()
    if is_cleared or text.split() == printed[field].split():
        del typed[field]
    return _with_draft(work, evolve(work.draft, year=rules.year, typed=typed))


def _set_record(work: Work, name: str, text: str) -> Work:
    one_of(name, _RECORD)
    record = {**work.draft.record, name: " ".join(text.split())}
    return _with_draft(work, evolve(work.draft, record=record))


def _set_year(work: Work, _: str, year: str) -> Work:
    if work.draft.typed:
        cause = f"The edits are written against {work.draft.year}"
        raise RuleError(Fault("", cause, "Download the file, and discard them to begin again."))
    return _with_draft(work, evolve(work.draft, year=year_named(year)))


def _discard(work: Work, _: str, __: str) -> Work:
    return _with_draft(work, evolve(work.draft, typed={}))


def _with_draft(work: Work, draft: Draft) -> Work:
    work = evolve(work, draft=draft)
    return work if draft.typed else _unticked(work, DRAFT_FILE)


def _unticked(work: Work, name: str) -> Work:
    added = tuple(other for other in work.choice.added if other != name)
    return evolve(work, choice=evolve(work.choice, added=added))


def _upload(work: Work, _: str, file: str, data: bytes, __: Progress) -> tuple[Work, str]:
    if not is_proposal_path(file):
        raise RuleError(
            Fault(file, "this is not a proposal file", "Choose one that ends in .toml.")
        )
    with only_files({file: data}):
        text = read_text(Path(file))
    name = re.sub(r"\.toml$", " (uploaded).toml", file) if file == DRAFT_FILE else file
    if len(files := {**work.files, name: text}) > MOST_FILES:
        raise RuleError(Fault(file, f"a tab holds {MOST_FILES} proposals", "Close one first."))
    return evolve(work, files=files), address("write", file=name)


def _edit_file(work: Work, name: str, text: str) -> Work:
    one_of(name, work.files)
    return _upload(work, "", name, text.encode(), lambda done, total: None)[0]


def _close_file(work: Work, name: str, _: str) -> Work:
    files = {other: text for other, text in work.files.items() if other != name}
    return _unticked(evolve(work, files=files), name)


ACTIONS: dict[str, Action] = {
    "type-over": _type_over,
    "record": _set_record,
    "draft-year": _set_year,
    "discard": _discard,
    "edit-file": _edit_file,
    "close-file": _close_file,
}
UPLOADS: dict[str, Upload] = {"proposal": _upload}
