"""Turns a chart's description into pyqtgraph items."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPainterPath, QPolygonF
from PySide6.QtWidgets import QGraphicsPathItem, QGraphicsRectItem

from propdesk.charts.annotations import Annotation
from propdesk.charts.axes import Drawing, Span, span_of
from propdesk.charts.captions import PEN_STYLES, Key
from propdesk.charts.style import (
    LIGHT,
    ON_A_LINE,
    ChartStyle,
    Hatched,
    along,
    boxes,
    hatch_colour,
    symbol,
)
from propdesk.studies.results import (
    Axis,
    Band,
    BarChart,
    Chart,
    Cloud,
    HeatMap,
    Line,
    LineChart,
    Region,
)
from propdesk.text.formats import Formats
from propdesk.text.kinds import Kind

# A wide, smoothed pen takes seconds on more points than this.
_MOST_SMOOTHED = 1500

_PALE, _DEEP = (232, 241, 248), (8, 72, 120)


def _faint(colour: QColor, alpha: int) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), alpha)


def _half_bin(line: Line) -> float:
    return float(line.x[1] - line.x[0]) / 2 if len(line.x) > 1 else 0.5


def _spans(chart: LineChart) -> tuple[Span, Span]:
    xs: list[Any] = [line.x for line in chart.lines] + [band.x for band in chart.bands]
    ys: list[Any] = [line.y for line in chart.lines]
    ys += [edge for band in chart.bands for edge in (band.low, band.high)]
    for line in (each for each in chart.lines if each.style == "columns"):
        xs += [line.x - _half_bin(line), line.x + _half_bin(line)]
        ys.append([0.0])
    for arrow in chart.arrows:
        xs.append([arrow.start[0], arrow.end[0]])
        ys.append([arrow.start[1], arrow.end[1]])
    for region in chart.regions:
        xs.append([side for side in (region.left, region.right) if side is not None])
        ys.append([side for side in (region.bottom, region.top) if side is not None])
    if chart.cloud:
        xs.append(chart.cloud.x)
        ys.append(chart.cloud.paths)
    for line in (each for each in chart.lines if each.style in ("points", "rings")):
        # An end at zero gets no padding, which would cut a marker there in half.
        for values, own in ((xs, line.x), (ys, line.y)):
            values.append([-1e-12, 1e-12] if (own == 0).any() else [])
    named = bool(chart.arrows) or any(line.labelled for line in chart.lines)

    def span(axis: Axis, values: list[Any], padding: float) -> Span:
        if axis.limits:
            return span_of([axis.limits], 0, log=axis.log)
        return span_of(values, 0.12 if named else padding, log=axis.log)

    return span(chart.x, xs, 0.03), span(chart.y, ys, 0.06)


class _Marks:
    """Hands out marks so that no two colours of one look have the same."""

    def __init__(self, style: ChartStyle) -> None:
        self._wanted = style.marked
        self._colours: dict[str, dict[int, int]] = {}

    def of(self, look: str, colour: int) -> int:
        # A thin line is too like a solid one to go by its width.
        taken = self._colours.setdefault("solid" if look == "thin" else look, {})
        return taken.setdefault(colour, len(taken)) if self._wanted else 0


def draw_lines(chart: LineChart, style: ChartStyle, formats: Formats) -> Drawing:
    drawing, marks, symbols = Drawing(*_spans(chart)), _Marks(style), []
    for index, line in enumerate(chart.lines):
        place = index if line.colour is None else line.colour
        # The paler colours would fade to a light grey in print.
        colour = style.colour(place).darker(120 if style.marked else 100)
        key = Key(line.name, colour, line.style, marks.of(line.style, place))
        _add(drawing, _line(line, drawing, key, style.density), 0, key)
        if key.mark and line.style in PEN_STYLES:
            symbols.append(_symbols(line, drawing, key))
        if line.labelled:
            places = zip(drawing.x.place(line.x), drawing.y.place(line.y), strict=True)
            named = zip(line.labels, places, strict=True)
            drawing.annotations += [Annotation(name, at, colour) for name, at in named]
    for index, band in enumerate(chart.bands):
        fill = _faint(style.colour(band.colour), 55)
        # Bands of one colour nest, so each is as deep as all those under it.
        under = sum(each.colour == band.colour for each in chart.bands[:index])
        shown = _faint(fill, round(255 * (1 - (1 - fill.alphaF()) ** (under + 1))))
        key = Key(band.name, shown, "bars", marks.of("area", band.colour))
        _add_area(drawing, _band(band, drawing), fill, -2, key)
    for region in chart.regions:
        fill = _faint(style.colour(region.colour), 40)
        key = Key(region.name, fill, "bars", marks.of("area", region.colour))
        _add_area(drawing, _region(region, drawing), fill, -4, key)
    if chart.cloud:
        _add_cloud(drawing, chart.cloud, style, formats)
    for arrow in chart.arrows:
        start, end = ((drawing.x.place(x), drawing.y.place(y)) for x, y in (arrow.start, arrow.end))
        drawing.annotations.append(Annotation(arrow.name, end, style.colour(arrow.colour), start))
    drawing.items += symbols
    return drawing


def _add(drawing: Drawing, item: Any, depth: int, key: Key) -> None:
    item.setZValue(item.zValue() + depth)
    drawing.items.append(item)
    if key.name:
        drawing.keys.append(key)


def _bounded(places: Any) -> Any:
    """Qt cannot draw a line to a point very far off the plot."""
    return np.where(np.isfinite(places), np.clip(places, -50, 50), np.nan)


def _symbols(line: Line, drawing: Drawing, key: Key) -> Any:
    x, y = along(_bounded(drawing.x.place(line.x)), _bounded(drawing.y.place(line.y)), key.mark)
    pen = pg.mkPen(key.colour.darker(160), width=1)
    return pg.ScatterPlotItem(x, y, symbol=symbol(key.mark), size=ON_A_LINE, pen=pen, brush="w")


def _line(line: Line, drawing: Drawing, key: Key, density: float) -> Any:
    colour = key.colour
    across, up = _bounded(drawing.x.place(line.x)), _bounded(drawing.y.place(line.y))
    known = np.isfinite(across + up)
    if line.style == "columns":
        left, right = (drawing.x.place(line.x + side * _half_bin(line)) for side in (-0.9, 0.9))
        floor = float(np.nan_to_num(drawing.y.place(0.0)))
        edges = {"x0": left, "x1": right, "y0": floor, "y1": np.where(known, up, floor)}
        if key.mark:
            drawing.hatched.append(Hatched(boxes(*edges.values()), key.mark, hatch_colour(colour)))
        return pg.BarGraphItem(**edges, brush=colour, pen=pg.mkPen(None))
    if line.style in ("points", "rings"):
        size = 11 if len(up) == 1 else 7 if len(up) <= 60 else 4
        look = {"size": size, "brush": colour, "pen": None}
        if line.style == "rings":
            look = {"size": size + 6, "brush": None, "pen": pg.mkPen(colour, width=1.5)}
        item = pg.ScatterPlotItem(across[known], up[known], symbol=symbol(key.mark), **look)
        item.setZValue(2 if len(up) == 1 else 1)
        return item
    smooth = len(up) <= _MOST_SMOOTHED
    width = 2 if smooth and line.style != "thin" else 1
    pen = pg.mkPen(colour, width=width * density, style=PEN_STYLES[line.style])
    item = pg.PlotCurveItem(across, up, pen=pen, connect="finite", antialias=smooth)
    item.setSegmentedLineMode("off")
    return item


def _add_area(drawing: Drawing, item: Any, fill: QColor, depth: int, key: Key) -> None:
    item.setPen(pg.mkPen(None))
    item.setBrush(fill)
    _add(drawing, item, depth, key)
    if key.mark:
        drawing.hatched.append(Hatched(item.shape(), key.mark, hatch_colour(fill)))


def _band(band: Band, drawing: Drawing) -> QGraphicsPathItem:
    across = drawing.x.place(band.x)
    low, high = (_bounded(drawing.y.place(edge)) for edge in (band.low, band.high))
    known = np.flatnonzero(np.isfinite(across + low + high))
    path = QPainterPath()
    for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
        outline = zip(across[np.r_[run, run[::-1]]], np.r_[low[run], high[run[::-1]]], strict=True)
        path.addPolygon(QPolygonF([QPointF(x, y) for x, y in outline]))
    return QGraphicsPathItem(path)


def _region(region: Region, drawing: Drawing) -> QGraphicsRectItem:
    def side(span: Span, value: float | None, edge: float) -> float:
        return edge if value is None else float(np.clip(np.nan_to_num(span.place(value)), 0, 1))

    left, bottom = side(drawing.x, region.left, 0), side(drawing.y, region.bottom, 0)
    right, top = side(drawing.x, region.right, 1), side(drawing.y, region.top, 1)
    return QGraphicsRectItem(left, bottom, max(right - left, 0), max(top - bottom, 0))


def drawn_paths(cloud: Cloud, most: int = LIGHT.most_paths) -> Any:
    """The rows that are shown: an even sample, with those that reach furthest."""
    count = len(cloud.paths)
    if count <= most:
        return np.arange(count)
    known = np.nan_to_num(cloud.paths)
    furthest = np.union1d(known.argmin(axis=0), known.argmax(axis=0))
    others = np.setdiff1d(np.arange(count), furthest)
    sample = np.linspace(0, len(others) - 1, max(most - len(furthest), 0)).astype(int)
    return np.union1d(furthest, others[sample])


def _add_cloud(drawing: Drawing, cloud: Cloud, style: ChartStyle, formats: Formats) -> None:
    rows, colour = drawn_paths(cloud, style.most_paths), QColor(style.axis)
    # A NaN after each path lifts the pen, so that one item draws them all.
    up = np.pad(drawing.y.place(cloud.paths[rows]), ((0, 0), (0, 1)), constant_values=np.nan)
    across = np.tile(np.append(drawing.x.place(cloud.x), np.nan), len(rows))
    pen = pg.mkPen(_faint(colour, 45 if len(rows) > 200 or style.marked else 90), width=1)
    item = pg.PlotCurveItem(across, _bounded(up.ravel()), pen=pen, connect="finite")
    shown, every = (formats.number(len(each), 0) for each in (rows, cloud.paths))
    name = cloud.name if shown == every or not cloud.name else f"{cloud.name} ({shown} of {every})"
    _add(drawing, item, -3, Key(name, colour, "thin"))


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
    if chart.stacked and not any(bars.starts for bars in chart.bars):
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
