"""What covers a result that is out of date: the progress of the new one, and a way to stop it."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QProgressBar, QVBoxLayout

from propdesk.ui.widgets import button, label


class Veil(QFrame):
    cancel_asked = Signal()
    resume_asked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("look", "veil")
        self.text, self.bar = label(look="muted", wrap=False), QProgressBar()
        self.bar.setFixedSize(220, 12)
        self.bar.setTextVisible(False)
        self.bar.setAccessibleName("Progress")
        self.cancel = button("Cancel", self.cancel_asked.emit)
        self.resume = button("Run again", self.resume_asked.emit)
        layout = QVBoxLayout(self)
        layout.addStretch()
        for widget in (self.text, self.bar, self.cancel, self.resume):
            layout.addWidget(widget, alignment=Qt.AlignmentFlag.AlignCenter)
        layout.addStretch()
        self.show_running(True)

    def show_running(self, running: bool) -> None:
        self.text.setText("Working…" if running else "This analysis was cancelled.")
        self.bar.setRange(0, 0)
        self.bar.setVisible(running)
        self.cancel.setVisible(running)
        self.resume.setVisible(not running)

    def show_progress(self, done: float) -> None:
        self.bar.setRange(0, 1000)
        self.bar.setValue(round(done * 1000))
