"""Adding, removing and bulk-editing records."""

import textwrap
from collections.abc import Collection

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QInputDialog,
    QLineEdit,
    QWidget,
)

from propdesk.changes.bulk_edits import FIELDS, BulkEdit, Operation, bulk_edit
from propdesk.changes.levers import years_on
from propdesk.changes.rolling import WHAT_A_ROLL_DOES, as_earlier, roll_forward
from propdesk.model.analyst import Analyst
from propdesk.model.entries import choices
from propdesk.portfolio import InputError, Loan, edits, load_portfolio
from propdesk.portfolio.edits import Target
from propdesk.portfolio.files import SUFFIX
from propdesk.studies.study import Context
from propdesk.text.kinds import Unit
from propdesk.text.words import counted, listed
from propdesk.ui.editors.editor import Editor
from propdesk.ui.editors.navigator import Navigator
from propdesk.ui.editors.record_grid import RecordGrid
from propdesk.ui.widgets import dialogs
from propdesk.ui.widgets.controls import ComboBox, finish_typing, label, restyle
from propdesk.ui.widgets.dialogs import Button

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
                    unit = Unit.PERCENT if operation is Operation.SCALE else Unit.BASIS_POINTS
                    amount = formats.parse_number(text, unit)
                scope = self._scopes[self.scope.currentText()]
                self.edit = bulk_edit(self._context.valuation, scope, what, operation, amount)
                said = self.edit.summary
            except InputError as error:
                said, failed = str(error), True
        self.effect.setText(said)
        restyle(self.effect, "look", "error" if failed else "")
        self.ok.setEnabled(bool(self.edit and self.edit.changed))


class EditCommands(QObject):
    said = Signal(str)

    def __init__(
        self, window: QWidget, analyst: Analyst, navigator: Navigator, editor: Editor
    ) -> None:
        super().__init__(window)
        self._window, self._analyst, self._document = window, analyst, analyst.document
        self._navigator, self._editor = navigator, editor

    def serve(self, grid: RecordGrid) -> None:
        grid.add_asked.connect(lambda kind: self.add(kind, grid))
        grid.remove_asked.connect(self.remove)

    def _current_property(self) -> str | None:
        target = self._editor.target
        record = edits.find(self._document.portfolio, target)
        if isinstance(record, Loan):
            return next(iter(record.secured_on), None)
        return target.id if target.kind in ("property", "lease") else None

    def add(self, kind: str, grid: RecordGrid | None = None) -> None:
        finish_typing()
        portfolio, owner = self._document.portfolio, self._current_property()
        if kind == "property":
            portfolio, target = edits.add_property(portfolio, self._navigator.current_sector())
        elif kind == "loan":
            portfolio, target = edits.add_loan(portfolio, owner)
        elif kind in edits.LISTS:
            portfolio, target = edits.add_item(portfolio, kind)
        elif owner:
            portfolio, target = edits.add_lease(portfolio, owner)
        else:
            dialogs.tell(
                self._window, "Add lease", "Select the property that the lease belongs to."
            )
            return
        self._document.apply(f"Add {kind}", portfolio)
        if grid:
            grid.select(target)
            grid.view.setFocus()
        else:
            self.go_to(target)

    def go_to(self, target: Target) -> None:
        self._navigator.select(target)
        self._editor.edit(target)
        dock = self._editor.parentWidget()
        if dock:
            dock.show()
        self._editor.focus_first_field()

    def go_to_fault(self) -> None:
        if self._analyst.context:
            book = self._analyst.context.valuation.properties
            at_fault = (
                each for each, faults in zip(book.properties, book.faults, strict=True) if faults
            )
            if first := next(at_fault, None):
                self.go_to(Target("property", first.id))

    def remove(self, targets: list[Target] | None = None) -> None:
        finish_typing()
        portfolio, targets = self._document.portfolio, targets or self._navigator.selected()
        if not targets:
            self.said.emit("Select a property, lease or loan to remove.")
            return
        sold = {each.id for each in targets if each.kind == "property"}
        orphans = [
            loan
            for loan in portfolio.loans
            if loan.secured_on
            and sold.issuperset(loan.secured_on)
            and Target("loan", loan.id) not in targets
        ]
        if orphans:
            text = (
                f"Also remove {listed([loan.name for loan in orphans])}? "
                "No keeps the debt as the portfolio's own."
            )
            buttons = Button.Yes | Button.No | Button.Cancel
            answer = dialogs.ask(self._window, "Remove", text, buttons, Button.Yes)
            if answer == Button.Cancel:
                return
            targets = targets + [
                Target("loan", loan.id) for loan in orphans if answer == Button.Yes
            ]
        what = targets[0].kind if len(targets) == 1 else counted(len(targets), "item")
        self._document.apply(f"Remove {what}", edits.remove(portfolio, targets))
        # The next lease has moved up into the removed one's place.
        if any(each.kind == "lease" and each.id == self._editor.target.id for each in targets):
            self._navigator.select(Target("property", self._editor.target.id))
        self.said.emit(f"Removed {what}. Undo brings it back.")

    def roll_forward(self) -> None:
        finish_typing()
        formats, today = self._document.formats, self._document.portfolio.valuation_date
        about = f"{textwrap.fill(WHAT_A_ROLL_DOES, 70)}\n\nNew valuation date:"
        text, agreed = QInputDialog.getText(
            self._window, "Roll forward", about, text=formats.day(years_on(today, 0.25))
        )
        if agreed:
            with dialogs.reporting(self._window, "The portfolio was not rolled forward"):
                rolled = roll_forward(
                    self._analyst.now().valuation, formats.parse_day(text.strip(), today=today)
                )
                self._document.apply("Roll forward", rolled)

    def compare_with_file(self) -> None:
        if path := dialogs.choose_to_open(
            self._window, "Choose the earlier portfolio", f"Portfolios (*{SUFFIX})"
        ):
            with dialogs.reporting(self._window, "The earlier portfolio was not read"):
                self._document.change(
                    "Choose the earlier portfolio",
                    {edits.PORTFOLIO: {"earlier": as_earlier(load_portfolio(path))}},
                )

    def bulk_edit(self) -> None:
        finish_typing()
        selected = {each.id for each in self._navigator.selected() if each.kind == "property"}
        dialog = BulkDialog(
            self._analyst.now(), selected, self._navigator.current_sector(), self._window
        )
        if dialog.exec() and dialog.edit:
            self._document.apply(
                f"Bulk edit of {dialog.field.currentText()}", dialog.edit.portfolio
            )
        dialog.deleteLater()
