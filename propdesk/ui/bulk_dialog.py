"""One change to many records, with its effect stated before it is made."""

from collections.abc import Collection

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from propdesk.changes.bulk_edits import FIELDS, BulkEdit, Operation, bulk_edit
from propdesk.model.entries import choices
from propdesk.portfolio import InputError
from propdesk.studies.study import Context
from propdesk.ui.widgets import ComboBox, label, restyle

_HINTS = {Operation.ADD_BASIS_POINTS: "25 or -25", Operation.SCALE: "5 or -5"}


class BulkDialog(QDialog):
    def __init__(
        self, context: Context, selected: Collection[str], sector: str | None, parent: QWidget
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Bulk edit")
        self.setMinimumWidth(460)
        self._context = context
        self.edit: BulkEdit | None = None
        properties = context.portfolio.properties
        self._scopes: dict[str, Collection[str] | None] = {"Whole portfolio": None}
        for name in sorted({each.sector_name for each in properties}):
            self._scopes[f"Sector: {name}"] = {p.id for p in properties if p.sector_name == name}
        if selected:
            self._scopes[f"Selected properties ({len(selected)})"] = selected
        self.scope, self.field, self.operation = ComboBox(), ComboBox(), ComboBox()
        self.scope.addItems(list(self._scopes))
        self.scope.setCurrentText(f"Sector: {sector}")
        if len(selected) > 1:
            self.scope.setCurrentIndex(self.scope.count() - 1)
        self.field.addItems([each.title for each in FIELDS])
        self.amount, self.effect = QLineEdit(), label()
        self.effect.setMinimumHeight(self.fontMetrics().height() * 4)
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        self.ok = buttons.button(standard.Ok)
        layout = QFormLayout(self)
        layout.addRow("&Apply to", self.scope)
        layout.addRow("&Field", self.field)
        layout.addRow("C&hange", self.operation)
        layout.addRow("A&mount", self.amount)
        layout.addRow(self.effect)
        layout.addRow(buttons)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.field.currentIndexChanged.connect(self._offer_operations)
        for signal in (
            self.scope.currentIndexChanged,
            self.operation.currentIndexChanged,
            self.amount.textChanged,
        ):
            signal.connect(self._preview)
        self._offer_operations()
        self.amount.setFocus()

    def _offer_operations(self) -> None:
        self.amount.clear()
        self.operation.clear()
        self.operation.addItems(
            [each.capitalize() for each in FIELDS[self.field.currentIndex()].operations]
        )

    def _preview(self) -> None:
        self.edit, text, failed = None, self.amount.text().strip(), False
        if self.operation.currentIndex() < 0:
            return
        what, formats = FIELDS[self.field.currentIndex()], self._context.formats
        operation = Operation(self.operation.currentText().lower())
        self.amount.setPlaceholderText(_HINTS.get(operation, ", ".join(choices(what.spec))))
        said = "Enter an amount to see what it changes."
        if text:
            try:
                if operation is Operation.SET:
                    amount = formats.parse(text, what.spec)
                else:
                    amount = formats.parse_number(
                        text.removesuffix("%" if operation is Operation.SCALE else "bp")
                    )
                scope = self._scopes[self.scope.currentText()]
                self.edit = bulk_edit(self._context.valuation, scope, what, operation, amount)
                said = self.edit.summary
            except InputError as error:
                said, failed = str(error), True
        self.effect.setText(said)
        restyle(self.effect, "look", "error" if failed else "")
        self.ok.setEnabled(bool(self.edit and self.edit.changed))
