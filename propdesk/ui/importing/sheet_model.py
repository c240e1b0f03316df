"""The table as it stands in the file, as a Qt item model, with a colour for each kind of row."""

from collections import Counter
from collections.abc import Sequence
from datetime import date

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor, QFont, QGuiApplication, QPalette, QPixmap
from PySide6.QtWidgets import QHBoxLayout, QWidget

from propdesk.importing.files.cells import Percent, as_text, column_letter
from propdesk.importing.findings import Severity
from propdesk.importing.records.heading_rows import is_figure
from propdesk.importing.records.options import RowKind
from propdesk.importing.records.plan import Plan
from propdesk.importing.records.reading import Reading
from propdesk.model.entries import tooltip
from propdesk.model.result_table import ROOT, Index, Role, alignment
from propdesk.text.formats import Formats
from propdesk.text.kinds import Kind
from propdesk.ui.importing.column_roles import ColumnRole, column_roles
from propdesk.ui.widgets.controls import label, row

# Okabe and Ito's colours, which the colour-blind can tell apart. What holds no figures is grey.
ATTENTION = "#E69F00"
WRONG = "#D55E00"
COLOURS = {
    RowKind.TITLE: "#A9B2BD",
    RowKind.HEADING: "#66717E",
    RowKind.UNITS: "#66717E",
    RowKind.GROUP: "#CC79A7",
    RowKind.RECORD: "#0072B2",
    RowKind.CONTINUATION: "#56B4E9",
    RowKind.CHARGE: "#009E73",
    RowKind.SUBTOTAL: ATTENTION,
    RowKind.SUMMARY: "#F0E442",
    RowKind.FOOTNOTE: "#A9B2BD",
    RowKind.SKIPPED: WRONG,
}

_BOLD = (RowKind.HEADING, RowKind.GROUP, RowKind.SUBTOTAL)


def tint(colour: str | QColor, palette: QPalette, strength: float) -> QColor:
    """Mixed into the theme's own background, so that text stays legible on it."""
    own, base = QColor(colour), palette.base().color()
    pairs = ((own.red(), base.red()), (own.green(), base.green()), (own.blue(), base.blue()))
    return QColor(*(round(top * strength + under * (1 - strength)) for top, under in pairs))


def row_tint(kind: RowKind, palette: QPalette) -> QColor:
    """Records are nearly every row, so they are the palest and the rest stand out."""
    if kind not in COLOURS:
        return palette.base().color()
    return tint(COLOURS[kind], palette, 0.06 if kind is RowKind.RECORD else 0.22)


class Legend(QWidget):
    """The kinds that the sheet has, each with its number of rows."""

    def __init__(self) -> None:
        super().__init__()
        line = QHBoxLayout(self)
        line.setContentsMargins(0, 0, 0, 0)
        line.setSpacing(14)
        self.names = {kind: label(wrap=False) for kind in COLOURS}
        self._entries: dict[RowKind, QWidget] = {}
        for kind, name in self.names.items():
            swatch, picture = label(wrap=False), QPixmap(11, 11)
            picture.fill(QColor(COLOURS[kind]))
            swatch.setPixmap(picture)
            self._entries[kind] = row(swatch, name)
            line.addWidget(self._entries[kind])
        line.addStretch()
        self.setMinimumWidth(1)

    def show_kinds(self, kinds: Sequence[RowKind], noun: str, formats: Formats) -> None:
        counts = Counter(kinds)
        for kind, name in self.names.items():
            name.setText(f"{kind.words(noun).capitalize()} ({formats.number(counts[kind], 0)})")
            self._entries[kind].setVisible(counts[kind] > 0)


