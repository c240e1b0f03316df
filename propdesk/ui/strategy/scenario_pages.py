"""The editors of the Scenarios tab, and the page of series that the model is fitted to."""

from PySide6.QtWidgets import QWidget

from propdesk.model.analyst import Analyst
from propdesk.studies.shared.economy import us_history
from propdesk.studies.strategy.scenarios.editor_rows import (
    SeriesRow,
    attempt_fit,
    change_series,
    series_rows,
)
from propdesk.ui.editors.edit_commands import EditCommands
from propdesk.ui.strategy.derived_page import DerivedPage
from propdesk.ui.strategy.editor_page import Page, Sheet, give_verdict
from propdesk.ui.strategy.sets_page import SetsPage
from propdesk.ui.widgets import dialogs
from propdesk.ui.widgets.controls import button, label, row
from propdesk.ui.widgets.theme import Theme

_ABOUT = (
    "Tick the series that the scenarios are fitted to; add others under Market data. "
    "Grey figures come from history: type over them to use your own."
)
_SET_ASIDE = "An imported set is in use instead of the model. Change that under Import and export."
_FIXED = ("name", "span", "rule")
_COLUMNS = ("joins", "name", "role", "start", "mean", "unsmooth", "smoothing", "sector", "country")


class SeriesPage(Page):
    def __init__(self, analyst: Analyst) -> None:
        super().__init__(analyst.document)
        self._runner = analyst.runner
        columns = (*_COLUMNS, "span", "rule")
        self.sheet = Sheet(
            self.document, "Series of the model", SeriesRow, columns, _FIXED, change_series
        )
        self.verdict, self.set_aside = label(), label(_SET_ASIDE, "warning")
        self.us_history = button(us_history.LABEL, self._start_from_us_history)
        for widget in (label(_ABOUT, "muted"), self.set_aside, self.verdict):
            self.body.addWidget(widget)
        self.body.addWidget(self.sheet, 1)
        self.body.addWidget(row(self.us_history, None))
        self.document.replaced.connect(lambda: self._runner.cancel(us_history.LABEL))

    def refresh(self) -> None:
        portfolio = self.document.portfolio
        fit, verdict = attempt_fit(portfolio, self.document.formats)
        imported = portfolio.economy.set_in_use
        give_verdict(self.verdict, "" if imported and not fit else verdict, sound=fit is not None)
        self.set_aside.setVisible(imported is not None)
        rows = series_rows(portfolio, fit)
        self.sheet.show_rows(rows, {key: each.usual for key, each in rows.items()})

    def _start_from_us_history(self) -> None:
        """Loading the library takes a moment, so a worker does that first."""
        self._runner.submit(
            us_history.LABEL,
            lambda _: us_history.observations(),
            lambda _: self.document.apply(
                us_history.LABEL, us_history.with_us_history(self.document.portfolio)
            ),
            lambda error: dialogs.show_error(self, us_history.LABEL, error),
        )


def pages(analyst: Analyst, theme: Theme, edits: EditCommands) -> dict[str, QWidget]:
    return {
        "Series": SeriesPage(analyst),
        "Derived series": DerivedPage(analyst.document, edits),
        "Import and export": SetsPage(analyst, edits),
    }
