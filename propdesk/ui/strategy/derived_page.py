"""Derived series, with the feasibility of their correlations shown at every entry."""

from propdesk.model.document import Document
from propdesk.portfolio import Portfolio
from propdesk.portfolio.economy import DerivedSeries
from propdesk.portfolio.edits import Changes, Target
from propdesk.studies.shared.economy.derived_inputs import default_supply
from propdesk.studies.shared.economy.model_fit import Fit
from propdesk.studies.strategy.scenarios.editor_rows import (
    CorrelationRow,
    attempt_fit,
    change_correlation,
    feasibility,
    with_default_supply,
    with_short_series,
)
from propdesk.text.words import listed
from propdesk.ui.editors.edit_commands import EditCommands
from propdesk.ui.editors.record_grid import RecordGrid
from propdesk.ui.strategy.editor_page import Page, Sheet, give_verdict
from propdesk.ui.widgets.controls import ComboBox, button, column, label, row

_KIND = "derived series"
_ABOUT = "For what has too little history: give a mean, a volatility and a few correlations."
_COLUMNS = ("name", "stated", "measured", "use_measured", "lowest", "highest", "result")
_FIXED = ("name", "measured", "lowest", "highest", "result")


class DerivedPage(Page):
    def __init__(self, document: Document, edits: EditCommands) -> None:
        super().__init__(document)
        self._chosen, self._shrunk = "", dict[str, float]()
        self._fit: Fit | None = None
        self.grid = RecordGrid(document, _KIND, False)
        if inner := self.grid.layout():
            inner.setContentsMargins(0, 0, 0, 0)
        edits.serve(self.grid)
        self.grid.picked.connect(self._choose)
        self.defaults = label(look="muted")
        self.adopt = button("Edit the defaults", self._adopt_defaults)
        self.title, self.verdict = label(look="heading"), label()
        self.short = ComboBox("Short series to take the inputs from", 22)
        self.short.activated.connect(self._take_short_series)
        self.sheet = Sheet(document, "Correlations", CorrelationRow, _COLUMNS, _FIXED, self._change)
        self.shrink = button("Shrink the correlations to fit", self._shrink)
        source = row(label("Take inputs from", wrap=False), self.short, None, self.shrink)
        self.detail = column(self.title, source, self.sheet)
        self._defaults = row(self.defaults, self.adopt)
        self.adopt.setFixedWidth(self.adopt.sizeHint().width())
        for widget, stretch in (
            (label(_ABOUT, "muted"), 0),
            (self.grid, 2),
            (self._defaults, 0),
            (self.detail, 3),
            (self.verdict, 0),
        ):
            self.body.addWidget(widget, stretch)

    @property
    def record(self) -> DerivedSeries | None:
        every = self.document.portfolio.derived_series
        return next((each for each in every if each.id == self._chosen), next(iter(every), None))

    def refresh(self) -> None:
        portfolio, formats, record = self.document.portfolio, self.document.formats, self.record
        self._fit, why_not = attempt_fit(portfolio, formats)
        defaults = default_supply(self._fit, portfolio.derived_series) if self._fit else []
        names = listed([each.name for each in defaults])
        self.defaults.setText(f"Derived from propdesk's defaults until you give your own: {names}.")
        self._defaults.setVisible(bool(defaults))
        self.detail.setVisible(bool(record and self._fit))
        if record is None or self._fit is None:
            give_verdict(self.verdict, "" if self._fit else why_not, sound=False)
            return
        found = feasibility(portfolio, record, self._fit, formats)
        give_verdict(self.verdict, found.verdict, sound=found.sound)
        self._shrunk = found.shrunk
        self.shrink.setEnabled(bool(found.shrunk))
        self.title.setText(f'Correlations of "{record.name}"')
        self._offer_short_series(record)
        for name in ("measured", "use_measured"):
            self.sheet.view.setColumnHidden(_COLUMNS.index(name), not record.source)
        self.sheet.show_rows(found.rows)

    def _offer_short_series(self, record: DerivedSeries) -> None:
        self.short.clear()
        self.short.addItem("No short series", "")
        for each in self.document.portfolio.series:
            self.short.addItem(each.name, each.id)
        self.short.setCurrentIndex(max(self.short.findData(record.source), 0))

    def _choose(self, target: Target) -> None:
        if target.id != self._chosen:
            self._chosen = target.id
            self.sheet.source.forget_refusals()
            self.follow()

    def _change(self, portfolio: Portfolio, key: str, changes: Changes) -> Portfolio:
        assert self.record
        return change_correlation(portfolio, self.record.id, key, changes)

    def _take_short_series(self) -> None:
        source = self.short.currentData()
        if self.record and source != self.record.source:
            portfolio = with_short_series(self.document.portfolio, self.record.id, source)
            self.document.apply("Choose a short series", portfolio)

    def _shrink(self) -> None:
        if self.record:
            correlations = {**self.record.correlations, **self._shrunk}
            target = Target(_KIND, self.record.id)
            self.document.change(
                "Shrink the correlations", {target: {"correlations": correlations}}
            )

    def _adopt_defaults(self) -> None:
        if self._fit:
            portfolio = with_default_supply(self.document.portfolio, self._fit)
            self.document.apply("Edit the default supply series", portfolio)
            self.grid.select(Target(_KIND, portfolio.derived_series[-1].id))
