"""Tabs in groups, so that all of them fit a small screen."""

from PySide6.QtWidgets import QTabWidget, QWidget


class GroupedTabs(QTabWidget):
    """A row of groups, each with a row of its own pages."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Groups of tabs")
        self.pages: dict[str, QWidget] = {}
        self._groups: dict[str, QTabWidget] = {}

    def add(self, group: str, title: str, page: QWidget, about: str = "") -> None:
        if group not in self._groups:
            tabs = self._groups[group] = QTabWidget()
            tabs.setDocumentMode(True)
            tabs.setAccessibleName(group)
            self.addTab(tabs, group)
        self._groups[group].setTabToolTip(self._groups[group].addTab(page, title), about)
        self.pages[title] = page

    def show_page(self, page: QWidget) -> None:
        tabs = next(each for each in self._groups.values() if each.indexOf(page) >= 0)
        tabs.setCurrentWidget(page)
        self.setCurrentWidget(tabs)
