"""Invented Word documents of any length, with changes on every page."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import rbcrules
import renderers
from rbcrules.rules.model.printed import printed_page
from tests.support.word_files import Editor, table, write_word

PARAGRAPHS_TO_A_PAGE, ROWS_TO_A_PAGE = 5, 15


def _prose(count: int) -> str:
    """About 70 words, in ten runs."""
    return (
        f"Paragraph {count} says that Line (2) has [_each_] amount at a factor of 0.0{count}. It "
        "is reported [_net_] of reinsurance, on the basis that the [_company_] used last year, and "
        "with the approval of the commissioner where the law of its state calls for that. Amounts "
        "that are not [_admitted_] are left out, as are those held in a separate account with no "
        "guarantee."
    )


def write_exposure(folder: Path, pages: int) -> str:
    """Each page has a heading, five paragraphs and 15 rows of a blank."""
    rules = rbcrules.select(2025)
    blanks = [printed_page(rules, id_) for id_ in rules.pages]
    blocks = []
    for at in range(pages):
        page = blanks[at % len(blanks)]
        lines = (page.lines * ROWS_TO_A_PAGE)[:ROWS_TO_A_PAGE]
        rows = ((f"({n.number})", n.caption, n.source, "$0", *n.factors.values()) for n in lines)
        texts = [_prose(at * PARAGRAPHS_TO_A_PAGE + n) for n in range(PARAGRAPHS_TO_A_PAGE)]
        texts[0] = texts[0].replace("last year", "[-last year-][+before+]")
        blocks += [page.id, *texts, table(*rows)]
    return write_word(folder / f"exposure-{pages}.docx", *blocks)


def write_edited(folder: Path, pages: int) -> tuple[str, str]:
    """A proposal, and its redline with one paragraph edited on each page.

    The redline has every page of the rules in full, about 100, and added text for the rest.
    """
    texts = [_prose(n).replace("[_", "").replace("_]", "") for n in range((pages - 100) * 9)]
    edits = (
        f'[[edit]]\nadd = "paragraph"\nid = "text_{n}"\ntext = "{text}"'
        for n, text in enumerate(texts)
    )
    record = 'format = 1\nid = "long"\ntitle = "Long"\nbase = "2025"\npage = "LR025-A"'
    (proposal := folder / "long.toml").write_text("\n".join([record, *edits]), encoding="utf-8")
    redline = rbcrules.redline(proposal, pages=list(rbcrules.select(2025).pages), full=True)
    editor = Editor(renderers.render(redline, "docx"))
    for text in texts[::9]:
        editor.retype(text, text.replace("last year", "before"))
    return str(proposal), editor.save(str(folder / "edited.docx"))
