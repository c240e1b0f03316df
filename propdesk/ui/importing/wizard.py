"""The import wizard: the sheet, questions, an update's changes, and the reconciliation."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QAbstractSpinBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QVBoxLayout,
    QWidget,
    QWizard,
)

from propdesk.importing.records.options import Answers
from propdesk.importing.records.schema import Schema
from propdesk.model.entries import choices, tooltip
from propdesk.model.runner import Runner
from propdesk.portfolio import Portfolio
from propdesk.text.formats import Formats
from propdesk.text.kinds import Kind
from propdesk.ui.importing.changes_page import ChangesPage
from propdesk.ui.importing.import_job import ImportJob, keep_layout
from propdesk.ui.importing.questions_page import QuestionsPage
from propdesk.ui.importing.reconciliation_page import ReconciliationPage
from propdesk.ui.importing.sheet_page import SheetPage
from propdesk.ui.widgets import dialogs
from propdesk.ui.widgets.controls import LineEdit, button, caption, label, scrolling

_SIZE, _SCREEN_MARGIN = QSize(1240, 760), QSize(60, 80)
_Button = QWizard.WizardButton


class FillsDialog(QDialog):
    def __init__(self, schema: Schema, fills: Answers, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Fill in a field")
        self.search = LineEdit()
        self.search.setAccessibleName("Find a field")
        self.search.setPlaceholderText("Find a field")
        self.search.textChanged.connect(self._narrow)
        holder = QWidget()
        self._form = QFormLayout(holder)
        self.boxes: dict[str, LineEdit] = {}
        for title in sorted(schema.fields, key=lambda each: (each not in fills, each)):
            spec, box = schema.fields[title].spec, LineEdit()
            box.setText(fills.get(title, ""))
            box.setAccessibleName(f"Value to fill in for {title}")
            box.setToolTip(tooltip(spec.about))
            offered = ", ".join(filter(None, choices(spec)))
            box.setPlaceholderText("%" if spec.kind is Kind.PERCENT else offered)
            self._form.addRow(caption(title, box), box)
            self.boxes[title] = box
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        about = label("A value here holds for every row where the column is absent or blank.")
        layout = QVBoxLayout(self)
        for widget in (about, self.search, scrolling(holder, margin=0), buttons):
            layout.addWidget(widget)
        self.resize(540, 520)

    def _narrow(self, words: str) -> None:
        for title, box in self.boxes.items():
            self._form.setRowVisible(box, words.strip().casefold() in title.casefold())

    def fills(self) -> dict[str, str]:
        return {title: text for title, box in self.boxes.items() if (text := box.text().strip())}


class ImportWizard(QWizard):
    def __init__(
        self,
        base: Portfolio,
        formats: Formats,
        runner: Runner,
        schema: Schema | None,
        parent: QWidget,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import")
        self.setWizardStyle(QWizard.WizardStyle.ModernStyle)
        self.setAcceptDrops(True)
        self._turn_when_read = False
        job = self.job = ImportJob(base, formats, runner, schema, self)
        self.source, self.questions = SheetPage(job), QuestionsPage(job)
        self.changes, self.reconciliation = ChangesPage(job), ReconciliationPage(job)
        self._pages = (self.source, self.questions, self.changes, self.reconciliation)
        for page in self._pages:
            self.addPage(page)
            page.rows_wanted.connect(self._show_rows)
        self._add_buttons()
        self.reconciliation.questions_wanted.connect(self._show_questions)
        self.currentIdChanged.connect(self._refresh)
        job.changed.connect(self._follow_job)
        job.crashed.connect(partial(dialogs.show_error, self, "Import"))
        self.rejected.connect(job.cancel)
        self.accepted.connect(self._keep_layout)
        self.resize(_SIZE.boundedTo(self.screen().availableSize() - _SCREEN_MARGIN))

    def _add_buttons(self) -> None:
        self.fill = button("Fi&ll in a field…", self._fill)
        self.fill.setToolTip("Give every row a value that the table lacks, such as a sector.")
        self.fill.setEnabled(False)
        self.setButton(_Button.CustomButton1, self.fill)
        self.setButtonText(_Button.FinishButton, "&Import")
        turning = (_Button.BackButton, _Button.NextButton, _Button.FinishButton)
        self.setButtonLayout(
            [_Button.CustomButton1, _Button.Stretch, *turning, _Button.CancelButton]
        )

    def nextId(self) -> int:
        later = range(self.currentId() + 1, len(self._pages))
        return next((at for at in later if self._pages[at].is_needed()), -1)

    def validateCurrentPage(self) -> bool:
        """Leaving a field starts a new plan. The click that left it counts once that is there."""
        if isinstance(typing := self.focusWidget(), QLineEdit):
            typing.clearFocus()
        self._turn_when_read = self.job.working
        if self.job.working:
            return False
        return self.currentPage().isComplete() and super().validateCurrentPage()

    def _follow_job(self) -> None:
        self.fill.setEnabled(self.job.plan is not None)
        if self._turn_when_read and not self.job.working:
            self._turn_when_read = False
            if self.currentPage() is self.reconciliation:
                self.accept()
            else:
                self.next()

    def _refresh(self, at: int) -> None:
        self._turn_when_read = False
        if at >= 0:
            self._pages[at].refresh()

    def _show_rows(self, numbers: Sequence[int]) -> None:
        while self.currentPage() is not self.source:
            self.back()
        self.source.sheet.show_rows(numbers)

    def _show_questions(self) -> None:
        """By way of the sheet, since Back knows only the pages that were visited."""
        self._show_rows(())
        self.next()

    def _fill(self) -> None:
        dialog = FillsDialog(self.job.schema, self.job.options.fills, self)
        if dialog.exec():
            self.job.read_with(replace(self.job.options, fills=dialog.fills()))
        dialog.deleteLater()

    def _keep_layout(self) -> None:
        if self.job.plan:
            keep_layout(self.job.plan.reading)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        if len(urls) == 1 and urls[0].isLocalFile():
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        self._show_rows(())
        self.source.open(Path(event.mimeData().urls()[0].toLocalFile()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Enter in a field or a table acts there, and does not also turn the page.
        entering = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        own = isinstance(self.focusWidget(), QLineEdit | QAbstractSpinBox | QAbstractItemView)
        if not (entering and own):
            super().keyPressEvent(event)
