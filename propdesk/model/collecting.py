"""Garbage collection on the window's thread, in steps too short to notice.

If a worker's allocations trigger the collection of a Qt widget, the program deadlocks.
"""

import gc
from functools import cache

from PySide6.QtCore import QCoreApplication, QTimer

_TICK_MS, _TICKS_BETWEEN_FULL = 100, 300
_WORTH_COLLECTING, _MOST_TO_VISIT = 700, 60_000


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
