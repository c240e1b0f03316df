"""A chart's title and legend. They are painted as plain text, because names are the user's."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem, QWidget

from propdesk.charts.style import LIGHT, ChartStyle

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
            middle = QPointF(box.left() + _SAMPLE / 2, box.center().y())
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(key.colour)
            if key.style == "points":
                painter.drawEllipse(middle, 3.5, 3.5)
            elif key.style == "rings":
                painter.setPen(QPen(key.colour, 1.5))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawEllipse(middle, 4.5, 4.5)
            elif key.style in ("bars", "columns"):
                painter.drawRect(QRectF(middle.x() - 8, middle.y() - 4, 16, 8))
            else:
                painter.setPen(
                    QPen(key.colour, 1 if key.style == "thin" else 2, PEN_STYLES[key.style])
                )
                painter.drawLine(middle - QPointF(_SAMPLE / 2, 0), middle + QPointF(_SAMPLE / 2, 0))
