"""The sheet, in which the user changes a row's kind, a column's field or its period."""

from collections.abc import Sequence
from functools import partial
from itertools import islice

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QObject, QRect, Qt
from PySide6.QtGui import QKeyEvent, QPainter, QPalette
from PySide6.QtWidgets import (
    QHeaderView,
    QLabel,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from propdesk.importing.files.cells import column_letter
from propdesk.importing.findings import Choices
from propdesk.importing.records.heading_rows import is_figure
from propdesk.importing.records.options import RowKind
from propdesk.importing.records.plan import Plan
from propdesk.importing.records.row_kinds import DATA
from propdesk.model.result_table import Index, alignment
from propdesk.text.kinds import Kind
from propdesk.ui.importing import answers
from propdesk.ui.importing.column_roles import role_choices, with_role
from propdesk.ui.importing.import_job import ImportJob
from propdesk.ui.importing.sheet_headers import CHROME, ColumnHeader, Corner, RowHeader
from propdesk.ui.importing.sheet_model import Legend, SheetModel, tint
from propdesk.ui.widgets.controls import ComboBox, caption, row

_MARGIN = 3

_ROWS_MEASURED, _WIDEST = 25, 220
_FRAMES, _MOST_SPARE = 46, 70
_MOST_SELECTED = 500
_Select = QItemSelectionModel.SelectionFlag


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


class _ListBox(ComboBox):
    """A key opens the list. Stepping through it closed would apply each choice on the way."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_step = event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down)
        is_letter = (
            event.text().isalnum() and not event.modifiers() & Qt.KeyboardModifier.AltModifier
        )
        if is_step or is_letter:
            self.showPopup()
            self.view().keyboardSearch(event.text() if is_letter else "")
        else:
            super().keyPressEvent(event)


class _Picker(ComboBox):
    """Opens the list of one of the bar's boxes in a margin, where the user clicked."""

    def __init__(self, box: ComboBox, header: QHeaderView) -> None:
        super().__init__(box.accessibleName())
        self._box = box
        self.setParent(header)
        self.setModel(box.model())
        self.hide()
        self.view().installEventFilter(self)
        self.activated.connect(box.setCurrentIndex)
        self.activated.connect(box.activated)

    def open_at(self, place: QRect) -> None:
        self.setGeometry(place)
        self.view().window().setMinimumWidth(self._box.width())
        self.setCurrentIndex(self._box.currentIndex())
        self.show()
        self.showPopup()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # Escape closes the list without a call of hidePopup.
        if event.type() == QEvent.Type.Hide:
            self.hide()
        return False


class Sheet(QWidget):
    """The bar's boxes follow the selection, and do by keyboard what the margins do by mouse."""

    def __init__(self, job: ImportJob) -> None:
        super().__init__()
        self._job, self.model, self.legend = job, SheetModel(job.formats), Legend()
        self.columns, self.rows = ColumnHeader(self.model), RowHeader(self.model)
        self.view = QTableView()
        self.view.setHorizontalHeader(self.columns)
        self.view.setVerticalHeader(self.rows)
        self.view.setModel(self.model)
        self.view.setItemDelegate(SheetCells(self.view, self.model))
        self.view.setAccessibleName("The table as it was read")
        self.view.setWordWrap(False)
        self.view.setTabKeyNavigation(False)
        self.view.setCornerButtonEnabled(False)
        self._corner = Corner(self.view)
        self.view.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.kind, self.field = (
            _ListBox("Kind of the rows", 14),
            _ListBox("Field of the column", 20),
        )
        self.unit = _ListBox("Period or unit of the column", 20)
        self._of_rows, self._of_column = caption("", self.kind), caption("", self.field)
        unit = caption("Peri&od or unit", self.unit)
        bar = row(self._of_rows, self.kind, self._of_column, self.field, unit, self.unit, None)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (bar, self.view, self.legend):
            layout.addWidget(widget)
        self._steady(self._of_rows, "Kind of 0,000 rows")
        self._steady(self._of_column, "    Column WW holds")
        self._steady(unit, "    Period or unit")
        self.kind.activated.connect(self._change_kind)
        self.field.activated.connect(self._change_field)
        self.unit.activated.connect(self._change_unit)
        self.rows.kind_clicked.connect(partial(self._pick_kind, _Picker(self.kind, self.rows)))
        for clicked, box in (
            (self.columns.field_clicked, self.field),
            (self.columns.unit_clicked, self.unit),
        ):
            clicked.connect(partial(self._pick_for_column, _Picker(box, self.columns)))
        self.view.selectionModel().selectionChanged.connect(self._follow_selection)
        self.view.selectionModel().currentChanged.connect(self._follow_selection)
        job.restarted.connect(self.model.clear)

    def _steady(self, name: QLabel, longest: str) -> None:
        """The boxes must not move as the words before them change."""
        name.setMinimumWidth(self.fontMetrics().horizontalAdvance(longest))
        name.setAlignment(alignment(Kind.NUMBER))

    def show_plan(self, plan: Plan) -> None:
        reading, model = plan.reading, self.model
        if model.reading is reading:
            return
        is_new = model.reading is None
        model.show_plan(plan)
        noun = reading.schema.noun
        self.legend.show_kinds(reading.rows.kinds, noun, self._job.formats)
        kinds = (each for each in RowKind if each is not RowKind.BLANK)
        self.kind.offer([(each.value, each.words(noun).capitalize()) for each in kinds])
        self.field.offer(role_choices(reading.schema))
        if not self.view.currentIndex().isValid():
            self.rows.fit_numbers()
            self._corner.resize(self.rows.sizeHint().width(), self.columns.sizeHint().height())
            first = next(iter(reading.records), 1)
            self.view.selectionModel().setCurrentIndex(model.index(first - 1, 0), _Select.NoUpdate)
            self.view.scrollToTop()
        self._fit_columns(is_new)
        self._follow_selection()

    def _fit_columns(self, afresh: bool) -> None:
        """Later readings only widen a column whose field no longer fits."""
        model, width = self.model, self.fontMetrics().horizontalAdvance
        data = (at for at in range(model.rowCount()) if model.kind(at) in DATA)
        measured = list(islice(data, _ROWS_MEASURED)) if afresh else []
        for at, role in enumerate(model.roles):
            heading = model.reading.table.headings[at] if model.reading and afresh else ""
            cells = [width(model.text(each, at)) + 22 for each in measured]
            needed = max(
                width(role.words) + CHROME,
                width(role.unit_words) + CHROME,
                min(width(heading) + CHROME, 150),
                *cells,
            )
            now = 0 if afresh else self.view.columnWidth(at)
            self.view.setColumnWidth(at, max(now, min(needed, _WIDEST)))
        if afresh:
            # The view may not have been shown yet, but the window has its width.
            room = self.window().width() - self.rows.sizeHint().width() - _FRAMES
            spare = min(max(room - self.columns.length(), 0) // len(model.roles), _MOST_SPARE)
            for at in range(len(model.roles)):
                self.view.setColumnWidth(at, self.view.columnWidth(at) + spare)

    def show_rows(self, numbers: Sequence[int]) -> None:
        if not numbers:
            return
        model, chosen = self.model, QItemSelection()
        for number in numbers[:_MOST_SELECTED]:
            chosen.select(model.index(number - 1, 0), model.index(number - 1, len(model.roles) - 1))
        first = model.index(numbers[0] - 1, 0)
        self.view.selectionModel().setCurrentIndex(first, _Select.NoUpdate)
        self.view.selectionModel().select(chosen, _Select.ClearAndSelect)
        self.view.scrollTo(first, QTableView.ScrollHint.PositionAtCenter)
        self.view.setFocus()

    def _selected_rows(self) -> list[int]:
        """From the ranges: a list of every selected cell could be millions long."""
        chosen = self.view.selectionModel().selection()
        ranges = (chosen.at(at) for at in range(chosen.count()))
        rows = {at for each in ranges for at in range(each.top(), each.bottom() + 1)}
        return sorted(rows) or [max(self.view.currentIndex().row(), 0)]

    def _follow_selection(self) -> None:
        column = self.view.currentIndex().column()
        if self.model.reading is None or column < 0:
            return
        rows, role = self._selected_rows(), self.model.roles[column]
        count = self._job.formats.number(len(rows), 0)
        which = (
            f"{count} rows"
            if rows[1:]
            else f"row {self.model.reading.table.locate(rows[0] + 1)[1]}"
        )
        self._of_rows.setText(f"&Kind of {which}")
        kind, *others = {self.model.kind(at) for at in rows}
        self.kind.setPlaceholderText("Several" if others else "Blank")
        self.kind.setCurrentIndex(-1 if others else self.kind.findData(kind.value))
        self._of_column.setText(f"&Column {column_letter(column)} holds")
        self.field.setPlaceholderText(role.words)
        self.field.setCurrentIndex(self.field.findData(role.key))
        units: Choices = role.question.value if role.question else ()
        self.unit.setPlaceholderText(role.unit_words or "Does not apply")
        self.unit.offer(units)
        self.unit.setEnabled(bool(units))
        self.unit.setCurrentIndex(self.unit.findData(role.unit))

    def _pick_kind(self, picker: _Picker, at: int, place: QRect) -> None:
        if at not in self._selected_rows():
            self.view.selectRow(at)
        self.view.setFocus()
        picker.open_at(place)

    def _pick_for_column(self, picker: _Picker, column: int, place: QRect) -> None:
        cell = self.model.index(max(self.view.rowAt(0), 0), column)
        self.view.setAutoScroll(False)  # or the column would move from under the list
        self.view.selectionModel().setCurrentIndex(cell, _Select.Clear)
        self.view.setAutoScroll(True)
        self.view.setFocus()
        picker.open_at(place)

    def _change_kind(self) -> None:
        # A selection that runs over blank rows does not mean them.
        rows = [at for at in self._selected_rows() if self.model.kind(at) is not RowKind.BLANK]
        numbers = [at + 1 for at in rows or self._selected_rows()]
        kind = RowKind(self.kind.currentData())
        self._job.read_with(answers.with_kind(self._job.options, numbers, kind))

    def _change_field(self) -> None:
        column, key = self.view.currentIndex().column(), self.field.currentData()
        if self.model.reading:
            self._job.read_with(with_role(self._job.options, self.model.reading, column, key))

    def _change_unit(self) -> None:
        role, unit = self.model.roles[self.view.currentIndex().column()], self.unit.currentData()
        if role.question:
            self._job.read_with(self._job.options.with_answer(role.question, role.title, unit))
