"""Properties, leases or loans as an editable Qt item model."""

from collections import defaultdict
from collections.abc import Sequence

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtGui import QColor

from propdesk.model.document import Document
from propdesk.model.entries import entry_text, entry_value, lease_causes, tooltip
from propdesk.model.result_table import (
    COPY_ROLE,
    ROOT,
    Index,
    Role,
    alignment,
    copy_text,
    heading_data,
    sorted_rows,
)
from propdesk.portfolio import InputError, Lease, Portfolio, Property, edits
from propdesk.portfolio.edits import Target
from propdesk.portfolio.fields import Record, cause_of, specs
from propdesk.text.kinds import FieldSpec, Kind

_RECORDS: dict[str, type[Record]] = {
    "property": Property,
    "lease": Lease,
    **{k: record for k, (_, record) in edits.LISTS.items()},
}
# Opaque, so that it reads the same in both themes and in a selected row.
_REFUSED = {Role.BackgroundRole: QColor("#FAD4D1"), Role.ForegroundRole: QColor("#7A120C")}


class RecordTableModel(QAbstractTableModel):
    """With `of_one_property`, the rows are those of the property in `scope`."""

    message_changed = Signal(str)

    def __init__(
        self, document: Document, kind: str, of_one_property: bool, parent: QObject
    ) -> None:
        super().__init__(parent)
        self.document, self.kind = document, kind
        self.scope: str | None = "" if of_one_property else None
        self.fields = list(specs(_RECORDS[kind]).values())
        # Across the portfolio, each lease also shows whose it is.
        self.owner_columns = int(kind == "lease" and not of_one_property)
        self.fields[:0] = [specs(Property)["name"]] * self.owner_columns
        self.targets: list[Target] = []
        self._records: dict[Target, tuple[Record, Property | None]] = {}
        self._refused: dict[tuple[Target, int], tuple[str, str]] = {}

    def refresh(self) -> bool:
        """Whether the rows are new. They keep their places while edited, even when sorted."""
        records = self._collect(self.document.portfolio)
        if records and list(records) == list(self._records):
            self._records = records
            self.dataChanged.emit(
                self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1)
            )
            return False
        self.beginResetModel()
        self._records, self.targets, self._refused = records, list(records), {}
        self.endResetModel()
        self.message_changed.emit("")
        return True

    def records(self) -> list[tuple[Record, Property | None]]:
        """In the order shown, each lease with its property."""
        return [self._records[target] for target in self.targets]

    def forget_refusals(self) -> None:
        self._refused = {}
        self.message_changed.emit("")

    def _collect(self, portfolio: Portfolio) -> dict[Target, tuple[Record, Property | None]]:
        if self.kind == "loan":
            loans = (n for n in portfolio.loans if self.scope is None or self.scope in n.secured_on)
            return {Target("loan", loan.id): (loan, None) for loan in loans}
        if self.kind in edits.LISTS:
            return {Target(self.kind, e.id): (e, None) for e in edits.items(portfolio, self.kind)}
        owners = [each for each in portfolio.properties if self.scope in (None, each.id)]
        if self.kind == "property":
            return {Target("property", each.id): (each, None) for each in owners}
        return {
            Target("lease", each.id, at): (lease, each)
            for each in owners
            for at, lease in enumerate(each.leases)
        }

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.targets)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.fields)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags if index.column() < self.owner_columns else flags | Qt.ItemFlag.ItemIsEditable

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> object:
        if orientation == Qt.Orientation.Vertical:
            return None
        spec = self.fields[section]
        return heading_data(spec.title, spec.about, spec.kind, role)

    def _value(self, target: Target, column: int) -> object:
        record, owner = self._records[target]
        return getattr(owner if column < self.owner_columns else record, self.fields[column].name)

    def _text(self, spec: FieldSpec, value: object) -> str:
        return entry_text(self.document.portfolio, self.document.formats, spec, value)

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        target, column = self.targets[index.row()], index.column()
        spec, refused = self.fields[column], self._refused.get((target, column))
        if role == Role.TextAlignmentRole:
            return alignment(spec.kind)
        if role in (Role.DisplayRole, Role.EditRole, COPY_ROLE):
            value = self._value(target, column)
            if role == COPY_ROLE and spec.kind is not Kind.PROPERTIES:
                return copy_text(value, spec.kind, self.document.formats)
            return refused[0] if refused else self._text(spec, value)
        if role in (*_REFUSED, Role.ToolTipRole):
            cause = refused[1] if refused else ""
            if not refused and (owner := self._records[target][1]) and column >= self.owner_columns:
                today = self.document.portfolio.valuation_date
                cause = lease_causes(owner, target.position, today).get(spec.name, "")
            if cause:
                return tooltip(cause) if role == Role.ToolTipRole else _REFUSED[Role(role)]
        return None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        self.targets = list(self._records)
        if column >= 0:
            values = [self._value(target, column) for target in self.targets]
            if self.fields[column].kind in (
                Kind.PROPERTIES,
                Kind.SCHEDULE,
                Kind.PERCENTS,
                Kind.BY_NAME,
            ):
                values = [self._text(self.fields[column], value) for value in values]
            rows = sorted_rows(values, order == Qt.SortOrder.DescendingOrder)
            self.targets = [self.targets[row] for row in rows]
        self.endResetModel()

    def setData(self, index: Index, value: object, role: int = Role.EditRole) -> bool:
        if str(value) == self.data(index):
            return True
        key = (self.targets[index.row()], index.column())
        self._refused.pop(key, None)
        try:
            self.enter(
                {(index.row(), index.column()): str(value)},
                f"Edit {self.fields[index.column()].title}",
            )
        except InputError as error:
            self._refused[key] = (str(value), str(error))
        self.dataChanged.emit(index, index)
        self.message_changed.emit(" ".join(cause for _, cause in self._refused.values()))
        return key not in self._refused

    def paste(self, top: int, left: int, block: Sequence[Sequence[str]]) -> None:
        """Enter a block of cells as one step. A property's leases grow to take it."""
        cells = {
            (top + down, left + across): text
            for down, row in enumerate(block)
            for across, text in enumerate(row)
        }
        if any(column >= self.columnCount() for _, column in cells):
            raise InputError("The block runs past the last column. Paste it further left.")
        if top + len(block) > self.rowCount() and not (self.kind == "lease" and self.scope):
            raise InputError(
                "The block runs past the last row. To add rows, use File › Import pasted table."
            )
        self.enter(cells, "Paste")

    def enter(self, cells: dict[tuple[int, int], str], label: str) -> None:
        """All of the cells are taken, or none."""
        portfolio, targets = self.document.portfolio, list(self.targets)
        changes: dict[Target, dict[str, object]] = defaultdict(dict)
        for (row, column), text in sorted(cells.items()):
            while row >= len(targets):
                portfolio, added = edits.add_lease(portfolio, self.scope or "")
                targets.append(added)
            spec, target = self.fields[column], targets[row]
            try:
                if column < self.owner_columns:
                    if text != self._value(target, column):
                        raise InputError("A lease cannot be moved to another property here.")
                    continue
                value = entry_value(portfolio, self.document.formats, spec, text)
                record = self._records[target][0] if target in self._records else Lease()
                if getattr(record.replace(**{spec.name: value}), spec.name) != getattr(
                    record, spec.name
                ):
                    changes[target][spec.name] = value
            except InputError as error:
                raise InputError(f"Row {row + 1}, {spec.title}: {cause_of(error)}") from None
        self.document.apply(label, edits.change(portfolio, changes))
