"""The open portfolio, its file and its undo history."""

from collections.abc import Mapping
from pathlib import Path

from pydantic import JsonValue
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from propdesk.portfolio import Portfolio, edits, save_portfolio
from propdesk.portfolio.edits import Changes, Target
from propdesk.portfolio.formats import Formats


class Document(QObject):
    changed = Signal()
    replaced = Signal()
    saved = Signal()

    def __init__(
        self, portfolio: Portfolio, formats: Formats, parent: QObject | None = None
    ) -> None:
        super().__init__(parent)
        self.portfolio, self.formats = portfolio, formats
        self.path: Path | None = None
        self.history = QUndoStack(self)
        self._settings: dict[str, dict[str, JsonValue]] = {}
        self._settings_changed = False

    @property
    def modified(self) -> bool:
        return self._settings_changed or not self.history.isClean()

    def start(self, portfolio: Portfolio, path: Path | None = None) -> None:
        self.portfolio, self.path = portfolio, path
        self._settings, self._settings_changed = {}, False
        self.history.clear()
        self.replaced.emit()
        self.changed.emit()

    def save(self, path: Path) -> None:
        save_portfolio(self.portfolio, path)
        self.path, self._settings_changed = path, False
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
        self._settings[key], self._settings_changed = values, True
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
