"""The scale of a chart, and the frame that turns values into places."""

from math import ceil, floor, log10

from rbcrules.documents.blocks import Chart
from renderers.charts.labels import tick_figures
from renderers.charts.shapes import (
    FONT_SIZE,
    INK,
    LINE_HEIGHT,
    MUTED,
    Label,
    Point,
    Rectangle,
    Shape,
    Stroke,
    fold,
    stack,
    text_width,
)
from renderers.type_width import widest

WIDTH = 640
PHONE_WIDTH = 340
PLOT_HEIGHT, SMALL_PLOT_HEIGHT = 220, 105
NAMES_SHARE = 0.38  # of the width, at most, beside bars that lie flat
SMALL_NAMES_SHARE = 0.48  # so that a name takes one line
GRID = "DDE1E6"


def round_ticks(low: float, high: float, *, whole: bool) -> list[float]:
    """About five round values that take in `low` to `high`."""
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        margin = abs(high) / 10
        low, high = low - margin, high + (margin or 1)
    rough = max((high - low) / 5, 1 if whole else 0)
    power = 10.0 ** floor(log10(rough))
    step = power * next(multiple for multiple in (1, 2, 5, 10) if multiple * power >= rough * 0.999)
    return [step * n for n in range(floor(low / step), ceil(high / step) + 1)]


def ticks_for(chart: Chart, values: list[float]) -> list[float]:
    whole = chart.unit == "dollars" or (chart.unit == "count" and all(v % 1 == 0 for v in values))
    if chart.kind != "waterfall":
        values = [*values, *(end for row in chart.ranges for ends in row for end in ends or ())]
    return round_ticks(min(values), max(values), whole=whole)


def legend(chart: Chart, top: float, width: float) -> tuple[list[tuple[Point, str]], float]:
    """Where each series' key goes, and where the plot can start. One series needs no key."""
    if len(chart.series) < 2:
        return [], top
    keys, x, y = [], 0.0, top + 4
    for whole, _ in chart.series:
        first, *rest = fold(whole, width - 55) or [""]
        name = f"{first}…" if rest else first
        if x and x + 45 + text_width(name) > width:
            x, y = 0, y + LINE_HEIGHT + 3
        keys.append(((x, y), name))
        x += 48 + text_width(name)
    return keys, y + 16


