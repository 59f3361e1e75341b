"""Draws pages of numbered lines as a PDF, in the several ways that statement software does."""

import math
import re
import textwrap
import zlib
from dataclasses import dataclass, field
from functools import cache

WIDTH, HEIGHT = 1100, 850
# The widths of a digit, a comma or point, and a bracket, in ems.
METRICS = {
    "Helvetica": (0.556, 0.278, 0.333),
    "Times-Roman": (0.5, 0.25, 0.333),
    "Courier": (0.6, 0.6, 0.6),
}


@dataclass
class Row:
    """A heading has no number. A cell is an amount, text, or None for one that is empty."""

    number: str
    caption: str
    cells: list = field(default_factory=list)


@dataclass
class Stamp:
    """Text that is put over a finished page, or `under` it. `y` runs upwards."""

    text: str
    x: float
    y: float
    size: float = 10
    font: str = "Helvetica"
    angle: float = 0
    grey: float = 0
    under: bool = False

    def drawn(self):
        cos, sin = math.cos(math.radians(self.angle)), math.sin(math.radians(self.angle))
        place = f"{cos:.4f} {sin:.4f} {-sin:.4f} {cos:.4f} {self.x:.1f} {self.y:.1f} Tm"
        lines = " ".join(f"({line}) '" for line in self.text.splitlines())
        font = f"/{self.font} {self.size} Tf {self.size * 1.2:.1f} TL"
        return f" q {self.grey} g BT {font} {place} {lines} ET Q ".encode()


@dataclass
class Sheet:
    """With no `columns`, the rows are questions, each with its answer at the right."""

    number: str
    titles: list
    columns: list
    rows: list
    stamp: str = ""
    heading: str = ""
    is_numbered: bool = True
    stamps: tuple = ()


@dataclass(frozen=True)
class Style:
    """`nil` is printed for zero. With `ligatures`, ffi and fi come out as one odd character. With
    `amounts_first`, they are on the first row of a wrapped caption, not the last."""

    font: str = "Helvetica"
    size: float = 7
    margin: float = 45
    wrap: int = 75
    nil: str = ""
    brackets: bool = True
    full_stops: bool = True
    ligatures: bool = False
    amounts_first: bool = False
    by_letter: bool = False
    leaders: bool = True
    sideways_number: bool = True
    turned: bool = False
    by_column: bool = False


@cache
def _ems(text, font):
    digit, point, bracket = METRICS[font]
    widths = {",": point, ".": point, " ": point, "(": bracket, ")": bracket}
    return sum(widths.get(char, digit) for char in text)


class _Canvas:
    def __init__(self, style):
        self.style, self.marks = style, []

    def width(self, text):
        return self.style.size * _ems(text, self.style.font)

    def put(self, text, x, y, size=None, matrix="1 0 0 1"):
        if self.style.by_letter and len(text) > 1 and not size:
            for at, letter in enumerate(text):
                self.put(letter.strip(), x + self.width(text[:at]), y)
            return
        text = re.sub("f?fi", "¨", text) if self.style.ligatures else text
        escaped = text.replace("\\", "\\\\").replace("(", r"\(").replace(")", r"\)")
        size = size or self.style.size
        self.marks.append(
            (x, f"BT /F {size} Tf {matrix} {x:.1f} {HEIGHT - y:.1f} Tm ({escaped}) Tj ET")
        )

    def centre(self, text, x, y):
        self.put(text, x - self.width(text) / 2, y)

    def stream(self):
        marks = sorted(self.marks, key=lambda mark: mark[0]) if self.style.by_column else self.marks
        turn = [f"0 1 -1 0 {HEIGHT} 0 cm"] * self.style.turned
        return "\n".join([*turn, *(mark for _, mark in marks)]).encode("cp1252")


def printed(cell, style):
    if isinstance(cell, str):
        return cell
    if not cell:
        return style.nil
    return f"{cell:,}" if cell > 0 or not style.brackets else f"({-cell:,})"


