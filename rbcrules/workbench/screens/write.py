"""Write: change a page on its blank, or open someone's redline, and see the effect."""

from collections.abc import Mapping
from pathlib import Path

from attrs import evolve

from rbcrules import api
from rbcrules.analysis.impact import relative_change
from rbcrules.catalog import shipped
from rbcrules.documents.json_output.check import line_of
from rbcrules.documents.views.check import check_document
from rbcrules.documents.word_diff import diff_words
from rbcrules.rules.authoring.appending import with_keys, with_option, without_tables
from rbcrules.rules.authoring.blank.changes import on_the_blank
from rbcrules.rules.authoring.blank.page import named, one_line, refuse
from rbcrules.rules.authoring.checking import check_proposal
from rbcrules.rules.authoring.drafting import Opened, with_table
from rbcrules.rules.authoring.starter import copy_text
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.printed import label_of
from rbcrules.rules.patching.lint import lint
from rbcrules.workbench.choices import one_of, own_proposals, year_named
from rbcrules.workbench.corrections import as_typed
from rbcrules.workbench.remedies import for_the_screen
from rbcrules.workbench.screens import proposals, write_word
from rbcrules.workbench.screens.parts import Action, Context, cautions_of, compared, noting_faults
from rbcrules.workbench.screens.write_blank import Sheet, change
from rbcrules.workbench.screens.write_files import (
    free_name,
    next_file,
    reading,
    text_of,
    with_draft,
    with_text,
    without,
)
from rbcrules.workbench.work import Work

_VIEWS = {
    "": "Blank",
    "instructions": "Instructions",
    "about": "Title and reason",
    "official": "Official wording",
    "text": "File",
}
_DROPPED = "-"


def screen(work: Work, query: Mapping[str, str]) -> Context:
    """The query may name the `file`, its `page` and a `view`. Else they are as they were left."""
    name = next(n for n in (query.get("file"), work.draft.file, "") if n in work.files or n == "")
    name = name or next_file(work)
    view = query.get("view", "")
    titles = {file: proposal.title for file, proposal in own_proposals(work).items()}
    context: Context = dict.fromkeys(("file", "redline", "comparison", "check", "official"))
    context |= {
        "name": name,
        "is_new": name not in work.files,
        "titles": {file: titles.get(file, file) for file in work.files},
        "view": view if view in _VIEWS else "",
        "views": _VIEWS,
        "line_of": line_of,
        "diff_words": diff_words,
        "unmade": [
            (k.split("|")[1], u) for k, u in work.draft.unmade.items() if k.startswith(f"{name}|")
        ],
    }
    with noting_faults(context), reading(work, name) as file:
        context |= {"file": file, **_page(work, file, query.get("page", ""))}
        if context["view"] == "text":
            context["check"] = check_document(check_proposal(name))
        if file.proposal.is_modelled:
            _add_effect(work, file, context)
    return context if context["file"] else context | {"view": "text"}


def _page(work: Work, file: Opened, asked: str) -> Context:
    rules, proposal = file.rules, file.proposal
    edited = [edit.page for edit in proposal.edits] + [each.page for each in proposal.rewordings]
    wanted = (asked, work.draft.pages.get(file.name, ""), *edited, *proposal.pages, *rules.pages)
    page = next(rules.pages[id_] for id_ in wanted if id_ in rules.pages)
    official = write_word.official_in(work)
    has_words = official and page.id in official.pages
    return {
        "sheet": Sheet(work, file, page),
        "edited": edited,
        "years": shipped.years(),
        "official": official,
        "links": write_word.links_on(official, page.id) if official and has_words else (),
    }


def _add_effect(work: Work, file: Opened, context: Context) -> None:
    """Adds the redline without its cover, the cautions, and what it costs the open company."""
    doubts = lint(file.base, file.rules, file.proposal.edits) if file.proposal.edits else []
    context["doubts"] = [str(on_the_blank(for_the_screen(fault), file)) for fault in doubts]
    context |= {"added": _inputs_added(work, file), "removed": _inputs_removed(file)}
    document = api.redline(file.base, file.rules, notes=False, official=context["official"])
    context["redline"] = evolve(document, sections=document.sections[1:])
    with noting_faults(context, "company_faults", work):
        if work.filer:
            comparison = context["comparison"] = compared(work, [file.base.spec, file.rules.spec])
            context["cautions"] = cautions_of(comparison)
            context["share"] = relative_change(comparison.alternatives[0])


