"""The text of a new proposal file: a blank one, a wording overlay, or a copy of another."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from rbcrules.catalog import shipped
from rbcrules.catalog.selection import select, written_for
from rbcrules.catalog.spec import parse_spec
from rbcrules.errors import Fault, RuleError, SelectionError
from rbcrules.rules.authoring.starter_edits import (
    example,
    layout_examples,
    page_parts,
    remark,
    wording_edits,
)
from rbcrules.rules.authoring.toml_writing import table_text
from rbcrules.rules.model.proposal import FORM_KEYS, folded
from rbcrules.rules.model.ruleset import Page, Ruleset, option_terms
from rbcrules.rules.model.toml_text import parse_toml
from rbcrules.rules.patching.proposal_file import FORMAT, is_proposal_path, parse_proposal

_EVIDENCE = ("cite", "grade")
_CARRIED_OVER = ("applies_from", "applies_until", "materials", "page", "pages", "factors")
_AUTHORS_OWN = ("sponsor", "description", "year", "form")
_TABLES_COPIED = ("edit", "carry", "split", "wording", "question")
_OTHER_EDITS = "Other edits: caption, source, renumber, add, remove"
_EVENT = {
    "kind": "submitted",
    "body": "Name of the working group",
    "note": "Add its date without quotes, as in date = 2026-01-31.",
}


def blank_text(path: Path, base: str, pages: Sequence[str]) -> str:
    """A record, and a commented edit for everything on these pages."""
    rules = select(base)
    chosen = _pages(rules, pages)
    how = (
        "A line that begins with one # is part of an example. To use an example, remove the # from "
        "each of its lines and put your own value in `new`: the one there is only a stand-in. "
        "`old` is what the rules say now. Delete the examples that you do not need."
    )
    front = [
        record_text(path, rules, "Your title"),
        _form(),
        remark(how),
        example("Its history, if it has one.", table_text("[[event]]", _EVENT)),
    ]
    if not chosen:
        hint = "`rbcrules new --page PAGE` writes an edit for everything on a page. The pages:"
        titles = (f"{page.id} {page.title}" for page in rules.pages.values())
        return _joined([*front, "\n".join(map(remark, [hint, *titles]))])
    parts = {title: part for page in chosen for title, part in page_parts(rules, page).items()}
    parts[_OTHER_EDITS] = list(layout_examples(rules, chosen[0]))
    return _with_contents(front, {title: part for title, part in parts.items() if part})


def _with_contents(front: Sequence[str], parts: Mapping[str, Sequence[str]]) -> str:
    """The record, which is `front[0]`, then where each titled part begins, then all the rest."""
    headings = [f"## ==== {title} ====" for title in parts]
    body = [s for h, part in zip(headings, parts.values(), strict=True) for s in (h, *part)]

    def text(starts: Iterable[int]) -> str:
        lead = remark("Contents, by line of this file as first written. Each part begins at ====.")
        entries = (f"## {at:>5}  {title}" for at, title in zip(starts, parts, strict=True))
        return _joined([front[0], "\n".join([lead, *entries]), *front[1:], *body])

    lines = text([0] * len(parts)).split("\n")
    return text(lines.index(heading) + 1 for heading in headings)


def wording_text(path: Path, base: str, pages: Sequence[str]) -> str:
    """A proposal of words alone, for the NAIC's own text to be pasted into."""
    rules = select(base)
    chosen = _pages(rules, pages)
    how = (
        "Paste the official text of each paragraph between its two ''' lines. Delete an edit to "
        "keep our restatement. Keep references such as {line:ID} and {factor:ID} in place of the "
        "numbers, so that they follow later changes."
    )
    title = f"Official wording of {', '.join(page.id for page in chosen)}"
    record = record_text(
        path, rules, title, description="Changes words only.", materials=["instructions"]
    )
    edits = (edit for page in chosen for edit in wording_edits(rules, page))
    return _joined([record, remark(how), *edits])


