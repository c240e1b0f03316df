"""The sheet's margins: each column's field and period above it, each row's kind beside it."""

from collections.abc import Callable

from PySide6.QtCore import QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from propdesk.importing.files.cells import column_letter
from propdesk.importing.records.options import RowKind
from propdesk.ui.importing.column_roles import UNUSED
from propdesk.ui.importing.sheet_model import ATTENTION, COLOURS, SheetModel, row_tint, tint

_ARROW, _MARGIN, _STRIPE = 16, 4, 6
# What a drop-down takes of a column's width, besides its words.
CHROME = _ARROW + 3 * _MARGIN + 4
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


def _write(painter: QPainter, box: QRect, text: str, colour: QColor) -> None:
    painter.setPen(colour)
    shown = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, box.width())
    painter.drawText(box, _LEFT, shown)


def _drop_down(painter: QPainter, box: QRect, text: str, colour: QColor) -> None:
    _write(painter, box.adjusted(_MARGIN, 0, -_ARROW, 0), text, colour)
    tip = QPoint(box.right() - _ARROW // 2, box.center().y() + 3)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawPolygon([tip, tip + QPoint(-4, -4), tip + QPoint(4, -4)])


class _Margin(QHeaderView):
    """A drop-down opens when the button is let go, which would otherwise close it again."""

    _pressed: Callable[[], None] | None = None

    def _drop_down_at(self, event: QMouseEvent) -> Callable[[], None] | None:
        """What opens the drop-down under the mouse, if there is one."""
        raise NotImplementedError

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = self._drop_down_at(event)
        if self._pressed is None:
            super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        opening, self._pressed = self._pressed, None
        if opening:
            opening()
        else:
            super().mouseReleaseEvent(event)


class ColumnHeader(_Margin):
    """Drop-downs are painted, since a loan tape may have hundreds of columns."""

    field_clicked = Signal(int, QRect)
    unit_clicked = Signal(int, QRect)

    def __init__(self, sheet: SheetModel) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._sheet = sheet
        self._line = self.fontMetrics().height() + 8

    def sizeHint(self) -> QSize:
        return QSize(0, 3 * self._line + 2)

    def box(self, column: int, line: int) -> QRect:
        """Line 0 has the file's heading, 1 the field and 2 the period."""
        left, width = self.sectionViewportPosition(column), self.sectionSize(column)
        top = line * self._line
        return QRect(left + _MARGIN, top, width - 2 * _MARGIN - 1, self._line - 3)

    def paintSection(self, painter: QPainter, rect: QRect, column: int) -> None:
        palette, role, reading = self.palette(), self._sheet.roles[column], self._sheet.reading
        text, muted = palette.text().color(), tint(palette.text().color(), palette, 0.7)
        painter.fillRect(rect, palette.alternateBase())
        painter.setPen(tint(text, palette, 0.25))
        painter.drawLine(rect.topRight(), rect.bottomRight())
        painter.drawLine(rect.bottomLeft(), rect.bottomRight())
        heading = f"{column_letter(column)}  {reading.table.headings[column] if reading else ''}"
        _write(painter, self.box(column, 0).translated(0, 2), heading, muted)
        is_used, accent = role.key != UNUSED, palette.highlight().color()
        lines = [(role.words, accent if is_used else muted, 0.25 if is_used else 0)]
        if role.question:
            is_open = role.unit is None
            lines.append((role.unit_words, QColor(ATTENTION) if is_open else accent, 0.4 * is_open))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for line, (words, colour, strength) in enumerate(lines, 1):
            painter.setPen(tint(colour, palette, 0.7 if is_used else 0.35))
            painter.setBrush(tint(colour, palette, strength))
            painter.drawRoundedRect(self.box(column, line).toRectF().translated(0.5, 0.5), 3, 3)
            _drop_down(painter, self.box(column, line), words, text if is_used else muted)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)

    def _drop_down_at(self, event: QMouseEvent) -> Callable[[], None] | None:
        at = event.position().toPoint()
        column = self.logicalIndexAt(at)
        if column >= 0 and self.box(column, 1).contains(at):
            return lambda: self.field_clicked.emit(column, self.box(column, 1))
        if column >= 0 and self._sheet.roles[column].question and self.box(column, 2).contains(at):
            return lambda: self.unit_clicked.emit(column, self.box(column, 2))
        return None


