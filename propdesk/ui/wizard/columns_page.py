"""Step 2: which column holds which field, and what to fill in where there is none."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QGridLayout, QLabel, QLineEdit, QStackedWidget, QWidget

from propdesk.importing.files.cells import as_text, column_letter
from propdesk.importing.records.plan import Plan
from propdesk.importing.records.schema import Schema
from propdesk.model.entries import tooltip
from propdesk.portfolio.fields import Kind
from propdesk.ui.widgets import ComboBox, label, scrolling
from propdesk.ui.wizard.job import ImportJob
from propdesk.ui.wizard.page import Page

_NEEDED = ("Property", "Rent", "Yield", "Value", "Loan", "Balance", "Rate", "Maturity")


class _Sheet(QWidget):
    """One line for each field of one kind of table; those that matter most come first."""

    def __init__(self, schema: Schema, job: ImportJob) -> None:
        super().__init__()
        self._job = job
        self.columns: dict[str, ComboBox] = {}
        self.fills: dict[str, QLineEdit] = {}
        self._samples: dict[str, QLabel] = {}
        self._offered = QStandardItemModel(self)
        self._headings: list[str] | None = None
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for at, heading in enumerate(
            ("Field", "Your column", "First values", "Where absent or blank")
        ):
            grid.addWidget(label(heading, "muted", wrap=False), 0, at)
        grid.setColumnStretch(2, 1)
        self.building = self._add_lines(schema, grid)

    def _add_lines(self, schema: Schema, grid: QGridLayout) -> Iterator[None]:
        for line, title in enumerate(
            sorted(schema.fields, key=lambda each: each not in _NEEDED), 1
        ):
            spec = schema.fields[title].spec
            name = label(title, "heading" if title in _NEEDED else "", wrap=False)
            name.setToolTip(tooltip(spec.about))
            box = self.columns[title] = ComboBox(f"Column of {title}", 24)
            box.setModel(self._offered)
            box.activated.connect(partial(self._map, title))
            self._samples[title] = label(look="muted", wrap=False)
            self._samples[title].setMinimumWidth(1)
            fill = self.fills[title] = QLineEdit()
            fill.setAccessibleName(f"Value to fill in for {title}")
            fill.setFixedWidth(150)
            fill.setPlaceholderText("%" if spec.kind is Kind.PERCENT else "")
            fill.editingFinished.connect(self.take_fills)
            for at, widget in enumerate((name, box, self._samples[title], fill)):
                grid.addWidget(widget, line, at)
                widget.ensurePolished()
            yield

    def _map(self, title: str, _: int) -> None:
        heading = self.columns[title].currentData()
        # A column holds one field, so another field that had it lets go.
        others = {t: h for t, h in self._job.options.columns.items() if h != heading or not h}
        self._job.choose(columns={**others, title: heading})

    def take_fills(self) -> None:
        fills = {
            title: box.text().strip() for title, box in self.fills.items() if box.text().strip()
        }
        if fills != self._job.options.fills:
            self._job.choose(fills=fills)

    def _offer(self, headings: list[str]) -> None:
        """One list of the table's columns serves every field."""
        if headings == self._headings:
            return
        self._headings, choices = headings, [("(none)", "")]
        for at, heading in enumerate(headings):
            letter, unique = column_letter(at), heading and headings.count(heading) == 1
            choices.append((f"{letter}: {heading}", heading if unique else f"column {letter}"))
        items = [QStandardItem(text) for text, _ in choices]
        for item, (_, key) in zip(items, choices, strict=True):
            item.setData(key, Qt.ItemDataRole.UserRole)
        self._offered.clear()
        self._offered.appendColumn(items)

    def show_plan(self, plan: Plan) -> None:
        layout, mapped = plan.reading.layout, plan.reading.mapping.columns
        rows = [layout.sheet.rows[number - 1] for number in list(plan.reading.rows)[:50]]
        self._offer(list(layout.headings))
        for title, box in self.columns.items():
            at = mapped.get(title, -1)
            box.setCurrentIndex(at + 1)
            values = [as_text(row[at]) for row in rows if 0 <= at < len(row) and row[at] != ""]
            self._samples[title].setText("  |  ".join(text[:24] for text in values[:2]))
            if not self.fills[title].hasFocus():
                self.fills[title].setText(self._job.options.fills.get(title, ""))


class ColumnsPage(Page):
    def __init__(self, job: ImportJob) -> None:
        super().__init__(
            job,
            "Match the columns",
            "Correct what was proposed, and fill in what the table lacks. Bold fields are the ones "
            "needed; of a yield and a value, one will do.",
        )
        self.sheets: dict[str, _Sheet] = {}
        self._areas: dict[str, QWidget] = {}
        self._stack = QStackedWidget()
        self.lay_out(self._stack, stretching=(self._stack,))

    def isComplete(self) -> bool:
        return not self.job.failure

    def validatePage(self) -> bool:
        self.sheets[self.job.schema.id].take_fills()
        return True

    def sheet(self) -> _Sheet:
        """The one for the job's kind of table. Its lines are there once `building` is used up."""
        schema = self.job.schema
        if schema.id not in self.sheets:
            self.sheets[schema.id] = _Sheet(schema, self.job)
            self._areas[schema.id] = scrolling(self.sheets[schema.id], margin=4)
            self._stack.addWidget(self._areas[schema.id])
        return self.sheets[schema.id]

    def refresh(self) -> None:
        sheet = self.sheet()
        list(sheet.building)
        self._stack.setCurrentWidget(self._areas[self.job.schema.id])
        if self.job.plan:
            sheet.show_plan(self.job.plan)
