"""The report's options, preview, print, PDF and workbook, and the export of the rent roll.

What makes a report is imported when it is first asked for, off the start-up path.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMainWindow

from propdesk.exporting import record_export
from propdesk.exporting.cell_writer import TABLE_KINDS
from propdesk.importing.records.schema import LOANS, RENT_ROLL
from propdesk.model.analyst import Analyst
from propdesk.model.runner import Checkpoint
from propdesk.report import report_options
from propdesk.studies.study import Context, stage
from propdesk.text.words import counted
from propdesk.ui.widgets import dialogs
from propdesk.ui.widgets.background_jobs import Job, JobBar
from propdesk.ui.widgets.controls import finish_typing
from propdesk.valuation import value_portfolio

if TYPE_CHECKING:
    from propdesk.report.dossier import Dossier
    from propdesk.report.pdf.pagination import Layout

T = TypeVar("T")


class ReportCommands(QObject):
    """Each works on the portfolio as it is when asked, and editing can go on meanwhile."""

    said = Signal(str)

    def __init__(self, window: QMainWindow, analyst: Analyst, refused: Callable[[], str]) -> None:
        super().__init__(window)
        self._refused = refused
        self._window, self._analyst, self._document = window, analyst, analyst.document
        self.jobs = JobBar(window, analyst.runner)
        # Printing after a preview need not run the studies again.
        self._last: tuple[object, Dossier] | None = None

    def _with_dossier(
        self, doing: str, use: Callable[[Dossier, Checkpoint], T], done: Callable[[T], None]
    ) -> None:
        from propdesk.report.dossier import compile_dossier

        finish_typing()
        portfolio, formats = inputs = self._document.portfolio, self._document.formats
        valued = self._analyst.context.valuation if self._analyst.context else None
        refused = self._refused()
        known = self._last[1] if self._last and self._last[0] == inputs else None

        def work(checkpoint: Checkpoint) -> tuple[Dossier, T]:
            studied = 0.0 if known else 0.65
            context = Context(
                value_portfolio(portfolio, valued), formats, stage(checkpoint, 0, studied)
            )
            dossier = known or compile_dossier(context)
            return dossier, use(dossier, stage(checkpoint, studied, 1))

        def finish(made: tuple[Dossier, T]) -> None:
            self._last = inputs, made[0]
            done(made[1])
            if refused:
                self.said.emit(f"{self._window.statusBar().currentMessage()} {refused}".strip())

        self.jobs.add(Job(doing, "The report was not made", work, finish))

    def _with_layout(
        self, doing: str, use: Callable[[Layout, Checkpoint], T], done: Callable[[T], None]
    ) -> None:
        from propdesk.report.pdf.pagination import lay_out
        from propdesk.report.pdf.section_pages import record_chart

        def set_pages(dossier: Dossier, checkpoint: Checkpoint) -> T:
            layout = lay_out(
                dossier,
                stage(checkpoint, 0, 0.7),
                lambda *chart: self.jobs.on_window_thread(
                    partial(record_chart, *chart), checkpoint
                ),
            )
            return use(layout, stage(checkpoint, 0.7, 1))

        self._with_dossier(doing, set_pages, done)

    def _put_on_pages(
        self, doing: str, put: Callable[[Layout, Checkpoint], int], said: Callable[[str], str]
    ) -> None:
        """`put` gives the number of pages, and `said` makes a sentence of it."""

        def done(made: tuple[int, str]) -> None:
            pages, font_warning = made
            self.said.emit(said(counted(pages, "page")))
            if font_warning:
                dialogs.tell(self._window, "Some letters are missing", font_warning)

        self._with_layout(
            doing, lambda layout, checkpoint: (put(layout, checkpoint), layout.font_warning), done
        )

    def _title(self) -> str:
        portfolio = self._document.portfolio
        return report_options.saved_options(portfolio)[0].title or portfolio.name

    def choose_options(self) -> None:
        from propdesk.ui.reports.report_dialog import ReportDialog

        finish_typing()
        dialog = ReportDialog(self._window, self._document.portfolio)
        accepted = dialog.exec()
        dialog.deleteLater()
        if accepted and (dialog.options, []) != report_options.saved_options(
            self._document.portfolio
        ):
            self._document.set_settings(report_options.KEY, dialog.options.to_save())
        if dialog.wants_preview:
            self.preview()

    def export_pdf(self) -> None:
        from propdesk.report.pdf.printing import write_pdf

        kinds = {".pdf": "PDF"}
        if path := dialogs.choose_to_save(self._window, "Save the report", self._title(), kinds):
            self._put_on_pages(
                "Writing the PDF…",
                lambda layout, checkpoint: write_pdf(layout, path, checkpoint),
                lambda pages: f"Saved {pages} as {path.name}.",
            )

    def export_workbook(self) -> None:
        from propdesk.report.excel.workbook import write_workbook

        kinds = {".xlsx": TABLE_KINDS[".xlsx"]}
        if path := dialogs.choose_to_save(self._window, "Save the report", self._title(), kinds):
            self._with_dossier(
                "Writing the workbook…",
                lambda dossier, checkpoint: write_workbook(dossier, path, checkpoint),
                lambda sheets: self.said.emit(f"Saved {counted(sheets, 'sheet')} as {path.name}."),
            )

    def print(self) -> None:
        from PySide6.QtPrintSupport import QPrintDialog, QPrinter

        from propdesk.report.pdf.printing import page_layout, print_report

        # A printer for each job, since a worker takes it over.
        printer = QPrinter()
        printer.setPageLayout(
            page_layout(report_options.saved_options(self._document.portfolio)[0].paper)
        )
        dialog = QPrintDialog(printer, self._window)
        accepted = dialog.exec()
        dialog.deleteLater()
        if accepted:
            self._put_on_pages(
                "Printing…",
                lambda layout, checkpoint: print_report(layout, printer, checkpoint),
                lambda pages: f"Printed {pages}.",
            )

    def preview(self) -> None:
        from propdesk.ui.reports.report_preview import Preview

        commands = {
            "&Options…": self.choose_options,
            "Save as P&DF…": self.export_pdf,
            "&Print…": self.print,
        }

        def show(layout: Layout) -> None:
            Preview(self._window, layout, commands).exec()

        self._with_layout(
            "Preparing the preview…",
            lambda layout, _: layout,
            show,
        )

    def export_rent_roll(self) -> None:
        finish_typing()
        portfolio, decimal = self._document.portfolio, self._document.formats.decimal
        title, name = "Export the rent roll and loans", portfolio.name
        if not (
            path := dialogs.choose_to_save(self._window, title, f"{name} rent roll", TABLE_KINDS)
        ):
            return
        paths, as_csv = {RENT_ROLL.id: path}, path.suffix.lower() == ".csv"
        if as_csv and portfolio.loans:
            title, kinds = "A CSV file holds one table. Save the loans as", {".csv": "CSV table"}
            loans = dialogs.choose_to_save(self._window, title, f"{path.stem} loans", kinds)
            if loans == path:
                dialogs.tell(self._window, "Nothing was exported", "The loans need another file.")
                return
            paths |= {LOANS.id: loans} if loans else {}
        without = " without the loans" * (as_csv and bool(portfolio.loans) and len(paths) == 1)
        said = f"Saved {' and '.join(each.name for each in paths.values())}{without}."
        write = (
            partial(record_export.export_csv, portfolio, paths, decimal)
            if as_csv
            else partial(record_export.export_workbook, portfolio, path)
        )
        told = f"{said} {record_export.NOT_EXPORTED}"
        self.jobs.add(
            Job("Exporting…", "Nothing was exported", write, lambda _: self.said.emit(told))
        )
