"""A study's settings: the main ones in a bar, and the rest by section on a page of their own."""

from collections.abc import Mapping
from itertools import groupby
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from propdesk.model.document import Document
from propdesk.portfolio.fields import FieldSpec, Kind, specs
from propdesk.studies.study import Study
from propdesk.ui.form import Form
from propdesk.ui.widgets import button, column, label, row, scrolling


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