class Corner(QWidget):
    """Names the three lines above the columns."""

    def __init__(self, view: QTableView) -> None:
        super().__init__(view)
        self.move(view.frameWidth(), view.frameWidth())

    def paintEvent(self, event: QPaintEvent) -> None:
        palette, rect, line = self.palette(), self.rect(), self.height() // 3
        with QPainter(self) as painter:
            painter.fillRect(rect, palette.alternateBase())
            painter.setPen(tint(palette.text().color(), palette, 0.25))
            painter.drawLine(rect.topRight(), rect.bottomRight())
            painter.drawLine(rect.bottomLeft(), rect.bottomRight())
            painter.setPen(tint(palette.text().color(), palette, 0.7))
            for at, words in enumerate(("Your heading", "Read as", "Period or unit")):
                box = QRect(0, at * line, rect.width() - 2 * _MARGIN, line)
                painter.drawText(box, _RIGHT, words)


class RowHeader(_Margin):
    """A click on the number selects the row, and one on the kind offers the others."""

    kind_clicked = Signal(int, QRect)

    def __init__(self, sheet: SheetModel) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self._sheet, self._numbers = sheet, 0
        self._kinds = self.fontMetrics().horizontalAdvance("Units of measure") + CHROME
        self.setSectionsClickable(True)
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setMinimumSectionSize(10)
        self.setDefaultSectionSize(self.fontMetrics().height() + 8)

    def fit_numbers(self) -> None:
        last = self._sheet.row_name(max(self._sheet.rowCount() - 1, 0))
        self._numbers = min(self.fontMetrics().horizontalAdvance(last + "0"), 130) + 3 * _MARGIN
        self.geometriesChanged.emit()

    def sizeHint(self) -> QSize:
        return QSize(self._numbers + self._kinds, 0)

    def box(self, row: int) -> QRect:
        top = self.sectionViewportPosition(row)
        return QRect(self._numbers, top, self._kinds, self.sectionSize(row))

    def paintSection(self, painter: QPainter, rect: QRect, row: int) -> None:
        palette, kind, box = self.palette(), self._sheet.kind(row), self.box(row)
        text, muted = palette.text().color(), tint(palette.text().color(), palette, 0.7)
        painter.fillRect(rect, palette.alternateBase())
        painter.fillRect(box, row_tint(kind, palette))
        if kind in COLOURS:
            painter.fillRect(box.left(), box.top(), _STRIPE, box.height(), QColor(COLOURS[kind]))
        numbers = QRect(0, box.top(), self._numbers - _MARGIN, box.height())
        name = self.fontMetrics().elidedText(
            self._sheet.row_name(row), Qt.TextElideMode.ElideMiddle, numbers.width()
        )
        painter.setPen(muted)
        painter.drawText(numbers, _RIGHT, name)
        painter.setPen(tint(text, palette, 0.12))
        painter.drawLine(rect.bottomLeft(), rect.bottomRight())
        painter.setPen(tint(text, palette, 0.25))
        painter.drawLine(rect.topRight(), rect.bottomRight())
        colour = muted if kind is RowKind.BLANK else text
        _drop_down(painter, box.adjusted(_STRIPE, 0, 0, 0), self._sheet.kind_words(row), colour)

    def _drop_down_at(self, event: QMouseEvent) -> Callable[[], None] | None:
        at = event.position().toPoint()
        row = self.logicalIndexAt(at)
        is_plain = event.modifiers() == Qt.KeyboardModifier.NoModifier
        if row >= 0 and is_plain and self.box(row).contains(at):
            return lambda: self.kind_clicked.emit(row, self.box(row))
        return None
