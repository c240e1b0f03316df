"""Drives the real window with keys and clicks, as a user would."""

from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QApplication,
    QFileDialog,
    QLineEdit,
    QMessageBox,
    QProgressDialog,
    QWizard,
)

Key = Qt.Key
CTRL = Qt.KeyboardModifier.ControlModifier


class Desk:
    def __init__(self, window, qtbot):
        self.window, self.qtbot = window, qtbot

    @property
    def portfolio(self):
        return self.window.document.portfolio

    def settle(self):
        self.qtbot.waitUntil(lambda: not self.window.runner.busy, timeout=60_000)
        QApplication.processEvents()

    def panel(self, row, column):
        self.settle()
        rows = {"assets": 1, "debt": 2, "equity": 3}
        columns = {"value": 1, "duration": 2, "convexity": 3}
        return self.window.panel.cells[rows[row], columns[column]].text()

    def click(self, widget):
        assert widget.isEnabled()
        assert widget.isVisible()
        self.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton)
        self.settle()

    def tick(self, box):
        """A check box or radio button takes clicks on its mark and words, not on all its width."""
        assert box.isVisible()
        self.qtbot.mouseClick(box, Qt.MouseButton.LeftButton, pos=QPoint(8, box.height() // 2))
        self.settle()

    def drop(self, widget, path):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path))])
        held = (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
        for kind in (QDragEnterEvent, QDropEvent):
            event = kind(QPointF(50, 50), Qt.DropAction.CopyAction, data, *held)
            QApplication.sendEvent(widget, event)
        self.settle()

    def click_index(self, view, index):
        view.scrollTo(index)
        view.setFocus()
        at = view.visualRect(index).center()
        self.qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=at)

    def pick(self, target):
        navigator = self.window.navigator
        self.click_index(navigator.tree, navigator.source.locate(target))

    def press(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        self.qtbot.keyClick(QApplication.focusWidget() or self.window, key, modifier)
        self.settle()

    def type(self, widget, text, then=Key.Key_Return):
        widget.setFocus()
        widget.selectAll()
        self.qtbot.keyClick(widget, Key.Key_Backspace)
        self.qtbot.keyClicks(widget, text)
        if then:
            self.qtbot.keyClick(widget, then)
            self.settle()

    def type_in_cell(self, view, row, column, text):
        self.click_index(view, view.model().index(row, column))
        self.qtbot.keyClick(view, Key.Key_F2)
        self.type(view.indexWidget(view.currentIndex()), text)

    def choose(self, box, text):
        at = box.findText(text)
        assert at >= 0, text
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(at, 0))
        self.qtbot.keyClick(box.view(), Key.Key_Return)
        self.settle()

    def tab(self, key):
        tab = self.window.tabs.study(key)
        self.window.tabs.show_page(tab)
        self.settle()
        return tab

    def do(self, action, *answers):
        """Run a command; each answer deals with the next dialog that opens."""
        waiting, failures, busy = list(answers), [], []

        def look():
            dialog = QApplication.activeModalWidget()
            if dialog is None or dialog in busy or isinstance(dialog, QProgressDialog):
                return
            busy.append(dialog)
            # From a timer of its own, so that this one goes on to find dialogs within the dialog.
            QTimer.singleShot(0, lambda: answer(dialog))

        def answer(dialog):
            try:
                assert waiting, f"unexpected {dialog.windowTitle()}: {dialog.property('text')}"
                waiting.pop(0)(dialog)
                assert not dialog.isVisible(), "the dialog stayed open"
            except Exception as failure:
                failures.append(failure)
                dialog.done(0)

        timer = QTimer(interval=10)
        timer.timeout.connect(look)
        timer.start()
        try:
            (action if callable(action) else self.window.menus.actions[action].trigger)()
            self.settle()
        finally:
            timer.stop()
        if failures:
            raise failures[0]
        assert not waiting, "a dialog did not open"
        self.window.activateWindow()
        self.qtbot.waitUntil(self.window.isActiveWindow)

    def forward(self, wizard):
        self.settle()
        last = wizard.currentPage().isFinalPage()
        self.click(
            wizard.button(
                QWizard.WizardButton.FinishButton if last else QWizard.WizardButton.NextButton
            )
        )

    def finish(self, wizard):
        while wizard.isVisible():
            page = wizard.currentPage()
            self.forward(wizard)
            assert wizard.currentPage() is not page or not wizard.isVisible(), "it did not turn"


def card(wizard, column):
    """The wizard's one question about this field."""
    [found] = [each for each in wizard.questions.cards.values() if each.finding.column == column]
    return found


def file_named(path):
    def answer(dialog):
        assert isinstance(dialog, QFileDialog)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()

    return answer


def message(words="", button="Ok"):
    def answer(box):
        assert words in box.text()
        assert box.textFormat() == Qt.TextFormat.PlainText
        box.button(getattr(QMessageBox.StandardButton, button)).click()

    return answer