def copy_text(path: Path, name: str, base: str | None) -> str:
    """Another proposal's options and edits, with none of its history, standing or citations."""
    original = shipped.find_proposal(name)
    if not original.is_modelled:
        remedy = "Start from a page instead, with --base and --page."
        raise SelectionError(Fault("", f"{original.id} has no edits to copy", remedy))
    rules = select(base) if base else written_for(name + option_terms(original.examples))[0]
    source = parse_toml(original.text, name)
    is_in_force = original.status().name == "adopted" or any(
        step.id == original.id for step in rules.steps
    )
    replaces = [*original.replaces, original.id] if is_in_force else [*original.replaces]
    layered = [step.id for step in rules.steps if step.layered and step.id not in replaces]
    is_own = not shipped.is_shipped(original)
    kept = (*_CARRIED_OVER, *_AUTHORS_OWN * is_own)
    record = record_text(
        path,
        rules,
        original.title if is_own else f"Adapted from {original.id}",
        taken=original.id,
        cite=f"Adapted from {original.id}",
        builds_on=list(dict.fromkeys([*original.builds_on, *layered])),
        replaces=replaces,
        **{key: source[key] for key in kept if key in source},
    )
    how = (
        f"The options and edits below are those of {original.id}, for you to change. Its number, "
        f"{'sponsor, ' * (not is_own)}history, citations and grades were left behind, as they are "
        "not this file's."
    )
    tables = [(f"[option.{name}]", table) for name, table in source.get("option", {}).items()]
    tables += [(f"[[{kind}]]", t) for kind in _TABLES_COPIED for t in source.get(kind, ())]
    tables = [(heading, table) for heading, table in tables if "regrade" not in table]
    front = [record, *[_form()] * (not (is_own and original.form)), remark(how)]
    text = _joined([*front, *(table_text(heading, _uncited(table)) for heading, table in tables)])
    try:
        parse_proposal(text, str(path)).apply(rules, **original.examples)
    except (RuleError, SelectionError) as error:
        cause = f"a copy of {original.id} does not fit these rules: {error.faults[0].cause}"
        remedy = f"Leave out --base to use {original.base}, or move it with `rbcrules revise`."
        raise SelectionError(Fault(rules.spec, cause, remedy)) from None
    return text


def _pages(rules: Ruleset, names: Sequence[str]) -> list[Page]:
    return list(dict.fromkeys(map(rules.page, names)))


def _uncited(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _uncited(item) for key, item in value.items() if key not in _EVIDENCE}
    return list(map(_uncited, value)) if isinstance(value, list) else value


def record_text(path: Path, rules: Ruleset, title: str, taken: str = "", **others: Any) -> str:
    record = {
        "format": FORMAT,
        "id": _id_for(path, [taken, *(step.id for step in rules.steps)]),
        "title": title,
        "base": seen_from(path.parent, rules.spec),
        "builds_on": [step.id for step in rules.steps if step.layered],
        "sponsor": "",
        "description": "",
        **others,
    }
    stated = {key: value for key, value in record.items() if value != []}
    heading = remark(f"A proposal for rbcrules. Check it with: rbcrules check {path.name}")
    return f"{heading}\n{table_text('', stated)}"


def _form() -> str:
    how = (
        "For the NAIC's proposal form, which `rbcrules redline --form` puts in front. `group` is "
        "the group addressed. `name` to `address` are those of whoever speaks for the sponsor. "
        "What you leave empty stays empty on the form."
    )
    return f"{remark(how)}\n{table_text('', {'form': dict.fromkeys(FORM_KEYS, '')})}"


def _id_for(path: Path, taken: Iterable[str]) -> str:
    """The file's name, unless that is already another proposal's id."""
    id_ = re.sub(r"[^A-Za-z0-9]+", "-", path.stem)[:40].strip("-") or "my-proposal"
    used = {folded(name) for name in (*taken, *(proposal.id for proposal in shipped.register()))}
    while folded(id_) in used:
        id_ = f"my-{id_}"
    return id_


def seen_from(folder: Path, spec: str) -> str:
    """A proposal's base names other files from its own folder, so that they can move together."""

    def located(term: str) -> str:
        file = Path(term).expanduser().resolve()
        try:
            relative = Path(os.path.relpath(file, folder.resolve())).as_posix()
        except ValueError:  # on another drive
            return file.as_posix()
        return f"./{relative}" if re.search(r"[+~@]", relative) else relative

    head, terms = parse_spec(spec)
    return head + "".join(f"{op}{located(t) if is_proposal_path(t) else t}" for op, t in terms)


def _joined(stretches: Iterable[str]) -> str:
    return "\n\n".join(stretches) + "\n"
