"""Opens the window and runs until it closes."""

import gc
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from propdesk.bundled import resource
from propdesk.ui import dialogs
from propdesk.ui.main_window import MainWindow


def run_window(application: QApplication, path: Path | None) -> int:
    application.setOrganizationName("propdesk")
    application.setApplicationName("propdesk")
    application.setWindowIcon(QIcon(str(resource("icon.svg"))))
    # Workers hand the interpreter back sooner, so the window keeps painting.
    sys.setswitchinterval(0.0005)
    window = MainWindow()
    sys.excepthook = lambda _, error, __: dialogs.show_error(window, "Unexpected error", error)
    signal.signal(signal.SIGINT, lambda *_: window.close())
    window.show()
    # What exists by now lives as long as the program, so the collector need not visit it.
    gc.freeze()
    if path:
        QTimer.singleShot(0, lambda: window.files.open(path))
    return application.exec()
