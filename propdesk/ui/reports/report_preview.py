"""The report's pages on screen. Qt's own preview would paint them all before showing any."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QDialog, QSpinBox, QVBoxLayout, QWidget

from propdesk.report.pdf.pagination import Layout
from propdesk.ui.widgets.controls import ComboBox, button, label, row

_GAP = 12
_ZOOMS = {"Page width": 0.0, "Whole page": -1.0, "100%": 1.0, "150%": 1.5, "200%": 2.0}


class Pages(QAbstractScrollArea):
    """Only the pages in sight are painted."""

    def __init__(self, layout: Layout) -> None:
        super().__init__()
        self.report, self._zoom, self._scale = layout, 0.0, 1.0
        self.setAccessibleName("Pages of the report")
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setSingleStep(40)

    @property
    def _step(self) -> int:
        return round(self.report.size.height() * self._scale) + _GAP

    @property
    def page(self) -> int:
        middle = self.verticalScrollBar().value() + min(self.viewport().height(), self._step) // 2
        return min(middle // self._step + 1, len(self.report.pages))

    def go_to(self, number: int) -> None:
        self.verticalScrollBar().setValue((number - 1) * self._step)

    def set_zoom(self, zoom: float) -> None:
        page, room, size = self.page, self.viewport().size(), self.report.size
        across = (room.width() - 2 * _GAP) / size.width()
        fitting = {0.0: across, -1.0: min(across, (room.height() - 2 * _GAP) / size.height())}
        self._zoom, self._scale = zoom, max(fitting.get(zoom, zoom), 0.1)
        down = self.verticalScrollBar()
        down.setRange(0, max(self._step * len(self.report.pages) + _GAP - room.height(), 0))
        down.setPageStep(min(room.height(), self._step))
        beyond = round(size.width() * self._scale) + 2 * _GAP - room.width()
        self.horizontalScrollBar().setRange(0, max(beyond, 0))
        self.go_to(page)
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.set_zoom(self._zoom)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Home, Qt.Key.Key_End):
            self.go_to(1 if event.key() == Qt.Key.Key_Home else len(self.report.pages))
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        top, room, size = self.verticalScrollBar().value(), self.viewport().rect(), self.report.size
        left = max((room.width() - size.width() * self._scale) / 2, _GAP)
        last = min((top + room.height()) // self._step + 1, len(self.report.pages))
        with QPainter(self.viewport()) as painter:
            painter.fillRect(room, QColor("#80868D"))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for at in range(top // self._step, last):
                painter.resetTransform()
                painter.translate(
                    left - self.horizontalScrollBar().value(), _GAP + at * self._step - top
                )
                painter.scale(self._scale, self._scale)
                painter.fillRect(QRectF(0, 0, size.width(), size.height()), QColor("white"))
                self.report.paint(painter, at + 1)


class Preview(QDialog):
    """Each of `commands` is a button that closes the preview and runs."""

    def __init__(
        self, parent: QWidget, layout: Layout, commands: Mapping[str, Callable[[], None]]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Print preview")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.pages, self.number, zoom = Pages(layout), QSpinBox(), ComboBox("Zoom")
        self.number.setRange(1, len(layout.pages))
        self.number.setAccessibleName("Page")
        self.number.valueChanged.connect(self._turn)
        self.pages.verticalScrollBar().valueChanged.connect(
            lambda: self.number.setValue(self.pages.page)
        )
        zoom.addItems(list(_ZOOMS))
        zoom.currentTextChanged.connect(lambda text: self.pages.set_zoom(_ZOOMS[text]))

        def closing(run: Callable[[], None]) -> Callable[[], None]:
            def close_and_run() -> None:
                self.accept()
                run()

            return close_and_run

        buttons = [button(text, closing(run)) for text, run in commands.items()]
        place = (
            label("Page", wrap=False),
            self.number,
            label(f"of {len(layout.pages)}", wrap=False),
        )
        body = QVBoxLayout(self)
        body.addWidget(row(*place, zoom, None, *buttons, button("Close", self.reject)))
        if layout.font_warning:
            body.addWidget(label(layout.font_warning))
        body.addWidget(self.pages)
        self.resize(900, parent.height() - 40)
        self.pages.setFocus()

    def _turn(self, number: int) -> None:
        if number != self.pages.page:
            self.pages.go_to(number)
