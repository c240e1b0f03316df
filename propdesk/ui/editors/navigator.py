"""The portfolio tree and its search box."""

from PySide6.QtCore import QItemSelectionModel, QModelIndex, Qt, Signal
from PySide6.QtWidgets import QLineEdit, QTreeView, QVBoxLayout, QWidget

from propdesk.model.analyst import Analyst
from propdesk.model.tree import PortfolioTreeModel
from propdesk.portfolio.edits import PORTFOLIO, Target
from propdesk.ui.widgets.theme import Theme

_ICONS = {
    "portfolio": "briefcase-outline",
    "sector": "folder-outline",
    "property": "office-building-outline",
    "lease": "file-document-outline",
    "loan": "bank-outline",
}
_MOST_OPENED = 30


class Navigator(QWidget):
    picked = Signal(object)

    def __init__(self, analyst: Analyst, theme: Theme) -> None:
        super().__init__()
        self._analyst, self._theme = analyst, theme
        self._unvalued: set[str] = set()
        self._refreshing = False
        self.search = QLineEdit()
        self.search.setPlaceholderText("Search")
        self.search.setAccessibleName("Search properties, tenants and loans")
        self.search.setClearButtonEnabled(True)
        self.source = PortfolioTreeModel(self)
        self.tree = QTreeView()
        self.tree.setModel(self.source)
        self.tree.setAccessibleName("Portfolio tree")
        self.tree.setHeaderHidden(True)
        self.tree.setUniformRowHeights(True)
        self.tree.setIndentation(13)
        self.tree.setSelectionMode(QTreeView.SelectionMode.ExtendedSelection)
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 0, 4)
        layout.addWidget(self.search)
        layout.addWidget(self.tree)
        self.search.textChanged.connect(self._search)
        self.tree.expanded.connect(self.source.list_children)
        self.tree.selectionModel().currentChanged.connect(self._on_current)
        self.source.rowsInserted.connect(self._open_groups)
        analyst.document.replaced.connect(self._start_afresh)
        analyst.outdated.connect(self.refresh)
        analyst.valued.connect(self._mark_unvalued)
        theme.changed.connect(self._restyle)
        self._restyle()

    def _restyle(self) -> None:
        theme = self._theme
        icons = {key: theme.icon(name, theme.colours.muted) for key, name in _ICONS.items()}
        self.source.use_icons({**icons, "warning": theme.icon("alert", theme.colours.error)})

    def _start_afresh(self) -> None:
        self._unvalued = set()
        self.source.clear()
        self.search.clear()
        self.refresh()
        self.select(PORTFOLIO)

    def refresh(self) -> None:
        # Rows that come and go move the current one, which is not the user picking another.
        self._refreshing, before = True, self._current_key()
        self.source.show_portfolio(
            self._analyst.document.portfolio, self.search.text(), self._unvalued
        )
        # A row can move, as a property's does when it changes sector.
        lost = self._current_key() != before
        if isinstance(before, Target) and lost and self.source.locate(before).isValid():
            self._make_current(self.source.locate(before))
        self._refreshing = False

    def _mark_unvalued(self) -> None:
        assert self._analyst.context
        book = self._analyst.context.valuation.properties
        unvalued = {
            each.id for each, faults in zip(book.properties, book.faults, strict=True) if faults
        }
        if unvalued != self._unvalued:
            self._unvalued = unvalued
            self.refresh()

    def _open_groups(self, parent: QModelIndex, first: int, last: int) -> None:
        if not parent.isValid():
            for row in range(first, last + 1):
                self.tree.expand(self.source.index(row, 0))

    def _search(self, text: str) -> None:
        self.refresh()
        groups = [self.source.index(at, 0) for at in range(self.source.rowCount())]
        found = [
            self.source.index(at, 0, g) for g in groups for at in range(self.source.rowCount(g))
        ]
        if text and len(found) <= _MOST_OPENED:
            for index in found:
                self.tree.expand(index)

    def _on_current(self, index: QModelIndex) -> None:
        entry = self.source.entry(index)
        if entry and not self._refreshing:
            key = Target("sector", entry.key) if isinstance(entry.key, str) else entry.key
            self.picked.emit(key or PORTFOLIO)

    def select(self, target: Target) -> None:
        if not self.source.locate(target).isValid():
            self.search.clear()
        self._make_current(self.source.locate(target))

    def _current_key(self) -> Target | str | None:
        entry = self.source.entry(self.tree.currentIndex())
        return entry.key if entry else None

    def _make_current(self, index: QModelIndex) -> None:
        # The view's own way would extend the selection while a shortcut's Shift is still down.
        alone = QItemSelectionModel.SelectionFlag.ClearAndSelect
        self.tree.selectionModel().setCurrentIndex(index, alone)
        self.tree.scrollTo(index)

    def selected(self) -> list[Target]:
        """The selected properties, leases and loans."""
        entries = [self.source.entry(index) for index in self.tree.selectedIndexes()]
        return [e.key for e in entries if e and isinstance(e.key, Target) and e.key != PORTFOLIO]

    def current_sector(self) -> str | None:
        key = self._current_key()
        return key if isinstance(key, str) else None
