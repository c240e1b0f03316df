"""The tables on offer, the user's choices about them, and their reading on a worker."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from propdesk.importing.files.cells import Source
from propdesk.importing.files.sources import is_portfolio, open_file, open_paste
from propdesk.importing.findings import error
from propdesk.importing.series import shipped
from propdesk.importing.series.found import SeriesOptions, SeriesReading
from propdesk.importing.series.series_reader import read_saved, read_series
from propdesk.model.runner import Checkpoint, Runner
from propdesk.portfolio import InputError

_JOB = "series"

Opener = Callable[[str | None], Source | SeriesReading]


@dataclass(frozen=True, slots=True)
class Offer:
    """`open` takes an encoding. `reading` is None until it is read; only a table has a `source`."""

    name: str
    open: Opener
    options: SeriesOptions = field(default_factory=SeriesOptions)
    encoding: str | None = None
    source: Source | None = None
    reading: SeriesReading | None = None

    def read(self) -> "Offer":
        if self.reading:
            return self
        try:
            opened = self.source or self.open(self.encoding)
        except InputError as refusal:
            return replace(self, reading=SeriesReading("", (), [error(str(refusal))]))
        if isinstance(opened, SeriesReading):
            return replace(self, reading=opened)
        return replace(self, source=opened, reading=read_series(opened, self.options))


def of_path(path: Path) -> Offer:
    if is_portfolio(path):
        return Offer(path.name, lambda _: read_saved(path))
    return Offer(path.name, lambda encoding: open_file(path, encoding))


def of_paste(text: str) -> Offer:
    return Offer("The pasted table", lambda _: open_paste(text))


def of_packages() -> Offer:
    return Offer(shipped.NAME, lambda _: shipped.shipped_reading())


class SeriesJob(QObject):
    changed = Signal()
    crashed = Signal(object)

    def __init__(self, runner: Runner, parent: QObject) -> None:
        super().__init__(parent)
        self._runner = runner
        self.offers: list[Offer] = []

    @property
    def busy(self) -> bool:
        return any(each.reading is None for each in self.offers)

    def add(self, offers: Sequence[Offer]) -> None:
        self.offers += offers
        self._read()

    def choose(self, at: int, **changes: Any) -> None:
        offer = self.offers[at]
        if (options := replace(offer.options, **changes)) != offer.options:
            self.offers[at] = replace(offer, options=options, reading=None)
            self._read()

    def decode(self, at: int, encoding: str | None) -> None:
        self.offers[at] = Offer(self.offers[at].name, self.offers[at].open, encoding=encoding)
        self._read()

    def clear(self) -> None:
        self._runner.cancel(_JOB)
        self.offers = []
        self.changed.emit()

    def _read(self) -> None:
        waiting = tuple(self.offers)

        def work(checkpoint: Checkpoint) -> list[Offer]:
            done = []
            for each in waiting:
                checkpoint()
                done.append(each.read())
            return done

        self._runner.submit(_JOB, work, self._accept, self._fail)
        self.changed.emit()

    def _accept(self, offers: list[Offer]) -> None:
        self.offers = offers
        self.changed.emit()

    def _fail(self, fault: Exception) -> None:
        failed = SeriesReading("", (), [error("The table could not be read.")])
        self._accept([replace(each, reading=each.reading or failed) for each in self.offers])
        self.crashed.emit(fault)
