"""The edits that a new proposal file offers, drawn from a page's own ids and values."""

import textwrap
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from rbcrules.common.display import controls_as_spaces, listed, plural
from rbcrules.rules.authoring.toml_writing import WIDTH, table_text
from rbcrules.rules.changes.factor_uses import lines_by_factor
from rbcrules.rules.model import parts
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.printed import caption_of, printed_page
from rbcrules.rules.model.ruleset import Page, Ruleset
from rbcrules.rules.patching.expectation import ELLIPSIS
from rbcrules.rules.patching.lint import PLACEHOLDER

_WORDS_QUOTED = 8
_LAST_NUMBER = 9_999_999


def remark(text: str) -> str:
    """Prose has two marks, so it stays a comment when an editor uncomments a whole stretch."""
    return textwrap.fill(
        controls_as_spaces(text),
        WIDTH,
        initial_indent="## ",
        subsequent_indent="## ",
        break_on_hyphens=False,
    )


def example(title: str, *tables: str) -> str:
    lines = "\n".join(tables).split("\n")
    return "\n".join([remark(title), *(f"# {line}" for line in lines)])


def edit_text(page: Page, action: str, kind: str, id_: str, **keys: Any) -> str:
    return table_text("[[edit]]", {action: kind, "page": page.id, "id": id_, **keys})


def page_parts(rules: Ruleset, page: Page) -> dict[str, list[str]]:
    """By title, an edit for each factor, paragraph and formula, and then a list of the lines."""
    found = {
        "Factors": _numbers(rules, page),
        "Paragraphs of the instructions": _paragraphs(page),
        "Formulas": _formulas(rules, page),
        "Ids of columns and lines": _ids(rules, page),
    }
    return {f"{page.id} {title}": list(stretches) for title, stretches in found.items()}


def _ids(rules: Ruleset, page: Page) -> Iterator[str]:
    printed = printed_page(rules, page.id)
    columns = "; ".join(f"({c.number}) {c.heading}: {c.id}" for c in printed.columns)
    listing = [
        f"({line.number}) {line.id}: {line.caption}{_other_cells(page.lines[line.id])}"
        for line in printed.lines
    ]
    yield "\n".join(map(remark, [page.title, f"Columns: {columns}", "Lines:", *listing]))


def _paragraphs(page: Page) -> Iterator[str]:
    for paragraph in page.paragraphs.values():
        edit = {"old": opening(paragraph.text), "new": f"{paragraph.text} Your words."}
        yield example(
            f"Paragraph {paragraph.id}",
            edit_text(page, "change", "paragraph", paragraph.id, **edit),
        )


def _other_cells(line: parts.Line) -> str:
    others = [f"{column}: {cell}" for column, cell in line.cells.items() if cell != line.id]
    return f" [{', '.join(others)}]" if others else ""


def _numbers(rules: Ruleset, page: Page) -> Iterator[str]:
    for factor in page.factors.values():
        edit = edit_text(
            page, "change", "factor", factor.id, old=factor.value, new=_another(factor)
        )
        title = f"Factor{_printed_on(rules, page, factor.id)}: {caption_of(rules, factor.id)}"
        yield example(title, edit)
    for tiers in page.tiers.values():
        old = [band_table(band.up_to, band.factor) for band in tiers.bands]
        new = [band_table(band.up_to, _lowered(band.factor)) for band in tiers.bands]
        edit = edit_text(page, "change", "tiers", tiers.id, old=old, new=new)
        yield example(f"Tiers: {tiers.caption}", edit)


def _printed_on(rules: Ruleset, page: Page, factor: str) -> str:
    """Every line that an edit of the factor would change."""
    places = [
        f"{id_} " * (id_ != page.id) + f"({line.printed_number})"
        for id_, line in lines_by_factor(rules).get(factor, ())
    ]
    return f" on {plural('line', len(places))} {listed(places)}" if places else ""


def band_table(up_to: float | None, factor: str) -> dict[str, Any]:
    return {"factor": factor} if up_to is None else {"up_to": up_to, "factor": factor}


def _lowered(digits: str) -> str:
    return f"{Decimal(digits) * Decimal('0.9') or Decimal('0.01'):f}"


