import errno
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from propdesk.model.autosave import leftovers
from propdesk.model.faults import log_path
from propdesk.portfolio import load_portfolio, save_portfolio
from propdesk.portfolio.edits import PORTFOLIO
from propdesk.ui.shell import file_commands
from tests.builders import ROOT, three_properties
from tests.ui.desk import file_named, message

_CRASH = """
import os, sys
from pathlib import Path
from propdesk.system import start_qt
application = start_qt(on_screen=False)
application.setOrganizationName(sys.argv[2])
application.setApplicationName(sys.argv[3])
from propdesk.portfolio.edits import PORTFOLIO
from propdesk.ui.shell.main_window import MainWindow
window = MainWindow()
window.files._remember = lambda path: None
window.files.open(Path(sys.argv[1]))
window.autosave.timer.setInterval(0)
window.document.change("Edit", {PORTFOLIO: {"name": "Unsaved"}})
while not window.autosave.copy.with_suffix(".origin").exists():
    application.processEvents()
os._exit(9)
"""


def picked(words, choice):
    def answer(box):
        assert words in box.text()
        next(each for each in box.buttons() if each.text().replace("&", "") == choice).click()

    return answer


def rename(desk, name):
    desk.window.document.change("Edit", {PORTFOLIO: {"name": name}})


@pytest.fixture
def file(tmp_path):
    (tmp_path / "drive").mkdir()
    save_portfolio(three_properties(), tmp_path / "drive" / "a.propdesk")
    return tmp_path / "drive" / "a.propdesk"


@pytest.fixture
def edited(open_desk, file):
    desk = open_desk()
    desk.window.files.open(file)
    rename(desk, "Mine")
    return desk


def test_work_is_recovered_after_a_crash(open_desk, file, qapp):
    desk = open_desk()
    names = [qapp.organizationName(), qapp.applicationName()]
    crashed = subprocess.run([sys.executable, "-c", _CRASH, file, *names], cwd=ROOT, timeout=300)
    assert crashed.returncode == 9
    desk.do(lambda: desk.window.begin(None), picked('"Unsaved"', "Decide later"))
    desk.do(lambda: desk.window.begin(file), picked('"Unsaved"', "Recover"))
    assert desk.portfolio == three_properties().replace(name="Unsaved")
    assert desk.window.isWindowModified()
    assert load_portfolio(file) == three_properties()
    desk.do("save")
    assert load_portfolio(file).name == "Unsaved"
    desk.window.close()
    assert list(desk.window.autosave.folder.iterdir()) == []


def test_a_running_windows_copy_is_not_offered_and_goes_when_undone(edited, qtbot):
    autosave = edited.window.autosave
    assert autosave.timer.isActive()
    assert autosave.write().result()
    assert (load_portfolio(autosave.copy).name, leftovers(autosave.folder)) == ("Mine", [])
    edited.do("undo")
    qtbot.waitUntil(lambda: not autosave.copy.exists())


def test_a_failed_autosave_is_said(edited, qtbot):
    folder = edited.window.autosave.folder
    folder.parent.mkdir(parents=True, exist_ok=True)
    folder.touch()
    assert not edited.window.autosave.write().result()
    qtbot.waitUntil(lambda: "No recovery copy" in edited.window.statusBar().currentMessage())


def test_a_file_that_someone_else_changed_is_not_replaced_unasked(edited, file, tmp_path):
    save_portfolio(three_properties().replace(name="Theirs"), file)
    edited.do("save", picked("changed by someone else", "Cancel"))
    assert (load_portfolio(file).name, edited.window.isWindowModified()) == ("Theirs", True)
    edited.do("save", picked("changed by someone else", "Replace it"))
    assert [load_portfolio(f"{file}{end}").name for end in ("", ".bak")] == ["Mine", "Theirs"]
    rename(edited, "Again")
    edited.do("save")
    assert load_portfolio(file).name == "Again"


@pytest.mark.parametrize(
    ("trouble", "words"),
    [(errno.ENOSPC, "no space left"), (errno.EACCES, "read-only"), (None, "Connect its drive")],
)
def test_a_failed_save_says_why_and_offers_another_place(
    edited, file, tmp_path, monkeypatch, trouble, words
):
    write = Path.write_bytes

    def failing(path, data):
        if path.parent == file.parent:
            write(path, data[:50])
            raise OSError(trouble, os.strerror(trouble))
        return write(path, data)

    if trouble:
        monkeypatch.setattr(Path, "write_bytes", failing)
    else:
        shutil.rmtree(file.parent)
    edited.do(edited.window.close, message("Save the changes", "Save"), picked(words, "Cancel"))
    assert (edited.window.isVisible(), edited.portfolio.name) == (True, "Mine")
    edited.do("save", picked(words, "Save as…"), file_named(tmp_path / "b.propdesk"))
    assert load_portfolio(tmp_path / "b.propdesk").name == "Mine"
    assert not trouble or load_portfolio(file) == three_properties()


def test_a_slow_save_keeps_the_window_alive_and_cannot_be_closed_halfway(edited, file, monkeypatch):

    tried = threading.Event()

    def slow(portfolio, path):
        assert tried.wait(60)
        save_portfolio(portfolio, path)

    def try_to_close():
        busy = QApplication.activeModalWidget()
        closed.append(busy.close())
        tried.set()

    closed = []
    monkeypatch.setattr(file_commands, "save_portfolio", slow)
    QTimer.singleShot(0, try_to_close)
    assert edited.window.files.save_to(file)
    assert (closed, load_portfolio(file).name) == ([False], "Mine")


@pytest.mark.parametrize("on_thread", [False, True])
def test_an_unexpected_error_is_logged_and_shown_and_saving_still_works(
    edited, file, monkeypatch, qtbot, on_thread
):
    def fail():
        raise ZeroDivisionError("out of the blue")

    def provoke():
        if on_thread:
            worker = threading.Thread(target=fail)
            worker.start()
            worker.join()
        else:
            edited.window.menus.actions["find"].triggered.connect(fail)
            edited.window.menus.actions["find"].trigger()
        qtbot.wait(1)

    def read(box):
        assert "out of the blue" in box.detailedText()
        box.button(QMessageBox.StandardButton.Ok).click()

    for module in (sys, threading):
        monkeypatch.setattr(module, "excepthook", module.excepthook)
    monkeypatch.setattr("faulthandler.enable", lambda log: log.close())
    edited.window.guard_against_faults()
    edited.do(provoke, read)
    assert "ZeroDivisionError: out of the blue" in log_path().read_text()
    edited.do("save")
    assert load_portfolio(file).name == "Mine"
