"""Runs work on worker threads. A newer job cancels the older one of the same name."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from threading import Event
from typing import Any

from PySide6.QtCore import QObject, Qt, QThreadPool, QTimer, Signal

from propdesk.model.collecting import collect_on_this_thread
from propdesk.studies.study import Checkpoint

__all__ = ["Checkpoint", "Runner"]

_TURN_S = 0.05


class _CancelledError(Exception):
    pass


@dataclass(slots=True, eq=False)
class _Job:
    name: str
    done: Callable[[Any], None] = lambda _: None
    failed: Callable[[Exception], None] = lambda _: None
    cancelled: Event = field(default_factory=Event)
    progress: float | None = None

    def checkpoint(self, done: float | None = None) -> None:
        if self.cancelled.is_set():
            raise _CancelledError
        if done is not None:
            self.progress = done


class Runner(QObject):
    busy_changed = Signal(bool)
    _finished = Signal(object, object, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        collect_on_this_thread()
        self._pool = QThreadPool(self)
        self._pool.setMaxThreadCount(2)
        self._current: dict[str, _Job] = {}
        self._closed = False
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return bool(self._current)

    def submit(
        self,
        name: str,
        work: Callable[[Checkpoint], Any],
        done: Callable[[Any], None],
        failed: Callable[[Exception], None],
    ) -> None:
        """`work` must touch only immutable data. `done` and `failed` run on the window's thread."""
        if self._closed:  # a timer can still fire while the window is going
            return
        if name in self._current:
            self._current[name].cancelled.set()
        job = self._current[name] = _Job(name, done, failed)

        def run() -> None:
            try:
                job.checkpoint()
                self._finished.emit(job, work(job.checkpoint), None)
            except Exception as error:
                self._finished.emit(job, None, error)

        self._pool.start(run)
        self.busy_changed.emit(True)

    def in_turns(self, name: str, steps: Iterator[object]) -> None:
        """Work that needs the window's thread. Between turns, the window takes its events."""
        self.cancel(name)
        job = self._current[name] = _Job(name)

        def turn() -> None:
            ends, finished = time.perf_counter() + _TURN_S, True
            try:
                if not job.cancelled.is_set():
                    finished = all(time.perf_counter() < ends for _ in steps)
            finally:
                if not finished:
                    QTimer.singleShot(1, self, turn)
                elif self._current.get(name) is job:
                    self.cancel(name)

        turn()

    def progress(self, name: str) -> float | None:
        """How much of the job is done, if it says."""
        return self._current[name].progress if name in self._current else None

    def cancel(self, name: str) -> None:
        if name in self._current:
            self._current.pop(name).cancelled.set()
            self.busy_changed.emit(self.busy)

    def shut_down(self) -> None:
        self._closed = True
        for name in list(self._current):
            self.cancel(name)
        self._pool.waitForDone()

    def _deliver(self, job: _Job, result: object, error: Exception | None) -> None:
        if self._current.get(job.name) is not job:
            return
        del self._current[job.name]
        self.busy_changed.emit(self.busy)
        if error is None:
            job.done(result)
        else:
            job.failed(error)
