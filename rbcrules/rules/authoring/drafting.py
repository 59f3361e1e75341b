"""Makes a proposal file from factors and paragraphs that were typed over the printed rules."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any, Literal, NamedTuple

from rbcrules.common.regex import regex
from rbcrules.errors import Fault, RuleError
from rbcrules.inputs.company.faults import quoted
from rbcrules.rules.authoring.starter import record_text
from rbcrules.rules.authoring.starter_edits import band_table, edit_text, opening
from rbcrules.rules.model.printed import caption_of
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.rules.model.wording import REFERENCE, Wording

_FACTOR = regex(r"(-?(?:[0-9]{1,9}(?:\.[0-9]{0,12})?|\.[0-9]{1,12})) ?(%?)")
_TOKEN = regex(r"\d+(?:[.,]\d+)*|\w+|\s+|.")


class Field(NamedTuple):
    """Something to type over: a factor, one `band` of a tier table from 0, or a paragraph."""

    kind: Literal["factor", "tiers", "paragraph"]
    page: str
    id: str
    band: int = 0


def fields_of(rules: Ruleset, page_id: str) -> dict[Field, str]:
    """Each field of a page, with what is printed there."""
    page, wording = rules.pages[page_id], Wording(rules, page_id)
    found = {Field("factor", page_id, id_): factor.value for id_, factor in page.factors.items()}
    for id_, tiers in page.tiers.items():
        found |= {Field("tiers", page_id, id_, at): b.factor for at, b in enumerate(tiers.bands)}
    for id_, paragraph in page.paragraphs.items():
        found[Field("paragraph", page_id, id_)] = wording.text(paragraph.text)
    return found


def draft_text(name: str, rules: Ruleset, typed: Mapping[Field, str], **record: str) -> str:
    """The file `name`, with an edit for all that was typed. `record` has its title and the like.

    A factor may be typed as a percentage. A paragraph that is left empty is removed.
    """
    if faults := [fault for field in typed for fault in faults_in(rules, field, typed[field])]:
        raise RuleError(*faults)
    whole = dict.fromkeys(field._replace(band=0) for field in typed)
    edits = (_edit(rules, field, typed) for field in whole)
    return "\n\n".join([record_text(Path(name), rules, **record), *edits]) + "\n"


def faults_in(rules: Ruleset, field: Field, text: str) -> Iterator[Fault]:
    if field.kind != "paragraph" and not _FACTOR.fullmatch(text.strip()):
        place, cause = f"{field.page}, {caption_of(rules, field.id)}", "is not a factor"
        yield Fault(place, f"{quoted(text)} {cause}", "Write it as 0.0125, or as 1.25%.")


def _digits(text: str) -> str:
    match = _FACTOR.fullmatch(text.strip())
    assert match
    return f"{Decimal(match[1]).scaleb(-2 if match[2] else 0):f}"


def _edit(rules: Ruleset, field: Field, typed: Mapping[Field, str]) -> str:
    page = rules.pages[field.page]
    keys: dict[str, Any]
    if field.kind == "factor":
        keys = {"old": page.factors[field.id].value, "new": _digits(typed[field])}
    elif field.kind == "tiers":
        bands = page.tiers[field.id].bands
        new = (typed.get(field._replace(band=at), band.factor) for at, band in enumerate(bands))
        keys = {
            "old": [band_table(*band) for band in bands],
            "new": [band_table(b.up_to, _digits(f)) for b, f in zip(bands, new, strict=True)],
        }
    else:
        old = page.paragraphs[field.id].text
        if not typed[field].strip():
            return edit_text(page, "remove", "paragraph", field.id, old=opening(old))
        words = " ".join(typed[field].split())
        keys = {"old": opening(old), "new": _with_references(words, old, Wording(rules, page.id))}
    return edit_text(page, "change", field.kind, field.id, **keys)


def _with_references(typed: str, template: str, wording: Wording) -> str:
    """Each reference whose printed words were left alone is put back, so that it stays live."""
    before: list[str] = []
    references, end = [], 0
    for match in REFERENCE.finditer(template):
        before += _TOKEN.findall(template[end : match.start()])
        start, end = len(before), match.end()
        before += _TOKEN.findall(wording.text(match[0]))
        references.append((start, len(before), match[0]))
    before += _TOKEN.findall(template[end:])
    after = _TOKEN.findall(typed)
    kept = SequenceMatcher(None, before, after, autojunk=False).get_matching_blocks()
    for start, stop, reference in reversed(references):
        for old, new, size in kept:
            if old <= start < stop <= old + size:
                after[new + start - old : new + stop - old] = [reference]
    return "".join(after)
