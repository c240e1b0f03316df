"""The surface that a chart is drawn on. One canvas shows any number of charts in turn."""

import html
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter
from PySide6.QtWidgets import QGraphicsLineItem, QGraphicsView

from propdesk.charts.annotations import Annotations
from propdesk.charts.axes import Drawing, Span, Ticks, log_ticks, ticks
from propdesk.charts.captions import Captions
from propdesk.charts.plot_items import draw
from propdesk.charts.style import LIGHT, ChartStyle, Hatching
from propdesk.studies.results import Axis, BarChart, Chart, HeatMap
from propdesk.text.formats import Formats


def fitting_height(chart: Chart, style: ChartStyle, *, wide: bool) -> int:
    if isinstance(chart, BarChart) and chart.horizontal:
        lines = max(len(chart.categories), 4) * 1.6 + (12 if len(chart.bars) > 1 else 8)
        return round(style.pixels * min(lines, 90))
    return style.pixels * (30 if wide else 24)


class Canvas(pg.GraphicsView):  # type: ignore[misc]
    def __init__(self) -> None:
        self.chart: Chart | None = None
        super().__init__()
        self.drawing = Drawing(Span(0, 1), Span(0, 1))
        self.chart_style, self.formats = LIGHT, Formats()
        self.plot = pg.PlotItem(enableMenu=False)
        self.plot.hideButtons()
        self.plot.setMouseEnabled(False, False)
        self.plot.setRange(xRange=(0, 1), yRange=(0, 1), padding=0)
        self._captions, self.annotations = Captions(), Annotations()
        self._grid: list[QGraphicsLineItem] = []
        self.addItem(self.plot)
        self._hatching = Hatching()
        self.addItem(self._hatching)
        self.addItem(self._captions)
        self.addItem(self.annotations)

    def show_chart(self, chart: Chart, style: ChartStyle, formats: Formats) -> None:
        self.load(chart, style, formats)
        self.arrange(self.width(), self.height())

    def load(self, chart: Chart, style: ChartStyle, formats: Formats) -> None:
        """Make its items, which `arrange` has yet to fit to a size."""
        for item in self.drawing.items:
            self.plot.removeItem(item)
        self.chart, self.chart_style, self.formats = chart, style, formats
        self.drawing = draw(chart, style, formats)
        for item in self.drawing.items:
            self.plot.addItem(item, ignoreBounds=True)
        self.setBackground(style.background)
        self.setAccessibleName(chart.title)

    def close(self) -> bool:
        """pyqtgraph's own would empty the scene under the items that are kept here."""
        return QGraphicsView.close(self)

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if self.chart is not None:
            self.arrange(self.width(), self.height())

    def arrange(self, width: float, height: float) -> None:
        """Fit the title, legend and ticks to a size."""
        chart, drawing = self.chart, self.drawing
        if chart is None:
            return
        keys = drawing.keys if len(drawing.keys) > 1 else []
        top = self._captions.arrange(chart.title, keys, self.chart_style, width)
        metrics, plot_height = QFontMetricsF(self.chart_style.font()), height - top - 45
        if isinstance(chart, HeatMap):
            sides = ((chart.x, drawing.x, chart.across), (chart.y, drawing.y, chart.up))
            bottom, left = (
                (
                    axis.title,
                    [
                        (span.place(at), self.formats.entry(v, axis.kind))
                        for at, v in enumerate(values)
                    ],
                )
                for axis, span, values in sides
            )
        elif not isinstance(chart, BarChart):
            bottom = chart.x.title, self._scale(chart.x, drawing.x, (width - 70) / 62)
            left = chart.y.title, self._scale(chart.y, drawing.y, plot_height / 28)
        elif chart.horizontal:
            elide = Qt.TextElideMode.ElideRight
            names = [metrics.elidedText(name, elide, width * 0.4) for name in chart.categories]
            left = chart.category_title, [(drawing.y.place(at), n) for at, n in enumerate(names)]
            taken = max(map(metrics.horizontalAdvance, names), default=0)
            bottom = chart.axis.title, self._scale(chart.axis, drawing.x, (width - taken) / 56)
        else:
            widest = max(map(metrics.horizontalAdvance, chart.categories), default=0) + 5
            every = int(widest * len(chart.categories) // max(width - 80, 1)) + 1
            named = [(drawing.x.place(at), name) for at, name in enumerate(chart.categories)]
            bottom = chart.category_title, named[::every]
            left = chart.axis.title, self._scale(chart.axis, drawing.y, plot_height / 28)
        line = metrics.height()
        widest = max((metrics.horizontalAdvance(text) for _, text in left[1]), default=0)
        self._set_axis("left", *left).setWidth(widest + 12 + (line + 4 if left[0] else 0))
        self._set_axis("bottom", *bottom).setHeight(line + 8 + (line + 4 if bottom[0] else 0))
        is_bars = isinstance(chart, BarChart)
        across = isinstance(chart, BarChart) and chart.horizontal
        self._set_grid([] if is_bars and not across else bottom[1], [] if across else left[1])
        self.plot.setGeometry(QRectF(6, top, width - 24, height - top - 6))
        self.plot.layout.activate()
        area = self.plot.vb.mapRectToScene(self.plot.vb.rect())
        self.annotations.arrange(drawing.annotations, self.chart_style, area)
        self._hatching.arrange(drawing.hatched, area)

    def _scale(self, axis: Axis, span: Span, most: float) -> Ticks:
        choose = log_ticks if span.log else ticks
        found = choose(span.low, span.high, int(most), axis.kind, self.formats)
        return [(span.place(value), text) for value, text in found]

    def _set_axis(self, side: str, title: str, labels: Ticks) -> Any:
        style, axis = self.chart_style, self.plot.getAxis(side)
        axis.enableAutoSIPrefix(False)
        axis.setPen(style.axis)
        axis.setTextPen(style.text)
        axis.setStyle(
            tickFont=style.font(),
            tickLength=3,
            tickTextOffset=3,
            hideOverlappingLabels=False,
            textFillLimits=[(0, 99.0)],
        )
        axis.setTicks([[(float(position), text) for position, text in labels]])
        axis.setLabel(html.escape(title), color=style.text, **{"font-size": f"{style.pixels}px"})
        axis.label.setFont(style.font())
        axis.showLabel(bool(title))
        return axis

    def _set_grid(self, upright: Ticks, level: Ticks) -> None:
        for line in self._grid:
            self.plot.vb.removeItem(line)
        self._grid = [QGraphicsLineItem(float(x), 0, float(x), 1) for x, _ in upright]
        self._grid += [QGraphicsLineItem(0, float(y), 1, float(y)) for y, _ in level]
        for line in self._grid:
            line.setPen(pg.mkPen(self.chart_style.grid))
            line.setZValue(-10)
            self.plot.vb.addItem(line, ignoreBounds=True)

    def paint_to(self, painter: QPainter, target: QRectF) -> None:
        """Draw as vectors on any device, and fit the chart to the screen again."""
        try:
            self.paint_for(painter, target)
        finally:
            self.arrange(self.width(), self.height())

    def paint_for(self, painter: QPainter, target: QRectF) -> None:
        """The chart stays fitted to `target`, which suits a canvas that is never on screen."""
        source = QRectF(0, 0, target.width(), target.height())
        self.arrange(source.width(), source.height())
        items = [item for item in self.scene().items() if hasattr(item, "setExportMode")]
        # Outside export mode, point markers are cached bitmaps.
        for item in items:
            item.setExportMode(True, {"antialias": True, "painter": painter})
        try:
            painter.fillRect(target, QColor(self.chart_style.background))
            self.scene().prepareForPaint()
            self.scene().render(painter, target, source)
        finally:
            for item in items:
                item.setExportMode(False)
