"""Reads a user's copy of the instructions, in Word, text or PDF, as official wording."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from rbcrules.common.display import counted, listed
from rbcrules.documents.official.linking import linked
from rbcrules.documents.official.plain_text import Item, items_in, pdf_text, plain_text, tabbed
from rbcrules.documents.official.record import Official, Passage, Text
from rbcrules.errors import Advice, DocumentError, Fault
from rbcrules.inputs.word import record as word
from rbcrules.inputs.word.package import is_office_file, read_bytes
from rbcrules.inputs.word.reading import parse_word
from rbcrules.rules.authoring import recognising as known
from rbcrules.rules.model.ruleset import Ruleset

_LONGEST_HEADING = 150


def import_official(path: Path, rules: Ruleset, page: str = "") -> Official:
    """The instructions in a file, linked to `rules`. Text under no heading belongs to `page`.

    A document with tracked changes or struck text is taken as it stood before them.
    """
    data, left_out = read_bytes(path), list[str]()
    if is_office_file(data) or path.suffix.casefold() in (".docx", ".doc"):
        blocks = parse_word(data, str(path)).rejected()
        items = list(_word_items(blocks))
        unread = Counter(r.kind for p in word.paragraphs_of(blocks) for r in p.remarks)
        left_out += [counted(n, kind) for kind, n in unread.items() if kind != "hidden text"]
    else:
        is_pdf = data.lstrip().startswith(b"%PDF") or path.suffix.casefold() == ".pdf"
        read = pdf_text if is_pdf else plain_text
        items = items_in(read(data, str(path)), rules)
    pages: dict[str, list[Passage]] = defaultdict(list)
    strangers = []
    for id_, stretch in _stretches(items, rules, rules.page(page).id if page else ""):
        if id_ not in rules.pages:
            strangers.append(id_)
        elif _is_blank(stretch, rules, id_):
            left_out.append(f"the blank of {id_}")
        else:
            pages[id_] += (linked(passage, rules, id_) for passage in _passages(stretch))
    if not pages:
        cause = f"it has no instructions under the heading of a page in the {rules.spec} rules"
        remedy = Advice("Say which page it is with --page", "name-page")
        remedy += ", or head each page's text with its id, as LR025."
        raise DocumentError(Fault(str(path), cause, remedy))
    left_out += ["the text before the first page's heading"] * ("" in strangers)
    if others := list(dict.fromkeys(filter(None, strangers))):
        left_out.append(f"{listed(others, 8)}, which these rules do not have")
    held = {id_: tuple(passages) for id_, passages in pages.items()}
    return Official(rules, held, path.name, tuple(left_out))


def _word_items(blocks: Sequence[word.Block]) -> Iterator[Item]:
    for block in blocks:
        if isinstance(block, word.Table):
            for row in block.rows:
                yield Item("table", tuple(word.text_of(cell.blocks) for cell in row.cells))
            yield Item("text", ())
        elif known.is_tabbed_row(block.text):
            yield tabbed(block.text)
        elif text := word.text_of([block]):
            is_bold = all(run.is_bold for run in block.runs if run.text.strip())
            if block.label == "•" or "bullet" in block.style:
                yield Item("bullet", (text,))
            elif (is_bold or "heading" in block.style) and len(text) <= _LONGEST_HEADING:
                yield Item("heading", (f"{block.label} {text}".strip(),))
            else:
                yield Item("text", (f"{block.label} {text}".strip(),))


def _stretches(
    items: Sequence[Item], rules: Ruleset, page: str
) -> Iterator[tuple[str, list[Item]]]:
    """The items under each heading that has any, after its page."""
    held: list[Item] = []
    for item in items:
        texts = [*filter(None, item.cells)]
        headed = ""
        if item.style != "bullet" and len(texts) <= 2 and not known.line_number_in(texts):
            # A heading that merely mentions a page is a part of the wording.
            headed = known.page_headed(" ".join(texts), rules)
        if not headed and not held and page == known.page_titled(" ".join(texts), rules) != "":
            continue
        if not headed:
            held += [item] if held or texts else []
            continue
        if held and held[-1].style != "table" and "".join(held[-1].cells).isupper():
            held.pop()  # The page's title, above its id.
        if held:
            yield page, held
        page, held = headed, []
    if held:
        yield page, held


def _is_blank(stretch: Sequence[Item], rules: Ruleset, page: str) -> bool:
    """Whether it opens with the page's numbered lines, where instructions open with words."""
    opening = next(groupby(stretch, lambda item: item.style == "table"))
    rows = [item.cells for item in opening[1]] if opening[0] else []
    is_all_notes = not any(item.style in ("heading", "bullet") for item in stretch)
    return is_all_notes and sum(bool(known.line_number_in(cells)) for cells in rows) > 1


def _passages(stretch: Sequence[Item]) -> Iterator[Passage]:
    for is_table, group in groupby(stretch, lambda item: item.style == "table"):
        items = [item for item in group if any(item.cells)]
        if not is_table:
            yield from (Passage(item.style, ((Text(item.cells[0]),),)) for item in items)
        elif items:
            width = max(len(item.cells) for item in items)
            rows = [(*item.cells, *[""] * (width - len(item.cells))) for item in items]
            used = [at for at in range(width) if any(row[at] for row in rows)]
            yield Passage("table", tuple(tuple(Text(row[at]) for at in used) for row in rows))
