"""Charts as recorded drawings. Only the window's thread may record; any may replay."""

from collections.abc import Callable
from functools import cache

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPicture

from propdesk.charts.canvas import Canvas
from propdesk.charts.style import PAPER
from propdesk.portfolio.formats import Formats
from propdesk.studies.results import Chart

Record = Callable[[Chart, float, float, Formats], QPicture]


@cache
def _canvas() -> Canvas:
    """One for all charts: discarding plot widgets while workers run can deadlock."""
    return Canvas()


def record_chart(chart: Chart, width: float, height: float, formats: Formats) -> QPicture:
    picture, canvas = QPicture(), _canvas()
    canvas.load(chart, PAPER, formats)
    with QPainter(picture) as painter:
        canvas.paint_for(painter, QRectF(0, 0, width, height))
    return picture


def replay(painter: QPainter, x: float, y: float, picture: QPicture) -> None:
    device = painter.device()
    painter.save()
    painter.translate(x, y)
    # Qt scales a picture by the device's resolution, which the page's own scale has allowed for.
    painter.scale(
        picture.logicalDpiX() / device.logicalDpiX(), picture.logicalDpiY() / device.logicalDpiY()
    )
    painter.drawPicture(0, 0, picture)
    painter.restore()
