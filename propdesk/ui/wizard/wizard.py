"""The import wizard: table, columns, check, changes."""

from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget, QWizard

from propdesk.importing.records.schema import Schema
from propdesk.model.runner import Runner
from propdesk.portfolio import Portfolio
from propdesk.portfolio.formats import Formats
from propdesk.ui import dialogs
from propdesk.ui.wizard.changes_page import ChangesPage
from propdesk.ui.wizard.check_page import CheckPage
from propdesk.ui.wizard.columns_page import ColumnsPage
from propdesk.ui.wizard.job import ImportJob
from propdesk.ui.wizard.page import Page
from propdesk.ui.wizard.source_page import SourcePage

_PREPARING = "columns"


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
        self.setButtonText(QWizard.WizardButton.FinishButton, "&Import")
        self.job = ImportJob(base, formats, runner, schema, self)
        self.source, self.columns = SourcePage(self.job), ColumnsPage(self.job)
        self.check, self.changes = CheckPage(self.job), ChangesPage(self.job)
        for page in (self.source, self.columns, self.check, self.changes):
            self.addPage(page)
        self.currentIdChanged.connect(self._refresh)
        self.job.crashed.connect(partial(dialogs.show_error, self, "Import"))
        self.rejected.connect(self.job.cancel)
        self.resize(940, 620)
        # Its many fields are made while the user is still choosing the table.
        soon = QTimer(self, singleShot=True, interval=150)
        soon.timeout.connect(lambda: runner.in_turns(_PREPARING, self.columns.sheet().building))
        soon.start()
        self.finished.connect(soon.stop)
        self.finished.connect(lambda: runner.cancel(_PREPARING))

    def _refresh(self) -> None:
        page = self.currentPage()
        if isinstance(page, Page):
            page.refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Enter in a field enters that field, and does not also turn the page.
        entering = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if not (entering and isinstance(self.focusWidget(), QLineEdit)):
            super().keyPressEvent(event)
