"""What the editors share: a page that follows the document, and a table of rows made for it."""

from collections.abc import Callable, Collection, Mapping, Sequence

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QGuiApplication, QShowEvent
from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from propdesk.model.document import Document
from propdesk.model.entries import tooltip
from propdesk.model.record_table import RecordTableModel
from propdesk.model.result_table import Index, Role
from propdesk.portfolio import InputError, Portfolio, Property
from propdesk.portfolio.edits import Changes, Target
from propdesk.portfolio.fields import Record, cause_of, specs
from propdesk.text.kinds import Kind
from propdesk.ui.editors.record_grid import GridView
from propdesk.ui.widgets.controls import label, restyle, say

# Gives the portfolio in which the row with this key has these changes.
Change = Callable[[Portfolio, str, Changes], Portfolio]
# The dark theme draws no outline around an empty tick box or radio button.
_EMPTY_MARKS = """
    QTableView::indicator:unchecked, QRadioButton::indicator:unchecked {
        border: 1px solid #8A94A0; width: 12px; height: 12px;
    }
    QRadioButton::indicator:unchecked { border-radius: 7px; }
"""


class Page(QWidget):
    """It follows the document only while it is in sight."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(8, 8, 8, 8)
        self.setAutoFillBackground(True)
        self.setStyleSheet(_EMPTY_MARKS)
        document.changed.connect(self.follow)

    def follow(self) -> None:
        if self.isVisible():
            self.refresh()

    def refresh(self) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()


def give_verdict(target: QLabel, text: str, *, sound: bool) -> None:
    restyle(target, "look", "heading" if sound else "error")
    say(target, text)


class _Rows(RecordTableModel):
    """Flags are tick boxes. A blank cell shows, faintly, the value that it stands for."""

    def __init__(
        self, document: Document, change: Change, fixed: Collection[str], parent: QObject
    ) -> None:
        super().__init__(document, "series", False, parent)
        self._change, self._fixed = change, fixed
        self.rows: Mapping[str, Record] = {}
        self.usual: Mapping[str, Mapping[str, float]] = {}

    def _collect(self, portfolio: Portfolio) -> dict[Target, tuple[Record, Property | None]]:
        return {Target(self.kind, key): (each, None) for key, each in self.rows.items()}

    def flags(self, index: Index) -> Qt.ItemFlag:
        spec, flags = self.fields[index.column()], super().flags(index)
        if spec.kind is Kind.FLAG:
            return flags & ~Qt.ItemFlag.ItemIsEditable | Qt.ItemFlag.ItemIsUserCheckable
        return flags & ~Qt.ItemFlag.ItemIsEditable if spec.name in self._fixed else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        spec, key = self.fields[index.column()], self.targets[index.row()].id
        value = self._value(self.targets[index.row()], index.column())
        if spec.kind is Kind.FLAG and role == Role.CheckStateRole:
            return Qt.CheckState.Checked if value else Qt.CheckState.Unchecked
        if spec.kind is Kind.FLAG and role == Role.DisplayRole:
            return ""
        if spec.name in self._fixed and role in (Role.DisplayRole, Role.ToolTipRole):
            text = "" if value is None else self.document.formats.show(value, spec.kind)
            return text if role == Role.DisplayRole else tooltip(text)
        usual = self.usual.get(key, {}).get(spec.name)
        if usual is not None and not super().data(index, Role.EditRole):
            if role == Role.DisplayRole:
                return self.document.formats.show(usual, spec.kind)
            if role == Role.ForegroundRole:
                return QGuiApplication.palette().placeholderText()
        return super().data(index, role)

    def setData(self, index: Index, value: object, role: int = Role.EditRole) -> bool:
        if role == Role.CheckStateRole:
            value = "Yes" if Qt.CheckState(value) == Qt.CheckState.Checked else "No"
        elif str(value) == self.data(index, Role.EditRole):
            return True
        return super().setData(index, value)

    def paste(self, top: int, left: int, block: Sequence[Sequence[str]]) -> None:
        if top + len(block) > self.rowCount():
            raise InputError("The block runs past the last row. Paste it further up.")
        super().paste(top, left, block)

    def enter(self, cells: dict[tuple[int, int], str], label: str) -> None:
        portfolio = self.document.portfolio
        for (row, column), text in sorted(cells.items()):
            spec, key = self.fields[column], self.targets[row].id
            if spec.name in self._fixed:
                continue
            try:
                value = self.document.formats.parse(text, spec)
                if self.rows[key].replace(**{spec.name: value}) != self.rows[key]:
                    portfolio = self._change(portfolio, key, {spec.name: value})
            except InputError as error:
                raise InputError(f"Row {row + 1}, {spec.title}: {cause_of(error)}") from None
        self.document.apply(label, portfolio)


class Sheet(QWidget):
    """`columns` are fields of `record`. Those in `fixed` are shown, and cannot be changed."""

    def __init__(
        self,
        document: Document,
        name: str,
        record: type[Record],
        columns: Sequence[str],
        fixed: Collection[str],
        change: Change,
    ) -> None:
        super().__init__()
        self.columns = list(columns)
        self.source = _Rows(document, change, fixed, self)
        self.source.fields = [specs(record)[each] for each in columns]
        self.view = GridView(self.source, name)
        self.message = label(look="error")
        self.message.hide()
        self.source.message_changed.connect(lambda text: say(self.message, text))
        document.replaced.connect(self.source.forget_refusals)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.view)
        layout.addWidget(self.message)

    def show_rows(
        self, rows: Mapping[str, Record], usual: Mapping[str, Mapping[str, float]] | None = None
    ) -> None:
        self.source.rows, self.source.usual = rows, usual or {}
        was_reset = self.source.refresh()
        for at, width in enumerate(self.view.natural_widths()):
            self.view.setColumnWidth(at, max(width, 0 if was_reset else self.view.columnWidth(at)))
