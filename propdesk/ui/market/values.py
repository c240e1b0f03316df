"""The values of one saved series, to edit in place."""

from collections.abc import Mapping

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QMenu

from propdesk.model.document import Document
from propdesk.model.result_table import COPY_ROLE, ROOT, Index, Role, alignment, copy_text
from propdesk.portfolio import InputError, Series, SeriesKind
from propdesk.portfolio.edits import Target
from propdesk.portfolio.fields import FieldSpec, Kind
from propdesk.portfolio.formats import from_percent
from propdesk.studies.market.data.catalogue import editable_periods, with_values
from propdesk.ui.table_view import TableView, from_clipboard

PERIOD, VALUE = 0, 1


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
        value = from_percent(value) if self._in_percent else value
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
