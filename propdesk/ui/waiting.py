"""Waits for work that must not be interrupted, such as a save, while the window keeps painting."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QKeyEvent
from PySide6.QtWidgets import QProgressDialog, QWidget

from propdesk.ui.widgets import label

T = TypeVar("T")

# Most work is over sooner, and needs no dialog.
_PATIENCE_S = 0.05


class _Busy(QProgressDialog):
    def __init__(self, parent: QWidget, text: str) -> None:
        super().__init__("", "", 0, 0, parent)
        self.setWindowTitle("propdesk")
        self.setLabel(label(text, wrap=False))
        self.setCancelButton(None)
        self.setWindowModality(Qt.WindowModality.ApplicationModal)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.ignore()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.accept()  # Escape would hide it


def wait_for(parent: QWidget, text: str, work: Callable[[], T]) -> T:
    """The result of `work`, or its error. It runs on a thread that no long study can hold up."""
    with ThreadPoolExecutor(1) as thread:
        job = thread.submit(work)
        if not wait([job], _PATIENCE_S).done:
            dialog, loop, timer = _Busy(parent, text), QEventLoop(), QTimer(interval=15)
            timer.timeout.connect(lambda: loop.quit() if job.done() else None)
            dialog.show()
            timer.start()
            loop.exec()
            timer.stop()
            dialog.hide()
            dialog.deleteLater()
    return job.result()
