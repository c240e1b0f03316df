"""The series found in the tables on offer, as rows to tick."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QAbstractItemModel, QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from propdesk.importing.series.found import Found
from propdesk.importing.series.roles import first_economy, placed
from propdesk.importing.series.updates import earlier_versions, namesake, settle_roles
from propdesk.model.entries import tooltip
from propdesk.model.result_table import COPY_ROLE, ROOT, Index
from propdesk.model.result_table import Role as DataRole
from propdesk.portfolio import InputError, Portfolio, Role, Series, SeriesKind
from propdesk.portfolio.limits import same_name
from propdesk.studies.market.data.catalogue import shown_name, span_of
from propdesk.text.formats import choice_label
from propdesk.ui.market.series_job import Offer

TITLES = ("Series", "About", "Kind", "Role", "Sector", "Keep as", "Frequency", "From", "To")
NAME, ABOUT, KIND, ROLE, SECTOR, FATE = range(6)
_CHOICES_ROLE = DataRole.UserRole + 2
_NEW = "New series"
_KINDS = {
    choice_label(kind) + ending: (kind, rates)
    for kind in SeriesKind
    for ending, rates in ((", in percent", "percent"), ("", "fraction"))
    if kind is not SeriesKind.PRICE or not ending
}
_ROLES = {choice_label(role): role for role in Role}
# From a longer list, users want a few: at first, those that describe an economy.
_MOST_TICKED = 12


@dataclass(slots=True)
class Row:
    """`series` is `found` with the user's changes. It could update `earlier`, a kept series."""

    offer: int
    found: Found
    series: Series
    earlier: Series | None
    updating: bool
    ticked: bool

    @property
    def economy(self) -> str:
        """A role that the user chose holds everywhere."""
        return self.found.economy if self.series.role is self.found.series.role else ""