def _inputs_added(work: Work, file: Opened) -> list[tuple[str, str, str]]:
    """The id, label and company's amount of each input that only the proposal has."""
    if not (filer := work.filer):
        return []
    amounts = {id_: as_typed(amount) for id_, amount in filer.company.amounts.items()}
    amounts |= {id_: unread.typed for id_, unread in filer.unread.items()}
    old = index_of(file.base).cells
    new = (c.id for c in index_of(file.rules).cells.values() if not c.formula and c.id not in old)
    return [(id_, label_of(file.rules, id_), amounts.get(id_, "")) for id_ in new]


def _inputs_removed(file: Opened) -> dict[str, tuple[str, str, dict[str, str]]]:
    """By id, each one's label, where an amount in it goes, and where it could."""
    old, new, found = index_of(file.base), index_of(file.rules), {}
    carried = {carry.source: carry.to or _DROPPED for carry in file.proposal.carries}
    for cell in (c for c in old.cells.values() if c.is_entered and c.id not in new.cells):
        page = file.rules.pages.get(old.owners[cell.id].id)
        alike = [c.id for c in (page.cells.values() if page else ()) if c.unit == cell.unit]
        ids = [
            i for i in (*alike, carried.get(cell.id)) if i in new.cells and new.cells[i].is_entered
        ]
        choices = {"": "Stop, and say so", _DROPPED: "Leave it out"}
        choices |= {id_: f"Add it to {label_of(file.rules, id_)}" for id_ in ids}
        found[cell.id] = label_of(file.base, cell.id), carried.get(cell.id, ""), choices
    return found


def _carry(work: Work, name: str, to: str) -> Work:
    name, _, cell = name.partition("|")
    with reading(work, name) as file:
        one_of(to, one_of(cell, _inputs_removed(file))[2])
    stated = [at for at, carry in enumerate(file.proposal.carries) if carry.source == cell]
    text = without_tables(file.proposal.text, "carry", stated) if stated else file.proposal.text
    table = {"from": cell, "to": to.removeprefix(_DROPPED)}
    return with_text(work, name, with_table(text, "carry", table) if to else text)


def _set_record(work: Work, name: str, typed: str) -> Work:
    name, _, key = name.partition("|")
    one_of(key, dict.fromkeys(("title", "sponsor", "description")))
    words = named(typed, key) if key == "title" else one_line(typed)
    return with_text(work, name, with_keys(text_of(work, name), **{key: words}))


def _set_option(work: Work, name: str, typed: str) -> Work:
    name, _, key = name.partition("|")
    with reading(work, name) as file:
        option = one_of(key, file.proposal.options)
    if (value := option.accept(typed.strip())) is None:
        raise refuse(
            f"{option.caption or 'The option'} cannot be “{typed}”", f"Give {option.allowed}."
        )
    work = with_text(work, name, with_option(file.proposal.text, key, value))
    with reading(work, name):
        return work


def _set_year(work: Work, name: str, year: str) -> Work:
    if name not in work.files:
        return with_draft(work, year=year_named(year))
    with reading(work, name) as file:
        if file.proposal.is_modelled:
            return write_word.rebased_onto(work, name, year_named(year))
    return with_text(work, name, with_keys(work.files[name], base=str(year_named(year))))


def _turn_to(work: Work, name: str, page: str) -> Work:
    return with_draft(work, file=name, pages={**work.draft.pages, name: page}, line="")


def _edit_file(work: Work, name: str, text: str) -> Work:
    text_of(work, name)
    return with_text(work, name, text)


def _copy(work: Work, id_: str, _: str) -> Work:
    """Starts a proposal from the edits of one in the register."""
    name = free_name(work, f"my-{shipped.find_proposal(id_).id}.toml")
    return with_text(work, name, copy_text(Path(name), id_, None))


ACTIONS: dict[str, Action] = (
    write_word.ACTIONS
    | proposals.ACTIONS
    | {
        "blank": change,
        "open-line": lambda work, _, id_: with_draft(work, line=id_),
        "write-page": _turn_to,
        "new-proposal": lambda work, _, __: with_draft(work, file=""),
        "copy-proposal": _copy,
        "about": _set_record,
        "option-default": _set_option,
        "draft-year": _set_year,
        "carry": _carry,
        "fill": lambda work, name, text: with_draft(work, forms={**work.draft.forms, name: text}),
        "edit-file": _edit_file,
        "close-file": lambda work, name, _: without(work, name),
    }
)
UPLOADS = write_word.UPLOADS
