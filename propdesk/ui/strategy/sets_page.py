"""Scenario sets in and out, and the choice between an imported set and the model."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QRadioButton

from propdesk.exporting.scenario_export import SET_KINDS, write_set
from propdesk.importing.files.sources import TABLE_SUFFIXES
from propdesk.importing.scenario_sets.set_reader import read_set
from propdesk.model.analyst import Analyst
from propdesk.model.runner import Checkpoint
from propdesk.portfolio.economy import ImportedSeries, ImportedSet
from propdesk.studies.shared.economy.set_in_force import (
    change_imported,
    describe,
    scenario_set,
    using_set,
    with_set,
)
from propdesk.studies.study import Context
from propdesk.ui.editors.edit_commands import EditCommands
from propdesk.ui.strategy.editor_page import Page, Sheet
from propdesk.ui.widgets import dialogs
from propdesk.ui.widgets.controls import button, column, finish_typing, label, row, say

_JOB = "scenario set"
_ABOUT = (
    "A scenario set is a CSV or Excel table with the columns Scenario and Year, then one for each "
    "series, as fractions. Year 0 holds the starting values. An imported set is saved inside the "
    "portfolio, and the strategies run on it."
)
_COLUMNS = ("name", "role", "sector", "country", "mean")


class SetsPage(Page):
    def __init__(self, analyst: Analyst, edits: EditCommands) -> None:
        super().__init__(analyst.document)
        self._analyst, self._runner, self._said = analyst, analyst.runner, edits.said
        self.import_ = button("Import a set…", self._import)
        self.export = button("Export the scenarios in use…", self._export)
        self.remove = button("Remove the imported set", self._remove)
        self.model = QRadioButton("Draw the scenarios from the model")
        self.imported = QRadioButton("Use the imported set")
        self.imported.toggled.connect(self._switch)
        self.bar = QProgressBar(maximum=1000, textVisible=False)
        self.bar.setAccessibleName("Progress")
        self.cancel = button("Cancel", self._stop)
        self._progress = row(self.bar, self.cancel)
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._show_progress)
        self.outcome, self.title, self.notes = label(), label(look="heading"), label()
        self.sheet = Sheet(
            self.document, "Imported series", ImportedSeries, _COLUMNS, ["name"], change_imported
        )
        self._detail = column(self.title, self.sheet, self.notes)
        for widget in (
            label(_ABOUT, "muted"),
            row(self.import_, self.export, self.remove, None),
            self._progress,
            self.outcome,
            column(self.model, self.imported),
        ):
            self.body.addWidget(widget)
        self.body.addWidget(self._detail, 1)
        self.body.addStretch()
        self.document.replaced.connect(self._stop)
        self._stop()

    def refresh(self) -> None:
        economy = self.document.portfolio.economy
        (self.imported if economy.set_in_use else self.model).setChecked(True)
        for widget in (self.imported, self.remove):
            widget.setEnabled(economy.imported is not None)
        self._detail.setVisible(economy.imported is not None)
        if economy.imported:
            self.title.setText(describe(economy.imported, self.document.formats))
            self.sheet.show_rows({each.name: each for each in economy.imported.series})
            say(self.notes, "\n".join(f"•  {note}" for note in economy.imported.notes))

    def _switch(self, in_use: bool) -> None:
        portfolio = self.document.portfolio
        if in_use != bool(portfolio.economy.set_in_use):
            step = "Use the imported set" if in_use else "Use the model"
            self.document.apply(step, using_set(portfolio, in_use))

    def _remove(self) -> None:
        self.document.apply("Remove the imported set", with_set(self.document.portfolio, None))
        self._said.emit("Removed the imported set. Undo brings it back.")

    def _import(self) -> None:
        kinds = f"Tables ({' '.join('*' + suffix for suffix in TABLE_SUFFIXES)})"
        if path := dialogs.choose_to_open(self, "Import a scenario set", kinds):
            self._start(lambda progress: read_set(path, progress), self._adopt, "imported")

    def _adopt(self, imported: ImportedSet) -> None:
        self.document.apply("Import a scenario set", with_set(self.document.portfolio, imported))
        self._said.emit(f"Imported {imported.name}. Check the role of each series.")

    def _export(self) -> None:
        finish_typing()
        name = f"{self.document.portfolio.name} scenarios"
        if path := dialogs.choose_to_save(self, "Export the scenarios", name, SET_KINDS):
            now = self._analyst.now()

            def work(progress: Checkpoint) -> list[str]:
                scenarios = scenario_set(Context(now.valuation, now.formats, progress))
                return write_set(path, scenarios, progress)

            self._start(work, lambda notes: say(self.outcome, " ".join(notes)), "exported")

    def _start(
        self, work: Callable[[Checkpoint], Any], done: Callable[[Any], None], verb: str
    ) -> None:
        def finished(result: object) -> None:
            self._show_busy(False)
            done(result)

        def failed(error: Exception) -> None:
            self._show_busy(False)
            dialogs.show_error(self, f"The set was not {verb}", error)

        self._show_busy(True)
        self._runner.submit(_JOB, work, finished, failed)

    def _stop(self) -> None:
        self._runner.cancel(_JOB)
        self._show_busy(False)

    def _show_busy(self, busy: bool) -> None:
        say(self.outcome, "")
        self.bar.setRange(0, 0)
        self._progress.setVisible(busy)
        for widget in (self.import_, self.export):
            widget.setEnabled(not busy)
        (self._timer.start if busy else self._timer.stop)()

    def _show_progress(self) -> None:
        if (done := self._runner.progress(_JOB)) is not None:
            self.bar.setRange(0, 1000)
            self.bar.setValue(round(done * 1000))
