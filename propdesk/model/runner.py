"""Runs work on worker threads. A newer job cancels the older one of the same name.

If a worker's allocations trigger the collection of a Qt widget, the program deadlocks.
"""

import gc
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from threading import Event
from typing import Any

from PySide6.QtCore import QCoreApplication, QObject, Qt, QThreadPool, QTimer, Signal

from propdesk.studies.study import Checkpoint

_TICK_MS, _TICKS_BETWEEN_FULL = 100, 300
_WORTH_COLLECTING, _MOST_TO_VISIT = 700, 60_000

__all__ = ["Checkpoint", "Runner"]

_TURN_S = 0.05


class _Collector:
    def __init__(self) -> None:
        gc.disable()
        self._survivors = self._ticks = 0
        self._timer = QTimer(QCoreApplication.instance(), interval=_TICK_MS)
        self._timer.timeout.connect(self._tick)
        self._timer.start()

    def _tick(self) -> None:
        young = gc.get_count()[0]
        if young < _WORTH_COLLECTING:
            return
        self._ticks += 1
        self._survivors += young - gc.collect(1 if self._ticks % _TICKS_BETWEEN_FULL else 2)
        if self._survivors > _MOST_TO_VISIT:
            # They are mostly records, which hold no cycles and so are freed without the collector.
            gc.freeze()
            self._survivors = 0


@cache
def collect_on_this_thread() -> object:
    return _Collector()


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
