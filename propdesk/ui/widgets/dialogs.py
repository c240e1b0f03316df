"""Messages, questions, file choosers, and the wait for work that must not be interrupted."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QEventLoop, QSettings, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QKeyEvent
from PySide6.QtWidgets import QFileDialog, QMessageBox, QProgressDialog, QWidget

from propdesk.charts.view import ChartView
from propdesk.model.faults import apology, log_fault
from propdesk.portfolio import InputError
from propdesk.system import SetupError
from propdesk.ui.widgets.controls import label

Button = QMessageBox.StandardButton

_showing: set[str] = set()

T = TypeVar("T")

# Most work is over sooner, and needs no dialog.
_PATIENCE_S = 0.05


def _box(parent: QWidget | None, icon: QMessageBox.Icon, title: str, text: str) -> QMessageBox:
    box = QMessageBox(icon, title, text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def tell(parent: QWidget | None, title: str, text: str) -> None:
    _box(parent, QMessageBox.Icon.Information, title, text).exec()


def show_error(parent: QWidget | None, title: str, error: BaseException) -> None:
    box = _box(parent, QMessageBox.Icon.Warning, title, str(error))
    if isinstance(error, MemoryError):
        box.setText("There is not enough memory for this. Close other programs, or ask for less.")
    elif not isinstance(error, InputError | SetupError):
        details, log = log_fault(title, error)
        box.setText(apology(log))
        box.setDetailedText(details)
    # A fault in painting recurs behind its own message, and must not pile up more of them.
    if box.text() not in _showing:
        _showing.add(box.text())
        try:
            box.exec()
        finally:
            _showing.discard(box.text())


@contextmanager
def reporting(parent: QWidget, title: str) -> Iterator[None]:
    """Show bad input as a message, and carry on."""
    try:
        yield
    except (InputError, SetupError) as error:
        show_error(parent, title, error)


def ask(parent: QWidget, title: str, text: str, buttons: Button, default: Button) -> Button:
    box = _box(parent, QMessageBox.Icon.Question, title, text)
    box.setStandardButtons(buttons)
    box.setDefaultButton(default)
    return Button(box.exec())


def pick(parent: QWidget, title: str, text: str, choices: Sequence[str]) -> str:
    """The first choice is the default, and Escape takes the last."""
    box = _box(parent, QMessageBox.Icon.Warning, title, text)
    buttons = [box.addButton(each, QMessageBox.ButtonRole.ActionRole) for each in choices]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    return next(
        (c for c, b in zip(choices, buttons, strict=True) if b is box.clickedButton()), choices[-1]
    )


def choose(dialog: QFileDialog) -> Path | None:
    dialog.setDirectory(str(QSettings().value("folder", str(Path.cwd()))))
    if not dialog.exec():
        return None
    path = Path(dialog.selectedFiles()[0])
    QSettings().setValue("folder", str(path.parent))
    return path


def choose_to_open(parent: QWidget, title: str, kinds: str) -> Path | None:
    dialog = QFileDialog(parent, title, filter=f"{kinds};;All files (*)")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return choose(dialog)


def choose_to_save(parent: QWidget, title: str, name: str, kinds: dict[str, str]) -> Path | None:
    """`kinds` gives a description for each suffix."""
    filters = {f"{about} (*{suffix})": suffix for suffix, about in kinds.items()}
    dialog = QFileDialog(parent, title, filter=";;".join(filters))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    # The dialog adds the suffix itself, so that it asks before replacing the file really written.
    dialog.setDefaultSuffix(next(iter(kinds)))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen]))
    dialog.selectFile(
        "".join(each if each.isalnum() or each in " -_" else " " for each in name).strip()
    )
    path = choose(dialog)
    if path is None or path.suffix.lower() in kinds:
        return path
    # Qt takes the end of a name such as "Fund 31.12.2026" for a suffix.
    path = path.with_name(f"{path.name}.{dialog.defaultSuffix()}")
    text, buttons = f"{path.name} already exists. Replace it?", Button.Yes | Button.No
    return (
        None
        if path.exists() and ask(parent, title, text, buttons, Button.No) != Button.Yes
        else path
    )


def save_chart(view: ChartView) -> None:
    kinds = {".png": "PNG picture", ".svg": "SVG drawing"}
    if path := choose_to_save(view, "Save chart", view.accessibleName(), kinds):
        with reporting(view, "The chart was not saved"):
            view.export(path)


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
