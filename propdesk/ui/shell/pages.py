"""Every tab of the window, in its group. Each is built, and its code loaded, when first shown."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from propdesk.errors import Place
from propdesk.model.analyst import Analyst
from propdesk.model.entries import tooltip
from propdesk.studies.registry import STUDIES
from propdesk.studies.study import Group, Study
from propdesk.ui.editors.edit_commands import EditCommands
from propdesk.ui.editors.editor import Editor
from propdesk.ui.editors.record_grid import RecordGrid
from propdesk.ui.results.study_tab import StudyTab
from propdesk.ui.widgets.theme import Theme

if TYPE_CHECKING:
    from propdesk.ui.market.market_tab import MarketTab


W = TypeVar("W", bound=QWidget)

MARKET_DATA = "Market data"
_ABOUT_MARKET = "The index and economic series that the market analyses and scenarios rest on."
_GRIDS = {
    "Leases": "lease",
    "Properties": "property",
    "Loans": "loan",
    "Liabilities": "liability",
    "Other assets": "asset",
    "Stress moves": "stress test",
}


class Lazy(QWidget, Generic[W]):
    def __init__(self, build: Callable[[], W]) -> None:
        super().__init__()
        self._build = build
        self._content: W | None = None

    @property
    def content(self) -> W:
        if self._content is None:
            self._content = self._build()
            layout = QVBoxLayout(self)
            layout.setContentsMargins(0, 0, 0, 0)
            layout.addWidget(self._content)
        return self._content

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.content.show()


class GroupedTabs(QTabWidget):
    """A row of groups, each with a row of its own pages. Its dictionaries go by title."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Groups of tabs")
        self.pages: dict[str, QWidget] = {}
        self.abouts: dict[str, str] = {}
        self.help_pages: dict[str, str] = {}
        self._groups: dict[str, QTabWidget] = {}

    def add(self, group: str, title: str, page: QWidget, about: str, help_page: str) -> None:
        if group not in self._groups:
            tabs = self._groups[group] = QTabWidget()
            tabs.setDocumentMode(True)
            tabs.setAccessibleName(group)
            self.addTab(tabs, group)
        self._groups[group].setTabToolTip(self._groups[group].addTab(page, title), tooltip(about))
        self.pages[title], self.abouts[title] = page, about
        self.help_pages[title] = help_page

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


class Pages(GroupedTabs):
    said = Signal(str)
    remedy_asked = Signal(str)

    def __init__(self, analyst: Analyst, theme: Theme, edits: EditCommands, editor: Editor) -> None:
        super().__init__()
        self._analyst, self._theme, self._edits, self._editor = analyst, theme, edits, editor
        self._market = Lazy(self._build_market)
        self._studies = {each.key: Lazy(partial(self._build_study, each)) for each in STUDIES}
        self._grids = {title: Lazy(partial(self._build_grid, k)) for title, k in _GRIDS.items()}
        for each in STUDIES:
            if each.group is Group.MARKET and MARKET_DATA not in self.pages:
                self.add(each.group, MARKET_DATA, self._market, _ABOUT_MARKET, "market-data.md")
            self.add(each.group, each.title, self._studies[each.key], each.about, each.help)
        for title, grid in self._grids.items():
            about = f"The {title.lower()} as a table, to edit or paste into."
            self.add("Data", title, grid, about, "window.md#editing")

    @property
    def market(self) -> MarketTab:
        return self._market.content

    @property
    def market_in_sight(self) -> bool:
        return self._market.isVisible()

    def study(self, key: str) -> StudyTab:
        return self._studies[key].content

    def show_first(self) -> None:
        self.show_page(self._studies[STUDIES[0].key])

    def show_editors(self, place: Place) -> None:
        """Of the data that a study's tab edits beside its result."""
        tab = self.study(next(each.key for each in STUDIES if each.edits == place))
        self.show_page(tab)
        tab.pages.setCurrentIndex(1)

    def grid(self, title: str) -> RecordGrid:
        return self._grids[title].content

    def _build_market(self) -> MarketTab:
        from propdesk.ui.market.market_tab import MarketTab

        tab = MarketTab(self._analyst.document, self._analyst.runner, self._theme)
        tab.said.connect(self.said)
        return tab

    def _build_study(self, study: Study[Any]) -> StudyTab:
        tab = StudyTab(study, self._analyst, self._theme)
        tab.view.remedy_asked.connect(self.remedy_asked)
        tab.said.connect(self.said)
        if study.edits == "scenarios":
            from propdesk.ui.strategy import scenario_pages

            tab.add_pages(scenario_pages.pages(self._analyst, self._theme, self._edits))
        elif study.edits == "strategies":
            from propdesk.ui.strategy import strategy_pages

            tab.add_pages(strategy_pages.pages(self._analyst, self._theme, self._edits))
        return tab

    def _build_grid(self, kind: str) -> RecordGrid:
        grid = RecordGrid(self._analyst.document, kind, False)
        grid.picked.connect(self._editor.edit)
        self._edits.serve(grid)
        return grid
