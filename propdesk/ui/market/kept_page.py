"""The saved series: their descriptions, chart and values, and what can be made of them."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QHeaderView, QMenu, QPushButton, QSplitter, QVBoxLayout, QWidget

from propdesk.model.document import Document
from propdesk.model.entries import tooltip
from propdesk.model.result_table import COPY_ROLE, ROOT, Index, Role, alignment, copy_text
from propdesk.notes import texts
from propdesk.portfolio import InputError, Series, SeriesKind, edits
from propdesk.portfolio.edits import Target
from propdesk.studies.market.data.catalogue import (
    describe,
    editable_periods,
    overview,
    role_faults,
    with_values,
)
from propdesk.studies.market.data.transforms import TRANSFORMS, Transform
from propdesk.text.kinds import FieldSpec, Kind
from propdesk.text.numbers import as_fraction
from propdesk.ui.editors.record_grid import RecordGrid
from propdesk.ui.market.series_chart import SeriesChart
from propdesk.ui.market.transform_dialogs import MakingDialog, market_dialog, transform_dialog
from propdesk.ui.widgets.controls import button, column, finish_typing, label, row, say
from propdesk.ui.widgets.table_view import TableView, from_clipboard
from propdesk.ui.widgets.theme import Theme

PERIOD, VALUE = 0, 1

_MOST_REMARKS = 3
_WHAT_TO_BRING = (
    "Bring the files as their publishers give them: Excel, CSV or a paste, with dates down or "
    "across. You see the series found in them, and tick those to keep.\n\n"
    "Betas and risk need a yield and a price index for each sector. Tails need a price alone. "
    "Scenarios need inflation, interest rates and growth, of which Public data has some."
)


class ValuesTable(QAbstractTableModel):
    """Newest first. Rates are shown and typed in percent, however the series keeps them."""

    refused = Signal(str)

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self.series: Series | None = None
        self.periods: list[str] = []

    def show_series(self, series: Series | None) -> None:
        if series is self.series:
            return
        periods = editable_periods(series)[::-1] if series else []
        if periods and periods == self.periods:
            self.series = series
            self.dataChanged.emit(self.index(0, VALUE), self.index(len(periods) - 1, VALUE))
            return
        self.beginResetModel()
        self.series, self.periods = series, periods
        self.endResetModel()

    @property
    def _kind(self) -> Kind:
        is_level = self.series is None or self.series.kind is SeriesKind.PRICE
        return Kind.NUMBER if is_level else Kind.PERCENT

    @property
    def _in_percent(self) -> bool:
        return bool(self.series and self.series.in_percent and self._kind is Kind.PERCENT)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.periods)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else 2

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> object:
        wanted = role in (Role.DisplayRole, COPY_ROLE) and orientation == Qt.Orientation.Horizontal
        return ("Period", "Value")[section] if wanted else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags | Qt.ItemFlag.ItemIsEditable if index.column() == VALUE else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        if role == Role.TextAlignmentRole:
            return alignment(self._kind if index.column() == VALUE else Kind.TEXT)
        if role not in (Role.DisplayRole, Role.EditRole, COPY_ROLE) or self.series is None:
            return None
        period, formats = self.periods[index.row()], self._document.formats
        value = self.series.observations.get(period)
        if index.column() == PERIOD or value is None:
            return period if index.column() == PERIOD else ""
        value = as_fraction(value) if self._in_percent else value
        if role == COPY_ROLE:
            return copy_text(value, self._kind, formats)
        if role == Role.EditRole:
            return formats.entry(value, self._kind)
        if self._kind is Kind.PERCENT:
            return formats.percent(value, 3)
        return formats.number(value, 2 if abs(value) >= 10 else 4)

    def setData(self, index: Index, value: object, role: int = Role.EditRole) -> bool:
        unchanged = str(value) == self.data(index, Role.EditRole)
        return unchanged or self.enter({self.periods[index.row()]: str(value)})

    def _number(self, period: str, text: str) -> float | None:
        spec = FieldSpec("value", period, self._kind, "", None, False, True, ())
        try:
            number = self._document.formats.parse(text, spec)
        except InputError as error:
            raise InputError(f"{period}: {error}") from None
        if not isinstance(number, float):
            return None
        return float(f"{number * 100:.15g}") if self._in_percent else number

    def enter(self, texts: Mapping[str, str]) -> bool:
        """Texts by period. All are taken, or none."""
        if self.series is None:
            return False
        try:
            values = {period: self._number(period, text) for period, text in texts.items()}
            changes = {"observations": with_values(self.series, values).observations}
            self._document.change("Edit series values", {Target("series", self.series.id): changes})
        except InputError as error:
            self.refused.emit(f"{error} Nothing was changed.")
            return False
        return True


class ValuesView(TableView):
    def __init__(self, document: Document) -> None:
        self.source = ValuesTable(document, document)
        super().__init__(self.source, "Values")
        self.setSortingEnabled(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 27))
        self.setToolTip("Type over a value, or paste periods and values. Blank is missing.")

    def _selected(self) -> list[int]:
        return sorted({each.row() for each in self.selectedIndexes()})

    def clear_values(self) -> None:
        self.source.enter({self.source.periods[at]: "" for at in self._selected()})

    def paste(self) -> None:
        """Two columns name their periods; one fills down from the selection."""
        block = [each for each in from_clipboard() if len(each) > 0]
        if block and all(len(each) == 2 for each in block):
            self.source.enter({period.strip(): text for period, text in block})
            return
        periods = self.source.periods[min(self._selected(), default=0) :]
        if any(len(each) > 1 for each in block) or len(block) > len(periods):
            self.source.refused.emit(
                "Paste one column that fits below the selection, or periods beside their values."
            )
        else:
            self.source.enter({p: each[0] for p, each in zip(periods, block, strict=False)})

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.matches(QKeySequence.StandardKey.Delete):
            self.clear_values()
        else:
            super().keyPressEvent(event)

    def fill_menu(self, menu: QMenu) -> None:
        super().fill_menu(menu)
        menu.addAction("&Paste", self.paste)
        menu.addAction("C&lear", self.clear_values)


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
        say(self.faults, " ".join(texts(role_faults(portfolio)[:_MOST_REMARKS])))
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
