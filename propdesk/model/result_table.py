"""A study's table as a Qt item model."""

import math
from dataclasses import replace
from datetime import date
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont

from propdesk.model.entries import tooltip
from propdesk.studies.results import Table
from propdesk.text.formats import Formats
from propdesk.text.kinds import NUMERIC, Kind

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()
# The cell as another program should receive it: every digit, and no thousands separators.
COPY_ROLE = Role.UserRole + 1


def alignment(kind: Kind) -> Qt.AlignmentFlag:
    flags = Qt.AlignmentFlag
    right = kind in NUMERIC or kind is Kind.DATE
    return (flags.AlignRight if right else flags.AlignLeft) | flags.AlignVCenter


def sorted_rows(values: list[Any], descending: bool) -> list[int]:
    """Positions in order of value, with blanks and undefined figures last either way."""

    def key(row: int) -> tuple[int, Any]:
        value = values[row]
        return (1, value.casefold()) if isinstance(value, str) else (0, value)

    blank = [value is None or value == "" or value != value for value in values]
    known = sorted((r for r in range(len(values)) if not blank[r]), key=key, reverse=descending)
    return known + [row for row in range(len(values)) if blank[row]]


def copy_text(value: object, kind: Kind, formats: Formats) -> str:
    if isinstance(value, float):
        return Formats(formats.decimal, "").entry(value, kind) if math.isfinite(value) else ""
    if isinstance(value, date):
        return value.isoformat()
    return str(value) if type(value) is int else formats.entry(value, kind)


class ResultTableModel(QAbstractTableModel):
    """The total row stays last, however the table is sorted."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.table, self.formats = Table("", "", (), ()), Formats()
        self.order: list[int] = []
        self._sorting = (-1, Qt.SortOrder.AscendingOrder)

    def show_table(self, table: Table, formats: Formats) -> None:
        self.beginResetModel()
        self.table, self.formats = table, formats
        self._reorder()
        self.endResetModel()

    def as_table(self) -> Table:
        return replace(self.table, rows=[self.table.rows[at] for at in self.order])

    def _reorder(self) -> None:
        column, direction = self._sorting
        self.order = list(range(len(self.table.rows)))
        if 0 <= column < len(self.table.columns):
            values = [row[column] for row in self.table.rows]
            self.order = sorted_rows(values, direction == Qt.SortOrder.DescendingOrder)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = (column, order)
        self.show_table(self.table, self.formats)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.order) + (self.table.total is not None)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.columns)

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        kind, is_total = self.table.columns[index.column()].kind, index.row() >= len(self.order)
        if role == Role.TextAlignmentRole:
            return alignment(kind)
        if role == Role.FontRole and is_total:
            font = QFont()
            font.setBold(True)
            return font
        if role not in (Role.DisplayRole, Role.ToolTipRole, COPY_ROLE):
            return None
        row = self.table.total or () if is_total else self.table.rows[self.order[index.row()]]
        value = row[index.column()]
        if role == COPY_ROLE:
            return copy_text(value, kind, self.formats)
        text = self.formats.show(value, kind)
        return text if role == Role.DisplayRole else tooltip(text) if kind is Kind.TEXT else None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> object:
        if orientation == Qt.Orientation.Vertical:
            return section + 1 if role == Role.DisplayRole else None
        if section >= len(self.table.columns):
            return None
        column = self.table.columns[section]
        return heading_data(column.title, column.about, column.kind, role)


def heading_data(title: str, about: str, kind: Kind, role: int) -> object:
    if role == Role.DisplayRole:
        # Two short lines keep a column of numbers narrow.
        spaces = [at for at, letter in enumerate(title) if letter == " "]
        if kind not in NUMERIC or len(title) < 11 or not spaces:
            return title
        at = min(spaces, key=lambda each: abs(each - len(title) / 2))
        return f"{title[:at]}\n{title[at + 1 :]}"
    if role == Role.TextAlignmentRole:
        return alignment(kind)
    return tooltip(about) if role == Role.ToolTipRole else title if role == COPY_ROLE else None
