"""Tabs in groups, so that all of them fit a small screen."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabWidget, QWidget

from propdesk.model.entries import tooltip


class GroupedTabs(QTabWidget):
    """A row of groups, each with a row of its own pages. `pages` and `abouts` go by title."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Groups of tabs")
        self.pages: dict[str, QWidget] = {}
        self.abouts: dict[str, str] = {}
        self._groups: dict[str, QTabWidget] = {}

    def add(self, group: str, title: str, page: QWidget, about: str) -> None:
        if group not in self._groups:
            tabs = self._groups[group] = QTabWidget()
            tabs.setDocumentMode(True)
            tabs.setAccessibleName(group)
            self.addTab(tabs, group)
        self._groups[group].setTabToolTip(self._groups[group].addTab(page, title), tooltip(about))
        self.pages[title], self.abouts[title] = page, about

    def groups(self) -> dict[str, dict[str, QWidget]]:
        return {
            group: {title: page for title, page in self.pages.items() if tabs.indexOf(page) >= 0}
            for group, tabs in self._groups.items()
        }

    def _shown_group(self) -> QTabWidget:
        return list(self._groups.values())[self.currentIndex()]

    @property
    def shown(self) -> str:
        """The title of the page in sight."""
        return self._shown_group().tabText(self._shown_group().currentIndex())

    def show_page(self, page: QWidget) -> None:
        """`page` may also be something within one."""
        page = next(each for each in self.pages.values() if each.isAncestorOf(page))
        tabs = next(each for each in self._groups.values() if each.indexOf(page) >= 0)
        tabs.setCurrentWidget(page)
        self.setCurrentWidget(tabs)

    def show_group(self, at: int) -> None:
        """With the focus on its tabs, so that the arrow keys and Tab go on from there."""
        self.setCurrentIndex(at)
        self._shown_group().tabBar().setFocus(Qt.FocusReason.ShortcutFocusReason)

    def step(self, by: int) -> None:
        titles = list(self.pages)
        self.show_page(self.pages[titles[(titles.index(self.shown) + by) % len(titles)]])
        self.show_group(self.currentIndex())
