import pytest
from PySide6.QtCore import QEvent, QLocale, QSettings

from propdesk.ui.shell.main_window import MainWindow
from tests.ui.desk import Desk


@pytest.fixture
def open_desk(qtbot, qapp, tmp_path):
    qapp.setOrganizationName("propdesk tests")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path))
    windows = []

    def start(portfolio=None, locale="en_GB"):
        QLocale.setDefault(QLocale(locale))
        window = MainWindow()
        windows.append(window)
        window.showNormal()
        window.resize(1366, 768)
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow)
        desk = Desk(window, qtbot)
        if portfolio:
            window.document.start(portfolio)
            desk.settle()
        return desk

    yield start
    for window in windows:
        window.files.may_discard = lambda: True
        window.close()
        window.deleteLater()
    # Or every later change of theme would restyle these windows too.
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    QLocale.setDefault(QLocale.c())
