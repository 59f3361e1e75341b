"""Lays out a line chart, with each figure clear of every line."""

from collections.abc import Sequence
from itertools import groupby, pairwise

from rbcrules.documents.blocks import Chart
from renderers.charts.axes import Frame, legend, ticks_for
from renderers.charts.labels import shown_figure
from renderers.charts.shapes import Box, Dash, Label, Point, Rectangle, Shape, Stroke, text_width

LINE_COLOURS = ("1F3A5F", "A8560F", "2B7564", "6B4C9A", "56616F")
DASHES: tuple[Dash, ...] = ("solid", "dash", "dot", "dash-dot")
CLEARANCE = 4


def _positions(chart: Chart) -> list[float]:
    """Evenly spaced, unless the labels are numbers in order: uneven steps would bend a line."""
    even = [n + 0.5 for n in range(len(chart.labels))]
    plain = str.maketrans("−", "-", "$,%")
    try:
        numbers = [float(label.translate(plain)) for label in chart.labels]
        spread = [(x - numbers[0]) / (numbers[-1] - numbers[0]) for x in numbers]
    except (ValueError, ZeroDivisionError):
        return even
    in_order = all(a < b for a, b in pairwise(spread))
    return [0.5 + share * (len(even) - 1) for share in spread] if in_order else even


def _spaced(positions: list[float], apart: float) -> list[int]:
    """Those positions, always with the first and last, that leave room for a label each."""
    chosen = [0]
    for n, position in enumerate(positions):
        if min(position - positions[chosen[-1]], positions[-1] - position) >= apart:
            chosen.append(n)
    return sorted({*chosen, len(positions) - 1})


def plot_lines(chart: Chart, top: float, width: float) -> tuple[list[Shape], float]:
    known = [v for _, values in chart.series for v in values if v is not None]
    keys, top = legend(chart, top, width)
    frame = Frame(chart, ticks_for(chart, known), top, width, dips=True)
    widest = max(text_width(shown_figure(chart, 0, value)) for value in known)
    inset = max(0, (widest - frame.band) / 2) + 4
    frame.left, frame.right = frame.left + inset, frame.right - inset
    positions = _positions(chart)
    shapes = frame.value_axis()
    shapes.append(Stroke(((frame.left, frame.bottom), (frame.right, frame.bottom))))
    figures: list[Label] = []
    lines: list[list[Point]] = []
    whiskers: list[list[Point]] = []
    for s, (_, values) in enumerate(chart.series):
        colour = LINE_COLOURS[s % len(LINE_COLOURS)]
        pen = Stroke((), colour, 2, DASHES[s % len(DASHES)])
        dot = Rectangle(0, 0, 6, 6, "FFFFFF" if s % 2 else colour, colour, round=s % 4 < 2)
        points = {n: frame.at(positions[n], v) for n, v in enumerate(values) if v is not None}
        for drawn, stretch in groupby(range(len(values)), points.__contains__):
            if drawn:
                lines.append([points[n] for n in stretch])
                shapes += [pen._replace(points=tuple(lines[-1]))] * (len(lines[-1]) > 1)
        for n in points:
            shapes += frame.whisker(positions[n], chart.range_at(s, n))
            if ends := chart.range_at(s, n):
                whiskers.append([frame.at(positions[n], end) for end in ends])
        marked = list(points.values()) if len(points) <= 40 else []
        if keys:
            (x, y), name = keys[s]
            shapes += [pen._replace(points=((x, y), (x + 28, y))), Label(x + 33, y, name, "start")]
            marked.append((x + 14, y))
        shapes += [dot._replace(x=x - 3, y=y - 3) for x, y in marked]
        for n in _spaced(positions, (widest + 6) / frame.band):
            if n in points:
                figures.append(Label(*points[n], shown_figure(chart, n, values[n]), colour=colour))
    apart = (min(max(map(text_width, chart.labels)), 130) + 8) / frame.band
    named = {n: positions[n] for n in _spaced(positions, apart)}
    for position in named.values():
        x, _ = frame.at(position, frame.ticks[0])
        shapes.append(Stroke(((x, frame.bottom), (x, frame.bottom + 4))))
    names, height = frame.category_axis(named, apart)
    return [*shapes, *_clear_of([*lines, *whiskers], figures, frame), *names], height


def _clear_of(
    lines: Sequence[Sequence[Point]], wanted: Sequence[Label], frame: Frame
) -> list[Label]:
    """Each label at the first free place around its point. One with no room is left out."""
    # A lone point counts as a segment of no length.
    segments = [pair for line in lines for pair in pairwise([line[0], *line])]
    placed: list[Label] = []
    for label in wanted:
        half = text_width(label.text) / 2
        places = (
            label._replace(x=label.x + across, y=label.y + down)
            for across in (0, -half + 2, half - 2, -half - 8, half + 8)
            for down in (-14, 14)
        )
        for place in places:
            left, top, right, bottom = place.box
            box = left - CLEARANCE, top - CLEARANCE, right + CLEARANCE, bottom + CLEARANCE
            if (
                frame.axis <= left
                and right <= frame.width
                and not any(_crosses(box, *segment) for segment in segments)
                and not any(_overlap(box, other.box) for other in placed)
            ):
                placed.append(place)
                break
    return placed


def _overlap(one: Box, other: Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]


def _crosses(box: Box, start: Point, end: Point) -> bool:
    """Whether a segment that runs left to right enters the box."""
    left, right = max(box[0], start[0]), min(box[2], end[0])
    if left > right:
        return False
    if start[0] == end[0]:
        return min(start[1], end[1]) <= box[3] and max(start[1], end[1]) >= box[1]
    slope = (end[1] - start[1]) / (end[0] - start[0])
    heights = [start[1] + slope * (x - start[0]) for x in (left, right)]
    return min(heights) <= box[3] and max(heights) >= box[1]
