"""Small widgets that behave as the rest of the window needs."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QMouseEvent, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

_TICK = Qt.ItemDataRole.CheckStateRole


def label(text: str = "", look: str = "", *, wrap: bool = True) -> QLabel:
    """Always plain text: a name such as <b>x</b> stays as it was typed."""
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setProperty("look", look)
    made.setWordWrap(wrap)
    if wrap:
        made.setMinimumWidth(1)  # one long word must not widen the window
    return made


def caption(text: str, field: QWidget) -> QLabel:
    """A field's name. A letter after & leads to the field."""
    made = label(text, wrap=False)
    made.setBuddy(field)
    return made


def say(target: QLabel, text: str) -> None:
    """Show the text, or hide the label if there is none."""
    target.setText(text)
    target.setVisible(bool(text))


def restyle(widget: QWidget, name: str, value: object) -> None:
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def menu_text(text: str) -> str:
    return text.replace("&", "&&")


def button(text: str, action: Callable[[], object]) -> QPushButton:
    made = QPushButton(text)
    made.setAutoDefault(False)
    made.clicked.connect(lambda: action())
    return made


def column(*widgets: QWidget, margin: int = 0, spacing: int = 6) -> QWidget:
    holder = QWidget()
    layout = QVBoxLayout(holder)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for widget in widgets:
        layout.addWidget(widget)
    return holder


def row(*widgets: QWidget | None) -> QWidget:
    """None stands for a stretch."""
    holder = QWidget()
    layout = QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        if widget is None:
            layout.addStretch()
        else:
            layout.addWidget(widget)
    return holder


def scrolling(*widgets: QWidget, margin: int = 8, spacing: int = 8) -> QScrollArea:
    content = column(*widgets, margin=margin, spacing=spacing)
    layout = content.layout()
    assert isinstance(layout, QVBoxLayout)
    layout.addStretch(1)
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(content)
    return area


class ComboBox(QComboBox):
    """Scrolling a form past it must not change a value."""

    def __init__(self, name: str = "", letters: int = 10) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(letters)
        self.setMaxVisibleItems(20)
        self.setStyleSheet("QComboBox { combobox-popup: 0; }")

    def offer(self, choices: Sequence[tuple[str, str]]) -> bool:
        """Each is a key and its words. False if the box has just these, and was left as it is."""
        if list(choices) == [(self.itemData(at), self.itemText(at)) for at in range(self.count())]:
            return False
        self.clear()
        for key, words in choices:
            self.addItem(words, key)
        return True

    def showPopup(self) -> None:
        # Fusion turns the bar off for its own kind of list, and a long one would seem to end.
        self.view().setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class LineEdit(QLineEdit):
    """Leaves undo and redo to the document, unless there is typing to undo."""

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            keys = QKeySequence.StandardKey
            if (event.matches(keys.Undo) or event.matches(keys.Redo)) and not self.isModified():
                event.ignore()
                return False
        return super().event(event)


class Bullets(QWidget):
    """Sentences as a list, each as plain text with its lines indented."""

    def __init__(self) -> None:
        super().__init__()
        self._rows = QFormLayout(self)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.setVerticalSpacing(3)
        self._rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._lines: list[QLabel] = []

    def text(self) -> str:
        return "\n".join(filter(None, (line.text() for line in self._lines)))

    def show_sentences(self, sentences: Sequence[str]) -> None:
        while len(self._lines) < len(sentences):
            self._lines.append(label())
            self._lines[-1].setAlignment(Qt.AlignmentFlag.AlignTop)
            self._lines[-1].setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            bullet = label("•", wrap=False)
            bullet.setAlignment(Qt.AlignmentFlag.AlignTop)
            self._rows.addRow(bullet, self._lines[-1])
        for at, line in enumerate(self._lines):
            line.setText(sentences[at] if at < len(sentences) else "")
            self._rows.setRowVisible(at, bool(line.text()))
        self.setVisible(bool(sentences))


class Disclosure(QWidget):
    """A heading that folds its content away."""

    def __init__(self, text: str, content: QWidget) -> None:
        super().__init__()
        self.toggle = QToolButton()
        self.toggle.setText(text)
        self.toggle.setCheckable(True)
        self.toggle.setAutoRaise(True)
        self.toggle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._content = content
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.toggle)
        layout.addWidget(content)
        self.toggle.toggled.connect(self._fold)
        self._fold(False)

    def _fold(self, shown: bool) -> None:
        self.toggle.setArrowType(Qt.ArrowType.DownArrow if shown else Qt.ArrowType.RightArrow)
        self._content.setVisible(shown)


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


def finish_typing() -> None:
    """A field takes its entry on losing focus, which a shortcut or menu does not cause."""
    widget = QApplication.focusWidget()
    if widget:
        widget.clearFocus()
        widget.setFocus()
