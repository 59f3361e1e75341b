"""Each change that the blank offers, by name, and the proposal file that it makes."""

from collections.abc import Callable
from typing import NamedTuple

from rbcrules.errors import Fault, FileLine, RuleError
from rbcrules.rules.authoring.blank import factors, lines, numbering, paragraphs
from rbcrules.rules.authoring.blank.formulas import in_captions
from rbcrules.rules.authoring.blank.page import OpenPage, named, one_line, out_of_date, refuse
from rbcrules.rules.authoring.drafting import Opened, with_page

# Takes the id of a part, a column or band of it, and what was typed. Gives the id of a new part.
_Make = Callable[[OpenPage, str, str, str], str | None]


class Change(NamedTuple):
    """`what` is a key of `CHANGES`. It is done to the part `id`, `at` a column or a band."""

    page: str
    what: str
    id: str = ""
    at: str = ""


def _words(kind: str, key: str, *, needed: bool = True) -> _Make:
    return lambda page, id_, _, typed: page.reword(
        kind, id_, key, named(typed, key) if needed else typed
    )


def _plain(kind: str, key: str, *, needed: bool = False) -> _Make:
    return lambda page, id_, _, typed: page.set(
        kind, id_, **{key: named(typed, key) if needed else one_line(typed)}
    )


def _remove_check(page: OpenPage, id_: str, _: str, __: str) -> None:
    del page.parts["check"][page.get("check", id_).id]


CHANGES: dict[str, _Make] = {
    "line.add": lines.add_line,
    "line.move": lines.move_line,
    "line.remove": lines.remove_line,
    "line.number": lambda page, id_, _, typed: numbering.renumber(page, "line", id_, typed),
    "line.caption": _words("line", "caption"),
    "line.heading": _words("line", "heading", needed=False),
    "line.source": _words("line", "source", needed=False),
    "line.kind": lines.set_kind,
    "line.formula": lines.set_formula,
    "line.unit": lines.set_unit,
    "line.factor": factors.put_on_line,
    "line.forward": lines.carry_forward,
    "column.add": lines.add_column,
    "column.move": lines.move_column,
    "column.remove": lines.remove_column,
    "column.heading": _plain("column", "heading", needed=True),
    "factor.add": factors.add_factor,
    "factor.remove": factors.remove,
    "factor.value": factors.set_factor,
    "tiers.add": factors.add_tiers,
    "tiers.remove": factors.remove,
    "tiers.caption": _plain("tiers", "caption", needed=True),
    "tiers.value": factors.set_band_factor,
    "tiers.ceiling": factors.set_band_ceiling,
    "tiers.add-band": factors.add_band,
    "tiers.remove-band": factors.remove_band,
    "paragraph.add": paragraphs.add,
    "paragraph.move": paragraphs.move,
    "paragraph.remove": paragraphs.remove,
    "paragraph.text": paragraphs.set_text,
    "paragraph.style": _plain("paragraph", "style"),
    "paragraph.table": _plain("paragraph", "table"),
    "footnote.text": _words("footnote", "text"),
    "check.add": factors.add_check,
    "check.remove": _remove_check,
    "check.holds": factors.set_condition,
    "check.message": _words("check", "message"),
    "check.refuse": lambda page, id_, _, typed: page.set("check", id_, refuse=bool(typed)),
}


def changed(file: Opened, change: Change, typed: str = "") -> tuple[str, str]:
    """The file's text once the change is made, and the id of any part that it added.

    Raises `RuleError`, in captions and line numbers, if it cannot be made.
    """
    if change.what not in CHANGES:
        raise out_of_date()
    page = OpenPage(file, change.page)
    added = CHANGES[change.what](page, change.id, change.at, typed)
    try:
        return with_page(file, page.finish()), added or ""
    except RuleError as error:
        if change.what.endswith(".remove") and isinstance(error.faults[0].place, FileLine):
            raise refuse("Other lines or formulas still use it", "Change those first.") from None
        raise RuleError(*(on_the_blank(fault, file) for fault in error.faults)) from None


def on_the_blank(fault: Fault, file: Opened) -> Fault:
    """A fault or caution of the file, with captions for its ids and no line of its text."""
    cause, remedy = (in_captions(words, file.rules, file.base) for words in fault[1:])
    place = "" if isinstance(fault.place, FileLine) else fault.place
    return Fault(place, cause[:1].upper() + cause[1:], remedy)
