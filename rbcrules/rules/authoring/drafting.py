"""Makes a proposal file from factors and paragraphs that were typed over the printed rules."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Literal, NamedTuple

from rbcrules.common.regex import regex
from rbcrules.errors import Fault, RuleError
from rbcrules.inputs.company.faults import quoted
from rbcrules.rules.authoring.appending import edit_tables, with_tables
from rbcrules.rules.authoring.retyping import pieces_of, retyped
from rbcrules.rules.authoring.starter import record_text
from rbcrules.rules.model.printed import caption_of
from rbcrules.rules.model.question import Setting
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.rules.model.wording import Wording

_FACTOR = regex(r"(-?(?:[0-9]{1,9}(?:\.[0-9]{0,12})?|\.[0-9]{1,12})) ?(%?)")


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
    edits = edit_tables(rules, [_setting(rules, field, typed[field]) for field in typed])
    return with_tables(record_text(Path(name), rules, **record) + "\n", "", "edit", edits)


def faults_in(rules: Ruleset, field: Field, text: str) -> Iterator[Fault]:
    if field.kind != "paragraph" and not _FACTOR.fullmatch(text.strip()):
        place, cause = f"{field.page}, {caption_of(rules, field.id)}", "is not a factor"
        yield Fault(place, f"{quoted(text)} {cause}", "Write it as 0.0125, or as 1.25%.")


def _digits(text: str) -> str:
    match = _FACTOR.fullmatch(text.strip())
    assert match
    return f"{Decimal(match[1]).scaleb(-2 if match[2] else 0):f}"


def _setting(rules: Ruleset, field: Field, typed: str) -> Setting:
    kind, page, id_, band = field
    if kind == "factor":
        return Setting(kind, page, id_, "value", _digits(typed))
    if kind == "tiers":
        return Setting(kind, page, id_, "bands", _digits(typed), band + 1)
    pieces = pieces_of(rules.pages[page].paragraphs[id_].text, Wording(rules, page))
    # Factors have fields of their own, and whoever types here may write a reference.
    pieces = [piece._replace(factor=None) for piece in pieces]
    return Setting(kind, page, id_, "text", retyped(pieces, " ".join(typed.split()), str).source)
