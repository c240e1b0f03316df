"""Turns a chart's description into pyqtgraph items."""

import numpy as np
import pyqtgraph as pg

from propdesk.charts.captions import Key
from propdesk.charts.curves import draw_lines
from propdesk.charts.marks import Hatched, boxes, hatch_colour
from propdesk.charts.spans import Drawing, Span, span_of
from propdesk.charts.style import ChartStyle
from propdesk.portfolio.fields import Kind
from propdesk.portfolio.formats import Formats
from propdesk.studies.results import BarChart, Chart, HeatMap, LineChart

_PALE, _DEEP = (232, 241, 248), (8, 72, 120)


def draw(chart: Chart, style: ChartStyle, formats: Formats) -> Drawing:
    if isinstance(chart, HeatMap):
        return _cells(chart, style, formats)
    if isinstance(chart, LineChart):
        return draw_lines(chart, style, formats)
    return _bars(chart, style)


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
    size = span_of([bases, bases + heights, [0.0]], 0.06)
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
        mark = index if style.marked else 0
        if mark:
            drawing.hatched.append(Hatched(boxes(x0, x1, y0, y1), mark, hatch_colour(colour)))
        drawing.keys.append(Key(bars.name, colour, "bars", mark))
    return drawing


def _cells(chart: HeatMap, style: ChartStyle, formats: Formats) -> Drawing:
    """Each cell shows its figure, so the shades need no key."""
    rows, columns = chart.values.shape
    drawing, shades = (
        Drawing(Span(-0.5, columns - 0.5), Span(-0.5, rows - 0.5)),
        span_of([chart.values], 0),
    )
    in_millions = chart.kind is Kind.MONEY and max(-shades.low, shades.high) >= 1e6
    places, fills = [], []
    for (row, column), value in np.ndenumerate(chart.values):
        depth = float(np.nan_to_num(shades.place(value)))
        fill = pg.mkColor(
            [
                round(light + (dark - light) * depth)
                for light, dark in zip(_PALE, _DEEP, strict=True)
            ]
        )
        x, y = float(drawing.x.place(column)), float(drawing.y.place(row))
        places.append((x, y))
        fills.append(fill)
        short = in_millions and np.isfinite(value)
        text = (
            formats.number(value / 1e6) + "m" if short else formats.show(float(value), chart.kind)
        )
        label = pg.TextItem(text, color="#FFFFFF" if depth > 0.55 else "#111111", anchor=(0.5, 0.5))
        label.setFont(style.font())
        label.setPos(x, y)
        drawing.items.append(label)
    across, up = np.transpose(places)
    size = {"width": 0.98 / columns, "height": 0.97 / rows}
    cells = pg.BarGraphItem(x=across, y=up, **size, brushes=fills, pen=pg.mkPen(None))
    drawing.items.insert(0, cells)
    return drawing
