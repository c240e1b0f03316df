"""Print, print preview and PDF."""

from collections.abc import Callable
from functools import cached_property

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtPrintSupport import QPrintDialog, QPrinter, QPrintPreviewDialog, QPrintPreviewWidget
from PySide6.QtWidgets import QProgressDialog, QWidget

from propdesk.model.analyst import Analyst
from propdesk.model.runner import Checkpoint
from propdesk.portfolio.formats import counted
from propdesk.report.printing import default_layout, print_report, write_pdf
from propdesk.studies.dossier import Dossier, compile_dossier
from propdesk.studies.study import Context
from propdesk.studies.valuation import value_portfolio
from propdesk.ui import dialogs
from propdesk.ui.file_commands import finish_typing

_JOB = "report"


class ReportCommands(QObject):
    said = Signal(str)

    def __init__(self, window: QWidget, analyst: Analyst) -> None:
        super().__init__(window)
        self._window, self._analyst = window, analyst

    @cached_property
    def printer(self) -> QPrinter:
        """Made on first use, since looking for printers can be slow."""
        printer = QPrinter()
        printer.setPageLayout(default_layout())
        return printer

    def _with_dossier(self, use: Callable[[Dossier], None]) -> None:
        finish_typing()
        analyst, runner = self._analyst, self._analyst.runner
        portfolio, formats = analyst.document.portfolio, analyst.document.formats
        last = analyst.context.valuation if analyst.context else None
        progress = QProgressDialog("Preparing the report…", "Cancel", 0, 0, self._window)
        progress.setWindowTitle("Report")
        progress.setWindowModality(Qt.WindowModality.WindowModal)
        progress.setMinimumDuration(400)
        progress.setValue(0)
        progress.canceled.connect(lambda: runner.cancel(_JOB))

        def work(checkpoint: Checkpoint) -> Dossier:
            return compile_dossier(Context(value_portfolio(portfolio, last), formats, checkpoint))

        def finish(result: Dossier | Exception) -> None:
            progress.cancel()
            progress.deleteLater()
            if isinstance(result, Exception):
                dialogs.show_error(self._window, "The report was not made", result)
                return
            with dialogs.reporting(self._window, "The report was not made"):
                use(result)

        runner.submit(_JOB, work, finish, finish)

    def export_pdf(self) -> None:
        name = self._analyst.document.portfolio.name
        path = dialogs.choose_to_save(self._window, "Save the report", name, {".pdf": "PDF"})
        if path:
            self._with_dossier(
                lambda dossier: self.said.emit(
                    f"Saved {counted(write_pdf(dossier, path), 'page')} as {path.name}."
                )
            )

    def print(self) -> None:
        if QPrintDialog(self.printer, self._window).exec():
            self._with_dossier(self._print)

    def _print(self, dossier: Dossier) -> None:
        print_report(dossier, self.printer)
        self.said.emit("Printed the report.")

    def preview(self) -> None:
        self._with_dossier(self._preview)

    def _preview(self, dossier: Dossier) -> None:
        def paint(printer: QPrinter) -> None:
            with dialogs.reporting(self._window, "The report was not made"):
                print_report(dossier, printer)

        dialog = QPrintPreviewDialog(self.printer, self._window)
        dialog.paintRequested.connect(paint)
        dialog.resize(900, self._window.height() - 40)
        for pages in dialog.findChildren(QPrintPreviewWidget):
            pages.setZoomMode(QPrintPreviewWidget.ZoomMode.FitToWidth)
        dialog.exec()
        dialog.deleteLater()