class FoundTable(QAbstractTableModel):
    """The kind decides how cells are read, so changing it asks for a new reading."""

    kind_chosen = Signal(int, str, object, str)
    edited = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.rows: list[Row] = []
        self._kept: Sequence[Series] = ()
        self._passed_over: set[int] = set()
        self._countries: dict[int, str] = {}

    def show_offers(self, offers: Sequence[Offer], portfolio: Portfolio) -> None:
        """Ticks and changes outlive a new reading."""
        before = {(row.offer, row.found.series.name): row for row in self.rows}
        listed = [(at, each.reading.found) for at, each in enumerate(offers) if each.reading]
        every = [(at, found, len(own)) for at, own in listed for found in own]
        matches = earlier_versions(portfolio, [found.series for _, found, _ in every])
        of_economy = {id(found) for _, own in listed for found in first_economy(own)}
        rows = []
        for (at, found, count), match in zip(every, matches, strict=True):
            earlier = match or namesake(portfolio, found.series)
            is_few = count <= _MOST_TICKED or id(found) in of_economy
            wanted = bool(match) or (is_few and offers[at].source is not None)
            row = Row(at, found, found.series, earlier, bool(match), wanted)
            if old := before.get((at, found.series.name)):
                was, now = old.found.series, old.series
                changes = {k: v for k, v in now if k != "observations" and v != getattr(was, k)}
                row.series, row.ticked = found.series.replace(**changes), old.ticked
                row.updating = old.updating if old.earlier and earlier else row.updating
            rows.append(row)
        self.beginResetModel()
        self.rows, self._kept = rows, portfolio.series
        self.endResetModel()
        self._settle()

    @property
    def ticked(self) -> list[Row]:
        return [row for row in self.rows if row.ticked]

    def tick(self, rows: Iterable[int], ticked: bool) -> None:
        for at in rows:
            self.rows[at].ticked = ticked
        self._settle()

    def _settle(self) -> None:
        """Show which series would lose its role to another, or hold it in one country alone."""
        added = [at for at, row in enumerate(self.rows) if row.ticked and not row.updating]
        rows = [self.rows[at] for at in added]
        offered, _ = placed(self._kept, [row.series for row in rows], [row.economy for row in rows])
        settled = settle_roles(self._kept, offered)[0][len(self._kept) :]
        self._countries = {at: each.country for at, each in zip(added, offered, strict=True)}
        self._passed_over = {
            at for at, was, now in zip(added, offered, settled, strict=True) if now is not was
        }
        if self.rows:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.rows) - 1, FATE))
        self.edited.emit()

    def matches(self, at: int, search: str) -> bool:
        row = self.rows[at]
        text = same_name(" ".join((*self._texts(at)[:FATE], row.series.unit)))
        return all(word in text for word in same_name(search).split())

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(TITLES)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = DataRole.DisplayRole
    ) -> object:
        wanted = role in (DataRole.DisplayRole, COPY_ROLE)
        return TITLES[section] if wanted and orientation == Qt.Orientation.Horizontal else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        row, column, flag = self.rows[index.row()], index.column(), Qt.ItemFlag
        flags = flag.ItemIsEnabled | flag.ItemIsSelectable
        editable = (
            bool(row.earlier)
            if column == FATE
            else column in (NAME, KIND, ROLE, SECTOR) and not row.updating
        )
        if column == NAME:
            flags |= flag.ItemIsUserCheckable
        return flags | flag.ItemIsEditable if editable else flags

    def _texts(self, at: int) -> tuple[str, ...]:
        row = self.rows[at]
        series, own = row.series, row.earlier if row.updating and row.earlier else row.series
        percent = series.in_percent and series.kind is not SeriesKind.PRICE
        role = "" if own.role is Role.NONE else choice_label(own.role)
        return (
            shown_name(series),
            row.found.about,
            choice_label(series.kind) + ", in percent" * percent,
            ", ".join(filter(None, (role, self._countries.get(at))))
            + " (taken)" * (at in self._passed_over),
            own.sector,
            self._fates(row)[row.updating],
            choice_label(series.frequency),
            *span_of(series),
        )

    def _fates(self, row: Row) -> list[str]:
        return [_NEW, *([f"Update of {row.earlier.name}"] if row.earlier else [])]

    def data(self, index: Index, role: int = DataRole.DisplayRole) -> object:
        row, column = self.rows[index.row()], index.column()
        if role == DataRole.CheckStateRole and column == NAME:
            return Qt.CheckState.Checked if row.ticked else Qt.CheckState.Unchecked
        if role == _CHOICES_ROLE:
            return {KIND: list(_KINDS), ROLE: list(_ROLES), FATE: self._fates(row)}.get(column)
        if role == DataRole.EditRole and column in (NAME, ROLE):
            return row.series.name if column == NAME else choice_label(row.series.role)
        if role in (DataRole.DisplayRole, DataRole.EditRole, COPY_ROLE):
            return self._texts(index.row())[column]
        if role == DataRole.ToolTipRole:
            taken = column == ROLE and index.row() in self._passed_over
            advice = "Another series has this role. Untick that one, or change the roles later."
            return tooltip(advice if taken else self._texts(index.row())[column])
        return None

    def setData(self, index: Index, value: object, role: int = DataRole.EditRole) -> bool:
        row, column, text = self.rows[index.row()], index.column(), str(value)
        if role == DataRole.CheckStateRole:
            row.ticked = Qt.CheckState(value) == Qt.CheckState.Checked
        elif text == self.data(index, DataRole.EditRole):
            return True
        elif column == FATE:
            row.updating = text != _NEW
        elif column == KIND:
            kind, rates = _KINDS[text]
            row.series = row.series.replace(kind=kind, in_percent=rates == "percent")
            self.kind_chosen.emit(row.offer, row.found.series.name, kind, rates)
        else:
            change = {NAME: {"name": text}, SECTOR: {"sector": text}}.get(column)
            try:
                row.series = row.series.replace(**(change or {"role": _ROLES[text]}))
            except InputError:
                return False  # a blank name; the cell shows the old one again
        self._settle()
        return True


class FoundDelegate(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        if not (offered := index.data(_CHOICES_ROLE)):
            return QLineEdit(parent, maxLength=500)
        box = QComboBox(parent)
        box.addItems(offered)
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 24)
        box.activated.connect(lambda: self.commitData.emit(box))
        return box

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        name = "currentText" if isinstance(editor, QComboBox) else "text"
        model.setData(index, editor.property(name))