def _draw(sheet, style):
    canvas, step = _Canvas(style), style.size * 1.3
    y = style.margin
    for title in (sheet.heading, *sheet.titles):
        canvas.put(title, WIDTH / 2 - canvas.width(title) * 0.75, y, style.size * 1.3)
        y += step * 1.6
    count = len(sheet.columns) or 1
    # The captions of the widest tables run under their first columns.
    width = min(90, (WIDTH - 2 * style.margin - (370 if count <= 12 else 150)) / count)
    lefts = [WIDTH - style.margin - width * (count - at) for at in range(count)]
    for number, (left, heading) in enumerate(zip(lefts, sheet.columns, strict=False), 1):
        for depth, text in enumerate([str(number) * sheet.is_numbered, *heading.split("\n")]):
            canvas.centre(text, left + width / 2, y + depth * step)
    y += 5 * step * bool(sheet.columns)
    for row in sheet.rows:
        number, top = row.number + "." * (style.full_stops and row.number.isdigit()), y
        canvas.put(number, style.margin + 48 - canvas.width(number), y)
        for depth, text in enumerate(textwrap.wrap(row.caption, style.wrap) or [""]):
            y += step * bool(depth)
            canvas.put(text, style.margin + 56 + 6 * bool(depth), y)
        for left, cell in zip(lefts, row.cells, strict=False):
            text = printed(cell, style)
            dots = int((width - 6 - canvas.width(text)) / canvas.width(".")) * style.leaders
            text = "." * dots * (dots > 1 and text != "XXX") + text
            # Amounts sit a little off the baseline of their captions.
            canvas.put(
                text,
                left + width - 3 - canvas.width(text),
                (top if style.amounts_first else y) - 0.8,
            )
        y += step
    if sheet.stamp:
        canvas.put(sheet.stamp, WIDTH / 3, min(y, 300), 72)
    if style.sideways_number:
        canvas.put(sheet.number, style.margin / 3, 200, 10, "0 -1 1 0")
    else:
        canvas.centre(sheet.number, WIDTH / 2, HEIGHT - 15)
    under, over = ([s.drawn() for s in sheet.stamps if s.under == side] for side in (True, False))
    return b"".join([*under, canvas.stream(), *over])


def pdf_bytes(sheets, style=Style()):
    """A sheet of None is a page with no text."""
    box = f"{HEIGHT} {WIDTH}] /Rotate 90" if style.turned else f"{WIDTH} {HEIGHT}]"
    kids = " ".join(f"{4 + 2 * at} 0 R" for at in range(len(sheets)))
    encoding = "/Encoding /WinAnsiEncoding"
    objects = [
        b"<< /Type /Catalog /Pages 2 0 R >>",
        f"<< /Type /Pages /Kids [{kids}] /Count {len(sheets)} >>".encode(),
        f"<< /Type /Font /Subtype /Type1 /BaseFont /{style.font} {encoding} >>".encode(),
    ]
    streams = {}
    for sheet in sheets:
        if id(sheet) not in streams:
            streams[id(sheet)] = zlib.compress(_draw(sheet, style) if sheet else b"0 0 99 99 re f")
        stream = streams[id(sheet)]
        page = f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 {box} /Contents {len(objects) + 2} 0 R"
        names = sorted({stamp.font for stamp in sheet.stamps}) if sheet else ()
        fonts = "".join(f" /{n} << /Type /Font /Subtype /Type1 /BaseFont /{n} >>" for n in names)
        objects += [
            f"{page} /Resources << /Font << /F 3 0 R{fonts} >> >> >>".encode(),
            b"<< /Length %d /Filter /FlateDecode >>\nstream\n%b\nendstream" % (len(stream), stream),
        ]
    data, offsets = bytearray(b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n"), []
    for number, body in enumerate(objects, 1):
        offsets.append(b"%010d 00000 n \n" % len(data))
        data += b"%d 0 obj\n%b\nendobj\n" % (number, body)
    size, start = len(objects) + 1, len(data)
    data += b"xref\n0 %d\n0000000000 65535 f \n%b" % (size, b"".join(offsets))
    data += b"trailer\n<< /Size %d /Root 1 0 R >>\nstartxref\n%d\n%%%%EOF\n" % (size, start)
    return bytes(data)
