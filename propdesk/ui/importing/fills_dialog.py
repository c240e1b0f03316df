"""Gives a field one value in every row where the table has none."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QVBoxLayout, QWidget

from propdesk.importing.records.options import Answers
from propdesk.importing.records.schema import Schema
from propdesk.model.entries import choices, tooltip
from propdesk.portfolio.fields import Kind
from propdesk.ui.widgets import LineEdit, caption, label, scrolling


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
