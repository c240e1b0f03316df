"""What the wizard's pages share: their frame, and the cards in which questions are put."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QVBoxLayout, QWidget, QWizardPage

from propdesk.ui.importing.import_job import ImportJob
from propdesk.ui.widgets.controls import LineEdit, label, restyle

_PAUSE_MS = 500
_OPEN = "Needs an answer"


class Page(QWizardPage):
    """The page in view follows the job. `rows_wanted` asks to see some rows in the sheet."""

    rows_wanted = Signal(object)

    def __init__(self, job: ImportJob, title: str, subtitle: str) -> None:
        super().__init__()
        self.job = job
        self.setTitle(title)
        self.setSubTitle(subtitle)
        job.changed.connect(self._follow)

    def lay_out(self, *widgets: QWidget, stretching: tuple[QWidget, ...]) -> None:
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 6)
        layout.setSpacing(8)
        for widget in widgets:
            layout.addWidget(widget, int(widget in stretching))

    def refresh(self) -> None:
        raise NotImplementedError

    def is_needed(self) -> bool:
        return True

    def _follow(self) -> None:
        if self.wizard() and self.wizard().currentPage() is self:
            self.refresh()
        self.completeChanged.emit()

    def isComplete(self) -> bool:
        return self.job.is_answered


class Card(QFrame):
    def __init__(self, title: str = "") -> None:
        super().__init__()
        self.setProperty("look", "card")
        self.title, self.state = label(title, "heading"), label(wrap=False)
        self.state.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.state.setFixedWidth(self.fontMetrics().horizontalAdvance(_OPEN) * 5 // 4)
        self.top, self.body = QHBoxLayout(), QVBoxLayout(self)
        self.body.setContentsMargins(12, 9, 12, 10)
        self.top.addWidget(self.title, 1)
        self.top.addWidget(self.state)
        self.body.addLayout(self.top)

    def add(self, *widgets: QWidget) -> None:
        for widget in widgets:
            self.body.addWidget(widget)

    def show_open(self, is_open: bool) -> None:
        self.state.setText(_OPEN if is_open else "✓ Answered")
        restyle(self.state, "look", "warning" if is_open else "muted")


class AnswerBox(LineEdit):
    """Takes its text at a pause too, since a click on a disabled Next would not end the typing."""

    def __init__(self, name: str, take: Callable[[str], object], width: int = 280) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setProperty("look", "answer")
        self.setFixedWidth(width)
        self._take = take
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self.textEdited.connect(lambda: self._pause.start())
        self._pause.timeout.connect(self._enter)
        self.editingFinished.connect(self._enter_pending)

    def _enter(self) -> None:
        self._take(self.text())

    def _enter_pending(self) -> None:
        if self._pause.isActive():
            self._pause.stop()
            self._enter()

    def show_text(self, text: str) -> None:
        if not self.hasFocus():
            self.setText(text)
