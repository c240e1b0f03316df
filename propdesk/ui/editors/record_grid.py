"""A grid of properties, leases or loans to edit in place."""

from collections.abc import Callable

from PySide6.QtCore import QAbstractItemModel, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QMenu,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from propdesk.model.document import Document
from propdesk.model.entries import choices
from propdesk.model.record_table import RecordTableModel
from propdesk.model.result_table import Index
from propdesk.portfolio import InputError
from propdesk.portfolio.edits import Target
from propdesk.ui.widgets.controls import button, label, row, say
from propdesk.ui.widgets.table_view import TableView, from_clipboard


class _Delegate(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model = index.model()
        assert isinstance(model, RecordTableModel)
        offered = choices(model.fields[index.column()])
        if not offered:
            return QLineEdit(parent)
        box = QComboBox(parent)
        box.addItems(offered)
        box.activated.connect(lambda: self.commitData.emit(box))
        return box

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        if index.data(Qt.ItemDataRole.BackgroundRole):
            option.state &= ~QStyle.StateFlag.State_Selected  # or selection would hide the flag

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        name = "currentText" if isinstance(editor, QComboBox) else "text"
        model.setData(index, editor.property(name))


class GridView(TableView):
    def __init__(self, source: RecordTableModel, name: str) -> None:
        super().__init__(source, name)
        self.source = source
        self.setItemDelegate(_Delegate(self))
        self.setTabKeyNavigation(True)
        self.setAccessibleDescription("Tab moves between cells, and Escape leaves the table.")

    def _attempt(self, edit: Callable[[], None]) -> None:
        try:
            self.source.forget_refusals()
            edit()
        except InputError as error:
            self.source.message_changed.emit(f"{error} Nothing was changed.")

    def paste(self) -> None:
        block, chosen = from_clipboard(), self.selectedIndexes()
        if len(block) == 1 and len(block[0]) == 1 and chosen:
            self._fill(block[0][0], "Paste")
        elif block:
            top = min((each.row() for each in chosen), default=self.source.rowCount())
            left = min((each.column() for each in chosen), default=0)
            self._attempt(lambda: self.source.paste(top, left, block))

    def _fill(self, text: str, name: str) -> None:
        cells = {(each.row(), each.column()): text for each in self.selectedIndexes()}
        self._attempt(lambda: self.source.enter(cells, name))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        editing = self.state() == TableView.State.EditingState
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.matches(QKeySequence.StandardKey.Delete):
            self._fill("", "Clear")
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not editing:
            self.edit(self.currentIndex())
        elif event.key() == Qt.Key.Key_Escape and not editing:
            QWidget.focusNextPrevChild(self, True)
        else:
            super().keyPressEvent(event)

    def fill_menu(self, menu: QMenu) -> None:
        super().fill_menu(menu)
        menu.addAction("&Paste", self.paste)
        menu.addAction("C&lear", lambda: self._fill("", "Clear"))


class RecordGrid(QWidget):
    """It follows the document only while it is in sight, as it may hold every lease."""

    add_asked = Signal(str)
    remove_asked = Signal(list)
    picked = Signal(object)

    def __init__(self, document: Document, kind: str, of_one_property: bool) -> None:
        super().__init__()
        self.source = RecordTableModel(document, kind, of_one_property, self)
        self.view = GridView(self.source, f"{kind.capitalize()} table")
        self.message = label(look="error")
        self.message.hide()
        self.add = button(f"Add {kind}", lambda: self.add_asked.emit(kind))
        self.remove = button("Remove", lambda: self.remove_asked.emit(self.selected()))
        self.remove.setEnabled(False)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 6, 6, 6)
        for widget in (self.view, self.message, row(self.add, self.remove, None)):
            layout.addWidget(widget)
        document.changed.connect(self._follow)
        document.replaced.connect(self.source.forget_refusals)
        self.source.message_changed.connect(lambda text: say(self.message, text))
        self.source.modelReset.connect(self._on_selection)
        self.view.selectionModel().selectionChanged.connect(self._on_selection)

    def selected(self) -> list[Target]:
        spans = self.view.selectionModel().selection().toList()
        rows = {at for span in spans for at in range(span.top(), span.bottom() + 1)}
        return [self.source.targets[at] for at in sorted(rows)]

    def select(self, target: Target) -> None:
        if target in self.source.targets:
            at = self.source.index(self.source.targets.index(target), self.source.owner_columns)
            # The view's own way would extend the selection while Shift or Ctrl is down.
            alone = QItemSelectionModel.SelectionFlag.ClearAndSelect
            self.view.selectionModel().setCurrentIndex(at, alone)

    def show_property(self, property_id: str) -> None:
        if property_id != self.source.scope:
            self.view.horizontalScrollBar().setValue(0)
        self.source.scope = property_id
        self._follow()

    def _on_selection(self) -> None:
        chosen = self.selected()
        self.remove.setEnabled(bool(chosen))
        if len(chosen) == 1:
            self.picked.emit(chosen[0])

    def _follow(self) -> None:
        if not self.isVisible():
            return
        was_reset = self.source.refresh()
        for at, width in enumerate(self.view.natural_widths()):
            self.view.setColumnWidth(
                at, width if was_reset else max(width, self.view.columnWidth(at))
            )

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._follow()
