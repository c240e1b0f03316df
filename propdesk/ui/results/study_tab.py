"""A study's tab. It runs the study when in sight, and only if the inputs have changed."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QProgressBar, QTabWidget, QVBoxLayout, QWidget

from propdesk.model.analyst import Analyst
from propdesk.model.document import Document
from propdesk.model.runner import Checkpoint
from propdesk.portfolio.fields import specs
from propdesk.studies.registry import STUDIES
from propdesk.studies.results import Action, StudyResult
from propdesk.studies.study import Context, Study
from propdesk.text.kinds import FieldSpec, Kind
from propdesk.ui.results.result_view import ResultView
from propdesk.ui.widgets import dialogs
from propdesk.ui.widgets.controls import button, column, label, row, scrolling
from propdesk.ui.widgets.form import Form
from propdesk.ui.widgets.theme import Theme

# A quicker update would only flicker under the veil.
_VEIL_AFTER_MS = 200


class SettingsForms:
    def __init__(self, study: Study[Any], document: Document) -> None:
        self._study, self._document = study, document
        fields = list(specs(study.settings).values())
        self.bar = Form([each for each in fields if not each.section], self._commit, inline=True)
        self.editors = dict(self.bar.editors)
        sections = []
        for title, own in groupby((f for f in fields if f.section), lambda each: each.section):
            form = Form(list(own), self._commit)
            self.editors |= form.editors
            sections.append(column(label(title, "heading"), form))
        self.further = self._page(sections) if sections else None

    def _page(self, sections: list[QWidget]) -> QWidget:
        """Two columns, each section under whichever is shorter."""
        sides: list[list[QWidget]] = [[], []]
        for section in sections:
            shorter = min(sides, key=lambda side: sum(w.sizeHint().height() for w in side))
            shorter.append(section)
        holder = QWidget()
        grid = QGridLayout(holder)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(24)
        for at, side in enumerate(sides):
            grid.addWidget(column(*side, spacing=14), 0, at, Qt.AlignmentFlag.AlignTop)
            grid.setColumnStretch(at, 1)
        return scrolling(holder, row(button("Restore all defaults", self._restore), None))

    def _restore(self) -> None:
        self._document.set_settings(self._study.key, {})

    def show(self) -> None:
        portfolio, study = self._document.portfolio, self._study
        settings, _ = study.saved_settings(portfolio)
        for name, editor in self.editors.items():
            if editor.spec.kind in (Kind.PICK, Kind.PICKS):
                editor.offer(study.options(portfolio, name))
            text = self._document.formats.entry(getattr(settings, name), editor.spec.kind)
            editor.show_text(text, hint="yyyy-mm" if editor.spec.kind is Kind.PERIOD else "")

    def _commit(self, spec: FieldSpec, text: str) -> None:
        value = self._document.formats.parse(text, spec)
        change_settings(self._study, self._document, {spec.name: value})


def change_settings(study: Study[Any], document: Document, changes: Mapping[str, object]) -> None:
    old, _ = study.saved_settings(document.portfolio)
    new = old.replace(**changes)
    if new != old:
        document.set_settings(study.key, new.model_dump(mode="json"))


class Veil(QFrame):
    cancel_asked = Signal()
    resume_asked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("look", "veil")
        self.text, self.bar = label(look="muted", wrap=False), QProgressBar()
        self.bar.setFixedSize(220, 12)
        self.bar.setTextVisible(False)
        self.bar.setAccessibleName("Progress")
        self.cancel = button("Cancel", self.cancel_asked.emit)
        self.resume = button("Run again", self.resume_asked.emit)
        layout = QVBoxLayout(self)
        layout.addStretch()
        for widget in (self.text, self.bar, self.cancel, self.resume):
            layout.addWidget(widget, alignment=Qt.AlignmentFlag.AlignCenter)
        layout.addStretch()
        self.show_running(True)

    def show_running(self, running: bool) -> None:
        self.text.setText("Working…" if running else "This analysis was cancelled.")
        self.bar.setRange(0, 0)
        self.bar.setVisible(running)
        self.cancel.setVisible(running)
        self.resume.setVisible(not running)

    def show_progress(self, done: float) -> None:
        self.bar.setRange(0, 1000)
        self.bar.setValue(round(done * 1000))


class StudyTab(QWidget):
    said = Signal(str)

    def __init__(self, study: Study[Any], analyst: Analyst, theme: Theme) -> None:
        super().__init__()
        self.study, self._analyst, self._theme = study, analyst, theme
        self._document = analyst.document
        self.setAutoFillBackground(True)
        self._shown_for: object = None
        self._running_for: object = None
        self._settings = SettingsForms(study, self._document)
        self.form, self.editors = self._settings.bar, self._settings.editors
        self.form.setContentsMargins(8, 6, 8, 0)
        self.view, self.veil = ResultView(), Veil()
        self._results = QWidget()
        layout = QGridLayout(self._results)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.form, 0, 0)
        layout.addWidget(self.view, 1, 0)
        layout.addWidget(self.veil, 1, 0)
        layout.setRowStretch(1, 1)
        self.form.setVisible(bool(self.form.editors))
        self.pages = QTabWidget(self, documentMode=True, tabBarAutoHide=True)
        self.pages.setAccessibleName(f"Pages of {study.title}")
        self.pages.addTab(self._results, "Results")
        if self._settings.further:
            self.pages.addTab(self._settings.further, "More settings")
        self.pages.currentChanged.connect(self._update)
        outer = QVBoxLayout(self)
        outer.setContentsMargins(0, 0, 0, 0)
        outer.addWidget(self.pages)
        self._progress_timer = QTimer(self, interval=100)
        self._progress_timer.timeout.connect(self._show_progress)
        self.veil.cancel_asked.connect(self._cancel)
        self.veil.resume_asked.connect(self._update)
        self._veil_timer = QTimer(self, singleShot=True, interval=_VEIL_AFTER_MS)
        self._veil_timer.timeout.connect(self.veil.show)
        self.view.cursor_dropped.connect(lambda name, x: self.change_setting(name, round(x)))
        self.view.clicked.connect(self.change_setting)
        self.view.action_chosen.connect(self._apply)
        for signal in (analyst.outdated, analyst.valued):
            signal.connect(self._update)
        theme.changed.connect(self._restyle)
        self._document.replaced.connect(self._forget)

    @property
    def current(self) -> bool:
        return self._shown_for == self._inputs()

    def _forget(self) -> None:
        """Another file shares no record, so comparing with it would visit every lease."""
        self._analyst.runner.cancel(self.study.key)
        self._shown_for = self._running_for = None

    def _inputs(self) -> object:
        """Unchanged records are the same objects, so comparing these costs little."""
        portfolio = self._document.portfolio
        keys = (self.study.key, *self.study.follows)
        return {**portfolio.__dict__, "settings": [portfolio.settings.get(key) for key in keys]}

    def add_pages(self, pages: Mapping[str, QWidget]) -> None:
        """Editors of what the study works on. They follow the results."""
        for at, (title, page) in enumerate(pages.items(), 1):
            self.pages.insertTab(at, page, title)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._update()

    def _update(self) -> None:
        runner, inputs, context = self._analyst.runner, self._inputs(), self._analyst.context
        if self._running_for not in (None, inputs):
            runner.cancel(self.study.key)
            self._running_for = None
        if self.isVisible():
            self._settings.show()
        # From the moment of an edit, the old figures are greyed out and cannot be acted on.
        self.view.setEnabled(self._shown_for == inputs)
        if self._shown_for == inputs:
            self._unveil()
        elif not self._results.isVisible():
            self.veil.show()
        else:
            if not self._veil_timer.isActive():
                self._veil_timer.start()
            if context and self._running_for is None:
                self._run(context, inputs)

    def _run(self, context: Context, inputs: object) -> None:
        study = self.study

        def work(checkpoint: Checkpoint) -> StudyResult:
            return study.run(Context(context.valuation, context.formats, checkpoint))

        def done(result: StudyResult) -> None:
            self._analyst.runner.in_turns(study.key, self._present(result, inputs))

        def failed(error: Exception) -> None:
            done(StudyResult("This analysis could not be completed."))
            dialogs.show_error(self, study.title, error)

        self._running_for = inputs
        self.veil.show_running(True)
        self._progress_timer.start()
        self._analyst.runner.submit(study.key, work, done, failed)

    def _show_progress(self) -> None:
        if self._running_for is None:
            self._progress_timer.stop()
        elif (done := self._analyst.runner.progress(self.study.key)) is not None:
            self.veil.show_progress(done)

    def _cancel(self) -> None:
        self._analyst.runner.cancel(self.study.key)
        self._running_for = None
        self.veil.show_running(False)

    def _apply(self, action: Action) -> None:
        # An action worked out before an edit would undo that edit.
        if not self.current:
            return
        if action.portfolio:
            settings = self._document.portfolio.settings
            self._document.apply(action.label, action.portfolio.replace(settings=settings))
        for study in STUDIES:
            if study.key in action.settings:
                change_settings(study, self._document, action.settings[study.key])
        self.said.emit(f"Done: {action.label}.")

    def _unveil(self) -> None:
        self._veil_timer.stop()
        self.view.setEnabled(True)
        self.veil.hide()

    def _present(self, result: StudyResult, inputs: object) -> Iterator[None]:
        # Until it is all drawn, the view shows no one set of inputs.
        self._shown_for, self._running_for = None, inputs
        yield from self.view.show_result(result, self._theme.colours.chart, self._document.formats)
        self._shown_for, self._running_for = inputs, None
        self._unveil()

    def _restyle(self) -> None:
        runner, key = self._analyst.runner, self.study.key
        if self.current and self._running_for is None:
            runner.in_turns(key, self._present(self.view.result, self._shown_for))
        else:
            self._forget()
            self._update()

    def change_setting(self, name: str, value: object) -> None:
        change_settings(self.study, self._document, {name: value})
