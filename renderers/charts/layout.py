"""Lays a chart out as shapes, once, for SVG and Word to draw alike.

Series differ in lightness, dash or name as well as colour, so they survive a grey printer.
"""

from itertools import accumulate, product
from math import ceil

from rbcrules.documents.blocks import Chart
from renderers.charts.axes import WIDTH, Frame, legend, ticks_for
from renderers.charts.labels import is_step, shown_figure, tick_figures, with_range
from renderers.charts.lines import plot_lines
from renderers.charts.shapes import (
    BOLD,
    MUTED,
    Drawing,
    Label,
    Rectangle,
    Shape,
    Stroke,
    fold,
    stack,
    text_width,
)

FILLS = ("1F3A5F", "8FB0D4", "FFFFFF", "B8651B", "E8CFA6", "6B7683")
TOTAL, RISE, FALL = "1F3A5F", "D08A3E", "FFFFFF"
MOST_SERIES_BY_SHADE = 3  # more than this and each bar is named as well


def lay_out(chart: Chart, width: float = WIDTH) -> Drawing:
    title = stack(Label(0, 10, "", "start", size=14, bold=True), fold(chart.title, width / 1.2))
    top = title[-1].y + 18 if title else 4
    if any(value is not None for _, values in chart.series for value in values):
        plot = {"bars": _bars, "waterfall": _waterfall, "lines": plot_lines}[chart.kind]
        shapes, height = plot(chart, top, width)
    else:
        shapes, height = [Label(0, top + 6, "No figures to show.", "start", MUTED)], top + 20
    description = " ".join(
        (f"{name}: " if name else "")
        + "; ".join(f"{label} {_figure(chart, s, n)}" for n, label in enumerate(chart.labels))
        + "."
        for s, (name, _) in enumerate(chart.series)
    )
    shapes = [_within(shape, width) if isinstance(shape, Label) else shape for shape in shapes]
    return Drawing(width, ceil(height), (*title, *shapes), chart.title, description)


def _figure(chart: Chart, series: int, position: int) -> str:
    return with_range(chart, series, position).replace("-", "−")


def _within(label: Label, width: float) -> Label:
    """Moved sideways, if it has to be, so that none of it is outside the picture."""
    left, _, right, _ = label.box
    return label._replace(x=label.x + max(0, -left) - max(0, right - width))


def _fits_upright(frame: Frame, figure_width: float, bar_share: float) -> bool:
    room = frame.band - 4
    names_fit = all(
        len(fold(label, room)) <= 2 and all(text_width(word) <= room for word in label.split())
        for label in frame.chart.labels
    )
    return names_fit and figure_width <= frame.band * bar_share


def _bars(chart: Chart, top: float, width: float) -> tuple[list[Shape], float]:
    count = len(chart.series)
    known = [v for _, values in chart.series for v in values if v is not None]
    keys, top = legend(chart, top, width)
    lowest = min([*known, *(ends[0] for row in chart.ranges for ends in row if ends)])
    frame = Frame(chart, ticks_for(chart, [0, *known]), top, width, dips=lowest < 0)
    widest = max(text_width(shown_figure(chart, 1, value)) for value in known)
    if chart.ranges:
        every = product(range(count), range(len(chart.labels)))
        widest = max(text_width(_figure(chart, *place)) for place in every)
    named = count > MOST_SERIES_BY_SHADE
    if named or chart.ranges or not _fits_upright(frame, widest, 0.8 / count):
        # Every figure goes on the high side, so none needs room below the axis.
        frame.dips = False
        frame.lay_flat(count, widest + (text_width("99:  ") if named else 0))
    thickness = min(0.8 / count, (17 if frame.flat else 90) / frame.band)
    shapes = frame.value_axis()
    for s, (_, values) in enumerate(chart.series):
        fill = FILLS[s % len(FILLS)]
        number = f"{chr(ord('A') + s)}: " if named else ""
        if keys:
            (x, y), name = keys[s]
            shapes += [Rectangle(x, y - 5, 12, 10, fill), Label(x + 17, y, number + name, "start")]
        for n, value in enumerate(values):
            start = n + 0.5 + thickness * (s - count / 2)
            if chart.picked is not None:
                fill = RISE if n == chart.picked else FILLS[1]
            if value:
                shapes.append(frame.bar(start, start + thickness, 0, value, fill))
            # An unknown value has no bar, and its label sits on the axis.
            tip = 0 if value is None or (frame.flat and value < 0) else value
            if ends := chart.range_at(s, n):
                shapes += frame.whisker(start + thickness / 2, ends)
                tip = max(tip, ends[1])
            text = number + _figure(chart, s, n)
            shapes.append(frame.figure(start + thickness / 2, tip, text, beyond=tip >= 0))
    names, height = frame.category_axis()
    return [*shapes, *names], height


def _waterfall(chart: Chart, top: float, width: float) -> tuple[list[Shape], float]:
    values = chart.series[0][1]
    amounts = [value for value in values if value is not None]
    if len(amounts) < len(values):
        # Past an unknown step there is no level to draw from.
        return _bars(chart, top, width)
    levels = [*accumulate(amounts[:-1]), amounts[-1]]
    low, high = min(levels), max(levels)
    # Steps that would be slivers beside the totals get an axis that starts higher, and says so.
    cut = 0 < high - low < low / 2
    ticks = ticks_for(chart, [low - (high - low) / 2 if cut else 0, *levels])
    cut = ticks[0] > 0
    frame = Frame(chart, ticks, top, width, dips=low < 0)
    figures = [shown_figure(chart, n, value) for n, value in enumerate(values)]
    widest = max(map(text_width, figures)) * BOLD
    if not _fits_upright(frame, widest, 1) or chart.is_small:
        frame.lay_flat(1, widest)
    half = min(0.32, (10 if frame.flat else 45) / frame.band)
    shapes = frame.value_axis()
    for n, level in enumerate(levels):
        middle, step = n + 0.5, is_step(chart, n)
        base = levels[n - 1] if step else max(ticks[0], 0)
        fill = TOTAL if not step else RISE if level > base else FALL
        if n + 1 < len(levels):
            ends = frame.at(middle + half, level), frame.at(middle + 1 - half, level)
            shapes.append(Stroke(ends, dash="dot"))
        shapes.append(frame.bar(middle - half, middle + half, base, level, fill))
        if cut and not step:
            at = (ticks[0] + min(low, ticks[1])) / 2
            shapes += frame.break_mark(middle - half * 1.15, middle + half * 1.15, at)
        beyond = step or level >= 0
        tip = max(base, level) if beyond else level
        shapes.append(frame.figure(middle, tip, figures[n], beyond=beyond)._replace(bold=not step))
    names, height = frame.category_axis()
    if cut:
        start = tick_figures(ticks, chart.unit)[0]
        note = f"The axis starts at {start}, not at zero, so the totals are drawn cut short."
        names += stack(Label(0, height + 10, "", "start", MUTED, 11), fold(note, width))
        height = names[-1].y + 10
    return [*shapes, *names], height
