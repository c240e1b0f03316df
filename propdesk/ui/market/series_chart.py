"""The chart of whichever series are selected."""

from collections.abc import Sequence

from PySide6.QtWidgets import QSizePolicy

from propdesk.charts.view import ChartView
from propdesk.portfolio import Series
from propdesk.studies.market.data.catalogue import chart_of
from propdesk.text.formats import Formats
from propdesk.ui.widgets import dialogs
from propdesk.ui.widgets.theme import Theme


class SeriesChart(ChartView):
    def __init__(self, theme: Theme, formats: Formats) -> None:
        super().__init__()
        self._theme, self.formats = theme, formats
        self.series: list[Series] = []
        self.setMinimumSize(240, 170)
        policy = QSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        policy.setRetainSizeWhenHidden(True)
        self.setSizePolicy(policy)
        self.hide()
        theme.changed.connect(self._draw)
        self.export_asked.connect(lambda: dialogs.save_chart(self))

    def show_series(self, series: Sequence[Series]) -> None:
        if list(series) != self.series:
            self.series = list(series)
            self._draw()

    def _draw(self) -> None:
        self.setVisible(bool(self.series))
        if self.series:
            self.show_chart(chart_of(self.series), self._theme.colours.chart, self.formats)
