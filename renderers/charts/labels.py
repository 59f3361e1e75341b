"""How the numbers on a chart are written."""

from rbcrules.common.display import points, ratio
from rbcrules.documents.blocks import Chart, Column, Row, Table, plain

_MAGNITUDES = ((1e12, "tn"), (1e9, "bn"), (1e6, "m"), (1e3, "k"))


def is_step(chart: Chart, position: int) -> bool:
    return chart.kind == "waterfall" and 0 < position < len(chart.labels) - 1


def chart_figure(chart: Chart, position: int, value: float | None) -> str:
    """A value in full, with its sign if it is a step of a waterfall."""
    if value is None:
        return "n/a"
    if chart.unit == "points" or (chart.unit == "ratio" and is_step(chart, position)):
        return points(value)
    if chart.unit == "ratio" and chart.is_small:
        return ratio(value)
    digits = {
        "dollars": f"${abs(value):,.0f}",
        "ratio": f"{abs(value):,.1%}",
        "rate": f"{abs(value):,.3%}",
        "count": _trimmed(abs(value), 6),
    }[chart.unit]
    if (chart.ranges or chart.is_small) and chart.unit != "count":
        size, suffix = next((m for m in _MAGNITUDES[:3] if abs(value) >= m[0]), (1.0, ""))
        digits = {
            "dollars": f"${_trimmed(abs(value) / size, 2)}{suffix}",
            "ratio": f"{abs(value):,.{0 if abs(value) >= 1 else 1}%}",
            "rate": f"{abs(value):,.2%}",
        }[chart.unit]
    if not digits.strip("$0.%"):
        return digits
    return ("-" if value < 0 else "+" if is_step(chart, position) else "") + digits


def shown_figure(chart: Chart, position: int, value: float | None) -> str:
    """As a picture has it, with a true minus sign."""
    return chart_figure(chart, position, value).replace("-", "−")


def with_range(chart: Chart, series: int, position: int) -> str:
    """A series' value at a position, with its range in brackets if it has one."""
    words = chart_figure(chart, position, chart.series[series][1][position])
    ends = [chart_figure(chart, position, end) for end in chart.range_at(series, position) or ()]
    ends = [end.removesuffix(" pts") for end in ends]
    return f"{words} ({' to '.join(ends)})" if ends else words


def chart_table(chart: Chart) -> Table:
    """The chart's figures, for a format that has no pictures."""
    columns = [Column(plain(name), align="right") for name, _ in chart.series]
    rows = (
        [label, *(with_range(chart, series, at) for series in range(len(chart.series)))]
        for at, label in enumerate(chart.labels)
    )
    return Table(
        (Column(plain(chart.label_axis)), *columns),
        tuple(Row(tuple(map(plain, row))) for row in rows),
    )


def tick_figures(ticks: list[float], unit: str) -> list[str]:
    """Round values for an axis, all in one magnitude and none rounded further."""
    prefix, size, suffix = "", 1.0, ""
    if unit in ("ratio", "rate"):
        size, suffix = 0.01, "%"
    elif unit == "points":
        size = 0.01
    elif unit == "dollars":
        prefix = "$"
        largest, step = max(map(abs, ticks)), ticks[1] - ticks[0]
        fitting = (m for m in _MAGNITUDES if largest >= m[0] and step >= m[0] / 1000)
        size, suffix = next(fitting, (1.0, ""))
    return [
        f"{'−' if tick < 0 else ''}{prefix}{_trimmed(abs(tick) / size, 8)}"
        + (suffix if tick or suffix == "%" else "")
        for tick in ticks
    ]


def _trimmed(value: float, places: int) -> str:
    return f"{value:,.{places}f}".rstrip("0").rstrip(".")
