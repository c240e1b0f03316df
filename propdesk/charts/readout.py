"""What a chart says at a point."""

from dataclasses import dataclass

import numpy as np

from propdesk.charts.curves import drawn_paths
from propdesk.charts.spans import Drawing
from propdesk.charts.ticks import day_at
from propdesk.portfolio.fields import Kind
from propdesk.portfolio.formats import Formats
from propdesk.studies.results import BarChart, Chart, Click, HeatMap, Line, LineChart

_REACH = 0.03


def _x_text(chart: LineChart, x: float, formats: Formats) -> str:
    if chart.x.kind is Kind.DATE:
        return formats.day(day_at(x))
    return f"{chart.x.title}: {formats.show(x, chart.x.kind)}"


def _curves(chart: LineChart) -> list[Line]:
    return [line for line in chart.lines if line.style not in ("points", "rings") and len(line.x)]


def snap(chart: LineChart, x: float) -> float:
    """The nearest x that was computed, so that no reading is an interpolation."""
    known = np.concatenate([line.x for line in _curves(chart)])
    return float(known[np.nanargmin(np.abs(known - x))])


def lines_at(chart: LineChart, x: float, formats: Formats) -> list[str]:
    def shown(value: float) -> str:
        return formats.show(float(value), chart.y.kind)

    read = [
        f"{line.name or chart.y.title}: {shown(line.y[at])}"
        for line in _curves(chart)
        for at in np.flatnonzero(line.x == x)[:1]
    ]
    read += [
        f"{band.name or 'Band'}: {shown(band.low[at])} to {shown(band.high[at])}"
        for band in chart.bands
        for at in np.flatnonzero(band.x == x)[:1]
    ]
    return [_x_text(chart, x, formats), *read]


@dataclass(frozen=True, slots=True)
class Hit:
    """The point or path under the pointer."""

    label: str
    x: float
    y: float
    click: Click | None
    number: int


def hit(chart: LineChart, drawing: Drawing, x: float, y: float) -> Hit | None:
    found, nearest = None, _REACH
    for line in chart.lines:
        if not (line.labels or line.click or line.style in ("points", "rings")):
            continue
        distance = np.hypot(drawing.x.place(line.x) - x, drawing.y.place(line.y) - y)
        # A ring drawn around a point must not take that point's click.
        distance = distance + (0 if line.click else 1e-6 if line.labels else 2e-6)
        if (distance < nearest).any():
            at = int(np.nanargmin(distance))
            name, nearest = line.labels[at] if line.labels else line.name, distance[at]
            found = Hit(name, float(line.x[at]), float(line.y[at]), line.click, at)
    return found or _path_hit(chart, drawing, x, y)


def _path_hit(chart: LineChart, drawing: Drawing, x: float, y: float) -> Hit | None:
    cloud = chart.cloud
    if cloud is None or not cloud.paths.size:
        return None
    rows = drawn_paths(cloud)
    step = float(np.interp(x, drawing.x.place(cloud.x), np.arange(len(cloud.x))))
    before, after = (drawing.y.place(cloud.paths[rows, int(f(step))]) for f in (np.floor, np.ceil))
    distance = np.abs(before + (after - before) * (step % 1) - y)
    if not (distance < _REACH).any():
        return None
    row, at = int(rows[np.nanargmin(distance)]), round(step)
    name = cloud.labels[row] if cloud.labels else cloud.name
    return Hit(name, float(cloud.x[at]), float(cloud.paths[row, at]), cloud.click, row)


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
    if found := hit(chart, drawing, x, y):
        height = f"{chart.y.title or 'Value'}: {formats.show(found.y, chart.y.kind)}"
        if chart.cloud and _curves(chart):
            return [f"{found.label}, {height}", *lines_at(chart, found.x, formats)]
        return [*filter(None, [found.label]), _x_text(chart, found.x, formats), height]
    return lines_at(chart, snap(chart, drawing.x.value(x)), formats) if _curves(chart) else []