class Frame:
    """A plot with categories along one side and values along the other.

    Category `n` occupies positions `n` to `n + 1`. A frame is upright until `lay_flat` is called.
    """

    def __init__(
        self, chart: Chart, ticks: list[float], top: float, width: float, *, dips: bool
    ) -> None:
        self.chart, self.ticks, self.top, self.dips = chart, ticks, top, dips
        self.tick_names = tick_figures(ticks, chart.unit)
        self.flat, self.width = False, width
        self.axis = self.left = max(widest(name, FONT_SIZE) for name in self.tick_names) + 8
        if chart.is_small:
            self.axis = self.left = 0
        self.right: float = width - 4
        self.bottom = top + (SMALL_PLOT_HEIGHT if chart.is_small else PLOT_HEIGHT)
        # The pixels of the lowest and highest ticks leave room for figures beyond the bars.
        self.low_end, self.high_end = self.bottom - (20 if dips else 0), top + 18

    @property
    def band(self) -> float:
        extent = self.bottom - self.top if self.flat else self.right - self.left
        return extent / len(self.chart.labels)

    def lay_flat(self, bars_in_band: int, figure_width: float) -> None:
        self.flat = True
        most = self.width * (SMALL_NAMES_SHARE if self.chart.is_small else NAMES_SHARE)
        self.left = min(max(map(text_width, self.chart.labels)), most) + 10
        deepest = max(len(fold(label, self.left - 10)) for label in self.chart.labels)
        band = max(
            17 * bars_in_band + (5 if self.chart.is_small else 12), LINE_HEIGHT * deepest + 6
        )
        self.top += LINE_HEIGHT if self.chart.label_axis else 0
        self.bottom = self.top + band * len(self.chart.labels)
        self.low_end = self.left + (figure_width + 8 if self.dips else 0)
        self.high_end = self.right - max(figure_width + 4, 30)

    def at(self, position: float, value: float) -> Point:
        share = (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        across = self.low_end + share * (self.high_end - self.low_end)
        along = (self.top if self.flat else self.left) + position * self.band
        return (across, along) if self.flat else (along, across)

    def bar(self, start: float, end: float, base: float, tip: float, fill: str) -> Rectangle:
        (x1, y1), (x2, y2) = self.at(start, base), self.at(end, tip)
        return Rectangle(min(x1, x2), min(y1, y2), abs(x2 - x1), abs(y2 - y1), fill)

    def whisker(self, position: float, ends: tuple[float, float] | None) -> list[Shape]:
        """The line from the low to the high of a range, with a cap at each end."""
        if not ends:
            return []
        cap = 4 / self.band
        lines = [(self.at(position - cap, end), self.at(position + cap, end)) for end in ends]
        lines.append((self.at(position, ends[0]), self.at(position, ends[1])))
        # White beneath it keeps it visible over a dark bar.
        return [Stroke(line, *pen) for pen in (("FFFFFF", 3.5), (INK, 1.5)) for line in lines]

    def figure(self, position: float, value: float, text: str, *, beyond: bool) -> Label:
        """Text just past a value, on the high side if `beyond`, else on the low."""
        x, y = self.at(position, value)
        if self.flat:
            return Label(x + 5, y, text, "start") if beyond else Label(x - 5, y, text, "end")
        return Label(x, y - 10 if beyond else y + 11, text)

    def value_axis(self) -> list[Shape]:
        if self.chart.is_small:
            # Each bar has its figure, so only the line that they stand on is drawn.
            base = max(self.ticks[0], 0)
            return [Stroke((self.at(0, base), self.at(len(self.chart.labels), base)))]
        shapes: list[Shape] = []
        spacing = abs(self.high_end - self.low_end) / (len(self.ticks) - 1)
        every = ceil((max(map(text_width, self.tick_names)) + 6) / spacing) if self.flat else 1
        for n, (tick, name) in enumerate(zip(self.ticks, self.tick_names, strict=True)):
            start, end = self.at(0, tick), self.at(len(self.chart.labels), tick)
            shapes.append(Stroke((start, end), GRID if tick else MUTED))
            if not self.flat:
                shapes.append(Label(self.axis - 6, start[1], name, "end", MUTED))
            elif n % every == 0:
                shapes.append(Label(end[0], end[1] + 12, name, "middle", MUTED))
        return shapes

    def category_axis(
        self, named: dict[int, float] | None = None, apart: float = 1
    ) -> tuple[list[Label], float]:
        """The names of all categories, or those `named` at their positions, and the depth used."""
        labels: list[Label] = []
        for n, position in (named or {n: n + 0.5 for n in range(len(self.chart.labels))}).items():
            x, y = self.at(position, self.ticks[0])
            if self.flat:
                lines = fold(self.chart.labels[n], self.left - 10)
                first = Label(self.left - 8, y - LINE_HEIGHT * (len(lines) - 1) / 2, "", "end")
            else:
                lines = fold(self.chart.labels[n], self.band * apart - 4)
                first = Label(x, self.bottom + 13, "")
            labels += stack(first, lines)
        lowest = max(
            [self.bottom + (0 if self.chart.is_small else 12), *(label.y for label in labels)]
        )
        if self.chart.label_axis and self.flat:
            labels.append(Label(0, self.top - 10, self.chart.label_axis, "start", MUTED))
        elif self.chart.label_axis:
            lowest += LINE_HEIGHT + 4
            middle = (self.left + self.right) / 2
            labels.append(Label(middle, lowest, self.chart.label_axis, "middle", MUTED))
        return labels, lowest + 10

    def break_mark(self, start: float, end: float, value: float) -> list[Shape]:
        """The zigzag cut across a bar that is not drawn from zero."""
        points = []
        for n in range(9):
            x, y = self.at(start + (end - start) * n / 8, value)
            sway = 2.5 if n % 2 else -2.5
            points.append((x + sway, y) if self.flat else (x, y + sway))
        return [Stroke(tuple(points), INK, 6), Stroke(tuple(points), "FFFFFF", 4)]