class SheetModel(QAbstractTableModel):
    """Qt's row 0 is the table's row 1."""

    def __init__(self, formats: Formats) -> None:
        super().__init__()
        self._formats = formats
        self.reading: Reading | None = None
        self.roles: list[ColumnRole] = []
        self._faults: dict[str, list[tuple[frozenset[int], str]]] = {}

    def clear(self) -> None:
        self.beginResetModel()
        self.reading, self.roles = None, []
        self.endResetModel()

    def show_plan(self, plan: Plan) -> None:
        """Another reading of the same cells keeps the selection and the place."""
        roles, rows = column_roles(plan), len(plan.reading.table.rows) - 1
        is_same = (rows, len(roles)) == (self.rowCount(), self.columnCount())
        if not is_same:
            self.beginResetModel()
        self.reading, self.roles, self._faults = plan.reading, roles, {}
        for each in plan.having(Severity.ERROR):
            if each.column and not each.question:
                self._faults.setdefault(each.column, []).append((frozenset(each.rows), each.text))
        if not is_same:
            self.endResetModel()
            return
        self.dataChanged.emit(self.index(0, 0), self.index(rows - 1, len(roles) - 1))
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(roles) - 1)
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, rows - 1)

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.reading.table.rows) - 1 if self.reading and not parent.isValid() else 0

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.roles)

    def kind(self, row: int) -> RowKind:
        return self.reading.rows.kinds[row + 1] if self.reading else RowKind.BLANK

    def kind_words(self, row: int) -> str:
        return self.kind(row).words(self.reading.schema.noun).capitalize() if self.reading else ""

    def row_name(self, row: int) -> str:
        """Its number in the file, after its sheet if there are several."""
        sheet, number = self.reading.table.locate(row + 1) if self.reading else ("", row + 1)
        return f"{sheet}!{number}" if sheet else str(number)

    def text(self, row: int, column: int) -> str:
        if self.reading is None:
            return ""
        corrected = self.reading.options.corrections.get((row + 1, self.roles[column].title))
        cell = self.reading.table.columns[column][row + 1] if corrected is None else corrected
        if isinstance(cell, Percent):
            return f"{self._formats.entry(float(cell), Kind.PERCENT)}%"
        if isinstance(cell, float):
            return as_text(cell).replace(".", self._formats.decimal)
        return self._formats.day(cell) if isinstance(cell, date) else as_text(cell)

    def _fault(self, row: int, column: int) -> str:
        found = self._faults.get(self.roles[column].title, ())
        return next((text for numbers, text in found if row + 1 in numbers), "")

    def _is_figure(self, row: int, column: int) -> bool:
        """A unit's number is a name."""
        read = self.reading.columns.get(self.roles[column].title) if self.reading else None
        text = self.text(row, column)
        return bool(text) and is_figure(text) and not (read and read.target.spec.kind is Kind.TEXT)

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        row, column, kind = index.row(), index.column(), self.kind(index.row())
        if role == Role.DisplayRole:
            return self.text(row, column)
        if role == Role.ToolTipRole:
            return tooltip(self._fault(row, column) or self.text(row, column))
        if role == Role.BackgroundRole:
            palette = QGuiApplication.palette()
            return (
                tint(WRONG, palette, 0.5) if self._fault(row, column) else row_tint(kind, palette)
            )
        if role == Role.TextAlignmentRole:
            return alignment(Kind.NUMBER if self._is_figure(row, column) else Kind.TEXT)
        if role == Role.FontRole and kind in (*_BOLD, RowKind.SKIPPED):
            font = QFont()
            font.setBold(kind in _BOLD)
            font.setStrikeOut(kind is RowKind.SKIPPED)
            return font
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> object:
        if role not in (Role.DisplayRole, Role.ToolTipRole) or self.reading is None:
            return None
        if orientation == Qt.Orientation.Vertical:
            text = f"Row {self.row_name(section)}: {self.kind_words(section)}"
        else:
            taken, heading = self.roles[section], self.reading.table.headings[section]
            words = ", ".join(filter(None, (taken.words, taken.unit_words)))
            text = f"{column_letter(section)} {heading}".strip() + f": {words}"
        return text if role == Role.DisplayRole else tooltip(text)
