"""Short ways to write a document's paragraphs, sections and tables of figures."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal

from rbcrules.common.display import UNKNOWN
from rbcrules.common.grid import Figure
from rbcrules.documents.blocks import (
    Block,
    Chart,
    Column,
    Paragraph,
    ParagraphStyle,
    Row,
    RowStyle,
    Section,
    Span,
    Table,
    plain,
)
from rbcrules.rules.model.notice import Notice
from rbcrules.rules.model.printed import our_number_key


def paragraph(words: str, style: ParagraphStyle = "text") -> Paragraph:
    return Paragraph(plain(words), style)


def our_number_note(texts: Iterable[str]) -> list[Paragraph]:
    """The key to the mark on a line number that is ours, if any of these texts has one."""
    return [paragraph(key, "note") for key in our_number_key(texts)]


def section(title: str, blocks: Iterable[Block], *, landscape: bool = False) -> Section:
    return Section(plain(title), tuple(blocks), title.lower().replace(" ", "-"), landscape)


def breakable(spec: str) -> str:
    """A spec that can wrap, to head a narrow column."""
    return re.sub(r"(?<=\S)(?=[+~@])", " ", spec)


def row(*cells: str, style: RowStyle = "plain") -> Row:
    return Row(tuple(map(plain, cells)), style)


def table(headings: Sequence[str], rows: Iterable[Row], words: Mapping[int, float]) -> Table:
    """`words` gives the place and width of each column of words. The others hold figures."""

    def column(at: int, heading: str) -> Column:
        align: Literal["left", "right"] = "left" if at in words else "right"
        return Column(plain(heading), words.get(at, 1), align)

    return Table(tuple(column(*pair) for pair in enumerate(headings)), tuple(rows))


def simple_table(
    headings: Sequence[str], rows: Sequence[Sequence[str]], *, text: int = 1, totals: int = 0
) -> Table:
    """The first `text` columns are words, as wide as they need. The last `totals` rows are bold."""
    longest = [max((len(cells[at]) for cells in rows[:200]), default=0) for at in range(text)]
    widths = {at: min(max(length, 6), 40) / 14 for at, length in enumerate(longest)}
    first_total = len(rows) - totals
    drawn = (row(*r, style="plain" if at < first_total else "total") for at, r in enumerate(rows))
    return table(headings, drawn, widths)


def percent(share: float | None, places: int = 1) -> str:
    return UNKNOWN if share is None else f"{share:z,.{places}%}"


def notice_paragraph(notice: Notice, about: str = "") -> Paragraph:
    """In the blank's captions."""
    whose = f" ({about})" if about else ""
    text = (Span(notice.code, strong=True), Span(f"{whose}: {notice.in_words}"))
    return Paragraph(text, "alert" if notice.code == "masked" else "bullet")


def cited(words: str, address: str | None, style: ParagraphStyle = "note") -> Paragraph:
    """A citation, followed by its address as a link if it has one."""
    link = (Span(" "), Span(address, link=address)) if address else ()
    return Paragraph((Span(words), *link), style)


def chart_of(
    kind: Literal["bars", "waterfall", "lines"],
    title: str,
    labels: Iterable[str],
    series: Sequence[tuple[str, Sequence[Figure]]],
    unit: Literal["dollars", "ratio", "rate", "points"] = "dollars",
    label_axis: str = "",
) -> Chart:
    """A chart of figures. Estimates are rounded, and drawn with their ranges."""
    values = tuple((name, tuple(each.rounded(each.value) for each in row)) for name, row in series)

    def ends(each: Figure) -> tuple[float, float] | None:
        low, high = map(each.rounded, each.range or (None, None))
        return None if low is None or high is None or not each.between else (low, high)

    is_estimate = any(each.is_estimate for _, row in series for each in row)
    ranges = tuple(tuple(map(ends, row)) for _, row in series) if is_estimate else ()
    return Chart(kind, title, tuple(labels), values, unit, label_axis, ranges)
