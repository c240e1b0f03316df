"""What a chart says at a point."""

import numpy as np

from propdesk.charts.drawing import Drawing
from propdesk.charts.ticks import day_at
from propdesk.portfolio.fields import Kind
from propdesk.portfolio.formats import Formats
from propdesk.studies.results import BarChart, Chart, HeatMap, LineChart

_REACH = 0.03


def _x_text(chart: LineChart, x: float, formats: Formats) -> str:
    if chart.x.kind is Kind.DATE:
        return formats.day(day_at(x))
    return f"{chart.x.title}: {formats.show(x, chart.x.kind)}"


def snap(chart: LineChart, x: float) -> float:
    """The nearest x that was computed, so that no reading is an interpolation."""
    known = chart.lines[0].x
    return float(known[np.abs(known - x).argmin()])


def lines_at(chart: LineChart, x: float, formats: Formats) -> list[str]:
    read = [
        f"{line.name}: {formats.show(float(line.y[at]), chart.y.kind)}"
        for line in chart.lines
        if line.style != "points"
        for at in np.flatnonzero(line.x == x)[:1]
    ]
    return [_x_text(chart, x, formats), *read]


def describe(chart: Chart, drawing: Drawing, x: float, y: float, formats: Formats) -> list[str]:
    """`x` and `y` run from 0 to 1 across the plot."""
    if isinstance(chart, HeatMap):
        row = min(int(y * len(chart.up)), len(chart.up) - 1)
        column = min(int(x * len(chart.across)), len(chart.across) - 1)
        places = ((chart.x, chart.across[column]), (chart.y, chart.up[row]))
        value = formats.show(float(chart.values[row, column]), chart.kind)
        return [*(f"{axis.title}: {formats.entry(at, axis.kind)}" for axis, at in places), value]
    if isinstance(chart, BarChart):
        at = round(drawing.y.value(y) if chart.horizontal else drawing.x.value(x))
        if not 0 <= at < len(chart.categories):
            return []
        shown = (f"{b.name}: {formats.show(b.heights[at], chart.axis.kind)}" for b in chart.bars)
        return [chart.categories[at], *shown]
    for line in chart.lines:
        distance = np.hypot(drawing.x.place(line.x) - x, drawing.y.place(line.y) - y)
        if line.labels and (distance < _REACH).any():
            at = int(np.nanargmin(distance))
            height = f"{chart.y.title}: {formats.show(float(line.y[at]), chart.y.kind)}"
            return [line.labels[at], _x_text(chart, float(line.x[at]), formats), height]
    return lines_at(chart, snap(chart, drawing.x.value(x)), formats)