def _another(factor: parts.Factor) -> str:
    lowered = _lowered(factor.value)
    is_too_low = factor.least is not None and float(lowered) < factor.least
    return f"{Decimal(factor.value) * Decimal('1.1'):f}" if is_too_low else lowered


def _formulas(rules: Ruleset, page: Page) -> Iterator[str]:
    for kind in ("cell", "field", "function"):
        for part in (
            part
            for part in page.parts_of(kind).values()
            if part.formula and not getattr(part, "is_text", False)
        ):
            caption = part.caption if kind == "function" else caption_of(rules, part.id)
            edit = {"old": part.formula, "new": f"max({part.formula}, 0)"}
            yield example(f"Formula: {caption}", edit_text(page, "change", kind, part.id, **edit))


def layout_examples(rules: Ruleset, page: Page) -> Iterator[str]:
    """One of each other kind of edit, on lines and paragraphs that the page really has."""
    taken = {*index_of(rules).owners, *page.lines, *page.paragraphs}
    mine = next(
        prefix
        for prefix in ("my", *(f"my{count}" for count in range(2, len(taken) + 3)))
        if not any(id_.startswith(f"{prefix}_") for id_ in taken)
    )
    if page.lines:
        yield from _line_examples(page, mine)
    if last := next(reversed(list(page.paragraphs.values())), None):
        added = edit_text(
            page, "add", "paragraph", f"{mine}_text", text="Your words.", after=last.id
        )
        yield example("Add a paragraph. {line:ID} and {factor:ID} print as their numbers.", added)
        removed = edit_text(page, "remove", "paragraph", last.id, old=opening(last.text, cut=True))
        yield example("Remove a paragraph. Lines, cells and pages go in the same way.", removed)


def _line_examples(page: Page, mine: str) -> Iterator[str]:
    lines = list(page.lines.values())
    first, last = lines[0], lines[-1]
    old: Mapping[str, str] = {"caption": first.caption, "source": first.source}
    new = {"caption": f"{first.caption} (Revised)", "source": "Your source"}
    edit = edit_text(page, "change", "line", first.id, old=old, new=new)
    yield example("Change a line's caption or Source.", edit)
    # A schedule's total is line 9999999, which no line can follow.
    numbers = (parts.number_order(line.number)[0] for line in page.lines.values())
    top = max((number for number in numbers if number < _LAST_NUMBER - 3), default=0)
    edit = edit_text(page, "renumber", "line", last.id, old=last.number, new=str(top + 1))
    yield example("Renumber a line. Every reference to it, on any page, follows.", edit)
    amount, rate = f"{mine}_amount", f"{mine}_rate"
    entered = {"number": str(top + 2), "caption": "Your Input", "source": "Company Records"}
    worked = {"number": str(top + 3), "caption": "Your Charge", "formula": f"{rate} * {amount}"}
    yield example(
        f"Add an input and a charge on it, at a rate that @{rate}=0.02 can set. The charge counts "
        "once you add it to the formula of a total.",
        table_text(f"[option.{rate}]", {"caption": "Your rate", "default": "0.01", "least": 0}),
        edit_text(page, "add", "factor", rate, caption="Your rate", value=f"${rate}"),
        edit_text(page, "add", "line", amount, **entered),
        edit_text(page, "add", "line", f"{mine}_charge", **worked),
    )


def wording_edits(rules: Ruleset, page: Page) -> Iterator[str]:
    """An edit for each paragraph. A literal string takes pasted quotes and backslashes as is."""
    for printed in printed_page(rules, page.id).instructions:
        paragraph = page.paragraphs[printed.id]
        edit = edit_text(page, "change", "paragraph", paragraph.id, old=opening(paragraph.text))
        table = " [A table follows, drawn from the factors.]" if printed.table else ""
        ours = remark(f"Our {paragraph.style}: {paragraph.text}{table}")
        yield f"{ours}\n{edit}\nnew = '''\n{PLACEHOLDER}\n'''"


def opening(text: str, *, cut: bool = False) -> str:
    """Enough of a text for `old`. With `cut`, it also matches that text with more after it."""
    words = text.split()
    is_cut = len(words) > _WORDS_QUOTED or (cut and words)
    return " ".join(words[:_WORDS_QUOTED]) + ELLIPSIS if is_cut else text
