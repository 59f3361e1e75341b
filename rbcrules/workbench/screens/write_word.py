"""Files that are dropped on Write: proposals, redlines, exposures and the official wording."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from attrs import evolve

from rbcrules.catalog import shipped
from rbcrules.common.display import counted
from rbcrules.common.prose import as_number
from rbcrules.common.user_files import only_files
from rbcrules.documents.official.file import parse_official
from rbcrules.documents.official.importing import import_official
from rbcrules.documents.official.record import Link, Official
from rbcrules.documents.redline.stamp import proposal_hash, read_stamp
from rbcrules.errors import DocumentError, Fault, RbcError, RuleError
from rbcrules.inputs.statement.record import Progress
from rbcrules.inputs.word.reading import read_word
from rbcrules.revising.answers import with_answers
from rbcrules.revising.exposure import from_exposure
from rbcrules.revising.returned import from_returned
from rbcrules.revising.revision import Revision
from rbcrules.rules.authoring.blank.formulas import names_on
from rbcrules.rules.authoring.blank.page import out_of_date
from rbcrules.rules.authoring.recognising import page_factors
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.printed import band_labels
from rbcrules.rules.model.toml_text import parse_toml, read_text
from rbcrules.rules.model.wording import Wording
from rbcrules.rules.patching.proposal_file import is_proposal_path
from rbcrules.workbench.choices import one_of, own_files
from rbcrules.workbench.screens.parts import Action, Upload
from rbcrules.workbench.screens.write_files import (
    free_name,
    next_file,
    reading,
    text_of,
    with_draft,
    with_text,
)
from rbcrules.workbench.templating import address
from rbcrules.workbench.work import Work

_AROUND = 70


class Linked(NamedTuple):
    """A number of the official wording, with the words around it and what it may stand for."""

    number: int
    before: str
    link: Link
    after: str
    chosen: str
    choices: dict[str, str]


def official_in(work: Work) -> Official | None:
    return _parsed(work.draft.official) if work.draft.official else None


@lru_cache(maxsize=4)
def _parsed(text: str) -> Official:
    return parse_official(text, "the official wording")


def links_on(official: Official, page: str) -> Iterator[Linked]:
    rules, index = official.rules, index_of(official.rules)
    names, own = names_on(rules, page), rules.pages[page]
    rates = {
        f"factor|{i}||0": f"{names[i]}, {index.factors[i].value}" for i in page_factors(rules, page)
    }
    for id_, tiers in own.tiers.items():
        for at, (label, band) in enumerate(zip(band_labels(tiers), tiers.bands, strict=True), 1):
            rates[f"tiers|{id_}||{at}"] = f"{tiers.caption}: {label}, {band.factor}"

    def line(on: str, id_: str) -> tuple[str, str]:
        part, elsewhere = rules.pages[on].lines[id_], f"{on} " * (on != page)
        caption = Wording(rules, on).text(part.caption)
        return f"line|{id_}|{on}|0", f"{elsewhere}Line ({part.printed_number}) {caption}"

    lines = dict(line(page, id_) for id_ in own.lines)
    for number, (on, text, link) in enumerate(official.links, 1):
        if on == page:
            chosen = f"{link.kind}|{link.id}|{link.page}|{link.band}" if link.kind else ""
            found = as_number(link.words)
            is_rate = link.kind != "line" and (link.kind or (found and found.is_rate))
            choices = {"": "Nothing: print it as it is", **(rates if is_rate else lines)}
            if chosen not in choices:
                choices[chosen] = line(link.page, link.id)[1] if link.page else names[link.id]
            before, after = text.words[: link.start], text.words[link.end :]
            before = (
                before if len(before) <= _AROUND else "… " + before[-_AROUND:].partition(" ")[2]
            )
            after = after if len(after) <= _AROUND else after[:_AROUND].rpartition(" ")[0] + " …"
            yield Linked(number, before, link, after, chosen, choices)


def _upload(work: Work, shown: str, file: str, data: bytes, _: Progress) -> tuple[Work, str]:
    """Opens a proposal file, or reads a Word file against the proposal that is `shown`."""
    if file.casefold().endswith((".docx", ".doc")):
        return _from_word(work, shown or next_file(work), file, data)
    if not is_proposal_path(file):
        remedy = "Choose a saved proposal, or a redline in Word."
        raise RuleError(Fault(file, "this is not a proposal", remedy))
    with only_files({file: data}):
        text = read_text(Path(file))
    with suppress(RbcError):
        if "passage" in parse_toml(text, file):
            return _official(work, shown, file, data, _)
    # A file of the same name may hold changes that are nowhere else, so both are kept.
    name = file if work.files.get(file) == text else free_name(work, file)
    work = with_text(work, name, text)
    with suppress(RbcError), reading(work, name):
        return work, address("write", file=name)
    # The view is named, or it would give way to the blank as soon as the last fault is mended.
    return work, address("write", file=name, view="text")


def _from_word(work: Work, shown: str, file: str, data: bytes) -> tuple[Work, str]:
    with only_files({file: data}):
        document = read_word(Path(file))
    stamp = read_stamp(document.properties, document.margins)
    with_shown = evolve(work, files={**work.files, shown: text_of(work, shown)})
    with own_files(with_shown):
        if source := _made_from(with_shown, stamp.get("hashes", [""])[0], stamp.get("proposal")):
            name = free_name(work, source if source in with_shown.files else f"{source}-MOD.toml")
            official = official_in(work) if stamp.get("official", not stamp["has_flags"]) else None
            revision = from_returned(source, document, Path(name), official)
            lead = f"This is a new version, with the edits in {file}."
        else:
            name = free_name(work, f"{Path(file).stem}.toml")
            with reading(work, shown) as proposal:
                revision = from_exposure(Path(name), document, proposal.base)
            lead = f"{file} was read as someone else's redline of the {proposal.base.heading}."
    return _with_revision(work, name, revision, lead), address("write", file=name)


def _made_from(work: Work, digest: str, id_: object) -> str:
    """The proposal that a redline of ours was made from, or nothing if it is not here."""
    others = []
    for name in (*work.files, *(p.id for p in shipped.register() if p.id == id_)) if digest else ():
        with suppress(RbcError):
            if proposal_hash(proposal := shipped.find_proposal(name)) == digest:
                return name
            others += [proposal] * (name in work.files and proposal.id == id_)
    if others:
        cause = f"This redline was made from another version of {others[0].in_words}"
        remedy = "Open that version, or undo your later changes, and drop it again."
        raise DocumentError(Fault("", cause, f"{remedy} Or close yours, to read it by itself."))
    return ""


def _with_revision(work: Work, name: str, revision: Revision, lead: str) -> Work:
    made = [
        f"{page} {what}{f': {old} to {new}' * bool(old and new and len(old + new) < 60)}. {remark}"
        for page, what, old, new, remark in revision.settled
    ]
    told = (f"{lead} {counted(len(made), 'change').capitalize()} made.".strip(), *made)
    return with_draft(with_text(work, name, revision.text), told={name: told})


def rebased_onto(work: Work, name: str, year: int) -> Work:
    from rbcrules.revising.rebasing import rebased

    target = free_name(work, name)
    lead = f"This is a new version, on the {year} rules."
    return _with_revision(work, target, rebased(name, str(year), Path(target)), lead)


def _answer(work: Work, name: str, answer: str) -> Work:
    """The control's name has the file, the question's number and how many were then open."""
    file = name.partition("|")[0]
    with reading(work, file) as proposal:
        count = len(proposal.proposal.questions)
        number = one_of(name, {f"{file}|{n}|{count}": n for n in range(1, count + 1)})
        is_accepted = one_of(answer, {"accept": True, "dismiss": False})
        accept = {number: work.draft.forms.get(name, "").strip()} if is_accepted else {}
        try:
            revision = with_answers(file, Path(file), accept, [number] * (not is_accepted))
        except RbcError as error:
            raise RuleError(
                *(f._replace(place=f"Question {number}") for f in error.faults)
            ) from None
    forms = {key: text for key, text in work.draft.forms.items() if not key.startswith(f"{file}|")}
    return with_draft(with_text(work, file, revision.text), forms=forms, told={})


def _official(work: Work, shown: str, file: str, data: bytes, _: Progress) -> tuple[Work, str]:
    """Text under no page's heading belongs to the page that is shown."""
    shown = shown or next_file(work)
    with reading(work, shown) as proposal, only_files({file: data}):
        page = work.draft.pages.get(shown, "")
        if is_proposal_path(file):
            official = parse_official(read_text(Path(file), "wording", len(data) + 1), file)
        else:
            try:
                official = import_official(Path(file), proposal.base, "")
            except DocumentError:
                official = import_official(Path(file), proposal.base, page)
    pages = {**work.draft.pages, shown: page if page in official.pages else min(official.pages)}
    told = {"official": tuple(f"Left out: {words}." for words in official.left_out)}
    work = with_draft(work, official=official.text, pages=pages, told=told)
    return work, address("write", file=shown if shown in work.files else "", view="official")


def _link(work: Work, number: str, chosen: str) -> Work:
    if not (official := official_in(work)):
        raise out_of_date()
    at, page = one_of(number, {str(n): (n, each[0]) for n, each in enumerate(official.links, 1)})
    one_of(chosen, next(each.choices for each in links_on(official, page) if each.number == at))
    kind, id_, on, band = (chosen or "|||0").split("|")
    linked = official.with_link(at, kind=kind, id=id_, page=on, band=int(band))
    return with_draft(work, official=linked.text)


ACTIONS: dict[str, Action] = {
    "answer": _answer,
    "link": _link,
    "no-official": lambda work, _, __: with_draft(work, official=""),
}
UPLOADS: dict[str, Upload] = {"proposal": _upload, "official": _official}
