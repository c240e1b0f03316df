"""The saved series: their descriptions, chart and values, and what can be made of them."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QMenu, QPushButton, QSplitter, QVBoxLayout, QWidget

from propdesk.model.document import Document
from propdesk.model.entries import tooltip
from propdesk.portfolio import Series, edits
from propdesk.portfolio.edits import Target
from propdesk.studies.market.data.catalogue import describe, overview, role_faults
from propdesk.studies.market.data.transforms import TRANSFORMS, Transform
from propdesk.ui.file_commands import finish_typing
from propdesk.ui.grid import RecordGrid
from propdesk.ui.market.chart import SeriesChart
from propdesk.ui.market.making import MakingDialog, market_dialog, transform_dialog
from propdesk.ui.market.values import ValuesView
from propdesk.ui.theme import Theme
from propdesk.ui.widgets import button, column, label, row, say

_MOST_REMARKS = 3
_WHAT_TO_BRING = (
    "Bring the files as their publishers give them: Excel, CSV or a paste, with dates down or "
    "across. You see the series found in them, and tick those to keep.\n\n"
    "Betas and risk need a yield and a price index for each sector. Tails need a price alone. "
    "Scenarios need inflation, interest rates and growth, of which Public data has some."
)


class KeptPage(QWidget):
    """`adding` are the buttons that bring in new series."""

    said = Signal(str)

    def __init__(self, document: Document, theme: Theme, adding: Sequence[QPushButton]) -> None:
        super().__init__()
        self._document, self._theme = document, theme
        self.heading, self.faults = label(look="finding"), label(look="error")
        self.news, self.about = label(), label(look="muted")
        self._advice = label(_WHAT_TO_BRING, "muted")
        self._advice.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.grid = RecordGrid(document, "series", False)
        for unused in (self.grid.add, self.grid.remove):
            unused.hide()
        self.chart, self.values = SeriesChart(theme, document.formats), ValuesView(document)
        self.transform = QPushButton("Transform")
        self.transforms = QMenu(self.transform)
        for each in TRANSFORMS:
            self.transforms.addAction(f"{each.title}…", partial(self._transform, each))
        self.transform.setMenu(self.transforms)
        self.build = button("Build market index…", self._build)
        self.remove = button("Remove", self._remove)
        self._lay_out(adding)
        self.news.hide()
        document.changed.connect(self.news.hide)
        document.changed.connect(self._follow)
        self.grid.view.selectionModel().selectionChanged.connect(self._show_selected)
        self.values.source.refused.connect(partial(say, self.faults))

    def _lay_out(self, adding: Sequence[QPushButton]) -> None:
        if inner := self.grid.layout():
            inner.setContentsMargins(0, 0, 0, 0)
            inner.setSpacing(0)
        self._halves = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._halves.addWidget(self.grid)
        self._halves.addWidget(row(column(self.chart, self.about, spacing=2), self.values))
        self._halves.setSizes([200, 260])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 6, 8, 6)
        buttons = row(*adding, None, self.transform, self.build, self.remove)
        for widget in (self.heading, buttons, self.news, self.faults):
            layout.addWidget(widget)
        layout.addWidget(self._halves, 1)
        layout.addWidget(self._advice, 1)

    def selected(self) -> list[Series]:
        by_id = {each.id: each for each in self._document.portfolio.series}
        return [by_id[each.id] for each in self.grid.selected() if each.id in by_id]

    def present(self, ids: Sequence[str], notes: Sequence[str]) -> None:
        """Lead the user to series that have just arrived."""
        if ids:
            self.grid.select(Target("series", ids[-1]))
            self.grid.select(Target("series", ids[0]))
        self.news.setToolTip(tooltip(" ".join(notes[:40])))
        more = len(notes) - _MOST_REMARKS
        say(
            self.news,
            " ".join((*notes[:_MOST_REMARKS], *[f"Point here for {more} more."] * (more > 0))),
        )

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._follow()

    def _follow(self) -> None:
        if not self.isVisible():
            return
        portfolio = self._document.portfolio
        self.heading.setText(overview(portfolio))
        say(self.faults, " ".join(role_faults(portfolio)[:_MOST_REMARKS]))
        self._halves.setVisible(bool(portfolio.series))
        self._advice.setVisible(not portfolio.series)
        self.build.setEnabled(bool(portfolio.series))
        if portfolio.series and not self.selected():
            self.grid.select(Target("series", portfolio.series[0].id))
        self._show_selected()

    def _show_selected(self) -> None:
        chosen = self.selected()
        self.chart.show_series(chosen)
        self.values.source.show_series(chosen[0] if len(chosen) == 1 else None)
        self.about.setText(describe(chosen[0]) if len(chosen) == 1 else "")
        for each in (self.transform, self.remove):
            each.setEnabled(bool(chosen))

    def _remove(self) -> None:
        chosen = self.selected()
        what = chosen[0].name if len(chosen) == 1 else f"{len(chosen)} series"
        smaller = edits.remove(self._document.portfolio, self.grid.selected())
        self._document.apply("Remove series", smaller)
        self.said.emit(f"Removed {what}. Undo brings it back.")

    def _transform(self, transform: Transform) -> None:
        finish_typing()
        self._run(transform_dialog(self, self._document, self._theme, transform, self.selected()))

    def _build(self) -> None:
        finish_typing()
        self._run(market_dialog(self, self._document, self._theme))

    def _run(self, dialog: MakingDialog) -> None:
        if dialog.exec() and dialog.outcome:
            self._document.apply(dialog.windowTitle(), dialog.outcome.portfolio)
            self.present([each.id for each in dialog.outcome.made], ())
        dialog.deleteLater()
