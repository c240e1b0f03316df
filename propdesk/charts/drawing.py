"""Turns a chart's description into pyqtgraph items."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyqtgraph as pg

from propdesk.charts.captions import PEN_STYLES, Key
from propdesk.charts.style import ChartStyle
from propdesk.portfolio.fields import Kind
from propdesk.portfolio.formats import Formats
from propdesk.studies.results import BarChart, Chart, HeatMap, LineChart

_PALE, _DEEP = (232, 241, 248), (8, 72, 120)


@dataclass(frozen=True, slots=True)
class Span:
    """The range of an axis. Items are placed from 0 to 1 along it.

    A PDF keeps few digits, so 25,000,001 and 25,000,002 would otherwise fall on one point.
    """

    low: float
    high: float

    def place(self, values: Any) -> Any:
        return (np.asarray(values, dtype=float) - self.low) / (self.high - self.low)

    def value(self, position: float) -> float:
        return self.low + position * (self.high - self.low)


@dataclass(slots=True)
class Drawing:
    x: Span
    y: Span
    items: list[Any] = field(default_factory=list)
    keys: list[Key] = field(default_factory=list)


def _span(values: list[Any], padding: float, *, from_zero: bool = False) -> Span:
    known = np.concatenate([np.ravel(each) for each in (*values, [0.0] if from_zero else [])])
    known = known[np.isfinite(known)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)
    if high - low <= 1e-12 * max(abs(low), abs(high)):
        return Span(low - abs(low) * 0.05, high + (abs(high) * 0.05 or 1.0))
    room = (high - low) * padding
    return Span(low - room * (low != 0), high + room * (high != 0))


def draw(chart: Chart, style: ChartStyle, formats: Formats) -> Drawing:
    if isinstance(chart, HeatMap):
        return _cells(chart, style, formats)
    return _lines(chart, style) if isinstance(chart, LineChart) else _bars(chart, style)


def _lines(chart: LineChart, style: ChartStyle) -> Drawing:
    x, y = (
        _span([line.x for line in chart.lines], 0.03),
        _span([line.y for line in chart.lines], 0.06),
    )
    drawing = Drawing(x, y)
    for index, line in enumerate(chart.lines):
        colour, across, up = style.colour(index), x.place(line.x), y.place(line.y)
        if line.style == "points":
            known = np.isfinite(across + up)
            size = 11 if len(up) == 1 else 7
            item = pg.ScatterPlotItem(across[known], up[known], size=size, brush=colour, pen=None)
            item.setZValue(2 if len(up) == 1 else 1)
        else:
            pen = pg.mkPen(colour, width=2, style=PEN_STYLES[line.style])
            item = pg.PlotCurveItem(across, up, pen=pen, connect="finite", antialias=True)
            item.setSegmentedLineMode("off")
        drawing.items.append(item)
        drawing.keys.append(Key(line.name, colour, line.style))
    return drawing


def _bars(chart: BarChart, style: ChartStyle) -> Drawing:
    count = len(chart.categories)
    heights = np.nan_to_num(np.array([bars.heights for bars in chart.bars], dtype=float))
    bases = np.zeros_like(heights)
    for index, bars in enumerate(chart.bars):
        bases[index] += bars.starts or 0.0
    if chart.stacked:
        above, below = (
            part.cumsum(axis=0) - part for part in (heights.clip(0), heights.clip(None, 0))
        )
        bases = np.where(heights >= 0, above, below)
    along = Span(count - 0.4, -0.6) if chart.horizontal else Span(-0.6, count - 0.4)
    size = _span([bases, bases + heights], 0.06, from_zero=True)
    drawing = Drawing(size, along) if chart.horizontal else Drawing(along, size)
    width = 0.72 / (1 if chart.stacked else len(chart.bars))
    for index, bars in enumerate(chart.bars):
        left = np.arange(count) - 0.36 + (0 if chart.stacked else index * width)
        sides = np.sort([along.place(left), along.place(left + width)], axis=0)
        ends = np.sort(
            [size.place(bases[index]), size.place(bases[index] + heights[index])], axis=0
        )
        (x0, x1), (y0, y1) = (ends, sides) if chart.horizontal else (sides, ends)
        colour = style.colour(index)
        if count:
            bar = pg.BarGraphItem(x0=x0, x1=x1, y0=y0, y1=y1, brush=colour, pen=pg.mkPen(None))
            drawing.items.append(bar)
        drawing.keys.append(Key(bars.name, colour, "bars"))
    return drawing


def _cells(chart: HeatMap, style: ChartStyle, formats: Formats) -> Drawing:
    """Each cell shows its figure, so the shades need no key."""
    rows, columns = chart.values.shape
    drawing, shades = (
        Drawing(Span(-0.5, columns - 0.5), Span(-0.5, rows - 0.5)),
        _span([chart.values], 0),
    )
    in_millions = chart.kind is Kind.MONEY and max(-shades.low, shades.high) >= 1e6
    for (row, column), value in np.ndenumerate(chart.values):
        depth = float(np.nan_to_num(shades.place(value)))
        fill = pg.mkColor(
            [
                round(light + (dark - light) * depth)
                for light, dark in zip(_PALE, _DEEP, strict=True)
            ]
        )
        x, y = float(drawing.x.place(column)), float(drawing.y.place(row))
        size = {"width": 0.98 / columns, "height": 0.97 / rows}
        drawing.items.append(pg.BarGraphItem(x=[x], y=[y], **size, brush=fill, pen=pg.mkPen(None)))
        short = in_millions and np.isfinite(value)
        text = (
            formats.number(value / 1e6) + "m" if short else formats.show(float(value), chart.kind)
        )
        label = pg.TextItem(text, color="#FFFFFF" if depth > 0.55 else "#111111", anchor=(0.5, 0.5))
        label.setFont(style.font())
        label.setPos(x, y)
        drawing.items.append(label)
    return drawing
