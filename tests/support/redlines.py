"""Reads redlines and rulebooks back as plain text, and writes small proposals to redline."""

from functools import cache

from rbcrules.documents.blocks import Document, Paragraph
from rbcrules.documents.redline import redline
from rbcrules.documents.redline.page import is_marked
from rbcrules.documents.redline.undecided import pair_to_redline
from rbcrules.documents.views import show
from renderers.normalize import normalize
from tests.support.proposal_files import write

MAIN_PROPOSALS = ["2025-01-L", "2025-10-L", "2025-13-L", "2025-longevity-reinsurance"]
NEW_COLUMN = """
[[edit]]
add = "column"
id = "ceded"
number = "3"
heading = "Ceded Reserves"

[[edit]]
add = "line"
number = "6"
id = "ceded_annuity_reserves"
caption = "Annuity Reserves Ceded"
source = "Company Records"
column = "ceded"
"""


@cache
def pair(old, new=None):
    """The two rulesets of a shipped proposal or two specs, and any undecided options."""
    return pair_to_redline(old, new)


@cache
def made(old, new=None, **options):
    """Their redline, built once for all the tests that read it."""
    before, after, undecided = pair(old, new)
    return redline(before, after, undecided=undecided, **options)


def in_full(old, new, **options):
    """The redline with every marked page whole, even one that only follows from an edit."""
    marked = [page for page in {*old.pages, *new.pages} if is_marked(page, old, new)]
    return redline(old, new, pages=marked, full=True, **options)


def write_proposal(folder, edits, name="mine", page="LR025-A", head=""):
    """`edits` is the TOML of the edits. Gives the file's path."""
    path = folder / f"{name}.toml"
    write(edits, name, record=f"year = 2026\n{head}", page=page, path=path)
    return path


def resolved(sections, accept=lambda author: True):
    """Paragraphs as strings and rows as tuples, once each revision is accepted or rejected."""

    def stays(part):
        return not part.revision or (part.revision == "inserted") == accept(part.author)

    def words(text):
        return "".join(run.text for run in text if stays(run) and not run.is_label)

    found = []
    for section in sections:
        found.append(words(section.title))
        for block in section.blocks:
            if isinstance(block, Paragraph):
                found.append(words(block.text))
            elif stays(block):
                rows = [[column.heading for column in block.columns]] * block.has_header
                rows += [row.cells for row in block.rows if stays(row)]
                for cells in rows:
                    pairs = zip(block.columns, cells, strict=False)
                    found.append(tuple(words(cell) for column, cell in pairs if stays(column)))
    return [item for item in found if item]


def page_sections(redline):
    """The marked pages, without what comes before them or the notes on them."""
    sections = normalize(redline, has_comments=True).sections
    return [s for s in sections if s.anchor.endswith(("-instructions", "-blank"))]


def clean_text(rules, pages):
    """The text of these pages in the rulebook."""
    return [item for page in sorted(pages) if page in rules.pages for item in _page(rules, page)]


@cache
def _page(rules, page):
    sections = show.page_sections(rules, page, notes=False)
    return resolved(page_sections(Document("", tuple(sections))))


def notes_of(redline):
    blocks = [block for section in redline.sections for block in section.blocks]
    parts = [part for block in blocks for part in getattr(block, "rows", [block])]
    return [note for part in parts for note in part.notes]
