"""Opens the window and runs until it closes."""

import gc
import signal
import sys
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from propdesk.bundled import resource
from propdesk.ui.shell.main_window import MainWindow


class FileOpener(QObject):
    """macOS passes a double-clicked file as an event, whether or not the program is running."""

    def __init__(self, parent: QObject, open_file: Callable[[Path], None]) -> None:
        super().__init__(parent)
        self._open_file = open_file
        self._waiting: list[Path] = []
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._open_next)

    def _open_next(self) -> None:
        # An open dialog works on the present portfolio, so that must not change beneath it.
        if self._waiting and not QApplication.activeModalWidget():
            self._open_file(self._waiting.pop(0))
        if self._waiting:
            self._timer.start(200)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self._waiting.append(Path(event.file()))
            self._timer.start(0)
            return True
        return False


def run_window(application: QApplication, path: Path | None) -> int:
    application.setOrganizationName("propdesk")
    application.setApplicationName("propdesk")
    application.setDesktopFileName("propdesk")  # Wayland finds the window's icon by this
    application.setWindowIcon(QIcon(str(resource("icon.svg"))))
    # Workers hand the interpreter back sooner, so the window keeps painting.
    sys.setswitchinterval(0.0005)
    window = MainWindow()
    window.guard_against_faults()
    signal.signal(signal.SIGINT, lambda *_: window.close())
    window.show()
    # What exists by now lives as long as the program, so the collector need not visit it.
    gc.freeze()
    QTimer.singleShot(0, lambda: window.begin(path))
    if sys.platform == "darwin":  # a filter here sees every event, so other systems are spared it
        application.installEventFilter(FileOpener(window, window.files.open))
    return application.exec()
