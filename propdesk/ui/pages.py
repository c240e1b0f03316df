"""Every tab of the window. Each is built, and its code loaded, when it is first shown."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Signal

from propdesk.model.analyst import Analyst
from propdesk.studies.registry import STUDIES
from propdesk.studies.shared.indices.series_settings import GROUP as MARKET_GROUP
from propdesk.studies.study import Study
from propdesk.ui.edit_commands import EditCommands
from propdesk.ui.editor import Editor
from propdesk.ui.grid import RecordGrid
from propdesk.ui.grouped_tabs import GroupedTabs
from propdesk.ui.lazy import Lazy
from propdesk.ui.study_tab import StudyTab
from propdesk.ui.theme import Theme

if TYPE_CHECKING:
    from propdesk.ui.market.tab import MarketTab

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
            if each.group == MARKET_GROUP and MARKET_DATA not in self.pages:
                self.add(MARKET_GROUP, MARKET_DATA, self._market, _ABOUT_MARKET)
            self.add(each.group, each.title, self._studies[each.key], each.about)
        for title, grid in self._grids.items():
            self.add("Data", title, grid, f"The {title.lower()} as a table, to edit or paste into.")

    @property
    def market(self) -> MarketTab:
        return self._market.content

    @property
    def market_in_sight(self) -> bool:
        return self._market.isVisible()

    def study(self, key: str) -> StudyTab:
        return self._studies[key].content

    def grid(self, title: str) -> RecordGrid:
        return self._grids[title].content

    def _build_market(self) -> MarketTab:
        from propdesk.ui.market.tab import MarketTab

        tab = MarketTab(self._analyst.document, self._analyst.runner, self._theme)
        tab.said.connect(self.said)
        return tab

    def _build_study(self, study: Study[Any]) -> StudyTab:
        tab = StudyTab(study, self._analyst, self._theme)
        tab.view.remedy_asked.connect(self.remedy_asked)
        tab.said.connect(self.said)
        if study.key == "scenarios":
            from propdesk.ui import scenarios

            tab.add_pages(scenarios.pages(self._analyst, self._theme, self._edits))
        elif study.key == "strategies":
            from propdesk.ui import strategies

            tab.add_pages(strategies.pages(self._analyst, self._theme, self._edits))
        return tab

    def _build_grid(self, kind: str) -> RecordGrid:
        grid = RecordGrid(self._analyst.document, kind, False)
        grid.picked.connect(self._editor.edit)
        self._edits.serve(grid)
        return grid
