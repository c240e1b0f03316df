"""Reports and exports in the background, with their progress and Cancel in the status bar."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import dataclass
from typing import Any, TypeVar

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QHBoxLayout, QMainWindow, QProgressBar, QSizePolicy, QWidget

from propdesk.model.runner import Checkpoint, Runner
from propdesk.ui.widgets import dialogs
from propdesk.ui.widgets.controls import button, label

T = TypeVar("T")

_NAME = "report"


@dataclass(frozen=True, slots=True)
class Job:
    """`doing` is shown while it runs, and `failure` is the title of the message if it fails."""

    doing: str
    failure: str
    work: Callable[[Checkpoint], Any]
    done: Callable[[Any], None]


class JobBar(QWidget):
    """One job runs at a time and the others wait, which leaves a worker free for the tabs."""

    _asked = Signal(object, object)

    def __init__(self, window: QMainWindow, runner: Runner) -> None:
        super().__init__(window)
        self._window, self._runner = window, runner
        self._jobs: deque[Job] = deque()
        self._text, self._bar = label(wrap=False), QProgressBar()
        self._bar.setFixedSize(140, 12)
        self._bar.setTextVisible(False)
        self._bar.setAccessibleName("Progress")
        self.cancel = button("Cancel", self._cancel)
        self.cancel.setShortcut("Ctrl+.")
        self.cancel.setToolTip("Stop, and leave any earlier file as it was (Ctrl+.)")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self._text, self._bar, self.cancel):
            layout.addWidget(widget)
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Preferred)
        window.statusBar().addPermanentWidget(self)
        self.hide()
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._show_progress)
        self._asked.connect(self._answer, Qt.ConnectionType.QueuedConnection)

    def say(self, text: str) -> None:
        self._window.statusBar().showMessage(text)

    def add(self, job: Job) -> None:
        self._jobs.append(job)
        if len(self._jobs) == 1:
            self._start()

    def on_window_thread(self, task: Callable[[], T], checkpoint: Checkpoint) -> T:
        """For a worker: has the window's thread do a short task, and waits unless cancelled."""
        future: Future[T] = Future()
        self._asked.emit(task, future)
        while not wait([future], 0.05).done:
            checkpoint()
        checkpoint()
        return future.result()

    def _answer(self, task: Callable[[], object], future: Future[object]) -> None:
        try:
            future.set_result(task())
        except Exception as error:
            future.set_exception(error)

    def _start(self) -> None:
        self.setVisible(bool(self._jobs))
        if self._jobs:
            self._runner.submit(_NAME, self._jobs[0].work, self._finish, self._fail)
            self._show_progress()
            self._timer.start()
        else:
            self._timer.stop()

    def _next(self) -> Job:
        job = self._jobs.popleft()
        self._start()
        return job

    def _finish(self, result: object) -> None:
        self._next().done(result)

    def _fail(self, error: Exception) -> None:
        dialogs.show_error(self._window, self._next().failure, error)

    def _cancel(self) -> None:
        self._runner.cancel(_NAME)
        self._next()
        self.say("Cancelled.")

    def _show_progress(self) -> None:
        done, waiting = self._runner.progress(_NAME), len(self._jobs) - 1
        self._text.setText(self._jobs[0].doing + (f" ({waiting} more to come)" if waiting else ""))
        self._bar.setRange(0, 0 if done is None else 1000)
        self._bar.setValue(round((done or 0) * 1000))
