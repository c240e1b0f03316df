"""A chart on screen: hover read-outs, a draggable marker, copy and export."""

import html
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QImage, QKeySequence, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QMenu, QToolTip

from propdesk.charts import readout
from propdesk.charts.canvas import Canvas
from propdesk.charts.style import ChartStyle
from propdesk.portfolio.formats import Formats
from propdesk.portfolio.storage import replacing
from propdesk.studies.results import Chart, LineChart

_EXPORT_SCALE = 2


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
        x = readout.snap(self.chart, self.drawing.x.value(self.marker.value()))
        self.marker.setValue(float(self.drawing.x.place(x)))
        self.reading.setPlainText("\n".join(readout.lines_at(self.chart, x, self.formats)))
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
        found = readout.hit(self.chart, self.drawing, *place)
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
            lines = readout.describe(self.chart, self.drawing, *place, self.formats)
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
