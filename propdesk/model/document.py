"""The open portfolio, its file and its undo history."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from pydantic import JsonValue
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from propdesk.portfolio import Portfolio, edits
from propdesk.portfolio.edits import Changes, Target
from propdesk.text.formats import Formats


@dataclass(frozen=True, slots=True)
class Origin:
    """The portfolio's file, with the fingerprint that it had when last opened or saved here."""

    path: Path
    fingerprint: str


class Document(QObject):
    changed = Signal()
    replaced = Signal()
    saved = Signal()

    def __init__(
        self, portfolio: Portfolio, formats: Formats, parent: QObject | None = None
    ) -> None:
        super().__init__(parent)
        self.portfolio, self.formats = portfolio, formats
        self.origin: Origin | None = None
        self.history = QUndoStack(self)
        self._settings: dict[str, dict[str, JsonValue]] = {}
        # Changes that are no undo step: settings, and recovered work.
        self._unsaved = False

    @property
    def path(self) -> Path | None:
        return self.origin.path if self.origin else None

    @property
    def modified(self) -> bool:
        return self._unsaved or not self.history.isClean()

    def start(
        self, portfolio: Portfolio, origin: Origin | None = None, *, modified: bool = False
    ) -> None:
        self.portfolio, self.origin = portfolio, origin
        self._settings, self._unsaved = {}, modified
        self.history.clear()
        self.replaced.emit()
        self.changed.emit()

    def mark_saved(self, origin: Origin, written: Portfolio) -> None:
        self.origin, self._unsaved = origin, written is not self.portfolio
        self.history.setClean()
        self.saved.emit()

    def apply(self, label: str, portfolio: Portfolio) -> None:
        """Make `portfolio` the current one, as one step that can be undone."""
        if portfolio != self.portfolio:
            self.history.push(_Step(self, label, portfolio))

    def change(self, label: str, changes: Mapping[Target, Changes]) -> None:
        self.apply(label, edits.change(self.portfolio, changes))

    def set_settings(self, key: str, values: dict[str, JsonValue]) -> None:
        """A study's settings are saved but are no undo step: looking must not discard a redo."""
        self._settings[key], self._unsaved = values, True
        self.become(self.portfolio)

    def become(self, portfolio: Portfolio) -> None:
        settings = {**portfolio.settings, **self._settings}
        same = settings == portfolio.settings
        self.portfolio = portfolio if same else portfolio.replace(settings=settings)
        self.changed.emit()


class _Step(QUndoCommand):
    """Portfolios share all that did not change, so a step simply keeps both."""

    def __init__(self, document: Document, label: str, after: Portfolio) -> None:
        super().__init__(label)
        self._document, self._before, self._after = document, document.portfolio, after

    def redo(self) -> None:
        self._document.become(self._after)

    def undo(self) -> None:
        self._document.become(self._before)
