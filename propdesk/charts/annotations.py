"""Names beside points, and arrows. They are laid out in pixels, so that no name hides another."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen, QPolygonF
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem, QWidget

from propdesk.charts.style import LIGHT, ChartStyle

_CLEAR, _HEAD = 7.0, 9.0


@dataclass(frozen=True, slots=True)
class Annotation:
    """Places run from 0 to 1 across and up the plot. With a `start` it is an arrow."""

    text: str
    at: tuple[float, float]
    colour: QColor
    start: tuple[float, float] | None = None


def _overlap(box: QRectF, other: QRectF) -> float:
    shared = box.intersected(other)
    return shared.width() * shared.height()


def _leader(point: QPointF, box: QRectF) -> QLineF:
    """From the point to the nearest place on the box."""
    x, y = (
        min(max(point.x(), box.left()), box.right()),
        min(max(point.y(), box.top()), box.bottom()),
    )
    return QLineF(point, QPointF(x, y))


class Annotations(QGraphicsItem):
    def __init__(self) -> None:
        super().__init__()
        self._style, self._plot = LIGHT, QRectF()
        self._arrows: list[tuple[QLineF, QColor]] = []
        self.names: list[tuple[str, QRectF, QPointF]] = []

    def arrange(self, annotations: Sequence[Annotation], style: ChartStyle, plot: QRectF) -> None:
        self.prepareGeometryChange()
        self._style, self._plot, self.names = style, plot, []
        known = [each for each in annotations if math.isfinite(sum(each.at + (each.start or ())))]
        self._arrows = [
            (QLineF(self._point(each.start), self._point(each.at)), each.colour)
            for each in known
            if each.start
        ]
        taken = [QRectF(-5, -5, 10, 10).translated(self._point(each.at)) for each in known]
        metrics = QFontMetricsF(style.font())
        for each in filter(lambda each: each.text, known):
            text = metrics.elidedText(each.text, Qt.TextElideMode.ElideRight, plot.width() * 0.45)
            size = (metrics.horizontalAdvance(text) + 2, metrics.height())
            taken.append(self._free_place(self._point(each.at), *size, taken))
            self.names.append((text, taken[-1], self._point(each.at)))

    def _point(self, at: tuple[float, float]) -> QPointF:
        plot = self._plot
        return QPointF(plot.left() + at[0] * plot.width(), plot.bottom() - at[1] * plot.height())

    def _free_place(self, at: QPointF, width: float, height: float, taken: list[QRectF]) -> QRectF:
        """Of the places around the point, nearest first, the one that covers least."""
        places = [
            QRectF(at.x() + left, at.y() + (lines - 0.5) * height, width, height)
            for lines in (0, -1, 1, -2, 2, -3, 3, -4, 4)
            for left in (_CLEAR, -_CLEAR - width, -width / 2)
        ]

        def covered(box: QRectF) -> int:
            outside = width * height - _overlap(box, self._plot)
            return round(4 * outside + sum(_overlap(box, other) for other in taken))

        return min(places, key=covered)

    def boundingRect(self) -> QRectF:
        return self._plot

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for line, colour in self._arrows:
            painter.setPen(QPen(colour, 1.5))
            painter.setBrush(colour)
            painter.drawLine(line)
            size = min(_HEAD, line.length())
            barbs = (QLineF.fromPolar(size, line.angle() + turn).p2() for turn in (160, 200))
            painter.drawPolygon(QPolygonF([line.p2(), *(line.p2() + barb for barb in barbs)]))
        painter.setFont(self._style.font())
        for text, box, point in self.names:
            leader = _leader(point, box)
            others = (_leader(other, box).length() for *_, other in self.names if other != point)
            # With no line, a name would seem to belong to the nearest point.
            if leader.length() > 2 * _CLEAR or min(others, default=math.inf) < leader.length() + 3:
                painter.setPen(QPen(QColor(self._style.axis), 0.5))
                painter.drawLine(leader)
            painter.setPen(QColor(self._style.text))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
