"""A chart on screen: hover read-outs, a draggable marker, copy and export."""

import html
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QImage, QKeySequence, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QMenu, QToolTip

from propdesk.charts.axes import Drawing, day_at
from propdesk.charts.canvas import Canvas
from propdesk.charts.plot_items import drawn_paths
from propdesk.charts.style import ChartStyle
from propdesk.portfolio.storage import replacing
from propdesk.studies.results import BarChart, Chart, Click, HeatMap, Line, LineChart
from propdesk.text.formats import Formats
from propdesk.text.kinds import Kind

_REACH = 0.03

_EXPORT_SCALE = 2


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


class ChartView(Canvas):
    cursor_dropped = Signal(str, float)
    clicked = Signal(str, object)
    export_asked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.marker = pg.InfiniteLine(movable=True)
        self.marker.setCursor(Qt.CursorShape.SizeHorCursor)
        self.marker.addMarker("<|>", position=0.05, size=9)
        self.marker.setZValue(5)
        self.reading = pg.TextItem(anchor=(1, 0))
        self.reading.setZValue(6)
        for item in (self.marker, self.reading):
            self.plot.addItem(item, ignoreBounds=True)
        self.marker.sigDragged.connect(self._read_marker)
        self.marker.sigPositionChangeFinished.connect(self._drop_marker)

    def show_chart(self, chart: Chart, style: ChartStyle, formats: Formats) -> None:
        super().show_chart(chart, replace(style, density=self.devicePixelRatio()), formats)
        cursor = chart.cursor if isinstance(chart, LineChart) else None
        self.marker.setVisible(cursor is not None)
        self.reading.setVisible(cursor is not None)
        if cursor:
            self.marker.setPen(pg.mkPen(style.axis, width=2))
            self.marker.setHoverPen(pg.mkPen(style.text, width=4))
            self.marker.setValue(float(self.drawing.x.place(cursor.x)))
            self.reading.setFont(style.font())
            self.reading.setColor(style.text)
            self.reading.fill, self.reading.border = (
                pg.mkBrush(style.background),
                pg.mkPen(style.grid),
            )
            self.reading.setPos(0.99, 0.99)
            self._read_marker()

    def _read_marker(self) -> float:
        assert isinstance(self.chart, LineChart)
        x = snap(self.chart, self.drawing.x.value(self.marker.value()))
        self.marker.setValue(float(self.drawing.x.place(x)))
        self.reading.setPlainText("\n".join(lines_at(self.chart, x, self.formats)))
        return x

    def _drop_marker(self) -> None:
        if isinstance(self.chart, LineChart) and self.chart.cursor:
            self.cursor_dropped.emit(self.chart.cursor.setting, self._read_marker())

    def _place(self, event: Any) -> tuple[float, float] | None:
        at = self.plot.vb.mapSceneToView(self.mapToScene(event.position().toPoint()))
        return (at.x(), at.y()) if 0 <= at.x() <= 1 and 0 <= at.y() <= 1 else None

    def _clickable(self, event: Any) -> tuple[str, object] | None:
        """The setting and value that a click here would give."""
        place = self._place(event)
        if place is None or not isinstance(self.chart, LineChart):
            return None
        found = hit(self.chart, self.drawing, *place)
        if found is None or found.click is None:
            return None
        return found.click.setting, found.click.values[found.number]

    def mouseReleaseEvent(self, event: Any) -> None:
        super().mouseReleaseEvent(event)
        if event.button() == Qt.MouseButton.LeftButton and (chosen := self._clickable(event)):
            self.clicked.emit(*chosen)

    def mouseMoveEvent(self, event: Any) -> None:
        super().mouseMoveEvent(event)
        lines, place, shapes = [], self._place(event), Qt.CursorShape
        if self.chart and place and not event.buttons():
            lines = describe(self.chart, self.drawing, *place, self.formats)
        self.setCursor(shapes.PointingHandCursor if self._clickable(event) else shapes.ArrowCursor)
        text = "<br>".join(f"<nobr>{html.escape(line)}</nobr>" for line in lines)
        QToolTip.showText(event.globalPosition().toPoint(), text, self)

    def sizeHint(self) -> QSize:
        return QSize(300, self.minimumHeight())

    def wheelEvent(self, event: Any) -> None:
        event.ignore()  # the page scrolls instead

    def keyPressEvent(self, event: Any) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            event.ignore()

    def contextMenuEvent(self, event: Any) -> None:
        menu = QMenu(self)
        menu.addAction("&Copy chart", self.copy)
        menu.addAction("&Save chart as…", self.export_asked.emit)
        menu.exec(event.globalPos())
        menu.deleteLater()

    def image(self) -> QImage:
        image = QImage(self.size() * _EXPORT_SCALE, QImage.Format.Format_RGB32)
        image.fill(QColor(self.chart_style.background))
        with QPainter(image) as painter:
            painter.scale(_EXPORT_SCALE, _EXPORT_SCALE)
            self.paint_to(painter, QRectF(self.rect()))
        return image

    def copy(self) -> None:
        QGuiApplication.clipboard().setImage(self.image())

    def export(self, path: Path) -> None:
        """Save as SVG if the name says so, else as PNG."""
        buffer = QBuffer()
        if path.suffix.lower() == ".svg":
            drawing = QSvgGenerator()
            drawing.setOutputDevice(buffer)
            drawing.setResolution(self.logicalDpiX())
            drawing.setViewBox(QRect(self.rect()))
            with QPainter(drawing) as painter:
                self.paint_to(painter, QRectF(self.rect()))
        else:
            self.image().save(buffer, "PNG")  # type: ignore[call-overload]
        with replacing(path) as draft:
            draft.write_bytes(buffer.data().data())
