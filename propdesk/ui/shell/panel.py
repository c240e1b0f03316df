"""Properties, debt and equity: the figures that are always in sight."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QVBoxLayout

from propdesk.model.analyst import Analyst
from propdesk.model.entries import tooltip
from propdesk.studies.study import MADE_UP
from propdesk.ui.widgets.controls import label, say


class Panel(QFrame):
    def __init__(self, analyst: Analyst) -> None:
        super().__init__()
        self.setProperty("look", "card")
        self.setAccessibleName("Properties, debt and equity")
        self._analyst = analyst
        self._grid, self.cells = QGridLayout(), dict[tuple[int, int], QLabel]()
        self._grid.setVerticalSpacing(2)
        self._grid.setHorizontalSpacing(12)
        self.basis, self.warning = label(look="muted"), label(look="warning")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(10, 6, 10, 6)
        layout.setSpacing(3)
        layout.addLayout(self._grid)
        layout.addWidget(self.basis)
        layout.addWidget(self.warning)
        analyst.outdated.connect(self._grey_out)
        analyst.valued.connect(self._show)

    def _grey_out(self) -> None:
        self.setEnabled(False)

    def _put(self, row: int, column: int, text: str, look: str = "", about: str = "") -> None:
        if (row, column) not in self.cells:
            cell = self.cells[row, column] = label(look=look, wrap=False)
            cell.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            if column:
                cell.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            self._grid.addWidget(cell, row, column)
        self.cells[row, column].setText(text)
        self.cells[row, column].setToolTip(tooltip(about))

    def _show(self) -> None:
        summary, document = self._analyst.summary, self._analyst.document
        assert summary
        table, formats = summary.table, document.formats
        for at, column in enumerate(table.columns):
            title = column.short or column.title or document.portfolio.currency
            self._put(0, at, title, "muted", column.about)
            for row, values in enumerate(table.rows, 1):
                look = "heading" if row == len(table.rows) else ""
                self._put(row, at, formats.show(values[at], column.kind), look, column.about)
        side = len(table.columns)
        self._grid.setColumnMinimumWidth(side, 120)
        for row, figure in enumerate(summary.figures, 1):
            about = figure.column.about
            self._put(row, side, figure.column.title, "muted", about)
            self._put(row, side + 1, formats.show(figure.value, figure.column.kind), "", about)
        self.basis.setText(summary.basis)
        made_up = MADE_UP if document.portfolio.made_up else ""
        say(self.warning, "\n".join(filter(None, (made_up, summary.incomplete))))
        self.setEnabled(True)
