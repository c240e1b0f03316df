"""Files that the desktop asks the program to open."""

import shutil

from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QDialog

from propdesk.bundled import EXAMPLE, resource
from propdesk.ui.shell.launch import FileOpener


def test_a_file_double_clicked_on_a_mac_opens(open_desk, qapp, qtbot, tmp_path):
    file = shutil.copy(resource(EXAMPLE), tmp_path / "Château 100%.propdesk")
    window = open_desk().window
    opener = FileOpener(window, window.files.open)
    window.installEventFilter(opener)
    qapp.sendEvent(window, QFileOpenEvent(str(file)))
    qtbot.waitUntil(lambda: window.document.path == file)
    assert window.document.portfolio.name == "Example Property Fund"


def test_files_wait_for_an_open_dialog(qapp, qtbot, tmp_path):
    dialog, opened = QDialog(), []
    qtbot.addWidget(dialog)
    dialog.open()
    dialog.installEventFilter(FileOpener(dialog, opened.append))
    for name in "ab":
        qapp.sendEvent(dialog, QFileOpenEvent(str(tmp_path / name)))
    qapp.processEvents()
    assert opened == []
    dialog.accept()
    qtbot.waitUntil(lambda: tmp_path / "b" in opened)
    assert opened == [tmp_path / "a", tmp_path / "b"]
