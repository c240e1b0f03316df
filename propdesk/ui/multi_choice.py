"""A drop-down in which any number of options can be ticked."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPaintEvent
from PySide6.QtWidgets import QStyle, QStyleOptionComboBox, QStylePainter

from propdesk.ui.widgets import ComboBox

_TICK = Qt.ItemDataRole.CheckStateRole


class MultiChoice(ComboBox):
    """`chosen` keeps the order of ticking. `changed` is sent when the list closes."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__(letters=26)
        self.chosen: list[str] = []
        self.view().viewport().installEventFilter(self)
        self.view().installEventFilter(self)

    def show_chosen(self, keys: Sequence[str]) -> None:
        self.chosen = list(keys)
        for at in range(self.count()):
            ticked = self.itemData(at) in keys
            self.setItemData(
                at, Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked, _TICK
            )
        self.update()

    def toggle(self, at: int) -> None:
        key = self.itemData(at)
        others = [each for each in self.chosen if each != key]
        self.show_chosen(others if key in self.chosen else [*others, key])

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Hide and watched is self.view():
            # However the list closes: Escape does not pass through hidePopup.
            self.changed.emit()
            return False
        if isinstance(event, QMouseEvent) and event.type() == QEvent.Type.MouseButtonRelease:
            index = self.view().indexAt(event.position().toPoint())
        elif (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
            and event.key() == Qt.Key.Key_Space
        ):
            index = self.view().currentIndex()
        else:
            return False
        if index.isValid():
            self.toggle(index.row())
        return True

    def paintEvent(self, event: QPaintEvent) -> None:
        option = QStyleOptionComboBox()
        self.initStyleOption(option)
        names = ", ".join(self.itemText(self.findData(key)) for key in self.chosen)
        option.currentText = self.fontMetrics().elidedText(
            names or "Automatic", Qt.TextElideMode.ElideRight, self.width() - 28
        )
        painter = QStylePainter(self)
        painter.drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option)
        painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)
        painter.end()
