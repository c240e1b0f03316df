"""A chart's title and legend. They are painted as plain text, because names are the user's."""

from collections.abc import Sequence
from dataclasses import dataclass

from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QPainter, QPainterPath, QPen, QTransform
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem, QWidget

from propdesk.charts.style import LIGHT, ON_A_LINE, ChartStyle, hatch, hatch_colour, symbol

PEN_STYLES = {
    "solid": Qt.PenStyle.SolidLine,
    "thin": Qt.PenStyle.SolidLine,
    "dashed": Qt.PenStyle.DashLine,
    "dotted": Qt.PenStyle.DotLine,
}
_SAMPLE, _GAP, _MARGIN = 22.0, 14.0, 8.0


@dataclass(frozen=True, slots=True)
class Key:
    name: str
    colour: QColor
    style: str
    mark: int = 0


class Captions(QGraphicsItem):
    def __init__(self) -> None:
        super().__init__()
        self._title, self._style, self._box = "", LIGHT, QRectF()
        self._title_height = 0.0
        self._keys: list[tuple[Key, QRectF]] = []

    def arrange(self, title: str, keys: Sequence[Key], style: ChartStyle, width: float) -> float:
        """Lay out for this width, and return the height taken."""
        self.prepareGeometryChange()
        room, bold = width - 2 * _MARGIN, QFontMetricsF(style.font(bold=True, larger=1))
        self._title = bold.elidedText(title, Qt.TextElideMode.ElideMiddle, room * 1.7)
        needed = bold.boundingRect(QRectF(0, 0, room, 100), Qt.TextFlag.TextWordWrap, self._title)
        self._style, self._title_height, self._keys = style, needed.height(), []
        metrics = QFontMetricsF(style.font())
        x, y, line = _MARGIN, _MARGIN + self._title_height + 2, metrics.height() + 3
        for key in keys:
            size = min(_SAMPLE + 6 + metrics.horizontalAdvance(key.name), room)
            if x > _MARGIN and x + size > width - _MARGIN:
                x, y = _MARGIN, y + line
            self._keys.append((key, QRectF(x, y, size, line)))
            x += size + _GAP
        self._box = QRectF(0, 0, width, y + (line if keys else 0) + 4)
        return self._box.height()

    def boundingRect(self) -> QRectF:
        return self._box

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        style = self._style
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QColor(style.text))
        painter.setFont(style.font(bold=True, larger=1))
        title = QRectF(_MARGIN, _MARGIN, self._box.width() - 2 * _MARGIN, self._title_height)
        painter.drawText(title, Qt.TextFlag.TextWordWrap, self._title)
        painter.setFont(style.font())
        for key, box in self._keys:
            painter.setPen(QColor(style.text))
            painter.drawText(
                box.adjusted(_SAMPLE + 4, 0, 2, 0), Qt.AlignmentFlag.AlignVCenter, key.name
            )
            painter.save()
            painter.translate(box.left() + _SAMPLE / 2, box.center().y())
            _paint_sample(painter, key)
            painter.restore()


def _paint_sample(painter: QPainter, key: Key) -> None:
    """Around the origin."""

    def paint_symbol(size: float, pen: QPen, brush: QBrush) -> None:
        painter.setPen(pen)
        painter.setBrush(brush)
        painter.drawPath(QTransform.fromScale(size, size).map(Symbols[symbol(key.mark)]))

    if key.style == "points":
        paint_symbol(7, QPen(Qt.PenStyle.NoPen), QBrush(key.colour))
    elif key.style == "rings":
        paint_symbol(9, QPen(key.colour, 1.5), QBrush())
    elif key.style in ("bars", "columns"):
        box = QPainterPath()
        box.addRect(-8, -4, 16, 8)
        painter.fillPath(box, key.colour)
        hatch(painter, box, key.mark, hatch_colour(key.colour))
    else:
        painter.setPen(QPen(key.colour, 1 if key.style == "thin" else 2, PEN_STYLES[key.style]))
        painter.drawLine(QPointF(-_SAMPLE / 2, 0), QPointF(_SAMPLE / 2, 0))
        if key.mark:
            paint_symbol(ON_A_LINE, QPen(key.colour.darker(160), 1), QBrush(Qt.GlobalColor.white))
