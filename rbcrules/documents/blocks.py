"""The parts of a document. All text is plain: no renderer may read it as markup."""

from collections.abc import Iterable
from typing import Literal

from attrs import frozen

Revision = Literal["inserted", "deleted"]
ParagraphStyle = Literal[
    "heading", "subheading", "text", "bullet", "formula", "note", "alert", "branch"
]
RowStyle = Literal["plain", "heading", "total", "gap"]

# Ends a Word document, since Word can never remove the last paragraph.
CLOSING_LINE = "End of document"
# The author of a change that a proposal's source does not make, and that we assumed.
ASSUMED = "rbcrules (assumed)"
# Follows the author of a change that comes with a proposal, but is not proposed.
FOR_INFORMATION = " (for information only)"


def jointly(authors: Iterable[str]) -> str:
    """One author's name for a change that several made, each named once."""
    names = (name for author in authors for name in author.split(", "))
    return ", ".join(dict.fromkeys(filter(None, names)))


@frozen
class Span:
    """A stretch of text. `author` is the proposal that inserted or deleted it.

    `link` is the relative address of another page of a site. Only HTML draws it. One that
    `is_label` remarks on the text beside it, and is in neither the old version nor the new.
    """

    text: str
    revision: Revision | None = None
    author: str = ""
    strong: bool = False
    link: str = ""
    is_label: bool = False

    @property
    def is_assumed(self) -> bool:
        return bool(self.revision) and ASSUMED in self.author


Text = tuple[Span, ...]


def plain(text: str, *, strong: bool = False) -> Text:
    return (Span(text, strong=strong),) if text else ()


def is_revised(text: Text) -> bool:
    return any(span.revision for span in text)


def reading(text: Text, side: Literal["old", "new"]) -> str:
    """The text with every revision rejected (`old`) or accepted (`new`)."""
    dropped = "inserted" if side == "old" else "deleted"
    return "".join(span.text for span in text if span.revision != dropped)


@frozen
class Note:
    """A remark on a redline's paragraph or row: a comment in Word, and elsewhere a closing note.

    `place` says what it is on, as in "LR025 Line (6)".
    """

    text: str
    place: str = ""


@frozen
class Paragraph:
    """With `revision` set, the whole paragraph comes or goes, whatever its spans say.

    A `branch` is one step of a tree, `depth` levels below its root.
    """

    text: Text
    style: ParagraphStyle = "text"
    revision: Revision | None = None
    author: str = ""
    depth: int = 0
    notes: tuple[Note, ...] = ()


@frozen
class Column:
    """`width` is relative to the table's other columns. Empty headings mean no header row.

    With `revision` set, the whole column comes or goes.
    """

    heading: Text = ()
    width: float = 1
    align: Literal["left", "right", "center"] = "left"
    revision: Revision | None = None
    author: str = ""


@frozen
class Row:
    """A `heading` or `gap` row has one cell that spans the table; a gap marks elided rows.

    With `revision` set, the whole row comes or goes. `anchor` names the row for links. `moved` says
    where such a row was or now is, if it has only changed places.
    """

    cells: tuple[Text, ...]
    style: RowStyle = "plain"
    revision: Revision | None = None
    author: str = ""
    anchor: str = ""
    notes: tuple[Note, ...] = ()
    moved: str = ""

    @property
    def spans(self) -> bool:
        return self.style in ("heading", "gap")


@frozen
class Table:
    """With `revision` set, the header and every row come or go. A `form` has label-value rows."""

    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    style: Literal["grid", "form"] = "grid"
    revision: Revision | None = None
    author: str = ""

    @property
    def has_header(self) -> bool:
        return any(column.heading for column in self.columns)


@frozen
class Chart:
    """A bar chart, a waterfall (first and last values are totals), or lines over `labels`.

    A chart of estimates has `ranges`: for each value of each series, its low and high, or None.
    One that `is_small` shares a page with others, and has short figures. The bar at `picked` stands
    out from the rest. `points` are changes in a ratio.
    """

    kind: Literal["bars", "waterfall", "lines"]
    title: str
    labels: tuple[str, ...]
    series: tuple[tuple[str, tuple[float | None, ...]], ...]
    unit: Literal["dollars", "ratio", "rate", "count", "points"] = "dollars"
    label_axis: str = ""
    ranges: tuple[tuple[tuple[float, float] | None, ...], ...] = ()
    is_small: bool = False
    picked: int | None = None

    def range_at(self, series: int, position: int) -> tuple[float, float] | None:
        return self.ranges[series][position] if self.ranges else None


Block = Paragraph | Table | Chart


@frozen
class Section:
    """A titled part, listed in the contents. A `landscape` one is a blank.

    One that `runs_on` shares its page with a landscape section before it. With `revision` set, the
    title and every block come or go. A `header` heads its printed pages in place of the document's.
    """

    title: Text
    blocks: tuple[Block, ...]
    anchor: str
    landscape: bool = False
    new_page: bool = False
    revision: Revision | None = None
    author: str = ""
    runs_on: bool = False
    header: str = ""

    @property
    def starts_page(self) -> bool:
        return self.new_page or (self.landscape and not self.runs_on)


@frozen(repr=False)
class Document:
    """A redline, rulebook or report. `header` and `footer` go on every printed page.

    `authors` pairs the authors of revisions with the names that a reader knows them by. `stamp`
    says what a redline was made from: Word keeps it as properties, and the last in its footer.
    """

    title: str
    sections: tuple[Section, ...]
    subtitle: str = ""
    footer: str = ""
    is_redline: bool = False
    header: str = ""
    authors: tuple[tuple[str, str], ...] = ()
    stamp: tuple[tuple[str, str], ...] = ()

    def __repr__(self) -> str:
        return f"<Document {self.title}: write it with renderers.save>"
