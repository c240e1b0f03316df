"""Colours and fonts of charts, and the hatching and symbols that stand in for colour.

A mark is a number: 0 is the plain look, and each other has its own hatching and symbol.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPainterPath, QPen, QTransform, qGray
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem, QWidget

from propdesk.studies.results import ON_DARK, ON_LIGHT

_SYMBOLS = ("o", "s", "t1", "d", "t", "star", "+", "x", "t2", "t3", "p", "h")
_ANGLES = ((45,), (0, 90), (135,), (45, 135), (0,), (90,))
_ALONG_A_LINE = 6
# The size of a symbol there, in pixels.
ON_A_LINE = 6.5


def plain_font(pixels: int, *, bold: bool = False) -> QFont:
    """Sized in pixels, so that a printer's resolution cannot change the layout."""
    font = QFont()
    font.setPixelSize(pixels)
    font.setBold(bold)
    # With "ffi" as one sign, a search of the PDF would not find "Office".
    font.setFeature(QFont.Tag("liga"), 0)
    return font


@dataclass(frozen=True, slots=True)
class ChartStyle:
    background: str
    text: str
    axis: str
    grid: str
    series: tuple[str, ...]
    pixels: int = 12
    # Whether series also differ by symbol and hatching, for a printer with no colour.
    marked: bool = False
    # More paths of a cloud add nothing to see, and make a PDF large and slow to write.
    most_paths: int = 1000
    # pyqtgraph's pens count the screen's own pixels, of which a point may have several.
    density: float = 1.0

    def colour(self, index: int) -> QColor:
        return QColor(self.series[index % len(self.series)])

    def font(self, *, bold: bool = False, larger: int = 0) -> QFont:
        return plain_font(self.pixels + larger, bold=bold)


LIGHT = ChartStyle("#FFFFFF", "#1D2733", "#8792A0", "#E4E8ED", ON_LIGHT, 11)
DARK = ChartStyle("#1C2128", "#E3E8EE", "#7D8896", "#303844", ON_DARK, 11)
PAPER = ChartStyle(
    "#FFFFFF", "#111111", "#777777", "#E0E0E0", ON_LIGHT, 9, marked=True, most_paths=100
)


def symbol(mark: int) -> str:
    """pyqtgraph's name for it."""
    return _SYMBOLS[mark % len(_SYMBOLS)]


def along(x: NDArray[np.float64], y: NDArray[np.float64], mark: int) -> NDArray[np.float64]:
    """A few places on a curve, as rows of x and y, staggered so that curves hide none."""
    lengths = np.nan_to_num(np.hypot(np.diff(x), np.diff(y) / 10))
    travelled = np.r_[0, lengths.cumsum()]
    if not travelled[-1]:
        return np.empty((2, 0))
    stops = (np.arange(_ALONG_A_LINE) + (mark * 0.382) % 1) / _ALONG_A_LINE * travelled[-1]
    places = np.array([np.interp(stops, travelled, each) for each in (x, y)])
    return np.asarray(places[:, np.isfinite(places).all(axis=0)])


def boxes(*edges: NDArray[np.float64]) -> QPainterPath:
    """From their left, right, bottom and top edges."""
    path = QPainterPath()
    for left, right, bottom, top in np.column_stack(np.broadcast_arrays(*edges)).tolist():
        path.addRect(left, bottom, right - left, top - bottom)
    return path


def hatch_colour(fill: QColor) -> QColor:
    """Dark on a bar, and light enough on a translucent band to leave its lines in sight."""
    if fill.alpha() < 255:
        return QColor(fill.red(), fill.green(), fill.blue(), 170)
    return QColor("#111111" if qGray(fill.rgb()) > 120 else "#FFFFFF")


def hatch(painter: QPainter, shape: QPainterPath, mark: int, colour: QColor) -> None:
    """As lines, since a pattern brush would be a bitmap whose scale depends on the printer."""
    if not mark:
        return
    box, (round_, at) = shape.boundingRect(), divmod(mark - 1, len(_ANGLES))
    reach, gap = (box.width() + box.height()) / 2, 4.0 + 3 * round_
    painter.save()
    painter.setClipPath(shape, Qt.ClipOperation.IntersectClip)
    painter.setPen(QPen(colour, 0.6))
    for angle in _ANGLES[at]:
        half, step = QLineF.fromPolar(reach, angle).p2(), QLineF.fromPolar(gap, angle + 90).p2()
        middles = (box.center() + step * n for n in range(-int(reach / gap), int(reach / gap) + 1))
        painter.drawLines([QLineF(middle - half, middle + half) for middle in middles])
    painter.restore()


@dataclass(frozen=True, slots=True)
class Hatched:
    """`shape` runs from 0 to 1 across and up the plot."""

    shape: QPainterPath
    mark: int
    colour: QColor


class Hatching(QGraphicsItem):
    """It is laid out in pixels, so that the lines keep their angle and spacing."""

    def __init__(self) -> None:
        super().__init__()
        self._areas: Sequence[Hatched] = ()
        self._plot = QRectF()

    def arrange(self, areas: Sequence[Hatched], plot: QRectF) -> None:
        self.prepareGeometryChange()
        self._areas, self._plot = areas, plot

    def boundingRect(self) -> QRectF:
        return self._plot

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        plot = self._plot
        to_pixels = QTransform(plot.width(), 0, 0, -plot.height(), plot.left(), plot.bottom())
        painter.setClipRect(plot, Qt.ClipOperation.IntersectClip)
        for area in self._areas:
            hatch(painter, to_pixels.map(area.shape), area.mark, area.colour)
