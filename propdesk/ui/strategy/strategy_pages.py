"""Editors of the strategies, and of the plans for new investment."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QVBoxLayout, QWidget

from propdesk.model.analyst import Analyst
from propdesk.model.document import Document
from propdesk.portfolio import Portfolio
from propdesk.portfolio.edits import PLANNING, Target, remove
from propdesk.portfolio.strategies import Planning, Strategy
from propdesk.studies.shared.company.policies import strategies_of, with_base, with_strategies
from propdesk.ui.editors.edit_commands import EditCommands
from propdesk.ui.editors.record_form import RecordForm
from propdesk.ui.editors.record_grid import RecordGrid
from propdesk.ui.widgets.controls import button, finish_typing, label, row
from propdesk.ui.widgets.theme import Theme

_HOW = (
    "The first strategy is the base case, and a blank cell stays as planned. Split new investment "
    "like Office: 60; Retail: 40, and sell more like Office: 25. Removing all of them brings "
    "the ready-made five back."
)
_PLANS = (
    "Plans that give an amount or a number of units take the place of this percentage. A plan "
    "with neither only sets the yield, costs and term on which its sector is bought."
)


def _fill(page: QWidget, *above: QWidget, grid: RecordGrid) -> None:
    layout = QVBoxLayout(page)
    layout.setContentsMargins(2, 8, 2, 2)
    for widget in above:
        widget.setContentsMargins(6, 0, 6, 0)
        layout.addWidget(widget, 0, Qt.AlignmentFlag.AlignTop)
    layout.addWidget(grid, 1)


class _InForce(Document):
    """The document with the paper's five written out. The first edit makes them its own."""

    def __init__(self, document: Document) -> None:
        super().__init__(document.portfolio, document.formats, document)
        self._document = document
        document.replaced.connect(self.replaced)
        document.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        portfolio = self._document.portfolio
        self.portfolio = portfolio.model_copy(update={"strategies": strategies_of(portfolio)})
        self.formats = self._document.formats
        self.changed.emit()

    def apply(self, label: str, portfolio: Portfolio) -> None:
        if portfolio != self.portfolio:
            self._document.apply(label, portfolio)


class StrategiesPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = _InForce(document)
        self.grid = RecordGrid(self._document, "strategy", False)
        self.copy, self.make_base = button("Copy", self._copy), button("Make base case", self._base)
        _fill(self, label(_HOW), row(self.copy, self.make_base, None), grid=self.grid)
        self.grid.add_asked.connect(self._add)
        self.grid.remove_asked.connect(self._remove)
        self.grid.view.selectionModel().selectionChanged.connect(self._refresh)
        self.grid.source.modelReset.connect(self._refresh)
        self._refresh()

    def _chosen(self) -> list[Strategy]:
        ids = {each.id for each in self.grid.selected()}
        return [each for each in self._document.portfolio.strategies if each.id in ids]

    def _refresh(self) -> None:
        chosen, base = self._chosen(), self._document.portfolio.strategies[0]
        self.copy.setEnabled(bool(chosen))
        self.make_base.setEnabled(len(chosen) == 1 and chosen[0] is not base)

    def _apply(self, step: str, portfolio: Portfolio, shown: int) -> None:
        self._document.apply(step, portfolio)
        self.grid.select(Target("strategy", self._document.portfolio.strategies[shown].id))
        self.grid.view.setFocus()

    def _add(self) -> None:
        finish_typing()
        new = Strategy(id="new", name="New strategy")
        self._apply("Add strategy", with_strategies(self._document.portfolio, [new]), -1)

    def _copy(self) -> None:
        finish_typing()
        self._apply("Copy strategy", with_strategies(self._document.portfolio, self._chosen()), -1)

    def _base(self) -> None:
        finish_typing()
        self._apply("Make base case", with_base(self._document.portfolio, self._chosen()[0].id), 0)

    def _remove(self, targets: list[Target]) -> None:
        finish_typing()
        self._document.apply("Remove strategy", remove(self._document.portfolio, targets))


class InvestmentPage(QWidget):
    def __init__(self, document: Document, edits: EditCommands) -> None:
        super().__init__()
        self._document = document
        self.form, self.grid = RecordForm(document, Planning), RecordGrid(document, "plan", False)
        _fill(self, row(self.form, None), label(_PLANS), grid=self.grid)
        edits.serve(self.grid)
        document.replaced.connect(self.form.forget)
        document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self.form.show_record(PLANNING, self._document.portfolio.planning, {})


def pages(analyst: Analyst, theme: Theme, edits: EditCommands) -> dict[str, QWidget]:
    return {
        "Edit strategies": StrategiesPage(analyst.document),
        "New investment": InvestmentPage(analyst.document, edits),
    }
