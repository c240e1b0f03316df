"""Paints the sheet's cells. A title or a label runs on over empty cells, as in a spreadsheet."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPainter, QPalette
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from propdesk.importing.records.heading_rows import is_figure
from propdesk.importing.records.rows import DATA
from propdesk.model.result_table import Index
from propdesk.ui.importing.row_colours import tint
from propdesk.ui.importing.sheet_model import SheetModel

_MARGIN = 3


class SheetCells(QStyledItemDelegate):
    """It draws the grid too, whose lines would otherwise cross such a text."""

    def __init__(self, view: QTableView, sheet: SheetModel) -> None:
        super().__init__(view)
        self._view, self._sheet = view, sheet
        view.setShowGrid(False)

    def _run(self, row: int, column: int) -> range:
        """The columns that the words in or before this cell may take, if more than their own."""
        sheet, count = self._sheet, self._sheet.columnCount()
        if sheet.kind(row) in DATA:
            return range(0)
        first = next((at for at in range(column, -1, -1) if sheet.text(row, at)), None)
        if first is None or is_figure(sheet.text(row, first)):
            return range(0)
        stop = next((at for at in range(column + 1, count) if sheet.text(row, at)), count)
        return range(first, stop) if stop - first > 1 else range(0)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        cell, run = QStyleOptionViewItem(option), self._run(index.row(), index.column())
        self.initStyleOption(cell, index)
        if run:
            cell.text = ""
        self._view.style().drawControl(QStyle.ControlElement.CE_ItemViewItem, cell, painter)
        painter.save()
        painter.setClipRect(cell.rect)
        painter.setPen(tint(cell.palette.text().color(), cell.palette, 0.14))
        painter.drawLine(cell.rect.bottomLeft(), cell.rect.bottomRight())
        if not run or index.column() == run[-1]:
            painter.drawLine(cell.rect.topRight(), cell.rect.bottomRight())
        if run:
            self._write(painter, cell, self._sheet.text(index.row(), run[0]), run)
        painter.restore()

    def _write(self, painter: QPainter, cell: QStyleOptionViewItem, text: str, run: range) -> None:
        left = self._view.columnViewportPosition(run[0]) + _MARGIN
        right = self._view.columnViewportPosition(run[-1]) + self._view.columnWidth(run[-1])
        box = QRect(left, cell.rect.top(), right - left - _MARGIN, cell.rect.height())
        is_selected = QStyle.StateFlag.State_Selected in cell.state
        role = QPalette.ColorRole.HighlightedText if is_selected else QPalette.ColorRole.Text
        painter.setPen(cell.palette.color(role))
        painter.setFont(cell.font)
        shown = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, box.width())
        painter.drawText(box, Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter, shown)
