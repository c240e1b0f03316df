"""A study's tab. It runs the study when in sight, and only if the inputs have changed."""

from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from propdesk.model.analyst import Analyst
from propdesk.model.runner import Checkpoint
from propdesk.portfolio.fields import FieldSpec, Kind, specs
from propdesk.studies.results import Action, StudyResult
from propdesk.studies.study import Context, Study
from propdesk.ui import dialogs
from propdesk.ui.form import Form
from propdesk.ui.result_view import ResultView
from propdesk.ui.theme import Theme
from propdesk.ui.widgets import label

# A quicker update would only flicker under the veil.
_VEIL_AFTER_MS = 200


class StudyTab(QWidget):
    def __init__(self, study: Study[Any], analyst: Analyst, theme: Theme) -> None:
        super().__init__()
        self.study, self._analyst, self._theme = study, analyst, theme
        self._document = analyst.document
        self.setAutoFillBackground(True)
        self._shown_for: object = None
        self._running_for: object = None
        fields = list(specs(study.settings).values())
        self.form = Form(fields, self._commit, inline=True)
        self.form.setContentsMargins(8, 6, 8, 0)
        self.view, self.veil = ResultView(), label("Working…", "veil")
        self.veil.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.form, 0, 0)
        layout.addWidget(self.view, 1, 0)
        layout.addWidget(self.veil, 1, 0)
        layout.setRowStretch(1, 1)
        self.form.setVisible(bool(fields))
        self._veil_timer = QTimer(self, singleShot=True, interval=_VEIL_AFTER_MS)
        self._veil_timer.timeout.connect(self.veil.show)
        self.view.cursor_dropped.connect(lambda name, x: self.change_setting(name, round(x)))
        self.view.action_chosen.connect(self._apply)
        for signal in (analyst.outdated, analyst.valued):
            signal.connect(self._update)
        theme.changed.connect(self._draw)

    @property
    def current(self) -> bool:
        return self._shown_for == self._inputs()

    def _inputs(self) -> object:
        """Unchanged records are the same objects, so comparing these costs little."""
        portfolio = self._document.portfolio
        return {**portfolio.__dict__, "settings": portfolio.settings.get(self.study.key)}

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._update()

    def _update(self) -> None:
        runner, inputs, context = self._analyst.runner, self._inputs(), self._analyst.context
        if self._running_for not in (None, inputs):
            runner.cancel(self.study.key)
            self._running_for = None
        if self.isVisible():
            self._show_settings()
        if self._shown_for == inputs:
            self._unveil()
        elif not self.isVisible():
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
            self._shown_for, self._running_for, self.view.result = inputs, None, result
            self._draw()
            self._unveil()

        def failed(error: Exception) -> None:
            done(StudyResult("This analysis could not be completed."))
            dialogs.show_error(self, study.title, error)

        self._running_for = inputs
        self._analyst.runner.submit(study.key, work, done, failed)

    def _apply(self, action: Action) -> None:
        # An action worked out before an edit would undo that edit.
        if self.current:
            settings = self._document.portfolio.settings
            self._document.apply(action.label, action.portfolio.replace(settings=settings))

    def _unveil(self) -> None:
        self._veil_timer.stop()
        self.veil.hide()

    def _draw(self) -> None:
        self.view.show_result(self.view.result, self._theme.colours.chart, self._document.formats)

    def _show_settings(self) -> None:
        portfolio = self._document.portfolio
        settings, _ = self.study.saved_settings(portfolio)
        for name, editor in self.form.editors.items():
            if editor.spec.kind is Kind.PICK:
                editor.offer(self.study.options(portfolio, name))
            editor.show_text(
                self._document.formats.entry(getattr(settings, name), editor.spec.kind)
            )

    def _commit(self, spec: FieldSpec, text: str) -> None:
        self.change_setting(spec.name, self._document.formats.parse(text, spec))

    def change_setting(self, name: str, value: object) -> None:
        portfolio = self._document.portfolio
        old, _ = self.study.saved_settings(portfolio)
        new = old.replace(**{name: value})
        if new != old:
            self._document.set_settings(self.study.key, new.model_dump(mode="json"))
